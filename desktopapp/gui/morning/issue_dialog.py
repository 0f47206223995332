"""Issue orders: a last look at what changes for the control rooms, and the revision's note."""

from collections.abc import Iterable

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QVBoxLayout, QWidget

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.notices import NoticeChange
from desktopapp.domain.orders.changes import Change
from desktopapp.gui.widgets.labels import embolden, plain_label
from desktopapp.gui.widgets.sentence_list import Entry, SentenceList
from desktopapp.presentation.language import tr, tr_count
from desktopapp.presentation.order_words import change_sentence, notice_sentence
from desktopapp.presentation.tank_words import realignment_sentences
from desktopapp.spreadsheets.saved.colleagues import user_name

_LONGEST_NOTE = 200
_LONGEST_NAME = 30


def change_entries(changes: Iterable[Change], notices: Iterable[NoticeChange] = ()) -> list[Entry]:
    return [
        *(Entry("information", notice_sentence(change)) for change in notices),
        *(Entry(change.kind.value, change_sentence(change), change) for change in changes),
    ]


def unissued_entries(assessment: Assessment) -> list[Entry]:
    """All that differs from the last revision."""
    revisions = assessment.scenario.revisions
    tanks = realignment_sentences(assessment, revisions[-1] if revisions else None)
    return change_entries(assessment.changes, assessment.notice_changes) + [
        Entry("information", n) for n in tanks
    ]


def changes_heading(count: int, against: int) -> str:
    if not count:
        return tr("No order has changed since revision {number}.", number=against)
    return tr_count(
        "{count} change against revision {number}:",
        "{count} changes against revision {number}:",
        count,
        number=against,
    )


class IssueDialog(QDialog):
    def __init__(self, assessment: Assessment, parent: QWidget) -> None:
        super().__init__(parent)
        revisions, played = assessment.scenario.revisions, assessment.replay
        assert played
        self.wants_print = False
        self.setWindowTitle(tr("Issue revision {number}", number=assessment.scenario.next_revision_number))
        entries = unissued_entries(assessment)
        self.setMinimumWidth(760 if entries else 520)
        self.heading = plain_label(
            changes_heading(len(entries), revisions[-1].number)
            if revisions
            else tr_count(
                "{count} order is to be issued.", "{count} orders are to be issued.", len(assessment.orders)
            )
        )
        embolden(self.heading)
        if played.violations:
            entries.insert(0, Entry("error", tr("This schedule breaks limits."), bold=True))
        self.changes = SentenceList(tr("Changes"), entries)
        self.note = QLineEdit(
            maxLength=_LONGEST_NOTE, placeholderText=tr("Optional. It is printed on the orders.")
        )
        self.issuer = QLineEdit(user_name(), maxLength=_LONGEST_NAME)
        form = QFormLayout()
        form.addRow(tr("Note:"), self.note)
        form.addRow(tr("Issued by:"), self.issuer)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        with_print = buttons.addButton(tr("Issue and print…"), QDialogButtonBox.ButtonRole.ActionRole)
        with_print.clicked.connect(self._issue_and_print)
        buttons.addButton(tr("Only issue"), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.setSpacing(10)
        layout.addWidget(self.heading)
        layout.addWidget(self.changes)
        layout.addLayout(form)
        layout.addWidget(
            plain_label(tr("The plan is saved with this revision, which cannot be undone."), True)
        )
        layout.addWidget(buttons)
        self.changes.setVisible(bool(entries))
        with_print.setDefault(True)
        self.note.setFocus()

    def _issue_and_print(self) -> None:
        self.wants_print = True
        self.accept()
