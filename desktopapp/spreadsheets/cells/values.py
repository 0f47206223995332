"""From what a cell holds, or a user types, to a value of the column's kind."""

import math
import re
import unicodedata
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import TypeVar

from desktopapp.domain.names import fold
from desktopapp.domain.plan import FlowKind
from desktopapp.domain.plan.cells import Unread
from desktopapp.domain.tables import Column, Kind, UnitOfMeasure
from desktopapp.spreadsheets.cells import units
from desktopapp.spreadsheets.cells.arithmetic import calculate
from desktopapp.spreadsheets.cells.dates import clock_time, moment_readings, weekday_moment

Value = TypeVar("Value")

EXCEL_EPOCH = datetime(1899, 12, 30)
_SERIAL_DAYS = (32_874, 109_575)  # 1990 to 2199
_DASHES = "-‐‑‒–—―−"
_NUMBER = re.compile(r"([-+]?)\s*([.,]?\d(?:[\d.,' ]*\d)?[.,]?)(e[-+]?\d{1,3})?\s*(\D.*)?", re.IGNORECASE)
_LONGEST_NUMBER = 60
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_OTHER_WORDS: dict[object, str] = {  # folded
    True: "y s true verdadeiro 1",
    False: "n false falso 0",
    FlowKind.PRODUCTION: "producao production p prod prod. descarga discharge unloading importacao import",
    FlowKind.DEMAND: "demanda demand d dem dem. consumo consumption venda vendas sale sales retirada offtake "
    "carga carregamento embarque load loading lifting exportacao export",
}
OTHER_WORDS = {choice: words.split() for choice, words in _OTHER_WORDS.items()}
_FIGURES_ON_LINES = re.compile(r"\s*[\d.,]+(?: *[\r\n\t]\s*[\d.,]+)+\s*")


@dataclass(frozen=True)
class Convention:
    """How numbers and dates are written. What is None is not known, and is then never guessed."""

    decimal_comma: bool | None = None
    day_first: bool | None = None
    near: date | None = None  # the plan's start, which places a date with no year, or a weekday


@dataclass(frozen=True)
class Ambiguous(Unread):
    """Text with two readings, and nothing to choose between them."""

    readings: tuple[object, object]


def parse_typed(
    text: str, column: Column, decimal_comma: bool, start: datetime | None = None, day_first: bool = True
) -> object:
    """The value of typed or pasted text, None if it is empty, or else an Unread."""
    return read_value(tidy(text), column, Convention(decimal_comma, day_first, start))


def tidy(text: str) -> str:
    """Without invisible characters or stray spaces, and with accents composed."""
    if not (text.isascii() and text.isprintable()):
        if _FIGURES_ON_LINES.fullmatch(text):  # 300 over 240 is not 300 240
            return " / ".join(text.split())
        spaced = re.sub(r"\s", " ", unicodedata.normalize("NFC", text).translate(_FULL_WIDTH))
        text = "".join(c for c in spaced if unicodedata.category(c) not in ("Cc", "Cf", "Cs", "Cn"))
    return " ".join(text.split())


def is_dash(value: object) -> bool:
    return isinstance(value, str) and not value.strip().strip(_DASHES)


def as_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    return f"{value:%H:%M}" if isinstance(value, time) else str(value)


def read_value(value: object, column: Column, convention: Convention, scale: float = 1) -> object:
    """A value of the column's kind, None or an Unread. `scale` multiplies a number that names no unit."""
    if column.kind is Kind.TEXT:
        return as_text(value) or None
    if is_dash(value):
        return None
    read: object
    match column.kind:
        case Kind.NUMBER | Kind.INTEGER:
            read = _number(value, column, convention, scale)
        case Kind.DATE | Kind.MOMENT:
            read = _moment(value, column, convention)
            read = read.date() if isinstance(read, datetime) and column.kind is Kind.DATE else read
        case Kind.TIME:
            read = _time(value)
        case Kind.CHOICE:
            read = _choice(as_text(value), column)
        case _:
            digits = as_text(value).strip().removeprefix("#")
            read = f"#{digits}" if re.fullmatch(r"[0-9a-fA-F]{6}", digits) else None
    return Unread(as_text(value)) if read is None else read


def number_readings(text: str) -> tuple[float | None, float | None, str]:
    """The number with a decimal comma, the number with a decimal point, and any unit after it."""
    plain = tidy(text).replace("−", "-").replace("–", "-").replace("’", "'").removeprefix("'")
    if plain.startswith("(") and plain.endswith(")"):
        plain = "-" + plain[1:-1]
    plain = re.sub(r"^([\d.,]+) ?-$", r"-\1", plain)  # SAP writes the minus last
    match = _NUMBER.fullmatch(plain) if len(plain) <= _LONGEST_NUMBER else None
    if match is None:
        return None, None, ""
    sign, digits, exponent, unit = match.groups("")
    comma, point = (_decimal(sign, digits, exponent, *marks) for marks in (",.", ".,"))
    return comma, point, unit


def _decimal(sign: str, digits: str, exponent: str, mark: str, grouping: str) -> float | None:
    whole, _, fraction = digits.partition(mark)
    grouped = not exponent and re.fullmatch(rf"[1-9]\d{{0,2}}([{grouping} '])\d{{3}}(?:\1\d{{3}})*", whole)
    if not re.fullmatch(r"\d*", fraction) or not (grouped or re.fullmatch(r"\d*", whole)):
        return None
    return float(sign + re.sub(r"\D", "", whole) + "." + fraction + exponent)


def _either(text: str, first: Value | None, second: Value | None, is_first: bool | None) -> object:
    if first is None or second is None or first == second:
        return second if first is None else first
    if is_first is None:
        return Ambiguous(text, (first, second))
    return first if is_first else second


def _number(value: object, column: Column, convention: Convention, scale: float) -> object:
    if isinstance(value, str) and re.match(r"=|\+.*\d\s*[-+*/]", value):
        value = _calculated(value, column, convention)
    elif isinstance(value, str):
        comma, point, unit = number_readings(value)
        if column.unit is UnitOfMeasure.HOURS and (clock := clock_time(value)) is not None:
            value = clock
        elif unit and not (scale := units.factor_for(unit, column) or 0):
            return None
        else:
            value = _either(value, comma, point, convention.decimal_comma)
    if column.unit is UnitOfMeasure.HOURS and (span := _span(value)) is not None:
        value, scale = span / timedelta(hours=1), 1
    if isinstance(value, Ambiguous):
        return value
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        return None
    number = float(value) if scale == 1 else round(float(value) * scale, 9)
    if column.kind is Kind.INTEGER:
        return round(number) if math.isclose(number, round(number), abs_tol=1e-9) else None
    return number


def _calculated(text: str, column: Column, convention: Convention) -> float | None:
    def number(digits: str) -> float | None:
        value = _either(digits, *number_readings(digits)[:2], convention.decimal_comma)
        return value if isinstance(value, float) else None

    formula = text.removeprefix("=")
    return calculate(formula.replace("%", "") if column.unit is UnitOfMeasure.PERCENT else formula, number)


def _earliest(column: Column, start: datetime) -> datetime:
    """Where the week begins in which a weekday is looked for. An end is never at the very start."""
    after = start + timedelta(minutes=1)
    if column.key in ("resting_since", "pumping_since", "last_pumped"):
        return after - timedelta(weeks=1)
    return after if column.key == "end" else start


def _span(value: object) -> timedelta | None:
    """The length of a cell formatted as a time. Excel's 24:00 arrives as a date in 1900."""
    if isinstance(value, time):
        return datetime.combine(EXCEL_EPOCH, value) - EXCEL_EPOCH
    if isinstance(value, datetime) and value.year <= 1900:
        return max(timedelta(), value - datetime(1899, 12, 31)) or _span(value.time())
    return value if isinstance(value, timedelta) else None


def _moment(value: object, column: Column, convention: Convention) -> object:
    if isinstance(value, str):
        start = convention.near if isinstance(convention.near, datetime) else None
        if start and 1 < start.year < 9999 and (moment := weekday_moment(value, _earliest(column, start))):
            return moment
        if not re.fullmatch(r"\d{5}(?:[.,]\d+)?", value):
            return _either(value, *moment_readings(value, convention.near), convention.day_first)
        value = float(value.replace(",", "."))
    if isinstance(value, int | float) and _SERIAL_DAYS[0] <= value < _SERIAL_DAYS[1]:
        return EXCEL_EPOCH + timedelta(minutes=round(value * 1440))
    if isinstance(value, datetime):
        # Sums of dates in Excel land a hair off the second.
        nudge = timedelta(seconds=0.5 if value.year < 9999 else 0)
        return (value + nudge).replace(microsecond=0, tzinfo=None)
    return datetime.combine(value, time()) if isinstance(value, date) else None


def _time(value: object) -> time | None:
    span = since_midnight(value)
    return None if span is None else (EXCEL_EPOCH + span).time()


def since_midnight(value: object) -> timedelta | None:
    """A time of day, up to 24:00."""
    span = clock_time(re.sub(r"^(\d\d)(\d\d)$", r"\1:\2", value)) if isinstance(value, str) else _span(value)
    if isinstance(value, str) and re.fullmatch(r"\d{1,2}|0[.,]\d{2,}", value):
        value = float(value.replace(",", "."))
    if isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= 24:
        # 18.30 could be half past six or 18:18, so only whole hours and fractions of a day are read.
        span = timedelta(days=value) if value < 1 else None if value % 1 else timedelta(hours=value)
    if span is None or not timedelta() <= span <= timedelta(days=1):
        return None
    return timedelta(seconds=round(span.total_seconds()))


def _choice(text: str, column: Column) -> object:
    folded = fold(text)
    for choice, label in column.choices:
        if folded in (*map(fold, label), *OTHER_WORDS.get(choice, ())):
            return choice
    return None
