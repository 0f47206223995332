"""What a line's destination receives, and the minute at which it switches tanks."""

import math
from collections.abc import Iterator
from dataclasses import replace

from desktopapp.domain.allocation.farm import Stream
from desktopapp.domain.assessment import Assessment
from desktopapp.domain.model import INSTANT, Model, Pipe, Pumping
from desktopapp.domain.orders.revision import Revision
from desktopapp.domain.replay import Arrival, Delivery, LineReplay, RouteReplay, play_unit
from desktopapp.domain.schedule import Schedule
from desktopapp.presentation.language import tr
from desktopapp.presentation.marked_orders import earlier_revision, marked_changes
from desktopapp.reports.control_room.instruction import Instruction, Operation, clock, span
from desktopapp.reports.control_room.line_rules import flow_remarks
from desktopapp.reports.control_room.pumping import change_remarks, struck, withdrawn

_SECOND = 1 / 3600  # in periods of an hour, the shortest


def receiving(assessment: Assessment, model: Model, played: LineReplay) -> Iterator[Instruction]:
    """A receipt can change although its batch has not: an earlier batch has moved the interface."""
    name, earlier = played.line.name, earlier_revision(assessment)
    changes = {c.order.number: c for c in marked_changes(assessment) if c.order.pipeline == name}
    held = _as_issued(model, played, earlier or _last_issue(assessment))
    held_deliveries, held_outflows = (held.deliveries, held.outflows) if held else ((), ())
    known = {_as_printed(model, each) for each in held_deliveries} if held else None
    kept = {_as_printed(model, each) for each in played.deliveries}
    replaced = [old for old in held_deliveries if _as_printed(model, old) not in kept]
    numbers = {batch: assessment.orders.number_of(model, batch) for batch in played.batches}
    coming_out, leg = "", None
    for each in played.deliveries:
        if leg is not (leg := played.leg_at(each.start + INSTANT)):
            coming_out = leg.train[0][0]
        start, end = model.minute(each.start), model.minute(each.end)
        overlapping = (b for b in played.batches if min(b.end, each.end) - max(b.start, each.start) > INSTANT)
        pushing = tuple(dict.fromkeys(filter(None, map(numbers.get, overlapping))))
        changed = known is not None and _as_printed(model, each) not in known and each.end > model.now
        remarks: list[str] = []
        if changed:
            own = [changes[number] for number in pushing if number in changes]
            whole = [change for change in own if (change.order.start, change.order.end) == (start, end)]
            remarks += change_remarks(whole[0], start) if whole else [_what_it_was(model, each, replaced)]
        former, coming_out = (coming_out if coming_out != each.product else None), each.product
        if former:
            remarks.append(f"{former} → {each.product}.")
        if each.end > model.actuals_until + INSTANT:
            remarks += flow_remarks(model, played, each.start, each.end)
        operation = Operation.SWITCH if former else Operation.RECEIVE
        yield Instruction(
            operation,
            start,
            end,
            name,
            each.product,
            each.volume,
            pushing,
            tuple(remarks),
            changed,
            stream=Stream(True, name),
        )
    yield from (_waiting(model, each) for each in played.arrivals if _waits(model, each))
    for order, remark in withdrawn(changes.values()).items():
        first, last = model.time(order.start) + INSTANT, model.time(order.end) - INSTANT
        pushed = (each.product for each in held_outflows if each.start < last and first < each.end)
        yield struck(Operation.RECEIVE, order, ", ".join(dict.fromkeys(pushed)), remark)


def _what_it_was(model: Model, new: Delivery, replaced: list[Delivery]) -> str:
    alike = (old for old in replaced if old.product == new.product and old.end > model.now)
    old = min(alike, key=lambda old: abs(old.start - new.start), default=None)
    if old is None:
        return tr("CHANGED.")
    times = span(model.minute(old.start), model.minute(old.end), model.minute(new.start))
    return tr("CHANGED: was {span}, {volume:.0f} m³.", span=times, volume=old.volume)


def _waits(model: Model, arrival: Arrival) -> bool:
    """The line stops just as the interface reaches its end."""
    if arrival.time is None:
        return False
    return arrival.flows is None or model.minute(arrival.flows) != model.minute(arrival.time)


def _waiting(model: Model, arrival: Arrival) -> Instruction:
    moment, remark = model.minute(arrival.time or 0), tr("The line stops with the interface at its outlet.")
    if arrival.flows is not None:
        remark = tr(
            "The line stops. Switch tanks by {moment}.", moment=clock(model.minute(arrival.flows), moment)
        )
    remarks = (f"{arrival.ahead} → {arrival.product}.", remark)
    return Instruction(Operation.INTERFACE, moment, None, arrival.pipeline, arrival.product, remarks=remarks)


def _last_issue(assessment: Assessment) -> Revision | None:
    """Actuals may have moved an interface since, with no order changed."""
    scenario = assessment.scenario
    return scenario.revisions[-1] if scenario.revisions and scenario.plan.actuals else None


def _as_issued(model: Model, played: LineReplay, revision: Revision | None) -> RouteReplay | None:
    """The line as that revision foresaw it: what was known to have been pumped by then, and its orders."""
    if revision is None:
        return None
    known, ways = max(0, min(model.actuals_until, model.time(revision.actuals_until or model.start))), []
    for way in (model.line(route.name) for route in played.unit.unit.routes):
        scheduled = [each for leg in played.unit.legs if leg.line.name == way.name for each in leg.pumpings]
        ordered = (
            Pumping(order.product, model.time(order.start), model.time(order.end), order.volume)
            for order in revision.orders
            if order.pipeline == way.name
        )
        stretches = (each for order in ordered for each in _in_stretches(order, scheduled))
        parts = (*(n.part(0, known) for n in way.actuals), *(n.part(known, math.inf) for n in stretches))
        ways.append(replace(way, actuals=tuple(filter(None, parts))))
    foreseen = replace(model, actuals_until=model.periods)
    return play_unit(foreseen, Pipe(tuple(ways)), Schedule())[played.line.name]


def _in_stretches(order: Pumping, scheduled: list[Pumping]) -> list[Pumping]:
    """An order that the schedule still holds has its true flows, which need not be even."""
    inside = [
        each
        for each in scheduled
        if order.start - _SECOND <= each.start < order.end - _SECOND and not each.actual
    ]
    same = inside and abs(inside[0].start - order.start) + abs(inside[-1].end - order.end) < _SECOND
    same = same and {each.product for each in inside} == {order.product}
    return inside if same and round(sum(each.volume for each in inside) - order.volume) == 0 else [order]


def _as_printed(model: Model, delivery: Delivery) -> tuple[object, ...]:
    return delivery.product, model.minute(delivery.start), model.minute(delivery.end), round(delivery.volume)
