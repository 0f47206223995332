"""The open scenario, its undo history and its assessment. Views read and edit through here."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from desktopapp.domain.plan import Plan
from desktopapp.domain.scenario import Assessment, Scenario, assess
from desktopapp.domain.schedule import Schedule


class _Edit(QUndoCommand):
    def __init__(
        self, label: str, before: Scenario, after: Scenario, show: Callable[[Scenario], None]
    ) -> None:
        super().__init__(label)
        self._before, self._after, self._show = before, after, show

    def undo(self) -> None:
        self._show(self._before)

    def redo(self) -> None:
        self._show(self._after)


class Document(QObject):
    changed = Signal()  # the assessment is new
    replaced = Signal()  # another scenario was opened; `changed` follows
    baseline_changed = Signal()

    def __init__(self, scenario: Scenario, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.path: Path | None = None
        self.scenario = scenario
        self.assessment = assess(scenario)  # of the scenario, or of a preview while one is shown
        self.baseline: Assessment | None = None

    @property
    def plan(self) -> Plan:
        return self.scenario.plan

    def open(self, scenario: Scenario, path: Path | None = None) -> None:
        self.path, self.scenario, self.assessment = path, scenario, assess(scenario)
        self.undo_stack.clear()
        self.set_baseline(None)
        self.replaced.emit()
        self.changed.emit()

    def edit(self, label: str, scenario: Scenario) -> None:
        """Make one undoable step. An edit that changes nothing leaves no step."""
        if scenario == self.scenario:
            self.end_preview()
        else:
            self.undo_stack.push(_Edit(label, self.scenario, scenario, self._show))

    def edit_plan(self, label: str, plan: Plan) -> None:
        self.edit(label, self.scenario.with_plan(plan))

    def preview(self, schedule: Schedule) -> None:
        """Show a schedule without keeping it: one being dragged, or the optimiser's best so far."""
        self.assessment = assess(replace(self.scenario, schedule=schedule))
        self.changed.emit()

    def end_preview(self) -> None:
        if self.assessment.scenario is not self.scenario:
            self._show(self.scenario)

    def set_baseline(self, baseline: Assessment | None) -> None:
        self.baseline = baseline
        self.baseline_changed.emit()

    def _show(self, scenario: Scenario) -> None:
        self.scenario, self.assessment = scenario, assess(scenario)
        self.changed.emit()
