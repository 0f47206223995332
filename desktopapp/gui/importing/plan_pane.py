"""One table of the plan as it will be after the import, with what is new in it marked."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSignalBlocker, Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QTableView, QVBoxLayout, QWidget

from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.cells import Unread, cell
from desktopapp.domain.problems import Severity
from desktopapp.domain.tables import SETTINGS, TABLES, TANKS, Column, Kind, Table
from desktopapp.gui.editors.cell_text import shown_text
from desktopapp.gui.importing.sheet_grid import role_colour
from desktopapp.gui.widgets.labels import embolden, plain_label
from desktopapp.gui.widgets.tints import severity_colour
from desktopapp.presentation.language import say, tr
from desktopapp.spreadsheets.importing.differences import earlier_rows
from desktopapp.spreadsheets.teaching.marks import Role

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_SAMPLED_ROWS = 30


class _Rows(QAbstractTableModel):
    """The settings are one row, so they are turned to run down."""

    def __init__(self, table: Table[Any], before: Plan, after: Plan) -> None:
        super().__init__()
        self._rows, self._old = table.rows_in(after), earlier_rows(table, before, after)
        used = (
            c
            for c in table.columns_in(after)
            if c.required or any(cell(row, c) is not None for row in self._rows)
        )
        self._columns, self._turned = list(used), table is SETTINGS

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._columns if self._turned else self._rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._rows if self._turned else self._columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != _Role.DisplayRole:
            return None
        if (orientation is Qt.Orientation.Vertical) == self._turned:
            column: Column = self._columns[section]
            text = say(column.day or column.header)
            return text if self._turned else text.replace(" (", "\n(")
        return tr("Value") if self._turned else str(section + 1)

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        row, at = (index.column(), index.row()) if self._turned else (index.row(), index.column())
        column, old = self._columns[at], self._old[row]
        if role == _Role.TextAlignmentRole and column.kind in (Kind.NUMBER, Kind.INTEGER):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role not in (_Role.DisplayRole, _Role.BackgroundRole, _Role.ForegroundRole):
            return None
        value = cell(self._rows[row], column)
        if role == _Role.BackgroundRole:
            return role_colour(Role.FIGURE) if old is None or cell(old, column) != value else None
        if role == _Role.ForegroundRole:
            return severity_colour(Severity.ERROR) if isinstance(value, Unread) else None
        return shown_text(value, column)


class PlanPane(QWidget):
    def __init__(self, before: Plan) -> None:
        super().__init__()
        self._before = self._after = before
        self._wanted = TANKS.key
        self.choice, self.view = QComboBox(), QTableView()
        title = plain_label(tr("The plan will be"))
        embolden(title)
        self.choice.setAccessibleName(title.text())
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.view.setAccessibleName(title.text())
        self.view.setTabKeyNavigation(False)
        self.view.setWordWrap(False)
        self.view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.view.horizontalHeader().setResizeContentsPrecision(_SAMPLED_ROWS)
        self.view.verticalHeader().setMinimumSectionSize(1)
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        note = plain_label(tr("New values are green"))
        note.setEnabled(False)
        bar = QHBoxLayout()
        bar.addWidget(title)
        bar.addWidget(self.choice)
        bar.addStretch()
        bar.addWidget(note)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(bar)
        layout.addWidget(self.view)
        self.choice.activated.connect(self._choose)

    def show_plan(self, after: Plan) -> None:
        self._after = after
        self._fill()

    def turn_to(self, key: str) -> None:
        if key in TABLES and key != self._wanted:
            self._wanted = key
            self._fill()

    def _choose(self) -> None:
        self.turn_to(self.choice.currentData())

    def _fill(self) -> None:
        with QSignalBlocker(self.choice):
            self.choice.clear()
            for key, table in TABLES.items():
                if table.rows_in(self._after) or key == self._wanted:
                    self.choice.addItem(say(table.label), key)
            self.choice.setCurrentIndex(self.choice.findData(self._wanted))
        rows = _Rows(TABLES[self._wanted], self._before, self._after)
        self.view.setModel(rows)
        self._rows = rows  # the view does not own its model
        self.view.verticalHeader().setVisible(self._wanted == SETTINGS.key)
        self.view.resizeColumnsToContents()
