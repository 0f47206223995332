"""The branches of the proof and the parts of the network, shared by the threads that work on them."""

import math
import threading

from desktopapp.optimiser import clock
from desktopapp.optimiser.deadline import Deadline, Interrupted
from desktopapp.optimiser.exact.branch import Branch
from desktopapp.optimiser.exact.parts import Parts
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.solvers.programme import Solver

_HEAD_START = 1.5  # seconds for the branches alone, in which they prove a usual week
_PATIENCE = 2.0  # the parts go first for this many times the seconds that their last gain took
_PARTS_SHARE = 0.5  # and after that have so many seconds for each that the branches have had
_LEAST_TURN = 1.5  # seconds


class Prover:
    def __init__(self, incumbent: Incumbent, solver: Solver) -> None:
        self._incumbent, model = incumbent, incumbent.task.model
        self._trunk = Branch(incumbent, solver, model)
        self._parts = Parts(self._trunk.relaxation.network, solver)
        self._parts_idle_at = -math.inf  # the cost to beat with which they last had nothing to do
        self._parts_gained_at = 0.0  # in their own seconds
        self._seconds = {Branch: 0.0, Parts: 0.0}
        self._busy: set[Branch | Parts] = set()
        self._lock = threading.Lock()

    def step(self, deadline: Deadline, trunk_too: bool) -> bool:
        """Take one step on the parts, or on the free branch with the lowest bound. False if none is free."""
        incumbent, work, started = self._incumbent, self._claim(trunk_too), clock.now()
        if work is None:
            return False
        # While both have work to do, neither may keep the other waiting for long.
        turn = math.inf if self._parts_idle else max(_LEAST_TURN, *self._seconds.values())
        try:
            if isinstance(work, Branch):
                work.step(self._parts.floors, deadline.sooner(turn))
            else:
                to_beat, best, before = incumbent.cost_to_beat, incumbent.best.played, work.progress
                if not work.step(None if best.violations else best, deadline.sooner(_PATIENCE * turn)):
                    self._parts_idle_at = to_beat
                elif work.progress > before:
                    self._parts_gained_at = self._seconds[Parts] + clock.now() - started
        except Interrupted:
            deadline.check()  # unless it was only the turn that ended
        finally:
            self._seconds[type(work)] += clock.now() - started
            self._busy.discard(work)
            # The trunk's bound is read first: by then every branch that it leaves out is listed.
            bounds = [self._trunk.bound] + [split.bound for split in self._trunk.splits]
            incumbent.raise_bound(max(min(bounds), self._parts.bound))
        return True

    @property
    def _parts_idle(self) -> bool:
        return self._parts_idle_at == self._incumbent.cost_to_beat

    def _claim(self, trunk_too: bool) -> Branch | Parts | None:
        trunk, seconds = self._trunk, self._seconds
        with self._lock:
            # The best schedule's own products make a small model, in which it is quickly perfected.
            if self._incumbent.valid and not trunk.exhausted:
                trunk.split([line.pumped for line in self._incumbent.best.played.lines.values()])
            branches = [trunk, *trunk.splits] if trunk_too else trunk.splits
            free = [branch for branch in branches if not (branch in self._busy or branch.exhausted)]
            chosen: Branch | Parts | None = min(free, key=lambda branch: branch.bound, default=None)
            allowed = max(_PATIENCE * self._parts_gained_at + _LEAST_TURN, _PARTS_SHARE * seconds[Branch])
            if self._parts_can_help() and (not chosen or seconds[Parts] <= allowed):
                chosen = self._parts
            if chosen:
                self._busy.add(chosen)
            return chosen

    def _parts_can_help(self) -> bool:
        """Floors tell of interfaces and products. They do nothing for a split that lacks only a few lots."""
        if self._seconds[Branch] < _HEAD_START or self._parts_idle or self._parts in self._busy:
            return False
        return not (self._trunk.exhausted and all(split.nearly_exhausted for split in self._trunk.splits))
