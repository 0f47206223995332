"""With the lineups fixed: how many lots each line can have pumped by each boundary, by reasoning on bounds.

This shrinks the timing model, and it finds most conflicts in milliseconds, with the conditions behind them.
"""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterable
from copy import copy
from itertools import accumulate, pairwise
from typing import NamedTuple

from desktopapp.domain.model.restrictions import Side
from desktopapp.optimiser import clock
from desktopapp.optimiser.exact.network.conditions import Level, Motion, Timed
from desktopapp.optimiser.exact.timing.lineups import Counts, FixedLineups, Term
from desktopapp.optimiser.tuning.run import CONDITION_WORK


class Reason(NamedTuple):
    condition: Timed
    causes: tuple["Reason | None", ...]


class Conflict(Exception):
    """No timing keeps these conditions. There are none if the line's own choices are what fails."""

    def __init__(self, *reasons: Reason | None) -> None:
        self.conditions: set[Timed] = set()
        pending, seen = list(reasons), set()
        while pending:
            reason = pending.pop()
            if reason and id(reason) not in seen:
                seen.add(id(reason))
                self.conditions.add(reason.condition)
                pending += reason.causes


class Windows:
    """least[line][k] <= lots pumped by boundary k <= most[line][k]."""

    def __init__(self, fixed: FixedLineups, room: Counts) -> None:
        """`room` is the most lots that each track can pump in each period."""
        self._fixed, self._room = fixed, room
        self.least: Counts = [[0] for _ in fixed.lines]
        self.most: Counts = [[0] for _ in fixed.lines]
        for line, (track, lineup) in enumerate(zip(fixed.tracks, fixed.lines, strict=True)):
            for (start, end), (before, after) in zip(track.stretches, pairwise(lineup.pins), strict=True):
                so_far = list(accumulate(room[line][start:end]))
                self.least[line] += [max(before, after - so_far[-1] + count) for count in so_far]
                self.most[line] += [min(after, before + count) for count in so_far]
        self._why_least: list[list[Reason | None]] = [[None] * len(row) for row in self.least]
        self._why_most: list[list[Reason | None]] = [[None] * len(row) for row in self.least]
        self._pending: deque[Timed] = deque()
        self._queued: set[Timed] = set()
        self._watchers: dict[tuple[int, int], list[Timed]] = {}

    def keeping(self, conditions: Iterable[Timed]) -> "Windows":
        """Narrower ones. Raises Conflict if there is no room."""
        narrower = copy(self)
        narrower.least, narrower.most = [*map(list, self.least)], [*map(list, self.most)]
        narrower._why_least, narrower._why_most = [*map(list, self._why_least)], [*map(list, self._why_most)]
        narrower._watchers = {cell: list(watching) for cell, watching in self._watchers.items()}
        narrower._pending, narrower._queued = deque(), set()
        narrower._narrow(conditions)
        return narrower

    def _narrow(self, conditions: Iterable[Timed]) -> None:
        for each in conditions:
            if isinstance(each, Motion):
                cells = [(each.track, each.start), (each.track, each.end)]
            else:
                cells = [(term.track, term.boundary) for term in self._fixed.terms(each)]
            for cell in cells:
                self._watchers.setdefault(cell, []).append(each)
            self._pending.append(each)
        self._queued.update(self._pending)
        while self._apply_choices() or self._apply_reversals() or self._pending:
            while self._pending:
                condition = self._pending.popleft()
                self._queued.discard(condition)
                clock.charge(CONDITION_WORK)
                if isinstance(condition, Motion):
                    self._apply_motion(condition)
                else:
                    self._apply_level(condition)

    def _apply_choices(self) -> bool:
        """A forced period pumps a lot of its product. True if that narrowed anything."""
        narrowed = False
        for line, track in enumerate(self._fixed.tracks):
            if track.reversible:  # any of its legs may meet a choice
                continue
            lineup = self._fixed.lines[line].lots
            for period, product in track.line.forced.items():
                fitting = [rank for rank, lot in enumerate(lineup) if lot == product]
                first = min(
                    (rank for rank in fitting if rank >= self.least[line][period]), default=len(lineup)
                )
                last = max((rank for rank in fitting if rank < self.most[line][period + 1]), default=-1)
                narrowed |= self._raise(line, period + 1, first + 1, self._why_least[line][period])
                narrowed |= self._lower(line, period, last, self._why_most[line][period + 1])
        return narrowed

    def _apply_reversals(self) -> bool:
        """A leg begins only once the one before it is done. True if that narrowed anything."""
        narrowed = False
        for earlier, later in self._fixed.successions:
            last = len(self._fixed.lines[earlier].lots)
            if done := bisect_left(self.most[earlier], last):
                narrowed |= self._lower(later, done, 0, self._why_most[earlier][done - 1])
            begun = bisect_left(self.least[later], 1)
            narrowed |= self._raise(earlier, begun - 1, last, self._why_least[later][begun])
        return narrowed

    def _apply_motion(self, motion: Motion) -> None:
        start, end, _, line = motion
        if self._fixed.binds(motion, least := self.least[line][start]):
            self._raise(line, end, least + 1, Reason(motion, (self._why_least[line][start],)))
        if self._fixed.binds(motion, most := self.most[line][end]):
            self._lower(line, start, most - 1, Reason(motion, (self._why_most[line][end],)))

    def _apply_level(self, level: Level) -> None:
        """No line may use up more than the room that is left when all the others do their best."""
        low, room, terms = level.side is Side.LOW, -self._fixed.need(level), self._fixed.terms(level)
        for line, k, inward, moved in terms:
            room += moved[self.most[line][k]] if inward == low else -moved[self.least[line][k]]
        if room < 0:
            raise Conflict(self._reason(level, terms))
        for term in terms:
            line, k, inward, moved = term
            least, most = self.least[line][k], self.most[line][k]
            if moved[most] - moved[least] > room:
                reason = self._reason(level, [other for other in terms if other is not term])
                if inward == low:
                    self._raise(line, k, bisect_left(moved, moved[most] - room), reason)
                else:
                    self._lower(line, k, bisect_right(moved, moved[least] + room) - 1, reason)

    def _reason(self, level: Level, terms: list[Term]) -> Reason:
        low = level.side is Side.LOW
        whys = ((self._why_most if t.inward == low else self._why_least)[t.track][t.boundary] for t in terms)
        return Reason(level, tuple(whys))

    def _raise(self, line: int, boundary: int, lots: int, reason: Reason | None) -> bool:
        least, room = self.least[line], self._room[line]
        if lots <= least[boundary]:
            return False
        if lots > self.most[line][boundary]:
            raise Conflict(reason, self._why_most[line][boundary])
        for k in range(boundary + 1, len(least)):
            if least[k] >= lots:
                break
            self._set(least, self._why_least[line], line, k, lots, reason)
        while least[boundary] < lots:
            self._set(least, self._why_least[line], line, boundary, lots, reason)
            boundary -= 1
            lots -= room[boundary]
        return True

    def _lower(self, line: int, boundary: int, lots: int, reason: Reason | None) -> bool:
        most, room = self.most[line], self._room[line]
        if lots >= most[boundary]:
            return False
        if lots < self.least[line][boundary]:
            raise Conflict(reason, self._why_least[line][boundary])
        for k in range(boundary - 1, -1, -1):
            if most[k] <= lots:
                break
            self._set(most, self._why_most[line], line, k, lots, reason)
        while most[boundary] > lots:
            self._set(most, self._why_most[line], line, boundary, lots, reason)
            lots += room[boundary]
            boundary += 1
        return True

    def _set(
        self, row: list[int], why: list[Reason | None], line: int, k: int, lots: int, reason: Reason | None
    ) -> None:
        row[k], why[k] = lots, reason
        for condition in self._watchers.get((line, k), ()):
            if condition not in self._queued:
                self._queued.add(condition)
                self._pending.append(condition)
