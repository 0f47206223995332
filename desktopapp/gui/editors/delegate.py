"""Draws a cell with its marks, and opens the text box in which it is edited."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QPointF, QRect, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QPainter, QPalette, QPen, QPolygonF
from PySide6.QtWidgets import (
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from desktopapp.domain.problems import Problem, Severity
from desktopapp.domain.tables import Column, Kind
from desktopapp.gui.editors.cell_range import Address
from desktopapp.gui.editors.cell_text import completion
from desktopapp.gui.editors.table_model import Index, TableModel
from desktopapp.gui.widgets.tints import blend, severity_colour
from desktopapp.presentation.language import tr

PADDING = 6
SWATCH = 12
ARROW_WIDTH = 18
_CHECK_DELAY_MS = 300
_CHOSEN_KINDS = (Kind.CHOICE, Kind.COLOUR, Kind.DATE, Kind.MOMENT)


def has_drop_down(column: Column) -> bool:
    return bool(column.refers_to or column.lists) or column.kind in _CHOSEN_KINDS


def arrow_rect(cell: QRect) -> QRect:
    return QRect(cell.right() - ARROW_WIDTH, cell.top() + 2, ARROW_WIDTH - 1, cell.height() - 4)


class CellEditor(QLineEdit):
    """Completes known names, and says what is wrong with the text before it is entered."""

    checked = Signal(object)  # the Problem with the text so far, or None

    def __init__(self, model: TableModel, address: Address, parent: QWidget) -> None:
        super().__init__(parent)
        self._model, self._address = model, address
        self._typed = ""
        self.loaded = False
        self._pause = QTimer(self, singleShot=True, interval=_CHECK_DELAY_MS)
        self._pause.timeout.connect(self._check)
        self._cell = QRect()
        self.textEdited.connect(self._complete)
        self.textChanged.connect(self._grow)
        self._frame(None)

    def _complete(self, text: str) -> None:
        deleting, self._typed = self._typed.startswith(text), text
        whole = completion(text, self._address.column, self._model.grid.plan)
        if whole and not deleting and self.cursorPosition() == len(text):
            self.setText(text + whole[len(text) :])
            self.setSelection(len(text), len(whole) - len(text))
        self._pause.start()

    def cover(self, cell: QRect) -> None:
        self._cell = QRect(cell)
        self._grow()

    def _grow(self) -> None:
        """As in Excel, over the next cells, so that all of a sum or a long name can be seen."""
        cell, parent = self._cell, self.parentWidget()
        room = parent.width() if parent else 0
        width = max(cell.width(), min(room, self.fontMetrics().horizontalAdvance(self.text()) + 3 * PADDING))
        left = cell.left() if width == cell.width() else min(cell.left(), room - width)
        self.setGeometry(left, cell.top(), width, cell.height())

    def start_with(self, text: str) -> None:
        self.loaded = True
        self.setText(text)

    def edit_in_place(self) -> None:
        self._typed = self.text()
        self.end(False)

    def _check(self) -> None:
        if self.isVisible():
            problem = self._model.problem_if_typed(self._address, self.text())
            self._frame(problem)
            self.checked.emit(problem)

    def _frame(self, problem: Problem | None) -> None:
        colour = severity_colour(problem.severity).name() if problem else "palette(highlight)"
        self.setStyleSheet(
            f"QLineEdit {{ border: 2px solid {colour}; padding: 0 2px; background: palette(base); }}"
        )


class CellDelegate(QStyledItemDelegate):
    checked = Signal(object)

    def __init__(self, model: TableModel, view: QTableView) -> None:
        super().__init__(view)
        self._model, self._view = model, view

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        address = self._model.address(index)
        assert address
        editor = CellEditor(self._model, address, parent)
        editor.setAlignment(self._model.alignment(index.column()))
        editor.checked.connect(self.checked)
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Qt calls this again whenever the model changes, which would wipe what is being typed.
        if isinstance(editor, CellEditor) and not editor.loaded:
            editor.start_with(index.data(Qt.ItemDataRole.EditRole))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, CellEditor)
        model.setData(index, editor.text())

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        assert isinstance(editor, CellEditor)
        editor.cover(option.rect)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The view has the first say on an open cell's keys."""
        return self._view.eventFilter(watched, event) or super().eventFilter(watched, event)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, palette, rect = self._model, option.palette, option.rect
        address, problems = model.address(index), model.problems_at(index)
        editable = address is not None and bool(model.flags(index) & Qt.ItemFlag.ItemIsEditable)
        current = index == self._view.currentIndex()
        accent = palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Highlight)
        ground = palette.base().color()
        if not editable:
            ground = blend(ground, palette.text().color(), 0.04)
        if problems:
            ground = blend(ground, severity_colour(problems[0].severity), 0.2)
        if option.state & QStyle.StateFlag.State_Selected:
            ground = blend(ground, accent, 0.08 if current else 0.24)
        painter.save()
        painter.fillRect(rect, blend(ground, palette.text().color(), 0.15))
        painter.fillRect(rect.adjusted(0, 0, -1, -1), ground)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        room = rect.adjusted(PADDING, 0, -PADDING, 0)
        text, faint = model.shown(index.row(), index.column()), not editable
        if swatch := model.swatch(index):
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(swatch))
            painter.drawRoundedRect(QRectF(room.left(), rect.center().y() - 5, SWATCH, SWATCH), 2, 2)
            room.setLeft(room.left() + SWATCH + PADDING)
            if not text:
                text, faint = tr("automatic"), True
        if current and address and has_drop_down(address.column):
            _paint_arrow(painter, arrow_rect(rect), palette)
            room.setRight(rect.right() - ARROW_WIDTH)
        if text:
            painter.setFont(option.font)
            painter.setPen((palette.placeholderText() if faint else palette.text()).color())
            text = option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideRight, room.width())
            painter.drawText(room, model.alignment(index.column()) | Qt.TextFlag.TextSingleLine, text)
        if problems:
            _paint_corner(painter, rect, problems[0].severity)
        if current:
            painter.setPen(QPen(accent, 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(QRectF(rect).adjusted(1, 1, -1, -1))
        painter.restore()


def _paint_arrow(painter: QPainter, rect: QRect, palette: QPalette) -> None:
    painter.fillRect(rect, blend(palette.base().color(), palette.text().color(), 0.1))
    centre = QRectF(rect).center()
    painter.setPen(QPen(palette.text().color(), 1.4))
    painter.drawPolyline([centre + QPointF(-4, -2), centre + QPointF(0, 2), centre + QPointF(4, -2)])


def _paint_corner(painter: QPainter, rect: QRect, severity: Severity) -> None:
    corner = QPointF(rect.topLeft())
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(severity_colour(severity))
    painter.drawPolygon(QPolygonF([corner, corner + QPointF(10, 0), corner + QPointF(0, 10)]))
