"""The movements, outages and recipes that go out with the orders, and their changes since an issue."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from desktopapp.domain.model import Model
from desktopapp.domain.orders.revision import Notice, NoticeKind, Revision
from desktopapp.domain.plan import FlowKind, Plan
from desktopapp.domain.rules.outages import OUTAGES
from desktopapp.domain.rules.tank_outages import TANK_OUTAGES

NOTICE_TABLES = ("movements", OUTAGES.key, TANK_OUTAGES.key)


@dataclass(frozen=True)
class NoticeChange:
    old: Notice | None  # None if it was added
    new: Notice | None  # None if it was cancelled

    @property
    def notice(self) -> Notice:
        notice = self.new or self.old
        assert notice
        return notice


def notices_of(plan: Plan) -> tuple[Notice, ...]:
    return tuple(_notices(plan))


def notice_changes(revision: Revision, plan: Plan, model: Model) -> tuple[NoticeChange, ...]:
    """Those that touch the horizon, earliest first."""
    start, end = model.start, model.moment(model.horizon)
    found = differences(revision.notices, notices_of(plan))
    return tuple(c for c in found if any(n and n.end > start and n.start < end for n in (c.old, c.new)))


def differences(issued: tuple[Notice, ...] | None, now: tuple[Notice, ...] | None) -> list[NoticeChange]:
    """Earliest first. Empty if either side did not keep its notices."""
    if issued is None or now is None:
        return []
    before = list((Counter(issued) - Counter(now)).elements())
    after, found = list((Counter(now) - Counter(issued)).elements()), []
    for same in _LIKENESSES:
        pairs = [(old, new) for old in before for new in after if _alike(old, new) and same(old, new)]
        for old, new in sorted(pairs, key=lambda pair: abs(pair[0].start - pair[1].start)):
            if old in before and new in after:
                before.remove(old)
                after.remove(new)
                if _differ(old, new):
                    found.append(NoticeChange(old, new))
    found += [NoticeChange(old, None) for old in before] + [NoticeChange(None, new) for new in after]
    return sorted(found, key=lambda change: change.notice.start)


def _alike(old: Notice, new: Notice) -> bool:
    return (old.kind, old.where, old.product) == (new.kind, new.where, new.product)


def _differ(old: Notice, new: Notice) -> bool:
    """A ship or an outage that only gets another name has not changed. Another tank is another outage."""
    if new.kind is NoticeKind.INGREDIENT:
        return old.amount != new.amount
    return old != (new if new.kind is NoticeKind.TANK_OUTAGE else replace(new, name=old.name))


# The tests by which a row is taken for one that was issued, the surest first.
_LIKENESSES: tuple[Callable[[Notice, Notice], bool], ...] = (
    lambda old, new: bool(old.name) and old.name == new.name,
    lambda old, new: not _differ(old, new),
    lambda old, new: not (old.name and new.name),
)


def _notices(plan: Plan) -> Iterator[Notice]:
    for movement in plan.movements:
        if movement.start and movement.end:
            kind = NoticeKind.LOADING if movement.kind is FlowKind.DEMAND else NoticeKind.UNLOADING
            yield Notice(
                kind,
                movement.site,
                movement.product,
                movement.name,
                movement.start,
                movement.end,
                movement.volume,
            )
    for stop in OUTAGES.rows_in(plan):
        if stop.start and stop.end:
            yield Notice(NoticeKind.OUTAGE, stop.pipeline, "", stop.name, stop.start, stop.end, stop.flow)
    for out in TANK_OUTAGES.rows_in(plan):
        if out.start and out.end:
            yield Notice(
                NoticeKind.TANK_OUTAGE, out.site, out.product, out.tank, out.start, out.end, out.lost
            )
    start, end = plan.settings.start, plan.settings.end
    for row in plan.blends:
        if start and end:
            yield Notice(NoticeKind.INGREDIENT, row.blend, row.ingredient, "", start, end, row.share)
