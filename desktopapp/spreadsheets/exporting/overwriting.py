"""Whether writing over a file would lose something that Bombeio did not put there."""

import math
import os
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from desktopapp.domain.orders.revision import Revision, missing_from
from desktopapp.domain.problems import Message, Severity, UserError
from desktopapp.domain.tables import SETTING_HEADERS, SETTINGS, Table
from desktopapp.presentation.order_words import issue_words
from desktopapp.safe_write import WouldOverwrite, file_in_use
from desktopapp.spreadsheets.formats import grid
from desktopapp.spreadsheets.formats.files import read_sheets
from desktopapp.spreadsheets.importing.saved import plain_values
from desktopapp.spreadsheets.reading import preview
from desktopapp.spreadsheets.saved.about import (
    FACTS,
    FORMAT_VERSION,
    LIST_HEADERS,
    SCHEDULE_START,
    About,
    Contents,
    find_about,
)
from desktopapp.spreadsheets.saved.exact_values import (
    Rows,
    Sheets,
    as_moment,
    at,
    filled_cells,
    is_label,
    reference,
)
from desktopapp.spreadsheets.saved.extras import saved_revisions
from desktopapp.spreadsheets.saved.plan_sheets import column_headed, table_called
from desktopapp.spreadsheets.saved.revision_sheets import COLUMNS
from desktopapp.spreadsheets.saved.schedule_sheets import LOCK_HEADERS, LOCKS, SCHEDULE, SCHEDULE_AHEAD

# How a part's name starts, and what it must contain: LibreOffice adds drawings with nothing in them.
_ADDED_PARTS = (
    (("xl/comments", "xl/threadedComments/"), b"", Message("comments")),
    (("xl/drawings/drawing",), b"Anchor", Message("charts or pictures")),
    (("xl/charts/", "xl/media/", "xl/embeddings/"), b"", Message("charts or pictures")),
    (("xl/worksheets/_rels/",), b"/hyperlink", Message("links")),
    (("xl/pivotTables/",), b"", Message("a pivot table")),
    (("xl/vbaProject",), b"", Message("macros")),
)
# The other sheets that are read back, and how many columns they have. A grid has one for each pipeline.
_WIDTHS = {
    SCHEDULE: math.inf,
    SCHEDULE_AHEAD: math.inf,
    LOCKS: len(LOCK_HEADERS),
    **{label: len(columns) for label, columns in COLUMNS.items()},
}
_HEADER_ROW = 1  # in those, under the line of help


@dataclass(frozen=True)
class _Target:
    path: Path
    about: About
    sheets: Sheets


class Issues(NamedTuple):
    start: datetime | None  # of the plan that they belong to
    revisions: tuple[Revision, ...]


def issues_in(path: Path) -> Issues:
    """A file that is gone, unreadable or not ours has none."""
    try:
        sheets = plain_values(read_sheets(path))
    except UserError:
        return Issues(None, ())
    about = find_about(sheets)
    return Issues(as_moment(about.value(SCHEDULE_START)) if about else None, saved_revisions(sheets))


def replaceable_contents(path: Path, revisions: tuple[Revision, ...] | None = None) -> Contents | None:
    """What our file there holds, or None if there is no file. Raises WouldOverwrite if it must be kept.

    `revisions` are those that would be written in its place, if that is known yet.
    """
    if not os.path.isfile(path) or not path.stat().st_size:  # noqa: PTH113  (Path's own raises on bad names)
        return None
    try:
        found = read_sheets(path)
    except UserError:
        found = []
        try:
            path.open("rb").close()
        except PermissionError:
            raise file_in_use(path) from None
    sheets = plain_values(found)
    about = find_about(sheets)
    if about is None or not zipfile.is_zipfile(path):
        raise WouldOverwrite(
            Message(
                "{file} was not made by Bombeio, so it is left alone. Choose another name.", file=path.name
            )
        )
    if (about.version or 0) > FORMAT_VERSION:
        raise WouldOverwrite(
            Message(
                "{file} is from a newer Bombeio, so it is left alone. Choose another name.", file=path.name
            )
        )
    if addition := next(_additions(_Target(path, about, sheets), found), None):
        raise WouldOverwrite(
            Message(
                "Saving over {file} would lose what has been added to it: {addition}. Choose another name.",
                file=path.name,
                addition=addition,
            )
        )
    if revisions is not None and (lost := missing_from(revisions, saved_revisions(sheets))):
        raise WouldOverwrite(
            Message(
                "{file} holds issued orders that this plan lacks: {revision}. They are never replaced. "
                "Work from that file, or choose another name.",
                file=path.name,
                revision=issue_words(lost[-1]),
            )
        )
    return about.contents


def _additions(target: _Target, found: list[grid.Sheet]) -> Iterator[Message]:
    about, sheets = target.about, target.sheets
    written = about.written
    for sheet in found:
        if sheet.name not in (about.name, *written):
            yield Message("the sheet {sheet}", sheet=sheet.name)
        for row, cells in sheet.rows.items():
            for column, cell in cells.items():
                if cell.formula:
                    yield Message("the formula in {cell}", cell=sheet.address(row, column))
    with zipfile.ZipFile(target.path) as archive:
        for starts, mark, what in _ADDED_PARTS:
            if any(mark in archive.read(part) for part in archive.namelist() if part.startswith(starts)):
                yield what
    yield from _notes(about.name, _strays_in_about(about))
    edited = [name for name in written if name in sheets and not about.untouched(sheets, name)]
    for name in edited:
        yield from _edits_not_read(target, name)
    if edited:
        yield from _left_unread(found, edited)


def _notes(sheet: str, cells: Iterator[tuple[int, int]]) -> Iterator[Message]:
    return (Message("the text in {cell}", cell=reference(sheet, row, column)) for row, column in cells)


def _strays_in_about(about: About) -> Iterator[tuple[int, int]]:
    written = about.written
    for row, column, _ in filled_cells(about.rows):
        first = at(about.rows[row], 0)
        listed = first in written or is_label(first, LIST_HEADERS[0])
        width = len(LIST_HEADERS) if listed else 2 if any(is_label(first, f) for f in FACTS) else row == 0
        if column >= width:
            yield row, column


def _edits_not_read(target: _Target, name: str) -> Iterator[Message]:
    """Changed values are read back when the file is opened. Anything else in a changed sheet is not."""
    rows, table = target.sheets[name], table_called(name)
    if target.about.contents is Contents.TEMPLATE:
        yield Message("what was filled in on {sheet}", sheet=name)
    elif table:
        yield from _notes(name, _strays_in_table(table, rows))
    elif width := next((width for label, width in _WIDTHS.items() if is_label(name, label)), 0):
        header = rows[_HEADER_ROW] if len(rows) > _HEADER_ROW else ()
        strays = (
            (row, column)
            for row, column, _ in filled_cells(rows)
            if column >= (width if row else 1) or (row and at(header, column) is None)
        )
        yield from _notes(name, strays)
    else:
        yield Message("the changes on {sheet}", sheet=name)


def _strays_in_table(table: Table, rows: Rows) -> Iterator[tuple[int, int]]:
    for row, column, _ in filled_cells(rows):
        header = at(rows[0], column)
        if table is SETTINGS:
            labelled = column < len(SETTING_HEADERS) and is_label(header, SETTING_HEADERS[column])
            known = labelled and (row == 0 or column_headed(table, at(rows[row], 0)) is not None)
        else:
            known = column_headed(table, header) is not None
        if not known:
            yield row, column


def _left_unread(found: list[grid.Sheet], edited: list[str]) -> Iterator[Message]:
    """Totals and remarks, which reading passes over, and cells of the schedule that it could not use."""
    read = preview(found, "", None, {})
    steering = tuple(f"{name}!" for name in edited if table_called(name) is None)
    faults = [problem for problem in read.reading.problems if problem.severity is Severity.ERROR]
    cells = [passed.cell for passed in read.findings.passed_over]
    cells += [fault.cell for fault in faults if fault.cell and fault.cell.startswith(steering)]
    return (Message("the text in {cell}", cell=cell) for cell in cells)
