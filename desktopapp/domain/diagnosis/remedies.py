"""What a scheduler could do about a cause. The optimiser finds how much of it makes the week work."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from desktopapp.domain.diagnosis.cause import Cause
from desktopapp.domain.outlook.suppositions import DAY
from desktopapp.domain.plan import FlowKind, Movement, Plan
from desktopapp.domain.plan.cells import with_row_at, with_rows
from desktopapp.domain.plan.columns import VOLUME
from desktopapp.domain.plan.easing import HOUR, VOLUME_STEP, Easing, lowered
from desktopapp.domain.plan.ships import ship_name, with_ship_at
from desktopapp.domain.problems import Message
from desktopapp.domain.rules import rule_named
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import FORECAST, MOVEMENTS, TANKS

REMEDY_SECONDS = 20.0  # for which remedies are sought
_RATE_STEP = 10  # m³/day


@dataclass(frozen=True)
class Remedy:
    """A change to the plan with which the whole week works."""

    message: Message
    cause: Cause
    scenario: Scenario  # with the eased plan, and a schedule that keeps every rule


def easings(plan: Plan, cause: Cause) -> list[Easing]:
    """Empty for locks, which are not in the plan, and for a measurement, which is a fact."""
    place = cause.place
    if place is None or place.row is None:
        return []
    found: Iterator[Easing] = iter(())
    if cause.rule:
        found = iter(rule_named(cause.rule).eased(plan, place))
    elif place.table == MOVEMENTS.key:
        found = _of_movement(plan, place.row, too_late=place.column == "start")
    elif place.table == TANKS.key and place.column:
        found = _of_daily_rate(plan, place.row, place.column)
    elif place.table == FORECAST.key:
        found = _of_forecast(plan, place.row)
    return [easing for easing in found if easing.steps > 0]


def _of_movement(plan: Plan, index: int, too_late: bool) -> Iterator[Easing]:
    movement, settings = plan.movements[index], plan.settings
    assert movement.start and movement.end and movement.volume and settings.start and settings.end
    start, volume, now = movement.start, movement.volume, settings.replan_from or settings.start
    values = {"name": ship_name(movement), "site": movement.site}
    act = (
        Message("Load {name} at {site}", **values)
        if movement.kind is FlowKind.DEMAND
        else Message("Receive {name} at {site}", **values)
    )

    def shifted(hours: int) -> tuple[Plan, Message]:
        moment = start + hours * HOUR
        eased = with_ship_at(plan, index, moment)
        if hours < 0:
            return eased, Message(
                "{act} {hours} h sooner, from {moment}.", act=act, hours=-hours, moment=moment
            )
        return eased, Message("{act} {hours} h later, from {moment}.", act=act, hours=hours, moment=moment)

    def less(left: float) -> Message:
        return Message(
            "{act} with {less:.0f} m³ less: {left:.0f} m³ from {moment}.",
            act=act,
            less=volume - left,
            left=left,
            moment=start,
        )

    if too_late:
        yield Easing((start - now) // HOUR, lambda hours: shifted(-hours))
    elif start >= now:  # one that has begun is part of the past
        yield Easing(math.ceil((settings.end - start) / HOUR), shifted)
        yield lowered(plan, MOVEMENTS, index, VOLUME, VOLUME_STEP, less)


def _of_daily_rate(plan: Plan, index: int, column: str) -> Iterator[Easing]:
    """A daily rate holds from Start, so once part of the plan is past, a movement must undo some of it."""
    tank = plan.tanks[index]

    def words(rate: float) -> Message:
        values = {"site": tank.site, "product": tank.product, "rate": rate, "old": getattr(tank, column)}
        if column == "demand":
            return Message(
                "Cut the demand for {product} at {site} from {old:.0f} to {rate:.0f} m³/day.", **values
            )
        return Message(
            "Cut the production of {product} at {site} from {old:.0f} to {rate:.0f} m³/day.", **values
        )

    now, end = plan.settings.replan_from, plan.settings.end
    if not (now and end):
        yield lowered(plan, TANKS, index, TANKS.column(column), _RATE_STEP, words)
        return
    old, opposite = getattr(tank, column), FlowKind.PRODUCTION if column == "demand" else FlowKind.DEMAND

    def undone(steps: int) -> tuple[Plan, Message]:
        cut = min(old, steps * _RATE_STEP)
        movement = Movement(tank.site, tank.product, opposite, now, end, round(cut * ((end - now) / DAY), 3))
        message = Message(
            "From {moment}: {change} A movement offsets the difference.", moment=now, change=words(old - cut)
        )
        return with_rows(plan, MOVEMENTS, (*plan.movements, movement)), message

    yield Easing(math.ceil(old / _RATE_STEP), undone)


def _of_forecast(plan: Plan, index: int) -> Iterator[Easing]:
    row, settings = plan.forecast[index], plan.settings
    assert settings.start
    now, opens = settings.replan_from or settings.start, settings.start.time()

    def cut(percent: int) -> tuple[Plan, Message]:
        volumes = tuple(
            (day, round(volume * (1 - percent / 100), 3) if datetime.combine(day, opens) >= now else volume)
            for day, volume in row.volumes
        )
        message = Message(
            "Cut the daily forecast of {product} at {site} by {percent}%.",
            site=row.site,
            product=row.product,
            percent=percent,
        )
        return with_row_at(plan, FORECAST, index, replace(row, volumes=volumes)), message

    yield Easing(100, cut)
