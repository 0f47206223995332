"""A gauge that starts past a limit or inside its margin, and is led out. This follows problem/leading.py."""

from desktopapp.optimiser.search.kernel.basics import compiled
from desktopapp.optimiser.search.records import EXCESS, HIGH, LATER_EXCESS, LOW, TOLERANCE, Gauge, State


@compiled
def grains(state: State, miss: float) -> int:
    return 1 + int((miss - TOLERANCE) / state.grain) if state.grain and miss > TOLERANCE else 0


@compiled
def wish_missed(gauge: Gauge, side: int, step: int) -> float:
    moved = gauge.moved[step]
    return gauge.wished_low[step] - moved if side == LOW else moved - gauge.wished_high[step]


@compiled
def measure_lateness(state: State, gauge: Gauge, side: int) -> int:
    """The grains by which it misses its wish on each day of the horizon, once its grace is over."""
    total, day, first = 0, 0, gauge.grace[side]
    while first < state.horizon:
        worst = wish_missed(gauge, side, first - 1) if first and state.exact_until else 0.0
        for period in range(first, min(state.horizon, first + state.day)):
            worst = max(worst, wish_missed(gauge, side, period), gauge.inner_strain[side, period])
        gauge.daily_strain[side, day] = worst
        total, day, first = total + grains(state, worst), day + 1, first + state.day
    return gauge.urgency[side] * total


@compiled
def measure_relapse(state: State, gauge: Gauge, side: int) -> None:
    """From the first boundary at which it is back within its real limit, passing that is an excess."""
    sign = -1 if side == HIGH else 1
    gauge.back_at[side] = state.periods
    for step in range(state.steps):
        past = sign * (gauge.real_limit[side] - gauge.moved[step] + gauge.empty[step])
        if past <= TOLERANCE:
            gauge.back_at[side] = min(gauge.back_at[side], state.edge[step + 1])
        elif gauge.back_at[side] < state.periods:
            tier = EXCESS if step < state.horizon else LATER_EXCESS
            gauge.worst[tier, side] = max(gauge.worst[tier, side], past)
