"""One row of a schedule as it was played: what goes in, what comes out and when, and what it breaks."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from desktopapp.domain.model import INSTANT, Curve, Line, Parcels, Pumping, Route, TankKey, Underway
from desktopapp.domain.model.restrictions import Windows
from desktopapp.domain.model.route import periods_touched
from desktopapp.domain.replay.leg import Arrival, Leg
from desktopapp.domain.replay.steps import RouteFlow, Step, facing, route_flows
from desktopapp.domain.replay.unit_replay import UnitReplay, evened, joined
from desktopapp.domain.replay.violation import Violation, violations_of
from desktopapp.domain.schedule import Lots


@dataclass(frozen=True)
class Batch:
    """One product pumped without a rest, pauses apart."""

    pipeline: str
    product: str
    start: float
    end: float
    volume: float
    behind: str  # the product at the pump before it
    arrival: float | None  # when its front reaches the destination, if it does before any reversal
    delivered: float | None  # when the last of it has left the line, likewise
    actual: bool = False
    number: int | None = None  # if an actual names it
    reverses: bool = False  # the pipe last ran the other way

    @property
    def makes_interface(self) -> bool:
        return self.behind != self.product


@dataclass(frozen=True)
class Delivery:
    """One product leaving a line without a rest, pauses apart."""

    pipeline: str
    product: str
    start: float
    end: float
    volume: float


@dataclass(frozen=True)
class RouteReplay:
    """What a line and a blend have in common. A blend needs nothing more."""

    route: Route
    asked: Lots
    unit: UnitReplay

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """Those in which it runs."""
        return tuple(done for done in self.unit.steps if done.route is self.route)

    @cached_property
    def pumped(self) -> Lots:
        """Without the lots that move nothing, or that actuals replace."""
        name, paused, products = self.route.name, self.route.paused, self.route.products
        replaced = math.floor(self.unit.model.actuals_until + INSTANT)
        return tuple(
            move[1]
            if move and move[0] == name and k >= replaced and k not in paused and move[1] in products
            else None
            for k, move in enumerate(self.unit.moves)
        )

    @cached_property
    def ran(self) -> tuple[bool, ...]:
        """Whether it pumps in each period. Where actuals tell only part of a period, its order decides."""
        touched = {k for actual in self.route.actuals for k in periods_touched(actual.start, actual.end)}
        replaced = self.unit.model.actuals_until + INSTANT
        return tuple(bool(lot) or (k in touched and k + 1 <= replaced) for k, lot in enumerate(self.pumped))

    @cached_property
    def pumpings(self) -> tuple[Pumping, ...]:
        """In order, in stretches of one product and one rate."""
        return evened(each for done in self.steps for each in done.pumpings)

    @cached_property
    def outflows(self) -> tuple[Pumping, ...]:
        """What reaches the destination, in stretches of one product and one rate."""
        return evened(each for done in self.steps for each in done.outflows)

    @cached_property
    def route_flows(self) -> dict[TankKey, list[RouteFlow]]:
        found = defaultdict(list)
        for tank, flow in route_flows(self.route, self.pumpings, self.outflows):
            found[tank].append(flow)
        return dict(found)

    @cached_property
    def sent(self) -> Curve:
        """The m³ pumped so far."""
        return Curve.summing(
            ((each.start, each.end, each.rate) for each in self.pumpings), self.route.periods
        )

    @cached_property
    def volume(self) -> float:
        return sum(each.volume for each in self.pumpings)

    @cached_property
    def peak_volume(self) -> float:
        return sum(
            each.rate * self.route.time_charged_as_peak(each.start, each.end) for each in self.pumpings
        )

    @property
    def time_at_peak(self) -> float:
        """The periods for which it truly pumps in the peak hours, however they are charged."""
        return sum(self.route.time_at_peak(each.start, each.end) for each in self.pumpings)

    def peak_share(self, start: float, end: float) -> float:
        """The part of a stretch of time that is charged as peak."""
        return self.route.time_charged_as_peak(start, end) / (end - start)

    @cached_property
    def batches(self) -> tuple[Batch, ...]:
        name, made = self.route.name, joined(self.pumpings, self._same_batch)
        return tuple(Batch(name, *n[:4], n.product, n.start, n.end, n.actual, n.number) for n in made)

    @cached_property
    def pauses(self) -> Windows:
        """Those in which it stands for the peak, and then goes on."""
        gaps = ((before.end, after.start) for before, after in pairwise(self.pumpings))
        return tuple(
            (stop, start) for stop, start in gaps if start - stop > INSTANT and self._runs_on(stop, start)
        )

    @cached_property
    def deliveries(self) -> tuple[Delivery, ...]:
        return tuple(Delivery(self.route.name, *each[:4]) for each in joined(self.outflows, self._same_batch))

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        own = (fault for fault in self.unit.faults if fault.route == self.route.name)
        return tuple(violations_of(own, self.unit.model.now))

    def _same_batch(self, last: Pumping, each: Pumping) -> bool:
        """There is no rest between them. An actual goes on only into one that names the same batch."""
        same_number = bool(each.number) and each.number == last.number
        return self._runs_on(last.end, each.start) and (same_number or not last.actual)

    def _runs_on(self, stop: float, start: float) -> bool:
        return self.route.stands(stop, start)


@dataclass(frozen=True)
class LineReplay(RouteReplay):
    route: Line

    @property
    def line(self) -> Line:
        return self.route

    @cached_property
    def legs(self) -> tuple[Leg, ...]:
        """Those in its own direction. A one-way line has exactly one."""
        return tuple(leg for leg in self.unit.legs if leg.line is self.line)

    @property
    def interfaces(self) -> int:
        return sum(done.interfaces for done in self.steps)

    def leg_at(self, time: float) -> Leg:
        """The pipe's, which may be in the other direction."""
        legs = self.unit.legs
        return legs[max(0, bisect_right(legs, time, key=lambda leg: leg.start) - 1)]

    def contents(self, time: float) -> Parcels:
        """What the pipe holds, from this line's pump."""
        leg = self.leg_at(time)
        return leg.contents(time)[:: 1 if leg.line is self.line else -1]

    def is_mixed(self, time: float) -> bool:
        return self.leg_at(time).is_mixed(time)

    def underway(self, boundary: int) -> Underway:
        """The batch at its pump."""
        state = self.unit.state_at(boundary)
        assert state
        return facing(state, self.line).batch

    def last_pumping(self, time: float) -> float:
        """The latest moment up to this one at which the pipe was pumping, either way."""
        begun = (each for leg in self.unit.legs for each in leg.pumpings if each.start < time - INSTANT)
        return min(time, max((each.end for each in begun), default=-math.inf))

    @cached_property
    def batches(self) -> tuple[Batch, ...]:
        return tuple(batch for leg in self.legs for batch in self._batches_of(leg))

    @cached_property
    def arrivals(self) -> tuple[Arrival, ...]:
        """In order. An interface belongs to the direction in which it comes out."""
        last = self.unit.legs[-1]
        return tuple(n for leg in self.legs for n in leg.arrivals() if n.time is not None or leg is last)

    def _batches_of(self, leg: Leg) -> Iterator[Batch]:
        behind, sent, reverses = leg.fill[0][0], self.line.volume, leg is not self.unit.legs[0]
        for each in joined(leg.pumpings, self._same_batch):
            times = leg.time_of(sent), leg.time_of(sent + each.volume)
            yield Batch(self.line.name, *each[:4], behind, *times, each.actual, each.number, reverses)
            behind, sent, reverses = each.product, sent + each.volume, False

    def _runs_on(self, stop: float, start: float) -> bool:
        turned = any(stop - INSTANT < leg.start <= start for leg in self.unit.legs[1:])
        return super()._runs_on(stop, start) and not turned
