"""The Gantt under the mouse and the keyboard."""

import math
from dataclasses import dataclass
from enum import Enum, auto

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication

from desktopapp.domain.steering import Block, block_at, blocks
from desktopapp.gui.charts.canvas.time_chart import GRIP
from desktopapp.gui.charts.canvas.time_window import TimeWindow
from desktopapp.gui.charts.gantt.gantt_chart import GanttChart
from desktopapp.gui.charts.gantt.selection import Steering
from desktopapp.gui.charts.gantt.ship_rows import ships_of
from desktopapp.gui.charts.gantt.steering_actions import SteeringActions
from desktopapp.gui.document.focus import Focus, Selection

_SIDEWAYS_KEYS = (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Home, Qt.Key.Key_End)


class _Part(Enum):
    START = auto()
    BODY = auto()
    END = auto()


@dataclass
class _Grab:
    block: Block
    part: _Part
    x: float
    time: float
    moving: bool = False


@dataclass
class _ShipGrab:
    x: float
    time: float
    moving: bool = False


class Gantt(GanttChart):
    def __init__(self, time: TimeWindow, focus: Focus, steering: Steering) -> None:
        super().__init__(time, focus, steering)
        self._grab: _Grab | _ShipGrab | None = None
        self.commands = SteeringActions(steering, self)
        self.commands.product_wanted.connect(self._offer_products)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._grab:
            self._abandon_drag()
        elif event.button() == Qt.MouseButton.LeftButton and (grab := self._grab_at(event.position())):
            self._grab = grab
            self.steering.select(grab.block)
        elif event.button() == Qt.MouseButton.LeftButton and (hull := self.hull_at(event.position())):
            self._grab = _ShipGrab(event.position().x(), self.axis.time_at(event.position().x()))
            self.steering.select_ship(hull.row)
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        grab, x = self._grab, event.position().x()
        if grab is None:
            super().mouseMoveEvent(event)
            return
        if not grab.moving:
            if abs(x - grab.x) < min(QApplication.startDragDistance(), self.axis.period_width) / 2:
                return
            grab.moving = True
            if isinstance(grab, _ShipGrab) or not grab.block.is_free:
                self.steering.begin_drag()
        if self.snapshot and isinstance(grab, _ShipGrab):
            time = min(max(self.axis.time_at(x), self.time.start), self.time.end)
            self.steering.drag_ship_by(round((time - grab.time) * self.snapshot.model.period_hours))
        elif self.snapshot and isinstance(grab, _Grab):
            self._drag_to(grab, x)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._grab:
            self._grab = None
            self.steering.finish_drag()
        else:
            super().mouseReleaseEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (grab := self._grab_at(event.position())):
            self.steering.select(grab.block)
            self._offer_products()
        else:
            super().mouseDoubleClickEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        position = event.globalPos()
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            grab, chosen = self._grab_at(QPointF(event.pos())), self.steering.block
            if grab and not (chosen and _contains(chosen, grab.block)):
                self.steering.select(grab.block)
            elif hull := self.hull_at(QPointF(event.pos())):
                self.steering.select_ship(hull.row)
        elif hull := self.selected_hull():
            position = self.mapToGlobal(hull.box.bottomLeft().toPoint())
        elif self.steering.block:
            position = self.mapToGlobal(self.block_box(self.steering.block).bottomLeft().toPoint())
        (self.commands.context_menu if self.steering.ship is None else self.commands.ship_menu).popup(
            position
        )

    def clicked(self, position: QPointF) -> None:
        if self.row_at(position) is not None:
            self.steering.select(None)
        if (index := self.line_at(position)) is not None:
            self.focus.select(Selection(pipeline=self.row(index).name))

    def pointer_at(self, position: QPointF) -> Qt.CursorShape:
        grab, hull = self._grab_at(position), self.hull_at(position)
        if hull and self.steering.can_move_ship(hull.row):
            return Qt.CursorShape.SizeAllCursor
        if grab is None:
            return super().pointer_at(position)
        if grab.block.is_free or not self.steering.can_edit or self.steering.is_past(grab.block):
            return Qt.CursorShape.ArrowCursor
        return Qt.CursorShape.SizeAllCursor if grab.part is _Part.BODY else Qt.CursorShape.SizeHorCursor

    def event(self, event: QEvent) -> bool:
        # Delete and Escape mean something else elsewhere in the window.
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            escapes = event.key() == Qt.Key.Key_Escape and self._grab is not None
            if escapes or self.commands.for_key(event):
                event.accept()
                return True
        return bool(super().event(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if self._grab:
            if key == Qt.Key.Key_Escape:
                self._abandon_drag()
        elif not self.row_count():
            event.ignore()
        elif action := self.commands.for_key(event):
            action.trigger()
            self.show_selection()
        elif key == Qt.Key.Key_Escape:
            self.steering.select(None)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._offer_products()
        elif key in (*_SIDEWAYS_KEYS, Qt.Key.Key_Up, Qt.Key.Key_Down):
            self._step(key)
        else:
            super().keyPressEvent(event)

    def showEvent(self, event: QEvent) -> None:
        super().showEvent(event)
        self.commands.set_on_screen(True)

    def hideEvent(self, event: QEvent) -> None:
        super().hideEvent(event)
        self.commands.set_on_screen(False)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._abandon_drag()
        super().focusOutEvent(event)

    def show_selection(self) -> None:
        block = self.steering.block
        if block and (row := self.row_of(block.pipeline)) is not None:
            self.scroll_to(row)
            self.time.bring_into_view(block.start, block.end)

    def _grab_at(self, position: QPointF) -> _Grab | None:
        """What a press would take hold of. Below the pumping lane, and in the outlook, it pans."""
        index = self.line_at(position)
        if index is None or not self.plot.contains(position):
            return None
        row, x = self.row(index), position.x()
        if position.y() > row.pumped.bottom() + 1:
            return None
        axis, scenario, chosen = row.axis, self.steering.scenario, self.steering.block
        time = axis.time_at(x)
        if time >= axis.snapshot.model.horizon:
            return None
        block = block_at(scenario, axis.snapshot.model, row.name, math.floor(time))
        if block.is_free:
            # An end can also be caught from just outside, which is the only way on a thin bar.
            reach = min(GRIP - 1, axis.period_width / 4)
            for other in blocks(scenario, axis.snapshot.model, row.name):
                if not other.is_free and axis.x(other.start) - reach <= x <= axis.x(other.end) + reach:
                    return _Grab(other, _Part.START if time < other.start else _Part.END, x, time)
            return _Grab(block, _Part.BODY, x, time)
        if chosen and _contains(block, chosen) and chosen.start <= time < chosen.end:
            block = chosen  # it has been moved up against more of the same product
        left, right = axis.x(block.start), axis.x(block.end)
        grip = min(GRIP, (right - left) / 4)
        part = _Part.START if x < left + grip else _Part.END if x > right - grip else _Part.BODY
        return _Grab(block, part, x, time)

    def _drag_to(self, grab: _Grab, x: float) -> None:
        block, axis, model = grab.block, self.axis, self.axis.snapshot.model
        time = min(axis.time_at(x), model.horizon)
        if not axis.start <= time <= axis.end:
            step = math.copysign(self.time.length / 50, time - axis.start)
            self.time.pan_to(axis.start + min(step, max(0, model.horizon - axis.end)))
            time = min(max(time, self.time.start), self.time.end)
        if block.is_free:
            self.steering.select_free_span(block.start, math.floor(time))
            return
        shift, start, end = round(time - grab.time), block.start, block.end
        if grab.part is _Part.BODY:
            shift = min(max(shift, model.now - start), model.periods - end)
            start, end = start + shift, end + shift
        elif grab.part is _Part.START:
            start = min(max(start + shift, model.now), end - 1)
        else:
            end = max(min(end + shift, model.periods), start + 1)
        self.steering.drag_to(start, end)

    def _abandon_drag(self) -> None:
        self._grab = None
        self.steering.cancel_drag()

    def _step(self, key: Qt.Key) -> None:
        block, model, routes = self.steering.block, self.axis.snapshot.model, self.axis.snapshot.routes
        leaves_lines = block and key == Qt.Key.Key_Down and block.pipeline == routes[-1].name
        if self.ports and (leaves_lines or self.steering.ship is not None):
            self._step_among_ships(key)
            return
        row = self.row_of(block.pipeline if block else self.focus.selection.pipeline) or 0
        if block is None:
            period = max(model.now, int(self.focus.cursor))
        elif key in _SIDEWAYS_KEYS:
            period = (block.start - 1, block.end, 0, model.periods)[_SIDEWAYS_KEYS.index(key)]
        else:
            row = min(max(row + (1 if key == Qt.Key.Key_Down else -1), 0), len(routes) - 1)
            period = block.start
        self.steering.select_at(routes[row].name, period)
        self.show_selection()

    def _step_among_ships(self, key: Qt.Key) -> None:
        """In order of time, whatever their ports. Up goes back to the lines."""
        snapshot, chosen = self.axis.snapshot, self.steering.ship
        ships = sorted(ships_of(snapshot), key=lambda ship: ship.start)
        place = next((n for n, ship in enumerate(ships) if ship.row == chosen), 0)
        if key == Qt.Key.Key_Up:
            self.steering.select_at(snapshot.routes[-1].name, int(ships[place].start))
            self.show_selection()
            return
        if key in _SIDEWAYS_KEYS:
            place = (max(0, place - 1), min(place + 1, len(ships) - 1), 0, -1)[_SIDEWAYS_KEYS.index(key)]
        self.steering.select_ship(ships[place].row)
        self.scroll_to(self.line_count() + self.ports.index(ships[place].ship.site))
        self.time.bring_into_view(ships[place].start, ships[place].end)

    def _offer_products(self) -> None:
        block = self.steering.block
        if self.snapshot and block and self.steering.can_edit and not self.steering.is_past(block):
            self.show_selection()
            self.setFocus()
            corner = self.block_box(block).bottomLeft() + QPointF(0, 3)
            self.commands.offer_products(self.snapshot, self.mapToGlobal(corner.toPoint()))


def _contains(outer: Block, inner: Block) -> bool:
    return outer.pipeline == inner.pipeline and outer.start <= inner.start and inner.end <= outer.end
