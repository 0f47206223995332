"""Every problem of a plan at once, each with its place: in cells, between them, and in the model."""

from collections.abc import Iterator

from desktopapp.domain.discretise import discretise
from desktopapp.domain.model import Model
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import InvalidPlan, Message, Problem, error, has_errors
from desktopapp.domain.rules import RULES
from desktopapp.domain.tables import TABLES
from desktopapp.domain.validation.cell_checks import table_problems
from desktopapp.domain.validation.consistency import network_problems, size_problems
from desktopapp.domain.validation.date_checks import date_problems


def examine(plan: Plan) -> tuple[tuple[Problem, ...], Model | None]:
    """The plan's problems, and the model of its horizon unless one of them is an error."""
    problems = [problem for table in TABLES.values() for problem in table_problems(plan, table)]
    faulty = {problem.place for problem in problems}
    between = list(size_problems(plan)) or [
        *network_problems(plan, faulty),
        *date_problems(plan, faulty),
        *_in_whole_lots(plan),
        *(problem for rule in RULES for problem in rule.problems(plan)),
    ]
    # A cell that is wrong in itself would only give follow-on problems.
    problems += [problem for problem in between if problem.place not in faulty]
    if has_errors(problems):
        return tuple(problems), None
    model = discretise(plan)
    problems += [problem for rule in RULES for problem in rule.conflicts(plan, model)]
    return tuple(problems), None if has_errors(problems) else model


def _in_whole_lots(plan: Plan) -> Iterator[Problem]:
    for rule in RULES:
        if not plan.settings.real and (place := rule.needs_real_volumes(plan)):
            message = Message("Real volumes are needed for {rule}. Set Line volumes to real.", rule=rule.name)
            yield error(message, place)


def validate(plan: Plan) -> tuple[Problem, ...]:
    return examine(plan)[0]


def checked_model(plan: Plan) -> Model:
    """The plan's model. Raises InvalidPlan if it has errors."""
    problems, model = examine(plan)
    if model is None:
        raise InvalidPlan(problems)
    return model
