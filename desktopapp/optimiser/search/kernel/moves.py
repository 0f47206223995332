"""Random changes to one row. Each returns False if it came to nothing, with the row spoilt."""

from collections.abc import Sequence

from desktopapp.optimiser.search.kernel.basics import at, below, compiled, either_way, span, way_of, wide
from desktopapp.optimiser.search.kernel.rows import (
    batch_at,
    choice_in,
    choice_of,
    insert_lots,
    paint,
    period_of,
    pumps,
    remove_lots,
    slide_lots,
    switch_periods,
)
from desktopapp.optimiser.search.records import PUMPED, REST, TOLERANCE, Gauge, Move, Row, State, Unit
from desktopapp.optimiser.tuning.kernel import FARTHEST_LOT, FARTHEST_PERIOD, LONGEST_RUN, STOCK_DRAWS

_NOWHERE = -1


@compiled
def within(state: State, period: int) -> int:
    return max(0, min(state.periods - 1, period))


@compiled
def is_calm(state: State, unit: Unit) -> bool:
    return unit.calm != 0 or state.run_weight > 0


@compiled
def run_edge(state: State, row: Row, period: int, onward: int) -> int:
    """The last period, going this way, of the pumping that goes on from this one."""
    while 0 <= period + onward < state.periods and pumps(row, period + onward):
        period += onward
    return period


@compiled
def take_periods(state: State, unit: Unit, row: Row, period: int, step: int, count: int) -> int:
    """Pump in so many more. A calm unit mostly takes them side by side, and often next to a run."""
    if is_calm(state, unit) and below(state, 8):
        step = 1 if step > 0 else -1
        if row.before[state.periods] and (count < unit.least_run or below(state, 2)):
            rank = min(row.before[period] - below(state, 2), row.before[state.periods] - 1)
            period = period_of(state, row, max(0, rank))
    return switch_periods(state, unit, row, period, step, count)


@compiled
def free_periods(state: State, unit: Unit, row: Row, period: int, onward: int, count: int) -> int:
    """Pump in so many fewer. A calm unit mostly gives them up from one end of a run."""
    if is_calm(state, unit) and below(state, 8):
        period = run_edge(state, row, period, -onward)
    return switch_periods(state, unit, row, period, onward, -count)


@compiled
def rank_near(state: State, rank: int, last: int) -> int:
    """From 0 to `last`, and more often than not the given one."""
    if below(state, 5) >= 3:
        rank += either_way(state) * span(state, min(last + 1, FARTHEST_LOT))
    return max(0, min(last, rank))


@compiled
def batch_edge(state: State, row: Row, rank: int) -> int:
    batch, first = batch_at(row, rank)
    return first + row.lots[batch] * below(state, 2)


@compiled
def choice_beside(state: State, row: Row, rank: int) -> int:
    """Of the lot of this rank, or of the one before."""
    return choice_of(row, batch_at(row, rank - below(state, 2))[0])


@compiled
def any_choice(state: State, gauges: Sequence[Gauge], unit: Unit, period: int) -> int:
    """More likely one whose product is there to be pumped."""
    step, choice = at(state.step_of[at(period)]), 0
    for _ in range(STOCK_DRAWS):
        choice = wide(unit.choices[at(below(state, unit.choice_count))])
        gauge = gauges[at(unit.source[at(choice)])]
        if gauge.moved[step] - gauge.low[step] >= unit.lot - TOLERANCE:
            break
    return choice


@compiled
def add_lots(
    state: State, gauges: Sequence[Gauge], unit: Unit, row: Row, period: int, as_batch: bool
) -> bool:
    most = state.stride * (2 * int(unit.volume / unit.lot) + LONGEST_RUN) if as_batch else state.stride
    rank = rank_near(state, wide(row.before[period]), wide(row.before[state.periods]))
    step = either_way(state) * (1 + below(state, 4) * below(state, 2))
    count = span(state, most)
    if unit.least_run > count and below(state, 4) == 0:
        count = unit.least_run
    count = take_periods(state, unit, row, period, step, count)
    if as_batch and below(state, 4):
        rank = batch_edge(state, row, rank)
    fresh = as_batch and below(state, 4) > 0
    insert_lots(
        row,
        rank,
        count,
        any_choice(state, gauges, unit, period) if fresh else choice_beside(state, row, rank),
    )
    return count > 0


@compiled
def retime(state: State, unit: Unit, row: Row, period: int, whole_run: bool) -> bool:
    """Some lots, or all of a run, are pumped at another time. The batches keep their order."""
    onward, count = either_way(state), span(state, state.stride * (1 if below(state, 4) else LONGEST_RUN))
    if whole_run:
        period = run_edge(state, row, period, onward)
        count = abs(run_edge(state, row, period, -onward) - period) + 1
    count = free_periods(state, unit, row, period, -onward, count)
    period = within(state, period + onward * span(state, min(state.periods, FARTHEST_PERIOD)))
    return count > 0 and take_periods(state, unit, row, period, onward, count) == count


@compiled
def repaint(state: State, row: Row, rank: int, choice: int) -> bool:
    """A batch, or its head or its tail, takes this choice or that of a batch beside it."""
    batch, first = batch_at(row, rank)
    lots, part = wide(row.lots[batch]), below(state, 3)
    count = lots if part == 2 else span(state, lots)
    if below(state, 2):
        following = batch < row.count[PUMPED] - 1 and (part == 1 or below(state, 2))
        choice = choice_of(row, batch + 1 if following else max(0, batch - 1))
    if choice == choice_of(row, batch):
        return False
    first += (lots - count) * (part == 1)
    remove_lots(row, first, count)
    insert_lots(row, first, count, choice)
    return True


@compiled
def shift_interface(state: State, row: Row, rank: int) -> bool:
    """A batch gives lots to the one beside it, or to the one beyond that, which shifts the one between."""
    batch = batch_at(row, rank)[0]
    other = batch + either_way(state) * (1 + below(state, 2))
    if not 0 <= other < row.count[PUMPED]:
        return False
    count = min(row.lots[batch], span(state, state.stride * LONGEST_RUN))
    row.lots[batch] -= count
    row.lots[other] += count
    return True


@compiled
def drop_or_move_batch(state: State, unit: Unit, row: Row, rank: int, drop: bool) -> bool:
    batch, first = batch_at(row, rank)
    choice, lots = choice_of(row, batch), wide(row.lots[batch])
    count = lots if below(state, 3) else span(state, lots)
    row.lots[batch] -= count
    if drop:
        period = period_of(state, row, first + (lots - count) * below(state, 2))
        return switch_periods(state, unit, row, period, wide(1), -count) == count
    left, reach = row.before[state.periods] - count, state.stride * FARTHEST_LOT
    earliest, latest = max(0, first - reach), min(left, first + reach)
    insert_lots(row, batch_edge(state, row, earliest + below(state, latest - earliest + 1)), count, choice)
    return True


@compiled
def nearest_batch(state: State, row: Row, period: int) -> tuple[int, int]:
    """The cargo's batch that is nearest the period, or -1, and the rank at which it starts."""
    rank, first, found, found_first, least = row.before[period], 0, -1, 0, 2 * state.periods
    for batch in range(row.count[PUMPED]):
        distance = max(first - rank, rank - first - row.lots[batch])
        if choice_of(row, batch) == state.cargo and distance < least:
            found, found_first, least = batch, first, distance
        first += row.lots[batch]
    return found, found_first


@compiled
def choose_cargo(state: State, unit: Unit, row: Row, period: int) -> None:
    """All or part of a batch, to go to another time or nowhere; or else more of its product."""
    batch = batch_at(row, wide(row.before[period]))[0]
    lots, where = wide(row.lots[batch]), below(state, 8)
    state.cargo, state.move_from, state.move_to = choice_of(row, batch), period, _NOWHERE
    state.cargo_volume = unit.lot * (lots if below(state, 4) == 0 else span(state, lots + LONGEST_RUN))
    if where == 0:
        state.move_from, state.move_to = _NOWHERE, period
    elif where > 1:
        state.move_to = within(state, period + either_way(state) * below(state, 2 * FARTHEST_PERIOD))


@compiled
def carry(state: State, unit: Unit, row: Row) -> bool:
    """The same cargo may be carried on each line of a chain, so that the tanks between them hardly notice."""
    if not unit.allowed[state.cargo]:
        return False
    count = max(1, int(state.cargo_volume / unit.lot + below(state, 8) / 8))
    if state.move_from != _NOWHERE:
        batch, first = nearest_batch(state, row, state.move_from)
        if batch < 0 or row.lots[batch] == 0:
            return False
        count = min(count, row.lots[batch])
        rank = max(first, min(first + row.lots[batch] - count, row.before[state.move_from] - count // 2))
        row.lots[batch] -= count
        if free_periods(state, unit, row, period_of(state, row, rank), wide(1), count) < count:
            return False
    if state.move_to != _NOWHERE:
        period = state.move_to
        rank = wide(row.before[period])
        batch, first = nearest_batch(state, row, period)
        if batch >= 0 and below(state, 8):
            end = first + row.lots[batch]
            if not first <= rank <= end:
                period = period_of(state, row, first if rank < first else end - 1) if end else 0
            rank = first
        else:
            rank = batch_edge(state, row, rank) if below(state, 2) else rank
        step = either_way(state) * (1 + below(state, 2))
        found = take_periods(
            state, unit, row, period, step, count if is_calm(state, unit) else (count + below(state, 2)) // 2
        )
        found += take_periods(state, unit, row, period, -step, count - found)
        insert_lots(row, rank, found, state.cargo)
    return True


@compiled
def choose_slide(state: State, period: int) -> None:
    reach = span(state, min(state.periods, FARTHEST_PERIOD))
    state.move_from, state.move_to = (
        within(state, period - below(state, reach)),
        within(state, period + reach),
    )
    state.slide_by = either_way(state) * span(state, LONGEST_RUN // 2)


@compiled
def slide(state: State, unit: Unit, row: Row) -> bool:
    """A stretch of time shifts on each unit of a chain, so that they keep in step. Calm runs stay whole."""
    first, last, onward = state.move_from, state.move_to, 1 if state.slide_by > 0 else -1
    if is_calm(state, unit):
        first, last = run_edge(state, row, first, wide(-1)), run_edge(state, row, last, wide(1))
    for _ in range(abs(state.slide_by)):
        slide_lots(state, unit, row, first, last, onward)
        first, last = within(state, first + onward), within(state, last + onward)
    return row.first <= row.last


@compiled
def goes_on(unit: Unit, row: Row, period: int, choice: int) -> bool:
    """An order of this choice takes in the period, if only as a pause."""
    return choice_in(row, period) == choice or unit.slots[way_of(choice), period].resumes > period


@compiled
def change_order(state: State, unit: Unit, row: Row, period: int, shift: bool) -> bool:
    """One order is moved or resized, and no other changes unless it is in the way."""
    choice, start, end = choice_in(row, period), period, period + 1
    while start > 0 and goes_on(unit, row, start - 1, choice):
        start -= 1
    while end < state.periods and goes_on(unit, row, end, choice):
        end += 1
    by, at_head = either_way(state) * span(state, 2 * LONGEST_RUN), below(state, 2)
    for each in range(start, end):
        paint(state, unit, row, each, wide(REST))
    start, end = start + by * (shift or at_head), end + by * (shift or not at_head)
    for each in range(max(0, start), min(state.periods, end)):
        paint(state, unit, row, each, choice)
    return True


@compiled
def restore(state: State, unit: Unit, row: Row, period: int) -> bool:
    """Some periods get their issued orders back."""
    reach = 1 + below(state, state.horizon)
    for each in range(max(0, period - below(state, reach)), min(state.horizon, period + reach)):
        paint(state, unit, row, each, wide(unit.ordered[each]))
    return row.first <= row.last or period < state.horizon


@compiled
def change_row(state: State, gauges: Sequence[Gauge], unit: Unit, row: Row, kind: int, period: int) -> bool:
    """Make a move of this kind near this period."""
    lots = wide(row.before[state.periods])
    if kind == Move.CARRY:
        return carry(state, unit, row)
    if kind == Move.SLIDE:
        return slide(state, unit, row)
    if kind == Move.RESTORE:
        return restore(state, unit, row, period)
    if kind == Move.ADD_LOTS or kind == Move.ADD_BATCH or lots == 0:
        return add_lots(state, gauges, unit, row, period, kind > Move.ADD_LOTS)
    rank = wide(row.before[period])
    if rank == lots or (row.before[period + 1] == rank and below(state, 2)):
        rank = max(0, rank - span(state, 4))
    if kind == Move.RETIME or kind == Move.MOVE_RUN:
        return retime(state, unit, row, period_of(state, row, rank), kind == Move.MOVE_RUN)
    if kind == Move.SHIFT_ORDER or kind == Move.RESIZE_ORDER:
        return change_order(state, unit, row, period_of(state, row, rank), kind == Move.SHIFT_ORDER)
    near = rank_near(state, rank, lots - 1)
    if kind == Move.REPAINT:
        return repaint(state, row, near, any_choice(state, gauges, unit, period_of(state, row, near)))
    if kind == Move.SHIFT_INTERFACE:
        return shift_interface(state, row, near)
    if kind == Move.DROP_BATCH or kind == Move.MOVE_BATCH:
        return drop_or_move_batch(state, unit, row, near, kind == Move.DROP_BATCH)
    batch = batch_at(row, near)[0]
    count = min(row.lots[batch], span(state, state.stride))
    row.lots[batch] -= count
    if kind == Move.DROP_LOTS:
        return free_periods(state, unit, row, period_of(state, row, rank), either_way(state), count) == count
    near = max(0, min(lots - count, near + either_way(state) * span(state, min(lots + 1, FARTHEST_LOT))))
    insert_lots(row, near, count, choice_beside(state, row, near))
    return True
