"""The user's own sheet, coloured by what each part was taken to be. Over each column is its meaning."""

from itertools import islice

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygon
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView

from desktopapp.gui.importing.pointing import Pointed, nearest_block
from desktopapp.gui.importing.sheet_model import SheetModel, cell_text
from desktopapp.gui.widgets.tints import blend, severity_colour
from desktopapp.presentation.language import say, tr
from desktopapp.spreadsheets.formats.grid import Area, Cell, Sheet, column_letters
from desktopapp.spreadsheets.importing.layout import Block
from desktopapp.spreadsheets.reading import Preview
from desktopapp.spreadsheets.teaching.marks import Mark, Role

# A hue, and how much of it is mixed into the background.
_TINTS = {
    Role.HEADER: ("#2F7CC0", 0.38),
    Role.HEADING: ("#9A5BD6", 0.36),
    Role.UNIT: ("#E0679F", 0.30),
    Role.NAME: ("#2F9CD8", 0.13),
    Role.DATE: ("#9A5BD6", 0.15),
    Role.FIGURE: ("#2FA84F", 0.18),
    Role.GIVEN: ("#F2B705", 0.36),
    Role.LEFT_OUT: ("#E0582F", 0.20),
    Role.UNREAD: ("#808890", 0.18),
}
_PADDING, _CORNER, _GRIP = 4, 8, 4  # pixels
_NARROWEST, _WIDEST = 10, 30  # characters
_SAMPLED_ROWS, _SIZED_COLUMNS = 60, 200
_LONGEST_SPILL = 12  # columns
_Align = Qt.AlignmentFlag


def role_colour(role: Role) -> QColor:
    hue, share = _TINTS[role]
    return blend(QApplication.palette().base().color(), QColor(hue), share)


class _Captions(QHeaderView):
    """Each column's letter, and under it what the column means in the table that is pointed at."""

    opened = Signal(int, QPoint)

    def __init__(self, grid: "SheetGrid") -> None:
        super().__init__(Qt.Orientation.Horizontal, grid)
        self._grid = grid

    def sizeHint(self) -> QSize:
        return QSize(0, 3 * self.fontMetrics().height() + _PADDING)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        x = event.position().toPoint().x()
        section = self.logicalIndexAt(x)
        if section < 0 or self.logicalIndexAt(max(0, x - _GRIP)) != self.logicalIndexAt(x + _GRIP):
            super().mousePressEvent(event)  # its edge resizes it
        else:
            corner = QPoint(self.sectionViewportPosition(section) + self.sectionSize(section), 0)
            self.opened.emit(section + 1, self.mapToGlobal(corner))

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        palette, line = self.palette(), self.fontMetrics().height()
        mark = self._grid.caption(section + 1)
        below = rect.adjusted(0, line + 1, 0, 0)
        painter.fillRect(rect, palette.window())
        if mark:
            painter.fillRect(below, role_colour(mark.role))
        painter.setPen(palette.mid().color())
        painter.drawPolyline([rect.topRight(), rect.bottomRight(), rect.bottomLeft()])
        painter.setPen(palette.placeholderText().color())
        letter = column_letters(section + 1) + " ▾" * bool(mark)
        painter.drawText(QRect(rect.x(), rect.y(), rect.width(), line), _Align.AlignCenter, letter)
        if mark and mark.what:
            if mark.role is not Role.UNREAD:
                painter.setPen(palette.text().color())
            painter.drawText(below, _Align.AlignCenter | Qt.TextFlag.TextWordWrap, say(mark.what))


class SheetGrid(QTableView):
    """It paints its own cells, so that a title runs on over empty ones as it does in Excel."""

    pointed_changed = Signal()
    column_opened = Signal(QPoint)
    row_opened = Signal(QPoint)
    cell_opened = Signal(QPoint)

    def __init__(self) -> None:
        super().__init__()
        self.cells = SheetModel()
        self._block: Block | None = None
        self._showing = "", False  # the sheet's name, and whether it is turned
        self.setModel(self.cells)
        self.setHorizontalHeader(captions := _Captions(self))
        self.setAccessibleName(tr("Your sheet"))
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        rows = self.verticalHeader()
        rows.setMinimumSectionSize(1)
        rows.setDefaultSectionSize(self.fontMetrics().height() + _PADDING + 1)
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setDefaultAlignment(_Align.AlignCenter)
        rows.setHighlightSections(False)
        rows.sectionClicked.connect(self._open_row)
        captions.opened.connect(self._open_column)
        self.selectionModel().selectionChanged.connect(self._follow_selection)
        self.selectionModel().currentChanged.connect(self._follow_selection)

    def show_sheet(self, sheet: Sheet, shown: Preview) -> None:
        showing = sheet.name, sheet.name in shown.layout.turned_sheets
        another, self._showing = showing != self._showing, showing
        self.cells.show_sheet(sheet, shown)
        if another or not self.currentIndex().isValid():
            blocks = self.cells.blocks
            first = min(blocks, key=lambda block: (not block.table, block.top, block.left), default=None)
            self._fit_columns(first.top if first else 1)
            self.select(*((first.top, first.left) if first else (1, 1)))
        self._make_room_for_captions()
        self._follow_selection()

    def select(self, row: int, column: int) -> None:
        index = self.cells.index(row - 1, column - 1)
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    @property
    def area(self) -> Area:
        ranges, current = self.selectionModel().selection(), self.currentIndex()
        chosen = (ranges if ranges.count() else QItemSelection(current, current)).at(0)
        return chosen.top() + 1, chosen.left() + 1, chosen.bottom() + 1, chosen.right() + 1

    @property
    def pointed(self) -> Pointed:
        current = self.currentIndex()
        return Pointed(self.cells.sheet, self._block, *self.area, (current.row() + 1, current.column() + 1))

    def caption(self, column: int, block: Block | None = None) -> Mark | None:
        """In the colour of the column's values. Of the table that is pointed at, unless another is given."""
        block = block or self._block
        if block is None or column not in block.columns:
            return None
        rows = range(block.first, block.last + 1)[:_SAMPLED_ROWS]
        marks = (self.cells.mark(row, column) for row in (*rows, block.top))
        return next((mark for mark in marks if mark and mark.role not in (Role.LEFT_OUT, Role.GIVEN)), None)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if (
            event.reason() is QContextMenuEvent.Reason.Mouse
            and (index := self.indexAt(event.pos())).isValid()
        ):
            self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.NoUpdate)
        self.cell_opened.emit(event.globalPos())

    def _follow_selection(self) -> None:
        if self.currentIndex().isValid():
            top, left, bottom, right = self.area
            # A whole row or column says nothing of which table is meant, so that stays the same.
            if self._block and right - left + 1 == self.cells.columnCount():
                left, right = self._block.left, self._block.right
            self._block = nearest_block(self.cells.blocks, (top, left, bottom, right))
            self.horizontalHeader().viewport().update()
            self.viewport().update()
            self.pointed_changed.emit()

    def _open_column(self, column: int, point: QPoint) -> None:
        """Of all the selected columns if it is one of them, unless the selection is the whole table."""
        _, left, _, right = self.area
        whole = self._block and left <= self._block.left and self._block.right <= right
        if whole or not left <= column <= right:
            position = self.verticalScrollBar().value()
            self.select(max(self._block.top, self._block.first - 1) if self._block else self.area[0], column)
            self.verticalScrollBar().setValue(position)
        self.column_opened.emit(point)

    def _open_row(self, section: int) -> None:
        header = self.verticalHeader()
        self.row_opened.emit(
            header.mapToGlobal(QPoint(header.width(), self.rowViewportPosition(section + 1)))
        )

    def _fit_columns(self, top: int) -> None:
        metrics, em = self.fontMetrics(), self.fontMetrics().averageCharWidth()
        widths = dict.fromkeys(range(1, min(_SIZED_COLUMNS, self.cells.columnCount()) + 1), _NARROWEST * em)
        rows = (cells for row, cells in self.cells.sheet.rows.items() if row >= top and len(cells) > 1)
        for cells in islice(rows, _SAMPLED_ROWS):
            for column, cell in cells.items():
                if column in widths and cell.width == 1:
                    needed = min(_WIDEST * em, metrics.horizontalAdvance(cell_text(cell)))
                    widths[column] = max(widths[column], needed)
        for column, width in widths.items():
            self.setColumnWidth(column - 1, width + 3 * _PADDING)

    def _make_room_for_captions(self) -> None:
        """Each on its two lines."""
        width_of = self.fontMetrics().horizontalAdvance
        for block in self.cells.blocks[:_SAMPLED_ROWS]:
            for column in block.columns[:_SIZED_COLUMNS]:
                if (mark := self.caption(column, block)) and mark.what:
                    words = say(mark.what).split()
                    breaks = ((" ".join(words[:at]), " ".join(words[at:])) for at in range(len(words)))
                    needed = min(max(map(width_of, lines)) for lines in breaks) + 2 * _PADDING
                    self.setColumnWidth(column - 1, max(needed, self.columnWidth(column - 1)))

    def _rectangle(self, top: int, left: int, bottom: int, right: int) -> QRect:
        bottom, right = min(bottom, self.cells.rowCount()), min(right, self.cells.columnCount())
        x, y = self.columnViewportPosition(left - 1), self.rowViewportPosition(top - 1)
        width = self.columnViewportPosition(right - 1) + self.columnWidth(right - 1) - x
        return QRect(x, y, width, self.verticalHeader().defaultSectionSize() * (bottom - top + 1))

    def paintEvent(self, event: QPaintEvent) -> None:
        seen, palette = event.rect(), self.palette()
        rows = _between(self.rowAt(seen.top()), self.rowAt(seen.bottom()), self.cells.rowCount())
        columns = _between(self.columnAt(seen.left()), self.columnAt(seen.right()), self.cells.columnCount())
        colours = {role: role_colour(role) for role in Role}
        edges = {at: (self.columnViewportPosition(at - 1), self.columnWidth(at - 1)) for at in columns}
        height = self.verticalHeader().defaultSectionSize()
        with QPainter(self.viewport()) as painter:
            for row in rows:
                y = self.rowViewportPosition(row - 1)
                painter.fillRect(self._rectangle(row, columns[0], row, columns[-1]), palette.midlight())
                for column, (x, width) in edges.items():
                    mark = self.cells.mark(row, column)
                    colour = colours[mark.role] if mark else palette.base().color()
                    painter.fillRect(x, y, width - 1, height - 1, colour)
                cells = self.cells.sheet.rows.get(row, {})
                for column in range(max(1, columns[0] - _LONGEST_SPILL), columns.stop):
                    if column in cells:
                        self._paint_text(painter, row, column, cells[column], colours)
                for column in columns:
                    if problem := self.cells.problems.get((row, column)):
                        self._paint_corner(painter, row, column, severity_colour(problem.severity))
            self._paint_outlines(painter)

    def _paint_text(
        self, painter: QPainter, row: int, column: int, cell: Cell, colours: dict[Role, QColor]
    ) -> None:
        text, metrics, palette = cell_text(cell), self.fontMetrics(), self.palette()
        mark, words = self.cells.mark(row, column), isinstance(cell.value, str)
        needed, right = metrics.horizontalAdvance(text) + 2 * _PADDING, column + cell.width - 1
        area = self._rectangle(row, column, row, right)
        while words and area.width() < needed and right - column < _LONGEST_SPILL:
            if self.cells.cell(row, right + 1):
                break
            area = self._rectangle(row, column, row, right := right + 1)
        if right > column:
            painter.fillRect(area.adjusted(0, 0, -1, -1), colours[mark.role] if mark else palette.base())
        role = mark.role if mark else None
        font = self.font()
        font.setStrikeOut(cell.struck or role is Role.LEFT_OUT)
        font.setItalic(row in self.cells.sheet.hidden_rows or column in self.cells.sheet.hidden_columns)
        painter.setFont(font)
        faint = role in (Role.UNREAD, Role.LEFT_OUT) or cell.merged_from
        painter.setPen((palette.placeholderText() if faint else palette.text()).color())
        area.adjust(_PADDING, 0, -_PADDING, 0)
        side = _Align.AlignLeft if words else _Align.AlignRight
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, area.width() + 1)
        painter.drawText(area, side | _Align.AlignVCenter, text)

    def _paint_corner(self, painter: QPainter, row: int, column: int, colour: QColor) -> None:
        corner = self._rectangle(row, column, row, column).topRight()
        painter.setPen(colour)
        painter.setBrush(colour)
        painter.drawPolygon(QPolygon([corner, corner - QPoint(_CORNER, 0), corner + QPoint(0, _CORNER)]))

    def _paint_outlines(self, painter: QPainter) -> None:
        palette = self.palette()
        near = self.viewport().rect().adjusted(-_PADDING, -_PADDING, _PADDING, _PADDING)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for block in self.cells.blocks:
            style = Qt.PenStyle.SolidLine if block.table else Qt.PenStyle.DashLine
            painter.setPen(QPen(palette.text().color(), 2 if block is self._block else 1, style))
            outline = self._rectangle(block.top, block.left, block.last, block.right)
            painter.drawRect(outline.adjusted(0, 0, -1, -1) & near)
        if self.currentIndex().isValid():
            colour = palette.accent().color()
            painter.setPen(QPen(colour, 2))
            colour.setAlpha(24)
            painter.setBrush(colour)
            painter.drawRect(self._rectangle(*self.area).adjusted(1, 1, -2, -2) & near)


def _between(first: int, last: int, count: int) -> range:
    """From Qt's sections, which are -1 beyond the last, to the sheet's numbers."""
    return range((first if first >= 0 else count - 1) + 1, (last if last >= 0 else count - 1) + 2)
