"""When is best? The question, its picture as it fills in, and the button that puts a start in the plan."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from desktopapp.domain.model import Model
from desktopapp.domain.plan import Movement, Plan
from desktopapp.domain.plan.easing import HOUR
from desktopapp.domain.plan.ships import has_begun, ship_name
from desktopapp.domain.problems import UserError
from desktopapp.domain.questions.slots import Placing, Slot, Verdict, outage_placing, ship_placing
from desktopapp.domain.rules.outages import OUTAGES, Outage, named
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.document.runner import Runner
from desktopapp.gui.morning.issue_dialog import change_entries
from desktopapp.gui.questions.slot_chart import SlotChart
from desktopapp.gui.questions.slot_search import SlotSearch
from desktopapp.gui.widgets.labels import embolden, plain_label
from desktopapp.gui.widgets.sentence_list import Entry, SentenceList
from desktopapp.presentation.language import say, tr
from desktopapp.presentation.slot_words import slot_sentence, slot_span, survey_method, survey_verdict

_USUAL_HOURS = 12


class _Subject(NamedTuple):
    title: str
    what: Outage | Movement
    row: int | None  # None for a new outage


def _subjects(plan: Plan, model: Model) -> Iterator[_Subject]:
    for name in plan.routes:
        yield _Subject(tr("A new outage of {pipeline}", pipeline=name), Outage(name), None)
    now, end = model.moment(model.now), model.moment(model.periods)
    for row, outage in enumerate(OUTAGES.rows_in(plan)):
        if outage.start and now <= outage.start < end:
            title = tr(
                "The outage of {pipeline}, now on {moment}", pipeline=named(outage), moment=outage.start
            )
            yield _Subject(title, outage, row)
    for row, ship in enumerate(plan.movements):
        if ship.start and ship.start < end and not has_begun(plan, ship):
            values = {"name": ship_name(ship), "site": ship.site, "moment": ship.start}
            yield _Subject(tr("{name} at {site}, now on {moment}", **values), ship, row)


class SlotDialog(QDialog):
    """It is not modal, so that the schedule can be read beside it."""

    def __init__(self, document: Document, runner: Runner, search: SlotSearch, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._runner, self._search = document, runner, search
        self._plan: Plan | None = None
        self._subjects: list[_Subject] = []
        self._chosen: datetime | None = None  # by the user; until then the best is shown
        self.setWindowTitle(tr("When is best?"))
        self.resize(1040, 540)
        self.subject, self.since, self.until = QComboBox(), QComboBox(), QComboBox()
        self.subject.setAccessibleName(tr("Outage or ship"))
        self.subject.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.hours = QDoubleSpinBox(suffix=" h", decimals=1, minimum=0.5, maximum=9999, value=_USUAL_HOURS)
        self.hours.setAccessibleName(tr("Length"))
        self._range_words = plain_label()
        self.search_button = QPushButton()
        self.headline, self._method = plain_label(wrap=True), plain_label(wrap=True)
        embolden(self.headline)
        self.chart, self.details = SlotChart(), SentenceList(tr("The chosen start"))
        buttons = QDialogButtonBox()
        buttons.addButton(tr("Close"), QDialogButtonBox.ButtonRole.RejectRole)
        self.apply_button = buttons.addButton(tr("Put in the plan"), QDialogButtonBox.ButtonRole.ActionRole)
        self._lay_out(buttons)
        self.search_button.setDefault(True)
        self.subject.currentIndexChanged.connect(self._follow_subject)
        for changed in (self.hours.valueChanged, self.since.activated, self.until.activated):
            changed.connect(search.forget)
        self.search_button.clicked.connect(self._search_or_stop)
        self.chart.chosen.connect(self._choose)
        self.apply_button.clicked.connect(self._apply)
        buttons.rejected.connect(self.reject)
        self.finished.connect(search.stop)
        search.changed.connect(self._refresh)
        document.changed.connect(self._follow_document)
        runner.running_changed.connect(self._refresh)

    def ask_about(self, pipeline: str | None, ship: int | None) -> None:
        """Open on what is selected, unless there is an answer to come back to."""
        self.show()
        self.raise_()
        self.activateWindow()
        self._follow_document()
        for index, (_, what, row) in enumerate(self._subjects):
            if isinstance(what, Movement):
                selected = row == ship
            else:
                selected = row is None and what.pipeline == pipeline and not self._search.survey
            if selected:
                self.subject.setCurrentIndex(index)
        self._refresh()

    @property
    def slot(self) -> Slot | None:
        """The one that is on show."""
        if (survey := self._search.survey) is None:
            return None
        chosen = next((slot for slot in survey.slots if slot.start == self._chosen), None)
        return chosen or survey.best or next(iter(survey.slots), None)

    def _lay_out(self, buttons: QWidget) -> None:
        question = QHBoxLayout()
        question.addWidget(self.subject, 1)
        for widget in (self.hours, self._range_words, self.since, plain_label(tr("and")), self.until):
            question.addWidget(widget)
        question.addWidget(self.search_button)
        foot = QHBoxLayout()
        foot.addWidget(self._method, 1)
        foot.addWidget(buttons)
        layout = QVBoxLayout(self)
        layout.setSpacing(8)
        layout.addLayout(question)
        layout.addWidget(self.headline)
        layout.addWidget(self.chart, 3)
        layout.addWidget(self.details, 2)
        layout.addLayout(foot)

    def _follow_document(self) -> None:
        plan, model = self._document.plan, self._document.assessment.model
        if not self.isVisible() or self._document.previewing or plan is self._plan:
            return
        self._plan, self._subjects = plan, list(_subjects(plan, model)) if model else []
        moments = [say(model.moment(k)) for k in range(model.now, model.periods + 1)] if model else []
        _refill(self.since, moments, usual=0)
        _refill(self.until, moments, usual=len(moments) - 1)
        _refill(self.subject, [subject.title for subject in self._subjects], usual=0)
        self._show_subject()
        self._refresh()

    def _follow_subject(self) -> None:
        self._show_subject()
        self._search.forget()

    def _show_subject(self) -> None:
        if self._subjects:
            _, what, row = self._subjects[self.subject.currentIndex()]
            self.hours.setEnabled(row is None)
            if what.start and what.end:
                self.hours.blockSignals(True)
                self.hours.setValue((what.end - what.start) / HOUR)
                self.hours.blockSignals(False)
            self._range_words.setText(
                tr("beginning between") if isinstance(what, Movement) else tr("between")
            )

    def _placing(self, model: Model) -> Placing:
        plan, (_, what, row) = self._document.plan, self._subjects[self.subject.currentIndex()]
        since, until = (model.moment(model.now + box.currentIndex()) for box in (self.since, self.until))
        if isinstance(what, Movement):
            return ship_placing(plan, row or 0, since, until)
        hours = (what.end - what.start) / HOUR if what.start and what.end else self.hours.value()
        return outage_placing(plan, what, hours, since, until, row)

    def _search_or_stop(self) -> None:
        self._document.settle()
        if self._search.seeking:
            self._search.stop()
        elif model := self._document.assessment.model:
            self._chosen = None
            try:
                self._search.start(self._placing(model))
            except UserError as refusal:
                self._search.forget()
                self.headline.setText(say(refusal.message))

    def _choose(self, start: datetime) -> None:
        self._chosen = start
        self._refresh()

    def _apply(self) -> None:
        if slot := self.slot:
            self.accept()
            self._search.apply(slot)

    def _refresh(self) -> None:
        survey, slot, model = self._search.survey, self.slot, self._document.assessment.model
        self.search_button.setText(tr("Stop") if self._search.seeking else tr("Search"))
        self.search_button.setEnabled(bool(self._subjects) and not self._runner.running)
        works = slot is not None and slot.verdict is Verdict.WORKS
        self.apply_button.setEnabled(works and not self._runner.running)
        self.headline.setText(self._news())
        self._method.setText(survey_method(survey) if survey and survey.slots else "")
        self.chart.show_survey(model, survey, slot)
        entries = []
        if survey and slot:
            picture = "error" if not works else "warning" if slot.dangers else "good"
            entries = [Entry(picture, f"{slot_span(slot)}. {slot_sentence(survey, slot)}", bold=True)]
            entries += change_entries(slot.changes)
        self.details.show_entries(entries)

    def _news(self) -> str:
        survey = self._search.survey
        if self._document.assessment.model is None:
            return tr("The plan has errors to mend first.")
        if self._search.trouble:
            return say(self._search.trouble)
        if survey is None:
            return tr("Choose an outage or a ship, and the range in which it may fall. Then press Search.")
        if not self._search.seeking:
            return survey_verdict(survey)
        if survey.is_complete:
            return tr("Every start has been tried. Looking again at those that are not settled…")
        return tr(
            "{tried} of {count} starts tried…", tried=len(survey.slots), count=len(survey.placing.starts)
        )


def _refill(box: QComboBox, texts: list[str], usual: int) -> None:
    """What was chosen stays, if it is still there."""
    chosen = box.currentText()
    box.blockSignals(True)
    box.clear()
    box.addItems(texts)
    box.setCurrentIndex(texts.index(chosen) if chosen in texts else usual)
    box.blockSignals(False)
