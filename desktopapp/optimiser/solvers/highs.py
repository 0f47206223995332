"""HiGHS through PuLP, as a second solver. It needs the optional package highspy."""

import math
from typing import Any

import highspy
import pulp

from desktopapp.optimiser import clock
from desktopapp.optimiser.deadline import Interrupted
from desktopapp.optimiser.solvers.programme import NONSENSE, Answer, Programme, SolverFailure

_Status = highspy.HighsModelStatus
_INTERRUPTS = highspy.cb.HighsCallbackType
# The quick search supplies the schedules, so HiGHS's own heuristics would only slow the proof.
_LEAN = {"mip_heuristic_effort": 0.0, "mip_allow_restart": False} | {
    f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "feasibility_jump", "root_reduced_cost")
}


def solve(programme: Programme, cutoff: float = math.inf) -> Answer:
    if trivial := programme.answer_without_solver(cutoff):
        return trivial
    deadline, offset, problem = programme.deadline, programme.objective.constant, programme.finished_problem()

    by_work = clock.counts_work()
    limit = (
        {"mip_max_nodes": programme.most_nodes} if by_work else {"timeLimit": max(0.05, deadline.remaining)}
    )

    def interrupt(_kind: Any, _message: str, _progress: Any, control: Any, _data: Any) -> None:
        control.user_interrupt = deadline.stopped if by_work else deadline.over

    runner = pulp.HiGHS(
        msg=False,
        gapRel=0,
        threads=1,
        objective_bound=cutoff - offset,
        callbackTuple=(interrupt, None),
        callbacksToActivate=[_INTERRUPTS.kCallbackMipInterrupt, _INTERRUPTS.kCallbackSimplexInterrupt],
        **limit,
        **_LEAN,
    )
    runner.createAndConfigureSolver(problem)
    runner.buildSolverModel(problem)
    with clock.working(programme.work(0, 0)):
        runner.callSolver(problem)
    if deadline.stopped:
        raise Interrupted
    status, info = problem.solverModel.getModelStatus(), problem.solverModel.getInfo()
    clock.charge(programme.work(max(0, info.mip_node_count), max(0, info.simplex_iteration_count)))
    if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible, _Status.kObjectiveBound):
        return Answer(True, cutoff)
    if status not in (_Status.kOptimal, _Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit):
        raise SolverFailure(NONSENSE)
    finished, solution = status == _Status.kOptimal, problem.solverModel.getSolution()
    bound = info.mip_dual_bound + offset if problem.isMIP() and info.mip_node_count > 0 else -math.inf
    if not solution.value_valid or info.objective_function_value + offset >= cutoff:
        return Answer(finished, cutoff if finished else min(cutoff, bound))
    values = dict(zip((variable.name for variable in problem.variables()), solution.col_value, strict=True))
    duals = dict(zip((row.name for row in programme.rows), solution.row_dual, strict=True))
    return programme.checked(Answer(finished, bound, values, duals))
