"""The one path for background work: a thread that drives the optimiser's process.

The plan stays editable during a run. An edit that changes the problem starts the run again, so a
result is only ever applied to the problem that it was found for.
"""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, QTimer, Signal

from desktopapp.domain.assessment import Assessment, Status
from desktopapp.domain.problems import Message, UserError
from desktopapp.domain.proof import fingerprint_given
from desktopapp.domain.rules.locks import active_locks
from desktopapp.domain.scenario import Scenario
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.document.worker import Worker
from desktopapp.optimiser.process import SolverProcess
from desktopapp.optimiser.result import Options, Result
from desktopapp.presentation.language import say, tr

_TICK_MS = 100
_SECONDS_BETWEEN_PREVIEWS = 0.4
_PREVIEW_SHARE = 0.05  # of the window's time at most, since a long outlook is slow to replay
_NEARLY_ALL = 0.8  # of a time limit

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Job:
    activity: Message
    keep: Callable[[Result], None]  # called on the GUI thread
    # Gives a scenario to solve in place of the open one, with no preview. If it gives None, the run ends.
    variant: Callable[[Assessment], Scenario | None] | None = None
    repair: bool = False


class Runner(QObject):
    running_changed = Signal(bool)
    progressed = Signal()
    announced = Signal(str)
    failed = Signal(str)

    def __init__(self, document: Document, solver: SolverProcess, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._solver = document, solver
        self.options = Options()
        self.turn = threading.Lock()  # held by whoever uses the optimiser's process
        self.outcome: Scenario | None = None  # as the last run left it
        self._jobs: tuple[Job, ...] = ()
        self._remaining: list[Job] = []
        self._search: Worker[Result] | None = None  # an unwanted one stays here until it has stopped
        self._scenario = document.scenario
        self._problem: object = None
        self._next_preview = 0.0
        self._ticker = QTimer(self, interval=_TICK_MS)
        self._ticker.timeout.connect(self._tick)
        document.changed.connect(self._follow_edit)
        document.replaced.connect(self._end)

    @property
    def running(self) -> bool:
        return bool(self._remaining)

    @property
    def job(self) -> Job:
        return self._remaining[0]

    @property
    def best(self) -> Result | None:
        return self._search.found if self._search and self._search.wanted else None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._search.began if self._search and self._search.wanted else 0.0

    def start(self, options: Options, *jobs: Job) -> None:
        """Run the jobs in turn. Does nothing during a run, or while the plan has errors."""
        problem = _problem(self._document.assessment)
        if self.running or problem is None:
            return
        self.options, self._jobs, self._remaining = options, jobs, list(jobs)
        self._scenario, self._problem = self._document.scenario, problem
        self._ticker.start()
        self.running_changed.emit(True)
        self._launch()

    def stop(self) -> None:
        """Ask the optimiser to end with the best that it has."""
        if self._search and self._search.wanted:
            del self._remaining[1:]
            self._search.stop.set()
        else:
            self._end()

    def finish_now(self) -> None:
        """Keep the best so far without waiting, before something that needs the plan to hold still."""
        if self.running:
            if best := self.best:
                self.job.keep(best)
            self._end()

    def close(self) -> None:
        self._end()
        if self._search:
            self._search.wait()

    def _launch(self) -> None:
        if not self.running or self._search:
            return
        job, options = self.job, replace(self.options, repair=self.job.repair)
        scenario = job.variant(self._document.assessment) if job.variant else self._document.scenario
        if scenario is None:
            self._end()
            return

        def solve(worker: Worker[Result]) -> Result:
            return self._solver.solve(scenario, options, on_progress=worker.note, stop=worker.stop)

        self._search = Worker(solve, self.turn, self)
        self._search.finished.connect(self._collect)
        self._search.start()

    def _tick(self) -> None:
        # Before the preview: a progress bar paints at once, and would add the charts' painting to this stall.
        self.progressed.emit()
        best, now = self.best, time.monotonic()
        if best is None or self.job.variant or now < self._next_preview:
            return
        found, shown = best.scenario, self._document.assessment.scenario
        if found.schedule and (found.schedule, found.outlook) != (shown.schedule, shown.outlook):
            self._document.preview_answer(found)
            self._next_preview = now + max(
                _SECONDS_BETWEEN_PREVIEWS, (time.monotonic() - now) / _PREVIEW_SHARE
            )

    def _collect(self) -> None:
        search, self._search = self._search, None
        assert search is not None
        search.wait()
        search.deleteLater()
        if not search.wanted:
            self._launch()
            return
        try:
            if search.found:
                self.job.keep(search.found)
                self.outcome = self._document.scenario
        finally:
            del self._remaining[: None if search.error else 1]
            if self._remaining:
                self._launch()
            else:
                self._end()
        self._report(search)

    def _report(self, search: Worker[Result]) -> None:
        if search.error and not isinstance(search.error, UserError):
            raise search.error
        messages = [problem.message for problem in search.found.problems] if search.found else []
        if isinstance(search.error, UserError):
            messages.append(search.error.message)
        if text := "\n\n".join(dict.fromkeys(map(say, messages))):
            log.warning("%s", text)
            self.failed.emit(text)
        elif search.found and not (search.stop.is_set() or self.running) and self._fell_short(search.found):
            self.announced.emit(tr("Time ran out. A longer time limit may do better."))

    def _fell_short(self, result: Result) -> bool:
        """A valid schedule falls short only if it was meant to be the cheapest for the horizon alone."""
        unproven = result.status is Status.FEASIBLE and not self._document.assessment.looks_beyond_cost
        used, most = result.seconds, self.options.time_limit
        if result.effort and self.options.most_effort:
            used, most = result.effort, self.options.most_effort
        spent = used >= _NEARLY_ALL * most
        return spent and (unproven or result.status is Status.UNKNOWN)

    def _follow_edit(self) -> None:
        if not self.running or self._document.scenario is self._scenario:
            return
        self._scenario, problem = self._document.scenario, _problem(self._document.assessment)
        if problem == self._problem:
            return
        if problem is None or (self._search and self._search.wanted and self._search.stop.is_set()):
            self._end()
            self.announced.emit(tr("The plan changed, so the optimiser stopped."))
        else:
            self._abandon()
            self._problem, self._remaining = problem, list(self._jobs)
            self.announced.emit(tr("The plan changed, so the optimiser started again."))

    def _abandon(self) -> None:
        if self._search:
            self._search.abandon()

    def _end(self) -> None:
        if self._ticker.isActive():
            self._ticker.stop()
            self._abandon()
            self._remaining = []
            self._document.end_preview()
            self.running_changed.emit(False)


def _problem(assessment: Assessment) -> object:
    """Equal for scenarios that differ only in what the optimiser ignores, such as a site's place."""
    model, scenario, examined = assessment.model, assessment.scenario, assessment.examined
    if model is None or examined is None:
        return None
    facts = "".join(examined.outlook_digests)
    given = fingerprint_given(facts, model, scenario.schedule, active_locks(model, scenario.locks))
    return model.start, model.period_hours, model.periods, given
