"""A farm's week, cut wherever anything changes, so that within a stage only the levels do."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from desktopapp.domain.allocation.farm import Farm, Gauging, LineUp, Stream, StreamFlow

NO_TANK = -1
SAME_TIME = 1e-7  # periods


class Running(NamedTuple):
    """A stream during a stage. Tanks are given by their index, or as NO_TANK."""

    stream: Stream
    rate: float
    before: int | None  # its place in the stage before, if it was running then
    chosen: int
    issued: int


class Stage(NamedTuple):
    start: float
    end: float
    running: tuple[Running, ...]
    open: tuple[int, ...]  # the tanks in service
    closing: tuple[int, ...]  # those that leave it as the stage begins
    gaugings: tuple[Gauging, ...]  # as it begins


def stages(farm: Farm) -> list[Stage]:
    """The last has no length. It takes what happens just as the plan ends."""
    index = {tank.name: i for i, tank in enumerate(farm.tanks)}
    chosen, issued = _by_stream(farm.chosen, index), _by_stream(farm.issued, index)
    found: list[Stage] = []
    waiting, flowing = sorted(farm.flows, key=lambda flow: -flow.start), list[StreamFlow]()
    for start, end in pairwise([*_corners(farm), farm.end]):
        middle, rates = (start + end) / 2, defaultdict[Stream, float](float)
        while waiting and waiting[-1].start < middle:
            flowing.append(waiting.pop())
        flowing = [flow for flow in flowing if flow.end > middle]
        for flow in flowing:
            rates[flow.stream] += flow.rate
        places = {each.stream: place for place, each in enumerate(found[-1].running)} if found else {}
        running = tuple(
            Running(
                stream,
                rate,
                places.get(stream),
                index.get(_covering(chosen[stream], middle), NO_TANK),
                index.get(_nearest(issued[stream], middle), NO_TANK),
            )
            for stream, rate in sorted(rates.items())
        )
        in_service = tuple(i for i, tank in enumerate(farm.tanks) if tank.is_open(middle))
        closing = tuple(i for i in (found[-1].open if found else index.values()) if i not in in_service)
        gaugings = tuple(
            each
            for each in farm.gaugings
            if start - SAME_TIME <= each.time < (end - SAME_TIME if end > start else math.inf)
        )
        stage = Stage(start, end, running, in_service, closing, gaugings)
        if found and end > start and not gaugings and _goes_on(found[-1], stage, farm.now):
            found[-1] = found[-1]._replace(end=end)
        else:
            found.append(stage)
    return found


def _goes_on(before: Stage, after: Stage, now: float) -> bool:
    def facts(stage: Stage) -> object:
        return stage.open, [(n.stream, round(n.rate, 6), n.chosen, n.issued) for n in stage.running]

    return facts(before) == facts(after) and abs(after.start - now) > SAME_TIME


def _corners(farm: Farm) -> Iterator[float]:
    times = {farm.now, *(each.time for each in farm.gaugings)}
    times.update(time for tank in farm.tanks for span in tank.closed for time in span)
    times.update(time for flow in farm.flows for time in (flow.start, flow.end))
    times.update(time for each in (*farm.chosen, *farm.issued) for time in (each.start, each.end))
    last = 0.0
    yield last
    for time in sorted(times):
        if last + SAME_TIME < time < farm.end - SAME_TIME:
            yield (last := time)
    yield farm.end


def _by_stream(line_ups: Iterable[LineUp], index: dict[str, int]) -> dict[Stream, list[LineUp]]:
    found = defaultdict[Stream, list[LineUp]](list)
    for each in line_ups:
        if each.tank in index:
            found[each.stream].append(each)
    return found


def _covering(line_ups: list[LineUp], time: float) -> str:
    """Of two choices for the same time, the later overrules."""
    return next((each.tank for each in reversed(line_ups) if each.start <= time < each.end), "")


def _nearest(line_ups: list[LineUp], time: float) -> str:
    """The tank of the line-up nearest in time, so that a moved or lengthened batch keeps its tank."""
    nearest = min(line_ups, key=lambda each: max(each.start - time, time - each.end), default=None)
    return nearest.tank if nearest else ""
