"""Reads the settings, and holds the week's start against the open plan's and against the file's own dates."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta

from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.cells import Unread
from desktopapp.domain.problems import Message
from desktopapp.domain.tables import FORECAST, LINE_FILL, MOVEMENTS, PIPELINES, SETTINGS, TANKS
from desktopapp.spreadsheets.cells import units
from desktopapp.spreadsheets.cells.dates import clock_time, has_clock, swapped
from desktopapp.spreadsheets.cells.values import Convention, as_text, read_value
from desktopapp.spreadsheets.importing.entries import Entry, Part
from desktopapp.spreadsheets.importing.figures.cell_reader import DAYS_TO_1904, CellReader
from desktopapp.spreadsheets.importing.figures.scales import Scale, wrong_unit
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.layout import Given, Spot
from desktopapp.spreadsheets.importing.mappings import Subject, Topic
from desktopapp.spreadsheets.importing.surveying.accounting import Page
from desktopapp.spreadsheets.importing.surveying.fields import START, Field
from desktopapp.spreadsheets.importing.surveying.found import Found, Said
from desktopapp.spreadsheets.importing.words import captions, looks, titles, vocabulary
from desktopapp.spreadsheets.importing.words.vocabulary import CLOCK

_WEEK = Topic.of(Subject.DOUBT, "start", "week")
_NEAR, _FAR = timedelta(days=35), timedelta(days=300)  # from the open plan's start
_OF_THE_WEEK = re.compile(r"\b(?:semana|week|periodo|period|posicao|a partir|as of|estoques?|stocks?)\b")


def settings_parts(
    fields: Sequence[Field], tables: Sequence[Found], cells: CellReader, findings: Findings
) -> list[Part]:
    parts = {found: Part(SETTINGS, found.address, found.area, {}, []) for found in tables}
    loose: list[Part] = []
    seen: dict[str, Entry] = {}
    for field in fields:
        entry = Entry()
        entry.put(field.column.key, _value(field, cells, findings), field.address)
        earlier = seen.setdefault(field.column.key, entry)
        if field.table:
            parts[field.table].entries.append(entry)
        elif earlier is entry:
            loose.append(Part(SETTINGS, field.address, field.address, {}, [entry]))
        elif _day(earlier.values[field.column.key]) != _day(entry.values[field.column.key]):
            message = Message(
                "{column} is also at {cell}, which is the one that is read.",
                column=field.column.label,
                cell=earlier.cells[field.column.key],
            )
            findings.warn(message, field.address)
    for key in [key for key in seen if key.endswith(CLOCK)]:
        clock, address = seen[key].take(key)
        dated = seen.get(name := key.removesuffix(CLOCK))
        if dated and isinstance(day := dated.values[name], date) and isinstance(clock, timedelta):
            dated.values[name] = datetime.combine(day, time()) + clock
        elif not dated:
            seen[key].put(name, Unread(as_text(clock)), address)
    every = [*parts.values(), *loose]
    for part in every:
        for entry in part.entries:
            entry.values = {
                k: _midnight(v) if k != "start" else v
                for k, v in entry.values.items()
                if not k.endswith(CLOCK)
            }
    return every


def _value(field: Field, cells: CellReader, findings: Findings) -> object:
    column, cell = field.column, field.cell
    if cell is None or cell.value == "-":
        return None
    factor = units.factor_for(field.unit, column) if field.unit and column.unit else 1
    if factor is None and column.unit and not cell.fault:
        findings.error(wrong_unit(field.unit, column), field.address)
    value = cells.value(field.sheet, cell, column, field.address, Scale(factor, unit=field.unit))
    return cells.in_zone_of(Said(field.unit, field.address), cell, value) if column is START else value


def _day(value: object) -> object:
    return value.date() if isinstance(value, datetime) else value


def _midnight(value: object) -> object:
    return datetime.combine(value, time()) if type(value) is date else value


def _start_entry(parts: Sequence[Part]) -> Entry | None:
    return next(
        (e for part in parts if part.table is SETTINGS for e in part.entries if "start" in e.values), None
    )


def _in_full(moment: datetime) -> Message:
    return Message("{day} {year}, {time}", day=moment.date(), year=str(moment.year), time=moment.time())


def _readings(*moments: datetime) -> dict[str, Message]:
    return {moment.isoformat(): Message("Start on {moment}", moment=_in_full(moment)) for moment in moments}


def settle_start(
    parts: list[Part],
    pages: Sequence[Page],
    taught: bool,
    base: Plan,
    convention: Convention,
    findings: Findings,
) -> datetime | None:
    """The plan's start once the file is laid over it. `pages` may say it in a title, if no setting does."""
    last = base.settings.start if base.tanks else None  # an empty plan's start is only a suggestion
    entry, answer = _start_entry(parts), findings.mappings.get(_WEEK)
    if entry is None and not taught and (said := _in_a_title(pages, last, convention, findings)):
        entry = Entry({"start": said[0]}, {"start": said[1]})
        parts.append(Part(SETTINGS, said[1], said[1], {}, [entry]))
    if answer and entry is None:
        entry = Entry({"start": datetime.fromisoformat(answer)})
        parts.append(Part(SETTINGS, "", "", {}, [entry]))
    start = entry.values["start"] if entry else None
    if entry is None or not isinstance(start, date):
        return base.settings.start
    address = entry.cells.get("start", "")
    if not isinstance(start, datetime):
        start = (
            datetime.combine(start, last.time())
            if taught and last
            else _with_hour(start, last, address, findings)
        )
    if last and 1 < start.year < 9999:
        start = datetime.fromisoformat(answer) if answer else _near(start, last, address, findings)
    entry.values["start"] = start
    return start


def _with_hour(day: date, last: datetime | None, address: str, findings: Findings) -> datetime:
    midnight = datetime.combine(day, time())
    if last is None or last.time() == time():
        return midnight
    usual = datetime.combine(day, last.time())
    message = Message("The start has no time of day, so it takes the open plan's: {time}.", time=last.time())
    options = {"usual": Message("At {time}", time=last.time()), "midnight": Message("At {time}", time=time())}
    answer = findings.doubt(Topic.of(Subject.HABIT, "start", "hour"), address, message, options)
    return midnight if answer == "midnight" else usual


def _near(start: datetime, last: datetime, address: str, findings: Findings) -> datetime:
    """A start far from the open plan's may have its day and month changed round, or be from another year."""
    if timedelta() <= start - last <= _NEAR:
        return start
    others = [start + timedelta(days=sign * DAYS_TO_1904) for sign in (1, -1) if 5 < start.year < 9995]
    others += [
        start.replace(year=last.year + later)
        for later in (0, 1)
        if (start.month, start.day) != (2, 29) and last.year < 9999
    ]
    others.append(swapped(start))
    likely = [moment for moment in others if timedelta() < moment - last <= _NEAR and moment != start]
    likely.sort(key=lambda moment: (moment.weekday() != last.weekday(), moment))
    if abs(start - last) < _FAR and not (likely and likely[0].weekday() == last.weekday() != start.weekday()):
        return start
    message = Message(
        "The start is {start}, far from the open plan's, {last}. Is that right?",
        start=_in_full(start),
        last=_in_full(last),
    )
    options = _readings(*(likely[:1] or [last + timedelta(weeks=1)]), start)
    answer = findings.doubt("start", address, message, options)
    return datetime.fromisoformat(answer) if answer else start


def _in_a_title(
    pages: Sequence[Page], last: datetime | None, convention: Convention, findings: Findings
) -> tuple[datetime, str] | None:
    """Such as "Semana de 01/03 a 07/03", or "Estoque em 01/03"."""
    for said in _titles(pages):
        text = looks.date_in(said.text) or ""
        moment = read_value(text, START, convention)
        readings = [m for m in getattr(moment, "readings", [moment]) if isinstance(m, datetime)]
        if not readings:
            continue
        moment = min(readings, key=lambda m: abs(m - (last or m) - timedelta(weeks=1)))
        if last and not has_clock(text):
            moment = datetime.combine(moment, last.time())
        days = (moment.date() - last.date()).days if last else None
        plain = _OF_THE_WEEK.search(vocabulary.words(said.text)) and (days is None or days > 0)
        if plain or (days and days > 0 and days % units.WEEK == 0):
            message = Message(
                "The file has no Start, so it is taken from here: {start}.", start=_in_full(moment)
            )
            options = _readings(moment, *([last] if last else []))
            answer = findings.doubt("title", said.cell, message, options)
            if answer in (None, moment.isoformat()):
                findings.apply(Message("{column} is taken from here.", column=START.label), said.cell)
                findings.start = Given("start", Spot.at(said.cell))
            else:
                findings.start = Given("start")
            return datetime.fromisoformat(answer) if answer else moment, said.cell
    return None


def _titles(pages: Sequence[Page]) -> Iterator[Said]:
    for page in (page for page in pages if page.read or page.is_cover):
        top = min(
            (found.row for found in page.read if found.table is not vocabulary.SETTING_PAIRS), default=None
        )
        for row, cells in page.lines.items():
            text = " ".join(as_text(cell.value) for cell in cells.values())
            remark = captions.is_signature(text) and not _OF_THE_WEEK.match(vocabulary.words(text))
            if (top is None or row < top) and not remark and not titles.is_past(text):
                dated = (at for at, cell in cells.items() if looks.date_in(as_text(cell.value)))
                yield Said(text, page.sheet.address(row, next(dated, min(cells))))
        for found in page.read:
            if (at := found.at("initial")) and not found.quantity:
                yield Said(as_text(found.headers[at].value), page.sheet.address(found.row, at))


def doubt_stock_hours(tables: Sequence[Found], start: datetime | None, findings: Findings) -> None:
    """ "Estoque (18h)" is not the stock at a start of 06:00."""
    for found in tables:
        if start and (at := found.at("initial")) and not found.quantity:
            when = vocabulary.heading(as_text(found.headers[at].value)).when
            clock = clock_time(when)
            dated = (
                read_value(when, START, Convention(day_first=True, near=start))
                if when and clock is None
                else None
            )
            other_day = isinstance(dated, datetime) and start.date() not in (
                dated.date(),
                swapped(dated).date(),
            )
            if other_day or (clock is not None and (datetime.min + clock).time() != start.time()):
                message = Message(
                    "These stocks are for {when}, but are read as those at the start, {start}.",
                    when=when,
                    start=start,
                )
                findings.warn(message, found.sheet.address(found.row, at))


def doubt_unchanged_start(parts: Sequence[Part], base: Plan, findings: Findings) -> None:
    """Last week's file, filled in anew, may still have last week's start, or none."""
    last, end, entry = base.settings.start, base.settings.end, _start_entry(parts)
    if last is None or end is None or _WEEK in findings.mappings or (entry and entry.values["start"] != last):
        return
    days = sorted(_flow_days(parts))
    stocks = next((part for part in parts if part.table is TANKS and "initial" in part.headers), None)
    tables = {part.table.key for part in parts if part.entries}
    if days:
        is_new = days[0][0] >= end.date() and bool(stocks or FORECAST.key in tables)
    else:  # new stocks alone may be a correction, and a whole plan stands by itself
        restated = bool(entry or LINE_FILL.key in tables) and PIPELINES.key not in tables
        is_new = bool(stocks) and restated and _most_stocks_differ(parts, base)
    if not is_new:
        return
    following = end + timedelta(weeks=(days[0][0] - end.date()).days // units.WEEK) if days else end
    message = Message(
        "The file looks like a new week's, but the start is still {start}. Is that right?",
        start=_in_full(last),
    )
    address = entry.cells.get("start") if entry else None
    findings.doubt(
        _WEEK,
        address or (stocks.headers["initial"] if stocks else days[0][1]),
        message,
        _readings(following, last),
    )


def _flow_days(parts: Sequence[Part]) -> Iterator[tuple[date, str]]:
    for part in parts:
        if part.table is FORECAST and not part.counted:
            yield from (
                (day, cell) for key, cell in part.headers.items() if (day := FORECAST.column(key).day)
            )
        elif part.table is MOVEMENTS:
            starts = (
                (entry.values.get("start"), entry.cells.get("start", part.address)) for entry in part.entries
            )
            yield from ((moment.date(), cell) for moment, cell in starts if isinstance(moment, datetime))


def _most_stocks_differ(parts: Sequence[Part], base: Plan) -> bool:
    change: dict[tuple[object, object], float] = {}
    for tank in base.tanks:
        change[tank.site, tank.product] = change.get((tank.site, tank.product), 0) + (tank.initial or 0)
    known = {key for key, stock in change.items() if stock}
    for entry in (entry for part in parts if part.table is TANKS for entry in part.entries):
        key = entry.values.get("site"), entry.values.get("product")
        if key in change and isinstance(stock := entry.values.get("initial"), float):
            change[key] -= stock
    return 2 * sum(abs(change[key]) > 1 for key in known) > len(change)
