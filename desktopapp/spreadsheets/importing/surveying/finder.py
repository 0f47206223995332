"""Finds the tables on a sheet by their headers, wherever they stand: stacked, side by side or as matrices."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import islice
from typing import Any

from desktopapp.domain.tables import SETTINGS, TANKS, Column, Table
from desktopapp.spreadsheets.cells import units
from desktopapp.spreadsheets.formats.grid import Cell, Cells, Sheet
from desktopapp.spreadsheets.importing.layout import NAMES, UNITS, Block
from desktopapp.spreadsheets.importing.mappings import Mappings, Subject
from desktopapp.spreadsheets.importing.surveying.found import SOME_DAY, Found, Said, Source, is_list, text_of
from desktopapp.spreadsheets.importing.surveying.headers import Clues, bind, recognise
from desktopapp.spreadsheets.importing.words import captions, looks, vocabulary
from desktopapp.spreadsheets.importing.words.known_names import KnownNames
from desktopapp.spreadsheets.importing.words.vocabulary import (
    QUANTITIES,
    SETTING_PAIRS,
    SHEET_TABLES,
    heading,
)

_SIDES = {
    "site": ("site", "sites", "local", "locais", "orgao", "location", "terminal", "base", "rotulos", "row"),
    "product": ("product", "products", "produto", "produtos"),
}
_TITLE_ROWS = 6
_ROWS_SEARCHED = 30  # for the header of a sheet that is known to hold a table


class Finder:
    def __init__(self, sheet: Sheet, mappings: Mappings, names: KnownNames, mapped: str | None) -> None:
        self._sheet, self._mappings, self._names, self._mapped = sheet, mappings, names, mapped
        self._numbers = list(sheet.rows)
        self._mapped_keys = {topic.key for topic in mappings if topic.subject is Subject.COLUMN}
        self._sheet_quantity = QUANTITIES.get(mapped or "") or vocabulary.quantity_named_in(sheet.name)

    def tables(self, taught: Sequence[Block]) -> list[Found]:
        """Those outside the blocks that the user has taught."""
        found: list[Found] = []
        current: list[Found] = []
        for row, cells in self._sheet.rows.items():
            for block in (block for block in taught if block.top <= row <= block.last):
                cells = {at: cell for at, cell in cells.items() if at not in block.columns}
                ended = [table for table in current if set(table.core) & set(block.columns)]
                current = [table for table in current if table not in ended]
                # What looked like a header right over the block is its title.
                found = [table for table in found if table not in ended or table.row != row - 1]
            taken = [
                table for table in current if _take_units(table, row, cells) or _take_dates(table, row, cells)
            ]
            for new in self._headers(row, cells, current):
                if any(_overlap(new, table) for table in taken):
                    continue
                for old in [table for table in current if _overlap(table, new)]:
                    current.remove(old)
                    if old.row == row - 1:  # it was the upper half of this header
                        found.remove(old)
                for neighbour in current:
                    neighbour.make_way_for(new)
                    new.make_way_for(neighbour)
                found.append(new)
                current.append(new)
            for table in current:
                if table.row != row and table not in taken and _own(cells, table.core):
                    table.body.append(row)
        return [t for t in found if t.body or t.named or (t.table and not is_list(t.table))]

    def table_known_to_be(self, table: Table[Any]) -> Found | None:
        """The sheet as one table, under the row that is most like that table's header."""
        table = SHEET_TABLES[table.key]
        rows = [(row, self._sheet.rows[row]) for row in self._numbers[:_ROWS_SEARCHED]]
        candidates = [bind(self._sheet, row, cells, table, self._clues(row, cells)) for row, cells in rows]
        best = max(candidates, key=lambda found: (len(found.keys), len(found.headers) > 1), default=None)
        if best and not best.keys and table is SETTING_PAIRS:
            best = self._bare_settings() or best
        if best:
            best.named = True
            best.body = [row for row in self._numbers if row > best.row]
        return best

    def _bare_settings(self) -> Found | None:
        """Settings and their values with no header over them."""
        for row, cells in self._sheet.rows.items():
            for at, text in text_of(cells).items():
                if at + 1 in cells and vocabulary.column_named(SETTINGS, text):
                    columns = dict(enumerate(SETTING_PAIRS.columns, at))
                    return Found(
                        self._sheet, row - 1, dict.fromkeys(columns, Cell("")), SETTING_PAIRS, columns
                    )
        return None

    def _headers(self, row: int, cells: Cells, current: list[Found]) -> list[Found]:
        """The headers in a row. An empty column parts two tables, unless they only make sense as one."""
        found: list[Found] = []
        for run in _runs(cells):
            alone = self._header(row, run, current)
            last = found[-1] if found else None
            if last and any(min(run) in table.core and not _overlap(table, last) for table in current):
                last = None  # the run is over another table
            joined = last and self._header(row, last.headers | run, current)
            if last and joined and _explains(joined, last, alone):
                found[-1] = joined
            else:
                found.append(alone or Found(self._sheet, row, run))
        return [header for header in found if header.table or self._is_unknown_header(header)]

    def _header(self, row: int, cells: Cells, current: list[Found]) -> Found | None:
        texts = text_of(cells)
        recognised = sum(map(self._is_header, texts.values()))
        figures = [cell.value for cell in cells.values() if looks.is_figure(cell.value)]
        if figures and sum(text in self._names for text in texts.values()) > 1 and current:
            return None  # a row of data, whatever its name and its remark say
        if figures and recognised < 2 and not (recognised and _heads_days(cells, figures)):
            return None
        if recognised < 2 and any(self._ends_row_of(table, row, min(cells)) for table in current):
            return None
        if not texts or not (recognised or self._may_head_matrix(row, cells)):
            return None
        clues = self._clues(row, cells)
        joined = self._with_groups(row, cells)
        found = recognise(self._sheet, row, joined, clues) if recognised else None
        if found and (joined != cells or any(cell.merged_from for cell in cells.values())):
            found.heading_rows[row - 1] = NAMES if found.crossed else ""
        if found is None or found.missing or len(found.keys) < 2:
            found = self._matrix(row, cells, clues.titles) or found
        if found is None:
            return None
        if found.table and not found.quantity and len(found.keys) < 2:
            interrupted = [table for table in current if _overlap(table, found) and table.table]
            if any(row - 1 in (table.row, *table.body[-1:]) and not found.named for table in interrupted):
                return None
        return found

    def _clues(self, row: int, cells: Cells) -> Clues:
        titles = titles_over(self._sheet, row, min(cells), max(cells))
        return Clues(self._mappings, self._names, titles, self._below(row), self._mapped)

    def clues_to(self, block: Block) -> Clues:
        titles = titles_over(self._sheet, block.top, block.left, block.right)
        return Clues(self._mappings, self._names, titles, self._below(block.first - 1), block.table)

    def _is_header(self, text: str) -> bool:
        if text in self._names:
            return vocabulary.is_own_header(text)
        return vocabulary.is_header(text) or bool(
            self._mapped_keys and heading(text).key in self._mapped_keys
        )

    def _ends_row_of(self, table: Found, row: int, at: int) -> bool:
        """True for a cell, such as a remark, that has that table's data to its left."""
        sound = table.table is not None and not table.missing
        return sound and at in table.span and bool(_own(self._sheet.rows[row], range(table.span.start, at)))

    def _with_groups(self, row: int, cells: Cells) -> Cells:
        """Joins a header to the one merged above it: "Estoque" over "inicial"."""
        joined = dict(cells)
        for start, group in self._sheet.rows.get(row - 1, {}).items():
            for at, text in text_of(cells).items():
                if group.width > 1 and start <= at < start + group.width:
                    pairs = (f"{group.value} {text}", f"{text} {group.value}")
                    known = (
                        pair for pair in pairs if self._is_header(pair) or len(self._names.spelt_by(pair)) > 1
                    )
                    joined[at] = Cell(next(known, text))
        return joined

    def _matrix(self, row: int, cells: Cells, titles: tuple[Said, ...]) -> Found | None:
        """Names along the top and down the side, under a corner that is empty or says which is which."""
        if self._labels_below(row, cells):
            cells = {min(cells) - 1: Cell(""), **cells}
        corner, *tops = (str(cell.value) for cell in cells.values())
        if not tops or any(looks.is_figure(cell.value) for cell in cells.values()):
            return None
        side = _side(corner)
        in_corner = vocabulary.quantity_named_in(corner)
        if corner and not in_corner and not side:
            return None
        if any(self._is_header(top) and heading(top).key not in ("tipo", "type", "kind") for top in tops):
            return None
        named = (
            in_corner,
            *(vocabulary.quantity_named_in(title.text) for title in titles),
            self._sheet_quantity,
        )
        quantity = QUANTITIES.get(self._mapped or "") or next(filter(None, named), None)
        if quantity is None or not self._has_figures_below(row, cells):
            return None
        columns = dict.fromkeys(cells, quantity)
        sites_on_top = all(self._names.key_of(top) == "site" for top in tops if top in self._names)
        turned = sites_on_top and any(top in self._names for top in tops)
        columns[min(cells)] = TANKS.column("product") if turned else side or TANKS.column("site")
        found = Found(self._sheet, row, cells, TANKS, columns, quantity, titles, named=True)
        key = found.heading_rows[row] = "product" if columns[min(cells)].key == "site" else "site"
        for at, top in zip(list(cells)[1:], tops, strict=True):
            found.crossed[at] = {
                key: Source(Cell(vocabulary.without_unit(top)), self._sheet.address(row, at))
            }
        return found

    def _may_head_matrix(self, row: int, cells: Cells) -> bool:
        corner = str(cells[min(cells)].value)
        named = len(cells) > 1 and (_side(corner) or vocabulary.quantity_named_in(corner))
        return bool(named) or self._labels_below(row, cells)

    def _labels_below(self, row: int, cells: Cells) -> bool:
        """True if the cells could be a matrix's header whose corner is empty."""
        below = self._below(row)
        return (
            bool(below)
            and any(map(str.isalpha, text_of(below[0]).get(min(cells) - 1, "")))
            and not any(looks.is_figure(cell.value) or cell.width > 1 for cell in cells.values())
            and not any(map(self._is_header, text_of(below[0]).values()))
            and not any(map(looks.is_figure, self._values(row - 1, cells)))
        )

    def _has_figures_below(self, row: int, cells: Cells) -> bool:
        """Or nothing at all but the names, as in a matrix of minimums that was left empty."""
        below = [
            [c for at, c in line.items() if at in cells and at != min(cells)] for line in self._below(row)
        ]
        filled = [cell for line in below for cell in line if cell.value != "-"]
        return bool(below) and (not filled or any(c.fault or looks.is_figure(c.value) for c in filled))

    def _is_unknown_header(self, header: Found) -> bool:
        """Such a row ends the table above it, so that what follows is not read as more of that."""
        values = [cell.value for cell in header.headers.values()]
        if len(values) < 2 or any(map(looks.is_figure, values)):
            return False
        known = [str(value) for value in values if self._is_header(str(value))]
        starts_block = _side(str(values[0])) is not None and header.row - 1 not in self._sheet.rows
        if len(known) > 1 and any(map(vocabulary.is_own_header, known)):
            return True
        return starts_block and self._has_figures_below(header.row, header.headers)

    def _values(self, row: int, columns: Cells) -> list[object]:
        return [cell.value for at, cell in self._sheet.rows.get(row, {}).items() if at in columns]

    def _below(self, row: int) -> list[Cells]:
        index = bisect_right(self._numbers, row)
        return [self._sheet.rows[number] for number in self._numbers[index : index + _TITLE_ROWS]]


def titles_over(sheet: Sheet, row: int, left: int, right: int) -> tuple[Said, ...]:
    """The lines of text above a header, nearest first, as far up as another table."""
    titles: list[Said] = []
    above = (number for number in range(row - 1, max(0, row - _ROWS_SEARCHED), -1) if number in sheet.rows)
    for number in islice(above, _TITLE_ROWS):
        cells = sheet.rows[number]
        near = {at: c for at, c in cells.items() if len(cells) == 1 or (at <= right and at + c.width >= left)}
        figures = any(looks.is_figure(cell.value) for cell in near.values())
        if len(near) > 2 or (len(near) == 2 and titles and figures):
            break
        titles += (Said(text, sheet.address(number, at)) for at, text in text_of(near).items())
    return tuple(titles)


def _side(corner: str) -> Column | None:
    """What a matrix has down its side, if its corner begins by saying: "Local", "Products \\ Sites"."""
    first = vocabulary.words(corner).partition(" ")[0]
    return next((TANKS.column(key) for key, names in _SIDES.items() if first in names), None)


def _heads_days(cells: Cells, figures: list[object]) -> bool:
    """One header and a run of dates, as on a site's own sheet."""
    return len(figures) > max(1, len(cells) // 2) and all(map(looks.is_day, figures))


def _runs(cells: Cells) -> list[Cells]:
    runs: list[Cells] = []
    reached = -1
    for at, cell in cells.items():
        if at > reached:
            runs.append({})
        runs[-1][at] = cell
        reached = at + cell.width
    return runs


def _explains(joined: Found, left: Found, right: Found | None) -> bool:
    """True if two runs of headers are better read as one table than apart."""
    if joined.quantity:
        return bool(left.quantity) and right is None
    if not any(at in joined.columns for at in left.headers) or len(joined.keys) < len(left.keys):
        return False
    if right is None:
        return True
    if joined.missing and left.table and not left.missing and not right.missing:
        return False
    return right.columns.keys() <= joined.columns.keys() and (
        len(joined.keys) >= len(left.keys) + len(right.keys) and left.columns.keys() <= joined.columns.keys()
    )


def _overlap(first: Found, second: Found) -> bool:
    return first.core.start < second.core.stop and second.core.start < first.core.stop


def _own(cells: Cells, span: range) -> Cells:
    return {at: cell for at, cell in cells.items() if at in span and cell.merged_from is None}


def _take_units(table: Found, row: int, cells: Cells) -> bool:
    """Notes the units, if this row holds nothing else and lies right under the header."""
    own = _own(cells, table.span) if row == table.row + 1 and table.table else {}
    texts = {
        at: text for at, text in text_of(own).items() if units.is_unit(text) or text.startswith(("(", "["))
    }
    rest = [cell.value for at, cell in own.items() if at not in texts]
    if not texts or any(not (value == "-" or captions.is_unit_header(str(value))) for value in rest):
        return False
    if not any(at in table.columns and table.columns[at].unit for at in texts):
        return False
    table.units = {at: text.strip("()[] ") for at, text in texts.items()}
    table.heading_rows[row] = UNITS
    return True


def _take_dates(table: Found, row: int, cells: Cells) -> bool:
    """Dates right under a header of weekdays say the same more exactly."""
    own = _own(cells, table.span) if row == table.row + 1 else {}
    if not own or not all(
        table.columns.get(at) is SOME_DAY and looks.is_day(c.value) for at, c in own.items()
    ):
        return False
    dates = {at: cell for at, cell in own.items() if looks.weekday_in(str(cell.value)) is None}
    table.headers = table.headers | dates
    table.heading_rows |= {table.row: "", row: "day"} if dates else {row: ""}
    return True
