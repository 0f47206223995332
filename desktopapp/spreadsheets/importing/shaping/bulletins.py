"""A morning bulletin's gauges are measured stocks at their own moment, and never the week's opening ones."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from desktopapp.domain.names import fold
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Message
from desktopapp.domain.rules.tank_changes import TANK_CHANGES, product_at
from desktopapp.domain.tables import (
    ACTUALS,
    FORECAST,
    LINE_FILL,
    MEASURED,
    PIPELINES,
    TANKS,
)
from desktopapp.spreadsheets.cells.dates import clock_time, has_clock
from desktopapp.spreadsheets.cells.values import Convention, as_text, read_value
from desktopapp.spreadsheets.importing.entries import Entry, Part, entries_of
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.mappings import Subject, Topic
from desktopapp.spreadsheets.importing.shaping.tank_merging import place_by_name
from desktopapp.spreadsheets.importing.surveying.found import Said

# Answered beforehand when a file is opened as the control room's log. The answer is the morning's moment.
AS_LOG = Topic.of(Subject.DOUBT, "purpose", "log")

_MOMENT = MEASURED.column("moment")
_WITH_THE_START = timedelta(hours=1)  # a round of gauging takes about this long
_DAY = re.compile(
    r"(?<![\d/])(?:\d{4}-\d\d-\d\d|\d\d?/\d\d?(?:/\d{2,4})?|\d\d?[.-]\d\d?[.-]\d{2,4}"
    r"|\d\d?º? (?:de )?[a-zç]{3,9}(?: (?:de )?\d{4})?|[a-z]{3,9} \d\d?, \d{4})(?![\d/])",
    re.IGNORECASE,
)
_CLOCK = re.compile(r"(?<![\d:])\d\d?(?::\d\d|h\d{0,2})(?![a-z\d])", re.IGNORECASE)
_OF_A_START = re.compile(r"\b(?:in[ií]cio|start|a partir|semana de|week of)\b", re.IGNORECASE)
# Each column of the measured stocks, and the column of a table of tanks that gives it.
_GAUGE = {"site": "site", "product": "product", "tank": "name", "moment": "moment", "volume": "initial"}
_MEASURED, _OPENING, _LEAVE = "measured", "opening", "leave"


class Stated(NamedTuple):
    """When a table's titles say that it was drawn up."""

    day: date | None = None
    clock: time | None = None
    cell: str = ""

    def at(self, usual: time) -> datetime | None:
        return datetime.combine(self.day, self.clock or usual) if self.day else None


def stated_in(texts: Sequence[Said], near: datetime | None) -> Stated:
    """The first day, and the first time of day that goes with no other day. The nearest text comes first."""
    found = Stated()
    for text, cell in texts:
        days = [day for match in _DAY.findall(text) if (day := _day(match, near))]
        if len(days) > 1 or _OF_A_START.search(text) or (days and found.day not in (None, days[0])):
            continue
        clocks = (clock_time(match) for match in _CLOCK.findall(text) if has_clock(match))
        clock = next(((datetime.min + each).time() for each in clocks if each is not None), None)
        if days and not found.day:
            found = found._replace(day=days[0], cell=cell)
        found = found._replace(clock=found.clock or clock)
    return found


def _day(text: str, near: datetime | None) -> date | None:
    """Of two readings of day and month, the one nearer the plan."""
    moment = read_value(text, _MOMENT, Convention(near=near))
    readings = [m for m in getattr(moment, "readings", [moment]) if isinstance(m, datetime)]
    return min(readings, key=lambda m: abs(m - (near or m))).date() if readings else None


def brings_a_week(tables: set[str], columns: set[str]) -> bool:
    """By the keys of a file's tables, and of its tanks' columns."""
    return bool(tables & {FORECAST.key, LINE_FILL.key, PIPELINES.key} or columns & {"production", "demand"})


def is_within(moment: datetime | None, plan: Plan) -> bool:
    """Later than the opening stocks, and earlier than next week's."""
    start, end = plan.settings.start, plan.settings.end
    return bool(moment and start and end and plan.tanks and start + _WITH_THE_START < moment < end)


def as_log(findings: Findings) -> datetime | None:
    """The morning's moment, if the file was opened as the control room's log."""
    answer = findings.mappings.get(AS_LOG)
    return datetime.fromisoformat(answer) if answer else None


def date_gauges(
    part: Part,
    stated: Stated,
    others: Sequence[Stated],
    log: Sequence[Part],
    weekly: bool,
    issued: bool,
    plan: Plan,
    findings: Findings,
) -> None:
    """Gives a moment to each row of stocks that is not an opening one. `others` are the other tables'."""
    start, morning = plan.settings.start, as_log(findings)
    if part.table is not TANKS or "initial" not in part.headers or not (start and plan.tanks):
        return
    stated = _completed(stated, others)
    moments = {entry: _moment_of(entry, stated, morning or start) for entry in part.entries}
    days = {moment.date() for moment in moments.values() if moment}
    first = next(filter(None, moments.values()), None)
    cell = stated.cell or part.headers.get("day") or part.headers["initial"]
    if len(days) > 1 and not morning and (weekly or start.date() in days):
        return  # a stock for each day, of which the first is the opening one
    if first is None:
        first = morning or (None if weekly else _undated(cell, stated, log, plan, findings))
        if first is None:
            if issued and not weekly and not any(q.cell == cell for q in findings.questions.values()):
                _ask_if_opening(
                    part,
                    cell,
                    Message("These stocks have no date, and orders are issued. Are they the opening stocks?"),
                    findings,
                )
            return
    elif not morning and not is_within(first, plan):
        if not weekly and abs(first - start) > _WITH_THE_START:
            _doubt_other_week(part, first, start, cell, findings)
        return
    elif stated.clock is None and "day" not in part.headers and not morning:
        message = Message("These stocks have no time of day. They are read as of {moment}.", moment=first)
        findings.warn(message, cell)
    findings.apply(Message("These are measured stocks, at {moment}.", moment=first), cell)
    part.headers["moment"] = part.headers.pop("day", cell)
    for entry, moment in moments.items():
        entry.put("moment", moment or first, entry.take("day")[1] or cell)


def _completed(stated: Stated, others: Sequence[Stated]) -> Stated:
    """A bulletin may give its moment once, over its first table."""
    for other in others:
        if other.day and other.clock and stated.day in (None, other.day):
            return Stated(other.day, stated.clock or other.clock, stated.cell or other.cell)
    return stated


def _moment_of(entry: Entry, stated: Stated, usual: datetime) -> datetime | None:
    own = entry.values.get("day")
    if isinstance(own, datetime) and own.time() != time():
        return own
    if isinstance(own, date):
        return datetime.combine(own, stated.clock or usual.time())
    return stated.at(usual.time())


def _undated(
    cell: str, stated: Stated, log: Sequence[Part], plan: Plan, findings: Findings
) -> datetime | None:
    """Stocks that come with a log, or alone once the week is under way, are as likely this morning's."""
    ends = [end for part in log for row in part.entries if isinstance(end := row.values.get("end"), datetime)]
    now = max(ends, default=plan.settings.replan_from)
    if now and stated.clock:
        now = datetime.combine(now, stated.clock)
    if not is_within(now, plan):
        return None
    message = Message("These stocks have no date, and the week is under way. When were they measured?")
    options = {
        _MEASURED: Message("Measured on {moment}", moment=now),
        _OPENING: Message("They are the opening stocks"),
    }
    return None if findings.doubt("gauges", cell, message, options, grave=True) == _OPENING else now


def _doubt_other_week(part: Part, moment: datetime, start: datetime, cell: str, findings: Findings) -> None:
    message = Message(
        "These stocks are for {moment}, outside the plan that starts on {start}.", moment=moment, start=start
    )
    _ask_if_opening(part, cell, message, findings)


def _ask_if_opening(part: Part, cell: str, message: Message, findings: Findings) -> None:
    options = {_LEAVE: Message("Leave it out"), _OPENING: Message("They are the opening stocks")}
    if findings.doubt("gauges", cell, message, options, grave=True) != _OPENING:
        part.entries = []
        findings.leave_out(message, part.area)


def end_running(part: Part, stated: Stated, findings: Findings) -> None:
    """A line's last row has no end while it is still pumping: its volume is that up to the bulletin."""
    if part.table is not ACTUALS or not (stated.day and stated.clock):
        return
    moment = datetime.combine(stated.day, stated.clock)
    for entry in {entry.values.get("pipeline"): entry for entry in part.entries}.values():
        began = entry.values.get("start")
        open_ended = all(entry.values.get(key) is None for key in ("end", "duration", "pace"))
        if open_ended and "end" in entry.cells and isinstance(began, datetime) and began < moment:
            entry.values["end"] = moment
            message = Message("It has no end, so it was still pumping at {moment}.", moment=moment)
            findings.apply(message, entry.cells["end"])


def with_measured(parts: list[Part], plan: Plan, findings: Findings) -> list[Part]:
    """Each table of dated gauges, as one of measured stocks."""
    parts = [
        _as_measured(p, plan, findings) if p.table is TANKS and "moment" in p.headers else p for p in parts
    ]
    tanks = [*entries_of(plan, TANKS), *(e for part in parts if part.table is TANKS for e in part.entries)]
    named = {
        (tank.values.get("site"), tank.values.get("product")) for tank in tanks if tank.values.get("name")
    }
    named |= {(change.site, change.product) for change in TANK_CHANGES.rows_in(plan)}
    for part in (part for part in parts if part.table is MEASURED and not part.exact):
        stocks: dict[tuple[object, ...], list[Entry]] = {}
        for entry in part.entries:
            stocks.setdefault(tuple(map(entry.values.get, ("site", "product", "moment"))), []).append(entry)
        part.entries = [
            entry
            for (site, product, _), gauges in stocks.items()
            for entry in (gauges if (site, product) in named else _added_up(gauges))
        ]
    return parts


def _as_measured(part: Part, plan: Plan, findings: Findings) -> Part:
    unplaced = [entry for entry in part.entries if "product" not in entry.values]
    place_by_name(part.entries, entries_of(plan, TANKS))
    entries = []
    for gauge in (entry for entry in part.entries if entry.values.get("initial") is not None):
        site, name, moment = map(gauge.values.get, ("site", "name", "moment"))
        if name and not (site and gauge.values.get("product")):
            findings.error(Message("There is no tank called {name} here.", name=name), gauge.cells["name"])
            continue
        for index, tank in enumerate(plan.tanks):
            if name and (tank.site, fold(tank.name)) == (site, fold(name)):
                gauge.values["name"] = tank.name
                if gauge in unplaced and isinstance(moment, datetime):  # it may have changed service
                    gauge.values["product"] = product_at(plan, index, moment)
        entries.append(entry := Entry())
        for key, source in _GAUGE.items():
            entry.put(key, gauge.values.get(source), gauge.cells.get(source, gauge.cells["initial"]))
    for key in part.headers.keys() - _GAUGE.values():
        if TANKS.has(key):
            findings.pass_over(Message("A bulletin changes only stocks and pumping"), part.headers[key])
    headers = {key: part.headers[source] for key, source in _GAUGE.items() if source in part.headers}
    return replace(part, table=MEASURED, headers=headers, entries=entries)


def _added_up(gauges: list[Entry]) -> list[Entry]:
    """The plan has one unnamed tank where the field has several. Repeats are left to validation."""
    names = {fold(as_text(gauge.values.get("tank") or "")) for gauge in gauges}
    if "" in names or len(names) < len(gauges):
        return gauges
    total = next((g for g in gauges if not isinstance(g.values.get("volume"), int | float)), None)
    if total is None:
        total = gauges[0]
        total.values["volume"] = sum(gauge.values["volume"] for gauge in gauges)
    total.take("tank")
    return [total]


def only_the_log(parts: list[Part], findings: Findings) -> list[Part]:
    """A file that was opened as the control room's log changes nothing else, whatever it holds."""
    if not as_log(findings):
        return parts
    for part in parts:
        if part.table not in (ACTUALS, MEASURED):
            findings.leave_out(Message("A bulletin changes only stocks and pumping"), part.area)
    return [part for part in parts if part.table in (ACTUALS, MEASURED)]
