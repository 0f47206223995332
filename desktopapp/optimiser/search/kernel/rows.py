"""The edits of a row that moves are made of.

A lot's rank is its place among the row's lots. An edit may leave empty or like batches, until `join_batches`.
"""

from desktopapp.optimiser.search.kernel.basics import at, compiled, way_of, wide
from desktopapp.optimiser.search.records import FREE, PERIODS_COPIED, PUMPED, REST, Row, State, Unit


@compiled
def copy_row(state: State, source: Row, target: Row) -> None:
    """All that a move starts from."""
    target.count[PUMPED], target.pumping_cost = source.count[PUMPED], source.pumping_cost
    state.tally[PERIODS_COPIED] += state.periods
    target.first, target.last = state.periods, -1
    for boundary in range(state.periods + 1):
        target.before[boundary] = source.before[boundary]
    for batch in range(source.count[PUMPED]):
        target.choice[PUMPED, batch] = source.choice[PUMPED, batch]
        target.lots[batch] = source.lots[batch]


@compiled
def pumps(row: Row, period: int) -> bool:
    return row.before[at(period + 1)] > row.before[at(period)]


@compiled
def sent(row: Row, boundary: int) -> float:
    """The m³ pumped before it."""
    return row.volume[at(row.before[at(boundary)])]


@compiled
def period_of(state: State, row: Row, rank: int) -> int:
    """When the lot is pumped. The last period, if there is no such lot."""
    low, count = 0, state.periods
    while count > 1:
        half = count >> 1
        low += half * (row.before[at(low + half)] <= rank)
        count -= half
    return low


@compiled
def batch_at(row: Row, rank: int) -> tuple[int, int]:
    """The batch that holds the lot, or else the last, and the rank at which it starts."""
    batch, first = 0, 0
    while batch < row.count[PUMPED] - 1 and first + row.lots[at(batch)] <= rank:
        first += row.lots[at(batch)]
        batch += 1
    return batch, first


@compiled
def choice_of(row: Row, batch: int) -> int:
    return wide(row.choice[PUMPED, at(batch)])


@compiled
def choice_in(row: Row, period: int) -> int:
    if not pumps(row, period):
        return REST
    return choice_of(row, batch_at(row, wide(row.before[period]))[0])


@compiled
def switch_periods(state: State, unit: Unit, row: Row, period: int, step: int, lots: int) -> int:
    """Pump in so many more periods, or fewer, from this one on by `step`. Returns how many were found."""
    onward, sign = 1 if step > 0 else -1, 1 if lots > 0 else -1
    found, switched = 0, state.periods_found
    while found < abs(lots) and 0 <= period < state.periods:
        if unit.lock[at(period)] == FREE and pumps(row, period) == (lots < 0):
            switched[at(found)] = period
            row.pumping_cost += sign * unit.lot_cost[at(period)]
            found, period = found + 1, period + step
        else:
            period += onward
    if found:
        ends = wide(switched[0]), wide(switched[at(found - 1)])
        first, last = min(ends), max(ends)
        row.first, row.last = min(row.first, first), max(row.last, last)
        passed = 0
        for boundary in range(first + 1, last + 1):
            passed += switched[at(passed if onward > 0 else found - 1 - passed)] < boundary
            row.before[at(boundary)] += sign * passed
        for boundary in range(max(0, last + 1), state.periods + 1):
            row.before[at(boundary)] += sign * found
    return found


@compiled
def slide_lots(state: State, unit: Unit, row: Row, first: int, last: int, onward: int) -> None:
    """Each lot of these periods goes one period later (1) or earlier (-1), if there is room."""
    period = last if onward > 0 else first
    while first <= period <= last:
        target = period + onward
        if (
            0 <= target < state.periods
            and pumps(row, period)
            and not pumps(row, target)
            and unit.lock[at(period)] == FREE
            and unit.lock[at(target)] == FREE
        ):
            row.before[at(max(period, target))] -= onward
            row.pumping_cost += unit.lot_cost[at(target)] - unit.lot_cost[at(period)]
            row.first, row.last = min(row.first, period, target), max(row.last, period, target)
        period -= onward


@compiled
def insert_lots(row: Row, rank: int, count: int, choice: int) -> None:
    batch, first = batch_at(row, rank)
    if choice_of(row, batch) == choice:
        row.lots[batch] += count
        return
    for later in range(row.count[PUMPED] - 1, batch - 1, -1):
        row.choice[PUMPED, at(later + 2)] = row.choice[PUMPED, at(later)]
        row.lots[at(later + 2)] = row.lots[at(later)]
    kept = min(rank - first, row.lots[batch])
    row.lots[batch], row.lots[batch + 1], row.choice[PUMPED, batch + 1] = kept, count, choice
    row.lots[batch + 2] -= kept
    row.count[PUMPED] += 2


@compiled
def remove_lots(row: Row, rank: int, count: int) -> None:
    first = 0
    for batch in range(row.count[PUMPED]):
        end = first + row.lots[batch]
        row.lots[batch] -= max(0, min(end, rank + count) - max(first, rank))
        first = end


@compiled
def join_batches(row: Row) -> None:
    last = 0
    for batch in range(1, row.count[PUMPED]):
        choice, lots = choice_of(row, batch), row.lots[at(batch)]
        if choice == choice_of(row, last):
            row.lots[at(last)] += lots
        elif lots:
            last += 1
            row.choice[PUMPED, at(last)], row.lots[at(last)] = choice, lots
    row.count[PUMPED] = last + 1


@compiled
def paint(state: State, unit: Unit, row: Row, period: int, choice: int) -> None:
    """Make this choice in the period, or REST, and leave every other period as it is."""
    if unit.lock[period] != FREE:
        return
    if choice != REST and unit.slots[way_of(choice), period].shut:
        choice = REST
    rank, pumping = wide(row.before[period]), pumps(row, period)
    if pumping:
        remove_lots(row, rank, wide(1))
    if choice != REST:
        insert_lots(row, rank, wide(1), choice)
    if pumping != (choice != REST):
        switch_periods(state, unit, row, period, wide(1), wide(-1 if pumping else 1))
    join_batches(row)
