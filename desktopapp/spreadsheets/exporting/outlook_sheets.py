"""The export's sheets about the days beyond the horizon: each product's balance, and what was supposed."""

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.outlook.suppositions import days_ahead, suppositions
from desktopapp.domain.plan import Plan
from desktopapp.domain.tables import OUTLOOK
from desktopapp.presentation.colours import product_colours
from desktopapp.presentation.language import say, tr
from desktopapp.presentation.sentences import BASES
from desktopapp.spreadsheets.exporting.report_cells import (
    moment_cell,
    name_cell,
    product_cell,
    report_table,
    volume_cell,
)
from desktopapp.spreadsheets.layout.sheet_design import Sheet, body_cell


def outlook_sheets(assessment: Assessment) -> list[Sheet]:
    return [_balances(assessment), _suppositions(assessment.scenario.plan)] if assessment.ahead else []


def _balances(assessment: Assessment) -> Sheet:
    plan = assessment.scenario.plan
    colours, rows = product_colours(plan), []
    for each in assessment.balances:
        volumes = (each.made, each.supposed_made, each.taken, each.supposed_taken, each.surplus)
        blended = [volume_cell(each.blended)] if plan.blends else []
        day = each.limit_reached and each.limit_reached.date()
        days = (day, None) if each.fills else (None, day)
        rows.append(
            [product_cell(colours, each.product), *map(volume_cell, volumes), *map(body_cell, days), *blended]
        )
    supposed = tr("Of which supposed (m³)")
    titles = [tr("Product"), tr("Made (m³)"), supposed, tr("Taken (m³)"), supposed]
    titles += [tr("Lasting surplus (m³/day)"), tr("Tanks full on"), tr("Tanks empty on")]
    titles += [tr("Supposed from blends (m³)")] if plan.blends else []
    advice = tr("Each product over the whole network, for {days} days from the start.", days=days_ahead(plan))
    return report_table(tr("Product balance"), advice, titles, rows)


def _suppositions(plan: Plan) -> Sheet:
    colours, kinds = product_colours(plan), dict(OUTLOOK.column("kind").choices)
    rows = [
        [
            name_cell(span.tank.site),
            product_cell(colours, span.tank.product),
            body_cell(say(kinds[span.kind])),
            moment_cell(span.start),
            moment_cell(span.end),
            volume_cell(span.rate),
            body_cell(say(BASES[span.basis])),
        ]
        for span in sorted(suppositions(plan), key=lambda span: (span.tank, span.kind, span.start))
    ]
    titles = [tr("Site"), tr("Product"), say(OUTLOOK.column("kind").label), tr("Start"), tr("End")]
    titles += [tr("Supposed (m³/day)"), tr("Why")]
    advice = tr(
        "What is supposed after the horizon. To change it, add a row to {table}.", table=OUTLOOK.label
    )
    return report_table(tr("Suppositions"), advice, titles, rows)
