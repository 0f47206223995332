"""Decides which of a workbook's tables are read: those that nothing outranks, and that say what they are."""

from collections.abc import Iterator, Sequence

from desktopapp.domain.problems import Message
from desktopapp.domain.tables import LINE_FILL, PIPELINES, PRODUCTS, TABLES, TANKS, Kind
from desktopapp.spreadsheets.formats.grid import Sheet
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.layout import Layout
from desktopapp.spreadsheets.importing.mappings import PASS_OVER, meaning
from desktopapp.spreadsheets.importing.surveying.accounting import Page, ask_of_sheet, is_tabular, sheet_topic
from desktopapp.spreadsheets.importing.surveying.credentials import is_what_it_seems
from desktopapp.spreadsheets.importing.surveying.finder import Finder
from desktopapp.spreadsheets.importing.surveying.found import Found, is_list, text_of
from desktopapp.spreadsheets.importing.surveying.placing import leave_out_tail, placed
from desktopapp.spreadsheets.importing.words import captions, looks, vocabulary
from desktopapp.spreadsheets.importing.words.known_names import NAMING_KEYS, KnownNames
from desktopapp.spreadsheets.importing.words.vocabulary import QUANTITIES
from desktopapp.spreadsheets.saved.plan_sheets import table_called


def survey(
    sheets: Sequence[Sheet], layout: Layout, names: KnownNames, findings: Findings, saved: set[str] | None
) -> list[Page]:
    """`saved` is given for a plan that we saved, and holds the tables that were taken from it as written.

    The names that the file defines are added to `names`.
    """
    by_name = {sheet.name: sheet for sheet in sheets}

    def page_of(sheet: Sheet) -> Page:
        return _page(sheet, by_name, layout, names, findings, saved is not None)

    pages = list(map(page_of, sheets))
    # The pipelines name the sites, by which the tanks are found, which name the products.
    while names.add(name for page in pages for found in page.tables for name in _defined_in(found)):
        pages = [page if _is_settled(page) else page_of(page.sheet) for page in pages]
    candidates = [found for page in pages for found in page.tables if found.table]
    if saved is not None:
        # A sheet that the user added is their own working, unless it brings a table that was not there.
        home = [found for found in candidates if found.table and table_called(found.sheet.name)]
        present = saved | {found.table.key for found in home if found.table}
        candidates = [
            f for f in candidates if f in home or f.taught or (f.table and f.table.key not in present)
        ]
    else:
        for page in pages:
            if meaning(findings.mappings, sheet_topic(page.sheet)) is None:
                page.disowned = [
                    f
                    for f in page.tables
                    if f.table and not f.taught and not is_what_it_seems(f, candidates, findings)
                ]
        candidates = [found for found in candidates if not any(found in page.disowned for page in pages)]
    chosen = [found for found in candidates if not _is_outranked(found, candidates)]
    for page in pages:
        page.read = [found for found in page.tables if found in chosen]
        _doubt_sheet(page, findings)
        for found in (found for found in page.read if found.taught):
            leave_out_tail(found, page.tables, findings)
    _warn_of_repeats(chosen, findings)
    return pages


def _page(
    sheet: Sheet, sheets: dict[str, Sheet], layout: Layout, names: KnownNames, findings: Findings, ours: bool
) -> Page:
    called = table_called(sheet.name)
    blocks = [block for block in layout.blocks if block.taught and block.sheet == sheet.name]
    mapped = None if blocks or (ours and called) else meaning(findings.mappings, sheet_topic(sheet))
    if sheet.name in layout.passed_sheets or (
        mapped is not None and ask_of_sheet(sheet, findings) == PASS_OVER
    ):
        return Page(sheet, [], declined=True)
    finder = Finder(sheet, findings.mappings, names, mapped)
    tables = [] if ours and called else finder.tables(blocks)
    if blocks:
        tables += (placed(block, sheets, finder.clues_to(block)) for block in blocks)
        return Page(sheet, sorted(tables, key=lambda found: (found.row, found.span.start)))
    known = TABLES.get(mapped or "") or called
    worth_reading = ours or mapped or (is_tabular(sheet.rows.values()) and not sheet.hidden)
    if known and worth_reading and not any(found.table for found in tables):
        tables = list(filter(None, [finder.table_known_to_be(known)]))
    return Page(sheet, tables)


def _is_settled(page: Page) -> bool:
    """Knowing more names would change nothing."""
    return bool(page.tables) and all(
        found.table
        and not (found.missing or found.taught)
        and all(column.key in found.given_keys for column in found.table.columns if column.required)
        for found in page.tables
    )


def _defined_in(found: Found) -> Iterator[tuple[str, str]]:
    """The names in full rows of the network. Those are names even if one of them is "Total"."""
    if found.table is None or not (found.table.name_column or "capacity" in found.keys) or found.quantity:
        return
    for row in found.body:
        cells = found.bound(row)
        texts = {at: text for at, text in text_of(cells).items() if found.columns[at].kind is Kind.TEXT}
        if found.table is TANKS:
            full = (
                len(texts) > 1 and not any(map(captions.is_total, texts.values())) and len(cells) > len(texts)
            )
        elif found.table is PIPELINES:
            full = len(texts) >= 3
        else:
            full = len(cells) > 1 and not any(looks.is_figure(cell.value) for cell in cells.values())
        if not full:
            continue
        for at, text in texts.items():
            column = found.columns[at]
            defines = column.key == found.table.name_column or found.table is PRODUCTS
            if key := NAMING_KEYS.get(column.refers_to or (found.table.key if defines else "")):
                yield key, text


def _same_part(first: Found, second: Found) -> bool:
    if first.table is not second.table or _implied(first) != _implied(second):
        return False
    return first.table is not TANKS or bool(first.keys & second.keys & QUANTITIES.keys())


def _implied(found: Found) -> dict[str, str]:
    return {key: str(source.cell.value) for key, source in found.implied.items() if source}


def _is_outranked(found: Found, candidates: list[Found]) -> bool:
    """A hidden copy, a summary or a drop-down's list gives way to the table itself."""

    def rank(table: Found) -> tuple[bool, bool, bool]:
        slight = table.table and (
            is_list(table.table) or (table.table is LINE_FILL and "position" not in table.keys)
        )
        sure = table.named or not slight
        if table.taught:
            return True, True, True
        return not table.sheet.hidden, not table.missing, sure

    return any(_same_part(found, other) and rank(other) > rank(found) for other in candidates)


def _doubt_sheet(page: Page, findings: Findings) -> None:
    if not page.read or page.read[0].taught:
        return
    found, by_name = page.read[0], vocabulary.quantity_named_in(page.sheet.name)
    if page.sheet.hidden:
        findings.warn(Message("This sheet is hidden, but its table is read."), found.address)
        ask_of_sheet(page.sheet, findings)
    if found.quantity is None or by_name in (None, found.quantity) or len(page.read) > 1:
        return
    if by_name and ask_of_sheet(page.sheet, findings) not in QUANTITIES:
        message = Message(
            "The sheet's name says {first}, but the title says {second}. "
            "Correct one, or say which it is when importing.",
            first=by_name.label,
            second=found.quantity.label,
        )
        findings.error(message, found.address)


def _warn_of_repeats(chosen: list[Found], findings: Findings) -> None:
    """The second may be last week's copy."""
    for index, found in enumerate(chosen):
        rivals = (f for f in chosen[:index] if f.sheet is not found.sheet and _same_part(f, found))
        rivals = (rival for rival in rivals if not (rival.taught and found.taught))
        if found.table and (earlier := next((f for f in rivals if _subjects(f) & _subjects(found)), None)):
            message = Message(
                "{table} is also at {cell}. Both are read: if one is an old copy, remove it or pass it over.",
                table=found.table.label,
                cell=earlier.address,
            )
            findings.warn(message, found.address)
            for sheet in (earlier.sheet, found.sheet):
                ask_of_sheet(sheet, findings)


def _subjects(found: Found) -> set[tuple[str, ...]]:
    """What its rows are about. Sheets with none in common, such as one for each site, are no copies."""
    naming = [at for at, column in found.columns.items() if column.refers_to or column.choices]
    rows = (found.sheet.rows[row] for row in found.body)
    return {
        tuple(sorted(vocabulary.words(str(cells[at].value)) for at in naming if at in cells))
        for cells in rows
        if cells.keys() >= {*naming}
    }
