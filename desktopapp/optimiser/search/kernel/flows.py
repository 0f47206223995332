"""What a changed row does to the flows into and out of the gauges."""

import math
from collections.abc import Sequence

from desktopapp.optimiser.search.kernel.basics import at, compiled, wide
from desktopapp.optimiser.search.kernel.rows import period_of, sent
from desktopapp.optimiser.search.records import (
    GAUGES_CHANGED,
    LINKS_NOTED,
    NO_GAUGE,
    STEPS_NOTED,
    TOLERANCE,
    Gauge,
    Link,
    Row,
    State,
)

NOTHING = TOLERANCE / 1e3  # m³ that are only rounding


@compiled
def touch(state: State, gauges: Sequence[Gauge], index: int, first: int, last: int) -> None:
    if index == NO_GAUGE:
        return
    gauge = gauges[at(index)]
    if gauge.first > gauge.last:
        state.touched[at(state.touched_count)] = index
        state.touched_count += 1
        gauge.first = first
    gauge.first, gauge.last = min(gauge.first, first), max(gauge.last, last)


@compiled
def add_resized_lots(state: State, old: Row, new: Row) -> None:
    """Widen the span that a move has changed to the lots whose volumes it has changed."""
    first, last = 0, wide(min(old.before[state.periods], new.before[state.periods]))
    if old.before[state.periods] != new.before[state.periods]:
        new.last = state.periods - 1
    while first < last and abs(old.volume[at(first + 1)] - new.volume[at(first + 1)]) <= NOTHING:
        first += 1
    if first < last:
        while abs(old.volume[at(last)] - new.volume[at(last)]) <= NOTHING:
            last -= 1
        new.first = min(new.first, period_of(state, new, first))
        new.last = max(new.last, period_of(state, new, last))


@compiled
def differing_volumes(stream: int, old: Row, new: Row) -> tuple[float, float]:
    """The stretch of the two rows' stream outside which they hold the same parcels."""
    first, was, now = 0, old.count[stream] - 1, new.count[stream] - 1
    while first <= min(was, now) and old.choice[stream, at(first)] == new.choice[stream, at(first)]:
        if abs(old.end[stream, at(first)] - new.end[stream, at(first)]) > TOLERANCE:
            start = min(old.end[stream, at(first)], new.end[stream, at(first)])
            break
        first += 1
    else:
        if first > max(was, now):
            return math.inf, -math.inf
        start = old.end[stream, at(first - 1)]
    while (
        min(was, now) >= first
        and old.choice[stream, at(was)] == new.choice[stream, at(now)]
        and abs(old.end[stream, at(was)] - new.end[stream, at(now)]) <= TOLERANCE
    ):
        was, now = was - 1, now - 1
    return start, max(old.end[stream, at(was)], new.end[stream, at(now)])


@compiled
def felt(state: State, link: Link, row: Row, step: int) -> float:
    """The m³ pumped that the link's gauges have felt as the step begins."""
    return sent(row, max(0, state.edge[at(step)] - link.delay))


@compiled
def differing_steps(state: State, link: Link, old: Row, new: Row) -> tuple[int, int]:
    """The first in which the link's flows may differ, and the one after the last."""
    start, stop = differing_volumes(at(link.stream), old, new)
    step, last = state.steps, -1
    if new.first <= new.last:
        step = wide(state.step_of[at(min(state.periods, new.first + link.delay))])
        last = wide(state.step_of[at(min(state.periods - 1, new.last + link.delay))])
    if start < math.inf:
        step, count = 0, step + 1
        while count > 1:
            half = count >> 1
            step += half * (felt(state, link, old, step + half) <= start)
            count -= half
    if abs(sent(old, state.periods) - sent(new, state.periods)) > TOLERANCE:
        return step, state.steps
    until = max(step, last + 1)
    while until < state.steps and felt(state, link, old, until) < stop - TOLERANCE:
        until += 1
    return step, until


@compiled
def note_changes(state: State, gauges: Sequence[Gauge], link: Link, old: Row, new: Row) -> None:
    """Record how a link's flows differ between two rows, from one interface to the next."""
    step, until = differing_steps(state, link, old, new)
    state.tally[LINKS_NOTED] += 1
    state.tally[STEPS_NOTED] += until - step
    stream, share = at(link.stream), link.share
    old_last, new_last = old.count[stream] - 1, new.count[stream] - 1
    old_gone = new_gone = felt(state, link, old, step)
    was = now = 0
    while step < until:
        while was < old_last and old.end[stream, at(was)] <= old_gone + TOLERANCE:
            was += 1
        while now < new_last and new.end[stream, at(now)] <= new_gone + TOLERANCE:
            now += 1
        old_end = old.end[stream, at(was)] if was < old_last else math.inf
        new_end = new.end[stream, at(now)] if now < new_last else math.inf
        old_index = wide(link.gauge[at(old.choice[stream, at(was)])])
        new_index = wide(link.gauge[at(new.choice[stream, at(now)])])
        losing, gaining = gauges[at(old_index)], gauges[at(new_index)]
        first, latest = until, -1
        while step < until:
            old_reach, new_reach = felt(state, link, old, step + 1), felt(state, link, new, step + 1)
            lost, gained = min(old_reach, old_end) - old_gone, min(new_reach, new_end) - new_gone
            old_gone, new_gone = min(old_reach, old_end), min(new_reach, new_end)
            if (lost + gained if old_index != new_index else abs(gained - lost)) > NOTHING:
                losing.change[at(step)] -= share * lost
                gaining.change[at(step)] += share * gained
                first, latest = min(first, step), step
            if old_reach > old_end + TOLERANCE or new_reach > new_end + TOLERANCE:
                break
            step += 1
        if first <= latest:
            touch(state, gauges, old_index, first, latest)
            touch(state, gauges, new_index, first, latest)


@compiled
def apply_changes(state: State, gauge: Gauge, sign: float) -> None:
    state.tally[GAUGES_CHANGED] += 1
    shift = 0.0
    for step in range(gauge.first, gauge.last + 1):
        shift += sign * gauge.change[at(step)]
        gauge.moved[at(step)] += shift
    if abs(shift) > NOTHING:
        for step in range(max(0, gauge.last + 1), state.steps):
            gauge.moved[at(step)] += shift
    gauge.measured = 0


@compiled
def forget_changes(state: State, gauges: Sequence[Gauge]) -> None:
    for place in range(state.touched_count):
        gauge = gauges[at(state.touched[place])]
        for step in range(gauge.first, gauge.last + 1):
            gauge.change[at(step)] = 0.0
        gauge.first, gauge.last = 0, -1
    state.touched_count = 0
