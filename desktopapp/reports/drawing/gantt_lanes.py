"""One line or blend on the Gantt chart: what it pumps, what it delivers, and what restricts it."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF

from desktopapp.domain.model.restrictions import Choice, LotSize
from desktopapp.domain.replay import Batch, Delivery, LineReplay, RouteReplay
from desktopapp.presentation.language import number, say, tr
from desktopapp.presentation.marked_orders import marked_changes, standing_orders
from desktopapp.reports.drawing import gantt_marks as marks
from desktopapp.reports.drawing.canvas import Align, Canvas
from desktopapp.reports.drawing.sheet import Sheet
from desktopapp.reports.drawing.time_scale import TimeScale, paint_replanning
from desktopapp.reports.drawing.typeface import GREY, Style

_LANE = Style(6.5, colour=GREY)
_MINUTE = Style(6.5)
_LABELS = 8  # points above the lanes for the batches' numbers, and below them for the minutes
_PUMPS_SHARE = 0.58


def paint_lanes(canvas: Canvas, sheet: Sheet, axis: TimeScale, played: RouteReplay, area: QRectF) -> None:
    lanes = area.height() - 2 * _LABELS - 1
    pumps = QRectF(area.left(), area.top() + _LABELS, area.width(), lanes * _PUMPS_SHARE)
    delivers = QRectF(area.left(), pumps.bottom() + 1, area.width(), lanes - pumps.height())
    _paint_restrictions(canvas, sheet, axis, played, area)
    shown: list[tuple[QRectF, str, Sequence[Batch | Delivery]]] = [(pumps, tr("makes"), played.batches)]
    if isinstance(played, LineReplay):
        shown = [(pumps, tr("pumps"), played.batches), (delivers, tr("delivers"), played.deliveries)]
    for lane, title, _ in shown:
        canvas.text(axis.left - 4, lane.center().y(), title, _LANE, Align.RIGHT)
    for lane, _, runs in shown:
        for run in runs:
            if bar := axis.between(run.start, run.end, lane.top(), lane.height()):
                sheet.products[run.product].paint_labelled(canvas, bar, f"{number(run.volume, 0)} m³")
    for start, end in played.pauses:  # on the bar's edge, so that its label stays whole
        if notch := axis.between(start, end, pumps.bottom() - 2.5, 4):
            marks.paint_pause(canvas, notch)
    _paint_orders(canvas, sheet, axis, played, pumps)
    if isinstance(played, LineReplay):
        _paint_switches(canvas, axis, played, delivers.bottom())


def _paint_restrictions(
    canvas: Canvas, sheet: Sheet, axis: TimeScale, played: RouteReplay, area: QRectF
) -> None:
    line = played.route
    for each in (*line.restricted_by(LotSize), *line.restricted_by(Choice)):
        span = axis.between(each.periods.start, each.periods.stop, area.top(), area.height())
        if span and isinstance(each, LotSize):
            marks.paint_reduced_flow(canvas, span)
        elif span and isinstance(each, Choice) and each.product is None:
            covered = any(b.start < each.periods.stop and each.periods.start < b.end for b in played.batches)
            marks.paint_outage(canvas, span, labelled=not covered)
    paint_replanning(canvas, axis, area.top(), area.bottom())
    for violation in sheet.replay.violations:
        broken = axis.between(violation.first, violation.last + 1, area.top() + 2, area.height() - 4)
        if broken and violation.pipeline == line.name:
            marks.paint_broken_rule(canvas, broken)


def _paint_orders(canvas: Canvas, sheet: Sheet, axis: TimeScale, played: RouteReplay, lane: QRectF) -> None:
    model, assessment = sheet.model, sheet.assessment
    for order in (order for order in standing_orders(assessment) if order.pipeline == played.route.name):
        end = min(model.time(order.end), model.actuals_until)
        if past := axis.between(model.time(order.start), end, lane.top(), lane.height()):
            marks.paint_ordered(canvas, past)
    changed = {change.order.number for change in marked_changes(assessment)}
    for batch in played.batches:
        if batch.makes_interface and axis.first <= batch.start < axis.last:
            marks.paint_new_interface(canvas, axis.x(batch.start), lane.top())
        if batch.reverses and axis.first <= batch.start < axis.last:
            marks.paint_reversal(canvas, axis.x(batch.start) - 5, lane.center().y())
        bar = axis.between(batch.start, batch.end, lane.top(), lane.height())
        ordered = assessment.orders.number_of(model, batch)
        if bar and ordered and canvas.typeface.width(str(ordered), marks.NUMBER) <= bar.width():
            marks.paint_batch_number(
                canvas, bar.center().x(), bar.top() - 3.8, str(ordered), ordered in changed
            )


def _paint_switches(canvas: Canvas, axis: TimeScale, played: LineReplay, y: float) -> None:
    """Each has its minute to its right, or else to its left, where there is room."""
    times = [
        each.time for each in played.arrivals if each.time is not None and axis.first < each.time <= axis.last
    ]
    free_from, places = axis.left, [axis.x(time) for time in times]
    for time, x, following in zip(times, places, [*places[1:], axis.x(axis.last) + 3], strict=False):
        marks.paint_arriving_interface(canvas, x, y)
        text = say(axis.model.minute(time).time())
        reach = canvas.typeface.width(text, _MINUTE) + 4
        if x + reach + 3 <= following:
            marks.paint_on_plate(canvas, x + 2 + reach / 2, y + 4, text, _MINUTE)
            x += reach
        elif x - reach >= free_from:
            marks.paint_on_plate(canvas, x - 2 - reach / 2, y + 4, text, _MINUTE)
        free_from = x + 3
