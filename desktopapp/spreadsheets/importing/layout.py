"""Where a file's tables stand and what their parts mean: what automatic reading finds, and a user corrects.

Rows and columns count from 1, as on the sheet. Whatever is not `taught` is guessed anew at each reading.
"""

import re
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from desktopapp.domain.problems import Message
from desktopapp.spreadsheets.formats.grid import column_letters
from desktopapp.spreadsheets.importing.mappings import PASS_OVER, Topic

NAMES = "names"  # a column or a row of headings whose cells name sites, products or types, in any mixture
UNITS = "units"  # a column or a row of headings that gives the units of the figures


class Sign(StrEnum):
    AS_WRITTEN = ""
    OPPOSITE = "opposite"
    IGNORED = "ignored"
    MINUS_IS_DEMAND = "minus is demand"
    MINUS_IS_PRODUCTION = "minus is production"


class DateOrder(StrEnum):
    AS_THE_FILE = ""
    DAY_FIRST = "day"
    MONTH_FIRST = "month"
    SWAPPED = "swapped"  # typed day first into an Excel that took the month first


class Spot(NamedTuple):
    """A cell, or with row 0 the sheet's name."""

    sheet: str
    row: int = 0
    column: int = 0
    label: str = ""  # its words or its neighbour's, by which it is found in another week's file

    @property
    def address(self) -> str:
        return f"{self.sheet}!{column_letters(self.column)}{self.row}" if self.row else self.sheet

    @classmethod
    def at(cls, address: str) -> "Spot":
        """Of a range, its first cell."""
        found = re.fullmatch(r"(.*)!([A-Z]+)(\d+)(?::\w+)?", address, re.DOTALL)
        if found is None:
            return cls(address)
        column = sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(found[2][::-1]))
        return cls(found[1], int(found[3]), column)


@dataclass(frozen=True)
class Meaning:
    """Of one column of the sheet."""

    column: int
    key: str = PASS_OVER  # of a column of the table, or NAMES or UNITS
    across: bool = False  # the rows of headings say what its values are of: a date, a product
    unit: str = ""  # "" leaves it to the cells, the header and the titles
    sign: Sign = Sign.AS_WRITTEN
    header: tuple[str, ...] = ()  # the shape of each of its headings
    taught: bool = False


@dataclass(frozen=True)
class Given:
    """A value given once, by a cell, a sheet's name or `text`. With none of them, it is not given."""

    key: str
    spot: Spot | None = None
    text: str = ""
    taught: bool = False


@dataclass(frozen=True)
class Block:
    """One table on a sheet. Its headings are in the rows from `top` to just above `first`."""

    sheet: str
    top: int
    first: int
    last: int
    left: int
    right: int
    table: str = PASS_OVER
    meanings: tuple[Meaning, ...] = ()
    headings: tuple[tuple[int, str], ...] = ()  # a row, and the key of what it holds
    given: tuple[Given, ...] = ()
    groups: str = ""  # the key of what a line of its own names, for the rows under it
    dates: DateOrder = DateOrder.AS_THE_FILE
    unwanted: tuple[tuple[int, str], ...] = ()  # a column, and a text in it that leaves a row out
    rows: tuple[tuple[int, bool], ...] = ()  # a row of this file alone, and whether it counts
    title: str = ""  # the line over it
    until: str = ""  # the shape of the row under it, if that could be taken for one of its own
    beside: tuple[str, ...] = ()  # the shapes of the headers next to it
    taught: bool = False

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)

    @property
    def address(self) -> str:
        return Spot(self.sheet, self.top, self.left).address

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.last and self.left <= column <= self.right

    def meaning(self, column: int) -> Meaning:
        return next((each for each in self.meanings if each.column == column), Meaning(column))


class Remark(NamedTuple):
    cell: str
    what: Message


class Answer(NamedTuple):
    topic: Topic
    means: str
    spot: Spot | None = None  # of a doubt about a header or a note, which comes back each week


@dataclass(frozen=True)
class Layout:
    name: str = ""
    blocks: tuple[Block, ...] = ()
    settings: tuple[Given, ...] = ()  # those that stand outside a table, such as the start in a title
    answers: tuple[Answer, ...] = ()
    sheets: tuple[str, ...] = ()  # all of the file's, in order
    passed_sheets: tuple[str, ...] = ()
    turned_sheets: tuple[str, ...] = ()  # read with rows for columns, and so are all places on them
    changes: tuple[Remark, ...] = ()  # how this file differs from the one that was taught

    def block_at(self, sheet: str, row: int, column: int) -> Block | None:
        return next((b for b in self.blocks if b.sheet == sheet and b.holds(row, column)), None)
