"""A sheet made ready to be searched: text without stray characters, and each row in cells of its own."""

import csv
from dataclasses import replace

from desktopapp.domain.problems import Message
from desktopapp.domain.tables import FORECAST
from desktopapp.spreadsheets.cells.dates import weekdays_spelt
from desktopapp.spreadsheets.cells.values import is_dash, tidy
from desktopapp.spreadsheets.formats.grid import Cell, Cells, Sheet
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.surveying.found import text_of
from desktopapp.spreadsheets.importing.words import captions, looks, vocabulary

_SEPARATORS = "\t;|,"
_HEADER_ROWS = 30  # within which a header of several rows is looked for
_DAY_HEADER = "Day"  # not a column's own name, so it tells nothing of the file's language
_WORKING_DAYS = 5
_LONGEST_ROW = 5_000  # characters


def tidied(sheet: Sheet, findings: Findings) -> Sheet:
    clean, width, packed = replace(sheet, rows={}), 0, 0
    for row, cells in sheet.rows.items():
        if len(cells) == 1 and (parted := _unpacked(cells, width)):
            packed += 1
            if packed == 1:
                message = Message("A whole row stands in this one cell. It is read as separate cells.")
                findings.apply(message, sheet.address(row, min(cells)))
            cells = parted
        for column, cell in cells.items():
            if isinstance(cell.value, str):
                text = tidy(cell.value)
                cell = Cell("-" if text and is_dash(text) else text, *cell[1:])
            clean.put(row, column, cell)
        if _is_header([cell.value for cell in cells.values()]):
            width = max(cells) - min(cells) + 1
    _join_stacked_headers(clean)
    for row in list(clean.rows)[:_HEADER_ROWS]:
        _spell_weekdays(clean.rows[row])
        _name_corner(clean, row)
    return clean


def _spell_weekdays(cells: Cells) -> None:
    """Alone, "S" may be any of three days."""
    short = {at: text for at, text in text_of(cells).items() if len(text) < 3}
    if len(short) >= _WORKING_DAYS:
        for at, day in zip(short, weekdays_spelt(list(short.values())), strict=False):
            cells[at] = Cell(day)


def _name_corner(sheet: Sheet, row: int) -> None:
    """A balance may have nothing over its column of items: Estoque inicial, Produção, Demanda."""
    cells = sheet.rows[row]
    corner = min(cells) - 1
    under = (text_of(sheet.rows.get(row + step, {})).get(corner, "") for step in (1, 2))
    heads = all(looks.is_day(cell.value) or not looks.is_figure(cell.value) for cell in cells.values())
    headed = len(above := sheet.rows.get(row - 1, {})) > 1 and corner in above
    if heads and len(cells) > 1 and not headed and all(map(vocabulary.item_named, under)):
        sheet.rows[row] = {corner: Cell("Item"), **cells}


def _join_stacked_headers(sheet: Sheet) -> None:
    """A forecast on its side has rows for Site, Product and Type over its dates. They make one header."""
    stack: list[int] = []
    for row, cells in list(sheet.rows.items())[:_HEADER_ROWS]:
        corner = min(cells)
        first = cells[corner].value
        column = (
            vocabulary.column_named(FORECAST, first) if isinstance(first, str) and len(cells) > 1 else None
        )
        if column in FORECAST.columns and not any(looks.is_figure(cell.value) for cell in cells.values()):
            stack.append(row)
            continue
        if len(stack) > 1 and looks.is_day(first):
            names: dict[int, str] = {}
            for at, cell in (item for upper in stack for item in sheet.rows.pop(upper).items()):
                for where in range(at, at + cell.width):
                    names[where] = f"{names.get(where, '')} {cell.value}".strip()
            names[corner] = _DAY_HEADER
            sheet.rows = dict(
                sorted({**sheet.rows, stack[-1]: {at: Cell(names[at]) for at in sorted(names)}}.items())
            )
        stack = []


def _is_header(values: list[object]) -> bool:
    return (
        len(values) > 1
        and sum(isinstance(value, str) and vocabulary.is_header(value) for value in values) > 1
    )


def _unpacked(cells: Cells, width: int) -> Cells | None:
    """A row that was pasted or quoted whole. `width` is that of the last header above it."""
    [(first, cell)] = cells.items()
    if not isinstance(cell.value, str) or len(cell.value) > _LONGEST_ROW:
        return None
    for separator in (separator for separator in _SEPARATORS if separator in cell.value):
        line = " ".join(cell.value.splitlines()).replace("\0", "")
        fields = [field.strip() for field in next(csv.reader([line], delimiter=separator))]
        if separator == "," and ", " in line and len(fields) != width:
            continue  # a sentence
        heads = _is_header([*fields]) and separator + " " not in line
        fits = 1 < len(fields) <= width + 1 and 2 * len(fields) > width and any(map(looks.is_figure, fields))
        if (heads or fits) and not captions.is_note(fields[0]):
            return {at: cell._replace(value=field, width=1) for at, field in enumerate(fields, first)}
    return None
