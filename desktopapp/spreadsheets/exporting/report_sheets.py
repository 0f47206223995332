"""The export's sheets about the horizon, all from the replay on the real lines."""

from collections.abc import Iterator

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.plan import Plan
from desktopapp.domain.replay import Replay
from desktopapp.domain.rules.energy import energy_by_line, energy_by_site
from desktopapp.presentation.colours import product_colours
from desktopapp.presentation.language import tr
from desktopapp.spreadsheets.exporting.order_sheets import actuals_sheet, batches_sheet, changes_sheet
from desktopapp.spreadsheets.exporting.outlook_sheets import outlook_sheets
from desktopapp.spreadsheets.exporting.report_cells import (
    name_cell,
    product_cell,
    report_table,
    time_cell,
    volume_cell,
)
from desktopapp.spreadsheets.exporting.stock_sheets import (
    closing_fill_sheet,
    closing_stocks_sheet,
    levels_sheet,
)
from desktopapp.spreadsheets.exporting.tank_sheets import tank_sheets
from desktopapp.spreadsheets.layout.sheet_design import (
    BODY,
    Sheet,
)

_DECIMAL = BODY._replace(number_format="#,##0.0")
_MONEY = BODY._replace(number_format="#,##0.00")


def detail_sheets(assessment: Assessment) -> list[Sheet]:
    """What a plan does not use gets no sheet."""
    plan, played = assessment.scenario.plan, assessment.replay
    if played is None:
        return outlook_sheets(assessment)
    real = played.real
    return [
        *changes_sheet(assessment),
        batches_sheet(assessment, real),
        *actuals_sheet(assessment, real),
        _tank_switches(plan, real),
        *tank_sheets(assessment),
        _deliveries(plan, real),
        levels_sheet(real),
        closing_stocks_sheet(plan, real),
        closing_fill_sheet(plan, real),
        *_energy(plan, played),
        *outlook_sheets(assessment),
    ]


def _tank_switches(plan: Plan, real: Replay) -> Sheet:
    model, colours = real.model, product_colours(plan)
    rows = [
        [
            time_cell(model, arrival.time),
            name_cell(model.line(arrival.pipeline).destination),
            name_cell(arrival.pipeline),
            product_cell(colours, arrival.ahead),
            product_cell(colours, arrival.product),
        ]
        for arrival in real.arrivals
    ]
    titles = [tr("Tank switch"), tr("Site"), tr("Pipeline"), tr("From product"), tr("To product")]
    advice = tr("When each interface reaches the end of its pipeline.")
    return report_table(tr("Tank switches"), advice, titles, rows)


def _deliveries(plan: Plan, real: Replay) -> Sheet:
    model, colours = real.model, product_colours(plan)
    rows = [
        [
            name_cell(line.route.destination),
            name_cell(delivery.pipeline),
            product_cell(colours, delivery.product),
            time_cell(model, delivery.start),
            time_cell(model, delivery.end),
            volume_cell(delivery.volume),
        ]
        for line in real.routes.values()
        for delivery in line.deliveries
    ]
    titles = [tr("Site"), tr("Pipeline"), tr("Product"), tr("Start"), tr("End"), tr("Volume delivered (m³)")]
    return report_table(tr("Deliveries"), tr("What comes out of each pipeline, and when."), titles, rows)


def _energy(plan: Plan, played: Replay) -> Iterator[Sheet]:
    uses, by_site = energy_by_line(plan, played), energy_by_site(plan, played)
    rows = [
        [
            name_cell(use.site),
            name_cell(use.pipeline),
            *(volume_cell(value, _DECIMAL) for value in (use.hours, use.peak_hours, use.energy)),
            volume_cell(use.cost, _MONEY),
            volume_cell(None if index else cost, _MONEY._replace(bold=True)),
        ]
        for site, cost in by_site.items()
        for index, use in enumerate(use for use in uses if use.site == site)
    ]
    if rows:
        titles = [tr("Site"), tr("Pipeline"), tr("Hours pumped"), tr("Hours at peak"), tr("Energy (MWh)")]
        titles += [tr("Pipeline's cost (R$)"), tr("Site's cost (R$)")]
        advice = tr("A pipeline pays the tariff of its origin, where its pumps are.")
        yield report_table(tr("Energy"), advice, titles, rows)
