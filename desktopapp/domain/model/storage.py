"""All of one site's tanks for one product, and what their restrictions come to at each moment."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from desktopapp.domain.model.curve import INSTANT, Curve
from desktopapp.domain.model.restrictions import Held, Limit, Margin, OnTank, Recovery, Settling, Side
from desktopapp.domain.plan import TankKey
from desktopapp.domain.problems import Place


@dataclass(frozen=True)
class Flow:
    """Production, or demand if the rate is negative."""

    start: float
    end: float
    rate: float  # m³ a period
    place: Place | None = field(default=None, compare=False)  # the cell that gives it

    def volume(self, start: float, end: float) -> float:
        return self.rate * max(0.0, min(end, self.end) - max(start, self.start))


@dataclass(frozen=True)
class Storage:
    key: TankKey
    periods: int
    initial: float
    minimum: float  # no higher than the initial stock
    capacity: float
    flows: tuple[Flow, ...] = ()
    measured: tuple[tuple[float, float], ...] = ()  # (time, level), earliest first
    restrictions: tuple[OnTank, ...] = ()
    stated_minimum: float = 0.0  # as the plan gives it, even above the initial stock

    @cached_property
    def untouched(self) -> Curve:
        """The level if nothing were pumped or measured."""
        return Curve.summing(((f.start, f.end, f.rate) for f in self.flows), self.periods, self.initial)

    @cached_property
    def net(self) -> tuple[float, ...]:
        """Production less demand, by period."""
        return tuple(after - before for before, after in pairwise(self.untouched.by_boundary(self.periods)))

    @cached_property
    def low(self) -> tuple[float, ...]:
        """The lowest level allowed throughout each period."""
        return self._tightest(Side.LOW, (self.minimum,) * self.periods, closing=False)

    @cached_property
    def high(self) -> tuple[float, ...]:
        return self._tightest(Side.HIGH, (self.capacity,) * self.periods, closing=False)

    @cached_property
    def closing_low(self) -> tuple[float, ...]:
        """The lowest level allowed as each period ends."""
        return self._tightest(Side.LOW, self.low, closing=True)

    @cached_property
    def closing_high(self) -> tuple[float, ...]:
        return self._tightest(Side.HIGH, self.high, closing=True)

    @cached_property
    def limits(self) -> tuple[Limit, ...]:
        return tuple(each for each in self.restrictions if isinstance(each, Limit))

    @cached_property
    def margin(self) -> Margin | None:
        """Its last Margin replaces any earlier."""
        return next((each for each in reversed(self.restrictions) if isinstance(each, Margin)), None)

    @cached_property
    def recoveries(self) -> Mapping[Side, Recovery]:
        return {each.side: each for each in self.restrictions if isinstance(each, Recovery)}

    @property
    def has_wishes(self) -> bool:
        return bool(self.margin or self.recoveries)

    @cached_property
    def settling(self) -> int:
        """The periods for which a receipt may not leave."""
        return max((each.wait for each in self.restrictions if isinstance(each, Settling)), default=0)

    @cached_property
    def held(self) -> tuple[float, ...]:
        """The m³ that may not leave in each period."""
        volumes = [0.0] * self.periods
        for each in self.restrictions:
            if isinstance(each, Held):
                for period in range(each.periods.start, min(self.periods, each.periods.stop)):
                    volumes[period] += each.volume
        return tuple(volumes)

    @property
    def waits(self) -> bool:
        """Whether any of its stock is ever settling or held."""
        return bool(self.settling) or any(self.held)

    @cached_property
    def earlier_receipts(self) -> tuple[tuple[float, float, float], ...]:
        return tuple(
            flow for each in self.restrictions if isinstance(each, Settling) for flow in each.earlier
        )

    def unsettled(self, receipts: Iterable[Sequence[float]]) -> Curve:
        """The m³ still settling, of the earlier receipts and of these: (start, end, m³ a period)."""
        wait = self.settling
        fresh = [flow[:3] for flow in (*self.earlier_receipts, *receipts)] if wait else []
        at_first = sum(rate * max(0.0, min(end, 0) - max(start, -wait)) for start, end, rate in fresh)
        settled = [(start + wait, end + wait, -rate) for start, end, rate in fresh]
        return Curve.summing((*fresh, *settled), self.periods, at_first)

    def withheld(self, period: int, fraction: float = 1.0) -> float:
        """The m³ that may not leave then, whatever is scheduled."""
        return self.held[period] + self._unsettled_earlier.at(period + fraction)

    @cached_property
    def _unsettled_earlier(self) -> Curve:
        return self.unsettled(())

    @cached_property
    def bends(self) -> Mapping[int, tuple[float, ...]]:
        """By period, the fractions of it at which its own flow, its margin or `withheld` changes pace."""
        margin = self.margin.width.times if self.margin else ()
        return fractions_by_period({*self.untouched.times, *margin, *self._unsettled_earlier.times})

    def bounds(self, period: int, fraction: float = 1.0, wished: bool = False) -> tuple[float, float]:
        """The lowest and highest level allowed, or wished for, once this fraction of a period has passed."""
        low, high = self.low[period], self.high[period]
        if wished and self.recoveries:
            low, high = self.real_limits[Side.LOW][period], self.real_limits[Side.HIGH][period]
        if self.margin and (wished or self.margin.hard):
            width = self.margin.width.at(period + fraction)
            low, high = low + width, high - width
        if fraction == 1:
            return max(low, self.closing_low[period]), min(high, self.closing_high[period])
        return low, high

    @cached_property
    def real_limits(self) -> Mapping[Side, tuple[float, ...]]:
        """By period, with no allowance for a limit that it is being led back to."""
        limits = {Side.LOW: self.low, Side.HIGH: self.high}
        for side, recovery in self.recoveries.items():
            limits[side] = tightened(limits[side], side, recovery.level)
        return limits

    def _tightest(self, side: Side, usual: tuple[float, ...], closing: bool) -> tuple[float, ...]:
        levels, tighter = list(usual), max if side is Side.LOW else min
        for limit in self.limits:
            if limit.side is side and limit.closing == closing:
                for period in range(limit.periods.start, min(self.periods, limit.periods.stop)):
                    levels[period] = tighter(levels[period], limit.level)
        return tuple(levels)


def tightened(limits: tuple[float, ...], side: Side, level: float) -> tuple[float, ...]:
    tighter = max if side is Side.LOW else min
    return tuple(tighter(limit, level) for limit in limits)


def fractions_by_period(times: set[float]) -> dict[int, tuple[float, ...]]:
    """Of the times that lie inside a period."""
    found: dict[int, tuple[float, ...]] = {}
    for time in sorted(times):
        period, fraction = divmod(time, 1)
        if INSTANT < fraction < 1 - INSTANT:
            found[int(period)] = (*found.get(int(period), ()), fraction)
    return found
