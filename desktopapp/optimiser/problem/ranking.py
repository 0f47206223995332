"""Which of two schedules is the better. The kernel keeps the same score, but this has the last word."""

import math
from collections.abc import Iterable
from itertools import permutations
from statistics import fmean
from typing import NamedTuple

from desktopapp.domain.model import TOLERANCE, Model, TankKey
from desktopapp.domain.model.restrictions import Breach, Side
from desktopapp.domain.replay import Replay, Violation, replay
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.problem.leading import daily_misses, leads
from desktopapp.optimiser.problem.task import Task
from desktopapp.optimiser.tuning import search as tuning

_DIGITS = 6


class Rank(NamedTuple):
    """Lower is better: physically possible, then close to the limits, then the wishes, then cheap."""

    unit_faults: int  # periods in which a line or a blend breaks a restriction
    overdrawn: float
    excess: float
    disturbance: int  # of the issued orders, in a repair
    strain: int  # grains by which margins are missed
    later_faults: int
    failing_products: int  # beyond the horizon
    strained_products: int
    cost: float  # with the price of any later trouble, and of haste


class Candidate(NamedTuple):
    schedule: Schedule
    played: Replay
    week: Replay  # of the horizon alone
    rank: Rank

    @property
    def workable(self) -> bool:
        return not self.week.violations

    @property
    def troubled(self) -> bool:
        return bool(self.played.violations or self.played.strains)


def mean_lot(model: Model) -> float:
    return fmean(route.lot for route in model.routes) if model.routes else 1.0


def mean_interface_cost(model: Model) -> float:
    if not any(line.interface_costs for line in model.lines):
        return model.interface_weight
    costs = [model.interface_cost(n, *pair) for n in model.lines for pair in permutations(n.products, 2)]
    return fmean(costs or [model.interface_weight])


def usual_lot_cost(model: Model) -> float:
    """A scale for costs, even where the weights are nil."""
    costs = [line.lot * model.volume_cost(line) + (line.running_cost or 0.0) for line in model.lines]
    return fmean(costs or [0.0]) or mean_interface_cost(model) / tuning.LOTS_PER_INTERFACE or mean_lot(model)


def usual_interface_cost(model: Model) -> float:
    """Never nil either."""
    return mean_interface_cost(model) or tuning.LOTS_PER_INTERFACE * usual_lot_cost(model)


def grain(model: Model) -> float:
    return tuning.GRAIN_LOTS * mean_lot(model) * model.has_wishes


def trouble_price(model: Model) -> float:
    """Of a m³ past a limit for one period beyond the horizon."""
    periods = tuning.LOT_DAYS_PER_INTERFACE * 24 / model.period_hours
    return usual_interface_cost(model) / mean_lot(model) / periods


def looks_far(model: Model) -> bool:
    """Too far for the cheapest way to be proven."""
    return model.horizon < model.periods and len(model.units) * model.periods > tuning.PROVABLE_CELLS


def haste(model: Model) -> float:
    """What an interface counts for each period by which it is earlier.

    Of the ways that cost about the same, the one that puts its interfaces off has the longest batches now.
    Without this, each week would spend what the last day's empty tanks only seem to save.
    """
    return tuning.HASTE * mean_interface_cost(model) / model.periods if looks_far(model) else 0.0


def judge(task: Task, schedule: Schedule) -> Candidate:
    """Replay a schedule: no solver's word is taken for anything."""
    schedule, model = task.with_locks_applied(schedule), task.model
    played = replay(model, schedule)
    week = replay(task.week.model, schedule) if model.horizon < model.periods else played
    later = [each for each in played.violations if each.last >= model.horizon]
    strains = [each for each in played.strains if each.last >= model.horizon]
    extra = trouble_price(model) * _trouble(played, (*later, *strains)) if later or strains else 0.0
    if rate := haste(model):
        extra += rate * sum(
            model.periods - int(batch.start) for batch in played.batches if batch.makes_interface
        )
    rank = Rank(
        _unit_faults(week.violations),
        round(_overdrawn(week), _DIGITS),
        round(sum(_worst(week.violations).values()), _DIGITS),
        task.standing.disturbance(schedule) if task.standing else 0,
        _strain(week, grain(model)) if model.has_wishes else 0,
        _unit_faults(played.violations) - _unit_faults(week.violations),
        len({each.tank.product for each in later if each.tank}),
        len({each.tank.product for each in (*later, *strains) if each.tank}),
        round(played.cost + extra, _DIGITS),
    )
    return Candidate(schedule, played, week, rank)


def _unit_faults(violations: Iterable[Violation]) -> int:
    return sum(each.last - each.first + 1 for each in violations if each.pipeline)


def _overdrawn(played: Replay) -> float:
    drawn = {
        (tank, period)
        for tank in {each.tank for each in played.violations if each.tank}
        for flow in played.tanks[tank].route_flows
        if flow.rate < 0
        for period in range(int(flow.start), math.ceil(flow.end))
    }
    levels = (played.tanks[tank].levels[period + 1] for tank, period in drawn)
    return -math.fsum(level for level in levels if level < -TOLERANCE)


def _worst(episodes: Iterable[Violation]) -> dict[tuple[TankKey, Side], float]:
    """For each side of each tank."""
    return {
        (each.tank, Side.HIGH if each.kind == Breach.OVERFLOW else Side.LOW): each.amount
        for each in sorted(episodes, key=lambda each: each.amount)
        if each.tank
    }


def _strain(week: Replay, size: float) -> int:
    """Each side of a tank counts by its worst miss, or day by day if it starts out in trouble."""

    def grains(miss: float) -> int:
        return 1 + int((miss - TOLERANCE) / size) if miss > TOLERANCE else 0

    model, worst, total = week.model, _worst((*week.violations, *week.strains)), 0
    for key in {key for key, _ in worst}:
        for lead in leads(model, week.tanks[key].tank):
            worst.pop((key, lead.side), None)
            total += lead.urgency * sum(map(grains, daily_misses(model, week.tanks[key], lead)))
    return total + sum(map(grains, worst.values()))


def _trouble(played: Replay, episodes: Iterable[Violation]) -> float:
    """m³ × periods beyond the horizon, so that it is less for being later as well as for being smaller."""
    horizon, total = played.model.horizon, 0.0
    troubled = {(n.tank, k) for n in episodes if n.tank for k in range(max(horizon, n.first), n.last + 1)}
    for key, period in sorted(troubled):
        curve, tank = played.tanks[key], played.tanks[key].tank
        level, ready = curve.levels[period + 1], curve.ready.at(period + 1) - tank.held[period]
        for wished, share in ((False, 1 - tuning.STRAIN_SHARE), (True, tuning.STRAIN_SHARE)):
            low, high = tank.bounds(period, wished=wished)
            total += share * max(0.0, low - ready, level - high)
    return total
