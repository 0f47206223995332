"""Fills in what a file leaves to be understood from the open plan, and drops the columns that only helped."""

from collections.abc import Sequence
from typing import Any

from desktopapp.domain.names import fold
from desktopapp.domain.plan import FlowKind, Plan
from desktopapp.domain.plan.cells import Unread
from desktopapp.domain.problems import Message
from desktopapp.domain.tables import (
    FORECAST,
    LINE_FILL,
    MOVEMENTS,
    PIPELINES,
    TANKS,
    Column,
    Kind,
    UnitOfMeasure,
)
from desktopapp.spreadsheets.cells.values import Convention, read_value
from desktopapp.spreadsheets.importing.entries import Entry, Part, entries_of
from desktopapp.spreadsheets.importing.figures.usual import Expectations
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.mappings import Subject, Topic
from desktopapp.spreadsheets.importing.surveying.found import Found, text_of
from desktopapp.spreadsheets.importing.words import titles

_PUMP, _FAR_END = "pump", "end"
_SHARE = Column("share", PIPELINES.label, Kind.NUMBER, UnitOfMeasure.PERCENT)
_ROOM_TOLERANCE = 0.1  # of the capacity: free room is often counted to a safe level below it


def number_parcels(found: Found, part: Part, findings: Findings) -> None:
    """Without a column of positions, a line's parcels are in the order written."""
    if part.table is not LINE_FILL or "position" in found.given_keys:
        return
    lines: dict[object, list[Entry]] = {}
    for entry in part.entries:
        lines.setdefault(entry.values.get("pipeline"), []).append(entry)
    said = map(
        titles.from_the_pump, (*text_of(found.headers).values(), *(label.text for label in found.labels))
    )
    forward = next((order for order in said if order is not None), None)
    if forward is None and (
        several := next((parcels for parcels in lines.values() if len(parcels) > 1), None)
    ):
        message = Message(
            "Nothing says in which order a line's parcels are listed. The first is taken to be at the pump."
        )
        options = {_PUMP: Message("From the origin"), _FAR_END: Message("From the destination")}
        cell = several[0].cells.get("product", part.address)
        forward = (
            findings.doubt(Topic.of(Subject.HABIT, LINE_FILL.key, "order"), cell, message, options)
            != _FAR_END
        )
    part.entries = []
    for parcels in lines.values():
        for position, entry in enumerate(parcels[:: -1 if forward is False else 1], 1):
            part.entries.append(entry)
            entry.put("position", position, entry.cells.get("product"))


def complete(
    part: Part, parts: Sequence[Part], base: Plan, expected: Expectations, findings: Findings
) -> None:
    def known(table: Any) -> list[Entry]:
        return [e for other in parts if other.table is table for e in other.entries] + entries_of(base, table)

    if part.table is LINE_FILL:
        _fill_whole_lines(part, known(PIPELINES))
    elif part.table in (MOVEMENTS, FORECAST):
        _suppose_kinds(part, expected, findings)
    elif part.table is TANKS and "room" in part.headers:
        _weigh_room(part, known(TANKS), findings)
    elif part.table.has("tank", "site", "product"):
        _place_tanks(part, known(TANKS))


def _fill_whole_lines(part: Part, lines: list[Entry]) -> None:
    """One product with no volume fills its line, and "OC 40%" fills that share of it."""
    volumes = {
        line.values.get("name"): line.values["volume"] for line in reversed(lines) if "volume" in line.values
    }
    names = [entry.values.get("pipeline") for entry in part.entries]
    for entry, name in zip(part.entries, names, strict=True):
        given, whole = entry.values.get("volume"), volumes.get(name)
        share = (
            read_value(given.text, _SHARE, Convention())
            if type(given) is Unread and "%" in given.text
            else None
        )
        if isinstance(share, float) and isinstance(whole, int | float):
            entry.values["volume"] = whole * share / 100
        elif "volume" not in entry.values:
            entry.put("volume", whole if names.count(name) == 1 else None, entry.cells.get("product"))


def _suppose_kinds(part: Part, expected: Expectations, findings: Findings) -> None:
    untyped = [entry for entry in part.entries if "kind" not in entry.values]
    if not untyped:
        return
    message = Message(
        "The table has no column Type, so each row is taken to flow as its tank does in the open plan."
    )
    choices = dict(MOVEMENTS.column("kind").choices)
    options = {"usual": Message("As in the open plan")} | {
        str(k): Message("All are {kind}", kind=v) for k, v in choices.items()
    }
    supposed = {}
    for entry in untyped:
        place = entry.values.get("site"), entry.values.get("product")
        kinds = [kind for kind in FlowKind if (*place, kind) in expected.rates]
        supposed[entry] = kinds[0] if len(kinds) == 1 else None
    if None in supposed.values():
        del options["usual"]
        message = Message(
            "The table has no column Type, to say which rows are production and which are demand."
        )
        options = dict(reversed(options.items()))
    answer = findings.doubt("kind", part.address, message, options, grave=None in supposed.values())
    for entry, kind in supposed.items():
        entry.put("kind", FlowKind(answer) if answer and answer in choices else kind, part.address)


def _weigh_room(part: Part, tanks: list[Entry], findings: Findings) -> None:
    """Free room gives the stock where nothing else does, and is otherwise a check on it."""
    totals = []
    for entry in part.entries:
        room, address = entry.take("room")
        keys = [key for key in ("site", "product", "name") if entry.values.get(key)]
        same = [
            t
            for t in tanks
            if "capacity" in t.values and all(t.values.get(key) == entry.values[key] for key in keys)
        ]
        own = [tank for tank in same if tank.cells] or same
        size = sum(size for tank in own if isinstance(size := tank.values["capacity"], int | float))
        if "initial" not in entry.values:
            entry.put("initial", size - room if size and isinstance(room, float) else room, address)
            findings.apply(Message("Each stock is the capacity less this free room."), part.headers["room"])
        elif size and isinstance(room, float) and isinstance(stock := entry.values["initial"], float):
            totals.append((room + stock, size, address))
    for total, size, address in [
        each for each in totals if abs(each[0] - each[1]) > _ROOM_TOLERANCE * each[1]
    ][:1]:
        message = Message(
            "Stock and free room add up to {total} m³, but the capacity is {capacity} m³.",
            total=total,
            capacity=size,
        )
        findings.warn(message, address)
    if "initial" in part.headers:
        findings.pass_over(Message("Free room, which only serves to check the stocks"), part.headers["room"])
    part.headers.setdefault("initial", part.headers["room"])


def _place_tanks(part: Part, tanks: list[Entry]) -> None:
    """A named tank need not say where it is."""
    for entry in part.entries:
        name = fold(str(entry.values.get("tank") or ""))
        same = [
            tank
            for tank in tanks
            if name and fold(str(tank.values.get("name"))) == name and "site" in tank.values
        ]
        for key in {"site", "product"} - entry.values.keys():
            places = {tank.values.get(key) for tank in same}
            entry.put(key, places.pop() if len(places) == 1 else None, entry.cells.get("tank"))


def drop_helpers(part: Part) -> None:
    def is_own(key: str) -> bool:
        return key[0].isdigit() or part.table.has(key)

    part.headers = {key: cell for key, cell in part.headers.items() if is_own(key)}
    for entry in part.entries:
        entry.values = {key: value for key, value in entry.values.items() if is_own(key)}
