"""The sequence model: which batches, looking at the tanks only at checkpoints. Its optimum is a bound."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

from pulp import lpSum

from desktopapp.domain.model.restrictions import Side
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.network.balances import Balance, Network
from desktopapp.optimiser.exact.network.conditions import Condition, Level
from desktopapp.optimiser.exact.network.cuts import Cut
from desktopapp.optimiser.exact.network.floors import Floors
from desktopapp.optimiser.exact.network.track import Lineup
from desktopapp.optimiser.exact.sequence.batches import Shape
from desktopapp.optimiser.exact.sequence.line_sequence import LineSequence
from desktopapp.optimiser.solvers.programme import Answer, Programme


class SequenceModel:
    """More ordered batches and more conditions can only raise the bound. With enough of both it is exact."""

    def __init__(
        self, network: Network, shapes: list[Shape], conditions: frozenset[Condition], deadline: Deadline
    ) -> None:
        model, self._network = network.model, network
        self.programme = Programme(deadline)
        self.lines = [
            LineSequence(self.programme, track, shape, model.interface_weight)
            for track, shape in zip(network.tracks, shapes, strict=True)
        ]
        times: dict[tuple[Side, int], set[tuple[int, float]]] = defaultdict(set)
        for condition in sorted(conditions):
            if isinstance(condition, Level):
                times[condition.side, condition.tank].add(condition[:2])
            elif condition.while_mixed:
                self.lines[condition.line].keep_moving(condition)
        for index, balance in enumerate(network.balances):
            for side in Side:
                self._keep_limit(balance, side, sorted({(0, 0.0), (model.periods, 0.0), *times[side, index]}))
        for line in self.lines:
            line.finish()

    def add_cut(self, cut: Cut) -> None:
        lines = (self.lines[line].batches for line in sorted(cut.lines))
        self.programme.require(
            lpSum((n.delivers if cut.inward else n.sends)[cut.product] for n in lines) >= 1
        )

    def keep_floors(self, floors: Floors) -> None:
        names = (track.line.name for track in self._network.tracks)
        interfaces = {name: line.batches.interfaces for name, line in zip(names, self.lines, strict=True)}
        for lines, floor in floors.parts.items():
            if len(lines) > 1:
                self.programme.require(lpSum(interfaces[name] for name in sorted(lines)) >= floor.interfaces)

    def limit_interfaces(self, most: int) -> None:
        self.programme.require(lpSum(line.batches.interfaces for line in self.lines) <= most)

    def as_cheap(self, answer: Answer) -> list[list[bool]]:
        return [line.as_cheap(answer) for line in self.lines]

    def exclude_products(self, products: Sequence[Collection[str]]) -> None:
        """Rule out every schedule whose lines pump only these."""
        others = (
            sends
            for line, allowed in zip(self.lines, products, strict=True)
            for product, sends in line.batches.sends.items()
            if product not in allowed
        )
        self.programme.require(lpSum(others) >= 1)

    def exclude_lineups(self, lineups: Mapping[int, Lineup]) -> None:
        """Rule out every schedule in which these lines have these lineups."""
        self.programme.require(lpSum(self.lines[n].batches.differs_from(lineups[n]) for n in lineups) >= 1)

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
            helps, lot = link.helps(side), self._network.tracks[link.line].line.lot / balance.scale
            moved = self.lines[link.line].moved(
                balance.product, help_by if helps else harm_by, link.inward, helps
            )
            terms.append(moved * (lot if helps else -lot))
        self.programme.require(lpSum(terms) >= need / balance.scale)
