"""A table view that moves and edits by Excel's keys."""

from collections.abc import Collection

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QModelIndex, QObject, Qt, Signal
from PySide6.QtGui import QColor, QInputMethodEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QColorDialog, QHeaderView, QTableView, QWidget

from desktopapp.domain.problems import Place
from desktopapp.domain.tables import Kind
from desktopapp.gui.editors.cell_range import Address
from desktopapp.gui.editors.delegate import CellDelegate, CellEditor, arrow_rect, has_drop_down
from desktopapp.gui.editors.drop_downs import DropDown
from desktopapp.gui.editors.table_model import TableModel

Key, Modifier = Qt.Key, Qt.KeyboardModifier
_ARROWS = {Key.Key_Up: (-1, 0), Key.Key_Down: (1, 0), Key.Key_Left: (0, -1), Key.Key_Right: (0, 1)}
_ENTER = (Key.Key_Return, Key.Key_Enter)
_TAB = (Key.Key_Tab, Key.Key_Backtab)


class TableView(QTableView):
    typing_ended = Signal()

    def __init__(self, model: TableModel, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._model = model
        self.delegate = CellDelegate(model, self)
        self._tabbed_from: int | None = None  # the column to which Enter returns
        self._in_place = False  # opened by F2 or a double click, so that left and right move the caret
        self.setModel(model)
        self.setItemDelegate(self.delegate)
        self.setEditTriggers(QTableView.EditTrigger.AnyKeyPressed)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setWordWrap(False)
        self.setShowGrid(False)  # the delegate draws it, because the style's is lost in a dark theme
        self.verticalHeader().setDefaultAlignment(
            Qt.AlignmentFlag.AlignVCenter
            | (Qt.AlignmentFlag.AlignLeft if model.grid.is_settings else Qt.AlignmentFlag.AlignHCenter)
        )
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().setHighlightSections(False)
        self.setCurrentIndex(model.index(0, 0))
        model.changed_elsewhere.connect(self.abandon_typing)
        self.horizontalScrollBar().valueChanged.connect(
            self._keep_names_in_sight, Qt.ConnectionType.QueuedConnection
        )

    @property
    def cell_editor(self) -> CellEditor | None:
        editor = self.indexWidget(self.currentIndex())
        return editor if isinstance(editor, CellEditor) else None

    def commit_typing(self) -> None:
        if editor := self.cell_editor:
            self.commitData(editor)
            self.abandon_typing()

    def abandon_typing(self) -> None:
        if editor := self.cell_editor:
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def selected_lines(self) -> tuple[list[int], list[int]]:
        """The rows and the columns that have a selected cell. With no selection, the current cell's."""
        selection = self.selectionModel().selection()
        ranges = [selection.at(index) for index in range(selection.count())]
        rows = {row for part in ranges for row in range(part.top(), part.bottom() + 1)}
        columns = {column for part in ranges for column in range(part.left(), part.right() + 1)}
        current = self.currentIndex()
        return sorted(rows) or [max(0, current.row())], sorted(columns) or [max(0, current.column())]

    def go_to(self, row: int, column: int) -> None:
        index = self._nearest(row, column)
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self.scrollTo(index)

    def select_cells(self, rows: list[int], left: int, right: int) -> None:
        selection = QItemSelection()
        for row in rows:
            selection.select(self._nearest(row, left), self._nearest(row, right))
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def select_addresses(self, addresses: Collection[Address]) -> None:
        """Select the rectangle around them."""
        places = (Place(self._model.grid.table.key, row, column.key) for row, column in addresses)
        if positions := [self._model.grid.position(place) for place in places]:
            rows, columns = zip(*positions, strict=True)
            block = QItemSelection(
                self._nearest(min(rows), min(columns)), self._nearest(max(rows), max(columns))
            )
            self.go_to(min(rows), min(columns))
            self.selectionModel().select(block, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def drop_down(self) -> None:
        self.commit_typing()
        index = self.currentIndex()
        if (address := self._model.address(index)) and has_drop_down(address.column):
            menu, cell = DropDown(self._model, index, self), self.visualRect(index)
            menu.chosen.connect(self._enter)
            # Queued, because the menu is deleted as it closes.
            menu.colour_wanted.connect(self._pick_colour, Qt.ConnectionType.QueuedConnection)
            self._model.changed_elsewhere.connect(menu.close)
            menu.setMinimumWidth(cell.width())
            menu.popup(self.viewport().mapToGlobal(cell.bottomLeft()))

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        self._in_place = False
        self.typing_ended.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The keys that leave an open cell."""
        if isinstance(watched, CellEditor) and isinstance(event, QKeyEvent) and self._leaves_cell(event):
            if event.type() == QEvent.Type.KeyPress:
                self.commit_typing()
                self.keyPressEvent(event)
            event.accept()
            return True
        return super().eventFilter(watched, event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers = Key(event.key()), event.modifiers()
        row, column = self.currentIndex().row(), self.currentIndex().column()
        backwards = bool(modifiers & Modifier.ShiftModifier) or key == Key.Key_Backtab
        tabbed_from = self._tabbed_from
        if key in _ARROWS:
            self._tabbed_from = None
        if key in _ENTER:
            self._tabbed_from = None
            self.go_to(row - 1 if backwards else row + 1, column if tabbed_from is None else tabbed_from)
        elif key in _TAB and not modifiers & Modifier.ControlModifier:
            self._tab(row, column, backwards)
        elif key in _TAB:
            event.ignore()
        elif key == Key.Key_F2:
            self._edit_in_place()
        elif key == Key.Key_Down and modifiers & Modifier.AltModifier:
            self.drop_down()
        elif key in _ARROWS and modifiers & Modifier.ControlModifier:
            self._jump(row, column, _ARROWS[key], extend=backwards)
        elif key == Key.Key_Space and modifiers == Modifier.ControlModifier:
            self.selectColumn(column)
        elif key == Key.Key_Space and modifiers == Modifier.ShiftModifier:
            self.selectRow(row)
        else:
            super().keyPressEvent(event)

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        """An accented letter made with a dead key. Qt would open the cell on the accent and lose it."""
        if event.commitString() and self._model.flags(self.currentIndex()) & Qt.ItemFlag.ItemIsEditable:
            self.edit(self.currentIndex())
            if editor := self.cell_editor:
                editor.insert(event.commitString())

    def keyboardSearch(self, search: str) -> None:
        """Typing in a calculated cell must not send the cursor off to look for that text."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._tabbed_from = None
        on_arrow = arrow_rect(self.visualRect(self.currentIndex())).contains(event.position().toPoint())
        super().mousePressEvent(event)
        if on_arrow and event.button() == Qt.MouseButton.LeftButton:
            self.drop_down()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        if (address := self._model.address(index)) and event.button() == Qt.MouseButton.LeftButton:
            self.go_to(index.row(), index.column())
            if has_drop_down(address.column) and address.column.kind not in (Kind.DATE, Kind.MOMENT):
                self.drop_down()
            else:
                self._edit_in_place()

    def _keep_names_in_sight(self) -> None:
        """While the first column is scrolled away, the row headers stand in for it, like a frozen pane."""
        bar, header = self.horizontalScrollBar(), self.verticalHeader()
        named = bar.value() > 0 and not self._model.grid.is_settings
        if named != self._model.rows_named:
            width = header.width()
            self._model.name_rows(named)
            self.updateGeometries()
            bar.setValue(bar.value() + header.width() - width)  # so that the other columns stay in place

    def _leaves_cell(self, event: QKeyEvent) -> bool:
        key = event.key()
        if event.type() == QEvent.Type.KeyRelease:
            return False
        if key in (Key.Key_Left, Key.Key_Right):
            return not self._in_place and not event.modifiers() & ~Modifier.KeypadModifier
        return key in (*_ENTER, *_TAB, Key.Key_Up, Key.Key_Down)

    def _edit_in_place(self) -> None:
        if self._model.flags(self.currentIndex()) & Qt.ItemFlag.ItemIsEditable:
            self.edit(self.currentIndex())
            if editor := self.cell_editor:
                self._in_place = True
                editor.edit_in_place()

    def _tab(self, row: int, column: int, backwards: bool) -> None:
        """Across the cells that can be typed in, and on to the next row."""
        width = self._model.grid.editable_width
        step = row * width + min(column, width - (not backwards)) + (-1 if backwards else 1)
        to_row, to_column = divmod(max(0, step), width)
        if to_row < self._model.rowCount():
            start = column if self._tabbed_from is None else self._tabbed_from
            self._tabbed_from = None if backwards else start if to_row == row else None
            self.go_to(to_row, to_column)

    def _jump(self, row: int, column: int, step: tuple[int, int], extend: bool) -> None:
        """To the table's edge. Downwards that is the last row in use."""
        grid = self._model.grid
        bottom = max(row, grid.height - 1 - (not grid.is_settings))
        target = self._nearest((row, bottom, 0)[step[0]], (column, grid.width - 1, 0)[step[1]])
        if extend:
            selection = self.selectionModel()
            selection.select(
                QItemSelection(self.currentIndex(), target), QItemSelectionModel.SelectionFlag.Select
            )
            rows, columns = self.selected_lines()
            selection.setCurrentIndex(target, QItemSelectionModel.SelectionFlag.NoUpdate)
            self.select_cells(list(range(rows[0], rows[-1] + 1)), columns[0], columns[-1])
        else:
            self.go_to(target.row(), target.column())

    def _nearest(self, row: int, column: int) -> QModelIndex:
        model = self._model
        return model.index(
            max(0, min(row, model.rowCount() - 1)), max(0, min(column, model.columnCount() - 1))
        )

    def _enter(self, text: str) -> None:
        self._model.setData(self.currentIndex(), text)

    def _pick_colour(self, start: QColor) -> None:
        dialog = QColorDialog(start, self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.colorSelected.connect(self._enter_colour)
        dialog.open()

    def _enter_colour(self, colour: QColor) -> None:
        self._enter(colour.name().upper())
