"""A tiny plan is settled by trying every beginning of a schedule, the cheapest first.

It takes the replay's own steps, so it needs to understand no restriction.
"""

import heapq
import math
from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import count, product
from typing import NamedTuple

from desktopapp.domain.model import TOLERANCE, Model, Move, Pipe, Storage, Underway
from desktopapp.domain.model.restrictions import Side
from desktopapp.domain.replay import RouteFlow
from desktopapp.domain.replay.steps import State, opening, step
from desktopapp.domain.replay.tank_replay import play_tank
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.tuning import exact as tuning

_DIGITS = 8  # levels and parcels that agree to so many are the same
_SLACK = 1e-9  # on a coupling's weights


class _Option(NamedTuple):
    """A step of one unit that breaks none of its own restrictions."""

    move: Move
    state: int
    cost: float
    route_flows: tuple[tuple[int, tuple[RouteFlow, ...]], ...]  # by tank


class _Beginning(NamedTuple):
    """Two with the same `situation` can go on in the same ways."""

    cost: float
    periods_left: int
    order: int
    situation: tuple[tuple[int, ...], tuple[int, ...], tuple[float, ...]]  # of units, tanks and couplings
    moves: tuple[Move, ...]  # of its last period
    before: "_Beginning | None"


def is_tiny(model: Model) -> bool:
    moves = math.prod(1 + sum(len(route.products) for route in unit.routes) for unit in model.units)
    return moves <= tuning.TINY_MOVES and len(model.units) * model.periods <= tuning.TINY_CELLS


class Enumeration:
    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._model = incumbent, (model := incumbent.task.model)
        self._units = [_UnitStates(model, index) for index in range(len(model.units))]
        self._tanks = [_TankStates(tank, model.real) for tank in model.tanks]
        situation = (0,) * len(model.units), (0,) * len(model.tanks), (0.0,) * len(model.couplings)
        self._open = [_Beginning(0.0, model.periods, 0, situation, (), None)]
        self._cheapest: dict[Hashable, float] = {}
        self._order = count(1)
        self.bound = 0.0
        self.ended = False

    def step(self, deadline: Deadline) -> None:
        """Go on until the deadline. No schedule costs less than the cheapest beginning that is left."""
        while self._open and self._open[0].cost < self._incumbent.cost_to_beat:
            self.bound = self._open[0].cost
            deadline.check()
            if len(self._cheapest) > tuning.MOST_BEGINNINGS or not self._open[0].periods_left:
                self._incumbent.offer(self._schedule(self._open[0]))
                break
            self._extend(heapq.heappop(self._open), deadline)
        else:
            self.bound = self._incumbent.cost_to_beat
        self.ended, self._open, self._cheapest = True, [], {}

    def _extend(self, begun: _Beginning, deadline: Deadline) -> None:
        if self._cheapest.get((begun.periods_left, begun.situation), math.inf) < begun.cost:
            return
        (units, tanks, sums), left = begun.situation, begun.periods_left - 1
        period, to_beat = self._model.periods - begun.periods_left, self._incumbent.cost_to_beat
        for options in product(
            *(n.options(period, state) for n, state in zip(self._units, units, strict=True))
        ):
            deadline.spend(tuning.BEGINNING_WORK)
            cost, moves = begun.cost + sum(each.cost for each in options), tuple(n.move for n in options)
            if cost >= to_beat or (coupled := self._coupled(period, sums, moves)) is None:
                continue
            if (levels := self._levels(period, tanks, options)) is None:
                continue
            situation = tuple(each.state for each in options), levels, coupled
            if cost < self._cheapest.get((left, situation), math.inf):
                self._cheapest[left, situation] = cost
                heapq.heappush(self._open, _Beginning(cost, left, next(self._order), situation, moves, begun))

    def _levels(
        self, period: int, tanks: tuple[int, ...], options: tuple[_Option, ...]
    ) -> tuple[int, ...] | None:
        moved: list[tuple[RouteFlow, ...]] = [()] * len(tanks)
        for option in options:
            for tank, route_flows in option.route_flows:
                moved[tank] += route_flows
        after = []
        for states, state, route_flows in zip(self._tanks, tanks, moved, strict=True):
            if (reached := states.after(period, state, route_flows)) is None:
                return None
            after.append(reached)
        return tuple(after)

    def _coupled(
        self, period: int, sums: tuple[float, ...], moves: tuple[Move, ...]
    ) -> tuple[float, ...] | None:
        """What each coupling that is still open has come to. None if one is broken."""
        running, after = {move[0] for move in moves if move}, []
        for coupling, total in zip(self._model.couplings, sums, strict=True):
            total += sum(weight for route, k, weight in coupling.terms if k == period and route in running)
            if (closes := coupling.last == period) and total > coupling.most + _SLACK:
                return None
            after.append(0.0 if closes else total)
        return tuple(after)

    def _schedule(self, begun: _Beginning) -> Schedule:
        periods = self._model.periods
        rows: dict[str, list[str | None]] = {route.name: [None] * periods for route in self._model.routes}
        while begun.before:
            for route, pumped in filter(None, begun.moves):
                rows[route][periods - begun.periods_left - 1] = pumped
            begun = begun.before
        return Schedule.of(rows)


class _UnitStates:
    """Numbers one unit's states, and remembers its steps."""

    def __init__(self, model: Model, index: int) -> None:
        self._model, self._unit = model, model.units[index]
        self._tank_indices = {tank.key: place for place, tank in enumerate(model.tanks)}
        self._states, self._numbers = [opening(self._unit)], dict[State, int]()
        self._options: dict[tuple[int, int], list[_Option]] = {}

    def options(self, period: int, state: int) -> list[_Option]:
        if (period, state) not in self._options:
            self._options[period, state] = list(self._steps(period, self._states[state]))
        return self._options[period, state]

    def _steps(self, period: int, state: State) -> Iterator[_Option]:
        for move in self._unit.moves(period):
            Deadline.spend(tuning.TANK_WORK)
            if not (done := step(self._model, self._unit, state, period, move)).faults:
                number = self._numbers.setdefault(self._what_matters(done.state), len(self._states))
                if number == len(self._states):
                    self._states.append(done.state)
                route_flows = tuple((self._tank_indices[key], (each,)) for key, each in done.route_flows)
                yield _Option(move, number, sum(done.cost), route_flows)

    def _what_matters(self, state: State) -> State:
        if not (state and isinstance(self._unit, Pipe)):
            return state
        lines = self._unit.routes
        return state._replace(
            fill=tuple((parcel, round(volume, _DIGITS)) for parcel, volume in state.fill),
            batch=state.batch if any(line.batch_sizes for line in lines) else Underway(0, True),
            last_pumped=state.last_pumped if self._unit.duties else 0,
            run=state.run if any(line.minds_starts for line in lines) else 0,
        )


class _TankStates:
    """Numbers one tank's states, and keeps for each the route flows of one way to it."""

    def __init__(self, tank: Storage, real: bool) -> None:
        self._until, self._real = [replace(tank, periods=k + 1) for k in range(tank.periods)], real
        self._pasts: list[tuple[RouteFlow, ...]] = [()]
        self._numbers: dict[Hashable, int] = {}
        self._steps: dict[tuple[int, tuple[RouteFlow, ...]], int | None] = {}

    def after(self, period: int, state: int, route_flows: tuple[RouteFlow, ...]) -> int | None:
        """None if that breaks a limit."""
        if (state, route_flows) not in self._steps:
            self._steps[state, route_flows] = self._play(period, self._pasts[state] + route_flows)
        return self._steps[state, route_flows]

    def _play(self, period: int, past: tuple[RouteFlow, ...]) -> int | None:
        Deadline.spend(tuning.TANK_WORK)
        tank = self._until[period]
        played = play_tank(tank, past, 0, self._real)
        if played.violations:
            return None
        fresh = tuple(each[:3] for each in past if each.rate > 0 and each.end + tank.settling > period + 1)
        back = tuple(_is_back(played.levels, side, each.level) for side, each in tank.recoveries.items())
        key = period, round(played.levels[-1], _DIGITS), fresh, back
        if self._numbers.setdefault(key, len(self._pasts)) == len(self._pasts):
            self._pasts.append(past)
        return self._numbers[key]


def _is_back(levels: tuple[float, ...], side: Side, limit: float) -> bool:
    return any(side * (level - limit) >= -TOLERANCE for level in levels)
