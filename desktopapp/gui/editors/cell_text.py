"""A cell's value as text in the computer's regional format, and back."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from desktopapp.domain.names import fold, known_spelling
from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.cells import Unread
from desktopapp.domain.plan.columns import listed
from desktopapp.domain.rules.tariff import in_reais
from desktopapp.domain.tables import Column, Kind
from desktopapp.gui.editors.regional_format import regional_format
from desktopapp.presentation.language import day_name, say, weekday_name
from desktopapp.spreadsheets.cells.dates import clock_time
from desktopapp.spreadsheets.cells.values import parse_typed

_DAY = timedelta(days=1)
_USUAL_SLIP = timedelta(hours=8)  # 01:00 typed over 22:00 is three hours late, not 21 hours early


def _unit(column: Column, plan: Plan) -> str:
    if column.unit:
        return say(column.unit.value)
    return "R$" if column.is_cost and in_reais(plan) else ""


def header_text(column: Column, plan: Plan, between: str = " ") -> str:
    title = day_name(column.day) if column.day else say(column.label)
    return f"{title}{between}({unit})" if (unit := _unit(column, plan)) else title


def shown_text(value: Any, column: Column) -> str:
    """For reading: thousands are grouped, and a date has its weekday."""
    if column.kind is not Kind.CHOICE and isinstance(value, int | float) and abs(value) >= 0.01:
        return regional_format().number(f"{value:,.3f}".rstrip("0").rstrip("."))
    if isinstance(value, date):
        return f"{weekday_name(value)} {typed_text(value, column)}"
    return typed_text(value, column)


def typed_text(value: Any, column: Column) -> str:
    """For editing and for the clipboard: what Excel and `read_text` both understand."""
    if value is None:
        return ""
    if isinstance(value, Unread):
        return value.text
    if column.kind is Kind.CHOICE:
        return say(dict(column.choices)[value])
    if isinstance(value, int | float):
        return regional_format().number(f"{Decimal(f'{value:.15g}'):f}")
    if isinstance(value, date):
        day = regional_format().date(value)
        return f"{day} {_clock(value.time())}" if isinstance(value, datetime) else day
    return _clock(value) if isinstance(value, time) else str(value)


def read_text(text: str, column: Column, plan: Plan) -> Any:
    """The value that typed text stands for, an Unread, or None. A known name takes its known spelling."""
    region = regional_format()
    value = parse_typed(text, column, region.decimal_comma, plan.settings.start, region.day_first)
    if column.refers_to and isinstance(value, str):
        names = column.names_in(plan)
        return value if value in names else known_spelling(value, names) or value
    if column.lists and isinstance(value, str):
        names = plan.names(column.lists)
        return ", ".join(known_spelling(name, names) or name for name in listed(value)) or None
    return value


def moment_at_hour(text: str, old: object, start: object) -> datetime | None:
    """An hour alone keeps the day of the `old` value. An end comes after its `start`, if one is given."""
    clock, near = clock_time(text), old if isinstance(old, datetime) else start
    if (
        clock is None
        or not isinstance(near, datetime)
        or not datetime.min.year < near.year < datetime.max.year
    ):
        return None
    moment = datetime.combine(near.date(), time()) + clock
    if near is old:
        moment = next((m for m in (moment - _DAY, moment + _DAY) if abs(m - near) <= _USUAL_SLIP), moment)
    return moment + _DAY if isinstance(start, datetime) and moment <= start else moment


def options(column: Column, plan: Plan) -> tuple[str, ...]:
    """The entries of a cell's drop-down."""
    if column.refers_to:
        return column.names_in(plan)
    return tuple(say(label) for _, label in column.choices)


def completion(typed: str, column: Column, plan: Plan) -> str | None:
    """The only option that begins with what was typed. Where a new name is welcome, none is guessed."""
    if not fold(typed) or (column.refers_to and not getattr(plan, column.refers_to)):
        return None
    found = [option for option in options(column, plan) if fold(option).startswith(fold(typed))]
    return found[0] if len(found) == 1 and fold(found[0][: len(typed)]) == fold(typed) else None


def _clock(moment: time) -> str:
    return f"{moment:%H:%M:%S}" if moment.second else f"{moment:%H:%M}"
