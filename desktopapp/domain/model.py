"""The plan in lots, segments and periods. Periods count from 0; boundary k is the start of period k."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

TOLERANCE = 1e-6  # m³


class TankKey(NamedTuple):
    site: str
    product: str


@dataclass(frozen=True)
class Line:
    name: str
    origin: str
    destination: str
    lot: float
    fill: tuple[str, ...]  # one product for each segment, pump end first
    products: tuple[str, ...]  # those with a tank at both ends
    closed: frozenset[int] = frozenset()  # periods of outage

    @property
    def modelled_volume(self) -> float:
        return self.lot * len(self.fill)


@dataclass(frozen=True)
class Storage:
    """All of one site's tanks for one product."""

    key: TankKey
    initial: float
    minimum: float  # no higher than the initial stock
    capacity: float
    final_low: float
    final_high: float
    net: tuple[float, ...]  # production less demand, by period
    measured: tuple[tuple[int, float], ...] = ()  # (boundary, level)

    def limits(self, period: int) -> tuple[float, float]:
        """The lowest and highest level allowed at the end of a period."""
        if period == len(self.net) - 1:
            return self.final_low, self.final_high
        return self.minimum, self.capacity


@dataclass(frozen=True)
class Model:
    start: datetime
    period_hours: int
    periods: int
    products: tuple[str, ...]
    lines: tuple[Line, ...]
    tanks: tuple[Storage, ...]
    peak_share: tuple[float, ...]
    volume_weight: float
    interface_weight: float
    surcharge: float  # cost of a m³ at peak, on top of its volume weight
    forbidden: frozenset[frozenset[str]] = frozenset()
    keep_moving: bool = False
    keep_moving_from: int = 1  # a line may rest mixed in the plan's first period
    now: int = 0  # the periods before this one are history

    @cached_property
    def _tanks_by_key(self) -> dict[TankKey, Storage]:
        return {tank.key: tank for tank in self.tanks}

    def tank(self, site: str, product: str) -> Storage:
        return self._tanks_by_key[TankKey(site, product)]

    def line(self, name: str) -> Line:
        return next(line for line in self.lines if line.name == name)

    def moment(self, boundary: float) -> datetime:
        return self.start + timedelta(hours=boundary * self.period_hours)

    def may_touch(self, first: str, second: str) -> bool:
        return frozenset((first, second)) not in self.forbidden

    def must_move_if_mixed(self, line: Line, period: int) -> bool:
        return self.keep_moving and period >= self.keep_moving_from and period not in line.closed

    def lot_cost(self, line: Line, period: int) -> float:
        return line.lot * (self.volume_weight + self.surcharge * self.peak_share[period])
