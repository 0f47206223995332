"""Reading and changing a plan one cell at a time, whatever the table."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from desktopapp.domain.plan.columns import AnyRow, Column, Table, Unread
from desktopapp.domain.plan.rows import Forecast, Plan, Row

__all__ = ["Unread", "cell", "with_cell", "with_cell_at", "with_row_at", "with_rows", "with_setting"]


def cell(row: Row, column: Column) -> Any:
    """The cell's value, an Unread, or None when it is empty."""
    for key, text in row.unread:
        if key == column.key:
            return Unread(text)
    if column.day and isinstance(row, Forecast):
        return dict(row.volumes).get(column.day)
    value = column.of(row)
    return None if value == "" else value


def with_cell(row: AnyRow, column: Column, value: Any) -> AnyRow:
    """A copy of the row with that value, Unread or None. An emptied setting takes its default."""
    text = value.text if isinstance(value, Unread) else None
    value = None if isinstance(value, Unread) else value
    changes: dict[str, Any] = {"unread": _with_item(row.unread, column.key, text)}
    if column.day and isinstance(row, Forecast):
        changes["volumes"] = _with_item(row.volumes, column.day, value)
    elif column.key in row.__dataclass_fields__:
        changes[column.key] = getattr(type(row), column.key) if value is None else value
    else:
        changes["extra"] = _with_item(row.extra, column.key, None if value == column.default else value)
    return replace(row, **changes)


def with_rows(plan: Plan, table: Table[Any], rows: Iterable[Row]) -> Plan:
    kept = tuple(rows)
    if table.key not in plan.__dataclass_fields__:
        return replace(plan, extra=_with_item(plan.extra, table.key, kept or None))
    changes: dict[str, Any] = {table.key: kept[0] if table.key == "settings" else kept}
    return replace(plan, **changes)


def with_row_at(plan: Plan, table: Table[Any], index: int, row: Row) -> Plan:
    """An index just past the last row adds one."""
    rows = table.rows_in(plan)
    return with_rows(plan, table, (*rows[:index], row, *rows[index + 1 :]))


def with_cell_at(plan: Plan, table: Table[Any], index: int, column: Column, value: Any) -> Plan:
    return with_row_at(plan, table, index, with_cell(table.rows_in(plan)[index], column, value))


def with_setting(plan: Plan, column: Column, value: Any) -> Plan:
    return replace(plan, settings=with_cell(plan.settings, column, value))


def _with_item(items: tuple[tuple[Any, Any], ...], key: Any, value: Any) -> tuple[tuple[Any, Any], ...]:
    """In the order of their keys and without None, so that equal rows compare equal."""
    merged = {**dict(items), key: value}
    return tuple((key, merged[key]) for key in sorted(merged) if merged[key] is not None)
