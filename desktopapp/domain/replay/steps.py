"""What a unit does in a period, given its state and its move. This is the definition of a valid schedule."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from desktopapp.domain.model import (
    INSTANT,
    TOLERANCE,
    Blend,
    Line,
    Model,
    Move,
    Parcels,
    Pipe,
    Pumping,
    Route,
    TankKey,
    Underway,
    Unit,
)
from desktopapp.domain.model.restrictions import BatchSize, Breach, Carried, Pause, Restriction, RunLength
from desktopapp.domain.model.route import periods_touched


class PipeState(NamedTuple):
    way: str  # the direction in which it last ran
    fill: Parcels  # from that direction's pump
    batch: Underway
    last_pumped: float
    run: int  # periods since it started, counted no further than its least run; 0 at rest


State = PipeState | None  # a blend remembers nothing


class Cost(NamedTuple):
    pumping: float = 0.0  # as if it were all off peak
    peak: float = 0.0  # the surcharge
    interfaces: float = 0.0
    reversals: float = 0.0
    starts: float = 0.0
    blends: float = 0.0


class Fault(NamedTuple):
    route: str
    period: int
    kind: Breach
    restriction: Restriction | None = None


class RouteFlow(NamedTuple):
    """Between a tank and a line or a blend."""

    start: float
    end: float
    rate: float  # m³ a period into the tank
    route: str


class Step(NamedTuple):
    state: State
    until: int  # the boundary that it has reached
    faults: tuple[Fault, ...] = ()
    route: Route | None = None  # that runs
    pumpings: tuple[Pumping, ...] = ()
    outflows: tuple[Pumping, ...] = ()  # what reaches the destination meanwhile
    cost: Cost = Cost()
    interfaces: int = 0
    reversals: int = 0
    starts: int = 0

    @property
    def route_flows(self) -> list[tuple[TankKey, RouteFlow]]:
        return list(route_flows(self.route, self.pumpings, self.outflows)) if self.route else []


def opening(unit: Unit) -> State:
    if isinstance(unit, Blend):
        return None
    line = unit.routes[0]
    return PipeState(line.name, line.fill, line.underway, -math.inf, int(min(line.run, line.least_run)))


def step(model: Model, unit: Unit, state: State, period: int, move: Move, limit: int | None = None) -> Step:
    """Play one period. Given a `limit`, play all the periods before it that run the same way.

    A lot that cannot be pumped at all is a fault, and moves nothing.
    """
    limit = limit or period + 1
    route = next(route for route in unit.routes if route.name == move[0]) if move else None
    refusal = _refusal(route, move[1], period) if route and move else None
    if route is None or move is None or refusal:
        until = period + 1 if refusal else limit
        done = _rest(unit, state, period, until) if isinstance(unit, Pipe) and state else Step(None, until)
    elif isinstance(unit, Blend):
        until = _steady_until(route, period, limit)
        done = _mix(unit, _pumpings(model, route, move[1], route.rates[period], period, until), until)
    else:
        assert state
        done = _pump(model, unit, state, unit.way(move[0]), move[1], period, limit)
    broken = _broken_choices(unit, move, done.route, range(period, done.until))
    return done._replace(faults=(*done.faults, *broken, *filter(None, [refusal])))


def recorded(model: Model, unit: Unit, state: State, route: Route, actual: Pumping) -> Step:
    """Pumping that took place, in its own times."""
    until = math.floor(actual.end + INSTANT)
    if isinstance(unit, Blend):
        return _mix(unit, (actual,), until)
    assert state
    return _push(model, idle_until(unit, state, actual.start), unit.way(route.name), (actual,), until)


def idle_until(pipe: Pipe, state: PipeState, time: float) -> PipeState:
    """Between actuals. Any stop but a pause ends the run."""
    return state if pipe.way(state.way).stands(max(0.0, state.last_pumped), time) else state._replace(run=0)


def facing(state: PipeState, line: Line) -> PipeState:
    """As seen from that direction's pump. On turning round, the parcel there becomes the batch under way."""
    if state.way == line.name:
        return state
    fill = state.fill[::-1]
    return PipeState(line.name, fill, Underway.of(fill), state.last_pumped, 0)


def route_flows(
    route: Route, pumpings: Iterable[Pumping], outflows: Iterable[Pumping]
) -> Iterator[tuple[TankKey, RouteFlow]]:
    for each in pumpings:
        for tank, share in route.sources(each.product):
            yield tank, RouteFlow(each.start, each.end, -share * each.rate, route.name)
    for each in outflows:
        yield TankKey(route.destination, each.product), RouteFlow(each.start, each.end, each.rate, route.name)


def _refusal(route: Route, product: str, period: int) -> Fault | None:
    if product not in route.products:
        lists = (each for each in route.restricted_by(Carried) if product not in each.products)
        return next(_faults(route, period, lists), Fault(route.name, period, Breach.NO_TANK))
    return next(_faults(route, period, route.restricted_by(Pause))) if period in route.paused else None


def _broken_choices(unit: Unit, move: Move, running: Route | None, periods: range) -> Iterator[Fault]:
    for route in (each for each in unit.routes if each.choices):
        for period in periods:
            for choice in route.choices.get(period, ()):
                kept = move == (route.name, choice.product) if choice.product else running is not route
                if not kept:
                    yield Fault(route.name, period, choice.breach, choice)


def _mix(blend: Blend, pumpings: tuple[Pumping, ...], until: int) -> Step:
    cost = Cost(blends=blend.weight * sum(each.volume for each in pumpings))
    return Step(None, until, (), blend, pumpings, pumpings, cost)


def _rest(pipe: Pipe, state: PipeState, first: int, until: int) -> Step:
    line, faults = pipe.way(state.way), []
    if pipe.duties:
        for period in range(first, until):
            for duty in pipe.duties.get(period, ()):
                excused = duty.while_mixed and (len(state.fill) == 1 or period in line.paused)
                if state.last_pumped < duty.since - INSTANT and not excused:
                    faults.append(Fault(line.name, period, duty.breach, duty))
    stop = next((period for period in range(first, until) if period not in line.paused), None)
    if stop is None or not state.run:
        return Step(state, until, tuple(faults))
    return Step(state._replace(run=0), until, (*faults, *_cut_short(line, state, stop)))


def _pump(
    model: Model, pipe: Pipe, state: PipeState, line: Line, product: str, first: int, limit: int
) -> Step:
    rate, fill = line.rates[first], facing(state, line).fill
    if line.product_lots:
        inside = {product, *(held for held, _ in fill)}
        rate, limit = line.rate(first, inside), limit if len(inside) == 1 else first + 1
    until = _steady_until(line, first, limit)
    done = _push(model, state, line, _pumpings(model, line, product, rate, first, until), until)
    faults = list(_cut_short(pipe.way(state.way), state, first)) if done.reversals else []
    if done.starts and first in line.no_start:
        faults += _faults(line, first, [line.no_start[first]])
    # A pause at the end of a period does not count towards a rest.
    after = done.state and done.state._replace(last_pumped=until)
    return done._replace(state=after, faults=(*done.faults, *faults))


def _steady_until(route: Route, first: int, limit: int) -> int:
    """The boundary up to which it runs at the first period's rate with no pause: one period at least."""
    until, rates, running = first + 1, route.rates, route.running
    while until < limit and running[first] == running[until] == 1 and rates[until] == rates[first]:
        until += 1
    return until


def _pumpings(
    model: Model, route: Route, product: str, rate: float, first: int, until: int
) -> tuple[Pumping, ...]:
    """Actuals may already account for the beginning of the first period."""
    spans = route.spans[first] if until == first + 1 else ((first, until),)
    left = ((max(start, model.actuals_until), end) for start, end in spans)
    return tuple(Pumping(product, a, b, rate * (b - a)) for a, b in left if b - a > INSTANT)


def _push(model: Model, before: PipeState, line: Line, pumpings: Sequence[Pumping], until: int) -> Step:
    """One product goes in, and as much comes out at the far end."""
    if not pumpings:
        return Step(before, until)
    state, product = facing(before, line), pumpings[0].product
    fill, batch, behind = state.fill, state.batch, state.fill[0][0]
    periods, sizes = periods_touched(pumpings[0].start, pumpings[-1].end), line.batch_sizes
    faults: list[Fault] = []
    if product != behind:
        short = [size for size in sizes if batch.volume < size.least - TOLERANCE and not batch.long_enough]
        faults += _faults(line, periods.start, [*filter(None, [line.barred.get((product, behind))]), *short])
        batch = Underway(0.0, False)
    outflows: list[Pumping] = []
    off_peak = at_peak = 0.0
    for each in pumpings:
        faults += (fault for size in sizes for fault in _too_long(line, size, batch.volume, each))
        fill = _displaced(fill, each, outflows)
        batch = Underway(batch.volume + each.volume, batch.long_enough)
        cost_rate = each.rate * model.volume_cost(line) + (line.running_cost or 0.0)
        off_peak += cost_rate * (each.end - each.start)
        at_peak += cost_rate * line.time_charged_as_peak(each.start, each.end)
    reverses, starts = state is not before, not state.run
    cost = Cost(
        off_peak,
        line.surcharge * at_peak,
        model.interface_cost(line, product, behind),
        reverses * line.reversal_cost,
        starts * line.start_cost,
    )
    counted_already = not starts and state.last_pumped > periods.start + INSTANT
    run = min(line.least_run, state.run + len(periods) - counted_already)
    after = PipeState(line.name, fill, batch, pumpings[-1].end, run)
    counts = int(product != behind), int(reverses), int(starts)
    return Step(after, until, tuple(faults), line, tuple(pumpings), tuple(outflows), cost, *counts)


def _displaced(fill: Parcels, pumping: Pumping, outflows: list[Pumping]) -> Parcels:
    """The fill afterwards. What comes out is added to `outflows`."""
    product, start, end, volume = pumping[:4]
    if len(fill) == 1 and fill[0][0] == product:
        outflows.append(Pumping(product, start, end, volume))
        return fill
    parcels = (
        [(product, volume + fill[0][1]), *fill[1:]] if fill[0][0] == product else [(product, volume), *fill]
    )
    left = volume
    while len(parcels) > 1 and parcels[-1][1] < left - TOLERANCE:
        leaving, size = parcels.pop()
        left -= size
        if size > TOLERANCE:
            switch = end - left / pumping.rate
            outflows.append(Pumping(leaving, start, switch, size))
            start = switch
    leaving, size = parcels.pop()
    outflows.append(Pumping(leaving, start, end, left))
    return (*parcels, (leaving, size - left)) if size - left > TOLERANCE or not parcels else tuple(parcels)


def _too_long(line: Line, size: BatchSize, so_far: float, pumping: Pumping) -> Iterator[Fault]:
    if so_far + pumping.volume > size.most + TOLERANCE:
        passed = pumping.start + max(0.0, size.most + TOLERANCE - so_far) / pumping.rate
        for period in range(int(passed), math.ceil(pumping.end)):
            yield Fault(line.name, period, size.breach, size)


def _cut_short(line: Line, state: PipeState, period: int) -> Iterator[Fault]:
    if 0 < state.run < line.least_run:
        yield from _faults(line, period, (n for n in line.restricted_by(RunLength) if state.run < n.least))


def _faults(route: Route, period: int, broken: Iterable[Restriction]) -> Iterator[Fault]:
    return (Fault(route.name, period, each.breach, each) for each in broken)
