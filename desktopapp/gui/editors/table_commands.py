"""The clipboard, row and sorting commands of one table, each a single undo step."""

from collections.abc import Collection
from datetime import date

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication

from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import UserError
from desktopapp.domain.tables import TABLES, Table
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.editors import blocks, edits
from desktopapp.gui.editors.cell_range import Address
from desktopapp.gui.editors.cell_text import typed_text
from desktopapp.gui.editors.table_model import TableModel
from desktopapp.gui.editors.table_view import TableView
from desktopapp.presentation.language import say, tr, tr_count
from desktopapp.spreadsheets.saved.plan_sheets import plan_days


class TableCommands(QObject):
    fell_short = Signal(str)  # why a command did less than was asked

    def __init__(self, document: Document, model: TableModel, view: TableView) -> None:
        super().__init__(view)
        self._document, self._model, self._view = document, model, view
        self._table = model.grid.table

    def copy(self) -> None:
        if editor := self._view.cell_editor:
            editor.copy()
            return
        grid, (rows, columns) = self._model.grid, self._view.selected_lines()
        rows = rows if grid.is_settings else grid.existing(rows) or rows
        block = [[self._copied(row, column) for column in columns] for row in rows]
        QApplication.clipboard().setText(blocks.block_text(block))

    def cut(self) -> None:
        if editor := self._view.cell_editor:
            editor.cut()
        else:
            self.copy()
            self._model.write(tr("Cut cells"), dict.fromkeys(self._selected_addresses(), ""))

    def paste(self) -> None:
        if editor := self._view.cell_editor:
            editor.paste()
            return
        try:
            block = blocks.read_block(QApplication.clipboard().text())
        except UserError as refusal:
            self.fell_short.emit(say(refusal.message))
            return
        if not block:
            return
        grid, (rows, columns) = self._model.grid, self._view.selected_lines()
        if len(rows) == grid.height > 1:
            rows = grid.existing(rows) or rows
        paste = blocks.pasted(grid, block, rows, columns)
        self._model.write(tr("Paste cells"), paste.texts)
        self._view.select_addresses(paste.texts)
        if paste.left_out:
            self.fell_short.emit(
                tr_count(
                    "{count} cell had no place in this table and was left out.",
                    "{count} cells had no place in this table and were left out.",
                    paste.left_out,
                )
            )

    def clear(self) -> None:
        self._model.write(tr("Clear cells"), dict.fromkeys(self._selected_addresses(), ""))

    def fill_down(self) -> None:
        """Repeat the selection's first row, or with one row selected, the row above."""
        grid, (rows, _) = self._model.grid, self._view.selected_lines()
        source = rows[0] - (len(rows) == 1)
        if source >= 0 and not grid.is_settings:
            texts = {
                address: typed_text(grid.value(Address(source, address.column)), address.column)
                for address in self._selected_addresses()
                if address.row != source and (address.row < len(grid.rows) or len(rows) == 1)
            }
            self._model.write(tr("Fill down"), texts)

    def go_to_blank_row(self) -> None:
        """The plan gains the row when something is typed in it."""
        self._view.commit_typing()
        if not self._model.grid.is_settings:
            columns = self._model.grid.columns
            self._view.go_to(len(self._model.grid.rows), [column.required for column in columns].index(True))
            self._view.setFocus()

    def insert_rows(self) -> None:
        if rows := self._selected_rows():
            plan = edits.with_blank_rows(self._document.plan, self._table, rows[0], len(rows))
            self._edit_plan(tr("Insert rows"), plan)

    def delete_rows(self) -> None:
        if rows := self._selected_rows():
            column = self._view.currentIndex().column()
            self._model.apply(
                tr("Delete rows"), edits.without_rows(self._document.scenario, self._table, rows)
            )
            self._view.go_to(rows[0], column)

    def sort_ascending(self) -> None:
        self._sort(descending=False)

    def sort_descending(self) -> None:
        self._sort(descending=True)

    def sort_either_way(self, column: int) -> None:
        """Ascending, unless it already is."""
        self._view.go_to(0, column)
        grid = self._model.grid
        self._sort(
            descending=not grid.is_settings
            and edits.sorted_by(grid, grid.columns[column], False) is grid.plan
        )

    def selected_days(self) -> set[date]:
        grid, (_, columns) = self._model.grid, self._view.selected_lines()
        return {day for i in columns if (day := grid.columns[i].day) and day in grid.plan.forecast_days}

    def days_outside_plan(self) -> set[date]:
        inside = plan_days(self._document.plan, ahead=True)
        return set(self._document.plan.forecast_days) - set(inside) if inside else set()

    def delete_selected_days(self) -> None:
        self._delete_days(self.selected_days())

    def delete_days_outside_plan(self) -> None:
        self._delete_days(self.days_outside_plan())

    def unlisted_name(self) -> tuple[Table, str] | None:
        """The current cell's name, and the table that lacks it."""
        address = self._model.address(self._view.currentIndex())
        if address and address.column.refers_to:
            name = self._model.grid.value(address)
            if isinstance(name, str) and name not in address.column.names_in(self._document.plan):
                return TABLES[address.column.refers_to], name
        return None

    def list_name(self) -> None:
        if unlisted := self.unlisted_name():
            table, name = unlisted
            label = tr("Add “{name}” to {table}", name=name, table=table.label)
            self._edit_plan(label, edits.with_name_listed(self._document.plan, table, name))

    def _sort(self, descending: bool) -> None:
        self._view.commit_typing()
        address = self._model.address(self._view.currentIndex())
        if address and not self._model.grid.is_settings:
            plan = edits.sorted_by(self._model.grid, address.column, descending)
            self._edit_plan(tr("Sort by {column}", column=address.column.label), plan)

    def _delete_days(self, days: Collection[date]) -> None:
        self._view.commit_typing()
        self._edit_plan(tr("Delete days"), edits.without_days(self._document.plan, days))

    def _edit_plan(self, label: str, plan: Plan) -> None:
        self._model.apply(label, self._document.scenario.with_plan(plan))

    def _selected_rows(self) -> list[int]:
        self._view.commit_typing()
        return self._model.grid.existing(self._view.selected_lines()[0])

    def _selected_addresses(self) -> list[Address]:
        indexes = self._view.selectedIndexes() or [self._view.currentIndex()]
        found = (self._model.grid.editable_address(i.row(), i.column()) for i in indexes if i.isValid())
        return [address for address in found if address]

    def _copied(self, row: int, column: int) -> str:
        address = self._model.grid.address(row, column)
        if address is None:
            return self._model.shown(row, column)
        return blocks.copied_text(self._model.grid.value(address), address.column)
