"""Each tank's limits as bounds on the m³ that the units have moved in and out of it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from desktopapp.domain.model import TOLERANCE, Blend, Model, Storage
from desktopapp.domain.model.restrictions import Side
from desktopapp.optimiser.exact.network.track import Track, common_unit
from desktopapp.optimiser.tuning import exact as tuning


class Link(NamedTuple):
    """A tank gains or loses a share of what a track has pumped, or delivered, of one product."""

    track: int
    inward: bool
    product: str
    delivered: bool
    share: float = 1.0
    lag: int = 0  # periods, before it counts

    def helps(self, side: Side) -> bool:
        return self.inward == (side is Side.LOW)


class Limits:
    """A limit's *need* is the net m³ that must have come in by then (low side), or gone out (high side).

    A tank with settling or held stock has a second limit, on its `ready` stock.
    """

    def __init__(self, model: Model, tank: Storage, ready: bool) -> None:
        self.tank, self.ready = tank, ready
        limits = [(-np.inf, np.inf), *(self._at(period, 1.0) for period in range(model.periods))]
        for period in range(model.periods * model.real):
            low, high = self._at(period, 0.0)
            limits[period] = max(low, limits[period][0]), min(high, limits[period][1])
        untouched = np.array(tank.untouched.by_boundary(model.periods))
        self.needs = {  # by boundary
            side: np.nan_to_num(side * (levels - untouched) - TOLERANCE, neginf=0.0)
            for side, levels in zip((Side.LOW, Side.HIGH), np.array(limits).T, strict=True)
        }

    def need_inside(self, side: Side, period: int, fraction: float) -> float:
        limit = self._at(period, fraction)[side is Side.HIGH]
        return side * (limit - self.tank.untouched.at(period + fraction)) - TOLERANCE

    def _at(self, period: int, fraction: float) -> tuple[float, float]:
        tank = self.tank
        if not self.ready:
            return tank.bounds(period, fraction)
        margin = tank.margin.width.at(period + fraction) if tank.margin and tank.margin.hard else 0.0
        return tank.low[period] + margin + tank.withheld(period, fraction), np.inf


class Balance:
    """A tank's limits, and the tracks that bear on them. Receipts count towards ready stock with a lag."""

    def __init__(self, limits: Limits, tracks: list[Track]) -> None:
        self.limits, self.tank, self.ready = limits, limits.tank, limits.ready
        self.product, self.sides = self.tank.key.product, (Side.LOW,) if self.ready else tuple(Side)
        self.links = [link for index, track in enumerate(tracks) for link in self._links(index, track)]
        self.scale = max((tracks[link.track].line.lot for link in self.links), default=1.0)
        self.need_array = {side: self._attainable(tracks, side, limits.needs[side]) for side in self.sides}
        self.needs: dict[Side, list[float]] = {side: self.need_array[side].tolist() for side in self.sides}

    def need(self, side: Side, boundary: int, fraction: float = 0.0) -> float:
        return self.limits.need_inside(side, boundary, fraction) if fraction else self.needs[side][boundary]

    def _links(self, index: int, track: Track) -> Iterator[Link]:
        route = track.route
        if self.tank.key.site not in (route.origin, route.destination):
            return
        for product in route.products:
            for key, share in route.sources(product):
                if key == self.tank.key:
                    yield Link(index, False, product, False, share)
        if route.products and route.destination == self.tank.key.site and self.product in track.contents:
            lag = self.tank.settling * self.ready
            yield Link(index, True, self.product, not isinstance(route, Blend), lag=lag)

    def _attainable(self, tracks: list[Track], side: Side, needs: np.ndarray) -> np.ndarray:
        """By a boundary only whole lots have moved, give or take parts of the fills, so needs round up."""
        linked = [(link, tracks[link.track]) for link in self.links]
        unit = common_unit(volume * link.share for link, track in linked for volume in track.volumes)
        if unit is None or any(track.reversible for _, track in linked):
            return needs
        remainders = {0.0}
        for link, track in linked:
            more = track.delivered_remainders(self.product) if link.delivered else {0.0}
            remainders = {round((old + side * new) % unit, 9) for old in remainders for new in more}
            if len(remainders) > tuning.MOST_REMAINDERS:
                return needs
        offsets = np.array(list(remainders))[:, None]
        rounded = (np.ceil((needs - offsets) / unit - 1e-11) * unit + offsets).min(axis=0)
        return np.maximum(needs, rounded - TOLERANCE / 2)
