"""The layout in which a file was read, with the shapes by which its parts are found in another week's."""

from collections.abc import Sequence
from dataclasses import replace

from desktopapp.spreadsheets.formats.grid import Sheet
from desktopapp.spreadsheets.importing.layout import UNITS, Answer, Block, Given, Layout, Meaning, Spot
from desktopapp.spreadsheets.importing.mappings import PASS_OVER, Subject
from desktopapp.spreadsheets.importing.surveying.accounting import Page
from desktopapp.spreadsheets.importing.surveying.finder import titles_over
from desktopapp.spreadsheets.importing.surveying.found import Found
from desktopapp.spreadsheets.importing.surveying.placing import covering
from desktopapp.spreadsheets.importing.words import looks, titles
from desktopapp.spreadsheets.importing.words.known_names import KnownNames
from desktopapp.spreadsheets.importing.words.trade_words import AMOUNT


def described(taught: Layout, pages: Sequence[Page], names: KnownNames, start: Given | None) -> Layout:
    """`start` is what was made of a date in a title."""
    sheets = {page.sheet.name: page.sheet for page in pages}
    blocks = [
        _block(found, found in page.read, sheets, names)
        for page in pages
        for found in sorted((*page.tables, *page.unknown), key=lambda found: (found.row, found.span.start))
        if found.body or found.taught or found in page.read
    ]
    settings = [given for given in taught.settings if given.taught]
    if start and all(given.key != "start" for given in settings):
        settings.append(start)
    layout = replace(taught, blocks=tuple(blocks), sheets=tuple(sheets))
    return replace(
        layout,
        settings=tuple(_labelled(given, sheets) for given in settings),
        answers=tuple(_anchored(answer, layout, sheets) for answer in taught.answers),
        passed_sheets=tuple(page.sheet.name for page in pages if page.declined),
    )


def _block(found: Found, read: bool, sheets: dict[str, Sheet], names: KnownNames) -> Block:
    sheet, block = found.sheet, found.taught or _bounds(found)
    heading_rows = found.heading_rows if read else {}
    given = {each.key: each for each in block.given}
    for key, source in found.implied.items():
        if read and source and key not in given:
            given[key] = Given(
                key, Spot(sheet.name) if source.address == found.address else Spot.at(source.address)
            )
    meanings = tuple(_meaning(found, block, at, read) for at in block.columns)
    top = {shape for meaning in meanings for shape in meaning.header}
    if (
        not read and looks.FIGURE in top and top & names.shapes
    ):  # rows of data, which are no header to look for
        meanings = tuple(replace(meaning, header=("",) * len(meaning.header)) for meaning in meanings)
    lines = (said.text for said in titles_over(sheet, block.top, block.left, block.right))
    return replace(
        block,
        table=found.table.key if found.table and read else PASS_OVER,
        meanings=meanings,
        headings=tuple(sorted((row, key) for row, key in heading_rows.items() if key)),
        given=tuple(_labelled(each, sheets) for each in given.values()),
        title=next((text for text in lines if not titles.is_remark(text)), ""),
        until=_cut_off(sheet, block, names) if found.taught else "",
        beside=tuple(" ".join(shapes(sheet, block, at)) for at in (block.left - 1, block.right + 1)),
    )


def _bounds(found: Found) -> Block:
    headings = {found.row, *found.heading_rows}
    first = max(headings) + 1
    top = min(headings) if any(map(found.header, found.headers)) else first
    right = found.span.stop - 1
    if found.span.stop not in found.sheet.rows.get(found.row, ()) and found.under(found.span.stop):
        right += 1  # a column with no header
    return Block(found.sheet.name, top, first, max(found.rows), found.span.start, right)


def _meaning(found: Found, block: Block, at: int, read: bool) -> Meaning:
    header = shapes(found.sheet, block, at)
    if lesson := found.lesson(at):
        return replace(lesson, header=header)
    column = found.columns.get(at) if read else None
    if column is None:
        return Meaning(at, UNITS if at in found.unit_columns else PASS_OVER, header=header)
    return Meaning(
        at, (AMOUNT if column.day else column).key, bool(column.day) or at in found.crossed, header=header
    )


def shapes(sheet: Sheet, block: Block, at: int) -> tuple[str, ...]:
    """Of a column's headings."""
    sources = (covering(sheet, row, at) for row in range(block.top, block.first))
    return tuple(looks.shape(source.cell.value) if source else "" for source in sources)


def row_shape(sheet: Sheet, row: int, columns: range) -> str:
    """Of a row's first cell in those columns."""
    return next((looks.shape(cell.value) for at, cell in sheet.rows[row].items() if at in columns), "")


def _cut_off(sheet: Sheet, block: Block, names: KnownNames) -> str:
    """The row at which the user has ended a table, if there is more under it than notes."""
    under = [
        row
        for row, cells in sheet.rows.items()
        if row > block.last and any(at in block.columns for at in cells)
    ]
    wide = any(len(sheet.rows[row]) > 1 for row in under)
    shape = row_shape(sheet, under[0], block.columns) if wide else ""
    # A row that begins with a site or a date may be one of the table's own next week.
    return "" if shape == looks.FIGURE or shape in names.shapes else shape


def label_at(sheet: Sheet, row: int, at: int) -> str:
    """A date or a number goes by the words to its left, or over it."""
    cells = sheet.rows.get(row, {})
    own = looks.shape(cells[at].value) if at in cells else ""
    if own != looks.FIGURE:
        return own
    left = [cell for where, cell in cells.items() if where < at]
    label = left[-1] if left else sheet.rows.get(row - 1, {}).get(at)
    return f"{looks.shape(label.value) if label else ''} {own}"


def _labelled(given: Given, sheets: dict[str, Sheet]) -> Given:
    return replace(given, spot=given.spot and _with_label(given.spot, sheets))


def _with_label(spot: Spot, sheets: dict[str, Sheet]) -> Spot:
    return (
        spot._replace(label=label_at(sheets[spot.sheet], spot.row, spot.column))
        if spot.sheet in sheets
        else spot
    )


def _anchored(answer: Answer, layout: Layout, sheets: dict[str, Sheet]) -> Answer:
    spot = Spot.at(answer.topic.text)
    block = layout.block_at(spot.sheet, spot.row, spot.column)
    lasts = answer.topic.subject is Subject.DOUBT and spot.row and not (block and spot.row >= block.first)
    return answer._replace(spot=_with_label(spot, sheets) if lasts else None)
