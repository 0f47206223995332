"""Save, Export, the template and printing, and the question before unsaved work is dropped.

The writers are imported when first used: they would double the time that the window takes to open.
"""

import hashlib
from collections.abc import Callable
from itertools import count
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.orders.revision import Revision, missing_from
from desktopapp.domain.problems import Message, UserError
from desktopapp.domain.scenario import Scenario, same_week
from desktopapp.examples import example_at
from desktopapp.gui.document.open_document import Document, SavedFile
from desktopapp.gui.document.preferences import Preferences
from desktopapp.gui.document.runner import Runner
from desktopapp.gui.widgets.prompts import ask, busy_cursor, choose_new_name, file_stem, tell
from desktopapp.presentation.language import say, tr
from desktopapp.presentation.order_words import issue_words
from desktopapp.safe_write import FileInUse, WouldOverwrite


def digest_of(path: Path) -> str:
    """Empty for a file that is gone or cannot be read."""
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return ""


def document_name(document: Document) -> str:
    return document.file.path.name if document.file else document.plan.settings.name or tr("Untitled plan")


class Saving(QObject):
    announced = Signal(str)

    def __init__(self, document: Document, runner: Runner, preferences: Preferences, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._runner, self._preferences, self._window = document, runner, preferences, window

    def may_discard(self) -> bool:
        """Offer to save unsaved work, a running optimiser's best included. False if the user cancels."""
        self._document.settle()
        self._runner.finish_now()
        if not self._leave_trial():
            return False
        if not self._document.modified:
            return True
        question = tr("Save the changes to {name}?", name=document_name(self._document))
        answer = ask(self._window, question, tr("Save"), tr("Don't save"))
        return answer is not None and (answer == 1 or self.save())

    def save(self) -> bool:
        self._document.settle()
        if not self._leave_trial():
            return False
        self.catch_up()
        return self._save(self._document.scenario)

    def save_as(self) -> bool:
        self._document.settle()
        return self._leave_trial() and self._save_to(None, self._document.scenario)

    def save_issue(self, scenario: Scenario) -> bool:
        """The open plan with one more revision, which the window shows only once it is saved."""
        if self.catch_up() or self.has_forked() or not self._save(scenario):
            return False
        self._document.keep_revisions(scenario.revisions)
        return True

    def catch_up(self) -> bool:
        """Take in what colleagues have issued in this plan's file, and say so. True if there was any."""
        ours, saved = self._document.scenario.revisions, self._saved_revisions()
        if missing_from(saved, ours) or not (new := missing_from(ours, saved)):
            return False
        self._document.keep_revisions((*ours, *new))
        news = [": ".join(filter(None, (say(issue_words(each)), each.note))) for each in new]
        lead = tr(
            "Orders have been issued in {name} since it was read here:", name=document_name(self._document)
        )
        advice = tr(
            "They are kept. Your schedule is now a draft of revision {number}, with its changes marked.",
            number=new[-1].number + 1,
        )
        tell(self._window, "\n\n".join([lead, "\n".join(news), advice]))
        return True

    def has_forked(self) -> bool:
        """Whether the file holds other revisions under this plan's numbers. If so, the user is told."""
        lacking = missing_from(self._document.scenario.revisions, self._saved_revisions())
        if lacking:
            text = tr(
                "{name} holds issued orders that differ from those here: {revision}. Open it again to issue.",
                name=document_name(self._document),
                revision=issue_words(lacking[-1]),
            )
            tell(self._window, text)
        return bool(lacking)

    def export(self) -> None:
        from desktopapp.spreadsheets.exporting.export import export_workbook

        self._document.settle()
        self._write_copy(
            tr("Export to Excel"),
            tr("{name} - schedule", name=self._stem()),
            lambda path: export_workbook(self._document.scenario, path),
        )

    def write_template(self) -> None:
        from desktopapp.spreadsheets.exporting.template import write_template

        self._document.settle()
        self._write_copy(
            tr("Save a blank template"),
            tr("Bombeio template"),
            lambda path: write_template(self._document.plan, path),
        )

    def print_schedule(self) -> None:
        from desktopapp.gui.printing.printer import print_schedule

        if print_schedule(self._settled(), self._window):
            self._announce_printed(None)

    def preview_schedule(self) -> None:
        from desktopapp.gui.printing.printer import preview_schedule

        preview_schedule(self._settled(), self._window, self._pdf_name(), self._announce_printed)

    def save_pdf(self) -> None:
        from desktopapp.gui.printing.printer import save_pdf

        if path := save_pdf(self._settled(), self._window, self._pdf_name()):
            self._announce_printed(path)

    def preview_review(self) -> None:
        from desktopapp.gui.printing.printer import preview_review

        name = self._folder() / (tr("{name} - how the week went", name=self._stem()) + ".pdf")
        preview_review(self._settled(), self._window, name, self._announce_printed)

    def _leave_trial(self) -> bool:
        """Only the real plan is ever saved. False if the user would rather stay in the trial."""
        if self._document.real:
            question = tr("A trial is open. Is it to take the real plan's place?")
            answer = ask(self._window, question, tr("Throw the trial away"), tr("Keep the trial"))
            if answer is None:
                return False
            self._runner.finish_now()
            if answer:
                self._document.keep_trial(tr("Keep the trial"))
            else:
                self._document.discard_trial()
        return True

    def _announce_printed(self, pdf: Path | None) -> None:
        self.announced.emit(tr("Saved {name}.", name=pdf.name) if pdf else tr("Sent to the printer."))

    def _pdf_name(self) -> Path:
        """Each revision has its own, so that today's orders do not replace yesterday's."""
        name, assessment = self._stem(), self._document.assessment
        if assessment.is_issued:
            name = tr(
                "{name} - revision {number}", name=name, number=assessment.scenario.revisions[-1].number
            )
        return self._folder() / f"{name}.pdf"

    def _settled(self) -> Assessment:
        self._document.settle()
        return self._document.assessment

    def _saved_revisions(self) -> tuple[Revision, ...]:
        """Those in the plan's file now, unless that is another week's."""
        from desktopapp.spreadsheets.exporting.overwriting import issues_in

        file, settings = self._document.file, self._document.plan.settings
        if file is None:
            return ()
        start, revisions = issues_in(file.path)
        other = start and settings.start and not same_week(start, settings.start, settings.horizon_days)
        return () if other else revisions

    def _doubt_about(self, file: SavedFile) -> str | None:
        name, settings = file.path.name, self._document.plan.settings
        if digest_of(file.path) not in ("", file.digest):
            return tr(
                "{name} has been changed by another window or program since it was opened here. "
                "Replacing it would lose those changes.",
                name=name,
            )
        if file.start and file.start != settings.start:
            return tr(
                "{name} holds the plan that starts on {start}, and this one starts at another time.",
                name=name,
                start=file.start,
            )
        return None

    def _save(self, scenario: Scenario) -> bool:
        from desktopapp.spreadsheets.exporting.overwriting import issues_in

        file = self._document.file
        if file and (doubt := self._doubt_about(file)):
            replaceable = not missing_from(scenario.revisions, issues_in(file.path).revisions)
            answers = [tr("Save under another name…"), *[tr("Replace it")] * replaceable]
            if (answer := ask(self._window, doubt, *answers)) != 1:
                return answer == 0 and self._save_to(None, scenario)
        return self._save_to(file.path if file else None, scenario)

    def _save_to(self, path: Path | None, scenario: Scenario) -> bool:
        from desktopapp.spreadsheets.exporting.writing import save_workbook

        path = self._write(tr("Save as"), self._stem(), lambda to: save_workbook(scenario, to), path)
        if path:
            self._preferences.remember_file(path)
            self._document.mark_saved(SavedFile(path, digest_of(path), scenario.plan.settings.start))
        return path is not None

    def _write_copy(self, title: str, stem: str, write: Callable[[Path], None]) -> None:
        def write_elsewhere(path: Path) -> None:
            if self._document.file and path.resolve() == self._document.file.path.resolve():
                raise WouldOverwrite(Message("{name} is the open plan. Choose another name.", name=path.name))
            write(path)

        if path := self._write(title, stem, write_elsewhere, None):
            self._preferences.folder = path.parent

    def _write(self, title: str, stem: str, write: Callable[[Path], None], path: Path | None) -> Path | None:
        """Keeps asking until the file is written or the user gives up."""
        workbooks = tr("Excel workbooks (*.xlsx)")
        while path := path or choose_new_name(self._window, title, self._free_name(stem), workbooks):
            try:
                if example_at(path):
                    raise WouldOverwrite(
                        Message("{name} is an example. Choose another name.", name=path.name)
                    )
                with busy_cursor():
                    write(path)
            except UserError as refusal:
                retry = [tr("Retry")] if isinstance(refusal, FileInUse) else []
                answer = ask(self._window, say(refusal.message), *retry, tr("Save under another name…"))
                if answer is None:
                    return None
                if answer == len(retry):
                    path = None
            else:
                self.announced.emit(tr("Saved {name}.", name=path.name))
                return path
        return None

    def _folder(self) -> Path:
        file = self._document.file
        return file.path.parent if file and file.path.parent.is_dir() else self._preferences.folder

    def _stem(self) -> str:
        file, settings = self._document.file, self._document.plan.settings
        if file and file.start == settings.start:
            return file.path.stem
        return file_stem(settings.name)

    def _free_name(self, stem: str) -> Path:
        folder = self._folder()
        paths = (folder / (f"{stem} ({n}).xlsx" if n > 1 else f"{stem}.xlsx") for n in count(1))
        return next(path for path in paths if not path.exists())
