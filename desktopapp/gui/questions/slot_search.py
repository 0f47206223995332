"""Tries the starts of an outage or a ship in the background. The answer lapses when the plan changes."""

from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from desktopapp.domain.problems import Message, UserError
from desktopapp.domain.questions.slots import Placing, Slot, Survey
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.document.runner import Runner
from desktopapp.gui.document.worker import Worker
from desktopapp.optimiser.process import SolverProcess
from desktopapp.presentation.language import tr

_TICK_MS = 150


class SlotSearch(QObject):
    changed = Signal()

    def __init__(self, document: Document, runner: Runner, solver: SolverProcess, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._runner, self._solver = document, runner, solver
        self.survey: Survey | None = None
        self.trouble: Message | None = None  # why it ended early, or why there is no answer any more
        self._subject = document.scenario
        self._worker: Worker[Survey] | None = None
        self._ticker = QTimer(self, interval=_TICK_MS)
        self._ticker.timeout.connect(self._tick)
        document.changed.connect(self._follow_document)
        runner.running_changed.connect(self.stop)

    @property
    def seeking(self) -> bool:
        return self._ticker.isActive()

    def start(self, placing: Placing) -> None:
        def seek(worker: Worker[Survey]) -> Survey:
            return self._solver.survey(subject, placing, on_progress=worker.note, stop=worker.stop)

        self.stop()
        for earlier in self.findChildren(Worker):
            if earlier.isFinished():
                earlier.deleteLater()
        self._subject = subject = self._document.scenario
        self.survey, self.trouble = Survey(placing), None
        self._worker = Worker(seek, self._runner.turn, self)
        self._worker.start()
        self._ticker.start()
        self.changed.emit()

    def stop(self) -> None:
        """What has been found so far stays."""
        if worker := self._worker:
            worker.abandon()
            self.survey, self._worker = worker.found or self.survey, None
            self._ticker.stop()
            self.changed.emit()

    def forget(self) -> None:
        self.stop()
        self.survey, self.trouble = None, None
        self.changed.emit()

    def close(self) -> None:
        self.stop()
        for worker in self.findChildren(Worker):
            worker.wait()

    def apply(self, slot: Slot) -> None:
        """The start goes into the plan with its schedule, as one undo step."""
        self.forget()
        chosen = replace(self._document.with_answer(slot.scenario), plan=slot.scenario.plan)
        self._document.edit(tr("Start on {moment}", moment=slot.start), chosen)

    def _tick(self) -> None:
        worker = self._worker
        assert worker
        if worker.isFinished():
            self.trouble = worker.error.message if isinstance(worker.error, UserError) else None
            self.stop()
            if worker.error and not self.trouble:
                raise worker.error
        elif worker.found and worker.found is not self.survey:
            self.survey = worker.found
            self.changed.emit()

    def _follow_document(self) -> None:
        if self.survey and self._document.scenario is not self._subject:
            self.stop()
            self.survey, self.trouble = None, Message("The plan has changed. Search again.")
            self.changed.emit()
