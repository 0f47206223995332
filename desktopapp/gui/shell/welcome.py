"""Offers a newcomer their own network, over the example that the first launch shows."""

from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from desktopapp.gui.shell.session import Session
from desktopapp.gui.widgets.icons import icon
from desktopapp.gui.widgets.labels import OneLineLabel, embolden
from desktopapp.presentation.language import tr


class WelcomeBar(QFrame):
    """It stays until it is declined, or the user has a plan of their own."""

    def __init__(self, session: Session) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self._session = session
        words = OneLineLabel()
        words.setText(tr("This is an invented example. Start from your own network?"))
        embolden(words)
        self.import_button = QPushButton(icon("import"), tr("Import my spreadsheet…"))
        self.type_button = QPushButton(tr("Type it in"))
        self.example_button = QPushButton(tr("Stay with the example"))
        self.import_button.clicked.connect(session.opening.new_from_file)
        self.type_button.clicked.connect(session.opening.new)
        self.example_button.clicked.connect(self._decline)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 3, 4, 3)
        layout.addWidget(words, 1)
        for button in (self.import_button, self.type_button, self.example_button):
            layout.addWidget(button)
        session.document.replaced.connect(self._refresh)
        session.document.changed.connect(self._refresh)
        self._offered = session.preferences.is_new
        self._refresh()

    def _decline(self) -> None:
        self._session.preferences.is_new = self._offered = False
        self._refresh()

    def _refresh(self) -> None:
        self._offered = self._offered and self._session.document.invented
        if not self._offered:
            self.hide()
