"""A small flat button whose sign is drawn in the palette's own colour, sharp at any scaling."""

from enum import Enum

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QToolButton


class Glyph(Enum):
    """Strokes about the button's centre. A stroke that ends where it began is filled."""

    PLAY = (((-3, -5), (5, 0), (-3, 5), (-3, -5)),)
    PAUSE = (((-4, -5), (-2, -5), (-2, 5), (-4, 5), (-4, -5)), ((2, -5), (4, -5), (4, 5), (2, 5), (2, -5)))
    BACK = (((2, -4), (-2, 0), (2, 4)),)
    FORWARD = (((-2, -4), (2, 0), (-2, 4)),)
    PLUS = (((-4, 0), (4, 0)), ((0, -4), (0, 4)))
    MINUS = (((-4, 0), (4, 0)),)
    FIT = tuple(((2 * x, 5 * y), (5 * x, 5 * y), (5 * x, 2 * y)) for x in (-1, 1) for y in (-1, 1))


class GlyphButton(QToolButton):
    def __init__(self, glyph: Glyph, title: str) -> None:
        super().__init__()
        self.setAutoRaise(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.show_as(glyph, title)

    def show_as(self, glyph: Glyph, title: str) -> None:
        self._glyph = glyph
        self.setToolTip(title)
        self.setAccessibleName(title)
        self.update()

    def sizeHint(self) -> QSize:
        side = self.fontMetrics().height() + 8
        return QSize(side, side)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        colour = self.palette().buttonText().color()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(QRectF(self.rect()).center())
            painter.scale(self.height() / 24, self.height() / 24)
            painter.setPen(QPen(colour, 1.6, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
            painter.setBrush(colour)
            for stroke in self._glyph.value:
                points = QPolygonF([QPointF(x, y) for x, y in stroke])
                (painter.drawPolygon if stroke[0] == stroke[-1] else painter.drawPolyline)(points)
