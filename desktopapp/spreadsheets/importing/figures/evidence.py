"""How a workbook writes numbers and dates as text: by its own evidence, and failing that by its language."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

from desktopapp.domain.problems import Message
from desktopapp.domain.tables import Kind
from desktopapp.spreadsheets.cells.dates import moment_readings, swapped
from desktopapp.spreadsheets.cells.values import Convention, number_readings, read_value
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.layout import DateOrder
from desktopapp.spreadsheets.importing.mappings import Subject, Topic
from desktopapp.spreadsheets.importing.surveying.fields import Field
from desktopapp.spreadsheets.importing.surveying.found import Found, text_of
from desktopapp.spreadsheets.importing.words.looks import ANY_DAY
from desktopapp.spreadsheets.importing.words.trade_words import DAY
from desktopapp.spreadsheets.importing.words.vocabulary import heading, key_of, without_unit

_NUMBERS, _DATES = (Topic.of(Subject.DOUBT, "convention", text) for text in ("numbers", "dates"))
_MARKS = {"comma": Message("Decimal comma: 1.234,5"), "point": Message("Decimal point: 1,234.5")}
_ORDERS = {"day": Message("Day first: 31/12"), "month": Message("Month first: 12/31")}
_WEEKS_ON = (timedelta(weeks=1), timedelta(weeks=2))
_DAYS_AFTER = 7  # the plan, within which a file may well list ships and outages
_MAJORITY = 3  # times as many headers in one language as in the other


@dataclass(frozen=True)
class Evidence:
    convention: Convention
    # A cell that overruled the workbook's language: the user is told if that decided anything.
    foreign_number: str | None = None
    foreign_date: str | None = None


def offer_numbers(findings: Findings, cell: str) -> None:
    findings.offer(_NUMBERS, cell, Message("How are the numbers that are typed as text written?"), _MARKS)


def offer_dates(findings: Findings, cell: str) -> None:
    findings.offer(_DATES, cell, Message("How are the dates that are typed as text written?"), _ORDERS)


def evidence(
    tables: Sequence[Found], fields: Sequence[Field], last: datetime | None, findings: Findings
) -> Evidence:
    """`last` is the open plan's start."""
    numbers: dict[bool, str] = {}
    dates: dict[bool, str] = {}
    for kind, text, address in _typed(tables, fields):
        if kind in (Kind.NUMBER, Kind.INTEGER):
            comma, point, _ = number_readings(text)
            if (comma is None) != (point is None):
                numbers.setdefault(point is None, address)
        if kind in (Kind.DATE, Kind.MOMENT):
            by_day, by_month = moment_readings(text, ANY_DAY)
            if (by_day is None) != (by_month is None):
                dates.setdefault(by_month is None, address)
    for found in tables:
        if (order := _order_of_days(found)) is not None:
            dates.setdefault(order, found.address)
    portuguese = _is_portuguese(tables)
    # Excel parts fields with semicolons where the comma is the decimal mark.
    mixed = portuguese is False and any(found.sheet.separator == ";" for found in tables)
    # English is written both day first and month first.
    decimal_comma = _verdict(numbers, None if mixed else portuguese)
    day_first = _verdict(dates, portuguese or None)
    foreign_number = numbers.get(not portuguese) if portuguese is not None else None
    foreign_date = dates.get(False) if portuguese else None
    if last and not dates:
        day_first = _order_by_start(fields, last, day_first, findings)
    if (told := findings.mappings.get(_NUMBERS)) in _MARKS:
        decimal_comma, foreign_number = told == "comma", None
    if (told := findings.mappings.get(_DATES)) in _ORDERS:
        day_first, foreign_date = told == "day", None
    return Evidence(Convention(decimal_comma, day_first, last), foreign_number, foreign_date)


def _order_by_start(
    fields: Sequence[Field], last: datetime, usual: bool | None, findings: Findings
) -> bool | None:
    """The order in which the file's start is a week or two after the open plan's."""
    for field in fields:
        text = field.cell.value if field.cell and field.column.key == "start" else None
        readings = moment_readings(text, last) if isinstance(text, str) else ()
        follows = [moment is not None and moment.date() - last.date() in _WEEKS_ON for moment in readings]
        if sum(follows) == 1 and follows[0] is not usual:
            message = Message(
                "“{text}” is read as {moment}, since that follows the open plan's week. Is that right?",
                text=text,
                moment=readings[follows[1]],
            )
            findings.doubt(_DATES, field.address, message, dict(sorted(_ORDERS.items(), reverse=follows[1])))
            return follows[0]
    return usual


def date_order(found: Found, convention: Convention, days: int, findings: Findings) -> DateOrder:
    """As taught. Otherwise the user is asked, if dates lie in the plan only when changed round."""
    start = convention.near
    if found.taught and found.taught.dates:
        return found.taught.dates
    if not isinstance(start, datetime) or not (found.table and found.table.weekly):
        return DateOrder.AS_THE_FILE
    cells = {(found.row, at): found.headers[at] for at, column in found.columns.items() if column.day}
    for at in (at for at, column in found.columns.items() if column.kind is Kind.MOMENT):
        cells |= {(row, at): cell for row in found.body if (cell := found.sheet.rows[row].get(at))}
    read = {where: read_value(cell.value, DAY, convention) for where, cell in cells.items()}
    moments = {where: moment for where, moment in sorted(read.items()) if isinstance(moment, datetime)}

    def is_near(moment: datetime) -> bool:
        return -1 <= (moment - start).days < days + _DAYS_AFTER

    mended = {where: m for where, m in moments.items() if is_near(swapped(m)) and not is_near(m)}
    if not mended or any(is_near(moment) and not is_near(swapped(moment)) for moment in moments.values()):
        return DateOrder.AS_THE_FILE
    where, moment = next(iter(mended.items()))
    message = Message(
        "{day} is outside the plan, but with day and month changed round it is {other}. Which is meant?",
        day=moment.date(),
        other=swapped(moment).date(),
    )
    options = {
        DateOrder.SWAPPED.value: Message("Change them round in this table"),
        "keep": Message("Keep as written"),
    }
    topic, grave = (
        Topic.of(Subject.DOUBT, "swapped", found.address),
        len({m.date() for m in mended.values()}) > 1,
    )
    answer = findings.doubt(topic, found.sheet.address(*where), message, options, grave)
    return DateOrder.SWAPPED if answer == DateOrder.SWAPPED else DateOrder.AS_THE_FILE


def _verdict(seen: dict[bool, str], by_language: bool | None) -> bool | None:
    return by_language if not seen else next(iter(seen)) if len(seen) == 1 else None


def _typed(tables: Sequence[Found], fields: Sequence[Field]) -> Iterator[tuple[Kind, str, str]]:
    """Text where a number or a date belongs."""
    for field in fields:
        if field.cell and isinstance(field.cell.value, str):
            yield field.column.kind, field.cell.value, field.address
    for found in tables:
        for at, column in found.columns.items():
            if column.day and isinstance(header := found.headers[at].value, str):
                yield Kind.DATE, without_unit(header), found.sheet.address(found.row, at)
            if column.kind is not Kind.TEXT:
                for row in found.body:
                    cell = found.sheet.rows[row].get(at)
                    if cell and isinstance(cell.value, str):
                        yield column.kind, cell.value, found.sheet.address(row, at)


def _order_of_days(found: Found) -> bool | None:
    """A forecast's dates run on day by day in only one of the two orders."""
    texts = [
        text for at, text in text_of(found.headers).items() if at in found.columns and found.columns[at].day
    ]
    orders = zip(*(moment_readings(without_unit(text), ANY_DAY) for text in texts), strict=True)
    daily = [all(a and b and b - a == timedelta(days=1) for a, b in pairwise(days)) for days in orders]
    return daily[0] if daily and daily[0] != daily[1] else None


def _is_portuguese(tables: Sequence[Found]) -> bool | None:
    votes: Counter[bool] = Counter()
    for found in tables:
        for at, text in text_of(found.headers).items():
            if at in found.columns:
                english, portuguese = (heading(text).key == key_of(name) for name in found.columns[at].label)
                votes[portuguese] += english != portuguese
    return next((side for side in (True, False) if votes[side] > _MAJORITY * votes[not side]), None)
