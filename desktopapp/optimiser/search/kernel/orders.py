"""A row as the control room sees it. `count_disturbance` follows domain/orders/, which has the last word."""

from desktopapp.optimiser.search.kernel.basics import compiled, way_of, wide
from desktopapp.optimiser.search.kernel.rows import choice_of, pumps, sent
from desktopapp.optimiser.search.records import Row, State, Unit

_SAME_START = 1 << 20  # outweighs any overlap


@compiled
def list_orders(state: State, unit: Unit, row: Row) -> int:
    """Fills `state.orders`, and returns how many there are."""
    count, batch, left = 0, 0, wide(row.lots[0])
    if unit.order_since < 0:
        order, count = state.orders[0], 1
        order.start, order.end, order.choice = unit.order_since, unit.order_until, unit.order_choice
        order.volume, order.matched = 0.0, 0
    for period in range(state.horizon):
        if pumps(row, period):
            if left == 0:
                batch += 1
                left = wide(row.lots[batch])
            left -= 1
            order, choice = state.orders[max(0, count - 1)], choice_of(row, batch)
            due = unit.slots[way_of(choice), max(0, order.end)].resumes
            if not (count and order.choice == choice and due == period):
                order, count = state.orders[count], count + 1
                order.start, order.choice, order.volume, order.matched = period, choice, 0.0, 0
            order.end = period + 1
            order.volume += sent(row, period + 1) - sent(row, period)
    return count


@compiled
def weight_at(state: State, period: int) -> int:
    return state.soon_weight if period < state.soon else 1


@compiled
def count_disturbance(state: State, unit: Unit, row: Row) -> int:
    count, total = list_orders(state, unit, row), 0
    for index in range(unit.issued_count):
        unit.issued[index].matched = 0
    while True:
        likeness, old_at, new_at = -_SAME_START, -1, -1
        for index in range(unit.issued_count):
            old = unit.issued[index]
            if old.matched:
                continue
            for other in range(count):
                new = state.orders[other]
                if new.matched or new.choice != old.choice:
                    continue
                overlap = min(old.end, new.end) - max(old.start, new.start)
                alike = overlap + _SAME_START * (old.start == new.start)
                if alike > likeness and (overlap > 0 or min(old.end, new.end) > 0):
                    likeness, old_at, new_at = alike, index, other
        if old_at < 0:
            break
        old, new = unit.issued[old_at], state.orders[new_at]
        old.matched = new.matched = 1
        if old.start != new.start:
            total += weight_at(state, min(old.start, new.start))
        elif old.end != new.end or abs(old.volume - new.volume) > state.same_volume:
            total += weight_at(state, min(old.end, new.end))
    for index in range(unit.issued_count):
        total += 0 if unit.issued[index].matched else weight_at(state, unit.issued[index].start)
    for index in range(count):
        total += 0 if state.orders[index].matched else weight_at(state, state.orders[index].start)
    return total
