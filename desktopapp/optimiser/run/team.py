"""Two threads, one for each core, that share the quick search and the proof between them."""

import math
import threading

from desktopapp.optimiser import clock
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.run.methods import Methods
from desktopapp.optimiser.tuning import run as tuning


class Team:
    def __init__(self, incumbent: Incumbent, methods: Methods, deadline: Deadline) -> None:
        self._incumbent, self._methods = incumbent, methods
        self._done = threading.Event()
        self._at_work = {0, 1}
        self._deadline = deadline.sooner(math.inf, self._done, incumbent.proven_best)
        self._wind_up: Deadline | None = None

    def run(self) -> None:
        """Until the schedule is proven best, or the closest one is found, or the deadline passes."""
        clock.on_both_cores(self._work)

    def _work(self, member: int) -> None:
        """Member 0 proves whenever it can. Member 1 searches, and helps to prove when that stops paying."""
        incumbent, methods, deadline = self._incumbent, self._methods, self._deadline
        helping_seconds, least_help, started = 0.0, tuning.LEAST_HELP, clock.now()
        try:
            if not deadline.over and (search := methods.search(incumbent, member)):
                methods.round(search, deadline.sooner(tuning.HEAD_START if member == 0 else math.inf))
            while not (deadline.over or self._nothing_left()):
                search, now = methods.search(incumbent, member), clock.now()
                if member == 0 or not search:
                    proved = methods.prove(incumbent, deadline)
                else:
                    allowance = (
                        tuning.HELPING_SECONDS + tuning.HELPING_SHARE * (now - started) - helping_seconds
                    )
                    stale = (
                        search.fruitless_rounds >= tuning.STALE_ROUNDS or now - started < tuning.EAGER_SECONDS
                    )
                    helps = stale and allowance > least_help
                    proved = helps and methods.prove(incumbent, deadline.sooner(allowance), trunk_too=False)
                    helping_seconds += (spent := clock.now() - now)
                    if helps and spent >= allowance:  # a step that was cut short begins again from nothing
                        least_help = 2 * spent
                if not proved and search:
                    methods.round(search, self._wind_up or deadline)
                elif not proved:
                    clock.sleep(tuning.IDLE)
        finally:
            self._at_work.discard(member)
            if deadline.remaining <= 0:  # the other's solver is about to stop, and tell its bound
                grace = Deadline(tuning.LAST_BOUND_SECONDS)
                while self._at_work and not grace.over:
                    clock.sleep(tuning.IDLE)
            self._done.set()

    def _nothing_left(self) -> bool:
        """With nothing more to prove, the search goes on only while it pays, and not for long."""
        incumbent, methods = self._incumbent, self._methods
        if methods.may_yet_prove(incumbent):
            return False
        searches = methods.searches(incumbent)
        if not (searches and methods.can_search):
            return not methods.can_search
        cells = len(incumbent.task.model.lines) * incumbent.task.model.periods
        self._wind_up = self._wind_up or self._deadline.sooner(
            tuning.CLOSEST_SECONDS[0] + tuning.CLOSEST_SECONDS[1] * cells
        )
        return self._wind_up.over or all(
            search.fruitless_rounds >= tuning.CLOSEST_ROUNDS for search in searches
        )
