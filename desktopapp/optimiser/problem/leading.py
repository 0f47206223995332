"""A tank that starts past a limit, or inside its margin, and is to be led out.

Its worst moment is the first, whatever is scheduled. So it is given a grace, and then judged day by day.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from desktopapp.domain.model import TOLERANCE, Model, Storage
from desktopapp.domain.model.restrictions import Side
from desktopapp.domain.replay.tank_replay import TankReplay
from desktopapp.optimiser.tuning import search as tuning


class Lead(NamedTuple):
    side: Side
    grace: int  # periods
    urgency: int  # what each day's miss is multiplied by


def periods_a_day(model: Model) -> int:
    return math.ceil(24 / model.period_hours)


def leads(model: Model, tank: Storage) -> Iterator[Lead]:
    if not (tank.has_wishes and model.horizon):
        return
    low, high = tank.bounds(0, 0.0, wished=True)
    wished = tank.margin is not None and not tank.margin.hard
    for side, miss in (
        (Side.LOW, low + tank.withheld(0, 0.0) - tank.initial),
        (Side.HIGH, tank.initial - high),
    ):
        if side in tank.recoveries or (wished and miss > TOLERANCE):
            hours, urgency = tuning.LEADING_BACK if side in tank.recoveries else tuning.LEADING_OUT
            yield Lead(side, min(math.ceil(hours / model.period_hours), model.horizon - 1), urgency)


def daily_misses(model: Model, played: TankReplay, lead: Lead) -> Iterator[float]:
    """The most by which the tank misses its wish on each day of the horizon that follows the grace."""
    tank, low, day = played.tank, lead.side is Side.LOW, periods_a_day(model)
    curve = played.ready if low else played.curve

    def miss(period: int, time: float) -> float:
        limit = tank.real_limits[lead.side][period] + low * tank.held[period]
        return lead.side * (limit - curve.at(time)) + (tank.margin.width.at(time) if tank.margin else 0.0)

    corners = (*curve.times, *(tank.margin.width.times if tank.margin else ()))
    for first in range(lead.grace, model.horizon, day):
        periods = range(first, min(model.horizon, first + day))
        moments = [(period, period + 1.0) for period in periods]
        if model.real:
            moments += [(period, period) for period in periods]
            moments += [(int(time), time) for time in corners if periods.start < time < periods.stop]
        yield max(miss(*moment) for moment in moments)
