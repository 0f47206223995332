"""A row of the schedule, which is a line or a blend, and when and how fast it can run."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple, TypeVar

from desktopapp.domain.model.curve import INSTANT, Curve
from desktopapp.domain.model.restrictions import (
    Carried,
    Choice,
    LotSize,
    OnLine,
    Pause,
    Price,
    RunningCost,
    Windows,
)
from desktopapp.domain.plan import TankKey

_Kind = TypeVar("_Kind", bound=OnLine)


class Pumping(NamedTuple):
    """One product, pumped at an even rate."""

    product: str
    start: float
    end: float
    volume: float
    actual: bool = False
    number: int | None = None  # of its batch, if an actual names it

    @property
    def rate(self) -> float:
        return self.volume / (self.end - self.start)

    def part(self, start: float, end: float) -> "Pumping | None":
        start, end = max(start, self.start), min(end, self.end)
        if end - start < INSTANT:
            return None
        return self._replace(start=start, end=end, volume=self.rate * (end - start))


@dataclass(frozen=True, kw_only=True)
class Route:
    name: str
    origin: str
    destination: str
    periods: int
    lot: float  # a whole period at its own flow
    stored: tuple[str, ...]  # the products that have the tanks it needs
    restrictions: tuple[OnLine, ...] = ()
    actuals: tuple[Pumping, ...] = ()

    def sources(self, product: str) -> tuple[tuple[TankKey, float], ...]:
        """The tanks that it draws from to pump a product, each with its share."""
        return ((TankKey(self.origin, product), 1.0),)

    def restricted_by(self, kind: type[_Kind]) -> list[_Kind]:
        return [each for each in self.restrictions if isinstance(each, kind)]

    @cached_property
    def products(self) -> tuple[str, ...]:
        """Those that it may be given."""
        lists = self.restricted_by(Carried)
        return tuple(product for product in self.stored if all(product in each.products for each in lists))

    @cached_property
    def rates(self) -> tuple[float, ...]:
        """In each period, in m³ a period while it runs. Products may slow a line further."""
        rates = [self.lot] * self.periods
        for size in self.restricted_by(LotSize):
            for period in self._within(size.periods):
                rates[period] = min(rates[period], size.volume)
        return tuple(rates)

    @cached_property
    def pauses(self) -> Windows:
        return tuple(sorted(window for each in self.restricted_by(Pause) for window in each.windows))

    @cached_property
    def spans(self) -> tuple[Windows, ...]:
        """The parts of each period in which it runs, if it pumps."""
        spans: list[Windows] = [((k, k + 1),) for k in range(self.periods)]
        for opens, closes in self.pauses:
            for k in self._within(periods_touched(opens, closes)):
                parts = (part for a, b in spans[k] for part in ((a, min(b, opens)), (max(a, closes), b)))
                spans[k] = tuple((a, b) for a, b in parts if b - a > INSTANT)
        return tuple(spans)

    @cached_property
    def running(self) -> tuple[float, ...]:
        """The fraction of each period for which it runs, if it pumps."""
        if not self.pauses:
            return (1.0,) * self.periods
        return tuple(round(sum(end - start for start, end in spans), 13) for spans in self.spans)

    @cached_property
    def lots(self) -> tuple[float, ...]:
        """The m³ that it pumps in each period, if it pumps and no product slows it."""
        return tuple(rate * running for rate, running in zip(self.rates, self.running, strict=True))

    @cached_property
    def paused(self) -> frozenset[int]:
        """The periods that lie wholly in a pause."""
        return frozenset(k for k, running in enumerate(self.running) if not running)

    def stands(self, start: float, end: float) -> bool:
        """Whether the time between is nothing, or all a pause, so that a run goes on across it."""
        return end - start < INSTANT or any(
            a - INSTANT <= start and end <= b + INSTANT for a, b in self.pauses
        )

    @cached_property
    def choices(self) -> Mapping[int, list[Choice]]:
        """By period, for those that have any."""
        found = defaultdict(list)
        for each in self.restricted_by(Choice):
            for period in self._within(each.periods):
                found[period].append(each)
        return dict(found)

    @cached_property
    def closed(self) -> frozenset[int]:
        """The periods in which it must rest, pauses apart."""
        return frozenset(k for k, each in self.choices.items() if any(c.product is None for c in each))

    @cached_property
    def forced(self) -> Mapping[int, str]:
        """The product that it must pump, in the periods that have one."""
        return {k: c.product for k, each in self.choices.items() for c in each if c.product}

    def may_pump(self, period: int) -> bool:
        return period not in self.closed and period not in self.paused

    @cached_property
    def running_cost(self) -> float | None:
        """None where it pays for its volume instead."""
        return next((each.amount for each in reversed(self.restricted_by(RunningCost))), None)

    @cached_property
    def price(self) -> Price | None:
        return next(reversed(self.restricted_by(Price)), None)

    @property
    def surcharge(self) -> float:
        return self.price.surcharge if self.price else 0.0

    @property
    def peak_windows(self) -> Windows:
        return self.price.windows if self.price else ()

    @cached_property
    def peak_share(self) -> tuple[float, ...]:
        """The part of each period's pumping that is charged as peak."""
        shares = [0.0] * self.periods
        for start, end in self.peak_windows:
            for k in self._within(periods_touched(start, end)):
                inside = sum(max(0.0, min(end, b) - max(start, a)) for a, b in self.spans[k])
                shares[k] += inside and inside / self.running[k]
        whole = self.price and self.price.whole_periods
        return tuple(float(share > 0) if whole else round(share, 12) for share in shares)

    def time_at_peak(self, start: float, end: float) -> float:
        return self._peak_clock.at(end) - self._peak_clock.at(start)

    def time_charged_as_peak(self, start: float, end: float) -> float:
        """Energy is charged for the true time. Weighted volume is charged by each period's share."""
        clock = self._charged_clock if self.running_cost is None else self._peak_clock
        return clock.at(end) - clock.at(start)

    @cached_property
    def _peak_clock(self) -> Curve:
        return Curve.summing(((a, b, 1.0) for a, b in self.peak_windows), self.periods)

    @cached_property
    def _charged_clock(self) -> Curve:
        return Curve(tuple(range(self.periods + 1)), tuple(accumulate(self.peak_share, initial=0.0)))

    def _within(self, periods: range) -> range:
        return range(max(0, periods.start), min(self.periods, periods.stop))


def periods_touched(start: float, end: float) -> range:
    return range(max(0, math.floor(start + INSTANT)), math.ceil(end - INSTANT))
