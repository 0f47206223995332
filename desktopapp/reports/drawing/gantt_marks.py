"""The marks on the Gantt chart, drawn alike on the chart and in its legend."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import QRectF

from desktopapp.domain.model.restrictions import LotSize
from desktopapp.presentation.language import tr
from desktopapp.presentation.marked_orders import marked_changes
from desktopapp.reports.drawing.canvas import Align, Canvas
from desktopapp.reports.drawing.chart_key import Key, Legend, replanning_keys
from desktopapp.reports.drawing.product_styles import ProductStyle
from desktopapp.reports.drawing.sheet import Sheet
from desktopapp.reports.drawing.typeface import ALARM, BLACK, GREY, RULE, SHADE, WHITE, Style

NUMBER = Style(6.5, bold=True)
_TALLEST_LEGEND = 90
_OUTAGE_TEXT = Style(7, bold=True)


def paint_new_interface(canvas: Canvas, x: float, tip: float) -> None:
    canvas.shape([(x, tip), (x - 3.2, tip - 5), (x + 3.2, tip - 5)], BLACK, WHITE)


def paint_arriving_interface(canvas: Canvas, x: float, tip: float) -> None:
    canvas.shape([(x, tip), (x - 2.8, tip + 4.4), (x + 2.8, tip + 4.4)], WHITE, BLACK)


def paint_reversal(canvas: Canvas, x: float, y: float) -> None:
    canvas.shape([(x - 4, y - 2.2), (x + 3, y - 4.6), (x + 3, y + 0.2)], BLACK, WHITE)
    canvas.shape([(x + 4, y + 2.6), (x - 3, y + 0.2), (x - 3, y + 5)], BLACK, WHITE)


def paint_pause(canvas: Canvas, area: QRectF) -> None:
    canvas.box(area, WHITE, BLACK)


def paint_outage(canvas: Canvas, area: QRectF, labelled: bool = False) -> None:
    canvas.box(area, WHITE)
    canvas.hatch(area, "/\\", 4.5, GREY)
    canvas.box(area, outline=GREY)
    if labelled and canvas.typeface.width(tr("Outage"), _OUTAGE_TEXT) + 5 < area.width():
        paint_on_plate(canvas, area.center().x(), area.center().y(), f" {tr('Outage')} ", _OUTAGE_TEXT)


def paint_reduced_flow(canvas: Canvas, area: QRectF) -> None:
    canvas.hatch(area, "\\", 4.5, GREY)
    canvas.box(area, outline=GREY)


def paint_ordered(canvas: Canvas, area: QRectF) -> None:
    corners = (area.topLeft(), area.topRight(), area.bottomRight(), area.bottomLeft(), area.topLeft())
    for start, end in pairwise(corners):
        canvas.line((start.x(), start.y()), (end.x(), end.y()), BLACK, 0.9, dashed=True)


def paint_on_plate(canvas: Canvas, x: float, y: float, text: str, style: Style, plate: str = WHITE) -> None:
    """So that it can be read over hatching."""
    width = canvas.typeface.width(text, style) + 1
    canvas.box(QRectF(x - width / 2, y - style.size / 2, width, style.size), plate)
    canvas.text(x, y, text, style, Align.CENTRE)


def paint_batch_number(canvas: Canvas, x: float, y: float, text: str, changed: bool) -> None:
    ink, plate = (WHITE, BLACK) if changed else (BLACK, WHITE)
    paint_on_plate(canvas, x, y, text, Style(NUMBER.size, True, ink), plate)


def _number_key(text: str, changed: bool) -> Key:
    return Key(text, lambda c, at: paint_batch_number(c, at.center().x(), at.center().y(), "1", changed))


def paint_broken_rule(canvas: Canvas, area: QRectF) -> None:
    canvas.box(area, outline=ALARM, width=2)
    canvas.box(QRectF(area.left(), area.top(), area.width(), 3.5), ALARM)
    canvas.box(QRectF(area.left(), area.bottom() - 3.5, area.width(), 3.5), ALARM)


def gantt_legend(sheet: Sheet) -> Legend:
    marks = [
        _number_key(tr("Batch"), changed=False),
        Key(tr("Interface made"), lambda c, at: paint_new_interface(c, at.center().x(), at.bottom() - 3)),
        Key(tr("Tank switch"), lambda c, at: paint_arriving_interface(c, at.center().x(), at.top() + 3)),
        Key(tr("Peak hours"), lambda c, at: c.box(at, SHADE, RULE)),
    ]
    if sheet.replay.reversals:
        marks.append(Key(tr("Reversal"), lambda c, at: paint_reversal(c, at.center().x(), at.center().y())))
    if any(line.pauses for line in sheet.real.lines.values()):
        marks.append(Key(tr("Peak stop"), lambda c, at: paint_pause(c, at.adjusted(5, 4, -5, -4))))
    if any(route.closed for route in sheet.model.routes):
        marks.append(Key(tr("Outage"), paint_outage))
    if any(line.restricted_by(LotSize) for line in sheet.model.lines):
        marks.append(Key(tr("Reduced flow"), paint_reduced_flow))
    if marked_changes(sheet.assessment):
        marks.append(_number_key(tr("Changed"), changed=True))
    if sheet.plan.actuals:
        marks.append(Key(tr("As ordered"), paint_ordered))
    if any(violation.pipeline for violation in sheet.replay.violations):
        marks.append(Key(tr("Rule broken"), paint_broken_rule))
    marks += replanning_keys(sheet)
    styles = sheet.products.values()
    named = [_product_key(s, f"{s.code}: {s.name}" if s.name else s.code) for s in styles]
    legend = Legend(sheet, named, marks)
    if legend.height > _TALLEST_LEGEND:
        return Legend(sheet, [_product_key(style, style.code[:40]) for style in styles], marks)
    return legend


def _product_key(style: ProductStyle, text: str) -> Key:
    return Key(text, partial(_paint_swatch, style))


def _paint_swatch(style: ProductStyle, canvas: Canvas, swatch: QRectF) -> None:
    style.paint(canvas, swatch)
    style.paint_letter(canvas, swatch)
