"""Problems: this week's errors, then the warnings, with what would mend them. It is as tall as they need."""

from itertools import islice

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from desktopapp.domain.diagnosis.cautions import Topic
from desktopapp.domain.problems import Severity
from desktopapp.domain.rules.final_limits import FINAL_COVER, USUAL_COVER_HOURS
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.document.remedy_search import RemedySearch
from desktopapp.gui.scheduling.next_week_dialog import final_cover_offer
from desktopapp.gui.scheduling.problem_entries import (
    SHOW_ALL,
    cover_entries,
    error_entries,
    warning_entries,
)
from desktopapp.gui.scheduling.remedies_pane import RemediesPane
from desktopapp.gui.widgets.labels import embolden, plain_label
from desktopapp.gui.widgets.sentence_list import Entry, SentenceList
from desktopapp.presentation.language import tr, tr_count

_MOST_LISTED = 100  # of errors, and of warnings
_PREVIEW_MS = 200  # between refreshes while a batch is dragged, which must repaint at once
_LINES_FOR_ERRORS, _LINES_FOR_WARNINGS = 9, 4  # of text, before the list scrolls


class ProblemsPanel(QWidget):
    wants_height = Signal(int)  # 0 to fold away. Never during a drag, which must not move the Gantt.
    chosen = Signal(object)  # a place in the plan or on the charts

    def __init__(self, document: Document, search: RemedySearch) -> None:
        super().__init__()
        self._document, self._search = document, search
        self._has_errors = False
        self.list = SentenceList(tr("Problems"))
        self.remedies = RemediesPane(search)
        self.counts = plain_label()
        self.counts.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.counts.setMinimumHeight(self.fontMetrics().height())  # so that more lines never push the Gantt
        self.cover_button = QPushButton(final_cover_offer())
        self.real_button = QPushButton(tr("Optimise in real volumes"))
        self._lay_out()
        self._soon = QTimer(self, singleShot=True, interval=_PREVIEW_MS)
        self._soon.timeout.connect(self._refresh)
        document.changed.connect(self._follow)
        search.changed.connect(self._show_remedies)
        self.list.chosen.connect(self._choose)
        self.list.rewrapped.connect(self.fit, Qt.ConnectionType.QueuedConnection)
        self._show_remedies()
        self._refresh()

    def show_first(self) -> None:
        for row, entry in enumerate(self.list.entries):
            if entry.target and not entry.link:
                self.list.setCurrentRow(row)
                self.chosen.emit(entry.target)
                return

    def fit(self) -> None:
        if self._document.previewing:
            return
        lines = _LINES_FOR_ERRORS if self._has_errors else _LINES_FOR_WARNINGS
        needed = (
            lines * self.fontMetrics().height() if self._search.subject else self.list.height_within(lines)
        )
        self.wants_height.emit(needed if self.list.entries else 0)

    def _lay_out(self) -> None:
        title = plain_label(tr("Problems"))
        embolden(title)
        heading, offers = QVBoxLayout(), QVBoxLayout()
        for column, widgets in (
            (heading, (title, self.counts)),
            (offers, (self.real_button, self.cover_button)),
        ):
            column.setSpacing(0)
            for widget in widgets:
                column.addWidget(widget)
            column.addStretch()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(2, 0, 0, 0)
        layout.addLayout(heading)
        layout.addWidget(self.list, 2)
        layout.addWidget(self.remedies, 1)
        layout.addLayout(offers)

    def _choose(self, target: object) -> None:
        if target == SHOW_ALL:
            self._refresh(whole=True)
        else:
            self.chosen.emit(target)

    def _show_remedies(self) -> None:
        self.remedies.refresh()
        self.fit()

    def _follow(self) -> None:
        if not self._document.previewing:
            self._refresh()
        elif not self._soon.isActive():
            self._soon.start()

    def _refresh(self, whole: bool = False) -> None:
        self._soon.stop()
        document, assessment = self._document, self._document.assessment
        errors = list(islice(error_entries(document, whole), _MOST_LISTED))
        covers = list(cover_entries(assessment))
        warnings = [*warning_entries(document, whole), *covers]
        divider = [Entry("", tr("Warnings"), bold=True)] if errors and warnings else []
        self._has_errors = bool(errors)
        self.list.show_entries([*errors, *divider, *warnings[:_MOST_LISTED]])
        self.counts.setText(self._tally(len(covers)))
        has_cover = FINAL_COVER.of(document.plan.settings) >= USUAL_COVER_HOURS
        unreal = any(caution.topic is Topic.REAL_LINES for caution in assessment.cautions)
        self.cover_button.setVisible(bool(covers) and not (has_cover or document.previewing))
        self.real_button.setVisible(unreal and not document.previewing)
        self.fit()

    def _tally(self, thin_covers: int) -> str:
        played, problems = self._document.assessment.replay, self._document.problems
        errors = sum(problem.severity is Severity.ERROR for problem in problems)
        warnings = len(problems) - errors + thin_covers
        broken = len(played.violations) if played else 0
        parts = [
            errors and tr_count("{count} error", "{count} errors", errors),
            broken and tr_count("{count} limit broken", "{count} limits broken", broken),
            warnings and tr_count("{count} warning", "{count} warnings", warnings),
            max(errors + broken, warnings) > _MOST_LISTED and tr("not all are listed"),
        ]
        return "\n".join(part for part in parts if part)
