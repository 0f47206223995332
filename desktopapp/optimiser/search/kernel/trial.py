"""One move: where it is made, what it would cost, and making it or not."""

import math

from desktopapp.optimiser.search.kernel.basics import at, below, compiled, product_of, span, way_of, wide
from desktopapp.optimiser.search.kernel.couplings import shift_loads
from desktopapp.optimiser.search.kernel.flows import (
    add_resized_lots,
    apply_changes,
    forget_changes,
    note_changes,
)
from desktopapp.optimiser.search.kernel.gauges import measure, try_changes
from desktopapp.optimiser.search.kernel.moments import check_inside, find_crossings
from desktopapp.optimiser.search.kernel.moves import change_row, choose_cargo, choose_slide
from desktopapp.optimiser.search.kernel.orders import count_disturbance
from desktopapp.optimiser.search.kernel.play import keeps_choices, play_row
from desktopapp.optimiser.search.kernel.rows import batch_at, choice_of, copy_row, join_batches
from desktopapp.optimiser.search.records import (
    DRAWS,
    EXCESS,
    HIGH,
    LONGEST_CHAIN,
    LOW,
    MOVES,
    PRODUCT_BITS,
    TOLERANCE,
    WAYS,
    Memory,
    Move,
    State,
)
from desktopapp.optimiser.tuning.kernel import OVERDRAW_FACTOR


@compiled
def choose_place(state: State, memory: Memory) -> int:
    """Starts the chain, and returns the period."""
    state.chain[0] = state.region_units[below(state, state.region_size)]
    if state.breaches and below(state, 100) < state.focus_share:
        index = below(state, state.gauges)
        step = state.steps - 1 if below(state, 2) else below(state, state.steps)
        for _ in range(state.gauges):
            index = index + 1 if index + 1 < state.gauges else 0
            gauge = memory.gauges[index]
            if gauge.breaches and gauge.link_count:
                while (
                    step
                    and gauge.aim_low[step] - TOLERANCE
                    <= gauge.moved[step]
                    <= gauge.aim_high[step] + TOLERANCE
                ):
                    step -= 1
                state.chain[0] = memory.links[gauge.links[below(state, gauge.link_count)]].unit
                return max(0, state.edge[step + 1] - span(state, state.horizon + 1))
    return state.region_start + below(state, state.region_periods)


@compiled
def extend_chain(state: State, memory: Memory, length: int, onward: int) -> bool:
    """Add a unit that is upstream or downstream of the last, as the cargo goes. The cargo takes its way."""
    unit, side = memory.units[at(state.chain[length - 1])], 2 * way_of(state.cargo) + onward
    if unit.neighbour_count[side] == 0:
        return False
    neighbour = unit.neighbours[side, below(state, unit.neighbour_count[side])]
    index, way = neighbour // WAYS, neighbour % WAYS
    for place in range(length):
        if state.chain[place] == index:
            return False
    state.chain[length], state.cargo = index, way << PRODUCT_BITS | product_of(state.cargo)
    return memory.units[index].in_region != 0


@compiled
def change_chain(state: State, memory: Memory) -> int:
    """Make the same kind of move on the trial rows of units that follow one another. Returns how many."""
    kind, period, onward = (
        wide(state.kinds[below(state, DRAWS)]),
        choose_place(state, memory),
        below(state, 2),
    )
    together = kind == Move.CARRY or kind == Move.SLIDE
    longest, share = (LONGEST_CHAIN, state.carry_share) if together else (2, state.chain_share)
    length = 0
    while True:
        unit = memory.units[at(state.chain[length])]
        row = memory.rows[at(unit.row ^ 1)]
        copy_row(state, memory.rows[at(unit.row)], row)
        if length == 0 and kind == Move.CARRY:
            choose_cargo(state, unit, row, period)
        elif length == 0 and kind == Move.SLIDE:
            choose_slide(state, period)
        if not (unit.choice_count and change_row(state, memory.gauges, unit, row, kind, period)):
            return length
        join_batches(row)
        if not keeps_choices(unit, row):
            return length
        length += 1
        if length == longest or below(state, 100) >= share:
            return length
        if kind != Move.CARRY:
            state.cargo = choice_of(row, batch_at(row, wide(row.before[period]))[0])
        if not extend_chain(state, memory, length, onward):
            return length


@compiled
def price_chain(state: State, memory: Memory, length: int) -> float:
    """What the trial rows add to the cost and to the penalties for faults and disturbance."""
    added, changes = 0.0, 0
    for place in range(length):
        unit = memory.units[at(state.chain[place])]
        old, new = memory.rows[at(unit.row)], memory.rows[at(unit.row ^ 1)]
        play_row(state, unit, new, memory.duties)
        new.disturbance = count_disturbance(state, unit, new) if state.change_weight else 0
        added += new.cost - old.cost + unit.fault_weight * (new.fault_size - old.fault_size)
        added += state.run_weight * (new.runs - old.runs)
        changes += new.disturbance - old.disturbance
    surplus = state.disturbance - state.allowed_disturbance
    return added + state.change_weight * (max(0, surplus + changes) - max(0, surplus))


@compiled
def late_penalty(state: State, memory: Memory) -> float:
    """The penalties that are worked out only once a move has been made."""
    total = state.coupling_penalty
    for place in range(state.touched_count):
        index = wide(state.touched[place])
        gauge = memory.gauges[at(index)]
        total += gauge.inner_penalty
        if state.excess_weight > 0:
            measure(state, memory, index)
            excess = gauge.worst[EXCESS, LOW] + gauge.worst[EXCESS, HIGH]
            total += state.excess_weight * (excess + OVERDRAW_FACTOR * gauge.overdrawn)
    return total


@compiled
def hope_of(state: State, memory: Memory, length: int) -> float:
    """The most that the chain's gauges could save."""
    hope = 0.0
    if state.breaches:
        for place in range(length):
            unit = memory.units[at(state.chain[place])]
            for each in range(unit.gauge_count):
                gauge = memory.gauges[at(unit.gauges[each])]
                hope += gauge.penalty + gauge.inner_penalty
    return min(hope, state.penalty)


@compiled
def try_gauges(state: State, memory: Memory, first: int, spare: float, hope: float) -> tuple[float, float]:
    """Try the touched gauges from this one on. Returns what is left to spend, and what the others could save.

    It gives up as soon as the two add up to less than nothing.
    """
    for place in range(first, state.touched_count):
        gauge = memory.gauges[at(state.touched[place])]
        if spare + hope < 0 or try_changes(state, gauge, spare + hope) > spare + hope:
            return -math.inf, 0.0
        spare, hope = spare - gauge.penalty_change, max(0.0, hope - gauge.penalty)
    return spare, hope


@compiled
def spare_after_gauges(state: State, memory: Memory, length: int, spare: float) -> float:
    """What is left to spend once the gauges are tried, with their late penalties as they are now."""
    tried, hope = (
        0,
        math.inf if state.excess_weight else hope_of(state, memory, length) + state.coupling_penalty,
    )
    for place in range(length):
        unit = memory.units[at(state.chain[place])]
        old, new = memory.rows[at(unit.row)], memory.rows[at(unit.row ^ 1)]
        if not unit.even and spare + hope >= 0:
            add_resized_lots(state, old, new)
        for link in range(unit.first_link, unit.first_link + unit.links):
            if spare + hope < 0:
                return -math.inf
            note_changes(state, memory.gauges, memory.links[at(link)], old, new)
            if length == 1 and not unit.links_meet:
                spare, hope = try_gauges(state, memory, tried, spare, hope)
                tried = state.touched_count
    hope = 0.0
    for place in range(tried, state.touched_count):
        hope += memory.gauges[at(state.touched[place])].penalty
    return try_gauges(state, memory, tried, spare + late_penalty(state, memory), hope)[0]


@compiled
def swap_rows(state: State, memory: Memory, length: int, sign: int) -> None:
    """Make the trial move (1), or take it back (-1)."""
    for place in range(length):
        unit = memory.units[at(state.chain[place])]
        old, new = memory.rows[at(unit.row)], memory.rows[at(unit.row ^ 1)]
        unit.row ^= 1
        state.cost += new.cost - old.cost
        state.disturbance += new.disturbance - old.disturbance
        state.faults += new.faults + new.later_faults - old.faults - old.later_faults
        if state.exact_until and sign > 0:
            find_crossings(state, unit, new)
        if unit.coupled:
            shift_loads(state, memory, unit, old, new)
    for place in range(state.touched_count):
        gauge = memory.gauges[at(state.touched[place])]
        apply_changes(state, gauge, float(sign))
        gauge.penalty += sign * gauge.penalty_change
        state.penalty += sign * gauge.penalty_change
        gauge.breaches += sign * gauge.breaches_change
        state.breaches += sign * gauge.breaches_change
        if state.exact_until:
            check_inside(state, memory, wide(state.touched[place]))


@compiled
def try_move(state: State, memory: Memory) -> bool:
    """Returns whether the move was made."""
    state.tally[MOVES] += 1
    length = change_chain(state, memory)
    if length == 0:
        return False
    spare = state.temperature * state.thresholds[below(state, DRAWS)] - price_chain(state, memory, length)
    spare = spare_after_gauges(state, memory, length, spare)
    made = spare >= 0
    if made:
        swap_rows(state, memory, length, wide(1))
        made = late_penalty(state, memory) <= spare
        if not made:
            swap_rows(state, memory, length, wide(-1))
    forget_changes(state, memory.gauges)
    return made
