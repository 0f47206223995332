"""Why this batch? It answers for whichever batch is selected, and is out of sight while none is."""

from collections.abc import Iterator

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QVBoxLayout

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.questions.why import Reason, why
from desktopapp.domain.steering import Block
from desktopapp.gui.charts.gantt.selection import Steering
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.widgets.labels import OneLineLabel, embolden
from desktopapp.gui.widgets.sentence_list import Entry, SentenceList
from desktopapp.presentation.language import say, tr

_LINES = 13  # always, or the network above it would jump at each selection
_LEAST_LINES = 9  # on a small screen, where the network gives way


class WhyPanel(QFrame):
    toggled = Signal()

    def __init__(self, document: Document, steering: Steering) -> None:
        super().__init__()
        self._document, self._steering = document, steering
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.title, self.reasons = OneLineLabel(), SentenceList(tr("Why this batch?"))
        embolden(self.title)
        self.reasons.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.reasons.setSelectionMode(SentenceList.SelectionMode.NoSelection)
        self.reasons.setMinimumHeight(_LEAST_LINES * self.fontMetrics().height())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 4, 6, 6)
        layout.setSpacing(3)
        layout.addWidget(self.title)
        layout.addWidget(self.reasons)
        self._soon = QTimer(self, singleShot=True, interval=0)  # an edit tells of itself several times
        self._soon.timeout.connect(self._refresh)
        steering.changed.connect(self._soon.start)
        self.hide()

    def sizeHint(self) -> QSize:
        return QSize(super().sizeHint().width(), (_LINES + 2) * self.fontMetrics().height())

    def _refresh(self) -> None:
        assessment, block = self._document.assessment, self._steering.block
        if self.isHidden() == bool(block and block.product):
            self.setVisible(self.isHidden())
            self.toggled.emit()
        if self._steering.dragging:
            return
        if self._document.previewing:
            self.title.setText(tr("Why this batch?"))
            self.reasons.show_entries(
                [Entry("information", tr("The answer comes once the schedule stops changing."))]
            )
        elif block and block.product and (model := assessment.model):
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
    if answer.push:
        yield Entry("moved", say(answer.push.message))
    yield Entry("", tr("Without it:"), bold=True)
    yield from map(_entry, answer.without)
    period = assessment.model.period_hours
    if hours := answer.slack * period:
        yield Entry(
            "", tr("It can wait {hours} h with no harm to this plan's limits.", hours=hours), bold=True
        )
    if answer.later:
        yield Entry("", tr("If it ran {hours} h later:", hours=hours + period), bold=True)
        yield from map(_entry, answer.later)


def _entry(reason: Reason) -> Entry:
    return Entry("cause", say(reason.message))
