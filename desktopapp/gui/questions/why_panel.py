"""Why this batch? It answers for whichever batch is selected, and is out of sight while none is."""

from collections.abc import Iterator

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QVBoxLayout

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.questions.why import Purpose, Reason, Why, why
from desktopapp.domain.steering import Block
from desktopapp.gui.charts.gantt.selection import Steering
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.widgets.labels import OneLineLabel, embolden
from desktopapp.gui.widgets.sentence_list import Entry, SentenceList
from desktopapp.presentation.language import say, tr

_LINES = 14  # always, or the network above it would jump at each selection
_PICTURES = {Purpose.LIMIT: "error", Purpose.MARGIN: "warning", Purpose.NEXT_WEEK: "warning"}


class WhyPanel(QFrame):
    def __init__(self, document: Document, steering: Steering) -> None:
        super().__init__()
        self._document, self._steering = document, steering
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.title, self.reasons = OneLineLabel(), SentenceList(tr("Why this batch?"))
        embolden(self.title)
        self.reasons.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.reasons.setSelectionMode(SentenceList.SelectionMode.NoSelection)
        self.reasons.setMaximumHeight(_LINES * self.fontMetrics().height())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 4, 6, 6)
        layout.setSpacing(3)
        layout.addWidget(self.title)
        layout.addWidget(self.reasons)
        self._soon = QTimer(self, singleShot=True, interval=0)  # an edit tells of itself several times
        self._soon.timeout.connect(self._refresh)
        steering.changed.connect(self._soon.start)
        self.hide()

    def _refresh(self) -> None:
        assessment, block = self._document.assessment, self._steering.block
        if self._document.previewing or self._steering.dragging:
            return
        self.setVisible(bool(block and block.product and assessment.model))
        if block and block.product and (model := assessment.model):
            span = model.moment(block.start), model.moment(block.end)
            order = assessment.orders.at(block.pipeline, block.product, *span)
            values = {"number": str(order.number if order else ""), **vars(block)}
            self.title.setText(tr("Why batch {number}, {product} in {pipeline}?", **values))
            self.reasons.show_entries(_entries(assessment, block))


def _entries(assessment: Assessment, block: Block) -> Iterator[Entry]:
    answer = why(assessment, block.pipeline, block.periods)
    if answer is None or assessment.model is None:
        yield Entry("information", tr("The past is fixed and cannot be changed."))
        return
    for index, reason in enumerate(answer.without):
        yield _entry(reason, tr("Without it: {reason}", reason=reason.message) if index == 0 else "")
    if answer.push:
        yield Entry("moved", say(answer.push.message))
    yield from _delay_entries(answer, assessment.model.period_hours)
    if block.locked:
        yield Entry("information", tr("Locked: the optimiser keeps this as it is."))


def _delay_entries(answer: Why, period_hours: int) -> Iterator[Entry]:
    hours = answer.slack * period_hours
    if hours:
        yield Entry("replan", tr("It can wait {hours} h and break no limit of this plan.", hours=hours))
    for reason in answer.later[:1]:
        yield _entry(
            reason, tr("{hours} h later: {reason}", hours=hours + period_hours, reason=reason.message)
        )


def _entry(reason: Reason, text: str) -> Entry:
    return Entry(_PICTURES.get(reason.purpose, "information"), text or say(reason.message))
