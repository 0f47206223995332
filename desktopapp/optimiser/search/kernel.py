"""The annealing loop. Compiled by Numba, so only numbers, records and arrays.

`tapes` holds each line's current tape, then each line's best, then two for trials.
"""

from numba import carray

from desktopapp.domain.model import TOLERANCE
from desktopapp.optimiser.search.kernel_moves import Record, below, change_tape, compiled, copy_tape
from desktopapp.optimiser.search.records import DRAWS, LEVEL, LINE, STATE, TANK, TAPE

OVERDRAW_FACTOR = 8.0  # pumping what is not there counts this much more than any other excess


@compiled
def price_tape(state: Record, line: Record, tape: Record) -> bool:
    """Work out the tape's cost, starts and faults. False if it ignores a lock or has no tank."""
    segments = line.segments
    cost, starts, faults, locks_kept = 0.0, 0, 0, 0
    alike = 1  # lots of one product at the pump end
    while alike < segments and tape.queue[segments - 1 - alike] == tape.queue[segments - 1]:
        alike += 1
    resting_since = 0
    for rank in range(tape.count):
        period, product, behind = (
            tape.times[rank],
            tape.queue[segments + rank],
            tape.queue[segments + rank - 1],
        )
        if line.source[product] < 0:
            return False
        cost += line.lot_cost[period]
        locks_kept += line.lock[period] == product
        starts += rank == 0 or period > resting_since
        if alike < segments:
            faults += line.must_move[period] - line.must_move[resting_since]
        if product != behind:
            cost += state.interface_weight
            faults += state.forbidden[product, behind]
            alike = 0
        alike += 1
        resting_since = period + 1
    if alike < segments:
        faults += line.must_move[state.periods] - line.must_move[resting_since]
    tape.cost, tape.starts, tape.faults = cost, starts, faults
    return locks_kept == line.locked_lots


@compiled
def note_flow(state: Record, tanks: Record, levels: Record, index: int, period: int, volume: float) -> None:
    tank = tanks[index]
    if tank.first > tank.last:
        state.touched[state.touched_count] = index
        state.touched_count += 1
        tank.first = period
    tank.first, tank.last = min(tank.first, period), max(tank.last, period)
    levels[index, period].change += volume


@compiled
def note_changes(
    state: Record, tanks: Record, levels: Record, line: Record, old: Record, new: Record
) -> None:
    """Record how the flows of each tank differ between two tapes."""
    was, now = 0, 0
    while was < old.count or now < new.count:
        old_time = old.times[was] if was < old.count else state.periods
        new_time = new.times[now] if now < new.count else state.periods
        period = min(old_time, new_time)
        old_source = old_target = new_source = new_target = -1
        if old_time == period:
            old_source, old_target = line.source[old.queue[line.segments + was]], line.target[old.queue[was]]
            was += 1
        if new_time == period:
            new_source, new_target = line.source[new.queue[line.segments + now]], line.target[new.queue[now]]
            now += 1
        if old_source != new_source:
            if old_source >= 0:
                note_flow(state, tanks, levels, old_source, period, line.lot)
                levels[old_source, period].draws_change -= 1
            if new_source >= 0:
                note_flow(state, tanks, levels, new_source, period, -line.lot)
                levels[new_source, period].draws_change += 1
        if old_target != new_target:
            if old_target >= 0:
                note_flow(state, tanks, levels, old_target, period, -line.lot)
            if new_target >= 0:
                note_flow(state, tanks, levels, new_target, period, line.lot)


@compiled
def breach_penalty_change(state: Record, tank: Record, cells: Record) -> float:
    shift, penalty, breaches = 0.0, 0.0, 0
    for period in range(tank.first, state.periods):
        cell = cells[period]
        shift += cell.change
        if shift != 0:
            before = max(cell.low - cell.level, cell.level - cell.high)
            after = max(cell.low - cell.level - shift, cell.level + shift - cell.high)
            if before > TOLERANCE:
                penalty -= cell.weight * (before + state.breach_step)
                breaches -= 1
            if after > TOLERANCE:
                penalty += cell.weight * (after + state.breach_step)
                breaches += 1
        elif period >= tank.last:
            break
    state.breaches_change += breaches
    return penalty


@compiled
def measure_excess(state: Record, tank: Record, cells: Record) -> None:
    shift, shortage, overflow, overdrawn = 0.0, -tank.allowed_shortage, -tank.allowed_overflow, 0.0
    for period in range(state.periods):
        cell = cells[period]
        shift += cell.change
        level = cell.level + shift
        shortage, overflow = max(shortage, cell.low - level), max(overflow, level - cell.high)
        if level < -TOLERANCE and cell.draws + cell.draws_change > 0:
            overdrawn -= level
    tank.trial_excess = shortage + tank.allowed_shortage + overflow + tank.allowed_overflow
    tank.trial_overdrawn = overdrawn


@compiled
def penalty_change(state: Record, tanks: Record, levels: Record) -> float:
    change = 0.0
    for slot in range(state.touched_count):
        tank, cells = tanks[state.touched[slot]], levels[state.touched[slot]]
        change += breach_penalty_change(state, tank, cells)
        if state.excess_weight > 0:
            measure_excess(state, tank, cells)
            overdrawn = OVERDRAW_FACTOR * (tank.trial_overdrawn - tank.overdrawn)
            change += state.excess_weight * (tank.trial_excess - tank.excess + overdrawn)
    return change


@compiled
def settle_tanks(state: Record, tanks: Record, levels: Record, accept: bool) -> None:
    """Apply the noted changes, or forget them."""
    for slot in range(state.touched_count):
        tank, cells = tanks[state.touched[slot]], levels[state.touched[slot]]
        if accept:
            if state.seek_closest and state.excess_weight == 0:
                measure_excess(state, tank, cells)
            shift = 0.0
            for period in range(tank.first, state.periods):
                cell = cells[period]
                shift += cell.change
                cell.level += shift
                cell.draws += cell.draws_change
                if shift == 0 and period >= tank.last:
                    break
            state.excess += tank.trial_excess - tank.excess
            state.overdrawn += tank.trial_overdrawn - tank.overdrawn
            tank.excess, tank.overdrawn = tank.trial_excess, tank.trial_overdrawn
        for period in range(tank.first, tank.last + 1):
            cells[period].change, cells[period].draws_change = 0.0, 0
        tank.first, tank.last = 0, -1
    if accept:
        state.breaches += state.breaches_change
    state.touched_count, state.breaches_change = 0, 0


@compiled
def keep_if_best(state: Record, lines: Record, tapes: Record) -> None:
    if not state.seek_closest and (state.breaches or state.faults):
        return
    score = (float(state.faults), state.overdrawn, state.excess, state.cost, float(state.starts))
    for rank in range(5):
        if score[rank] > state.best[rank] + 1e-4:
            return
        if score[rank] < state.best[rank] - 1e-4:
            for index in range(5):
                state.best[index] = score[index]
            for index in range(state.lines):
                copy_tape(tapes[index], tapes[state.lines + index], lines[index].segments)
            state.improved = 1
            return


@compiled
def review_weights(state: Record, lines: Record, tapes: Record, tanks: Record, levels: Record) -> None:
    """A limit that is being broken gets dearer, and one that is kept gets cheaper."""
    for index in range(state.tanks):
        for period in range(state.periods if tanks[index].in_region else 0):
            cell = levels[index, period]
            if max(cell.low - cell.level, cell.level - cell.high) > TOLERANCE:
                cell.weight = min(state.most_weight, cell.weight * state.weight_rise)
            else:
                cell.weight = max(state.least_weight, cell.weight * state.weight_fall)
    for index in range(state.lines):
        line = lines[index]
        if state.excess_weight > 0:
            line.fault_weight = 1e4 * state.excess_weight * line.lot
        elif tapes[index].faults:
            line.fault_weight = min(state.most_weight * line.lot, line.fault_weight * state.weight_rise)
        else:
            line.fault_weight = max(state.least_weight * line.lot, line.fault_weight * state.weight_fall)


@compiled
def try_move(state: Record, lines: Record, tapes: Record, tanks: Record, levels: Record) -> None:
    """Change one line, or two that meet at a site in the same way at about the same time."""
    first, kind = state.region_lines[below(state, state.region_size)], below(state, 100)
    period = state.region_start + below(state, state.region_periods)
    second = -1
    if lines[first].neighbour_count and below(state, 5) == 0:
        second = lines[first].neighbours[below(state, lines[first].neighbour_count)]
    moved, change = 1 + (second >= 0 and lines[second].in_region != 0), 0.0
    for slot in range(moved):
        index = second if slot else first
        line, old, new = lines[index], tapes[index], tapes[2 * state.lines + slot]
        copy_tape(old, new, line.segments)
        if not (
            line.product_count
            and change_tape(state, line, new, kind, period)
            and price_tape(state, line, new)
        ):
            return
        change += new.cost - old.cost + state.start_weight * (new.starts - old.starts)
        change += line.fault_weight * (new.faults - old.faults)
    allowed = state.temperature * state.thresholds[below(state, DRAWS)]
    if change > allowed and state.breaches == 0 and state.excess_weight == 0:
        return
    for slot in range(moved):
        index = second if slot else first
        note_changes(state, tanks, levels, lines[index], tapes[index], tapes[2 * state.lines + slot])
    accept = change + penalty_change(state, tanks, levels) <= allowed
    settle_tanks(state, tanks, levels, accept)
    if accept:
        for slot in range(moved):
            index = second if slot else first
            old, new = tapes[index], tapes[2 * state.lines + slot]
            state.cost += new.cost - old.cost
            state.starts += new.starts - old.starts
            state.faults += new.faults - old.faults
            copy_tape(new, old, lines[index].segments)
        keep_if_best(state, lines, tapes)


@compiled
def take_stock(state: Record, lines: Record, tapes: Record, tanks: Record, levels: Record) -> None:
    """Work out the totals afresh, since the annealer may have changed the schedule or the limits."""
    state.cost = state.excess = state.overdrawn = 0.0
    state.starts = state.faults = state.breaches = 0
    for index in range(state.lines):
        tape = tapes[index]
        price_tape(state, lines[index], tape)
        state.cost += tape.cost
        state.starts += tape.starts
        state.faults += tape.faults
    for index in range(state.tanks):
        tank = tanks[index]
        tank.first, tank.last, tank.trial_excess, tank.trial_overdrawn = 0, -1, 0.0, 0.0
        if state.seek_closest:
            measure_excess(state, tank, levels[index])
        tank.excess, tank.overdrawn = tank.trial_excess, tank.trial_overdrawn
        state.excess += tank.excess
        state.overdrawn += tank.overdrawn
        for period in range(state.periods):
            cell = levels[index, period]
            state.breaches += max(cell.low - cell.level, cell.level - cell.high) > TOLERANCE
    keep_if_best(state, lines, tapes)


def anneal(state_at: int, lines_at: int, tapes_at: int, tanks_at: int, levels_at: int) -> None:
    """The entry point: make `state.moves` moves on the records at these addresses."""
    state = carray(state_at, 1, STATE)[0]
    lines = carray(lines_at, state.lines, LINE)
    tapes = carray(tapes_at, 2 * state.lines + 2, TAPE)
    tanks = carray(tanks_at, state.tanks, TANK)
    levels = carray(levels_at, (state.tanks, state.periods), LEVEL)
    take_stock(state, lines, tapes, tanks, levels)
    for _ in range(state.moves // state.review_interval):
        review_weights(state, lines, tapes, tanks, levels)
        state.temperature *= state.cooling
        for _ in range(state.review_interval):
            try_move(state, lines, tapes, tanks, levels)
