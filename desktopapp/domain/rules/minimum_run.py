"""Once started, a line pumps for a least time, whatever the products. An unfinished run goes on next week."""

import math
from collections.abc import Iterator
from datetime import datetime
from typing import ClassVar

from desktopapp.domain.model import INSTANT, Model
from desktopapp.domain.model.restrictions import Breach, RunLength
from desktopapp.domain.plan import Pipeline, Plan
from desktopapp.domain.plan.basic_tables import PIPELINES
from desktopapp.domain.plan.cells import with_cell, with_rows
from desktopapp.domain.plan.columns import Kind, UnitOfMeasure, optional
from desktopapp.domain.plan.easing import Easing, lowered
from desktopapp.domain.problems import Label, Message, Place, Problem, error
from desktopapp.domain.replay import Replay, Violation
from desktopapp.domain.rules.longest_rest import RESTING_SINCE
from desktopapp.domain.rules.outages import OUTAGES
from desktopapp.domain.rules.rule import Rule, span_of

MINIMUM_RUN = optional(
    "minimum_run",
    Label("Minimum run", "Bombeio mínimo"),
    Kind.NUMBER,
    UnitOfMeasure.HOURS,
    seldom=True,
    of_pipe=True,
    help=Message("Once started, the pumps run for at least this long, whatever the products."),
)
PUMPING_SINCE = optional(
    "pumping_since",
    Label("Pumping since", "Bombeando desde"),
    Kind.MOMENT,
    weekly=True,
    seldom=True,
    of_pipe=True,
    help=Message("When the run that is under way began, if it must still complete its Minimum run."),
)


class MinimumRun(Rule):
    name = Message("minimum run")
    breach = Breach("short run")
    columns: ClassVar = {PIPELINES.key: (MINIMUM_RUN, PUMPING_SINCE)}

    def problems(self, plan: Plan) -> Iterator[Problem]:
        start = plan.settings.start
        for index, line in enumerate(plan.pipelines):
            place, since = Place(PIPELINES.key, index, PUMPING_SINCE.key), PUMPING_SINCE.of(line)
            if since and start and since > start:
                yield error(Message("This must not be after the plan's start, {start}.", start=start), place)
            elif since and RESTING_SINCE.of(line):
                yield error(Message("Give Resting since or Pumping since, not both."), place)

    def restrictions(self, plan: Plan, model: Model) -> Iterator[RunLength]:
        for index, pipeline in plan.pipes().items():
            if (least := math.ceil((MINIMUM_RUN.of(pipeline) or 0) / model.period_hours)) > 1:
                yield RunLength(
                    pipeline.name, least, source=self.source(Place(PIPELINES.key, index, MINIMUM_RUN.key))
                )

    def carried(self, following: Plan, played: Replay) -> Plan:
        """A run that would meet an outage before it is complete is let off, or the week could not work."""
        model, pipelines = played.model, list(following.pipelines)
        for index, pipeline in following.pipes().items():
            line = played.lines[pipeline.name]
            closing = line.unit.state_at(model.periods)
            assert closing
            owed = line.line.least_run - closing.run if closing.run else 0
            unfinished = owed and not _closed_before(following, pipeline, model.moment(model.periods + owed))
            since = model.moment(model.periods - closing.run) if unfinished else None
            pipelines[index] = with_cell(pipeline, PUMPING_SINCE, since)
        return with_rows(following, PIPELINES, pipelines)

    def words(self, played: Replay, violation: Violation) -> Message:
        return Message(
            "{pipeline} stops on {start}, before its minimum run of {hours} h is over.",
            hours=played.lines[violation.pipeline or ""].line.least_run * played.model.period_hours,
            **span_of(played, violation),
        )

    def cause(self, plan: Plan, place: Place) -> Message:
        line = plan.pipelines[place.row or 0]
        return Message(
            "Once started, {pipeline} must run for {hours} h.", pipeline=line.name, hours=MINIMUM_RUN.of(line)
        )

    def eased(self, plan: Plan, place: Place) -> Iterator[Easing]:
        period = plan.settings.period_hours

        def words(hours: float) -> Message:
            name = plan.pipelines[place.row or 0].name
            return Message(
                "Lower the minimum run of {pipeline} to {hours} h.", pipeline=name, hours=max(period, hours)
            )

        yield lowered(plan, PIPELINES, place.row or 0, MINIMUM_RUN, period, words)


def run_at_start(first_row: Pipeline, clock: Model) -> float:
    """A pipe that is not known to be resting, or to have just started, may go on or stop freely."""
    if since := PUMPING_SINCE.of(first_row):
        return max(1, math.floor(INSTANT - clock.time(since)))
    return 0 if (RESTING_SINCE.of(first_row) or clock.start) < clock.start else math.inf


def _closed_before(plan: Plan, pipeline: Pipeline, moment: datetime) -> bool:
    names = {way.name for way in plan.directions(pipeline.name)}
    return any(
        n.pipeline in names and not n.flow and n.start and n.start < moment for n in OUTAGES.rows_in(plan)
    )
