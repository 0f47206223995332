"""A site's movements and outages, each marked with what it was if it has changed."""

from collections.abc import Iterator
from dataclasses import replace

from desktopapp.domain.allocation.farm import Stream
from desktopapp.domain.assessment import Assessment
from desktopapp.domain.model import Model
from desktopapp.domain.notices import notices_of
from desktopapp.domain.orders.revision import Notice, NoticeKind
from desktopapp.presentation.language import tr
from desktopapp.presentation.marked_orders import marked_notices
from desktopapp.presentation.order_words import notice_amount
from desktopapp.reports.control_room.instruction import Instruction, Operation, clock, span


def notice_rows(
    assessment: Assessment, model: Model, site: str, pipelines: set[str]
) -> Iterator[Instruction]:
    def shown(notice: Notice) -> bool:
        if notice.kind is NoticeKind.INGREDIENT:  # it is told with the blend's orders
            return False
        here = notice.where in pipelines if notice.is_of_route else notice.where == site
        return here and bool(model.overlapped(notice.start, notice.end))

    changes = marked_notices(assessment)
    former = {change.new: change.old for change in changes}
    for notice in filter(shown, notices_of(assessment.scenario.plan)):
        row = _row(model, notice)
        if notice in former:
            row = replace(row, remarks=(_what_it_was(former[notice], notice), *row.remarks), changed=True)
        yield row
    # As with a batch, one that is put off also shows at the time when it was due.
    for old, new in ((change.old, change.new) for change in changes):
        if old and shown(old) and (new is None or new.start > old.start or not shown(new)):
            remark = tr("CANCELLED.")
            if new:
                remark = tr("MOVED to {moment}.", moment=clock(new.start, old.start))
            yield replace(_row(model, old), remarks=(remark,), changed=True, cancelled=True)


def _what_it_was(old: Notice | None, new: Notice) -> str:
    if old is None:
        return tr("NEW.")
    was = span(old.start, old.end, new.start)
    if old.amount == new.amount:
        return tr("MOVED: was {span}.", span=was)
    return tr("CHANGED: was {terms}.", terms=", ".join(filter(None, (was, notice_amount(old)))))


def _row(model: Model, notice: Notice) -> Instruction:
    times = notice.start, notice.end
    if notice.kind is NoticeKind.OUTAGE:
        remark = tr("At {flow} m³/h.", flow=notice.amount) if notice.amount else tr("Out of service.")
        operation = Operation.REDUCED_FLOW if notice.amount else Operation.OUTAGE
        return Instruction(operation, *times, notice.where, remarks=(remark, notice.name))
    if notice.kind is NoticeKind.TANK_OUTAGE:
        tanks = (tank for tank in model.tanks if tank.key == (notice.where, notice.product))
        room = [tank.high[k] for tank in tanks for k in model.overlapped(*times)]
        remark = tr("Capacity down to {volume:.0f} m³.", volume=min(room)) if room else ""
        return Instruction(Operation.TANK_OUTAGE, *times, notice.name, notice.product, remarks=(remark,))
    operation = Operation.LOADING if notice.kind is NoticeKind.LOADING else Operation.UNLOADING
    stream = Stream(notice.kind is NoticeKind.UNLOADING, ship=notice.name)
    return Instruction(operation, *times, notice.name, notice.product, notice.amount, stream=stream)
