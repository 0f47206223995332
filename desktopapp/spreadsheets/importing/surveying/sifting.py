"""Parts a table's own rows from its totals, headings and notes, and gives each what is written only once."""

import math
import re
from itertools import pairwise, takewhile

from desktopapp.domain.problems import Message
from desktopapp.domain.tables import ACTUALS, FORECAST, LINE_FILL, MEASURED, TANKS, Kind
from desktopapp.spreadsheets.cells.values import as_text, number_readings
from desktopapp.spreadsheets.formats.grid import Cells
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.layout import NAMES
from desktopapp.spreadsheets.importing.surveying.found import Found, Said, is_list, text_of
from desktopapp.spreadsheets.importing.words import captions, looks, vocabulary
from desktopapp.spreadsheets.importing.words.known_names import KnownNames
from desktopapp.spreadsheets.importing.words.vocabulary import SETTING_PAIRS

_DITTO = ("idem", "ditto", '"', "”", "〃", "''")
_FIGURE = re.compile(r"(?<![\w-])(?:\d{3}|\d+[./]\d\d)")
_FAR = 100  # rows under a table, beyond which a lone cell is a stray


def sift_rows(found: Found, names: KnownNames, ours: bool, findings: Findings) -> None:
    """Leaves only rows of data in the body. Its notes are left to the page."""
    rows, found.body, previous = found.body, [], found.row
    heading: Said | None = None
    above = _names_in(found, found.titles[0], names) if found.lessons.groups and found.titles else {}
    counting = {row for row, counts in found.lessons.rows if counts}
    groups = _outline(found, rows, names)
    for index, row in enumerate(rows):
        cells = found.bound(row)
        own = {at: cell for at, cell in found.sheet.rows[row].items() if cell.merged_from is None}
        first = next((at for at in own if at in found.span), min(own, default=found.span.start))
        said = Said(as_text(found.sheet.rows[row].get(first, ("",))[0]), found.sheet.address(row, first))
        alone = sum(at in found.span for at in own) == 1
        among = not ours and found.body[-1:] == [row - 1]
        if among and _is_row_in_words(found, row, said.text, names) and not _is_packed(said.text, names):
            findings.warn(_packed(), said.cell)
        if row in counting:
            why = None
        elif row in groups or _is_total(found, row, names, ours) or _is_sum(found, row, rows, index):
            why = Message("Total row")
            above = above | _names_in(None, said, names)  # a pivot table has each site's total over its rows
        elif _is_worked_out(found, row):
            why = Message("A row that Bombeio works out for itself")
        elif found.taught and len(cells) > 1 and all(c.value == found.header(at) for at, c in cells.items()):
            found.set_aside.append(row)  # the header again
            continue
        elif (
            not own.keys() & cells.keys()
            or (len(cells) == 1 and row > previous + _FAR)
            or (alone and found.lessons.groups)
            or (not ours and _is_note(found, cells, names, row > previous + 1))
        ):
            found.notes.append(said)
            if alone and _is_packed(said.text, names):
                findings.error(_packed(), said.cell)
            elif alone and not captions.is_signature(said.text):
                heading = said
                if not captions.is_note(said.text.partition(": ")[2] or said.text.rstrip(":")):
                    above = above | _names_in(found, said, names)
            previous = row
            continue
        else:
            why = None
        if why:
            findings.leave_out(why, said.cell)
            found.set_aside.append(row)
        else:
            found.body.append(row)
            found.inherited[row] = above
            if heading:
                found.headings[row] = heading
        previous = row
    if not ours and not found.quantity:
        _fill_down(found, findings)


def _outline(found: Found, rows: list[int], names: KnownNames) -> set[int]:
    """A pivot table has sites and products in one column. These rows head a group, and hold its total."""
    if (at := found.at(NAMES)) is None:
        return set()
    levels = {row: frozenset(names.spelt_by(text_of(found.sheet.rows[row]).get(at, ""))) for row in rows}
    outer = [level for level in dict.fromkeys(levels.values()) if level][:-1]
    return {row for row in rows if levels[row] in outer}


def _names_in(found: Found | None, said: Said, names: KnownNames) -> dict[str, Said]:
    named = names.named_in(said.text)
    if found and found.lessons.groups:
        named.setdefault(found.lessons.groups, said.text)
    return {key: Said(name, said.cell) for key, name in named.items()}


def _packed() -> Message:
    return Message("This looks like a whole row in one cell. Give each value a cell of its own.")


def _is_row_in_words(found: Found, row: int, first: str, names: KnownNames) -> bool:
    """It has a row's names and a figure, but nothing in the columns of figures."""
    cells = found.bound(row)
    if first in names or any(found.columns[at].kind is not Kind.TEXT for at in cells):
        return False
    line = " ".join(as_text(cell.value) for cell in cells.values())
    named = names.named_in(line).keys() & found.keys
    aside = captions.is_signature(line) or captions.is_total(first) or line.startswith(("*", "("))
    return (named >= {"site", "product"} or "pipeline" in named) and not aside and bool(_FIGURE.search(line))


def _is_packed(text: str, names: KnownNames) -> bool:
    """Names and then a figure, with no word of a sentence among them."""
    parts = re.split(r"[\s;|]+", text.strip(" ;|,"))
    leads = bool(names.named_in(" ".join(parts[:2])).keys() - {"kind"}) and not captions.is_note(parts[0])
    return leads and len(names.named_in(text)) > 1 and looks.is_figure(parts[-1])


def _is_worked_out(found: Found, row: int) -> bool:
    at = found.at("kind") if found.table is FORECAST else None
    return at is not None and captions.is_worked_out(text_of(found.sheet.rows[row]).get(at, ""))


def _fill_down(found: Found, findings: Findings) -> None:
    """A name or a date is written once for its rows, unless the table shows that it is written on each."""
    assert found.table is not None
    outer: list[int] = []  # only a table's leading names are ever left out on purpose
    for at, column in found.columns.items():
        naming = column.kind is Kind.TEXT and column.required and column.key != found.table.name_column
        if (
            (naming and found.table is not SETTING_PAIRS)
            or column.key == "day"
            or (column.key == "kind" and outer)
        ):
            if _copy_down(found, at, outer):
                outer.append(at)
            elif naming:
                break
    if found.copied:
        address = found.sheet.address(*min(found.copied))
        message = Message("An empty cell takes the name or date above it.")
        # In a list of ships or outages, one empty cell is as likely forgotten.
        lone = len(found.copied) == 1 and vocabulary.is_span(found.table)
        (findings.warn if lone else findings.apply)(message, address)


def _copy_down(found: Found, at: int, outer: list[int]) -> bool:
    """False if the column is written on each row."""
    cells = [found.sheet.rows[row].get(at) for row in found.body]
    cells = [None if cell and str(cell.value).casefold() in _DITTO else cell for cell in cells]
    above = [
        [found.sheet.rows[row].get(where) for where in outer if (row, where) not in found.copied]
        for row in found.body
    ]
    fresh = [any(cell and not cell.merged_from for cell in written) for written in above]
    pairs = zip(cells, cells[1:], fresh[1:], strict=False)
    if None not in cells or any(
        a and b and a.value == b.value and not (b.merged_from or new) for a, b, new in pairs
    ):
        return any(cell and cell.merged_from for cell in cells)
    last: int | None = None
    for row, cell, new in zip(found.body, cells, fresh, strict=True):
        if cell or new or (last and found.headings.get(row) != found.headings.get(last)):
            last = row if cell else None
        elif last:
            found.copied[row, at] = last
    return True


def _is_total(found: Found, row: int, names: KnownNames, ours: bool) -> bool:
    assert found.table is not None
    cells = found.bound(row)
    line = text_of(found.sheet.rows[row])
    labels = [text for at, text in line.items() if at in cells and not _is_free_text(found, at, text)]
    # The word may stand in a column of its own, on a row that lacks what a row of data has.
    if not labels or any(at not in cells for at, column in found.columns.items() if column.required):
        labels += [
            text
            for at, text in line.items()
            if at not in cells and found.span.start - 1 <= at and (not labels or at < found.core.start)
        ]
    if not any(captions.is_total(text) and text not in names for text in labels):
        return False
    if not ours:
        return True
    # In a plan that we saved it may be a name, and a row that is lost there is never missed.
    return any(cell.formula for cell in cells.values()) or (
        sum(looks.is_figure(cell.value) for cell in cells.values()) > 0
        and sum(column.kind is Kind.TEXT and column.required for column in found.table.columns) > len(labels)
    )


def _is_free_text(found: Found, at: int, text: str) -> bool:
    """A name of a ship, a tank or a pump. Of these, only a tank's is ever just "Total"."""
    assert found.table is not None
    column = found.columns[at]
    if (
        column.kind is not Kind.TEXT
        or column.refers_to
        or column.key in (NAMES, "setting", found.table.name_column)
    ):
        return False
    return not (found.table in (TANKS, MEASURED) and vocabulary.key_of(text) in ("total", "subtotal", "soma"))


def _is_sum(found: Found, row: int, rows: list[int], index: int) -> bool:
    """A total that does not say so: it lacks a name that its table needs, and adds up the rows next to it."""
    cells = found.bound(row)
    figures = {at: cell.value for at, cell in cells.items() if found.columns[at].kind is Kind.NUMBER}
    naming = [at for at, column in found.columns.items() if column.refers_to and column.required]
    if not figures or (naming and naming[-1] in cells) or (not naming and len(figures) < len(cells)):
        return False
    if any(found.columns[at].kind not in (Kind.NUMBER, Kind.TEXT) for at in cells):
        return False
    above, labelled = found.body, len(figures) < len(cells)
    if not any(map(_number, figures.values())) or (
        naming and above and naming[-1] not in found.sheet.rows[above[-1]]
    ):
        return False
    since = max((*found.set_aside, *(b - 1 for a, b in pairwise(above) if b > a + 1)), default=0)
    groups = [above, [other for other in above if other > since]]
    if labelled:  # a pivot table has it over its rows
        groups.append(list(takewhile(lambda other: naming[-1] in found.sheet.rows[other], rows[index + 1 :])))

    def adds_up(group: list[int], at: int) -> bool:
        values = [_number(cell.value) for other in group if (cell := found.sheet.rows[other].get(at))]
        return math.isclose(_number(figures[at]), sum(values))

    return any(len(group) + labelled > 1 and all(adds_up(group, at) for at in figures) for group in groups)


def _number(value: object) -> float:
    """Enough to see whether figures add up, whichever way they are written."""
    if isinstance(value, str):
        return max(reading or 0 for reading in number_readings(value)[:2])
    return value if isinstance(value, int | float) else 0


def _is_note(found: Found, cells: Cells, names: KnownNames, after_gap: bool) -> bool:
    assert found.table is not None
    if found.taught and len(found.columns) == 1 and not is_list(found.table):
        return False
    texts = text_of(cells)
    first = texts.get(min(cells), "")
    named = [text for text in texts.values() if text in names]
    figures = [
        at for at, c in cells.items() if found.columns[at].kind is not Kind.TEXT and _has_digit(c.value)
    ]
    if found.table is SETTING_PAIRS or any(cell.fault for cell in cells.values()):
        return captions.is_sign_off(first)
    if not named and (captions.is_sign_off(first) or (captions.is_note(first) and len(cells) <= 2)):
        return True
    if found.table.key == "holidays":
        return not figures and (after_gap or bool(vocabulary.tables_named_in(first)))
    if is_list(found.table):
        title = bool(vocabulary.tables_named_in(first)) or (after_gap and len(first.split()) > 2)
        return title and len(cells) == 1 and not named
    if len(cells) == 1 and texts:  # a name alone may head its rows. Elsewhere it is a row half typed.
        lone_figure = bool(figures) and looks.is_figure(first)
        heads = found.table.has("site") or found.table in (LINE_FILL, ACTUALS) or "pipeline" in found.implied
        return not lone_figure and (heads or not named)
    unlabelled = all(found.columns[at].kind is not Kind.TEXT for at in cells)
    has_figures = any(column.kind is not Kind.TEXT for column in found.columns.values())
    return has_figures and not figures and not named and (after_gap or unlabelled)


def _has_digit(value: object) -> bool:
    return not isinstance(value, str) or any(map(str.isdigit, value))
