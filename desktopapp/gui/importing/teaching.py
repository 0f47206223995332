"""One file on its way into the open plan: what the user has taught of it so far, and what that gives."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from desktopapp.domain.scenario import Scenario
from desktopapp.gui.widgets.prompts import busy_cursor
from desktopapp.spreadsheets.formats.grid import Sheet
from desktopapp.spreadsheets.importing.layout import Layout
from desktopapp.spreadsheets.importing.mappings import Subject, Topic, remembered
from desktopapp.spreadsheets.importing.shaping.bulletins import AS_LOG
from desktopapp.spreadsheets.reading import Preview, preview
from desktopapp.spreadsheets.teaching import corrections, fitting, store

# What holds for all of a user's files, whatever their layout.
EVERYWHERE = (Subject.NAME, Subject.DENSITY, Subject.HABIT)


class _Step(NamedTuple):
    shown: Preview
    forgotten: frozenset[Topic]  # remembered answers that have been taken back


class Teaching(QObject):
    """Each step keeps its reading, so Undo reads nothing again."""

    changed = Signal()

    def __init__(self, sheets: Sequence[Sheet], path: Path, open_scenario: Scenario, as_log: bool) -> None:
        super().__init__()
        self.path, self.open_scenario, self._sheets = path, open_scenario, sheets
        self._remembered = remembered()
        settings = open_scenario.plan.settings
        if as_log and (morning := settings.replan_from or settings.start):
            self._remembered[AS_LOG] = morning.isoformat()
        self._done = [self._read(fitting.recognise(sheets, store.kept()), frozenset())]
        self._undone: list[_Step] = []

    @property
    def shown(self) -> Preview:
        return self._done[-1].shown

    @property
    def layout(self) -> Layout:
        return self.shown.layout

    @property
    def sheets(self) -> list[Sheet]:
        """As they were read, where they were."""
        read = {sheet.name: sheet for sheet in self.shown.sheets}
        return [read.get(sheet.name, sheet) for sheet in self._sheets]

    @property
    def steps(self) -> int:
        return len(self._done) - 1

    @property
    def can_undo(self) -> bool:
        return self.steps > 0

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    @property
    def to_remember(self) -> dict[Topic, str | None]:
        """The new answers that hold beyond this layout. None forgets one."""
        new = (answer for answer in self.layout.answers if answer not in self._done[0].shown.layout.answers)
        lasting = {answer.topic: answer.means for answer in new if answer.topic.subject in EVERYWHERE}
        return dict.fromkeys(self._done[-1].forgotten) | lasting

    def correct(self, layout: Layout) -> None:
        self._take(layout, self._done[-1].forgotten)

    def answer(self, topic: Topic, means: str | None) -> None:
        forgotten = self._done[-1].forgotten | ({topic} & self._remembered.keys())
        self._take(corrections.answer(self.layout, topic, means), forgotten)

    def use(self, layout: Layout | None) -> None:
        """A kept layout, or with None the automatic reading. Raises UserError if it does not fit."""
        self._take(layout and fitting.fit(layout, self._sheets), self._done[-1].forgotten)

    def undo(self) -> None:
        if self.can_undo:
            self._undone.append(self._done.pop())
            self.changed.emit()

    def redo(self) -> None:
        if self.can_redo:
            self._done.append(self._undone.pop())
            self.changed.emit()

    def _take(self, layout: Layout | None, forgotten: frozenset[Topic]) -> None:
        with busy_cursor():
            self._done.append(self._read(layout, forgotten))
            self._undone.clear()
            self.changed.emit()

    def _read(self, layout: Layout | None, forgotten: frozenset[Topic]) -> _Step:
        mappings = {topic: means for topic, means in self._remembered.items() if topic not in forgotten}
        return _Step(preview(self._sheets, self.path.stem, self.open_scenario, mappings, layout), forgotten)
