"""Import: shows a file beside what it would do to the open plan, and does it in one undo step."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence, QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGroupBox,
    QHBoxLayout,
    QPushButton,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from desktopapp.domain.problems import Severity, UserError, warning
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.importing.keeping import Keeping
from desktopapp.gui.importing.lists import ChangeList, ProblemList, RemarkList
from desktopapp.gui.importing.plan_pane import PlanPane
from desktopapp.gui.importing.questions import QuestionList
from desktopapp.gui.importing.sheet_pane import SheetPane
from desktopapp.gui.importing.teaching import Teaching
from desktopapp.gui.widgets.icons import icon
from desktopapp.gui.widgets.labels import OneLineLabel, embolden, plain_label
from desktopapp.gui.widgets.prompts import ask, busy_cursor, run_dialog, tell
from desktopapp.presentation.language import say, tr, tr_count
from desktopapp.spreadsheets.formats.files import EXTENSIONS, read_sheets
from desktopapp.spreadsheets.importing.mappings import Subject, remember
from desktopapp.spreadsheets.reading import Reading
from desktopapp.spreadsheets.teaching import store

_SIZE = QSize(1500, 860)
_WIDTHS = [820, 480]
_QUESTIONS_SHARE = 0.28  # of the height, at most
_FEW_STEPS = 2  # more than these are not thrown away by one Escape


def file_filter() -> str:
    patterns = " ".join(f"*{extension}" for extension in EXTENSIONS)
    return f"{tr('Spreadsheets')} ({patterns});;{tr('All files')} (*)"


def import_into(document: Document, path: Path, parent: QWidget, as_log: bool = False) -> bool:
    """True if the user went ahead. A log changes only the actuals and the measured stocks."""
    try:
        with busy_cursor():
            dialog = ImportDialog(Teaching(read_sheets(path), path, document.scenario, as_log), parent)
    except UserError as refusal:
        tell(parent, tr("{name} cannot be imported.", name=path.name) + "\n\n" + say(refusal.message))
        return False
    if not run_dialog(dialog) or (scenario := dialog.teaching.shown.reading.scenario) is None:
        return False
    document.edit(tr("Import"), scenario)
    try:
        dialog.keeping.keep()
        remember(dialog.teaching.to_remember)
    except UserError as failure:
        outcome = tr("The file is imported, but your answers could not be remembered.")
        tell(parent, outcome + "\n\n" + say(failure.message))
    return True


class ImportDialog(QDialog):
    def __init__(self, teaching: Teaching, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.teaching, self._open = teaching, teaching.open_scenario
        self._damaged = [] if teaching.layout.name else list(map(warning, store.damaged()))
        self.setWindowTitle(tr("Import"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.title, self.summary = OneLineLabel(), plain_label(wrap=True)
        self.sheet, self.plan = SheetPane(teaching), PlanPane(self._open.plan)
        self.questions, self.keeping = QuestionList(), Keeping(teaching)
        self.changes, self.problems = ChangeList(), ProblemList()
        self.applied, self.passed_over = RemarkList(tr("What was made of it")), RemarkList(tr("Passed over"))
        self.tabs = QTabWidget()
        self.tabs.addTab(self.changes, tr("Changes"))
        for page in (self.problems, self.applied, self.passed_over):
            self.tabs.addTab(page, "")
            page.cell_chosen.connect(self.sheet.reveal)
        self.undo_button = _button(tr("Undo"), "undo", QKeySequence.StandardKey.Undo, teaching.undo)
        self.redo_button = _button(tr("Redo"), "redo", QKeySequence.StandardKey.Redo, teaching.redo)
        self._asking = QGroupBox(tr("Questions"))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton(tr("Import"), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.questions.answered.connect(teaching.answer)
        self.questions.cell_chosen.connect(self.sheet.reveal)
        self.sheet.table_pointed.connect(self._show_table)
        self.keeping.answers_requested.connect(self._show_answers)
        teaching.changed.connect(self._refresh)
        self._lay_out(buttons)
        self._refresh()
        self.import_button.setDefault(True)  # only takes once the button is in the dialog
        self.tabs.setFocus()
        if self.problems.topLevelItemCount():
            self.tabs.setCurrentWidget(self.problems)

    def accept(self) -> None:
        if self.keeping.may_keep():
            super().accept()

    def reject(self) -> None:
        question = tr("Discard your corrections?")
        if (
            self.teaching.steps <= _FEW_STEPS
            or ask(self, question, tr("Discard it"), refusal=tr("Go back")) == 0
        ):
            super().reject()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        embolden(self.title, 1.2)
        heading, top, bottom = QVBoxLayout(), QHBoxLayout(), QHBoxLayout()
        heading.setSpacing(2)
        heading.addWidget(self.title)
        heading.addWidget(self.summary)
        top.addLayout(heading, 1)
        top.addWidget(self.undo_button)
        top.addWidget(self.redo_button)
        asking = QVBoxLayout(self._asking)
        asking.setContentsMargins(0, 0, 0, 0)
        asking.addWidget(self.questions)
        file_side, plan_side = QWidget(), QSplitter(Qt.Orientation.Vertical)
        column = QVBoxLayout(file_side)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.sheet, 1)
        column.addWidget(self._asking)
        plan_side.addWidget(self.plan)
        plan_side.addWidget(self.tabs)
        plan_side.setSizes([1000, 1000])
        sides = QSplitter(childrenCollapsible=False, handleWidth=8)
        sides.addWidget(file_side)
        sides.addWidget(plan_side)
        sides.setSizes(_WIDTHS)
        bottom.addWidget(self.keeping)
        bottom.addWidget(buttons, 1)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(sides, 1)
        layout.addLayout(bottom)
        if self.teaching.shown.reading.ours and not self.teaching.shown.sheets:  # there is nothing to teach
            for widget in (file_side, self.keeping, self.undo_button, self.redo_button):
                widget.hide()
        self.resize(_SIZE.boundedTo(self.screen().availableSize() * 0.95))

    def _show_answers(self) -> None:
        self.questions.with_settled = True
        self._refresh()

    def _show_table(self, key: str) -> None:
        """The plan's table that the one on the sheet feeds: gauges, say, become measured stocks."""
        block = self.sheet.grid.pointed.block
        fed = [
            part.table.key for part in self.teaching.shown.parts if block and part.address == block.address
        ]
        self.plan.turn_to(key if key in fed or not fed else fed[0])

    def _refresh(self) -> None:
        teaching, shown = self.teaching, self.teaching.shown
        reading, findings = shown.reading, shown.findings
        after, name = reading.scenario or self._open, teaching.path.name
        with_layout = tr("{name}, read with the layout “{layout}”", name=name, layout=shown.layout.name)
        self.title.setText(with_layout if shown.layout.name else name)
        self.plan.show_plan(after.plan)
        self.sheet.refresh()
        self.keeping.refresh()
        self.undo_button.setEnabled(teaching.can_undo)
        self.redo_button.setEnabled(teaching.can_redo)
        self.questions.show_questions(shown)
        self._asking.setVisible(bool(self.questions.shown))
        self._fit_questions()
        asked = {(row.question.cell, row.question.message) for row in self.questions.shown}
        problems = [problem for problem in reading.problems if (problem.cell, problem.message) not in asked]
        self.changes.show_changes(self._open, after, shown.parts)
        self.problems.show_problems([*problems, *self._damaged])
        self.applied.show_remarks(findings.applied, teaching.sheets)
        self.passed_over.show_remarks(findings.passed_over, teaching.sheets)
        for page, title, count in (
            (self.problems, tr("Problems"), len(problems) + len(self._damaged)),
            (self.applied, tr("Notes"), len(findings.applied)),
            (self.passed_over, tr("Unread"), len(findings.passed_over)),
        ):
            self.tabs.setTabText(self.tabs.indexOf(page), f"{title} ({count})")
        self.tabs.setTabVisible(self.tabs.indexOf(self.applied), bool(findings.applied))
        errors = sum(problem.severity is Severity.ERROR for problem in problems)
        if self.tabs.currentWidget() is (self.changes if errors else None if problems else self.problems):
            self.tabs.setCurrentWidget(self.problems if errors else self.changes)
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
            return tr("No table is read yet. Click one on the sheet, and say under Table which it is.")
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
                "There is {count} error. Correct the reading on the sheet, or import and mend the plan.",
                "There are {count} errors. Correct the reading on the sheet, or import and mend the plan.",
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


def _button(text: str, picture: str, keys: QKeySequence.StandardKey, run: Callable[[], None]) -> QPushButton:
    button = QPushButton(icon(picture), text)
    button.setAutoDefault(False)
    button.setShortcut(keys)
    button.clicked.connect(run)
    return button
