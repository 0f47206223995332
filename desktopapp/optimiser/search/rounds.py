"""How the annealer is used: in rounds, over the whole plan or a week-sized region of the best schedule."""

import random
from collections.abc import Mapping
from dataclasses import replace
from itertools import cycle

from desktopapp.domain.replay import Replay
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.problem.ranking import (
    Candidate,
    haste,
    mean_interface_cost,
    mean_lot,
    usual_lot_cost,
)
from desktopapp.optimiser.search.annealer import Annealer, Cooling, Moves, Region, Trouble
from desktopapp.optimiser.search.compiled import Kernel
from desktopapp.optimiser.tuning import search as tuning


class Search:
    def __init__(self, incumbent: Incumbent, kernel: Kernel, seed: int) -> None:
        self._incumbent, self._model = incumbent, incumbent.task.model
        model = self._model
        self._annealer = Annealer(incumbent.task, kernel, seed)
        self._random = random.Random(seed)
        self._whole = Region(tuple(range(len(model.units))), range(model.periods))
        self._is_small = self._whole.cells <= tuning.SMALL_CELLS
        # Every setting is in these units, so that the search suits any network and any weights.
        self._lot, self._lot_cost = mean_lot(model), usual_lot_cost(model)
        self._price = self._lot_cost / self._lot
        self._hot = max(tuning.HOT[0] * mean_interface_cost(model), tuning.HOT[1] * self._lot_cost)
        self._measured: tuple[Candidate, Trouble] | None = None
        self._rounds, self._closest_turns = 0, cycle((1, 2, 0))
        self.fruitless_rounds = 0

    def round(self, deadline: Deadline) -> None:
        before = self._incumbent.best
        self._improve(before, deadline)
        self._rounds += 1
        self.fruitless_rounds = self.fruitless_rounds + 1 if self._incumbent.best is before else 0

    def tidy(self, deadline: Deadline) -> None:
        """Among schedules as good as the best, find one whose pumps start and stop least often."""
        best, unit = self._incumbent.best, self._lot_cost * tuning.TIDY_RUN_COST
        dear = tuning.FORBIDDING * self._hot
        self._start(best, best.schedule, dear, share=1.0)
        horizon = replace(self._whole, periods=range(self._model.horizon or 1))
        moves = tuning.TIDY_MOVES_PER_CELL * horizon.cells
        cooling = Cooling(moves, unit / 2, unit / 10, dear, dear, breach_step=1, run_weight=unit)
        self._anneal(cooling, horizon, deadline, tidying=True)

    @property
    def _moves(self) -> Moves:
        return Moves(self._shares({}))

    def _shares(self, extra: Mapping[str, float]) -> dict[str, float]:
        calm = any(line.minds_starts for line in self._model.lines)
        return {**tuning.LOT_MOVES, **(tuning.RUN_MOVES if calm else {}), **extra}

    def _improve(self, best: Candidate, deadline: Deadline) -> None:
        incumbent, pick, first = self._incumbent, self._random, self._rounds == 0
        region = self._whole if self._is_small or first else self._random_region(best.played)
        moves = self._moves_for(region)
        if not (first or best.workable):
            if incumbent.impossible or self._rounds % 3 == 2:
                self._seek_closest(best, region, moves, deadline)
                return
            if self._is_small and self._rounds % 3 == 1:
                self._restart_often(best, moves, deadline)
                return
        fresh = not first and self._is_small and pick.random() < tuning.FRESH_STARTS
        share = (0.0, 1.0, pick.random())[self._rounds % 3] if best.workable else 0.0
        self._start(best, Schedule() if fresh else best.schedule, self._first_weight, share)
        hot = self._hot * (1 if first or fresh else pick.choice(tuning.REHEATS))
        self._cool_and_finish(self._adaptive(moves, hot), region, deadline)

    def _trouble_of(self, best: Candidate) -> Trouble | None:
        if not best.troubled:
            return None
        if not (self._measured and self._measured[0] is best):
            self._measured = best, self._annealer.trouble_of(best.schedule)
        return self._measured[1]

    def _start(
        self, best: Candidate, start: Schedule, weight: float, share: float, later_too: bool = True
    ) -> None:
        """From this schedule, putting up with a share of the best's trouble."""
        trouble = self._trouble_of(best)
        self._annealer.start_from(start, weight, best.troubled, trouble=trouble)
        if trouble and share:
            self._annealer.put_up_with(trouble, share, later_too)

    @property
    def _first_weight(self) -> float:
        return tuning.FIRST_WEIGHT * self._price

    def _moves_for(self, region: Region) -> int:
        patience = min(tuning.LONGEST_ROUND, self.fruitless_rounds * region.cells / self._whole.cells)
        usual = max(region.cells, tuning.LEAST_CELLS) * tuning.MOVES_PER_CELL
        return int(usual * self._random.uniform(1, 1 + patience))

    def _adaptive(self, moves: int, hot: float) -> Cooling:
        """Weights that rise on a broken limit and fall on a kept one let it cross invalid ground."""
        return Cooling(
            moves,
            hot,
            cold=self._lot_cost * self._random.choice(tuning.COLDS),
            least_weight=self._price,
            most_weight=tuning.MOST_WEIGHT * self._price,
            weight_rise=tuning.WEIGHT_RISE,
            weight_fall=tuning.WEIGHT_FALL,
            breach_step=self._lot * tuning.BREACH_LOTS,
        )

    def _cool_and_finish(self, cooling: Cooling, region: Region, deadline: Deadline) -> None:
        self._anneal(cooling, region, deadline)
        self._finish(cooling, region, deadline)

    def _finish(self, cooling: Cooling, region: Region, deadline: Deadline) -> None:
        """In a large region some limit is always being tried, unless the weights stop falling."""
        moves = int(cooling.moves * tuning.FINISH_SHARE)
        self._anneal(replace(cooling, moves=moves, hot=cooling.cold, weight_fall=1.0), region, deadline)

    def _restart_often(self, best: Candidate, moves: int, deadline: Deadline) -> None:
        """A tight plan is mostly solved soon after a fresh start, or else not for a long time."""
        each = max(self._whole.cells, tuning.LEAST_CELLS) * tuning.RESTART_MOVES_PER_CELL
        cooling = replace(
            self._adaptive(each, self._hot), cold=self._hot, weight_spread=tuning.RESTART_SPREAD
        )
        focused = replace(self._moves, focus_share=tuning.RESTART_FOCUS)
        for _ in range(moves // each):
            self._annealer.start_from(Schedule(), self._first_weight, False, trouble=self._trouble_of(best))
            self._annealer.ignore_margins()
            if any(self._annealer.run(cooling, focused, self._whole, deadline)):
                self._incumbent.offer(self._annealer.best())
            if self._incumbent.best.workable or deadline.over:
                return

    def _seek_closest(self, start: Candidate, region: Region, moves: int, deadline: Deadline) -> None:
        """In turn: least excess by a fixed high price, less excess by tightened limits, then least cost."""
        turn, price, adaptive = next(self._closest_turns), self._price, self._adaptive(moves, self._hot)
        fixed = Cooling(moves, tuning.EXCESS_HEAT * self._hot, self._lot_cost, price, price)
        share, cooling = ((0.0, fixed), (self._random.random(), adaptive), (1.0, adaptive))[turn]
        self._start(start, start.schedule, price, share)
        self._anneal(replace(cooling, excess_weight=tuning.EXCESS_WEIGHTS[turn] * price), region, deadline)

    def _random_region(self, played: Replay, weeks: int = 0) -> Region:
        """Units that hang together, around a violation if there is one."""
        model, pick = self._model, self._random
        site, period = pick.choice(model.routes).origin, pick.randrange(model.periods)
        if played.violations and pick.random() < tuning.NEAR_VIOLATION:
            violation = pick.choice(played.violations)
            site = violation.tank.site if violation.tank else model.route(violation.pipeline or "").origin
            period = violation.first
        ends = [{unit.routes[0].origin, unit.routes[0].destination} for unit in model.units]
        sites, units = {site}, list[int]()
        while len(units) < tuning.REGION_UNITS:
            near = [index for index, its in enumerate(ends) if index not in units and sites & its]
            if not near:
                break
            units.append(pick.choice(near))
            sites |= ends[units[-1]]
        length = min(model.periods, tuning.REGION_PERIODS * (weeks or pick.choice(tuning.REGION_WEEKS)))
        first = max(0, min(model.periods - length, period - pick.randrange(length)))
        return Region(tuple(units) or self._whole.units, range(first, first + length))

    def _as_ranked(self, cooling: Cooling) -> Cooling:
        """With a Rank's haste. In a repair, nothing may be bought with more changes than the best makes."""
        cooling = replace(cooling, haste=haste(self._model))
        if cooling.change_weight or not self._incumbent.task.standing:
            return cooling
        dear, allowed = tuning.FORBIDDING**2 * self._hot, self._incumbent.best.rank.disturbance
        return replace(cooling, change_weight=dear, allowed_disturbance=allowed)

    def _anneal(self, cooling: Cooling, region: Region, deadline: Deadline, tidying: bool = False) -> None:
        annealer, incumbent = self._annealer, self._incumbent
        cooling = replace(cooling, seconds=min(cooling.seconds, tuning.TIME_SHARE * deadline.remaining))
        interval = tuning.OFFER_INTERVAL * max(1, self._model.periods / tuning.REGION_PERIODS)
        unoffered, next_offer = False, deadline.sooner(interval)
        moves = Moves(self._shares(tuning.RUN_MOVES)) if tidying else self._moves
        for improved in annealer.run(self._as_ranked(cooling), moves, region, deadline):
            unoffered |= improved
            if unoffered and next_offer.over and not tidying and annealer.best_score < incumbent.best.rank:
                incumbent.offer(annealer.best())
                unoffered, next_offer = False, deadline.sooner(interval)
        # The kernel only estimates how bad a schedule in trouble is, so the replay is then always asked.
        promising = tidying or incumbent.best.troubled or annealer.best_score < incumbent.best.rank
        if unoffered and promising and (found := annealer.best()) != incumbent.best.schedule:
            incumbent.offer(found, or_equal=tidying)
