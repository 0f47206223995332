"""The key under the diagram: the products' colours, then its signs. It wraps to the width it is given."""

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from desktopapp.domain.plan import SiteKind
from desktopapp.domain.rules.outages import OUTAGES
from desktopapp.domain.tables import SITES
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.network.painting import Inks
from desktopapp.gui.network.signs import chevron, paint_funnel, paint_no_entry, paint_site_symbol
from desktopapp.presentation.colours import product_colours
from desktopapp.presentation.language import say, tr

_MARGIN = 8
_SIGN = 12
_GAP = 10
Sign = Callable[[QPainter, QRectF, Inks], None]


class Legend(QWidget):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._contents: object = None
        self._rows: list[list[tuple[str, Sign]]] = []
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.9)
        self.setFont(font)
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        document.changed.connect(self._follow_document)
        self._follow_document()

    @property
    def titles(self) -> list[str]:
        return [title for row in self._rows for title, _ in row]

    def heightForWidth(self, width: int) -> int:
        return int(max((rect.bottom() + 3 for _, _, rect in self._laid_out(width)), default=0))

    def sizeHint(self) -> QSize:
        return QSize(380, self.heightForWidth(380))

    def paintEvent(self, event: QPaintEvent) -> None:
        inks = Inks(self.palette(), {})
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), inks.ground)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for title, sign, rect in self._laid_out(self.width()):
                sign(painter, QRectF(rect.left(), rect.center().y() - _SIGN / 2, _SIGN, _SIGN), inks)
                painter.setPen(inks.muted)
                painter.drawText(rect.adjusted(_SIGN + 4, 0, _GAP, 0), Qt.AlignmentFlag.AlignVCenter, title)

    def _follow_document(self) -> None:
        plan = self._document.plan
        colours, kinds = product_colours(plan), {site.kind for site in plan.sites}
        stops = any(not outage.flow for outage in OUTAGES.rows_in(plan))
        contents = (list(colours.items()), kinds, bool(plan.pipelines), bool(plan.blends), stops)
        if contents == self._contents:
            return
        self._contents = contents
        names = dict(SITES.column("kind").choices)
        signs: list[tuple[str, Sign]] = [(say(names[k]), partial(_site, k)) for k in SiteKind if k in kinds]
        if plan.pipelines:
            signs.append((tr("pumping now"), _pumping))
        if plan.blends:
            signs.append((tr("blend"), _blend))
        if stops:
            signs.append((tr("out of service"), _outage))
        self._rows = [[(code, partial(_swatch, colour)) for code, colour in colours.items()], signs]
        self.updateGeometry()
        self.update()

    def _laid_out(self, width: int) -> Iterator[tuple[str, Sign, QRectF]]:
        metrics = self.fontMetrics()
        height, top = metrics.height() + 3, 2
        for row in filter(None, self._rows):
            left = _MARGIN
            for title, sign in row:
                needed = _SIGN + 4 + metrics.horizontalAdvance(title)
                if left > _MARGIN and left + needed > width - _MARGIN:
                    left, top = _MARGIN, top + height
                yield title, sign, QRectF(left, top, needed, height)
                left += needed + _GAP
            top += height


def _swatch(colour: str, painter: QPainter, rect: QRectF, inks: Inks) -> None:
    painter.setPen(QPen(inks.ground, 1))
    painter.setBrush(QColor(colour))
    painter.drawRoundedRect(rect, 2, 2)


def _site(kind: SiteKind, painter: QPainter, rect: QRectF, inks: Inks) -> None:
    paint_site_symbol(painter, kind, rect.translated(0, -1), inks.muted)


def _pumping(painter: QPainter, rect: QRectF, inks: Inks) -> None:
    painter.fillRect(rect.adjusted(0, 1, 0, -1), inks.muted)
    painter.setPen(QPen(inks.ground, 1.2))
    strokes = chevron(-2.5, 2.5) + chevron(2.5, 2.5)
    painter.drawLines([stroke.translated(rect.center()) for stroke in strokes])


def _blend(painter: QPainter, rect: QRectF, inks: Inks) -> None:
    paint_funnel(painter, rect.adjusted(1, -1, -1, 0), QPen(inks.muted, 0.9), inks.ground)


def _outage(painter: QPainter, rect: QRectF, inks: Inks) -> None:
    paint_no_entry(painter, QPointF(rect.center()), inks.text, inks.ground)
