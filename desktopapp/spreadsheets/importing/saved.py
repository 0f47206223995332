"""A workbook that we wrote: its sheets as plain values, and the tables that nobody has touched since."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta

from desktopapp.domain.plan import Plan
from desktopapp.domain.tables import SETTINGS, Table
from desktopapp.spreadsheets.formats.grid import Sheet, column_letters
from desktopapp.spreadsheets.importing.entries import Entry, Part, entries_of
from desktopapp.spreadsheets.importing.words.known_names import NAMING_KEYS
from desktopapp.spreadsheets.saved.about import About, Contents, find_about
from desktopapp.spreadsheets.saved.exact_values import Rows, Sheets
from desktopapp.spreadsheets.saved.extras import format_version
from desktopapp.spreadsheets.saved.plan_sheets import column_headed, table_called, with_table_as_written

_ROWS_OF_MARK = 10  # the mark of a workbook of ours is among a sheet's first rows


def is_ours(sheets: Sequence[Sheet]) -> bool:
    """A template is ours too."""
    return format_version(plain_values(sheets, _ROWS_OF_MARK)) is not None


def is_saved(sheets: Sequence[Sheet]) -> bool:
    about = find_about(plain_values(sheets)) if is_ours(sheets) else None
    return about is not None and about.contents is not Contents.TEMPLATE


def plain_values(sheets: Sequence[Sheet], most_rows: int | None = None) -> Sheets:
    plain = {}
    for sheet in sheets:
        numbers = [row for row in sheet.rows if most_rows is None or row <= most_rows]
        rows: list[Sequence[object]] = [()] * max(numbers, default=0)
        for row in numbers:
            values: list[object] = [None] * max(sheet.rows[row])
            for column, cell in sheet.rows[row].items():
                values[column - 1] = None if cell.merged_from else _plain(cell.value)
            rows[row - 1] = values
        plain[sheet.name] = rows
    return plain


def _plain(value: object) -> object:
    is_clock = isinstance(value, timedelta) and value.days == 0
    return (datetime.min + value).time() if is_clock and isinstance(value, timedelta) else value


def untouched_parts(about: About, values: Sheets) -> dict[str, Part]:
    """By sheet name. They are taken exactly as they were saved, mistakes included."""
    return {
        name: _part(name, table, values[name], written.rows)
        for name, written in about.written.items()
        if (table := table_called(name)) and about.untouched(values, name)
    }


def names_in(parts: Iterable[Part]) -> Iterator[tuple[str, str]]:
    for part in parts:
        for column in part.table.columns:
            defines = column.key == part.table.name_column
            if key := NAMING_KEYS.get(part.table.key if defines else column.refers_to or ""):
                names = (entry.values.get(column.key) for entry in part.entries)
                yield from ((key, name) for name in names if isinstance(name, str))


def _part(name: str, table: Table, rows: Rows, count: int) -> Part:
    entries = entries_of(with_table_as_written(Plan(), table, rows, count), table)
    if table is SETTINGS:
        columns = {row: column_headed(table, values[0]) for row, values in enumerate(rows, 1) if values}
        cells = {column.key: f"{name}!B{row}" for row, column in columns.items() if column}
        settings = [Entry({key: entries[0].values[key]}, {key: cell}) for key, cell in cells.items()]
        return Part(table, f"{name}!A1", f"{name}!A1:B{len(rows)}", {}, settings, exact=True)
    columns = {at: column_headed(table, header) for at, header in enumerate(rows[0], 1)}
    letters = {column.key: column_letters(at) for at, column in columns.items() if column}
    for row, entry in enumerate(entries, 2):
        entry.cells = {key: f"{name}!{letter}{row}" for key, letter in letters.items()}
    headers = {key: f"{name}!{letter}1" for key, letter in letters.items()}
    area = f"{name}!A1:{column_letters(len(rows[0]))}{len(entries) + 1}"
    return Part(table, f"{name}!A1", area, headers, entries, exact=True)
