"""Revisions, and what changes between them, in the scheduler's words."""

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.notices import NoticeChange
from desktopapp.domain.orders.changes import Change, ChangeKind
from desktopapp.domain.orders.revision import Notice, NoticeKind, Revision
from desktopapp.domain.problems import Message
from desktopapp.presentation.language import number, say, tr


def change_sentence(change: Change) -> str:
    order, old = change.order, change.old or change.order
    values = {
        "number": str(order.number),
        "pipeline": order.pipeline,
        "product": order.product,
        "start": order.start,
        "volume": order.volume,
    }
    if change.kind is ChangeKind.ADDED:
        return tr(
            "Batch {number} is added: {volume:.0f} m³ of {product} in {pipeline}, from {start}.", **values
        )
    if change.kind is ChangeKind.CANCELLED:
        return tr(
            "Batch {number} is cancelled: {volume:.0f} m³ of {product} in {pipeline}, from {start}.", **values
        )
    values |= {"old_start": old.start, "old_volume": old.volume, "end": order.end}
    if change.kind is ChangeKind.MOVED:
        return tr("Batch {number} ({product} in {pipeline}) is moved from {old_start} to {start}.", **values)
    if old.start == order.start:
        return tr(
            "Batch {number} ({product} in {pipeline}) is resized from {old_volume:.0f} to {volume:.0f} m³, "
            "and ends on {end}.",
            **values,
        )
    return tr(
        "Batch {number} ({product} in {pipeline}) is resized from {old_volume:.0f} to {volume:.0f} m³, and "
        "starts on {start} instead of {old_start}.",
        **values,
    )


def notice_subject(notice: Notice) -> str:
    values = {"where": notice.where, "product": notice.product}
    what = {
        NoticeKind.LOADING: tr("Loading of {product} at {where}", **values),
        NoticeKind.UNLOADING: tr("Unloading of {product} at {where}", **values),
        NoticeKind.OUTAGE: tr("Outage of {where}", **values),
        NoticeKind.TANK_OUTAGE: tr("Tank outage of {product} at {where}", **values),
        NoticeKind.INGREDIENT: tr("Share of {product} in {where}", **values),
    }[notice.kind]
    return f"{what} ({notice.name})" if notice.name else what


def notice_sentence(change: NoticeChange) -> str:
    old, new, notice = change.old, change.new, change.notice
    subject = notice_subject(notice)
    if old and new:
        return tr("{subject}: now {new}; it was {old}.", subject=subject, new=_terms(new), old=_terms(old))
    if new:
        return tr("{subject}: new, {terms}.", subject=subject, terms=_terms(new))
    return tr("{subject}: cancelled; it was {terms}.", subject=subject, terms=_terms(notice))


def notice_amount(notice: Notice) -> str:
    unit = "m³/h" if notice.kind is NoticeKind.OUTAGE else "m³"
    return f"{number(notice.amount, 0)} {unit}" if notice.amount else ""


def _terms(notice: Notice) -> str:
    if notice.kind is NoticeKind.INGREDIENT:
        return tr("{share}%", share=notice.amount)
    when = tr("from {start} to {end}", start=notice.start, end=notice.end)
    return ", ".join(filter(None, (when, notice_amount(notice))))


def issue_words(revision: Revision) -> Message:
    values = {"number": revision.number, "moment": revision.issued_at}
    if revision.issued_by:
        return Message("Revision {number}, issued {moment} by {user}", user=revision.issued_by, **values)
    return Message("Revision {number}, issued {moment}", **values)


def revision_title(assessment: Assessment) -> str:
    """Such as "Revision 2, issued Tue 2 Mar 07:10", or that it is a draft."""
    revisions = assessment.scenario.revisions
    if assessment.is_issued:
        return say(issue_words(revisions[-1]))
    return (
        tr("Draft of revision {number}, not issued", number=assessment.scenario.next_revision_number)
        if revisions
        else tr("Draft, not issued")
    )
