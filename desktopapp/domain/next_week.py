"""The end of one plan as the beginning of the next."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from desktopapp.domain.allocation.closing import with_closing_tanks
from desktopapp.domain.allocation.whole import Allocation, allocate
from desktopapp.domain.assessment import Assessment
from desktopapp.domain.model import TOLERANCE, TankKey
from desktopapp.domain.orders.numbering import handed_on
from desktopapp.domain.outlook.stoppages import without_stoppage
from desktopapp.domain.plan import LineVolumes, Movement, OutlookRate, Parcel, Plan, Settings
from desktopapp.domain.plan.cells import with_rows
from desktopapp.domain.problems import has_errors
from desktopapp.domain.replay import Breach, Replay
from desktopapp.domain.rules import RULES
from desktopapp.domain.rules.final_limits import FINAL_COVER, USUAL_COVER_HOURS
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import MOVEMENTS, SETTINGS, TABLES, with_settings
from desktopapp.domain.validation import validate

RECOMMENDED = {
    "line_volumes": LineVolumes.REAL,
    "look_ahead_days": 49,
    "forecast_error": 5.0,
    "national_holidays": True,
}
# For a new plan only, since they change what is best. A start costs about as much as pumping one lot.
CALM = {"start_weight": 2000.0}


@dataclass(frozen=True)
class ThinCover:
    """A tank that, left alone at its mean rate, passes a limit soon after the plan ends."""

    tank: TankKey
    kind: Breach
    hours: float


def empty_plan(start: datetime) -> Plan:
    return with_settings(with_recommended_settings(Plan(Settings(start=start))), **CALM)


def lacks_recommended_settings(plan: Plan) -> bool:
    return with_recommended_settings(plan) != plan


def with_recommended_settings(plan: Plan) -> Plan:
    """Each of them that the plan has off is turned on. Looking ahead makes the usual final cover needless."""
    settings = plan.settings
    off = {
        key: value
        for key, value in RECOMMENDED.items()
        if SETTINGS.column(key).of(settings) == SETTINGS.column(key).of(Settings())
    }
    changed = with_settings(plan, **off)
    if (
        changed.settings.looks_ahead
        and not settings.looks_ahead
        and FINAL_COVER.of(settings) == USUAL_COVER_HOURS
    ):
        return with_settings(changed, final_cover_hours=0.0)
    return changed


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
    """What the pipes hold at the end, scaled to their real volumes, under the direction that ran last."""
    parcels = []
    for pipeline in plan.pipes().values():
        leg = played.lines[pipeline.name].unit.legs[-1]
        for position, (product, volume) in enumerate(leg.contents(played.model.periods), 1):
            scaled = volume * (pipeline.volume or 0) / leg.line.volume
            parcels.append(
                Parcel(leg.line.name, position, product, round(scaled, 6 if played.model.real else 3))
            )
    return tuple(parcels)


def clamped_stocks(played: Replay) -> dict[TankKey, float]:
    """The m³ that vanish, or appear if negative, because a real tank is never above full or below empty."""
    found = {}
    for tank in played.model.tanks:
        level = played.tanks[tank.key].curve.values[-1]
        if abs(lost := level - min(tank.capacity, max(0.0, level))) > 100 * TOLERANCE:
            found[tank.key] = lost
    return found


def next_scenario(
    assessment: Assessment,
    repeat_flows: bool = True,
    upgrade: bool = False,
    movements: Collection[int] | None = None,
) -> Scenario:
    """The next week, with the outlook as its first guess. `upgrade` turns the recommended settings on."""
    scenario, plan, played = assessment.scenario, assessment.scenario.plan, assessment.replay
    assert played is not None
    if upgrade:
        plan, played = with_recommended_settings(plan), played.real
    following = next_week(plan, played, repeat_flows, movements, assessment.allocation)
    # The numbers go on from the schedule as it stands, whether or not that was issued.
    carried = handed_on(assessment.orders, scenario.revisions, scenario.carried, plan.actuals)
    return Scenario(following, outlook=scenario.outlook_from(following), carried=carried)


def repeatable(plan: Plan) -> dict[int, bool]:
    """The movements that begin in this plan, by their rows, and whether each repeats unless the user says.

    Rows with the same times, such as the legs of a blend, go together. They do not repeat if the next week
    already has their like, or if they are a regrade.
    """
    start, end = plan.settings.start, plan.settings.end
    assert start and end
    rows = {
        i: movement
        for i, movement in enumerate(plan.movements)
        if movement.start and start <= movement.start < end
    }
    coming = (
        movement
        for movement in plan.movements
        if movement.start and end <= movement.start < end + (end - start)
    )
    planned = {(movement.site, movement.product, movement.kind) for movement in coming}
    groups: dict[object, list[Movement]] = {}
    for movement in rows.values():
        groups.setdefault((movement.start, movement.end), []).append(movement)
    wanted = {
        times
        for times, legs in groups.items()
        if not _is_regrade(legs) and any((leg.site, leg.product, leg.kind) not in planned for leg in legs)
    }
    return {index: (movement.start, movement.end) in wanted for index, movement in rows.items()}


def _is_regrade(legs: list[Movement]) -> bool:
    """A regrade turns one product into as much of another. It is a one-off, so it does not repeat."""
    one, other = legs[0], legs[-1]
    return len(legs) == 2 and (one.site, one.volume) == (other.site, other.volume) and one.kind != other.kind


def next_week(
    plan: Plan,
    played: Replay,
    repeat_flows: bool = True,
    movements: Collection[int] | None = None,
    allocation: Allocation | None = None,
) -> Plan:
    """A plan that opens with this one's closing stocks and line fill, and what each rule carries over.

    With `repeat_flows`, this plan's movements and forecast recur wherever the next has none of its own.
    `movements` gives instead the rows of those that recur.
    """
    start, span = played.model.moment(played.model.periods), timedelta(days=plan.settings.horizon_days)
    if movements is None:
        movements = [index for index, usual in repeatable(plan).items() if usual and repeat_flows]
    days = {day for day in plan.forecast_days if day >= start.date()}
    past = [day for day in plan.forecast_days if start.date() - span <= day < start.date()]
    repeated = {day + span for day in past} - days if repeat_flows else set()
    forecast = []
    for row in plan.forecast:
        own = {day: volume for day, volume in row.volumes if day in days}
        again = {day + span: volume for day, volume in without_stoppage(plan, row, past).items() if volume}
        volumes = own | {day: volume for day, volume in again.items() if day in repeated}
        forecast.append(replace(row, volumes=tuple(sorted(volumes.items()))))
    following = replace(
        with_closing_tanks(plan, played, allocation or allocate(plan, played)),
        line_fill=closing_line_fill(plan, played),
        movements=_next_movements(plan, start, span, movements),
        forecast=tuple(forecast) if days or repeated else (),
        forecast_days=tuple(sorted(days | repeated)),
        outlook=_next_outlook(plan, start + span),
        actuals=(),
        measured=(),
    )
    for table in TABLES.values():
        if table.has("start", "end") and table is not MOVEMENTS:
            following = with_rows(
                following, table, (row for row in table.rows_in(following) if row.end > start)
            )
    following = with_settings(following, start=start, replan_from=None)
    for rule in RULES:
        following = rule.carried(following, played)
    return _with_possible_cover(following)


def _with_possible_cover(plan: Plan) -> Plan:
    """A small tank with a fast flow cannot hold a day of it, so the cover is halved until every tank can."""
    hours = FINAL_COVER.of(plan.settings)
    if not hours or not has_errors(validate(plan)):
        return plan
    while hours:
        hours = float(hours // 2)
        if not has_errors(validate(eased := with_settings(plan, final_cover_hours=hours))):
            return eased
    return plan


def _next_outlook(plan: Plan, end: datetime) -> tuple[OutlookRate, ...]:
    """A row with no date holds from the horizon's end, so it gives way to one that is dated by then."""
    dated = {(row.site, row.product, row.kind) for row in plan.outlook if row.since and row.since <= end}
    return tuple(row for row in plan.outlook if row.since or (row.site, row.product, row.kind) not in dated)


def _next_movements(
    plan: Plan, start: datetime, span: timedelta, rows: Collection[int]
) -> tuple[Movement, ...]:
    unfinished = [movement for movement in plan.movements if movement.end and movement.end > start]
    repeated = [
        replace(movement, start=movement.start + span, end=movement.end + span)
        for index, movement in enumerate(plan.movements)
        if index in rows and movement.start and movement.end
    ]
    return (*unfinished, *repeated)
