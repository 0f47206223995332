"""What has changed against issued orders, and how much that troubles the control rooms."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum

from desktopapp.domain.orders.revision import Order

SOON = timedelta(hours=24)
SOON_WEIGHT = 3  # a change within SOON counts as so many later ones
SAME_VOLUME = 0.01  # m³


class ChangeKind(StrEnum):
    ADDED = "added"
    CANCELLED = "cancelled"
    MOVED = "moved"
    RESIZED = "resized"  # and perhaps moved too


@dataclass(frozen=True)
class Change:
    kind: ChangeKind
    old: Order | None
    new: Order | None

    @property
    def order(self) -> Order:
        order = self.new or self.old
        assert order
        return order

    @property
    def felt_at(self) -> datetime:
        """The first moment at which the control room must do something else."""
        if not (self.old and self.new):
            return self.order.start
        if self.old.start == self.new.start:
            return min(self.old.end, self.new.end)
        return min(self.old.start, self.new.start)


def changes(issued: Iterable[Order], orders: Iterable[Order]) -> tuple[Change, ...]:
    """Earliest first."""
    before, after = {o.number: o for o in issued}, {o.number: o for o in orders}
    found = [Change(ChangeKind.CANCELLED, old, None) for number, old in before.items() if number not in after]
    for number, new in after.items():
        old = before.get(number)
        if old is None:
            found.append(Change(ChangeKind.ADDED, None, new))
        elif abs(old.volume - new.volume) > SAME_VOLUME:
            found.append(Change(ChangeKind.RESIZED, old, new))
        elif (old.start, old.end) != (new.start, new.end):
            found.append(Change(ChangeKind.MOVED, old, new))
    return tuple(sorted(found, key=lambda change: (change.felt_at, change.order.number)))


def disturbance(made: Iterable[Change], now: datetime) -> int:
    """The count that the least repair minimises. A change that is felt soon counts for more."""
    return sum(SOON_WEIGHT if change.felt_at < now + SOON else 1 for change in made)
