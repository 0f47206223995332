"""What can honestly be said of a scenario's schedule."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from desktopapp.domain.allocation.whole import Allocation, Realignment, allocate
from desktopapp.domain.diagnosis.cautions import Caution, Topic, ranked
from desktopapp.domain.diagnosis.logged_numbers import numbers_used_twice
from desktopapp.domain.diagnosis.outlook_cautions import imbalances, stoppages_passed_over
from desktopapp.domain.diagnosis.schedule_cautions import cautions
from desktopapp.domain.diagnosis.tank_cautions import tank_cautions
from desktopapp.domain.discretise import discretise
from desktopapp.domain.model import Model
from desktopapp.domain.notices import NoticeChange, notice_changes
from desktopapp.domain.orders.changes import Change, changes
from desktopapp.domain.orders.numbering import Orders, numbered
from desktopapp.domain.orders.revision import Revision
from desktopapp.domain.outlook.balance import ProductBalance, balances
from desktopapp.domain.outlook.suppositions import days_ahead, suppositions
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Problem
from desktopapp.domain.proof import Proof, digest, fingerprint_given
from desktopapp.domain.replay import Replay, replay
from desktopapp.domain.rules.locks import active_locks
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Lock, Schedule
from desktopapp.domain.validation import examine

COST_TOLERANCE = 1e-3

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"
    INVALID = "invalid"


class Examined:
    """All that follows from a plan alone, worked out once for the many schedules that may be tried on it."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.problems, self.model = examine(plan)
        looks_ahead = self.model and days_ahead(plan) > plan.settings.horizon_days
        self.ahead = discretise(plan, ahead=True) if looks_ahead else None
        self.balances: tuple[ProductBalance, ...] = balances(plan, self.ahead) if self.ahead else ()
        self.supposed = suppositions(plan) if self.ahead else ()
        self.cautions = (*imbalances(plan, self.balances), *stoppages_passed_over(plan, self.supposed))

    @cached_property
    def digest(self) -> str:
        assert self.model
        return digest(self.model)

    @cached_property
    def outlook_digests(self) -> tuple[str, str]:
        """Without the margins, and with them as limits."""
        whole = self.ahead or self.model
        assert whole
        return digest(whole), digest(whole.with_hard_margins())


@dataclass(frozen=True)
class Assessment:
    """A scenario validated and replayed: the one source for the window, reports and workbooks."""

    scenario: Scenario
    problems: tuple[Problem, ...]  # the plan's and the cautions, the most serious first
    model: Model | None  # of the horizon; None while the plan has errors
    replay: Replay | None  # None without a model or a schedule
    status: Status  # UNKNOWN also when there is no schedule, or an edited one breaks a rule
    bound: float | None = None
    restricted: bool = False  # the proof holds only given the locks or the fixed past
    outlook: Replay | None = None  # over all the days that are looked at, once they have been scheduled
    # The least that an equally safe schedule can cost: over the outlook, or without one over the horizon.
    outlook_bound: float | None = None
    examined: Examined | None = field(default=None, compare=False)
    # The answers of `remembered` functions.
    memo: dict[object, Any] = field(default_factory=dict, init=False, compare=False, repr=False)
    allocation: Allocation | None = None  # None without a schedule, or without named tanks

    @property
    def gap(self) -> float | None:
        """How far a valid schedule's cost can be above the best, as a fraction of that cost."""
        return _gap(self.replay, self.bound)

    @property
    def outlook_gap(self) -> float | None:
        return _gap(self.outlook or self.replay, self.outlook_bound)

    @property
    def ahead(self) -> Model | None:
        """The model of all the days that are looked at, or None without look-ahead."""
        return self.examined.ahead if self.examined else None

    @property
    def looks_beyond_cost(self) -> bool:
        """With look-ahead or margins the horizon is not meant to be cheapest, so its bound would mislead."""
        return bool(self.ahead or (self.model and self.model.has_wishes))

    @property
    def balances(self) -> tuple[ProductBalance, ...]:
        return self.examined.balances if self.examined else ()

    @property
    def cautions(self) -> tuple[Caution, ...]:
        return tuple(problem for problem in self.problems if isinstance(problem, Caution))

    @cached_property
    def orders(self) -> Orders:
        """The schedule's batches, numbered as they were last issued."""
        scenario = self.scenario
        return numbered(
            self.model, scenario.schedule, scenario.revisions, scenario.carried, scenario.plan.actuals
        )

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        """Against the last issue. Empty before the first."""
        return self.changes_since(self.scenario.revisions[-1]) if self.scenario.revisions else ()

    @cached_property
    def notice_changes(self) -> tuple[NoticeChange, ...]:
        """The movements and outages that differ from the last issue's."""
        return self.notice_changes_since(self.scenario.revisions[-1]) if self.scenario.revisions else ()

    @cached_property
    def realignments(self) -> tuple[Realignment, ...]:
        """The flows whose tank, or time in it, differs from the last issue's."""
        revisions = self.scenario.revisions
        return self.allocation.realignments(revisions[-1].tank_moves) if self.allocation and revisions else ()

    def changes_since(self, revision: Revision) -> tuple[Change, ...]:
        return changes(revision.orders_from(self.replay.model.start), self.orders) if self.replay else ()

    def notice_changes_since(self, revision: Revision) -> tuple[NoticeChange, ...]:
        return notice_changes(revision, self.scenario.plan, self.replay.model) if self.replay else ()

    @property
    def orders_stand(self) -> bool:
        """The pumping is as it was last issued, though a ship may have moved."""
        return bool(self.scenario.revisions and self.replay) and not self.changes

    @property
    def is_issued(self) -> bool:
        """The orders, notices and tanks are all as last issued. Otherwise it is a draft."""
        return self.orders_stand and not self.notice_changes and not self.realignments


def remembered(
    work_out: Callable[Concatenate[Assessment, _Arguments], _Answer],
) -> Callable[Concatenate[Assessment, _Arguments], _Answer]:
    """Like functools.cache, but each answer is kept in its assessment, and is freed with it."""

    @wraps(work_out)
    def recall(assessment: Assessment, /, *args: _Arguments.args, **named: _Arguments.kwargs) -> _Answer:
        key = work_out, args, tuple(named.items())
        if key not in assessment.memo:
            assessment.memo[key] = work_out(assessment, *args, **named)
        answer: _Answer = assessment.memo[key]
        return answer

    return recall


def assess(scenario: Scenario, like: Assessment | None = None, *, preview: bool = False) -> Assessment:
    """`like`, an earlier assessment, lends whatever has not changed since.

    A preview must be quick, so it also borrows the allocation of named tanks, up to date or not.
    """
    same_plan = like and like.examined and like.examined.plan is scenario.plan
    examined = like.examined if like and like.examined and same_plan else Examined(scenario.plan)
    model, ahead, schedule = examined.model, examined.ahead, scenario.schedule
    if model is None or schedule is None:
        status = Status.UNKNOWN if model else Status.INVALID
        problems = ranked((*examined.problems, *examined.cautions))
        return Assessment(scenario, problems, model, None, status, examined=examined)
    played = replay(model, schedule, like.replay if like else None)
    outlook = None
    if ahead and scenario.outlook:
        outlook = replay(ahead, scenario.whole_schedule(ahead), like.outlook if like else None)
    status, bound, locks = Status.UNKNOWN if played.violations else Status.FEASIBLE, None, None
    if (
        scenario.proof
        and (locks := _locks_assumed(scenario, model, scenario.proof, examined.digest)) is not None
    ):
        status, bound = status_of(played, scenario.proof.bound), scenario.proof.bound
    found = cautions(scenario.plan, played, outlook, examined.cautions, examined.supposed)
    if preview and like:
        allocation, of_tanks = like.allocation, [n for n in like.cautions if n.topic is Topic.ALLOCATION]
    else:
        issued = scenario.revisions[-1].tank_moves if scenario.revisions else ()
        allocation = allocate(scenario.plan, played, issued)
        of_tanks = list(tank_cautions(scenario.plan, played, allocation)) if allocation else []
    return Assessment(
        scenario,
        ranked((*examined.problems, *found, *of_tanks, *numbers_used_twice(scenario))),
        model,
        played,
        status,
        bound,
        restricted=locks is not None and (bool(locks) or model.now > 0),
        outlook=outlook,
        outlook_bound=_outlook_bound(scenario, examined, outlook if ahead else played),
        examined=examined,
        allocation=allocation,
    )


def status_of(played: Replay, bound: float | None) -> Status:
    """The status of a replayed schedule, given a proof's bound."""
    if played.violations:
        return Status.INFEASIBLE if bound is None else Status.UNKNOWN
    return Status.OPTIMAL if bound is not None and played.cost <= bound + COST_TOLERANCE else Status.FEASIBLE


def _locks_assumed(scenario: Scenario, model: Model, proof: Proof, digested: str) -> frozenset[Lock] | None:
    """The locks that the proof assumed, or None if it has lapsed. One made with none outlives new locks."""
    schedule = scenario.schedule or Schedule()
    for assumed in (frozenset[Lock](), active_locks(model, scenario.locks)):
        if proof.fingerprint == fingerprint_given(digested, model, schedule, assumed):
            kept = all(schedule.lots(name, model.periods)[k] == product for name, k, product in assumed)
            return assumed if kept else None
    return None


def _outlook_bound(scenario: Scenario, examined: Examined, whole: Replay | None) -> float | None:
    proof = scenario.outlook_proof
    if proof is None or whole is None:
        return None
    digests = examined.outlook_digests[: 1 if whole.strains else 2]
    holds = any(_locks_assumed(scenario, whole.model, proof, each) is not None for each in digests)
    return proof.bound if holds else None


def _gap(played: Replay | None, bound: float | None) -> float | None:
    if played is None or played.violations or bound is None:
        return None
    return max(0.0, 1 - bound / played.cost) if played.cost > bound + COST_TOLERANCE else 0.0
