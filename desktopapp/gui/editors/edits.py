"""What each action of the table editors does to a scenario."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from desktopapp.domain.names import fold
from desktopapp.domain.plan import Plan, Row
from desktopapp.domain.plan.cells import Unread, cell, with_cell, with_rows
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.domain.tables import BLENDS, PIPELINES, PRODUCTS, Column, Kind, Table, with_name_replaced
from desktopapp.gui.editors.cell_range import Address, Grid, shown_rows
from desktopapp.gui.editors.cell_text import typed_text
from desktopapp.presentation.colours import product_colours
from desktopapp.spreadsheets.saved.plan_sheets import plan_days


def with_values(
    scenario: Scenario, table: Table, values: Mapping[Address, Any], former_names: Mapping[int, str]
) -> Scenario:
    """Write cells, growing the table as needed, and carry new names through.

    `former_names` holds, by row, a name that other tables still use although the row has lost it.
    """
    before = shown_rows(scenario.plan, table)
    blank = table.row_type()
    rows = [*before, *[blank] * (max((row for row, _ in values), default=-1) + 1 - len(before))]
    for (index, column), value in values.items():
        rows[index] = with_cell(rows[index], column, value)
    # An emptied row in the middle stays, or a paste meant to refill it would land on the next one.
    written = {index for index, _ in values}
    while len(rows) > (table.key == "settings") and rows[-1] == blank:
        if len(rows) <= len(before) and len(rows) - 1 not in written:
            break
        rows.pop()
    if tuple(rows) == before:
        return scenario
    plan = with_rows(scenario.plan, table, rows)
    renamed = (
        _blends_renamed(scenario.plan, plan)
        if table is BLENDS
        else _renamings(table, before, rows, former_names)
    )
    for old, new in renamed:
        if table in (PIPELINES, BLENDS):
            scenario = _without_pumping(scenario, {new})
        scenario, plan = (
            scenario.with_name_replaced(table.key, old, new),
            with_name_replaced(plan, table.key, old, new),
        )
    days = {column.day for (_, column), value in values.items() if column.day and value is not None}
    return scenario.with_plan(_with_days(plan, days))


def lost_names(
    table: Table, before: Sequence[Row], after: Sequence[Row], former_names: Mapping[int, str]
) -> dict[int, str]:
    """The names of rows that were emptied, or given another row's name, and so could not carry through."""
    old, new = _names(table, before), _names(table, after)
    folded = [fold(name) for name in new]
    return {
        index: name
        for index, name in {**dict(enumerate(old)), **former_names}.items()
        if name
        and name not in new
        and (index >= len(new) or not new[index] or folded.count(folded[index]) > 1)
    }


def with_blank_rows(plan: Plan, table: Table, position: int, count: int) -> Plan:
    rows = shown_rows(plan, table)
    return with_rows(plan, table, rows[:position] + (table.row_type(),) * count + rows[position:])


def without_rows(scenario: Scenario, table: Table, doomed: Collection[int]) -> Scenario:
    rows = shown_rows(scenario.plan, table)
    plan = with_rows(scenario.plan, table, (row for index, row in enumerate(rows) if index not in doomed))
    gone = set(scenario.plan.routes) - set(plan.routes)
    return _without_pumping(scenario, gone).with_plan(plan)


def without_days(plan: Plan, days: Collection[date]) -> Plan:
    keys = {day.isoformat() for day in days}
    forecast = tuple(
        replace(
            row,
            volumes=tuple(item for item in row.volumes if item[0] not in days),
            unread=tuple(item for item in row.unread if item[0] not in keys),
        )
        for row in plan.forecast
    )
    return replace(
        plan, forecast=forecast, forecast_days=tuple(d for d in plan.forecast_days if d not in days)
    )


def sorted_by(grid: Grid, column: Column, descending: bool) -> Plan:
    """As in Excel, the rows themselves move, ties keep their order, and empty cells go last."""
    keys = {index: grid.value(Address(index, column)) for index in range(len(grid.rows))}
    readable = [index for index, value in keys.items() if value is not None and not isinstance(value, Unread)]
    by_text = column.kind in (Kind.TEXT, Kind.CHOICE, Kind.COLOUR)
    readable.sort(key=lambda i: fold(typed_text(keys[i], column)) if by_text else keys[i], reverse=descending)
    order = readable + sorted(keys.keys() - set(readable))
    if order == sorted(order):
        return grid.plan
    rows = [grid.rows[index] for index in order]
    if grid.table is PRODUCTS:
        # Automatic colours follow the order of the rows, and sorting must not repaint the charts.
        colours, code, colour = product_colours(grid.plan), PRODUCTS.column("code"), PRODUCTS.column("colour")
        rows = [with_cell(row, colour, cell(row, colour) or colours.get(cell(row, code))) for row in rows]
    return with_rows(grid.plan, grid.table, rows)


def with_name_listed(plan: Plan, table: Table, name: str) -> Plan:
    assert table.name_column
    row = with_cell(table.row_type(), table.column(table.name_column), name)
    return with_rows(plan, table, (*shown_rows(plan, table), row))


def _names(table: Table, rows: Sequence[Row]) -> list[str]:
    return [getattr(row, table.name_column) for row in rows] if table.name_column else []


def _renamings(
    table: Table, before: Sequence[Row], after: Sequence[Row], former_names: Mapping[int, str]
) -> list[tuple[str, str]]:
    """A row is renamed when its name leaves the table and a new one comes. Anything else would merge two."""
    old, new = _names(table, before), _names(table, after)
    folded = [fold(name) for name in new]
    return [
        (name, new[index])
        for index, name in {**dict(enumerate(old)), **former_names}.items()
        if name and name not in new and index < len(new)
        if new[index] and new[index] not in old and folded.count(folded[index]) == 1
    ]


def _blends_renamed(before: Plan, after: Plan) -> Iterator[tuple[str, str]]:
    """A new name on any row of a whole recipe renames the blend.

    Where the shares do not add up, rows are still being sorted into blends, so all must be given the name.
    """
    taken = {fold(name) for name in before.routes}
    for old, recipe in before.recipes().items():
        names = {after.blends[index].blend if index < len(after.blends) else "" for index in recipe}
        new, whole = names - {old}, round(sum(row.share or 0 for row in recipe.values())) == 100
        if old and len(new) == 1 and (whole or old not in names):
            name = new.pop()
            if name and fold(name) not in taken - {fold(old)}:
                taken.add(fold(name))
                yield old, name


def _with_days(plan: Plan, days: set[date]) -> Plan:
    """A forecast begun in the editor covers the whole plan."""
    if days and not plan.forecast_days:
        days = days | set(plan_days(plan))
    return replace(plan, forecast_days=tuple(sorted({*plan.forecast_days, *days}))) if days else plan


def _without_pumping(scenario: Scenario, pipelines: set[str]) -> Scenario:
    """So that a line or blend never inherits the batches and locks of an earlier one with its name."""
    schedule, outlook = (
        each and Schedule(tuple(row for row in each.rows if row[0] not in pipelines))
        for each in (scenario.schedule, scenario.outlook)
    )
    locks = frozenset(lock for lock in scenario.locks if lock.pipeline not in pipelines)
    return replace(scenario, schedule=schedule, locks=locks, outlook=outlook)
