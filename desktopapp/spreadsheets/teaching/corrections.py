"""What a user may say of a layout. Each gives a new one, which `reading.preview` completes and reads."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from desktopapp.domain.tables import LINE_FILL, Column, Kind
from desktopapp.spreadsheets.importing.layout import (
    UNITS,
    Answer,
    Block,
    DateOrder,
    Given,
    Layout,
    Meaning,
    Sign,
    Spot,
)
from desktopapp.spreadsheets.importing.mappings import PASS_OVER, Subject, Topic
from desktopapp.spreadsheets.teaching import choices


def add_table(
    layout: Layout, sheet: str, top: int, left: int, bottom: int, right: int, table: str = ""
) -> Layout:
    """Its first row is its header. It takes the place of any table that it overlaps."""
    block = Block(sheet, top, top + 1, max(top, bottom), left, right, table, taught=True)
    return _with_block(pass_over_sheet(layout, sheet, False), None, block)


def pass_over_sheet(layout: Layout, sheet: str, passed: bool = True) -> Layout:
    others = tuple(name for name in layout.passed_sheets if name != sheet)
    return replace(layout, passed_sheets=others + (sheet,) * passed)


def turn_sheet(layout: Layout, sheet: str, turned: bool = True) -> Layout:
    """Its columns become its rows, so what was said of its cells no longer holds."""
    others = tuple(name for name in layout.turned_sheets if name != sheet)
    return replace(
        layout,
        turned_sheets=others + (sheet,) * turned,
        blocks=tuple(block for block in layout.blocks if block.sheet != sheet),
        settings=tuple(each for each in layout.settings if not (each.spot and each.spot.sheet == sheet)),
    )


def alike(layout: Layout, block: Block) -> list[Block]:
    """The tables not yet taught that begin with the same headers, such as each site's."""
    headers = [meaning.header[-1:] for meaning in block.meanings if not meaning.across]
    return [
        other
        for other in layout.blocks
        if not other.taught
        and other != block
        and len(other.columns) == len(block.columns)
        and headers
        == [m.header[-1:] for m, own in zip(other.meanings, block.meanings, strict=True) if not own.across]
    ]


def repeat(layout: Layout, block: Block) -> Layout:
    """Reads each table that is alike as this one is read, with its own titles and sheet's name."""
    for other in alike(layout, block):
        down, right = other.first - block.first, other.left - block.left
        if block.top + down > 0:
            layout = _with_block(layout, other, _taught(_moved(block, other, down, right)))
    return layout


def _moved(block: Block, to: Block, down: int, right: int) -> Block:
    def beside(spot: Spot | None) -> Spot | None:
        if spot is None or spot.sheet != block.sheet:
            return spot
        return (
            Spot(to.sheet, max(1, spot.row + down), max(1, spot.column + right))
            if spot.row
            else Spot(to.sheet)
        )

    return replace(
        block,
        sheet=to.sheet,
        top=block.top + down,
        first=to.first,
        last=to.last,
        left=to.left,
        right=to.right,
        meanings=tuple(replace(meaning, column=meaning.column + right) for meaning in block.meanings),
        headings=tuple((row + down, key) for row, key in block.headings),
        given=tuple(replace(given, spot=beside(given.spot)) for given in block.given),
        unwanted=tuple((at + right, text) for at, text in block.unwanted),
        rows=(),
    )


def set_table(layout: Layout, block: Block, key: str) -> Layout:
    """Its columns are then guessed anew from their headers."""
    if key == block.table:
        return _changed(layout, block)
    return _changed(layout, block, table=key, meanings=(), headings=(), given=(), groups="")


def set_bounds(layout: Layout, block: Block, **bounds: int) -> Layout:
    """Any of `top`, `first`, `last`, `left` and `right`. The others give way to those that are given."""
    height = block.first - block.top
    top, first = bounds.get("top"), bounds.get("first")
    if first is None:
        first = (
            block.first if top is None or (top < block.top) else top + max(1, min(height, block.first - top))
        )
    if top is None:
        top = min(block.top, first)
    first = max(top, first)
    left = bounds.get("left", min(block.left, bounds.get("right", block.left)))
    right, last = (
        max(left, bounds.get("right", block.right)),
        max(first - 1, top, bounds.get("last", block.last)),
    )
    headings = tuple(heading for heading in block.headings if top <= heading[0] < first)
    return _changed(layout, block, top=top, first=first, last=last, left=left, right=right, headings=headings)


def set_meaning(layout: Layout, block: Block, columns: Iterable[int], key: str) -> Layout:
    """A column that had the meaning before is no longer read. Volumes that are chosen together add up."""
    chosen = set(columns)
    repeats = key in (PASS_OVER, UNITS) or (block.table == LINE_FILL.key and key in ("product", "volume"))

    def said(meaning: Meaning) -> Meaning:
        if meaning.column in chosen:
            same = meaning.key == key
            across = meaning.across and key in choices.figures(block)
            return (
                replace(meaning, taught=True) if same else Meaning(meaning.column, key, across, taught=True)
            )
        rival = meaning.key == key and not (repeats or meaning.across)
        return Meaning(meaning.column, taught=True) if rival else meaning

    given = tuple(each for each in block.given if each.key != key)
    return _changed(layout, block, meanings=_mapped(block, said), given=given)


def set_heading(layout: Layout, block: Block, row: int, key: str) -> Layout:
    """What a row of headings holds, for the columns of figures. "" makes it plain headers."""
    headings = {at: held for at, held in (dict(block.headings) | {row: key}).items() if held}
    crossing = any(held != UNITS for held in headings.values())
    some = any(meaning.across for meaning in block.meanings)
    figures = choices.figures(block)

    def said(meaning: Meaning) -> Meaning:
        return replace(meaning, across=crossing and (meaning.across if some else meaning.key in figures))

    first = max(block.first, row + 1)
    return _changed(
        layout,
        block,
        top=min(block.top, row),
        first=first,
        last=max(block.last, row),
        headings=tuple(sorted(headings.items())),
        meanings=_mapped(block, said),
    )


def set_across(
    layout: Layout, block: Block, columns: Iterable[int], key: str, row: int, heading: str
) -> Layout:
    """The columns hold `key`, and the headings in `row` say which `heading` each is of."""
    chosen = set(columns)

    def said(meaning: Meaning) -> Meaning:
        if meaning.column in chosen:
            return replace(meaning, key=key, across=bool(heading), taught=True)
        return (
            Meaning(meaning.column, taught=True)
            if meaning.key in (key, heading) and meaning.key and not meaning.across
            else meaning
        )

    crossed = replace(
        block, meanings=_mapped(block, said), given=tuple(g for g in block.given if g.key != heading)
    )
    if not heading:
        return _with_block(layout, block, _taught(crossed))
    return set_heading(_with_block(layout, block, crossed), crossed, row, heading)


def set_unit(layout: Layout, block: Block, columns: Iterable[int] | None, unit: str) -> Layout:
    """With no columns, for all that can be in that unit."""
    chosen = set(block.columns if columns is None else columns)
    chosen = {at for at in chosen if not unit or unit in choices.units(block, at) or columns is not None}
    return _changed(
        layout, block, meanings=_mapped(block, lambda m: replace(m, unit=unit) if m.column in chosen else m)
    )


def set_sign(layout: Layout, block: Block, columns: Iterable[int] | None, sign: Sign) -> Layout:
    figures = choices.figures(block)
    chosen = {m.column for m in block.meanings if m.key in figures} if columns is None else set(columns)
    said = Sign(sign)
    return _changed(
        layout, block, meanings=_mapped(block, lambda m: replace(m, sign=said) if m.column in chosen else m)
    )


def set_dates(layout: Layout, block: Block, order: DateOrder) -> Layout:
    return _changed(layout, block, dates=DateOrder(order))


def give(layout: Layout, block: Block, key: str, spot: Spot | None = None, text: str = "") -> Layout:
    """A value for all of the table's rows that have none of their own."""
    others = tuple(each for each in block.given if each.key != key)
    return _changed(layout, block, given=(*others, Given(key, spot, text, taught=True)))


def set_groups(layout: Layout, block: Block, key: str) -> Layout:
    """Each line of its own in the table names the site, product or type of the rows under it."""
    return _changed(layout, block, groups=key, given=tuple(each for each in block.given if each.key != key))


def give_setting(layout: Layout, key: str, spot: Spot | None = None, text: str = "") -> Layout:
    others = tuple(each for each in layout.settings if each.key != key)
    return replace(layout, settings=(*others, Given(key, spot, text, taught=True)))


def set_row(layout: Layout, block: Block, row: int, counts: bool | None) -> Layout:
    """For this file alone. None leaves it to the file."""
    others = tuple(each for each in block.rows if each[0] != row)
    rows = others if counts is None else (*others, (row, counts))
    return _changed(layout, block, rows=rows, last=max(block.last, row) if counts else block.last)


def set_unwanted(layout: Layout, block: Block, column: int, text: str, unwanted: bool = True) -> Layout:
    """In every week's file, the rows that have this text in this column are left out."""
    others = tuple(each for each in block.unwanted if each != (column, text))
    return _changed(layout, block, unwanted=others + ((column, text),) * unwanted)


def set_name(layout: Layout, column: Column, text: str, means: str | None) -> Layout:
    scope = (
        column.label.english if column.kind is Kind.CHOICE else column.refers_to or choices.defined_by(column)
    )
    return answer(layout, Topic.of(Subject.NAME, scope, text), means)


def answer(layout: Layout, topic: Topic, means: str | None) -> Layout:
    """None takes the answer back."""
    others = tuple(each for each in layout.answers if each.topic != topic)
    return replace(layout, answers=others if means is None else (*others, Answer(topic, means)))


def accepted(layout: Layout) -> Layout:
    """Everything as shown, even what is not read, so that none of it is guessed or asked again."""
    blocks = (replace(b, meanings=tuple(replace(m, taught=True) for m in b.meanings)) for b in layout.blocks)
    settings = tuple(replace(given, taught=True) for given in layout.settings)
    return replace(layout, blocks=tuple(map(_taught, blocks)), settings=settings, changes=())


def _mapped(block: Block, change: Callable[[Meaning], Meaning]) -> tuple[Meaning, ...]:
    return tuple(change(block.meaning(at)) for at in block.columns)


def _taught(block: Block) -> Block:
    """The user has seen the columns that are read, so those stay as they are."""
    meanings = tuple(
        replace(m, taught=m.taught or bool(m.key)) for m in block.meanings if m.column in block.columns
    )
    return replace(
        block, meanings=meanings, given=tuple(replace(g, taught=True) for g in block.given), taught=True
    )


def _changed(layout: Layout, block: Block, **changes: Any) -> Layout:
    return _with_block(layout, block, _taught(replace(block, **changes)))


def _with_block(layout: Layout, old: Block | None, new: Block) -> Layout:
    """A table that the new one overlaps from below is cut short, and any other gives way to it."""
    blocks = []
    for block in (block for block in layout.blocks if block != old):
        rows = block.top <= new.last and new.top <= block.last
        if block.sheet != new.sheet or not rows or block.right < new.left or new.right < block.left:
            blocks.append(block)
        elif block.first < new.top:
            blocks.append(replace(block, last=new.top - 1))
        elif block.left < new.left:
            blocks.append(replace(block, right=new.left - 1))
    return replace(layout, blocks=(*blocks, new))
