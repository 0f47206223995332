"""What the charts have in common: rows that scroll, a shared time axis, the cursor, zoom and tooltips."""

import math
from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPen, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QGraphicsView, QScrollBar, QToolTip

from desktopapp.gui.charts.canvas import symbols
from desktopapp.gui.charts.canvas.chart_style import CENTRE, Theme, faded
from desktopapp.gui.charts.canvas.layer import Layer
from desktopapp.gui.charts.canvas.time_axis import TimeAxis
from desktopapp.gui.charts.canvas.time_window import ZOOM_STEP, TimeWindow
from desktopapp.gui.charts.snapshot import Snapshot
from desktopapp.gui.document.focus import Focus
from desktopapp.gui.widgets.labels import unwrapped_tooltip

GRIP = 5  # pixels either side of something that can be dragged
MARGIN = 8
_WHEEL_NOTCH = 120


class TimeChart(pg.GraphicsView):
    """In `box`, x is in periods and y in the widget's pixels. Text is painted around its items."""

    has_ruler = False

    def __init__(self, time: TimeWindow, focus: Focus) -> None:
        self.snapshot: Snapshot | None = None
        super().__init__(background=None)
        self.time, self.focus = time, focus
        self.theme = Theme(self.palette(), self.font())
        self.gutter = 0
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        # Every change here updates the viewport itself. The scene's own request would paint it twice.
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.NoViewportUpdate)
        self.setAcceptDrops(False)  # files dropped here are for the window
        self.box = pg.ViewBox(enableMenu=False, enableMouse=False, invertY=True, defaultPadding=0)
        self.box.disableAutoRange()
        self.addItem(self.box)
        self.cursor_line = pg.InfiniteLine(focus.cursor)
        self.cursor_line.setZValue(10)
        self.box.addItem(self.cursor_line, ignoreBounds=True)
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical, self)
        self.scroll_bar.setCursor(Qt.CursorShape.ArrowCursor)
        self._ruler, self._grid = Layer(), Layer()
        self._stale = True
        self._press = QPointF()
        self._drag: Callable[[QPointF], None] | None = None
        self._dragged = False
        self._press_time = 0.0
        self.scroll_bar.valueChanged.connect(self.redraw)
        time.changed.connect(self.redraw)
        focus.cursor_moved.connect(self._show_cursor)

    # What each chart supplies.

    def row_count(self) -> int:
        return 1

    def row_height(self) -> int:
        return max(1, round(self.plot.height()))

    def update_items(self, axis: TimeAxis) -> None:
        """Give the pyqtgraph items the data of the visible rows."""

    def paint_under(self, painter: QPainter, axis: TimeAxis) -> None:
        """Paint behind the items."""

    def paint_over(self, painter: QPainter, axis: TimeAxis) -> None:
        """Paint in front of the items."""

    def paint_heading(self, painter: QPainter, row: int, box: QRectF) -> None:
        """Paint a row's part of the gutter."""

    def tip_at(self, position: QPointF) -> str:
        return ""

    def clicked(self, position: QPointF) -> None:
        """The left button was released without a drag."""

    # Geometry.

    @property
    def ruler_height(self) -> int:
        return 2 * self.theme.unit + 5 if self.has_ruler else 0

    @property
    def plot(self) -> QRectF:
        # Room for the scroll bar is always kept, so that the charts line up.
        width = self.width() - self.gutter - self.scroll_bar.sizeHint().width()
        return QRectF(
            self.gutter, self.ruler_height, max(1, width), max(1, self.height() - self.ruler_height)
        )

    @property
    def axis(self) -> TimeAxis:
        assert self.snapshot is not None
        return TimeAxis(self.snapshot, self.theme, self.plot, self.time.start, self.time.end)

    def row_box(self, row: int) -> QRectF:
        plot, height = self.plot, self.row_height()
        return QRectF(plot.left(), plot.top() + row * height - self.scroll_bar.value(), plot.width(), height)

    def row_at(self, position: QPointF) -> int | None:
        offset = position.y() - self.ruler_height
        row = int((offset + self.scroll_bar.value()) // self.row_height())
        return row if offset >= 0 and row < self.row_count() else None

    def visible_rows(self) -> range:
        top, height = self.scroll_bar.value(), self.row_height()
        return range(top // height, min(self.row_count(), math.ceil((top + self.plot.height()) / height)))

    def scroll_to(self, row: int) -> None:
        height, bar = self.row_height(), self.scroll_bar
        bar.setValue(min(row * height, max(bar.value(), (row + 1) * height - round(self.plot.height()))))

    # Drawing.

    def show_snapshot(self, snapshot: Snapshot | None, gutter: int) -> None:
        self.snapshot, self.gutter = snapshot, gutter
        self._fit_scroll_bar()
        self.redraw()

    def redraw(self) -> None:
        """Items are brought up to date when next painted, so a hidden chart costs nothing."""
        self._stale = True
        if self.isVisible():
            self._refresh_items()
        self.viewport().update()

    def _refresh_items(self) -> None:
        if self._stale and self.snapshot:
            self._stale = False
            axis = self.axis
            self.box.setGeometry(axis.plot)
            self.box.setRange(
                xRange=(axis.start, axis.end), yRange=(axis.plot.top(), axis.plot.bottom()), padding=0
            )
            self.cursor_line.setPen(pg.mkPen(self.theme.accent, width=1.5))
            self.update_items(axis)

    def _fit_scroll_bar(self) -> None:
        plot, bar = self.plot, self.scroll_bar
        hidden = self.row_count() * self.row_height() - round(plot.height()) if self.snapshot else 0
        bar.setGeometry(round(plot.right()), self.ruler_height, bar.sizeHint().width(), round(plot.height()))
        bar.setRange(0, max(0, hidden))
        bar.setPageStep(round(plot.height()))
        bar.setSingleStep(self.row_height())
        bar.setVisible(hidden > 0)

    def _show_cursor(self, periods: float) -> None:
        self.cursor_line.setPos(periods)
        self.viewport().update()

    def drawBackground(self, painter: QPainter, exposed: QRectF) -> None:
        painter.fillRect(exposed, self.theme.paper)
        if self.snapshot:
            painter.save()
            axis = self.axis
            painter.setClipRect(QRectF(0, axis.plot.top(), axis.plot.right(), axis.plot.height()))
            self.paint_under(painter, axis)
            painter.restore()

    def drawForeground(self, painter: QPainter, _exposed: QRectF) -> None:
        if self.snapshot is None:
            return
        axis = self.axis
        plot = axis.plot
        painter.save()
        painter.setClipRect(QRectF(0, plot.top(), self.gutter, plot.height()))
        for row in self.visible_rows():
            box = self.row_box(row)
            self.paint_heading(
                painter, row, QRectF(MARGIN, box.top(), self.gutter - 2 * MARGIN, box.height())
            )
        painter.setClipRect(plot)
        painter.fillRect(QRectF(plot.left(), plot.top(), 1, plot.height()), self.theme.rule)
        self.paint_over(painter, axis)
        painter.setClipping(False)
        if self.has_ruler:
            painter.fillRect(QRectF(0, plot.top() - 1, self.width(), 1), self.theme.rule)
            area, cursor = QRectF(0, 0, self.width(), plot.top()), self.focus.cursor
            self._ruler.show(painter, area, (axis.looks, cursor), lambda own: axis.paint_ruler(own, cursor))
            axis.paint_flags(painter)
        painter.restore()

    def paint_grid(self, painter: QPainter, axis: TimeAxis) -> None:
        self._grid.show(painter, axis.plot, axis.looks, axis.paint_grid)

    def paint_note(self, painter: QPainter, text: str, centre: QPointF) -> None:
        theme = self.theme
        box = QRectF(0, 0, min(theme.normal.width(text) + 24, self.plot.width() - 8), 1.8 * theme.unit)
        box.moveCenter(centre)
        symbols.outline(painter, box, QPen(theme.rule), faded(theme.paper, 0.92), radius=6)
        theme.normal.write(painter, box.adjusted(8, 0, -8, 0), text, theme.muted, CENTRE)

    # Events. The scene gets none: it has nothing to drag, and would swallow keys.

    def showEvent(self, event: QEvent) -> None:
        super().showEvent(event)
        self._refresh_items()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self.snapshot:
            self._fit_scroll_bar()
            self.redraw()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self.theme = Theme(self.palette(), self.font())
            if self.snapshot:
                self.redraw()

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            text = self.tip_at(QPointF(event.pos())) if self.snapshot else ""
            QToolTip.showText(event.globalPos(), unwrapped_tooltip(text), self)
            return True
        return bool(super().viewportEvent(event))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.snapshot is None:
            return
        sideways, upwards = event.angleDelta().x() / _WHEEL_NOTCH, event.angleDelta().y() / _WHEEL_NOTCH
        modifiers, bar = event.modifiers(), self.scroll_bar
        if abs(sideways) > abs(upwards) or modifiers & Qt.KeyboardModifier.ShiftModifier:
            self.time.pan_to(self.time.start - (sideways or upwards) * self.time.length / 10)
        elif modifiers & Qt.KeyboardModifier.ControlModifier or event.position().y() < self.ruler_height:
            self.time.zoom(
                ZOOM_STEP ** (upwards / 2), self.axis.time_at(max(self.gutter, event.position().x()))
            )
        else:
            bar.setValue(bar.value() - round(upwards * bar.singleStep()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.snapshot is None or event.button() not in (
            Qt.MouseButton.LeftButton,
            Qt.MouseButton.MiddleButton,
        ):
            return
        self._press, self._dragged = event.position(), False
        self._press_time = self.axis.time_at(self._press.x())
        if event.button() == Qt.MouseButton.LeftButton and self.grabs_cursor(self._press):
            self._drag = self.move_cursor_to
            self.move_cursor_to(self._press)
        else:
            self._drag = self._pan

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.snapshot is None:
            return
        position = event.position()
        if self._drag is None:
            self.viewport().setCursor(self.pointer_at(position))
        elif (
            self._dragged
            or (position - self._press).manhattanLength() >= QApplication.startDragDistance() / 2
        ):
            self._dragged = True
            self._drag(position)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._drag = self._drag is not None, None
        if pressed and self.snapshot and not self._dragged and event.button() == Qt.MouseButton.LeftButton:
            self.clicked(event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, cursor, bar = Qt.Key(event.key()), self.focus.cursor, self.scroll_bar
        times = {
            Qt.Key.Key_Left: math.ceil(cursor) - 1,
            Qt.Key.Key_Right: math.floor(cursor) + 1,
            Qt.Key.Key_Home: 0,
            Qt.Key.Key_End: self.time.horizon if cursor < self.time.horizon else self.time.periods,
        }
        if key in times:
            self.focus.move_cursor(float(min(max(times[key], 0), self.time.periods)))
        elif key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            bar.setValue(bar.value() + bar.pageStep() * (1 if key == Qt.Key.Key_PageDown else -1))
        else:
            event.ignore()

    def grabs_cursor(self, position: QPointF) -> bool:
        near = abs(position.x() - self.axis.x(self.focus.cursor)) <= GRIP
        return position.x() >= self.gutter - GRIP and (near or position.y() < self.ruler_height)

    def pointer_at(self, position: QPointF) -> Qt.CursorShape:
        if self.grabs_cursor(position):
            return Qt.CursorShape.SplitHCursor
        can_pan = self.time.zoomed and position.x() > self.gutter
        return Qt.CursorShape.OpenHandCursor if can_pan else Qt.CursorShape.ArrowCursor

    def move_cursor_to(self, position: QPointF) -> None:
        self.focus.move_cursor(self.axis.hour_at(position.x()))

    def _pan(self, position: QPointF) -> None:
        self.time.pan_to(self.time.start + self._press_time - self.axis.time_at(position.x()))
