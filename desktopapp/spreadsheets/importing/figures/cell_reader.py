"""Reads one cell as a value of its column, and asks where it has two readings."""

import re
from copy import copy
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta

from desktopapp.domain.names import fold
from desktopapp.domain.plan.cells import Unread
from desktopapp.domain.problems import Message
from desktopapp.domain.tables import Column, Kind, UnitOfMeasure
from desktopapp.spreadsheets.cells import units
from desktopapp.spreadsheets.cells.dates import BRASILIA, has_clock, split_zone, swapped, zone_named_in
from desktopapp.spreadsheets.cells.values import (
    Ambiguous,
    Convention,
    as_text,
    number_readings,
    read_value,
    since_midnight,
)
from desktopapp.spreadsheets.formats.grid import Cell, Sheet
from desktopapp.spreadsheets.importing.figures.evidence import Evidence, offer_dates, offer_numbers
from desktopapp.spreadsheets.importing.figures.scales import Scale
from desktopapp.spreadsheets.importing.findings import Findings, fault_message
from desktopapp.spreadsheets.importing.layout import DateOrder
from desktopapp.spreadsheets.importing.mappings import Subject, Topic
from desktopapp.spreadsheets.importing.surveying.found import Said
from desktopapp.spreadsheets.importing.words.vocabulary import CLOCK
from desktopapp.spreadsheets.saved.exact_values import unescaped

NUMERIC = (Kind.NUMBER, Kind.INTEGER)
DAYS_TO_1904 = 1462  # between Excel's two ways of counting dates
_SEVERAL = re.compile(r"\s*[/+;|]\s*|\s+(?:e|and|ou|or)\s+")
# In a balance these may be what a pipeline brings or takes, so there they are only offered.
WAYS = dict.fromkeys(("entrada", "recebimento", "in", "receipt"), "production")
WAYS |= dict.fromkeys(("saida", "entrega", "out", "delivery"), "demand")
_AS_WRITTEN, _CONVERTED = "written", "converted"


@dataclass(frozen=True)
class Mass(Unread):
    """A weight where a volume belongs. It stays unread until its product's density is known."""

    tonnes: float
    told_at: str  # the cell that says so, which answers for its whole column


class CellReader:
    def __init__(self, evidence: Evidence, findings: Findings, escapes: bool) -> None:
        """`escapes` says that we wrote the workbook, so that its text may hold our escapes."""
        self._evidence, self._findings, self._escapes = evidence, findings, escapes
        self.convention = evidence.convention
        self._swaps = False

    def in_order(self, order: DateOrder) -> "CellReader":
        """A reader for one table, whose dates are in that order."""
        if not order:
            return self
        reader = copy(self)
        reader._swaps, reader._evidence = (
            order is DateOrder.SWAPPED,
            replace(self._evidence, foreign_date=None),
        )
        if order is not DateOrder.SWAPPED:
            reader.convention = replace(self.convention, day_first=order is DateOrder.DAY_FIRST)
        return reader

    def value(
        self, sheet: Sheet, cell: Cell, column: Column, address: str, scale: Scale | None = None
    ) -> object:
        """A moment that has no time of day comes as a date."""
        factor, mass, unit, source = scale or Scale()
        if message := fault_message(cell):
            self._findings.error(message, address)
            return Unread(str(cell.value))
        if factor is None:
            return Unread(f"{as_text(cell.value)} {unit}")
        raw = unescaped(cell.value) if self._escapes and isinstance(cell.value, str) else cell.value
        if column.key.endswith(CLOCK):
            return clock if (clock := since_midnight(raw)) is not None else Unread(as_text(raw))
        if isinstance(raw, int | float) and not isinstance(raw, bool):
            if cell.percent and column.unit:
                if column.unit is not UnitOfMeasure.PERCENT:
                    return Unread(f"{raw * 100:g}%")
                raw = round(raw * 100, 9)
            elif sheet.from_1904 and column.kind in (Kind.DATE, Kind.MOMENT):
                raw += DAYS_TO_1904
        value = self._read(raw, column, address, factor)
        if mass and isinstance(value, float) and value:
            return Mass(f"{as_text(raw)} {unit}", value, source)
        if self._swaps and isinstance(value, date):
            value = swapped(value)
        if isinstance(value, datetime) and value.time() == time() and not _has_time(cell):
            return value.date()
        return value

    def _read(self, raw: object, column: Column, address: str, factor: float) -> object:
        value = read_value(raw, column, self.convention, factor)
        if isinstance(value, Ambiguous):
            self._ambiguous(value, column, address)
            return value if factor == 1 else Ambiguous(f"{value.text} × {factor:g}", value.readings)
        if not isinstance(value, Unread):
            if isinstance(raw, str):
                self._tell_if_overruled(raw, value, column, address)
            return value
        if column.choices:
            return self._choice(value, column, address)
        if column.kind is Kind.NUMBER:
            return self._one_of_several(value, column, address, factor)
        return self._in_another_zone(value, column, address) if column.kind is Kind.MOMENT else value

    def _one_of_several(self, value: Unread, column: Column, address: str, factor: float) -> object:
        texts = _SEVERAL.split(value.text)
        figures = [
            f for text in texts if isinstance(f := read_value(text, column, self.convention, factor), float)
        ]
        if len(figures) < 2 or len(figures) < len(texts):
            return value
        options = {repr(sum(figures)): Message("Their sum, {value}", value=sum(figures))}
        options |= {repr(figure): Message("Only {value}", value=figure) for figure in figures}
        message = Message("The cell holds more than one figure: {text}. Leave one in it.", text=value.text)
        answer = self._findings.doubt("figures", address, message, options, grave=True)
        return float(answer) if answer else value

    def _in_another_zone(self, value: Unread, column: Column, address: str) -> object:
        text, zone = split_zone(value.text)
        moment = read_value(text, column, self.convention)
        if zone is None or not isinstance(moment, datetime) or not 1 < moment.year < 9999:
            return value
        return moment + self._shift(zone, value.text, address)

    def in_zone_of(self, said: Said | None, cell: Cell, value: object) -> object:
        """`said` names the zone of a column's times. A time that has its own is left alone."""
        zone = zone_named_in(said.text) if said else None
        if said is None or zone is None or zone == BRASILIA or split_zone(str(cell.value))[1] is not None:
            return value
        if isinstance(value, timedelta) or (isinstance(value, datetime) and 1 < value.year < 9999):
            return value + self._shift(zone, *said)
        return value

    def _shift(self, zone: int, text: str, address: str) -> timedelta:
        message = Message("“{text}” and others like it are converted to Brasília time.", text=text)
        options = {
            _CONVERTED: Message("Convert to Brasília time"),
            _AS_WRITTEN: Message("Take the hours as written"),
        }
        topic = Topic.of(Subject.HABIT, "zone", f"{zone:+}")
        written = self._findings.doubt(topic, address, message, options) == _AS_WRITTEN
        return timedelta(hours=0 if written else BRASILIA - zone)

    def _ambiguous(self, value: Ambiguous, column: Column, address: str) -> None:
        if column.kind in NUMERIC:
            offer_numbers(self._findings, address)
            message = Message(
                "“{text}” may have a decimal mark or a thousands separator. Type it as a number.",
                text=value.text,
            )
        else:
            offer_dates(self._findings, address)
            first, second = (moment.date() for moment in value.readings if isinstance(moment, datetime))
            message = Message(
                "“{text}” may be {first} or {second}. Type it as a date.",
                text=value.text,
                first=first,
                second=second,
            )
        self._findings.error(message, address)

    def _tell_if_overruled(self, text: str, value: object, column: Column, address: str) -> None:
        numeric = column.kind in NUMERIC
        witness = self._evidence.foreign_number if numeric else self._evidence.foreign_date
        if witness and isinstance(read_value(text, column, Convention(near=self.convention.near)), Ambiguous):
            message = Message(
                "“{text}” and others like it are read the way {cell} is written, not as is usual in the "
                "workbook's language. Check that {value} is right.",
                text=text,
                cell=witness,
                value=value,
            )
            self._findings.warn(message, address)
            if numeric:
                offer_numbers(self._findings, address)
                self._evidence = replace(self._evidence, foreign_number=None)
            else:
                offer_dates(self._findings, address)
                self._evidence = replace(self._evidence, foreign_date=None)

    def _choice(self, value: Unread, column: Column, address: str) -> object:
        options = {label.english: label for _, label in column.choices}
        topic = Topic.of(Subject.NAME, column.label.english, value.text)
        likely = WAYS.get(fold(value.text))
        answer = self._findings.ask(topic, address, options, likely if likely in options else None)
        return next((choice for choice, label in column.choices if label.english == answer), value)


def split_typed_unit(cell: Cell, column: Column) -> tuple[Cell, str]:
    """Parts "17.280 t" into its figure and its unit."""
    if isinstance(cell.value, str) and column.unit in units.VOLUMES and not cell.fault:
        unit = number_readings(cell.value)[2]
        if unit and units.is_amount(unit) and cell.value.endswith(unit):
            return cell._replace(value=cell.value.removesuffix(unit).strip()), unit
    return cell, ""


def _has_time(cell: Cell) -> bool:
    """Whether a moment at midnight was written with its 00:00."""
    if isinstance(cell.value, str):
        return has_clock(cell.value)
    if cell.shown.date:
        return bool(re.search("[hH]", re.sub(r'"[^"]*"|\[[^]]*]', "", cell.number_format)))
    return isinstance(cell.value, datetime) or not isinstance(cell.value, date | int | float)
