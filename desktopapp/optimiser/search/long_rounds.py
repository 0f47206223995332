"""Rounds of search over many weeks: first the campaigns, in coarse steps, and then the exact times."""

from dataclasses import replace

from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser import clock
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.problem.ranking import Candidate
from desktopapp.optimiser.search.annealer import Cooling, Moves, Region
from desktopapp.optimiser.search.rounds import Search
from desktopapp.optimiser.tuning import search as tuning


class LongSearch(Search):
    _campaign_seconds = 0.0  # that they last took

    @property
    def _moves(self) -> Moves:
        return Moves(self._shares({}), focus_share=tuning.TIMING_FOCUS)

    def _improve(self, best: Candidate, deadline: Deadline) -> None:
        """Every other round gives up on the later trouble that the best has, and puts a price on it."""
        region, resigned = self._region(best), self._rounds % 2 == 1
        cooling, start = self._cooling(region), best.schedule
        # With little time left, only the times of a sound outlook can still be improved.
        if best.troubled or deadline.remaining > self._campaign_seconds:
            rebuilds = self._rounds and best.workable and not best.rank.failing_products
            shape = (
                self._rebuilt
                if rebuilds and (resigned or not best.rank.strained_products)
                else self._reshaped
            )
            start = shape(best, resigned, cooling, region, deadline)
        if deadline.over:
            return
        self._start(best, start, tuning.TIMING_WEIGHT * self._first_weight, 1.0, later_too=resigned)
        moves, hot = int(tuning.TIMING_SHARE * cooling.moves), tuning.TIMING_HOT * self._hot
        timing = replace(cooling, moves=moves, hot=hot, weight_spread=0)
        self._cool_and_finish(timing, region, deadline)
        for _ in range(tuning.MORE_FINISHES):
            if self._annealer.misses_an_aim and not deadline.over:
                self._finish(timing, region, deadline)

    def _reshaped(
        self, best: Candidate, resigned: bool, cooling: Cooling, region: Region, deadline: Deadline
    ) -> Schedule:
        self._campaigns(best, best.schedule, resigned, cooling, region, deadline)
        return self._annealer.best() if self._annealer.has_best else self._annealer.current()

    def _rebuilt(
        self, best: Candidate, resigned: bool, cooling: Cooling, region: Region, deadline: Deadline
    ) -> Schedule:
        """Campaigns that work hardly change, however hot the run. So some are wiped out and built again."""
        moves, (rise, spread) = int(tuning.REBUILD_SHARE * cooling.moves), tuning.REBUILD_RISES
        short = replace(cooling, moves=moves, weight_rise=rise, weight_spread=spread)
        found, cost = best.schedule, best.rank.cost * (1 + tuning.REBUILD_SLACK)
        for _ in range(tuning.REBUILDS):
            if deadline.remaining < self._campaign_seconds or deadline.over:
                break
            self._campaigns(best, self._partly_wiped(found, region), resigned, short, region, deadline)
            if self._annealer.best_cost < cost:
                found, cost = self._annealer.best(), self._annealer.best_cost
        return found

    def _partly_wiped(self, schedule: Schedule, region: Region) -> Schedule:
        """Without the region's lots of one product, or those to and from one site. Issued orders stay."""
        model, rows = self._model, dict(schedule.rows)
        first = max(region.periods.start, model.horizon if self._incumbent.task.standing else 0)
        routes = [route for unit in region.units for route in model.units[unit].routes]
        lots = [
            (route, k) for route in routes for k in range(first, region.periods.stop) if rows[route.name][k]
        ]
        if not lots:
            return schedule
        route, period = self._random.choice(lots)
        if self._random.random() < tuning.WIPE_PRODUCT:
            wiped = {(each.name, k) for each, k in lots if rows[each.name][k] == rows[route.name][period]}
        else:
            site = self._random.choice((route.origin, route.destination))
            wiped = {(each.name, k) for each, k in lots if site in (each.origin, each.destination)}
        return Schedule.of(
            {
                name: [None if (name, k) in wiped else lot for k, lot in enumerate(row)]
                for name, row in rows.items()
            }
        )

    def _campaigns(
        self,
        best: Candidate,
        start: Schedule,
        resigned: bool,
        cooling: Cooling,
        region: Region,
        deadline: Deadline,
    ) -> None:
        annealer, trouble, started = self._annealer, self._trouble_of(best), clock.now()
        step = max(1, tuning.CAMPAIGN_STEP_HOURS // self._model.period_hours)
        annealer.start_from(start, self._first_weight, seek_closest=False, step=step, trouble=trouble)
        if trouble:
            annealer.put_up_with(trouble, later_too=resigned)
        cold, seconds = tuning.TIMING_HOT * self._hot, tuning.CAMPAIGN_TIME * deadline.remaining
        cooling = self._as_ranked(replace(cooling, cold=cold, seconds=seconds))
        moves = Moves(self._shares(tuning.CAMPAIGN_MOVES), tuning.CAMPAIGN_STRIDE, tuning.CAMPAIGN_FOCUS)
        for _ in annealer.run(cooling, moves, region, deadline):
            pass
        self._campaign_seconds = clock.now() - started

    def _region(self, best: Candidate) -> Region:
        """Parts of a large network are improved one at a time, once the whole has an outlook that works."""
        return self._whole if best.troubled else self._random_region(best.played, tuning.LONG_REGION_WEEKS)

    def _cooling(self, region: Region) -> Cooling:
        usual = self._adaptive(tuning.LONG_MOVES_PER_CELL * region.cells, tuning.CAMPAIGN_HOT * self._hot)
        least_weight = tuning.LONG_LEAST_WEIGHT * usual.least_weight
        return replace(usual, least_weight=least_weight, weight_spread=tuning.WEIGHT_SPREAD)
