"""The optimiser's entry point: from a scenario to the same scenario with a schedule and a proof."""

import contextlib
import threading
from collections.abc import Callable

from desktopapp.domain.model import Model
from desktopapp.domain.model.kinds import kinds_in
from desktopapp.domain.problems import Message, UserError
from desktopapp.domain.scenario import Scenario
from desktopapp.optimiser import clock
from desktopapp.optimiser.deadline import Alarm, Deadline, Stop
from desktopapp.optimiser.exact import support as exact
from desktopapp.optimiser.paper import refuse_unmodelled_rules, solve_paper_model
from desktopapp.optimiser.result import MODELS, MOST_SEED, SOLVERS, Options, Result
from desktopapp.optimiser.run.answers import Answers
from desktopapp.optimiser.run.foresight import Foresight
from desktopapp.optimiser.run.methods import Methods
from desktopapp.optimiser.run.steadiness import steady
from desktopapp.optimiser.run.team import Team
from desktopapp.optimiser.search import layout as search
from desktopapp.optimiser.search.compiled import KernelUnavailable, kernel
from desktopapp.optimiser.solvers import cbc
from desktopapp.optimiser.solvers.programme import NONSENSE, Solver


def solve(
    scenario: Scenario,
    options: Options = Options(),
    *,
    on_progress: Callable[[Result], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Optimise what is neither locked nor past, starting from the scenario's schedule.

    There is always a schedule in the result: the closest found, if none keeps every rule.
    `on_progress` is called from any thread. Raises InvalidPlan, or UserError for what it refuses.
    """
    if options.model not in MODELS or options.solver not in SOLVERS:
        raise ValueError(f"The model must be one of {MODELS}, and the solver one of {SOLVERS}")
    if not (isinstance(options.seed, int) and 0 <= options.seed <= MOST_SEED):
        raise ValueError(f"The seed must be a whole number from 0 to {MOST_SEED}")
    if not (options.effort is None or options.effort > 0):
        raise ValueError("The effort must be above 0")
    stops: list[Stop] = [stop] if stop else []
    if options.most_effort is None:
        return _solve(scenario, options, Deadline(options.time_limit, *stops), on_progress)
    if options.has_time_limit:
        stops.append(Alarm(options.time_limit))
    with clock.counting_work():
        return _solve(scenario, options, Deadline(options.most_effort, *stops), on_progress)


def _solve(
    scenario: Scenario, options: Options, deadline: Deadline, on_progress: Callable[[Result], None] | None
) -> Result:
    methods, by_paper = Methods(_solver(options.solver), options.seed), options.model == "paper"
    answers = Answers(scenario, options.repair and not by_paper, on_progress)
    goals, given = answers.goals, answers.goals.whole.best
    _refuse_unknown_kinds(goals.whole.task.model)
    if by_paper:
        refuse_unmodelled_rules(answers.model, answers.locks, looks_ahead=answers.ahead is not None)
    if answers.orders_stand:
        return answers.result()
    answers.report()
    if clock.counts_work():
        methods.wait_for_search(deadline)
    if by_paper:
        methods.problems += solve_paper_model(goals.alone, methods.solver, deadline)
    if goals.whole is not goals.alone:
        Foresight(goals, methods, deadline, options.ends_by_itself).run()
        steady(goals.whole, methods, given)
    elif not goals.alone.proven_best.is_set() and (not by_paper or goals.alone.impossible):
        Team(goals.alone, methods, deadline).run()
        steady(goals.whole, methods, given)
    if goals.refuted:
        methods.report(NONSENSE)
    return answers.result(tuple(methods.problems))


def prepare() -> None:
    """Do ahead of time what would delay the first run."""
    cbc.remove_abandoned_folders()
    with contextlib.suppress(KernelUnavailable):  # a run reports it
        kernel()


def _refuse_unknown_kinds(model: Model) -> None:
    """An engine that passed over a restriction could call a schedule optimal that breaks it."""
    for support in (search.SUPPORT, exact.SUPPORT):
        if unknown := support.unacknowledged(kinds_in(model)):
            names = tuple(kind.__name__ for kind in unknown)
            raise UserError(Message("The optimiser does not support: {names}.", names=names))


def _solver(name: str) -> Solver:
    if name == "cbc":
        return cbc.solve
    try:
        from desktopapp.optimiser.solvers import highs
    except ImportError as missing:
        raise UserError(Message("HiGHS is not installed. Use CBC, or run: pip install highspy")) from missing
    return highs.solve
