"""One direction of a pipe, and what its restrictions come to."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from desktopapp.domain.model.restrictions import (
    Barred,
    BatchSize,
    Duty,
    InterfaceCost,
    NoStart,
    ProductLot,
    ReversalCost,
    RunLength,
    StartCost,
)
from desktopapp.domain.model.route import Route

Parcels = tuple[tuple[str, float], ...]  # (product, m³); neighbours differ


class Underway(NamedTuple):
    """The batch at the pump."""

    volume: float
    long_enough: bool  # its beginning is not known, so no least size applies

    @classmethod
    def of(cls, fill: Parcels) -> "Underway":
        return cls(fill[0][1], len(fill) == 1)


@dataclass(frozen=True, kw_only=True)
class Line(Route):
    pipe: str  # the name of the pipe's first row, which the other direction is the reverse of
    fill: Parcels  # from its own pump; rounded to lots unless the model is in real volumes
    real_fill: Parcels
    ran_last: bool = True  # of the pipe's directions
    run: float = math.inf  # periods since the pipe started: 0 at rest, infinite if it may go on or stop
    known_batch: Underway | None = None  # where the past tells more than the fill does

    @cached_property
    def volume(self) -> float:
        return sum(volume for _, volume in self.fill)

    @property
    def at_pump(self) -> str:
        return self.fill[0][0]

    @property
    def underway(self) -> Underway:
        return self.known_batch or Underway.of(self.fill)

    @cached_property
    def product_lots(self) -> Mapping[str, float]:
        """For the products that slow it, in m³ a period."""
        lots: dict[str, float] = {}
        for each in self.restricted_by(ProductLot):
            if each.volume < lots.get(each.product, self.lot):
                lots[each.product] = each.volume
        return lots

    def rate(self, period: int, products: Iterable[str]) -> float:
        """In m³ a period, with these products pumped or inside as the period begins."""
        return min(self.rates[period], *(self.product_lots.get(product, math.inf) for product in products))

    @cached_property
    def barred(self) -> Mapping[tuple[str, str], Barred]:
        """By (product, behind)."""
        return {(each.product, each.behind): each for each in self.restricted_by(Barred)}

    def may_follow(self, product: str, behind: str) -> bool:
        return (product, behind) not in self.barred

    @cached_property
    def batch_sizes(self) -> list[BatchSize]:
        return self.restricted_by(BatchSize)

    @cached_property
    def least_batch(self) -> float:
        return max((size.least for size in self.batch_sizes), default=0.0)

    @cached_property
    def most_batch(self) -> float:
        return min((size.most for size in self.batch_sizes), default=math.inf)

    @property
    def opening_batch(self) -> tuple[float, float]:
        """The m³ that the batch at the pump must still get before an interface, and the most that it may."""
        volume, long_enough = self.underway
        return 0.0 if long_enough else max(0.0, self.least_batch - volume), max(0.0, self.most_batch - volume)

    @cached_property
    def duties(self) -> tuple[Duty, ...]:
        return tuple(duty for duty in self.restricted_by(Duty) if duty.last < self.periods)

    @cached_property
    def least_run(self) -> int:
        """In periods, and at least one."""
        return max([1, *(each.least for each in self.restricted_by(RunLength))])

    @property
    def run_owed(self) -> int:
        """The periods for which the run under way must still go on."""
        return self.least_run - int(self.run) if self.ran_last and 0 < self.run < self.least_run else 0

    @cached_property
    def no_start(self) -> Mapping[int, NoStart]:
        return {k: each for each in self.restricted_by(NoStart) for k in self._within(each.periods)}

    @cached_property
    def start_cost(self) -> float:
        return sum(each.amount for each in self.restricted_by(StartCost))

    @cached_property
    def reversal_cost(self) -> float:
        return sum(each.amount for each in self.restricted_by(ReversalCost))

    @cached_property
    def interface_costs(self) -> Mapping[frozenset[str], float]:
        """For the pairs that have their own."""
        return {frozenset((n.first, n.second)): n.amount for n in self.restricted_by(InterfaceCost)}

    @property
    def minds_starts(self) -> bool:
        """Whether a rule depends on starts, and so on whether the pipe is running as the model begins."""
        return bool(self.start_cost or self.no_start or self.least_run > 1)


def merged(parcels: Iterable[tuple[str, float]]) -> Parcels:
    runs = groupby((parcel for parcel in parcels if parcel[1] > 0), key=lambda parcel: parcel[0])
    return tuple((product, sum(volume for _, volume in run)) for product, run in runs)


def scaled(parcels: Parcels, volume: float) -> Parcels:
    total = sum(size for _, size in parcels)
    return merged((product, size * volume / total) for product, size in parcels)


def segment_count(volume: float, lot: float) -> int:
    """The whole lots that a line is rounded to."""
    return max(1, math.floor(volume / lot + 0.5))


def parcel_at_each_segment(volumes: list[float], segments: int) -> list[int]:
    """The index of the parcel at each segment's midpoint, once the parcels are scaled to the line."""
    total, reached, found = sum(volumes), 0.0, list[int]()
    for index, volume in enumerate(volumes):
        reached += volume
        while len(found) < segments and (len(found) + 0.5) * total <= reached * segments:
            found.append(index)
    return found
