"""A farm with a tank for every flow, and what follows from that: levels, states and shortcomings."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

from desktopapp.domain.allocation.farm import (
    DREGS,
    Adjustment,
    Farm,
    LineUp,
    NamedTank,
    Stream,
    StreamFlow,
    joined,
)
from desktopapp.domain.model import Curve

NOTICEABLE = 2 * DREGS
_ALIKE = 10  # m³, in comparing faults


class TankActivity(Enum):
    CLOSED = auto()
    RECEIVING = auto()
    SETTLING = auto()
    READY = auto()
    EMPTY = auto()
    SENDING = auto()
    SENDING_UNREADY = auto()


class Spell(NamedTuple):
    state: TankActivity
    start: float
    end: float


class Episode(NamedTuple):
    """So many m³ of some trouble, in one tank."""

    tank: str
    start: float
    end: float
    volume: float


@dataclass(frozen=True)
class Allocated:
    farm: Farm
    flows: tuple[StreamFlow, ...]  # earliest first
    adjustments: tuple[Adjustment, ...] = ()

    @cached_property
    def line_ups(self) -> tuple[LineUp, ...]:
        """Each unbroken time for which a stream uses a tank, earliest first."""
        return joined(LineUp(flow.stream, flow.start, flow.end, flow.tank) for flow in self.flows)

    @cached_property
    def levels(self) -> dict[str, Curve]:
        """Of this product, so without any heel. They add up to the stock."""
        found = {}
        for tank in self.farm.tanks:
            flows = ((flow.start, flow.end, flow.rate) for flow in self._flows_of(tank.name))
            curve = Curve.summing(flows, self.farm.end, tank.initial)
            for adjustment in self.adjustments:
                if sign := (adjustment.tank == tank.name) - (adjustment.source == tank.name):
                    curve = curve.reset(adjustment.time, curve.at(adjustment.time) + sign * adjustment.volume)
            found[tank.name] = curve
        return found

    @cached_property
    def spells(self) -> dict[str, tuple[Spell, ...]]:
        """What each tank is doing, from the start to the end."""
        found = {}
        for tank in self.farm.tanks:
            runs = (list(run) for _, run in groupby(self._stretches(tank), key=lambda each: each.state))
            found[tank.name] = tuple(run[0]._replace(end=run[-1].end) for run in runs)
        return found

    @cached_property
    def unready(self) -> tuple[Episode, ...]:
        """What is drawn from a tank that is receiving or settling, earliest first."""
        found = (
            Episode(name, start, end, -sum(min(0, flow.volume(start, end)) for flow in self._flows_of(name)))
            for name, spells in self.spells.items()
            for state, start, end in spells
            if state is TankActivity.SENDING_UNREADY
        )
        return tuple(
            sorted((each for each in found if each.volume > NOTICEABLE), key=lambda each: each.start)
        )

    @cached_property
    def past_limits(self) -> tuple[Episode, ...]:
        """Each tank's worst moment, if it has one. The volume is negative below the minimum."""
        found = []
        for tank in self.farm.tanks:
            curve = self.levels[tank.name]
            beyond = [level - min(max(level, tank.lowest), tank.capacity) for level in curve.values]
            time, worst = max(zip(curve.times, beyond, strict=True), key=lambda each: round(abs(each[1])))
            if abs(worst) > NOTICEABLE:
                found.append(Episode(tank.name, time, time, worst))
        return tuple(found)

    @property
    def transfers(self) -> tuple[Adjustment, ...]:
        return tuple(adjustment for adjustment in self.adjustments if adjustment.source)

    @property
    def switches(self) -> int:
        return sum(self.before(each) is not None for each in self.line_ups)

    def before(self, line_up: LineUp) -> LineUp | None:
        """The line-up that this one takes over from while the stream runs, if any."""
        return next((n for n in self.line_ups if (n.stream, n.end) == (line_up.stream, line_up.start)), None)

    def volume(self, stream: Stream, start: float, end: float) -> float:
        return abs(sum(flow.volume(start, end) for flow in self.flows if flow.stream == stream))

    def elsewhere(self, choice: LineUp) -> tuple[Episode, ...]:
        """What goes through other tanks than the one that was chosen."""
        others = (n for n in self.line_ups if n.stream == choice.stream and n.tank != choice.tank)
        spans = ((n.tank, max(n.start, choice.start), min(n.end, choice.end)) for n in others)
        found = (
            Episode(tank, start, end, self.volume(choice.stream, start, end)) for tank, start, end in spans
        )
        return tuple(each for each in found if each.volume > NOTICEABLE)

    @property
    def faults(self) -> tuple[int, ...]:
        """The gravest first: past a limit, left in a tank that closes, and not as the user chose."""
        unmet = (each for choice in self.farm.chosen for each in self.elsewhere(choice))
        kinds: tuple[Iterable[Episode | Adjustment], ...] = self.past_limits, self.transfers, unmet
        return tuple(math.ceil(sum(abs(each.volume) for each in kind) / _ALIKE) for kind in kinds)

    def _flows_of(self, tank: str) -> list[StreamFlow]:
        return [flow for flow in self.flows if flow.tank == tank]

    def _stretches(self, tank: NamedTank) -> Iterator[Spell]:
        flows, farm = self._flows_of(tank.name), self.farm
        receipts = [(flow.start, flow.end) for flow in flows if flow.rate > 0]
        draws = [(flow.start, flow.end) for flow in flows if flow.rate < 0]
        waits = [(m.end, m.end + farm.settling) for m in flows if m.rate > 0 and m.stream.partner]
        waits.append((0.0, tank.ready_at))
        edges = {time for span in (*receipts, *draws, *waits, *tank.closed) for time in span}
        edges.update(adjustment.time for adjustment in self.adjustments)
        for start, end in pairwise(sorted({0.0, farm.end, *(t for t in edges if 0 < t < farm.end)})):
            middle = (start + end) / 2
            receives, sends, settles = (any(a < middle < b for a, b in n) for n in (receipts, draws, waits))
            if sends:
                state = TankActivity.SENDING_UNREADY if receives or settles else TankActivity.SENDING
            elif receives:
                state = TankActivity.RECEIVING
            elif not tank.is_open(middle):
                state = TankActivity.CLOSED
            elif self.levels[tank.name].at(middle) <= tank.minimum + NOTICEABLE:
                state = TankActivity.EMPTY
            else:
                state = TankActivity.SETTLING if settles else TankActivity.READY
            yield Spell(state, start, end)

    def ready_at(self, tank: NamedTank) -> float:
        """When its last receipt has settled."""
        receipts = (flow for flow in self._flows_of(tank.name) if flow.rate > 0 and flow.stream.partner)
        return max([tank.ready_at, *(flow.end + self.farm.settling for flow in receipts)])
