"""The export's sheets about orders: the batches, what has changed, and what was really pumped."""

from collections.abc import Iterator

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.notices import NoticeChange
from desktopapp.domain.orders.revision import Notice, NoticeKind, Order
from desktopapp.domain.replay import Replay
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
from desktopapp.spreadsheets.exporting.report_cells import (
    moment_cell,
    name_cell,
    product_cell,
    report_table,
    time_cell,
    volume_cell,
)
from desktopapp.spreadsheets.layout.sheet_design import (
    BODY,
    Cell,
    Sheet,
    body_cell,
)

_NUMBER = BODY._replace(number_format="0", align="center")


def _order_cells(order: Order | None) -> list[Cell]:
    start, end, volume = (order.start, order.end, order.volume) if order else (None, None, None)
    return [moment_cell(start), moment_cell(end), volume_cell(volume)]


def changes_sheet(assessment: Assessment) -> Iterator[Sheet]:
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


def batches_sheet(assessment: Assessment, real: Replay) -> Sheet:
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


def actuals_sheet(assessment: Assessment, real: Replay) -> Iterator[Sheet]:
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
