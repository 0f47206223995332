"""A control room's log tells of a day or two. It is fitted to the plan's week and to what is recorded."""

from datetime import datetime, timedelta
from typing import Any

from desktopapp.domain.plan import Plan, Settings
from desktopapp.domain.problems import Message
from desktopapp.domain.tables import ACTUALS, MEASURED, SETTINGS, Table
from desktopapp.spreadsheets.importing.entries import Entry, Part
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.shaping.bulletins import as_log


def fit_actuals(parts: list[Part], base: Plan, findings: Findings) -> None:
    """A log may begin before the plan does, and end after Replan from."""
    entries = (entry for part in parts if part.table is SETTINGS for entry in part.entries)
    given = {
        key: value
        for entry in entries
        for key, value in entry.values.items()
        if isinstance(value, datetime | int)
    }
    settings = SETTINGS.row_from(
        {key: getattr(base.settings, key) for key in ("start", "period_hours", "horizon_days")} | given
    )
    if (start := settings.start) is None:
        return
    ended = []
    for part in (part for part in parts if part.table is ACTUALS):
        begun = [entry.values.get("start") for entry in part.entries]
        if (
            start != base.settings.start
            and begun
            and all(isinstance(m, datetime) and m < start for m in begun)
        ):
            findings.leave_out(Message("Pumping from before the plan's start"), part.area)
            part.entries = []  # the week's last batches, which the new stocks and line fill allow for
        part.entries = [entry for entry in part.entries if _clip(entry, start, findings)]
        ended += [
            (e.values["end"], e.cells["end"])
            for e in part.entries
            if isinstance(e.values.get("end"), datetime)
        ]
    if not settings.replan_from:
        _move_replan_from(parts, ended, settings, base, findings)


def _move_replan_from(
    parts: list[Part], ended: list[tuple[datetime, str]], settings: Settings, base: Plan, findings: Findings
) -> None:
    """To the end of the period in which the log ends, or to the last gauge, so that all of it is past."""
    start = settings.start
    assert start
    period = timedelta(hours=min(24, max(1, settings.period_hours)))
    gauged = [
        (entry.values["moment"], entry.cells["moment"])
        for part in parts
        for entry in part.entries
        if part.table is MEASURED and isinstance(entry.values.get("moment"), datetime)
    ]
    now = base.settings.replan_from if start == base.settings.start else None
    end, cell = max([*ended, *gauged], default=(start, ""))
    if end <= (now or start) or end - start > timedelta(days=settings.horizon_days):
        return
    moment = end if end in dict(gauged) else start - (start - end) // period * period
    message = Message("The log runs to {end}, so Replan from is set to {moment}.", end=end, moment=moment)
    findings.apply(message, cell)
    parts.append(Part(SETTINGS, cell, cell, {}, [Entry({"replan_from": moment}, {"replan_from": cell})]))
    if now and base.actuals and not ended and not as_log(findings):
        message = Message(
            "The file has no pumping, so none is recorded from {since} to {moment}. Enter it under Actuals.",
            since=now,
            moment=moment,
        )
        findings.warn(message, cell)


def _clip(entry: Entry, start: datetime, findings: Findings) -> bool:
    """False for a row that is wholly the week before's."""
    began, end, volume = map(entry.values.get, ("start", "end", "volume"))
    if not (isinstance(began, datetime) and isinstance(end, datetime) and began < start and began < end):
        return True
    if end <= start:
        findings.leave_out(Message("Pumping from before the plan's start"), entry.cells["start"])
        return False
    if isinstance(volume, float):
        entry.values |= {"start": start, "volume": round(volume * ((end - start) / (end - began)), 0)}
        findings.warn(
            Message("This began before the plan's start. Only the part since then is read."),
            entry.cells["start"],
        )
    return True


def with_recorded(table: Table[Any], log: list[Entry], recorded: list[Entry]) -> list[Entry]:
    """The log, and the open plan's actuals or measured stocks that it does not tell of again."""
    if table is MEASURED:
        told = {_gauge(entry) for entry in log}
        return [*(entry for entry in recorded if _gauge(entry) not in told), *log]
    spans = [(entry.values.get("pipeline"), span) for entry in log if (span := _span(entry))]
    first = min((start for _, (start, _) in spans), default=datetime.max)
    last = max((end for _, (_, end) in spans), default=datetime.min)

    def is_told_again(entry: Entry) -> bool:
        own = [span for line, span in spans if line == entry.values["pipeline"]]
        if not (own and (old := _span(entry))):
            return False
        return first <= old[0] < last or any(start < old[1] and old[0] < end for start, end in own)

    return [*(entry for entry in recorded if not is_told_again(entry)), *log]


def _gauge(entry: Entry) -> tuple[object, ...]:
    return tuple(entry.values.get(key) or None for key in ("site", "product", "tank", "moment"))


def _span(entry: Entry) -> tuple[datetime, datetime] | None:
    start, end = entry.values.get("start"), entry.values.get("end")
    if not isinstance(start, datetime):
        return None
    return start, end if isinstance(end, datetime) else start
