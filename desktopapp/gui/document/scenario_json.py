"""A scenario as JSON and back, exactly. It takes milliseconds, where a workbook would stall the window."""

from dataclasses import fields, is_dataclass
from datetime import date, datetime, time
from enum import Enum
from pathlib import Path
from typing import Any

from desktopapp.domain.orders.revision import Notice, NoticeKind, Order, Revision
from desktopapp.domain.orders.tank_moves import TankMove
from desktopapp.domain.plan import Plan, Row
from desktopapp.domain.plan.cells import with_cell, with_rows
from desktopapp.domain.proof import Proof
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Lock, Schedule
from desktopapp.domain.tables import TABLES
from desktopapp.gui.document.open_document import SavedFile
from desktopapp.spreadsheets.saved.version_1 import upgraded

_TABLE_OF = {table.row_type: table for table in TABLES.values()}
_RECORDS: dict[str, Any] = {
    kind.__name__: kind
    for kind in (Scenario, Plan, Schedule, Proof, Revision, Order, Notice, TankMove, SavedFile, *_TABLE_OF)
}
_CHOICES = {type(value) for table in TABLES.values() for each in table.columns for value, _ in each.choices}
_PLAIN: list[type] = [tuple, frozenset, Path, NoticeKind, *_CHOICES]
_BUILDERS: dict[str, Any] = {
    "Lock": Lock._make,
    **{kind.__name__: kind for kind in _PLAIN},
    **{kind.__name__: kind.fromisoformat for kind in (datetime, date, time)},
}


def encode(value: object) -> object:
    """Anything that JSON has no type for becomes {type's name: contents}."""
    name = type(value).__name__
    if is_dataclass(value):
        return {name: {field.name: encode(getattr(value, field.name)) for field in fields(value)}}
    if isinstance(value, tuple | frozenset):
        return {name: [encode(item) for item in value]}
    if isinstance(value, date | time):
        return {name: value.isoformat()}
    if isinstance(value, Path):
        return {"Path": str(value)}
    return {name: value.value} if isinstance(value, Enum) else value


def decode(data: Any) -> Any:
    """Raises KeyError, TypeError or ValueError for what `encode` did not make."""
    if isinstance(data, list):
        return [decode(item) for item in data]
    if not isinstance(data, dict):
        return data
    ((name, contents),) = data.items()
    if name in _RECORDS:
        return _record(_RECORDS[name], {key: decode(value) for key, value in dict(contents).items()})
    return _BUILDERS[name](decode(contents))


def _record(kind: Any, values: dict[str, Any]) -> Any:
    """Version 1 kept the rules' tables and columns as fields of their own, and named its proof otherwise."""
    own = {field.name for field in fields(kind)}
    record = kind(**{key: value for key, value in values.items() if key in own})
    for key in values.keys() - own:
        if isinstance(record, Row):
            record = with_cell(record, _TABLE_OF[kind].column(key), values[key])
        else:
            record = with_rows(record, TABLES[key], values[key])
    return upgraded(record)[0] if kind is Scenario and "revisions" not in values else record
