"""OpenDocument spreadsheets.

The libraries for these either expand repeated rows, so that one stray cell costs gigabytes,
or read errors as blanks.
"""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import IO, Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from desktopapp.spreadsheets.formats.grid import (
    LAST_COLUMN,
    MOST_CELLS,
    Area,
    Cell,
    Fault,
    Hiding,
    Sheet,
    too_large,
)
from desktopapp.spreadsheets.formats.ods_styles import OFFICE, TABLE, TEXT, Styles
from desktopapp.spreadsheets.formats.stored_values import Run, Style, is_error, styled, text_cell

_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_LONGEST_GAP = 1_000
_HIDING = {"filter": Hiding.FILTERED, "collapse": Hiding.HIDDEN}


def read_ods(*sources: IO[Any]) -> list[Sheet]:
    """`sources` are the styles and then the content, or the one document that holds both."""
    reader = _Reader()
    for source in sources:
        for event, element in iterparse(source, ("start", "end")):
            if element.tag == f"{TABLE}table-row-group":
                reader.groups += 1 if event == "start" else -1
            elif event == "end":
                reader.take(element)
    return reader.sheets


class _Reader:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.groups = 0  # that the present row is in
        self._styles = Styles()
        self._count = 0
        self._from_1904 = False
        self._begin_sheet()

    def _begin_sheet(self) -> None:
        self._sheet, self._row = Sheet(""), 1
        self._merges: list[Area] = []
        self._column_styles: list[str | None] = [None]

    def take(self, element: Element) -> None:
        if element.tag == f"{TABLE}table-row":
            self._read_row(element)
            element.clear()
        elif element.tag == f"{TABLE}table-column":
            first = len(self._column_styles)
            columns = range(first, min(LAST_COLUMN + 1, first + _count(element, "columns-repeated")))
            self._column_styles += [element.get(f"{TABLE}default-cell-style-name")] * len(columns)
            if element.get(f"{TABLE}visibility") in _HIDING:
                self._sheet.hidden_columns.update(columns)
        elif element.tag == f"{TABLE}shapes":
            self._sheet.margins += filter(None, map(_words, element))
        elif element.tag == f"{TABLE}table":
            sheet, style = self._sheet, element.get(f"{TABLE}style-name")
            sheet.name, sheet.from_1904 = element.get(f"{TABLE}name", ""), self._from_1904
            sheet.hidden = self._styles.hides_sheet(style)
            sheet.margins += self._styles.margins(style)
            self.sheets.append(sheet.finish(self._merges))
            self._begin_sheet()
        elif element.tag == f"{TABLE}null-date":
            self._from_1904 = element.get(f"{TABLE}date-value", "").startswith("1904")
        else:
            self._styles.take(element)

    def _read_row(self, row: Element) -> None:
        rows = range(self._row, self._row + _count(row, "rows-repeated"))
        hiding = _HIDING.get(row.get(f"{TABLE}visibility", ""))
        if hiding is Hiding.HIDDEN and self.groups:
            hiding = Hiding.COLLAPSED
        for columns, cell, height in self._cells(row):
            self._count += len(rows) * len(columns)
            if self._count > MOST_CELLS:
                raise too_large()
            for top in rows:
                for left in columns:
                    self._sheet.put(top, left, cell)
                    if height > 1 or cell.width > 1:
                        self._merges.append((top, left, top + height - 1, left + cell.width - 1))
                if hiding:
                    self._sheet.hidden_rows[top] = hiding
        self._row = rows.stop

    def _cells(self, row: Element) -> Iterator[tuple[range, Cell, int]]:
        """The columns that each filled cell is repeated in, the cell, and the rows that it is merged over."""
        column = 1
        for element in row:
            repeats = _count(element, "columns-repeated")
            if element.tag == f"{TABLE}table-cell":
                of_column = self._column_styles[column] if column < len(self._column_styles) else None
                name = element.get(f"{TABLE}style-name") or row.get(f"{TABLE}default-cell-style-name")
                cell = self._cell(element, self._styles.of_cell(name or of_column))
                for note in element:  # comments and text boxes
                    self._sheet.comment(self._row, column, "" if note.tag == f"{TEXT}p" else _words(note))
                if cell.value != "":
                    cell = cell._replace(width=_count(element, "columns-spanned"))
                    yield range(column, column + repeats), cell, _count(element, "rows-spanned")
            column += repeats

    def _cell(self, element: Element, style: Style) -> Cell:
        kind, formula = element.get(f"{OFFICE}value-type"), element.get(f"{TABLE}formula")
        paragraphs = element.findall(f"{TEXT}p")
        cell = text_cell([run for p in paragraphs for run in (("\n", None), *self._runs(p))][1:], style)
        # Only LibreOffice marks an error. Others store 0, and the error is in the text alone.
        if element.get(_CALC_TYPE) == "error" or ((formula or kind != "string") and is_error(cell.value)):
            return styled(cell.value or "#VALUE!", style, Fault.ERROR)
        if formula and kind is None and not paragraphs:
            cell = styled(formula.removeprefix("of:"), style, Fault.UNCALCULATED)
        elif (value := _value(element, kind)) is not None:
            cell = styled(value, style)
        return cell._replace(percent=kind == "percentage", formula=bool(formula))

    def _runs(self, element: Element, struck: bool | None = None) -> Iterator[Run]:
        if element.tag == f"{TEXT}s":
            yield " " * min(_LONGEST_GAP, int(element.get(f"{TEXT}c", 1))), struck
        if (own := self._styles.struck(element.get(f"{TEXT}style-name"))) is not None:
            struck = own
        yield {f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}.get(element.tag, element.text or ""), struck
        for child in element:
            yield from self._runs(child, struck)
            yield child.tail or "", struck


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{TABLE}number-{what}", 1)))


def _words(element: Element) -> str:
    return "\n".join("".join(paragraph.itertext()) for paragraph in element.iter(f"{TEXT}p")).strip()


def _value(element: Element, kind: str | None) -> object:
    """None for text."""
    if kind in ("float", "percentage", "currency"):
        return float(element.attrib[f"{OFFICE}value"])
    if kind == "date":
        return datetime.fromisoformat(element.attrib[f"{OFFICE}date-value"])
    if kind == "time" and (match := _DURATION.fullmatch(element.attrib[f"{OFFICE}time-value"])):
        days, hours, minutes, seconds = map(float, match.groups("0"))
        return timedelta(days=days, hours=hours, minutes=minutes, seconds=round(seconds))
    return element.get(f"{OFFICE}boolean-value") == "true" if kind == "boolean" else None
