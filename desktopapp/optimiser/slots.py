"""When is best? The plan is optimised once for each start that an outage or a ship could have.

Orders that are issued, or were chosen with margins or later weeks in mind, get the least repair. Otherwise
each start gets the cheapest schedule, which can be proven.
"""

import threading
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

from desktopapp.domain.assessment import COST_TOLERANCE, Assessment, Status, assess
from desktopapp.domain.diagnosis.wording import violation_words
from desktopapp.domain.discretise import discretise
from desktopapp.domain.orders.changes import disturbance
from desktopapp.domain.questions.contrast import as_revision, order_changes, tanks_in_danger
from desktopapp.domain.questions.slots import SURVEY_SECONDS, Placing, Slot, Survey, Verdict
from desktopapp.domain.replay import Replay, replay
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.result import Options, Result
from desktopapp.optimiser.solve import solve

_GLANCE_SECONDS = 1.2  # of work for each start at first, so that the whole picture comes soon
_SECOND_LOOK_SECONDS = 6.0  # for those that the glance left open
_BASE_SECONDS = 3.0  # for the plan as it stands, unless its schedule is proven best


def survey_slots(
    scenario: Scenario,
    placing: Placing,
    *,
    on_progress: Callable[[Survey], None] | None = None,
    stop: threading.Event | None = None,
    seconds: float = SURVEY_SECONDS,
) -> Survey:
    """The likeliest starts are tried first. Those that there was no time for are left out."""
    surveyor = _Surveyor(scenario, placing, Deadline(seconds, *([stop] if stop else [])))
    survey = surveyor.opening()

    def look(start: datetime, seconds: float) -> None:
        nonlocal survey
        if not surveyor.deadline.over and (slot := surveyor.slot(survey, start, seconds)):
            survey = surveyor.rebased(survey, slot).with_slot(slot)
            if on_progress:
                on_progress(survey)

    for start in sorted(placing.starts, key=surveyor.clash):
        look(start, _GLANCE_SECONDS)
    for slot in sorted(survey.slots, key=survey.rank):
        # More time would not prove a repair to be the least, but it may make the later weeks safe again.
        safe_repair = survey.by_repair and slot.verdict is Verdict.WORKS and not slot.dangers
        if not (slot.proven or safe_repair):
            look(slot.start, _SECOND_LOOK_SECONDS)
    return survey


class _Stop(threading.Event):
    """Ends one start's run, when it is set or when the whole survey is over."""

    def __init__(self, deadline: Deadline) -> None:
        super().__init__()
        self._deadline = deadline

    def is_set(self) -> bool:
        return super().is_set() or self._deadline.over


class _Surveyor:
    def __init__(self, scenario: Scenario, placing: Placing, deadline: Deadline) -> None:
        self._placing, self.deadline = placing, deadline
        self._shown = shown = assess(scenario)
        model = shown.ahead or shown.model
        assert model
        self._by_repair = bool(scenario.revisions) or model.has_wishes
        self._base = shown
        if scenario.schedule is None and self._by_repair:
            self._base = self._solved(scenario, Options(repair=True))
        elif not self._by_repair and shown.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            self._base = self._solved(scenario, Options(effort=_BASE_SECONDS))
        if shown.replay is None:
            self._shown = self._base

    def opening(self) -> Survey:
        base, played = self._base, self._costed(self._base)
        days = played.model.periods * played.model.period_hours // 24
        works = base.replay and not base.replay.violations
        return Survey(self._placing, self._by_repair, days, played.cost if works else None)

    def rebased(self, survey: Survey, slot: Slot) -> Survey:
        """A start's schedule may also suit the plan as it stands. That is no saving by the outage."""
        model, schedule = self._base.model, slot.scenario.schedule
        if self._by_repair or not (model and schedule):
            return survey
        played = replay(model, schedule)
        cheaper = not played.violations and (survey.cost is None or played.cost < survey.cost)
        return replace(survey, cost=played.cost) if cheaper else survey

    def clash(self, start: datetime) -> tuple[int, float]:
        """How badly the schedule as it stands would do with this start."""
        plan = self._placing.plan_with(self._base.scenario.plan, start)
        played = replay(discretise(plan), self._base.scenario.schedule or Schedule())
        return sum(each.last - each.first + 1 for each in played.violations), played.excess

    def slot(self, survey: Survey, start: datetime, seconds: float) -> Slot | None:
        """None if it was cut short before anything was known."""
        base, shown = self._base, self._shown
        trial = base.scenario.with_plan(self._placing.plan_with(base.scenario.plan, start))
        trial = next((slot.scenario for slot in survey.slots if slot.start == start), trial)
        if bound := self._known_bound(trial):
            trial = _with_a_schedule_at(bound, trial, survey)
        standing = (as_revision(base),) if self._by_repair else ()
        options = Options(effort=seconds, repair=self._by_repair)
        found = self._solved(replace(trial, revisions=standing), options, bound)
        found = assess(replace(found.scenario, revisions=trial.revisions), like=found)
        played, end, cost = found.replay, start + self._placing.length, self._costed(found).cost
        assert played
        if played.violations:
            proven = found.status is Status.INFEASIBLE
            if self.deadline.over and not proven:
                return None
            reason = violation_words(played, max(played.violations, key=lambda each: each.amount))
            verdict = Verdict.IMPOSSIBLE if proven else Verdict.NOT_FOUND
            return Slot(start, end, found.scenario, verdict, proven, cost, reason=reason)
        made = order_changes(shown, found)
        return Slot(
            start,
            end,
            found.scenario,
            Verdict.WORKS,
            not made if self._by_repair else found.status is Status.OPTIMAL,
            cost,
            made,
            disturbance(made, played.model.moment(played.model.now)),
            tuple(tank for tank in tanks_in_danger(found) if tank not in tanks_in_danger(base)),
        )

    def _costed(self, assessment: Assessment) -> Replay:
        """With the outlook, if the plan as it stands has one, since a week may only put its pumping off."""
        played = (self._base.outlook and assessment.outlook) or assessment.replay
        assert played
        return played

    def _known_bound(self, trial: Scenario) -> float:
        """Closing a line cannot make the plan cheaper, unless that excuses the line from a rule."""
        base, subject = self._base, self._placing.subject
        closes = isinstance(subject, Outage) and not subject.flow and self._placing.row is None
        if self._by_repair or not (closes and base.model and base.bound):
            return 0.0
        kept = set(discretise(trial.plan).restrictions()).issuperset(base.model.restrictions())
        return base.bound if kept else 0.0

    def _solved(self, scenario: Scenario, options: Options, known_bound: float = 0.0) -> Assessment:
        stop = _Stop(self.deadline)

        def stop_once_settled(result: Result) -> None:
            least = result.status is Status.FEASIBLE and result.cost <= known_bound + COST_TOLERANCE
            if result.status is Status.INFEASIBLE or (known_bound and least):
                stop.set()

        found = solve(scenario, options, on_progress=stop_once_settled, stop=stop).scenario
        if found.proof and found.proof.bound is not None and found.proof.bound < known_bound:
            found = replace(found, proof=replace(found.proof, bound=known_bound))
        return assess(found)


def _with_a_schedule_at(bound: float, trial: Scenario, survey: Survey) -> Scenario:
    """Another start's schedule may suit this one too, and cost no more than the bound. That saves a run."""
    model = discretise(trial.plan)
    cheapest = (slot for slot in survey.workable if slot.cost <= bound + COST_TOLERANCE)
    for schedule in dict.fromkeys(n.scenario.schedule for n in sorted(cheapest, key=survey.rank)):
        if schedule and not replay(model, schedule).violations:
            return replace(trial, schedule=schedule)
    return trial
