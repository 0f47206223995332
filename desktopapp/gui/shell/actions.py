"""Every action of the menus and the toolbar, and when each is available."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence

from desktopapp.domain.rules.final_limits import FINAL_COVER, USUAL_COVER_HOURS
from desktopapp.gui.scheduling.next_week_dialog import final_cover_offer
from desktopapp.gui.shell.about_dialog import AboutDialog
from desktopapp.gui.shell.error_log import LogDialog
from desktopapp.gui.shell.help_window import HelpWindow
from desktopapp.gui.shell.session import Session
from desktopapp.gui.shell.workspace import Workspace
from desktopapp.gui.widgets.icons import icon
from desktopapp.gui.widgets.labels import menu_text, tooltip_text
from desktopapp.gui.widgets.prompts import run_dialog
from desktopapp.presentation.language import tr


class Commands(QObject):
    def __init__(self, session: Session, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._session, self._workspace = session, workspace
        self._pictures: dict[QAction, str] = {}
        self._help: HelpWindow | None = None
        self._add_file_actions()
        self._add_edit_actions()
        self._add_schedule_actions()
        self._add_question_actions()
        self.reset_layout = self._action(tr("Reset the layout"), workspace.reset_layout)
        self.guide = self._action(tr("User guide"), self._show_guide, "F1")
        self.log = self._action(tr("Error log"), lambda: run_dialog(LogDialog(workspace)))
        self.about = self._action(tr("About Bombeio"), lambda: run_dialog(AboutDialog(workspace)))
        session.document.changed.connect(self._refresh)
        session.document.history_changed.connect(self._refresh)
        session.runner.running_changed.connect(self._refresh)
        workspace.pages.turned.connect(self._refresh)
        self.draw_icons()
        self._show_time_limit()
        self._refresh()

    def draw_icons(self) -> None:
        for action, picture in self._pictures.items():
            action.setIcon(icon(picture))

    def _add_file_actions(self) -> None:
        opening, saving, action = self._session.opening, self._session.saving, self._action
        self.new = action(tr("New plan"), opening.new, "Ctrl+N")
        self.open = action(tr("Open…"), opening.choose_and_open, "Ctrl+O", "open")
        self.import_ = action(tr("Import…"), opening.choose_and_import, "Ctrl+I", "import")
        self.save = action(tr("Save"), saving.save, "Ctrl+S", "save")
        self.save_as = action(tr("Save as…"), saving.save_as, "Ctrl+Shift+S")
        self.export = action(tr("Export to Excel…"), saving.export, "Ctrl+E", "export")
        self.export.setIconText(tr("Export"))
        self.template = action(tr("Save a blank template…"), saving.write_template)
        self.print = action(tr("Print…"), saving.print_schedule, "Ctrl+P", "print")
        self.print_preview = action(tr("Print preview…"), saving.preview_schedule)
        self.pdf = action(tr("Save as PDF…"), saving.save_pdf, "Ctrl+Shift+P")
        self.quit = action(tr("Exit"), lambda: self._workspace.window().close(), "Ctrl+Q")

    def _add_edit_actions(self) -> None:
        history = self._session.document.undo_stack
        self.undo = self._action(tr("Undo"), history.undo, "Ctrl+Z", "undo")
        self.redo = self._action(tr("Redo"), history.redo, "Ctrl+Y; Ctrl+Shift+Z", "redo")
        self.clipboard = [
            self._table_action(tr("Cut"), "cut", "Ctrl+X"),
            self._table_action(tr("Copy"), "copy", "Ctrl+C"),
            self._table_action(tr("Paste"), "paste", "Ctrl+V"),
        ]
        self.rows = [
            self._table_action(tr("Add row"), "add_row"),
            self._table_action(tr("Delete rows"), "delete_rows"),
        ]

    def _add_schedule_actions(self) -> None:
        session, scheduling, action = self._session, self._session.scheduling, self._action
        self.optimise = action(tr("Optimise"), scheduling.optimise, "F5", "optimise")
        self.stop = action(tr("Stop"), session.runner.stop, "Shift+F5", "stop")
        self.automatic_limit = action(tr("Automatic"), lambda: self._limit_time(fixed=False))
        self.fixed_limit = action("", lambda: self._limit_time(fixed=True))
        morning = session.morning
        self.actuals = action(
            tr("Record actuals…"), lambda: morning.record_actuals(session.focus), "Ctrl+R", "replan"
        )
        self.actuals.setIconText(tr("Actuals"))
        self.clear_replanning = action(tr("Cancel the replanning"), morning.cancel_replanning)
        self.issue = action(tr("Issue orders…"), morning.issue, "Ctrl+Shift+E", "issue")
        self.issue.setIconText(tr("Issue"))
        self.revisions = action(tr("Issued revisions…"), morning.show_revisions)
        self.final_cover = action(final_cover_offer(), scheduling.add_final_cover)
        self.next_week = action(
            tr("Start next week…"), scheduling.start_next_week, "Ctrl+Shift+N", "next_week"
        )
        self.compare_peak = action(tr("Compare with and without the peak tariff"), scheduling.compare_peak)

    def _add_question_actions(self) -> None:
        workspace, scheduling, action = self._workspace, self._session.scheduling, self._action
        self.why = action(tr("Why this batch?"), workspace.ask_why)
        self.open_trial = action(tr("What if? Open a trial"), scheduling.open_trial, "Ctrl+T")
        self.keep_trial = action(tr("Keep the trial"), scheduling.keep_trial)
        self.discard_trial = action(tr("Throw the trial away"), scheduling.discard_trial)
        self.when = action(tr("When is best?…"), workspace.ask_when, "Ctrl+J")
        self.review = action(tr("How did the week go?…"), self._session.saving.preview_review)
        gantt = workspace.pages.schedule_view.gantt.commands
        gantt.context_menu.addSeparator()
        gantt.context_menu.addAction(self.why)
        gantt.ship_menu.addAction(self.when)

    def _action(self, text: str, run: Callable[[], object], keys: str = "", picture: str = "") -> QAction:
        action = QAction(text, self)
        action.setIconText(text.rstrip("…"))
        action.setShortcuts(QKeySequence.listFromString(keys) if keys else [])
        action.triggered.connect(lambda: run())  # without Qt's `checked`
        if picture:
            self._pictures[action] = picture
            _set_tooltip(action, text.rstrip("…"))
        return action

    def _table_action(self, text: str, method: str, keys: str = "") -> QAction:
        action = self._action(text, partial(self._call_editor, method), keys)
        # The menu only shows the keys. Each table, and the cell being typed in, handles them itself.
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        return action

    def _call_editor(self, method: str) -> None:
        getattr(self._workspace.pages.editor, method)()

    def _limit_time(self, fixed: bool) -> None:
        if fixed:
            self._session.scheduling.choose_time_limit()
        else:
            self._session.preferences.time_limit = None
        self._show_time_limit()

    def _show_time_limit(self) -> None:
        seconds = self._session.preferences.time_limit
        self.fixed_limit.setText(tr("Fixed, {seconds} s…", seconds=seconds) if seconds else tr("Fixed…"))
        for action, chosen in ((self.automatic_limit, not seconds), (self.fixed_limit, bool(seconds))):
            action.setCheckable(True)
            action.setChecked(chosen)

    def _show_guide(self) -> None:
        self._help = self._help or HelpWindow(self._workspace)
        self._help.show()
        self._help.raise_()
        self._help.activateWindow()

    def _refresh(self) -> None:
        document, idle = self._session.document, not self._session.runner.running
        assessment, settings, real = document.assessment, document.plan.settings, document.real is None
        scheduled, in_table = assessment.replay is not None, self._workspace.pages.editor is not None
        for available, actions in (
            (idle, [self.optimise]),
            (idle and real, [self.compare_peak, self.export]),
            (not idle, [self.stop]),
            (idle and scheduled and real, [self.print, self.print_preview, self.pdf]),
            (scheduled, [self.actuals, self.why]),
            (scheduled and real, [self.issue, self.next_week]),
            (bool(document.scenario.revisions), [self.revisions]),
            (idle and FINAL_COVER.of(settings) < USUAL_COVER_HOURS, [self.final_cover]),
            (settings.replan_from is not None, [self.clear_replanning]),
            (real, [self.open_trial]),
            (not real, [self.keep_trial, self.discard_trial]),
            (assessment.model is not None, [self.when]),
            (idle and scheduled and real and bool(document.scenario.revisions), [self.review]),
            (in_table, self.clipboard + self.rows),
            (document.undo_stack.canUndo(), [self.undo]),
            (document.undo_stack.canRedo(), [self.redo]),
        ):
            for action in actions:
                action.setEnabled(available)
        self.final_cover.setVisible(not settings.looks_ahead)
        index = document.undo_stack.index()
        _name_step(self.undo, tr("Undo"), document.step_label(index - 1))
        _name_step(self.redo, tr("Redo"), document.step_label(index))


def _name_step(action: QAction, verb: str, step: str) -> None:
    text = f"{verb}: {step}" if step else verb
    action.setText(menu_text(text))
    _set_tooltip(action, text)


def _set_tooltip(action: QAction, text: str) -> None:
    keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip(tooltip_text(f"{text} ({keys})"))
