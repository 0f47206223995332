"""The headline figures and the Gantt chart: a week of about eight lines to a page."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QRectF

from desktopapp.domain.model import Blend, Route
from desktopapp.domain.replay import RouteReplay
from desktopapp.domain.rules.energy import energy_by_line, energy_by_site, energy_cost
from desktopapp.domain.rules.tariff import in_reais
from desktopapp.presentation.costs import energy_notes, split_sentence
from desktopapp.presentation.language import day_name, number, tr, tr_count, weekday_name
from desktopapp.presentation.sentences import reais
from desktopapp.presentation.verdicts import verdict
from desktopapp.reports.drawing import gantt_marks as marks
from desktopapp.reports.drawing.canvas import Align, Canvas
from desktopapp.reports.drawing.chart_key import Legend
from desktopapp.reports.drawing.gantt_lanes import paint_lanes
from desktopapp.reports.drawing.sheet import Page, Sheet
from desktopapp.reports.drawing.time_scale import TimeScale, paint_peak_hours
from desktopapp.reports.drawing.typeface import BLACK, GREY, RULE, SHADE, Style

_MOST_DAYS = 7
_MOST_PERIODS = 84  # any more, and a bar of one lot has no room for a label
_FIGURES_HEIGHT = 35
_AXIS_HEIGHT = 24
_ROW_HEIGHTS = (39, 62)  # least and most
_NAME_WIDTHS = (70, 130)
_NAME = Style(8.5, bold=True)
_SMALL = Style(6.5, colour=GREY)
_REMARK = Style(7.5)
_MOST_REMARK_LINES = 2  # for each remark
_DAY = Style(8.5, bold=True)


@dataclass(frozen=True)
class _Row:
    played: RouteReplay
    name: list[str]
    ends: list[str]

    @property
    def text_height(self) -> float:
        return len(self.name) * _NAME.leading + len(self.ends) * _SMALL.leading


def gantt_pages(sheet: Sheet) -> list[Page]:
    model, typeface = sheet.model, sheet.typeface
    per_day = 24 // model.period_hours
    span = min(model.periods, per_day * min(_MOST_DAYS, _MOST_PERIODS // per_day))
    longest = max(typeface.width(line.name, _NAME) for line in model.routes)
    name_width = min(max(longest, _NAME_WIDTHS[0]), _NAME_WIDTHS[1])
    costs = {use.pipeline: use.cost for use in energy_by_line(sheet.plan, sheet.replay)}
    rows = [
        _Row(
            played,
            typeface.wrap(name, _NAME, name_width, 4),
            [text for end in _ends(played.route) for text in typeface.wrap(end, _SMALL, name_width, 3)]
            + ([reais(costs[name])] if name in costs else []),
        )
        for name, played in _shown(sheet).items()
    ]
    lanes = max(typeface.width(text, _SMALL) for text in (tr("pumps"), tr("delivers")))
    legend, pages = marks.gantt_legend(sheet), []
    remarks = [
        n for text in _remarks(sheet) for n in typeface.wrap(text, _REMARK, sheet.width, _MOST_REMARK_LINES)
    ]
    for first in range(0, model.periods, span):
        title = tr("Pumping schedule")
        if span < model.periods:
            start, end = model.moment(first), model.moment(min(first + span, model.periods))
            title += f": {day_name(start)} – {day_name(end)}"
        body = sheet.body(title)
        axis = TimeScale(model, first, span, body.left() + name_width + lanes + 9, body.right())
        room = (
            body.height()
            - _FIGURES_HEIGHT
            - _AXIS_HEIGHT
            - legend.height
            - len(remarks) * _REMARK.leading
            - 5
        )
        least = max(_ROW_HEIGHTS[0], *(row.text_height + 4 for row in rows))
        per_page = math.ceil(len(rows) / math.ceil(len(rows) / max(1, room // least)))
        height = max(least, min(_ROW_HEIGHTS[1], room / per_page))
        for top in range(0, len(rows), per_page):
            shown = rows[top : top + per_page]
            pages.append(
                Page(sheet, title, partial(_paint_page, sheet, axis, shown, height, legend, remarks))
            )
    return pages


def _shown(sheet: Sheet) -> dict[str, RouteReplay]:
    """A pipe's two directions stand together. A blend that does not run takes no room."""
    broken = {violation.pipeline for violation in sheet.replay.violations}
    lines = [way.name for pipe in sheet.plan.pipes().values() for way in sheet.plan.directions(pipe.name)]
    blends = [name for name, blend in sheet.real.blends.items() if blend.batches or name in broken]
    return {name: sheet.real.routes[name] for name in (*lines, *blends)}


def _ends(route: Route) -> tuple[str, str]:
    return route.origin, tr("blend") if isinstance(route, Blend) else f"→ {route.destination}"


def _remarks(sheet: Sheet) -> Iterator[str]:
    if sheet.revision_note:
        yield tr("Note: {note}", note=sheet.revision_note)
    if in_reais(sheet.plan):
        yield split_sentence(sheet.plan, sheet.replay)
    if costs := energy_by_site(sheet.plan, sheet.replay):
        sites = "; ".join(f"{site} {reais(cost)}" for site, cost in costs.items())
        yield tr("Energy by site: {sites}.", sites=sites)
        yield " ".join(energy_notes(sheet.plan, sheet.replay))
    if cautions := sheet.assessment.cautions:
        yield tr_count(
            "Warning: {first}",
            "The first of {count} warnings: {first}",
            len(cautions),
            first=cautions[0].message,
        )


def _paint_page(
    sheet: Sheet,
    axis: TimeScale,
    rows: Sequence[_Row],
    row_height: float,
    legend: Legend,
    remarks: Sequence[str],
    canvas: Canvas,
    body: QRectF,
) -> None:
    _paint_figures(canvas, sheet, body, one_page=axis.span == sheet.model.periods)
    top = body.top() + _FIGURES_HEIGHT + _AXIS_HEIGHT
    bottom = top + len(rows) * row_height
    for index, row in enumerate(rows):
        paint_peak_hours(canvas, row.played.route, axis, top + index * row_height, row_height)
    _paint_axis(canvas, axis, top, bottom)
    right = axis.x(axis.last)
    canvas.line((body.left(), top), (right, top))
    for index, row in enumerate(rows):
        area = QRectF(body.left(), top + index * row_height, right - body.left(), row_height)
        canvas.line((area.left(), area.bottom()), (right, area.bottom()), GREY, 0.4)
        below = canvas.paragraph(area.left(), area.center().y() - row.text_height / 2, row.name, _NAME)
        canvas.paragraph(area.left(), below, row.ends, _SMALL)
        paint_lanes(canvas, sheet, axis, row.played, area)
    legend.paint(canvas, body.left(), bottom + 2)
    canvas.paragraph(body.left(), bottom + legend.height + 5, remarks, _REMARK)


def _paint_figures(canvas: Canvas, sheet: Sheet, body: QRectF, one_page: bool) -> None:
    played, x, top = sheet.replay, body.left(), body.top()
    value_style, label_style = Style(14, bold=True), Style(7.5, colour=GREY)
    cost, title = energy_cost(sheet.plan, played), tr("Energy")
    if in_reais(sheet.plan):
        cost, title = played.cost, tr("Cost")
    for value, label in (
        (number(played.interfaces), tr("Interfaces")),
        (f"{number(played.volume, 0)} m³", tr("Volume pumped")),
        (f"{number(played.peak_volume, 0)} m³", tr("Pumped at peak")),
        (number(len(sheet.assessment.orders)), tr("Batches")),
        *([] if cost is None else [(reais(cost), title)]),
    ):
        canvas.text(x, top + 4, label, label_style)
        canvas.text(x, top + 19, value, value_style)
        x += max(sheet.typeface.width(value, value_style), sheet.typeface.width(label, label_style)) + 28
        canvas.line((x - 14, top), (x - 14, top + 27), RULE)
    sentence = verdict(sheet.assessment)
    if not played.batches:
        sentence = f"{tr('Nothing is pumped.')} {sentence}"
    elif not one_page:
        sentence = f"{tr('Figures are for the whole plan.')} {sentence}"
    style = Style(8.5, bold=True)
    lines = sheet.typeface.wrap(sentence, style, body.right() - x, 3)
    canvas.paragraph(x, top + 13.5 - len(lines) * style.leading / 2, lines, style)


def _paint_axis(canvas: Canvas, axis: TimeScale, top: float, bottom: float) -> None:
    step = next(n for n in (1, 2, 3, 4, 6) if axis.x(n) - axis.x(0) >= 13 or n == 6)
    for boundary in range(axis.first, axis.last + 1):
        x = axis.x(boundary)
        canvas.line((x, top), (x, bottom), SHADE, 0.4)
        canvas.line((x, top - 2), (x, top), GREY, 0.4)
        if (boundary - axis.first) % step == 0:
            moment = axis.model.moment(boundary)
            wide = moment.minute and axis.x(step) - axis.x(0) > 19
            if wide or not moment.minute or (boundary - axis.first) % (2 * step) == 0:
                hour = f"{moment:%H:%M}" if moment.minute else f"{moment:%H}"
                canvas.text(x, top - 6, hour, _SMALL, Align.CENTRE)
    for day, left, right in axis.days():
        for x in (left, right):
            canvas.line((x, top - _AXIS_HEIGHT), (x, top - 11), BLACK)
            canvas.line((x, top), (x, bottom), GREY)
        names = (day_name(day), f"{weekday_name(day)} {day.day}", str(day.day))
        fitting = (name for name in names if canvas.typeface.width(name, _DAY) + 2 < right - left)
        canvas.text((left + right) / 2, top - 17.5, next(fitting, ""), _DAY, Align.CENTRE)
