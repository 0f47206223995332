"""Editing a schedule by hand. The past never changes, and locks follow what they were put on."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import pairwise

from desktopapp.domain.model import Line, Model, Route
from desktopapp.domain.replay import LineReplay, play_unit, runs
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Lock, Lots, Schedule, stretches

_Lot = tuple[int, str]  # period, product


@dataclass(frozen=True)
class Block:
    """Periods of one line that are edited together: a batch or a rest, all of it locked or none."""

    pipeline: str
    start: int
    end: int
    product: str | None
    locked: bool = False

    @property
    def periods(self) -> range:
        return range(self.start, self.end)

    @property
    def is_free(self) -> bool:
        return self.product is None and not self.locked


class Obstacle(Enum):
    PAST = auto()
    EDGE = auto()  # of the plan
    LOCK = auto()
    NO_ROOM = auto()
    OTHER_WAY = auto()  # the same pipe is pumping in its other direction
    PAUSE = auto()  # the pumps stand for all of that time


class Obstructed(Exception):
    def __init__(self, obstacle: Obstacle) -> None:
        super().__init__(obstacle)
        self.obstacle = obstacle


def lots_of(scenario: Scenario, model: Model, pipeline: str) -> Lots:
    return (scenario.schedule or Schedule()).lots(pipeline, model.periods)


def across_pauses(route: Route, lots: Lots) -> Lots:
    """A batch goes on through the periods in which its pumps stand, though the schedule leaves them empty."""
    joined = list(lots)
    for (product, _, stop), (following, start, _) in pairwise(runs(lots)):
        if product == following and route.paused.issuperset(range(stop, start)):
            joined[stop:start] = [product] * (start - stop)
    return tuple(joined)


def unavailable(scenario: Scenario, model: Model, pipeline: str) -> set[int]:
    """The periods lost to outages, to the peak stop, and to pumping the other way."""
    route = model.route(pipeline)
    return _running_the_other_way(scenario, model, pipeline) | route.closed | route.paused


def blocks(scenario: Scenario, model: Model, pipeline: str) -> list[Block]:
    """A line's whole horizon, cut at each change of product or of locking, and at `now`."""
    lots = across_pauses(model.route(pipeline), lots_of(scenario, model, pipeline))
    locked = _locked_periods(scenario, model, pipeline)
    cells = ((lots[k], k in locked, k < model.now) for k in range(model.periods))
    return [Block(pipeline, start, end, product, held) for (product, held, _), start, end in stretches(cells)]


def block_at(scenario: Scenario, model: Model, pipeline: str, period: int) -> Block:
    """The batch or locked rest in a period; or, where the line is free, that period alone."""
    period = min(max(period, 0), model.periods - 1)
    block = next(block for block in blocks(scenario, model, pipeline) if period < block.end)
    return replace(block, start=period, end=period + 1) if block.is_free else block


def found_again(scenario: Scenario, model: Model, block: Block) -> Block | None:
    """What best stands for a block after the scenario has changed."""
    if all(route.name != block.pipeline for route in model.routes):
        return None
    for other in blocks(scenario, model, block.pipeline):
        if other.product == block.product and other.start < block.end and block.start < other.end:
            if other.start <= block.start and block.end <= other.end:
                return replace(block, locked=other.locked)
            return block_at(scenario, model, block.pipeline, max(block.start, other.start))
    return block_at(scenario, model, block.pipeline, block.start)


def product_at_pump(scenario: Scenario, model: Model, pipeline: str, period: int) -> str:
    """The product that could be pumped in a period without making an interface."""
    route = model.route(pipeline)
    if not isinstance(route, Line):
        return route.products[0]
    played = play_unit(model, model.unit_of(pipeline), scenario.schedule or Schedule())[pipeline]
    assert isinstance(played, LineReplay)
    return played.contents(period)[0][0]


def with_block(scenario: Scenario, model: Model, block: Block) -> Scenario:
    """Write a block over its periods: this adds, deletes, changes a product, locks and unlocks."""
    _check_span(model, block)
    _check_pumps(scenario, model, block)
    lots = list(lots_of(scenario, model, block.pipeline))
    lots[block.start : block.end] = [block.product] * len(block.periods)
    return _with_row(scenario, model, lots, block, block)


def with_block_moved(scenario: Scenario, model: Model, block: Block, start: int, end: int) -> Scenario:
    """Move or stretch a block. Batches in its way are pushed aside, unless they are locked.

    A move keeps every lot. A stretch on a line that has no rest left takes lots from its neighbour.
    """
    moved = replace(block, start=start, end=end)
    _check_span(model, block)
    _check_span(model, moved)
    _check_pumps(scenario, model, moved)
    locked = _locked_periods(scenario, model, block.pipeline) - set(block.periods)
    if not locked.isdisjoint(moved.periods):
        raise Obstructed(Obstacle.LOCK)
    lots = list(lots_of(scenario, model, block.pipeline))
    loose = [None if k < model.now or k in locked or k in block.periods else p for k, p in enumerate(lots)]
    stretched = len(moved.periods) != len(block.periods)
    pivot = block if stretched else moved
    order = [(k, product) for k, product in enumerate(loose) if product]
    # A batch is pushed along until the block has passed its middle, and then the two change places.
    twice_middle = pivot.start + pivot.end + (0.5 if start < block.start else -0.5)
    ahead = sum(b - a for _, a, b in runs(loose) if a + b < twice_middle)
    taken = locked | unavailable(scenario, model, block.pipeline)
    placed = _make_way(order, ahead, moved, range(model.now, model.periods), taken, stretched)
    for period in (*block.periods, *(k for k, _ in order)):
        lots[period] = None
    for period, product in (*placed, *((k, moved.product) for k in moved.periods)):
        lots[period] = product
    return _with_row(scenario, model, lots, block, moved)


def with_line_locked(scenario: Scenario, model: Model, pipeline: str, locked: bool) -> Scenario:
    """Lock or unlock all that a line has still to do, rests included."""
    locks = {lock for lock in scenario.locks if lock.pipeline != pipeline}
    if locked:
        lots = lots_of(scenario, model, pipeline)
        locks |= {Lock(pipeline, k, lots[k]) for k in range(model.now, model.periods)}
    return replace(scenario, locks=frozenset(locks))


def _locked_periods(scenario: Scenario, model: Model, pipeline: str) -> set[int]:
    return {k for name, k, _ in scenario.locks if name == pipeline and k >= model.now}


def _check_span(model: Model, block: Block) -> None:
    if block.start < model.now:
        raise Obstructed(Obstacle.PAST if model.now else Obstacle.EDGE)
    if block.end > model.periods:
        raise Obstructed(Obstacle.EDGE)


def _running_the_other_way(scenario: Scenario, model: Model, pipeline: str) -> set[int]:
    others = (route.name for route in model.unit_of(pipeline).routes if route.name != pipeline)
    return {k for name in others for k, product in enumerate(lots_of(scenario, model, name)) if product}


def _check_pumps(scenario: Scenario, model: Model, block: Block) -> None:
    if block.product is None:
        return
    if not _running_the_other_way(scenario, model, block.pipeline).isdisjoint(block.periods):
        raise Obstructed(Obstacle.OTHER_WAY)
    if model.route(block.pipeline).paused.issuperset(block.periods):
        raise Obstructed(Obstacle.PAUSE)


def _with_row(scenario: Scenario, model: Model, lots: list[str | None], old: Block, new: Block) -> Scenario:
    name, paused = new.pipeline, model.route(new.pipeline).paused
    lots = [None if k in paused and k in new.periods else product for k, product in enumerate(lots)]
    locks = {lock for lock in scenario.locks if lock.pipeline != name or lock.period not in old.periods}
    if new.locked:
        locks |= {Lock(name, period, lots[period]) for period in new.periods}
    schedule = scenario.schedule
    if tuple(lots) != lots_of(scenario, model, name):
        schedule = (schedule or Schedule()).with_lots(name, lots)
    return replace(scenario, schedule=schedule, locks=frozenset(locks))


def _make_way(
    lots: list[_Lot], ahead: int, block: Block, horizon: range, taken: Collection[int], may_drop: bool
) -> list[_Lot]:
    """New periods for `lots`, in their order, with the first `ahead` before the block if they fit there."""
    earlier, later = range(block.start - 1, horizon.start - 1, -1), range(block.end, horizon.stop)
    if may_drop:
        return _most_that_fit(lots[:ahead][::-1], earlier, taken) + _most_that_fit(lots[ahead:], later, taken)
    for count in sorted(range(len(lots) + 1), key=lambda count: abs(count - ahead)):
        before, after = _pushed(lots[:count][::-1], earlier, taken), _pushed(lots[count:], later, taken)
        if len(before) + len(after) == len(lots):
            return before + after
    raise Obstructed(Obstacle.NO_ROOM)


def _most_that_fit(lots: list[_Lot], periods: range, taken: Collection[int]) -> list[_Lot]:
    while len(placed := _pushed(lots, periods, taken)) < len(lots):
        lots = lots[1:]
    return placed


def _pushed(lots: Iterable[_Lot], periods: range, taken: Collection[int]) -> list[_Lot]:
    """Each lot in its own period or else the next open one along `periods`, for as long as those last."""
    remaining, placed = iter(periods), []
    for own, product in lots:
        for period in remaining:
            if period == own or ((period - own) * periods.step > 0 and period not in taken):
                placed.append((period, product))
                break
    return placed
