"""Offsets: changes to the plan under which the same schedule loses a violation, each checked by replay."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

from desktopapp.domain.discretise import discretise
from desktopapp.domain.model import TOLERANCE, TankKey
from desktopapp.domain.model.restrictions import Side
from desktopapp.domain.plan import FlowKind, Movement, Plan
from desktopapp.domain.plan.cells import with_cell, with_row_at
from desktopapp.domain.replay import Breach, Replay, Violation, replay
from desktopapp.domain.rules.final_limits import FINAL_MAXIMUM, FINAL_MINIMUM
from desktopapp.domain.tables import TANKS, with_settings


class OffsetKind(Enum):
    LESS_DEMAND = auto()
    MORE_SUPPLY = auto()
    MORE_STOCK = auto()
    LESS_PRODUCTION = auto()
    MORE_OFFTAKE = auto()
    LESS_STOCK = auto()
    MORE_CAPACITY = auto()
    LOOSER_FINAL_LIMIT = auto()


@dataclass(frozen=True)
class Offset:
    """With `plan`, the same schedule no longer has the violation, and the tank gains no other."""

    kind: OffsetKind
    amount: float
    plan: Plan


def offsets(plan: Plan, played: Replay, violation: Violation) -> tuple[Offset, ...]:
    if violation.tank is None or violation.kind == Breach.UNSETTLED:
        return ()
    schedule = played.schedule
    before = _broken(played, violation.tank)
    target = {(violation.kind, period) for period in range(violation.first, violation.last + 1)}
    found = []
    for offset in _candidates(plan, played, violation, violation.tank):
        after = _broken(replay(discretise(offset.plan), schedule), violation.tank)
        worse = any(amount > before.get(key, 0) + TOLERANCE for key, amount in after.items())
        if not worse and not target & after.keys():
            found.append(offset)
    return tuple(found)


def _broken(played: Replay, key: TankKey) -> dict[tuple[Breach, int], float]:
    curve, periods = played.tanks[key], range(played.model.now, played.model.periods)
    amounts = {(side.breach, period): curve.excess(period, side) for side in Side for period in periods}
    return {key: amount for key, amount in amounts.items() if amount > TOLERANCE}


def _candidates(plan: Plan, played: Replay, violation: Violation, key: TankKey) -> Iterator[Offset]:
    short = violation.kind is Breach.SHORTAGE
    amount = float(math.ceil(violation.amount - TOLERANCE))
    yield _changed_flow(plan, played, violation, key, amount)
    if played.model.now == 0 and (stocked := _with_stock_changed(plan, key, amount if short else -amount)):
        yield Offset(OffsetKind.MORE_STOCK if short else OffsetKind.LESS_STOCK, amount, stocked)
    if violation.first == played.model.periods - 1:
        tanks = tuple(
            with_cell(with_cell(t, FINAL_MINIMUM, None), FINAL_MAXIMUM, None)
            if (t.site, t.product) == key
            else t
            for t in plan.tanks
        )
        loosened = with_settings(replace(plan, tanks=tanks), final_cover_hours=0.0)
        yield Offset(OffsetKind.LOOSER_FINAL_LIMIT, amount, loosened)
    if not short:
        index, tank = next(
            (i, t) for i, t in enumerate(plan.tanks) if (t.site, t.product) == key and t.capacity
        )
        larger = replace(tank, capacity=(tank.capacity or 0) + amount)
        yield Offset(OffsetKind.MORE_CAPACITY, amount, with_row_at(plan, TANKS, index, larger))


def _changed_flow(plan: Plan, played: Replay, violation: Violation, key: TankKey, amount: float) -> Offset:
    """Offset the excess as it arises, period by period, with movements in the other direction."""
    model, short = played.model, violation.kind is Breach.SHORTAGE
    broken = _broken(played, key)
    kind = FlowKind.PRODUCTION if short else FlowKind.DEMAND
    movements, made_up, within_own_flow = [], 0.0, True
    own_flow = [max(0.0, -net if short else net) for net in played.tanks[key].tank.net]
    for period in range(violation.first, violation.worst + 1):
        needed = min(amount, math.ceil(broken[violation.kind, period] - TOLERANCE))
        if needed > made_up:
            # On the real lines the worst may come early in the period, so the help comes in the one before.
            early = period - 1 if model.real and period > model.now else period
            movements.append(
                Movement(*key, kind, model.moment(early), model.moment(early + 1), needed - made_up)
            )
            made_up = needed
            within_own_flow &= made_up <= sum(own_flow[model.now : period + 1]) + 1
    if within_own_flow:
        offset_kind = OffsetKind.LESS_DEMAND if short else OffsetKind.LESS_PRODUCTION
    else:
        offset_kind = OffsetKind.MORE_SUPPLY if short else OffsetKind.MORE_OFFTAKE
    return Offset(offset_kind, amount, replace(plan, movements=plan.movements + tuple(movements)))


def _with_stock_changed(plan: Plan, key: TankKey, change: float) -> Plan | None:
    tanks = []
    for tank in plan.tanks:
        if (tank.site, tank.product) == key and tank.capacity:
            stock = tank.initial or 0
            changed = min(tank.capacity, max(min(stock, tank.minimum or 0), stock + change))
            tank, change = replace(tank, initial=changed), change - (changed - stock)
        tanks.append(tank)
    return replace(plan, tanks=tuple(tanks)) if abs(change) < TOLERANCE else None
