"""Corrects the import preview with the mouse alone, and counts the clicks."""

import time

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from desktopapp.spreadsheets.importing.layout import Spot
from tests.gui.window.user import LEFT, PATIENCE_MS, plain


class Mouse:
    def __init__(self, dialog):
        self.dialog, self.pane, self.grid, self.clicks = dialog, dialog.sheet, dialog.sheet.grid, 0

    @property
    def reading(self):
        return self.dialog.teaching.shown.reading

    def click(self, widget, point=None, button=LEFT):
        assert widget.isVisible() and widget.isEnabled()
        self.clicks += 1
        QTest.mouseClick(widget, button, pos=point or widget.rect().center())
        return self

    def sheet(self, name):
        tabs = self.pane.tabs
        index = [tabs.tabText(at) for at in range(tabs.count())].index(name)
        return self.click(tabs, tabs.tabRect(index).center())

    def _centre(self, cell):
        spot = Spot.at(f"!{cell}")
        index = self.grid.cells.index(spot.row - 1, spot.column - 1)
        self.grid.scrollTo(index)
        return self.grid.visualRect(index).center()

    def drag(self, first, last):
        viewport, self.clicks = self.grid.viewport(), self.clicks + 1
        QTest.mousePress(viewport, LEFT, pos=self._centre(first))
        QTest.mouseMove(viewport, self._centre(last))
        QTest.mouseRelease(viewport, LEFT, pos=self._centre(last))
        return self

    def table(self, *titles):
        return self.click(self.pane.table_button).choose(*titles)

    def column(self, letter, *titles):
        return self.click(
            self.grid.horizontalHeader().viewport(), QPoint(self._centre(f"{letter}1").x(), 8)
        ).choose(*titles)

    def row(self, number, *titles):
        return self.click(
            self.grid.verticalHeader().viewport(), QPoint(4, self._centre(f"A{number}").y())
        ).choose(*titles)

    def cell(self, cell, *titles):
        point, viewport = self._centre(cell), self.grid.viewport()
        self.click(viewport, point, Qt.MouseButton.RightButton)
        if QApplication.activePopupWidget() is None:  # the platform, not the click, asks for the menu
            reason = QContextMenuEvent.Reason.Mouse
            QApplication.sendEvent(viewport, QContextMenuEvent(reason, point, viewport.mapToGlobal(point)))
        return self.choose(*titles)

    def layouts(self, *titles):
        return self.click(self.dialog.keeping.button).choose(*titles)

    def choose(self, *titles):
        """Each title may be only the beginning of an entry."""
        menu = QApplication.activePopupWidget()
        for title in titles:
            entries = {plain(action.text()): action for action in menu.actions()}
            near = [text for text in entries if text == title] or [t for t in entries if t.startswith(title)]
            if not near:
                self._close_menus()
            assert near, (title, list(entries))
            action = entries[near[0]]
            following = next((m for m in menu.findChildren(QMenu) if m.menuAction() is action), None)
            self.click(menu, menu.actionGeometry(action).center())
            menu, deadline = following, time.monotonic() + PATIENCE_MS / 1000
            while menu and not menu.isVisible() and time.monotonic() < deadline:
                QTest.qWait(5)
        assert QApplication.activePopupWidget() is None
        QApplication.processEvents()
        return self

    def _close_menus(self):
        while menu := QApplication.activePopupWidget():
            menu.close()
