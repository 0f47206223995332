"""What is wrong with an input, as data. The presentation layer words it in the user's language."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


@dataclass(frozen=True, init=False)
class Message:
    """An English template, which is also its key in the translations, and the values that fill it."""

    template: str
    values: tuple[tuple[str, object], ...]

    def __init__(self, template: str, /, **values: object) -> None:
        object.__setattr__(self, "template", template)
        object.__setattr__(self, "values", tuple(values.items()))


class Label(NamedTuple):
    """A name that the workbook format fixes in both languages."""

    english: str
    portuguese: str


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True)
class Place:
    """A cell of the plan, by table key, row index and column key. The settings are row 0 of their table."""

    table: str
    row: int | None = None
    column: str | None = None


@dataclass(frozen=True)
class Problem:
    severity: Severity
    message: Message
    place: Place | None = None
    cell: str | None = None  # in the file it came from, such as "Tanques!E5"


def error(message: Message, place: Place | None = None, cell: str | None = None) -> Problem:
    return Problem(Severity.ERROR, message, place, cell)


def warning(message: Message, place: Place | None = None, cell: str | None = None) -> Problem:
    return Problem(Severity.WARNING, message, place, cell)


def has_errors(problems: tuple[Problem, ...] | list[Problem]) -> bool:
    return any(problem.severity is Severity.ERROR for problem in problems)


class UserError(Exception):
    """A failure that the user can act on, shown as its message and never as a traceback."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


class InvalidPlan(ValueError):
    """A plan with errors was given to something that needs a valid one."""

    def __init__(self, problems: tuple[Problem, ...]) -> None:
        super().__init__(problems)
        self.problems = problems
