"""Each tank's level against its limits, site by site. A longer plan gets wider charts and more pages."""

import math
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QRectF

from desktopapp.domain.model.restrictions import Side
from desktopapp.domain.replay import Breach, TankReplay
from desktopapp.presentation.language import day_name, number, tr, weekday_name
from desktopapp.reports.drawing.canvas import Align, Canvas
from desktopapp.reports.drawing.chart_key import Key, Legend, replanning_keys
from desktopapp.reports.drawing.sheet import Page, Sheet
from desktopapp.reports.drawing.time_scale import TimeScale, paint_replanning
from desktopapp.reports.drawing.typeface import ALARM, BLACK, GREY, RULE, SHADE, WHITE, Style

_ROWS = 4
_COLUMNS_BY_DAYS = ((8, 3), (15, 2))
_MOST_DAYS = 35
_GUTTER = 14
_LEAST_BREACH = 0.25  # periods on each side, so that the briefest one shows
_TITLE = Style(8.5, bold=True)
_SMALL = Style(6.5, colour=GREY)
_FLAG = Style(6.5, True, WHITE)
_MARGIN_TINT = "#F3DFB0"
_WAITING_TINT = "#BFC9D6"
_BREACH_TINT = "#F6DADA"


def tanks_by_site(sheet: Sheet) -> dict[str, list[TankReplay]]:
    sites: dict[str, list[TankReplay]] = {site: [] for site in sheet.plan.names("sites")}
    for key, curve in sheet.real.tanks.items():
        sites[key.site].append(curve)
    return {site: curves for site, curves in sites.items() if curves}


def tank_pages(sheet: Sheet) -> list[Page]:
    model, days = sheet.model, sheet.plan.settings.horizon_days
    columns = next((count for most, count in _COLUMNS_BY_DAYS if days <= most), 1)
    span = min(days, _MOST_DAYS) * 24 // model.period_hours
    curves = [curve for curves in tanks_by_site(sheet).values() for curve in curves]
    legend, per_page = _legend(sheet), columns * _ROWS
    return [
        Page(
            sheet,
            tr("Tank levels"),
            partial(_paint_page, sheet, curves[index : index + per_page], columns, first, span, legend),
        )
        for first in range(0, model.periods, span)
        for index in range(0, len(curves), per_page)
    ]


def _legend(sheet: Sheet) -> Legend:
    keys = [
        Key(tr("Stock (m³)"), lambda c, at: c.line(*_across(at, at.center().y()), BLACK, 1.3)),
        Key(tr("Lower and upper limits"), lambda c, at: _paint_limit(c, at, at.center().y())),
    ]
    if any(tank.margin for tank in sheet.model.tanks):
        keys.append(Key(tr("Safety margin"), lambda c, at: c.box(at, _MARGIN_TINT)))
    if any(tank.waits for tank in sheet.model.tanks):
        keys.append(Key(tr("May not leave yet"), lambda c, at: c.box(at, _WAITING_TINT)))
    if any((t.closing_low, t.closing_high) != (t.low, t.high) for t in sheet.model.tanks):
        keys.append(
            Key(tr("Closing limit"), lambda c, at: _paint_closing_limit(c, at.center().x(), at.center().y()))
        )
    if any(violation.tank for violation in sheet.real.violations):
        keys.append(Key(tr("Limit broken"), _paint_breach))
    return Legend(sheet, keys + replanning_keys(sheet))


def _paint_page(
    sheet: Sheet,
    curves: Sequence[TankReplay],
    columns: int,
    first: int,
    span: int,
    legend: Legend,
    canvas: Canvas,
    body: QRectF,
) -> None:
    width = (body.width() + _GUTTER) / columns
    height = (body.height() - legend.height) / _ROWS
    for index, curve in enumerate(curves):
        row, column = divmod(index, columns)
        cell = QRectF(body.left() + column * width, body.top() + row * height, width - _GUTTER, height - 5)
        top = _paint_title(canvas, sheet, curve, cell)
        plot = QRectF(cell.left() + 36, top + 3, cell.width() - 42, cell.bottom() - top - 14)
        axis = TimeScale(sheet.model, first, span, plot.left(), plot.right())
        plot.setRight(axis.x(axis.last))
        _paint_days(canvas, axis, plot)
        _paint_levels(canvas, sheet, curve, axis, plot)
    legend.paint(canvas, body.left(), body.bottom() - legend.height)


def _paint_title(canvas: Canvas, sheet: Sheet, curve: TankReplay, cell: QRectF) -> float:
    key, room = curve.tank.key, cell.width() - 20
    if any(violation.tank == key for violation in sheet.real.violations):
        width = sheet.typeface.width(tr("LIMIT BROKEN"), _FLAG) + 8
        flag = QRectF(cell.right() - 6 - width, cell.top(), width, _TITLE.leading)
        canvas.box(flag, ALARM)
        canvas.text(flag.center().x(), flag.center().y(), tr("LIMIT BROKEN"), _FLAG, Align.CENTRE)
        room -= width + 8
    sheet.products[key.product].paint(canvas, QRectF(cell.left(), cell.top() + 1, 14, _TITLE.size))
    lines = sheet.typeface.wrap(f"{key.site} · {key.product}", _TITLE, room, 4)
    return canvas.paragraph(cell.left() + 18, cell.top(), lines, _TITLE)


def _paint_days(canvas: Canvas, axis: TimeScale, plot: QRectF) -> None:
    days = list(axis.days())
    widest = max(right - left for _, left, right in days)
    free_from = -math.inf
    for day, left, right in days:
        canvas.line((left, plot.top()), (left, plot.bottom() + 2), SHADE if day.weekday() else RULE)
        name = f"{weekday_name(day)} {day.day}"
        if widest >= 24 and right - left >= canvas.typeface.width(name, _SMALL) - 4:
            canvas.text((left + right) / 2, plot.bottom() + 6, name, _SMALL, Align.CENTRE)
        elif widest < 24 and free_from <= left <= axis.right - 36:
            canvas.line((left, plot.bottom()), (left, plot.bottom() + 9), GREY)
            canvas.text(left + 2, plot.bottom() + 6, day_name(day), _SMALL)
            free_from = left + 44


def _paint_levels(canvas: Canvas, sheet: Sheet, curve: TankReplay, axis: TimeScale, plot: QRectF) -> None:
    tank, levels = sheet.model.tank(*curve.tank.key), curve.curve.values
    lowest, highest = min(0, *levels), max(tank.capacity, *levels)
    margin = (highest - lowest) * 0.09

    def y(level: float) -> float:
        return plot.bottom() - (level - lowest + margin) / (highest - lowest + 2 * margin) * plot.height()

    for side, limits in ((Side.LOW, tank.low), (Side.HIGH, tank.high)):
        steps = [(k + edge, limits[k]) for k in range(axis.first, axis.last) for edge in (0, 1)]
        if tank.margin:
            inner = [(time, level + side * tank.margin.width.at(time)) for time, level in reversed(steps)]
            with canvas.clipped(plot):
                canvas.shape([(axis.x(time), y(level)) for time, level in steps + inner], _MARGIN_TINT)
        canvas.curve([(axis.x(time), y(level)) for time, level in steps], GREY, 0.7, dashed=True)
    for violation in sheet.real.violations:
        area = axis.between(
            violation.start - _LEAST_BREACH, violation.end + _LEAST_BREACH, plot.top(), plot.height()
        )
        if area and violation.tank == tank.key:
            low, high = tank.bounds(violation.worst)
            if violation.kind == Breach.SHORTAGE:
                area.setTop(y(low))
            elif violation.kind == Breach.OVERFLOW:
                area.setBottom(y(high))
            _paint_breach(canvas, area)
    if tank.waits:
        edges = (each.between(axis.first, axis.last) for each in (curve.curve, curve.free))
        upper, lower = (list(zip(map(axis.x, n.times), map(y, n.values), strict=True)) for n in edges)
        with canvas.clipped(plot):
            canvas.shape(upper + lower[::-1], _WAITING_TINT)
    canvas.box(plot, outline=GREY, width=0.4)
    labelled: list[float] = []
    for level in (
        tank.capacity,
        tank.minimum,
        min(tank.high),
        lowest,
        highest,
        (tank.minimum + tank.capacity) / 2,
    ):
        if all(abs(y(level) - other) > _SMALL.leading for other in labelled):
            labelled.append(y(level))
            canvas.line((plot.left() - 2, y(level)), (plot.left(), y(level)), GREY)
            canvas.text(plot.left() - 3.5, y(level), number(level, 0), _SMALL, Align.RIGHT)
    for limit, closing in ((tank.low[-1], tank.closing_low[-1]), (tank.high[-1], tank.closing_high[-1])):
        if closing != limit and axis.last == sheet.model.periods:
            _paint_closing_limit(canvas, plot.right(), y(closing))
    paint_replanning(canvas, axis, plot.top(), plot.bottom())
    shown = curve.curve.between(axis.first, axis.last)
    canvas.curve(zip(map(axis.x, shown.times), map(y, shown.values), strict=True), BLACK, 1.3)


def _across(area: QRectF, y: float) -> tuple[tuple[float, float], tuple[float, float]]:
    return (area.left(), y), (area.right(), y)


def _paint_limit(canvas: Canvas, area: QRectF, y: float) -> None:
    canvas.line(*_across(area, y), GREY, 0.7, dashed=True)


def _paint_closing_limit(canvas: Canvas, x: float, y: float) -> None:
    canvas.shape([(x, y), (x + 5, y - 2.8), (x + 5, y + 2.8)], BLACK)


def _paint_breach(canvas: Canvas, area: QRectF) -> None:
    canvas.box(area, _BREACH_TINT)
    canvas.hatch(area, "/", 4, ALARM)
