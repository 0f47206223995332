"""One tank's row of the chart: its scale, its heading and the marks on its curve."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen, QPolygonF

from desktopapp.domain.model import Curve, TankKey
from desktopapp.domain.model.restrictions import Side
from desktopapp.domain.replay import Breach
from desktopapp.domain.schedule import stretches
from desktopapp.gui.charts.canvas import symbols
from desktopapp.gui.charts.canvas.chart_style import RIGHT, faded
from desktopapp.gui.charts.canvas.time_axis import TimeAxis
from desktopapp.gui.charts.flags import Flag
from desktopapp.presentation.language import number, tr

PAD = 7  # pixels above and below each curve


class TankRow:
    def __init__(self, axis: TimeAxis, key: TankKey, box: QRectF) -> None:
        self.axis, self.key, self.box = axis, key, box
        snapshot, whole = axis.snapshot, axis.snapshot.shown.tanks[key].curve
        self.tank, self.flags = snapshot.shown.model.tank(*key), snapshot.flags_on(key)
        self.curve, self.baseline = whole.between(axis.start, axis.end), snapshot.baseline_curve(key)
        self.free = snapshot.shown.tanks[key].free.between(axis.start, axis.end) if self.tank.waits else None
        # Trouble in a later week must not flatten this week's curve, until it is in view.
        levels = whole.between(0, max(axis.end, snapshot.model.horizon)).values
        levels += self.baseline.values if self.baseline else ()
        self.low, self.high = min(0, *levels), max(self.tank.capacity, *levels)

    def y(self, level: float) -> float:
        return self.box.bottom() - (level - self.low) / (self.high - self.low) * self.box.height()

    def points(self, curve: Curve) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Its times, and its heights in pixels."""
        return np.array(curve.times, dtype=float), np.array([self.y(level) for level in curve.values])

    def paint_limits(self, painter: QPainter) -> None:
        """Each limit as it steps up and down, with the room that is lost and the margin inside it."""
        axis, theme, tank = self.axis, self.axis.theme, self.tank
        for side, limits, own in ((Side.LOW, tank.low, tank.minimum), (Side.HIGH, tank.high, tank.capacity)):
            corners = []
            for limit, start, end in (stretch for stretch in stretches(limits) if axis.shows(*stretch[1:])):
                y = round(self.y(limit))
                box = axis.box(start, end, QRectF(0, y, 0, self.y(own) - y)).normalized()
                corners += [QPointF(box.left(), y), QPointF(box.right(), y)]
                if limit != own:
                    symbols.hatch(painter, box, theme)
                if tank.margin:
                    width = tank.margin.width.between(max(start, axis.start), min(end, axis.end))
                    edge = Curve(width.times, tuple(limit + side * each for each in width.values))
                    self._fill_between(painter, edge, limit, theme.margin)
            painter.setPen(QPen(faded(theme.ink, 0.42), 1, Qt.PenStyle.DashLine))
            painter.drawPolyline(QPolygonF(corners))

    def paint_heading(self, painter: QPainter, box: QRectF) -> None:
        theme = self.axis.theme
        tank, unit = self.tank, theme.unit
        top, bottom = self.y(tank.capacity), self.y(tank.minimum)
        top = max(self.box.top(), min(top, bottom - theme.tiny.height))
        for limit, y in ((tank.capacity, top), (tank.minimum, max(bottom, top + theme.tiny.height))):
            label = QRectF(box.left(), y - unit / 2, box.width() + 3, unit)
            theme.tiny.write(painter, label, number(limit, 0), theme.muted, RIGHT)
        room = box.width() - theme.tiny.width(number(tank.capacity, 0))
        name = QRectF(box.left(), box.center().y() - unit, room, unit)
        theme.small_bold.write(painter, name, tank.key.site, self.axis.name_colour(self.key))
        chip = QRectF(box.left(), name.bottom() + unit * 0.2, unit * 0.6, unit * 0.6)
        symbols.pill(painter, chip, QColor(self.axis.snapshot.colour(tank.key.product)), 2)
        theme.small.write(painter, name.adjusted(unit * 0.9, unit, 0, unit), tank.key.product, theme.ink)

    def paint_marks(self, painter: QPainter) -> None:
        axis = self.axis
        theme, tank, horizon = axis.theme, self.tank, axis.snapshot.model.horizon
        if self.free:
            self._paint_unready(painter, self.free)
        for closing, usual in ((tank.closing_low, tank.low), (tank.closing_high, tank.high)):
            if closing[horizon - 1] != usual[horizon - 1]:
                heights = self.y(closing[horizon - 1]), self.y(usual[horizon - 1])
                symbols.closing_limit(painter, axis.x(horizon), *heights, theme)
        for time, level in tank.measured:
            dot = QRectF(axis.x(time) - 3, self.y(level) - 3, 6, 6)
            symbols.outline(painter, dot, QPen(theme.ink, 1.4), theme.paper, radius=0)
        for flag in filter(axis.shows_flag, self.flags):
            box = axis.box(*flag.span, self.box.adjusted(0, -PAD, 0, PAD - 1), least=3)
            painter.fillRect(box, faded(theme.alarm(flag.is_error), 0.09))
            self._paint_excess(painter, flag)
            x = min(axis.x(flag.violation.worst_time), axis.plot.right() - 1.3 * theme.unit, box.center().x())
            y = self.box.bottom() - 4 if flag.violation.kind == Breach.OVERFLOW else self.box.top() + 4
            symbols.alarm(painter, QPointF(max(x, box.left() - 1.3 * theme.unit), y), theme, flag.is_error)

    def paint_reading(self, painter: QPainter, time: float) -> None:
        axis = self.axis
        theme, level = axis.theme, self.curve.at(time)
        x, y = axis.x(time), self.y(level)
        symbols.outline(painter, QRectF(x - 3, y - 3, 6, 6), QPen(theme.paper, 1), theme.accent, radius=3)
        text = tr("{volume:.0f} m³", volume=level)
        box = QRectF(x + 6, 0, theme.tiny.width(text) + 6, theme.tiny.height)
        box.moveTop(y + 3 if y < self.box.center().y() else y - 3 - box.height())
        if box.right() > axis.plot.right() - 12:
            box.moveRight(min(x - 6, axis.plot.right() - 14))
        symbols.pill(painter, box, faded(theme.paper, 0.85))
        theme.tiny.write(painter, box.adjusted(3, 0, 0, 0), text, theme.ink)

    def _paint_unready(self, painter: QPainter, free: Curve) -> None:
        """What is settling or held lies on top of what may leave."""
        outline = self._corners(self.curve) + self._corners(free)[::-1]
        painter.save()
        painter.setClipRect(self.box.adjusted(0, -PAD, 0, PAD), Qt.ClipOperation.IntersectClip)
        _fill(painter, outline, symbols.unready(self.axis.theme))
        painter.restore()

    def _paint_excess(self, painter: QPainter, flag: Flag) -> None:
        """Fill the part of the curve that is past its limit."""
        axis, violation = self.axis, flag.violation
        short, colour = violation.kind != Breach.OVERFLOW, faded(axis.theme.alarm(flag.is_error), 0.8)
        curve = self.free if self.free and violation.kind == Breach.UNSETTLED else self.curve
        for limit, start, end in stretches(self.tank.low if short else self.tank.high):
            first, last = max(start, violation.first, axis.start), min(end, violation.end, axis.end)
            if first < last:
                beyond = self.box.adjusted(0, -1, 0, 1)
                (beyond.setTop if short else beyond.setBottom)(self.y(limit))
                painter.save()
                painter.setClipRect(beyond, Qt.ClipOperation.IntersectClip)
                self._fill_between(painter, curve.between(first, last), limit, colour)
                painter.restore()

    def _corners(self, curve: Curve) -> list[QPointF]:
        return [QPointF(self.axis.x(t), self.y(v)) for t, v in zip(curve.times, curve.values, strict=True)]

    def _fill_between(self, painter: QPainter, curve: Curve, level: float, colour: QColor) -> None:
        points = self._corners(curve)
        points += [QPointF(point.x(), self.y(level)) for point in (points[-1], points[0])]
        _fill(painter, points, QBrush(colour))


def _fill(painter: QPainter, outline: list[QPointF], brush: QBrush) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(brush)
    painter.drawPolygon(QPolygonF(outline))
    painter.restore()
