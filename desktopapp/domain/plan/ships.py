"""A ship is a row of Movements. Moving it keeps its length and its volume."""

from dataclasses import replace
from datetime import datetime

from desktopapp.domain.plan.rows import Movement, Plan


def ship_name(ship: Movement) -> str:
    return ship.name or ship.product


def has_begun(plan: Plan, ship: Movement) -> bool:
    """A ship that has begun is part of the past, and cannot be moved."""
    now = plan.settings.replan_from or plan.settings.start
    return bool(ship.start and now and ship.start < now)


def with_ship_at(plan: Plan, index: int, start: datetime) -> Plan:
    ship = plan.movements[index]
    assert ship.start and ship.end
    moved = replace(ship, start=start, end=start + (ship.end - ship.start))
    return replace(plan, movements=(*plan.movements[:index], moved, *plan.movements[index + 1 :]))
