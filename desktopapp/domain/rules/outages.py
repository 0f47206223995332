"""A pipe, in both its directions, or a blend does not run in any period that its outage overlaps."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import (
    Breach,
    Choice,
)
from desktopapp.domain.plan import Plan, Row
from desktopapp.domain.plan.columns import (
    END,
    LINE_OR_BLEND,
    NAME,
    START,
    Kind,
    Table,
    UnitOfMeasure,
    optional,
)
from desktopapp.domain.plan.easing import Easing, shortened
from desktopapp.domain.problems import Label, Message, Place
from desktopapp.domain.replay import Replay, Violation
from desktopapp.domain.rules.rule import Rule, span_of


@dataclass(frozen=True)
class Outage(Row):
    pipeline: str = ""
    start: datetime | None = None
    end: datetime | None = None
    flow: float | None = None  # m³/h; with one, the line is slowed and not closed
    name: str = ""


FLOW = optional(
    "flow",
    Label("Flow", "Vazão"),
    Kind.NUMBER,
    UnitOfMeasure.PER_HOUR,
    help=Message("The flow that is left, if the pipeline is only slowed. Empty or 0 closes it."),
)
OUTAGES = Table(
    "outages",
    Label("Outages", "Paradas"),
    Outage,
    (LINE_OR_BLEND, START, END, FLOW, NAME),
    Message("A pipeline does not pump in any period that an outage overlaps."),
    weekly=True,
)


class Outages(Rule):
    name = Message("outages")
    breach = Breach("outage")
    tables = (OUTAGES,)

    def restrictions(self, plan: Plan, model: Model) -> Iterator[Choice]:
        for index, outage in enumerate(OUTAGES.rows_in(plan)):
            if (
                not outage.flow
                and outage.start
                and outage.end
                and (periods := model.overlapped(outage.start, outage.end))
            ):
                source = self.source(Place(OUTAGES.key, index, END.key))
                for route in model.unit_of(outage.pipeline).routes:
                    yield Choice(route.name, periods, None, source=source)

    def words(self, played: Replay, violation: Violation) -> Message:
        return Message(
            "{pipeline} pumps during its outage, from {start} to {end}.", **span_of(played, violation)
        )

    def cause(self, plan: Plan, place: Place) -> Message:
        outage = OUTAGES.rows_in(plan)[place.row or 0]
        return Message(
            "{pipeline} is out of service from {start} to {end}.",
            pipeline=named(outage),
            start=outage.start,
            end=outage.end,
        )

    def eased(self, plan: Plan, place: Place) -> Iterator[Easing]:
        subject = Message("the outage of {pipeline}", pipeline=named(OUTAGES.rows_in(plan)[place.row or 0]))
        return shortened(plan, OUTAGES, place.row or 0, subject)


def named(outage: Outage) -> str:
    return f"{outage.pipeline} ({outage.name})" if outage.name else outage.pipeline
