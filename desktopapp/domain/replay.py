"""Play a schedule against a model. This defines what is valid, and every figure shown comes from here."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import groupby

from desktopapp.domain.model import TOLERANCE, Line, Model, Storage, TankKey
from desktopapp.domain.schedule import Lots, Schedule


class Breach(StrEnum):
    SHORTAGE = "shortage"
    OVERFLOW = "overflow"
    OUTAGE = "outage"
    FORBIDDEN_INTERFACE = "forbidden interface"
    STOPPED_INTERFACE = "stopped interface"
    NO_TANK = "no tank"


@dataclass(frozen=True)
class Violation:
    """One episode: consecutive periods in which one tank or line breaks one rule."""

    kind: Breach
    first: int
    last: int
    worst: int  # the period at whose end the amount is reached
    amount: float = 0.0
    tank: TankKey | None = None
    pipeline: str | None = None


@dataclass(frozen=True)
class Batch:
    """Lots of one product pumped without a rest, from boundary `start` to boundary `end`."""

    pipeline: str
    product: str
    start: int
    end: int
    volume: float
    behind: str  # the product at the pump before it
    arrival: int | None  # the boundary at which its front reaches the destination, if it does
    delivered: int | None  # the boundary at which its last lot has left the line, if it does

    @property
    def makes_interface(self) -> bool:
        return self.behind != self.product


@dataclass(frozen=True)
class Delivery:
    """Lots of one product that leave a line without a rest."""

    pipeline: str
    product: str
    start: int
    end: int
    volume: float


@dataclass(frozen=True)
class LineReplay:
    line: Line
    pumped: Lots  # without lots that have no tank: those move nothing
    delivered: Lots
    queue: tuple[str, ...]  # every lot in order of delivery: the initial fill, then those pumped
    sent: tuple[int, ...]  # lots pumped so far, by boundary

    def contents(self, boundary: int) -> tuple[str, ...]:
        """The product in each segment, pump end first."""
        gone = self.sent[boundary]
        return self.queue[gone : gone + len(self.line.fill)][::-1]

    @property
    def batches(self) -> tuple[Batch, ...]:
        line, segments = self.line, len(self.line.fill)
        return tuple(
            Batch(
                line.name,
                product,
                start,
                end,
                (end - start) * line.lot,
                behind=self.queue[self.sent[start] + segments - 1],
                arrival=self._boundary_after(self.sent[start] + segments),
                delivered=self._boundary_after(self.sent[end] + segments),
            )
            for product, start, end in runs(self.pumped)
        )

    @property
    def deliveries(self) -> tuple[Delivery, ...]:
        line = self.line
        return tuple(Delivery(line.name, p, a, b, (b - a) * line.lot) for p, a, b in runs(self.delivered))

    def _boundary_after(self, lots: int) -> int | None:
        return self.sent.index(lots) if lots <= self.sent[-1] else None


@dataclass(frozen=True)
class TankReplay:
    tank: Storage  # with the limits that hold from the model's `now` on
    levels: tuple[float, ...]  # by boundary, never clamped


@dataclass(frozen=True)
class Replay:
    model: Model
    lines: Mapping[str, LineReplay]
    tanks: Mapping[TankKey, TankReplay]
    interfaces: int
    volume: float
    peak_volume: float
    violations: tuple[Violation, ...]  # from the model's `now` on, earliest first

    @property
    def cost(self) -> float:
        model = self.model
        pumping = model.volume_weight * self.volume + model.surcharge * self.peak_volume
        return pumping + model.interface_weight * self.interfaces

    @property
    def batches(self) -> tuple[Batch, ...]:
        return tuple(batch for line in self.lines.values() for batch in line.batches)

    @property
    def excess(self) -> float:
        """The sum over tanks of the worst shortage and the worst overflow: how far from valid it is."""
        worst: dict[tuple[TankKey | None, Breach], float] = {}
        for violation in self.violations:
            key = violation.tank, violation.kind
            worst[key] = max(worst.get(key, 0.0), violation.amount)
        return sum(worst.values())


def runs(lots: Sequence[str | None]) -> Iterator[tuple[str, int, int]]:
    """Each unbroken run of one product, as (product, first boundary, last boundary)."""
    start = 0
    for product, group in groupby(lots):
        end = start + len(list(group))
        if product is not None:
            yield product, start, end
        start = end


def replay(model: Model, schedule: Schedule) -> Replay:
    lines = {}
    violations: list[Violation] = []
    flows = {tank.key: list(tank.net) for tank in model.tanks}
    interfaces, volume, peak_volume = 0, 0.0, 0.0
    for line in model.lines:
        asked = schedule.lots(line.name, model.periods)
        lines[line.name] = played = _play_line(line, asked)
        violations += _line_violations(model, played, asked)
        for period, (pumped, delivered) in enumerate(zip(played.pumped, played.delivered, strict=True)):
            if pumped is not None and delivered is not None:
                flows[TankKey(line.origin, pumped)][period] -= line.lot
                flows[TankKey(line.destination, delivered)][period] += line.lot
                interfaces += pumped != played.queue[played.sent[period] + len(line.fill) - 1]
                volume += line.lot
                peak_volume += line.lot * model.peak_share[period]
    tanks = {tank.key: _play_tank(tank, flows[tank.key], model.now) for tank in model.tanks}
    for tank in tanks.values():
        violations += _tank_violations(tank, model.now)
    violations.sort(key=lambda violation: violation.first)
    return Replay(model, lines, tanks, interfaces, volume, peak_volume, tuple(violations))


def _play_line(line: Line, asked: Lots) -> LineReplay:
    pumped = tuple(product if product in line.products else None for product in asked)
    queue = line.fill[::-1] + tuple(product for product in pumped if product is not None)
    sent = [0]
    for product in pumped:
        sent.append(sent[-1] + (product is not None))
    delivered = tuple(None if product is None else queue[sent[k]] for k, product in enumerate(pumped))
    return LineReplay(line, pumped, delivered, queue, tuple(sent))


def _line_violations(model: Model, played: LineReplay, asked: Lots) -> Iterator[Violation]:
    line = played.line
    broken: dict[Breach, dict[int, float]] = {kind: {} for kind in Breach}
    for period in range(model.now, model.periods):
        product = asked[period]
        if product is None:
            if model.must_move_if_mixed(line, period) and len(set(played.contents(period))) > 1:
                broken[Breach.STOPPED_INTERFACE][period] = 0.0
        elif product not in line.products:
            broken[Breach.NO_TANK][period] = 0.0
        else:
            if period in line.closed:
                broken[Breach.OUTAGE][period] = 0.0
            if not model.may_touch(product, played.queue[played.sent[period] + len(line.fill) - 1]):
                broken[Breach.FORBIDDEN_INTERFACE][period] = 0.0
    for kind, amounts in broken.items():
        yield from _episodes(kind, amounts, pipeline=line.name)


def _play_tank(tank: Storage, flows: list[float], now: int) -> TankReplay:
    measured = dict(tank.measured)
    levels = [measured.get(0, tank.initial)]
    for boundary, flow in enumerate(flows, 1):
        levels.append(measured.get(boundary, levels[-1] + flow))
    return TankReplay(_limits_from(tank, levels[now]), tuple(levels))


def _limits_from(tank: Storage, level: float) -> Storage:
    """A tank that is already past a limit when planning starts may stay there, but get no worse."""
    if level < tank.minimum - TOLERANCE:
        final_low = level if tank.final_low == tank.minimum else tank.final_low
        return replace(tank, minimum=level, final_low=final_low)
    if level > tank.capacity + TOLERANCE:
        final_high = level if tank.final_high == tank.capacity else tank.final_high
        return replace(tank, capacity=level, final_high=final_high)
    return tank


def _tank_violations(played: TankReplay, now: int) -> Iterator[Violation]:
    tank, ahead = played.tank, played.levels[now + 1 :]
    within = ahead and tank.minimum <= min(ahead) and max(ahead) <= tank.capacity
    if within and tank.final_low <= ahead[-1] <= tank.final_high:
        return  # as for most tanks, and a drag replays at every step
    short, over = {}, {}
    for period in range(now, len(played.levels) - 1):
        low, high = played.tank.limits(period)
        level = played.levels[period + 1]
        if level < low - TOLERANCE:
            short[period] = low - level
        if level > high + TOLERANCE:
            over[period] = level - high
    yield from _episodes(Breach.SHORTAGE, short, tank=played.tank.key)
    yield from _episodes(Breach.OVERFLOW, over, tank=played.tank.key)


def _episodes(
    kind: Breach, amounts: dict[int, float], tank: TankKey | None = None, pipeline: str | None = None
) -> Iterator[Violation]:
    for _, group in groupby(enumerate(amounts), key=lambda item: item[1] - item[0]):
        periods = [period for _, period in group]
        worst = max(periods, key=amounts.__getitem__)
        yield Violation(kind, periods[0], periods[-1], worst, amounts[worst], tank, pipeline)
