"""A site's row of ships on the Gantt, below the lines."""

from functools import cached_property
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from desktopapp.domain.plan import FlowKind, Movement
from desktopapp.domain.plan.ships import has_begun, ship_name
from desktopapp.gui.charts.canvas import symbols
from desktopapp.gui.charts.canvas.chart_style import CENTRE, RIGHT
from desktopapp.gui.charts.canvas.time_axis import TimeAxis
from desktopapp.gui.charts.gantt.bar_labels import ink_on
from desktopapp.gui.charts.gantt.gantt_tips import span_text, volume_text
from desktopapp.gui.charts.snapshot import Snapshot
from desktopapp.presentation.language import tr

_NARROWEST = 6  # pixels, so that any ship can be caught


class Hull(NamedTuple):
    row: int  # of Movements
    ship: Movement
    start: float
    end: float
    box: QRectF = QRectF()  # once it has been placed in a row


def ports(snapshot: Snapshot) -> list[str]:
    """The sites that have a ship in the days that are drawn."""
    return list(dict.fromkeys(hull.ship.site for hull in ships_of(snapshot)))


def ships_of(snapshot: Snapshot) -> list[Hull]:
    hulls = (
        Hull(row, ship, snapshot.time_of(ship.start), snapshot.time_of(ship.end))
        for row, ship in enumerate(snapshot.plan.movements)
        if ship.start and ship.end
    )
    return [hull for hull in hulls if hull.start < snapshot.shown.model.periods and hull.end > 0]


def ship_lines(snapshot: Snapshot, hull: Hull) -> list[str]:
    ship = hull.ship
    values = {"site": ship.site, "product": snapshot.product_title(ship.product)}
    act = (
        tr("Loads {product} at {site}", **values)
        if ship.kind is FlowKind.DEMAND
        else tr("Brings {product} to {site}", **values)
    )
    title = f"{ship.name}: {act}" if ship.name else act
    return [title, span_text(snapshot, hull.start, hull.end), volume_text(ship.volume or 0)]


class ShipRow:
    def __init__(self, axis: TimeAxis, site: str, box: QRectF) -> None:
        self.axis, self.site, self.box = axis, site, box

    @cached_property
    def hulls(self) -> list[Hull]:
        """The visible ones. Ships that are in port together get a lane each."""
        axis = self.axis
        ships = [
            n for n in ships_of(axis.snapshot) if n.ship.site == self.site and axis.shows(n.start, n.end)
        ]
        free_from: list[float] = []
        lanes = {}
        for row, _, start, end, _ in sorted(ships, key=lambda hull: hull.start):
            lanes[row] = next((n for n, time in enumerate(free_from) if time <= start), len(free_from))
            free_from[lanes[row] : lanes[row] + 1] = [end]
        height = min((self.box.height() - 5) / max(1, len(free_from)), 1.5 * self.axis.theme.unit)
        top = self.box.center().y() - height * len(free_from) / 2
        strips = [QRectF(0, top + lane * height, 0, height - 1) for lane in range(len(free_from))]
        return [n._replace(box=axis.box(n.start, n.end, strips[lanes[n.row]], _NARROWEST)) for n in ships]

    def hull_at(self, position: QPointF) -> Hull | None:
        return next((hull for hull in self.hulls if hull.box.contains(position)), None)

    def tip_at(self, position: QPointF) -> str:
        snapshot, hull = self.axis.snapshot, self.hull_at(position)
        if hull is None:
            return ""
        hint = (
            tr("The past is fixed and cannot be changed.")
            if has_begun(snapshot.plan, hull.ship)
            else tr("Drag to move the ship.")
        )
        return "\n".join([*ship_lines(snapshot, hull), hint])

    def paint_heading(self, painter: QPainter, box: QRectF) -> None:
        theme, caption = self.axis.theme, tr("ships")
        theme.tiny.write(painter, box.adjusted(0, 0, 3, 0), caption, theme.muted, RIGHT)
        theme.small.write(painter, box.adjusted(0, 0, -theme.tiny.width(caption), 0), self.site, theme.ink)

    def paint(self, painter: QPainter) -> None:
        for hull in self.hulls:
            self._paint_hull(painter, hull)
        self._paint_other_times(painter)

    def _paint_hull(self, painter: QPainter, hull: Hull) -> None:
        theme, box, colour = self.axis.theme, hull.box, self.axis.snapshot.colour(hull.ship.product)
        rake = QPointF(min(box.height() / 2, box.width() / 5), 0)
        shape = [box.topLeft(), box.topRight(), box.bottomRight() - rake, box.bottomLeft() + rake / 2]
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawConvexPolygon(QPolygonF(shape))
        painter.restore()
        if box.height() < theme.tiny.height - 3:
            return
        name = ship_name(hull.ship)
        full = tr("{product} · {volume:.0f} m³", product=name, volume=hull.ship.volume or 0)
        inside = box.adjusted(rake.x() / 2, 0, -rake.x(), 0)
        same_lane = (n.box.left() for n in self.hulls if n.box.top() == box.top() and n.start > hull.start)
        beside = QRectF(box.topRight(), QPointF(min(same_lane, default=self.box.right()), box.bottom()))
        lettering = theme.small_bold if box.height() >= theme.small_bold.height else theme.tiny
        if text := next((text for text in (full, name) if lettering.width(text) <= inside.width()), None):
            lettering.write(painter, inside, text, ink_on(colour), CENTRE)
        elif theme.tiny.width(name) + 6 <= beside.width():
            theme.tiny.write(painter, beside.adjusted(4, 0, 0, 0), name, theme.ink)
        elif inside.width() >= 2 * theme.unit:
            theme.tiny.write(painter, inside, name, ink_on(colour), CENTRE)

    def _paint_other_times(self, painter: QPainter) -> None:
        """Where the plan that is being compared has a ship that this one does not."""
        axis, snapshot = self.axis, self.axis.snapshot
        pen = QPen(axis.theme.difference, 1.4, Qt.PenStyle.DashLine)
        for ship in snapshot.baseline_ships:
            if ship.site == self.site and ship.start and ship.end and ship not in snapshot.plan.movements:
                start, end = snapshot.time_of(ship.start), snapshot.time_of(ship.end)
                if axis.shows(start, end):
                    symbols.outline(painter, axis.box(start, end, self.box.adjusted(0, 2, 0, -3)), pen)
