"""Finds a layout's tables in another week's file, and says what is different there."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from desktopapp.domain.problems import Message, UserError
from desktopapp.spreadsheets.formats.grid import Sheet
from desktopapp.spreadsheets.importing.describing import label_at
from desktopapp.spreadsheets.importing.findings import Remark
from desktopapp.spreadsheets.importing.layout import Answer, Block, Given, Layout, Spot
from desktopapp.spreadsheets.importing.mappings import Subject, Topic
from desktopapp.spreadsheets.importing.saved import is_saved
from desktopapp.spreadsheets.importing.words import looks, vocabulary
from desktopapp.spreadsheets.teaching import choices
from desktopapp.spreadsheets.teaching.seeking import Grid, Match, settled
from desktopapp.spreadsheets.teaching.turning import turned

# The doubts about a header or a note whose answer holds for every week.
_LASTING = ("kind", "rate", "unit", "table", "flows", "swapped", "factor", "repeats", "gauges")
_AS_WRITTEN = ("1", "keep")
_NEAR = 12  # rows, within which a title may have moved


def recognise(sheets: Sequence[Sheet], layouts: Sequence[Layout]) -> Layout | None:
    """The layout that fits best, if most of its tables are there. Of equals, the first."""
    if not layouts or is_saved(sheets):
        return None
    grids = _grids(sheets)
    fits = [(_fitted(layout, grids, _may_be_renamed(layout, sheets)), layout) for layout in layouts]
    good = [fitted for fitted, layout in fits if 2 * len(_read(fitted)) > len(_read(layout))]
    return max(good, key=lambda fitted: (len(_read(fitted)), -len(fitted.changes)), default=None)


def fit(layout: Layout, sheets: Sequence[Sheet]) -> Layout:
    """The layout as it stands in this file. Raises UserError if most of its tables are not there."""
    fitted = _fitted(layout, _grids(sheets), renamed=True)
    if 2 * len(_read(fitted)) < len(_read(layout)) or not _read(fitted):
        message = Message(
            "The layout “{name}” does not fit this file. {reason}",
            name=layout.name,
            reason=fitted.changes[0].what if fitted.changes else "",
        )
        raise UserError(message)
    return fitted


def _grids(sheets: Sequence[Sheet]) -> dict[str, Grid]:
    return {sheet.name: Grid(sheet) for sheet in sheets}


def _read(layout: Layout) -> list[Block]:
    return [block for block in layout.blocks if block.table]


def _may_be_renamed(layout: Layout, sheets: Sequence[Sheet]) -> bool:
    """A text file's one sheet is named after it. Two of the same shape may differ in nothing else."""
    if len(sheets) != 1 or len(layout.sheets) != 1:
        return False
    old, new = (
        (vocabulary.tables_named_in(name), vocabulary.quantities_named_in(name))
        for name in (layout.sheets[0], sheets[0].name)
    )
    constants = any(given.text for block in layout.blocks for given in block.given)
    return not constants and (old == new or not any(new))


def _fitted(layout: Layout, grids: dict[str, Grid], renamed: bool) -> Layout:
    changes: list[Remark] = []
    across = {looks.shape(name) for name in layout.turned_sheets}
    to_turn = [name for name in grids if looks.shape(name) in across or (across and len(grids) == 1)]
    grids = grids | {name: Grid(turned(grids[name].source)) for name in to_turn}
    homes, copies = _homes(layout, grids, renamed, changes)
    moved: dict[Block, Block] = {}
    for old, new in homes.items():
        blocks = [block for block in layout.blocks if block.sheet == old]
        moved |= settled(_shared_out(blocks, grids[new]), grids[new], changes)
    for block in (block for block in _read(layout) if block not in moved):
        message = Message(
            "{table} was on the sheet “{sheet}”, but its headers are not found in this file.",
            table=choices.tables()[block.table],
            sheet=block.sheet,
        )
        changes.append(Remark(homes.get(block.sheet, ""), message))
    stems = {looks.shape(name) for name in layout.passed_sheets} - {looks.shape(name) for name in homes}
    passed = [
        n
        for n in grids
        if n not in homes.values() and (n in {*copies, *layout.passed_sheets} or looks.shape(n) in stems)
    ]
    for name in grids:
        if name not in (*homes.values(), *passed) and grids[name].sheet.rows and not grids[name].sheet.hidden:
            changes.append(Remark(name, Message("The sheet “{sheet}” is new.", sheet=name)))
    follow = _Follower(grids, homes, moved, changes)
    return Layout(
        layout.name,
        tuple(
            replace(new, given=tuple(follow.given(g, old) for g in old.given)) for old, new in moved.items()
        ),
        tuple(follow.given(g) for g in layout.settings if not (g.text and g.key == "start")),
        tuple(filter(None, map(follow.answer, layout.answers))),
        tuple(grids),
        tuple(passed),
        tuple(to_turn),
        tuple(changes),
    )


def _homes(
    layout: Layout, grids: dict[str, Grid], renamed: bool, changes: list[Remark]
) -> tuple[dict[str, str], list[str]]:
    """Each taught sheet's name in this file, and the other weeks' copies of it."""
    homes: dict[str, str] = {}
    copies: list[str] = []
    read = {block.sheet: block for block in reversed(_read(layout))}
    others = [name for name in layout.sheets if name not in read and name not in layout.passed_sheets]
    for name in (*reversed(read), *others):
        stem = looks.shape(name)
        free = [n for n in grids if n not in (*homes.values(), *copies) and (n == name or n not in read)]
        alike = [
            n for n in free if looks.shape(n) == stem and (name not in read or grids[n].matches(read[name]))
        ]
        if name in read and len(alike) > 1 and sum(looks.shape(n) == stem for n in read) == 1:
            homes[name] = _this_weeks(name, alike, layout, changes)
            copies += (n for n in alike if n != homes[name])
        elif name in free or alike:
            homes[name] = name if name in free else alike[0]
        elif renamed and name in read:
            strangers = [
                n
                for n in free
                if n not in layout.sheets and any(m.likeness[0] == 1 for m in grids[n].matches(read[name]))
            ]
            homes |= dict.fromkeys([name], strangers[0]) if strangers else {}
            if strangers and len(grids) > 1:
                message = Message(
                    "The sheet “{sheet}” is now called “{name}”.", sheet=name, name=strangers[0]
                )
                changes.append(Remark(strangers[0], message))
    return homes, copies


def _this_weeks(name: str, alike: list[str], layout: Layout, changes: list[Remark]) -> str:
    """Of a workbook that gains a sheet each week."""
    before = [n for n in layout.sheets if looks.shape(n) == looks.shape(name)]
    fresh = [n for n in alike if n not in layout.sheets] or [n for n in alike if n == name] or alike
    chosen = fresh[0] if len(before) > 1 and before[0] == name else fresh[-1]
    if len(before) < 2 or name not in (before[0], before[-1]):
        message = Message(
            "Of the sheets {sheets}, only “{sheet}” is read.", sheets=tuple(alike), sheet=chosen
        )
        changes.append(Remark(chosen, message))
    return chosen


def _shared_out(blocks: list[Block], grid: Grid) -> Iterator[Match]:
    """Tables with the same headers are told apart by their titles, and then by their order."""
    taken: list[Match] = []
    matches = [match for block in blocks for match in grid.matches(block)]
    for likeness in sorted({match.likeness for match in matches}, reverse=True):
        for match in (match for match in matches if match.likeness == likeness):
            if not any(match.block is other.block or match.overlaps(other) for other in taken):
                taken.append(match)
                yield match


class _Follower:
    """Finds again the single cells that a layout points at."""

    def __init__(
        self, grids: dict[str, Grid], homes: dict[str, str], moved: dict[Block, Block], changes: list[Remark]
    ) -> None:
        self._grids, self._homes, self._moved, self._changes = grids, homes, moved, changes

    def given(self, given: Given, block: Block | None = None) -> Given:
        if given.spot is None:
            return given
        spot, sure = self._spot(given.spot, block)
        # A table's title may well name another site this week. A setting has only its label to go by.
        empty = not spot or (spot.row and not label_at(self._grids[spot.sheet].sheet, spot.row, spot.column))
        if empty or not (sure or block):
            label = (choices.givens(block) if block else choices.settings())[given.key]
            message = Message(
                "{column} was at {cell}, which is different now.", column=label, cell=given.spot.address
            )
            self._changes.append(Remark(spot.address if spot else "", message))
        return replace(given, spot=spot, taught=bool(block) or sure)

    def answer(self, answer: Answer) -> Answer | None:
        topic = answer.topic
        if topic.subject is Subject.SHEET:
            return None  # the blocks now say what the sheet is
        if topic.subject is not Subject.DOUBT or topic.scope == "convention":
            return answer
        if not answer.spot or topic.scope.split()[0] not in _LASTING:
            return None
        spot, sure = self._spot(answer.spot, None)
        if not spot or not sure or (topic.scope != "flows" and answer.means in _AS_WRITTEN):
            return None  # figures that were odd and right once are questioned again
        return Answer(Topic.of(topic.subject, topic.scope, spot.address), answer.means, spot)

    def _spot(self, old: Spot, block: Block | None) -> tuple[Spot | None, bool]:
        """Where it should be now, and whether its label is there."""
        if old.sheet not in self._homes or not old.row:
            return (Spot(self._homes[old.sheet]), True) if old.sheet in self._homes else (None, False)
        sheet = self._grids[self._homes[old.sheet]].sheet
        beside = [each for each in self._moved if each.sheet == old.sheet]
        anchor = block if block in beside else min(beside, key=lambda b: abs(b.top - old.row), default=None)
        row, column = old.row, old.column
        if anchor:
            new = self._moved[anchor]
            row += new.last - anchor.last if old.row > anchor.last else new.top - anchor.top
            column += new.left - anchor.left
        rows = range(row - _NEAR, row + _NEAR) if block is None else (row, row - 1, row + 1)
        same = [(r, at) for r in rows for at in sheet.rows.get(r, ()) if label_at(sheet, r, at) == old.label]
        row, column = min(
            same,
            key=lambda at: (abs(at[0] - row), abs(at[1] - column)),
            default=(max(1, row), max(1, column)),
        )
        return Spot(sheet.name, row, column, old.label), bool(same)
