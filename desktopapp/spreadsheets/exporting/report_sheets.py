"""The export's sheets about the horizon, all from the replay on the real lines."""

from collections.abc import Iterator

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.next_week import closing_line_fill
from desktopapp.domain.notices import NoticeChange
from desktopapp.domain.orders.revision import Notice, NoticeKind, Order
from desktopapp.domain.plan import Plan
from desktopapp.domain.replay import Breach, Replay
from desktopapp.domain.rules.energy import energy_by_line, energy_by_site
from desktopapp.presentation.colours import product_colours
from desktopapp.presentation.language import say, tr
from desktopapp.presentation.marked_orders import (
    CHANGE_WORDS,
    changes_title,
    marked_changes,
    marked_notices,
    not_pumped,
    ordered_for,
)
from desktopapp.presentation.order_words import notice_sentence, notice_subject
from desktopapp.spreadsheets.exporting.outlook_sheets import outlook_sheets
from desktopapp.spreadsheets.exporting.report_cells import (
    REPORT_TAB,
    VOLUME,
    moment_cell,
    name_cell,
    product_cell,
    report_table,
    time_cell,
    volume_cell,
)
from desktopapp.spreadsheets.exporting.tank_sheets import tank_sheets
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
_NUMBER = BODY._replace(number_format="0", align="center")
_DECIMAL = BODY._replace(number_format="#,##0.0")
_MONEY = BODY._replace(number_format="#,##0.00")


def detail_sheets(assessment: Assessment) -> list[Sheet]:
    """What a plan does not use gets no sheet."""
    plan, played = assessment.scenario.plan, assessment.replay
    if played is None:
        return outlook_sheets(assessment)
    real = played.real
    return [
        *_changes(assessment),
        _batches(assessment, real),
        *_actuals(assessment, real),
        _tank_switches(plan, real),
        *tank_sheets(assessment),
        _deliveries(plan, real),
        _tank_levels(real),
        _closing_stocks(plan, real),
        _closing_fill(plan, real),
        *_energy(plan, played),
        *outlook_sheets(assessment),
    ]


def _order_cells(order: Order | None) -> list[Cell]:
    start, end, volume = (order.start, order.end, order.volume) if order else (None, None, None)
    return [moment_cell(start), moment_cell(end), volume_cell(volume)]


def _changes(assessment: Assessment) -> Iterator[Sheet]:
    colours = product_colours(assessment.scenario.plan)
    rows = [
        [
            Cell(change.order.number, _NUMBER),
            body_cell(say(CHANGE_WORDS[change.kind])),
            name_cell(change.order.pipeline),
            product_cell(colours, change.order.product),
            *_order_cells(change.new),
            *_order_cells(change.old),
        ]
        for change in marked_changes(assessment)
    ]
    rows += [
        [
            body_cell(None),
            body_cell(_notice_words(change)),
            name_cell(change.notice.where),
            name_cell(change.notice.product),
            *_order_cells(_as_order(change.new)),
            *_order_cells(_as_order(change.old)),
        ]
        for change in marked_notices(assessment)
    ]
    if rows:
        titles = [tr("Batch"), tr("Change"), tr("Pipeline"), tr("Product"), tr("Start"), tr("End")]
        titles += [tr("Volume (m³)"), tr("Former start"), tr("Former end"), tr("Former volume (m³)")]
        yield report_table(tr("Changes"), changes_title(assessment) + ".", titles, rows)


def _notice_words(change: NoticeChange) -> str:
    """A share has no column, so it is given in words."""
    is_share = change.notice.kind is NoticeKind.INGREDIENT
    return notice_sentence(change) if is_share else notice_subject(change.notice)


def _as_order(notice: Notice | None) -> Order | None:
    """With the volume of a movement. An outage has none."""
    if notice is None:
        return None
    moved = notice.amount if notice.kind in (NoticeKind.LOADING, NoticeKind.UNLOADING) else None
    return Order(0, notice.where, notice.product, notice.start, notice.end, moved or 0)


def _batches(assessment: Assessment, real: Replay) -> Sheet:
    model, colours = real.model, product_colours(assessment.scenario.plan)
    rows = [
        [
            Cell(assessment.orders.number_of(model, batch), _NUMBER),
            name_cell(batch.pipeline),
            product_cell(colours, batch.product),
            time_cell(model, batch.start),
            time_cell(model, batch.end),
            volume_cell(batch.volume),
            time_cell(model, batch.arrival),
            time_cell(model, batch.delivered),
            name_cell(model.route(batch.pipeline).destination),
            name_cell(batch.behind) if batch.makes_interface else body_cell(None),
        ]
        for batch in real.batches
    ]
    titles = [tr("Batch"), tr("Pipeline"), tr("Product"), tr("Start"), tr("End"), tr("Volume (m³)")]
    titles += [tr("Arrival"), tr("Fully delivered"), tr("Destination"), tr("Interface with")]
    advice = tr(
        "Arrival is when the batch's front reaches the destination. It is blank if the plan ends first."
    )
    return report_table(tr("Batches"), advice, titles, rows)


def _actuals(assessment: Assessment, real: Replay) -> Iterator[Sheet]:
    model, colours = real.model, product_colours(assessment.scenario.plan)
    rows = []
    for batch in (batch for batch in real.batches if batch.actual):
        number = assessment.orders.number_of(model, batch)
        names = [Cell(number, _NUMBER), name_cell(batch.pipeline), product_cell(colours, batch.product)]
        done = [time_cell(model, batch.start), time_cell(model, batch.end), volume_cell(batch.volume)]
        rows.append([*names, *done, *_order_cells(ordered_for(assessment, batch))])
    for order in not_pumped(assessment):
        names = [Cell(order.number, _NUMBER), name_cell(order.pipeline), product_cell(colours, order.product)]
        rows.append([*names, moment_cell(None), moment_cell(None), volume_cell(0), *_order_cells(order)])
    if rows:
        titles = [tr("Batch"), tr("Pipeline"), tr("Product"), tr("Real start"), tr("Real stop")]
        titles += [
            tr("Volume pumped (m³)"),
            tr("Ordered start"),
            tr("Ordered end"),
            tr("Ordered volume (m³)"),
        ]
        advice = tr("What was really pumped, beside its order.")
        yield report_table(tr("Actual and ordered"), advice, titles, rows)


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


def _marks(played: Replay) -> dict[tuple[object, int], Look]:
    """The look of each (tank, boundary) that is past a limit."""
    return {
        (violation.tank, period + 1): _MARKED[violation.kind]
        for violation in played.violations
        if violation.tank
        for period in range(violation.first, violation.last + 1)
    }


def _tank_levels(played: Replay) -> Sheet:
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


def _closing_stocks(plan: Plan, played: Replay) -> Sheet:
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


def _closing_fill(plan: Plan, played: Replay) -> Sheet:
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
