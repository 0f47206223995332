"""The window: it puts the parts together, and builds them again when the language changes."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QCoreApplication, QEvent, QMimeData, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDragMoveEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow

from desktopapp.gui.document.focus import Selection
from desktopapp.gui.document.preferences import FOLLOW_SYSTEM, Preferences
from desktopapp.gui.files.saving import document_name
from desktopapp.gui.shell.actions import Commands
from desktopapp.gui.shell.menu_bar import MenuBar
from desktopapp.gui.shell.pages import SCHEDULE
from desktopapp.gui.shell.session import Session
from desktopapp.gui.shell.tool_bar import ToolBar
from desktopapp.gui.shell.workspace import Workspace
from desktopapp.gui.widgets.localisation import apply_language
from desktopapp.gui.widgets.prompts import tell
from desktopapp.gui.widgets.theme import apply_theme
from desktopapp.optimiser.process import SolverProcess
from desktopapp.presentation.language import tr
from desktopapp.presentation.order_words import revision_title

_FIRST_SIZE = QSize(1600, 940)


class MainWindow(QMainWindow):
    def __init__(self, preferences: Preferences, solver: SolverProcess, path: Path | None = None) -> None:
        super().__init__()
        apply_language(preferences.language)
        apply_theme(preferences.theme)
        self.setAcceptDrops(True)
        self.session = session = Session(preferences, solver, self)
        unopened = session.opening.resume(path)
        self._build()
        self.workspace.restore_layout(
            {part: preferences.layout(part) for part in self.workspace.layout_states()}
        )
        self.workspace.pages.turn_to(SCHEDULE)
        self._restore_geometry(preferences.layout("window"))
        session.document.replaced.connect(self._reset_focus)
        session.document.changed.connect(self._update_title)
        session.document.history_changed.connect(self._update_title)
        session.runner.failed.connect(self._show_failure)
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_system_theme)
        QTimer.singleShot(0, self, lambda: self._finish_opening(unopened, asked_for=path))

    def closeEvent(self, event: QCloseEvent) -> None:
        session = self.session
        if not session.saving.may_discard():
            event.ignore()
            return
        session.preferences.remember_layout({"window": self.saveGeometry(), **self.workspace.layout_states()})
        session.autosave.close()
        session.presence.close()
        session.slot_search.stop()  # or the others would wait for their turn
        session.runner.close()
        session.remedy_search.close()
        session.slot_search.close()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            QTimer.singleShot(0, self, self._check_disk)
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        self.dragMoveEvent(event)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        if _dropped_files(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the file manager would delete it
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = _dropped_files(event.mimeData())
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        # Later, because the file manager is frozen until the drop returns.
        QTimer.singleShot(0, self, lambda: self._open_dropped(paths))

    def _build(self) -> None:
        self.workspace = Workspace(self.session)
        self.commands = Commands(self.session, self.workspace)
        self.tool_bar = ToolBar(self.session, self.commands)
        menus = MenuBar(self.session, self.commands, self.workspace.pages)
        # Queued, since the menu that was clicked is destroyed.
        menus.language_chosen.connect(self._switch_language, Qt.ConnectionType.QueuedConnection)
        menus.theme_chosen.connect(self._switch_theme)
        self.setMenuBar(menus)
        self.addToolBar(self.tool_bar)
        self.setCentralWidget(self.workspace)
        self._update_title()

    def _restore_geometry(self, geometry: QByteArray) -> None:
        if not self.restoreGeometry(geometry):
            screen = self.screen().availableSize()
            self.resize(_FIRST_SIZE.boundedTo(screen * 0.9))
            if screen.boundedTo(_FIRST_SIZE) != _FIRST_SIZE:
                self.setWindowState(Qt.WindowState.WindowMaximized)

    def _finish_opening(self, unopened: Path | None, asked_for: Path | None) -> None:
        """What has to wait until the window is on screen."""
        self.session.opening.recover(self.session.autosave)
        if unopened and unopened == asked_for:
            self.session.opening.open(unopened)
        elif unopened:
            self.tool_bar.announce(tr("{name} could not be opened.", name=unopened.name))

    def _check_disk(self) -> None:
        if self.isVisible() and QApplication.activeModalWidget() is None:
            self.session.opening.offer_reload()

    def _open_dropped(self, paths: list[Path]) -> None:
        self.activateWindow()
        for path in paths:
            self.session.opening.open(path, dropped=True)

    def _switch_language(self, choice: str) -> None:
        self.session.document.settle()
        self.session.slot_search.stop()  # its dialog goes with the other widgets
        self.session.preferences.language = choice
        page, layout = self.workspace.pages.current, self.workspace.layout_states()
        self.removeToolBar(self.tool_bar)
        self.takeCentralWidget()
        for old in (self.menuBar(), self.tool_bar, self.workspace):
            old.deleteLater()
            QCoreApplication.sendPostedEvents(old, QEvent.Type.DeferredDelete)
        apply_language(choice)
        self._build()
        self.workspace.restore_layout(layout)
        self.workspace.pages.turn_to(page)

    def _switch_theme(self, choice: str) -> None:
        self.session.preferences.theme = choice
        apply_theme(choice)

    def _follow_system_theme(self) -> None:
        if self.session.preferences.theme == FOLLOW_SYSTEM:
            apply_theme(FOLLOW_SYSTEM)

    def _reset_focus(self) -> None:
        self.session.focus.select(Selection())
        self.session.focus.move_cursor(0.0)

    def _update_title(self) -> None:
        name = document_name(self.session.document).replace("[*]", "[*][*]")  # Qt's place for the marker
        assessment = self.session.document.assessment
        revision = f" – {revision_title(assessment)}" if assessment.scenario.revisions else ""
        revision = f" – {tr('TRIAL')}" if self.session.document.real else revision
        self.setWindowTitle(f"{name}[*]{revision} – Bombeio")
        self.setWindowModified(self.session.document.modified)

    def _show_failure(self, text: str) -> None:
        tell(self, text)


def _dropped_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
