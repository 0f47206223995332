"""The branches of the proof and the parts of the network, shared by the threads that work on them."""

import math
import threading

from desktopapp.optimiser import clock
from desktopapp.optimiser.deadline import Deadline, Interrupted
from desktopapp.optimiser.exact.branch import Branch
from desktopapp.optimiser.exact.enumeration import Enumeration, is_tiny
from desktopapp.optimiser.exact.parts import Parts
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.solvers.programme import Solver
from desktopapp.optimiser.tuning import exact as tuning

_Work = Branch | Parts | Enumeration


class Prover:
    def __init__(self, incumbent: Incumbent, solver: Solver) -> None:
        self._incumbent, model = incumbent, incumbent.task.model
        self._trunk = Branch(incumbent, solver, model)
        self._parts = Parts(self._trunk.relaxation.network, solver)
        self._parts_idle_at = -math.inf  # the cost to beat with which they last had nothing to do
        self._parts_gained_at = 0.0  # in their own seconds
        self._enumeration = Enumeration(incumbent) if is_tiny(model) else None
        self._seconds = {Branch: 0.0, Parts: 0.0, Enumeration: 0.0}
        self._busy: set[_Work] = set()
        self._lock = threading.Lock()

    def step(self, deadline: Deadline, trunk_too: bool) -> bool:
        """Take one step on the parts, or on the free branch with the lowest bound. False if none is free."""
        incumbent, work, started = self._incumbent, self._claim(trunk_too), clock.now()
        if work is None:
            return False
        # While both have work to do, neither may keep the other waiting for long.
        alone = self._parts_idle and not self._enumerating
        turn = math.inf if alone else max(tuning.LEAST_TURN, *self._seconds.values())
        try:
            if isinstance(work, Branch):
                work.step(self._parts.floors, deadline.sooner(turn))
            elif isinstance(work, Enumeration):
                work.step(deadline.sooner(tuning.TINY_TURN))
            else:
                to_beat, best, before = incumbent.cost_to_beat, incumbent.best.played, work.progress
                if not work.step(None if best.violations else best, deadline.sooner(tuning.PATIENCE * turn)):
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
            enumerated = self._enumeration.bound if self._enumeration else 0.0
            incumbent.raise_bound(max(min(bounds), self._parts.bound, enumerated))
        return True

    @property
    def stalled(self) -> bool:
        """The bound can rise no more, though it has not met the cost."""
        return self._ceiling < math.inf and not (self._busy or self._enumerating or self._open_branches())

    @property
    def _ceiling(self) -> float:
        """The most that the branches can still prove."""
        branches = (self._trunk, *self._trunk.splits)
        return min((n.bound for n in branches if n.stalled and not n.exhausted), default=math.inf)

    @property
    def _enumerating(self) -> bool:
        return self._enumeration is not None and not self._enumeration.ended

    def _open_branches(self) -> list[Branch]:
        ceiling = self._ceiling
        return [n for n in (self._trunk, *self._trunk.splits) if n.bound < ceiling and not n.exhausted]

    @property
    def _parts_idle(self) -> bool:
        return self._parts_idle_at == self._incumbent.cost_to_beat

    def _claim(self, trunk_too: bool) -> _Work | None:
        trunk, seconds = self._trunk, self._seconds
        with self._lock:
            if self._incumbent.proven_best.is_set() or self._incumbent.impossible:
                return None
            tiny, its_turn = (
                self._enumeration,
                seconds[Enumeration] <= tuning.TINY_HEAD_START + seconds[Branch],
            )
            if tiny and not (tiny.ended or tiny in self._busy) and (its_turn or not self._open_branches()):
                self._busy.add(tiny)
                return tiny
            # The best schedule's own products make a small model, in which it is quickly perfected.
            if self._incumbent.valid and not trunk.exhausted:
                routes = self._incumbent.best.played.routes
                trunk.split({name: set(filter(None, route.pumped)) for name, route in routes.items()})
            free = [n for n in self._open_branches() if n not in self._busy and (trunk_too or n is not trunk)]
            chosen: _Work | None = min(free, key=lambda branch: branch.bound, default=None)
            allowed = max(
                tuning.PATIENCE * self._parts_gained_at + tuning.LEAST_TURN,
                tuning.PARTS_SHARE * seconds[Branch],
            )
            if self._parts_can_help() and (not chosen or seconds[Parts] <= allowed):
                chosen = self._parts
            if chosen:
                self._busy.add(chosen)
            return chosen

    def _parts_can_help(self) -> bool:
        """Floors tell of interfaces and products. They do nothing for a split that lacks only a few lots."""
        if self._seconds[Branch] < tuning.HEAD_START or self._parts_idle or self._parts in self._busy:
            return False
        return any(branch.is_trunk or not branch.nearly_exhausted for branch in self._open_branches())
