"""What the tanks and pipelines hold at the time cursor. Without a replay, it is the plan's opening state."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.model import INSTANT, TankKey
from desktopapp.domain.model.line import merged
from desktopapp.domain.plan import Plan
from desktopapp.domain.replay import LineReplay, Replay, RouteReplay, Violation
from desktopapp.domain.rules.outages import OUTAGES


class Alarm(IntEnum):
    NONE = 0
    AT_ANOTHER_TIME = 1
    NOW = 2


@dataclass(frozen=True)
class TankState:
    level: float
    minimum: float
    capacity: float
    trouble: Alarm = Alarm.NONE


@dataclass(frozen=True)
class Slug:
    """One product's stretch of a pipeline, from 0 at the pump to 1 at the far end."""

    product: str
    start: float
    end: float


@dataclass(frozen=True)
class LineState:
    """Of one direction of a pipe, or of a blend."""

    slugs: tuple[Slug, ...] = ()
    pumping: str | None = None
    flow: float = 0.0  # m³/h
    in_outage: bool = False
    trouble: Alarm = Alarm.NONE  # in either direction
    turned_away: bool = False  # the pipe runs, or last ran, in its other direction
    paused: bool = False  # for the peak, in the middle of a batch


@dataclass(frozen=True)
class NetworkState:
    cursor: float
    tanks: dict[TankKey, TankState]
    lines: dict[str, LineState]

    @property
    def turned_away(self) -> set[str]:
        return {name for name, line in self.lines.items() if line.turned_away}

    def site_trouble(self, site: str, products: Iterable[str]) -> Alarm:
        return max((self.tanks[TankKey(site, product)].trouble for product in products), default=Alarm.NONE)


def timeline(assessment: Assessment) -> Replay | None:
    """All the days through which the cursor can go, on the real lines."""
    played = assessment.outlook or assessment.replay
    return played.real if played else None


def state_at(assessment: Assessment, cursor: float) -> NetworkState:
    played = timeline(assessment)
    if played is None or assessment.replay is None:
        return _opening_state(assessment.scenario.plan)
    cursor = min(max(cursor, 0.0), played.model.periods)
    period = min(math.floor(cursor), played.model.periods - 1)
    troubles: dict[TankKey | str | None, Alarm] = {}
    later = (v for v in played.violations if played.model.horizon < cursor and v.start <= cursor < v.end)
    for violation in (*assessment.replay.violations, *later):
        subject = violation.tank or violation.pipeline
        troubles[subject] = max(troubles.get(subject, Alarm.NONE), _trouble(violation, cursor))
    tanks = {}
    for tank in played.model.tanks:
        level, trouble = played.tanks[tank.key].curve.at(cursor), troubles.get(tank.key, Alarm.NONE)
        tanks[tank.key] = TankState(level, tank.low[period], tank.high[period], trouble)
    lines, time = {}, min(cursor, played.model.periods - INSTANT)
    for name, route in played.routes.items():
        line = route if isinstance(route, LineReplay) else None
        lines[name] = LineState(
            _scaled(line.contents(cursor)) if line else (),
            *_pumping(route, time, played.model.period_hours),
            period in route.route.closed,
            max(troubles.get(way.name, Alarm.NONE) for way in played.model.unit_of(name).routes),
            turned_away=line is not None and line.leg_at(cursor).line.name != name,
            paused=any(stop <= time < start for stop, start in route.pauses),
        )
    return NetworkState(cursor, tanks, lines)


def _trouble(violation: Violation, cursor: float) -> Alarm:
    # A tank may pass a limit for an instant only, as when the plan closes.
    now = violation.start <= cursor < violation.end + (INSTANT if violation.tank else 0)
    return Alarm.NOW if now else Alarm.AT_ANOTHER_TIME


def _pumping(line: RouteReplay, time: float, period_hours: int) -> tuple[str | None, float]:
    for each in line.pumpings:
        if each.start <= time < each.end:
            return each.product, each.volume / (each.end - each.start) / period_hours
    return None, 0.0


def _scaled(parcels: Iterable[tuple[str, float]]) -> tuple[Slug, ...]:
    present = merged(parcels)
    total, reached, slugs = sum(size for _, size in present), 0.0, []
    for product, size in present:
        slugs.append(Slug(product, reached / total, (reached + size) / total))
        reached += size
    return tuple(slugs)


def _opening_state(plan: Plan) -> NetworkState:
    tanks = {
        key: TankState(
            sum(row.initial or 0 for row in rows.values()),
            sum(row.minimum or 0 for row in rows.values()),
            sum(row.capacity or 0 for row in rows.values()),
        )
        for key, rows in plan.tanks_by_key().items()
    }
    start = plan.settings.start
    stops = (outage for outage in OUTAGES.rows_in(plan) if not outage.flow)
    stopped = {o.pipeline for o in stops if start and o.start and o.end and o.start <= start < o.end}
    lines = {name: LineState(in_outage=name in stopped) for name in plan.names("blends")}
    for line in plan.pipelines:
        ways = [way.name for way in plan.directions(line.name)]
        ran_last = next((name for name in ways if plan.parcels_in(name)), ways[0])
        fill = [(parcel.product, parcel.volume or 0) for parcel in plan.parcels_in(ran_last)]
        lines[line.name] = LineState(
            _scaled(fill if ran_last == line.name else fill[::-1]),
            in_outage=not stopped.isdisjoint(ways),
            turned_away=ran_last != line.name,
        )
    return NetworkState(0.0, tanks, lines)
