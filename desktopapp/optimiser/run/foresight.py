"""A run with wishes: margins, the days beyond the horizon, or issued orders to spare."""

import math
import threading

from desktopapp.domain.model import Model
from desktopapp.optimiser import clock
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.long_bound import bound_long_horizon
from desktopapp.optimiser.problem.ranking import looks_far
from desktopapp.optimiser.run.goals import Goals
from desktopapp.optimiser.run.methods import Methods
from desktopapp.optimiser.run.steadiness import STEADY_SECONDS
from desktopapp.optimiser.run.team import Team
from desktopapp.optimiser.search.long_rounds import LongSearch
from desktopapp.optimiser.search.repair_rounds import RepairSearch
from desktopapp.optimiser.search.rounds import Search
from desktopapp.optimiser.tuning import run as tuning


class Foresight:
    """The horizon is made workable first, then safe, and then the beginning of the best way on."""

    def __init__(self, goals: Goals, methods: Methods, deadline: Deadline, ends_by_itself: bool) -> None:
        self._goals, self._methods, self._ends_by_itself = goals, methods, ends_by_itself
        self._done = threading.Event()
        self._limit = deadline.sooner(
            max(deadline.remaining - STEADY_SECONDS, deadline.remaining / 2), self._done, goals.settled
        )
        self._repair = goals.whole.task.standing is not None
        self._size = max(1.0, _cells(goals.whole.task.model) / tuning.USUAL_CELLS)
        usual = tuning.USUAL_REPAIR if self._repair else tuning.USUAL_RUN
        self._seconds = min(usual if ends_by_itself else math.inf, self._limit.remaining)
        self._planned = self._limit.sooner(self._seconds)
        self._nothing_to_prove = self._repair

    def run(self) -> None:
        goals = self._goals
        clock.on_both_cores(self._begin)
        if not (goals.week.best.workable or self._limit.over):
            self._make_workable()
        if goals.whole is not goals.week or not self._repair:
            clock.on_both_cores(self._go_on)

    def _begin(self, member: int) -> None:
        """Search the horizon alone first, until it keeps its margins or further rounds stop improving it."""
        week, methods = self._goals.week, self._methods
        share = tuning.REPAIR_SHARE if self._repair else tuning.WEEK_SHARE
        alone = self._repair and week is self._goals.whole
        deadline = self._planned if alone else self._planned.sooner(share * self._seconds)
        search = methods.search(week, member, RepairSearch if self._repair else Search)
        stale = tuning.OUTLOOK_ROUNDS if self._repair else tuning.WEEK_ROUNDS
        while search and methods.can_search and not deadline.over and search.fruitless_rounds < stale:
            if not (week.best.troubled or self._repair):
                return
            methods.round(search, deadline)
            if not week.best.workable:
                return

    def _make_workable(self) -> None:
        """As if there were no wishes, until there is a valid week, or else a proof that there is none."""
        goals = self._goals
        Team(goals.alone, self._methods, self._limit.sooner(math.inf, goals.workable)).run()
        if self._ends_by_itself:
            self._seconds = tuning.EXTENSION if goals.alone.impossible else self._seconds
            self._planned = self._limit.sooner(self._seconds)
        if goals.week.best.workable:
            clock.on_both_cores(self._begin)
        elif goals.whole is goals.week:
            self._done.set()

    def _go_on(self, member: int) -> None:
        goals, methods = self._goals, self._methods
        model = goals.whole.task.model
        provable = not looks_far(model)
        try:
            if member == 0 and not self._repair:
                self._prove_week()
            alone_for = min(tuning.SEARCH_FIRST * self._size, (1 - tuning.LEAST_BOUND_SHARE) * self._seconds)
            searching = self._planned.sooner(self._planned.remaining - self._seconds + alone_for)
            while not self._is_over():
                search = methods.search(goals.whole, member, Search if provable else LongSearch)
                proves = member == 0 and not self._nothing_to_prove
                if proves and (provable or searching.over or not search) and self._prove(provable):
                    continue
                if search:
                    methods.round(search, searching if proves and not searching.over else self._planned)
                    goals.looked_ahead |= not self._planned.stopped
                else:
                    clock.sleep(tuning.IDLE)
        finally:
            self._done.set()

    def _is_over(self) -> bool:
        methods, whole = self._methods, self._goals.whole
        if not methods.can_search and (self._nothing_to_prove or not methods.can_prove):
            return True
        if self._ends_by_itself:
            searches = methods.searches(whole)
            if (
                self._nothing_to_prove
                and searches
                and all(s.fruitless_rounds >= tuning.OUTLOOK_ROUNDS for s in searches)
            ):
                return True
            paying = clock.now() - self._goals.gained_at < tuning.EXTENSION * self._size and not self._repair
            if self._planned.over and paying:
                self._planned = self._limit.sooner(tuning.EXTENSION * self._size)
        return self._planned.over

    def _prove_week(self) -> None:
        alone, deadline = self._goals.alone, self._planned.sooner(tuning.WEEK_PROOF_SHARE * self._seconds)
        while not (deadline.over or alone.proven_best.is_set()) and self._methods.prove(alone, deadline):
            pass

    def _prove(self, provable: bool) -> bool:
        """Work on the outlook's bound, with the margins as limits unless they cannot be kept."""
        goals, methods = self._goals, self._methods
        best, safe = goals.whole.best, goals.safe
        target = goals.unsafe if safe.impossible or (best.played.strains and not provable) else safe
        if target.impossible or target.proven_best.is_set() or not (methods.can_prove and best.workable):
            self._nothing_to_prove = True
        elif provable:
            return methods.prove(target, self._planned)
        else:
            with methods.proving():
                if target.valid:
                    bound_long_horizon(
                        target.task,
                        methods.solver,
                        self._planned,
                        lambda: target.cost_to_beat,
                        target.raise_bound,
                    )
            self._nothing_to_prove = True
        return False


def _cells(model: Model) -> int:
    return len(model.lines) * model.periods
