"""A block that the user has taught, as a table on its sheet. Only what they left unsaid is guessed."""

from collections.abc import Sequence
from itertools import count

from desktopapp.domain.problems import Message
from desktopapp.domain.tables import FORECAST, TANKS, Column, Kind
from desktopapp.spreadsheets.cells import units
from desktopapp.spreadsheets.cells.values import as_text
from desktopapp.spreadsheets.formats.grid import Cell, Sheet
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.layout import NAMES, UNITS, Block, Spot
from desktopapp.spreadsheets.importing.surveying.found import SOME_DAY, Found, Said, Source
from desktopapp.spreadsheets.importing.surveying.headers import Clues, guess_columns
from desktopapp.spreadsheets.importing.words import looks, vocabulary
from desktopapp.spreadsheets.importing.words.known_names import KnownNames
from desktopapp.spreadsheets.importing.words.trade_words import AMOUNT
from desktopapp.spreadsheets.importing.words.vocabulary import QUANTITIES, RATES, SHEET_TABLES

_NOTES_UNDER = 6  # rows


def covering(sheet: Sheet, row: int, at: int) -> Source | None:
    """The cell there, or the one that is merged across it."""
    for start, cell in sheet.rows.get(row, {}).items():
        if start <= at < start + cell.width:
            return Source(cell, sheet.address(row, start))
    return None


def source_at(sheet: Sheet, spot: Spot) -> Source | None:
    return covering(sheet, spot.row, spot.column) if spot.row else Source(Cell(sheet.name), sheet.name)


def placed(block: Block, sheets: dict[str, Sheet], clues: Clues) -> Found:
    sheet, heading_rows = sheets[block.sheet], dict.fromkeys(range(block.top, block.first), "")
    heading_rows |= {row: key for row, key in block.headings if row in heading_rows}
    worded = [row for row, key in heading_rows.items() if key != UNITS]
    headers = {at: _header(sheet, worded, at) for at in block.columns}
    found = Found(sheet, max(worded, default=block.first - 1), headers, SHEET_TABLES.get(block.table))
    found.taught, found.named, found.titles, found.heading_rows = block, True, clues.titles, heading_rows
    for row, cells in sheet.rows.items():
        own = [at for at, cell in cells.items() if at in block.columns and cell.merged_from is None]
        if own and block.first <= row <= block.last:
            found.body.append(row)
        elif len(own) == 1 and block.last < row <= block.last + _NOTES_UNDER:
            found.notes.append(Said(as_text(cells[own[0]].value), sheet.address(row, own[0])))
        elif own and row > block.last:
            break
    if found.table is None:
        return found
    columns = vocabulary.meanings_of(found.table)
    for meaning in (m for m in block.meanings if m.taught and m.column in block.columns):
        at = meaning.column
        if meaning.key == UNITS:
            found.unit_columns.append(at)
        elif found.table is FORECAST and meaning.key in RATES:
            found.columns[at] = AMOUNT
            found.crossed[at] = {"kind": Source(Cell(meaning.key), sheet.address(found.row, at))}
        elif meaning.key in columns:
            found.columns[at] = columns[meaning.key]
        if meaning.across and at in found.columns:
            _cross(found, at, columns, clues.names)
    for row in (row for row, key in heading_rows.items() if key == UNITS):
        given = {at: covering(sheet, row, at) for at in block.columns}
        found.units |= {at: as_text(unit.cell.value).strip("()[] ") for at, unit in given.items() if unit}
    for key, spot, text in ((g.key, g.spot, g.text) for g in block.given if g.key in columns):
        source = source_at(sheets[spot.sheet], spot) if spot and spot.sheet in sheets else None
        if source or text:
            found.implied[key] = (
                _value_in(source, columns[key], clues.names) if source else Source(Cell(text), found.address)
            )
    if block.groups:
        found.implied.setdefault(block.groups, None)
    _note_matrix(found)
    return guess_columns(found, clues)


def leave_out_tail(found: Found, tables: Sequence[Found], findings: Findings) -> None:
    """The rows of figures that run on under the end that the user has set."""
    others = {row for table in tables if set(table.span) & set(found.span) for row in table.rows}
    for row in count(found.lessons.last + 1):
        values = [cell.value for at, cell in found.sheet.rows.get(row, {}).items() if at in found.span]
        if row in others or len(values) < 2 or not any(map(looks.is_figure, values)):
            break
        found.set_aside.append(row)
        findings.leave_out(Message("Under the end of its table, as you chose"), found.start_of(row))


def _header(sheet: Sheet, rows: list[int], at: int) -> Cell:
    """A column's headings as one: "Estoque" over "inicial". Of those that do not join, the lowest counts."""
    cells = [source.cell for row in rows if (source := covering(sheet, row, at))]
    texts = list(dict.fromkeys(as_text(cell.value) for cell in cells))
    if len(texts) < 2:
        return cells[-1] if cells else Cell("")
    joins = (" ".join(texts), " ".join(reversed(texts)))
    with_unit = f"{' '.join(texts[:-1])} ({texts[-1].strip('()[]')})" if units.is_unit(texts[-1]) else None
    known = with_unit or next(filter(vocabulary.is_header, joins), None)
    return Cell(known) if known else cells[-1]


def _cross(found: Found, at: int, columns: dict[str, Column], names: KnownNames) -> None:
    """Gives a column what its rows of headings say of it."""
    given = found.crossed.setdefault(at, {})
    for row, key in found.heading_rows.items():
        # A heading over others may be written once, for the columns to its right too.
        reach = range(at, found.span.start - 1, -1) if row < found.row else [at]
        source = next(filter(None, (covering(found.sheet, row, where) for where in reach)), None)
        source = source or Source(Cell("-"), found.sheet.address(row, at))
        if key == "day" and found.table is FORECAST and found.columns[at] is AMOUNT:
            found.columns[at], found.headers[at] = SOME_DAY, source.cell
        elif key == NAMES:
            text = vocabulary.without_unit(as_text(source.cell.value))
            spelt = names.spelt_by(text) or names.named_in(text)
            if not (spelt or given) and row == found.row:
                spelt = {"product": text}  # so that it is asked about
            given |= {named: Source(Cell(name), source.address) for named, name in spelt.items()}
        elif key in columns:
            given[key] = _value_in(source, columns[key], names)


def _value_in(source: Source, column: Column, names: KnownNames) -> Source:
    """A title has other words round its value: "Balanço de OC", "Posição em 01/03 às 06h"."""
    if not isinstance(text := source.cell.value, str):
        return source
    if column.kind in (Kind.MOMENT, Kind.DATE):
        value = looks.date_in(text)
    else:
        key = {"sites": "site", "products": "product", "pipelines": "pipeline"}.get(column.refers_to or "")
        value = names.named_in(text).get(key or column.key)
    return source._replace(cell=Cell(value or vocabulary.without_unit(text)))


def _note_matrix(found: Found) -> None:
    """One tank quantity by site and product may have its unit in its corner, or in its title."""
    across = {found.columns[at].key for at in found.crossed}
    headed = {key for given in found.crossed.values() for key in given}
    if (
        found.table is TANKS
        and len(across) == 1 == len(found.keys - across)
        and headed <= {"site", "product"}
    ):
        found.quantity = QUANTITIES.get(across.pop())
