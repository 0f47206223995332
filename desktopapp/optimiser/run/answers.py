"""From a scenario to the goals of a run, which know only the future, and from those back to results."""

import time
from collections.abc import Callable
from dataclasses import replace

from desktopapp.domain.assessment import COST_TOLERANCE, status_of
from desktopapp.domain.discretise import discretise
from desktopapp.domain.orders.numbering import schedule_of
from desktopapp.domain.outlook.suppositions import days_ahead
from desktopapp.domain.problems import Problem
from desktopapp.domain.proof import Proof, fingerprint
from desktopapp.domain.replay import Replay, replay
from desktopapp.domain.rules.locks import active_locks
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.domain.validation import checked_model
from desktopapp.optimiser import clock
from desktopapp.optimiser.problem.past import future_of, joined
from desktopapp.optimiser.problem.standing import Standing
from desktopapp.optimiser.problem.task import remaining_task
from desktopapp.optimiser.result import Result
from desktopapp.optimiser.run.goals import Goals
from desktopapp.optimiser.run.steadiness import worth_changing


class Answers:
    def __init__(
        self, scenario: Scenario, repair: bool, on_progress: Callable[[Result], None] | None
    ) -> None:
        self._started, plan = time.monotonic(), scenario.plan
        self._scenario, self._on_progress = scenario, on_progress
        self.model = model = checked_model(plan)
        self.ahead = discretise(plan, ahead=True) if days_ahead(plan) > plan.settings.horizon_days else None
        self.locks, self._whole = active_locks(model, scenario.locks), self.ahead or model
        self._past, standing = scenario.schedule or Schedule(), None
        if repair and scenario.revisions:
            ordered = schedule_of(model, scenario.revisions[-1].orders)
            self._past = scenario.schedule or ordered
            now = plan.settings.replan_from or model.start
            standing = Standing(model, self._past, future_of(model, ordered), scenario.revisions[-1], now)
            scenario = replace(scenario, schedule=joined(model, self._past, standing.future))
        task = replace(remaining_task(self._whole, self._past, self.locks), standing=standing)
        self.goals = Goals(task, future_of(self._whole, scenario.whole_schedule(self._whole)), self.report)
        self._given = self._shown = self.goals.whole.best
        self._played: Replay = replay(model, joined(model, self._past, Schedule()))
        self._past_cost = self._played.cost
        self._fingerprint = fingerprint(model, self._past, self.locks)
        wishful = (self._whole, self._whole.with_hard_margins()) if self._whole.has_wishes else ()
        self._outlook_fingerprints = [fingerprint(each, self._past, self.locks) for each in wishful]
        proof = scenario.outlook_proof
        self._unchanged = proof is not None and proof.fingerprint in self._outlook_fingerprints
        self._first_schedule_seconds: float | None = None
        self._reported: object = None

    @property
    def orders_stand(self) -> bool:
        """In a repair, the issued orders keep every rule and every lock as they are."""
        week = self.goals.week
        standing = week.task.standing
        return standing is not None and week.best.workable and week.best.schedule == standing.future

    def report(self) -> None:
        goals, best = self.goals, self.goals.whole.best
        free = not self._unchanged or goals.settled.is_set() or goals.whole.task.standing
        if free or worth_changing(self._given, best):
            self._shown = best
        if best.workable and self._first_schedule_seconds is None:
            self._first_schedule_seconds = time.monotonic() - self._started
        news = id(self._shown), goals.alone.bound, goals.outlook_bound
        if self._on_progress and news != self._reported:
            self._reported = news
            self._on_progress(self.result())

    def result(self, problems: tuple[Problem, ...] = ()) -> Result:
        given, future, alone = self._scenario, self._shown.schedule, self.goals.alone
        schedule = joined(self.model, self._past, future)
        self._played = played = replay(self.model, schedule)
        bound = None if alone.impossible else self._with_past(alone.bound, played.cost)
        proof = Proof(self._fingerprint, bound)
        if self.orders_stand and given.proof and given.proof.fingerprint == self._fingerprint:
            proof = given.proof
        outlook = joined(self.ahead, self._past, future) if self.ahead and self._has_outlook else None
        scenario = replace(
            given, schedule=schedule, proof=proof, outlook=outlook, outlook_proof=self._outlook_proof()
        )
        status, seconds = status_of(played, proof.bound), time.monotonic() - self._started
        effort = clock.now() if clock.counts_work() else None
        return Result(
            scenario,
            status,
            played.cost,
            proof.bound,
            seconds,
            self._first_schedule_seconds,
            problems,
            effort,
        )

    @property
    def _has_outlook(self) -> bool:
        """Days that are idle only because nothing has been tried on them would raise false alarms."""
        played = self._shown.played
        pumps_later = any(any(line.asked[played.model.horizon :]) for line in played.lines.values())
        return pumps_later or self.goals.looked_ahead or not self._shown.troubled

    def _outlook_proof(self) -> Proof | None:
        """An earlier run's bound for the same problem stays, unless this one has done better."""
        if not self._outlook_fingerprints:
            return None
        found, safe = self.goals.outlook_bound
        played, earlier = self._shown.played, self._scenario.outlook_proof
        bound = self._with_past(found, played.cost + self._past_cost) if found else 0.0
        usable = self._outlook_fingerprints[: 1 if played.strains else 2]
        if (
            earlier
            and earlier.fingerprint in usable
            and bound < (earlier.bound or 0) <= played.cost + self._past_cost
        ):
            return earlier
        return Proof(self._outlook_fingerprints[safe], bound)

    def _with_past(self, bound: float, cost: float) -> float:
        return cost if abs(bound + self._past_cost - cost) <= COST_TOLERANCE else bound + self._past_cost
