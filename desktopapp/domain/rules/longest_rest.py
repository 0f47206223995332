"""Heavy oil cools and sets, so a line may not stand too long. Its own outage restarts the clock."""

import math
from collections.abc import Iterator
from datetime import timedelta
from typing import ClassVar

from desktopapp.domain.model import INSTANT, Model
from desktopapp.domain.model.restrictions import (
    Breach,
    Duty,
)
from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.basic_tables import PIPELINES
from desktopapp.domain.plan.cells import with_cell, with_cell_at, with_rows
from desktopapp.domain.plan.columns import (
    Kind,
    UnitOfMeasure,
    optional,
)
from desktopapp.domain.plan.easing import Easing
from desktopapp.domain.problems import Label, Message, Place, Problem, error
from desktopapp.domain.replay import Replay, Violation
from desktopapp.domain.rules.rule import Rule, span_of

LONGEST_REST = optional(
    "longest_rest",
    Label("Longest rest", "Parada máxima"),
    Kind.NUMBER,
    UnitOfMeasure.HOURS,
    positive=True,
    seldom=True,
    of_pipe=True,
    help=Message("The longest that the pipeline may stand still, its own outages apart."),
)
RESTING_SINCE = optional(
    "resting_since",
    Label("Resting since", "Parado desde"),
    Kind.MOMENT,
    weekly=True,
    seldom=True,
    of_pipe=True,
    help=Message("When it last pumped before the plan. If it is empty, the rest counts from the start."),
)
LAST_PUMPED = optional(
    "last_pumped",
    Label("Pumped before outage", "Bombeou antes da parada"),
    Kind.MOMENT,
    weekly=True,
    seldom=True,
    of_pipe=True,
    help=Message("When it last pumped, if an outage has since restarted its rest. Only a warning uses it."),
)
_MOMENT = timedelta(minutes=1)


class LongestRest(Rule):
    name = Message("longest rest")
    breach = Breach("long rest")
    columns: ClassVar = {PIPELINES.key: (LONGEST_REST, RESTING_SINCE, LAST_PUMPED)}

    def problems(self, plan: Plan) -> Iterator[Problem]:
        start, period = plan.settings.start, plan.settings.period_hours
        for index, line in enumerate(plan.pipelines):
            if (hours := LONGEST_REST.of(line)) and hours < period:
                message = Message(
                    "A rest of {hours} h is shorter than a period, {period} h, so the pipeline could never "
                    "stop.",
                    hours=hours,
                    period=period,
                )
                yield error(message, Place(PIPELINES.key, index, LONGEST_REST.key))
            for column in (RESTING_SINCE, LAST_PUMPED):
                if start and (column.of(line) or start) > start:
                    message = Message("This must not be after the plan's start, {start}.", start=start)
                    yield error(message, Place(PIPELINES.key, index, column.key))

    def restrictions(self, plan: Plan, model: Model) -> Iterator[Duty]:
        for index, pipeline in plan.pipes().items():
            if not LONGEST_REST.of(pipeline):
                continue
            line, source = (
                model.line(pipeline.name),
                self.source(Place(PIPELINES.key, index, LONGEST_REST.key)),
            )
            excused = model.time(RESTING_SINCE.of(pipeline) or model.start)
            for period in range(model.periods):
                excused = period + 1 if period in line.closed else excused
                since = period + 1 - LONGEST_REST.of(pipeline) / model.period_hours
                if excused < since - INSTANT:
                    yield Duty(line.name, since, period, source=source)

    def carried(self, following: Plan, played: Replay) -> Plan:
        """Resting since is also filled in for the rules on starts: after a rest, pumping is a start."""
        model, pipelines = played.model, list(following.pipelines)
        for index, pipeline in following.pipes().items():
            line, since = played.lines[pipeline.name], None
            closing = line.unit.state_at(model.periods)
            assert closing
            stopped = max(model.time(RESTING_SINCE.of(pipeline) or model.start), closing.last_pumped)
            restarted = max([stopped, *(k + 1 for k in line.line.closed)])
            if LONGEST_REST.of(pipeline) and restarted < model.periods:
                since = model.moment(restarted)
            elif not closing.run and any(model.line(n.name).minds_starts for n in line.unit.unit.routes):
                # An outage that lasts to the end has restarted the clock, but the pumps do stand.
                since = (
                    model.moment(model.periods) - _MOMENT
                    if LONGEST_REST.of(pipeline)
                    else model.moment(stopped)
                )
            earlier = LAST_PUMPED.of(pipeline) if closing.last_pumped <= 0 else None
            excused = LONGEST_REST.of(pipeline) and (earlier or restarted > stopped)
            pumped = (earlier or model.minute(stopped)) if excused else None
            pipelines[index] = with_cell(with_cell(pipeline, RESTING_SINCE, since), LAST_PUMPED, pumped)
        return with_rows(following, PIPELINES, pipelines)

    def words(self, played: Replay, violation: Violation) -> Message:
        duty = violation.restriction
        assert isinstance(duty, Duty)
        hours = (duty.last + 1 - duty.since) * played.model.period_hours
        return Message(
            "{pipeline} stands still for more than {hours} h. "
            "It had to pump by {start}, and rests until {end}.",
            hours=hours,
            **span_of(played, violation),
        )

    def cause(self, plan: Plan, place: Place) -> Message:
        line = plan.pipelines[place.row or 0]
        return Message(
            "{pipeline} may not stand still for more than {hours} h.",
            pipeline=line.name,
            hours=LONGEST_REST.of(line),
        )

    def eased(self, plan: Plan, place: Place) -> Iterator[Easing]:
        settings, line = plan.settings, plan.pipelines[place.row or 0]
        assert settings.start and settings.end
        whole = (settings.end - (RESTING_SINCE.of(line) or settings.start)) / timedelta(hours=1)

        def longer(steps: int) -> tuple[Plan, Message]:
            hours = LONGEST_REST.of(line) + steps
            words = Message("Let {pipeline} stand still for {hours} h.", pipeline=line.name, hours=hours)
            return with_cell_at(plan, PIPELINES, place.row or 0, LONGEST_REST, hours), words

        yield Easing(math.ceil(whole - LONGEST_REST.of(line)), longer)
