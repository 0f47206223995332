"""Times of day, such as a change of shift, at which a line to or from a site may run on but not start."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import time

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import Breach, NoStart
from desktopapp.domain.plan import Plan, Row
from desktopapp.domain.plan.cells import with_rows
from desktopapp.domain.plan.columns import END, SITE, START, Column, Kind, Table
from desktopapp.domain.plan.easing import Easing
from desktopapp.domain.problems import Label, Message, Place, Problem, error
from desktopapp.domain.replay import Replay, Violation
from desktopapp.domain.rules.rule import Rule, span_of


@dataclass(frozen=True)
class QuietHours(Row):
    site: str = ""
    opens: time | None = None
    closes: time | None = None

    def cover(self, clock: time) -> bool:
        assert self.opens is not None and self.closes is not None
        if self.opens < self.closes:
            return self.opens <= clock < self.closes
        return not self.closes <= clock < self.opens


NO_START_HOURS = Table(
    "no_start_hours",
    Label("No-start hours", "Horários sem partida"),
    QuietHours,
    (
        replace(SITE, required=False, help=Message("If it is empty, every site.")),
        Column("opens", START.label, Kind.TIME),
        Column("closes", END.label, Kind.TIME),
    ),
    Message("Times of day at which no pipeline to or from the site may start, such as a change of shift."),
    seldom=True,
)


class NoStartHours(Rule):
    name = Message("no-start hours")
    breach = Breach("barred start")
    tables = (NO_START_HOURS,)

    def problems(self, plan: Plan) -> Iterator[Problem]:
        for index, row in enumerate(NO_START_HOURS.rows_in(plan)):
            if row.opens is not None and row.opens == row.closes:
                message = Message("The end must differ from the start.")
                yield error(message, Place(NO_START_HOURS.key, index, "closes"))

    def restrictions(self, plan: Plan, model: Model) -> Iterator[NoStart]:
        for index, row in enumerate(NO_START_HOURS.rows_in(plan)):
            source = self.source(Place(NO_START_HOURS.key, index, "closes"))
            barred = [k for k in range(model.periods) if row.cover(model.moment(k).time())]
            for line in model.lines:
                if row.site in ("", line.origin, line.destination):
                    yield from (NoStart(line.name, range(k, k + 1), source=source) for k in barred)

    def words(self, played: Replay, violation: Violation) -> Message:
        return Message(
            "{pipeline} starts on {start}, within the no-start hours.", **span_of(played, violation)
        )

    def cause(self, plan: Plan, place: Place) -> Message:
        row = NO_START_HOURS.rows_in(plan)[place.row or 0]
        return Message("No pipeline may start {hours}.", hours=_hours(row))

    def eased(self, plan: Plan, place: Place) -> Iterator[Easing]:
        rows = list(NO_START_HOURS.rows_in(plan))
        words = Message("Let pipelines start {hours}.", hours=_hours(rows.pop(place.row or 0)))
        yield Easing(1, lambda _: (with_rows(plan, NO_START_HOURS, rows), words))


def _hours(row: QuietHours) -> Message:
    if row.site:
        return Message("at {site} between {start} and {end}", site=row.site, start=row.opens, end=row.closes)
    return Message("between {start} and {end}", start=row.opens, end=row.closes)
