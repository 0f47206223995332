"""One part of the proof: solve its sequence model, time the answer, and add the detail that it lacked."""

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace

from desktopapp.domain.scenario import COST_TOLERANCE
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.balances import balances, common_unit
from desktopapp.optimiser.exact.cuts import cuts
from desktopapp.optimiser.exact.lessons import overlooked_rules
from desktopapp.optimiser.exact.rules import Rule
from desktopapp.optimiser.exact.sequence import SequenceModel
from desktopapp.optimiser.exact.windows import Tapes
from desktopapp.optimiser.incumbent import Incumbent
from desktopapp.optimiser.programme import NONSENSE, Answer, Solver, SolverFailure
from desktopapp.optimiser.task import Task

_FREE_SPLITS = int(os.environ.get("FS",4))


class Branch:
    """The trunk covers every schedule but those it has split off: ones that pump only certain products.

    A split-off branch is small enough to take many checkpoints, which spares the trunk from them.
    """

    def __init__(self, incumbent: Incumbent, solver: Solver, task: Task, trunk: "Branch | None" = None) -> None:
        model = task.model
        self._incumbent, self._solver, self._task = incumbent, solver, task
        self.is_trunk = trunk is None
        self.bound: float = trunk.bound if trunk else 0.0
        self._balances, self._cuts = balances(model), cuts(model) if not os.environ.get("NOCUT") else []
        self._ordered_batches = [max(0, len(line.products) - 1) if trunk else 0 for line in model.lines]
        self._rules: set[Rule] = set(trunk._rules) if trunk else set()
        self._split_off: list[list[tuple[str, ...]]] = []
        prices = {model.lot_cost(line, period) for line in model.lines for period in range(model.periods)}
        # Every schedule costs a whole multiple of this, so a better one is cheaper by at least as much.
        self._cost_step = common_unit({model.interface_weight, *prices}) or COST_TOLERANCE

    @property
    def exhausted(self) -> bool:
        return self.bound >= self._incumbent.cost_to_beat - COST_TOLERANCE

    def split(self, tapes: Sequence[Iterable[str | None]]) -> "Branch":
        """Hand over the schedules that pump only what these tapes do, or what is at the pump already."""
        lines = tuple(
            replace(line, products=tuple(p for p in line.products if p in {*tape, line.fill[0]}))
            for line, tape in zip(self._task.model.lines, tapes, strict=True)
        )
        self._split_off.append([line.products for line in lines])
        narrowed = replace(self._task, model=replace(self._task.model, lines=lines))
        return Branch(self._incumbent, self._solver, narrowed, self)

    def step(self, deadline: Deadline) -> list["Branch"]:
        """Raise the bound or add detail. Returns the branches split off."""
        sequence = SequenceModel(self._task, self._balances, self._ordered_batches, self._rules, deadline)
        for cut in self._cuts:
            sequence.add_cut(cut)
        for products in self._split_off:
            sequence.exclude(products)
        to_beat = self._incumbent.cost_to_beat
        import time; t0=time.time()
        answer = self._solver(sequence.programme, to_beat - 0.9 * self._cost_step)
        if os.environ.get("V"): print("   ", "T" if self.is_trunk else "b", len(sequence.programme.variables), len(sequence.programme.rows), f"{time.time()-t0:.2f}", answer.finished, round(answer.bound,0), to_beat, len(self._rules), flush=True)
        if answer.finished and answer.values is None:
            self.bound = to_beat
        elif math.isfinite(answer.bound):
            steps = math.ceil(answer.bound / self._cost_step - 0.05)
            self.bound = max(self.bound, min(to_beat, steps * self._cost_step))
        if answer.values is None or self.exhausted:
            return []
        nearly_there = self._incumbent.cost_to_beat - self.bound < self._task.model.interface_weight / 2
        splits = [self.split([line.tape(answer) for line in sequence.lines])] if self.is_trunk and nearly_there else []
        if not splits or len(self._split_off) > _FREE_SPLITS:
            self._refine(sequence, answer, deadline)
        return splits

    def _refine(self, sequence: SequenceModel, answer: Answer, deadline: Deadline) -> None:
        crowding = [max(0, line.open_products(answer) - 1) for line in sequence.lines]
        self._ordered_batches = [sum(pair) for pair in zip(self._ordered_batches, crowding, strict=True)]
        if any(crowding):
            return
        fixed = Tapes(self._task, self._balances, [line.tape(answer) for line in sequence.lines])
        counts = [line.counts(answer) for line in sequence.lines]
        found = overlooked_rules(fixed, counts, self._rules, self._incumbent, self._solver, deadline)
        self._rules |= found
        if not found and self._incumbent.cost_to_beat > answer.value(sequence.programme.objective) + 1:
            raise SolverFailure(NONSENSE)  # a solution that overlooks no rule is a schedule
