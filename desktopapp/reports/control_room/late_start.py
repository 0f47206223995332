"""How late a batch may start, found by replaying it later."""

from datetime import datetime, timedelta

from desktopapp.domain.assessment import Assessment, remembered
from desktopapp.domain.model import Line, Model
from desktopapp.domain.plan import Plan
from desktopapp.domain.replay import Batch, Replay, replay, worsened
from desktopapp.domain.rules.no_start_hours import NO_START_HOURS
from desktopapp.domain.schedule import Schedule

_MOST_PERIODS = 24  # that are tried, each at the cost of a replay
_MINUTE = timedelta(minutes=1)


@remembered
def latest_start(assessment: Assessment, batch: Batch, limit: float) -> datetime | None:
    """Up to `limit`, the last moment such that no delay until then breaks a tank limit or a rule.

    The batch is pumped in full, and puts off any that it runs into. None if the plan's end hides the answer.
    """
    assert assessment.replay
    played = assessment.replay.real
    model, first = played.model, int(batch.start)
    schedule, period = played.schedule, first
    while period + 1 <= min(limit, first + _MOST_PERIODS):
        later = _put_off(model, schedule, batch.pipeline, period)
        if later is None and period == first:
            return None
        if later is None or _harms(played, later):
            break
        schedule, period = later, period + 1
    start = model.minute(batch.start)
    return _before_quiet_hours(
        assessment.scenario.plan, model.line(batch.pipeline), start, model.moment(period)
    )


def _harms(played: Replay, schedule: Schedule) -> bool:
    return bool(worsened(played, replay(played.model, schedule, like=played)))


def _put_off(model: Model, schedule: Schedule, name: str, period: int) -> Schedule | None:
    """The pipe's pumping from this period up to its next rest, one period later. None if it has no rest."""
    rows = {route.name: schedule.lots(route.name, model.periods) for route in model.unit_of(name).routes}
    rest = next((k for k in range(period, model.periods) if not any(row[k] for row in rows.values())), None)
    if rest is None:
        return None
    for route, row in rows.items():
        schedule = schedule.with_lots(route, (*row[:period], None, *row[period:rest], *row[rest + 1 :]))
    return schedule


def _before_quiet_hours(plan: Plan, line: Line, start: datetime, latest: datetime) -> datetime:
    """No-start hours may lie between two periods' beginnings, where no replay would meet them."""
    for row in NO_START_HOURS.rows_in(plan):
        if row.opens is not None and row.site in ("", line.origin, line.destination):
            opens = datetime.combine(start.date(), row.opens)
            latest = min(latest, opens + timedelta(days=opens <= start) - _MINUTE)
    return max(start, latest)
