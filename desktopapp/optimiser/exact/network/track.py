"""One line's restrictions as the exact method reads them. Its volumes are in lots of the line's own flow."""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate, groupby, pairwise

from desktopapp.domain.model import TOLERANCE, Model
from desktopapp.optimiser.exact.network.conditions import Motion

Lineup = tuple[tuple[str, ...], ...]  # the product of each lot, for each of the track's stretches

DIGITS = 12  # beyond these a quotient is rounding noise
_MOST_PARTS = 10_000  # into which a common unit may cut an amount


class Track:
    def __init__(self, model: Model, index: int) -> None:
        self.line = line = model.lines[index]
        self.periods = periods = model.periods
        self.open = [k not in line.closed and bool(line.products) for k in range(periods)]
        self.prices = [model.lot_cost(line, k) for k in range(periods)]
        self.sizes = [lot / line.lot for lot in line.lots]
        self.most_lots = list(accumulate(self.open, initial=0))  # by boundary
        usable = (size * is_open for size, is_open in zip(self.sizes, self.open, strict=True))
        self.most_volume = list(accumulate(usable, initial=0.0))
        runs = (len(list(run)) for _, run in groupby(self.sizes))
        self.stretches = list(pairwise(accumulate(runs, initial=0)))  # in each, all lots are of one size
        self.unit = common_unit(self.sizes)
        volumes = accumulate((volume for _, volume in reversed(line.fill)), initial=0.0)
        *self.fronts, self.length = (round(volume / line.lot, DIGITS) for volume in volumes)
        self.fill = [  # in order of delivery
            (product, end - start)
            for (product, _), (start, end) in zip(
                reversed(line.fill), pairwise([*self.fronts, self.length]), strict=True
            )
        ]
        duties = {(min(d.periods.start, d.last), d.last + 1, d.while_mixed) for d in line.duties}
        self.motions = sorted((Motion(*duty, index) for duty in duties), key=lambda m: (m.end, m))

    def at_least(self, volume: float) -> float:
        """The least that it can pump of these m³ or more."""
        size = max(0.0, volume - TOLERANCE) / self.line.lot
        return math.ceil(size / self.unit) * self.unit if self.unit else size

    def at_most(self, volume: float) -> float:
        size = min((volume + TOLERANCE) / self.line.lot, self.most_volume[-1] + 1e-9)
        return math.floor(size / self.unit) * self.unit if self.unit else size

    def lots_on_duty(self, start: int, end: int) -> int:
        """The fewest lots between two boundaries, if the line is mixed throughout."""
        lots, done = 0, start
        for motion in self.motions:
            if motion.start >= done and motion.end <= end:
                lots, done = lots + 1, motion.end
        return lots

    def delivered_remainders(self, product: str) -> set[float]:
        """At a boundary it has delivered of a product some of its lots, and one of these m³."""
        found, own, others = {0.0}, 0.0, 0.0
        for parcel, volume in reversed(self.line.fill):
            found.add(-others if parcel == product else own)
            own, others = (own + volume, others) if parcel == product else (own, others + volume)
        return found | {own, -others}


def common_unit(amounts: Iterable[float]) -> float | None:
    """The largest number of which every amount is a whole multiple, if there is a sensible one."""
    distinct = set(amounts) - {0}
    least = min(distinct, default=0.0)
    ratios = {amount: Fraction(amount / least).limit_denominator(_MOST_PARTS) for amount in distinct}
    parts = math.lcm(*(ratio.denominator for ratio in ratios.values()))
    exact = all(math.isclose(ratio * least, amount, rel_tol=1e-14) for amount, ratio in ratios.items())
    return least / parts if distinct and exact and parts <= _MOST_PARTS else None
