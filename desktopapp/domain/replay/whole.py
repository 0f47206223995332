"""A whole schedule played out."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from desktopapp.domain.model import Line, Model, TankKey, Unit
from desktopapp.domain.model.restrictions import Breach
from desktopapp.domain.replay.leg import Arrival
from desktopapp.domain.replay.line_replay import Batch, LineReplay, RouteReplay
from desktopapp.domain.replay.steps import Cost, Fault, RouteFlow, Step
from desktopapp.domain.replay.tank_replay import TankReplay, play_tank
from desktopapp.domain.replay.unit_replay import UnitReplay
from desktopapp.domain.replay.violation import Violation, new_or_worse, violations_of
from desktopapp.domain.schedule import Schedule

_DIGITS = 7
_SLACK = 1e-9  # on a coupling's weights


@dataclass(frozen=True)
class Replay:
    model: Model
    routes: Mapping[str, RouteReplay]  # the lines, and then the blends
    tanks: Mapping[TankKey, TankReplay]
    violations: tuple[Violation, ...]  # from the model's `now` on, earliest first
    on_real_lines: "Replay | None" = field(default=None, compare=False)  # if it was played beforehand

    @cached_property
    def lines(self) -> Mapping[str, LineReplay]:
        return {name: each for name, each in self.routes.items() if isinstance(each, LineReplay)}

    @cached_property
    def blends(self) -> Mapping[str, RouteReplay]:
        return {name: each for name, each in self.routes.items() if name not in self.lines}

    @cached_property
    def split(self) -> Cost:
        return Cost(*map(sum, zip(*(done.cost for done in self._steps), strict=True)))

    @property
    def cost(self) -> float:
        return round(sum(self.split), _DIGITS)

    @property
    def interfaces(self) -> int:
        return sum(done.interfaces for done in self._steps)

    @property
    def reversals(self) -> int:
        return sum(done.reversals for done in self._steps)

    @property
    def starts(self) -> int:
        return sum(done.starts for done in self._steps)

    @property
    def volume(self) -> float:
        """Through the lines. What blends make is no part of it."""
        return round(sum(line.volume for line in self.lines.values()), _DIGITS)

    @property
    def peak_volume(self) -> float:
        return round(sum(line.peak_volume for line in self.lines.values()), _DIGITS)

    @cached_property
    def _steps(self) -> list[Step]:
        return [done for route in self.routes.values() for done in route.steps]

    @property
    def schedule(self) -> Schedule:
        return Schedule.of({name: route.asked for name, route in self.routes.items()})

    @cached_property
    def real(self) -> "Replay":
        """The same schedule on the real lines, which is what is shown, printed and exported."""
        if self.model.real:
            return self
        return self.on_real_lines or replay(self.model.in_real_volumes, self.schedule)

    @property
    def batches(self) -> tuple[Batch, ...]:
        return tuple(batch for route in self.routes.values() for batch in route.batches)

    @property
    def arrivals(self) -> tuple[Arrival, ...]:
        """The interfaces that reach the end of their line, earliest first."""
        reached = (each for line in self.lines.values() for each in line.arrivals if each.time is not None)
        return tuple(sorted(reached, key=lambda each: each.time or 0))

    @cached_property
    def strains(self) -> tuple[Violation, ...]:
        """Where a tank does not keep its margin, earliest first."""
        return _earliest_first(each for tank in self.tanks.values() for each in tank.strains)

    @property
    def excess(self) -> float:
        """The sum over tanks of the worst shortage and the worst overflow: how far from valid it is."""
        worst: dict[tuple[TankKey | None, Breach], float] = {}
        for violation in self.violations:
            key = violation.tank, violation.kind
            worst[key] = max(worst.get(key, 0.0), violation.amount)
        return sum(worst.values())


def replay(model: Model, schedule: Schedule, like: Replay | None = None) -> Replay:
    """`like`, an earlier replay of this very model, lends the units and tanks that have not changed."""
    like = like if like and like.model is model else None
    played: dict[str, RouteReplay] = {}
    for unit in model.units:
        earlier = {route.name: like.routes[route.name] for route in unit.routes} if like else {}
        same = all(each.asked == schedule.lots(name, model.periods) for name, each in earlier.items())
        played |= earlier if earlier and same else play_unit(model, unit, schedule)
    routes = {route.name: played[route.name] for route in model.routes}
    route_flows: dict[TankKey, list[RouteFlow]] = {tank.key: [] for tank in model.tanks}
    for route in routes.values():
        for key, each in route.route_flows.items():
            route_flows[key] += each
    tanks = {}
    for tank in model.tanks:
        moved = tuple(route_flows[tank.key])
        unchanged = like and like.tanks[tank.key].route_flows == moved
        tanks[tank.key] = (
            like.tanks[tank.key] if like and unchanged else play_tank(tank, moved, model.now, model.real)
        )
    violations = (
        *(each for route in routes.values() for each in route.violations),
        *violations_of(_broken_couplings(model, routes), model.now),
        *(each for tank in tanks.values() for each in tank.violations),
    )
    real = replay(model.in_real_volumes, schedule, like.real) if like and not model.real else None
    return Replay(model, routes, tanks, _earliest_first(violations), real)


def worsened(before: Replay, after: Replay) -> tuple[Violation, ...]:
    """The violations that an edit has made, or made larger or longer."""
    return new_or_worse(before.violations, after.violations)


def play_unit(model: Model, unit: Unit, schedule: Schedule) -> dict[str, RouteReplay]:
    """By the name of each of its routes. No tank is needed for this."""
    played = UnitReplay(model, unit, tuple(schedule.lots(route.name, model.periods) for route in unit.routes))
    return {
        route.name: LineReplay(route, asked, played)
        if isinstance(route, Line)
        else RouteReplay(route, asked, played)
        for route, asked in zip(unit.routes, played.asked, strict=True)
    }


def _broken_couplings(model: Model, routes: Mapping[str, RouteReplay]) -> Iterator[Fault]:
    """Each is blamed on the last of its lines that pumps or, if none does, on the last that it names."""
    for coupling in model.couplings:
        pumping = [term for term in coupling.terms if routes[term[0]].ran[term[1]]]
        if sum(weight for _, _, weight in pumping) > coupling.most + _SLACK:
            yield Fault((pumping or coupling.terms)[-1][0], coupling.last, coupling.breach, coupling)


def _earliest_first(violations: Iterable[Violation]) -> tuple[Violation, ...]:
    return tuple(sorted(violations, key=lambda violation: violation.first))
