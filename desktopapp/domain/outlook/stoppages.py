"""Tells a stoppage in a daily forecast, such as a unit's trip, from the row's usual rate."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby
from statistics import fmean, median

from desktopapp.domain.plan import FlowKind, Forecast, Plan, SiteKind

_LOW = 0.5  # of the median day that has any volume
_SATURDAY = 5


def without_stoppage(plan: Plan, row: Forecast, days: Sequence[date]) -> dict[date, float]:
    """The row's volume on each of these days, with its usual rate on those of a stoppage."""
    given = dict(row.volumes)
    volumes = {day: given.get(day, 0.0) for day in days}
    if stopped := stoppage(plan, row, days):
        usual = fmean(v for day, v in volumes.items() if day not in stopped and not _rests(plan, row, day))
        volumes |= dict.fromkeys(stopped, usual)
    return volumes


def stoppage(plan: Plan, row: Forecast, days: Sequence[date]) -> tuple[date, ...]:
    """One stretch of low days in a row that otherwise runs. Several stretches are the row's own rhythm."""
    given = dict(row.volumes)
    volumes = {day: given.get(day, 0.0) for day in days if not _rests(plan, row, day)}
    threshold = _LOW * median([volume for volume in volumes.values() if volume > 0] or [0])
    stretches = [tuple(run) for low, run in groupby(volumes, lambda day: volumes[day] < threshold) if low]
    # Away from a refinery's units, a day or two of flow is more likely a delivery than a rate.
    least_running = 2 if _runs_every_day(plan, row) else 3
    if len(stretches) == 1 and len(volumes) - len(stretches[0]) >= least_running:
        return stretches[0]
    return ()


def _runs_every_day(plan: Plan, row: Forecast) -> bool:
    terminal = any((site.name, site.kind) == (row.site, SiteKind.TERMINAL) for site in plan.sites)
    return row.kind is FlowKind.PRODUCTION and not terminal


def _rests(plan: Plan, row: Forecast, day: date) -> bool:
    """Lorries and customers slow down every weekend, so that is no stoppage."""
    return day.weekday() >= _SATURDAY and not _runs_every_day(plan, row)
