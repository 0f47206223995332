"""Rounds of search over many weeks: first the campaigns, on a coarse clock, and then the exact times."""

import time
from dataclasses import replace

from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.problem.ranking import Candidate
from desktopapp.optimiser.search.annealer import Cooling, Moves, Region
from desktopapp.optimiser.search.records import Move
from desktopapp.optimiser.search.rounds import LOT_MOVES, Search

_STEP_HOURS = 24  # between checks of the tanks beyond the horizon, at first
_CAMPAIGN_MOVES = Moves(
    {**LOT_MOVES.shares, Move.CARRY: 30, Move.SHIFT_INTERFACE: 10}, stride=3, focus_share=20
)
_MOVES_PER_CELL = 200
_TIMING_SHARE = 0.3  # of a round's moves
_CAMPAIGN_TIME = 0.55  # of what is left, at most
_HOT, _WARM = 1.5, 0.15  # times the usual temperature
_LEAST_WEIGHT = 0.3  # times the usual
_TIMING_WEIGHT = 5  # times the usual first weight
_WEIGHT_SPREAD = 1.005
_MORE_SETTLINGS = 3  # while the times still miss an aim
_REGION_WEEKS = 7


class LongSearch(Search):
    _moves = replace(LOT_MOVES, focus_share=30)
    _campaign_seconds = 0.0  # the longest that they have taken

    def _improve(self, best: Candidate, deadline: Deadline) -> None:
        """Every other round gives up on the later trouble that the best has, and puts a price on it."""
        annealer, region, resigned = self._annealer, self._region(best), self._rounds % 2 == 1
        cooling, start = self._cooling(region), best.schedule
        # With little time left, only the times of a sound outlook can still be improved.
        if best.troubled or deadline.remaining > self._campaign_seconds:
            annealer.start_from(start, self._first_weight, seek_closest=False, step=self._step)
            annealer.put_up_with(best, later_too=resigned)
            start = self._campaigns(cooling, region, deadline)
        if deadline.over:
            return
        annealer.start_from(start, _TIMING_WEIGHT * self._first_weight, best.troubled)
        annealer.put_up_with(best, later_too=resigned)
        timing = replace(
            cooling, moves=int(_TIMING_SHARE * cooling.moves), hot=_WARM * self._hot, weight_spread=0
        )
        self._cool_and_settle(timing, region, deadline)
        for _ in range(_MORE_SETTLINGS):
            if annealer.misses_an_aim and not deadline.over:
                self._settle(timing, region, deadline)

    @property
    def _step(self) -> int:
        return max(1, _STEP_HOURS // self._model.period_hours)

    def _campaigns(self, cooling: Cooling, region: Region, deadline: Deadline) -> Schedule:
        annealer, started = self._annealer, time.monotonic()
        cooling = replace(cooling, cold=_WARM * self._hot, seconds=_CAMPAIGN_TIME * deadline.remaining)
        for _ in annealer.run(self._as_ranked(cooling), _CAMPAIGN_MOVES, region):
            if deadline.over:
                break
        self._campaign_seconds = max(self._campaign_seconds, time.monotonic() - started)
        return annealer.best() if annealer.has_best else annealer.current()

    def _region(self, best: Candidate) -> Region:
        """Parts of a large network are improved one at a time, once the whole has an outlook that works."""
        return self._whole if best.troubled else self._random_region(best.played, _REGION_WEEKS)

    def _cooling(self, region: Region) -> Cooling:
        usual = self._adaptive(_MOVES_PER_CELL * region.cells, _HOT * self._hot)
        return replace(usual, least_weight=_LEAST_WEIGHT * usual.least_weight, weight_spread=_WEIGHT_SPREAD)
