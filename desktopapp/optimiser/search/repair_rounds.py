"""Rounds of search for the least repair of the issued orders."""

from dataclasses import replace

from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.problem.ranking import Candidate, usual_interface_cost
from desktopapp.optimiser.search.annealer import Moves
from desktopapp.optimiser.search.rounds import Search
from desktopapp.optimiser.tuning import search as tuning


class RepairSearch(Search):
    @property
    def _moves(self) -> Moves:
        return Moves(self._shares(tuning.REPAIR_MOVES))

    def _improve(self, best: Candidate, deadline: Deadline) -> None:
        """Margins are left out while changes are made fewer, or they would buy themselves more changes."""
        standing, turn, pick = self._incumbent.task.standing, self._rounds % tuning.REPAIR_TURNS, self._random
        assert standing
        region = self._whole if self._is_small or turn == 0 else self._random_region(best.played)
        moves = self._moves_for(region)
        if turn == tuning.REPAIR_TURNS - 1 and best.workable:
            self._start(best, best.schedule, self._first_weight, pick.choice((0.0, pick.random(), 1.0)))
            self._cool_and_finish(self._adaptive(moves, self._hot), region, deadline)
            return
        weight = tuning.CHANGE_INTERFACES * max(usual_interface_cost(self._model), self._hot)
        least, most = (share * weight / self._lot for share in tuning.REPAIR_WEIGHTS)
        cooling = replace(
            self._adaptive(moves, weight * pick.choice(tuning.REPAIR_HEATS)),
            cold=weight * tuning.REPAIR_COLD,
            least_weight=least,
            most_weight=most,
            change_weight=weight,
        )
        start = standing.future if turn == 0 else best.schedule
        self._annealer.start_from(start, least, self._model.has_wishes, trouble=self._trouble_of(best))
        self._annealer.ignore_margins()
        self._cool_and_finish(cooling, region, deadline)
