"""One unit in the sequence model. A reversible pipe is a few legs, one after another, and then a pool."""

from collections.abc import Sequence
from itertools import pairwise

from pulp import lpSum

from desktopapp.domain.model import Model
from desktopapp.optimiser.exact.network.track import Track
from desktopapp.optimiser.exact.sequence.batches import Opening, Shape
from desktopapp.optimiser.exact.sequence.line_sequence import LineSequence
from desktopapp.optimiser.exact.sequence.pool import Pool
from desktopapp.optimiser.solvers.programme import Expression, Programme


class UnitSequence:
    def __init__(self, programme: Programme, model: Model, tracks: Sequence[tuple[Track, Shape]]) -> None:
        self._programme, self._end = programme, model.periods
        self.legs: list[LineSequence] = []
        for track, shape in (each for each in tracks if not each[0].pooled):
            opening = self.legs[-1].batches.after_turning(track) if self.legs else Opening.of(track)
            self.legs.append(leg := LineSequence(programme, track, shape, opening))
            programme.charge(leg.batches.interface_cost(model))
            if track.leg:
                programme.charge(track.line.reversal_cost * leg.batches.used[0])
        self.pool: Pool | None = None
        self.pooled: Expression = 0  # 1 if it turns more often than its legs can tell
        if pooled := [track for track, _ in tracks if track.pooled]:
            last = self.legs[-1].batches
            self.pool = Pool(programme, model, pooled, last.left_inside(pooled[0].line.lot))
            self.pooled = self.pool.opened
            programme.require(self.pooled <= last.used[0])
            self._pump_locked_products(model)

    def moved(self, track: Track, product: str, time: float, delivered: bool, from_below: bool) -> Expression:
        if self.pool and track.pooled:
            return self.pool.moved(track.leg - len(self.legs), product, time, delivered)
        return self.legs[track.leg].moved(product, time, delivered, from_below)

    def uses(self) -> list[tuple[str, str, Expression]]:
        """(route, product, 1 or more if it may have pumped it). The product first at the pump is left out."""
        found = [(leg.track.route.name, *each) for leg in self.legs for each in leg.batches.uses.items()]
        return found + (self.pool.products() if self.pool else [])

    def turns_with(self, product: str) -> Expression:
        """It can be 1 only if the pipe reverses, and has held the product at some time."""
        programme, turned = self._programme, self.legs[1].batches.used[0] if self.legs[1:] else self.pooled
        if product in dict(self.legs[0].track.line.fill):
            return turned
        both, sent = programme.number(1), [leg.batches.sends.get(product, 0) for leg in self.legs]
        in_pool = [used for _, p, used in self.pool.products() if p == product] if self.pool else []
        programme.require(both <= turned)
        programme.require(both <= lpSum(sent + in_pool))
        return both

    def keep_legs_in_order(self) -> None:
        """At each checkpoint of any of them."""
        require = self._programme.require
        boundaries = sorted({boundary for leg in self.legs for boundary in leg.checkpoints})
        for index, later in enumerate(self.legs[1:], 1):
            begun = [0, *(self._programme.binary() for _ in boundaries[1:-1]), later.batches.used[0]]
            for boundary, (before, by_now) in zip(boundaries[1:], pairwise(begun), strict=False):
                require(before <= by_now)
                require(later.lots(0, boundary) <= later.track.most_lots[boundary] * by_now)
                left = lpSum(leg.lots(boundary, self._end) for leg in self.legs[:index])
                require(left <= (self._end - boundary) * (1 - by_now))
        if self.legs[1:]:
            for start, end in pairwise(boundaries):
                require(lpSum(leg.lots(start, end) for leg in self.legs) <= end - start)

    def finish(self) -> None:
        for leg in self.legs:
            leg.finish()
        if self.pool:
            self.pool.finish()

    def _pump_locked_products(self, model: Model) -> None:
        """When they are pumped is left to the network's couplings."""
        for route in model.units[self.legs[0].track.unit].routes:
            for product in dict.fromkeys(route.forced.values()):
                own = (leg for leg in self.legs if leg.track.route is route)
                lots = (leg.moved(product, self._end, False, True) / leg.track.all_sizes[0] for leg in own)
                self._programme.require(lpSum(lots) + self.pooled >= 1)
