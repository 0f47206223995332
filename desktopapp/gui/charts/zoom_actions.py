"""The commands that choose the stretch of time on screen."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from desktopapp.gui.charts.canvas.time_window import ZOOM_STEP, TimeWindow
from desktopapp.gui.charts.gantt.selection import Steering
from desktopapp.gui.document.focus import Focus
from desktopapp.presentation.language import tr


class ZoomActions(QObject):
    def __init__(self, time: TimeWindow, focus: Focus, steering: Steering, owner: QWidget) -> None:
        super().__init__(owner)
        self._time, self._focus, self._steering = time, focus, steering
        self.closer = self._action(tr("Zoom in"), self._zoom_in, "Ctrl++", "Ctrl+=", "+")
        self.farther = self._action(tr("Zoom out"), self._zoom_out, "Ctrl+-", "-")
        self.fit = self._action(tr("Show the whole plan"), time.fit, "Ctrl+0")
        self.weeks_ahead = self._action(tr("Show the weeks ahead"), self._toggle_weeks_ahead, "Ctrl+9")
        self.weeks_ahead.setCheckable(True)
        self.weeks_ahead.setIconText(tr("Weeks ahead"))
        self.all = [self.closer, self.farther, self.fit, self.weeks_ahead]
        owner.addActions(self.all)
        time.changed.connect(self._enable)
        self._enable()

    def _action(self, text: str, handler: Callable[[], None], *keys: str) -> QAction:
        action = QAction(text, self)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        action.setToolTip(f"{text} ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})")
        action.triggered.connect(handler)
        return action

    def _enable(self) -> None:
        time = self._time
        self.farther.setEnabled(time.zoomed)
        self.fit.setEnabled(not time.fitted)
        self.weeks_ahead.setVisible(time.has_outlook)
        self.weeks_ahead.setChecked(time.has_outlook and not time.zoomed)

    def _toggle_weeks_ahead(self) -> None:
        (self._time.show_all if self._time.zoomed else self._time.fit)()

    def _zoom_in(self) -> None:
        self._time.zoom(ZOOM_STEP, self._centre())

    def _zoom_out(self) -> None:
        self._time.zoom(1 / ZOOM_STEP, self._centre())

    def _centre(self) -> float:
        time, block = self._time, self._steering.block
        centre = (block.start + block.end) / 2 if block else self._focus.cursor
        return centre if time.start <= centre <= time.end else time.start + time.length / 2
