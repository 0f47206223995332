"""Excel 97-2003 workbooks, through xlrd."""

import io
from typing import Any

import xlrd
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from desktopapp.spreadsheets.formats.grid import (
    MOST_CELLS,
    Cell,
    Fault,
    Sheet,
    is_percent_format,
    not_a_workbook,
    password_protected,
    too_large,
)

# xlrd cannot count cells without reading them, so the file's size stands in for that.
_MOST_BYTES = 8_000_000


def read_xls(data: bytes) -> list[Sheet]:
    if len(data) > _MOST_BYTES:
        raise too_large(_MOST_BYTES)
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
        )
    except xlrd.biffh.XLRDError as failure:
        if "encrypted" in str(failure):
            raise password_protected() from None
        if "Can't find workbook" in str(failure):
            raise not_a_workbook() from None
        raise
    percents = {
        index
        for index, style in enumerate(book.xf_list)
        if style.format_key in book.format_map
        and is_percent_format(book.format_map[style.format_key].format_str or "")
    }
    sheets, count = [], 0
    for index in range(book.nsheets):
        source = book.sheet_by_index(index)
        count += sum(map(source.row_len, range(source.nrows)))
        if count > MOST_CELLS:
            raise too_large(_MOST_BYTES)
        sheet = Sheet(source.name, hidden=source.visibility != 0)
        for row in range(source.nrows):
            for column, cell in enumerate(source.row(row), 1):
                sheet.put(row + 1, column, _cell(cell, bool(book.datemode), cell.xf_index in percents))
        sheets.append(sheet.finish([(r + 1, c + 1, end, last) for r, end, c, last in source.merged_cells]))
    return sheets


def _cell(cell: Any, from_1904: bool, percent: bool) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Cell(xlrd.error_text_from_code.get(cell.value, "#N/A"), fault=Fault.ERROR)
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return Cell(from_excel(cell.value, MAC_EPOCH if from_1904 else WINDOWS_EPOCH))
        except (OverflowError, ValueError):
            return Cell("#VALUE!", fault=Fault.ERROR)
    return Cell(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value, percent)
