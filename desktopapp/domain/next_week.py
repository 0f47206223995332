"""The end of one plan as the beginning of the next."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from desktopapp.domain.cells import with_settings
from desktopapp.domain.discretise import tanks_by_key
from desktopapp.domain.model import TOLERANCE, TankKey
from desktopapp.domain.plan import Movement, Parcel, Plan, Settings, Tank
from desktopapp.domain.replay import Breach, Replay, runs

USUAL_COVER_HOURS = 24.0


@dataclass(frozen=True)
class ThinCover:
    """A tank that, left alone at its mean rate, passes a limit soon after the plan ends."""

    tank: TankKey
    kind: Breach
    hours: float


def empty_plan(start: datetime) -> Plan:
    return Plan(Settings(start=start, final_cover_hours=USUAL_COVER_HOURS))


def thin_cover(played: Replay) -> tuple[ThinCover, ...]:
    """The tanks that end within a day of a limit, the tightest first."""
    model, found = played.model, []
    for key, curve in played.tanks.items():
        tank, level = curve.tank, curve.levels[-1]
        hourly = sum(tank.net) / (model.periods * model.period_hours)
        room = tank.capacity - level if hourly > 0 else level - tank.minimum
        if abs(hourly) > TOLERANCE and room < USUAL_COVER_HOURS * abs(hourly) - 100 * TOLERANCE:
            kind = Breach.OVERFLOW if hourly > 0 else Breach.SHORTAGE
            found.append(ThinCover(key, kind, max(0.0, room) / abs(hourly)))
    return tuple(sorted(found, key=lambda cover: cover.hours))


def closing_line_fill(plan: Plan, played: Replay) -> tuple[Parcel, ...]:
    """What the lines hold at the end, scaled to their real volumes."""
    parcels = []
    for pipeline in plan.pipelines:
        contents = played.lines[pipeline.name].contents(played.model.periods)
        for position, (product, start, end) in enumerate(runs(contents), 1):
            volume = round((pipeline.volume or 0) * (end - start) / len(contents), 3)
            parcels.append(Parcel(pipeline.name, position, product, volume))
    return tuple(parcels)


def next_week(plan: Plan, played: Replay, repeat_flows: bool = True) -> Plan:
    """A plan that opens with this one's closing stocks and line fill, and has a final cover.

    With `repeat_flows`, this plan's movements and forecast recur wherever the next has none of its own.
    """
    start, span = played.model.moment(played.model.periods), timedelta(days=plan.settings.horizon_days)
    days = {day for day in plan.forecast_days if day >= start.date()}
    repeated = (
        {day + span for day in plan.forecast_days if day < start.date()} - days if repeat_flows else set()
    )
    repeated = {day for day in repeated if day >= start.date()}
    forecast = tuple(
        replace(
            row,
            volumes=tuple(
                sorted(
                    [(day, volume) for day, volume in row.volumes if day in days]
                    + [(day + span, volume) for day, volume in row.volumes if day + span in repeated]
                )
            ),
        )
        for row in plan.forecast
    )
    groups = tanks_by_key(plan)
    following = replace(
        plan,
        tanks=tuple(_with_closing_stock(tank, groups, played) for tank in plan.tanks),
        line_fill=closing_line_fill(plan, played),
        movements=_next_movements(plan, start, span, repeat_flows),
        forecast=forecast if days or repeated else (),
        forecast_days=tuple(sorted(days | repeated)),
        outages=tuple(outage for outage in plan.outages if outage.end and outage.end > start),
        measured=(),
    )
    cover = plan.settings.final_cover_hours or USUAL_COVER_HOURS
    return with_settings(following, start=start, replan_from=None, final_cover_hours=cover)


def _with_closing_stock(tank: Tank, groups: dict[TankKey, list[Tank]], played: Replay) -> Tank:
    if not tank.capacity:
        return tank
    key = TankKey(tank.site, tank.product)
    full = played.tanks[key].levels[-1] / sum(each.capacity or 0 for each in groups[key])
    # A real tank is never below empty or above full, even after a schedule that breaks its limits.
    return replace(tank, initial=min(tank.capacity, max(0.0, round(full * tank.capacity, 6))))


def _next_movements(plan: Plan, start: datetime, span: timedelta, repeat: bool) -> tuple[Movement, ...]:
    movements = [move for move in plan.movements if move.end and move.end > start]
    planned = {(m.site, m.product, m.kind) for m in movements if m.start and start <= m.start < start + span}
    for move in plan.movements if repeat else ():
        fresh = (move.site, move.product, move.kind) not in planned
        if fresh and move.start and move.end and start - span <= move.start < start:
            movements.append(replace(move, start=move.start + span, end=move.end + span))
    return tuple(movements)
