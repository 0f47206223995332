"""The tanks as the next week finds them: each with its own stock, product and settling."""

from dataclasses import replace

from desktopapp.domain.allocation.adjustments import shared
from desktopapp.domain.allocation.whole import Allocation
from desktopapp.domain.model import TankKey
from desktopapp.domain.plan import Plan, Tank
from desktopapp.domain.plan.cells import with_cell
from desktopapp.domain.replay import Replay
from desktopapp.domain.rules.final_limits import FINAL_MINIMUM
from desktopapp.domain.rules.settling import SETTLING
from desktopapp.domain.rules.tank_changes import product_at
from desktopapp.domain.rules.tank_choices import SETTLING_UNTIL


def with_closing_tanks(plan: Plan, played: Replay, allocation: Allocation | None) -> Plan:
    model, groups = played.model, plan.tanks_by_key()
    end = model.moment(model.periods)
    stocks, ready = dict.fromkeys(range(len(plan.tanks)), 0.0), dict[int, float]()
    for key, rows in groups.items():
        total, named = played.tanks[key].levels[-1], allocation.stocks.get(key) if allocation else None
        levels = [curve.values[-1] for curve in named.levels.values()] if named else [total]
        if named:
            # In whole lots the closing stock is not quite that of the real lines, which were allocated.
            farm = named.farm
            takers = [i for i, tank in enumerate(farm.tanks) if tank.is_open(farm.end)] or [0]
            for taker, volume in list(shared(farm, levels, takers, total - sum(levels))):
                levels[taker] += volume
            for index, each in zip(rows, farm.tanks, strict=True):
                ready[index] = max(ready.get(index, 0.0), named.ready_at(each))
        for index, level in zip(rows, levels, strict=True):
            stocks[index] += level
    tanks = list(plan.tanks)
    for index, tank in enumerate(plan.tanks):
        if tank.capacity:
            # A real tank is never below empty or above full, even after a schedule that breaks its limits.
            tank = replace(tank, initial=min(tank.capacity, max(0.0, round(stocks[index], 6))))
            several = allocation and TankKey(tank.site, product_at(plan, index, end)) in allocation.shared
            settles = several and ready[index] > model.periods
            tanks[index] = with_cell(tank, SETTLING_UNTIL, model.minute(ready[index]) if settles else None)
    later = tuple(row for row in plan.tank_changes if row.since and row.since > end)
    products = [product_at(plan, index, end) for index in range(len(tanks))]
    return replace(plan, tanks=_in_new_service(tanks, products), tank_changes=later)


def _in_new_service(tanks: list[Tank], products: list[str]) -> tuple[Tank, ...]:
    """Rates, final limits and Settling are the stock's, so they stay with the product and not the tank."""
    moved = [index for index, tank in enumerate(tanks) if tank.product != products[index]]
    found = list(tanks)
    for index in moved:
        tank = tanks[index]
        sisters = (n for n in tanks if (n.site, n.product) == (tank.site, products[index]))
        settling = next((SETTLING.of(n) for n in sisters if SETTLING.of(n)), None)
        bare = Tank(tank.site, products[index], tank.capacity, tank.minimum, tank.initial, name=tank.name)
        found[index] = with_cell(with_cell(bare, SETTLING, settling), SETTLING_UNTIL, SETTLING_UNTIL.of(tank))
    for old in (tanks[index] for index in moved):
        heirs = [
            i for i, n in enumerate(found) if (n.site, n.product) == (old.site, old.product) and n.capacity
        ]
        for kind in ("production", "demand"):
            if rate := getattr(old, kind):
                heir = found[heirs[0]]
                found[heirs[0]] = replace(heir, **{kind: (getattr(heir, kind) or 0) + rate})
        owed = FINAL_MINIMUM.of(old) or 0
        for index in heirs:
            heir = with_cell(found[index], SETTLING, SETTLING.of(found[index]) or SETTLING.of(old))
            own = FINAL_MINIMUM.of(heir) or 0
            if part := min(owed, (heir.capacity or 0) - own):
                heir, owed = with_cell(heir, FINAL_MINIMUM, own + part), owed - part
            found[index] = heir
    return tuple(found)
