"""Across the window while a trial is open, so that nobody takes it for the real plan."""

from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from desktopapp.gui.document.open_document import Document
from desktopapp.gui.widgets.labels import OneLineLabel, embolden, plain_label
from desktopapp.presentation.language import tr

# The colour that marks differences in the charts.
_STYLE = "TrialBar { background: #7B1FA2; border-radius: 5px; } QLabel { color: #FFFFFF; }"


class TrialBar(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.setStyleSheet(_STYLE)
        title, advice = plain_label(tr("TRIAL")), OneLineLabel()
        embolden(title, 1.12)
        advice.setText(tr("Change anything, and optimise. The real plan stays as it is until you keep this."))
        self.keep_button = QPushButton(tr("Keep the trial"))
        self.discard_button = QPushButton(tr("Throw the trial away"))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 4, 6, 4)
        layout.setSpacing(10)
        layout.addWidget(title)
        layout.addWidget(advice, 1)
        layout.addWidget(self.keep_button)
        layout.addWidget(self.discard_button)
        document.changed.connect(self._refresh)
        if document.real is None:
            self.hide()

    def _refresh(self) -> None:
        self.setVisible(self._document.real is not None)
