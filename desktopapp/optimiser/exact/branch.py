"""One part of the proof: solve its sequence model, time the answer, and add the detail that it lacked."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

from desktopapp.domain.assessment import COST_TOLERANCE
from desktopapp.domain.model import Model
from desktopapp.optimiser import clock
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.network.conditions import Condition
from desktopapp.optimiser.exact.network.floors import Floors
from desktopapp.optimiser.exact.network.track import Lineup
from desktopapp.optimiser.exact.refinement import refine
from desktopapp.optimiser.exact.sequence.model import SequenceModel
from desktopapp.optimiser.exact.sequence.relaxation import Relaxation
from desktopapp.optimiser.exact.timing.lineups import FixedLineups
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.solvers.programme import Answer, Solver

_SLOW = 0.25  # seconds for one solve, after which a branch settles for less than the optimum
_FREE_SPLITS = 4  # after these the trunk learns from each solution too, in case they all fail alike


class Branch:
    """The trunk covers every schedule but those it has split off: ones that pump only certain products.

    A split-off branch is small enough to take many checkpoints, which spares the trunk from them.
    """

    def __init__(
        self, incumbent: Incumbent, solver: Solver, model: Model, trunk: "Branch | None" = None
    ) -> None:
        self._incumbent, self._solver, self._model = incumbent, solver, model
        self.is_trunk = trunk is None
        # What the splits learn about the last few lots is much the same, so they pool it.
        self._pool: set[Condition] = trunk._pool if trunk else set()
        self.relaxation = relaxation = Relaxation(model)
        if trunk:
            relaxation.bound, relaxation.conditions = trunk.bound, trunk.relaxation.conditions
            relaxation.ordered_batches = [max(0, len(line.products) - 1) for line in model.lines]
        self._spent: list[dict[int, Lineup]] = []
        self._slow: bool = trunk._slow if trunk else False
        self._fewest: int = trunk._fewest if trunk else 0  # interfaces, in a better schedule of its own
        self.splits: list[Branch] = []
        self._earlier: list[Branch] = list(trunk.splits) if trunk else []  # it leaves them their schedules

    @property
    def bound(self) -> float:
        return self.relaxation.bound

    @property
    def exhausted(self) -> bool:
        return self.bound >= self._incumbent.cost_to_beat - COST_TOLERANCE

    @property
    def nearly_exhausted(self) -> bool:
        """What is in doubt is some lots, and no longer an interface."""
        return self.exhausted or self._incumbent.cost_to_beat - self.bound < self._model.interface_weight / 2

    @property
    def products(self) -> list[tuple[str, ...]]:
        return [line.products for line in self._model.lines]

    def split(self, lineups: Sequence[Iterable[str | None]]) -> None:
        """Hand over the schedules that pump only what these lineups do, or what is at the pump already."""
        kept = [{*lineup, line.at_pump} for line, lineup in zip(self._model.lines, lineups, strict=True)]
        lines = tuple(
            replace(line, stored=tuple(p for p in line.products if p in products))
            for line, products in zip(self._model.lines, kept, strict=True)
        )
        for split in self.splits:
            if all(
                {*line.products} <= {*covered} for line, covered in zip(lines, split.products, strict=True)
            ):
                return
        self.splits.append(Branch(self._incumbent, self._solver, replace(self._model, lines=lines), self))

    def step(self, floors: Floors, deadline: Deadline) -> None:
        """Raise the bound, add detail or split."""
        relaxation, incumbent, excluded = self.relaxation, self._incumbent, list(self.splits)
        if pools := not self.is_trunk and self.nearly_exhausted:
            relaxation.conditions |= self._pool.copy()
        sequence, answer = self._solve(floors.at_least(self._model, self._fewest), excluded, deadline)
        for split in self.splits[len(excluded) :]:  # split off meanwhile, so this bound covers them too
            split.relaxation.bound = max(split.bound, self.bound)
        if answer.values is None or self.exhausted:
            return
        lineups = [line.batches.lineup(answer) for line in sequence.lines]
        if self.is_trunk and self.nearly_exhausted:
            self.split([chain(*lineup) for lineup in lineups])
            if len(self.splits) <= _FREE_SPLITS:
                return
        if not relaxation.order_more_batches(sequence, answer):
            fixed = FixedLineups(relaxation.network, lineups)
            refinement = refine(
                fixed, sequence, answer, relaxation.conditions, incumbent, self._solver, deadline
            )
            relaxation.conditions = relaxation.conditions.union(refinement.conditions)
            self._pool.update(relaxation.conditions if pools else ())
            if refinement.spent:
                self._spent.append({line: lineups[line] for line in refinement.spent})

    def _solve(
        self, floors: Floors, excluded: list["Branch"], deadline: Deadline
    ) -> tuple[SequenceModel, Answer]:
        """A slow branch learns from any solution, and takes one count of interfaces at a time."""
        model, relaxation, to_beat = self._model, self.relaxation, self._incumbent.cost_to_beat
        relaxation.bound = max(self.bound, min(to_beat, floors.cost(model)))
        hurries, fewest = self._slow and to_beat < math.inf, floors.fewest({n.name for n in model.lines})
        with_one_more = floors.cost(model) + model.interface_weight
        climbs = bool(hurries and floors.parts and model.interface_weight) and with_one_more < to_beat
        ceiling = with_one_more if climbs else to_beat
        sequence = relaxation.build(floors, ceiling, deadline)
        sequence.programme.any_will_do = hurries
        if climbs:
            sequence.limit_interfaces(fewest)
        for spent in self._spent:
            sequence.exclude_lineups(spent)
        for split in self._earlier + excluded:
            sequence.exclude_products(split.products)
        started = clock.now()
        try:
            answer = relaxation.solve(sequence, self._solver, to_beat, ceiling)
            if hurries and answer.values and not answer.finished:
                # Within its tolerance, a solver may give back the incumbent, which teaches nothing.
                sequence.programme.any_will_do = False
                if answer.value(sequence.programme.objective) + COST_TOLERANCE >= to_beat:
                    answer = relaxation.solve(sequence, self._solver, to_beat, ceiling)
        finally:
            self._slow |= clock.now() - started > _SLOW
        if climbs and answer.finished and answer.values is None:
            self._fewest = fewest + 1
        return sequence, answer
