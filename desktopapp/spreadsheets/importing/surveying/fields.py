"""Finds the settings: in their own table, or as labelled values in a title block or on a cover."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from desktopapp.domain.plan.cells import Unread
from desktopapp.domain.problems import Message
from desktopapp.domain.tables import MOVEMENTS, SETTINGS, Column, Kind
from desktopapp.spreadsheets.cells import units
from desktopapp.spreadsheets.cells.dates import split_range
from desktopapp.spreadsheets.cells.values import Convention, as_text, read_value
from desktopapp.spreadsheets.formats.grid import Cell, Sheet
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.layout import Given
from desktopapp.spreadsheets.importing.mappings import PASS_OVER, Subject, Topic
from desktopapp.spreadsheets.importing.surveying.accounting import Page
from desktopapp.spreadsheets.importing.surveying.column_sifting import resembled
from desktopapp.spreadsheets.importing.surveying.found import Found, text_of
from desktopapp.spreadsheets.importing.surveying.placing import source_at
from desktopapp.spreadsheets.importing.words import captions, looks, vocabulary
from desktopapp.spreadsheets.importing.words.looks import ANY_DAY
from desktopapp.spreadsheets.importing.words.vocabulary import CLOCK, SETTING_PAIRS, heading

START = SETTINGS.column("start")
_ANY_WAY = Convention(True, True, ANY_DAY)


class Field(NamedTuple):
    column: Column
    sheet: Sheet
    cell: Cell | None
    address: str
    unit: str = ""
    table: Found | None = None  # None for one that stands alone


def fields_in_tables(tables: Sequence[Found], findings: Findings) -> list[Field]:
    """Rows that are not settings are left to their page as notes."""
    fields = []
    for found in (found for found in tables if found.table is SETTING_PAIRS and not found.missing):
        rows = {row: list(_row(found, row, findings)) for row in found.body}
        found.body = [row for row in rows if rows[row]]
        fields += [field for row in rows.values() for field in row]
    return fields


def _row(found: Found, row: int, findings: Findings) -> Iterator[Field]:
    cells, label_at, at = found.sheet.rows[row], found.at("setting") or 0, found.at("value") or 0
    label = as_text(cells[label_at].value) if label_at in cells else ""
    column, cell = vocabulary.column_named(SETTINGS, label), cells.get(at)
    if cell and (not column or column.key == "period_hours") and _is_week(label, cell):
        return
    aside = captions.is_signature(label) or captions.is_note(label.rstrip(":"))
    if column is None and cell and label and not aside and not units.is_amount(as_text(cell.value)):
        column = _unknown(label, cell, found.sheet.address(row, label_at), findings)
    if column:
        beside = (as_text(c.value) for where, c in cells.items() if where > at)
        unit = heading(label).unit or next(filter(units.is_unit, beside), "")
        for field in _with_clock(column, found.sheet, row, at, cell):
            yield field._replace(unit=unit, table=found)


def _is_week(label: str, cell: Cell) -> bool:
    """Such as "Período: 01/03 a 07/03", which is no length of period."""
    ends = split_range(cell.value) if isinstance(cell.value, str) else None
    return bool(ends and all(map(looks.is_day, ends)))


def _unknown(label: str, cell: Cell, address: str, findings: Findings) -> Column | None:
    begins = _fits(START, cell) and vocabulary.column_named(MOVEMENTS, label) is not MOVEMENTS.column("end")
    close = resembled(label, SETTINGS.columns) or (START if begins else None)
    options = {column.key: column.label for column in SETTINGS.columns}
    answer = findings.ask(
        Topic.of(Subject.SETTING, SETTINGS.key, label), address, options, close.key if close else None
    )
    if answer is not None:
        return None if answer == PASS_OVER else SETTINGS.column(answer)
    message = Message("“{text}” is not recognised, so it is not read.", text=label)
    if close:
        message = Message(
            "“{text}” is not recognised, so it is not read. Did you mean {close}?",
            text=label,
            close=close.label,
        )
    findings.warn(message, address)
    return None


def _with_clock(column: Column, sheet: Sheet, row: int, at: int, cell: Cell | None) -> Iterator[Field]:
    """A moment's time of day may be in a row of its own, or in the next cell."""
    clock, beside = vocabulary.clock_of(column), sheet.rows.get(row, {}).get(at + 1)
    timed = column.kind is Kind.MOMENT and cell is not None and looks.is_clock(cell.value)
    yield Field(clock if timed else column, sheet, cell, sheet.address(row, at))
    if column.kind is Kind.MOMENT and not timed and beside and looks.is_clock(beside.value):
        yield Field(clock, sheet, beside, sheet.address(row, at + 1))


def _fits(column: Column, cell: Cell) -> bool:
    if column.kind is Kind.MOMENT and looks.is_clock(cell.value):
        return False
    value = read_value(cell.value, column, _ANY_WAY)
    return value is not None and not isinstance(value, Unread)


def loose_fields(pages: Sequence[Page], findings: Findings) -> Iterator[Field]:
    """A label counts only with a value that suits it. "Nome" in a title block is as likely its author's."""
    for page in (page for page in pages if page.read or page.is_cover):
        for row, cells in page.lines.items():
            for at, text in text_of({at: cell for at, cell in cells.items() if not cell.struck}).items():
                for field in _labelled(page, row, at, text):
                    message = Message("{column} is taken from here.", column=field.column.label)
                    findings.apply(message, page.sheet.address(row, at))
                    findings.apply(message, field.address)
                    yield field


def _labelled(page: Page, row: int, at: int, text: str) -> list[Field]:
    """The value is after the label's colon, to its right, or under it."""
    label, _, rest = text.partition(": ")
    column = vocabulary.column_named(SETTINGS, label)
    if column is None or column.kind is Kind.TEXT:
        return []
    right = next((where for where in page.lines[row] if where > at), 0)
    places = [(row, at)] if rest else [(row, right), (row + 1, at)]
    for line, where in places:
        cell = Cell(rest) if rest else page.lines.get(line, {}).get(where)
        if cell and (_fits(column, cell) or (column is START and looks.is_clock(cell.value))):
            fields = _with_clock(column, page.sheet, line, where, cell)
            return [field._replace(unit=heading(label).unit) for field in fields]
    return []


def with_taught(
    fields: Sequence[Field], taught: Sequence[Given], pages: Sequence[Page], findings: Findings
) -> list[Field]:
    """Where the user has said that a setting is, it is nowhere else."""
    sheets, keys = {page.sheet.name: page.sheet for page in pages}, {given.key for given in taught}
    fields = [field for field in fields if field.column.key.removesuffix(CLOCK) not in keys]
    for given in taught:
        column, spot = SETTINGS.column(given.key), given.spot
        if spot and spot.sheet in sheets and (source := source_at(sheets[spot.sheet], spot)):
            cell, text = source.cell, source.cell.value
            if isinstance(text, str) and not _fits(column, cell):
                value = looks.date_in(text) if column.kind is Kind.MOMENT else text.partition(": ")[2]
                cell = Cell(value or text)
            found = _with_clock(column, sheets[spot.sheet], spot.row, spot.column, cell)
            fields += (field._replace(address=source.address) for field in found)
            findings.apply(Message("{column} is taken from here.", column=column.label), source.address)
        elif given.text:
            fields.append(Field(column, Sheet(""), Cell(given.text), ""))
    return fields
