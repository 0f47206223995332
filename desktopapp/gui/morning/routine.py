"""What the morning's actions do: record the actuals, issue the orders and look back at the revisions."""

from datetime import datetime

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from desktopapp.domain.morning import issued
from desktopapp.gui.document.focus import Focus
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.files.opening import Opening
from desktopapp.gui.files.saving import Saving
from desktopapp.gui.morning.actuals_dialog import ActualsDialog
from desktopapp.gui.morning.issue_dialog import IssueDialog
from desktopapp.gui.morning.recording import likely_moment, without_replanning
from desktopapp.gui.morning.revisions_dialog import RevisionsDialog
from desktopapp.gui.scheduling.scheduler import Scheduling
from desktopapp.gui.widgets.prompts import run_dialog
from desktopapp.presentation.language import tr


class Morning(QObject):
    announced = Signal(str)

    def __init__(
        self, document: Document, scheduling: Scheduling, opening: Opening, saving: Saving, window: QWidget
    ) -> None:
        super().__init__(window)
        self._document, self._scheduling, self._window = document, scheduling, window
        self._opening, self._saving = opening, saving

    def record_actuals(self, focus: Focus) -> None:
        assessment = self._scheduling.settled()
        if not (assessment and assessment.model):
            return
        moment = likely_moment(assessment.model, self._document.plan, focus.cursor, datetime.now())
        dialog = ActualsDialog(assessment, moment, self._opening.import_log, self._window)
        if not run_dialog(dialog):
            return
        self._document.edit(tr("Record actuals"), dialog.scenario())
        played = self._document.assessment.replay
        focus.move_cursor(float(played.model.now if played else 0))
        if dialog.wants_repair:
            self._scheduling.optimise()
        elif played and not played.violations and self._document.assessment.realignments:
            self.announced.emit(tr("Recorded. Some tanks change: issue again."))
        elif played and not played.violations:
            self.announced.emit(tr("Recorded. Nothing needs to change."))

    def cancel_replanning(self) -> None:
        self._document.edit_plan(tr("Cancel the replanning"), without_replanning(self._document.plan))

    def issue(self) -> None:
        """An issue cannot be undone, or two control rooms could hold different orders under one number."""
        if self._document.real:  # a trial
            return
        self._saving.catch_up()
        if self._saving.has_forked():
            return
        assessment = self._scheduling.settled()
        if assessment is None:
            return
        dialog = IssueDialog(assessment, self._window)
        if not run_dialog(dialog):
            return
        # Read now: the dialog is deleted once another one runs.
        scenario, wants_print = (
            issued(assessment, datetime.now(), dialog.note.text().strip(), dialog.issuer.text().strip()),
            dialog.wants_print,
        )
        if not self._saving.save_issue(scenario):
            self.announced.emit(tr("Not saved, so not issued."))
            return
        self.announced.emit(
            tr("Revision {number} is issued and saved.", number=scenario.revisions[-1].number)
        )
        if wants_print:
            self._saving.preview_schedule()

    def show_revisions(self) -> None:
        run_dialog(RevisionsDialog(self._document.scenario.revisions, self._window))
