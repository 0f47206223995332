"""Cells that are wrong in themselves."""

import re
from collections.abc import Iterator
from typing import Any

from desktopapp.domain.names import fold, known_spelling, suggestion
from desktopapp.domain.plan import Pipeline, Plan, Row, Tank
from desktopapp.domain.plan.cells import Unread, cell
from desktopapp.domain.plan.columns import listed
from desktopapp.domain.problems import Message, Place, Problem, error
from desktopapp.domain.tables import TABLES, Column, Kind, Table

_COLOUR = re.compile(r"#[0-9a-fA-F]{6}")
_YEARS = range(1990, 2200)
_EXPECTED = {
    Kind.NUMBER: Message("a number"),
    Kind.INTEGER: Message("a whole number"),
    Kind.DATE: Message("a date"),
    Kind.TIME: Message("a time of day"),
    Kind.MOMENT: Message("a date and time"),
    Kind.COLOUR: Message("a colour such as #0072B2"),
    Kind.TEXT: Message("a name"),
}


def table_problems(plan: Plan, table: Table[Any]) -> Iterator[Problem]:
    rows = table.rows_in(plan)
    if table.required and not rows:
        yield error(Message("The table {table} is missing or empty.", table=table.label), Place(table.key))
    for column in table.columns_in(plan):
        known = plan.names(column.lists) if column.lists else column.names_in(plan)
        seen: set[str] = set()
        for index, row in enumerate(rows):
            message = _cell_fault(row, column, known)
            if message is None and column.key == table.name_column:
                name = cell(row, column)
                if fold(name) in seen:
                    message = Message("{name} is listed twice.", name=name)
                seen.add(fold(name))
            if message:
                yield error(message, Place(table.key, index, column.key))


def _cell_fault(row: Row, column: Column, known: tuple[str, ...]) -> Message | None:
    value = cell(row, column)
    if value is None:
        no_tank = isinstance(row, Tank) and row.capacity == 0 and column.key == "initial"
        needless = no_tank or (column.of_pipe and isinstance(row, Pipeline) and row.reverse_of)
        return (
            Message("{column} is empty.", column=column.label) if column.required and not needless else None
        )
    if isinstance(value, Unread):
        return _not_understood(column, value.text)
    if column.kind is Kind.COLOUR and not _COLOUR.fullmatch(value):
        return _not_understood(column, value)
    if column.kind in (Kind.NUMBER, Kind.INTEGER):
        return _range_fault(column, value)
    if column.kind in (Kind.DATE, Kind.MOMENT) and value.year not in _YEARS:
        return Message(
            "{column} is in the year {year}. Check the date.", column=column.label, year=str(value.year)
        )
    if column.refers_to and known and value not in known:
        return _unknown_name(value, TABLES[column.refers_to], known)
    if column.lists and known:
        unknown = (name for name in listed(value) if not known_spelling(name, known))
        return next((_unknown_name(name, TABLES[column.lists], known) for name in unknown), None)
    return None


def _not_understood(column: Column, text: str) -> Message:
    if column.kind is Kind.CHOICE:
        options = tuple(label for _, label in column.choices)
        return Message(
            "{column} is “{text}”, but must be one of: {options}.",
            column=column.label,
            text=text,
            options=options,
        )
    return Message(
        "{column} is “{text}”, which cannot be read as {expected}.",
        column=column.label,
        text=text,
        expected=_EXPECTED[column.kind],
    )


def _range_fault(column: Column, value: float) -> Message | None:
    if column.positive and not value > 0:
        return Message("{column} is {value}, but must be more than zero.", column=column.label, value=value)
    if not value >= column.minimum:
        return Message(
            "{column} is {value}, but must be at least {limit}.",
            column=column.label,
            value=value,
            limit=column.minimum,
        )
    if value > column.maximum:
        return Message(
            "{column} is {value}, but must be at most {limit}.",
            column=column.label,
            value=value,
            limit=column.maximum,
        )
    return None


def _unknown_name(name: str, table: Table[Any], known: tuple[str, ...]) -> Message:
    if close := suggestion(name, known):
        return Message(
            "“{name}” is not in {table}. Did you mean {close}?", name=name, table=table.label, close=close
        )
    return Message("“{name}” is not in {table}.", name=name, table=table.label)
