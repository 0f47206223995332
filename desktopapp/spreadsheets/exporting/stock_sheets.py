"""The export's sheets about stocks: the tanks' levels, and what tanks and lines hold at the end."""

from desktopapp.domain.next_week import closing_line_fill
from desktopapp.domain.plan import Plan
from desktopapp.domain.replay import Breach, Replay
from desktopapp.presentation.colours import product_colours
from desktopapp.presentation.language import tr
from desktopapp.spreadsheets.exporting.report_cells import (
    REPORT_TAB,
    VOLUME,
    name_cell,
    product_cell,
    report_table,
    time_cell,
    volume_cell,
)
from desktopapp.spreadsheets.layout.sheet_design import (
    BODY,
    BROKEN,
    HEADER,
    WHOLE,
    Cell,
    Look,
    Sheet,
    body_cell,
    headers,
)

MOST_LEVELS = 400_000  # beyond this, periods are skipped, or the export would be too large to reopen

_LIMIT = BODY._replace(fill="#E8EDF4", italic=True)
# The signs keep the marks readable in black and white.
_MARKED = {
    Breach.SHORTAGE: BROKEN._replace(number_format='"▼ "#,##0;"▼ "-#,##0'),
    Breach.UNSETTLED: BROKEN._replace(number_format='"▼ "#,##0;"▼ "-#,##0'),
    Breach.OVERFLOW: BROKEN._replace(number_format='"▲ "#,##0;"▲ "-#,##0'),
}


def _marks(played: Replay) -> dict[tuple[object, int], Look]:
    """The look of each (tank, boundary) that is past a limit."""
    return {
        (violation.tank, period + 1): _MARKED[violation.kind]
        for violation in played.violations
        if violation.tank
        for period in range(violation.first, violation.last + 1)
    }


def levels_sheet(played: Replay) -> Sheet:
    model, curves, marks = played.model, played.tanks, _marks(played)
    limit = _LIMIT._replace(number_format=WHOLE)
    rows = [
        [
            *headers([tr("Stock (m³)"), tr("▼ shortage  ▲ overflow")]),
            *(name_cell(key.site, HEADER) for key in curves),
        ],
        [*headers([tr("Period"), tr("End")]), *(name_cell(key.product, HEADER) for key in curves)],
        [
            Cell(None, _LIMIT),
            Cell(tr("Capacity"), _LIMIT),
            *(volume_cell(t.capacity, limit) for t in model.tanks),
        ],
        [
            Cell(None, _LIMIT),
            Cell(tr("Minimum"), _LIMIT),
            *(volume_cell(t.minimum, limit) for t in model.tanks),
        ],
    ]
    sheet = Sheet(tr("Tank levels"), rows, len(rows), 2, tab_colour=REPORT_TAB, widths={0: 8})
    step = 1 + model.periods * len(curves) // MOST_LEVELS
    for boundary in (*range(0, model.periods, step), model.periods):
        levels = (
            volume_cell(c.levels[boundary], marks.get((key, boundary), VOLUME)) for key, c in curves.items()
        )
        period = Cell(boundary or tr("Opening"), BODY._replace(align="center"))
        sheet.rows.append([period, time_cell(model, boundary), *levels])
    return sheet


def closing_stocks_sheet(plan: Plan, played: Replay) -> Sheet:
    periods, colours, marks = played.model.periods, product_colours(plan), _marks(played)
    rows = [
        [
            name_cell(key.site),
            product_cell(colours, key.product),
            volume_cell(curve.levels[0]),
            volume_cell(curve.levels[-1], marks.get((key, periods), VOLUME)),
            volume_cell(curve.tank.closing_low[-1]),
            volume_cell(curve.tank.closing_high[-1]),
        ]
        for key, curve in played.tanks.items()
    ]
    titles = [tr("Site"), tr("Product"), tr("Opening stock (m³)"), tr("Closing stock (m³)")]
    titles += [tr("Lowest allowed (m³)"), tr("Highest allowed (m³)")]
    advice = tr("Stocks on {end}. The limits include the final cover.", end=played.model.moment(periods))
    return report_table(tr("Closing stocks"), advice, titles, rows)


def closing_fill_sheet(plan: Plan, played: Replay) -> Sheet:
    colours = product_colours(plan)
    rows = [
        [
            name_cell(p.pipeline),
            body_cell(p.position),
            product_cell(colours, p.product),
            volume_cell(p.volume),
        ]
        for p in closing_line_fill(plan, played)
    ]
    titles = [tr("Pipeline"), tr("Order from the pump"), tr("Product"), tr("Volume at the end (m³)")]
    end = played.model.moment(played.model.periods)
    advice = tr("What the pipelines hold on {end}.", end=end)
    return report_table(tr("Closing line fill"), advice, titles, rows)
