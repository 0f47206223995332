"""A beam search for a farm's allocation: the best partial ones are carried forward, stage by stage.

A stream is lined up anew when a stage begins, when a tank reaches a limit or has settled, and at the last
moment at which a receipt can leave its tank for that to be settled when it is needed.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from desktopapp.domain.allocation.adjustments import adjusted
from desktopapp.domain.allocation.farm import DREGS, Adjustment, Farm, StreamFlow, joined_flows
from desktopapp.domain.allocation.stages import NO_TANK, SAME_TIME, Running, Stage, stages
from desktopapp.domain.model import Curve

WIDTH = 12  # partial allocations that are kept
USUAL_STAGES = 60  # with more, fewer are kept, so that a long plan is not slow
CANDIDATES = 3  # tanks that are tried for a stream, beside its own
GRAIN = 16  # a tank is cut into so many bands, and levels in one band count as alike
MOST_LINE_UPS = 100  # that are tried at one moment

# Costs, in m³ drawn from a tank that is not ready.
PAST_LIMIT = 1e6  # a m³, for a period
NOT_AS_CHOSEN = 1e3  # a m³
LEFT_IN_TANK = 1e4  # a m³ that must be transferred when its tank closes
NOT_AS_DONE = 10.0  # a m³ of the past, through another tank than was issued
NOT_AS_ISSUED = 0.01  # a m³ still to come
SWITCH = 5.0
NUDGE = 0.05  # a m³ by which a tank is off a later target, so that it heads there early


class Partial(NamedTuple):
    """An allocation up to some time, as its last stretch and all that came before."""

    cost: float
    time: float
    levels: tuple[float, ...]
    ready_at: tuple[float, ...]
    lined_up: tuple[int, ...]  # a tank for each stream that was running
    stage: Stage | None = None
    before: "Partial | None" = None
    adjustments: tuple[Adjustment, ...] = ()


class Target(NamedTuple):
    """By this time a tank should be down to this level (sign 1), or up to it (sign -1)."""

    time: float
    tank: int
    level: float
    sign: int
    weight: float


class _Option(NamedTuple):
    """A tank for each running stream, and how long they could keep to it."""

    tanks: tuple[int, ...]
    net: dict[int, float]  # m³ a period into each of those tanks
    until: float
    switches: int
    unready: float  # m³ a period
    cost_rate: float


def search(farm: Farm) -> tuple[tuple[StreamFlow, ...], tuple[Adjustment, ...]]:
    return _unwound(farm, _Search(farm).best())


class _Search:
    def __init__(self, farm: Farm) -> None:
        self.farm, self.stages = farm, stages(farm)
        self.width = max(2, min(WIDTH, WIDTH * USUAL_STAGES // len(self.stages)))
        self.lows = [tank.minimum for tank in farm.tanks]
        self.lowest = [tank.lowest for tank in farm.tanks]
        self.highs = [tank.capacity for tank in farm.tanks]
        self.drawn = Curve.summing(((f.start, f.end, -f.rate) for f in farm.flows if f.rate < 0), farm.end)
        self.received = Curve.summing(((f.start, f.end, f.rate) for f in farm.flows if f.rate > 0), farm.end)
        self.targets = list(self._targets())
        # Tanks of one kind can stand in for one another, so only one of them need be tried.
        named = {each.tank for each in (*farm.chosen, *farm.issued)}
        named.update(name for each in farm.gaugings for name, _ in each.levels)
        kinds = [(t.minimum, t.capacity, t.lowest, t.closed, t.name in named and t.name) for t in farm.tanks]
        self.kinds = [kinds.index(kind) for kind in kinds]

    def best(self) -> Partial:
        tanks = self.farm.tanks
        beam = [Partial(0.0, 0.0, tuple(t.initial for t in tanks), tuple(t.ready_at for t in tanks), ())]
        for stage in self.stages:
            if stage.closing or stage.gaugings:
                beam = [self._adjusted(each, stage) for each in beam]
            done: list[Partial] = []
            while beam:
                grown = [longer for each in beam for longer in self._extensions(each, stage)]
                done += [each for each in grown if each.time == stage.end]
                beam = self._most_promising([each for each in grown if each.time < stage.end], stage)
            beam = self._most_promising(done, stage)
        return min(beam, key=lambda each: each.cost)

    def _targets(self) -> Iterator[Target]:
        for index, tank in enumerate(self.farm.tanks):
            for start, _ in tank.closed:
                yield Target(start, index, tank.minimum, 1, LEFT_IN_TANK)
            for each in self.farm.chosen:
                flows = [flow for flow in self.farm.flows if flow.stream == each.stream]
                volume = sum(flow.volume(each.start, each.end) for flow in flows)
                if each.tank == tank.name and volume > 0:
                    yield Target(
                        each.start, index, max(tank.minimum, tank.capacity - volume), 1, NOT_AS_CHOSEN
                    )
                elif each.tank == tank.name and volume < 0:
                    yield Target(
                        each.start, index, min(tank.capacity, tank.minimum - volume), -1, NOT_AS_CHOSEN
                    )

    def _adjusted(self, partial: Partial, stage: Stage) -> Partial:
        levels, adjustments = adjusted(self.farm, stage, partial.levels, partial.lined_up)
        left = sum(adjustment.volume for adjustment in adjustments if adjustment.source)
        return partial._replace(
            cost=partial.cost + LEFT_IN_TANK * left,
            levels=levels,
            adjustments=(*partial.adjustments, *adjustments),
        )

    def _most_promising(self, partials: list[Partial], stage: Stage) -> list[Partial]:
        """Of those that are much alike only the best is kept, which leaves room for different ones."""
        if len(partials) < 2:
            return partials
        kept: dict[object, Partial] = {}
        for each in sorted(partials, key=lambda each: each.cost + self._foreseen(each, stage)):
            kept.setdefault(self._likeness(each), each)
            if len(kept) == self.width:
                break
        return list(kept.values())

    def _likeness(self, partial: Partial) -> object:
        roles = [0] * len(self.kinds)
        for place, tank in enumerate(partial.lined_up):
            roles[tank] += 1 << place
        fullness = (
            round(GRAIN * level / high) for level, high in zip(partial.levels, self.highs, strict=True)
        )
        settling = (ready > partial.time for ready in partial.ready_at)
        return tuple(sorted(zip(self.kinds, fullness, settling, roles, strict=True)))

    def _foreseen(self, partial: Partial, stage: Stage) -> float:
        """What it is bound to cost later: stock that cannot settle in time, and targets out of reach."""
        time, levels, cost = partial.time, partial.levels, 0.0
        if self.farm.settling:
            ready = self.drawn.at(time)
            for ready_at, level, low in sorted(zip(partial.ready_at, levels, self.lows, strict=True)):
                if ready_at > time:
                    cost = max(cost, self.drawn.at(ready_at) - ready)
                ready += max(0.0, level - low)
        for target in self.targets:
            if target.time >= time and (off := target.sign * (levels[target.tank] - target.level)) > 0:
                helping = self.drawn if target.sign > 0 else self.received
                cost += (
                    target.weight * max(0.0, off - helping.at(target.time) + helping.at(time)) + NUDGE * off
                )
        return cost

    def _extensions(self, partial: Partial, stage: Stage) -> list[Partial]:
        running = stage.running
        if not running:
            return [Partial(partial.cost, stage.end, partial.levels, partial.ready_at, (), stage, partial)]
        held = partial.lined_up
        if partial.stage is not stage:
            held = tuple(NO_TANK if each.before is None else held[each.before] for each in running)
        candidates = [self._candidates(partial, stage, *pair) for pair in zip(running, held, strict=True)]
        while math.prod(map(len, candidates)) > MOST_LINE_UPS:
            max(candidates, key=len).pop()
        possible = []
        for lined_up in product(*candidates):
            if rated := self._rated(partial, stage, held, lined_up, self.lows):
                possible.append(rated)
        if not possible:
            possible = self._through_one_tank(partial, stage, held)
        soonest = min(stage.end, partial.time + self.farm.shortest)
        return [self._extended(partial, stage, each) for each in _worth_trying(possible, soonest)]

    def _candidates(self, partial: Partial, stage: Stage, running: Running, held: int) -> list[int]:
        """Its own tanks first, and then those with the most room or ready stock."""
        levels, ready_at, time = partial.levels, partial.ready_at, partial.time + SAME_TIME
        own = [tank for tank in dict.fromkeys((running.chosen, held, running.issued)) if tank in stage.open]
        others: dict[tuple[bool, float, tuple[float, ...]], int] = {}
        for tank in stage.open:
            level = levels[tank]
            room = self.highs[tank] - level if running.rate > 0 else level - self.lows[tank]
            if room > 2 * DREGS and tank not in own:
                waits = running.rate < 0 and ready_at[tank] > time
                likeness = self.kinds[tank], max(time, ready_at[tank]), tank in partial.lined_up and tank + 1
                others.setdefault((waits, -room, likeness), tank)
        return own + [others[key] for key in sorted(others)[:CANDIDATES]]

    def _rated(
        self,
        partial: Partial,
        stage: Stage,
        held: tuple[int, ...],
        lined_up: tuple[int, ...],
        lows: list[float] | None,
    ) -> _Option | None:
        """None if it would take a tank past a limit at once. Without `lows`, limits are ignored."""
        time, levels, ready_at = partial.time, partial.levels, partial.ready_at
        net: dict[int, float] = {}
        for each, tank in zip(stage.running, lined_up, strict=True):
            net[tank] = net.get(tank, 0.0) + each.rate
        until = stage.end
        if lows:
            for tank, rate in net.items():
                room = self.highs[tank] - levels[tank] if rate > 0 else levels[tank] - lows[tank]
                # A stream is not switched for the sake of the last drops of a stage.
                if abs(rate) * (stage.end - time) > max(room + DREGS, 1e-6):
                    if room <= DREGS:
                        return None
                    until = min(until, time + room / abs(rate))
        switches, unready, unwished, receiving = 0, 0.0, 0.0, set()
        astray = NOT_AS_DONE if time < self.farm.now - SAME_TIME else NOT_AS_ISSUED
        # Receipts are listed last, so backwards they come before the draws that they make unready.
        for each, tank, former in zip(stage.running[::-1], lined_up[::-1], held[::-1], strict=True):
            if former != tank and former != NO_TANK:
                switches += 1
            if each.rate > 0:
                receiving.add(tank)
            elif tank in receiving or ready_at[tank] > time + SAME_TIME:
                unready -= each.rate
            if each.chosen != NO_TANK:
                unwished += NOT_AS_CHOSEN * abs(each.rate) * (each.chosen != tank)
            elif each.issued != tank and each.issued != NO_TANK:
                unwished += astray * abs(each.rate)
        return _Option(lined_up, net, until, switches, unready, unready + unwished)

    def _through_one_tank(self, partial: Partial, stage: Stage, held: tuple[int, ...]) -> list[_Option]:
        """The last resort. It passes a limit only if the whole stock does."""
        line_ups = [(tank,) * len(held) for tank in stage.open or range(len(self.lows))]
        for lows in (self.lows, self.lowest, None):
            if rated := [n for each in line_ups if (n := self._rated(partial, stage, held, each, lows))]:
                break
        return rated

    def _extended(self, partial: Partial, stage: Stage, option: _Option) -> Partial:
        time, until, settling = partial.time, option.until, self.farm.settling
        ready_at, streams = partial.ready_at, zip(stage.running, option.tanks, strict=True)
        filling = [tank for each, tank in streams if settling and each.rate > 0 and each.stream.partner]
        if option.unready:
            settles = (t for tank, t in enumerate(ready_at) if t > time + SAME_TIME and tank not in filling)
            until = min([until, *settles])
        if filling:
            stock = sum(max(0.0, partial.levels[n] - self.lows[n]) for n in stage.open if n not in filling)
            last_call = self._drawn_by(self.drawn.at(time) + stock) - settling
            if time + self.farm.shortest < last_call < until - SAME_TIME:
                until = last_call
            ready_at = tuple(until + settling if tank in filling else t for tank, t in enumerate(ready_at))
        levels, cost = list(partial.levels), SWITCH * option.switches + option.cost_rate * (until - time)
        for tank, rate in option.net.items():
            levels[tank] += rate * (until - time)
        for level, low, high in zip(levels, self.lowest, self.highs, strict=True):
            if not low - 2 * DREGS <= level <= high + 2 * DREGS:
                cost += PAST_LIMIT * max(low - level, level - high) * (until - time)
        return Partial(partial.cost + cost, until, tuple(levels), ready_at, option.tanks, stage, partial)

    def _drawn_by(self, volume: float) -> float:
        """When more than this much will have been drawn."""
        times, values = self.drawn.times, self.drawn.values
        after = bisect_right(values, volume + 1e-6)
        if after == len(values):
            return math.inf
        share = (volume - values[after - 1]) / (values[after] - values[after - 1])
        return times[after - 1] + max(0.0, share) * (times[after] - times[after - 1])


def _worth_trying(possible: list[_Option], soonest: float) -> list[_Option]:
    """Options as good as the best in unready stock and within one switch of it, or that switch least."""
    fewest = min(each.switches for each in possible)
    # Two streams could trade tanks every minute and never meet, but no operator would do it.
    sensible = [each for each in possible if each.switches <= max(1, fewest) or each.until >= soonest]
    best = min(sensible, key=lambda each: (each.cost_rate, each.switches))
    return [
        each
        for each in sensible
        if (each.unready <= best.unready and each.switches <= best.switches + 1) or each.switches == fewest
    ]


def _unwound(farm: Farm, last: Partial) -> tuple[tuple[StreamFlow, ...], tuple[Adjustment, ...]]:
    chain = [last]
    while chain[-1].before:
        chain.append(chain[-1].before)
    chain.reverse()
    flows = (
        StreamFlow(each.stream, before.time, partial.time, each.rate, farm.tanks[tank].name)
        for before, partial in pairwise(chain)
        if partial.stage
        for each, tank in zip(partial.stage.running, partial.lined_up, strict=True)
    )
    return joined_flows(flows), tuple(adjustment for partial in chain for adjustment in partial.adjustments)
