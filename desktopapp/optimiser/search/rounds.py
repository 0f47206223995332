"""How the annealer is used: in rounds, over the whole plan or a week-sized region of the best schedule."""

import random
import time
from dataclasses import replace
from statistics import fmean

from desktopapp.domain.replay import Replay
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.incumbent import Incumbent, judge
from desktopapp.optimiser.search.annealer import Annealer, Cooling, Region
from desktopapp.optimiser.search.compiled import Kernel

_MOVES_PER_CELL = 500
_LONGEST_ROUND = 8  # times the usual, reached as rounds stop paying
_REGION_LINES = 8
_REGION_PERIODS = 42
_SECONDS_PER_MOVE = 4e-7, 5e-9  # roughly: a fixed part, and one for each period of the plan
_OFFER_INTERVAL = 0.05  # seconds


class Search:
    def __init__(self, incumbent: Incumbent, kernel: Kernel, seed: int) -> None:
        self._incumbent, self._model = incumbent, incumbent.task.model
        model = self._model
        self._annealer = Annealer(incumbent.task, kernel, seed)
        self._random = random.Random(seed)
        self._whole = Region(tuple(range(len(model.lines))), range(model.periods))
        self._idle = judge(incumbent.task, Schedule()).played
        # Every setting is in these units, so that the search suits any network and any weights.
        self._lot = fmean(line.lot for line in model.lines)
        self._lot_cost = self._lot * model.volume_weight or model.interface_weight / 40 or self._lot
        self._price = self._lot_cost / self._lot
        self._hot = max(0.1 * model.interface_weight, 2 * self._lot_cost)
        self._rounds = 0
        self.fruitless_rounds = 0

    def round(self, deadline: Deadline) -> None:
        incumbent, pick = self._incumbent, self._random
        before, first = incumbent.best, self._rounds == 0
        small = self._whole.cells <= _REGION_LINES * _REGION_PERIODS
        region = self._whole if small or first else self._random_region(before.played)
        patience = min(_LONGEST_ROUND, self.fruitless_rounds * region.cells / self._whole.cells)
        moves = max(region.cells, 40) * _MOVES_PER_CELL * pick.uniform(1, 1 + patience)
        # A round that the time limit cuts short ends hot, and is wasted.
        affordable = (
            deadline.remaining / 3 / (_SECONDS_PER_MOVE[0] + _SECONDS_PER_MOVE[1] * self._model.periods)
        )
        moves = int(min(moves, max(affordable, 50 * region.cells)))
        if not (first or incumbent.valid) and (incumbent.impossible or self._rounds % 2):
            self._seek_closest(before.played, region, moves, deadline)
        elif first or (small and pick.random() < 0.4):
            self._seek_valid(before.played if first else self._idle, self._hot, region, moves, deadline)
        else:
            self._seek_valid(
                before.played, self._hot * pick.choice((0.1, 0.3, 1, 1, 3)), region, moves, deadline
            )
        self._rounds += 1
        self.fruitless_rounds = self.fruitless_rounds + 1 if incumbent.best is before else 0

    def tidy(self, deadline: Deadline) -> None:
        """Among schedules as good as the best, find one whose pumps start and stop least often."""
        best, unit = self._incumbent.best, self._lot_cost / 1e4
        dear = 1e3 * self._hot
        self._annealer.start_from(best.played, dear, bool(best.played.violations), allowance=1.0)
        cooling = Cooling(
            300 * self._whole.cells, unit / 2, unit / 10, dear, dear, breach_step=1, start_weight=unit
        )
        self._anneal(cooling, self._whole, deadline, or_equal=True)

    def _adaptive(self, moves: int, hot: float) -> Cooling:
        """Weights that rise on a broken limit and fall on a kept one let it cross invalid ground."""
        cold = self._lot_cost * self._random.choice((0.03, 0.01))
        return Cooling(
            moves, hot, cold, self._price, 1e4 * self._price, 1.1, 0.995, breach_step=self._lot / 3
        )

    def _seek_valid(self, start: Replay, hot: float, region: Region, moves: int, deadline: Deadline) -> None:
        cooling = self._adaptive(moves, hot)
        self._annealer.start_from(start, 2 * self._price, seek_closest=not self._incumbent.valid)
        self._anneal(cooling, region, deadline)
        # In a large region some limit is always being tried, unless the weights stop falling.
        self._anneal(replace(cooling, moves=moves // 8, hot=cooling.cold, weight_fall=1.0), region, deadline)

    def _seek_closest(self, start: Replay, region: Region, moves: int, deadline: Deadline) -> None:
        """In turn: least excess by a fixed high price, less excess by tightened limits, then least cost."""
        price, adaptive = self._price, self._adaptive(moves, self._hot)
        allowance, cooling = (
            (0.0, Cooling(moves, 10 * self._hot, self._lot_cost, price, price, excess_weight=300 * price)),
            (self._random.random(), replace(adaptive, excess_weight=100 * price)),
            (1.0, replace(adaptive, excess_weight=price)),
        )[self._rounds % 3]
        self._annealer.start_from(start, price, seek_closest=True, allowance=allowance)
        self._anneal(cooling, region, deadline)

    def _random_region(self, played: Replay) -> Region:
        """Lines that hang together, around a violation if there is one."""
        model, pick = self._model, self._random
        site, period = pick.choice(model.lines).origin, pick.randrange(model.periods)
        if played.violations and pick.random() < 0.8:
            violation = pick.choice(played.violations)
            site = violation.tank.site if violation.tank else model.line(violation.pipeline or "").origin
            period = violation.first
        sites, lines = {site}, list[int]()
        while len(lines) < _REGION_LINES:
            near = [
                i for i, n in enumerate(model.lines) if i not in lines and sites & {n.origin, n.destination}
            ]
            if not near:
                break
            lines.append(pick.choice(near))
            sites |= {model.lines[lines[-1]].origin, model.lines[lines[-1]].destination}
        length = min(model.periods, _REGION_PERIODS * pick.choice((1, 2, 4)))
        first = max(0, min(model.periods - length, period - pick.randrange(length)))
        return Region(tuple(lines) or self._whole.lines, range(first, first + length))

    def _anneal(self, cooling: Cooling, region: Region, deadline: Deadline, or_equal: bool = False) -> None:
        unoffered, offered_at = False, time.monotonic()
        for improved in self._annealer.run(cooling, region):
            unoffered |= improved
            if deadline.over:
                break
            if unoffered and time.monotonic() - offered_at > _OFFER_INTERVAL and not or_equal:
                self._incumbent.offer(self._annealer.best())
                unoffered, offered_at = False, time.monotonic()
        if unoffered:
            self._incumbent.offer(self._annealer.best(), or_equal)
