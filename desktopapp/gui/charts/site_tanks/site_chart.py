"""One site's named tanks: each one's level through the week, over a strip of what it is doing."""

from collections.abc import Iterator

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QPainter, QPen, QPolygonF
from PySide6.QtWidgets import QMenu

from desktopapp.domain.allocation.allocated import Allocated, TankActivity
from desktopapp.domain.allocation.farm import LineUp, NamedTank
from desktopapp.domain.model import TankKey
from desktopapp.gui.charts.canvas import symbols
from desktopapp.gui.charts.canvas.chart_style import CENTRE, RIGHT, faded
from desktopapp.gui.charts.canvas.time_axis import TimeAxis
from desktopapp.gui.charts.canvas.time_chart import TimeChart
from desktopapp.gui.charts.canvas.time_window import TimeWindow
from desktopapp.gui.charts.gantt.selection import Steering
from desktopapp.gui.charts.site_tanks.choosing import Stretch, add_choices, empty
from desktopapp.gui.charts.site_tanks.states import paint_state
from desktopapp.gui.charts.snapshot import Snapshot
from desktopapp.gui.document.focus import Focus, Selection
from desktopapp.gui.document.open_document import Document
from desktopapp.presentation.language import number, say, tr
from desktopapp.presentation.tank_words import STATE_WORDS, stream_name, tank_phrase

_PAD = 3  # pixels


class SiteChart(TimeChart):
    has_ruler = True
    site_changed = Signal()

    def __init__(self, time: TimeWindow, focus: Focus, steering: Steering, document: Document) -> None:
        self.rows: list[tuple[TankKey, Allocated, NamedTank]] = []
        super().__init__(time, focus)
        self._steering, self._document = steering, document
        self.sites: list[str] = []
        self.site, self.current = "", 0
        self.menu = QMenu(self)
        self.setAccessibleName(tr("Tank by tank"))
        focus.selected.connect(self._follow_focus)

    def show_snapshot(self, snapshot: Snapshot | None, gutter: int) -> None:
        allocation = snapshot.assessment.allocation if snapshot else None
        stocks = allocation.stocks if allocation else {}
        self.sites = list(dict.fromkeys(key.site for key in stocks))
        if self.sites and self.site not in self.sites:
            self.site = self.sites[0]
        self.rows = [
            (key, n, tank) for key, n in stocks.items() if key.site == self.site for tank in n.farm.tanks
        ]
        self.current = min(self.current, max(0, len(self.rows) - 1))
        super().show_snapshot(snapshot, gutter)
        self.site_changed.emit()

    def show_site(self, site: str | None, product: str | None = None) -> None:
        if site in self.sites and site != self.site:
            self.site, self.current = site, 0
            self.show_snapshot(self.snapshot, self.gutter)
            self.scroll_bar.setValue(0)
        rows = [row for row, (key, _, _) in enumerate(self.rows) if key == (site, product)]
        if rows and self.current not in rows:
            self.current = rows[0]
            self.scroll_bar.setValue(rows[0] * self.row_height())

    def row_count(self) -> int:
        return len(self.rows)

    def row_height(self) -> int:
        unit = self.theme.unit
        return max(round(2.3 * unit), min(int(self.plot.height() / max(1, len(self.rows))), 6 * unit))

    def paint_under(self, painter: QPainter, axis: TimeAxis) -> None:
        for row in self.visible_rows():
            box, last = (
                self.row_box(row),
                row + 1 == len(self.rows) or self.rows[row + 1][0] != self.rows[row][0],
            )
            across = QRectF(0, box.top(), box.right(), box.height())
            if row == self.current and self.hasFocus():
                painter.fillRect(across, faded(self.theme.accent, 0.09))
            rule = self.theme.muted if last else self.theme.rule
            painter.fillRect(across.adjusted(0, across.height() - 1, 0, 0), rule)
        self.paint_grid(painter, axis)
        painter.setClipRect(axis.plot)
        for row in self.visible_rows():
            self._paint_level(painter, axis, row)
            self._paint_states(painter, axis, row)

    def paint_heading(self, painter: QPainter, row: int, box: QRectF) -> None:
        (key, stock, tank), theme = self.rows[row], self.theme
        unit, level = theme.unit, stock.levels[tank.name].at(self.focus.cursor) + tank.heel
        name = QRectF(box.left(), box.center().y() - unit, box.width(), unit)
        theme.small_bold.write(painter, name, tank.name, theme.ink)
        chip = QRectF(box.left(), name.bottom() + unit * 0.2, unit * 0.6, unit * 0.6)
        symbols.pill(painter, chip, QColor(self.axis.snapshot.colour(key.product)), 2)
        below, reading = name.adjusted(unit * 0.9, unit, 0, unit), number(level, 0)
        theme.small.write(
            painter, below.adjusted(0, 0, -theme.tiny.width(reading) - 4, 0), key.product, theme.ink
        )
        theme.tiny.write(painter, below, reading, theme.muted, RIGHT)

    def paint_over(self, painter: QPainter, axis: TimeAxis) -> None:
        axis.paint_veils(painter)

    def tip_at(self, position: QPointF) -> str:
        if (row := self.row_at(position)) is None:
            return ""
        (key, stock, tank), model = self.rows[row], self.axis.snapshot.model
        time = self.axis.time_at(position.x()) if position.x() >= self.gutter else self.focus.cursor
        limits = {"low": tank.minimum + tank.heel, "high": tank.capacity + tank.heel}
        lines = [
            tr("{tank}, {product}: {low:.0f} to {high:.0f} m³", tank=tank.name, product=key.product, **limits)
        ]
        for state, start, end in stock.spells[tank.name]:
            if start <= time < end:
                level = tr("{volume:.0f} m³", volume=stock.levels[tank.name].at(time) + tank.heel)
                lines += [f"{say(model.minute(time))}: {level}", say(STATE_WORDS[state])]
        for stream, start, end, name in self._line_ups_at(row, time):
            times = f"{say(model.minute(start))} – {say(model.minute(end))}"
            volume = tr("{volume:.0f} m³", volume=stock.volume(stream, start, end))
            lines.append(f"{stream_name(stream)}, {tank_phrase(stream, name)}: {volume}, {times}")
        if len(stock.farm.tanks) > 1 and any(self._line_ups_at(row, time)):
            lines.append(tr("Right-click to choose another tank."))
        return "\n".join(lines)

    def clicked(self, position: QPointF) -> None:
        if (row := self.row_at(position)) is not None:
            self._select(row)
        if position.x() >= self.gutter:
            self.move_cursor_to(position)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down) and self.rows:
            step = 1 if event.key() == Qt.Key.Key_Down else -1
            self._select(min(max(self.current + step, 0), len(self.rows) - 1))
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """Opened from the keyboard, the menu is for the current tank at the time cursor."""
        if not self.rows:
            return
        row: int | None = self.current
        time, place = (
            self.focus.cursor,
            QPointF(self.axis.x(self.focus.cursor), self.row_box(self.current).bottom()),
        )
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            place = QPointF(event.pos())
            row, time = self.row_at(place), self.axis.time_at(place.x())
        empty(self.menu)
        if row is not None and self._steering.can_edit:
            for each in self._line_ups_at(row, time):
                add_choices(
                    self.menu, self._document, Stretch(self.rows[row][0], each.stream, each.start, each.end)
                )
        if not self.menu.isEmpty():
            self.menu.popup(self.mapToGlobal(place.toPoint()))

    def _line_ups_at(self, row: int, time: float) -> Iterator[LineUp]:
        _, stock, tank = self.rows[row]
        return (each for each in stock.line_ups if each.tank == tank.name and each.start <= time < each.end)

    def _select(self, row: int) -> None:
        self.current = row
        self.scroll_to(row)
        self.focus.select(Selection(*self.rows[row][0]))
        self.viewport().update()

    def _strip(self, row: int) -> QRectF:
        box, height = self.row_box(row), round(self.theme.tiny.height)
        return QRectF(box.left(), box.bottom() - height - _PAD, box.width(), height)

    def _paint_level(self, painter: QPainter, axis: TimeAxis, row: int) -> None:
        (key, stock, tank), theme = self.rows[row], self.theme
        top, bottom = self.row_box(row).top() + _PAD, self._strip(row).top() - 1
        curve = stock.levels[tank.name].between(0, stock.farm.end)
        low, high = min(-tank.heel, *curve.values), max(tank.capacity, *curve.values)

        def point(time: float, level: float) -> QPointF:
            return QPointF(axis.x(time), bottom - (level - low) / (high - low) * (bottom - top))

        colour, line = axis.snapshot.colour(key.product), list(map(point, curve.times, curve.values))
        painter.save()
        painter.setPen(QPen(faded(theme.ink, 0.3), 1, Qt.PenStyle.DashLine))
        for limit in (tank.minimum, tank.capacity):
            painter.drawLine(point(axis.start, limit), point(min(axis.end, stock.farm.end), limit))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(faded(QColor(colour), 0.2))
        painter.drawPolygon(QPolygonF([*line, point(stock.farm.end, low), point(0, low)]))
        painter.setPen(QPen(theme.stroke(colour), 1.6))
        painter.drawPolyline(QPolygonF(line))
        painter.restore()

    def _paint_states(self, painter: QPainter, axis: TimeAxis, row: int) -> None:
        (_, stock, tank), theme, strip = self.rows[row], self.theme, self._strip(row)
        for state, start, end in stock.spells[tank.name]:
            if not axis.shows(start, end):
                continue
            box = axis.box(start, end, strip, least=2 * (state is TankActivity.SENDING_UNREADY))
            paint_state(painter, box, state, theme)
            flows = (n for n in stock.line_ups if n.tank == tank.name and n.start < end and n.end > start)
            label = ", ".join(dict.fromkeys(stream_name(each.stream) for each in flows))
            if (
                state in (TankActivity.RECEIVING, TankActivity.SENDING)
                and theme.tiny.width(label) < box.width() - 4
            ):
                theme.tiny.write(painter, box, label, QColor("white"), CENTRE)
        for choice in stock.farm.chosen:
            if choice.tank == tank.name and axis.shows(choice.start, choice.end):
                box = axis.box(choice.start, choice.end, strip, least=3)
                symbols.outline(painter, box, QPen(theme.ink, 2), radius=0)

    def _follow_focus(self, selection: Selection) -> None:
        self.show_site(selection.site, selection.product)
