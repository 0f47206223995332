"""What the Gantt says about the thing under the pointer, in plain text."""

from collections.abc import Iterator

from PySide6.QtCore import QPointF

from desktopapp.domain.model import Blend, Route
from desktopapp.domain.model.restrictions import (
    BatchSize,
    Choice,
    Duty,
    LotSize,
    NoStart,
    Pause,
    ProductLot,
    RunLength,
)
from desktopapp.domain.orders.revision import Order
from desktopapp.domain.replay import Batch, LineReplay, Replay
from desktopapp.gui.charts.gantt.gantt_rows import GanttRow
from desktopapp.gui.charts.snapshot import Snapshot
from desktopapp.presentation.language import tr
from desktopapp.presentation.order_words import change_sentence
from desktopapp.presentation.route_words import recipe_sentence

_MOST_VIOLATIONS = 6


def span_text(snapshot: Snapshot, start: float, end: float) -> str:
    first, last = snapshot.model.minute(start), snapshot.model.minute(end)
    hours, minutes = divmod(round((last - first).total_seconds() / 60), 60)
    length = f"{hours} h {minutes} min" if minutes else f"{hours} h"
    return tr("{start} to {end} ({length})", start=first, end=last, length=length)


def volume_text(volume: float) -> str:
    return tr("{volume:.0f} m³", volume=volume)


def ruler_tip(snapshot: Snapshot, time: float) -> str:
    lines = [
        *_calendar_lines(snapshot, None, time),
        *[flag.sentence for flag in snapshot.flags if flag.covers(time)][:_MOST_VIOLATIONS],
        tr("Drag to move the time cursor. Turn the wheel to zoom."),
    ]
    return "\n".join(lines)


def heading_tip(row: GanttRow) -> str:
    route, snapshot = row.played.route, row.axis.snapshot
    kinds = BatchSize | Duty | RunLength | ProductLot | Pause
    rules = (each for each in route.restrictions if isinstance(each, kinds))
    shared = (each for each in snapshot.model.couplings if any(term[0] == row.name for term in each.terms))
    return "\n".join(
        [*_route_lines(snapshot, route, row.played.volume), *snapshot.reasons((*rules, *shared))]
    )


def _route_lines(snapshot: Snapshot, route: Route, volume: float) -> list[str]:
    if isinstance(route, Blend):
        made = tr("Lots of {lot:.0f} m³; {volume:.0f} m³ made in all.", lot=route.lot, volume=volume)
        return [f"{route.name}: {route.origin}", recipe_sentence(route.product, route.shares), made]
    others = (way.name for way in snapshot.model.unit_of(route.name).routes if way.name != route.name)
    return [
        f"{route.name}: {route.origin} → {route.destination}",
        *(tr("The same pipe as {pipeline}, the other way.", pipeline=name) for name in others),
        tr("Lots of {lot:.0f} m³; {volume:.0f} m³ pumped in all.", lot=route.lot, volume=volume),
        tr("Carries {products}.", products=route.products)
        if route.products
        else tr("No product has a tank at both ends"),
    ]


def row_tip(row: GanttRow, position: QPointF) -> str:
    snapshot, time = row.axis.snapshot, row.axis.time_at(position.x())
    if row.delivered and position.y() >= row.delivered.top():
        lines = _delivery_lines(row, time)
    elif row.baseline and position.y() >= row.baseline.top():
        lines = _baseline_lines(row, time)
    else:
        lines = _pumping_lines(row, time)
    timed = (each for each in row.whole.route.restrictions if isinstance(each, Choice | LotSize | NoStart))
    lines += snapshot.reasons(each for each in timed if int(time) in each.periods)
    lines += [
        tr("The pumps stop for the peak: {span}", span=span_text(snapshot, start, end))
        for start, end in row.whole.route.pauses
        if start <= time < end
    ]
    if any(start <= time < end for start, end in snapshot.differences(row.name)):
        lines.append(tr("Differs from the other schedule"))
    lines += [flag.sentence for flag in snapshot.flags_on(row.name) if flag.covers(time)]
    return "\n".join(lines + _calendar_lines(snapshot, row.name, time))


def _calendar_lines(snapshot: Snapshot, pipeline: str | None, time: float) -> list[str]:
    lines = [tr("Peak hours")] if any(start <= time < end for start, end in snapshot.peaks(pipeline)) else []
    if time >= snapshot.model.horizon:
        lines.append(tr("Outlook: tentative, and not to be edited."))
    return [*lines, tr("The past is fixed and cannot be changed.")] if time < snapshot.model.now else lines


def _pumping_lines(row: GanttRow, time: float) -> list[str]:
    snapshot = row.axis.snapshot
    locked = [block for block in row.locked if block.start <= time < block.end]
    batch = next((b for b in (*row.played.batches, *row.whole.batches) if b.start <= time < b.end), None)
    number = None
    if batch:
        in_plan = time < snapshot.model.horizon
        number = snapshot.assessment.orders.number_of(snapshot.model, batch) if in_plan else None
        lines = _batch_lines(snapshot, batch, number)
    else:
        start, end = (locked[0].start, locked[0].end) if locked else (int(time), int(time) + 1)
        lines = [_rest_line(row, time)]
        lines += [span_text(snapshot, start, end)] * (time >= snapshot.model.actuals_until)
    here = {number, *(order.number for order, start, end in row.as_ordered if start <= time < end)}
    if time < snapshot.model.actuals_until:
        lines += [_order_line(order) for order, _, _ in row.as_ordered if order.number in here]
    else:
        lines += [change_sentence(each) for each in snapshot.changes(row.name) if each.order.number in here]
    return [*lines, tr("Locked: the optimiser keeps this as it is.")] if locked else lines


def _rest_line(row: GanttRow, time: float) -> str:
    if isinstance(row.whole, LineReplay):
        leg = row.whole.leg_at(time)
        if leg.line.name != row.name and any(each.start <= time < each.end for each in leg.pumpings):
            return tr("The pipe is pumping the other way, as {pipeline}", pipeline=leg.line.name)
    return tr("{pipeline} rests", pipeline=row.name)


def _order_line(order: Order) -> str:
    return tr(
        "Ordered as batch {number}: {volume:.0f} m³ of {product}, from {start} to {end}",
        **vars(order) | {"number": str(order.number)},
    )


def _batch_lines(snapshot: Snapshot, batch: Batch, number: int | None) -> list[str]:
    whole = snapshot.shown.routes[batch.pipeline]
    values = {"pipeline": batch.pipeline, "product": snapshot.product_title(batch.product)}
    if isinstance(whole, LineReplay):
        title = (
            tr("{pipeline} pumped {product}", **values)
            if batch.actual
            else tr("{pipeline} pumps {product}", **values)
        )
        details = [*_pumping_details(snapshot, whole, batch), _arrival_line(snapshot, whole, batch)]
    else:
        assert isinstance(whole.route, Blend)
        title = (
            tr("{pipeline} made {product}", **values)
            if batch.actual
            else tr("{pipeline} makes {product}", **values)
        )
        details = [
            tr("Takes {volume:.0f} m³ of {product}", volume=share * batch.volume, product=ingredient)
            for ingredient, share in whole.route.shares
        ]
    return [
        tr("Batch {number}: {title}", number=str(number), title=title) if number else title,
        span_text(snapshot, batch.start, batch.end),
        volume_text(batch.volume),
        *details,
    ]


def _pumping_details(snapshot: Snapshot, whole: LineReplay, batch: Batch) -> Iterator[str]:
    if whole.line.product_lots and not batch.actual:
        rates = (each.rate for each in whole.pumpings if each.part(batch.start, batch.end))
        flows = sorted({round(rate / snapshot.model.period_hours) for rate in rates})
        yield (
            tr("At {least} to {most} m³/h", least=flows[0], most=flows[-1])
            if len(flows) > 1
            else tr("At {flow} m³/h", flow=flows[0])
        )
    if batch.reverses:
        yield tr("Reverses the pipe")
    if batch.makes_interface:
        yield tr("Interface behind {product}", product=batch.behind)


def _arrival_line(snapshot: Snapshot, whole: LineReplay, batch: Batch) -> str:
    model, site = snapshot.model, whole.line.destination
    arrival = next(each.arrival for each in whole.batches if each.start == batch.start)
    if arrival is None and whole.leg_at(batch.start) is not whole.unit.legs[-1]:
        return tr("The pipe is reversed before it reaches {site}", site=site)
    if arrival is None:
        return tr("Does not reach {site} within the plan", site=site)
    if arrival > model.horizon:
        return tr("Would reach {site} on {moment}", site=site, moment=model.minute(arrival))
    return tr("Reaches {site} on {moment}", site=site, moment=model.minute(arrival))


def _delivery_lines(row: GanttRow, time: float) -> list[str]:
    snapshot, site = row.axis.snapshot, row.played.route.destination
    for delivery in (*row.played.deliveries, *row.whole.deliveries):
        if delivery.start <= time < delivery.end:
            return [
                tr("{site} receives {product}", site=site, product=snapshot.product_title(delivery.product)),
                span_text(snapshot, delivery.start, delivery.end),
                volume_text(delivery.volume),
            ]
    return []


def _baseline_lines(row: GanttRow, time: float) -> list[str]:
    snapshot = row.axis.snapshot
    for batch in _batches_in(snapshot.baseline, row.name):
        start, end = snapshot.baseline_time(batch.start), snapshot.baseline_time(batch.end)
        if start <= time < end:
            title = f"{snapshot.baseline_title}: {snapshot.product_title(batch.product)}"
            return [title, span_text(snapshot, start, end), volume_text(batch.volume)]
    return []


def _batches_in(played: Replay | None, name: str) -> tuple[Batch, ...]:
    return played.routes[name].batches if played and name in played.routes else ()
