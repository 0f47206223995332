"""The preview's lists: what changes, the problems, and what was followed or passed over."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
)

from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Problem, Severity
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import SETTINGS, TANKS, Table
from desktopapp.presentation.language import say, tr
from desktopapp.presentation.sentences import problem_place
from desktopapp.spreadsheets.formats.grid import Sheet
from desktopapp.spreadsheets.importing.differences import TableChanges, changes, shown
from desktopapp.spreadsheets.importing.entries import Part
from desktopapp.spreadsheets.importing.findings import Remark
from desktopapp.spreadsheets.importing.layout import Spot
from desktopapp.spreadsheets.importing.words.vocabulary import QUANTITIES

_MOST_ROWS = 500
_FEW_CHANGES = 8  # a table with no more than this is shown open
_PADDING = 6
_WIDEST_COLUMN = 26  # characters


class _Wrapping(QStyledItemDelegate):
    """Makes each row as tall as its texts need, so that no sentence is cut short."""

    def __init__(self, tree: QTreeWidget) -> None:
        super().__init__(tree)
        self._tree = tree

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        size, metrics = super().sizeHint(option, index), self._tree.fontMetrics()
        width = widest = _WIDEST_COLUMN * metrics.averageCharWidth()
        if index.column() == self._tree.columnCount() - 1:
            width = self._tree.columnWidth(index.column()) - 2 * _PADDING
        height = metrics.boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, index.data() or "").height()
        return QSize(min(size.width(), widest) + 3 * _PADDING, height + _PADDING)


class Listing(QTreeWidget):
    cell_chosen = Signal(str)  # the text of a row's first column

    def __init__(self, *headers: str) -> None:
        super().__init__()
        self.setHeaderLabels(headers)
        self.setRootIsDecorated(False)
        self.setAlternatingRowColors(True)
        self.setWordWrap(True)
        self.setVerticalScrollMode(QTreeWidget.ScrollMode.ScrollPerPixel)
        self.setItemDelegate(_Wrapping(self))
        for column in range(len(headers) - 1):
            self.header().setSectionResizeMode(column, QHeaderView.ResizeMode.ResizeToContents)
        self.header().sectionResized.connect(self.scheduleDelayedItemsLayout)
        self.itemClicked.connect(self._choose)
        self.currentItemChanged.connect(self._choose)

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if item and self.hasFocus():
            self.cell_chosen.emit(item.text(0))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.scheduleDelayedItemsLayout()

    def fill(
        self, rows: Sequence[Sequence[str]], parent: QTreeWidgetItem | None = None
    ) -> list[QTreeWidgetItem]:
        """Replaces the list's rows, or gives a row its children."""
        if parent is None:
            self.clear()
            self.viewport().update()  # the delayed layout repaints only the row that was current
            parent = self.invisibleRootItem()
        items = [QTreeWidgetItem(parent, list(row)) for row in rows[:_MOST_ROWS]]
        if len(rows) > _MOST_ROWS:
            QTreeWidgetItem(parent, [tr("and {count} more", count=len(rows) - _MOST_ROWS)])
        return items


class ProblemList(Listing):
    def __init__(self) -> None:
        super().__init__(tr("Where"), tr("Problem"))

    def show_problems(self, problems: Sequence[Problem]) -> None:
        """One that is repeated down a column is listed once. The sheet marks each of its cells."""
        alike: dict[object, list[Problem]] = {}
        for problem in problems:
            spot = Spot.at(problem.cell or "")
            alike.setdefault((problem.message, spot.sheet, spot.column) if spot.row else problem, []).append(
                problem
            )
        problems = [first for first, *_ in alike.values()]
        items = self.fill(
            [(problem_place(first), _repeated(first, len(rest))) for first, *rest in alike.values()]
        )
        pictures = QStyle.StandardPixmap
        for item, problem in zip(items, problems, strict=False):
            grave = problem.severity is Severity.ERROR
            picture = pictures.SP_MessageBoxCritical if grave else pictures.SP_MessageBoxWarning
            item.setIcon(0, self.style().standardIcon(picture))


class RemarkList(Listing):
    def __init__(self, title: str) -> None:
        super().__init__(tr("Where"), title)

    def show_remarks(self, remarks: Sequence[Remark], sheets: Sequence[Sheet]) -> None:
        """In the order in which they stand in the file."""
        order = {sheet.name: index for index, sheet in enumerate(sheets)}

        def place(remark: Remark) -> tuple[int, int]:
            spot = Spot.at(remark.cell)
            return order.get(spot.sheet, 0), spot.row

        self.fill([(cell, say(what)) for cell, what in sorted(remarks, key=place)])


class ChangeList(Listing):
    def __init__(self) -> None:
        super().__init__(tr("Part of the plan"), tr("What the import does"))
        self.setRootIsDecorated(True)

    def show_changes(self, before: Scenario, after: Scenario, parts: Sequence[Part]) -> None:
        compared = [c for c in changes(before.plan, after.plan) if c or c.table.rows_in(after.plan)]
        compared.sort(key=lambda table: not table)
        rows = [(say(table.table.label), _outcome(table, parts, before)) for table in compared]
        if before.schedule or before.locks or after.schedule:
            rows.append((tr("Schedule and locks"), _schedule_outcome(before, after)))
        if before.revisions:
            kept = (
                tr("Kept from the open plan")
                if after.revisions == before.revisions
                else tr("Left behind with the open plan's week")
            )
            rows.append((tr("Issued revisions"), kept))
        items = self.fill(rows)
        for item, table in zip(items, compared, strict=False):
            if details := table.details():
                self.fill(details, item)
                item.setExpanded(len(details) <= _FEW_CHANGES)
                font = item.font(0)
                font.setBold(True)
                item.setFont(0, font)


def _repeated(problem: Problem, more: int) -> str:
    text = say(problem.message)
    return f"{text} ({tr('and {count} more', count=more)})" if more else text


def _outcome(table: TableChanges, parts: Sequence[Part], before: Scenario) -> str:
    own = [part for part in parts if part.table is table.table]
    if not table and not own:
        return tr("Kept from the open plan")
    outcome = table.summary() or tr("No change")
    given = {key for part in own for entry in part.entries for key in entry.values}
    given |= {change.column.key for change in table.changed}
    kept = _kept(table.table, before.plan, given)
    return tr("{outcome}. Kept: {columns}.", outcome=outcome, columns="; ".join(kept)) if kept else outcome


def _kept(table: Table, plan: Plan, given: set[str]) -> list[str]:
    """What stays although the file has the table: tank quantities, and settings that are not the default."""
    if table is SETTINGS:
        (settings,) = (each for each in changes(Plan(), plan) if each.table is SETTINGS)
        return [
            f"{say(c.column.header)} = {shown(c.after)}"
            for c in settings.changed
            if c.column.key not in given
        ]
    if table is not TANKS:
        return []
    return [
        say(column.label)
        for column in QUANTITIES.values()
        if column.key not in given and any(column.of(tank) is not None for tank in plan.tanks)
    ]


def _schedule_outcome(before: Scenario, after: Scenario) -> str:
    if (before.schedule, before.locks) == (after.schedule, after.locks):
        return tr("Kept from the open plan")
    if after.schedule or after.locks:
        return tr("Replaced by the file's")
    return tr("Dropped, because they were made for another plan")
