"""The sequence model: which batches, looking at the tanks only at checkpoints. Its optimum is a bound."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import pairwise

from pulp import lpSum

from desktopapp.domain.model.restrictions import Coupling, Side
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.network.balances import Balance
from desktopapp.optimiser.exact.network.conditions import Condition, Level, timed
from desktopapp.optimiser.exact.network.cuts import Cut
from desktopapp.optimiser.exact.network.floors import Floors
from desktopapp.optimiser.exact.network.track import Lineups
from desktopapp.optimiser.exact.network.whole import Network
from desktopapp.optimiser.exact.sequence.batches import Shape
from desktopapp.optimiser.exact.sequence.unit_sequence import UnitSequence
from desktopapp.optimiser.solvers.programme import Answer, Expression, Programme

Products = Mapping[str, Collection[str]]  # by route


class SequenceModel:
    """More ordered batches, more legs and more conditions can only raise the bound."""

    def __init__(
        self, network: Network, shapes: list[Shape], conditions: frozenset[Condition], deadline: Deadline
    ) -> None:
        """`shapes` is by track."""
        model, tracks, self._network = network.model, network.tracks, network
        self.programme = Programme(deadline)
        self.units = [
            UnitSequence(self.programme, model, [(tracks[n], shapes[n]) for n in network.tracks_of[unit]])
            for unit in range(len(model.units))
        ]
        self.lines = {  # by track
            index: self.units[track.unit].legs[track.leg]
            for index, track in enumerate(tracks)
            if not track.pooled
        }
        times: dict[tuple[Side, int], set[tuple[int, float]]] = defaultdict(set)
        for each in timed(conditions):
            if isinstance(each, Level):
                times[each.side, each.balance].add(each[:2])
            elif each.while_mixed and each in tracks[each.track].motions:
                self.lines[each.track].keep_moving(each)
        for index, balance in enumerate(network.balances):
            for side in balance.sides:
                self._keep_limit(balance, side, sorted({(0, 0.0), (model.periods, 0.0), *times[side, index]}))
        for unit in self.units:
            unit.keep_legs_in_order()
        for ties in (each for each in network.couplings if each in conditions):
            for coupling in network.couplings[ties]:
                self._keep_coupling(coupling)
        for unit in self.units:
            unit.finish()

    def add_cut(self, cut: Cut) -> None:
        lines = (self.lines[line].batches for line in sorted(cut.lines))
        turns = (self.units[pipe].turns_with(cut.product) for pipe in sorted(cut.reversible))
        self.programme.require(
            lpSum((n.delivers if cut.inward else n.sends)[cut.product] for n in lines) + lpSum(turns) >= 1
        )

    def keep_floors(self, floors: Floors) -> None:
        interfaces = self._interfaces()
        for lines, floor in floors.parts.items():
            if len(lines) > 1:
                counts = (count for name, count in interfaces.items() if name in lines)
                self.programme.require(lpSum(counts) >= floor.interfaces)

    def limit_interfaces(self, most: int) -> None:
        """Of the one-way lines."""
        self.programme.require(lpSum(self._interfaces().values()) <= most)

    def lineups(self, answer: Answer) -> Lineups:
        return {n: [leg.batches.lineup(answer) for leg in unit.legs] for n, unit in enumerate(self.units)}

    def products(self, answer: Answer) -> Products:
        found = defaultdict(set)
        for route, product, used in (each for unit in self.units for each in unit.uses()):
            if answer.whole(used):
                found[route].add(product)
        return found

    def exclude_products(self, products: Products) -> None:
        """Rule out every schedule whose routes pump only these."""
        uses = (each for unit in self.units for each in unit.uses())
        self.programme.require(lpSum(used for route, p, used in uses if p not in products[route]) >= 1)

    def exclude_lineups(self, lineups: Lineups) -> None:
        """Rule out every schedule in which these units have these lineups, and no further leg."""
        signs = []
        for index, own in lineups.items():
            unit = self.units[index]
            signs += [leg.batches.differs_from(each) for leg, each in zip(unit.legs, own, strict=False)]
            signs.append(unit.legs[len(own)].batches.used[0] if unit.legs[len(own) :] else unit.pooled)
        self.programme.require(lpSum(signs) >= 1)

    def _interfaces(self) -> dict[str, Expression]:
        lines = (self.lines[index] for index in self._network.one_way)
        return {line.track.line.name: line.batches.interfaces for line in lines}

    def _keep_coupling(self, coupling: Coupling) -> None:
        """What a pool pumps in a period is not known, so it is taken to be whatever suits."""
        network, terms = self._network, []
        for route, period, weight in coupling.terms:
            legs = (self.lines[index] for index in network.legs_of[route])
            terms.append(weight * lpSum(leg.lots(period, period + 1) for leg in legs))
            if weight < 0:
                terms.append(weight * self.units[network.unit_of[route]].pooled)
        self.programme.require(lpSum(terms) <= coupling.most)

    def _keep_limit(self, balance: Balance, side: Side, checkpoints: list[tuple[int, float]]) -> None:
        """The limit holds at each checkpoint. Between two, it would with all help early and all harm late."""
        needs = {
            boundary + fraction: balance.need(side, boundary, fraction) for boundary, fraction in checkpoints
        }
        self.programme.require(needs[0] <= 0)
        for earlier, later in pairwise(needs):
            self._require(balance, side, later, later, needs[later])
            between = max(balance.needs[side][int(earlier) + 1 : math.ceil(later)], default=-math.inf)
            if between > max(needs[earlier], needs[later]):
                self._require(balance, side, later, earlier, between)

    def _require(self, balance: Balance, side: Side, help_by: float, harm_by: float, need: float) -> None:
        if need <= 0 and all(link.helps(side) for link in balance.links):
            return
        terms = []
        for link in balance.links:
            helps, track = link.helps(side), self._network.tracks[link.track]
            time, lot = max(0, (help_by if helps else harm_by) - link.lag), link.share * track.line.lot
            moved = self.units[track.unit].moved(track, link.product, time, link.delivered, helps)
            terms.append(moved * ((lot if helps else -lot) / balance.scale))
        self.programme.require(lpSum(terms) >= need / balance.scale)
