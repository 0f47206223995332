"""The remedies for a week that cannot work, as they arrive, each with the button that applies it."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QGridLayout, QPushButton, QScrollArea, QWidget

from desktopapp.gui.document.remedy_search import RemedySearch
from desktopapp.gui.widgets.labels import embolden, plain_label
from desktopapp.presentation.language import say, tr


class RemediesPane(QScrollArea):
    chosen = Signal(object)  # a Remedy

    def __init__(self, search: RemedySearch) -> None:
        super().__init__(widgetResizable=True)
        self._search = search
        self.buttons: list[QPushButton] = []
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def refresh(self) -> None:
        search, page = self._search, QWidget()
        grid = QGridLayout(page)
        grid.setContentsMargins(8, 4, 8, 4)
        grid.setVerticalSpacing(3)
        self.heading = plain_label(self._news(), wrap=True)
        embolden(self.heading)
        grid.addWidget(self.heading, 0, 0, 1, 2)
        self.buttons = [QPushButton(tr("Apply")) for _ in search.remedies]
        for row, (remedy, button) in enumerate(zip(search.remedies, self.buttons, strict=True), 1):
            button.setAccessibleDescription(say(remedy.message))
            button.clicked.connect(partial(self._choose, row - 1))
            grid.addWidget(button, row, 0)
            grid.addWidget(plain_label(say(remedy.message), wrap=True), row, 1)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(len(self.buttons) + 1, 1)
        if old := self.takeWidget():
            old.setParent(self)
            old.deleteLater()  # later, since one of its buttons may have caused this
        self.setWidget(page)
        self.setVisible(search.subject is not None)

    def _choose(self, index: int, _checked: bool = False) -> None:
        self.chosen.emit(self._search.remedies[index])

    def _news(self) -> str:
        if self._search.remedies and self._search.seeking:
            return tr("Any one of these makes the week work. Seeking more…")
        if self._search.remedies:
            return tr("Any one of these makes the week work:")
        if self._search.seeking:
            return tr("Seeking changes to the plan that would make the week work…")
        if not self._search.proven_impossible:
            return tr("No remedy was found. Optimising for longer may be enough.")
        return tr("No single change was found that makes the week work.")
