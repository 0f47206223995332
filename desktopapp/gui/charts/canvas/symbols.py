"""The marks that the charts, their legend and their buttons share."""

from collections.abc import Iterable

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QIcon, QPainter, QPalette, QPen, QPixmap, QPolygonF
from PySide6.QtSvg import QSvgRenderer

from desktopapp.gui.charts.canvas.chart_style import CENTRE, Theme, faded

_HATCH_STEP = 6
_ICON_GRID = 16
_ICON_SCALE = 4


def outline(painter: QPainter, box: QRectF, pen: QPen, fill: QColor | None = None, radius: float = 2) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(pen)
    painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else fill)
    painter.drawRoundedRect(box, radius, radius)
    painter.restore()


def pill(painter: QPainter, box: QRectF, colour: QColor, radius: float = 3) -> None:
    outline(painter, box, QPen(Qt.PenStyle.NoPen), colour, radius)


def diamonds(painter: QPainter, centres: Iterable[QPointF], radius: float, theme: Theme) -> None:
    """Interfaces."""
    shape = QPolygonF([QPointF(0, -radius), QPointF(radius, 0), QPointF(0, radius), QPointF(-radius, 0)])
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(theme.paper, 1))
    painter.setBrush(theme.ink)
    for centre in centres:
        painter.drawConvexPolygon(shape.translated(centre))
    painter.restore()


def reversal(painter: QPainter, centre: QPointF, size: float, theme: Theme) -> None:
    """Two arrows, one each way: the pipe turns round."""
    half = size / 2
    head = [QPointF(x, y) * half for x, y in ((1, -0.5), (0.1, -1.05), (0.1, 0.05))]
    shaft = QRectF(-half, -0.5 * half - 0.6, 1.2 * half, 1.2)
    painter.save()
    painter.translate(centre)
    pill(painter, QRectF(-half, -half, size, size).adjusted(-1, -1, 1, 1), faded(theme.paper, 0.85))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.ink)
    for _ in range(2):
        painter.drawConvexPolygon(QPolygonF(head))
        painter.drawRect(shaft)
        painter.rotate(180)
    painter.restore()


def gap(painter: QPainter, box: QRectF, theme: Theme) -> None:
    """Over a bar, while nothing flows."""
    painter.fillRect(box, faded(theme.paper, 0.8))


def pause(painter: QPainter, box: QRectF, theme: Theme) -> None:
    """The pumps stand for the peak, and then go on."""
    gap(painter, box, theme)
    if box.width() >= 7 and box.height() >= 9:
        x, y = round(box.center().x()), round(box.center().y())
        for left in (x - 3, x + 1):
            painter.fillRect(QRectF(left, y - 3, 2, 6), theme.muted)


def unready(theme: Theme) -> QBrush:
    """Stock that is settling or held."""
    return QBrush(faded(theme.ink, 0.55), Qt.BrushStyle.Dense5Pattern)


def padlock(painter: QPainter, centre: QPointF, size: float, colour: QColor) -> None:
    x, y = centre.x(), centre.y()
    shackle = QRectF(x - 0.24 * size, y - 0.46 * size, 0.48 * size, 0.7 * size)
    outline(painter, shackle, QPen(colour, size / 7), radius=0.24 * size)
    pill(painter, QRectF(x - 0.42 * size, y - 0.08 * size, 0.84 * size, 0.58 * size), colour, size / 10)


def hatch(painter: QPainter, box: QRectF, theme: Theme) -> None:
    """An outage."""
    painter.fillRect(box, faded(theme.ink, 0.06))
    stripes(painter, box, faded(theme.ink, 0.42))


def stripes(painter: QPainter, box: QRectF, colour: QColor) -> None:
    painter.save()
    painter.setClipRect(box, Qt.ClipOperation.IntersectClip)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(colour, 1))
    rise = box.height()
    feet = range(round(box.left() - rise), round(box.right()), _HATCH_STEP)
    painter.drawLines([QLineF(x, box.bottom(), x + rise, box.top()) for x in feet])
    painter.restore()


def dots(painter: QPainter, box: QRectF, theme: Theme) -> None:
    """A reduced flow."""
    painter.fillRect(box, faded(theme.ink, 0.05))
    painter.fillRect(box, QBrush(faded(theme.ink, 0.45), Qt.BrushStyle.Dense7Pattern))


def ordered(painter: QPainter, box: QRectF, colour: QColor, theme: Theme) -> None:
    """Where a batch was ordered, beside what was pumped or is now scheduled."""
    pen = QPen(faded(theme.ink, 0.75), 1, Qt.PenStyle.DashLine)
    outline(painter, box.adjusted(0.5, 0.5, -0.5, -0.5), pen, faded(colour, 0.16), radius=1)


def dog_ear(painter: QPainter, corner: QPointF, size: float, theme: Theme) -> None:
    """A batch that is not as it was last issued."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(theme.paper, 1))
    painter.setBrush(theme.difference)
    painter.drawConvexPolygon(QPolygonF([corner, corner - QPointF(size, 0), corner + QPointF(0, size)]))
    painter.restore()


def alarm(painter: QPainter, centre: QPointF, theme: Theme, is_error: bool) -> None:
    """A broken rule: it has a shape as well as a colour. A warning is hollow."""
    radius, colour = theme.unit * 0.42, theme.alarm(is_error)
    box = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
    outline(painter, box, QPen(colour, 1), colour if is_error else theme.paper, radius)
    theme.small_bold.write(painter, box, "!", theme.paper if is_error else colour, CENTRE)


def closing_limit(painter: QPainter, right: float, final: float, usual: float, theme: Theme) -> None:
    """The heights between a tank's final limit and its usual one: allowed during the plan, not at its end."""
    painter.fillRect(QRectF(right - 5, min(final, usual), 5, abs(final - usual)), faded(theme.ink, 0.3))
    painter.fillRect(QRectF(right - 11, round(final) - 1, 11, 2), theme.ink)


def difference(painter: QPainter, box: QRectF, theme: Theme) -> None:
    """Where the schedule departs from the baseline."""
    outline(painter, box, QPen(theme.difference, 1.4), faded(theme.difference, 0.1))


def swatch(colour: str) -> QIcon:
    pixmap = _blank_icon()
    with QPainter(pixmap) as painter:
        pill(painter, QRectF(2, 2, 12, 12), QColor(colour))
    return QIcon(pixmap)


_LENS = "M10 3a7 7 0 1 0 0 14a7 7 0 1 0 0-14zM15 15l6 6M7 10h6"
_ICONS = {  # SVG paths on the same grid as the window's icons
    "add": "M12 5v14M5 12h14",
    "product": "M4 8h16M16 4l4 4l-4 4M20 16H4M8 12l-4 4l4 4",
    "delete": "M4 6h16M9 3h6M6 6l1 15h10l1-15M10 10v7M14 10v7",
    "lock": "M5 11h14v10H5zM8 11V7a4 4 0 0 1 8 0v4",
    "zoom in": f"{_LENS}M10 7v6",
    "zoom out": _LENS,
    "ahead": "M4 5h16v16H4zM4 10h16M8 2v5M16 2v5M8 15.5h8M13 13l3 2.5l-3 2.5",
    "fit": "M2 5v14M22 5v14M6 12h12M9 9l-3 3l3 3M15 9l3 3l-3 3",
}


def icon(name: str, palette: QPalette) -> QIcon:
    drawn = QIcon()
    for mode, group in (
        (QIcon.Mode.Normal, QPalette.ColorGroup.Active),
        (QIcon.Mode.Disabled, QPalette.ColorGroup.Disabled),
    ):
        colour = palette.color(group, QPalette.ColorRole.ButtonText).name()
        svg = (
            f'<svg viewBox="0 0 24 24"><path d="{_ICONS[name]}" fill="none" stroke="{colour}" '
            'stroke-width="1.8" stroke-linecap="round" stroke-linejoin="round"/></svg>'
        )
        pixmap = _blank_icon()
        with QPainter(pixmap) as painter:
            QSvgRenderer(svg.encode()).render(painter, QRectF(0, 0, _ICON_GRID, _ICON_GRID))
        drawn.addPixmap(pixmap, mode)
    return drawn


def _blank_icon() -> QPixmap:
    pixmap = QPixmap(_ICON_GRID * _ICON_SCALE, _ICON_GRID * _ICON_SCALE)
    pixmap.setDevicePixelRatio(_ICON_SCALE)
    pixmap.fill(Qt.GlobalColor.transparent)
    return pixmap
