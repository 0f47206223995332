"""What every page shares: the plan and its dates, the revision, a warning of broken limits, the footer."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from PySide6.QtCore import QRectF, QSizeF

from desktopapp.domain.assessment import Assessment
from desktopapp.presentation.language import day_name, tr
from desktopapp.presentation.order_words import revision_title
from desktopapp.reports.control_room.site_week import replanned_from
from desktopapp.reports.drawing.canvas import Align, Canvas
from desktopapp.reports.drawing.product_styles import product_styles
from desktopapp.reports.drawing.typeface import ALARM, BLACK, GREY, RULE, WHITE, Style, Typeface

MARGIN = 28  # points; more than any office printer needs
_TITLE = Style(14, bold=True)
_NAME = Style(10, bold=True)
_SMALL = Style(8, colour=GREY)
_REVISION_HEIGHT = 13
_BANNER_HEIGHT = 17
_FOOTER_HEIGHT = 15
_TITLE_SHARE = 0.55


@dataclass(frozen=True)
class Page:
    sheet: "Sheet"
    title: str
    paint: Callable[[Canvas, QRectF], None]  # into sheet.body(title)


def full_moment(moment: datetime) -> str:
    return f"{day_name(moment, year=True)} {moment:%H:%M}"


class Sheet:
    """A piece of paper and the schedule that is printed on it. Times and levels come from `real`."""

    def __init__(self, assessment: Assessment, size: QSizeF, printed: datetime) -> None:
        assert assessment.replay is not None
        self.assessment, self.size, self._printed = assessment, size, printed
        self.plan, self.replay, self.real = (
            assessment.scenario.plan,
            assessment.replay,
            assessment.replay.real,
        )
        self.model = self.real.model
        self.end = self.model.moment(self.model.periods)
        self.revision_note = assessment.scenario.revisions[-1].note if assessment.is_issued else ""
        self.typeface = Typeface()
        self.products = product_styles(self.plan)
        self.width = size.width() - 2 * MARGIN
        self.name = self.plan.settings.name.strip() or tr("Unnamed plan")
        self._name_lines = self.typeface.wrap(self.name, _NAME, self.width * (1 - _TITLE_SHARE) - 12, 4)

    def body(self, title: str) -> QRectF:
        """The room that a page with this title has for its own content."""
        top = self._header_bottom(title) + 5 + (_BANNER_HEIGHT + 3) * bool(self.replay.violations)
        return QRectF(MARGIN, top, self.width, self.size.height() - MARGIN - _FOOTER_HEIGHT - top)

    def paint(self, canvas: Canvas, page: Page, number: int, count: int, violations_page: int) -> None:
        self._paint_header(canvas, page.title)
        if self.replay.violations:
            self._paint_banner(canvas, self._header_bottom(page.title) + 4, violations_page)
        page.paint(canvas, self.body(page.title))
        self._paint_footer(canvas, number, count)

    def _title_lines(self, title: str) -> list[str]:
        return self.typeface.wrap(title, _TITLE, self.width * _TITLE_SHARE, 3)

    def _header_bottom(self, title: str) -> float:
        plan_height = len(self._name_lines) * _NAME.leading + _SMALL.leading
        return (
            MARGIN + max(len(self._title_lines(title)) * _TITLE.leading + _REVISION_HEIGHT, plan_height) + 3
        )

    def _paint_header(self, canvas: Canvas, title: str) -> None:
        right, bottom = MARGIN + self.width, self._header_bottom(title)
        self._paint_revision(canvas, canvas.paragraph(MARGIN, MARGIN, self._title_lines(title), _TITLE))
        top = bottom - 3 - _SMALL.leading - len(self._name_lines) * _NAME.leading
        below = canvas.paragraph(right, top, self._name_lines, _NAME, Align.RIGHT)
        dates = f"{full_moment(self.model.start)} – {full_moment(self.end)}"
        canvas.paragraph(right, below, [dates], Style(_SMALL.size), Align.RIGHT)
        canvas.line((MARGIN, bottom), (right, bottom), BLACK, 1.2)

    def _paint_revision(self, canvas: Canvas, top: float) -> None:
        """A draft says so in white on black, which no photocopy loses."""
        text, middle = revision_title(self.assessment), top + _REVISION_HEIGHT / 2
        if self.assessment.is_issued:
            canvas.text(MARGIN, middle, text, _NAME)
        else:
            canvas.box(QRectF(MARGIN, top, self.typeface.width(text, _NAME) + 10, _REVISION_HEIGHT), BLACK)
            canvas.text(MARGIN + 5, middle, text, Style(_NAME.size, True, WHITE))

    def _paint_banner(self, canvas: Canvas, top: float, violations_page: int) -> None:
        banner = QRectF(MARGIN, top, self.width, _BANNER_HEIGHT)
        canvas.box(banner, ALARM)
        text = tr("THIS SCHEDULE BREAKS LIMITS. Read page {page} before pumping.", page=violations_page)
        canvas.text(banner.center().x(), banner.center().y(), text, Style(10, True, WHITE), Align.CENTRE)

    def _paint_footer(self, canvas: Canvas, number: int, count: int) -> None:
        right, y = MARGIN + self.width, self.size.height() - MARGIN - 4
        canvas.line((MARGIN, y - 8), (right, y - 8), RULE)
        canvas.text(
            MARGIN, y, tr("Printed by Bombeio on {moment}", moment=full_moment(self._printed)), _SMALL
        )
        if self.model.now:
            replanned = tr("Replanned from {moment}", moment=replanned_from(self.plan, self.model))
            canvas.text(MARGIN + self.width * 0.6, y, replanned, Style(8, bold=True), Align.CENTRE)
        page = tr("Page {number} of {count}", number=number, count=count)
        canvas.text(right, y, page, Style(8, bold=True), Align.RIGHT)
