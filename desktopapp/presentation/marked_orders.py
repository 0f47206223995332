"""The changes that go out with the orders, on paper, in the export and on the command line."""

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.notices import NoticeChange
from desktopapp.domain.orders.changes import Change, ChangeKind
from desktopapp.domain.orders.numbering import Orders
from desktopapp.domain.orders.revision import Order, Revision
from desktopapp.domain.problems import Message
from desktopapp.domain.replay import Batch
from desktopapp.presentation.language import tr
from desktopapp.presentation.order_words import change_sentence, notice_sentence
from desktopapp.presentation.tank_words import realignment_sentences

CHANGE_WORDS = {
    ChangeKind.ADDED: Message("new batch"),
    ChangeKind.CANCELLED: Message("batch cancelled"),
    ChangeKind.MOVED: Message("new time"),
    ChangeKind.RESIZED: Message("new volume"),
}


def earlier_revision(assessment: Assessment) -> Revision | None:
    """What the control rooms hold until they get these orders: for an issued revision, the one before it."""
    revisions = assessment.scenario.revisions
    earlier = revisions[:-1] if assessment.is_issued else revisions
    return earlier[-1] if earlier and assessment.replay else None


def marked_changes(assessment: Assessment) -> tuple[Change, ...]:
    earlier = earlier_revision(assessment)
    return assessment.changes_since(earlier) if earlier else ()


def marked_notices(assessment: Assessment) -> tuple[NoticeChange, ...]:
    earlier = earlier_revision(assessment)
    return assessment.notice_changes_since(earlier) if earlier else ()


def change_sentences(assessment: Assessment) -> list[str]:
    """The movements and outages first, since they are why the orders changed."""
    return [
        *map(notice_sentence, marked_notices(assessment)),
        *map(change_sentence, marked_changes(assessment)),
        *realignment_sentences(assessment, earlier_revision(assessment)),
    ]


def changes_title(assessment: Assessment) -> str:
    earlier = earlier_revision(assessment)
    assert earlier
    return tr("Changes since revision {number}", number=earlier.number)


def standing_orders(assessment: Assessment) -> Orders:
    """Those last issued, or else the schedule's own."""
    revisions, model = assessment.scenario.revisions, assessment.model
    return Orders(revisions[-1].orders_from(model.start)) if revisions and model else assessment.orders


def ordered_for(assessment: Assessment, batch: Batch) -> Order | None:
    """The order that an actual carried out: the one that it names, or else the one that it most overlaps."""
    assert assessment.model
    orders, moment = standing_orders(assessment), assessment.model.moment
    named = (order for order in orders if (order.number, order.pipeline) == (batch.number, batch.pipeline))
    return next(named, None) or orders.at(
        batch.pipeline, batch.product, moment(batch.start), moment(batch.end)
    )


def not_pumped(assessment: Assessment) -> list[Order]:
    """The orders that should have ended by the time the actuals do, and that none of those carried out."""
    assert assessment.model and assessment.replay
    done = {ordered_for(assessment, batch) for batch in assessment.replay.batches if batch.actual}
    until = assessment.model.moment(assessment.model.actuals_until)
    return [order for order in standing_orders(assessment) if order.end <= until and order not in done]
