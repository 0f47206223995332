"""One stock's named tanks and all that is asked of them, as plain data. Times are periods from the start."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

DREGS = 0.5  # m³ that count as nothing, since issued times are rounded to seconds
ROUNDING = 3e-4  # periods that count as no time, for the same reason


class Stream(NamedTuple):
    """What is lined up to one tank at a time: a pipeline, a blend, a named ship, production or demand."""

    inward: bool
    partner: str = ""  # the pipeline or blend
    ship: str = ""


class StreamFlow(NamedTuple):
    """A stream at one rate, through one tank."""

    stream: Stream
    start: float
    end: float
    rate: float  # m³ a period, negative when it leaves the tank
    tank: str = ""  # empty until it is allocated

    def volume(self, start: float, end: float) -> float:
        return self.rate * max(0.0, min(end, self.end) - max(start, self.start))


class LineUp(NamedTuple):
    """A stream is to use this tank for a time."""

    stream: Stream
    start: float
    end: float
    tank: str


class NamedTank(NamedTuple):
    name: str
    minimum: float
    capacity: float
    initial: float
    ready_at: float = 0.0  # until then it is settling from the week before
    # While it is out of service or holds another product. It is down to its minimum as each begins.
    closed: tuple[tuple[float, float], ...] = ()
    heel: float = 0.0  # of its former product, which lies below the figures above

    @property
    def lowest(self) -> float:
        """A tank that starts below its minimum is not at fault for that."""
        return min(self.minimum, self.initial)

    def is_open(self, time: float) -> bool:
        return not any(start <= time < end for start, end in self.closed)


class Gauging(NamedTuple):
    """The stock's total at a moment, and the levels of those tanks that were read."""

    time: float
    total: float
    levels: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class Farm:
    """The tanks of one site and product."""

    tanks: tuple[NamedTank, ...]
    flows: tuple[StreamFlow, ...]
    end: float
    settling: float = 0.0  # after a receipt from a pipeline or a blend
    gaugings: tuple[Gauging, ...] = ()
    chosen: tuple[LineUp, ...] = ()  # by the user
    issued: tuple[LineUp, ...] = ()  # in the last revision
    now: float = 0.0  # what was issued for the time before this has been carried out
    shortest: float = 0.04  # the least time for which two streams are worth switching


class Adjustment(NamedTuple):
    """A tank's level changes at once: it was gauged, or what was left in another was transferred to it."""

    time: float
    tank: str
    volume: float
    source: str = ""  # the tank that is being emptied


def joined(line_ups: Iterable[LineUp]) -> tuple[LineUp, ...]:
    """Those of one stream and tank that touch or overlap become one. Earliest first."""
    found: list[LineUp] = []
    latest: dict[Stream, int] = {}
    for each in sorted(line_ups, key=lambda each: (each.start, each.stream)):
        last = found[latest[each.stream]] if each.stream in latest else None
        if last and last.tank == each.tank and each.start < last.end + ROUNDING:
            found[latest[each.stream]] = last._replace(end=max(last.end, each.end))
        else:
            latest[each.stream] = len(found)
            found.append(each)
    return tuple(found)


def joined_flows(in_order: Iterable[StreamFlow]) -> tuple[StreamFlow, ...]:
    """A flow that goes on from the last of its stream, in one tank and at one rate, lengthens it."""
    found: list[StreamFlow] = []
    latest: dict[Stream, int] = {}
    for flow in in_order:
        last = found[latest[flow.stream]] if flow.stream in latest else None
        if last and (last.end, last.tank) == (flow.start, flow.tank) and math.isclose(last.rate, flow.rate):
            found[latest[flow.stream]] = last._replace(end=flow.end)
        else:
            latest[flow.stream] = len(found)
            found.append(flow)
    return tuple(found)
