"""How a gauge stands against its limits as each step ends."""

from desktopapp.optimiser.search.kernel.basics import at, compiled, wide
from desktopapp.optimiser.search.kernel.flows import NOTHING
from desktopapp.optimiser.search.kernel.leading import grains, measure_lateness, measure_relapse
from desktopapp.optimiser.search.kernel.rows import choice_in
from desktopapp.optimiser.search.records import (
    EXCESS,
    HIGH,
    LATER_EXCESS,
    LOW,
    REST,
    STRAIN,
    TOLERANCE,
    Gauge,
    Memory,
    State,
)


@compiled
def price_of_miss(state: State, gauge: Gauge, step: int, miss: float, moved: float) -> float:
    if state.limit_factor:
        near = step < state.horizon
        short = gauge.low[step] - near * gauge.excess_allowed[LOW] - moved
        over = moved - gauge.high[step] - near * gauge.excess_allowed[HIGH]
        miss += state.limit_factor * max(0.0, short, over)
    return gauge.weight[at(step)] * (miss + state.breach_step)


@compiled
def try_changes(state: State, gauge: Gauge, budget: float) -> float:
    """The penalty of the steps that change. It gives up once that is over the budget."""
    shift, old, new, breaches = 0.0, 0.0, 0.0, 0
    for step in range(gauge.first, state.steps):
        shift += gauge.change[at(step)]
        if abs(shift) > NOTHING:
            moved, low, high = gauge.moved[at(step)], gauge.aim_low[at(step)], gauge.aim_high[at(step)]
            miss = max(low - moved, moved - high) if gauge.breaches else 0.0
            if miss > TOLERANCE:
                old += price_of_miss(state, gauge, step, miss, moved)
                breaches -= 1
            miss = max(low - moved - shift, moved + shift - high)
            if miss > TOLERANCE:
                new += price_of_miss(state, gauge, step, miss, moved + shift)
                breaches += 1
                if new > budget:
                    break
        elif step >= gauge.last:
            break
    gauge.penalty_change, gauge.breaches_change = new - old, breaches
    return new


@compiled
def review_gauge(state: State, gauge: Gauge, rise: float, fall: float) -> None:
    """An aim that is being missed gets dearer, and one that is kept gets cheaper."""
    penalty, breaches = 0.0, 0
    if gauge.breaches and state.weight_spread:
        fall = state.weight_spread
    for step in range(state.steps):
        moved, width = gauge.moved[step], state.edge[step + 1] - state.edge[step]
        miss = max(gauge.aim_low[step] - moved, moved - gauge.aim_high[step])
        if gauge.later_price and step >= state.horizon:
            gauge.weight[step] = gauge.later_price * width
        elif miss > TOLERANCE or gauge.pressed[step]:
            gauge.weight[step] = min(state.most_weight, gauge.weight[step] * rise)
        else:
            gauge.weight[step] = min(
                state.most_weight, max(state.least_weight * width, gauge.weight[step] * fall)
            )
        if miss > TOLERANCE:
            penalty += price_of_miss(state, gauge, step, miss, moved)
            breaches += 1
    state.penalty += penalty - gauge.penalty
    state.breaches += breaches - gauge.breaches
    gauge.penalty, gauge.breaches = penalty, breaches


@compiled
def is_drawn(memory: Memory, index: int, period: int) -> bool:
    gauge = memory.gauges[index]
    for each in range(gauge.link_count):
        link = memory.links[gauge.links[each]]
        if link.share < 0:
            choice = choice_in(memory.rows[memory.units[link.unit].row], period)
            if choice != REST and link.gauge[choice] == index:
                return True
    return False


@compiled
def measure(state: State, memory: Memory, index: int) -> None:
    """How far the gauge is from its true limits and margins, whatever it has been let off."""
    gauge = memory.gauges[at(index)]
    if gauge.measured:
        return
    gauge.measured, gauge.overdrawn, gauge.later_trouble = 1, 0.0, 0.0
    for tier in range(4):
        gauge.worst[tier, LOW] = gauge.inner_worst[tier, LOW]
        gauge.worst[tier, HIGH] = gauge.inner_worst[tier, HIGH]
    for step in range(state.steps):
        moved = gauge.moved[step]
        short, over = gauge.low[step] - moved, moved - gauge.high[step]
        under, above = gauge.wished_low[step] - moved, moved - gauge.wished_high[step]
        missing = gauge.empty[step] - moved
        if max(short, over, under, above, missing) <= TOLERANCE:
            continue
        tier = EXCESS if step < state.horizon else LATER_EXCESS
        gauge.worst[tier, LOW] = max(gauge.worst[tier, LOW], short)
        gauge.worst[tier, HIGH] = max(gauge.worst[tier, HIGH], over)
        gauge.worst[tier + STRAIN, LOW] = max(gauge.worst[tier + STRAIN, LOW], under)
        gauge.worst[tier + STRAIN, HIGH] = max(gauge.worst[tier + STRAIN, HIGH], above)
        if tier == LATER_EXCESS:
            strain = state.strain_share * max(0.0, under, above)
            trouble = strain + (1 - state.strain_share) * max(0.0, short, over)
            gauge.later_trouble += trouble * (state.edge[step + 1] - state.edge[step])
        elif missing > TOLERANCE and is_drawn(memory, index, wide(step)):
            gauge.overdrawn += missing
    gauge.strain = 0
    for side in range(2):
        if gauge.recovers[side]:
            measure_relapse(state, gauge, side)
        if gauge.urgency[side]:
            gauge.strain += measure_lateness(state, gauge, side)
        else:
            gauge.strain += grains(state, gauge.worst[STRAIN, side])
