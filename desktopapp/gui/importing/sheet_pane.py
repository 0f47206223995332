"""The file's side of the preview: its sheets, and the buttons that correct what is pointed at."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMenu, QPushButton, QTabBar, QVBoxLayout, QWidget

from desktopapp.domain.problems import Severity
from desktopapp.gui.importing.menus import Corrections, table_name
from desktopapp.gui.importing.sheet_grid import SheetGrid, role_colour
from desktopapp.gui.importing.teaching import Teaching
from desktopapp.gui.widgets.icons import icon
from desktopapp.gui.widgets.labels import menu_text, plain_label
from desktopapp.presentation.language import tr
from desktopapp.spreadsheets.formats.grid import column_letters
from desktopapp.spreadsheets.importing.layout import Spot
from desktopapp.spreadsheets.teaching.marks import Role

_Filler = Callable[[Corrections, QMenu], None]
_SWATCH = 12  # pixels


class SheetPane(QWidget):
    table_pointed = Signal(str)

    def __init__(self, teaching: Teaching) -> None:
        super().__init__()
        self._teaching = teaching
        self.grid, self.tabs = SheetGrid(), QTabBar(shape=QTabBar.Shape.RoundedSouth, expanding=False)
        for sheet in teaching.sheets:
            self.tabs.addTab(menu_text(sheet.name))
        self.table_button = self._button(Corrections.of_table)
        self.column_button = self._button(Corrections.of_columns)
        self.row_button = self._button(Corrections.of_rows)
        self.cell_button = self._button(Corrections.of_cell)
        bar = QHBoxLayout()
        bar.setSpacing(4)
        bar.addWidget(plain_label(tr("Point, then correct:")))
        for button in (self.table_button, self.column_button, self.row_button, self.cell_button):
            bar.addWidget(button)
        bar.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(bar)
        layout.addSpacing(4)
        layout.addWidget(self.grid, 1)
        layout.addWidget(self.tabs)
        layout.addSpacing(4)
        layout.addLayout(_legend())
        self.grid.pointed_changed.connect(self._name_buttons)
        self.grid.column_opened.connect(partial(self._pop_up, Corrections.of_columns))
        self.grid.row_opened.connect(partial(self._pop_up, Corrections.of_rows))
        self.grid.cell_opened.connect(partial(self._pop_up, _everything))
        with QSignalBlocker(self.tabs):
            self.tabs.setCurrentIndex(self._first_to_show())
        self.tabs.currentChanged.connect(self._show_sheet)

    def refresh(self) -> None:
        shown = self._teaching.shown
        marks = {block.sheet: "good" for block in shown.layout.blocks if block.table}
        for problem in sorted(shown.reading.problems, key=lambda each: each.severity is Severity.ERROR):
            marks[Spot.at(problem.cell or "").sheet] = problem.severity.value
        for index, sheet in enumerate(self._teaching.sheets):
            self.tabs.setTabIcon(index, icon(marks[sheet.name]) if sheet.name in marks else QIcon())
        self._show_sheet()

    def reveal(self, cell: str) -> None:
        spot, names = Spot.at(cell), [sheet.name for sheet in self._teaching.sheets]
        if spot.sheet in names:
            self.tabs.setCurrentIndex(names.index(spot.sheet))
            if spot.row:
                self.grid.select(spot.row, spot.column)

    def _first_to_show(self) -> int:
        """The sheet with the gravest problem, or else the one with the largest table."""
        shown, names = self._teaching.shown, [sheet.name for sheet in self._teaching.sheets]
        troubled = (Spot.at(problem.cell or "").sheet for problem in shown.reading.problems)
        largest = sorted(shown.layout.blocks, key=lambda block: (not block.table, block.top - block.last))
        wanted = (*troubled, *(block.sheet for block in largest))
        return next((names.index(name) for name in wanted if name in names), 0)

    def _show_sheet(self) -> None:
        if sheets := self._teaching.sheets:
            self.grid.show_sheet(sheets[self.tabs.currentIndex()], self._teaching.shown)

    def _name_buttons(self) -> None:
        at = self.grid.pointed
        table = tr("Table not read") if at.block else tr("Make a table")
        if at.block and at.block.table:
            table = tr("Table: {name}", name=table_name(at.block))
        columns = dict.fromkeys(map(column_letters, (at.left, at.right)))
        self.table_button.setText(menu_text(table))
        self.column_button.setText(tr("Column {letters}", letters="–".join(columns)))
        self.row_button.setText(tr("Row {rows}", rows="–".join(dict.fromkeys(map(str, (at.top, at.bottom))))))
        self.cell_button.setText(tr("Cell {cell}", cell=f"{column_letters(at.spot.column)}{at.spot.row}"))
        self.table_pointed.emit(at.block.table if at.block else "")

    def _button(self, fill: _Filler) -> QPushButton:
        button = QPushButton(autoDefault=False)
        button.setMenu(menu := QMenu(button))
        menu.aboutToShow.connect(partial(self._refill, fill, menu))
        return button

    def _refill(self, fill: _Filler, menu: QMenu) -> None:
        menu.clear()
        for submenu in menu.findChildren(QMenu, options=Qt.FindChildOption.FindDirectChildrenOnly):
            submenu.deleteLater()
        fill(Corrections(self._teaching, self.grid.pointed), menu)

    def _pop_up(self, fill: _Filler, point: QPoint) -> None:
        menu = QMenu(self)
        self._refill(fill, menu)
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(point)


def _everything(corrections: Corrections, menu: QMenu) -> None:
    corrections.of_table(menu.addMenu(tr("Table")))
    corrections.of_columns(menu.addMenu(tr("Column")))
    corrections.of_rows(menu.addMenu(tr("Row")))
    menu.addSeparator()
    corrections.of_cell(menu)


def _legend() -> QHBoxLayout:
    names = {
        Role.HEADER: tr("Header"),
        Role.HEADING: tr("Runs across"),
        Role.NAME: tr("Name"),
        Role.DATE: tr("Date"),
        Role.FIGURE: tr("Figure"),
        Role.UNIT: tr("Unit"),
        Role.GIVEN: tr("Given once"),
        Role.LEFT_OUT: tr("Left out"),
        Role.UNREAD: tr("Not read"),
    }
    legend = QHBoxLayout()
    for role, name in names.items():
        colour, swatch = QPixmap(_SWATCH, _SWATCH), QLabel()
        swatch.setFrameShape(QLabel.Shape.StyledPanel)
        colour.fill(role_colour(role))
        swatch.setPixmap(colour)
        legend.addWidget(swatch, 0, Qt.AlignmentFlag.AlignVCenter)
        legend.addSpacing(3)
        legend.addWidget(plain_label(name))
        legend.addSpacing(10)
    legend.addStretch()
    return legend
