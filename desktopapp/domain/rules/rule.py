"""What an operating rule is. A rule overrides only the parts that it has."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, ClassVar

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import Breach, Restriction, Source
from desktopapp.domain.plan import Plan, Row
from desktopapp.domain.plan.columns import Column, Table
from desktopapp.domain.plan.easing import Easing
from desktopapp.domain.problems import Message, Place, Problem, error
from desktopapp.domain.replay import Replay, Violation


class Rule:
    name: ClassVar[Message]  # as it stands in a list, such as "outages"
    breach: ClassVar[Breach | None] = None  # the kind of its violations on a line
    columns: ClassVar[Mapping[str, tuple[Column, ...]]] = {}  # that it adds, by the key of a basic table
    tables: ClassVar[tuple[Table[Any], ...]] = ()
    in_paper: ClassVar[bool] = False  # the paper's model refuses any other rule

    @property
    def key(self) -> str:
        return self.name.template

    def needs_real_volumes(self, plan: Plan) -> Place | None:
        """The first cell that uses the rule in a way that whole lots cannot hold."""
        return None

    def problems(self, plan: Plan) -> Iterable[Problem]:
        """Errors and warnings that involve several cells. Any cell may be empty, if it has its own error."""
        return ()

    def restrictions(self, plan: Plan, model: Model) -> Iterable[Restriction]:
        return ()

    def conflicts(self, plan: Plan, model: Model) -> Iterable[Problem]:
        """Problems that show only in the finished model."""
        return ()

    def carried(self, following: Plan, played: Replay) -> Plan:
        """The next week's plan, with what this rule must remember of the week that was played."""
        return following

    def words(self, played: Replay, violation: Violation) -> Message:
        """How a line or a blend breaks it."""
        return Message(
            "{pipeline} breaks the rule “{rule}”, from {start} to {end}.",
            rule=self.name,
            **span_of(played, violation),
        )

    def cause(self, plan: Plan, place: Place) -> Message:
        """A sentence for one of its cells, to be shown as the cause of a violation."""
        return self.name

    def eased(self, plan: Plan, place: Place) -> Iterable[Easing]:
        """The ways in which that cell could be relaxed, from which remedies are sought."""
        return ()

    def source(self, *places: Place) -> Source:
        return Source(self.key, self.breach, places)


def span_of(played: Replay, violation: Violation) -> dict[str, object]:
    start, end = map(played.model.minute, (violation.start, violation.end))
    return {"pipeline": violation.pipeline, "start": start, "end": end}


def first_given(plan: Plan, table: Table[Any], column: Column) -> Place | None:
    filled = (index for index, row in enumerate(table.rows_in(plan)) if column.of(row))
    return next((Place(table.key, index, column.key) for index in filled), None)


def differing(table: Table[Any], rows: Mapping[int, Row], column: Column, subject: str) -> Iterator[Problem]:
    """An error for each row that disagrees in this column, among rows that describe one thing."""
    given = {index: value for index, row in rows.items() if (value := column.of(row)) not in (None, "")}
    first = next(iter(given.values()), None)
    for index in (index for index, value in given.items() if value != first):
        message = Message(
            "{column} must be the same on every row of {subject}: an earlier one says {value}.",
            column=column.label,
            subject=subject,
            value=first,
        )
        yield error(message, Place(table.key, index, column.key))
