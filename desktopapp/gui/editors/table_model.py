"""Any of the plan's tables as a Qt model. Every change goes through the document, so it can be undone."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal

from desktopapp.domain.plan.columns import END, START
from desktopapp.domain.problems import Place, Problem, Severity
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import PRODUCTS, SETTING_HEADERS, Column, Kind, Table
from desktopapp.domain.validation import validate
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.editors import edits
from desktopapp.gui.editors.cell_range import Address, Grid, shown_rows
from desktopapp.gui.editors.cell_text import header_text, moment_at_hour, read_text, shown_text, typed_text
from desktopapp.gui.widgets.labels import tooltip_text
from desktopapp.presentation.colours import product_colours
from desktopapp.presentation.language import say, tr

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class TableModel(QAbstractTableModel):
    plan_changed = Signal()
    changed_elsewhere = Signal()  # by undo or another view; sent before the rows change
    work_dropped = Signal(str)  # what a new start or period has cleared

    def __init__(self, document: Document, table: Table, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document, self._table = document, table
        self._former_names: dict[int, str] = {}
        self._writing = False
        self.rows_named = False  # whether a row's header repeats its first cell
        self.grid = Grid.of(document.plan, table)
        self._height, self._width = self.grid.height, self.grid.width
        self._read_assessment()
        document.replaced.connect(self._hide_unused_columns)
        document.changed.connect(self._follow_document)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._height

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._width

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if index.column() < self._editable_width else _READ_ONLY

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return self.shown(index.row(), index.column())
        if role == Role.TextAlignmentRole:
            return self.alignment(index.column())
        if role == Role.EditRole and (address := self.address(index)):
            return typed_text(self.grid.value(address), address.column)
        if role == Role.ToolTipRole and (problems := self.problems_at(index)):
            return tooltip_text(" ".join(say(problem.message) for problem in problems))
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        address = self.grid.editable_address(index.row(), index.column())
        if address is None or role != Role.EditRole:
            return False
        # Opening a cell and leaving it must not round its number.
        if value != self.data(index, Role.EditRole):
            self.write(tr("Edit {column}", column=address.column.label), {address: value})
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        across, grid = orientation is Qt.Orientation.Horizontal, self.grid
        if role == Role.DisplayRole:
            if across:
                return self._column_title(section)
            if grid.is_settings:
                return header_text(grid.columns[section], grid.plan)
            if section >= len(grid.rows):
                return "+"
            return f"{section + 1}  {self.shown(section, 0)}" if self.rows_named else str(section + 1)
        if role == Role.ToolTipRole and across and not grid.is_settings and section < grid.width:
            hint = say(grid.columns[section].help or "")
            return tooltip_text(hint) if hint else None
        return None

    def name_rows(self, named: bool) -> None:
        self.rows_named = named
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self._height - 1)

    def address(self, index: Index) -> Address | None:
        return self.grid.address(index.row(), index.column()) if index.isValid() else None

    def shown(self, row: int, column: int) -> str:
        if address := self.grid.address(row, column):
            return shown_text(self.grid.value(address), address.column)
        return say(self.grid.columns[row].help or "") if self.grid.is_settings else ""

    def alignment(self, column: int) -> Qt.AlignmentFlag:
        address = None if self.grid.is_settings else self.grid.address(0, column)
        return _RIGHT if address and address.column.kind in (Kind.NUMBER, Kind.INTEGER) else _LEFT

    def swatch(self, index: Index) -> str | None:
        """The colour of the product that a cell names, or whose colour it sets."""
        if address := self.address(index):
            if address.column.kind is Kind.COLOUR:
                return self.colours.get(self.grid.value(Address(address.row, PRODUCTS.column("code"))))
            if address.column.refers_to == "products":
                return self.colours.get(self.grid.value(address))
        return None

    def problems_at(self, index: Index) -> list[Problem]:
        """A cell's problems, errors first. One that is about a whole column is on each of its cells."""
        address = self.address(index)
        if not self._problems or address is None or address.row >= len(self.grid.rows):
            return []
        key = address.column.key
        return self._problems.get((address.row, key), []) + self._problems.get((None, key), [])

    def table_problems(self) -> list[Problem]:
        return self._problems.get((None, None), [])

    def problem_if_typed(self, address: Address, text: str) -> Problem | None:
        place = Place(self._table.key, address.row, address.column.key)
        return next((p for p in validate(self._written({address: text}).plan) if p.place == place), None)

    def write(self, label: str, texts: Mapping[Address, str]) -> None:
        """Enter text in any number of cells, as one undo step."""
        before, scenario = self._document.scenario, self._written(texts)
        rows = shown_rows(scenario.plan, self._table)
        lost = edits.lost_names(self._table, self.grid.rows, rows, self._former_names)
        self.apply(label, scenario)
        self._former_names = lost
        if before.revisions and not scenario.revisions:
            self.work_dropped.emit(
                tr(
                    "This is now another week's plan. The issued revisions stay in their file, "
                    "and come back if Start does."
                )
            )
        elif before.schedule and not scenario.schedule:
            self.work_dropped.emit(
                tr(
                    "The schedule was cleared, because a new start or period "
                    "gives its periods another meaning."
                )
            )

    def show_column(self, column: Column) -> None:
        """Once in sight, it stays until another plan is opened."""
        self._show(Grid.of(self._document.plan, self._table, (*self.grid.columns, column)))

    def apply(self, label: str, scenario: Scenario) -> None:
        if scenario != self._document.scenario:
            self._writing = True
            try:
                self._document.edit(label, scenario)
            finally:
                self._writing = False

    def _written(self, texts: Mapping[Address, str]) -> Scenario:
        scenario = self._document.scenario
        values = {address: read_text(text, address.column, scenario.plan) for address, text in texts.items()}
        for address, text in texts.items():
            if address.column.kind is Kind.MOMENT:
                start, ends = Address(address.row, START), address.column.key == END.key
                after = values.get(start, self.grid.value(start)) if ends else None
                values[address] = moment_at_hour(text, self.grid.value(address), after) or values[address]
        return edits.with_values(scenario, self._table, values, self._former_names)

    def _column_title(self, section: int) -> str:
        if self.grid.is_settings:
            return tr("What it means") if section else say(SETTING_HEADERS[1])
        if section >= self.grid.width:
            return ""
        return header_text(self.grid.columns[section], self.grid.plan, between="\n")

    def _follow_document(self) -> None:
        if self._document.plan == self.grid.plan:
            self.grid = replace(self.grid, plan=self._document.plan)
            if self._document.assessment.problems != self._assessed:  # a caution follows the schedule
                self._read_assessment()
                self.dataChanged.emit(self.index(0, 0), self.index(self._height - 1, self._width - 1))
            return
        if not self._writing:
            self.changed_elsewhere.emit()
        self._show(Grid.of(self._document.plan, self._table, self.grid.columns))

    def _hide_unused_columns(self) -> None:
        self.changed_elsewhere.emit()
        self._show(Grid.of(self._document.plan, self._table))

    def _show(self, grid: Grid) -> None:
        if grid.rows != self.grid.rows:
            self._former_names = {}
        self.grid = grid
        self._read_assessment()
        self._resize()
        self.dataChanged.emit(self.index(0, 0), self.index(self._height - 1, self._width - 1))
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self._width - 1)
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self._height - 1)
        self.plan_changed.emit()

    def _resize(self) -> None:
        """Rows come and go at the end, never by a reset, so that the selection and scrolling stay."""
        height, width = self.grid.height, self.grid.width
        if height > self._height:
            self.beginInsertRows(_ROOT, self._height, height - 1)
            self._height = height
            self.endInsertRows()
        elif height < self._height:
            self.beginRemoveRows(_ROOT, height, self._height - 1)
            self._height = height
            self.endRemoveRows()
        if width > self._width:
            self.beginInsertColumns(_ROOT, self._width, width - 1)
            self._width = width
            self.endInsertColumns()
        elif width < self._width:
            self.beginRemoveColumns(_ROOT, width, self._width - 1)
            self._width = width
            self.endRemoveColumns()

    def _read_assessment(self) -> None:
        self.colours = product_colours(self.grid.plan)
        self._assessed = self._document.assessment.problems
        self._editable_width = self.grid.editable_width
        self._problems: dict[tuple[int | None, str | None], list[Problem]] = {}
        for problem in sorted(self._assessed, key=lambda p: p.severity != Severity.ERROR):
            if problem.place and problem.place.table == self._table.key:
                self._problems.setdefault((problem.place.row, problem.place.column), []).append(problem)
