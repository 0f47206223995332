"""A sheet of the user's file as a table model, with what each cell was taken to be."""

from datetime import date, datetime, time, timedelta
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from desktopapp.domain.problems import Problem
from desktopapp.gui.editors.regional_format import regional_format
from desktopapp.gui.widgets.labels import tooltip_text
from desktopapp.presentation.language import say
from desktopapp.spreadsheets.formats.grid import Cell, Sheet, column_letters
from desktopapp.spreadsheets.importing.layout import Block, Spot
from desktopapp.spreadsheets.reading import Preview
from desktopapp.spreadsheets.teaching.marks import Mark, Marks

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_LEAST_ROWS, _LEAST_COLUMNS = 40, 12  # so that a small sheet still fills the view
_LONGEST_TEXT = 300


def cell_text(cell: Cell | None) -> str:
    """The value that is read, which a number format may round or scale in Excel."""
    if cell is None:
        return ""
    value, region = cell.value, regional_format()
    if isinstance(value, int | float) and not isinstance(value, bool):
        figure = f"{value * (100 if cell.percent else 1):,.4f}".rstrip("0").rstrip(".")
        return region.number(figure) + "%" * cell.percent
    if isinstance(value, datetime) and value.time() != time():
        return f"{region.date(value)} {value:%H:%M}"
    if isinstance(value, date):
        return region.date(value)
    if isinstance(value, time):
        return f"{value:%H:%M}"
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return " ".join(str(value)[:_LONGEST_TEXT].split())


class SheetModel(QAbstractTableModel):
    """Qt counts rows and columns from 0. All else here counts from 1, as the sheet does."""

    def __init__(self) -> None:
        super().__init__()
        self.sheet = Sheet("")
        self.blocks: list[Block] = []
        self.problems: dict[tuple[int, int], Problem] = {}
        self._marks: Marks | None = None
        self._size = (0, 0)

    def show_sheet(self, sheet: Sheet, shown: Preview) -> None:
        """A new reading of the same sheet keeps the selection and the scrolling."""
        widest = max((max(cells, default=0) for cells in sheet.rows.values()), default=0)
        size = max(_LEAST_ROWS, max(sheet.rows, default=0) + 2), max(_LEAST_COLUMNS, widest + 1)
        if another := (sheet.name, size) != (self.sheet.name, self._size):
            self.beginResetModel()
        self.sheet, self._size, self._marks = sheet, size, Marks(shown)
        self.blocks = [block for block in shown.layout.blocks if block.sheet == sheet.name]
        spots = ((Spot.at(p.cell), p) for p in reversed(shown.reading.problems) if p.cell)
        self.problems = {(spot.row, spot.column): p for spot, p in spots if spot.sheet == sheet.name}
        if another:
            self.endResetModel()

    def cell(self, row: int, column: int) -> Cell | None:
        return self.sheet.rows.get(row, {}).get(column)

    def mark(self, row: int, column: int) -> Mark | None:
        return self._marks.at(self.sheet.name, row, column) if self._marks else None

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._size[0]

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._size[1]

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        at = index.row() + 1, index.column() + 1
        if role == Qt.ItemDataRole.DisplayRole:
            return cell_text(self.cell(*at))
        if role == Qt.ItemDataRole.ToolTipRole:
            mark, problem = self.mark(*at), self.problems.get(at)
            told = (cell_text(self.cell(*at)), mark and mark.what, problem and problem.message)
            return "<br>".join(tooltip_text(say(each)) for each in told if each) or None
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        return column_letters(section + 1) if orientation is Qt.Orientation.Horizontal else str(section + 1)
