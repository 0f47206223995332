"""Every table of a plan, with the columns and tables that the operating rules add."""

from dataclasses import replace
from itertools import repeat
from typing import Any

from desktopapp.domain.names import fold
from desktopapp.domain.plan import Plan
from desktopapp.domain.plan import basic_tables as basic
from desktopapp.domain.plan.cells import cell, with_cell, with_rows, with_setting
from desktopapp.domain.plan.columns import (
    LARGEST_NUMBER,
    AnyRow,
    Column,
    Kind,
    Table,
    UnitOfMeasure,
    day_column,
    listed,
)
from desktopapp.domain.problems import Label
from desktopapp.domain.rules import RULES

__all__ = ["LARGEST_NUMBER", "Column", "Kind", "Table", "UnitOfMeasure", "day_column"]


def _completed(table: Table[AnyRow]) -> Table[AnyRow]:
    added = (column for rule in RULES for column in rule.columns.get(table.key, ()))
    return replace(table, columns=(*table.columns, *added))


# In a workbook the settings stand one to a row, under these two headers.
SETTING_HEADERS = (Label("Setting", "Parâmetro"), Label("Value", "Valor"))

SETTINGS = _completed(basic.SETTINGS)
SITES = _completed(basic.SITES)
PRODUCTS = _completed(basic.PRODUCTS)
PIPELINES = _completed(basic.PIPELINES)
TANKS = _completed(basic.TANKS)
BLENDS = _completed(basic.BLENDS)
LINE_FILL = _completed(basic.LINE_FILL)
MOVEMENTS = _completed(basic.MOVEMENTS)
FORECAST = _completed(basic.FORECAST)
OUTLOOK = _completed(basic.OUTLOOK)
ACTUALS = _completed(basic.ACTUALS)
MEASURED = _completed(basic.MEASURED)

_IN_ORDER: tuple[Table[Any], ...] = (
    *(SETTINGS, SITES, PRODUCTS, PIPELINES, TANKS, LINE_FILL, MOVEMENTS, FORECAST, BLENDS),
    *(table for rule in RULES for table in rule.tables),
    *(OUTLOOK, ACTUALS, MEASURED),
)
TABLES = {table.key: table for table in _IN_ORDER}


def with_settings(plan: Plan, **settings: Any) -> Plan:
    for key, value in settings.items():
        plan = with_setting(plan, SETTINGS.column(key), value)
    return plan


def with_name_replaced(plan: Plan, defining_table: str, old: str, new: str) -> Plan:
    """The plan with a site, product, pipeline or blend renamed wherever it stands."""

    def renamed(table: Table[Any], column: Column, value: Any) -> Any:
        if column.lists == defining_table and isinstance(value, str):
            names = listed(value)
            same = [fold(name) == fold(old) for name in names]
            return (
                ", ".join(new if s else n for n, s in zip(names, same, strict=True)) if any(same) else value
            )
        defines = table.key == defining_table and column.key == (table.name_column or "blend")
        refers = column.refers_to == defining_table or (column.or_blend and defining_table == BLENDS.key)
        return new if value == old and (defines or refers) else value

    for table in TABLES.values():
        for column in table.columns:
            rows = table.rows_in(plan)
            values = [cell(row, column) for row in rows]
            if (changed := [renamed(table, column, value) for value in values]) != values:
                plan = with_rows(plan, table, map(with_cell, rows, repeat(column), changed))
    return plan
