"""Tank levels between their limits, a row for each tank, under the Gantt's time axis."""

import math
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPen

from desktopapp.domain.model import TankKey
from desktopapp.domain.replay import Breach, TankReplay, Violation
from desktopapp.gui.charts import symbols
from desktopapp.gui.charts.snapshot import Snapshot
from desktopapp.gui.charts.steering import Steering
from desktopapp.gui.charts.tank_order import tightest_first
from desktopapp.gui.charts.theme import RIGHT, faded
from desktopapp.gui.charts.time_axis import TimeAxis
from desktopapp.gui.charts.time_chart import TimeChart
from desktopapp.gui.charts.time_window import TimeWindow
from desktopapp.gui.focus import Focus, Selection
from desktopapp.presentation.language import number, tr
from desktopapp.presentation.sentences import violation_sentence


@dataclass(frozen=True)
class TankRow:
    curve: TankReplay
    box: QRectF
    low: float  # the levels at the bottom and top of the box
    high: float
    violations: list[Violation]

    def y(self, level: float) -> float:
        return self.box.bottom() - (level - self.low) / (self.high - self.low) * self.box.height()

    def level(self, time: float) -> float:
        return float(np.interp(time, range(len(self.curve.levels)), self.curve.levels))


class TankChart(TimeChart):
    def __init__(self, time: TimeWindow, focus: Focus, steering: Steering) -> None:
        super().__init__(time, focus)
        self._steering = steering
        self.order: list[TankKey] = []
        self.rows: dict[int, TankRow] = {}  # the visible ones
        self.curve_items: list[tuple[pg.PlotCurveItem, pg.PlotCurveItem]] = []  # level and baseline
        self.by_site = False
        self._leading_site = None if focus.selection.product else focus.selection.site
        self.setAccessibleName(tr("Tank levels"))
        focus.selected.connect(self._follow_focus)
        steering.changed.connect(self._show_harm)
        steering.drag_ended.connect(self._sort)

    def row_count(self) -> int:
        return len(self.order)

    def row_height(self) -> int:
        """Whole rows fill the chart, and more of them as it grows."""
        height, unit = self.plot.height(), self.theme.unit
        fitting = max(
            1, min(len(self.order), int(height // (2.9 * unit)), max(4, int(height // (4.2 * unit))))
        )
        return max(round(2.6 * unit), min(int(height // fitting), 10 * unit))

    def row(self, index: int) -> TankRow:
        snapshot, key = self.axis.snapshot, self.order[index]
        curve = snapshot.played.tanks[key]
        levels = (*curve.levels, *snapshot.baseline_levels(key))
        box = self.row_box(index).adjusted(0, 6, 0, -6)
        violations = [violation for violation in snapshot.played.violations if violation.tank == key]
        return TankRow(curve, box, min(0, *levels), max(curve.tank.capacity, *levels), violations)

    def show_snapshot(self, snapshot: Snapshot | None, gutter: int) -> None:
        if not self._steering.dragging:
            self.order = self._sorted(snapshot)
        super().show_snapshot(snapshot, gutter)

    def set_by_site(self, by_site: bool) -> None:
        self.by_site, self._leading_site = by_site, None
        self._sort()
        self.scroll_to(0)

    def show_tank(self, key: TankKey) -> None:
        if key in self.order:
            self.scroll_to(self.order.index(key))

    def update_items(self, axis: TimeAxis) -> None:
        snapshot, theme = axis.snapshot, self.theme
        self.rows = {index: self.row(index) for index in self.visible_rows()}
        while len(self.curve_items) < len(self.rows):
            self.curve_items.append((pg.PlotCurveItem(antialias=True), pg.PlotCurveItem(antialias=True)))
            for item in self.curve_items[-1]:
                item.setSegmentedLineMode("on")  # far quicker than a path for a wide pen
                self.box.addItem(item, ignoreBounds=True)
        for pair in self.curve_items[len(self.rows) :]:
            for item in pair:
                item.hide()
        times = np.arange(math.floor(axis.start), min(math.ceil(axis.end), snapshot.model.periods) + 1)
        for row, (item, baseline_item) in zip(self.rows.values(), self.curve_items, strict=False):
            key = row.curve.tank.key
            colour = snapshot.colour(key.product)
            pen = pg.mkPen(theme.stroke(colour), width=1.8 * self.devicePixelRatioF())
            pen.setCapStyle(Qt.PenCapStyle.RoundCap)
            heights = np.array([row.y(row.curve.levels[k]) for k in times])
            item.setData(times, heights, pen=pen, fillLevel=row.y(0), brush=faded(QColor(colour), 0.2))
            item.show()
            levels = snapshot.baseline_levels(key)
            baseline_item.setVisible(bool(levels))
            if levels:
                ends = snapshot.baseline_time(0), snapshot.baseline_time(len(levels) - 1)
                pen = pg.mkPen(theme.difference, width=self.devicePixelRatioF())
                baseline_item.setData(
                    np.linspace(*ends, len(levels)), np.array([row.y(v) for v in levels]), pen=pen
                )
                baseline_item.setZValue(-1)

    def paint_under(self, painter: QPainter, axis: TimeAxis) -> None:
        theme, selection = self.theme, self.focus.selection
        for index, row in self.rows.items():
            box, key = self.row_box(index), row.curve.tank.key
            across = QRectF(0, box.top(), box.right(), box.height())
            if selection.site == key.site and selection.product in (None, key.product):
                painter.fillRect(across, faded(theme.accent, 0.09))
            painter.fillRect(across.adjusted(0, across.height() - 1, 0, 0), theme.rule)
        axis.paint_peaks(painter)
        axis.paint_grid(painter)
        painter.setPen(QPen(theme.muted, 1, Qt.PenStyle.DashLine))
        for row in self.rows.values():
            for limit in (row.curve.tank.minimum, row.curve.tank.capacity):
                y = round(row.y(limit))
                painter.drawLine(QLineF(axis.plot.left(), y, axis.plot.right(), y))

    def paint_heading(self, painter: QPainter, row: int, box: QRectF) -> None:
        theme, shown = self.theme, self.rows[row]
        tank, unit = shown.curve.tank, theme.unit
        top, bottom = shown.y(tank.capacity), shown.y(tank.minimum)
        top = max(shown.box.top(), min(top, bottom - theme.tiny.height))
        for limit, y in ((tank.capacity, top), (tank.minimum, max(bottom, top + theme.tiny.height))):
            label = QRectF(box.left(), y - unit / 2, box.width() + 3, unit)
            theme.tiny.write(painter, label, number(limit, 0), theme.muted, RIGHT)
        room = box.width() - theme.tiny.width(number(tank.capacity, 0))
        name = QRectF(box.left(), box.center().y() - unit, room, unit)
        theme.small_bold.write(painter, name, tank.key.site, theme.danger if shown.violations else theme.ink)
        chip = QRectF(box.left(), name.bottom() + unit * 0.2, unit * 0.6, unit * 0.6)
        symbols.pill(painter, chip, QColor(self.axis.snapshot.colour(tank.key.product)), 2)
        theme.small.write(painter, name.adjusted(unit * 0.9, unit, 0, unit), tank.key.product, theme.ink)

    def paint_over(self, painter: QPainter, axis: TimeAxis) -> None:
        axis.paint_past(painter)
        for row in self.rows.values():
            self._paint_marks(painter, axis, row)
            if axis.start <= self.focus.cursor <= axis.end:
                self._paint_reading(painter, axis, row)
        if not axis.snapshot.scheduled:
            centre = QPointF(axis.plot.center().x(), axis.plot.top() + 1.2 * self.theme.unit)
            self.paint_note(painter, tr("Levels if nothing is pumped"), centre)

    def tip_at(self, position: QPointF) -> str:
        index, axis = self.row_at(position), self.axis
        if index is None:
            return ""
        snapshot, row = axis.snapshot, self.row(index)
        tank, in_plot = row.curve.tank, position.x() >= self.gutter
        boundary = min(
            round(axis.time_at(position.x()) if in_plot else self.focus.cursor), snapshot.model.periods
        )
        moment = snapshot.model.moment(boundary)
        lines = [
            f"{tank.key.site} · {snapshot.product_title(tank.key.product)}",
            tr("{volume:.0f} m³ on {moment}", volume=row.curve.levels[boundary], moment=moment),
            tr("Limits: {low:.0f} to {high:.0f} m³", low=tank.minimum, high=tank.capacity),
        ]
        if (tank.final_low, tank.final_high) != (tank.minimum, tank.capacity):
            lines.append(
                tr("Closing limits: {low:.0f} to {high:.0f} m³", low=tank.final_low, high=tank.final_high)
            )
        if boundary in dict(tank.measured):
            lines.append(tr("This stock was measured."))
        broken = [v for v in row.violations if not in_plot or v.first <= boundary <= v.last + 1]
        return "\n".join(lines + [violation_sentence(snapshot.played, violation) for violation in broken])

    def clicked(self, position: QPointF) -> None:
        if (index := self.row_at(position)) is not None:
            self.focus.select(Selection(*self.order[index]))
        if position.x() >= self.gutter:
            self.move_cursor_to(position)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down) and self.order:
            chosen = TankKey(self.focus.selection.site or "", self.focus.selection.product or "")
            step = 1 if event.key() == Qt.Key.Key_Down else -1
            index = self.order.index(chosen) + step if chosen in self.order else self.visible_rows().start
            self.focus.select(Selection(*self.order[min(max(index, 0), len(self.order) - 1)]))
        else:
            super().keyPressEvent(event)

    def _paint_marks(self, painter: QPainter, axis: TimeAxis, row: TankRow) -> None:
        theme, tank, periods = self.theme, row.curve.tank, axis.snapshot.model.periods
        for final, usual in ((tank.final_low, tank.minimum), (tank.final_high, tank.capacity)):
            if final != usual:
                # The levels that are allowed during the plan but not at its end.
                top, bottom = sorted((row.y(final), row.y(usual)))
                right = axis.x(periods)
                painter.fillRect(QRectF(right - 5, top, 5, bottom - top), faded(theme.ink, 0.3))
                painter.fillRect(QRectF(right - 12, round(row.y(final)) - 1, 12, 2), theme.ink)
        for boundary, level in tank.measured:
            dot = QRectF(axis.x(boundary) - 3, row.y(level) - 3, 6, 6)
            symbols.outline(painter, dot, QPen(theme.ink, 1.4), theme.paper, radius=0)
        for violation in row.violations:
            if axis.shows(violation.first, violation.last + 1):
                box = axis.box(violation.first, violation.last + 1, row.box.adjusted(0, -6, 0, 5))
                painter.fillRect(box, faded(theme.danger, 0.16))
                x = min(axis.x(violation.worst + 1), axis.plot.right() - 1.3 * theme.unit)
                y = row.box.top() + 4 if violation.kind is Breach.SHORTAGE else row.box.bottom() - 4
                symbols.alarm(painter, QPointF(min(x, box.center().x()), y), theme)

    def _paint_reading(self, painter: QPainter, axis: TimeAxis, row: TankRow) -> None:
        theme, level = self.theme, row.level(self.focus.cursor)
        x, y = axis.x(self.focus.cursor), row.y(level)
        symbols.outline(painter, QRectF(x - 3, y - 3, 6, 6), QPen(theme.paper, 1), theme.accent, radius=3)
        text = tr("{volume:.0f} m³", volume=level)
        box = QRectF(x + 6, 0, theme.tiny.width(text) + 6, theme.tiny.height)
        box.moveTop(y + 3 if y < row.box.center().y() else y - 3 - box.height())
        if box.right() > axis.plot.right() - 12:
            box.moveRight(min(x - 6, axis.plot.right() - 14))
        symbols.pill(painter, box, faded(theme.paper, 0.85))
        theme.tiny.write(painter, box.adjusted(3, 0, 0, 0), text, theme.ink)

    def _sorted(self, snapshot: Snapshot | None) -> list[TankKey]:
        if snapshot is None:
            return []
        if self.by_site:
            sites = snapshot.plan.names("sites")
            return sorted(snapshot.played.tanks, key=lambda key: sites.index(key.site))
        return sorted(tightest_first(snapshot.played), key=lambda key: key.site != self._leading_site)

    def _sort(self) -> None:
        self.order = self._sorted(self.snapshot)
        self.redraw()
        self._show_harm()

    def _show_harm(self) -> None:
        """Rows keep their places during a drag, except that a tank which starts to suffer comes into view."""
        harmed = [harm.tank for harm in self._steering.harm if harm.tank and harm.tank in self.order]
        if not harmed:
            return
        if not self._steering.dragging:
            self.show_tank(min(harmed, key=self.order.index))
            return
        first = math.ceil(self.scroll_bar.value() / self.row_height())
        in_view = self.order[first : first + max(1, int(self.plot.height()) // self.row_height())]
        if not set(harmed[: len(in_view)]) <= set(in_view):
            front = list(dict.fromkeys(harmed))
            rest = [key for key in self.order if key not in front]
            self.order = rest[:first] + front + rest[first:]
            self.redraw()

    def _follow_focus(self, selection: Selection) -> None:
        if selection.site and selection.product:
            self.show_tank(TankKey(selection.site, selection.product))
        elif selection.site != self._leading_site:
            self._leading_site = selection.site
            self._sort()
            first = next((row for row, key in enumerate(self.order) if key.site == selection.site), 0)
            self.scroll_bar.setValue(first * self.row_height())
        self.viewport().update()
