"""What the tanks and the lines hold when the plan ends."""

from collections.abc import Iterator
from dataclasses import replace

from desktopapp.domain.next_week import closing_line_fill, thin_cover
from desktopapp.domain.replay import Breach, TankReplay
from desktopapp.presentation.language import number, tr
from desktopapp.presentation.sentences import thin_cover_sentence
from desktopapp.reports.drawing.canvas import Align
from desktopapp.reports.drawing.sheet import Page, Sheet
from desktopapp.reports.drawing.table import STRONG, Cell, Column, Group, Row, Table
from desktopapp.reports.drawing.typeface import ALARM
from desktopapp.reports.pages.tank_curves import tanks_by_site


def closing_stock_pages(sheet: Sheet) -> list[Page]:
    thin = () if sheet.assessment.outlook else thin_cover(sheet.real)  # the outlook knows better
    remarks = {cover.tank: Cell(thin_cover_sentence(cover)) for cover in thin}
    for key, curve in sheet.real.tanks.items():
        if alarm := " ".join(_breaches(sheet, curve)):
            remarks[key] = Cell(alarm, replace(STRONG, colour=ALARM))
    groups = [
        Group([_stock_row(sheet, curve, remarks.get(curve.tank.key, Cell())) for curve in curves], site)
        for site, curves in tanks_by_site(sheet).items()
    ]
    figures = (
        *(tr("Opening (m³)"), tr("Lowest (m³)"), tr("Highest (m³)"), tr("Closing (m³)")),
        *(tr("Lower limit (m³)"), tr("Upper limit (m³)")),
    )
    columns = (Column(tr("Product")), *(Column(text, Align.RIGHT) for text in figures), Column(tr("Remarks")))
    return Table(columns, groups).pages(sheet, tr("Closing stocks"))


def closing_fill_pages(sheet: Sheet) -> list[Page]:
    parcels = closing_line_fill(sheet.plan, sheet.real)
    rows = []
    for line in map(sheet.real.model.line, dict.fromkeys(parcel.pipeline for parcel in parcels)):
        contents = "  |  ".join(
            f"{parcel.product} {number(parcel.volume or 0, 0)} m³"
            for parcel in parcels
            if parcel.pipeline == line.name
        )
        cells = (Cell(line.origin), Cell(line.destination), Cell(number(line.volume, 0)), Cell(contents))
        rows.append(Row((Cell(line.name, STRONG), *cells)))
    columns = (
        *(Column(tr("Pipeline")), Column(tr("Origin")), Column(tr("Destination"))),
        Column(tr("Volume (m³)"), Align.RIGHT),
        Column(tr("Contents, from the pump to the outlet")),
    )
    return Table(columns, [Group(rows)]).pages(sheet, tr("Closing line fill"))


def _stock_row(sheet: Sheet, curve: TankReplay, remark: Cell) -> Row:
    tank, levels = sheet.model.tank(*curve.tank.key), curve.curve.values
    before = (Cell(number(level, 0)) for level in (levels[0], min(levels), max(levels)))
    limits = (Cell(number(limit, 0)) for limit in (tank.minimum, tank.capacity))
    return Row(
        (Cell(tank.key.product, STRONG), *before, Cell(number(levels[-1], 0), STRONG), *limits, remark)
    )


def _breaches(sheet: Sheet, curve: TankReplay) -> Iterator[str]:
    kinds = {violation.kind for violation in sheet.real.violations if violation.tank == curve.tank.key}
    if any(recovery.binding for recovery in curve.tank.recoveries.values()):
        yield tr("Already past a limit when replanned.")
    if Breach.SHORTAGE in kinds:
        yield tr("Goes below a limit.")
        if curve.tank.closing_low[-1] > curve.tank.low[-1]:
            yield tr("It must close with at least {volume:.0f} m³.", volume=curve.tank.closing_low[-1])
    if Breach.UNSETTLED in kinds:
        yield tr("Drawn before it may leave.")
    if Breach.OVERFLOW in kinds:
        yield tr("Goes above a limit.")
        if curve.tank.closing_high[-1] < curve.tank.high[-1]:
            yield tr("It must close with at most {volume:.0f} m³.", volume=curve.tank.closing_high[-1])
