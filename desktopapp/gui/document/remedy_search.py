"""Seeks remedies for a week that cannot work, whenever the optimiser is idle. Nothing waits for it."""

import logging

from PySide6.QtCore import QObject, QTimer, Signal

from desktopapp.domain.assessment import Status
from desktopapp.domain.problems import UserError
from desktopapp.domain.scenario import Scenario
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.document.runner import Runner
from desktopapp.gui.document.worker import Worker
from desktopapp.optimiser.process import SolverProcess
from desktopapp.optimiser.remedies import Remedy

_TICK_MS = 250

log = logging.getLogger(__name__)


class RemedySearch(QObject):
    changed = Signal()

    def __init__(self, document: Document, runner: Runner, solver: SolverProcess, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._runner, self._solver = document, runner, solver
        self.subject: Scenario | None = None  # the open scenario, while it calls for remedies
        self.remedies: tuple[Remedy, ...] = ()
        self._worker: Worker[tuple[Remedy, ...]] | None = None
        self._finished: tuple[Scenario | None, tuple[Remedy, ...]] = None, ()  # so that Undo brings them back
        self._ticker = QTimer(self, interval=_TICK_MS)
        self._ticker.timeout.connect(self._tick)
        document.changed.connect(self._follow)
        runner.running_changed.connect(self._follow)

    @property
    def seeking(self) -> bool:
        return self._ticker.isActive()

    @property
    def proven_impossible(self) -> bool:
        return self._document.assessment.status is Status.INFEASIBLE

    def close(self) -> None:
        self._turn_to(None)
        for worker in self.findChildren(Worker):
            worker.wait()

    def _follow(self) -> None:
        document, runner = self._document, self._runner
        if document.previewing and not runner.running and document.scenario is self.subject:
            return  # a drag is no edit until it is dropped
        played = document.assessment.replay
        # A schedule that was only edited into trouble needs the optimiser, and no change of plan.
        beyond_help = self.proven_impossible or document.scenario is runner.outcome
        wanted = played and played.violations and beyond_help and not (runner.running or document.previewing)
        subject = document.scenario if wanted else None
        if subject is not self.subject:
            self._turn_to(subject)

    def _turn_to(self, subject: Scenario | None) -> None:
        if self._worker:
            self._worker.abandon()
        self.subject, self.remedies, self._worker = subject, (), None
        self._ticker.stop()
        if subject and subject is self._finished[0]:
            self.remedies = self._finished[1]
        elif subject:
            self._ticker.start()
        self.changed.emit()

    def _tick(self) -> None:
        worker = self._worker
        if worker is None:
            self._start()
            return
        done = worker.isFinished()  # read first, or the last remedy could be missed
        remedies = worker.found or ()
        if done:
            self._ticker.stop()
            self._finished = None if worker.error else self.subject, remedies
        if done or remedies != self.remedies:
            self.remedies = remedies
            self.changed.emit()
        if done and isinstance(worker.error, UserError):
            log.warning("No remedies were sought: %r", worker.error.message)  # the run has told the user
        elif done and worker.error:
            raise worker.error

    def _start(self) -> None:
        def seek(worker: Worker[tuple[Remedy, ...]]) -> tuple[Remedy, ...]:
            assert subject
            return self._solver.remedies(
                subject,
                on_remedy=lambda remedy: worker.note((*(worker.found or ()), remedy)),
                stop=worker.stop,
            )

        for earlier in self.findChildren(Worker):
            if earlier.isFinished():
                earlier.deleteLater()
        subject = self.subject
        self._worker = Worker(seek, self._runner.turn, self)
        self._worker.start()
