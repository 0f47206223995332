"""Labels for text that may hold the user's names, which must never be taken for markup."""

import html

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel


def plain_label(text: str = "", wrap: bool = False) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    label.setText(text)
    return label


def menu_text(text: str) -> str:
    return text.replace("&", "&&")


def tooltip_text(text: str) -> str:
    return f"<qt>{html.escape(text)}</qt>"


def unwrapped_tooltip(text: str) -> str:
    """It keeps its own line breaks. Qt guesses whether a tooltip is rich text, so it is marked as such."""
    return f"<p style='white-space:pre'>{html.escape(text)}</p>" if text else ""


def embolden(label: QLabel, scale: float = 1.0) -> None:
    font = label.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * scale)
    label.setFont(font)


class OneLineLabel(QLabel):
    """Shortens its text instead of widening the window; the tooltip has all of it."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)

    def setText(self, text: str) -> None:
        super().setText(" ".join(text.splitlines()))
        self.setToolTip(tooltip_text(text) if text else "")

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width() + 1)
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), text)
