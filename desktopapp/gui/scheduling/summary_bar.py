"""The schedule in plain words. It turns into a red banner when the schedule breaks limits.

Its height never changes, or the Gantt would move under a batch that is being dragged.
"""

import math

from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from desktopapp.domain.assessment import Status
from desktopapp.domain.diagnosis.cautions import Topic
from desktopapp.domain.replay import Replay
from desktopapp.domain.rules.energy import energy_cost
from desktopapp.domain.rules.tariff import in_reais
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.document.runner import Runner
from desktopapp.gui.widgets.icons import icon
from desktopapp.gui.widgets.labels import OneLineLabel, embolden, tooltip_text
from desktopapp.gui.widgets.theme import Tone
from desktopapp.presentation.costs import cost_text, main_costs_sentence, saving_sentence, split_sentence
from desktopapp.presentation.language import say, tr
from desktopapp.presentation.sentences import reais
from desktopapp.presentation.verdicts import (
    figures,
    outlook_claim,
    safety,
    safety_first,
    summary,
    tank_names,
    verdict,
)

BANNER = QColor("#B3261E")
_ON_BANNER = QColor("#FFFFFF")
_ICON_SIZE = 24
_STEPS = 1000
_RISKS = set(Topic) - {Topic.MEASUREMENT, Topic.IMBALANCE, Topic.SUPPOSITION}


class SummaryBar(QWidget):
    problem_requested = Signal()
    costs_requested = Signal()

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document, self._runner = document, runner
        self.alarming = False
        self._tone = Tone.NEUTRAL
        self._picture = QLabel()
        self.headline, self.detail = OneLineLabel(), OneLineLabel()
        embolden(self.headline, 1.12)
        self.progress = QProgressBar(maximum=_STEPS)
        self.progress.setFixedWidth(150)
        self.show_button = QPushButton(tr("Show me"))
        self.show_button.clicked.connect(self.problem_requested)
        self.cost_button = QPushButton()
        self.cost_button.clicked.connect(self.costs_requested)
        words = QVBoxLayout()
        words.setSpacing(0)
        words.addWidget(self.headline)
        words.addWidget(self.detail)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 4, 10, 4)
        layout.setSpacing(10)
        layout.addWidget(self._picture)
        layout.addLayout(words, 1)
        layout.addWidget(self.cost_button)
        layout.addWidget(self.progress)
        layout.addWidget(self.show_button)
        self.setFixedHeight(self.headline.fontMetrics().height() + self.fontMetrics().height() + 12)
        document.changed.connect(self._refresh)
        runner.running_changed.connect(self._refresh)
        runner.progressed.connect(self._refresh)
        self._refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        tint = self._tone.colour()
        tint.setAlpha(28)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(BANNER if self.alarming else tint)
            painter.drawRoundedRect(QRectF(self.rect()), 5, 5)

    def _refresh(self) -> None:
        assessment, running = self._document.assessment, self._runner.running
        played, invalid = assessment.replay, assessment.status is Status.INVALID
        blank = not (self._document.plan.pipelines or self._document.plan.tanks)
        self.alarming = bool(played and played.violations) and not running
        self.progress.setVisible(running)
        self.show_button.setVisible(self.alarming or (invalid and not blank))
        self._offer_costs(None if running else played)
        if running:
            self._show_progress()
        elif blank:
            advice = tr("Enter the network, the tanks and the line fill, or import a spreadsheet.")
            self._show("information", Tone.NEUTRAL, tr("The plan is empty."), advice)
        elif invalid:
            self._show("warning", Tone.WARNING, verdict(assessment), tr("They are listed under Problems."))
        elif played is None:
            self._show(
                "information", Tone.NEUTRAL, verdict(assessment), tr("Press Optimise (F5) to make one.")
            )
        elif self.alarming and assessment.orders_stand and assessment.status is Status.UNKNOWN:
            advice = _joined(self._tanks_past(), tr("Press Optimise (F5) for the least repair."))
            self._show("warning", Tone.BAD, tr("The standing orders now break limits."), advice)
        elif self.alarming:
            detail = _joined(self._tanks_past(), figures(played), self._score(), self._past())
            self._show("warning", Tone.BAD, verdict(assessment), detail)
        else:
            self._show_workable()

    def _offer_costs(self, played: Replay | None) -> None:
        """Only where there is money to show."""
        plan, button = self._document.assessment.scenario.plan, self.cost_button
        energy = energy_cost(plan, played) if played else None
        button.setVisible(energy is not None)
        if played and energy is not None:
            whole = tr("Cost: {amount}", amount=reais(played.cost))
            button.setText(whole if in_reais(plan) else tr("Energy: {amount}", amount=reais(energy)))
            button.setToolTip(
                tooltip_text(_joined(split_sentence(plan, played), saving_sentence(plan, played)))
            )

    def _show_workable(self) -> None:
        assessment = self._document.assessment
        assert assessment.replay
        if safety_first(assessment):
            headline = safety(assessment)
            detail = _joined(figures(assessment.replay), outlook_claim(assessment), self._past())
        else:
            costs = self._score() or main_costs_sentence(assessment.replay)
            headline, detail = summary(assessment), _joined(costs, self._past())
        if any(caution.topic in _RISKS for caution in assessment.cautions):
            self._show("warning", Tone.WARNING, headline, detail)
        else:
            self._show("good", Tone.GOOD, headline, detail)

    def _tanks_past(self) -> str:
        assessment = self._document.assessment
        assert assessment.replay
        already = (c.tank for c in assessment.cautions if c.topic is Topic.ALREADY_PAST)
        tanks = tank_names(filter(None, (*already, *(each.tank for each in assessment.replay.violations))))
        return tanks and tr("Past a limit: {tanks}.", tanks=tanks)

    def _score(self) -> str:
        """A cost in reais has a button instead."""
        plan, played = self._document.assessment.scenario.plan, self._document.assessment.replay
        assert played
        return "" if in_reais(plan) else tr("Cost {cost:.0f}.", cost=played.cost)

    def _past(self) -> str:
        assessment = self._document.assessment
        played, moment = assessment.replay, assessment.scenario.plan.settings.replan_from
        if not (played and moment and played.model.now):
            return ""
        if assessment.orders_stand and not played.violations:
            return tr("As of {moment}, the orders stand.", moment=moment)
        return tr("Fixed up to {moment}.", moment=played.model.moment(played.model.now))

    def _show_progress(self) -> None:
        runner, played = self._runner, self._document.assessment.replay
        seconds, limit = int(runner.seconds), runner.options.time_limit
        self.progress.setValue(min(_STEPS, round(_STEPS * runner.seconds / limit)))
        self.progress.setFormat(
            tr("{seconds} s", seconds=seconds)
            if runner.options.ends_by_itself
            else tr("{seconds} of {limit} s", seconds=seconds, limit=limit)
        )
        valid = played and self._document.previewing and not played.violations
        headline = _joined(say(runner.job.activity), figures(played) if played and valid else "")
        self._show("information", Tone.NEUTRAL, headline, self._so_far())

    def _so_far(self) -> str:
        job, best, shown = self._runner.job, self._runner.best, self._document.assessment
        valid = shown.replay is not None and not shown.replay.violations
        if job.variant and valid and shown.orders_stand:
            return tr("The standing orders still work. Nothing needs to change.")
        if job.variant and valid:
            return tr("The schedule on show is ready, and stays as it is.")
        if best and best.bound is None:
            return tr("No schedule can keep every rule. Looking for the closest.")
        if best is None or best.status not in (Status.FEASIBLE, Status.OPTIMAL):
            return tr("Looking for a schedule that keeps every rule.")
        if job.repair:
            return tr("Orders changed so far: {count}.", count=len(shown.changes)) if valid else ""
        if shown.looks_beyond_cost:
            claim = outlook_claim(shown) if shown.outlook or not shown.ahead else ""
            return _joined(safety(shown), claim) if valid else ""
        cost = cost_text(shown.scenario.plan, best.cost)
        detail = tr("Best cost so far: {cost}.", cost=cost)
        if best.bound and best.cost:
            percent = math.ceil(max(0.0, 1 - best.bound / best.cost) * 1000) / 10
            detail += " " + tr("Within {percent}% of the best.", percent=percent)
        return detail

    def _show(self, picture: str, tone: Tone, headline: str, detail: str) -> None:
        self._tone = tone
        self._picture.setPixmap(icon(picture, _ON_BANNER if self.alarming else None).pixmap(_ICON_SIZE))
        ink = _ON_BANNER if self.alarming else QApplication.palette().windowText().color()
        for label, text in ((self.headline, headline), (self.detail, detail)):
            palette = label.palette()
            palette.setColor(QPalette.ColorRole.WindowText, ink)
            label.setPalette(palette)
            label.setText(text)
        self.update()


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
