"""One track in the sequence model: its batches, and how far it has got with them at each checkpoint."""

import math
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from pulp import lpSum

from desktopapp.domain.model.restrictions import Choice
from desktopapp.domain.replay import runs
from desktopapp.optimiser.exact.network.conditions import Motion
from desktopapp.optimiser.exact.network.envelopes import Envelopes
from desktopapp.optimiser.exact.network.track import Lot, Track
from desktopapp.optimiser.exact.sequence.batches import Batches, Opening, Shape
from desktopapp.optimiser.exact.sequence.prefix import ByProduct, Prefix, room, total
from desktopapp.optimiser.solvers.programme import Answer, Expression, Programme


class _Runs(NamedTuple):
    """Between two checkpoints."""

    periods: list[int]
    lots: Expression
    starts: Expression
    runs_in: Expression
    runs_on: Expression


class LineSequence:
    """Asking about a time makes it a checkpoint. `finish` then ties the checkpoints together."""

    def __init__(self, programme: Programme, track: Track, shape: Shape, opening: Opening) -> None:
        self._programme, self.track, self._end = programme, track, track.periods
        self._shape = shape
        self.batches = Batches(programme, track, shape, opening)
        if shape.envelopes:
            self._keep_to_envelopes(shape.envelopes)
        self.timing_cost = lpSum([])  # of its lots and its starts
        self._runs: list[_Runs] = []
        self.checkpoints = {0}  # the boundaries among them
        self._counts: dict[int, Expression] = {0: 0}  # of lots, by boundary
        self._volumes: dict[int, Expression] = {0: 0, self._end: total(self.batches.sent)}  # if lots differ
        self._prefixes: dict[bool, dict[float, Prefix]] = {True: {}, False: {}}  # True is the far end
        self._priced: list[tuple[list[int], dict[Lot, Expression]]] = []  # like periods, and their lots
        self._checkpoint(self._end)
        for stretch, (start, end) in enumerate(track.stretches * track.regular):
            programme.require(
                self._checkpoint(end) - self._checkpoint(start) == self.batches.lots_of(stretch)
            )
            if start:
                so_far = self.batches.sent_in(stretch)
                for amount, batch in zip(self._prefix(start, False).amounts, so_far, strict=True):
                    programme.require(amount == total([batch]))

    def moved(self, product: str, time: float, delivered: bool, from_below: bool) -> Expression:
        """The product's volume sent, or delivered, by a time. See Prefix.lots."""
        if time % 1 and not delivered:  # a period sends one product only
            before, after = (self.moved(product, int(time) + k, False, from_below) for k in (0, 1))
            return before + self.track.progress(time) * (after - before)
        if time == self._end:
            return lpSum(part.get(product, 0) for part in self._at_end(delivered)[0])
        return self._prefix(time, delivered).lots(product, from_below) if time else 0

    def lots(self, start: int, end: int) -> Expression:
        """Between two boundaries. That makes no checkpoints, so it may be a fraction."""
        return self._count(end) - self._count(start)

    def _keep_runs(self) -> None:
        """Count the starts between checkpoints. Their very periods are left to the timing model."""
        programme, track, line = self._programme, self.track, self.track.line
        live = [period for period in range(self._end) if period not in line.paused]
        for period in live[: line.run_owed * (not track.leg)]:
            programme.require(self.lots(period, period + 1) >= 1)
        running: Expression = int(track.starts_running)
        earlier: Expression = 0  # the lots that the runs begun so far must come to
        for start, end in pairwise(sorted(self.checkpoints)):
            if not (periods := [period for period in live if start <= period < end]):
                continue
            possible = sum(track.open[k] and k not in line.no_start for k in periods)
            lots, starts = self.lots(start, end), programme.number(possible, integer=True)
            runs_on = programme.number(int(track.open[periods[-1]]), integer=True)
            programme.branch_next += [each for each in (starts, runs_on) if not isinstance(each, int)]
            programme.require(lots <= len(periods) * (starts + running))
            programme.require(lots >= len(periods) * (runs_on - starts))
            programme.require(runs_on <= starts + running)
            programme.require(runs_on <= lots)
            unfinished, earlier = (line.least_run - 1) * runs_on, earlier + line.least_run * starts
            programme.require(lots >= line.least_run * starts - unfinished)
            programme.require(self.lots(0, end) >= earlier - unfinished)
            self.timing_cost += line.start_cost * starts
            self._runs.append(_Runs(periods, lots, starts, running, runs_on))
            running = runs_on

    def keep_moving(self, motion: Motion) -> None:
        """If the line is mixed at its start."""
        pumped = self._checkpoint(motion.end) - self._checkpoint(motion.start)
        if motion.start:
            for inside in self._interfaces_inside(motion.start, motion.start):
                self._programme.require(pumped >= inside)

    def finish(self) -> None:
        if not self.track.reversible:
            self._keep_choices()
        if self._shape.runs:
            self._keep_runs()
        for prefixes in self._prefixes.values():
            for earlier, later in pairwise(sorted(prefixes)):
                prefixes[earlier].precede(prefixes[later])
        if any(motion.while_mixed for motion in self.track.motions):
            self._keep_moving_between_checkpoints()
        # Rows on differences of counts have whole solutions by themselves, so these need no branching.
        for start, end, while_mixed, _ in self.track.motions:
            if not while_mixed:
                self._programme.require(self.lots(start, end) >= 1)
        for start, end in pairwise(sorted(self._counts)):
            self._price(start, end)
        if not self.track.regular:
            self._keep_lot_sizes()
        self._programme.charge(self.timing_cost)

    def pumping(self, answer: Answer) -> list[float]:
        """A timing at about the solution's own price: the size of each period's lot."""
        track, sizes, owed = self.track, [0.0] * self._end, 0.0
        if track.regular:
            counts = {k: math.floor(answer.value(count) + 0.5) for k, count in self._counts.items()}
            for start, end in pairwise(sorted(counts)):
                cheapest = sorted(
                    (k for k in range(start, end) if track.open[k]), key=track.prices.__getitem__
                )
                for period in cheapest[: counts[end] - counts[start]]:
                    sizes[period] = track.sizes[period]
            return sizes
        for periods, lots in self._priced:
            free = list(periods)
            for lot, count in lots.items():
                owed += lot.size * answer.value(count)
                while free and owed > lot.size / 2:
                    sizes[free.pop(0)], owed = lot.size, owed - lot.size
        return sizes

    def as_cheap(self, answer: Answer) -> list[int]:
        """1 for the periods that are no dearer than those that it uses between the same checkpoints."""
        track, usable = self.track, list[int]()
        if self._runs and track.line.start_cost:
            return self._with_as_few_starts(answer)
        used = [period for period, size in enumerate(self.pumping(answer)) if size]
        for start, end in pairwise(sorted(self.checkpoints)):
            cheapest = min((track.prices[k] for k in range(start, end) if track.open[k]), default=0.0)
            dearest = max((track.prices[k] for k in used if start <= k < end), default=cheapest)
            usable += [track.open[k] and track.prices[k] <= dearest for k in range(start, end)]
        return usable

    def _with_as_few_starts(self, answer: Answer) -> list[int]:
        """Lots that only finish a run, or only begin one that goes on, have no choice of periods."""
        usable = list(map(int, self.track.open))
        for periods, *counts in self._runs:
            lots, starts, runs_in, runs_on = map(answer.whole, counts)
            if starts <= runs_on:
                free = [period for period in periods if usable[period]]
                head, tail = free[: lots * runs_in], free[::-1][: lots * runs_on]
                for period in set(periods) - {*head, *tail}:
                    usable[period] = 0
        return usable

    def _count(self, boundary: int, integer: bool = False) -> Expression:
        if boundary not in self._counts:
            self._counts[boundary] = self._programme.number(self.track.most_lots[boundary], integer=integer)
        return self._counts[boundary]

    def _checkpoint(self, boundary: int) -> Expression:
        """The lots pumped by then."""
        self.checkpoints.add(boundary)
        return self._count(boundary, integer=not self._shape.fluid)

    def _volume(self, time: float) -> Expression:
        boundary, track = int(time), self.track
        if time % 1:
            before, after = self._volume(boundary), self._volume(boundary + 1)
            return before + track.progress(time) * (after - before)
        if not track.regular:
            self._checkpoint(boundary)
            return self._volume_by(boundary)
        return lpSum(
            track.sizes[start] * (self._checkpoint(min(end, boundary)) - self._checkpoint(start))
            for start, end in track.stretches
            if start < boundary
        )

    def _volume_by(self, boundary: int) -> Expression:
        if boundary not in self._volumes:
            self._volumes[boundary] = self._programme.number(self.track.most_volume[boundary])
        return self._volumes[boundary]

    def _at_end(self, delivered: bool) -> tuple[list[ByProduct], list[Expression]]:
        batches = self.batches
        return (batches.delivered, batches.arrived) if delivered else (batches.sent, batches.used)

    def _prefix(self, time: float, delivered: bool) -> Prefix:
        prefixes, most = self._prefixes[delivered], self.track.most_volume
        if time not in prefixes:
            parts, reached = self._at_end(delivered)
            ahead = self.batches.ahead if delivered else [0.0] * len(parts)
            limits = most[math.ceil(time)], room(most[-1], most[int(time)])
            prefixes[time] = Prefix(self._programme, parts, reached, ahead, self._volume(time), *limits)
        return prefixes[time]

    def _keep_to_envelopes(self, envelopes: Envelopes) -> None:
        """Each batch begins at some time, when all that is ahead of it has been sent, or delivered."""
        track, batches, require = self.track, self.batches, self._programme.require
        begins: dict[bool, list[Expression]] = {}
        for far in (False, True):
            parts = self._at_end(far)[0]
            begins[far] = times = [
                0,
                *(self._programme.number(self._end) if p else self._end for p in parts[1:]),
                self._end,
            ]
            for part, (start, end) in zip(parts, pairwise(times), strict=True):
                require(end - start >= total([part]))
            # An envelope speaks of boundaries, and a batch may arrive between two.
            lag = int(far and (track.all_sizes != [1] or any(x % 1 for x in (*track.fronts, track.length))))
            for index, time in enumerate(times[1:-1], 1):
                if not (parts[index - 1] or parts[index]):
                    continue
                for product in track.line.products:
                    ahead = lpSum(part.get(product, 0) for part in parts[:index])
                    for start, slope in envelopes[product, far].lower:
                        require(ahead >= start + slope * (time - lag))
                    for start, slope in envelopes[product, far].upper:
                        require(ahead <= start + slope * (time + lag))
        for batch in range(1, len(batches.sent)):
            index = len(track.fill) + batch - 1
            require(begins[True][index] >= begins[False][batch] + track.length * batches.arrived[index])
            if track.length <= track.all_sizes[0]:
                require(begins[True][index] <= begins[False][batch + 1])

    def _keep_choices(self) -> None:
        line, require = self.track.line, self._programme.require
        for choice in line.restricted_by(Choice):
            require(all(line.forced.get(k, choice.product) == choice.product for k in choice.periods))
        for product, start, end in runs([line.forced.get(period) for period in range(self._end)]):
            sent = self.moved(product, end, False, True) - self.moved(product, start, False, False)
            require(sent >= sum(lots[0].size for lots in self.track.lots[start:end]))
            require(self._checkpoint(end) - self._checkpoint(start) >= end - start)

    def _price(self, start: int, end: int) -> None:
        """Each lot between two checkpoints takes an open period, the cheapest first."""
        programme, track = self._programme, self.track
        alike, pumped = defaultdict(list), list[tuple[Lot, Expression]]()
        for period in (k for k in range(start, end) if track.open[k]):
            alike[tuple(track.lots[period])].append(period)
        for possible, periods in alike.items():
            whole = not (track.regular or self._shape.fluid)  # lots of one size are whole by themselves
            lots = {lot: programme.number(len(periods), integer=whole) for lot in possible}
            if len(lots) > 1:
                programme.require(lpSum(lots.values()) <= len(periods))
            self._priced.append((periods, lots))
            pumped += lots.items()
        programme.require(lpSum(count for _, count in pumped) == self.lots(start, end))
        self.timing_cost += lpSum(lot.price * count for lot, count in pumped)
        if not track.regular:
            volume = self._volume_by(end) - self._volume_by(start)
            programme.require(lpSum(lot.size * count for lot, count in pumped) == volume)

    def _keep_lot_sizes(self) -> None:
        """The batches are made of the lots that are pumped. A slow product slows all until it is out."""
        track, batches, require = self.track, self.batches, self._programme.require
        pumped = [each for _, lots in self._priced for each in lots.items()]
        if not self._shape.fluid:
            for kind, size in enumerate(batches.lot_sizes):
                require(lpSum(count for lot, count in pumped if lot.size == size) == batches.lots_of(kind))
        rates = track.line.product_lots
        for rate in sorted({rates[product] for product in track.contents if product in rates}):
            slow = [product for product in track.contents if rates.get(product, math.inf) <= rate]
            volume = lpSum(lot.size * count for lot, count in pumped if lot.rate <= rate)
            require(volume >= lpSum(batch.get(product, 0) for batch in batches.sent for product in slow))
            if not track.leg:
                last = max((n for n, (product, _) in enumerate(track.fill, 1) if product in slow), default=0)
                require(volume >= total(batches.delivered[:last]))

    def _interfaces_inside(self, entered_by: int, still_at: int) -> list[Expression]:
        """1 for each interface that has entered the line by one boundary and not left it by another."""
        entered = [1] * len(self.track.fill) + self._prefix(entered_by, False).reached[1:]
        left = self.batches.arrived if still_at == self._end else self._prefix(still_at, True).reached
        return [has_entered - has_left for has_entered, has_left in zip(entered[1:], left[1:], strict=True)]

    def _keep_moving_between_checkpoints(self) -> None:
        """A line does all its duties for as long as an interface stays inside."""
        track, require = self.track, self._programme.require
        to_clear = math.ceil(track.at_least(track.fronts[-1] * track.line.lot) - 1e-9)
        for boundary, count in self._counts.items():
            require(count >= min(track.lots_on_duty(0, boundary), to_clear))
        if track.length <= track.all_sizes[0]:  # an interface leaves with the lot that makes it
            return
        for start in map(int, self._prefixes[False]):
            end = min((int(k) for k in self._prefixes[True] if k > start and not k % 1), default=self._end)
            for inside in self._interfaces_inside(start, end):
                require(self._counts[end] - self._counts[start] >= track.lots_on_duty(start, end) * inside)
