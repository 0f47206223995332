"""What an import has to tell the user, or to ask, besides the plan itself."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from desktopapp.domain.problems import Label, Message, Problem, error, warning
from desktopapp.spreadsheets.formats.grid import Cell, Fault
from desktopapp.spreadsheets.importing.layout import Given, Remark
from desktopapp.spreadsheets.importing.mappings import PASS_OVER, Mappings, Subject, Topic, meaning

__all__ = ["Findings", "Options", "Question", "Remark", "fault_message"]

Options = Mapping[str, Label | Message | str]  # each meaning, and how it is shown


@dataclass(frozen=True)
class Question:
    topic: Topic
    cell: str
    options: Options
    answer: str | None
    likely: str | None = None
    message: Message | None = None  # of a doubt, which has more to say than its topic
    figure: Label | None = None  # the unit, if a number may be typed for an answer


@dataclass
class Findings:
    mappings: Mappings
    problems: list[Problem] = field(default_factory=list)
    consequences: list[Problem] = field(default_factory=list)  # told after what may have caused them
    passed_over: list[Remark] = field(default_factory=list)
    left_out: list[Remark] = field(default_factory=list)  # those of the above that are rows of a table
    applied: list[Remark] = field(default_factory=list)  # plain evidence, and what was made of it
    questions: dict[Topic, Question] = field(default_factory=dict)
    start: Given | None = None  # where the start is, if no setting gives it

    def error(self, message: Message, cell: str | None) -> None:
        self.problems.append(error(message, cell=cell))

    def warn(self, message: Message, cell: str | None = None) -> None:
        self.problems.append(warning(message, cell=cell))

    def pass_over(self, what: Message, cell: str) -> None:
        self.passed_over.append(Remark(cell, what))

    def leave_out(self, why: Message, cell: str) -> None:
        self.pass_over(why, cell)
        self.left_out.append(Remark(cell, why))

    def apply(self, what: Message, cell: str) -> None:
        if Remark(cell, what) not in self.applied:
            self.applied.append(Remark(cell, what))

    def ask(self, topic: Topic, cell: str, options: Options, likely: str | None = None) -> str | None:
        """What does this text mean? Returns the user's earlier answer, if it is still one of the options."""
        if topic.subject is not Subject.NAME:
            options = {**options, PASS_OVER: Message("Pass over")}
        return self._put(Question(topic, cell, options, None, likely))

    def offer(
        self, topic: Topic, cell: str, message: Message, options: Options, figure: Label | None = None
    ) -> str | None:
        """A choice between readings that is no problem in itself."""
        return self._put(Question(topic, cell, options, None, None, message, figure))

    def doubt(
        self,
        about: str | Topic,
        cell: str,
        message: Message,
        options: Options,
        grave: bool = False,
        figure: Label | None = None,
    ) -> str | None:
        """A problem at the cell until the user has chosen a reading. The likeliest comes first.

        `about` tells apart the doubts of one cell. It is a topic for an answer that holds beyond that cell.
        """
        topic = about if isinstance(about, Topic) else Topic.of(Subject.DOUBT, about, cell)
        told = topic in self.questions
        answer = self._put(Question(topic, cell, options, None, next(iter(options)), message, figure))
        if answer is None and not told:
            (self.error if grave else self.warn)(message, cell)
        return answer

    def _put(self, question: Question) -> str | None:
        answer = meaning(self.mappings, question.topic)
        typed = question.figure and re.fullmatch(r"\d+(?:\.\d*)?", answer or "")
        answer = answer if typed or answer in question.options else None
        self.questions.setdefault(question.topic, replace(question, answer=answer))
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
