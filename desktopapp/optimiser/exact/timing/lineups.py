"""A network with each track's lineup fixed: what a tank gains or loses is then a table of the lots pumped.

Where a track's lots differ in size, slices of its batches stand in for them. That is near enough to show
which conditions are in the way, but proves nothing.
"""

import math
from bisect import bisect_left
from collections.abc import Collection, Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from desktopapp.domain.model import TOLERANCE, Parcels
from desktopapp.domain.model.line import merged
from desktopapp.domain.model.restrictions import Side
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.exact.network.conditions import Level, Motion, Timed
from desktopapp.optimiser.exact.network.track import DIGITS, Lineup, Lineups, Track
from desktopapp.optimiser.exact.network.whole import Network
from desktopapp.optimiser.tuning import exact as tuning

Counts = list[list[int]]  # lots pumped, by track and boundary


class Term(NamedTuple):
    track: int
    boundary: int  # at which it counts the lots
    inward: bool
    moved: list[float]  # m³ into or out of the tank, once the track has pumped j lots


class FixedLine:
    def __init__(self, track: Track, lineup: Lineup, fill: Parcels) -> None:
        self._track, self._volume = track, track.line.volume
        self._pumped = [lot for stretch in lineup.stretches for lot in stretch]
        self.lots = [product for product, _ in self._pumped]
        # The lots pumped as each stretch begins, and the most that each period can take.
        self.pins = list(accumulate(map(len, lineup.stretches), initial=0))
        self.room = [
            is_open * (1 if track.regular else math.ceil(size * tuning.SLICES) + 1)
            for is_open, size in zip(track.open, track.sizes, strict=True)
        ]
        self._sent = list(accumulate((size for _, size in self._pumped), initial=0.0))
        self._queue = [*reversed(fill), *self._pumped]
        runs = merged(self._queue) or fill
        fronts = list(accumulate(size for _, size in runs))
        self._interfaces = [
            (a, b, front) for ((a, _), (b, _)), front in zip(pairwise(runs), fronts, strict=False)
        ]
        self.mixed = [  # by the lots pumped
            fronts[min(len(runs) - 1, bisect_left(fronts, gone + TOLERANCE))]
            < gone + self._volume - TOLERANCE
            for gone in self._sent
        ]
        left = ((p, min(size, front - self._sent[-1])) for (p, size), front in zip(runs, fronts, strict=True))
        self.turned = merged(each for each in left if each[1] > TOLERANCE)  # its fill, for the next leg

    def moved(self, product: str, delivered: bool, fraction: float) -> list[np.ndarray]:
        """Inside a period, a lot counts in part once it is begun, and for the rest once it is done."""
        parcels = self._queue if delivered else self._pumped
        ends = list(accumulate((size for _, size in parcels), initial=0.0))
        own = list(accumulate((size * (p == product) for p, size in parcels), initial=0.0))
        sent = np.array(self._sent)
        whole = np.interp(sent, ends, own)
        if not fraction:
            return [whole]
        parts = np.interp(sent[:-1] + fraction * np.diff(sent), ends, own) - whole[:-1]
        begun = np.concatenate(([0.0], np.cumsum(parts)))
        return [whole - begun, begun]

    def turns(self, product: str) -> Iterator[tuple[Side, int, float]]:
        """Where the product starts or stops coming out, as (limit at risk, lot, fraction)."""
        for ahead, behind, front in self._interfaces:
            lot = bisect_left(self._sent, front - TOLERANCE)
            if (
                product in (ahead, behind)
                and 0 < lot < len(self._sent)
                and front < self._sent[lot] - TOLERANCE
            ):
                fraction = (front - self._sent[lot - 1]) / (self._sent[lot] - self._sent[lot - 1])
                yield Side.LOW if product == behind else Side.HIGH, lot, round(fraction, DIGITS)

    def counts(self, sizes: list[float]) -> list[int]:
        """By boundary, if each period pumps this share of the line's own lot."""
        volumes = accumulate((size * self._track.line.lot for size in sizes), initial=0.0)
        middles = [(before + after) / 2 for before, after in pairwise(self._sent)]
        return [bisect_left(middles, volume) for volume in volumes]


class FixedLineups:
    def __init__(self, network: Network, lineups: Lineups) -> None:
        self.network, self.tracks, self.balances = network, network.tracks, network.balances
        self.lines: list[FixedLine] = []  # by track
        self.successions: list[tuple[int, int]] = []  # the tracks of two legs, one straight after the other
        for index, track in enumerate(self.tracks):
            idle = Lineup(None, ((),) * len(track.stretches))
            lineup, fill = idle if track.pooled else lineups[track.unit][track.leg], track.line.fill
            if track.leg and any(lineup.stretches):
                earlier = network.tracks_of[track.unit][track.leg - 1]
                fill = self.lines[earlier].turned
                self.successions.append((earlier, index))
            self.lines.append(FixedLine(track, lineup, fill))
        self.room = [line.room for line in self.lines]
        self._slices = [  # m³ by which each balance may be off
            sum(self._slice(link.track) for link in balance.links) for balance in self.balances
        ]
        self._tables: dict[tuple[int, float], list[Term]] = {}
        self._terms: dict[tuple[int, int, float], list[Term]] = {}

    def is_exact(self, units: Collection[int]) -> bool:
        """Whether these units' lots are the true ones."""
        return all(track.regular for track in self.tracks if track.unit in units and not track.pooled)

    def terms(self, level: Level) -> list[Term]:
        key = level.balance, level.boundary, level.fraction
        if key not in self._terms:
            tables = self.tables(level.balance, level.fraction)
            self._terms[key] = [
                Term(n, max(0, level.boundary + k), inward, moved) for n, k, inward, moved in tables
            ]
        return self._terms[key]

    def tables(self, balance: int, fraction: float = 0.0) -> list[Term]:
        """The terms of a level in the first period."""
        if (balance, fraction) not in self._tables:
            self._tables[balance, fraction] = [
                Term(
                    link.track,
                    later - link.lag,
                    link.inward,
                    np.maximum.accumulate((link.share * moved).round(9)).tolist(),
                )
                for link in self.balances[balance].links
                for later, moved in enumerate(
                    self.lines[link.track].moved(link.product, link.delivered, fraction)
                )
                if moved[-1] > 1e-9
            ]
        return self._tables[balance, fraction]

    def need(self, level: Level) -> float:
        need = self.balances[level.balance].need(level.side, level.boundary, level.fraction)
        return need - self._slices[level.balance]

    def binds(self, motion: Motion, lots: int) -> bool:
        return not motion.while_mixed or self.lines[motion.track].mixed[lots]

    def conditions(self) -> list[Timed]:
        """Those at boundaries that some timing could break."""
        found: list[Timed] = []
        for index, balance in enumerate(self.balances):
            for side, needs in balance.needs.items():
                harm = sum(t.moved[-1] for t in self.tables(index) if t.inward != (side is Side.LOW))
                found += [Level(k, 0.0, side, index) for k, need in enumerate(needs) if need > -harm]
        for track, line in zip(self.tracks, self.lines, strict=True):
            found += [motion for motion in track.motions if any(line.mixed) or not motion.while_mixed]
        return sorted(found)

    def conditions_inside_periods(self, least: Counts, most: Counts) -> list[Timed]:
        """A level is straight but where a flow changes, so these are all that timings in a window need."""
        found, model = set[Level](), self.network.model
        for index, balance in enumerate(self.balances):
            if not model.real or self._slices[index]:
                continue
            for k, fractions in balance.tank.bends.items():
                found.update(Level(k, f, side, index) for f in fractions for side in balance.sides)
            for link in (link for link in balance.links if link.delivered):
                before, after = least[link.track], most[link.track][1:]
                for side, lot, fraction in self.lines[link.track].turns(link.product):
                    possible = (k for k in range(model.periods) if before[k] < lot <= after[k])
                    found.update(Level(k + link.lag, fraction, side, index) for k in possible)
        kept = (
            n for n in found if 0 <= n.boundary < model.periods and n.side in self.balances[n.balance].sides
        )
        return sorted(kept)

    def broken(self, counts: Counts) -> list[Timed]:
        conditions = self.conditions() + self.conditions_inside_periods(counts, counts)
        return [condition for condition in conditions if not self._keeps(condition, counts)]

    def units_in(self, condition: Timed) -> set[int]:
        if isinstance(condition, Motion):
            return {condition.track}
        return {self.tracks[link.track].unit for link in self.balances[condition.balance].links}

    def schedule(self, counts: Counts) -> Schedule:
        model = self.network.model
        rows: dict[str, list[str | None]] = {route.name: [None] * model.periods for route in model.routes}
        for track, line, row in zip(self.tracks, self.lines, counts, strict=True):
            for period, (before, after) in enumerate(pairwise(row)):
                if after > before:
                    rows[track.route.name][period] = line.lots[(before + after - 1) // 2]
        return Schedule.of(rows)

    def _slice(self, index: int) -> float:
        track = self.tracks[index]
        return track.line.lot / tuning.SLICES if self.lines[index].lots and not track.regular else 0.0

    def _keeps(self, condition: Timed, counts: Counts) -> bool:
        if isinstance(condition, Motion):
            before, after = counts[condition.track][condition.start], counts[condition.track][condition.end]
            return after > before or not self.binds(condition, before)
        terms = self.terms(condition)
        gained = sum(t.moved[counts[t.track][t.boundary]] * (1 if t.inward else -1) for t in terms)
        return condition.side * gained >= self.need(condition)
