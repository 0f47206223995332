"""The vocabulary in which operating rules speak. The replay and the optimiser know these, and no rule."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import ClassVar, NamedTuple, Self

from desktopapp.domain.model.curve import INSTANT, Curve
from desktopapp.domain.plan import TankKey
from desktopapp.domain.problems import Place


class Breach(str):
    """The kind of a violation. A rule may bring its own, so this only behaves like an enumeration."""

    SHORTAGE: ClassVar["Breach"]
    OVERFLOW: ClassVar["Breach"]
    UNSETTLED: ClassVar["Breach"]
    NO_TANK: ClassVar["Breach"]
    BOTH_WAYS: ClassVar["Breach"]

    @property
    def value(self) -> str:
        return str(self)

    @property
    def name(self) -> str:
        return self.upper().replace(" ", "_")


Breach.SHORTAGE, Breach.OVERFLOW, Breach.UNSETTLED = map(Breach, ("shortage", "overflow", "unsettled"))
Breach.NO_TANK, Breach.BOTH_WAYS = map(Breach, ("no tank", "both ways"))

Windows = tuple[tuple[float, float], ...]  # (start, end), earliest first


class Side(IntEnum):
    """Of a tank. The value is the sign of a change of level that takes it away from that limit."""

    LOW = 1
    HIGH = -1

    @property
    def breach(self) -> Breach:
        return Breach.SHORTAGE if self is Side.LOW else Breach.OVERFLOW


class Source(NamedTuple):
    """The rule that made a restriction, and the cells that it made it from."""

    rule: str
    breach: Breach | None = None  # what a line that breaks it is said to do
    places: tuple[Place, ...] = ()


@dataclass(frozen=True)
class Restriction:
    source: Source = field(kw_only=True, compare=False)

    @property
    def breach(self) -> Breach:
        return self.source.breach or Breach(self.source.rule)

    def after(self, boundary: int) -> Self | None:
        """What is left of it once the earlier periods are cut off."""
        return self


@dataclass(frozen=True)
class OnLine(Restriction):
    pipeline: str  # the name of a line, or of a blend


@dataclass(frozen=True)
class OnPipe(OnLine):
    """It holds for the whole pipe, whichever of its directions it names."""


@dataclass(frozen=True)
class OnTank(Restriction):
    tank: TankKey


@dataclass(frozen=True)
class _OverPeriods(Restriction):
    periods: range

    def after(self, boundary: int) -> Self | None:
        rest = range(max(0, self.periods.start - boundary), self.periods.stop - boundary)
        return replace(self, periods=rest) if rest else None


@dataclass(frozen=True)
class Choice(_OverPeriods, OnLine):
    """In these periods the line pumps this product, or rests."""

    product: str | None


@dataclass(frozen=True)
class LotSize(_OverPeriods, OnLine):
    """In these periods a lot is so many m³. The least wins."""

    volume: float


@dataclass(frozen=True)
class ProductLot(OnLine):
    """At most so many m³ a period, if the line pumps this product or holds it as the period begins."""

    product: str
    volume: float


@dataclass(frozen=True)
class Pause(OnLine):
    """The pumps stand for exactly these windows. That neither ends a run nor makes a new start."""

    windows: Windows

    def after(self, boundary: int) -> Self:
        return replace(self, windows=_shifted(self.windows, boundary))


@dataclass(frozen=True)
class Carried(OnLine):
    """The only products that the line may be given."""

    products: tuple[str, ...]


@dataclass(frozen=True)
class Price(OnLine):
    """Pumping in these windows costs more by this fraction. A line's last Price replaces any earlier."""

    surcharge: float
    windows: Windows
    whole_periods: bool = False  # a period that touches a window is charged in full

    def after(self, boundary: int) -> Self:
        return replace(self, windows=_shifted(self.windows, boundary))


@dataclass(frozen=True)
class RunningCost(OnLine):
    """A whole period of pumping off peak costs this, in place of its weighted volume."""

    amount: float


@dataclass(frozen=True)
class InterfaceCost(OnLine):
    """An interface between these two, in either order, costs this in place of the usual weight."""

    first: str
    second: str
    amount: float


@dataclass(frozen=True)
class StartCost(OnLine):
    """Of each start from rest, or from the other direction."""

    amount: float


@dataclass(frozen=True)
class ReversalCost(OnPipe):
    amount: float


@dataclass(frozen=True)
class Barred(OnLine):
    """This product may not be pumped right behind that one."""

    product: str
    behind: str


@dataclass(frozen=True)
class BatchSize(OnPipe):
    """The m³ pumped between two interfaces, rests apart. The unfinished batch may still be short."""

    least: float = 0.0
    most: float = math.inf


@dataclass(frozen=True)
class RunLength(OnPipe):
    """Once started, the pipe pumps one way for at least so many periods. The unfinished run may be short."""

    least: int


@dataclass(frozen=True)
class NoStart(_OverPeriods, OnLine):
    """In these periods the line may run on, but not start."""


@dataclass(frozen=True)
class Duty(OnPipe):
    """By the end of period `last`, the pipe has been pumping at time `since` or later."""

    since: float
    last: int
    while_mixed: bool = False  # excused while it holds one product, or stands for a Pause

    @property
    def periods(self) -> range:
        """Pumping in any of these does the duty."""
        return range(max(0, math.ceil(self.since - 1 - INSTANT)), self.last + 1)

    def after(self, boundary: int) -> Self | None:
        return (
            replace(self, since=self.since - boundary, last=self.last - boundary)
            if self.last >= boundary
            else None
        )


@dataclass(frozen=True)
class Limit(_OverPeriods, OnTank):
    """The tank stays on the safe side of this level, beside its own minimum and capacity."""

    side: Side
    level: float
    closing: bool = False  # only as each of the periods ends


@dataclass(frozen=True)
class Margin(OnTank):
    """The tank keeps this far from its limits, closing limits apart. It is a wish unless it is `hard`."""

    width: Curve
    hard: bool = False

    def after(self, boundary: int) -> Self:
        return replace(self, width=self.width.after(boundary))


@dataclass(frozen=True)
class Settling(OnTank):
    """What a line or a blend delivers may leave only so many periods later."""

    wait: int
    earlier: tuple[tuple[float, float, float], ...] = ()  # past receipts: start, end, m³ a period

    def after(self, boundary: int) -> Self:
        moved = ((start - boundary, end - boundary, rate) for start, end, rate in self.earlier)
        return replace(self, earlier=tuple(each for each in moved if each[1] + self.wait > 0))


@dataclass(frozen=True)
class Held(_OverPeriods, OnTank):
    """So many m³ may not leave in these periods. Several add up."""

    volume: float


@dataclass(frozen=True)
class Recovery(OnTank):
    """The tank starts past this, its real limit. Until it is back, the limit can only be wished for."""

    side: Side
    level: float
    binding: bool  # from the first boundary at which it is back, passing it again is a violation


@dataclass(frozen=True)
class Coupling(Restriction):
    """Ties lines and blends together: the weights of the cells that pump add up to no more than `most`."""

    terms: tuple[tuple[str, int, float], ...]  # (line or blend, period, weight)
    most: float

    @property
    def last(self) -> int:
        return max(period for _, period, _ in self.terms)

    def given_past(self, boundary: int, pumped: Callable[[str, int], bool]) -> Self | None:
        """What is left once the earlier periods are cut off. The past never makes it impossible to keep."""
        used = sum(weight for name, k, weight in self.terms if k < boundary and pumped(name, k))
        left = tuple((name, k - boundary, weight) for name, k, weight in self.terms if k >= boundary)
        if len(left) == len(self.terms):
            return replace(self, terms=left)
        least = sum(min(0.0, weight) for _, _, weight in left)
        return replace(self, terms=left, most=max(least, self.most - used)) if left else None


def _shifted(windows: Windows, boundary: int) -> Windows:
    return tuple((start - boundary, end - boundary) for start, end in windows if end > boundary)
