"""Reads a found table's rows as entries, in the plan's units."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta

from desktopapp.domain.names import fold
from desktopapp.domain.plan import FlowKind
from desktopapp.domain.plan.cells import Unread
from desktopapp.domain.problems import Message
from desktopapp.domain.tables import FORECAST, LINE_FILL, MOVEMENTS, TANKS, Column, Kind, day_column
from desktopapp.spreadsheets.cells.dates import split_range, zone_named_in
from desktopapp.spreadsheets.cells.values import Ambiguous, as_text
from desktopapp.spreadsheets.formats.grid import Cell, Fault
from desktopapp.spreadsheets.importing.entries import Entry, Part
from desktopapp.spreadsheets.importing.figures.cell_reader import (
    NUMERIC,
    WAYS,
    CellReader,
    Mass,
    split_typed_unit,
)
from desktopapp.spreadsheets.importing.figures.scales import Scales
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.layout import NAMES, Sign
from desktopapp.spreadsheets.importing.surveying.found import Found, Said, Source, text_of
from desktopapp.spreadsheets.importing.words import looks, titles, vocabulary
from desktopapp.spreadsheets.importing.words.known_names import KnownNames
from desktopapp.spreadsheets.importing.words.trade_words import DATES, DAY
from desktopapp.spreadsheets.importing.words.vocabulary import CLOCK, QUANTITIES, without_unit

_A_VOLUME = re.compile(
    r"(?<![\w.])(?<!\w-)(\d(?:[\d.,]*\d)?(?: \d{3})*(?: ?(?:mil )?(?:m[3³]|t\b|%))?)(?!\w)"
)
_TYPING = (Sign.MINUS_IS_DEMAND, Sign.MINUS_IS_PRODUCTION)
_YEARS = range(1990, 2200)
_BETWEEN_PARCELS = " /;,+|:=()[]>→–-"


def _zones(found: Found) -> dict[int, Said]:
    """For each column, the header or else the note that names a time zone."""
    notes = [note for note in (*found.titles, *found.notes) if titles.is_of_times(note.text)]
    return {
        at: said
        for at, text in text_of(found.headers).items()
        for said in (*notes, Said(text, found.sheet.address(found.row, at)))
        if zone_named_in(said.text) is not None
    }


def _signed(figure: float, sign: Sign) -> tuple[float, FlowKind | None]:
    if sign not in _TYPING:
        return abs(figure) if sign is Sign.IGNORED else 0.0 - figure, None
    demand = (figure < 0) is (sign is Sign.MINUS_IS_DEMAND)
    return abs(figure), FlowKind.DEMAND if demand else FlowKind.PRODUCTION


def _added(first: object, second: object) -> object:
    if first is None or second is None:
        return second if first is None else first
    if isinstance(first, Mass) and isinstance(second, Mass):
        return replace(first, text=f"{first.text} + {second.text}", tonnes=first.tonnes + second.tonnes)
    if isinstance(first, float) and isinstance(second, float):
        return first + second
    return Unread(
        " + ".join(each.text if isinstance(each, Unread) else as_text(each) for each in (first, second))
    )


class TableReader:
    def __init__(
        self, found: Found, cells: CellReader, scales: Scales, names: KnownNames, findings: Findings
    ) -> None:
        assert found.table is not None
        self._found, self._table, self._sheet = found, found.table, found.sheet
        self._cells, self._scales, self._names, self._findings = cells, scales, names, findings
        self._first_uncalculated: dict[str, str] = {}
        self._counted = False
        self._zones = _zones(found)
        self._meanings = vocabulary.meanings_of(found.table)
        self._given: dict[tuple[str, Source], object] = {}
        self._signs = {
            at: lesson.sign for at in found.columns if (lesson := found.lesson(at)) and lesson.sign
        }
        self.rows: dict[Entry, int] = {}  # where each entry came from

    def part(self) -> Part:
        found = self._found
        self._read_days()
        self.rows = {entry: row for row in found.body for entry in self._entries(row)}
        headers = {
            column.key: self._sheet.address(found.row, at) for at, column in reversed(found.columns.items())
        }
        headers = {column.key: headers[column.key] for column in found.columns.values()}
        for key, source in (item for given in found.crossed.values() for item in given.items()):
            headers.setdefault(key, source.address)
        if source_of_day := found.implied.get("day"):
            headers.setdefault("day", source_of_day.address)
        part = Part(self._table, found.address, found.area, headers, list(self.rows), found.quantity)
        part.assumed, part.hinted, part.counted = self._scales.assumed, self._scales.hinted, self._counted
        return part

    def _read_days(self) -> None:
        found = self._found
        series: dict[tuple[object, ...], dict[date, str]] = {}  # by what the other headings say
        for at in [at for at, column in found.columns.items() if column.day]:
            seen = series.setdefault(tuple(s.cell.value for s in found.crossed.get(at, {}).values()), {})
            cell, address = found.headers[at], self._sheet.address(found.row, at)
            if isinstance(cell.value, str):
                cell = Cell(without_unit(cell.value))
            day: object = self._day_of_plan(cell, max(seen, default=None), address)
            day = day or self._cells.value(self._sheet, cell, replace(DAY, kind=Kind.DATE), address)
            day = None if isinstance(day, date) and day.year not in _YEARS else day
            del found.columns[at]
            if isinstance(day, date) and seen.setdefault(day, address) == address:
                found.columns[at] = day_column(day)
            elif isinstance(day, date):
                message = Message("{column} is also at {cell}. Keep only one.", column=day, cell=seen[day])
                self._findings.error(message, address)
            elif not isinstance(day, Ambiguous):
                message = Message(
                    "The forecast's column “{text}” cannot be read as a date.", text=as_text(cell.value)
                )
                self._findings.error(message, address)
        found.columns = dict(sorted(found.columns.items()))

    def _day_of_plan(self, cell: Cell, last: date | None, address: str) -> date | None:
        """For a header that is a weekday or a count of days. `last` is the column before."""
        start, text = self._cells.convention.near, as_text(cell.value)
        weekday, count = looks.weekday_in(text), looks.counted_day(text)
        if isinstance(start, datetime) and text.isdecimal() and len(text) < 3 and start.year in _YEARS:
            day = (
                last + timedelta(days=1) if last else start.date()
            )  # its number in the month, or in the plan
            elapsed = (day - start.date()).days
            count = elapsed if int(text) in (day.day, elapsed + 1) else None
        if (
            not isinstance(start, datetime)
            or not 1 < start.year < 9999
            or (weekday is None and count is None)
        ):
            return None
        self._counted = True
        if weekday is None:
            return start.date() + timedelta(days=count or 0)
        first = last + timedelta(days=1) if last else start.date()
        day = first + timedelta(days=(weekday - first.weekday()) % 7)
        if last is None and day != first:
            message = Message(
                "The days begin with “{text}”, but the plan starts on {start}.", text=text, start=first
            )
            readings = (day - timedelta(weeks=1), day)[:: 1 if (day - first).days > 3 else -1]
            options = {each.isoformat(): Message("It is {day}", day=each) for each in readings}
            day = date.fromisoformat(
                self._findings.doubt("day", address, message, options, grave=True) or next(iter(options))
            )
        if (number := re.search(r"[\s,](\d\d?)$", text)) and int(number[1]) != day.day:
            message = Message("“{text}” is read as {day}. Check the plan's start.", text=text, day=day)
            self._findings.error(message, address)
        return day

    def _entries(self, row: int) -> Iterator[Entry]:
        """One for the row, or else one for each thing that its headings name."""
        found = self._found
        groups: dict[tuple[object, ...], list[Entry]] = {(): [Entry()]}
        for at, column in found.columns.items():
            value, address = self._cell(row, at, column)
            given = {key: (self._said(key, s), s.address) for key, s in found.crossed.get(at, {}).items()}
            if at in self._signs and isinstance(value, float):
                value, kind = _signed(value, self._signs[at])
                given |= {"kind": (kind, address)} if kind and (value or not column.day) else {}
            entries = groups.setdefault(tuple(said for said, _ in given.values()), [Entry()])
            if column.key in entries[-1].values and not given and self._table is not LINE_FILL:
                value = _added(entries[-1].values[column.key], value)
            elif column.key in entries[-1].values:  # such as the next of a line's parcels, side by side
                entries.append(Entry())
            for key, said in given.items():
                entries[-1].put(key, *said)
            if column is DATES:
                self._dates(entries[-1], value, address)
            else:
                entries[-1].put(column.key, value, address)
        own = groups.pop(())
        self._part_name(own[0])
        self._inherit(own[0], row)
        across = [
            Entry(own[0].values | entry.values, own[0].cells | entry.cells)
            for entries in groups.values()
            for entry in entries
            if not self._is_gap(entry)
        ]
        if groups or any(sign in _TYPING for sign in self._signs.values()):
            yield from across
        else:
            yield from self._parcels(own, row) if self._table is LINE_FILL else own

    def _is_gap(self, entry: Entry) -> bool:
        """An empty cell of a matrix. That of a tank's stock is kept, so that it is named if it is missed."""
        keys = entry.values.keys() & self._found.keys
        needed = self._table is FORECAST or (self._table is TANKS and "capacity" not in keys)
        return not needed and all(entry.values[key] is None for key in keys)

    def _part_name(self, entry: Entry) -> None:
        """A tank may go by its site and product alone: "RECAP / OC". A pivot table has them in one column."""
        if NAMES in entry.values:
            text, address = entry.take(NAMES)
            given: dict[str, str | None] = {"site": None, "product": None}
            given |= self._names.spelt_by(text or "") or {"product": text}
        elif self._table is TANKS and not self._found.keys & {"site", "product"}:
            given = dict(self._names.spelt_by(str(entry.values.get("name"))))
            if given.keys() != {"site", "product"}:
                return
            _, address = entry.take("name")
        else:
            return
        for key, name in given.items():
            entry.put(key, name and self._said(key, Source(Cell(name), address or "")), address)

    def _inherit(self, entry: Entry, row: int) -> None:
        """What a heading above the row says, or else the table's title."""
        found = self._found
        above = {key: Source(Cell(text), cell) for key, (text, cell) in found.inherited.get(row, {}).items()}
        for key, source in (*above.items(), *found.implied.items()):
            # A heading fills an empty cell too, but only with a name.
            wanted = key in found.implied or (key != "kind" and key in entry.values)
            if source and wanted and entry.values.get(key) is None and key in self._meanings:
                entry.put(key, self._said(key, source), source.address)
                message = Message("{column} is taken from here.", column=self._meanings[key].label)
                self._findings.apply(message, source.address)

    def _said(self, key: str, source: Source) -> object:
        """The value that a heading or a title gives. It is read once, so that a fault is told once."""
        if (key, source) not in self._given:
            column = self._meanings.get(key)
            empty = source.cell.value == "-"
            self._given[key, source] = None if empty or column is None else self._value(*source, column)
        return self._given[key, source]

    def _dates(self, entry: Entry, text: object, address: str) -> None:
        ends = (split_range(text) or (text, text)) if isinstance(text, str) else ()
        for key, end in zip(("start", "end"), ends, strict=False):
            if not self._found.keys & {key, key + CLOCK}:
                column = self._table.column(key)
                column = replace(column, key=key + CLOCK) if looks.is_clock(end) else column
                entry.put(column.key, self._cells.value(self._sheet, Cell(end), column, address), address)

    def _parcels(self, entries: list[Entry], row: int) -> Iterator[Entry]:
        """A line's parcels, which may be side by side, or listed in one cell: "OCE 4.000 / GOC 7.900"."""
        first, at = entries[0], self._found.at("product")
        text = first.values.get("product")
        line = Entry(
            {k: v for k, v in first.values.items() if k == "pipeline"},
            {k: v for k, v in first.cells.items() if k == "pipeline"},
        )
        if at and isinstance(text, str) and text not in self._names and first.values.get("volume") is None:
            pieces, address = _A_VOLUME.split(text), first.cells["product"]
            products = [
                name
                for piece in pieces[::2]
                if (name := re.sub(r"^(?:de|of|e|and) ", "", piece.strip(_BETWEEN_PARCELS)))
            ]
            if products and len(products) == len(pieces[1::2]):
                entries = [Entry({"product": product}, {"product": address}) for product in products]
                for entry, volume in zip(entries, pieces[1::2], strict=True):
                    entry.put(
                        "volume", *self._figure(row, at, LINE_FILL.column("volume"), Cell(volume), address)
                    )
        for entry in entries:
            if entry is entries[0] or entry.values.get("product") or entry.values.get("volume"):
                yield Entry(entry.values | line.values, entry.cells | line.cells)

    def _cell(self, row: int, at: int, column: Column) -> tuple[object, str]:
        """The value, and the address that answers for it: a fault of a whole column is told only once."""
        row = self._found.copied.get((row, at), row)
        cell, address = self._sheet.rows[row].get(at), self._sheet.address(row, at)
        if cell is None or cell.value == "-":
            return None, address
        if cell.fault is Fault.UNCALCULATED:
            address = self._first_uncalculated.setdefault(column.key, address)
        if cell.crossed_out:
            self._findings.pass_over(Message("Struck through: {text}", text=cell.crossed_out), address)
        if column.kind is Kind.MOMENT or column.key.endswith(CLOCK):
            value = self._cells.value(self._sheet, cell, column, address)
            return self._cells.in_zone_of(self._zones.get(at), cell, value), address
        if column.kind not in NUMERIC or cell.fault:
            return self._value(cell, address, column), address
        if cell.width > 1 and any(at < other < at + cell.width for other in self._found.columns):
            message = Message("This cell is merged across columns. Give each column its own value.")
            self._findings.error(message, address)
            return Unread(f"{as_text(cell.value)} ↔"), address
        return self._figure(row, at, column, cell, address)

    def _value(self, cell: Cell, address: str, column: Column) -> object:
        text = as_text(cell.value)
        if column.key == "kind" and self._table is FORECAST:
            if item := text if text in QUANTITIES else vocabulary.item_named(text):
                return FlowKind(item) if item in vocabulary.RATES else item
        elif column.key == "kind" and self._table is MOVEMENTS and (way := WAYS.get(fold(text))):
            return FlowKind(way)
        return self._cells.value(self._sheet, cell, column, address)

    def _figure(self, row: int, at: int, column: Column, cell: Cell, address: str) -> tuple[object, str]:
        cell, typed = split_typed_unit(cell, column)
        scale = self._scales.of(row, at, column, cell, typed)
        value = self._cells.value(self._sheet, cell, column, address, scale)
        return value, scale.cell if scale.factor is None else address
