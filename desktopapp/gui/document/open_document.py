"""The open scenario, its undo history and its assessment. Views read and edit through here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from desktopapp.domain.assessment import Assessment, assess
from desktopapp.domain.diagnosis.cautions import ranked
from desktopapp.domain.orders.revision import Revision
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Message, Problem
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.presentation.language import current_language


@dataclass(frozen=True)
class SavedFile:
    """The workbook that Save writes to, as it was when this window last read or wrote it."""

    path: Path
    digest: str
    start: datetime | None


class _Trial(NamedTuple):
    real: Assessment  # the plan as it was when the trial was opened
    steps_before: int  # in the undo history


_State = tuple[Scenario, _Trial | None]


class _Edit(QUndoCommand):
    def __init__(
        self, label: str, before: _State, after: _State, show: Callable[[Scenario, _Trial | None], None]
    ) -> None:
        super().__init__(label)
        self.language = current_language()
        self._before, self._after, self._show = before, after, show

    def undo(self) -> None:
        self._show(*self._before)

    def redo(self) -> None:
        self._show(*self._after)


class Document(QObject):
    changed = Signal()  # the assessment is new
    replaced = Signal()  # another scenario was opened; `changed` follows
    baseline_changed = Signal()
    history_changed = Signal()  # a step was made, undone or redone, or the work was saved
    settling = Signal()  # editors should commit the cell being typed in

    def __init__(self, scenario: Scenario, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        # Relayed, because a stack also emits these while it is being destroyed.
        self.undo_stack.indexChanged.connect(self.history_changed)
        self.undo_stack.cleanChanged.connect(self.history_changed)
        self.file: SavedFile | None = None  # never an example or an operator's workbook
        self.scenario = scenario
        self.assessment = assess(scenario)  # of the scenario, or of a preview while one is shown
        self.baseline: Assessment | None = None  # what the charts draw beside the schedule
        self.baseline_name: Message | None = None
        self._trial: _Trial | None = None
        self._invented_name: str | None = None
        self._as_read: tuple[Plan, tuple[Problem, ...]] | None = None

    @property
    def plan(self) -> Plan:
        return self.scenario.plan

    @property
    def real(self) -> Assessment | None:
        """The real plan, while the open scenario is a trial."""
        return self._trial.real if self._trial else None

    @property
    def invented(self) -> bool:
        """An example, or a plan that follows from one, until the user gives it a name of their own."""
        return self.plan.settings.name == self._invented_name

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    @property
    def previewing(self) -> bool:
        return self.assessment.scenario is not self.scenario

    @property
    def problems(self) -> tuple[Problem, ...]:
        """The plan's problems. Until it is edited, they are the reader's, which name the file's cells."""
        if self._as_read and self._as_read[0] is self.plan:
            return ranked(self._as_read[1] + self.assessment.cautions)
        return self.assessment.problems

    def open(
        self,
        scenario: Scenario,
        file: SavedFile | None = None,
        *,
        problems: tuple[Problem, ...] = (),
        invented: bool = False,
        modified: bool = False,
    ) -> None:
        self.file, self.scenario, self.assessment = file, scenario, self._assess(scenario)
        self._trial = None
        self._invented_name = scenario.plan.settings.name if invented else None
        self._as_read = (scenario.plan, problems) if problems else None
        self.undo_stack.clear()
        if modified:
            self.undo_stack.resetClean()
        self.set_baseline(None)
        self.replaced.emit()
        self.changed.emit()

    def mark_saved(self, file: SavedFile) -> None:
        self.file = file
        self.undo_stack.setClean()
        self.history_changed.emit()

    def settle(self) -> None:
        """Call before saving or optimising, so that what is half typed counts."""
        self.settling.emit()

    def step_label(self, index: int) -> str:
        """The name of an undo step, unless it was worded in another language."""
        step = self.undo_stack.command(index)
        return step.text() if isinstance(step, _Edit) and step.language == current_language() else ""

    def edit(self, label: str, scenario: Scenario) -> None:
        """Make one undoable step. An edit that changes nothing leaves no step."""
        if scenario == self.scenario:
            self.end_preview()
        else:
            self._push(label, scenario, self._trial)

    def edit_plan(self, label: str, plan: Plan) -> None:
        self.edit(label, self.scenario.with_plan(plan))

    def open_trial(self, label: str) -> None:
        """Opening and keeping a trial are undo steps, so Undo and Redo also lead in and out of it."""
        self.end_preview()
        if self._trial is None:
            self._push(label, self.scenario, _Trial(self.assessment, self.undo_stack.index()))

    def keep_trial(self, label: str) -> None:
        if self._trial:
            self._push(label, self.scenario, None)

    def discard_trial(self) -> None:
        if self._trial:
            self.undo_stack.setIndex(self._trial.steps_before)

    def keep_revisions(self, revisions: tuple[Revision, ...]) -> None:
        """Take in revisions that are issued and saved. Undo cannot take them back, nor any step before."""
        modified = self.modified
        self.undo_stack.clear()
        if modified:
            self.undo_stack.resetClean()
        self._show(replace(self.scenario, revisions=revisions), None)

    def preview_scenario(self, scenario: Scenario) -> None:
        """Show it without keeping it."""
        self.assessment = assess(scenario, like=self.assessment, preview=True)
        self.changed.emit()

    def preview(self, schedule: Schedule) -> None:
        """Show a schedule that is being dragged, without keeping it."""
        self.preview_scenario(replace(self.scenario, schedule=schedule))

    def preview_answer(self, found: Scenario) -> None:
        """Show the optimiser's best so far, without keeping it."""
        self.preview_scenario(self.with_answer(found))

    def with_answer(self, found: Scenario) -> Scenario:
        """The plan may have changed in ways that the optimiser ignores, and those changes stay."""
        return replace(
            self.scenario,
            schedule=found.schedule,
            proof=found.proof,
            outlook=found.outlook,
            outlook_proof=found.outlook_proof,
        )

    def end_preview(self) -> None:
        if self.previewing:
            self._show(self.scenario, self._trial)

    def set_baseline(self, baseline: Assessment | None, name: Message | None = None) -> None:
        self.baseline, self.baseline_name = baseline, name
        self.baseline_changed.emit()

    def _assess(self, scenario: Scenario) -> Assessment:
        return assess(scenario, like=self.assessment)

    def _push(self, label: str, scenario: Scenario, trial: _Trial | None) -> None:
        self.undo_stack.push(_Edit(label, (self.scenario, self._trial), (scenario, trial), self._show))

    def _show(self, scenario: Scenario, trial: _Trial | None) -> None:
        self.scenario, self.assessment = scenario, self._assess(scenario)
        if trial is not self._trial:
            self._trial = trial
            self.set_baseline(self.real, Message("Real plan"))
        self.changed.emit()
