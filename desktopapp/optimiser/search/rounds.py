"""How the annealer is used: in rounds, over the whole plan or a week-sized region of the best schedule."""

import os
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

_MOVES_PER_CELL = int(os.environ.get("MV",500))
_REGION_LINES = 8
_REGION_PERIODS = 42
_OFFER_INTERVAL = 0.1  # seconds
E=lambda k,d: float(os.environ.get(k,d))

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
        self._hot = max(E("HOT",0.1) * model.interface_weight, 2 * self._lot_cost)
        self.rounds = 0
        self.fruitless_rounds = 0

    def round(self, deadline: Deadline) -> None:
        before = self._incumbent.best
        small = self._whole.cells <= _REGION_LINES * _REGION_PERIODS
        afresh = self._random.random() < (E("AF",0.5) if small else 0)
        region = self._whole if small or not self.rounds else self._random_region(before.played)
        moves = int(region.cells * _MOVES_PER_CELL * self._random.uniform(1, 1 + min(E("GR",8), self.fruitless_rounds/ (1 if small else 10))))
        start = self._idle if afresh and self.rounds else before.played
        if self.rounds and not self._incumbent.valid and (self._incumbent.impossible or self.rounds % 2):
            self._seek_closest(start, region, moves, deadline)
        else:
            self._seek_valid(start, region, moves, deadline)
        self.rounds += 1
        self.fruitless_rounds = self.fruitless_rounds + 1 if self._incumbent.best is before else 0

    def tidy(self, deadline: Deadline) -> None:
        """Among schedules as good as the best, find one whose pumps start and stop least often."""
        best, unit = self._incumbent.best, self._lot_cost / 1e4
        dear = 1e3 * self._hot
        self._annealer.start_from(best.played, dear, bool(best.played.violations), allowance=1.0)
        cooling = Cooling(300 * self._whole.cells, unit / 2, unit / 10, dear, dear, breach_step=1, start_weight=unit)
        self._anneal(cooling, self._whole, deadline, or_equal=True)

    def _adaptive(self, moves: int, hot: float) -> Cooling:
        least, most = E("LW",.5) * self._price, 1e4 * self._price
        return Cooling(moves, hot, self._lot_cost * E("COLD",.1), least, most, E("UP",1.1), E("DN",0.995), self._lot * E("ST",.2))

    def _seek_valid(self, start: Replay, region: Region, moves: int, deadline: Deadline) -> None:
        reheat = self._random.choice((1, 1, 0.2)) if self.rounds and start is not self._idle else 1
        cooling = self._adaptive(moves, self._hot * reheat)
        self._annealer.start_from(start, 2 * self._price, not self._incumbent.valid)
        self._anneal(cooling, region, deadline)
        # In a large region some limit is always being tried, unless the weights stop falling.
        self._anneal(replace(cooling, moves=moves // 8, hot=cooling.cold, weight_fall=1.0), region, deadline)

    def _seek_closest(self, start: Replay, region: Region, moves: int, deadline: Deadline) -> None:
        mode = self._random.choice(os.environ.get("CM","abc"))
        if mode == "a":
            self._annealer.start_from(start, E("AW",2) * self._price, True)
            cooling = Cooling(moves, E("AH",10) * self._hot, self._lot_cost, E("AW",2) * self._price, E("AW",2) * self._price, excess_weight=E("XW",300) * self._price)
        elif mode == "b":
            self._annealer.start_from(self._incumbent.best.played, 2 * self._price, True, 1.0)
            cooling = replace(self._adaptive(moves, self._hot), excess_weight=self._price)
        else:
            self._annealer.start_from(self._incumbent.best.played, 2 * self._price, True, self._random.uniform(.5,1))
            cooling = replace(self._adaptive(moves, self._hot), excess_weight=self._price*100)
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
            near = [i for i, n in enumerate(model.lines) if i not in lines and sites & {n.origin, n.destination}]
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
