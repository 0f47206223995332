"""A tidy place for each site of any network: on a grid, flowing downwards, with few crossings.

Distances are in grid steps, a step being the room that one site needs. y grows downwards.
"""

import math
from collections.abc import Iterable, Mapping
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float]
Link = tuple[str, str]
Points = NDArray[np.complex128]  # x + yi

_STEP_SHAPE = 1.35  # a step across is this many times as long as a step down
_SHADOW = (0.55, 0.42)  # how far from its centre a site gets in a pipeline's way
_OVERLAP, _THROUGH_SITE, _CROSSING, _CRAMPED, _UPHILL, _LEVEL = 1000.0, 60.0, 25.0, 8.0, 6.0, 3.0
_WORK = 330  # site placements in all, shared among several tries when the network is small
_MOST_STEPS = 16  # in each direction, around sites that already have places


def arrange(sites: Iterable[str], links: Iterable[Link], fixed: Mapping[str, Point]) -> dict[str, Point]:
    """Places for all the sites, those in `fixed` included. The order of the arguments has no effect."""
    joined = frozenset(link for link in links if link[0] != link[1])
    names = _in_canonical_order(set(sites), joined)
    if all(name in fixed for name in names):
        return {name: fixed[name] for name in names}
    number = {name: index for index, name in enumerate(names)}
    places = _arranged(
        len(names),
        tuple(sorted((number[origin], number[destination]) for origin, destination in joined)),
        tuple((number[name], complex(*fixed[name])) for name in names if name in fixed),
    )
    return {name: (place.real, place.imag) for name, place in zip(names, places, strict=True)}


def _in_canonical_order(sites: set[str], links: frozenset[Link]) -> list[str]:
    """By position in the network before name, so that renaming a site seldom moves anything."""
    rank = dict.fromkeys(sites, 0)
    for _ in range(4):
        around: dict[str, list[tuple[int, int]]] = {site: [(0, rank[site])] for site in sites}
        for origin, destination in links:
            around[origin].append((1, rank[destination]))
            around[destination].append((2, rank[origin]))
        kinds = sorted(map(sorted, around.values()))
        rank = {site: kinds.index(sorted(around[site])) for site in sites}
    return sorted(sites, key=lambda site: (rank[site], site))


@lru_cache(maxsize=16)
def _arranged(
    count: int, links: tuple[tuple[int, int], ...], fixed: tuple[tuple[int, complex], ...]
) -> tuple[complex, ...]:
    ends = np.array(links, dtype=np.intp).reshape(-1, 2)
    free = sorted(set(range(count)) - {site for site, _ in fixed})
    cells = _cells_around([place for _, place in fixed], len(free)) if fixed else _cells(count)
    random = np.random.default_rng(0)
    tries = []
    for attempt in range(max(1, min(8, _WORK // (4 * len(free))))):
        places = np.full(count, cells.mean()) if fixed else _rough_places(count, ends, cells, random, attempt)
        for site, place in fixed:
            places[site] = place
        board = _Board(places, ends, cells, free, rough=not fixed)
        board.settle(random)
        tries.append((round(board.total_cost(), 6), attempt, tuple(map(complex, places))))
    return min(tries)[2]


def _cells(count: int) -> Points:
    """A little taller than wide, like the panel, and about half empty. Columns are half a step apart."""
    room = count * (1.7 if count <= 20 else 2.6)  # a large network is read zoomed in, and needs more
    columns = max(3, round(math.sqrt(room / 1.48)))
    rows = max(min(count, 5), math.ceil(room / columns))
    return (np.arange(2 * columns - 1)[:, None] / 2 + 1j * np.arange(rows)).ravel()


def _cells_around(taken: list[complex], needed: int) -> Points:
    margin = math.ceil(math.sqrt(needed) * 0.75)

    def axis(values: NDArray[np.float64], step: float) -> NDArray[np.float64]:
        low, high = values.min() - margin, values.max() + margin
        return np.arange(low, high + 1e-6, max(step, (high - low) / (2 * _MOST_STEPS)))

    places = np.array(taken)
    return (axis(places.real, 0.5)[:, None] + 1j * axis(places.imag, 1.0)).ravel()


def _rough_places(
    count: int, ends: NDArray[np.intp], cells: Points, random: np.random.Generator, attempt: int
) -> Points:
    """Stress majorisation, which untangles the network, turned to flow downwards and spread over the grid."""
    hops = np.full((count, count), np.inf)
    hops[ends[:, 0], ends[:, 1]] = hops[ends[:, 1], ends[:, 0]] = 1
    np.fill_diagonal(hops, 0)
    for via in range(count):
        hops = np.minimum(hops, hops[:, via, None] + hops[via])
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() / 2 + 2
    far = int(hops.sum(axis=1).argmax())
    places = 1j * hops[far] + (random.normal(size=count) + 1j * random.normal(size=count)) * (1 + attempt) / 2
    for turn in range(80):
        # Far sites count as much as near ones at first, which sorts out the overall shape.
        weights = np.where(hops > 0, np.maximum(hops, 1) ** -min(2.0, turn / 20), 0)
        apart = places[:, None] - places
        wanted = places + hops * apart / (np.abs(apart) + 1e-9)
        places = (weights * wanted).sum(axis=1) / (weights.sum(axis=1) + 1e-9)
    flow = (places[ends[:, 1]] - places[ends[:, 0]]).sum()
    places = places * (1j * abs(flow) / flow if abs(flow) > 1e-9 else 1)
    if attempt % 2:
        places = places.real + 1j * _tiers(count, ends)

    def spread(values: NDArray[np.float64], size: float) -> NDArray[np.float64]:
        return (values - values.min()) / max(float(np.ptp(values)), 1.5) * size

    across, down = spread(places.real, cells.real.max()), spread(places.imag, cells.imag.max())
    return (across + 1j * down).astype(np.complex128)


def _tiers(count: int, ends: NDArray[np.intp]) -> NDArray[np.float64]:
    """Heights at which each pipeline falls as nearly as it can by one step."""
    falls = np.zeros((len(ends), count))
    falls[np.arange(len(ends)), ends[:, 0]], falls[np.arange(len(ends)), ends[:, 1]] = -1, 1
    return np.linalg.solve(falls.T @ falls + 1e-6 * np.eye(count), falls.sum(axis=0)).round(3)


class _Board:
    """Moves one site at a time to its cheapest cell, pricing all the nearby cells at once."""

    def __init__(
        self, places: Points, ends: NDArray[np.intp], cells: Points, free: list[int], rough: bool
    ) -> None:
        self._places, self._ends, self._cells, self._free = places, ends, cells, free
        self._centre = cells.mean()
        self._settled = np.ones(len(places), dtype=bool)
        self._settled[free] = False
        # Without rough places, a site that has not been settled is nowhere yet.
        self._known = np.ones(len(places), dtype=bool) if rough else self._settled

    def settle(self, random: np.random.Generator) -> None:
        for _ in range(3 if len(self._free) > 40 else 6):
            before = self._places.copy()
            waiting = [int(site) for site in random.permutation(self._free)]
            while waiting:
                site = self._best_connected(waiting)
                waiting.remove(site)
                cells = self._candidates(site)
                self._places[site] = cells[self._costs(site, cells).round(6).argmin()]
                self._settled[site] = True
            if (before == self._places).all():
                break

    def total_cost(self) -> float:
        return sum(float(self._costs(site, self._places[site, None])[0]) for site in self._free)

    def _best_connected(self, waiting: list[int]) -> int:
        if self._settled.all():
            return waiting[0]
        ties = np.bincount(
            self._ends.ravel(), 0.1 + self._settled[self._ends[:, ::-1].ravel()], len(self._places)
        )
        return waiting[int(ties[waiting].argmax())]

    def _candidates(self, site: int) -> Points:
        others = self._settled.copy()
        others[site] = False
        apart = self._cells[:, None] - self._places[others]
        clashes = ((np.abs(apart.real) < 0.999) & (np.abs(apart.imag) < 0.999)).any(axis=1)
        linked = self._ends[(self._ends == site).any(axis=1)].ravel()
        linked = linked[(linked != site) & self._known[linked]]
        home = self._places[linked].mean() if len(linked) else self._places[site]
        nearest = np.argsort(np.abs(self._cells - home) + _OVERLAP * clashes, kind="stable")
        return self._cells[nearest[: max(1, min(40, int((~clashes).sum())))]]

    def _costs(self, site: int, cells: Points) -> NDArray[np.float64]:
        places, ends = (
            self._places,
            self._ends[self._known[self._ends].sum(axis=1) >= 2 - (~self._known[site])],
        )
        mine = (ends == site).any(axis=1)
        others = ends[~mine & self._known[ends].all(axis=1)]
        starts, stops = places[others[:, 0]], places[others[:, 1]]
        outgoing = ends[mine, 0] == site
        neighbours = np.where(outgoing, ends[mine, 1], ends[mine, 0])
        here, there = cells[:, None], places[neighbours]
        run = there - here
        across, down = np.abs(run.real), np.where(outgoing, run.imag, -run.imag)
        level = np.abs(down) < 0.6
        costs = (_STEP_SHAPE * across) ** 2 + down**2 + _UPHILL * (down <= -0.6) + _LEVEL * level
        # Two opposite pipelines need room for a name on each side.
        two_way = (neighbours[:, None] == neighbours).sum(axis=1) > 1
        cramped = (across < 1.3) & (level | (two_way & (np.abs(down) < 1.5)))
        total = (costs + _CRAMPED * cramped).sum(axis=1)
        bystanders = self._settled & (np.arange(len(places)) != site)
        blocked = _shadowed(here[..., None], there[:, None], places[bystanders])
        total += _THROUGH_SITE * (blocked & (neighbours[:, None] != np.flatnonzero(bystanders))).sum(
            axis=(1, 2)
        )
        total += _THROUGH_SITE * _shadowed(starts, stops, here).sum(axis=1)
        total += _CROSSING * _crosses(here[..., None], there[:, None], starts, stops).sum(axis=(1, 2))
        return total + 0.1 * np.abs(cells - self._centre) ** 2


def _shadowed(starts: Points, stops: Points, sites: Points) -> NDArray[np.bool_]:
    def squashed(points: Points) -> Points:
        return np.asarray(points.real / _SHADOW[0] + 1j * points.imag / _SHADOW[1], dtype=np.complex128)

    run, offset = squashed(stops - starts), squashed(sites - starts)
    along = np.clip((offset * run.conj()).real / (np.abs(run) ** 2 + 1e-9), 0, 1)
    return np.abs(offset - along * run) < 1


def _crosses(a: Points, b: Points, c: Points, d: Points) -> NDArray[np.bool_]:
    def side(start: Points, stop: Points, point: Points) -> NDArray[np.float64]:
        return ((point - start) * (stop - start).conj()).imag

    return (side(a, b, c) * side(a, b, d) < -1e-9) & (side(c, d, a) * side(c, d, b) < -1e-9)
