"""Excel 97-2003 workbooks and older ones, through xlrd."""

import contextlib
import io
from itertools import pairwise
from typing import Any

import xlrd

from desktopapp.domain.problems import Message, UserError
from desktopapp.spreadsheets.formats.grid import (
    MOST_CELLS,
    Cell,
    Fault,
    Hiding,
    Sheet,
    password_protected,
    too_large,
)
from desktopapp.spreadsheets.formats.stored_values import Style, number_cell, styled, text_cell

# xlrd cannot count cells without reading them, so the file's size stands in for that.
_MOST_BYTES = 8_000_000
_IRREGULAR = Message(
    "This Excel 97-2003 workbook is written in a way that Bombeio cannot read. "
    "Open it in Excel and save it as an Excel Workbook (.xlsx)."
)


def read_xls(data: bytes) -> list[Sheet]:
    """Empty if the file is another program's."""
    if len(data) > _MOST_BYTES:
        raise too_large(_MOST_BYTES)
    try:
        return _sheets(data)
    except AssertionError:  # xlrd insists on details that Excel and LibreOffice overlook
        raise UserError(_IRREGULAR) from None


def _sheets(data: bytes) -> list[Sheet]:
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
            logfile=io.StringIO(),
            ignore_workbook_corruption=True,  # sectors listed twice, as some web systems write them
        )
    except xlrd.biffh.XLRDError as failure:
        if "encrypted" in str(failure):
            raise password_protected() from None
        if "Can't find workbook" in str(failure):
            return []
        raise
    sheets, count = [], 0
    for index in range(book.nsheets):
        source = book.sheet_by_index(index)
        count += sum(map(source.row_len, range(source.nrows)))
        if count > MOST_CELLS:
            raise too_large(_MOST_BYTES)
        sheets.append(_sheet(book, source))
    return sheets


def _sheet(book: Any, source: Any) -> Sheet:
    codes = {key: entry.format_str or "" for key, entry in book.format_map.items()}
    struck = {index for index, font in enumerate(book.font_list) if font.struck_out}
    styles = {
        index: Style(codes.get(xf.format_key, ""), xf.font_index in struck)
        for index, xf in enumerate(book.xf_list)
    }
    sheet = Sheet(source.name, hidden=source.visibility != 0, from_1904=bool(book.datemode))
    for row in range(source.nrows):
        for column, cell in enumerate(source.row(row)):
            fonts = source.rich_text_runlist_map.get((row, column), ())
            changes = [(start, font in struck) for start, font in fonts]
            style = styles.get(cell.xf_index, Style())
            sheet.put(row + 1, column + 1, _cell(cell, style, changes, sheet.from_1904))
    for row, about in source.rowinfo_map.items():
        if about.hidden:
            sheet.hidden_rows[row + 1] = Hiding.COLLAPSED if about.outline_level else Hiding.HIDDEN
    sheet.hidden_columns = {column + 1 for column, about in source.colinfo_map.items() if about.hidden}
    for (row, column), note in source.cell_note_map.items():
        sheet.comment(row + 1, column + 1, note.text)
    # xlrd gives a filter's range, but not whether it is in use.
    if Hiding.COLLAPSED not in sheet.hidden_rows.values():
        for name in book.name_map.get("_filterdatabase", ()):
            with contextlib.suppress(xlrd.biffh.XLRDError):
                if name.scope == source.number:
                    _, above, bottom, _, _ = name.area2d(clipped=False)
                    sheet.filter_rows(above + 1, bottom)
    return sheet.finish([(r + 1, c + 1, end, last) for r, end, c, last in source.merged_cells])


def _cell(cell: Any, style: Style, changes: list[tuple[int, bool]], from_1904: bool) -> Cell:
    """`changes` are the characters at which the font changes, and whether it is struck through from there."""
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return styled(xlrd.error_text_from_code.get(cell.value, "#N/A"), style, Fault.ERROR)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return styled(bool(cell.value), style)
    if not isinstance(cell.value, str):
        return number_cell(cell.value, style, from_1904)
    pieces = pairwise([(0, style.struck), *changes, (len(cell.value), False)])
    return text_cell([(cell.value[start:end], struck) for (start, struck), (end, _) in pieces], style)
