"""What an import changes in the open plan, row by row and cell by cell."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple

from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.cells import Unread
from desktopapp.domain.tables import LINE_FILL, SETTINGS, TABLES, TANKS, Column, Kind, Table
from desktopapp.presentation.language import day_name, say, tr, tr_count
from desktopapp.spreadsheets.importing.entries import entries_of

Name = tuple[object, ...]  # the values that tell a row from the others
_WHEN = (Kind.DATE, Kind.MOMENT)


def _naming_columns(table: Table[Any]) -> tuple[str, ...]:
    """What a row is about, and when: all that is not a figure or a remark."""
    if table is SETTINGS or table.name_column:
        return tuple(filter(None, [table.name_column]))
    if table is LINE_FILL:
        return "pipeline", "position"
    keys = [c.key for c in table.columns if c.refers_to or c.choices or (c.kind in _WHEN and c.key != "end")]
    return (*keys, "name") if table is TANKS else tuple(keys)


class Change(NamedTuple):
    row: Name
    column: Column
    before: object
    after: object


class WholeRow(NamedTuple):
    row: Name
    values: tuple[tuple[Column, object], ...]


@dataclass(frozen=True)
class TableChanges:
    table: Table
    changed: tuple[Change, ...]
    added: tuple[WholeRow, ...]
    removed: tuple[WholeRow, ...]

    def __bool__(self) -> bool:
        return bool(self.changed or self.added or self.removed)

    def summary(self) -> str:
        counts = (
            (self.changed, tr_count("{count} value changes", "{count} values change", len(self.changed))),
            (self.added, tr_count("{count} row is added", "{count} rows are added", len(self.added))),
            (self.removed, tr_count("{count} row is removed", "{count} rows are removed", len(self.removed))),
        )
        return ", ".join(text for some, text in counts if some)

    def details(self) -> list[tuple[str, str]]:
        """Each row's name, and what happens to it."""
        details = []
        for row, column, before, after in self.changed:
            change = f"{shown(before)} → {shown(after)}"
            details.append((_name(row), f"{_header(column)}: {change}") if row else (_header(column), change))
        details += [(_name(row.row), tr("Added. {values}", values=_values(row))) for row in self.added]
        return details + [
            (_name(row.row), tr("Removed. {values}", values=_values(row))) for row in self.removed
        ]


def changes(before: Plan, after: Plan) -> list[TableChanges]:
    return [_compare(table, before, after) for table in TABLES.values()]


def plain_changes(before: Plan, after: Plan) -> list[dict[str, str]]:
    """For the command line and the API: one for each value or row, in words."""
    return [
        {"table": each.table.key, "message": f"{say(each.table.label)}: {row}: {change}"}
        for each in changes(before, after)
        for row, change in each.details()
    ]


def earlier_rows(table: Table[Any], before: Plan, after: Plan) -> list[Any]:
    """For each row that the table will have, the row that it was, or None."""
    naming = _naming_columns(table)
    old = dict(zip(_by_name(before, table, naming), table.rows_in(before), strict=True))
    return [old.get(name) for name in _by_name(after, table, naming)]


def _compare(table: Table, before: Plan, after: Plan) -> TableChanges:
    naming = _naming_columns(table)
    old, new = _by_name(before, table, naming), _by_name(after, table, naming)
    either = dict.fromkeys((*table.columns_in(before), *table.columns_in(after)))
    columns = [column for column in either if column.key not in naming]

    def whole(name: Name, values: dict[str, Any]) -> WholeRow:
        return WholeRow(name, tuple((c, values[c.key]) for c in columns if values.get(c.key) is not None))

    changed = (
        Change(key[0], column, old[key].get(column.key), new[key].get(column.key))
        for key in new
        if key in old
        for column in columns
    )
    return TableChanges(
        table,
        tuple(change for change in changed if change.before != change.after),
        tuple(whole(key[0], values) for key, values in new.items() if key not in old),
        tuple(whole(key[0], values) for key, values in old.items() if key not in new),
    )


def _by_name(plan: Plan, table: Table, naming: tuple[str, ...]) -> dict[tuple[Name, int], dict[str, Any]]:
    """Rows with the same name are told apart by their order."""
    rows: dict[tuple[Name, int], dict[str, Any]] = {}
    seen: Counter[Name] = Counter()
    for entry in entries_of(plan, table):
        values = {c.key: dict(c.choices).get(entry.values[c.key]) for c in table.columns if c.choices}
        values = entry.values | {key: label for key, label in values.items() if label}
        name = tuple(values[key] for key in naming if values[key] is not None)
        seen[name] += 1
        rows[name, seen[name]] = values
    return rows


def _name(row: Name) -> str:
    return " · ".join(map(shown, row))


def _values(row: WholeRow) -> str:
    return "; ".join(f"{_header(column)}: {shown(value)}" for column, value in row.values)


def _header(column: Column) -> str:
    return say(column.day or column.header)


def shown(value: object) -> str:
    if isinstance(value, Unread):
        return f"“{value.text}”"
    if isinstance(value, date):
        return day_name(value, year=True) + (f" {value:%H:%M}" if isinstance(value, datetime) else "")
    return "–" if value is None else say(value)
