"""Lays a file's tables over the open plan: it replaces the parts that it has, and the rest is kept."""

from dataclasses import replace
from datetime import date, datetime
from typing import Any

from desktopapp.domain.names import fold
from desktopapp.domain.plan import FlowKind, Plan
from desktopapp.domain.plan.cells import with_rows
from desktopapp.domain.problems import Message
from desktopapp.domain.rules.tariff import HOLIDAYS
from desktopapp.domain.tables import (
    ACTUALS,
    FORECAST,
    LINE_FILL,
    MEASURED,
    MOVEMENTS,
    OUTLOOK,
    PIPELINES,
    SETTINGS,
    TABLES,
    TANKS,
    Kind,
    Table,
)
from desktopapp.spreadsheets.importing.entries import Draft, Entry, Part, entries_of
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.mappings import Subject, Topic
from desktopapp.spreadsheets.importing.shaping.logs import with_recorded
from desktopapp.spreadsheets.importing.shaping.partial import (
    keep_other_columns,
    keep_other_rates,
    unlisted_rows,
)
from desktopapp.spreadsheets.importing.shaping.tank_merging import merged_tanks
from desktopapp.spreadsheets.importing.words.vocabulary import is_span

_RATES = ("production", "demand")
_KEEP, _CLEAR = "keep", "clear"


def usable_network(parts: list[Part], network: Plan, findings: Findings) -> Plan:
    """If the file describes another network altogether, the open plan's tables would only be in its way."""
    names = {fold(str(entry.values.get("name"))) for entry in _entries(parts, PIPELINES)}
    whole = names and any("capacity" in entry.values for entry in _entries(parts, TANKS))
    if whole and network.pipelines and not names & set(map(fold, network.names("pipelines"))):
        message = Message(
            "The file describes another network, so only the open plan's settings and holidays are kept."
        )
        findings.warn(message)
        return with_rows(Plan(network.settings), HOLIDAYS, HOLIDAYS.rows_in(network))
    return network


def merge(parts: list[Part], network: Plan, findings: Findings) -> tuple[Draft, tuple[date, ...]]:
    """Every table of the new plan, and its forecast's days."""
    settings = entries_of(network, SETTINGS)[0]
    _merge_settings(parts, settings, findings)
    whole = _is_whole(parts)
    same_week = network.settings.start is not None and settings.values["start"] == network.settings.start
    amending = same_week and not whole
    has_flows = _has_rates(parts) or _entries(parts, MOVEMENTS)
    base = _with_flows_kept(network, parts, findings) if has_flows and not amending else network
    draft = {table.key: entries_of(base, table) for table in TABLES.values()} | {SETTINGS.key: [settings]}
    if network.settings.start and not same_week:
        _leave_old_week(parts, draft, findings)
    days = base.forecast_days
    for table in TABLES.values():
        own = [part for part in parts if part.table is table]
        entries = _entries(parts, table)
        if table is TANKS:
            draft[table.key] = merged_tanks(own, draft[table.key], whole, same_week, findings)
        # An empty table of outages says that there are none. An empty table of pipelines says nothing.
        elif table is SETTINGS or not (entries or (own and not table.required and not table.name_column)):
            continue
        elif table in (ACTUALS, MEASURED):  # this morning's log does not undo yesterday's
            draft[table.key] = with_recorded(table, entries, draft[table.key])
        elif table.name_column:
            draft[table.key] = _laid_over(table, entries, draft[table.key], whole)
        elif table is FORECAST:
            draft[table.key] = entries
            keys = {key for part in own for key in part.headers} - {column.key for column in table.columns}
            days = tuple(map(date.fromisoformat, sorted(keys)))
        else:
            stays = amending or not (whole or table.weekly or table is LINE_FILL or is_span(table))
            if stays and table is not OUTLOOK:
                keep_other_columns(table, entries, base)
            draft[table.key] = [*(unlisted_rows(table, own, base, findings) if stays else ()), *entries]
    _check_repeated_flows(parts, findings)
    if amending and has_flows:
        days = keep_other_rates(parts, network, draft, findings)
    elif _has_rates(parts):
        _warn_of_lost_flows(network, draft, findings)
    return draft, days


def _entries(parts: list[Part], table: Table) -> list[Entry]:
    return [entry for part in parts if part.table is table for entry in part.entries]


def _is_whole(parts: list[Part]) -> bool:
    """It describes the network itself: the lines, and the tanks with their capacities."""
    return any("flow" in entry.values for entry in _entries(parts, PIPELINES)) and any(
        "capacity" in entry.values for entry in _entries(parts, TANKS)
    )


def _has_rates(parts: list[Part]) -> bool:
    rates = (entry.values.get(key) for entry in _entries(parts, TANKS) for key in _RATES)
    return bool(_entries(parts, FORECAST)) or any(r is not None for r in rates)


def _with_flows_kept(plan: Plan, parts: list[Part], findings: Findings) -> Plan:
    """A new week's ships may be meant to go with the plan's rates, and its rates with the plan's ships."""
    bare, ships = _without_flows(plan), [part for part in parts if part.table is MOVEMENTS]
    if _is_whole(parts):
        return bare
    if not _has_rates(parts):
        kept = replace(plan, movements=())
        lost = _flows(_flow_tables(kept)) - _flows({MOVEMENTS.key: _entries(parts, MOVEMENTS)})
        message = Message(
            "The file has movements only, so the open plan's daily rates and forecast are cleared. Keep them?"
        )
        cell = ships[0].address
    else:
        starts = (entry.values.get("start") for entry in _entries(parts, SETTINGS))
        start = next((moment for moment in starts if isinstance(moment, datetime)), plan.settings.start)
        coming = tuple(m for m in plan.movements if not ships and start and m.end and m.end > start)
        kept = replace(bare, movements=coming)
        lost = _flows(_flow_tables(kept))
        message = Message("The file has no movements, so the open plan's are cleared. Keep them?")
        cell = next(part.address for part in parts if _has_rates([part]))
    options = {_KEEP: Message("Keep them"), _CLEAR: Message("Clear them")}
    if not lost:
        return bare
    if _has_rates(parts):  # a week with no ship is ordinary, so it is no problem in itself
        answer = findings.offer(Topic.of(Subject.DOUBT, "flows", cell), cell, message, options)
    else:
        answer = findings.doubt("flows", cell, message, options)
    return kept if answer == _KEEP else bare


def _without_flows(plan: Plan) -> Plan:
    """Production and demand are one part, wherever they stand, so a new forecast never adds to the old."""
    tanks = tuple(
        replace(
            tank, production=None, demand=None, unread=tuple(u for u in tank.unread if u[0] not in _RATES)
        )
        for tank in plan.tanks
    )
    return replace(plan, tanks=tanks, movements=(), forecast=(), forecast_days=())


def _merge_settings(parts: list[Part], settings: Entry, findings: Findings) -> None:
    for entry in _entries(parts, SETTINGS):
        for key, value in entry.values.items():
            column, address = SETTINGS.column(key), entry.cells.get(key)
            if value is not None and key in settings.cells and settings.values[key] not in (None, value):
                message = Message(
                    "{column} is also at {cell}. Keep only one.",
                    column=column.label,
                    cell=settings.cells[key],
                )
                findings.error(message, address)
            elif value is not None or (column.required and key not in settings.cells):
                settings.put(key, value, address)


def _leave_old_week(parts: list[Part], draft: Draft, findings: Findings) -> None:
    settings = draft[SETTINGS.key][0]
    draft[MEASURED.key], draft[ACTUALS.key] = [], []
    for table in TABLES.values():  # such as Replan from and Resting since
        for key in (column.key for column in table.columns if column.weekly and column.kind is Kind.MOMENT):
            for entry in draft[table.key]:
                entry.values[key] = entry.values[key] if key in entry.cells else None
    stocked = any("initial" in entry.values for entry in _entries(parts, TANKS))
    for label, given, kept in (
        (TANKS.column("initial").label, stocked, draft[TANKS.key]),
        (LINE_FILL.label, _entries(parts, LINE_FILL), draft[LINE_FILL.key]),
    ):
        if kept and not given:
            message = Message(
                "The start is new, but {part} is not in the file, and stays as it was for the old start.",
                part=label,
            )
            findings.warn(message, settings.cells.get("start"))


def _laid_over(table: Table[Any], entries: list[Entry], kept: list[Entry], whole: bool) -> list[Entry]:
    key = table.name_column
    assert key
    # Columns that the file lacks are kept, such as the places that sites were dragged to.
    by_name = {entry.values[key]: entry for entry in kept}
    given = {name for entry in entries for name in entry.values}
    for entry in entries:
        if old := by_name.get(entry.values.get(key)):
            entry.values = old.values | entry.values
    changed = {entry.values.get(key): entry for entry in entries}
    # A list of some lines' minimum batches, or some sites' tariffs, does not say that the rest are gone.
    # Nor does a legend of products in a weekly file.
    describing = {column.key for column in table.columns[1:3]}
    amends = not whole or (given - {key} and not given & describing)
    if kept and amends and len(changed) == len(entries):
        return list((by_name | changed).values())
    if "reverse_of" in given:
        return entries
    # A register with one row for each pipe says nothing of a pipe's other direction.
    unlisted = (old for name, old in by_name.items() if name not in changed)
    return [
        *entries,
        *(old for old in unlisted if (pipe := old.values.get("reverse_of")) and pipe in changed),
    ]


def _check_repeated_flows(parts: list[Part], findings: Findings) -> None:
    """Flows add up, so nothing later would notice one that is there twice."""
    seen: dict[tuple[object, ...], tuple[Part, str]] = {}
    for part in (part for part in parts if part.table in (FORECAST, MOVEMENTS) and not part.exact):
        for entry in part.entries:
            where = tuple(entry.values.get(key) for key in ("site", "product", "kind"))
            if part.table is MOVEMENTS:
                facts = {(*where, *map(entry.values.get, ("start", "end", "volume"))): "volume"}
                if entry.values.get("name"):  # two revisions of one ship's cargo
                    facts[*where, *map(entry.values.get, ("start", "name"))] = "volume"
            else:
                facts = {
                    (*where, key): key for key, value in entry.values.items() if key[0].isdigit() and value
                }
            for fact, key in facts.items():
                address = entry.cells.get(key, part.address)
                other, earlier = seen.setdefault(fact, (part, address))
                if earlier != address:
                    message = Message("This is also given at {cell}, and the two add up.", cell=earlier)
                    if other is not part:
                        findings.error(message, address)
                    elif part.table is MOVEMENTS:
                        findings.warn(message, address)
                    else:  # a forecast may have a row for each customer, every week
                        topic = Topic.of(Subject.DOUBT, "repeats", part.address)
                        findings.doubt(
                            topic, address, message, {"add": Message("Such rows add up in this table")}
                        )
                    break


def _warn_of_lost_flows(network: Plan, draft: Draft, findings: Findings) -> None:
    before, after = _flows(_flow_tables(network)), _flows(draft)
    for kind in FlowKind:
        had = {flow for flow in before if flow[2] is kind}
        if had and not any(flow[2] is kind for flow in after):
            message = Message(
                "The file replaces all production and demand, and has no {kind}, so none is left.",
                kind=dict(MOVEMENTS.column("kind").choices)[kind],
            )
            findings.warn(message)
        elif 2 * len(had - after) > len(had):  # such as one site's forecast
            message = Message(
                "The file replaces all production and demand, so these are left with no {kind}: {tanks}.",
                kind=dict(MOVEMENTS.column("kind").choices)[kind],
                tanks=tuple(sorted(f"{site} {product}" for site, product, _ in had - after)),
            )
            findings.warn(message)


def _flow_tables(plan: Plan) -> Draft:
    return {table.key: entries_of(plan, table) for table in (TANKS, MOVEMENTS, FORECAST)}


def _flows(draft: Draft) -> set[tuple[object, object, FlowKind]]:
    """Each site, product and type that has a flow, in whichever table."""
    return {
        (entry.values.get("site"), entry.values.get("product"), kind)
        for table in (TANKS, MOVEMENTS, FORECAST)
        for entry in draft.get(table.key, ())
        for kind in FlowKind
        if entry.values.get("kind") is kind or entry.values.get(kind.value)
    }
