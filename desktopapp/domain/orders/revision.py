"""Orders as the control rooms were given them."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from desktopapp.domain.orders.tank_moves import TankMove


@dataclass(frozen=True, order=True)
class Order:
    """One product to be pumped without a rest. Its number stays with it when it is moved or resized."""

    number: int
    pipeline: str
    product: str
    start: datetime
    end: datetime
    volume: float


class NoticeKind(StrEnum):
    LOADING = "loading"
    UNLOADING = "unloading"
    OUTAGE = "outage"
    TANK_OUTAGE = "tank outage"
    INGREDIENT = "ingredient"  # of a blend, for the whole plan


@dataclass(frozen=True)
class Notice:
    """A movement, an outage or a line of a recipe, which is printed among the orders."""

    kind: NoticeKind
    where: str  # a site, or else the pipeline or blend
    product: str
    name: str  # a ship's, a reason or a tank's
    start: datetime
    end: datetime
    amount: float | None  # the volume, the reduced flow, the capacity lost or the share

    @property
    def is_of_route(self) -> bool:
        return self.kind in (NoticeKind.OUTAGE, NoticeKind.INGREDIENT)


@dataclass(frozen=True)
class Revision:
    number: int  # from 1 in each plan
    issued_at: datetime
    note: str
    orders: tuple[Order, ...]  # earliest first
    actuals_until: datetime | None = None  # how far it was known what had really been pumped
    issued_by: str = ""
    notices: tuple[Notice, ...] | None = field(default=None, compare=False)  # None if they were not kept
    tank_moves: tuple[TankMove, ...] = ()  # for the stocks of several named tanks

    def orders_from(self, start: datetime) -> tuple[Order, ...]:
        """Start may have been put off since. An order that ended before it is over, not cancelled."""
        return tuple(order for order in self.orders if order.end > start)

    def is_copy_of(self, other: "Revision") -> bool:
        """Lines and products may have been renamed since, and Excel may have rounded the volumes."""
        return self._essence() == other._essence()

    def _essence(self) -> tuple[object, ...]:
        orders = sorted((o.number, o.start, o.end, round(o.volume, 3)) for o in self.orders)
        return self.number, self.issued_at, self.issued_by, self.note, orders


def missing_from(held: tuple[Revision, ...], wanted: tuple[Revision, ...]) -> tuple[Revision, ...]:
    """Those of `wanted` that `held` has no copy of."""
    return tuple(each for each in wanted if not any(map(each.is_copy_of, held)))
