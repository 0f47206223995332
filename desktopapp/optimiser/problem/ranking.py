"""Which of two schedules is the better. The kernel keeps the same score, but this has the last word."""

from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

from desktopapp.domain.model import TOLERANCE, Model, TankKey
from desktopapp.domain.replay import Replay, Violation, replay
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.problem.task import Task

STRAIN_SHARE = 0.1  # beyond the horizon, a m³ inside a margin counts as so much of one past a limit
_GRAIN_LOTS = 0.1  # margins that are missed by amounts closer than this are missed alike
_LOT_DAYS_PER_INTERFACE = 3  # later trouble that is worth an interface: a lot past a limit, for so long
_LOTS_PER_INTERFACE = 40  # where a plan gives no weight to interfaces
_HASTE = 0.5  # the share by which an interface at once counts for more than one on the last day
_PROVABLE_CELLS = 8 * 84  # lines × periods
_DIGITS = 6


class Rank(NamedTuple):
    """Lower is better: physically possible, then close to the limits, then the wishes, then cheap."""

    line_faults: int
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


def usual_interface_cost(model: Model) -> float:
    """A scale for costs, even where the weights are nil."""
    return model.interface_weight or _LOTS_PER_INTERFACE * _mean_lot(model) * (model.volume_weight or 1)


def grain(model: Model) -> float:
    return _GRAIN_LOTS * _mean_lot(model) * model.has_wishes


def trouble_price(model: Model) -> float:
    """Of a m³ past a limit for one period beyond the horizon."""
    periods = _LOT_DAYS_PER_INTERFACE * 24 / model.period_hours
    return usual_interface_cost(model) / _mean_lot(model) / periods


def looks_far(model: Model) -> bool:
    """Too far for the cheapest way to be proven."""
    return model.horizon < model.periods and len(model.lines) * model.periods > _PROVABLE_CELLS


def haste(model: Model) -> float:
    """What an interface counts for each period by which it is earlier.

    Of the ways that cost about the same, the one that puts its interfaces off has the longest batches now.
    Without this, each week would spend what the last day's empty tanks only seem to save.
    """
    return _HASTE * model.interface_weight / model.periods if looks_far(model) else 0.0


def judge(task: Task, schedule: Schedule) -> Candidate:
    """Replay a schedule: no solver's word is taken for anything."""
    schedule, model = task.with_locks_applied(schedule), task.model
    played = replay(model, schedule)
    week = replay(task.week.model, schedule) if model.horizon < model.periods else played
    later = [each for each in played.violations if each.last >= model.horizon]
    strains = [each for each in played.strains if each.last >= model.horizon]
    worst = _worst((*week.violations, *week.strains)) if model.has_wishes else []
    extra = trouble_price(model) * _trouble(played, (*later, *strains))
    if rate := haste(model):
        extra += rate * sum(model.periods - batch.start for batch in played.batches if batch.makes_interface)
    rank = Rank(
        _line_faults(week.violations),
        round(_overdrawn(week), _DIGITS),
        round(week.excess, _DIGITS),
        task.standing.disturbance(schedule) if task.standing else 0,
        sum(1 + int(amount / grain(model)) for amount in worst),
        _line_faults(played.violations) - _line_faults(week.violations),
        len({each.tank.product for each in later if each.tank}),
        len({each.tank.product for each in (*later, *strains) if each.tank}),
        round(played.cost + extra, _DIGITS),
    )
    return Candidate(schedule, played, week, rank)


def _mean_lot(model: Model) -> float:
    return fmean(line.lot for line in model.lines) if model.lines else 1.0


def _line_faults(violations: Iterable[Violation]) -> int:
    return sum(each.last - each.first + 1 for each in violations if each.pipeline)


def _overdrawn(played: Replay) -> float:
    drawn = {
        (TankKey(line.line.origin, product), period)
        for line in (played.lines.values() if played.violations else ())
        for period, product in enumerate(line.pumped)
        if product
    }
    levels = (played.tanks[tank].levels[period + 1] for tank, period in drawn)
    return -sum(level for level in levels if level < -TOLERANCE)


def _worst(episodes: Iterable[Violation]) -> list[float]:
    """For each side of each tank."""
    by_amount = sorted((each for each in episodes if each.tank), key=lambda each: each.amount)
    return list({(each.tank, each.kind): each.amount for each in by_amount}.values())


def _trouble(played: Replay, episodes: Iterable[Violation]) -> float:
    """m³ × periods beyond the horizon, so that it is less for being later as well as for being smaller."""
    horizon, total = played.model.horizon, 0.0
    for key, period in {
        (n.tank, k) for n in episodes if n.tank for k in range(max(horizon, n.first), n.last + 1)
    }:
        curve = played.tanks[key]
        for wished, share in ((False, 1 - STRAIN_SHARE), (True, STRAIN_SHARE)):
            (low, high), level = curve.tank.bounds(period, wished=wished), curve.levels[period + 1]
            total += share * max(0.0, low - level, level - high)
    return total
