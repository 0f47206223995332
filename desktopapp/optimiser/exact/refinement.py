"""The loop: solve the sequence model, time its answer, and add the detail that it lacked."""

import math
from collections.abc import Iterable
from itertools import pairwise

from desktopapp.domain.scenario import COST_TOLERANCE
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.balances import balances, common_unit
from desktopapp.optimiser.exact.conflicts import quick_conflicts
from desktopapp.optimiser.exact.sequence import Detail, SequenceModel
from desktopapp.optimiser.exact.timing import TimingModel
from desktopapp.optimiser.exact.windows import Rule, Tapes, Windows
from desktopapp.optimiser.incumbent import Incumbent
from desktopapp.optimiser.programme import NONSENSE, Answer, Solver, SolverFailure

_TIMING_SECONDS = 10.0


class Refinement:
    def __init__(self, incumbent: Incumbent, solver: Solver, deadline: Deadline) -> None:
        self._incumbent, self._solver, self._deadline = incumbent, solver, deadline
        self._task = incumbent.task
        model = self._task.model
        self._balances = balances(model)
        self._detail = Detail([1] * len(model.lines), [{0, model.periods} for _ in model.lines])
        prices = {model.lot_cost(line, period) for line in model.lines for period in range(model.periods)}
        # Every schedule costs a whole multiple of this, so a better one is cheaper by at least as much.
        self._cost_step = common_unit({model.interface_weight, *prices}) or COST_TOLERANCE

    def run(self) -> None:
        """Until the incumbent is proven best or the task impossible. Raises Interrupted at the deadline."""
        incumbent = self._incumbent
        while not (incumbent.proven_best.is_set() or incumbent.impossible):
            self._deadline.check()
            sequence = SequenceModel(self._task, self._balances, self._detail, self._deadline)
            to_beat = incumbent.cost_to_beat
            answer = self._solver(sequence.programme, to_beat - 0.9 * self._cost_step)
            if answer.finished and answer.values is None:
                incumbent.raise_bound(to_beat)
            elif math.isfinite(answer.bound):
                steps = math.ceil(answer.bound / self._cost_step - 0.05)
                incumbent.raise_bound(min(to_beat, steps * self._cost_step))
            if answer.values is not None and not incumbent.proven_best.is_set():
                self._refine(sequence, answer)

    def _refine(self, sequence: SequenceModel, answer: Answer) -> None:
        crowding = [max(0, line.open_products(answer) - 1) for line in sequence.lines]
        for line, extra in enumerate(crowding):
            self._detail.ordered_batches[line] += extra
        if any(crowding):
            return
        tapes = [tuple(p for p, lots in line.batches(answer) for _ in range(lots)) for line in sequence.lines]
        fixed = Tapes(self._task, self._balances, tapes)
        if conflicts := list(quick_conflicts(fixed, self._is_known, self._deadline)):
            learnt = self._look_at(set().union(*conflicts))
        else:
            learnt = self._time(fixed)
        if not (learnt or self._incumbent.proven_best.is_set() or not answer.finished or self._halve_gaps()):
            raise SolverFailure(NONSENSE)  # with every checkpoint, a sequence solution is a schedule

    def _time(self, fixed: Tapes) -> bool:
        """Offer the cheapest timing, then learn from the linear model what made it dear or impossible."""
        rules, deadline = fixed.rules(), self._deadline.sooner(_TIMING_SECONDS)
        timing = TimingModel(fixed, rules, Windows(fixed, rules), deadline)
        timed = self._solver(timing.programme, math.inf)
        if timed.values is not None:
            self._incumbent.offer(timing.schedule(timed))
            if self._incumbent.proven_best.is_set():
                return True
        elastic = timed.values is None
        linear = TimingModel(fixed, rules, Windows(fixed, ()), self._deadline, integer=False, elastic=elastic)
        relaxed = self._solver(linear.programme, math.inf)
        return relaxed.values is not None and self._look_at(linear.binding_rules(relaxed))

    def _checkpoints_for(self, rule: Rule) -> list[tuple[int, int]]:
        if rule.keep_moving:
            return [(rule.index, rule.boundary), (rule.index, rule.boundary + 1)]
        return [(flow.line, rule.boundary) for flow in self._balances[rule.index].flows]

    def _is_known(self, rule: Rule) -> bool:
        return all(k in self._detail.checkpoints[line] for line, k in self._checkpoints_for(rule))

    def _look_at(self, rules: Iterable[Rule]) -> bool:
        """Add the checkpoints that these rules need. False if there was none to add."""
        new = [rule for rule in rules if not self._is_known(rule)]
        for rule in new:
            for line, boundary in self._checkpoints_for(rule):
                self._detail.checkpoints[line].add(boundary)
        return bool(new)

    def _halve_gaps(self) -> bool:
        """The last resort, which makes the loop end: with every checkpoint the relaxation is exact."""
        grown = False
        for checkpoints in self._detail.checkpoints:
            middles = {(a + b) // 2 for a, b in pairwise(sorted(checkpoints))} - checkpoints
            checkpoints |= middles
            grown |= bool(middles)
        return grown
