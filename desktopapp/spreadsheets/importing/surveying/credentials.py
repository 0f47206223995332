"""Whether a table is what its columns suggest. Last week's batches only have the shape of outages."""

from collections.abc import Callable, Sequence

from desktopapp.domain.problems import Message
from desktopapp.domain.tables import ACTUALS, FORECAST, LINE_FILL, MEASURED, MOVEMENTS, TANKS
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.surveying.found import Found, Said, text_of
from desktopapp.spreadsheets.importing.words import alarms, captions, titles, vocabulary
from desktopapp.spreadsheets.importing.words.vocabulary import QUANTITIES, RATES

_READ, _LEAVE = "read", "leave"
_OPTIONAL = ("outages", "holidays", "actuals")  # a report of the past in their shape is missed by nobody


def is_what_it_seems(found: Found, others: Sequence[Found], findings: Findings) -> bool:
    """If not, the user is told why, and asked where that is not plain."""
    assert found.table is not None
    if not found.body:
        return True
    elsewhere = any(other.table is found.table and other is not found for other in others)
    if said := _label(found, alarms.says_cancelled):
        return _leave(found, said, findings, ask=False)
    if vocabulary.is_span(found.table) and (said := _label(found, alarms.may_withdraw, sentences=True)):
        message = Message("This says “{text}”, but the table is read. Does it still count?", text=said.text)
        options = {_LEAVE: Message("Leave it out"), _READ: Message("It counts")}
        if findings.doubt("cancelled", said.cell, message, options) == _LEAVE:
            return _leave(found, said, findings, ask=False)
    if said := _label(found, titles.is_past):
        return _leave(found, said, findings, ask=not elsewhere and found.table.key not in _OPTIONAL)
    # Beside the firm ships or outages, a second list may hold those that are only thought of.
    if elsewhere and vocabulary.is_span(found.table) and (said := _label(found, titles.is_tentative, True)):
        return _leave(found, said, findings, ask=True)
    if found.table is TANKS and not _has_opening_stocks(found, others, findings):
        return False
    if said := _contrary(found):
        return _leave(found, said, findings, ask=not _is_paperwork_or_report(said.text))
    if found.table.key in _OPTIONAL and not found.named and not _shows_itself(found, others):
        return _ask_of_nameless(found, findings)
    return True


def _label(found: Found, says: Callable[[str], bool], sentences: bool = False) -> Said | None:
    """A title or the sheet's name. With `sentences`, a line of prose counts too, but no labelled remark."""
    labels = (label for label in found.labels if says(label.text))
    return next(
        (n for n in labels if (sentences and ": " not in n.text) or not titles.is_remark(n.text)), None
    )


def _contrary(found: Found) -> Said | None:
    """The title that says that the table is something else."""
    assert found.table is not None
    if found.table in (FORECAST, MOVEMENTS) or (found.table is TANKS and found.keys & {*RATES}):
        stocks = (
            found.table is FORECAST and (kind := found.implied.get("kind")) and kind.cell.value not in RATES
        )
        later = _label(found, titles.is_later_stock) if stocks else None
        return later or _label(found, lambda text: titles.is_done(text) and not titles.is_planned(text))
    if found.table is ACTUALS:
        return _label(found, lambda text: titles.is_planned(text) and not found.named)
    if found.named or found.table is MEASURED:
        return None
    if found.table.key == "holidays":
        return _label(found, titles.is_paperwork)
    if found.table.key == "outages" or (found.table is LINE_FILL and "position" not in found.keys):
        report = _label(found, lambda text: titles.is_pumping(text) or titles.is_done(text))
        return report if report and (titles.is_done(report.text) or not _is_heading(report.text)) else None
    return None


def _is_heading(title: str) -> bool:
    """Such as "Plano semanal de bombeio", which heads the whole week and tells nothing of one table."""
    return bool(
        {"plano", "plan", "semanal", "weekly", "resumo", "summary"} & set(vocabulary.words(title).split())
    )


def _is_paperwork_or_report(title: str) -> bool:
    return titles.is_paperwork(title) or (titles.is_pumping(title) and titles.is_done(title))


def _has_opening_stocks(found: Found, others: Sequence[Found], findings: Findings) -> bool:
    """Closing stocks are left out. False if nothing else is in the table."""
    at = found.at("initial")
    if at is not None and (net := _label(found, titles.is_net_of_heel, sentences=True)):
        message = Message(
            "These stocks seem to leave out the heel, but are read as all that each tank holds."
        )
        findings.warn(message, net.cell)
    if at is None or (not found.quantity and titles.is_opening(str(found.headers[at].value))):
        return True
    about_stocks = (label for label in found.labels if vocabulary.quantities_named_in(label.text) - {*RATES})
    nearest = next(about_stocks, None)
    if nearest and titles.is_opening(nearest.text):
        return True
    said = _label(found, titles.is_later_stock, sentences=True)
    elsewhere = any(
        other is not found and other.table is TANKS and "initial" in other.keys for other in others
    )
    if said is None or _leave(found, said, findings, ask=not elsewhere):
        return True
    if found.quantity or not found.keys & QUANTITIES.keys() - {"initial"}:
        return False
    del found.columns[at]
    found.declined.append(at)
    return True


def _shows_itself(found: Found, others: Sequence[Found]) -> bool:
    """By its other columns, where no title names it."""
    assert found.table is not None
    if found.table is ACTUALS:  # a control room's log comes alone, or with its gauges
        return all(other.table in (ACTUALS, MEASURED, TANKS) for other in others)
    headers = text_of(found.headers).values()
    rows = [text_of(found.sheet.rows[row]).values() for row in found.body]
    if found.table.key == "holidays":  # a log may mention one in passing
        return 2 * sum(any(map(titles.names_a_holiday, texts)) for texts in rows) >= len(rows)
    return any(map(captions.is_reason, headers)) or any(
        "outages" in vocabulary.tables_named_in(text) for texts in rows for text in texts
    )


def _leave(found: Found, said: Said, findings: Findings, ask: bool) -> bool:
    """True if the user would have it read after all."""
    assert found.table is not None
    message = Message(
        "This table has the columns of {table}, but it is called “{title}”, so it is not read.",
        table=found.table.label,
        title=said.text,
    )
    options = {_LEAVE: Message("Leave it out"), _READ: Message("Read it as {table}", table=found.table.label)}
    if ask and not found.sheet.hidden and findings.doubt("table", found.address, message, options) == _READ:
        return True
    findings.leave_out(message, found.area)
    return False


def _ask_of_nameless(found: Found, findings: Findings) -> bool:
    assert found.table is not None
    options = {_READ: Message("Read it as {table}", table=found.table.label), _LEAVE: Message("Leave it out")}
    pumped = any(
        vocabulary.column_named(ACTUALS, text)
        for at, text in text_of(found.headers).items()
        if at not in found.columns
    )
    # A name that is not an outage's, such as "Relatório", tells against it. No name at all does not.
    unnamed = titles.is_nondescript(found.sheet.name) and found.row - 1 not in found.sheet.rows
    if found.table.key == "outages" and unnamed and not pumped:
        message = Message(
            "Nothing says what this table is. It is read as {table}, whose columns it has.",
            table=found.table.label,
        )
    else:
        options = dict(reversed(options.items()))
        message = Message(
            "Nothing says what this table is, so it is not read. If it holds {table}, say so in its title.",
            table=found.table.label,
        )
    answer = None if found.sheet.hidden else findings.doubt("table", found.address, message, options)
    if (answer or next(iter(options))) == _READ:
        return True
    findings.leave_out(message, found.area)
    return False
