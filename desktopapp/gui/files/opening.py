"""Every way in which a plan gets into the window."""

from datetime import date, datetime, time, timedelta
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from desktopapp.domain.next_week import empty_plan
from desktopapp.domain.problems import UserError, has_errors
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import with_settings
from desktopapp.examples import EXAMPLES, example_at
from desktopapp.gui.document.autosave import Autosave
from desktopapp.gui.document.open_document import Document, SavedFile
from desktopapp.gui.document.preferences import Preferences
from desktopapp.gui.document.runner import Runner
from desktopapp.gui.files.saving import Saving, digest_of
from desktopapp.gui.importing.dialog import file_filter, import_into
from desktopapp.gui.widgets.prompts import ask, busy_cursor, choose_file, tell
from desktopapp.presentation.language import say, tr
from desktopapp.spreadsheets.formats.files import read_sheets
from desktopapp.spreadsheets.reading import Reading, read_workbook


def new_scenario() -> Scenario:
    """An empty plan for the week that starts next Monday."""
    today = date.today()
    return Scenario(empty_plan(datetime.combine(today + timedelta(days=7 - today.weekday()), time())))


class Opening(QObject):
    announced = Signal(str)

    def __init__(
        self, document: Document, runner: Runner, saving: Saving, preferences: Preferences, window: QWidget
    ) -> None:
        super().__init__(window)
        self._document, self._runner, self._saving = document, runner, saving
        self._preferences, self._window = preferences, window
        self._declined = ""  # the digest of a changed file that the user chose not to reload

    def resume(self, asked_for: Path | None) -> Path | None:
        """Show the file asked for, or else the last plan, or else the first example. It asks nothing.

        Returns the first of them that could not simply be opened, if any.
        """
        failed = None
        for path in filter(None, (asked_for, *self._preferences.recent_files[:1], EXAMPLES[0].path)):
            if _stands_alone(reading := read_workbook(path)):
                self._show(path, reading)
                break
            failed = failed or path
        return failed

    def recover(self, autosave: Autosave) -> None:
        """Offer back what a crash left unsaved."""
        for unsaved in autosave.left_behind():
            name = unsaved.file.path.name if unsaved.file else unsaved.scenario.plan.settings.name
            question = tr(
                "Bombeio closed unexpectedly with unsaved work on {name}, last changed on {moment}. "
                "Recover it?",
                name=name or tr("Untitled plan"),
                moment=unsaved.moment,
            )
            answer = ask(
                self._window, question, tr("Recover"), tr("Discard it"), refusal=tr("Ask me next time")
            )
            if answer == 0:
                self._document.open(unsaved.scenario, unsaved.file, invented=unsaved.invented, modified=True)
                autosave.adopt(unsaved)
                return
            if answer == 1:
                autosave.discard(unsaved)

    def new(self) -> None:
        if self._saving.may_discard():
            self._document.open(new_scenario())

    def new_from_file(self) -> None:
        """A new plan from the user's own network. The open one stays until the import is accepted."""
        path = choose_file(self._window, tr("Import a spreadsheet"), self._preferences.folder, file_filter())
        draft = Document(new_scenario())
        if path and read_workbook(path).ours:
            self.open(path)
        elif path and import_into(draft, path, self._window) and self._saving.may_discard():
            self._preferences.folder = path.absolute().parent
            self._document.open(draft.scenario, modified=True)

    def choose_and_open(self) -> None:
        if path := choose_file(self._window, tr("Open a plan"), self._preferences.folder, file_filter()):
            self.open(path)

    def choose_and_import(self) -> None:
        title = tr("Import a spreadsheet")
        if path := choose_file(self._window, title, self._preferences.folder, file_filter()):
            self._import(path)

    def import_log(self, draft: Document, parent: QWidget) -> bool:
        """The control room's log, into a dialog's draft. True if the user went ahead."""
        path = choose_file(parent, tr("Import the log"), self._preferences.folder, file_filter())
        return path is not None and import_into(draft, path, parent, as_log=True)

    def open(self, path: Path, dropped: bool = False) -> None:
        """An operator's file goes to the import preview if it was dropped, or is not a sound plan."""
        with busy_cursor():
            digest, reading = digest_of(path), read_workbook(path)
        if reading.scenario is None and (reading.ours or not _has_cells(path)):
            self._refuse(path, reading)
        elif not _stands_alone(reading) or (dropped and not reading.ours):
            self._import(path)
        elif self._saving.may_discard():
            # Saving the open plan may have rewritten this very file.
            self._show(path, reading if digest_of(path) == digest else read_workbook(path))

    def offer_reload(self) -> None:
        """If the open workbook was changed elsewhere, in Excel say, lest old figures be optimised."""
        file = self._document.file
        if file is None or (digest := digest_of(file.path)) in ("", file.digest, self._declined):
            return
        self._declined = digest
        question = tr("{name} has been changed by another window or program. Reload it?", name=file.path.name)
        if ask(self._window, question, tr("Reload"), refusal=tr("Keep what is here")) == 0:
            self.open(file.path)

    def _refuse(self, path: Path, reading: Reading) -> None:
        if not path.exists():
            self._preferences.recent_files = [p for p in self._preferences.recent_files if p != path]
        reasons = [say(problem.message) for problem in reading.problems]
        tell(self._window, "\n\n".join([tr("{name} could not be opened.", name=path.name), *reasons]))

    def _import(self, path: Path) -> None:
        self._document.settle()
        self._runner.finish_now()
        if import_into(self._document, path, self._window):
            self._preferences.folder = path.absolute().parent
            self.announced.emit(tr("Imported {name}.", name=path.name))

    def _show(self, path: Path, reading: Reading) -> None:
        scenario, path = reading.scenario, path.absolute()
        assert scenario is not None
        if example := example_at(path):
            name = tr("{title} (invented data)", title=example.title)
            self._document.open(scenario.with_plan(with_settings(scenario.plan, name=name)), invented=True)
        else:
            self._preferences.remember_file(path)
            file = SavedFile(path, digest_of(path), scenario.plan.settings.start) if reading.ours else None
            self._document.open(scenario, file, problems=reading.problems)


def _has_cells(path: Path) -> bool:
    """A file with any cells can be taught, even if no table was recognised."""
    try:
        return any(sheet.rows for sheet in read_sheets(path))
    except UserError:
        return False


def _stands_alone(reading: Reading) -> bool:
    return reading.scenario is not None and (reading.ours or not has_errors(reading.problems))
