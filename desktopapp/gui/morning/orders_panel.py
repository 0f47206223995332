"""Which revision is on show, the choice between the least repair and the cheapest, and what has changed."""

from functools import partial

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import (
    QButtonGroup,
    QFrame,
    QHBoxLayout,
    QLabel,
    QRadioButton,
    QToolButton,
    QVBoxLayout,
)

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.orders.changes import SOON
from desktopapp.domain.questions.contrast import order_changes
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.morning.issue_dialog import change_entries, changes_heading, unissued_entries
from desktopapp.gui.scheduling.scheduler import Offer, Scheduling
from desktopapp.gui.widgets.icons import icon
from desktopapp.gui.widgets.labels import OneLineLabel, embolden, plain_label
from desktopapp.gui.widgets.sentence_list import SentenceList
from desktopapp.gui.widgets.theme import Tone
from desktopapp.presentation.costs import cost_text
from desktopapp.presentation.language import tr, tr_count
from desktopapp.presentation.order_words import revision_title
from desktopapp.presentation.verdicts import outlook_days

_MOST_LINES = 9  # of changes, before the list scrolls
_ICON_SIZE = 18


class OrdersPanel(QFrame):
    revisions_requested = Signal()

    def __init__(self, document: Document, scheduling: Scheduling) -> None:
        super().__init__()
        self._document, self._scheduling = document, scheduling
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self._picture, self.title = QLabel(), OneLineLabel()
        embolden(self.title)
        self.revisions_button = QToolButton()
        self.revisions_button.setText(tr("Revisions…"))
        self.revisions_button.clicked.connect(self.revisions_requested)
        self.choices, self._group = [QRadioButton(), QRadioButton()], QButtonGroup(self)
        self.heading, self.changes = plain_label(wrap=True), SentenceList(tr("Changes"))
        top = QHBoxLayout()
        top.addWidget(self._picture)
        top.addWidget(self.title, 1)
        top.addWidget(self.revisions_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 4, 6, 4)
        layout.setSpacing(3)
        layout.addLayout(top)
        for widget in (*self.choices, self.heading, self.changes):
            layout.addWidget(widget)
        for index, choice in enumerate(self.choices):
            self._group.addButton(choice)
            choice.clicked.connect(partial(self._take, index))
        self.changes.rewrapped.connect(self._fit, Qt.ConnectionType.QueuedConnection)
        document.changed.connect(self._refresh)
        scheduling.offered.connect(self._refresh)
        self._refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._refresh()
        super().changeEvent(event)

    def _take(self, index: int, _checked: bool = False) -> None:
        if offer := self._scheduling.offer:
            name = tr("Take the alternative") if index else tr("Take the least repair")
            self._document.edit(name, offer[index].scenario)

    def _refresh(self) -> None:
        assessment, offer = self._document.assessment, self._scheduling.offer
        revisions = assessment.scenario.revisions
        real = self._document.real
        self.title.setText(tr("Trial, not to be issued") if real else revision_title(assessment))
        tone = Tone.GOOD if assessment.is_issued and not real else Tone.WARNING
        self._picture.setPixmap(icon("issue", tone.colour()).pixmap(_ICON_SIZE))
        self.revisions_button.setVisible(bool(revisions))
        if self._document.previewing:  # the diagram below would jump about
            return
        for index, choice in enumerate(self.choices):
            choice.setVisible(offer is not None)
            if offer:
                choice.setText(_choice_text(offer, index))
                choice.setChecked(offer[index].scenario is assessment.scenario)
        if real:
            made = change_entries(order_changes(real, assessment))
            some = tr_count("{count} order would change:", "{count} orders would change:", len(made))
            self.heading.setText(some if made else tr("No order would change."))
        else:
            made = unissued_entries(assessment)
            self.heading.setText(changes_heading(len(made), revisions[-1].number) if made else "")
        self.changes.show_entries(made)
        self.heading.setVisible(bool(made or real))
        self.changes.setVisible(bool(made))
        self._fit()

    def _fit(self) -> None:
        self.changes.setFixedHeight(self.changes.height_within(_MOST_LINES))


def _choice_text(offer: Offer, index: int) -> str:
    if index == 0:
        return tr("Least repair: {changes}", changes=_tally(offer.repair))
    whole = offer.cheapest.outlook or offer.cheapest.replay
    assert whole
    amount = cost_text(offer.cheapest.scenario.plan, abs(offer.saving))
    values = {"amount": amount, "days": outlook_days(whole), "changes": _tally(offer.cheapest)}
    if offer.saving <= 0:  # margins and later weeks come before cost
        return tr("Safer: {changes}\nCosts {amount} more in {days} days", **values)
    percent = 100 * offer.saving / (whole.cost + offer.saving)
    return tr(
        "Cheapest: {changes}\nCosts {amount} ({percent:.1f}%) less in {days} days",
        percent=percent,
        **values,
    )


def _tally(assessment: Assessment) -> str:
    model, made = assessment.model, assessment.changes
    assert model
    if not made:
        return tr("the orders stand")
    soon = sum(change.felt_at < model.moment(model.now) + SOON for change in made)
    changes = tr_count("{count} change", "{count} changes", len(made))
    return tr("{changes} ({count} within 24 h)", changes=changes, count=soon) if soon else changes
