"""Dates that do not fit one another, the plan, or what a line can pump."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from desktopapp.domain.outlook.suppositions import DAY, days_ahead
from desktopapp.domain.plan import Actual, Plan
from desktopapp.domain.problems import Message, Place, Problem, error, warning
from desktopapp.domain.tables import ACTUALS, MOVEMENTS, TABLES

# A real pump beats its rated flow a little, and a log is written to the minute.
_FASTEST = 1.1
_LOG_ROUNDING = timedelta(minutes=1)


def date_problems(plan: Plan, faulty: set[Place | None]) -> Iterator[Problem]:
    spans = [
        (table, index, row)
        for table in TABLES.values()
        if table.has("start", "end")
        for index, row in enumerate(table.rows_in(plan))
        if row.start and row.end
    ]
    for table, index, row in spans:
        if row.end <= row.start:
            yield error(Message("The end must be after the start."), Place(table.key, index, "end"))
    start = plan.settings.start
    if start is None or any(place and place.table == "settings" for place in faulty):
        return
    end = start + days_ahead(plan) * DAY
    for table, index, row in spans:
        if table is ACTUALS or row.end <= row.start:
            continue
        if row.end <= start or row.start >= end:
            message = Message(
                "This lies outside the plan, {start} to {end}. Is it from another week?", start=start, end=end
            )
            yield warning(message, Place(table.key, index, "start"))
        elif table is MOVEMENTS and (row.start < start or row.end > end):
            message = Message("Part of this movement lies outside the plan. Only the part inside counts.")
            yield warning(message, Place(table.key, index, "start" if row.start < start else "end"))
    yield from _past(plan, start)
    yield from _forecast(plan, start)
    yield from _outlook(plan)


def _past(plan: Plan, start: datetime) -> Iterator[Problem]:
    end, now = start + plan.settings.horizon_days * DAY, plan.settings.replan_from
    if now and not start <= now <= end:
        message = Message("This moment is outside the plan, {start} to {end}.", start=start, end=end)
        yield error(message, Place("settings", 0, "replan_from"))
    for index, stock in enumerate(plan.measured):
        if stock.moment and not start <= stock.moment <= (now or start):
            message = Message(
                "A measured stock must lie between the plan's start and the moment it is replanned from."
            )
            yield error(message, Place("measured", index, "moment"))
    if plan.actuals and not plan.settings.real:
        yield error(
            Message("Actuals need real volumes. Set Line volumes to real."),
            Place("settings", 0, "line_volumes"),
        )
    if plan.actuals and not now:
        yield error(
            Message("Actuals need Replan from: the moment up to which they tell what was pumped."),
            Place("settings", 0, "replan_from"),
        )
    for index, actual in enumerate(plan.actuals):
        if fault := _actual_fault(plan, index, actual, start):
            yield error(fault[1], Place(ACTUALS.key, index, fault[0]))


def _actual_fault(plan: Plan, index: int, actual: Actual, start: datetime) -> tuple[str, Message] | None:
    now = plan.settings.replan_from
    if not (actual.start and actual.end and actual.start < actual.end):
        return None
    if actual.start < start:
        return "start", Message("This is before the plan's start, {start}.", start=start)
    if now and actual.end > now:
        return "start" if actual.start >= now else "end", Message(
            "This is in the future: the plan is replanned from {now}.", now=now
        )
    same_pipe = {actual.pipeline, *(way.name for way in plan.directions(actual.pipeline))}
    for other, row in enumerate(plan.actuals):
        begun = (
            row.start and row.end and (row.start, other) < (actual.start, index) and actual.start < row.end
        )
        if row.pipeline in same_pipe and begun:
            return "start", Message(
                "{pipeline} was still pumping {product} then, from {start} to {end}.",
                pipeline=row.pipeline,
                product=row.product,
                start=row.start,
                end=row.end,
            )
    flows = {**{row.blend: row.flow for row in plan.blends}, **{row.name: row.flow for row in plan.pipelines}}
    flow = flows.get(actual.pipeline)
    hours, leeway = (actual.end - actual.start) / timedelta(hours=1), _LOG_ROUNDING / timedelta(hours=1)
    if flow and (actual.volume or 0) > _FASTEST * flow * (hours + leeway):
        return "volume", Message(
            "{pipeline} cannot have pumped {volume} m³ in {hours:.1f} h. "
            "At {flow} m³/h it pumps {usual:.0f} m³.",
            pipeline=actual.pipeline,
            volume=actual.volume,
            hours=hours,
            flow=flow,
            usual=flow * hours,
        )
    return None


def _forecast(plan: Plan, start: datetime) -> Iterator[Problem]:
    if not plan.forecast:
        return
    days = [start.date() + offset * DAY for offset in range(days_ahead(plan))]
    if days and (outside := tuple(day for day in plan.forecast_days if day not in days)):
        message = Message(
            "The forecast has days outside the plan: {days}. Is it from another week?", days=outside
        )
        yield warning(message, Place("forecast", None, outside[0].isoformat()))
    if missing := tuple(day for day in days[: plan.settings.horizon_days] if day not in plan.forecast_days):
        message = Message("The forecast does not cover {days}. Is it from another week?", days=missing)
        yield warning(message, Place("forecast"))


def _outlook(plan: Plan) -> Iterator[Problem]:
    settings, seen = plan.settings, set()
    if settings.looks_ahead and days_ahead(plan) < settings.look_ahead_days:
        message = Message("A plan of this size can look only {days} days ahead.", days=days_ahead(plan))
        yield warning(message, Place("settings", 0, "look_ahead_days"))
    if plan.outlook and not settings.looks_ahead:
        yield warning(Message("The plan does not look ahead, so this table has no effect."), Place("outlook"))
    for index, row in enumerate(plan.outlook):
        if (key := (row.site, row.product, row.kind, row.since or settings.end)) in seen:
            message = Message(
                "{site} {product} has two rates from this date.", site=row.site, product=row.product
            )
            yield error(message, Place("outlook", index, "since"))
        seen.add(key)
