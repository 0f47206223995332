"""How the annealer is used: in rounds, over the whole plan or a week-sized region of the best schedule."""

import random
import time
from dataclasses import replace
from statistics import fmean

from desktopapp.domain.replay import Replay
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.problem.ranking import Candidate, haste, usual_interface_cost
from desktopapp.optimiser.search.annealer import Annealer, Cooling, Moves, Region
from desktopapp.optimiser.search.compiled import Kernel
from desktopapp.optimiser.search.records import Move

LOT_MOVES = Moves(
    {
        Move.RETIME: 24,
        Move.ADD_LOTS: 16,
        Move.DROP_LOTS: 16,
        Move.SHIFT_LOTS: 5,
        Move.SHIFT_INTERFACE: 3,
        Move.REPAINT: 11,
        Move.ADD_BATCH: 8,
        Move.DROP_BATCH: 5,
        Move.MOVE_BATCH: 6,
        Move.CARRY: 6,
    }
)

_MOVES_PER_CELL = 500
_LEAST_CELLS = 40  # a tiny plan gets the moves of one of this size
_LONGEST_ROUND = 8  # times the usual, reached as rounds stop paying
_TIME_SHARE = 0.6  # of what is left: a run that the time limit cuts short ends hot, and is wasted
_REGION_LINES = 8
_REGION_PERIODS = 42
_REGION_WEEKS = 1, 2, 4
_NEAR_VIOLATION = 0.8  # the share of regions
_FRESH_STARTS = 0.4  # the share of rounds, in a small plan
_OFFER_INTERVAL = 0.05  # seconds, for a week
# Temperatures. The usual is a share of an interface's cost, and at least that of so many lots.
_HOT = 0.1, 2
_REHEATS = 0.1, 0.3, 1, 1, 3  # times the usual
_COLDS = 0.03, 0.01  # times a lot's cost
# Weights, as multiples of what it costs to pump a m³.
_FIRST_WEIGHT, _MOST_WEIGHT = 2, 1e4
_WEIGHT_RISE, _WEIGHT_FALL = 1.1, 0.995
_BREACH_LOTS = 1 / 3  # added to any breach
_SETTLING_SHARE = 1 / 8  # of a round's moves
_EXCESS_WEIGHTS = 300, 100, 1
_EXCESS_HEAT = 10  # times the usual
_TIDY_MOVES_PER_CELL = 300
_START_COST = 1e-4  # of a lot's
_FORBIDDING = 1e3  # a weight that no move can pay, as a multiple of the usual temperature


class Search:
    _moves = LOT_MOVES

    def __init__(self, incumbent: Incumbent, kernel: Kernel, seed: int) -> None:
        self._incumbent, self._model = incumbent, incumbent.task.model
        model = self._model
        self._annealer = Annealer(incumbent.task, kernel, seed)
        self._random = random.Random(seed)
        self._whole = Region(tuple(range(len(model.lines))), range(model.periods))
        self._is_small = self._whole.cells <= _REGION_LINES * _REGION_PERIODS
        self._idle = incumbent.task.with_locks_applied(Schedule())
        # Every setting is in these units, so that the search suits any network and any weights.
        self._lot = fmean(line.lot for line in model.lines)
        self._lot_cost = self._lot * model.volume_weight or usual_interface_cost(model) / 40
        self._price = self._lot_cost / self._lot
        self._hot = max(_HOT[0] * model.interface_weight, _HOT[1] * self._lot_cost)
        self._rounds = 0
        self.fruitless_rounds = 0

    def round(self, deadline: Deadline) -> None:
        before = self._incumbent.best
        self._improve(before, deadline)
        self._rounds += 1
        self.fruitless_rounds = self.fruitless_rounds + 1 if self._incumbent.best is before else 0

    def tidy(self, deadline: Deadline) -> None:
        """Among schedules as good as the best, find one whose pumps start and stop least often."""
        best, unit, dear = self._incumbent.best, self._lot_cost * _START_COST, _FORBIDDING * self._hot
        self._annealer.start_from(best.schedule, dear, best.troubled)
        self._annealer.put_up_with(best)
        horizon = replace(self._whole, periods=range(self._model.horizon or 1))
        moves = _TIDY_MOVES_PER_CELL * horizon.cells
        cooling = Cooling(moves, unit / 2, unit / 10, dear, dear, breach_step=1, start_weight=unit)
        self._anneal(cooling, horizon, deadline, or_equal=True)

    def _improve(self, best: Candidate, deadline: Deadline) -> None:
        incumbent, pick, first = self._incumbent, self._random, self._rounds == 0
        region = self._whole if self._is_small or first else self._random_region(best.played)
        moves = self._moves_for(region)
        if not (first or best.workable) and (incumbent.impossible or self._rounds % 2):
            self._seek_closest(best, region, moves, deadline)
            return
        fresh = not first and self._is_small and pick.random() < _FRESH_STARTS
        self._annealer.start_from(self._idle if fresh else best.schedule, self._first_weight, best.troubled)
        if best.troubled and best.workable and not first and self._rounds % 3:
            self._annealer.put_up_with(best, 1.0 if self._rounds % 3 == 1 else pick.random())
        hot = self._hot * (1 if first or fresh else pick.choice(_REHEATS))
        self._cool_and_settle(self._adaptive(moves, hot), region, deadline)

    @property
    def _first_weight(self) -> float:
        return _FIRST_WEIGHT * self._price

    def _moves_for(self, region: Region) -> int:
        patience = min(_LONGEST_ROUND, self.fruitless_rounds * region.cells / self._whole.cells)
        return int(max(region.cells, _LEAST_CELLS) * _MOVES_PER_CELL * self._random.uniform(1, 1 + patience))

    def _adaptive(self, moves: int, hot: float) -> Cooling:
        """Weights that rise on a broken limit and fall on a kept one let it cross invalid ground."""
        cold, weights = (
            self._lot_cost * self._random.choice(_COLDS),
            (self._price, _MOST_WEIGHT * self._price),
        )
        return Cooling(moves, hot, cold, *weights, _WEIGHT_RISE, _WEIGHT_FALL, self._lot * _BREACH_LOTS)

    def _cool_and_settle(self, cooling: Cooling, region: Region, deadline: Deadline) -> None:
        self._anneal(cooling, region, deadline)
        self._settle(cooling, region, deadline)

    def _settle(self, cooling: Cooling, region: Region, deadline: Deadline) -> None:
        """In a large region some limit is always being tried, unless the weights stop falling."""
        settling = replace(
            cooling, moves=int(cooling.moves * _SETTLING_SHARE), hot=cooling.cold, weight_fall=1.0
        )
        self._anneal(settling, region, deadline)

    def _seek_closest(self, start: Candidate, region: Region, moves: int, deadline: Deadline) -> None:
        """In turn: least excess by a fixed high price, less excess by tightened limits, then least cost."""
        turn, price, adaptive = self._rounds % 3, self._price, self._adaptive(moves, self._hot)
        fixed = Cooling(moves, _EXCESS_HEAT * self._hot, self._lot_cost, price, price)
        share, cooling = ((0.0, fixed), (self._random.random(), adaptive), (1.0, adaptive))[turn]
        self._annealer.start_from(start.schedule, price, seek_closest=True)
        self._annealer.put_up_with(start, share)
        self._anneal(replace(cooling, excess_weight=_EXCESS_WEIGHTS[turn] * price), region, deadline)

    def _random_region(self, played: Replay, weeks: int = 0) -> Region:
        """Lines that hang together, around a violation if there is one."""
        model, pick = self._model, self._random
        site, period = pick.choice(model.lines).origin, pick.randrange(model.periods)
        if played.violations and pick.random() < _NEAR_VIOLATION:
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
        length = min(model.periods, _REGION_PERIODS * (weeks or pick.choice(_REGION_WEEKS)))
        first = max(0, min(model.periods - length, period - pick.randrange(length)))
        return Region(tuple(lines) or self._whole.lines, range(first, first + length))

    def _as_ranked(self, cooling: Cooling) -> Cooling:
        """With a Rank's haste. In a repair, nothing may be bought with more changes than the best makes."""
        cooling = replace(cooling, haste=haste(self._model))
        if cooling.change_weight or not self._incumbent.task.standing:
            return cooling
        dear, allowed = _FORBIDDING**2 * self._hot, self._incumbent.best.rank.disturbance
        return replace(cooling, change_weight=dear, allowed_disturbance=allowed)

    def _anneal(self, cooling: Cooling, region: Region, deadline: Deadline, or_equal: bool = False) -> None:
        unoffered, offered_at = False, time.monotonic()
        cooling = replace(cooling, seconds=min(cooling.seconds, _TIME_SHARE * deadline.remaining))
        interval = _OFFER_INTERVAL * max(1, self._model.periods / _REGION_PERIODS)
        for improved in self._annealer.run(self._as_ranked(cooling), self._moves, region):
            unoffered |= improved and (or_equal or self._annealer.best_score < self._incumbent.best.rank)
            if deadline.over:
                break
            if unoffered and time.monotonic() - offered_at > interval and not or_equal:
                self._incumbent.offer(self._annealer.best())
                unoffered, offered_at = False, time.monotonic()
        if unoffered:
            self._incumbent.offer(self._annealer.best(), or_equal)
