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
    _campaign_seconds = 0.0  # the longest that they have taken

    @property
    def _moves(self) -> Moves:
        return Moves(self._shares({}), focus_share=tuning.TIMING_FOCUS)

    def _improve(self, best: Candidate, deadline: Deadline) -> None:
        """Every other round gives up on the later trouble that the best has, and puts a price on it."""
        region, resigned = self._region(best), self._rounds % 2 == 1
        cooling, start = self._cooling(region), best.schedule
        # With little time left, only the times of a sound outlook can still be improved.
        if best.troubled or deadline.remaining > self._campaign_seconds:
            start = self._campaigns(best, resigned, cooling, region, deadline)
        if deadline.over:
            return
        self._start(best, start, tuning.TIMING_WEIGHT * self._first_weight, 1.0, later_too=resigned)
        moves, hot = int(tuning.TIMING_SHARE * cooling.moves), tuning.TIMING_HOT * self._hot
        timing = replace(cooling, moves=moves, hot=hot, weight_spread=0)
        self._cool_and_finish(timing, region, deadline)
        for _ in range(tuning.MORE_FINISHES):
            if self._annealer.misses_an_aim and not deadline.over:
                self._finish(timing, region, deadline)

    def _campaigns(
        self, best: Candidate, resigned: bool, cooling: Cooling, region: Region, deadline: Deadline
    ) -> Schedule:
        annealer, trouble, started = self._annealer, self._trouble_of(best), clock.now()
        step = max(1, tuning.CAMPAIGN_STEP_HOURS // self._model.period_hours)
        annealer.start_from(best.schedule, self._first_weight, seek_closest=False, step=step, trouble=trouble)
        if trouble:
            annealer.put_up_with(trouble, later_too=resigned)
        cold, seconds = tuning.TIMING_HOT * self._hot, tuning.CAMPAIGN_TIME * deadline.remaining
        cooling = self._as_ranked(replace(cooling, cold=cold, seconds=seconds))
        moves = Moves(self._shares(tuning.CAMPAIGN_MOVES), tuning.CAMPAIGN_STRIDE, tuning.CAMPAIGN_FOCUS)
        for _ in annealer.run(cooling, moves, region, deadline):
            pass
        self._campaign_seconds = max(self._campaign_seconds, clock.now() - started)
        return annealer.best() if annealer.has_best else annealer.current()

    def _region(self, best: Candidate) -> Region:
        """Parts of a large network are improved one at a time, once the whole has an outlook that works."""
        return self._whole if best.troubled else self._random_region(best.played, tuning.LONG_REGION_WEEKS)

    def _cooling(self, region: Region) -> Cooling:
        usual = self._adaptive(tuning.LONG_MOVES_PER_CELL * region.cells, tuning.CAMPAIGN_HOT * self._hot)
        least_weight = tuning.LONG_LEAST_WEIGHT * usual.least_weight
        return replace(usual, least_weight=least_weight, weight_spread=tuning.WEIGHT_SPREAD)
