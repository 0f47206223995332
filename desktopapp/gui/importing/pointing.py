"""What the user is pointing at on a sheet."""

from collections.abc import Sequence
from typing import NamedTuple

from desktopapp.spreadsheets.formats.grid import Area, Sheet
from desktopapp.spreadsheets.importing.layout import Block, Spot


class Pointed(NamedTuple):
    sheet: Sheet
    block: Block | None  # the table that holds the selection, or else the nearest
    top: int
    left: int
    bottom: int
    right: int
    current: tuple[int, int]  # the row and column that was clicked last

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)

    @property
    def rows(self) -> range:
        return range(self.top, self.bottom + 1)

    @property
    def is_one_cell(self) -> bool:
        return (self.top, self.left) == (self.bottom, self.right)

    @property
    def spot(self) -> Spot:
        """The current cell, or the merged one or the long title that lies over it."""
        row, column = self.current
        cells = self.sheet.rows.get(row, {})
        filled = max((at for at in cells if at <= column), default=column)
        covered = filled in cells and (filled + cells[filled].width > column or len(cells) == 1)
        return Spot(self.sheet.name, row, filled if covered else column)

    @property
    def value(self) -> object:
        cell = self.sheet.rows.get(self.spot.row, {}).get(self.spot.column)
        return cell and cell.value

    def region(self) -> Area:
        """The filled part of the selection. For one cell, all that adjoins it, from that row down."""
        rows = self.sheet.rows
        top, left, bottom, right = self.top, self.left, self.bottom, self.right
        if self.top == self.bottom:
            while self.is_one_cell and left - 1 in rows.get(top, {}) | rows.get(top + 1, {}):
                left -= 1
            while self.is_one_cell and right + 1 in rows.get(top, {}) | rows.get(top + 1, {}):
                right += 1
            while any(left <= at <= right for at in rows.get(bottom + 1, ())):
                bottom += 1
        filled = [
            (row, at) for row in rows if top <= row <= bottom for at in rows[row] if left <= at <= right
        ]
        if not filled:
            return top, left, bottom, right
        return filled[0][0], min(at for _, at in filled), filled[-1][0], max(at for _, at in filled)


def nearest_block(blocks: Sequence[Block], area: Area) -> Block | None:
    """Of two that are as near, the lower one, since a title stands over its table."""
    top, left, bottom, right = area

    def distance(block: Block) -> tuple[int, bool, bool, int]:
        gap = max(0, block.top - bottom, top - block.last) + max(0, block.left - right, left - block.right)
        return gap, not block.holds(top, left), not block.table, -block.top

    return min(blocks, key=distance, default=None)
