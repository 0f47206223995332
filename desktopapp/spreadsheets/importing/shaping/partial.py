"""A file for the open week may tell of only some lines, sites or days. What it is silent on stays."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any

from desktopapp.domain.names import fold
from desktopapp.domain.plan import FlowKind, Plan
from desktopapp.domain.problems import Message
from desktopapp.domain.tables import FORECAST, LINE_FILL, MOVEMENTS, TANKS, Kind, Table
from desktopapp.spreadsheets.importing.entries import Draft, Entry, Part, entries_of
from desktopapp.spreadsheets.importing.findings import Findings

KEEP, REMOVE = "keep", "remove"
Flow = tuple[object, object, FlowKind]  # site and product


def keep_or_remove(likely: str) -> dict[str, Message]:
    options = {KEEP: Message("Keep them"), REMOVE: Message("Remove them")}
    return {likely: options[likely]} | options


def _naming(table: Table[Any]) -> list[str]:
    """The columns that say what a row is about."""
    return [
        c.key for c in table.columns if c.refers_to or c.key == "kind" or (c.kind is Kind.TEXT and c.required)
    ]


def keep_other_columns(table: Table[Any], given: list[Entry], plan: Plan) -> None:
    """A row that is given again keeps the optional columns that the file lacks, such as a blend's cost."""
    about = _naming(table)
    if table.has("start", "end") or not about:  # an outage with no Flow is a stop, whatever it was before
        return
    optional = [column.key for column in table.columns if not (column.required or column.key in about)]
    for entry in given:
        same = [row for row in entries_of(plan, table) if _is_same(row, entry, about)]
        if len(same) == 1:
            entry.values = {key: same[0].values[key] for key in optional} | entry.values


def unlisted_rows(table: Table[Any], own: list[Part], plan: Plan, findings: Findings) -> list[Entry]:
    """The open plan's rows that stay beside the file's.

    A list is taken to be complete for the lines or sites that it names, from Replan from onwards.
    """
    given = [entry for part in own for entry in part.entries]
    about = _naming(table)
    if not about:
        return []
    old = [row for row in entries_of(plan, table) if not any(_is_same(row, new, about) for new in given)]
    named = {entry.values.get(about[0]) for entry in given}
    if table is LINE_FILL:
        return [row for row in old if row.values[about[0]] not in named]
    if not table.has("start", "end"):  # a row of the network, such as a pair of products
        return old if old and _answer(old, about, KEEP, own[0], findings) == KEEP else []
    now = plan.settings.replan_from
    staying = [row for row in old if now and isinstance(end := row.values["end"], datetime) and end <= now]
    coming = [row for row in old if row not in staying]
    for likely, rows in (
        (REMOVE, [row for row in coming if row.values[about[0]] in named]),
        (KEEP, [row for row in coming if row.values[about[0]] not in named]),
    ):
        # A header with no rows says plainly that there are none.
        if rows and given and _answer(rows, about, likely, own[0], findings) == KEEP:
            staying += rows
    return staying


def _is_same(old: Entry, new: Entry, about: list[str]) -> bool:
    """One ship or outage, though its times and figures may have been revised."""
    if any(old.values[key] != new.values.get(key) for key in about):
        return False
    names = [entry.values.get("name") for entry in (old, new)]
    if all(names):
        return fold(str(names[0])) == fold(str(names[1]))
    times: list[Any] = [entry.values.get(key) for entry in (old, new) for key in ("start", "end")]
    if all(isinstance(moment, datetime) for moment in times):
        return bool(times[0] < times[3] and times[2] < times[1])
    return times[0] == times[2]


def _answer(rows: list[Entry], about: list[str], likely: str, part: Part, findings: Findings) -> str:
    names = tuple(
        row.values.get("name") or " ".join(str(row.values[key]) for key in about if key != "kind")
        for row in rows
    )
    if likely == KEEP:
        message = Message("The file does not list these, so they are kept: {rows}.", rows=names)
    else:
        message = Message("The file no longer lists these, so they are removed: {rows}.", rows=names)
    return findings.doubt(likely, part.address, message, keep_or_remove(likely)) or likely


def keep_other_rates(parts: list[Part], plan: Plan, draft: Draft, findings: Findings) -> tuple[date, ...]:
    """Each daily rate and forecast gives way only to the file's own for that tank. Returns the days."""
    read = [entry for part in parts if part.table in (TANKS, FORECAST) for entry in part.entries]
    given = {flow for entry in read for flow in _flows_in(entry)}
    by_day = {flow: entry for entry in read if "kind" in entry.values for flow in _flows_in(entry)}
    days = {key for part in parts if part.table is FORECAST for key in part.headers if key[0].isdigit()}
    week = _days_of(plan)
    before: dict[Flow, dict[str, float]] = {}
    for row in (*entries_of(plan, TANKS), *entries_of(plan, FORECAST)):
        for flow in filter(by_day.__contains__, _flows_in(row)):
            daily = before.setdefault(flow, {})
            figures = row.values if "kind" in row.values else dict.fromkeys(week, row.values[flow[2].value])
            for key, figure in figures.items():
                if key[0].isdigit() and key not in days and isinstance(figure, int | float):
                    daily[key] = daily.get(key, 0) + figure
    for flow, daily in before.items():  # the days that the file leaves out
        by_day[flow].values |= daily
    for tank in draft[TANKS.key]:
        for flow in _flows_in(tank):
            if flow in given and flow[2].value not in tank.cells:
                tank.values[flow[2].value] = None
    kept = [row for row in entries_of(plan, FORECAST) if not given.intersection(_flows_in(row))]
    draft[FORECAST.key] = [*kept, *(entry for entry in read if "kind" in entry.values)]
    _doubt_doubled(parts, plan, draft, findings)
    days |= {key for row in draft[FORECAST.key] for key in row.values if key[0].isdigit()}
    return tuple(map(date.fromisoformat, sorted(days)))


def _days_of(plan: Plan) -> list[str]:
    start = plan.settings.start
    assert start
    return [str(start.date() + timedelta(days=offset)) for offset in range(plan.settings.horizon_days)]


def _flows_in(entry: Entry) -> Iterator[Flow]:
    for kind in FlowKind:
        if entry.values.get("kind") is kind or entry.values.get(kind.value) is not None:
            yield entry.values.get("site"), entry.values.get("product"), kind


def _doubt_doubled(parts: list[Part], plan: Plan, draft: Draft, findings: Findings) -> None:
    """A flow that the plan has as movements and the file as a rate, or the other way, would count twice."""
    had_rates = {f for table in (TANKS, FORECAST) for row in entries_of(plan, table) for f in _flows_in(row)}
    had_ships = {flow for row in entries_of(plan, MOVEMENTS) for flow in _flows_in(row)}
    given = {flow for part in parts for entry in part.entries for flow in _flows_in(entry)}
    restated = given >= had_rates | had_ships  # all of them, so the file only puts them another way
    for tables, others, only_there in (
        ((TANKS, FORECAST), (MOVEMENTS,), had_ships - had_rates),
        ((MOVEMENTS,), (TANKS, FORECAST), had_rates - had_ships),
    ):
        own = [part for part in parts if part.table in tables]
        new = only_there & {flow for part in own for entry in part.entries for flow in _flows_in(entry)}
        doubled = [
            (table, row, flow)
            for table in others
            for row in draft[table.key]
            for flow in _flows_in(row)
            if flow in new and not row.cells.keys() & {"kind", flow[2].value}
        ]
        if not doubled:
            continue
        message = Message(
            "The open plan gives the flows of {tanks} in another table. They are kept, and the two add up.",
            tanks=tuple(dict.fromkeys(f"{site} {product}" for _, _, (site, product, _) in doubled)),
        )
        if restated or findings.doubt("flows", own[0].address, message, keep_or_remove(KEEP)) == REMOVE:
            for table, row, flow in doubled:
                if table is TANKS:
                    row.values[flow[2].value] = None
                else:
                    draft[table.key].remove(row)
