"""The morning in one place: the moment, what was pumped, the measured stocks, and what all that breaks."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta

from PySide6.QtCore import QSignalBlocker, QSize
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.morning import actuals_as_ordered, with_standing_orders
from desktopapp.domain.plan import LineVolumes, Plan
from desktopapp.domain.problems import Place
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import ACTUALS, MEASURED, with_settings
from desktopapp.gui.document.focus import Focus
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.editors.plan_editors import PlanEditor
from desktopapp.gui.morning.clock_field import ClockField
from desktopapp.gui.morning.consequences import Consequences
from desktopapp.gui.morning.recording import as_recorded, at_moment, gauge_of, with_earlier_actuals
from desktopapp.gui.morning.stock_sheet import StockSheet
from desktopapp.gui.widgets.labels import embolden, plain_label
from desktopapp.gui.widgets.prompts import ask
from desktopapp.presentation.language import day_name, say, tr, tr_count

_SIZE = QSize(1240, 680)


class ActualsDialog(QDialog):
    """It works on a draft of its own, so that Cancel leaves the open plan alone."""

    def __init__(
        self,
        base: Assessment,
        moment: datetime,
        import_log: Callable[[Document, QWidget], bool],
        parent: QWidget,
    ) -> None:
        super().__init__(parent)
        assert base.model
        self._base, self._model, self._import_log = base, base.model, import_log
        self._standing = standing = with_standing_orders(base)
        self.wants_repair = False
        self.setWindowTitle(tr("Actuals and measured stocks"))
        self.resize(_SIZE.boundedTo(parent.screen().availableSize() * 0.93))
        plan = at_moment(standing.plan, base, moment, None)
        # Without the proofs, which are slow to check at every entry.
        self.draft = Document(replace(standing, plan=plan, proof=None, outlook_proof=None), self)
        self.day, self.time = QComboBox(), ClockField()
        self.actuals = PlanEditor(self.draft, Focus(self), ACTUALS, self, compact=True)
        self.stocks = StockSheet(self.draft, base.model, standing.plan.measured)
        self.consequences = Consequences(self.draft, base)
        self.remark = plain_label(wrap=True)
        self.paste_button = _button(tr("Paste the log"), self._paste_log)
        self.import_button = _button(tr("Import the log…"), self._import)
        self.real_button = _button(tr("Use real volumes"), self._use_real_volumes)
        self.record_only = _button(tr("Only record"), self.accept)
        self.proceed = _button("", self._proceed)
        self._lay_out()
        self.day.currentIndexChanged.connect(self._change_moment)
        self.time.entered.connect(self._change_moment)
        self.draft.changed.connect(self._refresh)
        self.stocks.fell_short.connect(self.remark.setText)
        self.consequences.place_chosen.connect(self._reveal)
        self.consequences.tank_chosen.connect(self.stocks.reveal)
        QShortcut(QKeySequence.StandardKey.Undo, self, self.draft.undo_stack.undo)
        QShortcut(QKeySequence.StandardKey.Redo, self, self.draft.undo_stack.redo)
        QShortcut(QKeySequence("Ctrl+Return"), self, self._proceed)
        self._refresh()

    def scenario(self) -> Scenario:
        return as_recorded(self._standing.with_plan(self.draft.plan), self._model)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not event.spontaneous():
            self._go_to_new_rows()

    def accept(self) -> None:
        self._settle()
        if self.draft.assessment.replay and self.time.since_midnight() is not None:
            super().accept()

    def reject(self) -> None:
        """One Escape too many must not lose a morning's typing."""
        self._settle()
        question = tr("Discard what you have entered here?")
        if not self.draft.modified or ask(self, question, tr("Discard it"), refusal=tr("Go back")) == 0:
            super().reject()

    def _settle(self) -> None:
        self.time.settle()
        self.draft.settle()

    def _proceed(self) -> None:
        self._settle()
        self.wants_repair = self.consequences.broken
        self.accept()

    def _lay_out(self) -> None:
        model = self._model
        first, last = model.start.date(), model.moment(model.periods).date()
        self._days = [first + timedelta(days=offset) for offset in range((last - first).days + 1)]
        self.day.addItems([day_name(day) for day in self._days])
        moment = QHBoxLayout()
        for widget in (_heading(tr("The situation on")), self.day, self.time):
            moment.addWidget(widget)
        moment.addSpacing(12)
        moment.addWidget(self.remark, 1)
        self._pumping = QStackedWidget()
        self._pumping.addWidget(self._whole_lots_page())
        self._pumping.addWidget(self.actuals)
        log = QHBoxLayout()
        self._pumping_title = _heading("")
        log.addWidget(self._pumping_title, 1)
        log.addWidget(self.paste_button)
        log.addWidget(self.import_button)
        tables = QGridLayout()
        tables.addLayout(log, 0, 0)
        tables.addWidget(_heading(tr("Measured stocks: a blank keeps the calculated one")), 0, 1)
        tables.addWidget(self._pumping, 1, 0)
        tables.addWidget(self.stocks, 1, 1)
        tables.setColumnStretch(0, 2)
        tables.setColumnStretch(1, 1)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        for button in (self.proceed, self.record_only):
            buttons.addButton(button, QDialogButtonBox.ButtonRole.ActionRole)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(moment)
        layout.addLayout(tables, 1)
        layout.addWidget(self.consequences)
        layout.addWidget(buttons)

    def _whole_lots_page(self) -> QWidget:
        page, row = QWidget(), QHBoxLayout()
        advice = tr(
            "This plan is in whole lots, so the schedule is taken as pumped up to that moment. "
            "In real volumes you can enter the times and volumes that were really pumped."
        )
        row.addWidget(self.real_button)
        row.addStretch()
        layout = QVBoxLayout(page)
        layout.addWidget(plain_label(advice, wrap=True))
        layout.addLayout(row)
        layout.addStretch()
        return page

    def _refresh(self) -> None:
        settings, recorded = self.draft.plan.settings, self.scenario().schedule
        if recorded and recorded != self.draft.assessment.scenario.schedule:
            self.draft.preview(recorded)
        if (moment := settings.replan_from) and moment.date() in self._days:
            with QSignalBlocker(self.day):
                self.day.setCurrentIndex(self._days.index(moment.date()))
            self.time.show_time(moment.time())
        self._pumping.setCurrentIndex(int(settings.real))
        self._pumping_title.setText(
            tr("What was pumped: correct only what differed from the orders")
            if settings.real
            else tr("What was pumped")
        )
        self.paste_button.setVisible(settings.real)
        self.import_button.setVisible(settings.real)
        self.remark.setText(self._what_is_lost())
        broken, valid = self.consequences.broken, self.draft.assessment.replay is not None
        again = tr("Record and repair") if self._standing.revisions else tr("Record and optimise")
        self.proceed.setText(again if broken else tr("Record"))
        self.proceed.setEnabled(valid)
        self.record_only.setVisible(broken)

    def _what_is_lost(self) -> str:
        moment, remarks = self.draft.plan.settings.replan_from, []
        later = sum(bool(r.moment and moment and r.moment > moment) for r in self._standing.plan.measured)
        if later:
            remarks.append(
                tr_count(
                    "{count} stock measured after this moment will be dropped.",
                    "{count} stocks measured after this moment will be dropped.",
                    later,
                )
            )
        if self._base.changes:
            remarks.append(tr("The issued orders take the place of the draft."))
        return " ".join(remarks)

    def _edit(self, plan: Plan) -> None:
        self.draft.edit_plan(say(ACTUALS.label), plan)

    def _change_moment(self) -> None:
        clock, day = self.time.since_midnight(), self._days[self.day.currentIndex()]
        if clock is None:
            self.remark.setText(tr("Type the time as 07:30 or 7h30."))
            return
        moment = datetime(day.year, day.month, day.day) + clock
        self.draft.settle()
        self._edit(at_moment(self.draft.plan, self._base, moment, self.draft.plan.settings.replan_from))
        self._refresh()  # the same moment in other words changes nothing in the draft

    def _use_real_volumes(self) -> None:
        plan = with_settings(self.draft.plan, line_volumes=LineVolumes.REAL)
        until = plan.settings.replan_from or self._model.start
        self._edit(replace(plan, actuals=actuals_as_ordered(self._base, until)))
        self._go_to_new_rows()

    def _go_to_new_rows(self) -> None:
        if self.draft.plan.settings.real:
            view = self.actuals.view
            self.actuals.reveal(Place(ACTUALS.key, len(self._standing.plan.actuals), "start"))
            view.scrollTo(view.currentIndex(), view.ScrollHint.PositionAtTop)
        else:
            self.stocks.setFocus()

    def _paste_log(self) -> None:
        """In place of the rows that were offered."""
        if not QApplication.clipboard().text().strip():
            self.remark.setText(tr("Copy the log's rows first, in the order of this table's columns."))
            return
        self.draft.settle()
        recorded = self._standing.plan.actuals
        self.draft.undo_stack.beginMacro(say(ACTUALS.label))
        self._edit(replace(self.draft.plan, actuals=()))
        self.actuals.reveal(Place(ACTUALS.key, 0, ACTUALS.columns[0].key))
        self.actuals.paste()
        self._edit(with_earlier_actuals(self.draft.plan, recorded))
        self.draft.undo_stack.endMacro()

    def _import(self) -> None:
        """A log of pumping takes the place of the rows that were offered. One of stocks leaves them."""
        self._settle()
        before, recorded = self.draft.plan, self._standing.plan.actuals
        target = Document(self.draft.scenario.with_plan(replace(before, actuals=recorded)))
        if not self._import_log(target, self):
            return
        plan = target.plan
        if plan.settings.start != before.settings.start:
            self.remark.setText(tr("That file is the plan of another week, so nothing was taken from it."))
            return
        moment = plan.settings.replan_from or before.settings.replan_from
        assert moment
        gauged = [row.moment for row in plan.measured if row.moment and row not in before.measured]
        if gauged and plan.actuals != recorded:
            # A bulletin says nothing of the hours after it, which must not pass for hours of rest.
            recorded_until = self._standing.plan.settings.replan_from or self._model.start
            ends = (row.end or moment for row in plan.actuals)
            moment = min(moment, max(recorded_until, *gauged, *ends))
        offered = at_moment(before, self._base, moment, before.settings.replan_from)
        actuals = offered.actuals if plan.actuals == recorded else plan.actuals
        self._edit(replace(offered, actuals=actuals, measured=plan.measured))
        if moment != before.settings.replan_from:
            self.remark.setText(tr("The day and time are now those at which the log ends."))

    def _reveal(self, place: Place) -> None:
        if place.table == ACTUALS.key:
            self.actuals.reveal(place)
        elif place.table == MEASURED.key and place.row is not None:
            row = self.draft.plan.measured[place.row]
            self.stocks.reveal(gauge_of(self.draft.plan, row))
        elif place.column == "replan_from":
            self.time.setFocus()


def _button(text: str, run: Callable[[], None]) -> QPushButton:
    """Never the default, since Enter moves about the tables."""
    button = QPushButton(text, autoDefault=False)
    button.clicked.connect(run)
    return button


def _heading(text: str) -> QLabel:
    label = plain_label(text)
    embolden(label)
    return label
