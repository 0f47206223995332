"""The public Python API, which docs/python-api.md describes. Every other module is internal."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from desktopapp.domain import next_week as _following
from desktopapp.domain.assessment import Assessment, Status, assess
from desktopapp.domain.morning import issued as _issued
from desktopapp.domain.morning import reason_not_to_issue as _reason_not_to_issue
from desktopapp.domain.names import known_spelling as _known_spelling
from desktopapp.domain.plan import Movement, Plan
from desktopapp.domain.problems import InvalidPlan, Message, Problem, UserError, has_errors, warning
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Lock, Schedule
from desktopapp.domain.validation import validate as _validate
from desktopapp.optimiser.result import Options, Result
from desktopapp.optimiser.solve import solve
from desktopapp.presentation import sentences as _sentences
from desktopapp.presentation.language import say as _say
from desktopapp.presentation.result_rows import RESULTS as _RESULTS
from desktopapp.presentation.verdicts import summary as _summary
from desktopapp.reports import choices as _printing
from desktopapp.spreadsheets import plain_rows as _plain
from desktopapp.spreadsheets.exporting.export import export_workbook as _export_workbook
from desktopapp.spreadsheets.importing.differences import plain_changes as _plain_changes
from desktopapp.spreadsheets.reading import read_workbook as _read_workbook
from desktopapp.spreadsheets.saved.colleagues import user_name as _user_name

__all__ = [
    "Assessment",
    "InvalidPlan",
    "Lock",
    "Options",
    "ReadingWarning",
    "Result",
    "Scenario",
    "Schedule",
    "Status",
    "UserError",
    "assess",
    "build",
    "describe",
    "differences",
    "edit",
    "issue",
    "load",
    "next_week",
    "results",
    "rows",
    "save",
    "solve",
    "write_pdf",
]


class ReadingWarning(UserWarning):
    """A row that `load` has left out, or a question that it has had to leave unanswered."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(describe(problem))
        self.problem = problem


def load(path: str | Path, network: Scenario | None = None, layout: str | Path | None = None) -> Scenario:
    """Read a workbook, laid over `network` if one is given. Raises InvalidPlan with every problem."""
    reading = _read_workbook(Path(path), network, layout)
    if reading.scenario is None or has_errors(reading.problems):
        with _in_words():
            raise InvalidPlan(reading.problems)
    for problem in (*(warning(why, cell=cell) for cell, why in reading.left_out), *reading.doubts):
        warnings.warn(ReadingWarning(problem), stacklevel=2)
    return reading.scenario


def differences(before: Scenario, after: Scenario) -> list[dict[str, str]]:
    """What `load` or `edit` has changed in a plan: a `table` and a `message` for each value or row."""
    return _plain_changes(before.plan, after.plan)


def build(**tables: _plain.Given) -> Scenario:
    """A plan from its tables, each named by its key. Raises InvalidPlan with every problem."""
    return edit(Scenario(Plan()), **tables)


def edit(scenario: Scenario, /, **tables: _plain.Given) -> Scenario:
    """A copy with these tables replaced, and these settings changed. Raises InvalidPlan."""
    with _in_words():
        plan = scenario.plan
        for key, given in tables.items():
            plan = _plain.with_plain_rows(plan, _plain.table_named(key), given)
        if has_errors(problems := _validate(plan)):
            raise InvalidPlan(problems)
        return scenario.with_plan(plan)


def rows(scenario: Scenario, table: str) -> list[_plain.PlainRow]:
    """One of the plan's tables, as `edit` takes it back."""
    with _in_words():
        return _plain.plain_rows(scenario.plan, _plain.table_named(table))


def results(scenario: Scenario, name: str) -> list[_plain.PlainRow]:
    """What the schedule does, as plain rows."""
    with _in_words():
        if name not in _RESULTS:
            names = ", ".join(_RESULTS)
            raise UserError(
                Message("There is no result “{name}”. There are: {names}.", name=name, names=names)
            )
        assessment = _scheduled(scenario)
    assert assessment.replay
    return list(_RESULTS[name](assessment, assessment.replay))


def issue(scenario: Scenario, path: str | Path, note: str = "", by: str | None = None) -> Scenario:
    """Issue the orders as the next revision, and save. If it cannot be saved, it is not issued."""
    with _in_words():
        assessment = _scheduled(scenario)
        if refusal := _reason_not_to_issue(assessment):
            raise UserError(refusal)
        issued = _issued(assessment, datetime.now(), str(note), _user_name() if by is None else str(by))
        save(issued, path)
    return issued


def write_pdf(
    scenario: Scenario,
    path: str | Path,
    sections: Iterable[str] = _printing.PrintOptions.sections,
    site: str | None = None,
    paper: str = "A4",
) -> None:
    """The printed schedule. It loads Qt, but needs no screen."""
    from desktopapp.reports.pdf import write_pdf as write

    path, wanted = Path(path), [sections] if isinstance(sections, str) else list(sections) or [""]
    with _in_words():
        if path.suffix.lower() != ".pdf":  # or a mistake could put a PDF in place of a workbook
            raise UserError(Message("The name {file} must end in {ending}.", file=path.name, ending=".pdf"))
        options = _printing.PrintOptions(
            frozenset(_printing.Section(_one_of("sections", each, _printing.Section)) for each in wanted),
            _printing.Paper(_one_of("paper", paper, _printing.Paper)),
            site and _one_of("site", site, _printing.order_sites(scenario.plan)),
        )
        write(_scheduled(scenario), path, options)


def save(scenario: Scenario, path: str | Path) -> None:
    """Write the plan, its schedule and the report sheets. Raises UserError rather than lose anything."""
    with _in_words():
        _export_workbook(scenario, Path(path))


def next_week(scenario: Scenario, repeat: Callable[[Movement], bool] | None = None) -> Scenario:
    """A plan that opens with this schedule's closing stocks and line fill, and repeats its movements.

    `repeat` is asked of each movement that begins in this plan, and says whether it recurs.
    """
    with _in_words():
        assessment, plan = _scheduled(scenario), scenario.plan
    chosen = [row for row in _following.repeatable(plan) if repeat(plan.movements[row])] if repeat else None
    return _following.next_scenario(assessment, movements=chosen)


def describe(subject: Assessment | Problem | UserError) -> str:
    """In the scheduler's words and the system's language. An assessment's violations take a line each."""
    if isinstance(subject, Assessment):
        violations = subject.replay.violations if subject.replay else ()
        return "\n".join([_summary(subject), *(_sentences.explanation(subject, v) for v in violations)])
    return _sentences.problem_sentence(subject) if isinstance(subject, Problem) else _say(subject.message)


def _scheduled(scenario: Scenario) -> Assessment:
    assessment = assess(scenario)
    if assessment.model is None:
        raise InvalidPlan(assessment.problems)
    if assessment.replay is None:
        raise UserError(Message("No schedule yet."))
    return assessment


def _one_of(argument: str, given: str, choices: Iterable[str]) -> str:
    if (found := _known_spelling(str(given), choices)) is None:
        message = Message("{option} must be one of: {choices}.", option=argument, choices=", ".join(choices))
        raise UserError(message)
    return found


@contextmanager
def _in_words() -> Iterator[None]:
    """So that an error that a script does not catch can be read as it stands."""
    try:
        yield
    except InvalidPlan as invalid:
        invalid.args = ("\n".join(describe(each) for each in invalid.problems if has_errors([each])),)
        raise
    except UserError as refusal:
        refusal.args = (describe(refusal),)
        raise
