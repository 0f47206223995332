"""A bound on the cost of a plan of many weeks, where a proof is out of reach."""

import contextlib
from collections.abc import Callable

from desktopapp.optimiser.deadline import Deadline, Interrupted
from desktopapp.optimiser.exact.network.whole import Network
from desktopapp.optimiser.exact.parts import Parts
from desktopapp.optimiser.problem.task import Task
from desktopapp.optimiser.solvers.programme import Solver


def bound_long_horizon(
    task: Task,
    solver: Solver,
    deadline: Deadline,
    cost_to_beat: Callable[[], float],
    on_bound: Callable[[float], None],
) -> None:
    """Tell each better bound, until the deadline or until no more can be gained. Infinity is impossible."""
    parts, best, more = Parts(Network(task.model), solver), 0.0, True
    while more and not deadline.over and best < cost_to_beat():
        with contextlib.suppress(Interrupted):
            more = parts.step(None, deadline)
        if parts.bound > best:
            on_bound(best := parts.bound)
