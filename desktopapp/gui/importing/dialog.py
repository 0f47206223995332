"""Import: shows what a file would do to the open plan, and does it in one undo step."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGroupBox,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from desktopapp.domain.problems import Severity, UserError
from desktopapp.domain.scenario import Scenario
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.importing.lists import ChangeList, FoundList, ProblemList, RemarkList
from desktopapp.gui.importing.questions import QuestionList
from desktopapp.gui.widgets.labels import embolden, plain_label
from desktopapp.gui.widgets.prompts import busy_cursor, run_dialog, tell
from desktopapp.presentation.language import say, tr, tr_count
from desktopapp.spreadsheets.formats.files import EXTENSIONS, read_sheets
from desktopapp.spreadsheets.formats.grid import Sheet
from desktopapp.spreadsheets.importing.mappings import Subject, remember, remembered
from desktopapp.spreadsheets.importing.shaping.bulletins import AS_LOG
from desktopapp.spreadsheets.reading import Reading, preview

_SIZE = QSize(940, 620)
_QUESTIONS_SHARE = 0.5  # of the height, at most


def file_filter() -> str:
    patterns = " ".join(f"*{extension}" for extension in EXTENSIONS)
    return f"{tr('Spreadsheets')} ({patterns});;{tr('All files')} (*)"


def import_into(document: Document, path: Path, parent: QWidget, as_log: bool = False) -> bool:
    """True if the user went ahead. A log changes only the actuals and the measured stocks."""
    try:
        with busy_cursor():
            dialog = ImportDialog(read_sheets(path), path, document.scenario, parent, as_log)
    except UserError as refusal:
        tell(parent, tr("{name} cannot be imported.", name=path.name) + "\n\n" + say(refusal.message))
        return False
    if not run_dialog(dialog) or dialog.scenario is None:
        return False
    answers = dialog.questions.answers
    document.edit(tr("Import"), dialog.scenario)
    try:
        remember(answers)
    except UserError as failure:
        outcome = tr("The file is imported, but your answers could not be remembered.")
        tell(parent, outcome + "\n\n" + say(failure.message))
    return True


class ImportDialog(QDialog):
    def __init__(
        self,
        sheets: Sequence[Sheet],
        path: Path,
        open_scenario: Scenario,
        parent: QWidget | None = None,
        as_log: bool = False,
    ) -> None:
        super().__init__(parent)
        self._sheets, self._path, self._open = sheets, path, open_scenario
        self._remembered = remembered()
        settings = open_scenario.plan.settings
        if as_log and (morning := settings.replan_from or settings.start):
            self._remembered[AS_LOG] = morning.isoformat()
        self.scenario: Scenario | None = None  # the open plan as it will be
        self.setWindowTitle(tr("Import"))
        self.summary = plain_label(wrap=True)
        self.changes, self.problems = ChangeList(), ProblemList()
        self.found, self.passed_over = FoundList(), RemarkList(tr("Passed over"))
        self.applied = RemarkList(tr("What was made of it"))
        self.tabs = QTabWidget()
        self.tabs.addTab(self.changes, tr("Changes"))
        for page in (self.problems, self.found, self.applied, self.passed_over):
            self.tabs.addTab(page, "")
        self.questions = QuestionList()
        self.questions.answered.connect(self._refresh)
        self._asking = QGroupBox(tr("Questions"))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton(tr("Import"), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._lay_out(buttons)
        self._refresh()
        self.import_button.setDefault(True)  # only takes once the button is in the dialog
        self.tabs.setFocus()
        if self.problems.topLevelItemCount():
            self.tabs.setCurrentWidget(self.problems)

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        title = plain_label(self._path.name, wrap=True)
        embolden(title, 1.25)
        asking = QVBoxLayout(self._asking)
        asking.setContentsMargins(0, 0, 0, 0)
        asking.addWidget(self.questions)
        layout = QVBoxLayout(self)
        layout.addWidget(title)
        layout.addWidget(self.summary)
        layout.addWidget(self._asking)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(buttons)
        self.resize(_SIZE.boundedTo(self.screen().availableSize() * 0.9))

    def _refresh(self) -> None:
        answers = self._remembered | self.questions.answers
        mappings = {topic: meaning for topic, meaning in answers.items() if meaning is not None}
        shown = preview(self._sheets, self._path.stem, self._open, mappings)
        reading, findings = shown.reading, shown.findings
        self.scenario = reading.scenario
        self.questions.show_questions(findings)
        self._asking.setVisible(bool(self.questions.shown))
        self._fit_questions()
        asked = {(row.question.cell, row.question.message) for row in self.questions.shown}
        problems = [problem for problem in reading.problems if (problem.cell, problem.message) not in asked]
        self.changes.show_changes(self._open, reading.scenario or self._open, shown.parts)
        self.problems.show_problems(problems)
        self.found.show_parts(shown.parts)
        self.applied.show_remarks(findings.applied, self._sheets)
        self.passed_over.show_remarks(findings.passed_over, self._sheets)
        for page, title, count in (
            (self.problems, tr("Problems"), len(problems)),
            (self.found, tr("Tables found"), len(shown.parts)),
            (self.applied, tr("Notes followed"), len(findings.applied)),
            (self.passed_over, tr("Passed over"), len(findings.passed_over)),
        ):
            self.tabs.setTabText(self.tabs.indexOf(page), f"{title} ({count})")
        self.tabs.setTabVisible(self.tabs.indexOf(self.applied), bool(findings.applied))
        if not problems and self.tabs.currentWidget() is self.problems and self.sender():
            self.tabs.setCurrentWidget(self.changes)
        errors = sum(problem.severity is Severity.ERROR for problem in reading.problems)
        self.summary.setText(self._verdict(reading, errors, len(reading.problems) - len(problems)))
        self.import_button.setEnabled(reading.scenario is not None)
        self.import_button.setText(tr("Import with errors") if errors and reading.scenario else tr("Import"))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_questions()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._fit_questions()

    def _fit_questions(self) -> None:
        self.questions.setFixedHeight(
            min(self.questions.sizeHint().height(), round(self.height() * _QUESTIONS_SHARE))
        )

    def _verdict(self, reading: Reading, errors: int, doubts: int) -> str:
        if reading.scenario is None:
            return tr("Nothing in this file can be imported as it stands.")
        if doubts:
            return tr_count(
                "There is {count} question to answer first. The likely reading is in bold.",
                "There are {count} questions to answer first. The likely reading is in bold.",
                doubts,
            )
        if any(
            row.question.topic.subject is Subject.DENSITY and not row.answer for row in self.questions.shown
        ):
            return tr("The file has weights. Give each product's density, and Bombeio remembers it.")
        if errors:
            return tr_count(
                "There is {count} error. Mend it in the file, or import and mend it in the plan.",
                "There are {count} errors. Mend them in the file, or import and mend them in the plan.",
                errors,
            )
        if reading.problems:
            return tr_count(
                "Ready to import, with {count} warning to read first.",
                "Ready to import, with {count} warnings to read first.",
                len(reading.problems),
            )
        if reading.scenario == self._open:
            return tr("The file changes nothing in the open plan.")
        return tr("Ready to import. Nothing changes until you press Import, and Undo takes it all back.")
