"""Which table, if any, a run of cells is the header of."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from desktopapp.domain.tables import (
    FORECAST,
    LINE_FILL,
    MOVEMENTS,
    PIPELINES,
    TANKS,
    Column,
    Table,
    UnitOfMeasure,
)
from desktopapp.spreadsheets.cells import units
from desktopapp.spreadsheets.formats.grid import Cell, Cells, Sheet
from desktopapp.spreadsheets.importing.layout import NAMES
from desktopapp.spreadsheets.importing.mappings import PASS_OVER, Mappings, Subject, Topic
from desktopapp.spreadsheets.importing.surveying.found import SOME_DAY, Found, Said, Source, is_list, text_of
from desktopapp.spreadsheets.importing.words import captions, looks, titles, vocabulary
from desktopapp.spreadsheets.importing.words.known_names import NAMING_KEYS, KnownNames
from desktopapp.spreadsheets.importing.words.trade_words import AMOUNT, DAY, LOADING_RATE
from desktopapp.spreadsheets.importing.words.vocabulary import QUANTITIES, RATES, SHEET_TABLES, Match, heading

_MAPPED, _LAST = -1, 1000  # ranks: of what the user has said, and of a column to do without if possible


class Clues(NamedTuple):
    mappings: Mappings
    names: KnownNames
    titles: tuple[Said, ...] = ()
    below: Sequence[Cells] = ()  # the first rows under the header
    mapped: str | None = None  # what the user said the sheet is


def bind(sheet: Sheet, row: int, headers: Cells, table: Table[Any], clues: Clues) -> Found:
    """The header read as that table's."""
    found = Found(sheet, row, headers, table, titles=clues.titles)
    hinted = (vocabulary.tables_named_in(label.text) for label in found.labels)
    found.named = table.key == clues.mapped or any(table.key in keys for keys in hinted)
    return guess_columns(found, clues)


def guess_columns(found: Found, clues: Clues) -> Found:
    """Gives a meaning to those that have none, and of which the user has said nothing."""
    sheet, table, taken = found.sheet, found.table, found.given_keys - {SOME_DAY.key}
    matches = {
        at: match for at in found.headers if not found.lesson(at) and (match := _match(found, at, clues))
    }
    for at, (rank, column) in matches.items():
        # "Estoque" stands for "Estoque inicial" only when that is not there too.
        rivals = (
            other.rank
            for where, other in matches.items()
            if other.column == column and where not in sheet.hidden_columns
        )
        if rank <= max(0, min(rivals, default=rank)) and (column.key not in taken or table is LINE_FILL):
            found.columns[at] = column
    if (found.columns or found.taught) and table is not vocabulary.SETTING_PAIRS:
        _bind_by_contents(found, clues)
        _imply(found, clues)
    if SOME_DAY.key in found.keys and "day" not in found.heading_rows.values():
        found.heading_rows[found.row] = "day"
    found.columns = dict(sorted(found.columns.items()))
    return found


def _match(found: Found, at: int, clues: Clues) -> Match | None:
    assert found.table is not None
    cell, table = found.headers[at], found.table
    if table is FORECAST and not cell.fault and (looks.is_day(cell.value) or _numbers_a_day(found, at)):
        return Match(0, SOME_DAY)
    if cell.fault or not isinstance(text := cell.value, str):
        return None
    mapped = clues.mappings.get(Topic.of(Subject.COLUMN, table.key, text)) if clues.mappings else None
    if column := next((c for c in table.columns if c.key == mapped), None):
        return Match(_MAPPED, column)
    if mapped == PASS_OVER:
        return None
    match = vocabulary.match(table, text, found.named)
    loose = match and match.rank and match.column.key not in ("name", NAMES)
    if match and loose and (held := _held_under(at, clues)) not in (None, match.column.key):
        return None if held in NAMING_KEYS.values() else match  # "Prod." over OC and LCO is no production
    if match and match.column.unit in units.VOLUMES and not _is_volume(heading(text).unit):
        return Match(match.rank + _LAST, match.column)  # "Estoque (t)" gives way to "Estoque (m³)"
    if table is TANKS and (quantity := _titled_quantity(found, text, match)):
        return Match(match.rank if match else len(text), quantity)
    return match


def _numbers_a_day(found: Found, at: int) -> bool:
    """One of a run of headers such as 29, 30, 31, 1."""
    run = [cell.value for cell in found.headers.values() if isinstance(cell.value, int | float)]
    return (
        found.headers[at].value in run
        and len(run) > 2
        and all(b in (a + 1, 1) and b <= 31 for a, b in pairwise(run))
    )


def _is_volume(unit: str) -> bool:
    given = units.measure(unit)
    return given is None or (given.unit in units.VOLUMES and not given.mass)


def _titled_quantity(found: Found, text: str, match: Match | None) -> Column | None:
    """Under the title "Estoque mínimo", a column of "Estoque" or "Volume" holds minimums."""
    if match is None:
        if vocabulary.column_named(FORECAST, text) is not AMOUNT and not units.is_amount(text):
            return None
        if any(
            vocabulary.column_named(FORECAST, t) is FORECAST.column("kind")
            for t in text_of(found.headers).values()
        ):
            return None
    elif match.column.key != "initial" or not match.rank or titles.is_opening(text):
        return None
    # To overrule a header, the title must be the quantity's name and no more.
    labels = (n.text for n in found.labels if match is None or vocabulary.column_named(TANKS, n.text))
    said = next(filter(None, map(vocabulary.quantity_named_in, labels)), None)
    others = (
        vocabulary.column_named(TANKS, other) for other in text_of(found.headers).values() if other != text
    )
    return None if said in others or (match and said and said.key in RATES) else said


def _held_under(at: int, clues: Clues) -> str | None:
    """What most of the first cells under a header are: sites, products, pipelines or types of flow."""
    held = [
        clues.names.key_of(str(cells[at].value)) for cells in clues.below if at in cells and len(cells) > 1
    ]
    return next((key for key in held if key and 2 * held.count(key) >= len(held)), None)


def _bind_by_contents(found: Found, clues: Clues) -> None:
    """A column of known sites is the sites', whatever its header. One headed "RECAP OC" is that tank's."""
    assert found.table is not None
    wanted = {c.key: c for c in found.table.columns if c.required and (c.refers_to or c.choices)}
    unbound = {at: text for at, text in text_of(found.headers).items() if at not in found.columns}
    for at, text in (dict.fromkeys(set(found.span) - found.headers.keys(), "") | unbound).items():
        key = _held_under(at, clues)
        passed = clues.mappings.get(Topic.of(Subject.COLUMN, found.table.key, text)) == PASS_OVER
        passed = passed or bool(found.lesson(at))
        taken = passed or vocabulary.is_own_header(text) or text in clues.names or captions.is_remarks(text)
        column = None if taken else wanted.get(key or "") or _evident(found, at, text, clues)
        if column and column.key not in found.given_keys:
            found.columns[at] = column
            found.headers = dict(sorted(({at: Cell("")} | found.headers).items()))
    typed = (kinds := found.at("kind")) is not None and _held_under(kinds, clues) == "kind"
    if found.table is FORECAST and SOME_DAY.key not in found.keys and not found.crossed:
        free = {at: text for at, text in unbound.items() if not found.lesson(at)}
        spelt = {at: clues.names.spelt_by(vocabulary.without_unit(text)) for at, text in free.items()}
        spelt = {at: given for at, given in spelt.items() if given and not given.keys() & found.keys}
        named = [given for given in spelt.values() if given.keys() - {"kind"}]
        if named and (typed or "day" in found.keys or all("kind" in given for given in named)):
            found.heading_rows[found.row] = NAMES
            for at, given in spelt.items():
                address = found.sheet.address(found.row, at)
                found.crossed[at] = {key: Source(Cell(name), address) for key, name in given.items()}
            found.columns |= dict.fromkeys(spelt, AMOUNT)


def _evident(found: Found, at: int, header: str, clues: Clues) -> Column | None:
    """What a table cannot do without, and has only one column that could be."""
    values = [cells[at].value for cells in clues.below if at in cells]
    if not values:
        return None
    if found.table is FORECAST and SOME_DAY.key not in found.keys and "amount" in found.keys:
        return DAY if all(map(looks.is_date, values)) and not captions.is_signature(header) else None
    if found.table is MOVEMENTS and "end" not in found.keys:
        given = units.measure(heading(header).unit)
        return LOADING_RATE if given and given.unit is UnitOfMeasure.PER_HOUR else None
    if found.table is LINE_FILL and found.named:
        parcels = all(clues.names.mentions_product(str(value)) for value in values)
        return LINE_FILL.column("product") if parcels else None
    return None


def _imply(found: Found, clues: Clues) -> None:
    """A sheet for each site needs no column of sites, nor does a table whose rows stand under their names."""
    assert found.table is not None
    wanted = {c.key for c in found.table.columns if c.required and (c.refers_to or c.choices)}
    wanted -= found.given_keys | {given.key for given in found.lessons.given}
    if not wanted:
        return
    for label in found.labels:
        for key, name in clues.names.named_in(label.text).items():
            fits = key in wanted and (key != "kind" or found.table is FORECAST or name in RATES)
            if fits and not captions.is_note(label.text.partition(": ")[2] or label.text):
                found.implied.setdefault(key, Source(Cell(name), label.cell))
    for cells in clues.below[:2]:
        if len(cells) == 1:
            for key in clues.names.named_in(str(cells[min(cells)].value)).keys() & wanted:
                found.implied.setdefault(key, None)


def recognise(sheet: Sheet, row: int, headers: Cells, clues: Clues) -> Found | None:
    candidates = [bind(sheet, row, headers, table, clues) for table in SHEET_TABLES.values()]
    convincing = (found for found in candidates if _is_convincing(found, clues))
    return max(convincing, key=_merit, default=None)


def _merit(found: Found) -> tuple[bool, int, bool]:
    return not found.missing, len(found.keys) + len(found.crossed), found.named


def _is_convincing(found: Found, clues: Clues) -> bool:
    assert found.table is not None
    table, days = found.table, sum(column is SOME_DAY for column in found.columns.values())
    count, missing = len(found.keys - {SOME_DAY.key}) + bool(found.crossed), len(found.missing)
    others = [cell.value for at, cell in found.headers.items() if at not in found.columns]
    if not count or (count < 3 and days < 2 and any(map(looks.is_figure, others))):
        return False
    # Headers of other tables: a list of batches has Pipeline, Start and End, but is not of outages.
    foreign = sum(
        vocabulary.is_own_header(str(text)) and not _describes_line(table, str(text)) for text in others
    )
    if is_list(table):
        return not missing and _is_convincing_list(found, count, foreign, list(map(str, others)))
    if count < 2 and not (days > 1 and not missing):
        return False
    if table.key == clues.mapped:
        return True
    if table is FORECAST:
        return missing <= 1 if days else not missing and not foreign and _lists_flows(found)
    if not missing:
        slight = table is vocabulary.DENSITIES or (table is LINE_FILL and "position" not in found.keys)
        return foreign == 0 if slight else foreign <= 1 or found.named or count >= 4
    if table.name_column in found.keys and not all(column.required for column in found.columns.values()):
        return not foreign  # it adds to rows that the plan has
    own = sum(map(table.has, found.keys))
    return foreign <= 1 and (found.named or (own >= 3 and missing == 1 and not table.seldom))


def _describes_line(table: Table[Any], header: str) -> bool:
    column = vocabulary.column_named(PIPELINES, header)
    return table.has("pipeline") and column is not None and column.refers_to is not None


def _is_convincing_list(found: Found, count: int, foreign: int, others: list[str]) -> bool:
    dates = "day" in found.keys
    found.named |= dates and any(titles.is_holiday(str(cell.value)) for cell in found.headers.values())
    if found.named or count > 1:
        return foreign <= found.named
    return all(
        (dates and captions.is_remarks(text)) or heading(text).key in ("name", "nome") for text in others
    )


def _lists_flows(found: Found) -> bool:
    """For a forecast that has no column for each day."""
    if found.crossed or found.keys >= {"day", "amount"}:
        return True
    return "kind" in found.keys and (found.named or _is_daily(found))


def _is_daily(found: Found) -> bool:
    at = found.at("amount")
    given = None if at is None else units.measure(heading(str(found.headers[at].value)).unit)
    return given is not None and given.unit is QUANTITIES["demand"].unit
