"""Accounts for each of a table's columns, and asks about one that may be ours."""

from collections.abc import Iterable, Iterator
from datetime import datetime, time

from desktopapp.domain.names import suggestion
from desktopapp.domain.problems import Message
from desktopapp.domain.tables import FORECAST, LINE_FILL, MOVEMENTS, PIPELINES, Column, Kind, UnitOfMeasure
from desktopapp.spreadsheets.cells import units
from desktopapp.spreadsheets.cells.values import as_text, since_midnight
from desktopapp.spreadsheets.formats.grid import Cell
from desktopapp.spreadsheets.importing.findings import Findings, fault_message
from desktopapp.spreadsheets.importing.mappings import PASS_OVER, Subject, Topic
from desktopapp.spreadsheets.importing.surveying.found import Found, text_of
from desktopapp.spreadsheets.importing.words import captions, looks, vocabulary
from desktopapp.spreadsheets.importing.words.known_names import KnownNames
from desktopapp.spreadsheets.importing.words.trade_words import DAY
from desktopapp.spreadsheets.importing.words.vocabulary import heading

_SHORTEST_PREFIX = 3
_CLOCK_WORDS = {"hora", "horas", "horario", "h", "hr", "time", "hour", "as", "at"}


def sift_columns(found: Found, names: KnownNames, changed: bool, findings: Findings) -> None:
    """One that may be ours is never dropped quietly. `changed` says that a kept layout no longer fits."""
    assert found.table is not None
    _find_units(found, names)
    if found.quantity and not found.taught:
        _sift_matrix(found, findings)
        return
    _find_clocks(found)
    _drop_repeats(found, findings)
    absent = [column for column in found.table.columns if column.key not in found.given_keys]
    for at, text in _unread_columns(found):
        address = found.sheet.address(found.row, at)
        values = [found.sheet.rows[row][at] for row in found.body if at in found.sheet.rows[row]]
        figures = any(
            cell.fault or looks.is_figure(cell.value) or looks.is_date(cell.value) for cell in values
        )
        if found.lesson(at):
            findings.pass_over(_no_use(text), address)
            continue
        if not text:
            if found.table is not vocabulary.SETTING_PAIRS or not all(
                looks.is_clock(c.value) for c in values
            ):
                _headless(found, address, figures, findings)
            continue
        findings.pass_over(_no_use(text), address)
        counts_rows = [cell.value for cell in values] == [*range(1, len(values) + 1)]
        may_type = not figures and _may_hold_types(found, text, values)
        if _is_harmless(found, at, text, figures, absent) and not may_type:
            continue
        if not found.missing and (not values or (counts_rows and at == found.span.start)):
            continue
        topic = Topic.of(Subject.COLUMN, found.table.key, text)
        close = resembled(text, absent)
        answer = (
            findings.ask(topic, address, {c.key: c.label for c in absent}, close.key if close else None)
            if absent
            else None
        )
        fill = found.table is PIPELINES and vocabulary.column_named(LINE_FILL, text)
        if (figures or fill or may_type) and answer != PASS_OVER:
            _doubt_column(found, at, text, absent, changed or may_type, findings)
    for at, text in text_of(found.headers).items():
        topic = Topic.of(Subject.COLUMN, found.table.key, text)
        if at in found.columns and topic in findings.mappings:
            options = {column.key: column.label for column in (found.columns[at], *absent)}
            findings.ask(topic, found.sheet.address(found.row, at), options)


def _no_use(header: str) -> Message:
    return Message("Column “{text}”, which is not one of the table's", text=header)


def _may_hold_types(found: Found, header: str, values: list[Cell]) -> bool:
    """Two words that part a list of ships, such as a port's own for loading and discharge."""
    other = captions.is_remarks(header) or captions.is_status(header) or captions.is_by_the_way(header)
    untyped = found.table is MOVEMENTS and "kind" not in found.given_keys
    return untyped and not other and len({cell.value for cell in values}) == 2 < len(values)


def _is_harmless(found: Found, at: int, header: str, figures: bool, absent: list[Column]) -> bool:
    """True for a column that cannot be one that the table lacks."""
    assert found.table is not None
    if at in found.declined or captions.is_remarks(header) or captions.is_total(header):
        return True
    if captions.is_by_the_way(header) or (found.table.key == "outages" and captions.is_flow(header)):
        return True
    # "ETA" gives way to "ETB". "Consumo" beside "Demanda" may add to it.
    if (twin := vocabulary.column_named(found.table, header)) and twin.key in found.keys - {
        *vocabulary.RATES
    }:
        return True
    if found.table is PIPELINES and vocabulary.column_named(LINE_FILL, header):
        return False
    lacks_text = any(column.kind is Kind.TEXT for column in absent)
    return not figures and not found.missing and (captions.is_status(header) or not lacks_text)


def resembled(text: str, columns: Iterable[Column]) -> Column | None:
    """The column whose name this is a slip, an abbreviation or an extension of."""
    key, by_name = heading(text).key, {vocabulary.key_of(n): c for c in columns for n in c.label}
    for name, column in by_name.items():
        if min(len(key), len(name)) >= _SHORTEST_PREFIX and (key.startswith(name) or name.startswith(key)):
            return column
    close = suggestion(key, (name for name in by_name if name[0] == key[:1]))
    return by_name[close] if close else None


def _unread_columns(found: Found) -> Iterator[tuple[int, str]]:
    beyond = {at for row in found.body for at in found.sheet.rows[row] if at >= found.span.stop}
    reach = [*found.span, *(sorted(beyond)[:1] if found.sheet.separator else beyond & {found.span.stop})]
    for at in (at for at in reach if at not in found.unit_columns and at not in found.columns):
        if found.taught and at not in found.span and at in found.sheet.rows.get(found.row, ()):
            continue  # the user has ended the table before it
        if found.header(at):
            yield at, found.header(at)
        elif any(at in found.sheet.rows[row] for row in found.body):
            yield at, ""


def _headless(found: Found, address: str, figures: bool, findings: Findings) -> None:
    findings.pass_over(Message("A column with no header"), address)
    longer = (row for row in found.body if max(found.sheet.rows[row]) >= found.span.stop)
    if found.sheet.separator and figures and (row := next(longer, None)):
        message = Message(
            "This row has more fields than the header. Put quotation marks round any value that holds "
            "“{separator}”, or give the column a header.",
            separator=found.sheet.separator,
        )
        findings.error(message, found.sheet.address(row, max(found.sheet.rows[row])))
    elif figures:
        findings.warn(Message("This column has figures but no header, so it is not read."), address)


def _doubt_column(
    found: Found, at: int, text: str, absent: list[Column], grave: bool, findings: Findings
) -> None:
    assert found.table is not None
    address = found.sheet.address(found.row, at)
    numeric = [column for column in absent if column.kind is not Kind.TEXT]
    usual = any(not column.seldom for column in numeric)
    if found.table is FORECAST and (found.headers[at].fault or text[:1].isdigit() or "/" in text):
        message = Message("The forecast's column “{text}” cannot be read as a date.", text=text)
        findings.error(fault_message(found.headers[at]) or message, address)
    elif close := resembled(text, numeric):
        message = Message(
            "“{text}” is not recognised. Did you mean {close}? Correct it, or say what it is when importing.",
            text=text,
            close=close.label,
        )
        findings.error(message, address)
    elif usual or found.table is FORECAST or any(c.kind is Kind.MOMENT for c in found.columns.values()):
        # Times that are not read may be the very ones that a window of days would stand in for.
        timed = any(
            isinstance(cell.value, datetime) and cell.value.time() != time() for cell in found.under(at)
        )
        grave = grave or (
            timed and vocabulary.is_span(found.table) and not found.keys & {"end", "duration", "pace"}
        )
        message = Message("“{text}” is not recognised, so it is not read.", text=text)
        (findings.error if grave else findings.warn)(message, address)


def _drop_repeats(found: Found, findings: Findings) -> None:
    seen: dict[str, int] = {}
    for at, column in sorted(found.columns.items(), key=lambda item: item[0] in found.sheet.hidden_columns):
        repeats = (
            column.day
            or at in found.crossed
            or (
                found.lesson(at) and column.unit in (UnitOfMeasure.VOLUME, UnitOfMeasure.PER_DAY)
            )  # they add up
            or (found.table is LINE_FILL and column.key in ("product", "volume"))
        )
        if not repeats and seen.setdefault(column.key, at) != at:
            del found.columns[at]
            if at in found.sheet.hidden_columns:
                continue
            earlier = found.sheet.address(found.row, seen[column.key])
            message = Message("{column} is also at {cell}. Keep only one.", column=column.label, cell=earlier)
            findings.error(message, found.sheet.address(found.row, at))


def _sift_matrix(found: Found, findings: Findings) -> None:
    for at, text in list(text_of(found.headers).items())[1:]:
        described = (
            captions.is_remarks(text) or captions.is_unit_header(text) or vocabulary.is_own_header(text)
        )
        if at in found.columns and (captions.is_total(text) or described):
            findings.pass_over(_no_use(text), found.sheet.address(found.row, at))
            del found.columns[at], found.crossed[at]


def _find_units(found: Found, names: KnownNames) -> None:
    """A column of units is known by its header or by its cells. "Unidade" may also head a list of plants."""
    for at in range(found.span.start, found.span.stop + 1):
        header = found.header(at)
        texts = (
            [as_text(cell.value) for cell in found.under(at)]
            if at not in found.columns or found.quantity
            else []
        )
        known = sum(map(units.is_amount, texts))
        headed = captions.is_unit_header(header) and (
            known
            or captions.is_measure_header(header)
            or not any(text in names or len(text) > 4 for text in texts)
        )
        if (
            texts
            and not found.lesson(at)
            and not captions.is_by_the_way(header)  # MT is also a state, and a motor tanker
            and (headed or 2 * known > len(texts))
            and (not captions.is_remarks(header) or (len(set(texts)) == 1 < len(texts) == len(found.body)))
        ):
            found.unit_columns.append(at)
            found.columns.pop(at, None)
            found.crossed.pop(at, None)


def _find_clocks(found: Found) -> None:
    """Where date and time are apart, the column of times is given to its date."""
    assert found.table is not None
    days = [at for at, column in found.columns.items() if column is DAY]
    if len(days) == 2 and vocabulary.is_span(found.table) and not found.keys & {"start", "end"}:
        found.columns |= dict(zip(days, map(found.table.column, ("start", "end")), strict=True))
    for at in range(found.span.start, found.span.stop + 1):
        header = found.header(at)
        timed = bool(_CLOCK_WORDS & set(vocabulary.words(header).split()))
        named = found.columns.get(at) or vocabulary.column_named(found.table, header)
        beside = found.columns.get(at - 1) if (timed or not header) and not named else None
        owner = next((c for c in (named, beside) if c and c.kind is Kind.MOMENT), None)
        if owner is None or (found.lesson(at) and at not in found.columns):
            continue
        values = [cell.value for cell in found.under(at)]
        hours = timed and all(
            isinstance(v, int | float | str) and since_midnight(v) is not None for v in values
        )
        if 2 * sum(map(looks.is_clock, values)) > len(values) or (hours and (values or beside)):
            found.columns[at] = vocabulary.clock_of(owner)
    found.columns = dict(sorted(found.columns.items()))
