"""Drives the real window by clicks and keys, and answers the dialogs that a test says to expect."""

import re
import threading
import warnings
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QMimeData, QPoint, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit, QMenu, QMessageBox

from desktopapp.domain.assessment import assess
from desktopapp.domain.problems import Place
from desktopapp.optimiser.result import Result

CASES = Path(__file__).parents[2] / "cases"
OPERATOR_FILES = CASES.with_name("operator_files")
LEFT = Qt.MouseButton.LeftButton
PATIENCE_MS = 60_000


def click(widget):
    assert widget.isVisible() and widget.isEnabled()
    QTest.mouseClick(widget, LEFT, pos=QPoint(8, widget.height() // 2))  # a check box answers only there


def click_row(listed, row):
    listed.scrollToItem(listed.item(row))
    QTest.mouseClick(listed.viewport(), LEFT, pos=listed.visualItemRect(listed.item(row)).center())


def rows_of(listed):
    return [listed.item(row).text() for row in range(listed.count())]


def type_at(editor, place, text, enter=True):
    editor.reveal(place)
    QTest.keyClicks(editor.view, text[0])
    QTest.keyClicks(editor.view.cell_editor, text[1:])
    if enter:
        QTest.keyClick(editor.view.cell_editor, Qt.Key.Key_Return)
        assert editor.view.cell_editor is None


def plain(text):
    return re.sub("&(.)", r"\1", text)


def pressing(text, saying=""):
    """An answer to a dialog: press its button, having checked what it says."""

    def answer(dialog):
        assert not saying or saying in dialog.text()
        buttons = {plain(button.text()): button for button in dialog.findChildren(QAbstractButton)}
        click(buttons[text])

    return answer


def naming(path):
    """An answer to a file dialog."""

    def answer(dialog):
        assert isinstance(dialog, QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    return answer


class Dialogs:
    """Gives each modal dialog the next expected answer. One that nobody expected fails the test."""

    def __init__(self):
        self.answers, self.failures, self._open = [], [], []
        self._timer = QTimer(interval=5)
        self._timer.timeout.connect(self._look)
        self._timer.start()

    def finish(self):
        self._timer.stop()
        if self.failures:
            raise self.failures[0]
        assert not self.answers, "a dialog that was expected never came"

    def _look(self):
        dialog = QApplication.activeModalWidget()
        if dialog and dialog not in self._open:
            self._open.append(dialog)
            # On a timer of its own, so that this one still fires if the answer opens another dialog.
            QTimer.singleShot(0, lambda: self._answer(dialog))

    def _answer(self, dialog):
        try:
            what = dialog.text() if isinstance(dialog, QMessageBox) else dialog.windowTitle()
            assert self.answers, f"unexpected dialog: {what}"
            self.answers.pop(0)(dialog)
            assert not dialog.isVisible(), f"still open: {what}"
        except Exception as failure:
            self.failures.append(failure)
            dialog.done(0)
        finally:
            self._open.remove(dialog)


class User:
    def __init__(self, window, qtbot, dialogs):
        self.window, self._qtbot, self._dialogs = window, qtbot, dialogs
        self.document, self.runner = window.session.document, window.session.runner

    @property
    def pages(self):
        return self.window.workspace.pages

    @property
    def summary(self):
        return self.window.workspace.summary

    @property
    def problems(self):
        return rows_of(self.window.workspace.problems.list)

    @property
    def orders(self):
        return self.window.workspace.orders

    def expect(self, *answers):
        self._dialogs.answers += answers

    def wait_until(self, condition):
        self._qtbot.waitUntil(lambda: bool(self._dialogs.failures or condition()), timeout=PATIENCE_MS)
        if self._dialogs.failures:
            raise self._dialogs.failures.pop()

    def wait_for_answers(self):
        self.wait_until(lambda: not self._dialogs.answers and not QApplication.activeModalWidget())

    def wait_for_run(self):
        self.wait_until(lambda: not self.runner.running)

    def click_tool(self, action):
        click(self.window.tool_bar.widgetForAction(action))

    def optimise(self):
        self.click_tool(self.window.commands.optimise)
        self.wait_for_run()

    def press(self, keys):
        self.window.activateWindow()
        self.wait_until(self.window.isActiveWindow)
        QTest.keySequence(self.window.focusWidget() or self.window, QKeySequence(keys))

    def choose(self, *titles):
        """Click through the menus."""
        menu = self.window.menuBar()
        for title in titles:
            action = {plain(action.text()): action for action in menu.actions()}[title]
            assert action.isEnabled(), title
            # QAction.menu() would hand the menu over to Python in some versions of PySide6.
            following = next((m for m in menu.findChildren(QMenu) if m.menuAction() is action), None)
            QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
            if menu := following:
                self.wait_until(menu.isVisible)
        QApplication.processEvents()

    def type_in(self, table, row, column, text, enter=True):
        self.pages.turn_to(table)
        type_at(self.pages.editors[table], Place(table, row, column), text, enter)

    def click_problem(self, row):
        click_row(self.window.workspace.problems.list, row)

    def drop(self, path, target=None):
        data, target = QMimeData(), target or self.summary
        data.setUrls([QUrl.fromLocalFile(path)])
        point = target.mapTo(self.window, target.rect().center())
        offered = Qt.DropAction.CopyAction | Qt.DropAction.MoveAction
        for kind in (QDragEnterEvent, QDragMoveEvent, QDropEvent):
            # Qt 6.12 deprecates QPoint here, and 6.9 takes nothing else.
            with warnings.catch_warnings(category=DeprecationWarning, action="ignore"):
                event = kind(point, offered, data, LEFT, Qt.KeyboardModifier.ShiftModifier)
            QApplication.sendEvent(self.window.windowHandle(), event)
            assert event.isAccepted() and event.dropAction() == Qt.DropAction.CopyAction
        QApplication.processEvents()


class HeldSolver:
    """Reports a given schedule and then waits, so that a test can act at a known point of a run."""

    def __init__(self, solved):
        self.answer_to = lambda scenario, options: solved
        self.asked = []
        self.release = threading.Event()
        self.error = None
        self.sought, self.offered = [], ()

    def solve(self, scenario, options, *, on_progress, stop):
        self.asked.append((scenario, options))
        answer = self.answer_to(scenario, options)
        found = replace(scenario, schedule=answer.schedule, proof=answer.proof, outlook=answer.outlook)
        judged = assess(found)
        result = Result(found, judged.status, judged.replay.cost, 0.9 * judged.replay.cost, 0.0, 0.0)
        on_progress(result)
        while not (stop.wait(0.005) or self.release.is_set()):
            pass
        if self.error:
            raise self.error
        return result

    def remedies(self, scenario, *, on_remedy, stop):
        self.sought.append(stop)
        for remedy in self.offered:
            on_remedy(remedy)
        stop.wait()
        return self.offered
