"""A row played out: the volume of each lot, what leaves the pipe, the cost and the unit's own faults."""

import math
from collections.abc import Sequence

from desktopapp.optimiser.search.kernel.basics import at, compiled, product_of, way_of, wide
from desktopapp.optimiser.search.kernel.rows import choice_in, choice_of, period_of, sent
from desktopapp.optimiser.search.records import (
    DELIVERED,
    PERIODS_PLAYED,
    PRODUCTS,
    PUMPED,
    TOLERANCE,
    Duty,
    Row,
    State,
    Unit,
)


@compiled
def note_fault(row: Row, in_horizon: bool, size: float) -> None:
    row.faults += in_horizon
    row.later_faults += not in_horizon
    row.fault_size += size


@compiled
def leaving_parcel(row: Row, parcel: int, gone: float) -> int:
    """The one at the far end once so many m³ have been pumped. It is this one or a later."""
    while parcel < row.count[DELIVERED] - 1 and row.end[DELIVERED, at(parcel)] <= gone + TOLERANCE:
        parcel += 1
    return parcel


@compiled
def turn_round(unit: Unit, row: Row, gone: float) -> bool:
    """What the pipe holds will leave in the opposite order. Returns whether that is more than one parcel."""
    head, count = leaving_parcel(row, wide(0), gone), row.count[DELIVERED]
    for parcel in range(count, head, -1):  # for now, `end` holds where each parcel starts
        row.choice[DELIVERED, parcel] = row.choice[DELIVERED, parcel - 1] ^ PRODUCTS
        row.end[DELIVERED, parcel] = row.end[DELIVERED, parcel - 2] if parcel - 1 > head else gone
    row.end[DELIVERED, head], row.count[DELIVERED] = gone, count + 1
    low, high, mirror = head + 1, count, 2 * gone + unit.volume
    while low <= high:
        choice, start = row.choice[DELIVERED, low], row.end[DELIVERED, low]
        row.choice[DELIVERED, low] = row.choice[DELIVERED, high]
        row.end[DELIVERED, low] = mirror - row.end[DELIVERED, high]
        row.choice[DELIVERED, high], row.end[DELIVERED, high] = choice, mirror - start
        low, high = low + 1, high - 1
    return count - head > 1


@compiled
def size_lots(state: State, unit: Unit, row: Row, choice: int, first: int, end: int) -> None:
    """Work out the volumes and the cost of a batch's lots. The batch is the last parcel so far."""
    way, gone, cost = at(way_of(choice)), row.volume[at(first)], 0.0
    slowest, head = unit.product_rate[at(choice)], 0
    holds_until = gone if unit.slowed else math.inf  # the pipe holds the same products until then
    for rank in range(first, end):
        if gone + TOLERANCE >= holds_until:
            head, last = leaving_parcel(row, head, gone), row.count[DELIVERED] - 1
            slowest = unit.product_rate[at(choice)]
            for parcel in range(head, last):
                slowest = min(slowest, unit.product_rate[at(row.choice[DELIVERED, at(parcel)])])
            holds_until = row.end[DELIVERED, at(head)] if head < last else math.inf
        slot = unit.slots[way, at(state.periods_found[at(rank)])]
        rate = min(slot.rate, slowest)
        gone += rate * slot.duration
        cost += rate * slot.rate_cost + slot.time_cost
        row.volume[at(rank + 1)] = gone
    row.pumping_cost += cost


@compiled
def play_batches(state: State, unit: Unit, row: Row) -> None:
    """Each batch joins the queue of parcels to be delivered, after any reversal and interface."""
    first, near, mixed = 0, row.before[state.horizon], unit.fill_parcels > 1
    held, long_enough = unit.opening_batch, unit.opening_long_enough != 0  # the batch under way
    for batch in range(row.count[PUMPED]):
        choice, end, gone = choice_of(row, batch), first + row.lots[batch], row.volume[at(first)]
        last = row.count[DELIVERED] - 1
        if way_of(choice) != way_of(wide(row.choice[DELIVERED, at(last)])):
            mixed, last = turn_round(unit, row, gone), last + 1
            held, long_enough = gone + unit.volume - row.end[DELIVERED, last - 1], not mixed
            row.cost += unit.reversal_cost
        behind = product_of(wide(row.choice[DELIVERED, at(last)]))
        if product_of(choice) != behind:
            row.cost += unit.interface_cost[at(choice), at(behind)]
            if state.haste:
                row.cost += state.haste * (state.periods - period_of(state, row, first))
            if unit.barred[at(choice), at(behind)]:
                note_fault(row, first < near, 1.0)
            if held < unit.least_batch - TOLERANCE and not long_enough:
                note_fault(row, first < near, 1 + (unit.least_batch - held) / unit.lot)
            mixed, held, long_enough, last = True, 0.0, False, last + 1
            row.choice[DELIVERED, at(last)], row.count[DELIVERED] = choice, last + 1
        state.mixed_until[batch] = row.end[DELIVERED, at(last - 1)] if mixed else 0.0
        if not unit.even:
            size_lots(state, unit, row, choice, first, end)
        reached = row.volume[at(end)]
        row.end[PUMPED, batch], row.end[DELIVERED, at(last)] = reached, reached + unit.volume
        held += reached - gone
        if held > unit.most_batch + TOLERANCE:
            for rank in range(first, end):
                if held - reached + row.volume[rank + 1] > unit.most_batch + TOLERANCE:
                    note_fault(row, rank < near, 1.0)
        first = end


@compiled
def end_run(state: State, unit: Unit, row: Row, run: int, period: int) -> None:
    if 0 < run < unit.least_run:
        note_fault(row, period < state.horizon, float(min(run, unit.least_run - run)))


@compiled
def play_runs(state: State, unit: Unit, row: Row) -> None:
    """A run is pumping in one direction without a rest. A pause does not end it."""
    run, way, due, first, runs = unit.opening_run, 0, unit.slots[0, 0].resumes, 0, 0
    for batch in range(row.count[PUMPED]):
        turned, end = way_of(choice_of(row, batch)), first + row.lots[batch]
        for rank in range(first, end):
            period = wide(state.periods_found[at(rank)])
            slot = unit.slots[at(turned), at(period)]
            if run == 0 or period != due or turned != way:
                end_run(state, unit, row, run, min(period, due))
                run, way = 0, turned
                row.cost += unit.start_cost[at(way)]
                if slot.no_start:
                    note_fault(row, period < state.horizon, 1.0)
            runs += run == 0 or rank == 0
            if slot.shut:
                note_fault(row, period < state.horizon, 1.0)
            run, due = run + 1, unit.slots[at(way), at(period + 1)].resumes
        first = end
    if due < state.periods:
        end_run(state, unit, row, run, due)
    row.runs = runs


@compiled
def note_running(state: State, row: Row) -> None:
    for period in range(state.periods):
        row.running[period] = 0
    first = 0
    for batch in range(row.count[PUMPED]):
        bit, end = 1 << way_of(choice_of(row, batch)), first + row.lots[batch]
        for rank in range(first, end):
            row.running[at(state.periods_found[at(rank)])] = bit
        first = end


@compiled
def check_duties(state: State, unit: Unit, row: Row, duties: Sequence[Duty]) -> None:
    batch, end = 0, wide(row.lots[0])
    for index in range(unit.first_duty, unit.first_duty + unit.duties):
        duty = duties[at(index)]
        pumped = row.before[at(duty.last + 1)]
        if pumped > row.before[at(duty.first)]:
            continue
        while end < pumped:
            batch += 1
            end += row.lots[at(batch)]
        if duty.while_mixed:
            paused = unit.slots[at(way_of(choice_of(row, batch))), at(duty.last)].resumes > duty.last
            if paused or sent(row, duty.last) >= state.mixed_until[at(batch)] - TOLERANCE:
                continue
        note_fault(row, duty.last < state.horizon, 1.0)


@compiled
def keeps_choices(unit: Unit, row: Row) -> bool:
    """It keeps its locks, and pumps only what the unit may."""
    for batch in range(row.count[PUMPED]):
        if row.lots[batch] and not unit.allowed[at(choice_of(row, batch))]:
            return False
    for index in range(unit.locked_lots):
        period = wide(unit.locked_periods[index])
        if choice_in(row, period) != unit.lock[period]:
            return False
    return True


@compiled
def play_row(state: State, unit: Unit, row: Row, duties: Sequence[Duty]) -> None:
    row.cost, row.runs, row.faults, row.later_faults, row.fault_size = 0.0, 0, 0, 0, 0.0
    row.count[DELIVERED] = unit.fill_parcels
    for parcel in range(unit.fill_parcels):
        row.choice[DELIVERED, parcel], row.end[DELIVERED, parcel] = (
            unit.fill_choice[parcel],
            unit.fill_end[parcel],
        )
    if not unit.even:
        row.pumping_cost = 0.0
    if unit.minds_periods or state.run_weight > 0:
        state.tally[PERIODS_PLAYED] += state.periods
        for period in range(state.periods):  # the last to be written for a rank is the period of that lot
            state.periods_found[at(row.before[period])] = period
        play_runs(state, unit, row)
        if unit.coupled:
            note_running(state, row)
    play_batches(state, unit, row)
    check_duties(state, unit, row, duties)
    row.cost += row.pumping_cost
