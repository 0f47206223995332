"""A sheet whose records run across, with a column for each ship, is read with its rows as columns."""

from dataclasses import replace

from desktopapp.spreadsheets.formats.grid import Area, Hiding, Sheet
from desktopapp.spreadsheets.importing.layout import Spot


def turned(sheet: Sheet) -> Sheet:
    new = replace(
        sheet,
        rows={},
        hidden_rows=dict.fromkeys(sheet.hidden_columns, Hiding.HIDDEN),
        hidden_columns=set(sheet.hidden_rows),
        comments={(column, row): text for (row, column), text in sheet.comments.items()},
    )
    merges: dict[tuple[int, int], Area] = {}
    for row, cells in sheet.rows.items():
        for column, cell in cells.items():
            top = cell.merged_from or row
            new.put(column, top, cell._replace(merged_from=None, width=1))
            if cell.merged_from or cell.width > 1:
                merges[top, column] = column, top, column + cell.width - 1, row
    return new.finish(list(merges.values()))


def in_the_file(cell: str, turned_sheets: tuple[str, ...]) -> str:
    """The address that Excel shows for a cell of the preview."""
    spot = Spot.at(cell)
    return (
        Spot(spot.sheet, spot.column, spot.row).address if spot.row and spot.sheet in turned_sheets else cell
    )
