"""From the plan's tables to its model. The plan must have no errors."""

import math
from collections.abc import Iterator
from dataclasses import replace

from desktopapp.domain.model import INSTANT, Blend, Flow, Line, Model, Pumping, Storage, TankKey
from desktopapp.domain.model.line import merged, parcel_at_each_segment, scaled, segment_count
from desktopapp.domain.outlook.suppositions import DatedFlow, dated_flows, days_ahead, suppositions
from desktopapp.domain.plan import FlowKind, Ingredient, Pipeline, Plan, Tank
from desktopapp.domain.problems import Place
from desktopapp.domain.rules import RULES
from desktopapp.domain.rules.minimum_run import run_at_start
from desktopapp.domain.rules.tank_gauges import measured_totals


def discretise(plan: Plan, ahead: bool = False) -> Model:
    """The model of the horizon or, if `ahead`, of all the days that the plan looks ahead."""
    settings = plan.settings
    assert settings.start is not None
    days = days_ahead(plan) if ahead else settings.horizon_days
    clock = Model(
        start=settings.start,
        period_hours=settings.period_hours,
        periods=days * 24 // settings.period_hours,
        horizon=settings.horizon_days * 24 // settings.period_hours,
        products=plan.names("products"),
        lines=(),
        tanks=(),
        volume_weight=settings.volume_weight,
        interface_weight=settings.interface_weight,
        real=settings.real,
    )
    groups, now = plan.tanks_by_key(), clock.time(settings.replan_from or settings.start)
    flows: dict[TankKey, list[Flow]] = {key: [] for key in groups}
    supposed = suppositions(plan) if ahead else ()
    for flow in (*_daily_rates(plan), *dated_flows(plan), *supposed):
        start, end = max(0, clock.time(flow.start)), min(clock.periods, clock.time(flow.end))
        if flow.rate and start < end:
            rate = flow.kind.sign * flow.rate * settings.period_hours / 24
            flows[flow.tank].append(Flow(start, end, rate, flow.place))
    model = replace(
        clock,
        lines=tuple(_line(plan, clock, pipeline, set(groups)) for pipeline in plan.pipelines),
        blends=tuple(_blend(plan, clock, list(rows.values())) for rows in plan.recipes().values()),
        tanks=tuple(_storage(plan, clock, key, list(groups[key].values()), flows[key]) for key in groups),
        now=math.ceil(now - INSTANT),
        actuals_until=now if plan.actuals else 0.0,
    )
    for rule in RULES:
        model = model.restricted(rule.restrictions(plan, model))
    return model


def _line(plan: Plan, clock: Model, pipeline: Pipeline, tanks: set[TankKey]) -> Line:
    ways = plan.directions(pipeline.name)
    ran_last = next(way for way in ways if plan.parcels_in(way.name))
    lot, volume = (pipeline.flow or 0) * clock.period_hours, ways[0].volume or 0
    parcels = tuple((parcel.product, parcel.volume or 0) for parcel in plan.parcels_in(ran_last.name))
    segments = parcel_at_each_segment([size for _, size in parcels], segment_count(volume, lot))
    real_fill = scaled(parcels, volume)[:: 1 if pipeline is ran_last else -1]
    return Line(
        name=pipeline.name,
        origin=pipeline.origin,
        destination=pipeline.destination,
        periods=clock.periods,
        lot=lot,
        stored=tuple(p for p in clock.products if {(pipeline.origin, p), (pipeline.destination, p)} <= tanks),
        actuals=_actuals(plan, clock, pipeline.name),
        pipe=pipeline.pipe,
        fill=real_fill if clock.real else merged((parcels[index][0], lot) for index in segments),
        real_fill=real_fill,
        ran_last=pipeline is ran_last,
        run=run_at_start(ways[0], clock),
    )


def _blend(plan: Plan, clock: Model, recipe: list[Ingredient]) -> Blend:
    first = recipe[0]
    return Blend(
        name=first.blend,
        origin=first.site,
        destination=first.site,
        periods=clock.periods,
        lot=(first.flow or 0) * clock.period_hours,
        stored=(first.product,),
        actuals=_actuals(plan, clock, first.blend),
        shares=tuple((row.ingredient, (row.share or 0) / 100) for row in recipe),
        weight=next((row.cost for row in recipe if row.cost is not None), clock.volume_weight),
    )


def _actuals(plan: Plan, clock: Model, name: str) -> tuple[Pumping, ...]:
    actuals = (
        Pumping(row.product, clock.time(row.start), clock.time(row.end), row.volume, True, row.batch)
        for row in plan.actuals
        if row.pipeline == name and row.start and row.end and row.volume
    )
    return tuple(sorted(actuals, key=lambda actual: actual.start))


def _daily_rates(plan: Plan) -> Iterator[DatedFlow]:
    start, end = plan.settings.start, plan.settings.end
    assert start and end
    for index, tank in enumerate(plan.tanks):
        for kind in FlowKind:
            rate, place = getattr(tank, kind.value) or 0, Place("tanks", index, kind.value)
            yield DatedFlow(TankKey(tank.site, tank.product), kind, start, end, rate, place)


def _storage(plan: Plan, clock: Model, key: TankKey, tanks: list[Tank], flows: list[Flow]) -> Storage:
    initial, minimum = sum(tank.initial or 0 for tank in tanks), sum(tank.minimum or 0 for tank in tanks)
    readings = [(clock.time(moment), level) for moment, level in measured_totals(plan, key)]
    # In whole lots a level exists only at a boundary.
    measured = {time if clock.real else math.ceil(time - INSTANT): level for time, level in readings}
    return Storage(
        key,
        clock.periods,
        initial,
        minimum=min(initial, minimum),
        capacity=sum(tank.capacity or 0 for tank in tanks),
        flows=tuple(flows),
        measured=tuple(measured.items()),
        stated_minimum=minimum,
    )
