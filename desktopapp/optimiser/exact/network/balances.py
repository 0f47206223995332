"""Each tank's limits as bounds on the m³ that the lines have moved in and out of it."""

from typing import NamedTuple

import numpy as np

from desktopapp.domain.model import TOLERANCE, Model, Storage
from desktopapp.domain.model.restrictions import Side
from desktopapp.optimiser.exact.network.track import Track, common_unit

_MOST_REMAINDERS = 200  # with more, rounding a limit gains next to nothing


class Link(NamedTuple):
    line: int
    inward: bool

    def helps(self, side: Side) -> bool:
        return self.inward == (side is Side.LOW)


class Balance:
    """What the lines that help a limit have moved must exceed what those that harm it have, by its need."""

    def __init__(self, model: Model, tracks: list[Track], tank: Storage) -> None:
        self.tank, (site, self.product) = tank, tank.key
        self.links = [
            Link(index, line.destination == site)
            for index, line in enumerate(model.lines)
            if (line.origin == site and self.product in line.products)
            or (
                line.destination == site
                and line.products
                and self.product in (*line.products, *dict(line.fill))
            )
        ]
        self.scale = max((model.lines[link.line].lot for link in self.links), default=1.0)
        limits = [(-np.inf, np.inf), *(tank.bounds(period) for period in range(model.periods))]
        for period in range(model.periods) if model.real else ():
            low, high = tank.bounds(period, 0.0)
            limits[period] = max(low, limits[period][0]), min(high, limits[period][1])
        untouched = np.array(tank.untouched.by_boundary(model.periods))
        self.need_array: dict[Side, np.ndarray] = {}  # by boundary
        for side, levels in zip((Side.LOW, Side.HIGH), np.array(limits).T, strict=True):
            needs = np.nan_to_num(side * (levels - untouched) - TOLERANCE, neginf=0.0)
            self.need_array[side] = self._attainable(tracks, side, needs)
        self.needs: dict[Side, list[float]] = {side: self.need_array[side].tolist() for side in Side}

    def need(self, side: Side, boundary: int, fraction: float = 0.0) -> float:
        if not fraction:
            return self.needs[side][boundary]
        limit = self.tank.bounds(boundary, fraction)[side is Side.HIGH]
        return side * (limit - self.tank.untouched.at(boundary + fraction)) - TOLERANCE

    def _attainable(self, tracks: list[Track], side: Side, needs: np.ndarray) -> np.ndarray:
        """By a boundary only whole lots have moved, give or take parts of the fills, so needs round up."""
        unit = common_unit(lot for link in self.links for lot in tracks[link.line].line.lots)
        if unit is None:
            return needs
        remainders = {0.0}
        for link in self.links:
            more = tracks[link.line].delivered_remainders(self.product) if link.inward else {0.0}
            remainders = {round((old + side * new) % unit, 9) for old in remainders for new in more}
            if len(remainders) > _MOST_REMAINDERS:
                return needs
        offsets = np.array(list(remainders))[:, None]
        rounded = (np.ceil((needs - offsets) / unit - 1e-11) * unit + offsets).min(axis=0)
        return np.maximum(needs, rounded - TOLERANCE / 2)


class Network:
    """A model, with what the exact method works out about it once."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.tracks = [Track(model, index) for index in range(len(model.lines))]
        self.balances = [Balance(model, self.tracks, tank) for tank in model.tanks]
