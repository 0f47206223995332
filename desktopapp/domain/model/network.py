"""The whole model: its clock, units and tanks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from desktopapp.domain.model.line import Line
from desktopapp.domain.model.restrictions import (
    Coupling,
    Margin,
    OnLine,
    OnPipe,
    OnTank,
    Recovery,
    Restriction,
)
from desktopapp.domain.model.route import Route, periods_touched
from desktopapp.domain.model.storage import Storage
from desktopapp.domain.model.units import Blend, Pipe, Unit
from desktopapp.domain.plan import TankKey


@dataclass(frozen=True)
class Model:
    start: datetime
    period_hours: int
    periods: int
    horizon: int  # the periods from this one on are the outlook
    products: tuple[str, ...]
    lines: tuple[Line, ...]  # one for each direction of each pipe
    tanks: tuple[Storage, ...]
    volume_weight: float
    interface_weight: float
    real: bool  # limits hold at every instant, and not only as each period ends
    now: int = 0  # the periods before this one are history
    actuals_until: float = 0.0  # before this time the lines' actuals stand in place of the schedule
    blends: tuple[Blend, ...] = ()
    couplings: tuple[Coupling, ...] = ()

    @cached_property
    def routes(self) -> tuple[Route, ...]:
        """One for each row of the schedule."""
        return (*self.lines, *self.blends)

    @cached_property
    def pipes(self) -> tuple[Pipe, ...]:
        ways: dict[str, list[Line]] = defaultdict(list)
        for line in self.lines:
            ways[line.pipe].append(line)
        return tuple(Pipe(tuple(sorted(each, key=lambda line: not line.ran_last))) for each in ways.values())

    @cached_property
    def units(self) -> tuple[Unit, ...]:
        return (*self.pipes, *self.blends)

    @cached_property
    def _units_by_route(self) -> dict[str, Unit]:
        return {route.name: unit for unit in self.units for route in unit.routes}

    def unit_of(self, route: str) -> Unit:
        return self._units_by_route[route]

    def route(self, name: str) -> Route:
        return next(route for route in self.unit_of(name).routes if route.name == name)

    @cached_property
    def _tanks_by_key(self) -> dict[TankKey, Storage]:
        return {tank.key: tank for tank in self.tanks}

    def tank(self, site: str, product: str) -> Storage:
        return self._tanks_by_key[TankKey(site, product)]

    def line(self, name: str) -> Line:
        return next(line for line in self.lines if line.name == name)

    def moment(self, time: float) -> datetime:
        return self.start + timedelta(seconds=round(time * self.period_hours * 3600))

    def minute(self, time: float) -> datetime:
        """The moment as it is shown and printed, the same everywhere."""
        return (self.moment(time) + timedelta(seconds=30)).replace(second=0, microsecond=0)

    def time(self, moment: datetime) -> float:
        return (moment - self.start) / timedelta(hours=self.period_hours)

    def overlapped(self, start: datetime, end: datetime) -> range:
        touched = periods_touched(self.time(start), self.time(end))
        return range(touched.start, min(self.periods, touched.stop))

    def volume_cost(self, route: Route) -> float:
        """Of a m³ off peak."""
        if isinstance(route, Blend):
            return route.weight
        return self.volume_weight if route.running_cost is None else 0.0

    def lot_cost(self, route: Route, period: int, rate: float | None = None) -> float:
        """The cost of pumping for that period: at the route's full rate, or else at `rate`."""
        pumped = route.rates[period] if rate is None else rate
        off_peak = route.running[period] * (pumped * self.volume_cost(route) + (route.running_cost or 0.0))
        return off_peak * (1 + route.surcharge * route.peak_share[period])

    def interface_cost(self, line: Line, product: str, behind: str) -> float:
        if product == behind:
            return 0.0
        return line.interface_costs.get(frozenset((product, behind)), self.interface_weight)

    def restrictions(self) -> Iterator[Restriction]:
        for route in self.routes:
            yield from route.restrictions
        for tank in self.tanks:
            yield from tank.restrictions
        yield from self.couplings

    @property
    def has_wishes(self) -> bool:
        """Whether an outlook, a margin or a tank's recovery is weighed before the horizon's own cost."""
        return self.horizon < self.periods or any(tank.has_wishes for tank in self.tanks)

    def restricted(self, restrictions: Iterable[Restriction]) -> "Model":
        added: dict[object, list[Any]] = defaultdict(list)
        for each in restrictions:
            for subject in self._subjects_of(each):
                added[subject].append(each)
        if not added:
            return self
        return replace(
            self,
            lines=tuple(replace(n, restrictions=(*n.restrictions, *added[n.name])) for n in self.lines),
            blends=tuple(replace(b, restrictions=(*b.restrictions, *added[b.name])) for b in self.blends),
            tanks=tuple(replace(t, restrictions=(*t.restrictions, *added[t.key])) for t in self.tanks),
            couplings=(*self.couplings, *(each for each in added[Coupling] if each.last < self.periods)),
        )

    def _subjects_of(self, restriction: Restriction) -> Iterable[object]:
        if isinstance(restriction, OnPipe):
            return (route.name for route in self.unit_of(restriction.pipeline).routes)
        if isinstance(restriction, OnLine):
            return (restriction.pipeline,)
        if isinstance(restriction, OnTank):
            return (restriction.tank,)
        if isinstance(restriction, Coupling):
            return (Coupling,)
        raise TypeError(f"{type(restriction).__name__} is about no line, no tank and no coupling")

    def until(self, periods: int) -> "Model":
        """The same, with the later periods cut off."""
        return replace(
            self,
            periods=periods,
            horizon=min(self.horizon, periods),
            lines=tuple(replace(line, periods=periods) for line in self.lines),
            blends=tuple(replace(blend, periods=periods) for blend in self.blends),
            tanks=tuple(replace(tank, periods=periods) for tank in self.tanks),
            couplings=tuple(each for each in self.couplings if each.last < periods),
        )

    def with_hard_margins(self) -> "Model":
        return self.restricted(replace(tank.margin, hard=True) for tank in self.tanks if tank.margin)

    def without_margins(self) -> "Model":
        """Without margins, and without the wish to lead a tank back within its limits."""
        tanks = (
            replace(t, restrictions=tuple(r for r in t.restrictions if not isinstance(r, Margin | Recovery)))
            for t in self.tanks
        )
        return replace(self, tanks=tuple(tanks))

    @cached_property
    def without_actuals(self) -> "Model":
        """In which the past is as it was scheduled."""
        if not self.actuals_until:
            return self
        lines = tuple(replace(line, actuals=()) for line in self.lines)
        blends = tuple(replace(blend, actuals=()) for blend in self.blends)
        return replace(self, lines=lines, blends=blends, actuals_until=0.0)

    @cached_property
    def in_real_volumes(self) -> "Model":
        if self.real:
            return self
        return replace(self, real=True, lines=tuple(replace(n, fill=n.real_fill) for n in self.lines))
