"""Reading and changing a plan one cell at a time, whatever the table."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from desktopapp.domain.plan import Forecast, Plan, Row
from desktopapp.domain.tables import TABLES, Column, Table

AnyRow = TypeVar("AnyRow", bound=Row)


@dataclass(frozen=True)
class Unread:
    """A cell's text that is not a value of its column's kind."""

    text: str


def cell(row: Row, column: Column) -> Any:
    """The cell's value, an Unread, or None when it is empty."""
    for key, text in row.unread:
        if key == column.key:
            return Unread(text)
    if column.day and isinstance(row, Forecast):
        return dict(row.volumes).get(column.day)
    value = getattr(row, column.key)
    return None if value == "" else value


def with_cell(row: AnyRow, column: Column, value: Any) -> AnyRow:
    """A copy of the row with that value, Unread or None. An emptied setting takes its default."""
    unread = {key: text for key, text in row.unread if key != column.key}
    if isinstance(value, Unread):
        unread[column.key], value = value.text, None
    changes: dict[str, Any] = {"unread": tuple(sorted(unread.items()))}
    if column.day and isinstance(row, Forecast):
        volumes = {**dict(row.volumes), column.day: value}
        changes["volumes"] = tuple(sorted(item for item in volumes.items() if item[1] is not None))
    else:
        changes[column.key] = getattr(type(row), column.key) if value is None else value
    return replace(row, **changes)


def with_rows(plan: Plan, table: Table, rows: Iterable[Row]) -> Plan:
    kept = tuple(rows)
    changes: dict[str, Any] = {table.key: kept[0] if table.key == "settings" else kept}
    return replace(plan, **changes)


def with_settings(plan: Plan, **settings: Any) -> Plan:
    unread = tuple(item for item in plan.settings.unread if item[0] not in settings)
    return replace(plan, settings=replace(plan.settings, unread=unread, **settings))


def with_name_replaced(plan: Plan, defining_table: str, old: str, new: str) -> Plan:
    """The plan with a site, product or pipeline renamed wherever it stands."""
    for table in TABLES.values():
        for column in table.columns:
            defines = table.key == defining_table and column.key == table.name_column
            if defines or column.refers_to == defining_table:
                rows = table.rows_in(plan)
                renamed = (with_cell(row, column, new) if cell(row, column) == old else row for row in rows)
                plan = with_rows(plan, table, renamed)
    return plan
