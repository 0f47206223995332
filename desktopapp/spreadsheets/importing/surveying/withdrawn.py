"""Rows that are still in a table but no longer count: struck through, cancelled, or filtered out.

Only a mark that can mean nothing else leaves a row out. Other words at most raise a question.
"""

import re
from collections.abc import Iterator, Sequence

from desktopapp.domain.names import fold
from desktopapp.domain.problems import Message
from desktopapp.spreadsheets.cells.values import as_text
from desktopapp.spreadsheets.formats.grid import Hiding
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.mappings import Subject, Topic
from desktopapp.spreadsheets.importing.surveying.found import Found, Said, text_of
from desktopapp.spreadsheets.importing.words import alarms, captions, titles, vocabulary
from desktopapp.spreadsheets.importing.words.vocabulary import SETTING_PAIRS

_READ, _LEAVE = "read", "leave"
_MOST_NOTES = 20  # each is held against every row


def drop_withdrawn(found: Found, saved: bool, findings: Findings) -> None:
    """In a plan that we saved, every row counts until the user says otherwise."""
    assert found.table is not None
    told = dict(found.lessons.rows)
    gone = set()
    for row in found.body:
        why = _chosen(found, row, told) or (None if row in told else _withdrawn(found, row, saved, findings))
        if why:
            findings.leave_out(why, found.start_of(row))
            gone.add(row)
    if not saved:
        gone |= _out_of_sight(found, [row for row in found.body if row not in gone | told.keys()], findings)
    found.body = [row for row in found.body if row not in gone]
    found.set_aside += sorted(gone)
    if found.body and not gone and not saved and vocabulary.is_span(found.table):
        for note in (*found.titles, *found.notes):
            if alarms.may_withdraw(note.text) and alarms.points_at_a_row(note.text):
                message = Message(
                    "This note may cancel a row, but all are read. Strike through any that does not count."
                )
                findings.warn(message, note.cell)


def _chosen(found: Found, row: int, told: dict[int, bool]) -> Message | None:
    if row in told:
        return None if told[row] else Message("Left out, as you chose")
    for at, text in found.lessons.unwanted:
        cell = found.sheet.rows[found.copied.get((row, at), row)].get(at)
        if fold(as_text(cell.value) if cell else "") == fold(text):
            return Message("Left out, as are all rows that say “{text}”", text=text)
    return None


def _withdrawn(found: Found, row: int, saved: bool, findings: Findings) -> Message | None:
    assert found.table is not None
    cells = {at: cell for at, cell in found.bound(row).items() if cell.merged_from is None}
    struck = [at for at, cell in cells.items() if cell.struck]
    if not saved and 2 * len(struck) > len(cells) and not (found.quantity and found.core.start not in struck):
        return Message("A row that is struck through")
    remarks = list(found.remarks(row))
    remarks += [("", found.headings[row])] if row in found.headings else []
    marks = [said for header, said in remarks if _is_cancelled(header, said.text)]
    # The plan cannot do without a tank or a line, so a mark on its row is likely about something else.
    if marks and not (saved or found.table.required):
        return Message("A row that is cancelled: {text}", text=marks[0].text)
    for said, about in _doubts(found, row, remarks, marks):
        message = Message("This says “{text}”, but the row is read. Does it still count?", text=said.text)
        if findings.doubt(about, said.cell, message, _options(_LEAVE)) == _LEAVE:
            return Message("A row that is cancelled: {text}", text=said.text)
        break
    if not found.table.required:  # its only mark may be on a reference that is not read
        struck += [
            at for at, cell in found.sheet.rows[row].items() if cell.struck and _is_reference(found, at)
        ]
    if struck:
        message = Message("This cell is struck through, but its row is read. Does the row still count?")
        if findings.doubt("struck", found.sheet.address(row, struck[0]), message, _options(_LEAVE)) == _LEAVE:
            return Message("A row that is struck through")
    return None


def _is_cancelled(header: str, text: str) -> bool:
    return alarms.says_cancelled(text) or (
        alarms.says_cancelled(header.rstrip("?")) and vocabulary.words(text) in alarms.YES
    )


def _doubts(
    found: Found, row: int, remarks: list[tuple[str, Said]], marks: list[Said]
) -> Iterator[tuple[Said, str | Topic]]:
    """What may withdraw the row. The answer about a status, or a "no", holds for every row that has it."""
    assert found.table is not None
    yield from ((said, "withdrawn") for said in marks)
    if found.table.required:
        return
    name = found.bound(row).get(at := found.at("name") or 0)
    if name and alarms.says_cancelled(text := as_text(name.value)):
        yield Said(text, found.sheet.address(row, at)), "withdrawn"
    for header, said in remarks:
        denied = vocabulary.words(said.text) in alarms.NO and vocabulary.is_span(found.table)
        denied = denied and not (alarms.may_withdraw(header) or captions.is_flow(header))
        odd = captions.is_status(header) and not (alarms.is_firm(said.text) or alarms.may_slow(said.text))
        if header and (denied or odd) and said.text != "-":
            text = f"{header.rstrip(':')}: {said.text}"
            yield Said(text, said.cell), Topic.of(Subject.STATUS, found.table.key, text)
        elif alarms.may_withdraw(said.text) or (
            said is found.headings.get(row) and titles.is_tentative(said.text)
        ):
            yield said, "withdrawn"
    yield from (
        (note, f"withdrawn {row}") for note in _footnotes(found, row) if alarms.may_withdraw(note.text)
    )


def _footnotes(found: Found, row: int) -> Iterator[Said]:
    """Those that name the row's ship or pipeline, or have the mark that is on its name."""
    name = text_of(found.sheet.rows[row]).get(found.at("pipeline") or found.at("name") or 0, "")
    bare, mark = re.sub(r"^(?:nt|mt|mv) ", "", vocabulary.words(name)), re.search(r"\*+|[¹²]", name)
    for note in (*found.titles, *found.notes[:_MOST_NOTES]):
        if (bare and f" {bare} " in f" {vocabulary.words(note.text)} ") or (
            mark and mark[0] in note.text[:3]
        ):
            yield note


def _is_reference(found: Found, at: int) -> bool:
    header = found.header(at)
    passing = captions.is_remarks(header) or captions.is_status(header) or captions.is_by_the_way(header)
    return bool(header) and at not in found.columns and not passing and not vocabulary.is_header(header)


def _options(likely: str) -> dict[str, Message]:
    options = {_LEAVE: Message("Leave it out"), _READ: Message("It counts")}
    return {likely: options[likely]} | options


def _out_of_sight(found: Found, rows: Sequence[int], findings: Findings) -> set[int]:
    """A filter may leave out an old revision, or only narrow the view. A folded group always counts."""
    assert found.table is not None
    # Without a tank or a line the plan is in error anyway, so there one hidden by hand needs no question.
    by_hand = () if found.table.required and found.table is not SETTING_PAIRS else (Hiding.HIDDEN,)
    hidden = {row for row in rows if found.sheet.hidden_rows.get(row) in (Hiding.FILTERED, *by_hand)}
    if not hidden:
        return set()
    shown = [row for row in rows if row not in hidden]
    parting = [at for at in found.span if _parts(found, at, hidden, shown)]
    narrowed = any(
        at in found.columns and (found.columns[at].refers_to or found.columns[at].choices) for at in parting
    )
    revised = any(at not in found.columns and at in found.headers for at in parting) or _repeat(
        found, hidden, shown
    )
    likely = _LEAVE if revised and not narrowed else _READ
    if likely == _READ and found.table.required:
        return set()
    address = found.sheet.address(min(hidden), found.core.start)
    if likely == _LEAVE:
        message = Message(
            "These rows are hidden, and are left out: {rows}. Do they count?", rows=_listed(hidden)
        )
    else:
        message = Message("These rows are hidden, but are read: {rows}. Do they count?", rows=_listed(hidden))
    if (findings.doubt("hidden", address, message, _options(likely)) or likely) == _READ:
        return set()
    for row in sorted(hidden):
        findings.leave_out(Message("A hidden row"), found.sheet.address(row, found.core.start))
    return hidden


def _listed(rows: set[int]) -> tuple[str, ...]:
    return tuple(map(str, sorted(rows)))


def _values(found: Found, row: int, columns: Sequence[int]) -> tuple[str, ...]:
    cells = found.sheet.rows[row]
    return tuple(vocabulary.words(str(cells[at].value)) if at in cells else "" for at in columns)


def _parts(found: Found, at: int, hidden: set[int], shown: Sequence[int]) -> bool:
    """True if a filter on this column would hide just those rows."""
    seen = {_values(found, row, [at]) for row in shown}
    return len(seen) <= max(1, len(shown) // 2) and not seen & {_values(found, row, [at]) for row in hidden}


def _repeat(found: Found, hidden: set[int], shown: Sequence[int]) -> bool:
    """True if each hidden row is of the same tank or line as one in sight, where one is the rule."""
    assert found.table is not None
    naming = [
        at
        for at, column in found.columns.items()
        if column.refers_to or column.choices or column.key in ("name", "day", "position", "setting")
    ]
    seen = {_values(found, row, naming) for row in shown}
    return not vocabulary.is_span(found.table) and all(_values(found, row, naming) in seen for row in hidden)
