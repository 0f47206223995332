"""What each action of the morning's dialog does to the plan."""

import math
from dataclasses import replace
from datetime import datetime

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.model import Model, TankKey
from desktopapp.domain.morning import actuals_as_ordered
from desktopapp.domain.names import known_spelling
from desktopapp.domain.plan import Actual, MeasuredStock, Plan
from desktopapp.domain.plan.cells import with_cell
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.domain.tables import MEASURED, with_settings

STOCK = MEASURED.column("volume")
Gauge = tuple[str, ...]  # site and product, and then a name unless it is the total of their tanks
_Actuals = tuple[Actual, ...]
_Readings = tuple[MeasuredStock, ...]


def likely_moment(model: Model, plan: Plan, cursor: float, clock: datetime) -> datetime:
    """The present time. For a plan of another week, the time cursor, or the morning after the last entry."""
    time, last = model.time(clock), model.time(plan.settings.replan_from or model.start)
    day = 24 / model.period_hours
    if not 0 <= time < model.periods + day:  # on the day after the plan, it is being closed
        time = round(cursor) if round(cursor) > model.now else last + day
    if not model.real:  # whole lots have a level only as a period ends
        time = math.ceil(time)
    time = min(time, model.periods)
    return model.minute(time)


def at_moment(plan: Plan, base: Assessment, moment: datetime, before: datetime | None) -> Plan:
    """Replanned from a moment other than `before`. The user's corrections and new readings stay."""
    actuals = actuals_as_ordered(base, moment) if plan.settings.real else ()
    if before:
        actuals = _with_corrections(actuals, actuals_as_ordered(base, before), plan.actuals)
    measured = _readings_moved(plan.measured, base.scenario.plan.measured, moment, before)
    return with_settings(replace(plan, actuals=actuals, measured=measured), replan_from=moment)


def gauge_of(plan: Plan, row: MeasuredStock) -> Gauge:
    """The total of a stock of one named tank is that tank's gauge."""
    key = TankKey(row.site, row.product)
    names = [tank.name for tank in plan.tanks_by_key().get(key, {}).values()]
    name = known_spelling(row.tank, names) or row.tank or (names[0] if len(names) == 1 else "")
    return (*key, name) if name else key


def current_readings(plan: Plan, recorded: _Readings) -> dict[Gauge, int]:
    """The row of each tank's reading of this morning. An imported one may be of another hour."""
    moment = plan.settings.replan_from
    rows = sorted(enumerate(plan.measured), key=lambda item: item[1].moment or datetime.max)
    return {gauge_of(plan, r): i for i, r in rows if r.moment == moment or r not in recorded}


def with_readings(plan: Plan, recorded: _Readings, readings: dict[Gauge, object]) -> Plan:
    """At the moment that it is replanned from. None takes a reading away."""
    replaced = {index for tank, index in current_readings(plan, recorded).items() if tank in readings}
    others = (row for index, row in enumerate(plan.measured) if index not in replaced)
    new = (
        with_cell(MeasuredStock(site, product, plan.settings.replan_from, None, *name), STOCK, value)
        for (site, product, *name), value in readings.items()
        if value is not None
    )
    return replace(plan, measured=(*others, *new))


def with_earlier_actuals(plan: Plan, recorded: _Actuals) -> Plan:
    """A log tells of the last day or two, so what was recorded before its first row stays."""
    first = min((row.start for row in plan.actuals if row.start), default=datetime.max)
    earlier = (row for row in recorded if row.end and row.end <= first and row not in plan.actuals)
    return replace(plan, actuals=(*earlier, *plan.actuals))


def as_recorded(scenario: Scenario, model: Model) -> Scenario:
    """With no actuals the schedule stands for the past, so if nothing was pumped its past is cleared."""
    settings, schedule = scenario.plan.settings, scenario.schedule
    if scenario.plan.actuals or not (schedule and settings.real and settings.replan_from):
        return scenario
    past = len(model.overlapped(model.start, settings.replan_from))
    rows = {name: ((None,) * past + lots[past:])[: len(lots)] for name, lots in schedule.rows}
    return replace(scenario, schedule=Schedule.of(rows))


def without_replanning(plan: Plan) -> Plan:
    return with_settings(replace(plan, actuals=(), measured=()), replan_from=None)


def _with_corrections(offered: _Actuals, once_offered: _Actuals, entered: _Actuals) -> _Actuals:
    """What is offered now, less what the user has corrected or deleted, and with the user's own rows."""
    own = [row for row in entered if row not in once_offered]
    corrected = {(row.pipeline, row.start): row for row in once_offered if row not in entered}
    rows = list(own)
    for row in offered:
        theirs = [other for other in own if (other.pipeline, other.batch) == (row.pipeline, row.batch)]
        old = corrected.get((row.pipeline, row.start))
        if old is None and (row in once_offered or not any(_overlap(row, other) for other in theirs)):
            rows.append(row)
        elif old and any(other.end == old.end for other in theirs):  # it was still being pumped
            more = round((row.volume or 0) - (old.volume or 0), 3)
            rows += [replace(row, start=old.end, volume=more)] * (more > 0)
    return tuple(sorted(rows, key=lambda row: row.start or datetime.max))


def _overlap(a: Actual, b: Actual) -> bool:
    return bool(a.start and a.end and b.start and b.end and a.start < b.end and b.start < a.end)


def _readings_moved(
    entered: _Readings, recorded: _Readings, moment: datetime, before: datetime | None
) -> _Readings:
    """The new ones go with the moment. Recorded ones stay, unless they lie after it or were replaced."""
    new = [replace(r, moment=moment) if r.moment == before else r for r in entered if r not in recorded]
    deleted = [row for row in recorded if row.moment == before and row not in entered]
    gone = {(row.site, row.product, row.tank, row.moment) for row in (*new, *deleted)}
    kept = (
        r
        for r in recorded
        if r.moment and r.moment <= moment and (r.site, r.product, r.tank, r.moment) not in gone
    )
    return (*kept, *new)
