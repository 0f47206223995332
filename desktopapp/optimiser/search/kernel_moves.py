"""Random changes to one line's tape. Compiled by Numba, so only numbers, records and arrays."""

from typing import Any

import numpy as np
from numba import njit

from desktopapp.optimiser.search.records import CLOSED, FREE

Record = Any

# Without reference counting or Python's errors, the machine code needs nothing of Numba to run.
compiled = njit(_nrt=False, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)

# Each kind of move takes the percentages up to its number.
RETIME, ADD_LOT, DROP_LOT, SHIFT_LOT, REPAINT, ADD_BATCH, DROP_BATCH, MOVE_BATCH = (
    26,
    43,
    60,
    68,
    80,
    88,
    93,
    100,
)


@compiled
def below(state: Record, limit: int) -> int:
    """A random whole number from 0 to limit - 1."""
    state.random = state.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (int(np.int64(state.random >> np.uint64(33))) * limit) >> 31


@compiled
def span(state: Record, most: int) -> int:
    """A random length from 1 to most, the short ones likelier."""
    return 1 + below(state, 1 + below(state, 1 + below(state, most)))


@compiled
def copy_tape(source: Record, target: Record, segments: int) -> None:
    target.count, target.cost = source.count, source.cost
    target.starts, target.faults = source.starts, source.faults
    for index in range(source.count):
        target.times[index] = source.times[index]
    for index in range(source.count + segments):
        target.queue[index] = source.queue[index]


@compiled
def lots_before(tape: Record, period: int) -> int:
    low, high = np.int64(0), tape.count
    while low < high:
        middle = (low + high) >> 1
        if tape.times[middle] < period:
            low = middle + 1
        else:
            high = middle
    return int(low)


@compiled
def take_period(state: Record, line: Record, tape: Record, period: int, step: int) -> int:
    """Start pumping in the first free period from this one, going by `step`. Returns its rank, or -1."""
    rank = lots_before(tape, period)
    while 0 <= period < state.periods:
        if rank < tape.count and tape.times[rank] == period:
            rank += step > 0
        elif line.lock[period] != CLOSED:
            for index in range(tape.count, rank, -1):
                tape.times[index] = tape.times[index - 1]
            tape.times[rank] = period
            tape.count += 1
            return rank
        period += step
        if step < 0 and rank > 0 and tape.times[rank - 1] == period:
            rank -= 1
    return -1


@compiled
def free_periods(tape: Record, rank: int, count: int) -> None:
    tape.count -= count
    for index in range(rank, tape.count):
        tape.times[index] = tape.times[index + count]


@compiled
def insert_lots(tape: Record, length: int, place: int, count: int, product: int) -> None:
    """Places count along the queue, which holds `length` lots before the change."""
    for index in range(length - 1, place - 1, -1):
        tape.queue[index + count] = tape.queue[index]
    for index in range(place, place + count):
        tape.queue[index] = product


@compiled
def remove_lots(tape: Record, length: int, place: int, count: int) -> None:
    for index in range(place, length - count):
        tape.queue[index] = tape.queue[index + count]


@compiled
def batch_around(tape: Record, segments: int, length: int, place: int) -> tuple[int, int]:
    first, end = place, place + 1
    while first > segments and tape.queue[first - 1] == tape.queue[place]:
        first -= 1
    while end < length and tape.queue[end] == tape.queue[place]:
        end += 1
    return first, end


@compiled
def place_near(state: Record, segments: int, length: int, place: int) -> int:
    """A place in the queue from `segments` to `length`, more often than not the given one."""
    if below(state, 5) < 3:
        return min(place, length)
    distance = span(state, min(length, 40))
    return max(segments, min(length, place + (distance if below(state, 2) else -distance)))


@compiled
def batch_edge(state: Record, tape: Record, segments: int, length: int, place: int) -> int:
    if place >= length:
        return length
    first, end = batch_around(tape, segments, length, place)
    return first if below(state, 2) else end


@compiled
def neighbouring_product(state: Record, tape: Record, length: int, place: int) -> int:
    return tape.queue[place] if place < length and below(state, 2) else tape.queue[place - 1]


@compiled
def any_product(state: Record, line: Record) -> int:
    return line.products[below(state, line.product_count)]


@compiled
def add_lots(state: Record, line: Record, tape: Record, period: int, as_batch: bool) -> bool:
    length = line.segments + tape.count
    count = span(state, 2 * line.segments + 8) if as_batch else 1
    step = 1 if below(state, 2) else -1
    stride = step * (1 + below(state, 4) * below(state, 2))
    place = place_near(state, line.segments, length, line.segments + lots_before(tape, period))
    for index in range(count):
        if take_period(state, line, tape, max(0, min(state.periods - 1, period + index * stride)), step) < 0:
            count = index
            break
    if as_batch and below(state, 4):
        place = batch_edge(state, tape, line.segments, length, place)
    fresh = as_batch and below(state, 4) > 0
    product = any_product(state, line) if fresh else neighbouring_product(state, tape, length, place)
    insert_lots(tape, length, place, count, product)
    return count > 0


@compiled
def retime(state: Record, line: Record, tape: Record, rank: int) -> bool:
    step = 1 if below(state, 2) else -1
    count = 1 if below(state, 4) else min(span(state, 8), tape.count - rank)
    period = max(0, min(state.periods - 1, tape.times[rank] + step * span(state, min(state.periods, 60))))
    free_periods(tape, rank, count)
    while count and take_period(state, line, tape, period, step) >= 0:
        count -= 1
    return count == 0


@compiled
def repaint(state: Record, line: Record, tape: Record, place: int) -> bool:
    length = line.segments + tape.count
    first, end = batch_around(tape, line.segments, length, place)
    part = below(state, 3)
    if part == 0:
        end = first + span(state, end - first)
    elif part == 1:
        first = end - span(state, end - first)
    product = any_product(state, line)
    if below(state, 2):
        product = (
            tape.queue[end] if end < length and (part == 1 or below(state, 2)) else tape.queue[first - 1]
        )
    changed = product != tape.queue[first]
    for index in range(first, end):
        tape.queue[index] = product
    return changed


@compiled
def change_tape(state: Record, line: Record, tape: Record, kind: int, period: int) -> bool:
    """Make a move of this kind near this period. False if it came to nothing, with the tape spoilt."""
    if RETIME <= kind < ADD_LOT or REPAINT <= kind < ADD_BATCH or tape.count == 0:
        return add_lots(state, line, tape, period, kind >= ADD_LOT)
    segments, length = line.segments, line.segments + tape.count
    rank = lots_before(tape, period)
    if rank == tape.count or (rank > 0 and tape.times[rank] > period and below(state, 2)):
        rank = max(0, rank - span(state, 4))
    if kind < RETIME:
        return retime(state, line, tape, rank)
    place = min(length - 1, place_near(state, segments, length, segments + rank))
    if kind < DROP_LOT:
        if line.lock[tape.times[rank]] != FREE:
            return False
        free_periods(tape, rank, np.int64(1))
        remove_lots(tape, length, place, np.int64(1))
    elif kind < SHIFT_LOT:
        remove_lots(tape, length, place, np.int64(1))
        distance = span(state, min(length, 40))
        place = max(segments, min(length - 1, place + (distance if below(state, 2) else -distance)))
        insert_lots(
            tape, length - 1, place, np.int64(1), neighbouring_product(state, tape, length - 1, place)
        )
    elif kind < REPAINT:
        return repaint(state, line, tape, place)
    else:
        first, end = batch_around(tape, segments, length, place)
        product, count = np.int64(tape.queue[first]), end - first
        if below(state, 3) == 0:
            count = span(state, count)
        remove_lots(tape, length, first, count)
        if kind < DROP_BATCH:
            free_periods(tape, end - count - segments if below(state, 2) else first - segments, count)
        else:
            length -= count
            place = max(segments, min(length, first - 40 + below(state, 80)))
            if length - segments < 40:
                place = segments + below(state, length - segments + 1)
            insert_lots(tape, length, batch_edge(state, tape, segments, length, place), count, product)
    return True
