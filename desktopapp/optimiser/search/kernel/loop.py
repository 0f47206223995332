"""The annealing loop, and the best schedule that it has met."""

from numba import carray

from desktopapp.optimiser.search.kernel.basics import compiled, wide
from desktopapp.optimiser.search.kernel.couplings import count_coupling, shift_loads
from desktopapp.optimiser.search.kernel.flows import apply_changes, forget_changes, note_changes
from desktopapp.optimiser.search.kernel.gauges import measure, review_gauge
from desktopapp.optimiser.search.kernel.moments import check_inside, find_crossings
from desktopapp.optimiser.search.kernel.orders import count_disturbance
from desktopapp.optimiser.search.kernel.play import play_row
from desktopapp.optimiser.search.kernel.rows import copy_row
from desktopapp.optimiser.search.kernel.trial import try_move
from desktopapp.optimiser.search.records import (
    DTYPES,
    EXCESS,
    HIGH,
    LATER_EXCESS,
    LATER_STRAIN,
    LOW,
    PUMPED,
    SCORES,
    TOLERANCE,
    Memory,
    State,
)
from desktopapp.optimiser.tuning.kernel import FAULT_LOTS

_SAME_SCORE = 1e-4
_FAULTS, _OVERDRAWN, _EXCESS, _DISTURBANCE, _STRAIN, _LATER_FAULTS, _BROKEN, _STRAINED, _COST, _RUNS = range(
    SCORES
)
_STATE, _UNIT, _ROW, _LINK, _GAUGE, _KNOT, _DUTY, _COUPLING, _TERM = DTYPES


@compiled
def score_gauges(state: State, memory: Memory) -> None:
    score, broken, strained = state.score, 0, 0  # a bit for each product
    for index in range(state.gauges):
        gauge = memory.gauges[index]
        measure(state, memory, index)
        score[_STRAIN] += gauge.strain
        score[_OVERDRAWN] += gauge.overdrawn
        score[_COST] += state.trouble_price * gauge.later_trouble
        for side in (LOW, HIGH):
            score[_EXCESS] += gauge.worst[EXCESS, side]
            broken |= wide(gauge.worst[LATER_EXCESS, side] > TOLERANCE) << gauge.product
            strained |= wide(gauge.worst[LATER_STRAIN, side] > TOLERANCE) << gauge.product
    strained |= broken
    while strained:
        score[_BROKEN] += broken & 1
        score[_STRAINED] += strained & 1
        broken, strained = broken >> 1, strained >> 1


@compiled
def keep_if_best(state: State, memory: Memory) -> None:
    """The score follows the fields of a Rank."""
    score = state.score
    for field in range(SCORES):
        score[field] = 0.0
    score[_COST], score[_DISTURBANCE], score[_FAULTS] = state.cost, state.disturbance, state.coupling_faults
    for index in range(state.units):
        row = memory.rows[memory.units[index].row]
        score[_FAULTS] += row.faults
        score[_RUNS] += row.runs * (state.run_weight > 0)
    score[_LATER_FAULTS] = state.faults - score[_FAULTS]
    if state.seek_closest:
        score_gauges(state, memory)
    for field in range(SCORES):
        if score[field] > state.best[field] + _SAME_SCORE:
            return
        if score[field] < state.best[field] - _SAME_SCORE:
            for each in range(SCORES):
                state.best[each] = score[each]
            for index in range(state.units):
                copy_row(state, memory.rows[memory.units[index].row], memory.rows[2 * state.units + index])
            state.improved = 1
            return


@compiled
def reviewed_weight(state: State, weight: float, lot: float, at_fault: bool) -> float:
    """Of a fault, which counts as a lot past a limit."""
    if state.excess_weight > 0:
        return FAULT_LOTS * state.excess_weight * lot
    if at_fault:
        return min(state.most_weight * lot, weight * state.weight_rise)
    return max(state.least_weight * lot, weight * state.weight_fall)


@compiled
def review_weights(state: State, memory: Memory) -> None:
    for index in range(state.gauges):
        gauge = memory.gauges[index]
        if gauge.in_region:
            review_gauge(state, gauge, state.weight_rise, state.weight_fall)
            if gauge.inner_breaches:
                check_inside(state, memory, index)
    for index in range(state.units):
        unit = memory.units[index]
        unit.fault_weight = reviewed_weight(
            state, unit.fault_weight, unit.lot, memory.rows[unit.row].fault_size > 0
        )
    state.coupling_penalty = 0.0
    for index in range(state.couplings):
        coupling = memory.couplings[index]
        excess = coupling.load - coupling.most
        coupling.weight = reviewed_weight(state, coupling.weight, coupling.lot, excess > TOLERANCE)
        state.coupling_penalty += coupling.weight * excess * (excess > TOLERANCE)


@compiled
def take_stock(state: State, memory: Memory) -> None:
    """Work out all that follows from the rows afresh, since they or the aims may have changed."""
    state.cost, state.penalty, state.faults, state.breaches, state.disturbance = 0.0, 0.0, 0, 0, 0
    state.coupling_penalty, state.coupling_faults = 0.0, 0
    for index in range(state.couplings):
        memory.couplings[index].load = 0.0
        count_coupling(state, memory.couplings[index], 1)
    for index in range(state.gauges):
        gauge = memory.gauges[index]
        gauge.first, gauge.last, gauge.measured = 0, -1, 0
        gauge.penalty, gauge.breaches, gauge.inner_penalty, gauge.inner_breaches = 0.0, 0, 0.0, 0
        for step in range(state.steps):
            gauge.moved[step], gauge.pressed[step] = 0.0, 0
    for index in range(state.units):
        unit = memory.units[index]
        row, idle = memory.rows[unit.row], memory.rows[unit.row ^ 1]
        play_row(state, unit, row, memory.duties)
        row.disturbance = count_disturbance(state, unit, row) if state.change_weight else 0
        find_crossings(state, unit, row)
        state.cost += row.cost
        state.disturbance += row.disturbance
        state.faults += row.faults + row.later_faults
        # Its flows are those by which it differs from an idle row.
        idle.count[PUMPED], idle.lots[0], idle.choice[PUMPED, 0] = 1, 0, row.choice[PUMPED, 0]
        for boundary in range(state.periods + 1):
            idle.before[boundary] = 0
        play_row(state, unit, idle, memory.duties)
        row.first, row.last = 0, state.periods - 1
        for link in range(unit.first_link, unit.first_link + unit.links):
            note_changes(state, memory.gauges, memory.links[link], idle, row)
        if unit.coupled:
            shift_loads(state, memory, unit, idle, row)
    for place in range(state.touched_count):
        apply_changes(state, memory.gauges[state.touched[place]], 1.0)
    forget_changes(state, memory.gauges)
    for index in range(state.gauges):
        review_gauge(state, memory.gauges[index], 1.0, 1.0)
        check_inside(state, memory, index)


def anneal(
    states: int,
    units: int,
    rows: int,
    links: int,
    gauges: int,
    knots: int,
    duties: int,
    couplings: int,
    terms: int,
) -> None:
    """The entry point: make `state.moves` moves on the Memory whose arrays are at these addresses."""
    memory = Memory(  # no length is ever asked
        carray(states, 1, _STATE),
        carray(units, 1, _UNIT),
        carray(rows, 1, _ROW),
        carray(links, 1, _LINK),
        carray(gauges, 1, _GAUGE),
        carray(knots, 1, _KNOT),
        carray(duties, 1, _DUTY),
        carray(couplings, 1, _COUPLING),
        carray(terms, 1, _TERM),
    )
    state = memory.states[0]
    take_stock(state, memory)
    for review in range(state.moves // state.review_interval + 1):
        if review:
            review_weights(state, memory)
            state.temperature *= state.cooling
            for _ in range(state.review_interval):
                if try_move(state, memory) and (
                    state.excess_weight > 0 or not (state.breaches or state.faults)
                ):
                    keep_if_best(state, memory)
        if state.seek_closest or not (state.breaches or state.faults):
            keep_if_best(state, memory)
