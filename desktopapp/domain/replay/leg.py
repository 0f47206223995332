"""A pipe's pumping between two reversals, as one train of parcels that moves one way."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

from desktopapp.domain.model import TOLERANCE, Curve, Line, Parcels, Pumping
from desktopapp.domain.model.line import merged


@dataclass(frozen=True)
class Arrival:
    """An interface reaches the end of its line, where the tank must be switched."""

    pipeline: str
    ahead: str  # the product that has been coming out
    product: str  # the one that begins to
    time: float | None  # None if it is still in the line when the model ends
    flows: float | None  # when the product does come out, which is later if the line stops just then
    to_go: float  # m³ that it still has to travel when the model ends


@dataclass(frozen=True)
class Leg:
    line: Line
    start: float  # when the pipe turned this way, or 0
    fill: Parcels  # then, from this line's pump
    pumpings: tuple[Pumping, ...]  # in order

    @cached_property
    def train(self) -> Parcels:
        """In order of delivery: the fill, then what is pumped."""
        return merged((*reversed(self.fill), *((each.product, each.volume) for each in self.pumpings)))

    @cached_property
    def sent(self) -> Curve:
        """The m³ pumped so far. As much has left the line."""
        times = (time for each in self.pumpings for time in (each.start, each.end))
        return Curve((self.start, *times), (0.0, *(v for pair in pairwise(self._sent) for v in pair)))

    @property
    def volume(self) -> float:
        return self._sent[-1]

    def contents(self, time: float) -> Parcels:
        """What the line holds, pump end first."""
        gone = self.sent.at(time)
        spans = zip(self.train, pairwise(self._fronts), strict=True)
        inside = [
            (p, min(tail, gone + self.line.volume) - max(front, gone)) for (p, _), (front, tail) in spans
        ]
        return merged(parcel for parcel in reversed(inside) if parcel[1] > TOLERANCE) or self.fill[:1]

    def is_mixed(self, time: float) -> bool:
        gone = self.sent.at(time)
        following = bisect_left(self._fronts, gone + TOLERANCE)
        return self._fronts[following] < gone + self.line.volume - TOLERANCE

    def arrivals(self) -> Iterator[Arrival]:
        """One for every interface that the line holds or makes, in order."""
        for ((ahead, _), (product, _)), front in zip(pairwise(self.train), self._fronts[1:], strict=False):
            time, beyond = self.time_of(front), bisect_left(self._sent, front + TOLERANCE)
            flows = None
            if time is not None and beyond < len(self._sent):
                flows = max(time, self.pumpings[beyond - 1].start)
            yield Arrival(self.line.name, ahead, product, time, flows, max(0.0, front - self.volume))

    def time_of(self, volume: float) -> float | None:
        """When the line has first pumped this much."""
        reached = max(1, bisect_left(self._sent, volume - TOLERANCE))
        if reached >= len(self._sent):
            return None
        each, left = self.pumpings[reached - 1], self._sent[reached] - volume
        return each.end if left <= TOLERANCE else each.end - left / each.rate

    @cached_property
    def _sent(self) -> list[float]:
        """Before each pumping, and after the last."""
        return list(accumulate((each.volume for each in self.pumpings), initial=0.0))

    @cached_property
    def _fronts(self) -> list[float]:
        """The m³ that must leave the line before each parcel does, and then the whole train."""
        return list(accumulate((volume for _, volume in self.train), initial=0.0))
