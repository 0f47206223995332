"""The export's sheet of tank movements."""

from collections.abc import Iterator

from desktopapp.domain.allocation.allocated import Allocated
from desktopapp.domain.assessment import Assessment
from desktopapp.presentation.colours import product_colours
from desktopapp.presentation.language import tr
from desktopapp.presentation.tank_words import stream_name
from desktopapp.spreadsheets.exporting.report_cells import (
    name_cell,
    product_cell,
    report_table,
    time_cell,
    volume_cell,
)
from desktopapp.spreadsheets.layout.sheet_design import Sheet

_JUST_BEFORE = 1e-9  # periods, so as to read a level before any gauge or transfer at that moment


def tank_sheets(assessment: Assessment) -> Iterator[Sheet]:
    allocation, colours = assessment.allocation, product_colours(assessment.scenario.plan)
    if allocation is None:
        return
    rows = [
        [
            name_cell(key.site),
            product_cell(colours, key.product),
            name_cell(tank),
            name_cell(flow),
            time_cell(allocation.model, start),
            time_cell(allocation.model, end),
            *map(volume_cell, (volume if volume > 0 else None, -volume if volume < 0 else None, level)),
        ]
        for key, stock in allocation.stocks.items()
        for start, end, tank, flow, volume, level in sorted(_movements(stock))
    ]
    titles = [tr("Site"), tr("Product"), tr("Tank"), tr("With"), tr("Start"), tr("End")]
    titles += [tr("In (m³)"), tr("Out (m³)"), tr("Level at the end (m³)")]
    yield report_table(tr("Tank movements"), tr("What each named tank receives and sends."), titles, rows)


def _movements(stock: Allocated) -> Iterator[tuple[float, float, str, str, float, float]]:
    heels = {tank.name: tank.heel for tank in stock.farm.tanks}

    def level(tank: str, time: float) -> float:
        return round(stock.levels[tank].at(time) + heels[tank], 3)

    for stream, start, end, tank in stock.line_ups:
        volume = stock.volume(stream, start, end) * (1 if stream.inward else -1)
        yield start, end, tank, stream_name(stream), volume, level(tank, end - _JUST_BEFORE)
    for time, tank, volume, source in stock.adjustments:
        yield time, time, tank, source or tr("Gauge correction"), volume, level(tank, time)
        if source:
            yield time, time, source, tank, -volume, level(source, time)
