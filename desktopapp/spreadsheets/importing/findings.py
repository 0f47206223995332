"""What an import has to tell the user, or to ask, besides the plan itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from desktopapp.domain.problems import Label, Message, Problem, error, warning
from desktopapp.spreadsheets.formats.grid import Cell, Fault
from desktopapp.spreadsheets.importing.mappings import PASS_OVER, Mappings, Subject, Topic, meaning

Options = Mapping[str, Label | Message | str]  # each meaning, and how it is shown


@dataclass(frozen=True)
class Question:
    topic: Topic
    cell: str
    options: Options
    answer: str | None


class PassedOver(NamedTuple):
    cell: str
    what: Message


@dataclass
class Findings:
    mappings: Mappings
    problems: list[Problem] = field(default_factory=list)
    consequences: list[Problem] = field(default_factory=list)  # told after what may have caused them
    passed_over: list[PassedOver] = field(default_factory=list)
    questions: dict[Topic, Question] = field(default_factory=dict)
    ambiguous_numbers: bool = False
    ambiguous_dates: bool = False

    def error(self, message: Message, cell: str | None) -> None:
        self.problems.append(error(message, cell=cell))

    def warn(self, message: Message, cell: str | None = None) -> None:
        self.problems.append(warning(message, cell=cell))

    def pass_over(self, what: Message, cell: str) -> None:
        self.passed_over.append(PassedOver(cell, what))

    def ask(self, topic: Topic, cell: str, options: Options) -> str | None:
        """Put the topic to the user. Returns their earlier answer, if it is still one of the options."""
        if topic.subject is not Subject.NAME:
            options = {**options, PASS_OVER: Message("Pass over")}
        answer = meaning(self.mappings, topic)
        answer = answer if answer in options else None
        self.questions.setdefault(topic, Question(topic, cell, options, answer))
        return answer


def fault_message(cell: Cell) -> Message | None:
    if cell.fault is Fault.UNCALCULATED:
        return Message(
            "This formula was never calculated, so the file does not hold its value. "
            "Open the file in Excel and save it."
        )
    if cell.fault is Fault.ERROR:
        return Message("The cell shows the error {text}. Mend its formula in Excel.", text=cell.value)
    return None
