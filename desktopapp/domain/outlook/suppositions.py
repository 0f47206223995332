"""Production and demand: as the plan dates it, and as it is supposed to go on beyond the horizon."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from enum import Enum, auto
from itertools import pairwise
from statistics import fmean

from desktopapp.domain.model.sizes import MOST_CELLS, MOST_PERIODS
from desktopapp.domain.outlook.blending import blended
from desktopapp.domain.outlook.stoppages import stoppage, without_stoppage
from desktopapp.domain.plan import FlowKind, Forecast, Plan, TankKey
from desktopapp.domain.problems import Place

DAY = timedelta(days=1)
_FlowKey = tuple[TankKey, FlowKind]


class Basis(Enum):
    GIVEN = auto()
    DAILY_RATE = auto()  # goes on
    FORECAST_MEAN = auto()
    USUAL_RATE = auto()  # the same, without the days of a stoppage
    BALANCE = auto()  # the ships not yet named
    OUTLOOK_ROW = auto()


@dataclass(frozen=True)
class DatedFlow:
    tank: TankKey
    kind: FlowKind
    start: datetime
    end: datetime
    rate: float  # m³/day
    place: Place  # the cell that it comes from
    basis: Basis = Basis.GIVEN

    @property
    def volume(self) -> float:
        return self.rate * ((self.end - self.start) / DAY)


def days_ahead(plan: Plan) -> int:
    """The days that are looked at: as many as were asked for, if a plan of that size is accepted."""
    settings = plan.settings
    periods = min(MOST_PERIODS, MOST_CELLS // max(1, len(plan.routes)))
    return max(settings.horizon_days, min(settings.look_ahead_days, periods * settings.period_hours // 24))


def dated_flows(plan: Plan) -> Iterator[DatedFlow]:
    """Movements and forecast days."""
    for index, movement in enumerate(plan.movements):
        if movement.kind and movement.start and movement.end and movement.volume:
            rate, key = (
                movement.volume / ((movement.end - movement.start) / DAY),
                TankKey(movement.site, movement.product),
            )
            yield DatedFlow(
                key, movement.kind, movement.start, movement.end, rate, Place("movements", index, "volume")
            )
    for index, row in enumerate(plan.forecast):
        key = TankKey(row.site, row.product)
        for day, volume in row.volumes:
            if row.kind and plan.settings.start and plan.settings.end:
                start = datetime.combine(day, plan.settings.start.time())
                overruled = max(plan.settings.end, _overruled_from(plan, (key, row.kind)))
                if start < overruled:
                    place = Place("forecast", index, day.isoformat())
                    yield DatedFlow(key, row.kind, start, min(start + DAY, overruled), volume, place)


def suppositions(plan: Plan, until: datetime | None = None) -> tuple[DatedFlow, ...]:
    """All that goes on beyond the horizon without a dated row, to the end of the outlook."""
    first = _horizon_end(plan)
    last = until or first + (days_ahead(plan) - plan.settings.horizon_days) * DAY
    rates = [*_going_on(plan), *_outlook_rows(plan)]
    spans = (
        replace(s, start=max(first, s.start), end=min(last, s.end)) for s in (*rates, *_ships(plan, rates))
    )
    return tuple(
        span for span in spans if span.start < span.end and (span.rate or span.basis is Basis.OUTLOOK_ROW)
    )


def _horizon_end(plan: Plan) -> datetime:
    assert plan.settings.end
    return plan.settings.end


def _overruled_from(plan: Plan, flow_key: _FlowKey) -> datetime:
    rows = (row for row in plan.outlook if ((row.site, row.product), row.kind) == flow_key)
    return min((row.since or datetime.min for row in rows), default=datetime.max)


def _going_on(plan: Plan) -> Iterator[DatedFlow]:
    first = _horizon_end(plan)
    for key, tanks in plan.tanks_by_key().items():
        for index, tank in tanks.items():
            for kind in FlowKind:
                rate, place = getattr(tank, kind.value) or 0, Place("tanks", index, kind.value)
                yield DatedFlow(
                    key, kind, first, _overruled_from(plan, (key, kind)), rate, place, Basis.DAILY_RATE
                )
    for index, row in enumerate(plan.forecast):
        if row.kind and (days := days_forecast(plan, row)):
            key, mean = TankKey(row.site, row.product), fmean(without_stoppage(plan, row, days).values())
            start = datetime.combine(days[-1] + DAY, first.time())
            end, place = _overruled_from(plan, (key, row.kind)), Place("forecast", index, "product")
            basis = Basis.USUAL_RATE if stoppage(plan, row, days) else Basis.FORECAST_MEAN
            yield DatedFlow(key, row.kind, start, end, mean, place, basis)


def days_forecast(plan: Plan, row: Forecast) -> list[date]:
    """A row that is blank beyond the horizon has not been forecast that far."""
    first = _horizon_end(plan).date()
    last_day = max((day for day, _ in row.volumes), default=first - DAY)
    return [day for day in plan.forecast_days if day < first or day <= last_day]


def _outlook_rows(plan: Plan) -> Iterator[DatedFlow]:
    """Each holds until the next for the same tank and type."""
    for index, row in enumerate(plan.outlook):
        start = row.since or _horizon_end(plan)
        same = (
            r.since or _horizon_end(plan)
            for r in plan.outlook
            if (r.site, r.product, r.kind) == (row.site, row.product, row.kind)
        )
        end = min((since for since in same if since > start), default=datetime.max)
        if row.kind:
            place = Place("outlook", index, "rate")
            yield DatedFlow(
                TankKey(row.site, row.product), row.kind, start, end, row.rate or 0, place, Basis.OUTLOOK_ROW
            )


def _ships(plan: Plan, rates: list[DatedFlow]) -> Iterator[DatedFlow]:
    """After a tank's last movement, supposed ships load its product's surplus, or unload its shortfall.

    Shares go by the volume of the movements. A tank that only loads ships is never supposed to unload one.
    """
    moves: dict[_FlowKey, list[DatedFlow]] = defaultdict(list)
    for span in dated_flows(plan):
        if span.place.table == "movements":
            moves[span.tank, span.kind].append(span)
    for (key, kind), own in moves.items():
        steady = [span for span in rates if plan.blends or span.tank.product == key.product]
        peers = {s: _overruled_from(plan, s) for s in moves if s[0].product == key.product and s[1] is kind}
        start = max(
            _horizon_end(plan), *(s.end for flow_key in moves if flow_key[0] == key for s in moves[flow_key])
        )
        end = peers[key, kind]
        turns = {*(moment for span in steady for moment in (span.start, span.end)), *peers.values()}
        for begins, ends in pairwise(sorted(t for t in {start, end, *turns} if start <= t <= end)):
            gains = [(n.tank.product, n.kind.sign * n.rate) for n in steady if n.start <= begins < n.end]
            over = sum(rate for product, rate in gains if product == key.product)
            over += blended(plan, gains)[key.product]
            shared = sum(
                span.volume for peer, until in peers.items() if until > begins for span in moves[peer]
            )
            rate = max(0.0, -kind.sign * over) * sum(span.volume for span in own) / shared
            yield DatedFlow(
                key, kind, begins, ends, rate, max(own, key=lambda span: span.end).place, Basis.BALANCE
            )
