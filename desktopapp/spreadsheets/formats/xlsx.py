""".xlsx and .xlsm, through openpyxl's parsers.

`load_workbook` cannot serve: it shows a formula or its value but not both, and it either fills every merged
cell or, when read-only, hides the merges and trusts the sheet's stated dimensions.
"""

import io
import re
import warnings
from datetime import time
from typing import Any
from zipfile import ZipFile

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import ARC_STYLE, SHEET_MAIN_NS
from openpyxl.xml.functions import fromstring, iterparse

from desktopapp.domain.problems import Message, UserError
from desktopapp.spreadsheets.formats.grid import Cell, Fault, Sheet, is_percent_format

_NS = f"{{{SHEET_MAIN_NS}}}"
_LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384
_LARGEST_EXACT_INTEGER = 2**53
_STRICT = b"purl.oclc.org/ooxml/spreadsheetml"
_RECALCULATE = re.compile(rb'fullCalcOnLoad="(?:1|true)"')


def read_xlsx(data: bytes) -> list[Sheet]:
    reader: Any = ExcelReader(io.BytesIO(data), keep_links=False)
    with reader.archive as archive, warnings.catch_warnings(action="ignore"):
        workbook = archive.read("xl/workbook.xml") if "xl/workbook.xml" in reader.valid_files else b""
        if _STRICT in workbook:
            message = Message(
                "The workbook is saved as Strict Open XML. "
                "Open it in Excel and save it as an Excel Workbook (.xlsx)."
            )
            raise UserError(message)
        reader.read_manifest()
        reader.read_strings()
        reader.read_workbook()
        formats = _number_formats(archive)
        percents = {style for style, code in enumerate(formats) if is_percent_format(code)}
        parser = WorkSheetParser(
            None,  # type: ignore[arg-type]
            reader.shared_strings,
            data_only=True,
            epoch=reader.wb.epoch,
            date_formats={style for style, code in enumerate(formats) if is_date_format(code)},
            timedelta_formats={style for style, code in enumerate(formats) if is_timedelta_format(code)},
        )
        sheets = [
            _fill(Sheet(entry.name, hidden=entry.state != "visible"), archive, link.target, parser, percents)
            for entry, link in reader.parser.find_sheets()
            if link.Type.endswith("/worksheet")
        ]
    if _RECALCULATE.search(workbook):
        _doubt_zeros(sheets)
    return sheets


def _number_formats(archive: ZipFile) -> list[str]:
    """Each cell style's number format. The rest of the styles is slow to read, and often malformed."""
    if ARC_STYLE not in archive.namelist():
        return []
    styles = fromstring(archive.read(ARC_STYLE))
    custom = styles.iterfind(f"{_NS}numFmts/{_NS}numFmt")
    codes = BUILTIN_FORMATS | {int(entry.get("numFmtId", 0)): entry.get("formatCode", "") for entry in custom}
    return [codes.get(int(xf.get("numFmtId", 0)), "") for xf in styles.iterfind(f"{_NS}cellXfs/{_NS}xf")]


def _fill(sheet: Sheet, archive: ZipFile, part: str, parser: Any, percents: set[int]) -> Sheet:
    merges = []
    parser.row_counter = 0
    with archive.open(part) as source:
        for _, element in iterparse(source):
            if element.tag == f"{_NS}row":
                parser.row_counter = int(float(element.get("r", parser.row_counter + 1)))
                parser.col_counter = 0
                for child in element.iterfind(f"{_NS}c"):
                    if len(child) or "r" not in child.attrib:
                        parsed = parser.parse_cell(child)
                        sheet.put(parsed["row"], parsed["column"], _cell(child, parsed, percents))
                element.clear()
            elif element.tag == f"{_NS}mergeCell":
                left, top, right, bottom = range_boundaries(element.get("ref", ""))
                merges.append((top or 1, left or 1, bottom or _LAST_ROW, right or _LAST_COLUMN))
    return sheet.finish(merges)


def _cell(element: Any, parsed: dict[str, Any], percents: set[int]) -> Cell:
    formula, value = element.find(f"{_NS}f"), parsed["value"]
    # A formula whose result is "" is saved as text with an empty value.
    empty_text = element.get("t") == "str" and element.find(f"{_NS}v") is not None
    if formula is not None and value is None and not empty_text:
        return Cell(f"={formula.text or ''}", formula=True, fault=Fault.UNCALCULATED)
    if isinstance(value, str):
        value = value.replace("_x000D_", "\r")
    elif isinstance(value, int) and abs(value) > _LARGEST_EXACT_INTEGER:
        value = float(value)
    fault = Fault.ERROR if parsed["data_type"] == "e" else None
    return Cell(value, parsed["style_id"] in percents, formula is not None, fault)


def _doubt_zeros(sheets: list[Sheet]) -> None:
    """Some programs save every formula with the value 0, and leave the calculating to Excel."""
    rows = [cells for sheet in sheets for cells in sheet.rows.values()]
    formulas = [(cells, column) for cells in rows for column, cell in cells.items() if cell.formula]
    if all(cells[column].value in (0, time()) for cells, column in formulas):
        for cells, column in formulas:
            cells[column] = cells[column]._replace(value="=", fault=Fault.UNCALCULATED)
