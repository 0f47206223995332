"""Two threads, one for each core, that share the quick search and the proof between them."""

import contextlib
import math
import threading
import time

from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.run.methods import IDLE, Methods, on_both_cores

_HEAD_START = 3.0  # seconds, at most, for a first round of search, whose cost then prunes the proof
_STALE_ROUNDS = 3
_EAGER_SECONDS = 1.0  # most weeks are proven this soon, so until then the searcher helps whenever it can
_HELPING_SECONDS = 5.0  # it may spend so long on the proof, and this share of the run besides
_HELPING_SHARE = 0.7
_LEAST_HELP = 1.0  # seconds
_CLOSEST_ROUNDS = 8  # fruitless ones, after which the closest schedule is taken as found
_CLOSEST_SECONDS = 0.2, 0.018  # a fixed part, and one for each cell: six seconds for the usual week
_LAST_BOUND_SECONDS = 0.6


class Team:
    def __init__(self, incumbent: Incumbent, methods: Methods, deadline: Deadline) -> None:
        self._incumbent, self._methods = incumbent, methods
        self._done = threading.Event()
        self._out_of_time = threading.Barrier(2, timeout=_LAST_BOUND_SECONDS)
        self._deadline = deadline.sooner(math.inf, self._done, incumbent.proven_best)
        self._wind_up: Deadline | None = None

    def run(self) -> None:
        """Until the schedule is proven best, or the closest one is found, or the deadline passes."""
        on_both_cores(self._work)

    def _work(self, member: int) -> None:
        """Member 0 proves whenever it can. Member 1 searches, and helps to prove when that stops paying."""
        incumbent, methods, deadline = self._incumbent, self._methods, self._deadline
        helping_seconds, least_help, started = 0.0, _LEAST_HELP, time.monotonic()
        try:
            if not deadline.over and (search := methods.search(incumbent, member)):
                methods.round(search, deadline.sooner(_HEAD_START if member == 0 else math.inf))
            while not (deadline.over or self._nothing_left()):
                search, now = methods.search(incumbent, member), time.monotonic()
                if member == 0 or not search:
                    proved = methods.prove(incumbent, deadline)
                else:
                    allowance = _HELPING_SECONDS + _HELPING_SHARE * (now - started) - helping_seconds
                    stale = search.fruitless_rounds >= _STALE_ROUNDS or now - started < _EAGER_SECONDS
                    helps = stale and allowance > least_help
                    proved = helps and methods.prove(incumbent, deadline.sooner(allowance), trunk_too=False)
                    helping_seconds += (spent := time.monotonic() - now)
                    if helps and spent >= allowance:  # a step that was cut short begins again from nothing
                        least_help = 2 * spent
                if not proved and search:
                    methods.round(search, self._wind_up or deadline)
                elif not proved:
                    time.sleep(IDLE)
        finally:
            if deadline.remaining <= 0:  # the other's solver is about to stop, and tell its bound
                with contextlib.suppress(threading.BrokenBarrierError):
                    self._out_of_time.wait()
            self._done.set()

    def _nothing_left(self) -> bool:
        """With nothing more to prove, the search goes on only while it pays, and not for long."""
        incumbent, methods = self._incumbent, self._methods
        if methods.can_prove and not (incumbent.impossible or incumbent.refuted):
            return False
        searches = methods.searches(incumbent)
        if not (searches and methods.can_search):
            return not methods.can_search
        cells = len(incumbent.task.model.lines) * incumbent.task.model.periods
        self._wind_up = self._wind_up or self._deadline.sooner(
            _CLOSEST_SECONDS[0] + _CLOSEST_SECONDS[1] * cells
        )
        return self._wind_up.over or all(search.fruitless_rounds >= _CLOSEST_ROUNDS for search in searches)
