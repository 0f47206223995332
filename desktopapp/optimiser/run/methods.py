"""The quick search and the exact method, each guarded so that its failure leaves the other at work."""

import contextlib
import logging
import time
from collections.abc import Iterator

from desktopapp.domain.problems import Message, Problem, warning
from desktopapp.optimiser import clock
from desktopapp.optimiser.deadline import Deadline, Interrupted
from desktopapp.optimiser.exact.prover import Prover
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.search.compiled import KernelUnavailable, kernel
from desktopapp.optimiser.search.rounds import Search
from desktopapp.optimiser.solvers.programme import Solver, SolverFailure
from desktopapp.optimiser.tuning import run as tuning

_log = logging.getLogger(__name__)


class Methods:
    def __init__(self, solver: Solver, seed: int = 0) -> None:
        self.solver, self._seed = solver, seed
        self.can_search = self.can_prove = True
        self.problems: list[Problem] = []
        self._searches: dict[tuple[Incumbent, int], Search] = {}
        self._provers: dict[Incumbent, Prover] = {}

    def search(self, incumbent: Incumbent, member: int, kind: type[Search] = Search) -> Search | None:
        """The member's own. None if there can be none, or while the kernel is being compiled."""
        if (incumbent, member) not in self._searches and self.can_search and incumbent.task.model.periods:
            with self.searching():
                if loaded := kernel():
                    self._searches[incumbent, member] = kind(
                        incumbent, loaded, seed=2 * self._seed + member + 1
                    )
        return self._searches.get((incumbent, member)) if self.can_search else None

    def wait_for_search(self, deadline: Deadline) -> None:
        """Until the kernel is compiled. A run that began without it could not be repeated."""
        with self.searching():
            while not (kernel() or deadline.stopped):
                time.sleep(tuning.IDLE)

    def searches(self, incumbent: Incumbent) -> list[Search]:
        return [search for (its, _), search in list(self._searches.items()) if its is incumbent]

    def round(self, search: Search, deadline: Deadline) -> None:
        clock.charge(tuning.STEP_WORK)
        with self.searching():
            search.round(deadline)
        clock.pass_turn()

    def prove(self, incumbent: Incumbent, deadline: Deadline, trunk_too: bool = True) -> bool:
        """Take one step. False if there was none to take."""
        if self.can_prove and not incumbent.impossible:
            clock.charge(tuning.STEP_WORK)
            with self.proving():
                if incumbent not in self._provers:
                    self._provers.setdefault(incumbent, Prover(incumbent, self.solver))
                return self._provers[incumbent].step(deadline, trunk_too)
        return False

    def may_yet_prove(self, incumbent: Incumbent) -> bool:
        stalled = incumbent in self._provers and self._provers[incumbent].stalled
        return self.can_prove and not (incumbent.impossible or incumbent.refuted or stalled)

    @contextlib.contextmanager
    def searching(self) -> Iterator[None]:
        try:
            yield
        except KernelUnavailable:
            _log.info("No quick search", exc_info=True)
            self.can_search = False
            self.report(Message("The quick search could not be started, so optimising is slower."))
        except Exception:
            _log.warning("The quick search failed", exc_info=True)
            self.can_search = False
            self.report(Message("The quick search failed, so the exact method went on alone."))

    @contextlib.contextmanager
    def proving(self) -> Iterator[None]:
        try:
            yield
        except Interrupted:
            pass
        except SolverFailure as failure:
            self.can_prove = False
            self.report(failure.message)
        except Exception:
            _log.warning("The exact method failed", exc_info=True)
            self.can_prove = False
            self.report(Message("The exact method failed, so a cheaper schedule may exist."))

    def report(self, message: Message) -> None:
        if warning(message) not in self.problems:
            self.problems.append(warning(message))
