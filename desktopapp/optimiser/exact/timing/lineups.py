"""A network with each line's lineup fixed: what a tank gains or loses is then a table of the lots pumped."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

import numpy as np

from desktopapp.domain.model import TOLERANCE, Line
from desktopapp.domain.model.restrictions import Side
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.exact.network.balances import Link, Network
from desktopapp.optimiser.exact.network.conditions import Condition, Level, Motion
from desktopapp.optimiser.exact.network.track import DIGITS, Lineup, Track

Counts = list[list[int]]  # lots pumped, by line and boundary


class Term(NamedTuple):
    line: int
    later: int  # 1 if it counts the lots at the next boundary
    inward: bool
    moved: list[float]  # m³ into or out of the tank, once the line has pumped j lots


class FixedLine:
    def __init__(self, track: Track, lineup: Lineup) -> None:
        self._line: Line = track.line
        self.lots = [product for stretch in lineup for product in stretch]
        self.pins = list(accumulate(map(len, lineup), initial=0))  # the lots pumped as each stretch begins
        sizes = [
            track.line.lots[k] for (k, _), lots in zip(track.stretches, lineup, strict=True) for _ in lots
        ]
        self._sent = list(accumulate(sizes, initial=0.0))
        self._pumped = list(zip(self.lots, sizes, strict=True))
        self._queue = [*reversed(track.line.fill), *self._pumped]
        runs = [(p, sum(size for _, size in run)) for p, run in groupby(self._queue, key=lambda x: x[0])]
        fronts = list(accumulate(size for _, size in runs))
        self._interfaces = [
            (a, b, front) for ((a, _), (b, _)), front in zip(pairwise(runs), fronts, strict=False)
        ]
        self.mixed = [  # by the lots pumped
            fronts[min(len(runs) - 1, bisect_left(fronts, gone + TOLERANCE))]
            < gone + track.line.volume - TOLERANCE
            for gone in self._sent
        ]

    def moved(self, product: str, inward: bool, fraction: float) -> list[np.ndarray]:
        """Inside a period, a lot counts in part once it is begun, and for the rest once it is done."""
        parcels = self._queue if inward else self._pumped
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


class FixedLineups:
    def __init__(self, network: Network, lineups: Sequence[Lineup]) -> None:
        self.network, self.tracks, self.balances = network, network.tracks, network.balances
        self.lines = [FixedLine(track, lineup) for track, lineup in zip(network.tracks, lineups, strict=True)]
        self.open = [track.open for track in network.tracks]
        self._terms: dict[tuple[int, float], list[Term]] = {}

    def terms(self, tank: int, fraction: float) -> list[Term]:
        if (tank, fraction) not in self._terms:
            balance = self.balances[tank]
            self._terms[tank, fraction] = [
                Term(line, later, inward, np.maximum.accumulate(moved.round(9)).tolist())
                for line, inward in balance.links
                for later, moved in enumerate(self.lines[line].moved(balance.product, inward, fraction))
                if moved[-1] > 1e-9
            ]
        return self._terms[tank, fraction]

    def need(self, level: Level) -> float:
        return self.balances[level.tank].need(level.side, level.boundary, level.fraction)

    def binds(self, motion: Motion, lots: int) -> bool:
        return not motion.while_mixed or self.lines[motion.line].mixed[lots]

    def conditions(self) -> list[Condition]:
        """Those at boundaries that some timing could break."""
        found: list[Condition] = []
        for tank, balance in enumerate(self.balances):
            for side in Side:
                harm = sum(
                    t.moved[-1] for t in self.terms(tank, 0.0) if not Link(t.line, t.inward).helps(side)
                )
                found += [
                    Level(k, 0.0, side, tank) for k, need in enumerate(balance.needs[side]) if need > -harm
                ]
        for track, line in zip(self.tracks, self.lines, strict=True):
            found += [motion for motion in track.motions if any(line.mixed) or not motion.while_mixed]
        return sorted(found)

    def conditions_inside_periods(self, least: Counts, most: Counts) -> list[Condition]:
        """A level is straight but where a flow changes, so these are all that timings in a window need."""
        found, periods = set[Condition](), range(self.network.model.periods)
        for tank, balance in enumerate(self.balances) if self.network.model.real else ():
            for k, fractions in balance.tank.bends.items():
                found.update(Level(k, f, side, tank) for f in fractions for side in Side if k in periods)
            for line in (link.line for link in balance.links if link.inward):
                for side, lot, fraction in self.lines[line].turns(balance.product):
                    possible = (k for k in periods if least[line][k] < lot <= most[line][k + 1])
                    found.update(Level(k, fraction, side, tank) for k in possible)
        return sorted(found)

    def broken(self, counts: Counts) -> list[Condition]:
        conditions = self.conditions() + self.conditions_inside_periods(counts, counts)
        return [condition for condition in conditions if not self._keeps(condition, counts)]

    def lines_in(self, condition: Condition) -> set[int]:
        if isinstance(condition, Motion):
            return {condition.line}
        return {link.line for link in self.balances[condition.tank].links}

    def schedule(self, counts: Counts) -> Schedule:
        return Schedule.of(
            {
                track.line.name: [line.lots[a] if b > a else None for a, b in pairwise(row)]
                for track, line, row in zip(self.tracks, self.lines, counts, strict=True)
            }
        )

    def _keeps(self, condition: Condition, counts: Counts) -> bool:
        if isinstance(condition, Motion):
            before, after = counts[condition.line][condition.start], counts[condition.line][condition.end]
            return after > before or not self.binds(condition, before)
        k, fraction, side, tank = condition
        terms = self.terms(tank, fraction)
        gained = sum(t.moved[counts[t.line][k + t.later]] * (1 if t.inward else -1) for t in terms)
        return side * gained >= self.need(condition)
