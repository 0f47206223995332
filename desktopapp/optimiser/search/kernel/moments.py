"""How a gauge stands inside periods.

It can turn there only where an interface arrives, a pump pauses, or its own flow or a limit bends.
"""

from desktopapp.optimiser.search.kernel.basics import at, compiled, way_of, wide
from desktopapp.optimiser.search.kernel.gauges import price_of_miss
from desktopapp.optimiser.search.kernel.rows import pumps, sent
from desktopapp.optimiser.search.records import (
    DELIVERED,
    EXCESS,
    HIGH,
    LATER_EXCESS,
    LOW,
    STRAIN,
    TOLERANCE,
    Link,
    Memory,
    Row,
    State,
    Unit,
)


@compiled
def find_crossings(state: State, unit: Unit, row: Row) -> None:
    """The interfaces that reach the far end inside a period."""
    row.crossings, reach = 0, sent(row, state.exact_until)
    for parcel in range(row.count[DELIVERED] - 1):
        front = row.end[DELIVERED, parcel]
        if front >= reach - TOLERANCE:
            break
        period, count = 0, state.exact_until
        while count > 1:
            half = count >> 1
            period += half * (sent(row, period + half) <= front + TOLERANCE)
            count -= half
        gone = sent(row, period)
        if front > gone + TOLERANCE:
            slot, found = unit.slots[way_of(wide(row.choice[DELIVERED, parcel])), period], at(row.crossings)
            fraction = slot.opens + slot.duration * (front - gone) / (sent(row, period + 1) - gone)
            row.crossing_parcel[found], row.crossing_period[found] = parcel, period
            row.crossing_fraction[found] = min(1.0, fraction + slot.pause * (fraction > slot.pause_start))
            row.crossings += 1


@compiled
def moved_by(unit: Unit, row: Row, link: Link, index: int, period: int, fraction: float) -> float:
    """What the link gives the gauge in this much of a period in which the unit pumps."""
    stream, gone, parcel = at(link.stream), sent(row, period), 0
    last = row.count[stream] - 1
    while parcel < last and row.end[stream, at(parcel)] <= gone + TOLERANCE:
        parcel += 1
    slot = unit.slots[at(way_of(wide(row.choice[stream, at(parcel)]))), at(period)]
    ran = fraction - slot.opens - max(0.0, min(slot.pause, fraction - slot.pause_start))
    reach, total = gone + (sent(row, period + 1) - gone) * max(0.0, min(1.0, ran / slot.duration)), 0.0
    while gone < reach:
        end = min(reach, row.end[stream, at(parcel)]) if parcel < last else reach
        if link.gauge[at(row.choice[stream, at(parcel)])] == index:
            total += end - gone
        gone, parcel = end, parcel + 1
    return link.share * total


@compiled
def check_moment(state: State, memory: Memory, index: int, period: int, fraction: float) -> None:
    gauge, knots = memory.gauges[at(index)], memory.knots
    knot = wide(gauge.first_knot[at(period)])
    while knots[at(knot + 1)].fraction < fraction:
        knot += 1
    before, after = knots[at(knot)], knots[at(knot + 1)]
    share = (fraction - before.fraction) / (after.fraction - before.fraction)
    low, high = (
        before.low + share * (after.low - before.low),
        before.high + share * (after.high - before.high),
    )
    low_margin = before.low_margin + share * (after.low_margin - before.low_margin)
    high_margin = before.high_margin + share * (after.high_margin - before.high_margin)
    moved = gauge.moved[at(period - 1)] if period else 0.0
    straight = moved + fraction * (gauge.moved[at(period)] - moved)
    if low + low_margin + gauge.swing <= straight <= high - high_margin - gauge.swing:
        return
    for each in range(gauge.link_count):
        link = memory.links[at(gauge.links[each])]
        unit = memory.units[at(link.unit)]
        row = memory.rows[at(unit.row)]
        if period >= link.delay and pumps(row, period - link.delay):
            moved += moved_by(unit, row, link, index, period - link.delay, fraction)
    side, excess, margin = LOW, low - moved, low_margin
    if moved - high + high_margin > excess + margin:
        side, excess, margin = HIGH, moved - high, high_margin
    if excess + margin <= TOLERANCE:
        return
    tier = EXCESS if period < state.horizon else LATER_EXCESS
    gauge.inner_worst[tier, side] = max(gauge.inner_worst[tier, side], excess)
    gauge.inner_worst[tier + STRAIN, side] = max(gauge.inner_worst[tier + STRAIN, side], excess + margin)
    if gauge.urgency[side]:
        gauge.inner_strain[side, period] = max(gauge.inner_strain[side, period], excess + margin)
    excess_allowed = gauge.excess_allowed[side] * (tier == EXCESS)
    miss = excess + max(-excess_allowed, margin - gauge.strain_allowed[side, period])
    if miss > TOLERANCE:
        gauge.inner_penalty += price_of_miss(state, gauge, period, miss, gauge.moved[period])
        gauge.inner_breaches += 1
        gauge.pressed[period] = 1


@compiled
def check_inside(state: State, memory: Memory, index: int) -> None:
    gauge = memory.gauges[at(index)]
    state.penalty -= gauge.inner_penalty
    state.breaches -= gauge.inner_breaches
    if gauge.inner_breaches:
        for step in range(state.exact_until):
            gauge.pressed[step] = 0
    if gauge.urgency[LOW] or gauge.urgency[HIGH]:
        for step in range(state.horizon):
            gauge.inner_strain[LOW, step] = gauge.inner_strain[HIGH, step] = 0.0
    gauge.inner_penalty, gauge.inner_breaches = 0.0, 0
    for tier in range(4):
        gauge.inner_worst[tier, LOW] = gauge.inner_worst[tier, HIGH] = 0.0
    for bend in range(gauge.first_bend, gauge.first_bend + gauge.bends):
        knot = memory.knots[at(bend)]
        if knot.period < state.exact_until:
            check_moment(state, memory, index, knot.period, knot.fraction)
    for each in range(gauge.link_count):
        link = memory.links[at(gauge.links[each])]
        if link.stream != DELIVERED:
            continue
        row = memory.rows[at(memory.units[at(link.unit)].row)]
        for crossing in range(row.crossings):
            ahead, period = wide(row.crossing_parcel[crossing]), row.crossing_period[crossing] + link.delay
            ends = link.gauge[at(row.choice[DELIVERED, at(ahead)])] == index
            begins = link.gauge[at(row.choice[DELIVERED, at(ahead + 1)])] == index
            if (ends or begins) and period < state.exact_until:
                check_moment(state, memory, index, period, row.crossing_fraction[crossing])
    state.penalty += gauge.inner_penalty
    state.breaches += gauge.inner_breaches
