"""A PuLP model to minimise, and what a solver says of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pulp

from desktopapp.domain.problems import Message, UserError
from desktopapp.optimiser import clock
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.tuning import run as tuning

Expression = Any  # a PuLP variable or expression, or a plain number where nothing is left to decide


_FEASIBILITY = 1e-4
_NOISE = 1e-9
_ROWS_BETWEEN_CHECKS = 100  # of the deadline
NONSENSE = Message("The solver gave an answer that makes no sense.")


class SolverFailure(UserError):
    """The solver is missing, crashed, hung or wrote nonsense."""


class Programme:
    def __init__(self, deadline: Deadline, loose: bool = False) -> None:
        self.problem = pulp.LpProblem("m", pulp.LpMinimize)
        self.deadline = deadline
        self.loose = loose  # so weak a relaxation that the solver needs its cuts and heuristics
        self.any_will_do = False  # the solver may stop at its first solution under the cutoff
        self.variables: list[Expression] = []
        self.branch_first: list[Expression] = []
        self.branch_next: list[Expression] = []
        self.rows: list[Expression] = []
        self.contradictory = False  # a row without variables is false
        self.objective = pulp.LpAffineExpression()

    def number(self, high: float | None, low: float = 0, integer: bool = False) -> Expression:
        """Named by index, since users' names would not survive a solver's file format."""
        if high == low:
            return low
        kind = pulp.LpInteger if integer else pulp.LpContinuous
        self.variables.append(self.problem.add_variable(f"x{len(self.variables)}", low, high, kind))
        return self.variables[-1]

    def binary(self) -> Expression:
        return self.number(1, integer=True)

    def require(self, row: Expression) -> str | None:
        """Add a row, and return its name if it has any variable."""
        if isinstance(row, bool) or not any(row.values()):
            self.contradictory |= not (
                row if isinstance(row, bool) else _shortfall(row, row.constant) <= _NOISE
            )
            return None
        if len(self.rows) % _ROWS_BETWEEN_CHECKS == 0:
            self.deadline.check()
        clock.charge(tuning.ROW_WORK)
        name = f"r{len(self.rows)}"
        self.rows.append(row)
        self.problem.addConstraint(row, name)
        return name

    @property
    def node_work(self) -> float:
        """What one node of a solver's tree counts for."""
        return tuning.NODE_WORK * max(1, sum(map(len, self.rows)))

    @property
    def most_nodes(self) -> int:
        """That the effort which is left allows."""
        return int(min(1e9, max(1, self.deadline.remaining / self.node_work)))

    def work(self, nodes: int, iterations: int) -> float:
        """What a solve counts for."""
        by_iterations = tuning.ITERATION_WORK * len(self.rows) * iterations
        return (
            tuning.SOLVER_START_WORK
            + tuning.ROOT_WORK * len(self.rows) ** 2
            + max(nodes * self.node_work, by_iterations)
        )

    def allow_fractions(self) -> None:
        for variable in self.variables:
            variable.cat = pulp.LpContinuous

    def charge(self, cost: Expression) -> None:
        self.objective += cost

    def answer_without_solver(self, cutoff: float) -> "Answer | None":
        """Solvers refuse a model with nothing to decide, and cannot be given a row with no variable."""
        empty = not self.rows and not any(self.objective.values())
        if self.contradictory or (empty and self.objective.constant >= cutoff):
            return Answer(True, cutoff)
        return Answer(True, self.objective.constant, {}) if empty else None

    def finished_problem(self) -> pulp.LpProblem:
        self.deadline.check()
        # PuLP writes only the variables that it sees in a row or in the objective.
        self.problem.setObjective(self.objective if any(self.objective.values()) else 0 * self.variables[0])
        return self.problem

    def checked(self, answer: "Answer") -> "Answer":
        """The answer with its bound taken from its values. Raises SolverFailure if they break a row."""
        for row in self.rows:
            surplus = row.constant + sum(answer.value(variable) * factor for variable, factor in row.items())
            missed = _shortfall(row, surplus)
            if not (missed <= _FEASIBILITY or missed <= _FEASIBILITY * max(map(abs, row.values()))):
                raise SolverFailure(NONSENSE)
        objective = answer.value(self.objective)
        return replace(answer, bound=objective if answer.finished else min(answer.bound, objective))


def _shortfall(row: Expression, surplus: float) -> float:
    return float(-surplus * row.sense if row.sense else abs(surplus))


@dataclass(frozen=True)
class Answer:
    """`finished` with no `values` means that nothing is feasible, or nothing is cheaper than the cutoff."""

    finished: bool
    bound: float  # on the objective; only the optimum or the solver's dual bound is one
    values: Mapping[str, float] | None = None
    duals: Mapping[str, float] = field(default_factory=dict)

    def value(self, expression: Expression) -> float:
        assert self.values is not None
        if isinstance(expression, int | float):
            return expression
        if isinstance(expression, pulp.LpVariable):
            return self.values.get(expression.name, expression.lowBound)
        return expression.constant + sum(self.value(v) * factor for v, factor in expression.items())

    def whole(self, expression: Expression) -> int:
        return round(self.value(expression))


# Solves a programme, looking only for objectives below the cutoff.
Solver = Callable[[Programme, float], Answer]
