"""One line in the sequence model: its batches, and how far it has got with them at each checkpoint."""

import math
from collections import Counter
from itertools import pairwise

from pulp import lpSum

from desktopapp.domain.model.restrictions import Choice
from desktopapp.domain.replay import runs
from desktopapp.optimiser.exact.network.conditions import Motion
from desktopapp.optimiser.exact.network.envelopes import Envelopes
from desktopapp.optimiser.exact.network.track import Track
from desktopapp.optimiser.exact.sequence.batches import Batches, Shape
from desktopapp.optimiser.exact.sequence.prefix import ByProduct, Prefix, room, total
from desktopapp.optimiser.solvers.programme import Answer, Expression, Programme


class LineSequence:
    """Asking about a time makes it a checkpoint. `finish` then ties the checkpoints together."""

    def __init__(self, programme: Programme, track: Track, shape: Shape, interface_cost: float) -> None:
        self._programme, self._track, self._end = programme, track, track.periods
        self.batches = Batches(programme, track, shape)
        if shape.envelopes:
            self._keep_to_envelopes(shape.envelopes)
        programme.charge(interface_cost * self.batches.interfaces)
        self._checkpoints: list[int] = []
        self._counts: dict[int, Expression] = {0: 0}  # of lots, by boundary
        self._prefixes: dict[bool, dict[float, Prefix]] = {True: {}, False: {}}  # True is the far end
        for stretch, (start, end) in enumerate(track.stretches):
            programme.require(self._count(end) - self._count(start) == self.batches.lots_in(stretch))
            if start:
                so_far = self.batches.sent_in(stretch)
                for amount, batch in zip(self._prefix(start, False).amounts, so_far, strict=True):
                    programme.require(amount == total([batch]))

    def moved(self, product: str, time: float, delivered: bool, from_below: bool) -> Expression:
        """The product's volume sent, or delivered, by a time. See Prefix.lots."""
        boundary, fraction = int(time), time % 1
        if fraction and not delivered:  # a period sends one product only
            before, after = (self.moved(product, k, False, from_below) for k in (boundary, boundary + 1))
            return (1 - fraction) * before + fraction * after
        if time == self._end:
            return lpSum(part.get(product, 0) for part in self._at_end(delivered)[0])
        return self._prefix(time, delivered).lots(product, from_below) if time else 0

    def keep_moving(self, motion: Motion) -> None:
        """If the line is mixed at its start."""
        pumped = self._count(motion.end) - self._count(motion.start)
        for inside in self._interfaces_inside(motion.start, motion.start) if motion.start else ():
            self._programme.require(pumped >= inside)

    def finish(self) -> None:
        self._keep_choices()
        for prefixes in self._prefixes.values():
            for earlier, later in pairwise(sorted(prefixes)):
                prefixes[earlier].precede(prefixes[later])
        self._checkpoints = sorted(self._counts)
        if any(motion.while_mixed for motion in self._track.motions):
            self._keep_moving_between_checkpoints()
        # Rows on differences of counts have whole solutions by themselves, so these need no branching.
        for start, end, while_mixed, _ in self._track.motions:
            if not while_mixed:
                self._programme.require(self._count(end, False) - self._count(start, False) >= 1)
        for start, end in pairwise(sorted(self._counts)):
            self._price(start, end)

    def pumping_periods(self, answer: Answer) -> list[int]:
        """A timing at the solution's own price."""
        track, found = self._track, []
        counts = {k: math.floor(answer.value(count) + 0.5) for k, count in self._counts.items()}
        for start, end in pairwise(sorted(counts)):
            cheapest = sorted((k for k in range(start, end) if track.open[k]), key=track.prices.__getitem__)
            found += sorted(cheapest[: counts[end] - counts[start]])
        return found

    def as_cheap(self, answer: Answer) -> list[bool]:
        """The periods that are no dearer than those that the solution uses between the same checkpoints."""
        track, used, usable = self._track, self.pumping_periods(answer), []
        for start, end in pairwise(self._checkpoints):
            cheapest = min((track.prices[k] for k in range(start, end) if track.open[k]), default=0.0)
            dearest = max((track.prices[k] for k in used if start <= k < end), default=cheapest)
            usable += [track.open[k] and track.prices[k] <= dearest for k in range(start, end)]
        return usable

    def _count(self, boundary: int, integer: bool = True) -> Expression:
        if boundary not in self._counts:
            self._counts[boundary] = self._programme.number(self._track.most_lots[boundary], integer=integer)
        return self._counts[boundary]

    def _volume(self, time: float) -> Expression:
        boundary, fraction, track = int(time), time % 1, self._track
        if fraction:
            return (1 - fraction) * self._volume(boundary) + fraction * self._volume(boundary + 1)
        return lpSum(
            track.sizes[start] * (self._count(min(end, boundary)) - self._count(start))
            for start, end in track.stretches
            if start < boundary
        )

    def _at_end(self, delivered: bool) -> tuple[list[ByProduct], list[Expression]]:
        batches = self.batches
        return (batches.delivered, batches.arrived) if delivered else (batches.sent, batches.used)

    def _prefix(self, time: float, delivered: bool) -> Prefix:
        prefixes, most = self._prefixes[delivered], self._track.most_volume
        if time not in prefixes:
            parts, reached = self._at_end(delivered)
            ahead = self.batches.ahead if delivered else [0.0] * len(parts)
            limits = most[math.ceil(time)], room(most[-1], most[int(time)])
            prefixes[time] = Prefix(self._programme, parts, reached, ahead, self._volume(time), *limits)
        return prefixes[time]

    def _keep_to_envelopes(self, envelopes: Envelopes) -> None:
        """Each batch begins at some time, when all that is ahead of it has been sent, or delivered."""
        track, batches, require = self._track, self.batches, self._programme.require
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
            lag = int(far and (len(track.stretches) > 1 or any(x % 1 for x in (*track.fronts, track.length))))
            for index, time in enumerate(times[1:-1], 1):
                for product in track.line.products if parts[index - 1] or parts[index] else ():
                    ahead = lpSum(part.get(product, 0) for part in parts[:index])
                    for start, slope in envelopes[product, far].lower:
                        require(ahead >= start + slope * (time - lag))
                    for start, slope in envelopes[product, far].upper:
                        require(ahead <= start + slope * (time + lag))
        for batch in range(1, len(batches.sent)):
            index = len(track.fill) + batch - 1
            require(begins[True][index] >= begins[False][batch] + track.length * batches.arrived[index])
            if track.length <= min(track.sizes):
                require(begins[True][index] <= begins[False][batch + 1])

    def _keep_choices(self) -> None:
        line, require = self._track.line, self._programme.require
        for choice in line.restricted_by(Choice):
            require(all(line.forced.get(k, choice.product) == choice.product for k in choice.periods))
        for product, start, end in runs([line.forced.get(period) for period in range(self._end)]):
            sent = self.moved(product, end, False, True) - self.moved(product, start, False, False)
            require(sent >= sum(self._track.sizes[start:end]))
            require(self._count(end) - self._count(start) >= end - start)

    def _price(self, start: int, end: int) -> None:
        """Each lot between two checkpoints takes an open period, the cheapest first."""
        programme, track = self._programme, self._track
        prices = Counter(track.prices[k] for k in range(start, end) if track.open[k])
        lots = {price: programme.number(periods) for price, periods in prices.items()}
        programme.require(lpSum(lots.values()) == self._counts[end] - self._counts[start])
        programme.charge(lpSum(price * count for price, count in lots.items()))

    def _interfaces_inside(self, entered_by: int, still_at: int) -> list[Expression]:
        """1 for each interface that has entered the line by one boundary and not left it by another."""
        entered = [1] * len(self._track.fill) + self._prefix(entered_by, False).reached[1:]
        left = self.batches.arrived if still_at == self._end else self._prefix(still_at, True).reached
        return [has_entered - has_left for has_entered, has_left in zip(entered[1:], left[1:], strict=True)]

    def _keep_moving_between_checkpoints(self) -> None:
        """A line does all its duties for as long as an interface stays inside."""
        track, require = self._track, self._programme.require
        to_clear = math.ceil(track.at_least(track.fronts[-1] * track.line.lot) - 1e-9)
        for boundary, count in self._counts.items():
            require(count >= min(track.lots_on_duty(0, boundary), to_clear))
        for start in map(int, self._prefixes[False]) if track.length > min(track.sizes) else ():
            end = min((int(k) for k in self._prefixes[True] if k > start and not k % 1), default=self._end)
            for inside in self._interfaces_inside(start, end):
                require(self._counts[end] - self._counts[start] >= track.lots_on_duty(start, end) * inside)
