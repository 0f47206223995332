"""The chosen sections as numbered pages, painted on a printer or a PDF alike."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from PySide6.QtCore import QMarginsF, QSizeF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.problems import Message, UserError
from desktopapp.presentation.language import tr
from desktopapp.reports.choices import Paper, PrintOptions, Section, order_sites
from desktopapp.reports.control_room.site_week import SiteWeek, site_week
from desktopapp.reports.drawing.canvas import Align, Canvas
from desktopapp.reports.drawing.sheet import MARGIN, Page, Sheet
from desktopapp.reports.drawing.typeface import GREY, Style, font_family
from desktopapp.reports.pages.closing import closing_fill_pages, closing_stock_pages
from desktopapp.reports.pages.notes import note_pages, violation_pages
from desktopapp.reports.pages.overview import gantt_pages
from desktopapp.reports.pages.site_orders import ROOMY, next_day_pages, order_pages
from desktopapp.reports.pages.tank_curves import tank_pages
from desktopapp.reports.pages.week_review import review_pages

_SLIPS = 3  # to a leaf
_MOST_ROWS_ON_A_SLIP = 4


class Leaf(NamedTuple):
    """One side of a sheet of paper. It holds a page, or slips to be cut apart."""

    size: QSizeF
    parts: Sequence[Page]


def page_size(paper: Paper) -> QPageSize:
    return QPageSize(QPageSize.PageSizeId[paper.value])


def require_printable(assessment: Assessment) -> None:
    if assessment.model is None:
        raise UserError(Message("The plan has errors to mend first."))
    if assessment.replay is None:
        raise UserError(Message("There is no schedule to print yet. Optimise the plan first."))
    font_family()


class Report:
    """Broken limits are listed whichever sections are chosen, since every page points to that list."""

    def __init__(self, assessment: Assessment, options: PrintOptions, printed: datetime) -> None:
        require_printable(assessment)
        self._paper, chosen = page_size(options.paper), options.sections
        size = self._paper.sizePoints().toSizeF()
        sizes = (size, size.transposed(), QSizeF(size.width(), size.height() / _SLIPS))
        upright, wide, slip = (Sheet(assessment, each, printed) for each in sizes)
        weeks = [site_week(assessment, site) for site in order_sites(upright.plan)]
        self.name = upright.name
        self.pages = _leaves(gantt_pages(wide) if Section.OVERVIEW in chosen else [])
        if chosen == {Section.REVIEW}:
            self.pages += _leaves(review_pages(upright))
        self._violations_page = len(self.pages) + 1
        self.pages += _leaves(violation_pages(upright))
        if Section.NEXT_DAY in chosen:
            self.pages += _leaves(next_day_pages(upright, weeks))
        if Section.ORDERS in chosen:
            self.pages += _orders(
                upright, slip, [week for week in weeks if options.site in (None, week.site)]
            )
        if Section.NOTES in chosen:
            self.pages += _leaves(note_pages(upright))
        if Section.TANKS in chosen:
            self.pages += _leaves(
                tank_pages(wide) + closing_stock_pages(upright) + closing_fill_pages(upright)
            )
        if Section.REVIEW in chosen and len(chosen) > 1 and assessment.scenario.revisions:
            self.pages += _leaves(review_pages(upright))

    def layout(self, number: int) -> QPageLayout:
        """Without margins: the pages keep their own."""
        size, ways = self.pages[number - 1].size, QPageLayout.Orientation
        way = ways.Landscape if size.width() > size.height() else ways.Portrait
        layout = QPageLayout(self._paper, way, QMarginsF())
        layout.setMode(QPageLayout.Mode.FullPageMode)
        return layout

    def paint_page(self, painter: QPainter, number: int, room: QSizeF) -> None:
        """Paint a page, counted from 1, as large as fits. It turns to lie along the paper."""
        size, parts = self.pages[number - 1]
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if (room.height() > room.width()) != (size.height() > size.width()):
            painter.translate(0, room.height())
            painter.rotate(-90)
            room = room.transposed()
        scale = min(room.width() / size.width(), room.height() / size.height())
        painter.scale(scale, scale)
        for index, page in enumerate(parts):
            canvas = Canvas(painter, page.sheet.typeface)
            if index:
                _paint_cut(canvas, size.width())
            page.sheet.paint(canvas, page, number, len(self.pages), self._violations_page)
            painter.translate(0, page.sheet.size.height())
        painter.restore()

    def print_on(self, device: QPagedPaintDevice, numbers: Iterable[int] | None = None) -> None:
        """Print those pages on a printer's paper as it lies, or else all, each on a page of its own shape."""
        failure = UserError(Message("The pages could not be printed. Check the printer and try again."))
        if numbers is None:
            device.setPageLayout(self.layout(1))
        painter = QPainter()
        if not painter.begin(device):
            raise failure
        try:
            for index, number in enumerate(range(1, len(self.pages) + 1) if numbers is None else numbers):
                if index and numbers is None:
                    device.setPageLayout(self.layout(number))
                if index and not device.newPage():
                    raise failure
                self.paint_page(painter, number, QSizeF(device.width(), device.height()))
        finally:
            finished = painter.end()
        if not finished:
            raise failure


def _leaves(pages: Iterable[Page]) -> list[Leaf]:
    return [Leaf(page.sheet.size, [page]) for page in pages]


def _orders(whole: Sheet, slip: Sheet, weeks: Sequence[SiteWeek]) -> Iterator[Leaf]:
    """Sites with little to do share a leaf, each on a slip that is complete in itself."""
    slips = []
    for week in weeks:
        little = len(weeks) > 1 and len(week.instructions) <= _MOST_ROWS_ON_A_SLIP
        if little and len(small := order_pages(slip, week, [ROOMY])) == 1:
            slips += small
        else:
            yield from _leaves(order_pages(whole, week))
    for first in range(0, len(slips), _SLIPS):
        yield Leaf(whole.size, slips[first : first + _SLIPS])


def _paint_cut(canvas: Canvas, width: float) -> None:
    canvas.line((0, 0), (width, 0), GREY, dashed=True)
    canvas.text(width - MARGIN, -6, tr("cut here"), Style(6.5, colour=GREY), Align.RIGHT)
