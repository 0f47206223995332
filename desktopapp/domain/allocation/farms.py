"""From a plan and its replayed schedule to the farm of each stock that has named tanks."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

from desktopapp.domain.allocation.farm import Farm, Gauging, LineUp, NamedTank, Stream, StreamFlow, joined
from desktopapp.domain.model import INSTANT, TOLERANCE, Curve, Model, TankKey
from desktopapp.domain.names import known_spelling
from desktopapp.domain.orders.tank_moves import TankMove
from desktopapp.domain.plan import Plan, Tank
from desktopapp.domain.replay import Replay, TankReplay
from desktopapp.domain.rules.tank_changes import closures, heel
from desktopapp.domain.rules.tank_choices import SETTLING_UNTIL, TANK_CHOICES, TankChoice

_SHORTEST_HOURS = 1 / 6  # for which two streams are worth switching


def farms(plan: Plan, real: Replay, issued: Iterable[TankMove]) -> Iterator[tuple[TankKey, Farm]]:
    model, earlier = real.model, line_ups_of(real.model, issued)
    for key, rows in plan.tanks_by_key().items():
        if not all(tank.name for tank in rows.values()):
            continue
        played, names = real.tanks[key], [tank.name for tank in rows.values()]
        flows = tuple(_flows(plan, played))
        choices = (row for row in TANK_CHOICES.rows_in(plan) if (row.site, row.product) == key)
        farm = Farm(
            tuple(_tank(plan, model, index, tank) for index, tank in rows.items()),
            flows,
            model.periods,
            played.tank.settling,
            tuple(_gaugings(plan, model, played, rows)),
            tuple(chosen(model, row, flows, names) for row in choices),
            earlier.get(key, ()),
            max(model.actuals_until, 0.0) if plan.actuals else model.now,
            _SHORTEST_HOURS / model.period_hours,
        )
        yield key, farm


def line_ups_of(model: Model, moves: Iterable[TankMove]) -> dict[TankKey, tuple[LineUp, ...]]:
    found: dict[TankKey, list[LineUp]] = {}
    for move in moves:
        stream = Stream(move.volume > 0, move.pipeline, move.ship)
        line_up = LineUp(stream, model.time(move.start), model.time(move.end), move.tank)
        found.setdefault(TankKey(move.site, move.product), []).append(line_up)
    return {key: joined(line_ups) for key, line_ups in found.items()}


def chosen(model: Model, row: TankChoice, flows: Iterable[StreamFlow], names: Iterable[str]) -> LineUp:
    """The user's choice as a line-up. If its batch has moved partly out of it, it grows to cover that."""
    assert row.start and row.end
    stream, start, end = (
        Stream(bool(row.inward), row.pipeline, row.ship),
        *map(model.time, (row.start, row.end)),
    )
    minute = 1 / (60 * model.period_hours)  # the table shows no seconds
    runs = joined(LineUp(stream, flow.start, flow.end, "") for flow in flows if flow.stream == stream)
    met = [run for run in runs if run.start < end - minute and run.end > start + minute]
    if met:
        slid = met[0].start > start + minute or met[-1].end < end - minute
        start = min(start, met[0].start) if stream.partner and slid else start
        end = max(end, met[-1].end) if stream.partner and slid else end
        start = met[0].start if abs(met[0].start - start) < minute else start
        end = met[-1].end if abs(met[-1].end - end) < minute else end
    return LineUp(stream, start, end, known_spelling(row.tank, names) or row.tank)


def _tank(plan: Plan, model: Model, index: int, tank: Tank) -> NamedTank:
    until = SETTLING_UNTIL.of(tank)
    closed = closures(plan, index, tank.product)
    return NamedTank(
        tank.name,
        tank.minimum or 0.0,
        tank.capacity or 0.0,
        tank.initial or 0.0,
        max(0.0, model.time(until)) if until else 0.0,
        tuple((max(0.0, model.time(a)), model.time(b)) for a, b in closed if b > model.start),
        heel(plan, index, tank.product),
    )


def _flows(plan: Plan, played: TankReplay) -> Iterator[StreamFlow]:
    """Daily production and demand are netted. Movements are not, and a named one is a stream."""
    daily, end = [], played.tank.periods
    for flow in played.tank.flows:
        if flow.place and flow.place.table == "movements":
            ship = plan.movements[flow.place.row or 0].name
            yield StreamFlow(Stream(flow.rate > 0, ship=ship), flow.start, flow.end, flow.rate)
        else:
            daily.append((flow.start, flow.end, flow.rate))
    net = Curve.summing(daily, end)
    for (start, before), (until, after) in pairwise(zip(net.times, net.values, strict=True)):
        if abs(after - before) > TOLERANCE:
            yield StreamFlow(Stream(after > before), start, until, (after - before) / (until - start))
    for each in played.route_flows:
        yield StreamFlow(Stream(each.rate > 0, each.route), each.start, each.end, each.rate)


def _gaugings(plan: Plan, model: Model, played: TankReplay, tanks: dict[int, Tank]) -> Iterator[Gauging]:
    heels = {tank.name: heel(plan, index, tank.product) for index, tank in tanks.items()}
    read: dict[float, dict[str, float]] = {time: {} for time, _ in played.tank.measured}
    for row in plan.measured:
        name = known_spelling(row.tank, heels)
        if name and row.moment and (row.site, row.product) == played.tank.key:
            time = model.time(row.moment)
            time = time if plan.settings.real else math.ceil(time - INSTANT)
            read.setdefault(time, {})[name] = (row.volume or 0.0) - heels[name]
    for time, levels in sorted(read.items()):
        yield Gauging(time, played.curve.at(time), tuple(levels.items()))
