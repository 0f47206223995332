"""What the Schedule menu does: optimise, repair, try, compare and go on to the next week."""

from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QInputDialog, QWidget

from desktopapp.domain.assessment import COST_TOLERANCE, Assessment, Status, assess
from desktopapp.domain.diagnosis.cautions import Topic
from desktopapp.domain.plan import LineVolumes
from desktopapp.domain.problems import Message
from desktopapp.domain.rules.final_limits import FINAL_COVER, USUAL_COVER_HOURS
from desktopapp.domain.rules.site_tariffs import has_peak, without_peak
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.domain.tables import with_settings
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.document.preferences import LONGEST_TIME_LIMIT, Preferences
from desktopapp.gui.document.runner import Job, Runner
from desktopapp.gui.files.saving import Saving
from desktopapp.gui.scheduling.comparison_panel import NO_PEAK_TARIFF
from desktopapp.gui.scheduling.next_week_dialog import NextWeekDialog
from desktopapp.gui.widgets.prompts import run_dialog
from desktopapp.optimiser.remedies import Remedy
from desktopapp.optimiser.result import DEFAULT_TIME_LIMIT, Options, Result
from desktopapp.presentation.language import say, tr

_OF_SCHEDULE = [topic for topic in Topic if topic is not Topic.IMBALANCE]


class Offer(NamedTuple):
    """Two ways on from issued orders. It stands while one of them is the open scenario."""

    repair: Assessment
    cheapest: Assessment

    @property
    def saving(self) -> float:
        """Over all the days that are looked at, since neither is meant to be cheapest for the week alone."""
        whole = self.repair.outlook and self.cheapest.outlook
        repair, cheapest = (each.outlook if whole else each.replay for each in self)
        assert repair and cheapest
        return repair.cost - cheapest.cost


class Scheduling(QObject):
    blocked = Signal()  # the plan's errors stand in the way of what was asked
    started = Signal()
    offered = Signal()
    announced = Signal(str)

    def __init__(
        self, document: Document, runner: Runner, saving: Saving, preferences: Preferences, window: QWidget
    ) -> None:
        super().__init__(window)
        self._document, self._runner, self._saving = document, runner, saving
        self._preferences, self._window = preferences, window
        self._optimising = Job(Message("Optimising…"), self._keep_schedule)
        self._offer: Offer | None = None

    @property
    def offer(self) -> Offer | None:
        stands = any(each.scenario is self._document.scenario for each in self._offer or ())
        return self._offer if stands else None

    def optimise(self) -> None:
        """Once orders are issued, the least repair is taken, and the cheapest schedule is offered."""
        self._document.settle()
        if not self._document.scenario.revisions:
            self._run(self._optimising)
            return
        self._run(
            Job(Message("Seeking the least repair…"), self._keep_schedule, repair=True),
            Job(Message("Seeking the cheapest schedule, to compare…"), self._offer_cheapest, _if_workable),
        )

    def apply_remedy(self, remedy: Remedy) -> None:
        self._document.edit(say(remedy.message).rstrip("."), remedy.scenario)
        self.announced.emit(tr("The week works now. Optimise to improve it."))

    def choose_time_limit(self) -> None:
        dialog = QInputDialog(self._window)
        dialog.setWindowTitle(tr("Time limit"))
        dialog.setLabelText(tr("Let the optimiser work for this many seconds:"))
        dialog.setIntRange(1, LONGEST_TIME_LIMIT)
        dialog.setIntValue(self._preferences.time_limit or int(DEFAULT_TIME_LIMIT))
        if run_dialog(dialog):
            self._preferences.time_limit = dialog.intValue()

    def open_trial(self) -> None:
        self._hold_still()
        self._document.open_trial(tr("Open a trial"))

    def keep_trial(self) -> None:
        self._hold_still()
        self._document.keep_trial(tr("Keep the trial"))

    def discard_trial(self) -> None:
        self._hold_still()
        self._document.discard_trial()

    def compare_peak(self) -> None:
        """Optimise under the plan's own tariff, then under the other, which becomes the baseline."""
        self._document.settle()
        if has_peak(self._document.plan):
            activity = Message("Optimising without the peak tariff…")
        else:
            activity = Message("Optimising with the peak tariff…")
        self._run(self._optimising, Job(activity, self._keep_other_tariff, _under_other_tariff))

    def use_real_volumes(self) -> None:
        plan = with_settings(self._document.plan, line_volumes=LineVolumes.REAL)
        self._document.edit_plan(tr("Use real volumes"), plan)
        self.optimise()

    def add_final_cover(self) -> None:
        plan = with_settings(self._document.plan, final_cover_hours=USUAL_COVER_HOURS)
        self._document.edit_plan(tr("Add final cover"), plan)
        self.optimise()

    def start_next_week(self) -> None:
        document, assessment = self._document, self.settled()
        if assessment is None:
            return
        dialog = NextWeekDialog(assessment, document.invented, self._window)
        if run_dialog(dialog):
            following = dialog.scenario()  # read now: the dialog is deleted once another one runs
            if dialog.wants_cover:
                self.add_final_cover()
            elif self._saving.may_discard():
                document.open(following, invented=document.invented, modified=True)
                hours = FINAL_COVER.of(following.plan.settings)
                if hours != FINAL_COVER.of(assessment.scenario.plan.settings):
                    self.announced.emit(tr("The final cover is now {hours} h.", hours=hours))

    def settled(self) -> Assessment | None:
        """The schedule, held still for a dialog. None, with the errors pointed out, if there is none."""
        self._hold_still()
        if self._document.assessment.replay is None:
            self.blocked.emit()
            return None
        return self._document.assessment

    def _hold_still(self) -> None:
        self._document.settle()
        self._runner.finish_now()

    def _run(self, *jobs: Job) -> None:
        if self._document.assessment.status is Status.INVALID:
            self.blocked.emit()
        else:
            self._runner.start(Options(time_limit=self._preferences.time_limit or DEFAULT_TIME_LIMIT), *jobs)
            self.started.emit()

    def _keep_schedule(self, result: Result) -> None:
        if result.scenario.schedule:
            self._document.edit(tr("Optimise"), self._with_answer(result).scenario)

    def _offer_cheapest(self, result: Result) -> None:
        self._offer = None
        if result.scenario.schedule:
            repair, cheapest = self._document.assessment, self._with_answer(result)
            offer = Offer(repair, cheapest)
            better = offer.saving > COST_TOLERANCE or _risks(cheapest) < _risks(repair)
            if better and cheapest.orders != repair.orders and _if_workable(cheapest):
                self._offer = offer
            elif better and _if_workable(cheapest):  # the same orders, with better weeks after them
                self._keep_schedule(result)
            elif repair.orders_stand:
                self.announced.emit(tr("The standing orders still work."))
            else:
                self.announced.emit(tr("No cheaper schedule was found."))
        self.offered.emit()

    def _with_answer(self, result: Result) -> Assessment:
        """A run that is stopped early proves less than the last one did, and then the old proof stays."""
        old, new = self._document.scenario, self._document.with_answer(result.scenario)
        found = assess(new, like=self._document.assessment)
        mixtures = (
            assess(replace(new, proof=proof, outlook_proof=outlook_proof), like=found)
            for proof in dict.fromkeys((old.proof or new.proof, new.proof))
            for outlook_proof in dict.fromkeys((old.outlook_proof or new.outlook_proof, new.outlook_proof))
        )
        return max(mixtures, key=_how_much_is_proven)

    def _keep_other_tariff(self, result: Result) -> None:
        found = result.scenario
        if found.schedule:
            name = Message("With peak tariff") if has_peak(found.plan) else NO_PEAK_TARIFF
            # Replayed under this plan's tariff, which is what either schedule would really pay.
            priced = Scenario(self._document.plan, found.schedule, outlook=found.outlook)
            self._document.set_baseline(assess(priced, like=self._document.assessment), name)


def _how_much_is_proven(assessment: Assessment) -> tuple[bool, float, float]:
    settled = assessment.status in (Status.OPTIMAL, Status.INFEASIBLE)
    return settled, assessment.bound or 0.0, assessment.outlook_bound or 0.0


def _risks(assessment: Assessment) -> list[int]:
    """How many tanks or lines each topic's warnings are about, the most serious topic first."""
    return [sum(1 + len(c.others) for c in assessment.cautions if c.topic is topic) for topic in _OF_SCHEDULE]


def _if_workable(assessment: Assessment) -> Scenario | None:
    return assessment.scenario if assessment.replay and not assessment.replay.violations else None


def _under_other_tariff(assessment: Assessment) -> Scenario:
    scenario, model = assessment.scenario, assessment.model
    assert model is not None
    # Only the past is kept: starting from this schedule would bias the other tariff's answer.
    past = scenario.schedule and Schedule.of(
        {name: lots[: model.now] for name, lots in scenario.schedule.rows}
    )
    plan = (
        without_peak(scenario.plan)
        if has_peak(scenario.plan)
        else with_settings(scenario.plan, peak_surcharge=None)
    )
    return Scenario(plan, past if model.now else None, scenario.locks)
