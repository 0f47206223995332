"""The batches as a table that sorts, copies to Excel and shares the Gantt's selection."""

import csv
import io
from datetime import datetime

from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QIcon, QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QApplication, QTableView

from desktopapp.domain.model.route import periods_touched
from desktopapp.domain.replay import Batch, Replay
from desktopapp.domain.schedule import Lock
from desktopapp.gui.charts.canvas.symbols import swatch
from desktopapp.gui.charts.gantt.selection import Steering
from desktopapp.gui.charts.snapshot import Snapshot
from desktopapp.gui.document.focus import Focus, Selection
from desktopapp.gui.widgets.figure_table import style_as_list
from desktopapp.presentation.language import number, say, tr
from desktopapp.presentation.marked_orders import CHANGE_WORDS

_Index = QModelIndex | QPersistentModelIndex
_Value = str | float | datetime | None
_ROOT = QModelIndex()
_NUMBER, _PRODUCT, _START, _VOLUME, _INTERFACE, _DELIVERED = 0, 2, 3, 5, 6, 8


def _delivered(played: Replay, batch: Batch) -> float:
    """The m³ of it that come out at the far end before the plan ends or the pipe is reversed."""
    if batch.pipeline in played.blends:
        return batch.volume
    leg = played.lines[batch.pipeline].leg_at(batch.start)
    return min(max(leg.volume - leg.sent.at(batch.start) - leg.line.volume, 0), batch.volume)


class BatchTable(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.headers = (
            *(tr("No."), tr("Pipeline"), tr("Product"), tr("Start"), tr("End"), tr("Volume (m³)")),
            *(tr("Interface with"), tr("Arrival"), tr("Delivered (m³)"), tr("Status")),
        )
        self.rows: list[tuple[Batch, tuple[_Value, ...]]] = []
        self._swatches: dict[str, QIcon] = {}
        self._sorting = _START, Qt.SortOrder.AscendingOrder

    def show_batches(self, snapshot: Snapshot, locks: frozenset[Lock]) -> None:
        model, orders, real = snapshot.model, snapshot.assessment.orders, snapshot.played.real
        changes = {change.order.number: change.kind for change in snapshot.assessment.changes}

        def status(batch: Batch, number: int | None) -> str:
            if batch.actual:
                return tr("actual")
            paused = model.route(batch.pipeline).paused
            periods = set(periods_touched(max(batch.start, model.now), batch.end)) - paused
            held = [Lock(batch.pipeline, k, batch.product) in locks for k in periods]
            lock = [tr("locked") if all(held) else tr("locked in part")] if any(held) else []
            change = [CHANGE_WORDS[changes[number]]] if number in changes else []
            pauses = any(batch.start < stop < batch.end for stop, _ in real.routes[batch.pipeline].pauses)
            return say([*change, *lock, *[tr("reverses")] * batch.reverses, *[tr("stops at peak")] * pauses])

        def values(batch: Batch) -> tuple[_Value, ...]:
            number = orders.number_of(model, batch)
            return (
                *(number, batch.pipeline, batch.product, model.minute(batch.start), model.minute(batch.end)),
                batch.volume,
                batch.behind if batch.makes_interface else None,
                None if batch.arrival is None else model.minute(batch.arrival),
                _delivered(real, batch),
                status(batch, number) or None,
            )

        self._swatches = {code: swatch(colour) for code, colour in snapshot.colours.items()}
        self._set_rows([(batch, values(batch)) for batch in real.batches])

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = column, order
        self._set_rows(self.rows)

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> object:
        if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole:
            return self.headers[section]
        return None

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if role == Qt.ItemDataRole.DisplayRole:
            value = self.rows[index.row()][1][index.column()]
            if value is None or index.column() == _NUMBER:
                return str(value or "")
            return number(value, 0) if isinstance(value, int | float) else say(value)
        if role == Qt.ItemDataRole.DecorationRole and index.column() in (_PRODUCT, _INTERFACE):
            return self._swatches.get(str(self.rows[index.row()][1][index.column()] or ""))
        if role == Qt.ItemDataRole.TextAlignmentRole and index.column() in (_VOLUME, _DELIVERED):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def as_text(self, rows: list[int]) -> str:
        """Tab-separated, with dates and numbers that Excel reads as such in any locale."""

        def cell(value: _Value) -> str:
            if isinstance(value, datetime):
                return f"{value:%Y-%m-%d %H:%M}"
            if isinstance(value, str):
                return f"'{value}" if value.startswith(("=", "+", "-", "@")) else value
            return "" if value is None else str(round(value))

        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        writer.writerows([self.headers, *(map(cell, self.rows[row][1]) for row in rows)])
        return text.getvalue()

    def _set_rows(self, rows: list[tuple[Batch, tuple[_Value, ...]]]) -> None:
        column, order = self._sorting
        self.beginResetModel()
        self.rows = sorted(
            sorted(rows, key=lambda row: row[0].start),
            key=lambda row: (row[1][column] is None, row[1][column] or 0),
            reverse=order == Qt.SortOrder.DescendingOrder,
        )
        self.endResetModel()


class BatchList(QTableView):
    def __init__(self, focus: Focus, steering: Steering) -> None:
        super().__init__()
        self._focus, self._steering = focus, steering
        self._snapshot: Snapshot | None = None
        self._following = False
        self.table = BatchTable(self)
        self.setModel(self.table)
        self.setAccessibleName(tr("Batches"))
        style_as_list(self)
        self.setSortingEnabled(True)
        self.sortByColumn(_START, Qt.SortOrder.AscendingOrder)
        self.selectionModel().currentRowChanged.connect(self._choose)
        self.table.modelReset.connect(self._follow_steering)
        steering.changed.connect(self._follow_steering)
        focus.selected.connect(self._follow_focus)

    def show_snapshot(self, snapshot: Snapshot | None) -> None:
        self._snapshot = snapshot
        if snapshot and self.isVisible():
            scrolled = self.verticalScrollBar().value()
            self.table.show_batches(snapshot, self._steering.scenario.locks)
            self.verticalScrollBar().setValue(scrolled)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.show_snapshot(self._snapshot)
        if self._snapshot:
            self._fit_columns(self._snapshot)

    def event(self, event: QEvent) -> bool:
        overriding = event.type() == QEvent.Type.ShortcutOverride
        if overriding and isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Copy):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            rows = sorted(index.row() for index in self.selectionModel().selectedRows())
            QApplication.clipboard().setText(self.table.as_text(rows or list(range(len(self.table.rows)))))
        else:
            super().keyPressEvent(event)

    def _fit_columns(self, snapshot: Snapshot) -> None:
        """From the plan's names, not the rows, so that the columns stay still as the schedule changes."""
        model, moment = snapshot.model, [say(datetime(2027, 3, 28, 20))]
        samples: tuple[list[str], ...] = (
            ["000"],
            [route.name for route in model.routes],
            [f"MM{p}" for p in model.products],
            moment,
            moment,
            [],
            [],
            moment,
            [],
            [],
        )
        for column, texts in enumerate(samples):
            widths = map(self.fontMetrics().horizontalAdvance, [self.table.headers[column], *texts])
            self.setColumnWidth(column, max(widths) + 16)

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid() and not self._following and self._snapshot:
            batch = self.table.rows[index.row()][0]
            self._following = True
            now = self._snapshot.model.now
            self._steering.select_at(
                batch.pipeline, now if batch.start < now < batch.end else int(batch.start)
            )
            self._focus.move_cursor(float(batch.start))
            self._following = False

    def _follow_steering(self) -> None:
        if block := self._steering.block:
            self._highlight(block.pipeline, block.start)

    def _follow_focus(self, selection: Selection) -> None:
        if self._steering.block is None:
            self._highlight(selection.pipeline, None)

    def _highlight(self, pipeline: str | None, period: int | None) -> None:
        """A line's batch in a period, or else its first."""
        if self._following or not self.isVisible():
            return
        self._following = True
        self.selectionModel().clear()
        for row, (batch, _) in enumerate(self.table.rows):
            if batch.pipeline == pipeline and (
                period is None or period in periods_touched(batch.start, batch.end)
            ):
                flags = self.selectionModel().SelectionFlag
                self.selectionModel().setCurrentIndex(self.table.index(row, 0), flags.Select | flags.Rows)
                break
        self._following = False
