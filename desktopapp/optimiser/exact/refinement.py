"""Timing a sequence solution: the schedules that it gives, and what the sequence model lacked."""

import contextlib
import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from desktopapp.domain.assessment import COST_TOLERANCE
from desktopapp.domain.model.restrictions import Barred, BatchSize, Breach, Coupling, Side
from desktopapp.domain.replay import Replay
from desktopapp.optimiser.deadline import Deadline, Interrupted
from desktopapp.optimiser.exact.network.conditions import Condition, Level, subject, timed
from desktopapp.optimiser.exact.network.track import DIGITS
from desktopapp.optimiser.exact.network.whole import Network, ties_of
from desktopapp.optimiser.exact.sequence.model import SequenceModel
from desktopapp.optimiser.exact.timing.conflicts import conflicts, windows_and_conditions
from desktopapp.optimiser.exact.timing.lineups import FixedLineups
from desktopapp.optimiser.exact.timing.model import TimingModel
from desktopapp.optimiser.exact.timing.windows import Windows
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.solvers.programme import Answer, Solver
from desktopapp.optimiser.tuning import exact as tuning


class Refinement(NamedTuple):
    conditions: Collection[Condition] = ()  # that the solution overlooked
    spent: Collection[int] = ()  # units whose lineups, together, are in no schedule better than the best


def refine(
    fixed: FixedLineups,
    sequence: SequenceModel,
    answer: Answer,
    known: frozenset[Condition],
    incumbent: Incumbent,
    solver: Solver,
    deadline: Deadline,
) -> Refinement:
    """What stands in this solution's way, if that can be told. Any valid timing goes to the incumbent.

    The ways of finding conditions are tried from the one that names the fewest to the one that never fails.
    A solution may also break a known condition, by less than a solver can see. Then its lineups are spent.
    """
    network, claimed = fixed.network, answer.value(sequence.programme.objective) + COST_TOLERANCE
    every_unit = range(len(network.model.units))
    new: Collection[Condition]
    if found := list(conflicts(fixed, fixed.room, known, deadline)):
        if new := set().union(*found) - known:
            return Refinement(new)
        if fixed.is_exact(involved := set().union(*map(fixed.units_in, found[0])) or every_unit):
            return Refinement(spent=involved)
    supposed = [
        line.counts(
            sequence.lines[index].pumping(answer) if index in sequence.lines else [0] * len(line.room)
        )
        for index, line in enumerate(fixed.lines)
    ]
    played = incumbent.offer(fixed.schedule(supposed)).played
    if incumbent.cost_to_beat <= claimed:
        return Refinement()
    if not fixed.is_exact(every_unit):
        return Refinement({*_broken(network, played)} - known)
    for violation in played.violations:
        if isinstance(violation.restriction, Barred | BatchSize):
            unit = network.unit_of[violation.pipeline or ""]
            if unit in network.one_way:  # the legs of others may have been supposed out of order
                return Refinement(spent=[unit])
    widest = Windows(fixed, fixed.room)
    windows, conditions = windows_and_conditions(fixed, widest)
    timing = Answer(False, -math.inf)
    with contextlib.suppress(Interrupted):
        model = TimingModel(fixed, conditions, windows, deadline.sooner(tuning.TIMING_SECONDS))
        timing = _cheapest_timing(fixed, model, incumbent, solver)
    if incumbent.cost_to_beat <= claimed:
        return Refinement()
    # Conditions alone would let the same lineups come back, with other times.
    spent = every_unit if timing.finished else ()
    if spent and _only_the_peak_is_dearer(fixed, timing, sequence, answer):
        return Refinement(spent=spent)
    cheap = [
        sequence.lines[index].as_cheap(answer) if index in sequence.lines else room
        for index, room in enumerate(fixed.room)
    ]
    if new := set().union(*conflicts(fixed, cheap, known, deadline)) - known:
        return Refinement(new, spent)
    linear = TimingModel(
        fixed, conditions, widest.keeping(()), deadline, integer=False, elastic=timing.values is None
    )
    binding = linear.binding_conditions(solver(linear.programme, math.inf))
    firsts = {subject(each): each for each in timed(set(fixed.broken(supposed)) - known)[::-1]}
    if new := binding - known or {*firsts.values()} or {*_broken(network, played)} - known:
        return Refinement(new, spent)
    if not timing.finished:
        timing = _cheapest_timing(fixed, TimingModel(fixed, conditions, windows, deadline), incumbent, solver)
    return Refinement(spent=every_unit if timing.finished else ())


def _only_the_peak_is_dearer(
    fixed: FixedLineups, timing: Answer, sequence: SequenceModel, answer: Answer
) -> bool:
    """Long runs cross the peak, which no checkpoint shows. Few lineups are so close, so each is timed."""
    start = min((track.line.start_cost for track in fixed.tracks if track.line.start_cost), default=0.0)
    supposed = sum(answer.value(line.timing_cost) for line in sequence.lines.values())
    return bool(start) and timing.bound < supposed + start


def _cheapest_timing(
    fixed: FixedLineups, timing: TimingModel, incumbent: Incumbent, solver: Solver
) -> Answer:
    """The timing model may lack any restriction: a timing that the replay refuses is ruled out."""
    while (answer := solver(timing.programme, math.inf)).values is not None:
        counts = timing.counts(answer)
        played = incumbent.offer(fixed.schedule(counts)).played
        if not played.violations:
            break
        if any(isinstance(each.restriction, Barred | BatchSize) for each in played.violations):
            return Answer(True, math.inf)  # no timing can mend the order of the lots
        missed = [each for each in fixed.broken(counts) if isinstance(each, Level)]
        for level in missed:
            timing.do_better(level, counts)
        if not missed:
            timing.begin_otherwise(counts, played.violations[0].first + 2)
    return answer


def _broken(network: Network, played: Replay) -> Iterator[Condition]:
    """The conditions that a replay shows to be broken, each where it is worst."""
    for violation in played.violations:
        if isinstance(violation.restriction, Coupling):
            yield ties_of(violation.restriction)
        for index, balance in enumerate(network.balances):
            if balance.tank.key == violation.tank and balance.ready == (violation.kind == Breach.UNSETTLED):
                boundary, fraction = divmod(round(violation.worst_time, 9), 1)
                side = Side.HIGH if violation.kind == Breach.OVERFLOW else Side.LOW
                yield Level(int(boundary), round(fraction, DIGITS), side, index)
