"""A quantity that changes at an even rate between its corners."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

TOLERANCE = 1e-6  # m³
INSTANT = 1e-9  # periods


@dataclass(frozen=True)
class Curve:
    """It is level before its first corner and after its last. A time that stands twice is a jump."""

    times: tuple[float, ...]
    values: tuple[float, ...]

    @classmethod
    def summing(cls, flows: Iterable[Sequence[float]], end: float, initial: float = 0.0) -> "Curve":
        """The running total, from time 0 to `end`, of flows given as (start, end, m³ a period)."""
        turns: dict[float, float] = {0: 0.0, end: 0.0}
        for flow in flows:
            first, last = max(flow[0], 0), min(flow[1], end)
            if first < last:
                turns[first] = turns.get(first, 0.0) + flow[2]
                turns[last] = turns.get(last, 0.0) - flow[2]
        times, values, rate, previous = sorted(turns), [], 0.0, 0.0
        for time in times:
            initial += rate * (time - previous)
            values.append(initial)
            rate, previous = rate + turns[time], time
        return cls(tuple(times), tuple(values))

    def at(self, time: float) -> float:
        """At a jump, the value after it."""
        times, values = self.times, self.values
        after = bisect_right(times, time)
        if not 0 < after < len(times):
            return values[-1 if after else 0]
        share = (time - times[after - 1]) / (times[after] - times[after - 1])
        return values[after - 1] + share * (values[after] - values[after - 1])

    def before(self, time: float) -> float:
        """At a jump, the value before it."""
        return self.values[self.times.index(time)] if time in self.times else self.at(time)

    def by_boundary(self, periods: int) -> tuple[float, ...]:
        times, values, found = self.times, self.values, list[float]()
        for first, last, low, high in zip(times, times[1:], values, values[1:], strict=False):
            if len(found) < last:
                rate = (high - low) / (last - first) if last > first else 0.0
                found += [low + rate * max(0, k - first) for k in range(len(found), int(-(-last // 1)))]
        return (*found, *[values[-1]] * (periods + 1 - len(found)))[: periods + 1]

    def between(self, start: float, end: float) -> "Curve":
        inside = [(t, v) for t, v in zip(self.times, self.values, strict=True) if start < t < end]
        times, values = zip((start, self.at(start)), *inside, (end, self.at(end)), strict=True)
        return Curve(times, values)

    def after(self, start: float) -> "Curve":
        """The rest of it, with `start` as time 0."""
        rest = self.between(start, max(start, self.times[-1]))
        return Curve(tuple(time - start for time in rest.times), rest.values)

    def plus(self, other: "Curve", factor: float = 1.0) -> "Curve":
        """With a multiple of another, which must have no jump."""
        between = ((time, self.at(time)) for time in set(other.times).difference(self.times))
        corners = sorted((*zip(self.times, self.values, strict=True), *between), key=lambda corner: corner[0])
        return Curve(tuple(t for t, _ in corners), tuple(v + factor * other.at(t) for t, v in corners))

    def reset(self, time: float, value: float) -> "Curve":
        """It jumps to the value at that time, and goes on from there."""
        before, kept = self.at(time), bisect_right(self.times, time)
        return Curve(
            (*self.times[:kept], time, time, *self.times[kept:]),
            (*self.values[:kept], before, value, *(v + value - before for v in self.values[kept:])),
        )
