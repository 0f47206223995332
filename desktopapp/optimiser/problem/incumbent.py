"""The best schedule and the best bound so far, shared by the threads that improve them."""

import math
import threading
from collections.abc import Callable

from desktopapp.domain.assessment import COST_TOLERANCE
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser import clock
from desktopapp.optimiser.problem.ranking import Candidate, judge
from desktopapp.optimiser.problem.task import Task
from desktopapp.optimiser.tuning.run import REPLAY_WORK


class Incumbent:
    def __init__(
        self,
        task: Task,
        start: Schedule,
        on_change: Callable[["Incumbent"], None],
        lock: "threading.RLock | None" = None,  # incumbents that feed one another share one
    ) -> None:
        self.task = task
        self.best = judge(task, start)
        self.bound = 0.0  # infinite once no valid schedule can exist
        self.refuted = False  # a schedule beat the bound, so the solver is not to be believed
        self.proven_best = threading.Event()
        self._on_change = on_change
        self._lock = lock or threading.RLock()
        self._announce()

    @property
    def valid(self) -> bool:
        return not self.best.played.violations

    @property
    def impossible(self) -> bool:
        return self.bound == math.inf and not self.valid

    @property
    def cost_to_beat(self) -> float:
        best = self.best
        return math.inf if best.played.violations else best.rank.cost

    def offer(self, schedule: Schedule, or_equal: bool = False) -> Candidate:
        candidate = judge(self.task, schedule)
        clock.charge(REPLAY_WORK * len(self.task.model.lines) * self.task.model.periods)
        with self._lock:
            if candidate.rank < self.best.rank or (or_equal and candidate.rank == self.best.rank):
                self.best = candidate
                self._announce()
        return candidate

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            if bound > self.bound and not self.refuted:
                self.bound = bound
                self._announce()

    def _announce(self) -> None:
        if self.bound > self.cost_to_beat + COST_TOLERANCE:
            self.bound, self.refuted = 0.0, True
            self.proven_best.clear()
        if self.valid and self.bound >= self.cost_to_beat - COST_TOLERANCE:
            self.proven_best.set()
        self._on_change(self)
