"""A unit's pumping in one direction, as the exact method reads it. Volumes are in lots of its own flow."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from desktopapp.domain.model import TOLERANCE, Blend, Line, Model, Route, Unit
from desktopapp.optimiser.exact.network.conditions import Motion

DIGITS = 12  # beyond these a quotient is rounding noise
_MOST_PARTS = 10_000  # into which a common unit may cut an amount


class Lot(NamedTuple):
    """One thing that a track can pump in a period."""

    size: float
    rate: float  # m³ a period
    price: float


class Lineup(NamedTuple):
    """What a track pumps, in order, without its times."""

    at_pump: str | None  # before the first lot
    stretches: tuple[tuple[tuple[str, float], ...], ...]  # (product, m³) of each lot, or of each slice


Lineups = Mapping[int, list[Lineup]]  # by unit, one for each leg


class Track:
    """A blend or a one-way pipe has one. A pipe that reverses has one for each leg, and two for its pool."""

    def __init__(self, model: Model, unit: int, leg: int = 0, pooled: bool = False) -> None:
        whole = model.units[unit]
        self.unit, self.leg, self.pooled, self.reversible = unit, leg, pooled, can_reverse(whole)
        self.route = route = whole.routes[leg % len(whole.routes)]
        self.line = line = route if isinstance(route, Line) else _as_line(route)
        self.periods = periods = model.periods
        given = {product for way in whole.routes for product in way.products} | set(dict(line.fill))
        self.contents = tuple(product for product in model.products if product in given)  # ever inside
        self.open = [route.may_pump(k) and bool(line.products) for k in range(periods)]
        self.starts_running = not leg and line.run > 0
        terms = list(zip(route.rates, route.running, route.peak_share, strict=True))
        by_terms = {each: self._possible_lots(model, terms.index(each)) for each in set(terms)}
        self.lots = [by_terms[each] for each in terms]  # by period
        self.volumes = {lot.rate * each[1] for each, lots in by_terms.items() for lot in lots}  # m³
        # Then a lot's size depends on nothing but its stretch, and so a lineup can be timed exactly.
        self.regular = all(len(lots) == 1 for lots in self.lots) and {*route.running} <= {0, 1}
        self.sizes = [lots[-1].size for lots in self.lots]  # the largest
        self.prices = [lots[-1].price for lots in self.lots]
        self.all_sizes = sorted({lot.size for lots in by_terms.values() for lot in lots}) or [1.0]
        self.size_unit = common_unit(self.all_sizes)
        self.most_lots = list(accumulate(self.open, initial=0))  # by boundary
        usable = (size * is_open for size, is_open in zip(self.sizes, self.open, strict=True))
        self.most_volume = list(accumulate(usable, initial=0.0))
        runs = (len(list(run)) for _, run in groupby(self.sizes if self.regular else [0.0] * periods))
        self.stretches = list(pairwise(accumulate(runs, initial=0)))
        volumes = accumulate((volume for _, volume in reversed(line.fill)), initial=0.0)
        *self.fronts, self.length = (round(volume / line.lot, DIGITS) for volume in volumes)
        self.fill = [  # in order of delivery; it holds for the first leg only
            (product, end - start)
            for (product, _), (start, end) in zip(
                reversed(line.fill), pairwise([*self.fronts, self.length]), strict=True
            )
        ]
        duties = {
            (min(duty.periods.start, duty.last), duty.last + 1, duty.while_mixed)
            for duty in line.duties
            if not (self.reversible or (duty.while_mixed and duty.last in line.paused))
        }
        self.motions = sorted((Motion(*duty, unit) for duty in duties), key=lambda m: (m.end, m))

    def _possible_lots(self, model: Model, period: int) -> list[Lot]:
        """The smallest first. A period that is all a pause is never open, and is given its whole size."""
        line, running = self.line, self.line.running[period] or 1.0
        fastest = max((line.rate(period, [product]) for product in line.products), default=math.inf)
        rates = sorted({min(fastest, line.rate(period, [product])) for product in self.contents})
        return [
            Lot(rate * running / line.lot, rate, model.lot_cost(self.route, period, rate)) for rate in rates
        ]

    def progress(self, time: float) -> float:
        """The share of that period's lot that has been pumped by then."""
        period, running = int(time), self.line.running[int(time)]
        if running in (0, 1):
            return time % 1
        return sum(max(0.0, min(time, end) - start) for start, end in self.line.spans[period]) / running

    def at_least(self, volume: float) -> float:
        """The least that it can pump of these m³ or more."""
        size, unit = max(0.0, volume - TOLERANCE) / self.line.lot, self.size_unit
        return math.ceil(size / unit) * unit if unit else size

    def at_most(self, volume: float) -> float:
        size, unit = min((volume + TOLERANCE) / self.line.lot, self.most_volume[-1] + 1e-9), self.size_unit
        return math.floor(size / unit) * unit if unit else size

    def lots_on_duty(self, start: int, end: int) -> int:
        """The fewest lots between two boundaries, if the line is mixed throughout."""
        lots, done = 0, start
        for motion in self.motions:
            if motion.start >= done and motion.end <= end:
                lots, done = lots + 1, motion.end
        return lots

    def delivered_remainders(self, product: str) -> set[float]:
        """At a boundary a one-way line has delivered some whole lots of a product, plus one of these m³."""
        found, own, others = {0.0}, 0.0, 0.0
        for parcel, volume in reversed(self.line.fill):
            found.add(-others if parcel == product else own)
            own, others = (own + volume, others) if parcel == product else (own, others + volume)
        return found | {own, -others}


def can_reverse(unit: Unit) -> bool:
    return any(route.products or route.forced for route in unit.routes[1:])


def _as_line(blend: Route) -> Line:
    """A blend pumps like a line that holds nothing."""
    assert isinstance(blend, Blend)
    fill = ((blend.product, 0.0),)
    return Line(
        name=blend.name,
        origin=blend.origin,
        destination=blend.destination,
        periods=blend.periods,
        lot=blend.lot,
        stored=blend.stored,
        restrictions=blend.restrictions,
        pipe=blend.name,
        fill=fill,
        real_fill=fill,
    )


def common_unit(amounts: Iterable[float]) -> float | None:
    """The largest number of which every amount is a whole multiple, if there is a sensible one."""
    distinct = set(amounts) - {0}
    if len(distinct) == 1:
        return distinct.pop()
    least = min(distinct, default=0.0)
    ratios = {amount: Fraction(amount / least).limit_denominator(_MOST_PARTS) for amount in distinct}
    parts = math.lcm(*(ratio.denominator for ratio in ratios.values()))
    exact = all(math.isclose(ratio * least, amount, rel_tol=1e-14) for amount, ratio in ratios.items())
    return least / parts if distinct and exact and parts <= _MOST_PARTS else None
