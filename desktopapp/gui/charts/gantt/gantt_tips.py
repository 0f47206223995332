"""What the Gantt says about the thing under the pointer, in plain text."""

from PySide6.QtCore import QPointF

from desktopapp.domain.model.restrictions import BatchSize, Choice, Duty, LotSize
from desktopapp.domain.orders.revision import Order
from desktopapp.domain.replay import Batch
from desktopapp.gui.charts.gantt.gantt_rows import GanttRow
from desktopapp.gui.charts.snapshot import Snapshot
from desktopapp.presentation.language import tr
from desktopapp.presentation.sentences import change_sentence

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
    line = row.played.line
    rules = (each for each in line.restrictions if isinstance(each, BatchSize | Duty))
    return "\n".join(
        [
            f"{line.name}: {line.origin} → {line.destination}",
            tr(
                "Lots of {lot:.0f} m³; {volume:.0f} m³ pumped in all.",
                lot=line.lot,
                volume=row.played.volume,
            ),
            tr("Carries {products}.", products=line.products)
            if line.products
            else tr("No product has a tank at both ends"),
            *row.axis.snapshot.reasons(rules),
        ]
    )


def row_tip(row: GanttRow, position: QPointF) -> str:
    snapshot, time = row.axis.snapshot, row.axis.time_at(position.x())
    if position.y() >= row.delivered.top():
        lines = _delivery_lines(row, time)
    elif row.baseline and position.y() >= row.baseline.top():
        lines = _baseline_lines(row, time)
    else:
        lines = _pumping_lines(row, time)
    timed = (each for each in row.whole.line.restrictions if isinstance(each, Choice | LotSize))
    lines += snapshot.reasons(each for each in timed if int(time) in each.periods)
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
        lines = [tr("{pipeline} rests", pipeline=row.name)]
        lines += [span_text(snapshot, start, end)] * (time >= snapshot.model.actuals_until)
    here = {number, *(order.number for order, start, end in row.as_ordered if start <= time < end)}
    if time < snapshot.model.actuals_until:
        lines += [_order_line(order) for order, _, _ in row.as_ordered if order.number in here]
    else:
        lines += [change_sentence(each) for each in snapshot.changes(row.name) if each.order.number in here]
    return [*lines, tr("Locked: the optimiser keeps this as it is.")] if locked else lines


def _order_line(order: Order) -> str:
    return tr(
        "Ordered as batch {number}: {volume:.0f} m³ of {product}, from {start} to {end}",
        **vars(order) | {"number": str(order.number)},
    )


def _batch_lines(snapshot: Snapshot, batch: Batch, number: int | None) -> list[str]:
    values = {"pipeline": batch.pipeline, "product": snapshot.product_title(batch.product)}
    title = (
        tr("{pipeline} pumped {product}", **values)
        if batch.actual
        else tr("{pipeline} pumps {product}", **values)
    )
    lines = [
        tr("Batch {number}: {title}", number=str(number), title=title) if number else title,
        span_text(snapshot, batch.start, batch.end),
        volume_text(batch.volume),
    ]
    if batch.makes_interface:
        lines.append(tr("Interface behind {product}", product=batch.behind))
    whole, model = snapshot.shown.lines[batch.pipeline], snapshot.model
    site, arrival = whole.line.destination, next(b.arrival for b in whole.batches if b.start == batch.start)
    if arrival is None:
        return [*lines, tr("Does not reach {site} within the plan", site=site)]
    if arrival > model.horizon:
        return [*lines, tr("Would reach {site} on {moment}", site=site, moment=model.minute(arrival))]
    return [*lines, tr("Reaches {site} on {moment}", site=site, moment=model.minute(arrival))]


def _delivery_lines(row: GanttRow, time: float) -> list[str]:
    snapshot, site = row.axis.snapshot, row.played.line.destination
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
    baseline = snapshot.baseline
    for batch in baseline.lines[row.name].batches if baseline and row.name in baseline.lines else ():
        start, end = snapshot.baseline_time(batch.start), snapshot.baseline_time(batch.end)
        if start <= time < end:
            title = f"{snapshot.baseline_title}: {snapshot.product_title(batch.product)}"
            return [title, span_text(snapshot, start, end), volume_text(batch.volume)]
    return []
