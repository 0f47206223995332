"""A sheet with its tables found, and an account of every cell that is in none of them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from desktopapp.domain.problems import Message, Problem, Severity
from desktopapp.domain.tables import SETTINGS, TABLES
from desktopapp.spreadsheets.cells.values import as_text
from desktopapp.spreadsheets.formats.grid import Cell, Cells, Sheet
from desktopapp.spreadsheets.importing.findings import Findings, Options
from desktopapp.spreadsheets.importing.mappings import Subject, Topic
from desktopapp.spreadsheets.importing.surveying.found import Found, Said, text_of
from desktopapp.spreadsheets.importing.words import captions, looks, titles, vocabulary
from desktopapp.spreadsheets.importing.words.vocabulary import QUANTITIES, SETTING_PAIRS

_SHEET_OPTIONS: Options = {
    **{key: table.label for key, table in TABLES.items()},
    **{key: Message("Matrix: {quantity}", quantity=column.label) for key, column in QUANTITIES.items()},
}
_MOST_LINES = 300  # of prose on one sheet. More is a table of some other kind.


@dataclass(eq=False)
class Page:
    sheet: Sheet
    tables: list[Found]
    declined: bool = False  # the user has said to pass it over
    read: list[Found] = field(default_factory=list)
    disowned: list[Found] = field(default_factory=list)  # their titles say that they are something else

    @cached_property
    def _outside(self) -> dict[int, Cells]:
        """Only once the tables have been sifted."""
        rows = {} if self.declined else dict(self.sheet.rows)
        for found in self.tables:
            reach = range(found.span.start, found.span.stop + 1)
            for row in found.rows & rows.keys():
                rows[row] = {at: cell for at, cell in rows[row].items() if at not in reach}
        own = {
            row: {at: c for at, c in cells.items() if c.merged_from is None and c.value != "-"}
            for row, cells in rows.items()
        }
        return {row: cells for row, cells in own.items() if cells}

    @cached_property
    def strays(self) -> dict[int, Cells]:
        """The rows of a table whose header is not known."""
        narrowest = 3 if self.read else 2  # a few short lines over a table are its title block
        rows = {row: c for row, c in self._outside.items() if len(c) >= narrowest and not _is_fields(c)}
        if len(self._outside) > _MOST_LINES:
            return dict(list(self._outside.items())[_MOST_LINES:]) | rows
        return rows if is_tabular(rows.values()) else {}

    @cached_property
    def lines(self) -> dict[int, Cells]:
        """Titles, title blocks and footnotes."""
        return {row: cells for row, cells in self._outside.items() if row not in self.strays}

    @cached_property
    def unknown(self) -> list[Found]:
        """Those rows as tables, each from a row with no figures that follows a gap."""
        tables: list[Found] = []
        for row, cells in self.strays.items():
            figures = any(looks.is_figure(c.value) and not looks.is_date(c.value) for c in cells.values())
            if not tables or (row - 1 not in self.strays and not figures and tables[-1].body):
                tables.append(Found(self.sheet, row, dict(cells)))
            else:
                tables[-1].body.append(row)
                tables[-1].headers |= {at: Cell("") for at in cells.keys() - tables[-1].headers.keys()}
        return tables

    @property
    def is_cover(self) -> bool:
        """What it says may hold for the whole workbook."""
        tabled = self.strays or any(found.table is not SETTING_PAIRS for found in self.tables)
        return not self.sheet.hidden and (
            not tabled or (not self.read and titles.is_paperwork(self.sheet.name))
        )

    def notes(self) -> Iterator[tuple[int, int, Said]]:
        """All that is said outside the tables' rows, with its row and column. A field has its label."""
        for row, cells in self.lines.items():
            texts = text_of(cells)
            for at, text in texts.items():
                label = texts.get(at - 1, "")
                labelled = (
                    label.endswith(":") or captions.is_unit_header(label) or vocabulary.is_header(label)
                )
                said = f"{label.rstrip(':')}: {text}" if labelled else text
                if not cells[at].struck:
                    yield row, at, Said(said, self.sheet.address(row, at))
        in_rows = {row for found in self.tables for row in found.body}
        for (row, at), text in self.sheet.comments.items():
            if row not in in_rows:
                yield row, at, Said(text, self.sheet.address(row, at))
        for text in self.sheet.margins:
            yield 0, 1, Said(text, self.sheet.name)


def sheet_topic(sheet: Sheet) -> Topic:
    return Topic.of(Subject.SHEET, "", sheet.name)


def ask_of_sheet(sheet: Sheet, findings: Findings) -> str | None:
    return findings.ask(sheet_topic(sheet), sheet.name, _SHEET_OPTIONS)


def is_tabular(rows: Iterable[Cells]) -> bool:
    wide = [cells.values() for cells in rows if len(cells) > 1]
    return len(wide) > 1 and (
        any(looks.is_figure(cell.value) for cells in wide for cell in cells) or len(set(map(len, wide))) == 1
    )


def _is_fields(cells: Cells) -> bool:
    """A line of a title block: labels, each with its value."""
    label = text_of(cells).get(min(cells), "")
    setting = vocabulary.column_named(SETTINGS, label) and len(cells) < 4
    return label.endswith(":") or (len(cells) % 2 == 0 and captions.is_signature(label)) or bool(setting)


def account_for(page: Page, gravity: Callable[[Found], Severity | None], findings: Findings) -> None:
    """Lists whatever on the sheet was neither read nor followed. `gravity` is that of not reading a table."""
    sheet = page.sheet
    if page.declined:
        findings.pass_over(Message("The whole sheet, as you chose"), sheet.name)
        return
    unread = [found for found in page.tables if found.body and found not in page.read + page.disowned]
    names = [sheet.name, *(text for cells in page.lines.values() for text in text_of(cells).values())]
    quiet = sheet.hidden or (not page.read and any(map(titles.is_paperwork, names[:2])))
    for found in (*unread, *page.unknown):
        findings.pass_over(Message("A table that is not recognised, or is given elsewhere"), found.area)
        if not (quiet or found.taught) and (severity := gravity(found)):
            ask_of_sheet(sheet, findings)
            message = Message(
                "The table here is not read. If it is part of the plan, correct its headers, "
                "or say what it is when importing."
            )
            findings.problems.append(Problem(severity, message, cell=found.address))
    for found in page.tables:
        if not found.body and found not in page.read:
            findings.pass_over(Message("A header with no rows"), found.area)
    followed = {remark.cell for remark in findings.applied}
    for row, cells in page.lines.items():
        if rest := {
            at: as_text(c.value) for at, c in cells.items() if sheet.address(row, at) not in followed
        }:
            text = " · ".join(rest.values())
            findings.pass_over(Message("Title or note: {text}", text=text), sheet.address(row, min(rest)))
    for (row, at), text in sheet.comments.items():
        if sheet.address(row, at) not in followed:
            findings.pass_over(
                Message("Comment: {text}", text=" ".join(text.split())), sheet.address(row, at)
            )
