"""A plan's tables as lists of dictionaries, for scripts and pandas. Nothing is guessed from text."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time
from numbers import Real
from typing import Any

from desktopapp.domain.names import known_spelling
from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.cells import Unread, cell, with_rows
from desktopapp.domain.problems import InvalidPlan, Message, Place, Problem, error
from desktopapp.domain.tables import FORECAST, SETTINGS, TABLES, Column, Kind, Table, day_column

PlainRow = dict[str, Any]
Given = Iterable[Mapping[str, Any]] | Mapping[str, Any]  # a table's rows, or the settings that change

_EXPECTED = {
    Kind.NUMBER: Message("a number"),
    Kind.INTEGER: Message("a whole number"),
    Kind.DATE: Message("a date"),
    Kind.TIME: Message("a time of day"),
    Kind.MOMENT: Message("a date and time, without a time zone"),
}


def table_named(key: str) -> Table[Any]:
    if key not in TABLES:
        message = Message(
            "There is no table “{name}”. There are: {names}.", name=key, names=", ".join(TABLES)
        )
        raise InvalidPlan((error(message),))
    return TABLES[key]


def plain_rows(plan: Plan, table: Table[Any]) -> list[PlainRow]:
    columns = table.columns_in(plan)
    return [
        {column.key: _plain(cell(row, column), column) for column in columns} for row in table.rows_in(plan)
    ]


def with_plain_rows(plan: Plan, table: Table[Any], given: Given) -> Plan:
    """The rows replace the table's. Settings that are not given stay. Raises InvalidPlan."""
    if hasattr(given, "to_dict") and hasattr(given, "columns"):  # a DataFrame
        given = given.to_dict("records")
    listed = list(given) if isinstance(given, Iterable) and not isinstance(given, Mapping) else [given]
    if not all(isinstance(row, Mapping) for row in listed) or (table is SETTINGS and len(listed) != 1):
        message = Message("Give a list with a dictionary for each row, or one dictionary for the settings.")
        raise InvalidPlan((error(message, Place(table.key)),))
    problems: list[Problem] = []
    rows = [_values(table, index, row, problems) for index, row in enumerate(listed)]
    if problems:
        raise InvalidPlan(tuple(problems))
    if table is SETTINGS:
        rows = [{column.key: cell(plan.settings, column) for column in table.columns} | rows[0]]
    if table is FORECAST:
        days = {column.day for row in rows for column in map(table.column, row) if column.day}
        plan = replace(plan, forecast_days=tuple(sorted(days)))
    return with_rows(plan, table, map(table.row_from, rows))


def _plain(value: object, column: Column) -> object:
    if isinstance(value, Unread):
        return value.text
    if column.kind is Kind.CHOICE and value is not None and not isinstance(value, bool):
        return dict(column.choices)[value].english
    return value


def _values(table: Table[Any], index: int, row: Any, problems: list[Problem]) -> PlainRow:
    values = {}
    for key, given in row.items():
        if (column := _column(table, key)) is None:
            names = ", ".join(each.key for each in table.columns)
            message = Message("There is no column “{name}”. There are: {names}.", name=str(key), names=names)
            problems.append(error(message, Place(table.key, index)))
        elif isinstance(value := _value(given, column), Unread):
            choices = Message(
                "one of: {names}", names=", ".join(label.english for _, label in column.choices)
            )
            expected = choices if column.choices else _EXPECTED.get(column.kind, Message("text"))
            message = Message(
                "“{name}” must be {expected}, not {value}.",
                name=column.key,
                expected=expected,
                value=value.text,
            )
            problems.append(error(message, Place(table.key, index, column.key)))
        else:
            values[column.key] = value
    return values


def _column(table: Table[Any], key: object) -> Column | None:
    if table is FORECAST and isinstance(day := _moment(key, Kind.DATE), date):
        return day_column(day)
    return next((column for column in table.columns if column.key == key), None)


def _value(given: Any, column: Column) -> object:
    """An Unread if it is not of the column's kind."""
    if given is None or str(given) in ("", "nan", "NaT", "<NA>"):  # pandas has three ways to say "empty"
        return None
    found: object = None
    if column.kind is Kind.CHOICE:
        words = {word: value for value, label in column.choices for word in (str(value), *label)}
        found = words.get(known_spelling(str(given), words) or "")
    elif column.kind in (Kind.NUMBER, Kind.INTEGER):
        if isinstance(given, Real) and not isinstance(given, bool) and math.isfinite(given):
            number = float(given)
            found = number if column.kind is Kind.NUMBER else int(number) if number.is_integer() else None
    elif column.kind in (Kind.DATE, Kind.TIME, Kind.MOMENT):
        found = _moment(given, column.kind)
    elif isinstance(given, str):
        found = str(given)
    return Unread(repr(given)) if found is None else found


def _moment(given: object, kind: Kind) -> date | time | None:
    """By way of ISO text, which also turns the types of pandas and NumPy into Python's own."""
    with suppress(ValueError):
        if isinstance(given, str) or not isinstance(given, Real):
            found = (
                time.fromisoformat(str(given)) if kind is Kind.TIME else datetime.fromisoformat(str(given))
            )
            if found.tzinfo is None and isinstance(found, datetime) and kind is Kind.DATE:
                return found.date() if found.time() == time() else None
            return None if found.tzinfo else found
    return None
