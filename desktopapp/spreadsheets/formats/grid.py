"""A workbook as a sparse grid, whatever file it came from. Rows and columns count from 1."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from desktopapp.domain.problems import Message, UserError
from desktopapp.spreadsheets.formats.number_formats import Shown, shown

MOST_BYTES = 100_000_000  # unpacked
MOST_CELLS = 1_000_000
LAST_ROW, LAST_COLUMN = 1_048_576, 16_384  # Excel's


class Fault(Enum):
    ERROR = auto()  # such as #REF!
    UNCALCULATED = auto()  # a formula saved without its value


class Hiding(Enum):
    """Why a row is out of sight."""

    FILTERED = auto()
    COLLAPSED = auto()  # in a group that is folded away
    HIDDEN = auto()  # by hand


class Cell(NamedTuple):
    value: object  # for a fault, its text
    percent: bool = False
    formula: bool = False
    fault: Fault | None = None
    merged_from: int | None = None  # the row that holds the value, when this is a lower row of a merge
    width: int = 1  # the columns that it is merged across
    number_format: str = ""  # as Excel codes it
    struck: bool = False  # all of it is struck through
    crossed_out: str = ""  # when only some of its words are struck through: those, which `value` lacks

    @property
    def shown(self) -> Shown:
        return shown(self.number_format)


Cells = dict[int, Cell]
Area = tuple[int, int, int, int]  # top, left, bottom, right


@dataclass
class Sheet:
    name: str
    rows: dict[int, Cells] = field(default_factory=dict)
    hidden: bool = False
    separator: str | None = None  # of a CSV file
    from_1904: bool = False  # what a date that has lost its format counts its days from
    hidden_rows: dict[int, Hiding] = field(default_factory=dict)
    hidden_columns: set[int] = field(default_factory=set)
    comments: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column; text boxes too
    margins: list[str] = field(default_factory=list)  # words outside the grid: page headers and footers

    def put(self, row: int, column: int, cell: Cell) -> None:
        if cell.value is not None and cell.value != "":
            self.rows.setdefault(row, {})[column] = cell

    def comment(self, row: int, column: int, text: str) -> None:
        if text := text.strip():
            self.comments[row, column] = f"{self.comments.get((row, column), '')}\n{text}".lstrip()

    def filter_rows(self, header: int, bottom: int) -> None:
        """Mark the hidden rows in this range as hidden by a filter."""
        self.hidden_rows |= {row: Hiding.FILTERED for row in self.hidden_rows if header < row <= bottom}

    def finish(self, merges: list[Area]) -> "Sheet":
        """Put the cells in order, give each merge's value to all its rows, and forget hidden blanks."""
        numbers = sorted(self.rows)
        for top, left, bottom, right in merges:
            if origin := self.rows.get(top, {}).get(left):
                origin = origin._replace(width=right - left + 1)
                for row in numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]:
                    cells = self.rows[row]
                    # LibreOffice can keep values under a merge. Nobody sees them, so they do not count.
                    for column in [column for column in cells if left < column <= right]:
                        del cells[column]
                    cells[left] = origin if row == top else origin._replace(merged_from=top)
        self.rows = {row: dict(sorted(self.rows[row].items())) for row in numbers}
        self.hidden_rows = {row: why for row, why in self.hidden_rows.items() if row in self.rows}
        if self.hidden_columns:
            self.hidden_columns &= set().union(*self.rows.values())
        return self

    def address(self, row: int, column: int) -> str:
        """Such as "Tanques!E5". A merged cell is named by its top row."""
        cell = self.rows.get(row, {}).get(column)
        return f"{self.name}!{column_letters(column)}{(cell and cell.merged_from) or row}"


def column_letters(column: int) -> str:
    higher, letter = divmod(column - 1, 26)
    return (column_letters(higher) if higher else "") + chr(ord("A") + letter)


def too_large(most_bytes: int = MOST_BYTES) -> UserError:
    return UserError(
        Message(
            "The file is too large to be a plan: the limits are {megabytes} MB unpacked and {cells} cells. "
            "Copy the plan's tables to a new workbook.",
            megabytes=most_bytes // 1_000_000,
            cells=MOST_CELLS,
        )
    )


def password_protected() -> UserError:
    """Excel also encrypts a workbook whose structure is protected, with a key that it never asks for."""
    return UserError(
        Message(
            "The workbook is encrypted. If it is protected by a password, open it in Excel and save a copy "
            "without one. If Excel asks for none, turn off Review > Protect Workbook, or copy its sheets "
            "to a new workbook, and save that as .xlsx."
        )
    )
