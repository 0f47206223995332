"""Rounds of search for the least repair of the issued orders."""

from dataclasses import replace

from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.problem.ranking import Candidate, usual_interface_cost
from desktopapp.optimiser.search.annealer import Moves
from desktopapp.optimiser.search.records import Move
from desktopapp.optimiser.search.rounds import LOT_MOVES, Search

_CHANGE_INTERFACES = 10  # what a changed order weighs while searching
_HEATS = 0.15, 0.3, 0.6  # times that weight
_COLD = 0.05
_LEAST_WEIGHT = 0.02  # of a lot past a limit for a period, likewise
_MOST_WEIGHT = 100
_TURNS = 3  # of which the last is for the wishes and the cost


class RepairSearch(Search):
    _moves = Moves({**LOT_MOVES.shares, Move.SHIFT_RUN: 20, Move.RESIZE_RUN: 30, Move.RESTORE: 15})

    def _improve(self, best: Candidate, deadline: Deadline) -> None:
        """Margins are left out while changes are made fewer, or they would buy themselves more changes."""
        standing, turn = self._incumbent.task.standing, self._rounds % _TURNS
        assert standing
        region = self._whole if self._is_small or turn == 0 else self._random_region(best.played)
        moves = self._moves_for(region)
        if turn == _TURNS - 1 and best.workable:
            self._annealer.start_from(best.schedule, self._first_weight, best.troubled)
            self._annealer.put_up_with(best, self._random.choice((0.0, self._random.random(), 1.0)))
            self._cool_and_settle(self._adaptive(moves, self._hot), region, deadline)
            return
        weight = _CHANGE_INTERFACES * max(usual_interface_cost(self._model), self._hot)
        cooling = replace(
            self._adaptive(moves, weight * self._random.choice(_HEATS)),
            cold=weight * _COLD,
            least_weight=_LEAST_WEIGHT * weight / self._lot,
            most_weight=_MOST_WEIGHT * weight / self._lot,
            change_weight=weight,
        )
        start = self._incumbent.task.with_locks_applied(standing.future) if turn == 0 else best.schedule
        self._annealer.start_from(start, cooling.least_weight, seek_closest=self._model.has_wishes)
        self._annealer.ignore_margins()
        self._cool_and_settle(cooling, region, deadline)
