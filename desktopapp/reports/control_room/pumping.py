"""What a line's origin pumps, or a blend makes, with what has changed and what was really done."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from desktopapp.domain.allocation.farm import Stream
from desktopapp.domain.assessment import Assessment
from desktopapp.domain.model import INSTANT, Blend, Model, Pumping
from desktopapp.domain.morning import stretches_of
from desktopapp.domain.orders.changes import Change, ChangeKind
from desktopapp.domain.orders.revision import NoticeKind, Order
from desktopapp.domain.replay import Batch, LineReplay, RouteReplay
from desktopapp.presentation.language import number as in_figures
from desktopapp.presentation.language import tr
from desktopapp.presentation.marked_orders import (
    marked_changes,
    marked_notices,
    not_pumped,
    ordered_for,
    standing_orders,
)
from desktopapp.presentation.order_words import notice_sentence
from desktopapp.reports.control_room.instruction import Instruction, Operation, clock, span
from desktopapp.reports.control_room.late_start import latest_start
from desktopapp.reports.control_room.line_rules import flow_remarks, rest_deadline

_SAME_VOLUME = 0.5  # m³; less does not show on paper


def pumping(assessment: Assessment, model: Model, played: RouteReplay) -> Iterator[Instruction]:
    name = played.route.name
    changes = {c.order.number: c for c in marked_changes(assessment) if c.order.pipeline == name}
    orders = standing_orders(assessment) if any(batch.actual for batch in played.batches) else ()
    stretches = stretches_of(model.without_actuals, orders) if orders else {}
    shares = (c for c in marked_notices(assessment) if c.notice.kind is NoticeKind.INGREDIENT)
    new_recipe = [notice_sentence(change) for change in shares if change.notice.where == name]
    for batch in played.batches:
        start, end = model.minute(batch.start), model.minute(batch.end)
        number = assessment.orders.number_of(model, batch)
        change = None if batch.actual or number is None else changes.get(number)
        late = [] if batch.actual else list(_late_start(assessment, model, played, batch))
        if batch.actual:
            order = ordered_for(assessment, batch)
            remarks = [_against_order(order, stretches[order], batch, model) if order else tr("Not ordered.")]
        else:
            remarks = [
                *change_remarks(change, start),
                *late,
                *new_recipe,
                *_remarks(assessment, model, played, batch),
            ]
        numbers = (number,) if number else ()
        yield Instruction(
            _operation(played, batch),
            start,
            end,
            name,
            batch.product,
            batch.volume,
            numbers,
            tuple(remarks),
            bool(change or late or (new_recipe and not batch.actual)),
            stream=Stream(isinstance(played.route, Blend), name),
        )
    missed = {order: tr("Not pumped.") for order in not_pumped(assessment) if order.pipeline == name}
    for order, remark in (missed | withdrawn(changes.values())).items():
        operation = Operation.BLEND if isinstance(played.route, Blend) else Operation.PUMP
        yield struck(operation, order, order.product, remark)


def _late_start(assessment: Assessment, model: Model, played: RouteReplay, batch: Batch) -> Iterator[str]:
    """Of an order that should have been running when the actuals end, but of which nothing was pumped."""
    start = model.moment(batch.start)
    order = assessment.orders.at(batch.pipeline, batch.product, start, model.moment(batch.end))
    if order and order.start < start:
        first = model.time(order.start) + INSTANT
        if not any(
            each.actual and each.product == order.product and each.end > first for each in played.batches
        ):
            yield tr("NOT STARTED: was due at {moment}.", moment=clock(order.start, start))


def _operation(played: RouteReplay, batch: Batch) -> Operation:
    if batch.actual:
        return Operation.PUMPED
    if not isinstance(played, LineReplay):
        return Operation.BLEND
    if batch.reverses:
        return Operation.REVERSE
    running = played.last_pumping(batch.start) > batch.start - INSTANT and not batch.makes_interface
    return Operation.GO_ON if running else Operation.PUMP


def withdrawn(changes: Iterable[Change]) -> dict[Order, str]:
    """What not to do after all, and why. A batch that is put off must show at the time it was due, too."""
    found = {}
    for old, new in ((change.old, change.new) for change in changes):
        if old and new is None:
            found[old] = tr("CANCELLED.")
        elif old and new and new.start > old.start:
            found[old] = tr("PUT OFF until {moment}.", moment=clock(new.start, old.start))
    return found


def struck(operation: Operation, order: Order, product: str, remark: str) -> Instruction:
    facts = (order.start, order.end, order.pipeline, product, order.volume, (order.number,))
    return Instruction(operation, *facts, (remark,), changed=True, cancelled=True)


def change_remarks(change: Change | None, seen_from: datetime) -> Iterator[str]:
    if change and change.old is None:
        yield tr("NEW.")
    elif change and change.old and change.kind is ChangeKind.MOVED:
        yield tr("MOVED: was {span}.", span=span(change.old.start, change.old.end, seen_from))
    elif change and change.old:
        values = {"span": span(change.old.start, change.old.end, seen_from), "volume": change.old.volume}
        if change.old.start == change.order.start:
            yield tr("RESIZED: was {span}, {volume:.0f} m³.", **values)
        else:
            yield tr("MOVED AND RESIZED: was {span}, {volume:.0f} m³.", **values)


def _against_order(order: Order, stretches: list[Pumping], batch: Batch, model: Model) -> str:
    start, end, now = model.minute(batch.start), model.minute(batch.end), max(batch.end, model.actuals_until)
    due, share = order.end, 1.0
    so_far = list(filter(None, (each.part(0, now) for each in stretches)))
    if so_far and model.minute(now) < order.end:  # it is still running, so only a part was due
        due = model.minute(so_far[-1].end)
        share = sum(each.volume for each in so_far) / sum(each.volume for each in stretches)
    same_volume = abs(share * order.volume - batch.volume) < _SAME_VOLUME
    if same_volume and (order.start, due, order.product) == (start, end, batch.product):
        return tr("As ordered.")
    values = {"span": span(order.start, order.end, start), "volume": order.volume}
    if order.product != batch.product:
        return tr("Ordered: {span}, {volume:.0f} m³ of {product}.", product=order.product, **values)
    return tr("Ordered: {span}, {volume:.0f} m³.", **values)


def _remarks(assessment: Assessment, model: Model, played: RouteReplay, batch: Batch) -> Iterator[str]:
    if not isinstance(played, LineReplay):
        used = (
            f"{in_figures(share * batch.volume, 0)} m³ {tank.product}"
            for tank, share in played.route.sources(batch.product)
        )
        yield tr("Made from {ingredients}.", ingredients=" + ".join(used))
        return
    start = model.minute(batch.start)
    yield from flow_remarks(model, played, batch.start, batch.end)
    if batch.makes_interface and batch.arrival is None:
        yield tr("Interface behind {product}.", product=batch.behind)
    elif batch.makes_interface and batch.arrival is not None:
        arrival = clock(model.minute(batch.arrival), start)
        yield tr("Interface behind {product}, arrives {moment}.", product=batch.behind, moment=arrival)
    deadline = rest_deadline(played, batch.start)
    latest = (
        None if deadline is None or batch.start < model.now else latest_start(assessment, batch, deadline)
    )
    if latest == start:
        yield tr("It must not start late.")
    elif latest:
        yield tr("If late, start by {moment}.", moment=clock(latest, start))
    stretches = (each for each in played.pumpings if batch.start <= each.start < batch.end)
    at_peak = sum(each.volume * played.peak_share(each.start, each.end) for each in stretches)
    if at_peak and played.line.surcharge:
        yield tr("{volume:.0f} m³ at peak", volume=at_peak) + "."
