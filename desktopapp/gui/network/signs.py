"""The small signs that the diagram and its legend share."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from desktopapp.domain.plan import SiteKind

# On a 16-unit grid: a works with its chimney, and a storage tank with its cone roof.
_OUTLINES: dict[SiteKind, list[list[tuple[float, float]]]] = {
    SiteKind.REFINERY: [
        [(0, 16), (0, 8), (5, 5), (5, 8), (10, 5), (10, 8), (11.5, 8), (12, 0), (15, 0), (16, 16)]
    ],
    SiteKind.TERMINAL: [
        [(0, 7), (8, 3), (16, 7)],
        [(1, 8), (15, 8), (15, 11.5), (1, 11.5)],
        [(1, 12.5), (15, 12.5), (15, 16), (1, 16)],
    ],
}
_BADGE = 7.0


def _path(kind: SiteKind) -> QPainterPath:
    path = QPainterPath()
    for outline in _OUTLINES[kind]:
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in outline]))
        path.closeSubpath()
    return path


_PATHS = {kind: _path(kind) for kind in SiteKind}


def paint_site_symbol(painter: QPainter, kind: SiteKind, rect: QRectF, colour: QColor) -> None:
    painter.save()
    painter.translate(rect.topLeft())
    painter.scale(rect.width() / 16, rect.height() / 16)
    painter.fillPath(_PATHS[kind], colour)
    painter.restore()


def paint_alert(painter: QPainter, centre: QPointF, colour: QColor, ground: QColor, solid: bool) -> None:
    painter.setPen(QPen(colour, 1.4))
    painter.setBrush(colour if solid else ground)
    painter.drawEllipse(centre, _BADGE - 0.5, _BADGE - 0.5)
    painter.setPen(QPen(ground if solid else colour, 2, c=Qt.PenCapStyle.RoundCap))
    painter.drawLine(QLineF(0, -3.4, 0, 0.4).translated(centre))
    painter.drawPoint(centre + QPointF(0, 3.5))


def paint_no_entry(painter: QPainter, centre: QPointF, colour: QColor, ground: QColor) -> None:
    painter.setPen(QPen(ground, 1.2))
    painter.setBrush(colour)
    painter.drawEllipse(centre, _BADGE + 0.5, _BADGE + 0.5)
    painter.fillRect(QRectF(-4.5, -1.3, 9, 2.6).translated(centre), ground)


def paint_funnel(painter: QPainter, rect: QRectF, pen: QPen, fill: QColor) -> None:
    """A blend."""
    corners = ((0, 0.1), (1, 0.1), (0.64, 0.6), (0.64, 1), (0.36, 1), (0.36, 0.6))
    painter.setPen(pen)
    painter.setBrush(fill)
    painter.drawPolygon(
        QPolygonF([rect.topLeft() + QPointF(x * rect.width(), y * rect.height()) for x, y in corners])
    )


def chevron(x: float, size: float) -> list[QLineF]:
    """Pointing along the x axis."""
    return [QLineF(x - size / 2, -size, x + size / 2, 0), QLineF(x + size / 2, 0, x - size / 2, size)]
