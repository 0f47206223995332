"""The public Python API, which docs/python-api.md describes. Every other module is internal."""

from collections.abc import Callable
from pathlib import Path

from desktopapp.domain import next_week as _following
from desktopapp.domain.assessment import Assessment, Status, assess
from desktopapp.domain.plan import Movement
from desktopapp.domain.problems import InvalidPlan, Message, Problem, UserError, has_errors
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Lock, Schedule
from desktopapp.optimiser.result import Options, Result
from desktopapp.optimiser.solve import solve
from desktopapp.presentation import sentences as _sentences
from desktopapp.presentation.language import say as _say
from desktopapp.spreadsheets.exporting.export import export_workbook as _export_workbook
from desktopapp.spreadsheets.reading import read_workbook as _read_workbook

__all__ = [
    "Assessment",
    "InvalidPlan",
    "Lock",
    "Options",
    "Result",
    "Scenario",
    "Schedule",
    "Status",
    "UserError",
    "assess",
    "describe",
    "load",
    "next_week",
    "save",
    "solve",
]


def load(path: str | Path, network: Scenario | None = None) -> Scenario:
    """Read a workbook, laid over `network` if one is given. Raises InvalidPlan with every problem."""
    reading = _read_workbook(Path(path), network)
    if reading.scenario is None or has_errors(reading.problems):
        raise InvalidPlan(reading.problems)
    return reading.scenario


def save(scenario: Scenario, path: str | Path) -> None:
    """Write the plan, its schedule and the report sheets. Raises UserError rather than lose anything."""
    _export_workbook(scenario, Path(path))


def next_week(scenario: Scenario, repeat: Callable[[Movement], bool] | None = None) -> Scenario:
    """A plan that opens with this schedule's closing stocks and line fill, and repeats its movements.

    `repeat` is asked of each movement that begins in this plan, and says whether it recurs.
    """
    assessment = assess(scenario)
    if assessment.model is None:
        raise InvalidPlan(assessment.problems)
    if assessment.replay is None:
        raise UserError(Message("No schedule yet."))
    plan = scenario.plan
    rows = [row for row in _following.repeatable(plan) if repeat(plan.movements[row])] if repeat else None
    return _following.next_scenario(assessment, movements=rows)


def describe(subject: Assessment | Problem | UserError) -> str:
    """In the scheduler's words and the system's language. An assessment's violations take a line each."""
    if isinstance(subject, Assessment):
        violations = subject.replay.violations if subject.replay else ()
        return "\n".join(
            [_sentences.summary(subject), *(_sentences.explanation(subject, v) for v in violations)]
        )
    place = _sentences.problem_place(subject) if isinstance(subject, Problem) else ""
    return f"{place}: {_say(subject.message)}" if place else _say(subject.message)
