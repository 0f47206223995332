"""The editor of each table: its buttons, its grid and its line of help."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QItemSelectionModel, QObject, QPoint, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QMenu, QScrollArea, QSplitter, QToolButton, QVBoxLayout, QWidget

from desktopapp.domain.problems import Place, Problem, Severity
from desktopapp.domain.tables import FORECAST, LINE_FILL, SETTINGS, TABLES, Column, Table
from desktopapp.gui.document.focus import Focus, Selection
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.editors.column_widths import ColumnWidths
from desktopapp.gui.editors.line_fill_strip import LineFillStrip
from desktopapp.gui.editors.message_line import MessageLine
from desktopapp.gui.editors.offer_button import OfferButton
from desktopapp.gui.editors.subjects import is_about, subject_of
from desktopapp.gui.editors.table_commands import TableCommands
from desktopapp.gui.editors.table_model import TableModel
from desktopapp.gui.editors.table_view import TableView
from desktopapp.presentation.language import say, tr

Keys = QKeySequence.StandardKey


def plan_editors(document: Document, focus: Focus) -> dict[str, "PlanEditor"]:
    """An editor for each table, by its key."""
    return {key: PlanEditor(document, focus, table) for key, table in TABLES.items()}


class PlanEditor(QWidget):
    def __init__(
        self,
        document: Document,
        focus: Focus,
        table: Table,
        parent: QWidget | None = None,
        compact: bool = False,
    ) -> None:
        """A `compact` one is for a dialog: it has fewer buttons, no margins, and its own keys for undo."""
        super().__init__(parent)
        self._compact = compact
        self.title = say(table.label)
        self._document, self._focus, self._table = document, focus, table
        self._selecting = False  # the table and the focus are telling each other, which must not echo
        self.model = TableModel(document, table, self)
        self.view = TableView(self.model)
        self.view.setAccessibleName(self.title)
        self.message = MessageLine()
        self.add_column = OfferButton(tr("Add setting") if table is SETTINGS else tr("Add column"))
        self._offered: tuple[Column, ...] | None = None
        self.strip = LineFillStrip(self.model) if table is LINE_FILL else None
        self._commands = TableCommands(document, self.model, self.view)
        self._make_actions()
        self._lay_out()
        self._connect()
        self._follow_plan()
        self._follow_focus(focus.selection)

    def reveal(self, place: Place) -> None:
        self.view.commit_typing()
        for column in self.model.grid.hidden_columns:
            if column.key == place.column:
                self.model.show_column(column)
        self.view.setFocus()
        self.view.go_to(*self.model.grid.position(place))

    def cut(self) -> None:
        self._commands.cut()

    def copy(self) -> None:
        self._commands.copy()

    def paste(self) -> None:
        self._commands.paste()

    def add_row(self) -> None:
        self._commands.go_to_blank_row()

    def delete_rows(self) -> None:
        self._commands.delete_rows()

    def commit_pending_edit(self) -> None:
        self.view.commit_typing()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The table's keys win over the window's shortcuts for the same keys while it has the focus."""
        if (
            isinstance(event, QKeyEvent)
            and event.type() != QEvent.Type.KeyRelease
            and not self.view.cell_editor
        ):
            modifiers = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
            pressed = QKeySequence(event.key() | modifiers.value)
            for action in self._actions.values():
                if pressed in action.shortcuts():
                    if event.type() == QEvent.Type.KeyPress:
                        action.trigger()
                    event.accept()
                    return True
        return False

    def _make_actions(self) -> None:
        commands = self._commands
        self._actions: dict[str, QAction] = {}

        def add(name: str, title: str, handler: Callable[[], None], *keys: Keys | str) -> None:
            self._actions[name] = action = QAction(title, self)
            action.setShortcuts([each for key in keys for each in _bindings(key)])
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            action.triggered.connect(handler)

        add("cut", tr("Cut"), commands.cut, Keys.Cut)
        add("copy", tr("Copy"), commands.copy, Keys.Copy)
        add("paste", tr("Paste"), commands.paste, Keys.Paste)
        add("clear", tr("Clear cells"), commands.clear, "Del", "Backspace")
        if self._table is not SETTINGS:
            add("fill", tr("Fill down"), commands.fill_down, "Ctrl+D")
            add("add", tr("Add row"), commands.go_to_blank_row)
            add("insert", tr("Insert rows"), commands.insert_rows, "Ctrl++", "Ctrl+Shift++")
            add("delete", tr("Delete rows"), commands.delete_rows, "Ctrl+-")
            add("ascending", tr("Sort A to Z"), commands.sort_ascending)
            add("descending", tr("Sort Z to A"), commands.sort_descending)
        if self._compact:
            add("undo", tr("Undo"), self._document.undo_stack.undo, Keys.Undo)
            add("redo", tr("Redo"), self._document.undo_stack.redo, Keys.Redo, "Ctrl+Y")
        if self._table is FORECAST:
            add("days", tr("Delete days"), commands.delete_selected_days)
            add("outside", tr("Delete days outside the plan"), commands.delete_days_outside_plan)

    def _named(self, names: Sequence[str]) -> list[QAction]:
        return [self._actions[name] for name in names if name in self._actions]

    def _lay_out(self) -> None:
        buttons = QHBoxLayout()
        buttons.setSpacing(4)
        sorting = () if self._compact else ("ascending", "descending")
        for action in self._named(("add", "delete", *sorting, "outside")):
            button = QToolButton()
            button.setDefaultAction(action)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            buttons.addWidget(button)
        buttons.addWidget(self.add_column)
        buttons.addStretch()
        column = QVBoxLayout(self)
        column.setContentsMargins(*(0, 0, 0, 0) if self._compact else (6, 6, 6, 4))
        column.setSpacing(4)
        column.addLayout(buttons)
        column.addWidget(self._beside_strip(self.strip) if self.strip else self.view, 1)
        column.addWidget(self.message)
        self.setFocusProxy(self.view)
        ColumnWidths(self.view, self.model)

    def _beside_strip(self, strip: LineFillStrip) -> QSplitter:
        self._strip_area = QScrollArea(widgetResizable=True)
        self._strip_area.setWidget(strip)
        self._strip_area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._strip_area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        strip.parcel_clicked.connect(self._reveal_parcel)
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(self.view)
        splitter.addWidget(self._strip_area)
        splitter.setSizes([5000, 5000])
        return splitter

    def _connect(self) -> None:
        view = self.view
        view.installEventFilter(self)
        for widget in (view, view.horizontalHeader(), view.verticalHeader()):
            widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.customContextMenuRequested.connect(self._cell_menu)
        view.horizontalHeader().customContextMenuRequested.connect(self._column_menu)
        view.verticalHeader().customContextMenuRequested.connect(self._row_menu)
        view.horizontalHeader().sectionDoubleClicked.connect(self._commands.sort_either_way)
        view.selectionModel().currentChanged.connect(self._follow_cursor)
        view.delegate.checked.connect(self._explain)
        view.typing_ended.connect(self._explain_current_cell)
        self._commands.fell_short.connect(self._warn)
        self.model.plan_changed.connect(self._follow_plan)
        self.model.work_dropped.connect(self._offer_undo)
        self._document.settling.connect(self.commit_pending_edit)
        self._document.replaced.connect(self._start_afresh)
        self._document.undo_stack.indexChanged.connect(self._forget_stale_news)
        self._focus.selected.connect(self._follow_focus)

    def _start_afresh(self) -> None:
        self.view.abandon_typing()
        self._selecting = True
        self.view.go_to(0, 0)
        self._selecting = False
        self._forget_stale_news()

    def _follow_plan(self) -> None:
        self._news_of: object = None  # the scenario that the message line is reporting on
        if "outside" in self._actions:
            self._actions["outside"].setEnabled(bool(self._commands.days_outside_plan()))
        if (hidden := self.model.grid.hidden_columns) != self._offered:
            self._offered = hidden
            self.add_column.offer((c.header, c.help, partial(self._reveal_column, c)) for c in hidden)
        self._explain_current_cell()

    def _reveal_column(self, column: Column) -> None:
        self.reveal(Place(self._table.key, max(0, self.view.currentIndex().row()), column.key))

    def _follow_cursor(self) -> None:
        row, rows = self.view.currentIndex().row(), self.model.grid.rows
        self._explain_current_cell()
        if self.strip and (parcel := self.strip.mark_row(row)):
            self._strip_area.ensureVisible(0, int(parcel.center().y()), 0, int(2 * parcel.height()))
        if self.view.hasFocus() and not self._selecting and 0 <= row < len(rows):
            self._selecting = True
            self._focus.select(subject_of(rows[row]) or self._focus.selection)
            self._selecting = False

    def _follow_focus(self, selection: Selection) -> None:
        if self._selecting or self.view.cell_editor:
            return
        if rows := [index for index, row in enumerate(self.model.grid.rows) if is_about(row, selection)]:
            self._selecting = True
            first = self.model.index(rows[0], max(0, self.view.currentIndex().column()))
            self.view.scrollTo(first.siblingAtRow(rows[-1]))
            self.view.selectionModel().setCurrentIndex(first, QItemSelectionModel.SelectionFlag.NoUpdate)
            self.view.select_cells(rows, 0, self.model.columnCount() - 1)
            self.view.scrollTo(first)
            self._selecting = False

    def _reveal_parcel(self, row: int) -> None:
        self.reveal(Place(LINE_FILL.key, row, "product"))

    def _explain_current_cell(self) -> None:
        if self._news_of is not None:
            return
        problems = self.model.problems_at(self.view.currentIndex())
        if problems and (unlisted := self._commands.unlisted_name()):
            title = tr("Add “{name}” to {table}", name=unlisted[1], table=unlisted[0].label)
            self.message.say(
                say(problems[0].message), problems[0].severity, (title, self._commands.list_name)
            )
        else:
            self._explain(next(iter(problems or self._table_problems()), None))

    def _table_problems(self) -> list[Problem]:
        """An empty table needs its help more than it needs to be told that it is empty."""
        return self.model.table_problems() if self.model.grid.rows else []

    def _explain(self, problem: Problem | None) -> None:
        self._news_of = None
        if problem:
            self.message.say(say(problem.message), problem.severity)
        else:
            self.message.say(self._help())

    def _help(self) -> str:
        """The table's, and then the current column's."""
        grid, index = self.model.grid, self.view.currentIndex()
        address = grid.address(max(0, index.row()), 0 if grid.is_settings else max(0, index.column()))
        column = address.column if address else None
        own = f"{say(column.label)}: {say(column.help)}" if column and column.help else ""
        return own if own and grid.is_settings else f"{say(self._table.help or '')} {own}".strip()

    def _warn(self, text: str) -> None:
        self.message.say(text, Severity.WARNING)

    def _offer_undo(self, text: str) -> None:
        """It stays up until the next change, because Enter moves on from the cell at once."""
        self.message.say(text, Severity.WARNING, (tr("Undo"), self._document.undo_stack.undo))
        self._news_of = self._document.scenario

    def _forget_stale_news(self) -> None:
        if self._news_of not in (None, self._document.scenario):
            self._follow_plan()

    def _cell_menu(self, point: QPoint) -> None:
        self._show_menu(self.view.viewport().mapToGlobal(point))

    def _column_menu(self, point: QPoint) -> None:
        header = self.view.horizontalHeader()
        if not self.view.selectionModel().isColumnSelected(header.logicalIndexAt(point)):
            self.view.selectColumn(header.logicalIndexAt(point))
        self._show_menu(header.mapToGlobal(point))

    def _row_menu(self, point: QPoint) -> None:
        header = self.view.verticalHeader()
        if not self.view.selectionModel().isRowSelected(header.logicalIndexAt(point)):
            self.view.selectRow(header.logicalIndexAt(point))
        self._show_menu(header.mapToGlobal(point))

    def _show_menu(self, where: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        days = ("days",) if self._table is FORECAST and self._commands.selected_days() else ()
        groups = (
            ("cut", "copy", "paste", "clear", "fill"),
            ("insert", "delete", *days),
            ("ascending", "descending"),
        )
        for group in groups:
            menu.addActions(self._named(group))
            menu.addSeparator()
        menu.popup(where)


def _bindings(key: Keys | str) -> list[QKeySequence]:
    return [QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key)
