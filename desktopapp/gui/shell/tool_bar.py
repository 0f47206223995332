"""The day's main actions, then the plan's name and dates, which give way to a passing announcement."""

from datetime import timedelta

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QToolBar, QToolButton, QWidget

from desktopapp.gui.shell.actions import Commands
from desktopapp.gui.shell.session import Session
from desktopapp.gui.widgets.labels import OneLineLabel, plain_label
from desktopapp.presentation.language import day_name, tr

_ANNOUNCEMENT_MS = 6000
_BADGE = "QLabel { background: #F5D67B; color: #3D2E00; border-radius: 4px; padding: 2px 7px; }"


class ToolBar(QToolBar):
    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__(tr("Toolbar"), movable=False, iconSize=QSize(20, 20))
        self._document, self._commands = session.document, commands
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        for section in (
            [commands.open, commands.import_, commands.save],
            [commands.undo, commands.redo],
            [commands.actuals, commands.optimise, commands.stop, commands.issue],
            [commands.export, commands.print],
        ):
            self.addActions(section)
            self.addSeparator()
        for action in (commands.undo, commands.redo):
            button = self.widgetForAction(action)
            assert isinstance(button, QToolButton)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        self.caption = OneLineLabel()
        self.caption.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.badge = plain_label(tr("Invented example"))
        self.badge.setStyleSheet(_BADGE)
        self.badge.setToolTip(
            tr("The figures are invented and the network is reconstructed. Do not pump by it.")
        )
        self.addWidget(self._corner())
        self._announcement = QTimer(self, singleShot=True, interval=_ANNOUNCEMENT_MS)
        self._announcement.timeout.connect(self._describe_plan)
        for source in (
            session.runner,
            session.autosave,
            session.saving,
            session.opening,
            session.scheduling,
            session.morning,
        ):
            source.announced.connect(self.announce)
        self._document.replaced.connect(self._announcement.stop)
        self._document.changed.connect(self._describe_plan)
        self._describe_plan()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._commands.draw_icons()
        super().changeEvent(event)

    def _corner(self) -> QWidget:
        corner = QWidget()
        corner.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.caption.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        layout = QHBoxLayout(corner)
        layout.setContentsMargins(6, 0, 6, 0)
        layout.addWidget(self.caption, 1)
        layout.addWidget(self.badge, 0, Qt.AlignmentFlag.AlignVCenter)
        return corner

    def announce(self, text: str) -> None:
        self._announcement.start()
        self.badge.hide()
        self._set_caption(text, bold=True)

    def _describe_plan(self) -> None:
        if self._announcement.isActive():
            return
        self.badge.setVisible(self._document.invented)
        settings, dates = self._document.plan.settings, ""
        if self._document.assessment.model and settings.start and settings.end:
            last_day = settings.end - timedelta(minutes=1)
            dates = f"{day_name(settings.start)} – {day_name(last_day, year=True)}"
        self._set_caption("  ·  ".join(part for part in (dates, settings.name) if part), bold=False)

    def _set_caption(self, text: str, bold: bool) -> None:
        font = self.caption.font()
        font.setBold(bold)
        self.caption.setFont(font)
        self.caption.setText(text)
