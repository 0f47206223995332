"""An outage with a flow slows its line: in every period that it overlaps, a lot is that flow × the period."""

from collections.abc import Iterator

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import (
    LotSize,
)
from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.easing import Easing, shortened
from desktopapp.domain.problems import Message, Place, Problem, error
from desktopapp.domain.rules.outages import FLOW, OUTAGES, named
from desktopapp.domain.rules.rule import Rule, first_given


class ReducedFlow(Rule):
    name = Message("reduced flow")

    def needs_real_volumes(self, plan: Plan) -> Place | None:
        return first_given(plan, OUTAGES, FLOW)

    def problems(self, plan: Plan) -> Iterator[Problem]:
        own = {line.name: line.flow for line in plan.pipelines}
        for index, row in enumerate(OUTAGES.rows_in(plan)):
            place, usual = Place(OUTAGES.key, index, FLOW.key), own.get(row.pipeline)
            if row.flow and usual and row.flow > usual:
                message = Message(
                    "{flow} m³/h is more than the flow of {pipeline} itself, {usual} m³/h.",
                    flow=row.flow,
                    pipeline=row.pipeline,
                    usual=usual,
                )
                yield error(message, place)
            elif row.flow and row.pipeline in plan.names("blends"):
                yield error(Message("A blend cannot be slowed, only stopped. Leave the flow empty."), place)

    def restrictions(self, plan: Plan, model: Model) -> Iterator[LotSize]:
        for index, row in enumerate(OUTAGES.rows_in(plan)):
            if row.flow and row.start and row.end and (periods := model.overlapped(row.start, row.end)):
                source = self.source(Place(OUTAGES.key, index, FLOW.key))
                yield LotSize(row.pipeline, periods, row.flow * model.period_hours, source=source)

    def cause(self, plan: Plan, place: Place) -> Message:
        row = OUTAGES.rows_in(plan)[place.row or 0]
        return Message(
            "{pipeline} is slowed to {flow} m³/h from {start} to {end}.",
            pipeline=named(row),
            flow=row.flow,
            start=row.start,
            end=row.end,
        )

    def eased(self, plan: Plan, place: Place) -> Iterator[Easing]:
        subject = Message(
            "the reduced flow of {pipeline}", pipeline=named(OUTAGES.rows_in(plan)[place.row or 0])
        )
        return shortened(plan, OUTAGES, place.row or 0, subject)
