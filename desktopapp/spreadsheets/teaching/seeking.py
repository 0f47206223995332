"""Finds one taught table on a sheet by its headers, whose rows and columns may have come and gone."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from desktopapp.domain.problems import Message
from desktopapp.spreadsheets.cells.values import as_text
from desktopapp.spreadsheets.formats.grid import Sheet
from desktopapp.spreadsheets.importing.describing import row_shape, shapes
from desktopapp.spreadsheets.importing.findings import Findings, Remark
from desktopapp.spreadsheets.importing.layout import UNITS, Block, Meaning
from desktopapp.spreadsheets.importing.surveying.finder import titles_over
from desktopapp.spreadsheets.importing.surveying.found import text_of
from desktopapp.spreadsheets.importing.surveying.placing import covering
from desktopapp.spreadsheets.importing.surveying.tidying import tidied
from desktopapp.spreadsheets.importing.words import captions, looks, vocabulary
from desktopapp.spreadsheets.teaching import choices

_MOST_PLACES = 200  # of one header on a sheet. More are its data.
_SOME, _MOST = 0.5, 0.51  # of a table's headers: one of two will do
_SIDEWAYS = 8  # columns that may have been added to a table


class Match(NamedTuple):
    block: Block
    top: int
    columns: dict[int, int]  # each taught column that is there, and where it is now
    titled: bool

    @property
    def likeness(self) -> tuple[float, bool, float]:
        named = _named(self.block)
        return (
            sum(meaning.column in self.columns for meaning in named) / (len(named) or 1),
            self.titled,
            len(self.columns) / len(self.block.meanings),
        )

    def overlaps(self, other: "Match") -> bool:
        rows = self.top <= other.top + _height(other.block) and other.top <= self.top + _height(self.block)
        return rows and not set(self.columns.values()).isdisjoint(other.columns.values())


def _height(block: Block) -> int:
    return max(0, block.first - block.top - 1)


def _named(block: Block) -> list[Meaning]:
    """The columns by which the table is known: those with words over them, and fixed ones before others."""
    worded = [m for m in block.meanings if set(m.header) - {"", looks.FIGURE}]
    return [meaning for meaning in worded if not meaning.across] or worded


class Grid:
    def __init__(self, sheet: Sheet) -> None:
        self.source = sheet

    @cached_property
    def sheet(self) -> Sheet:
        return tidied(self.source, Findings({}))

    @cached_property
    def _places(self) -> dict[str, list[tuple[int, int]]]:
        places: dict[str, list[tuple[int, int]]] = {}
        for row, cells in self.sheet.rows.items():
            for at, text in text_of(cells).items():
                places.setdefault(looks.shape(text), []).append((row, at))
        return places

    def matches(self, block: Block) -> list[Match]:
        """Wherever most of its headers stand in a row, from the top of the sheet down."""
        votes: Counter[tuple[int, int]] = Counter()
        for meaning in _named(block):
            for below, shape in enumerate(meaning.header):
                places = self._places.get(shape, [])[:_MOST_PLACES] if shape != looks.FIGURE else []
                votes.update((row - below, at - meaning.column) for row, at in places if row > below)
        if block.table and not _named(block):  # it can only be where it was
            votes[block.top, 0] = 1
        order = sorted(votes, key=lambda place: (place[0], -votes[place], place[1]))
        matches = (self._match(block, top, shift) for top, shift in order)
        least = _SOME if len(_named(block)) < 3 else _MOST
        if not block.table:  # what is passed over must be just the same, or it could take another's rows
            least = 1
        return [
            match for match in matches if match.columns and (match.likeness[0] >= least or not _named(block))
        ]

    def _match(self, block: Block, top: int, shift: int) -> Match:
        here = replace(block, top=top, first=top + block.first - block.top)
        reach = range(max(1, block.left + shift - _SIDEWAYS), block.right + shift + _SIDEWAYS + 1)
        free = {at: shapes(self.sheet, here, at) for at in reach}
        columns: dict[int, int] = {}
        # Those with words go first. A date or an empty header then keeps its place beside its neighbour.
        for meaning in sorted(block.meanings, key=lambda m: not set(m.header) - {"", looks.FIGURE}):
            nearest = min(columns, key=lambda at: abs(at - meaning.column), default=None)
            expected = meaning.column + (shift if nearest is None else columns[nearest] - nearest)
            same = [
                at for at in free if free[at] == meaning.header and (any(meaning.header) or at == expected)
            ]
            if same:
                columns[meaning.column] = min(same, key=lambda at: abs(at - expected))
                del free[columns[meaning.column]]
        titles = titles_over(self.sheet, top, block.left + shift, block.right + shift)
        titled = not block.title or looks.shape(block.title) in {looks.shape(said.text) for said in titles}
        return Match(block, top, columns, titled)


def settled(matches: Iterable[Match], grid: Grid, changes: list[Remark]) -> dict[Block, Block]:
    """Each block as it stands on this sheet."""
    every = sorted(matches, key=lambda match: (match.top, min(match.columns.values())))
    blocks = {}
    for match in every:
        beside = {
            at for m in every if m is not match and abs(m.top - match.top) < 2 for at in m.columns.values()
        }
        blocks[match.block] = _with_columns(match, grid.sheet, beside, changes)
    return {
        old: replace(new, last=_last_row(new, grid.sheet, blocks.values())) for old, new in blocks.items()
    }


def _with_columns(match: Match, sheet: Sheet, others: set[int], changes: list[Remark]) -> Block:
    old, down = match.block, match.top - match.block.top
    headings = tuple((row + down, key) for row, key in old.headings)
    block = replace(old, sheet=sheet.name, top=match.top, first=old.first + down, headings=headings, rows=())
    meanings = {at: replace(old.meaning(was), column=at) for was, at in match.columns.items()}
    left, right = min(meanings), max(meanings)

    def joins(at: int) -> bool:
        header = shapes(sheet, block, at)
        return at > 0 and at not in others and any(header) and " ".join(header) not in old.beside

    while joins(left - 1):
        left -= 1
    while joins(right + 1):
        right += 1
    said = []
    for at in (at for at in range(left, right + 1) if at not in meanings):
        meanings[at] = _another_across(block, meanings, sheet, at) or Meaning(at)
        header = covering(sheet, block.first - 1, at) if block.top < block.first else None
        if header and not meanings[at].taught:
            said.append(
                Remark(
                    header.address, Message("The column “{text}” is new.", text=as_text(header.cell.value))
                )
            )
    unwanted = tuple((match.columns[at], text) for at, text in old.unwanted if at in match.columns)
    block = replace(
        block,
        left=left,
        right=right,
        meanings=tuple(meanings[at] for at in sorted(meanings)),
        unwanted=unwanted,
    )
    across = {meaning.key for meaning in meanings.values() if meaning.across}
    for gone in (meaning for meaning in old.meanings if meaning.column not in match.columns):
        if (gone.key or gone.column in dict(old.unwanted)) and not (gone.across and gone.key in across):
            label = choices.meanings(old).get(gone.key, " ".join(gone.header))
            said.append(
                Remark(block.address, Message("The column for {column} is no longer there.", column=label))
            )
    if not match.titled:
        said.append(Remark(block.address, Message("The title over this table was “{text}”.", text=old.title)))
    changes += dict.fromkeys(said) if old.table else ()
    return block


def _another_across(block: Block, meanings: dict[int, Meaning], sheet: Sheet, at: int) -> Meaning | None:
    """One more day, or one more product, is read like the others."""
    rows = {row - block.top: key for row, key in block.headings if key != UNITS}
    header = shapes(sheet, block, at)
    for below, key in rows.items():
        source = covering(sheet, block.top + below, at)
        text = as_text(source.cell.value) if source else ""
        if (
            captions.is_total(text)
            or captions.is_remarks(text)
            or (key == "day" and header[below] not in (looks.FIGURE, ""))
        ):
            return None
    plain = [below for below in range(len(header)) if below not in rows]
    across = sorted((m for m in meanings.values() if m.across), key=lambda m: abs(m.column - at))
    alike = [m for m in across if all(m.header[below] == header[below] for below in plain)]
    if not alike and len({meaning.key for meaning in across}) == 1:
        alike = across
    return replace(alike[0], column=at, header=header) if alike and any(header) else None


def _last_row(block: Block, sheet: Sheet, blocks: Iterable[Block]) -> int:
    """It runs on to the next table, or to the row at which the user ended it."""
    under = [b.top for b in blocks if b.top > block.top and b.left <= block.right and block.left <= b.right]
    last, own = block.first - 1, {" ".join(meaning.header) for meaning in block.meanings}
    for row, cells in sheet.rows.items():
        inside = {at: cell for at, cell in cells.items() if at in block.columns}
        if row < block.first or not inside:
            continue
        if row >= min(under, default=row + 1) or _is_other_header(text_of(inside).values(), len(inside), own):
            break
        # Rows that begin as the first one does are the table's own, wherever it was ended.
        if (
            block.until
            and row_shape(sheet, row, block.columns) == block.until
            and last >= block.first
            and (block.until != row_shape(sheet, last, block.columns))
        ):
            break
        if len(inside) > 1 or len(block.columns) == 1 or row == last + 1:
            last = row
    return max(last, block.top)


def _is_other_header(texts: Iterable[str], cells: int, own: set[str]) -> bool:
    headers = [text for text in texts if vocabulary.is_own_header(text)]
    return 2 * len(headers) > cells > 1 and not own.issuperset(map(looks.shape, headers))
