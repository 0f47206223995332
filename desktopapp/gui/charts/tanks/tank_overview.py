"""Every tank at a glance: a strip of time for each, coloured by how near it comes to a limit."""

import math
from collections import defaultdict
from functools import partial
from itertools import groupby

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QPolygonF,
)
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from desktopapp.domain.model import TankKey
from desktopapp.domain.schedule import stretches
from desktopapp.gui.charts.canvas import symbols
from desktopapp.gui.charts.canvas.chart_style import CENTRE, Theme, faded
from desktopapp.gui.charts.canvas.layer import Layer
from desktopapp.gui.charts.canvas.time_axis import TimeAxis
from desktopapp.gui.charts.canvas.time_chart import MARGIN
from desktopapp.gui.charts.canvas.time_window import TimeWindow
from desktopapp.gui.charts.snapshot import Snapshot
from desktopapp.gui.charts.tanks.nearness import PAST, grades
from desktopapp.gui.charts.tanks.tank_tips import tank_tip
from desktopapp.gui.document.focus import Focus, Selection
from desktopapp.gui.widgets.labels import unwrapped_tooltip
from desktopapp.presentation.language import day_name, tr, weekday_name

# In units of the font's height.
_ROW_HEIGHTS = (0.78, 1.7)
_NARROWEST_STRIP = 8
_WIDEST_SITE, _WIDEST_PRODUCT = 6.5, 4

_MOST_WEEKDAYS = 15
_ACCENTS = 2  # pixels by which letters may stand out of their row


class TankOverview(QAbstractScrollArea):
    """One column lies under the Gantt's axis. Tanks that do not fit go in more columns, and then scroll."""

    opened = Signal(TankKey)

    def __init__(self, time: TimeWindow, focus: Focus) -> None:
        super().__init__()
        self._time, self._focus = time, focus
        self._theme = Theme(self.palette(), self.font())
        self._snapshot: Snapshot | None = None
        self._gutter = 0
        self._layers: dict[object, Layer] = defaultdict(Layer)
        self.order: list[TankKey] = []
        self.setAccessibleName(tr("All tanks"))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        time.changed.connect(self._repaint)
        focus.cursor_moved.connect(self._repaint)
        focus.selected.connect(self._follow_focus)

    def show_snapshot(self, snapshot: Snapshot | None, gutter: int) -> None:
        self._snapshot, self._gutter = snapshot, gutter
        order = snapshot.tanks_by_site if snapshot else []
        if order != self.order:
            self.order = order
            self._layers.clear()
        self._lay_out()

    def strip_box(self, key: TankKey) -> QRectF:
        column, row = self._places[key]
        plot = self._plot(column)
        top = plot.top() + row * self._row_height - self.verticalScrollBar().value()
        return QRectF(plot.left(), top, plot.width(), self._row_height - 1)

    def axis_of(self, key: TankKey) -> TimeAxis:
        return self._axis(self._plot(self._places[key][0]))

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self._theme = Theme(self.palette(), self.font())
            self._lay_out()
        return super().event(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._lay_out()
        elif event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            key, x = self._pointed_at(QPointF(event.pos()))
            text = tank_tip(self.axis_of(key), key, x, self._focus.cursor) if key else ""
            QToolTip.showText(event.globalPos(), unwrapped_tooltip(text), self)
            return True
        return super().viewportEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        key, x = self._pointed_at(event.position())
        if key and event.button() == Qt.MouseButton.LeftButton:
            if x is not None:
                self._focus.move_cursor(self.axis_of(key).hour_at(x))
            self.opened.emit(key)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, chosen = Qt.Key(event.key()), self._chosen()
        column = self._places[chosen][0] if chosen else 0
        moves = {
            Qt.Key.Key_Up: -1,
            Qt.Key.Key_Down: 1,
            Qt.Key.Key_Left: -len(self._stacks[max(0, column - 1)]),
            Qt.Key.Key_Right: len(self._stacks[column]),
        }
        if key in moves and self.order:
            index = self.order.index(chosen) + moves[key] if chosen else 0
            self._focus.select(Selection(*self.order[min(max(index, 0), len(self.order) - 1)]))
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and chosen:
            self.opened.emit(chosen)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), self._theme.paper)
            for keys in filter(None, self._stacks):
                self._paint_column(painter, keys)

    def _lay_out(self) -> None:
        theme, count, height = self._theme, max(1, len(self.order)), self.viewport().height()
        least, most = (round(share * theme.unit) for share in _ROW_HEIGHTS)
        sites, products = (
            min(max((width(key[part]) for key in self.order), default=0) + 5, widest * theme.unit)
            for part, width, widest in (
                (0, theme.tiny_bold.width, _WIDEST_SITE),
                (1, theme.tiny.width, _WIDEST_PRODUCT),
            )
        )
        self._product_width, self._names_width = products, round(MARGIN + sites + products)
        self._width = self.width() - self.verticalScrollBar().sizeHint().width()  # as the other charts
        room_for = max(1, self._width // (self._names_width + _NARROWEST_STRIP * theme.unit))
        fitting = max(1, (height - theme.unit) // least)
        columns = min(room_for, math.ceil(count / fitting)) if count * least > height else 1
        self._stacks = _in_columns(self.order, columns, fitting)
        self._places = {
            key: (column, row) for column, keys in enumerate(self._stacks) for row, key in enumerate(keys)
        }
        self._columns, self._rows = len(self._stacks), max(1, *map(len, self._stacks))
        self._header = theme.unit if self._columns > 1 else 0
        self._row_height = min(max(least, (height - self._header) // self._rows), most)
        bar = self.verticalScrollBar()
        bar.setRange(0, max(0, self._header + self._rows * self._row_height - height))
        bar.setPageStep(height - self._header)
        bar.setSingleStep(self._row_height)
        self._repaint()

    def _plot(self, column: int) -> QRectF:
        width = self._width // self._columns
        names = self._names_width if self._columns > 1 else self._gutter
        height = min(self.viewport().height() - self._header, self._rows * self._row_height)
        return QRectF(column * width + names, self._header, max(1, width - names), height)

    def _axis(self, plot: QRectF) -> TimeAxis:
        assert self._snapshot
        return TimeAxis(self._snapshot, self._theme, plot, self._time.start, self._time.end)

    def _chosen(self) -> TankKey | None:
        selection = self._focus.selection
        return next((key for key in self.order if key == (selection.site, selection.product)), None)

    def _pointed_at(self, position: QPointF) -> tuple[TankKey | None, float | None]:
        """The tank, and the pointer's x unless it is on the name."""
        column = int(position.x() // max(1, self._width // self._columns))
        row = int((position.y() - self._header + self.verticalScrollBar().value()) // self._row_height)
        key = next((key for key, place in self._places.items() if place == (column, row)), None)
        if position.y() < self._header or key is None:
            return None, None
        return key, position.x() if position.x() >= self._plot(column).left() else None

    def _paint_column(self, painter: QPainter, keys: list[TankKey]) -> None:
        theme, axis = self._theme, self.axis_of(keys[0])
        plot, snapshot, first = axis.plot, axis.snapshot, self.strip_box(keys[0])
        left = plot.right() - self._width // self._columns
        boxes = ((key, first.translated(0, row * self._row_height)) for row, key in enumerate(keys))
        shown = {key: box for key, box in boxes if box.intersects(plot)}
        painter.setClipRect(
            QRectF(left, plot.top(), plot.right() - left, plot.height()).adjusted(0, -_ACCENTS, 0, 0)
        )
        for key, box in shown.items():
            # A strip is kept for as long as the replay keeps its tank, so that a drag repaints only a few.
            looks = axis.looks, snapshot.shown.tanks[key], [flag.violation for flag in snapshot.flags_on(key)]
            self._layers[key].show(painter, box, looks, partial(_paint_strip, axis, key, box))
            names = QRectF(left, box.top(), box.left() - left, box.height())
            with_site = key == next(each for each in shown if each.site == key.site)
            style = with_site, self._is_selected(key), axis.name_colour(key)
            paint = partial(self._paint_name, key, names, *style)
            self._layers[key, "name"].show(
                painter, names.adjusted(0, -_ACCENTS, 0, _ACCENTS), (theme, style), paint
            )
        painter.setClipping(False)
        area = QRectF(plot.left(), 0, plot.width(), plot.bottom())
        self._layers[keys[0], "days"].show(painter, area, axis.looks, partial(self._paint_days, axis))
        painter.setClipRect(plot)
        axis.paint_veils(painter)
        if axis.start <= self._focus.cursor <= axis.end:
            painter.fillRect(
                QRectF(axis.x(self._focus.cursor) - 1, plot.top(), 1.5, plot.height()), theme.accent
            )
        if (chosen := self._chosen()) in keys and chosen:
            symbols.outline(
                painter, self.strip_box(chosen).adjusted(0, 0, -1, 0), QPen(theme.ink, 1.4), radius=1
            )

    def _paint_days(self, axis: TimeAxis, painter: QPainter) -> None:
        """Weekdays, or Mondays' dates when there are weeks to tell apart."""
        lettering, row, days = self._theme.tiny, QRectF(0, 0, 0, self._header), list(axis.days())
        axis.paint_days(painter)
        if not self._header:
            return
        for day, start, end in days:
            box, text = axis.box(start, end, row), weekday_name(day)
            if len(days) <= _MOST_WEEKDAYS:
                text = text if lettering.width(text) <= axis.day_width else text[0]
            elif day.weekday() == 0:
                text = day_name(day).partition(" ")[2]
                text = text if lettering.width(text) + 4 < 7 * axis.day_width else str(day.day)
                box.setWidth(
                    min(lettering.width(text), axis.box(start, axis.end, row).width(), 7 * axis.day_width)
                )
            else:
                continue
            if lettering.width(text) <= box.width():
                lettering.write(painter, box, text, self._theme.muted, CENTRE)

    def _is_selected(self, key: TankKey) -> bool:
        selection = self._focus.selection
        return selection.site == key.site and selection.product in (None, key.product)

    def _paint_name(
        self, key: TankKey, box: QRectF, with_site: bool, selected: bool, ink: QColor, painter: QPainter
    ) -> None:
        theme = self._theme
        if selected:
            painter.fillRect(box, theme.selected)
        if with_site:
            painter.fillRect(QRectF(box.left() + MARGIN, box.top() - 1, box.width() - MARGIN, 1), theme.rule)
            site = box.adjusted(MARGIN, 0, -self._product_width - 3, 0)
            theme.tiny_bold.write(painter, site, key.site, theme.ink)
        product = QRectF(box.right() - self._product_width, box.top(), self._product_width - 2, box.height())
        theme.tiny.write(painter, product, key.product, ink)

    def _repaint(self) -> None:
        self.viewport().update()

    def _follow_focus(self) -> None:
        if chosen := self._chosen():
            box, bar = self.strip_box(chosen), self.verticalScrollBar()
            hidden = min(box.top() - self._header, max(0, box.bottom() + 1 - self.viewport().height()))
            bar.setValue(bar.value() + round(hidden))
        self._repaint()


def _in_columns(order: list[TankKey], columns: int, fitting: int) -> list[list[TankKey]]:
    """Columns as even as may be. A site's tanks stay together, unless that would push some out of sight."""
    even = max(1, math.ceil(len(order) / columns))
    sites = [list(keys) for _, keys in groupby(order, lambda key: key.site)]
    for rows in range(even, max(even, fitting) + 1):
        stacks: list[list[TankKey]] = [[]]
        for keys in sites:
            if stacks[-1] and len(stacks[-1]) + len(keys) > rows:
                stacks.append([])
            stacks[-1] += keys
        if len(stacks) <= columns and max(map(len, stacks)) <= rows:
            return stacks
    return [order[first : first + even] for first in range(0, len(order), even)]


def _paint_strip(axis: TimeAxis, key: TankKey, plot: QRectF, painter: QPainter) -> None:
    theme, shown = axis.theme, axis.snapshot.shown
    tank, played = shown.model.tank(*key), shown.tanks[key]
    by_period = grades(tank, played, [flag.violation for flag in axis.snapshot.flags_on(key)])
    painter.fillRect(plot, theme.nearness(0))
    for grade, start, end in sorted(stretches(by_period), key=lambda stretch: abs(stretch[0])):
        if not (grade and axis.shows(start, end)):
            continue
        box = axis.box(start, end, plot, least=abs(grade))  # the worse, the surer to be seen
        painter.fillRect(box, theme.nearness(grade))
        if abs(grade) == PAST:
            symbols.stripes(painter, box, theme.paper)
    # The level itself tells full from empty without the help of colour.
    curve = played.curve.between(axis.start, axis.end)
    shares = (min(max(level / tank.capacity, 0), 1) for level in curve.values)
    heights = (plot.bottom() - 1 - share * (plot.height() - 2) for share in shares)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(faded(theme.ink, 0.55), 1))
    painter.drawPolyline(
        QPolygonF([QPointF(axis.x(t), y) for t, y in zip(curve.times, heights, strict=True)])
    )
