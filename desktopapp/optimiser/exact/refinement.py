"""Timing a sequence solution: the schedules that it gives, and what the sequence model can learn from it."""

import contextlib
import math
from bisect import bisect_left
from collections.abc import Collection
from typing import NamedTuple

from desktopapp.domain.assessment import COST_TOLERANCE
from desktopapp.domain.model.restrictions import Barred, BatchSize
from desktopapp.optimiser.deadline import Deadline, Interrupted
from desktopapp.optimiser.exact.network.conditions import Condition, Level, subject
from desktopapp.optimiser.exact.sequence.model import SequenceModel
from desktopapp.optimiser.exact.timing.conflicts import conflicts, windows_and_conditions
from desktopapp.optimiser.exact.timing.lineups import FixedLineups
from desktopapp.optimiser.exact.timing.model import TimingModel
from desktopapp.optimiser.exact.timing.windows import Windows
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.solvers.programme import NONSENSE, Answer, Solver, SolverFailure

_TIMING_SECONDS = 10.0


class Refinement(NamedTuple):
    conditions: Collection[Condition] = ()  # that the solution overlooked
    spent: Collection[
        int
    ] = ()  # lines whose lineups, taken together, are in no schedule better than the best


def refine(
    fixed: FixedLineups,
    sequence: SequenceModel,
    answer: Answer,
    known: frozenset[Condition],
    incumbent: Incumbent,
    solver: Solver,
    deadline: Deadline,
) -> Refinement:
    """What stands in this solution's way. Any valid timing goes to the incumbent.

    The ways of finding conditions are tried from the one that names the fewest to the one that never fails.
    A solution may also break a known condition, by less than a solver can see. Then its lineups are spent.
    """
    every_line, claimed = range(len(fixed.lines)), answer.value(sequence.programme.objective) + COST_TOLERANCE
    if found := list(conflicts(fixed, fixed.open, known, deadline)):
        new = set().union(*found) - known
        return (
            Refinement(new)
            if new
            else Refinement(spent=set().union(*map(fixed.lines_in, found[0])) or every_line)
        )
    periods = [line.pumping_periods(answer) for line in sequence.lines]
    supposed = [[bisect_left(row, k) for k in range(fixed.network.model.periods + 1)] for row in periods]
    played = incumbent.offer(fixed.schedule(supposed)).played
    for violation in played.violations:
        if isinstance(violation.restriction, Barred | BatchSize):
            return Refinement(spent=[list(played.lines).index(violation.restriction.pipeline)])
    if incumbent.cost_to_beat <= claimed:
        return Refinement()
    widest = Windows(fixed, fixed.open)
    windows, conditions = windows_and_conditions(fixed, widest)
    timed = Answer(False, -math.inf)
    with contextlib.suppress(Interrupted):
        timing = TimingModel(fixed, conditions, windows, deadline.sooner(_TIMING_SECONDS))
        timed = _cheapest_timing(fixed, timing, incumbent, solver)
    if incumbent.cost_to_beat <= claimed:
        return Refinement()
    # Conditions alone would let the same lineups come back, with other times.
    spent = every_line if timed.finished else ()
    if new := set().union(*conflicts(fixed, sequence.as_cheap(answer), known, deadline)) - known:
        return Refinement(new, spent)
    linear = TimingModel(
        fixed, conditions, widest.keeping(()), deadline, integer=False, elastic=timed.values is None
    )
    binding = linear.binding_conditions(solver(linear.programme, math.inf))
    if new := binding - known or _first_of_each(set(fixed.broken(supposed)) - known):
        return Refinement(new, spent)
    if not timed.finished:
        timed = _cheapest_timing(fixed, TimingModel(fixed, conditions, windows, deadline), incumbent, solver)
    return Refinement(spent=every_line if timed.finished else ())


def _cheapest_timing(
    fixed: FixedLineups, timing: TimingModel, incumbent: Incumbent, solver: Solver
) -> Answer:
    while (answer := solver(timing.programme, math.inf)).values is not None:
        counts = timing.counts(answer)
        if not incumbent.offer(fixed.schedule(counts)).played.violations:
            break
        missed = [each for each in fixed.broken(counts) if isinstance(each, Level)]
        if not missed:
            raise SolverFailure(NONSENSE)
        for level in missed:
            timing.do_better(level, counts)
    return answer


def _first_of_each(conditions: set[Condition]) -> set[Condition]:
    return set({subject(each): each for each in sorted(conditions, reverse=True)}.values())
