"""From the plan's tables to lots, segments and periods. The plan must have no errors."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from desktopapp.domain.model import Line, Model, Storage, TankKey
from desktopapp.domain.plan import FlowKind, Parcel, PeakCharging, PeakDays, Pipeline, Plan, Tank

DAY = timedelta(days=1)


@dataclass(frozen=True)
class _Clock:
    start: datetime
    step: timedelta
    periods: int

    def overlaps(self, begin: datetime, end: datetime) -> Iterator[tuple[int, float]]:
        """Each period that the span touches, and the fraction of the period that it covers."""
        first = max(0, (begin - self.start) // self.step)
        for period in range(first, min(self.periods, math.ceil((end - self.start) / self.step))):
            opens = self.start + period * self.step
            share = (min(end, opens + self.step) - max(begin, opens)) / self.step
            if share > 0:
                yield period, share

    def next_boundary(self, moment: datetime) -> int:
        return min(self.periods, max(0, math.ceil((moment - self.start) / self.step)))


def discretise(plan: Plan) -> Model:
    settings = plan.settings
    assert settings.start is not None
    periods = settings.horizon_days * 24 // settings.period_hours
    clock = _Clock(settings.start, timedelta(hours=settings.period_hours), periods)
    tanks = _storages(plan, clock)
    keys = {tank.key for tank in tanks}
    products = plan.names("products")
    return Model(
        start=settings.start,
        period_hours=settings.period_hours,
        periods=periods,
        products=products,
        lines=tuple(_line(plan, pipeline, clock, products, keys) for pipeline in plan.pipelines),
        tanks=tanks,
        peak_share=_peak_shares(plan, clock),
        volume_weight=settings.volume_weight,
        interface_weight=settings.interface_weight,
        surcharge=settings.peak_surcharge / 100,
        forbidden=frozenset(frozenset((pair.first, pair.second)) for pair in plan.forbidden),
        keep_moving=settings.keep_moving,
        now=clock.next_boundary(settings.replan_from) if settings.replan_from else 0,
    )


def segment_count(volume: float, lot: float) -> int:
    return max(1, math.floor(volume / lot + 0.5))


def parcels_in(plan: Plan, pipeline: str) -> list[Parcel]:
    """A line's initial parcels, pump end first."""
    return sorted((p for p in plan.line_fill if p.pipeline == pipeline), key=lambda p: p.position or 0)


def parcel_of_each_segment(parcels: Sequence[Parcel], segments: int) -> list[Parcel]:
    """The parcel at each segment's midpoint, once the parcels are scaled to the line."""
    total = sum(parcel.volume or 0 for parcel in parcels)
    reached = 0.0
    found: list[Parcel] = []
    for parcel in parcels:
        reached += parcel.volume or 0
        while len(found) < segments and (len(found) + 0.5) * total <= reached * segments:
            found.append(parcel)
    return found


def tanks_by_key(plan: Plan) -> dict[TankKey, list[Tank]]:
    """The rows behind each storage. A capacity of 0 means no tank."""
    groups: dict[TankKey, list[Tank]] = {}
    for tank in plan.tanks:
        if tank.capacity:
            groups.setdefault(TankKey(tank.site, tank.product), []).append(tank)
    return groups


def peak_windows(plan: Plan) -> list[tuple[datetime, datetime]]:
    """The peak hours of each day, from the day before the start. A window belongs to the day it opens on."""
    settings = plan.settings
    assert settings.start is not None
    days = [settings.start.date() + offset * DAY for offset in range(-1, settings.horizon_days + 1)]
    if settings.peak_days is PeakDays.WEEKDAYS:
        holidays = {holiday.day for holiday in plan.holidays}
        days = [day for day in days if day.weekday() < 5 and day not in holidays]
    overnight = DAY * (settings.peak_end < settings.peak_start)
    return [
        (datetime.combine(day, settings.peak_start), datetime.combine(day + overnight, settings.peak_end))
        for day in days
    ]


def _peak_shares(plan: Plan, clock: _Clock) -> tuple[float, ...]:
    shares = [0.0] * clock.periods
    for window in peak_windows(plan):
        for period, share in clock.overlaps(*window):
            shares[period] += share
    if plan.settings.peak_charging is PeakCharging.WHOLE_PERIOD:
        return tuple(float(share > 0) for share in shares)
    return tuple(shares)


def _line(
    plan: Plan, pipeline: Pipeline, clock: _Clock, products: Sequence[str], tanks: set[TankKey]
) -> Line:
    lot = (pipeline.flow or 0) * plan.settings.period_hours
    parcels = parcel_of_each_segment(
        parcels_in(plan, pipeline.name), segment_count(pipeline.volume or 0, lot)
    )
    return Line(
        name=pipeline.name,
        origin=pipeline.origin,
        destination=pipeline.destination,
        lot=lot,
        fill=tuple(parcel.product for parcel in parcels),
        products=tuple(p for p in products if {(pipeline.origin, p), (pipeline.destination, p)} <= tanks),
        closed=frozenset(
            period
            for outage in plan.outages
            if outage.pipeline == pipeline.name and outage.start and outage.end
            for period, _ in clock.overlaps(outage.start, outage.end)
        ),
    )


def _timed_flows(plan: Plan, clock: _Clock) -> Iterator[tuple[TankKey, datetime, datetime, float]]:
    """Movements and forecast days as (tank, start, end, volume), demand being negative."""
    for move in plan.movements:
        if move.start and move.end:
            sign = 1 if move.kind is FlowKind.PRODUCTION else -1
            yield TankKey(move.site, move.product), move.start, move.end, sign * (move.volume or 0)
    for row in plan.forecast:
        sign = 1 if row.kind is FlowKind.PRODUCTION else -1
        for day, volume in row.volumes:
            begin = datetime.combine(day, clock.start.time())
            yield TankKey(row.site, row.product), begin, begin + DAY, sign * volume


def _storages(plan: Plan, clock: _Clock) -> tuple[Storage, ...]:
    groups = tanks_by_key(plan)
    hours = plan.settings.period_hours
    net = {
        key: [sum((t.production or 0) - (t.demand or 0) for t in tanks) * hours / 24] * clock.periods
        for key, tanks in groups.items()
    }
    for key, begin, end, volume in _timed_flows(plan, clock):
        if volume:
            per_period = volume / ((end - begin) / clock.step)
            for period, share in clock.overlaps(begin, end):
                net[key][period] += per_period * share
    return tuple(_storage(plan, clock, key, tanks, net[key]) for key, tanks in groups.items())


def _storage(plan: Plan, clock: _Clock, key: TankKey, tanks: list[Tank], net: list[float]) -> Storage:
    initial = sum(tank.initial or 0 for tank in tanks)
    capacity = sum(tank.capacity or 0 for tank in tanks)
    minimum = min(initial, sum(tank.minimum or 0 for tank in tanks))
    low = minimum
    if any(tank.final_minimum is not None for tank in tanks):
        low = max(low, sum((t.minimum or 0) if t.final_minimum is None else t.final_minimum for t in tanks))
    high = min(
        capacity, sum((t.capacity or 0) if t.final_maximum is None else t.final_maximum for t in tanks)
    )
    cover = sum(net) / (clock.periods * plan.settings.period_hours) * plan.settings.final_cover_hours
    if cover < 0:
        low = max(low, minimum - cover)
    else:
        high = min(high, capacity - cover)
    measured = {
        clock.next_boundary(stock.moment): stock.volume or 0
        for stock in sorted(plan.measured, key=lambda stock: stock.moment or clock.start)
        if (stock.site, stock.product) == key and stock.moment
    }
    return Storage(key, initial, minimum, capacity, low, high, tuple(net), tuple(measured.items()))
