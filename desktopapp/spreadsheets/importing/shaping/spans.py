"""Gives each row its start and end, from dates and times apart, whole days, a duration or a loading rate."""

from contextlib import suppress
from datetime import date, datetime, time, timedelta

from desktopapp.domain.plan.cells import Unread
from desktopapp.domain.problems import Message
from desktopapp.domain.tables import Kind
from desktopapp.spreadsheets.cells.values import as_text
from desktopapp.spreadsheets.importing.entries import Entry, Part
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.mappings import Subject, Topic
from desktopapp.spreadsheets.importing.words.vocabulary import CLOCK, is_span

_A_DAY = timedelta(days=1)
_WHOLE, _MIDNIGHT = "whole", "midnight"


def settle_moments(part: Part, findings: Findings) -> None:
    keys = [column.key for column in part.table.columns if column.kind is Kind.MOMENT]
    for entry in part.entries:
        with suppress(OverflowError):  # a date in the year 9999, of which validation tells
            if is_span(part.table):
                _settle_span(entry, findings)
            for key in keys:
                _join(entry, key)
        for key in keys:
            if type(day := entry.values.get(key)) is date:
                entry.values[key] = datetime.combine(day, time())


def _join(entry: Entry, key: str) -> None:
    clock, address = entry.take(key + CLOCK)
    day = entry.values.get(key)
    if isinstance(day, date) and isinstance(clock, timedelta):
        entry.values[key] = datetime.combine(day, time()) + clock
    elif isinstance(clock, Unread) or (day is None and clock is not None):
        entry.put(key, clock if isinstance(clock, Unread) else Unread(as_text(clock)), address)


def _settle_span(entry: Entry, findings: Findings) -> None:
    _join(entry, "day")
    day, address = entry.take("day")
    if entry.values.get("start") is None and address:
        entry.put("start", day, address)
    first = entry.values.get("start")
    _join(entry, "start")
    start, measured = entry.values.get("start"), any(entry.values.get(key) for key in ("duration", "pace"))
    if entry.values.get("end") is None and isinstance(first, date) and isinstance(start, date):
        if isinstance(clock := entry.values.get("end" + CLOCK), timedelta):  # on the same day, or overnight
            overnight = isinstance(start, datetime) and datetime.combine(first, time()) + clock <= start
            entry.put("end", first + _A_DAY * overnight, entry.cells["end" + CLOCK])
        elif not measured and "end" not in entry.values and type(start) is date:
            entry.put("end", start, entry.cells["start"])
    _join(entry, "end")
    if type(end := entry.values.get("end")) is date and (end == start or _has_last_day(entry, end, findings)):
        entry.values["end"] = end + _A_DAY


def _has_last_day(entry: Entry, end: date, findings: Findings) -> bool:
    message = Message("The end has no time of day, so all of {day} is included. Is that right?", day=end)
    options = {_WHOLE: Message("The last day is included"), _MIDNIGHT: Message("It ends at 00:00 that day")}
    return (
        findings.doubt(Topic.of(Subject.HABIT, "end", "day"), entry.cells["end"], message, options)
        != _MIDNIGHT
    )


def work_out_ends(part: Part, findings: Findings) -> None:
    """Once the volumes are known for sure."""
    if not is_span(part.table):
        return
    for entry in part.entries:
        (hours, hours_at), (pace, pace_at) = entry.take("duration"), entry.take("pace")
        start, volume = entry.values.get("start"), entry.values.get("volume")
        if entry.values.get("end") is not None or not (hours_at or pace_at):
            continue
        if hours is None and isinstance(pace, float) and pace > 0 and isinstance(volume, float):
            hours = volume / pace
        entry.put(
            "end",
            hours if isinstance(hours, Unread) else pace if isinstance(pace, Unread) else None,
            hours_at or pace_at,
        )
        if isinstance(hours, float) and isinstance(start, datetime):
            with suppress(OverflowError):
                entry.values["end"] = start + timedelta(minutes=round(hours * 60))
            key = "duration" if hours_at else "pace"
            findings.apply(Message("Each end is worked out from this column."), part.headers[key])
