"""OpenDocument spreadsheets.

The libraries for these either expand repeated rows, so that one stray cell costs gigabytes,
or read errors as blanks.
"""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse

from desktopapp.spreadsheets.formats.grid import MOST_CELLS, Cell, Fault, Sheet, password_protected, too_large

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_LONGEST_GAP = 1_000


def read_ods(archive: ZipFile) -> list[Sheet]:
    manifest = "META-INF/manifest.xml"
    if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
        raise password_protected()
    sheets: list[Sheet] = []
    hidden_styles = set()
    sheet, row, count = Sheet(""), 1, 0
    merges: list[tuple[int, int, int, int]] = []
    with archive.open("content.xml") as source:
        for _, element in iterparse(source):
            if element.tag == f"{_TABLE}table-row":
                repeats = _count(element, "rows-repeated")
                for columns, cell, height in _cells(element):
                    count += repeats * len(columns)
                    if count > MOST_CELLS:
                        raise too_large()
                    for top in range(row, row + repeats):
                        for left in columns:
                            sheet.put(top, left, cell)
                            if height > 1 or cell.width > 1:
                                merges.append((top, left, top + height - 1, left + cell.width - 1))
                row += repeats
                element.clear()
            elif element.tag == f"{_TABLE}table":
                sheet.name = element.get(f"{_TABLE}name", "")
                sheet.hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                sheets.append(sheet.finish(merges))
                sheet, row, merges = Sheet(""), 1, []
            elif element.tag == f"{_STYLE}style" and any(
                p.get(f"{_TABLE}display") == "false" for p in element
            ):
                hidden_styles.add(element.get(f"{_STYLE}name"))
    return sheets


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _cells(row: Element) -> Iterator[tuple[range, Cell, int]]:
    """The columns that each filled cell is repeated in, the cell, and the rows that it is merged over."""
    column = 1
    for element in row:
        repeats = _count(element, "columns-repeated")
        if element.tag == f"{_TABLE}table-cell" and (cell := _cell(element)).value != "":
            cell = cell._replace(width=_count(element, "columns-spanned"))
            yield range(column, column + repeats), cell, _count(element, "rows-spanned")
        column += repeats


def _cell(element: Element) -> Cell:
    kind, formula = element.get(f"{_OFFICE}value-type"), element.get(f"{_TABLE}formula")
    paragraphs = element.findall(f"{_TEXT}p")
    value: object = "\n".join(map(_text, paragraphs))
    if element.get(_CALC_TYPE) == "error":
        return Cell(value or "#VALUE!", fault=Fault.ERROR)
    if formula and kind is None and not paragraphs:
        return Cell(formula.removeprefix("of:"), formula=True, fault=Fault.UNCALCULATED)
    if kind in ("float", "percentage", "currency"):
        value = float(element.attrib[f"{_OFFICE}value"])
    elif kind == "date":
        value = datetime.fromisoformat(element.attrib[f"{_OFFICE}date-value"])
    elif kind == "time" and (match := _DURATION.fullmatch(element.attrib[f"{_OFFICE}time-value"])):
        days, hours, minutes, seconds = map(float, match.groups("0"))
        value = timedelta(days=days, hours=hours, minutes=minutes, seconds=round(seconds))
    elif kind == "boolean":
        value = element.get(f"{_OFFICE}boolean-value") == "true"
    return Cell(value, kind == "percentage", bool(formula))


def _text(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(_LONGEST_GAP, int(element.get(f"{_TEXT}c", 1)))
    own = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(element.tag, element.text or "")
    return own + "".join(_text(child) + (child.tail or "") for child in element)
