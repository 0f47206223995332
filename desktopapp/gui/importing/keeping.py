"""Naming and keeping what was taught, and choosing, loading, exporting or forgetting a layout."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QMenu, QPushButton, QWidget

from desktopapp.domain.names import fold
from desktopapp.domain.problems import UserError
from desktopapp.gui.importing.teaching import Teaching
from desktopapp.gui.widgets.labels import menu_text
from desktopapp.gui.widgets.prompts import ask, choose_file, choose_new_name, file_stem, tell
from desktopapp.presentation.language import say, tr
from desktopapp.spreadsheets.teaching import store

_LONGEST_NAME, _NAME_WIDTH = 60, 32  # characters


class Keeping(QWidget):
    """The box is ticked by the first correction, until the user ticks or unticks it."""

    answers_requested = Signal()

    def __init__(self, teaching: Teaching) -> None:
        super().__init__()
        self._teaching, self._decided = teaching, False
        self._in_use: str | None = None
        self.wanted = QCheckBox(tr("Keep this layout for the next files, as"))
        self.name = QLineEdit(maxLength=_LONGEST_NAME)
        self.name.setAccessibleName(tr("The layout's name"))
        self.name.setFixedWidth(_NAME_WIDTH * self.fontMetrics().averageCharWidth())
        self.button = QPushButton(tr("Layouts"), autoDefault=False)
        self.button.setMenu(menu := QMenu(self.button))
        menu.aboutToShow.connect(partial(self._fill, menu, QMenu(tr("Forget a layout"), menu)))
        self.wanted.clicked.connect(self._decide)
        self.name.textEdited.connect(self._keep_named)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.button, self.wanted, self.name):
            layout.addWidget(widget)

    def refresh(self) -> None:
        layout = self._teaching.layout
        if layout.name != self._in_use:
            self._in_use = layout.name
            self.name.setText(layout.name or self._free_name())
        self.wanted.setEnabled(any(block.table for block in layout.blocks))
        if not self._decided:
            self.wanted.setChecked(self._teaching.can_undo)

    def may_keep(self) -> bool:
        """False if the user would rather not replace another layout of that name."""
        name = fold(self._chosen_name())
        taken = name != fold(self._teaching.layout.name) and name in _kept_names()
        question = tr("There is already a layout called “{name}”.", name=self._chosen_name())
        return not (self._is_wanted() and taken) or ask(self, question, tr("Replace it")) == 0

    def keep(self) -> None:
        """Raises UserError."""
        if self._is_wanted():
            store.keep(self._teaching.layout, self._chosen_name())

    def _is_wanted(self) -> bool:
        return self.wanted.isChecked() and self.wanted.isEnabled()

    def _chosen_name(self) -> str:
        return self.name.text().strip() or self._free_name()

    def _decide(self) -> None:
        self._decided = True

    def _keep_named(self) -> None:
        self._decided = True
        self.wanted.setChecked(True)

    def _free_name(self) -> str:
        """The file's, less the week's number or date."""
        stem = " ".join(re.sub(r"[\d_.-]+", " ", self._teaching.path.stem).split())[: _LONGEST_NAME - 4]
        stem, taken = stem or tr("Weekly file"), _kept_names()
        names = (f"{stem} {number}" if number > 1 else stem for number in count(1))
        return next(name for name in names if fold(name) not in taken)

    def _fill(self, menu: QMenu, forgetting: QMenu) -> None:
        def add(text: str, run: Callable[[], None], checked: bool = False, to: QMenu = menu) -> QAction:
            action = to.addAction(menu_text(text))
            action.setCheckable(checked)
            action.setChecked(checked)
            action.triggered.connect(lambda: self._attempt(run))
            return action

        menu.clear()
        forgetting.clear()
        in_use, kept = self._teaching.layout.name, store.kept()
        add(tr("Read it automatically"), partial(self._teaching.use, None), checked=not in_use)
        for layout in kept:
            add(layout.name, partial(self._teaching.use, layout), checked=layout.name == in_use)
        menu.addSeparator()
        add(tr("Show this layout's answers"), self.answers_requested.emit).setEnabled(bool(in_use))
        add(tr("Load a layout file…"), self._load)
        add(tr("Export this layout…"), self._export).setEnabled(self.wanted.isEnabled())
        forgetting.setEnabled(bool(kept))
        menu.addMenu(forgetting)
        for layout in kept:
            add(layout.name, partial(self._forget, layout.name), to=forgetting)

    def _attempt(self, run: Callable[[], None]) -> None:
        try:
            run()
        except UserError as refusal:
            tell(self, say(refusal.message))

    def _load(self) -> None:
        if path := choose_file(self, tr("Load a layout"), self._teaching.path.parent, _file_filter()):
            self._teaching.use(store.read(path))

    def _export(self) -> None:
        name = self._chosen_name()
        suggested = self._teaching.path.with_name(file_stem(name) + store.EXTENSION)
        if path := choose_new_name(self, tr("Export the layout"), suggested, _file_filter()):
            store.write(replace(self._teaching.layout, name=name), path)

    def _forget(self, name: str) -> None:
        question = tr("Forget the layout “{name}”? Its files would have to be taught again.", name=name)
        if ask(self, question, tr("Forget it")) == 0:
            store.forget(name)
            if name == self._teaching.layout.name:
                self._decided = True
                self.wanted.setChecked(False)
                self._teaching.use(None)


def _kept_names() -> set[str]:
    return {fold(layout.name) for layout in store.kept()}


def _file_filter() -> str:
    return f"{tr('Layouts')} (*{store.EXTENSION});;{tr('All files')} (*)"
