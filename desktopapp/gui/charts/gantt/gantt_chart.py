"""The Gantt as a picture: a row for each line, blend and port, the selection, and what an edit did."""

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from desktopapp.domain.steering import Block
from desktopapp.gui.charts.canvas import symbols
from desktopapp.gui.charts.canvas.chart_style import Lettering, faded
from desktopapp.gui.charts.canvas.time_axis import TimeAxis
from desktopapp.gui.charts.canvas.time_chart import TimeChart
from desktopapp.gui.charts.canvas.time_window import TimeWindow
from desktopapp.gui.charts.gantt import gantt_tips
from desktopapp.gui.charts.gantt.bar_labels import Bar
from desktopapp.gui.charts.gantt.gantt_rows import GanttRow
from desktopapp.gui.charts.gantt.selection import Steering
from desktopapp.gui.charts.gantt.ship_rows import Hull, ShipRow, ports, ship_lines
from desktopapp.gui.charts.snapshot import Snapshot
from desktopapp.gui.document.focus import Focus, Selection
from desktopapp.presentation.language import tr, tr_count
from desktopapp.presentation.sentences import violation_sentence

_MOST_HARMS = 2  # spelt out in the feedback


class GanttChart(TimeChart):
    has_ruler = True

    def __init__(self, time: TimeWindow, focus: Focus, steering: Steering) -> None:
        super().__init__(time, focus)
        self.steering = steering
        self.rows: dict[int, GanttRow] = {}  # the visible ones
        self.ship_rows: dict[int, ShipRow] = {}
        self.ports: list[str] = []  # their rows follow the lines'
        self.bar_items: dict[str, pg.BarGraphItem] = {}  # one for each colour is pyqtgraph's fast path
        self._scenario = steering.scenario
        self.setAccessibleName(tr("Gantt chart"))
        steering.changed.connect(self._follow_steering)
        focus.selected.connect(self._follow_focus)

    def show_snapshot(self, snapshot: Snapshot | None, gutter: int) -> None:
        self.ports = ports(snapshot) if snapshot else []
        super().show_snapshot(snapshot, gutter)

    def line_count(self) -> int:
        return len(self.snapshot.routes) if self.snapshot else 0

    def row_count(self) -> int:
        return self.line_count() + len(self.ports)

    def line_at(self, position: QPointF) -> int | None:
        index = self.row_at(position)
        return index if index is not None and index < self.line_count() else None

    def hull_at(self, position: QPointF) -> Hull | None:
        return next(filter(None, (row.hull_at(position) for row in self.ship_rows.values())), None)

    def selected_hull(self) -> Hull | None:
        hulls = (hull for row in self.ship_rows.values() for hull in row.hulls)
        return next((hull for hull in hulls if hull.row == self.steering.ship), None)

    def least_row_height(self) -> int:
        comparing = self.snapshot is not None and self.snapshot.baseline is not None
        return round(self.theme.unit * (2.7 if comparing else 2.05))

    def row_height(self) -> int:
        least = self.least_row_height()
        return min(max(least, int(self.plot.height()) // max(1, self.row_count())), 2 * least)

    def row_of(self, pipeline: str | None) -> int | None:
        lines = self.snapshot.routes if self.snapshot else ()
        return next((row for row, line in enumerate(lines) if line.name == pipeline), None)

    def row(self, index: int) -> GanttRow:
        axis = self.axis
        played = axis.snapshot.played.real.routes[axis.snapshot.routes[index].name]
        return GanttRow(axis, self.steering.scenario, played, self.row_box(index))

    def block_box(self, block: Block) -> QRectF:
        index = self.row_of(block.pipeline)
        return QRectF() if index is None else self.axis.box(block.start, block.end, self.row(index).pumped)

    def update_items(self, axis: TimeAxis) -> None:
        self._scenario = self.steering.scenario
        # A drag changes one line. The others keep their rows, and so what those have already painted.
        lines = self.line_count()
        shown, fresh = self.rows, {index: self.row(index) for index in self.visible_rows() if index < lines}
        self.ship_rows = {
            index: ShipRow(axis, site, self.row_box(index))
            for index, site in enumerate(self.ports, lines)
            if index in self.visible_rows()
        }
        self.rows = {
            i: shown[i] if i in shown and shown[i].looks == row.looks else row for i, row in fresh.items()
        }
        by_colour: dict[str, list[Bar]] = {}
        for row in self.rows.values():
            for bar in row.bars:
                by_colour.setdefault(bar.colour, []).append(bar)
        for colour, item in self.bar_items.items():
            item.setVisible(colour in by_colour)
        gap = min(1.0, axis.period_width / 8) / axis.period_width
        for colour, bars in by_colour.items():
            shape = {
                "x0": [bar.start for bar in bars],
                "x1": [bar.end - min(gap, (bar.end - bar.start) / 2) for bar in bars],
                "y0": [bar.lane.top() for bar in bars],
                "y1": [bar.lane.bottom() for bar in bars],
            }
            if colour in self.bar_items:
                self.bar_items[colour].setOpts(**shape)
            else:
                self.bar_items[colour] = pg.BarGraphItem(**shape, brush=colour, pen=pg.mkPen(None))
                self.box.addItem(self.bar_items[colour], ignoreBounds=True)

    def paint_under(self, painter: QPainter, axis: TimeAxis) -> None:
        # A pipe's two directions share one band, with no rule between them.
        model = axis.snapshot.model
        units = [model.unit_of(route.name).name for route in axis.snapshot.routes]
        bands = [len(set(units[: row + 1])) - 1 for row in range(len(units))]
        bands += range(len(set(units)), len(set(units)) + len(self.ports) + 1)
        for index in self.visible_rows():
            box = self.row_box(index)
            across = QRectF(0, box.top(), box.right(), box.height())
            if index in (len(model.lines), self.line_count()):
                painter.fillRect(QRectF(0, box.top() - 1, box.right(), 1), self.theme.rule)
            if index in self.rows and self._is_selected(self.rows[index]):
                painter.fillRect(across, self.theme.selected)
            elif bands[index] % 2:
                painter.fillRect(across, self.theme.band)
            if bands[index] != bands[index + 1]:
                painter.fillRect(across.adjusted(0, across.height() - 1, 0, 0), self.theme.faint_rule)
        for row in self.rows.values():
            row.paint_peaks(painter)
        self.paint_grid(painter, axis)

    def paint_heading(self, painter: QPainter, row: int, box: QRectF) -> None:
        if row in self.ship_rows:
            self.ship_rows[row].paint_heading(painter, box)
        else:
            self.rows[row].paint_heading(painter, box, self._is_selected(self.rows[row]))

    def paint_over(self, painter: QPainter, axis: TimeAxis) -> None:
        for row in self.rows.values():
            row.paint_marks(painter)
        for port in self.ship_rows.values():
            port.paint(painter)
        axis.paint_veils(painter)
        block, hull = self.steering.block, self.selected_hull()
        if hull:
            self._paint_frame(painter, hull.box)
        if block and axis.shows(block.start, block.end):
            self._paint_selection(painter, block)
        if note := self.note():
            self.paint_note(painter, note, axis.plot.center())
        beside = self.block_box(block) if block else hull.box if hull else None
        if beside is not None and (lines := self.feedback()):
            self._paint_feedback(painter, lines, beside)

    def note(self) -> str:
        snapshot = self.axis.snapshot
        if not snapshot.scheduled and self.steering.editable and self.steering.block is None:
            return tr("Press Optimise, or double-click a row to add a batch by hand.")
        if snapshot.baseline and snapshot.compared is None:
            return tr("The other schedule covers other dates.")
        return ""

    def feedback(self) -> list[tuple[str, bool]]:
        """What the edit in hand does, as lines of text and whether each is a warning."""
        steering, snapshot, block = self.steering, self.axis.snapshot, self.steering.block
        lines = []
        if steering.dragging and block:
            parts = [gantt_tips.span_text(snapshot, block.start, block.end)]
            if block.product and (index := self.row_of(block.pipeline)) is not None:
                volume = self.row(index).volume(block.start, block.end)
                parts = [block.product, *parts, gantt_tips.volume_text(volume)]
            lines.append((" · ".join(parts), False))
        elif steering.dragging and (hull := self.selected_hull()):
            lines.append((" · ".join(ship_lines(snapshot, hull)[:2]), False))
        if steering.refusal:
            lines.append((steering.refusal, True))
        lines += [(violation_sentence(snapshot.played, harm), True) for harm in steering.harm[:_MOST_HARMS]]
        if (more := len(steering.harm) - _MOST_HARMS) > 0:
            lines.append((tr_count("And {count} more problem.", "And {count} more problems.", more), True))
        return lines

    def tip_at(self, position: QPointF) -> str:
        axis, index = self.axis, self.row_at(position)
        in_gutter = position.x() < axis.plot.left()
        if position.x() >= axis.plot.right():
            return ""
        if position.y() < self.ruler_height and not in_gutter:
            return gantt_tips.ruler_tip(axis.snapshot, axis.time_at(position.x()))
        if index is None:
            return ""
        if index in self.ship_rows:
            return self.ship_rows[index].tip_at(position)
        row = self.row(index)
        return gantt_tips.heading_tip(row) if in_gutter else gantt_tips.row_tip(row, position)

    def _is_selected(self, row: GanttRow) -> bool:
        selection, line = self.focus.selection, row.played.route
        if selection.site and not selection.product:
            return selection.site in (line.origin, line.destination)
        return selection.pipeline == line.name

    def _paint_selection(self, painter: QPainter, block: Block) -> None:
        theme, box = self.theme, self.block_box(block)
        if block.is_free:
            symbols.outline(painter, box, QPen(theme.accent, 1.6), faded(theme.accent, 0.22))
        else:
            self._paint_frame(painter, box)

    def _paint_frame(self, painter: QPainter, box: QRectF) -> None:
        colour = self.theme.ink if self.hasFocus() else self.theme.muted
        symbols.outline(painter, box, QPen(self.theme.paper, 1.5), radius=1)
        symbols.outline(painter, box.adjusted(-1.5, -1.5, 1.5, 1.5), QPen(colour, 1.8), radius=3)

    def _paint_feedback(self, painter: QPainter, lines: list[tuple[str, bool]], beside: QRectF) -> None:
        theme, plot = self.theme, self.plot
        step = theme.unit + 1
        styles: list[tuple[Lettering, QColor]] = [
            (theme.small, theme.danger) if warning else (theme.small_bold, theme.ink) for _, warning in lines
        ]
        widest = max(lettering.width(text) for (lettering, _), (text, _) in zip(styles, lines, strict=True))
        box = QRectF(0, 0, min(widest + 18, plot.width() - 8), step * len(lines) + 8)
        top = beside.top() + self.row_height()
        if top + box.height() > plot.bottom():
            top = max(plot.top(), beside.top() - box.height() - 6)
        left = min(
            max(beside.center().x() - box.width() / 2, plot.left() + 4), plot.right() - box.width() - 4
        )
        box.moveTo(round(left) + 0.5, round(top) + 0.5)
        symbols.pill(painter, box.translated(0, 2), faded(QColor(Qt.GlobalColor.black), 0.18), 5)
        edge = theme.danger if any(warning for _, warning in lines) else theme.muted
        symbols.outline(painter, box, QPen(edge, 1), theme.paper, radius=5)
        for index, ((lettering, colour), (text, _)) in enumerate(zip(styles, lines, strict=True)):
            lettering.write(
                painter,
                QRectF(box.left() + 8, box.top() + 4 + index * step, box.width() - 16, step),
                text,
                colour,
            )

    def _follow_steering(self) -> None:
        # A drag can move locks without changing the schedule, and then no new snapshot comes.
        if self.steering.dragging and self._scenario is not self.steering.scenario:
            self.redraw()
        self.viewport().update()

    def _follow_focus(self, selection: Selection) -> None:
        lines = self.snapshot.routes if self.snapshot else ()
        for row, line in enumerate(lines):
            at_site = not selection.product and selection.site in (line.origin, line.destination)
            if at_site or line.name == selection.pipeline:
                self.scroll_to(row)
                break
        self.viewport().update()
