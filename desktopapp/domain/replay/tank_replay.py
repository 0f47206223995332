"""One tank's level through a schedule, and where it passes its limits or its margin."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

from desktopapp.domain.model import TOLERANCE, Curve, Storage
from desktopapp.domain.model.restrictions import Breach, Held, Limit, OnTank, Recovery, Settling, Side, Source
from desktopapp.domain.model.storage import tightened
from desktopapp.domain.replay.steps import RouteFlow
from desktopapp.domain.replay.violation import Violation

RECOVERY_RULE = "a tank past its limit"
_RELEASE = 2**-10  # periods
_Point = tuple[float, float]  # time, m³ past a limit


class _Spell(NamedTuple):
    """An unbroken time past a limit."""

    first: int
    last: int
    start: float
    end: float
    amount: float
    worst: int
    worst_time: float


@dataclass(frozen=True)
class TankReplay:
    tank: Storage  # with the limits that hold from `now` on
    route_flows: tuple[RouteFlow, ...]
    curve: Curve  # never clamped
    now: int
    every_instant: bool

    @cached_property
    def levels(self) -> tuple[float, ...]:
        """By boundary."""
        return self.curve.by_boundary(self.tank.periods)

    @cached_property
    def settling(self) -> Curve:
        """The m³ that have arrived but may not leave yet, Held stock apart."""
        fresh = (each for each in self.route_flows if each.rate > 0 and each.end > self.now)
        return self.tank.unsettled((max(each.start, self.now), each.end, each.rate) for each in fresh)

    @cached_property
    def ready(self) -> Curve:
        """The level, less what is settling."""
        return self.curve.plus(self.settling, -1) if self.tank.settling else self.curve

    @cached_property
    def free(self) -> Curve:
        """What may leave: `ready`, less the Held stock. For the charts, so a release takes a moment."""
        held = self.tank.held
        changes = (
            (k, after - before) for k, (before, after) in enumerate(pairwise(held), 1) if after != before
        )
        releases = [(k, k + _RELEASE, change / _RELEASE) for k, change in changes]
        return self.ready.plus(Curve.summing(releases, self.tank.periods, held[0]), -1)

    def limits(self, side: Side) -> tuple[float, ...]:
        """By period. A tank that starts past a limit has its real one again once it is back."""
        allowed, recovery = (
            self.tank.low if side is Side.LOW else self.tank.high,
            self.tank.recoveries.get(side),
        )
        if recovery and recovery.binding:
            for boundary in range(self.now, self.tank.periods):
                if side * (self.levels[boundary] - recovery.level) >= -TOLERANCE:
                    return allowed[:boundary] + self.tank.real_limits[side][boundary:]
        return allowed

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        periods = self._future
        passed = [each for side in Side for each in self._episodes(side, self._past_limit(side, periods))]
        return (*passed, *self._unsettled([each for each in passed if each.kind == Breach.SHORTAGE]))

    @cached_property
    def strains(self) -> tuple[Violation, ...]:
        """The episodes in which it is inside its margin, or past a limit. Amounts count from the margin."""
        tank, margin, found = self.tank, self.tank.margin, list[Violation]()
        if tank.recoveries or (margin and not margin.hard):
            low, high = self._with_held(tank.real_limits[Side.LOW]), tank.real_limits[Side.HIGH]
            for side, curve, limits in ((Side.LOW, self.ready, low), (Side.HIGH, self.curve, high)):
                spells = self._spells(curve, side, limits, margin.width if margin else None, self._future)
                found += self._episodes(side, spells, cause=margin or tank.recoveries.get(side))
        return tuple(found)

    @cached_property
    def outside(self) -> tuple[Violation, ...]:
        """The episodes past its real limits, whether or not it started there and so breaks no rule."""
        real = self.tank.real_limits
        limits = {**real, Side.LOW: tightened(real[Side.LOW], Side.LOW, self.tank.stated_minimum)}
        spells = {side: self._spells(self.curve, side, limits[side], None, self._future) for side in Side}
        return tuple(each for side in Side for each in self._episodes(side, spells[side]))

    def excess(self, period: int, side: Side) -> float:
        """The most by which it is past that limit in the period, or 0."""
        return max((each.amount for each in self._past_limit(side, range(period, period + 1))), default=0.0)

    @property
    def _future(self) -> range:
        return range(self.now, self.tank.periods)

    @property
    def _hard_margin(self) -> Curve | None:
        return self.tank.margin.width if self.tank.margin and self.tank.margin.hard else None

    def _with_held(self, limits: tuple[float, ...]) -> tuple[float, ...]:
        held = self.tank.held
        return tuple(map(sum, zip(limits, held, strict=True))) if any(held) else limits

    def _past_limit(self, side: Side, periods: range) -> Iterator[_Spell]:
        yield from self._spells(self.curve, side, self.limits(side), self._hard_margin, periods)
        for closing in (each for each in self.tank.limits if each.closing and each.side is side):
            for end in (period + 1 for period in closing.periods if period in periods):
                yield from _as_periods_end([(end, side * (closing.level - self.curve.at(end)))], end)

    def _unsettled(self, shortages: list[Violation]) -> Iterator[Violation]:
        """Draws on stock that may not leave yet. One that a shortage already accounts for is left out."""
        waits = [each for each in self.tank.restrictions if isinstance(each, Settling | Held)]
        if not waits:
            return
        limits = self._with_held(self.tank.low)
        spells = self._spells(self.ready, Side.LOW, limits, self._hard_margin, self._future)
        for each in self._episodes(Side.LOW, spells):
            told = (s for s in shortages if s.first <= each.first and each.last <= s.last)
            if not any(shortage.amount >= each.amount - TOLERANCE for shortage in told):
                holding = (n for n in waits if isinstance(n, Held) and each.worst in n.periods)
                yield replace(each, kind=Breach.UNSETTLED, restriction=next(holding, waits[0]))

    def _episodes(
        self, side: Side, spells: Iterable[_Spell], cause: OnTank | None = None
    ) -> Iterator[Violation]:
        episodes: list[list[_Spell]] = []
        last = -2
        for spell in sorted(spells):
            if spell.first > last + 1:
                episodes.append([])
            episodes[-1].append(spell)
            last = max(last, spell.last)
        for group in episodes:
            worst = max(group, key=lambda spell: round(spell.amount, 7))
            periods = group[0].first, max(spell.last for spell in group), worst.worst
            times = group[0].start, max(spell.end for spell in group), worst.worst_time
            passed = cause or self._limit_passed(side, worst.worst, worst.worst_time)
            yield Violation(side.breach, *periods, worst.amount, self.tank.key, None, *times, passed)

    def _spells(
        self, curve: Curve, side: Side, limits: tuple[float, ...], width: Curve | None, periods: range
    ) -> Iterator[_Spell]:
        """In which the curve is past these limits, or nearer to them than `width`."""
        nearest = min(curve.values) if side is Side.LOW else max(curve.values)
        widest, first = max(width.values) if width else 0.0, periods.start
        for limit, run in groupby(limits[periods.start : periods.stop]):
            span = range(first, first := first + len(list(run)))
            if side * (limit - nearest) + widest > TOLERANCE:  # most tanks never come near
                times = self._times(span, curve, width)
                points = [(t, side * (limit - curve.at(t)) + (width.at(t) if width else 0)) for t in times]
                yield from (
                    _between(points, span)
                    if self.every_instant
                    else _as_periods_end(points, self.tank.periods)
                )

    def _times(self, span: range, curve: Curve, width: Curve | None) -> Sequence[float]:
        """The corners at which to check a limit. Between them, the distance from it changes evenly."""
        if not self.every_instant:
            return range(span.start + 1, span.stop + 1)
        inside: set[float] = set()
        for times in (each.times for each in (curve, width) if each):
            inside.update(times[bisect_right(times, span.start) : bisect_left(times, span.stop)])
        return (span.start, *sorted(inside), span.stop)

    def _limit_passed(self, side: Side, period: int, time: float) -> Limit | None:
        """The tightest that a rule has set then. A closing limit counts only if nothing else is passed."""
        tank, level = self.tank, self.curve.at(time)
        closes = time == period + 1 and tank.low[period] - TOLERANCE <= level <= tank.high[period] + TOLERANCE
        set_then = (
            n for n in tank.limits if n.side is side and period in n.periods and (closes or not n.closing)
        )
        return max(set_then, key=lambda limit: side * limit.level, default=None)


def _as_periods_end(points: list[_Point], periods: int) -> Iterator[_Spell]:
    """In whole lots a limit is checked only as a period ends, so a breach lasts until the next check."""
    for time, excess in points:
        if excess > TOLERANCE:
            period = int(time) - 1
            yield _Spell(period, period, time, min(periods, time + 1), excess, period, time)


def _between(points: list[_Point], span: range) -> Iterator[_Spell]:
    """The excess changes evenly between points. A boundary belongs to the periods on both sides."""
    for past, run in groupby(range(len(points)), key=lambda index: points[index][1] > TOLERANCE):
        if past and (indices := list(run)):
            first, last = indices[0], indices[-1]
            start = _crossing(points[first - 1], points[first]) if first else span.start
            end = _crossing(points[last + 1], points[last]) if last + 1 < len(points) else span.stop
            time, amount = max(points[first : last + 1], key=lambda point: round(point[1], 7))
            opening, closing, worst = (
                max(span.start, k) for k in (math.floor(start), math.ceil(end) - 1, math.ceil(time) - 1)
            )
            yield _Spell(min(opening, worst), max(closing, worst), start, end, amount, worst, time)


def _crossing(within: _Point, past: _Point) -> float:
    return within[0] + (past[0] - within[0]) * (TOLERANCE - within[1]) / (past[1] - within[1])


def play_tank(tank: Storage, route_flows: tuple[RouteFlow, ...], now: int, every_instant: bool) -> TankReplay:
    own = [(flow.start, flow.end, flow.rate) for flow in tank.flows]
    curve = Curve.summing((*own, *(each[:3] for each in route_flows)), tank.periods, tank.initial)
    for time, level in tank.measured:
        curve = curve.reset(time, level)
    tank = _allowing_for(tank, curve.at(now))
    if now and tank.waits:
        tank = with_past_receipts(tank, route_flows, range(now), curve.at(now))
    return TankReplay(tank, route_flows, curve, now, every_instant)


def _allowing_for(tank: Storage, level: float) -> Storage:
    """A tank that is past a limit when planning starts may get no worse, and is to be led back."""
    if level < tank.minimum - TOLERANCE:
        side, real, tank = Side.LOW, max(tank.minimum, tank.stated_minimum), replace(tank, minimum=level)
    elif level > tank.capacity + TOLERANCE:
        side, real, tank = Side.HIGH, tank.capacity, replace(tank, capacity=level)
    else:
        return tank
    recovery = Recovery(tank.key, side, real, binding=True, source=Source(RECOVERY_RULE))
    return replace(tank, restrictions=(*tank.restrictions, recovery))


def with_past_receipts(
    tank: Storage, route_flows: tuple[RouteFlow, ...], past: range, level: float
) -> Storage:
    """What the past drew before it had settled is gone, and can no longer be held back."""
    clipped = ((max(n.start, past.start), min(n.end, past.stop), n.rate) for n in route_flows if n.rate > 0)
    receipts, period = [each for each in clipped if each[0] < each[1]], min(past.stop, tank.periods - 1)
    unready = tank.unsettled(receipts).at(past.stop) + tank.held[period]
    share = min(1.0, max(0.0, level - tank.low[period]) / unready) if unready > TOLERANCE else 1.0
    earlier = tuple((start, end, share * rate) for start, end, rate in (*tank.earlier_receipts, *receipts))

    def scaled(each: OnTank) -> OnTank:
        if isinstance(each, Settling):
            return replace(each, earlier=earlier)
        return replace(each, volume=share * each.volume) if isinstance(each, Held) else each

    return replace(tank, restrictions=tuple(map(scaled, tank.restrictions)))
