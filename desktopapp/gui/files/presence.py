"""Marks the open workbook as open, and says if a colleague has it open too."""

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from desktopapp.gui.document.open_document import Document
from desktopapp.gui.widgets.prompts import tell
from desktopapp.presentation.language import say, tr
from desktopapp.spreadsheets.saved.colleagues import RENEWAL_SECONDS, OpenMark, open_elsewhere


class Presence(QObject):
    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self._mark: OpenMark | None = None
        self._timer = QTimer(self, interval=1000 * RENEWAL_SECONDS)
        self._timer.timeout.connect(self._renew)
        self._timer.start()
        document.replaced.connect(self._follow)
        document.history_changed.connect(self._follow)

    def close(self) -> None:
        if self._mark:
            self._mark.remove()
        self._mark = None

    def _renew(self) -> None:
        if self._mark:
            self._mark.renew()

    def _follow(self) -> None:
        path = self._document.file.path if self._document.file else None
        if path != (self._mark.path if self._mark else None):
            self.close()
            self._mark = OpenMark(path) if path else None
            QTimer.singleShot(0, self, self._tell)  # once the window is on screen

    def _tell(self) -> None:
        if self._mark and (others := open_elsewhere(self._mark.path)):
            advice = tr("Agree who works on it. Whatever either of you issues is kept.")
            tell(self._window, "\n\n".join([*map(say, others), advice]))
