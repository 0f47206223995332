"""One unit's rows of a schedule, played out step by step."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

from desktopapp.domain.model import INSTANT, Model, Move, Pipe, Pumping, Unit
from desktopapp.domain.model.restrictions import Breach
from desktopapp.domain.replay.leg import Leg
from desktopapp.domain.replay.steps import Fault, State, Step, facing, idle_until, opening, recorded, step
from desktopapp.domain.schedule import Lots, stretches

_SAME_RATE = 1e-9  # as a ratio


@dataclass(frozen=True)
class UnitReplay:
    model: Model = field(compare=False, repr=False)
    unit: Unit
    asked: tuple[Lots, ...]  # a row for each of its routes

    @cached_property
    def moves(self) -> tuple[Move, ...]:
        """Where both directions are asked for at once, the first counts."""
        moves: list[Move] = [None] * self.model.periods
        for route, lots in zip(self.unit.routes[::-1], self.asked[::-1], strict=True):
            for product, start, end in runs(lots):
                moves[start:end] = [(route.name, product)] * (end - start)
        return tuple(moves)

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        return tuple(self._steps(self.model.periods))

    def state_at(self, boundary: int) -> State:
        """For a boundary that no actual reaches beyond."""
        state = opening(self.unit)
        for done in self._steps(boundary):
            state = done.state
        return state

    @cached_property
    def faults(self) -> list[Fault]:
        found = [fault for done in self.steps for fault in done.faults]
        if len(self.asked) > 1:
            clashes = (k for k, lots in enumerate(zip(*self.asked, strict=True)) if all(lots))
            found += (Fault(self.unit.routes[0].name, k, Breach.BOTH_WAYS) for k in clashes)
        return found

    @cached_property
    def legs(self) -> tuple[Leg, ...]:
        """Of a pipe. The first is in the direction in which it last ran, even if it turns at once."""
        pipe, state = self.unit, opening(self.unit)
        if not (isinstance(pipe, Pipe) and state):
            return ()
        found = [Leg(pipe.routes[0], 0.0, state.fill, ())]
        for name, group in groupby((n for n in self.steps if n.route), lambda n: n.route and n.route.name):
            steps, line = list(group), pipe.way(name or "")
            pumpings, turns = evened(each for done in steps for each in done.pumpings), name != state.way
            leg = Leg(line, pumpings[0].start if turns else 0.0, facing(state, line).fill, pumpings)
            found = [*found, leg] if turns else [leg]
            state = steps[-1].state or state
        return tuple(found)

    def _steps(self, until: int) -> Iterator[Step]:
        model, unit, state = self.model, self.unit, opening(self.unit)
        actuals = ((actual, route) for route in unit.routes for actual in route.actuals)
        for actual, route in sorted(actuals, key=lambda each: each[0].start):
            yield (done := recorded(model, unit, state, route, actual))
            state = done.state
        period = math.floor(model.actuals_until + INSTANT)
        if model.actuals_until and state and isinstance(unit, Pipe):
            yield Step(state := idle_until(unit, state, model.actuals_until), period)
        for move, group in groupby(self.moves[period:until]):
            limit = period + len(list(group))
            while period < limit:
                yield (done := step(model, unit, state, period, move, limit))
                state, period = done.state, done.until


def runs(lots: Iterable[str | None]) -> Iterator[tuple[str, int, int]]:
    """Each unbroken run of one product, as (product, first boundary, last boundary)."""
    return ((product, start, end) for product, start, end in stretches(lots) if product is not None)


def joined(pumpings: Iterable[Pumping], goes_on: Callable[[Pumping, Pumping], bool]) -> tuple[Pumping, ...]:
    """Stretches of one product become one, wherever `goes_on(earlier, later)` holds."""
    found: list[Pumping] = []
    for each in pumpings:
        if found and found[-1].product == each.product and goes_on(found[-1], each):
            found[-1] = found[-1]._replace(end=each.end, volume=found[-1].volume + each.volume)
        else:
            found.append(each)
    return tuple(found)


def evened(pumpings: Iterable[Pumping]) -> tuple[Pumping, ...]:
    """Scheduled stretches that follow one another at one rate, as one."""
    return joined(pumpings, _at_one_rate)


def _at_one_rate(last: Pumping, each: Pumping) -> bool:
    return (
        last.end == each.start and not last.actual and math.isclose(last.rate, each.rate, rel_tol=_SAME_RATE)
    )
