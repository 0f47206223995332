"""How near each tank comes to its limits."""

import numpy as np
from numpy.typing import NDArray

from desktopapp.domain.model import TOLERANCE, Curve, Storage, TankKey
from desktopapp.domain.model.restrictions import Breach
from desktopapp.domain.replay import TankReplay, Violation
from desktopapp.gui.charts.snapshot import Snapshot

NEAR, VERY_NEAR = 0.15, 0.05  # of the room between a tank's limits
PAST = 3  # the grade beyond a limit; 2 is very near or inside the margin, 1 near, and 0 neither
_Levels = NDArray[np.float64]


def grades(tank: Storage, played: TankReplay, broken: list[Violation]) -> list[int]:
    """For each period's worst moment: positive towards full, and negative towards empty."""
    above, below = _rooms(tank, played)
    usable = np.array(tank.high) - np.array(tank.low)
    empty, full = (
        (room < NEAR * usable) * 1 + (room < VERY_NEAR * usable) + (room < -TOLERANCE)
        for room in (above, below)
    )
    for least, episodes in ((PAST - 1, played.strains), (PAST, broken)):
        for each in episodes:
            stretch = (full if each.kind == Breach.OVERFLOW else empty)[each.first : each.last + 1]
            np.maximum(stretch, least, out=stretch)
    return [int(grade) for grade in np.where(full >= empty, full, -empty)]


def tightest_first(snapshot: Snapshot) -> list[TankKey]:
    """By the least room left to a limit within the horizon, so that broken limits come first."""
    tanks, now = snapshot.played.real.tanks, snapshot.model.now
    broken = {violation.tank for violation in snapshot.violations}
    return sorted(tanks, key=lambda key: (key not in broken, _least_room(tanks[key], now)))


def _least_room(played: TankReplay, now: int) -> float:
    tank, levels = played.tank, played.levels[now:]
    closing = min(levels[-1] - tank.closing_low[-1], tank.closing_high[-1] - levels[-1])
    least = min(float(room[now:].min(initial=closing)) for room in _rooms(tank, played))
    if max(levels) - min(levels) < TOLERANCE and least > -TOLERANCE:
        return 1.0  # nothing happens to it, however full or empty it stands
    return least / tank.capacity


def _rooms(tank: Storage, played: TankReplay) -> tuple[_Levels, _Levels]:
    """By period, the fewest m³ that may leave above the lower limit, and the least room below the upper."""
    lowest, highest = _extremes(played.curve, played.levels)
    if tank.waits:
        lowest, _ = _extremes(played.free, played.free.by_boundary(tank.periods))
    return lowest - np.array(tank.low), np.array(tank.high) - highest


def _extremes(curve: Curve, by_boundary: tuple[float, ...]) -> tuple[_Levels, _Levels]:
    """The lowest and the highest that it is in each period."""
    levels, times, values = np.array(by_boundary), np.array(curve.times), np.array(curve.values)
    lowest, highest = np.minimum(levels[:-1], levels[1:]), np.maximum(levels[:-1], levels[1:])
    inside = (times % 1 > 0) & (times < len(lowest))
    np.minimum.at(lowest, times[inside].astype(int), values[inside])
    np.maximum.at(highest, times[inside].astype(int), values[inside])
    return lowest, highest
