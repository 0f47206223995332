"""The line under a table: help, what is wrong with a cell, or news, with a button that deals with it."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QWidget

from desktopapp.domain.problems import Severity
from desktopapp.gui.widgets.labels import menu_text, plain_label
from desktopapp.gui.widgets.tints import blend, severity_colour

_LONGEST_TEXT = 300
_LONGEST_BUTTON = 45


class MessageLine(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.severity: Severity | None = None
        self._offer: Callable[[], None] | None = None
        self.label = plain_label(wrap=True)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.button = QPushButton()
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.button.clicked.connect(self._act)
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 0, 4, 0)
        row.addWidget(self.label, 1)
        row.addWidget(self.button)
        self._fix_height()

    def say(
        self,
        text: str,
        severity: Severity | None = None,
        offer: tuple[str, Callable[[], None]] | None = None,
    ) -> None:
        self.severity = severity
        title, self._offer = offer or ("", None)
        self.label.setText(_shortened(text, _LONGEST_TEXT))
        self.label.setForegroundRole(
            QPalette.ColorRole.WindowText if severity else QPalette.ColorRole.PlaceholderText
        )
        self.button.setText(menu_text(_shortened(title, _LONGEST_BUTTON)))
        self.button.setVisible(offer is not None)
        self.update()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._fix_height()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.severity:
            colour = severity_colour(self.severity)
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), blend(self.palette().base().color(), colour, 0.14))
                painter.fillRect(0, 0, 3, self.height(), colour)

    def _fix_height(self) -> None:
        """Always two lines, so that the table does not jump as the cursor passes a wrong cell."""
        self.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 4)

    def _act(self) -> None:
        if self._offer:
            self._offer()


def _shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest // 2]}…{text[-longest // 2 :]}"
