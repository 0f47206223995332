""".xlsx and .xlsm, both Transitional and Strict.

No library serves. openpyxl refuses packages that Excel opens, and shows a formula or its value but not both.
calamine gives no formats, strike-through or hidden rows, and reads errors as blanks.
"""

import re
from dataclasses import dataclass
from datetime import time
from typing import IO
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import coordinate_to_tuple, range_boundaries

from desktopapp.spreadsheets.formats.grid import LAST_COLUMN, LAST_ROW, Area, Cell, Fault, Hiding, Sheet
from desktopapp.spreadsheets.formats.markup import elements, is_set
from desktopapp.spreadsheets.formats.stored_values import (
    Run,
    Style,
    iso_cell,
    margin_texts,
    number_cell,
    styled,
    text_cell,
)
from desktopapp.spreadsheets.formats.zipped import Link, Package

_EXACT_INTEGER = re.compile(r"-?\d{1,15}")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_USUAL_PLACES = {
    "officeDocument": "xl/workbook.xml",
    "sharedStrings": "xl/sharedstrings.xml",
    "styles": "xl/styles.xml",
}


@dataclass(frozen=True)
class _Book:
    strings: list[list[Run]]
    styles: dict[int, Style]
    from_1904: bool


def workbook_part(package: Package) -> str | None:
    """The main part of an Office file, unless it is another program's, or binary."""
    part = _find(package, package.links(""), "officeDocument")
    return part if part and not part.startswith(("word/", "ppt/", "visio/")) and part[-4:] != ".bin" else None


def read_xlsx(package: Package, main: str) -> list[Sheet]:
    workbook, links = package.root(main), package.links(main)
    entries = [(entry, links[entry.attrib["id"]]) for entry in workbook.iterfind("sheets/sheet[@id!='']")]
    sources = [
        (entry, link.part, package.open(link.part)) for entry, link in entries if link.kind == "worksheet"
    ]
    strings, styles = (_find(package, links, kind) for kind in ("sharedStrings", "styles"))
    book = _Book(
        [_runs(item) for item in package.root(strings).iterfind("si")] if strings else [],
        _styles(package.root(styles)) if styles else {},
        any(is_set(properties, "date1904") for properties in workbook.iterfind("workbookPr")),
    )
    sheets = []
    for entry, part, source in sources:
        hidden = entry.get("state", "visible") != "visible"
        sheet = Sheet(_unescaped(entry.get("name", "")), hidden=hidden, from_1904=book.from_1904)
        root, beside = _fill(sheet, source, book), package.links(part)
        _add_comments(sheet, package, beside)
        _add_surroundings(sheet, root, [package.root(table) for table in package.linked(beside, "table")])
        sheets.append(sheet.finish([_area(merge) for merge in root.iterfind("mergeCells/mergeCell")]))
    if any(is_set(properties, "fullCalcOnLoad") for properties in workbook.iterfind("calcPr")):
        _doubt_zeros(sheets)
    return sheets


def _find(package: Package, links: dict[str, Link], kind: str) -> str | None:
    usual = _USUAL_PLACES[kind]
    return next(package.linked(links, kind), usual if usual in package.parts else None)


def _styles(root: Element) -> dict[int, Style]:
    custom = root.iterfind("numFmts/numFmt")
    codes = BUILTIN_FORMATS | {int(entry.get("numFmtId", 0)): entry.get("formatCode", "") for entry in custom}
    struck = {index for index, font in enumerate(root.iterfind("fonts//font")) if _is_struck(font)}
    return {
        index: Style(codes.get(int(xf.get("numFmtId") or 0), ""), int(xf.get("fontId") or 0) in struck)
        for index, xf in enumerate(root.iterfind("cellXfs/xf"))
    }


def _is_struck(font: Element) -> bool:
    return any(strike.get("val") not in ("0", "false") for strike in font.iterfind("strike"))


def _runs(item: Element) -> list[Run]:
    runs: list[Run] = []
    for child in item:
        if child.tag == "t":
            runs.append((_unescaped(child.text or ""), None))
        elif child.tag == "r":
            font = child.find("rPr")
            runs.append((_unescaped(child.findtext("t", "")), None if font is None else _is_struck(font)))
    return runs


def _unescaped(text: str) -> str:
    """The codes are UTF-16's, so a rare character takes two."""
    if "_x" not in text:
        return text
    decoded = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
    return decoded.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _fill(sheet: Sheet, source: IO[bytes], book: _Book) -> Element:
    """Reads the rows, and returns the rest of the part."""
    row = 0
    plain: dict[tuple[str | None, ...], Cell] = {}  # a schedule repeats a few cells thousands of times
    for element in elements(source):
        if element.tag == "row":
            row, column = int(float(element.get("r", row + 1))), 0
            for child in element.iterfind("c"):
                address = child.get("r")
                row, column = coordinate_to_tuple(address) if address else (row, column + 1)
                if len(child) == 1 and child[0].tag == "v":
                    if (key := (child.get("t"), child.get("s"), child[0].text)) not in plain:
                        plain[key] = _cell(child, book)
                    sheet.put(row, column, plain[key])
                elif len(child):
                    sheet.put(row, column, _cell(child, book))
            if is_set(element, "hidden") or (is_set(element, "customHeight") and element.get("ht") == "0"):
                grouped = element.get("outlineLevel", "0") != "0"
                sheet.hidden_rows[row] = Hiding.COLLAPSED if grouped else Hiding.HIDDEN
            element.clear()
    return element


def _cell(element: Element, book: _Book) -> Cell:
    style = book.styles.get(int(element.get("s") or 0), Style())
    kind, text, formula = element.get("t", "n"), element.findtext("v"), element.find("f")
    if (inline := element.find("is")) is not None:
        cell = text_cell(_runs(inline), style)
    elif kind in ("str", "inlineStr") and text is not None:  # also a formula whose result is ""
        cell = text_cell([(_unescaped(text), None)], style)
    elif text and text.strip():
        cell = _stored(kind, text.strip(), style, book)
    elif formula is not None:
        cell = styled(f"={formula.text or ''}", style, Fault.UNCALCULATED)
    else:
        return Cell(None)
    return cell if formula is None else cell._replace(formula=True)


def _stored(kind: str, text: str, style: Style, book: _Book) -> Cell:
    if kind == "s":
        return text_cell(book.strings[int(text)], style)
    if kind == "b":
        return styled(text.lower() in ("1", "true"), style)
    if kind == "e":
        return styled(text, style, Fault.ERROR)
    if kind == "d":
        return iso_cell(text, style)
    try:
        return number_cell(
            int(text) if _EXACT_INTEGER.fullmatch(text) else float(text), style, book.from_1904
        )
    except ValueError:  # such as a program's "1080,5"
        return styled(text, style)


def _area(element: Element) -> Area:
    left, top, right, bottom = range_boundaries(element.get("ref", ""))
    return top or 1, left or 1, bottom or LAST_ROW, right or LAST_COLUMN


def _add_surroundings(sheet: Sheet, root: Element, tables: list[Element]) -> None:
    for columns in root.iterfind("cols/col"):
        if is_set(columns, "hidden") or columns.get("width") == "0":
            last = min(LAST_COLUMN, int(columns.get("max", 0)))
            sheet.hidden_columns.update(range(int(columns.get("min", 1)), last + 1))
    filters = [found for owner in (root, *tables) for found in owner.iterfind("autoFilter[@ref]")]
    for top, _, bottom, _ in (_area(found) for found in filters if found.find("filterColumn/*") is not None):
        sheet.filter_rows(top, bottom)
    if not filters and any(is_set(properties, "filterMode") for properties in root.iterfind("sheetPr")):
        sheet.filter_rows(1, LAST_ROW)  # an advanced filter
    for margin in root.iterfind("headerFooter/*"):
        sheet.margins += margin_texts(_unescaped(margin.text or ""))


def _add_comments(sheet: Sheet, package: Package, links: dict[str, Link]) -> None:
    for part in package.linked(links, "threadedComment"):
        for comment in package.root(part).iterfind("*[@ref]"):
            sheet.comment(*coordinate_to_tuple(comment.attrib["ref"]), comment.findtext("text", ""))
    threaded = set(sheet.comments)  # each of which has a stand-in among the notes
    for part in package.linked(links, "comments"):
        for note in package.root(part).iterfind("commentList/comment"):
            if (at := _area(note)[:2]) not in threaded:
                sheet.comment(*at, _words(note))
    for part in package.linked(links, "drawing"):
        for anchor in package.root(part):
            row, column = (int(anchor.findtext(f"from/{axis}", "0")) + 1 for axis in ("row", "col"))
            sheet.comment(row, column, "\n".join(map(_words, anchor.iterfind(".//txBody/p"))))


def _words(element: Element) -> str:
    return _unescaped("".join(text.text or "" for text in element.iter("t")))


def _doubt_zeros(sheets: list[Sheet]) -> None:
    """Some programs save every formula with the value 0, and leave the calculating to Excel."""
    rows = [cells for sheet in sheets for cells in sheet.rows.values()]
    formulas = [(cells, column) for cells in rows for column, cell in cells.items() if cell.formula]
    if all(cells[column].value in (0, time()) for cells, column in formulas):
        for cells, column in formulas:
            cells[column] = cells[column]._replace(value="=", fault=Fault.UNCALCULATED)
