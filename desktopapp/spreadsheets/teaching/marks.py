"""What each cell of a file was taken to be, for showing the sheet in colour."""

from enum import Enum, auto
from itertools import starmap
from typing import NamedTuple

from desktopapp.domain.problems import Label, Message
from desktopapp.domain.tables import MEASURED, Kind
from desktopapp.spreadsheets.importing.layout import UNITS, Block, Spot
from desktopapp.spreadsheets.importing.surveying.found import Found
from desktopapp.spreadsheets.reading import Preview
from desktopapp.spreadsheets.teaching import choices


class Role(Enum):
    HEADER = auto()
    HEADING = auto()  # says what the values under it are of: a date, a product
    UNIT = auto()
    NAME = auto()
    DATE = auto()
    FIGURE = auto()
    GIVEN = auto()  # a title or a note that was followed
    LEFT_OUT = auto()
    UNREAD = auto()


class Mark(NamedTuple):
    role: Role
    what: Message | Label | str | None


_ROLES = {Kind.NUMBER: Role.FIGURE, Kind.INTEGER: Role.FIGURE} | dict.fromkeys(
    (Kind.DATE, Kind.TIME, Kind.MOMENT), Role.DATE
)
_UNREAD = Mark(Role.UNREAD, Message("Not read"))


class Marks:
    def __init__(self, shown: Preview) -> None:
        self._layout = shown.layout
        self._parts: dict[int, tuple[Found, set[int], set[int]]] = {}  # by id, since a block is slow to hash
        for found in (found for page in shown.pages for found in page.read):
            places = ((found.sheet.name, row, found.span.start) for row in (*found.body[:1], found.row))
            if block := next(filter(None, starmap(shown.layout.block_at, places)), None):
                self._parts[id(block)] = found, {*found.body}, {*found.set_aside}
        self._left_out = {Spot.at(cell)[:2]: why for cell, why in shown.findings.left_out}
        self._given = {Spot.at(cell)[:3]: what for cell, what in reversed(shown.findings.applied)}
        self._gauges = {part.address for part in shown.parts if part.table is MEASURED}
        self._columns: dict[tuple[int, int], Mark] = {}

    def at(self, sheet: str, row: int, column: int) -> Mark | None:
        """None for a cell outside the tables that was not followed."""
        given = self._given.get((sheet, row, column))
        block = self._layout.block_at(sheet, row, column)
        if block is None and (why := self._left_out.get((sheet, row))):
            return Mark(Role.LEFT_OUT, why)
        if block is None or id(block) not in self._parts:
            passed = block or sheet in self._layout.passed_sheets
            return Mark(Role.GIVEN, given) if given else _UNREAD if passed else None
        found, body, set_aside = self._parts[id(block)]
        if (id(block), column) not in self._columns:
            self._columns[id(block), column] = _column_mark(
                block, found, column, found.address in self._gauges
            )
        mark = self._columns[id(block), column]
        if row < block.first:
            key = dict(block.headings).get(row, "")
            if mark is _UNREAD or not key or not (key == UNITS or block.meaning(column).across):
                return mark if mark is _UNREAD else Mark(Role.HEADER, mark.what)
            return Mark(Role.UNIT if key == UNITS else Role.HEADING, choices.headings(block).get(key))
        if row in set_aside:
            return Mark(Role.LEFT_OUT, self._left_out.get((sheet, row)))
        return mark if row in body else Mark(Role.GIVEN, given) if given else None


def _column_mark(block: Block, found: Found, at: int, gauged: bool) -> Mark:
    key = block.meaning(at).key
    label, column = choices.meanings(block).get(key), choices.column(block, key)
    if column is None:
        return Mark(Role.UNIT, label) if key == UNITS else _UNREAD
    if gauged and key == "initial":
        label = MEASURED.column("volume").label
    written = found.read_in.get(at, "")
    unit = choices.units(block, at).get(written, written) or (column.unit and column.unit.value)
    what = Message("{column} ({unit})", column=label, unit=unit) if unit else label
    return Mark(_ROLES.get(column.kind, Role.NAME), what)
