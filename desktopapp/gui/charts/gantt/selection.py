"""The selected batch, rest or ship, and the edits to it. Each edit, and each whole drag, is one undo step."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, QTimer, Signal

from desktopapp.domain import steering as edits
from desktopapp.domain.model import Blend, Model
from desktopapp.domain.plan.easing import HOUR
from desktopapp.domain.plan.ships import has_begun, with_ship_at
from desktopapp.domain.problems import Message
from desktopapp.domain.replay import Replay, Violation, replay, worsened
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.domain.steering import Block, Obstacle, Obstructed
from desktopapp.gui.document.focus import Focus, Selection
from desktopapp.gui.document.open_document import Document
from desktopapp.presentation.language import say, tr

_FEEDBACK_MS = 6000
_OBSTACLES = {
    Obstacle.PAST: Message("The past is fixed and cannot be changed."),
    Obstacle.EDGE: Message("That is outside the plan's dates."),
    Obstacle.LOCK: Message("A locked batch or rest is in the way."),
    Obstacle.NO_ROOM: Message("There is no room for the other batches."),
    Obstacle.OTHER_WAY: Message("The pipe is pumping the other way then."),
    Obstacle.PAUSE: Message("The pumps stop for the peak then."),
}


@dataclass
class _Drag:
    origin: Scenario
    block: Block | None  # None for a ship
    before: Replay
    result: Scenario


class Steering(QObject):
    changed = Signal()
    drag_ended = Signal()

    def __init__(self, document: Document, focus: Focus, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._focus = document, focus
        self.block: Block | None = None
        self.ship: int | None = None  # a row of Movements, selected instead of a block
        self.editable = True
        self.refusal = ""  # why the last edit was not made
        self.harm: tuple[Violation, ...] = ()  # what the last edit made worse
        self._drag: _Drag | None = None
        self._feedback_timer = QTimer(self, singleShot=True, interval=_FEEDBACK_MS)
        self._feedback_timer.timeout.connect(self._withdraw_feedback)
        document.changed.connect(self._follow_document)
        document.replaced.connect(self._forget)
        focus.selected.connect(self._follow_focus)

    @property
    def scenario(self) -> Scenario:
        """What is on screen. A preview carries no locks of its own, so a drag's are kept here."""
        return self._drag.result if self._drag else self._document.assessment.scenario

    @property
    def model(self) -> Model | None:
        return self._document.assessment.model

    @property
    def dragging(self) -> bool:
        return self._drag is not None

    @property
    def can_edit(self) -> bool:
        return self.editable and self.model is not None and not self.dragging

    def is_past(self, block: Block) -> bool:
        return self.model is not None and block.start < self.model.now

    def set_editable(self, editable: bool) -> None:
        self.cancel_drag()
        self.editable = editable
        self.changed.emit()

    def select(self, block: Block | None) -> None:
        self.block, self.ship, self.refusal, self.harm = block, None, "", ()
        if block:
            self._focus.select(Selection(pipeline=block.pipeline))
        self.changed.emit()

    def select_ship(self, row: int) -> None:
        self.block, self.ship, self.refusal, self.harm = None, row, "", ()
        self.changed.emit()

    def can_move_ship(self, row: int) -> bool:
        plan = self._document.plan
        return self.editable and not has_begun(plan, plan.movements[row])

    def select_at(self, pipeline: str, period: int) -> None:
        if self.model:
            self.select(edits.block_at(self.scenario, self.model, pipeline, period))

    def select_free_period(self) -> bool:
        """Find where a new batch can go: the selection, or the next free period from it or the cursor."""
        model, block = self.model, self.block
        if model is None or not model.lines:
            return False
        if block and block.is_free and not self.is_past(block):
            return True
        names = [line.name for line in model.routes]
        pipeline = next((name for name in names if name == self._focus.selection.pipeline), names[0])
        line = model.route(block.pipeline if block else pipeline)
        first = block.end if block else int(self._focus.cursor)
        lost = edits.unavailable(self.scenario, model, line.name)
        free = [
            period
            for each in edits.blocks(self.scenario, model, line.name)
            for period in each.periods
            if each.is_free and period >= model.now and period not in lost
        ]
        if not free:
            self.select_at(line.name, first)
            self._notify(refusal=tr("This pipeline has no free period left."))
            return False
        self.select_at(line.name, next((period for period in free if period >= first), free[-1]))
        return True

    # Edits in one step.

    def set_product(self, product: str) -> None:
        if block := self.block:
            label = tr("Change product") if block.product else tr("Add batch")
            self._write(label, replace(block, product=product))

    def delete(self) -> None:
        if block := self.block:
            label = tr("Delete batch") if block.product else tr("Unlock")
            self._write(label, replace(block, product=None, locked=False))

    def toggle_lock(self) -> None:
        if block := self.block:
            self._write(tr("Unlock") if block.locked else tr("Lock"), replace(block, locked=not block.locked))

    def line_is_locked(self) -> bool:
        if not (self.block and self.model):
            return False
        found = edits.blocks(self.scenario, self.model, self.block.pipeline)
        return all(block.locked for block in found if not self.is_past(block))

    def line_lock_title(self) -> str:
        locked = self.line_is_locked()
        if self.block and self.model and isinstance(self.model.route(self.block.pipeline), Blend):
            return tr("Unlock the whole blend") if locked else tr("Lock the whole blend")
        return tr("Unlock the whole pipeline") if locked else tr("Lock the whole pipeline")

    def toggle_line_lock(self) -> None:
        if self.block and self.model and self.can_edit:
            lock, label = not self.line_is_locked(), self.line_lock_title()
            self._document.edit(
                label, edits.with_line_locked(self.scenario, self.model, self.block.pipeline, lock)
            )

    def unlock_all(self) -> None:
        if self.can_edit:
            self._document.edit(tr("Unlock everything"), replace(self.scenario, locks=frozenset()))

    def nudge(self, start_by: int, end_by: int) -> None:
        """Move either end by some periods. On free periods this changes only what is selected."""
        block = self.block
        if self.ship is not None and self.model and self.begin_drag():
            self.drag_ship_by(start_by * self.model.period_hours)
            self.finish_drag()
        if block is None or block.start + start_by >= block.end + end_by:
            return
        if block.is_free:
            self.select_free_span(
                block.start if end_by else block.end - 1,
                block.end + end_by - 1 if end_by else block.start + start_by,
            )
        elif self.begin_drag():
            self.drag_to(block.start + start_by, block.end + end_by)
            self.finish_drag()

    def select_free_span(self, anchor: int, period: int) -> None:
        """Select from one free period towards another, as far as the line is free."""
        if self.block and self.model:
            found = edits.blocks(self.scenario, self.model, self.block.pipeline)
            free = next(block for block in found if anchor < block.end)
            period = min(max(period, free.start), free.end - 1)
            self.select(replace(free, start=min(anchor, period), end=max(anchor, period) + 1))

    # Dragging.

    def begin_drag(self) -> bool:
        block, ship = self.block, self.ship
        if not self.can_edit or (block is None and ship is None):
            return False
        if (block and self.is_past(block)) or (ship is not None and not self.can_move_ship(ship)):
            self._notify(refusal=say(_OBSTACLES[Obstacle.PAST]))
            return False
        scenario = self._document.scenario
        self._drag = _Drag(scenario, self.block, self._played(), scenario)
        self._notify()
        return True

    def drag_to(self, start: int, end: int) -> None:
        drag, model = self._drag, self.model
        if not (drag and drag.block and model and self.block):
            return
        if (start, end) != (self.block.start, self.block.end):
            try:
                drag.result = edits.with_block_moved(drag.origin, model, drag.block, start, end)
            except Obstructed as refused:
                self._notify(say(_OBSTACLES[refused.obstacle]), self.harm)
                return
            self.block = replace(drag.block, start=start, end=end)
            if drag.result.schedule:
                self._document.preview(drag.result.schedule)
            else:
                self._document.end_preview()
            self._notify(harm=worsened(drag.before, self._played()))
        elif self.refusal:
            self._notify(harm=self.harm)

    def drag_ship_by(self, hours: int) -> None:
        """It stays out of the past, and begins within the days that are drawn."""
        drag, row, shown = self._drag, self.ship, self._document.assessment.outlook or self._played()
        if drag is None or row is None:
            return
        plan, model = drag.origin.plan, shown.model
        old, earliest = plan.movements[row].start, plan.settings.replan_from or model.start
        assert old
        start = min(max(old + hours * HOUR, earliest), model.moment(model.periods) - HOUR)
        if start != drag.result.plan.movements[row].start:
            drag.result = drag.origin.with_plan(with_ship_at(plan, row, start))
            self._document.preview_scenario(drag.result)
            self._notify(harm=worsened(drag.before, self._played()) if drag.origin.schedule else ())

    def finish_drag(self) -> None:
        drag, self._drag = self._drag, None
        if drag:
            refusal, harm = self.refusal, self.harm
            self._document.edit(_drag_label(drag.block, self.block), drag.result)
            self._notify(refusal, harm)
            self.drag_ended.emit()

    def cancel_drag(self) -> None:
        drag, self._drag = self._drag, None
        if drag:
            self.block = drag.block
            self._document.end_preview()
            self._notify()
            self.drag_ended.emit()

    def _write(self, label: str, block: Block) -> None:
        if not (self.model and self.can_edit):
            return
        try:
            scenario = edits.with_block(self._document.scenario, self.model, block)
        except Obstructed as refused:
            self._notify(refusal=say(_OBSTACLES[refused.obstacle]))
            return
        before, self.block = self._played(), block
        self._document.edit(label, scenario)
        self._notify(harm=worsened(before, self._played()))

    def _played(self) -> Replay:
        assert self.model is not None
        return self._document.assessment.replay or replay(self.model, Schedule())

    def _notify(self, refusal: str = "", harm: tuple[Violation, ...] = ()) -> None:
        self.refusal, self.harm = refusal, harm
        self._feedback_timer.start()
        self.changed.emit()

    def _withdraw_feedback(self) -> None:
        if not self.dragging:
            self.refusal, self.harm = "", ()
            self.changed.emit()

    def _follow_document(self) -> None:
        if self._drag:
            if self._drag.origin is self._document.scenario:
                return
            self._drag = None  # something else, such as Undo, changed the scenario under the drag
        model = self.model
        self.block = edits.found_again(self.scenario, model, self.block) if self.block and model else None
        if self.ship is not None and (model is None or self.ship >= len(self.scenario.plan.movements)):
            self.ship = None
        self.refusal, self.harm = "", ()
        self.changed.emit()

    def _follow_focus(self, selection: Selection) -> None:
        if self.block and self.block.pipeline != selection.pipeline:
            self.cancel_drag()
            self.select(None)

    def _forget(self) -> None:
        self._drag, self.block, self.ship = None, None, None


def _drag_label(before: Block | None, after: Block | None) -> str:
    if before is None or after is None:
        return tr("Move ship")
    moved = len(after.periods) == len(before.periods)
    if before.product:
        return tr("Move batch") if moved else tr("Resize batch")
    return tr("Move rest") if moved else tr("Resize rest")
