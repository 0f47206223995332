"""The branches of the proof, shared by the threads that work on them."""

import threading

from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.branch import Branch
from desktopapp.optimiser.incumbent import Incumbent
from desktopapp.optimiser.programme import Solver


class Prover:
    def __init__(self, incumbent: Incumbent, solver: Solver) -> None:
        self._incumbent = incumbent
        self._trunk = Branch(incumbent, solver, incumbent.task)
        self._bounds = {self._trunk: 0.0}  # copies, so that a branch's rises only once its splits are listed
        self._busy: set[Branch] = set()
        self._begun = False
        self._lock = threading.Lock()

    def step(self, deadline: Deadline, trunk_too: bool) -> bool:
        """Take one step on the free branch with the lowest bound. False if none is free."""
        with self._lock:
            if not self._begun and self._incumbent.valid:
                lines = self._incumbent.best.played.lines.values()
                self._bounds[self._trunk.split([line.pumped for line in lines])] = 0.0
            self._begun = True
            free = [b for b in self._bounds if not (b in self._busy or b.exhausted) and (trunk_too or not b.is_trunk)]
            if not free:
                return False
            branch = min(free, key=self._bounds.__getitem__)
            self._busy.add(branch)
        splits = []
        try:
            splits = branch.step(deadline)
        finally:
            with self._lock:
                self._busy.remove(branch)
                self._bounds |= {each: each.bound for each in (branch, *splits)}
                bound = min(self._bounds.values())
            self._incumbent.raise_bound(bound)
        return True
