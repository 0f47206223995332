"""A blank workbook for a network: the week's figures are left to fill in, with drop-downs and help."""

from dataclasses import replace
from pathlib import Path

from desktopapp.domain.next_week import with_recommended_settings
from desktopapp.domain.plan import Parcel, Plan, Product, Site
from desktopapp.domain.plan.cells import with_cell, with_rows
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import SETTINGS, TABLES
from desktopapp.spreadsheets.exporting.writing import check_target, write_sheets
from desktopapp.spreadsheets.saved.about import Contents
from desktopapp.spreadsheets.saved.plan_sheets import plan_days, settings_sheet, table_sheet


def write_template(plan: Plan, path: Path) -> None:
    check_target(path, revisions=())
    blank = _network_of(plan)
    sheets = [
        settings_sheet(blank, to_fill_in=True)
        if table is SETTINGS
        else table_sheet(blank, table, to_fill_in=True)
        for table in TABLES.values()
    ]
    write_sheets(sheets, Scenario(blank), path, Contents.TEMPLATE)


def _network_of(plan: Plan) -> Plan:
    """What stays from week to week. Sites and products are listed, so that the drop-downs can offer them."""
    blank = with_recommended_settings(plan)
    for table in TABLES.values():
        rows = () if table.weekly else table.rows_in(blank)
        for column in table.columns:
            rows = tuple(with_cell(row, column, None) if column.weekly else row for row in rows)
        blank = with_rows(blank, table, rows)
    return replace(
        blank,
        sites=blank.sites or tuple(map(Site, plan.names("sites"))),
        products=blank.products or tuple(map(Product, plan.names("products"))),
        line_fill=tuple(
            Parcel(name, 1) for name in dict.fromkeys(row.pipe for row in plan.pipelines) if name
        ),
        forecast_days=plan_days(plan),
    )
