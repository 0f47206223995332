"""A table as it stands on its sheet: its header, its rows, and what is said round it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from desktopapp.domain.tables import FORECAST, LINE_FILL, MOVEMENTS, TANKS, Column, Kind, Table, day_column
from desktopapp.spreadsheets.cells.values import as_text
from desktopapp.spreadsheets.formats.grid import Cell, Cells, Sheet, column_letters
from desktopapp.spreadsheets.importing.layout import NAMES, Block, Meaning
from desktopapp.spreadsheets.importing.words import looks, vocabulary
from desktopapp.spreadsheets.importing.words.vocabulary import CLOCK, QUANTITIES

SOME_DAY = day_column(looks.ANY_DAY)  # a forecast's date column, until its date is read
_UNTAUGHT = Block("", 0, 0, 0, 0, 0)


class Said(NamedTuple):
    """Text, and the cell that holds it."""

    text: str
    cell: str


class Source(NamedTuple):
    """A cell outside a row that gives the row a value."""

    cell: Cell
    address: str


@dataclass(eq=False)
class Found:
    """A header and the rows under it. Without a table, it is a header that was not recognised."""

    sheet: Sheet
    row: int
    headers: Cells
    table: Table[Any] | None = None
    columns: dict[int, Column] = field(default_factory=dict)
    quantity: Column | None = None  # of a matrix
    titles: tuple[Said, ...] = ()  # nearest first
    named: bool = False  # by its sheet's name, its title or the user
    units: dict[int, str] = field(default_factory=dict)  # from a row of units under the header
    unit_columns: list[int] = field(default_factory=list)
    declined: list[int] = field(default_factory=list)  # columns that are not what their headers say
    body: list[int] = field(default_factory=list)
    set_aside: list[int] = field(default_factory=list)  # rows of its own that are not read, such as totals
    headings: dict[int, Said] = field(default_factory=dict)  # the line of its own that a row stands under
    notes: list[Said] = field(default_factory=list)  # lines of their own among its rows, or under them
    # What stands in for a column: a title or a sheet's name, a header such as "RECAP OC", or a row above.
    implied: dict[str, Source | None] = field(default_factory=dict)
    crossed: dict[int, dict[str, Source]] = field(default_factory=dict)
    inherited: dict[int, dict[str, Said]] = field(default_factory=dict)
    copied: dict[tuple[int, int], int] = field(default_factory=dict)  # the row that fills an empty cell
    heading_rows: dict[int, str] = field(
        default_factory=dict
    )  # and the key of what each holds, if not headers
    read_in: dict[int, str] = field(default_factory=dict)  # the unit that each column was read in
    taught: Block | None = None

    @property
    def lessons(self) -> Block:
        """What the user has said of it, which may be nothing."""
        return self.taught or _UNTAUGHT

    def lesson(self, at: int) -> Meaning | None:
        return next((each for each in self.lessons.meanings if each.column == at and each.taught), None)

    def header(self, at: int) -> str:
        return as_text(self.headers[at].value) if at in self.headers else ""

    def start_of(self, row: int) -> str:
        """The address of the row's first cell."""
        cells = self.sheet.rows[row]
        own = (at for at, cell in cells.items() if at in self.span and cell.merged_from is None)
        return self.sheet.address(row, next(own, min(cells)))

    @property
    def span(self) -> range:
        return range(min(self.headers), max(self.headers) + 1)

    @property
    def core(self) -> range:
        """The span less any unrecognised columns at its ends, which may belong to a neighbour."""
        return range(min(self.columns), max(self.columns) + 1) if self.columns else self.span

    def make_way_for(self, other: "Found") -> None:
        """Gives up the unrecognised headers that lie over a table beside this one."""
        if other.core.start >= self.core.stop:
            self.headers = {at: cell for at, cell in self.headers.items() if at < other.core.start}
        elif other.core.stop <= self.core.start:
            self.headers = {at: cell for at, cell in self.headers.items() if at >= other.core.stop}

    @property
    def keys(self) -> set[str]:
        return {column.key for column in self.columns.values()}

    @property
    def given_keys(self) -> set[str]:
        """Those of its columns, and those that its headings and titles stand in for."""
        return self.keys | self.implied.keys() | {key for given in self.crossed.values() for key in given}

    @property
    def address(self) -> str:
        return self.sheet.address(self.row, self.span.start)

    @property
    def area(self) -> str:
        """Such as "Tanques!B4:K46"."""
        return f"{self.address}:{column_letters(self.span.stop - 1)}{max(self.body, default=self.row)}"

    @property
    def rows(self) -> set[int]:
        return {self.row, *self.heading_rows, *self.body, *self.set_aside}

    @property
    def labels(self) -> tuple[Said, ...]:
        """Its titles, and then its sheet's name."""
        return (*self.titles, Said(self.sheet.name, self.address))

    def at(self, key: str) -> int | None:
        return next((at for at, column in self.columns.items() if column.key == key), None)

    def bound(self, row: int) -> Cells:
        """The row's cells in the columns that are read."""
        cells = self.sheet.rows[row]
        return {at: cells[at] for at in self.columns if at in cells and cells[at].value != "-"}

    def under(self, at: int) -> list[Cell]:
        return [cell for row in self.body if (cell := self.sheet.rows[row].get(at)) and cell.value != "-"]

    def remarks(self, row: int) -> Iterator[tuple[str, Said]]:
        """The header and text of whatever the row says in columns that are not read, and in comments."""
        beyond = [at for at in self.sheet.rows[row] if at > self.span.stop]
        # One cell in the margin is a remark. More, or one under a header, belong to a table beside this.
        margin = beyond if len(beyond) == 1 and beyond[0] not in self.sheet.rows.get(self.row, ()) else []
        for at in (*range(self.span.start - 1, self.span.stop + 1), *margin):
            cell = self.sheet.rows[row].get(at)
            if cell and at not in self.columns and isinstance(cell.value, str | bool):
                yield self.header(at), Said(str(cell.value), self.sheet.address(row, at))
            if comment := self.sheet.comments.get((row, at)):
                yield "", Said(comment.rpartition(":\n")[2], self.sheet.address(row, at))  # less its author

    @property
    def missing(self) -> list[Column]:
        """The required columns that it lacks, and that nothing else in it makes up for."""
        assert self.table is not None
        keys = self.given_keys
        keys |= self._made_up(keys)
        lacking = [c for c in self.table.columns if c.required and c.key not in keys]
        if self.table is TANKS:  # it may bring any one quantity
            unplaced = [c for c in lacking if c.refers_to]
            return unplaced if keys & {*QUANTITIES, "room"} else [*unplaced, QUANTITIES["initial"]]
        if self.table.key == "tank_outages" and len(keys & {c.key for c in self.table.columns}) <= len(
            [c for c in self.table.columns if c.required]
        ):
            return [*lacking, next(c for c in self.table.columns if c.kind is Kind.NUMBER)]
        return lacking

    def _made_up(self, keys: set[str]) -> set[str]:
        made = set()
        if NAMES in keys or any(
            column.label == TANKS.column("name").label for column in self.columns.values()
        ):
            made |= {"site", "product"}
        if "dates" in keys or ("day" in keys and self.named):
            made |= {"start", "end"}
        if keys & {"duration", "pace"}:
            made.add("end")
        if "day" in keys:
            made |= {key.removesuffix(CLOCK) for key in keys}
        if self.table is LINE_FILL:
            made |= {"position", "volume"} if self.named or self._says_contents() else {"position"}
        if self.table in (MOVEMENTS, FORECAST) and (self.named or "name" in keys):
            made.add("kind")
        return made

    def _says_contents(self) -> bool:
        at = self.at("product")
        return at is not None and not vocabulary.is_own_header(str(self.headers[at].value))


def text_of(cells: Cells) -> dict[int, str]:
    return {at: cell.value for at, cell in cells.items() if isinstance(cell.value, str) and not cell.fault}


def is_list(table: Table[Any]) -> bool:
    """Sites, products and holidays need only one column, so their headers prove little."""
    return sum(column.required for column in table.columns) == 1
