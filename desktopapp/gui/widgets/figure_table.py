"""Tables that are only read."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHeaderView, QTableView, QTreeWidget, QTreeWidgetItem

_NARROWEST = 14  # digits
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def style_as_list(table: QTableView) -> None:
    """Close, striped rows with no grid, of which whole ones are selected."""
    table.setFrameShape(QFrame.Shape.NoFrame)
    table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    table.setAlternatingRowColors(True)
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setTabKeyNavigation(False)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 7)
    header = table.horizontalHeader()
    header.setHighlightSections(False)
    header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    header.setStretchLastSection(True)


class FigureTable(QTreeWidget):
    def __init__(self, words: Sequence[str], figures: Sequence[str] = ()) -> None:
        """The headers of the columns that hold words, and of those after them that hold figures."""
        super().__init__()
        self._figures = range(len(words), len(words) + len(figures))
        self.setHeaderLabels([*words, *figures])
        self.setRootIsDecorated(False)
        self.setAlternatingRowColors(True)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.header().setMinimumSectionSize(_NARROWEST * self.fontMetrics().horizontalAdvance("0"))
        self._align(self.headerItem())

    def add_row(self, texts: Iterable[str], bold: bool = False) -> None:
        item, font = QTreeWidgetItem(self, list(texts)), self.font()
        font.setBold(bold)
        for column in range(self.columnCount()):
            item.setFont(column, font)
        self._align(item)

    def _align(self, item: QTreeWidgetItem) -> None:
        for column in self._figures:
            item.setTextAlignment(column, _RIGHT)
