"""Everything a workbook holds, and what can honestly be said of its schedule."""

import hashlib
from dataclasses import dataclass, replace
from enum import StrEnum

from desktopapp.domain.cells import with_name_replaced
from desktopapp.domain.model import Model
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Message, Place, Problem, warning
from desktopapp.domain.replay import Replay, replay
from desktopapp.domain.schedule import Lock, Schedule
from desktopapp.domain.validation import examine

COST_TOLERANCE = 1e-3


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"
    INVALID = "invalid"


@dataclass(frozen=True)
class Proof:
    """What the optimiser proved about the problem with this fingerprint. It lapses when that changes."""

    fingerprint: str
    bound: float | None  # no valid schedule is cheaper; None when there is no valid schedule at all


@dataclass(frozen=True)
class Scenario:
    plan: Plan
    schedule: Schedule | None = None
    locks: frozenset[Lock] = frozenset()
    proof: Proof | None = None

    def with_plan(self, plan: Plan) -> "Scenario":
        """A new start or period length gives the periods another meaning, so the schedule goes with it."""
        old, new = self.plan.settings, plan.settings
        if (old.start, old.period_hours) != (new.start, new.period_hours):
            return Scenario(plan)
        return replace(self, plan=plan)

    def with_name_replaced(self, table: str, old: str, new: str) -> "Scenario":
        """Rename a site, product or pipeline in the plan, the schedule and the locks."""
        lines = {old: new} if table == "pipelines" else {}
        products: dict[str | None, str] = {old: new} if table == "products" else {}
        # A deleted line leaves its row and locks behind. They must not pass to a line that takes its name.
        deleted = set(lines.values()) - set(self.plan.names("pipelines"))
        schedule = self.schedule and Schedule.of(
            {
                lines.get(name, name): [products.get(p, p) for p in lots]
                for name, lots in self.schedule.rows
                if name not in deleted
            }
        )
        locks = frozenset(
            Lock(lines.get(name, name), k, products.get(p, p))
            for name, k, p in self.locks
            if name not in deleted
        )
        return Scenario(with_name_replaced(self.plan, table, old, new), schedule, locks, self.proof)


@dataclass(frozen=True)
class Assessment:
    """A scenario validated and replayed: the one source for the window, reports and workbooks."""

    scenario: Scenario
    problems: tuple[Problem, ...]
    model: Model | None  # None while the plan has errors
    replay: Replay | None  # None without a model or a schedule
    status: Status  # UNKNOWN also when there is no schedule, or an edited one breaks a rule
    bound: float | None = None
    restricted: bool = False  # the proof holds only given the locks or the fixed past

    @property
    def gap(self) -> float | None:
        """How far a valid schedule's cost can be above the best, as a fraction of that cost."""
        if self.replay is None or self.replay.violations or self.bound is None:
            return None
        return max(0.0, 1 - self.bound / self.replay.cost) if self.replay.cost else 0.0


def assess(scenario: Scenario) -> Assessment:
    return assess_examined(scenario, *examine(scenario.plan))


def assess_examined(scenario: Scenario, problems: tuple[Problem, ...], model: Model | None) -> Assessment:
    """For a caller that has examined the plan already, and tries many schedules on it."""
    if model is None:
        return Assessment(scenario, problems, None, None, Status.INVALID)
    if scenario.schedule is None:
        return Assessment(scenario, problems, model, None, Status.UNKNOWN)
    played = replay(model, scenario.schedule)
    problems += limits_already_passed(played)
    status = Status.UNKNOWN if played.violations else Status.FEASIBLE
    proof, locks = scenario.proof, active_locks(model, scenario.locks)
    # A proof made without locks still holds once some are added.
    for assumed in (frozenset[Lock](), locks):
        if proof and proof.fingerprint == fingerprint(model, scenario.schedule, assumed):
            if any(scenario.schedule.lots(name, model.periods)[k] != product for name, k, product in assumed):
                break
            restricted = bool(assumed) or model.now > 0
            return Assessment(
                scenario, problems, model, played, status_of(played, proof.bound), proof.bound, restricted
            )
    return Assessment(scenario, problems, model, played, status)


def limits_already_passed(played: Replay | None) -> tuple[Problem, ...]:
    """Replanning lets such a tank stay where it is, so no violation would tell of it."""
    if played is None:
        return ()
    model, found = played.model, []
    for tank, curve in zip(model.tanks, played.tanks.values(), strict=True):
        if curve.tank == tank:
            continue
        values = {**tank.key._asdict(), "moment": model.moment(model.now), "level": curve.levels[model.now]}
        if curve.tank.minimum < tank.minimum:
            found.append(
                Message(
                    "{site} {product} is already below its minimum on {moment}, at {level:.0f} m³. "
                    "The schedule only keeps it from falling further.",
                    **values,
                )
            )
        else:
            found.append(
                Message(
                    "{site} {product} is already above its capacity on {moment}, at {level:.0f} m³. "
                    "The schedule only keeps it from rising further.",
                    **values,
                )
            )
    return tuple(warning(message, Place("settings", 0, "replan_from")) for message in found)


def status_of(played: Replay, bound: float | None) -> Status:
    """The status of a replayed schedule, given a proof's bound."""
    if played.violations:
        return Status.INFEASIBLE if bound is None else Status.UNKNOWN
    return Status.OPTIMAL if bound is not None and played.cost <= bound + COST_TOLERANCE else Status.FEASIBLE


def active_locks(model: Model, locks: frozenset[Lock]) -> frozenset[Lock]:
    """The locks that bind: on a line that exists, in a period that is still to come."""
    names = {line.name for line in model.lines}
    return frozenset(
        lock for lock in locks if lock.pipeline in names and model.now <= lock.period < model.periods
    )


def fingerprint(model: Model, schedule: Schedule | None, locks: frozenset[Lock]) -> str:
    """Identifies an optimisation problem, whatever the order of the plan's rows. Saved in workbooks."""

    def rounded(*numbers: float) -> list[int]:
        return [round(number * 10_000) for number in numbers]

    past = schedule or Schedule()
    facts = (
        rounded(model.volume_weight, model.interface_weight, model.surcharge * 100, *model.peak_share),
        (model.keep_moving, model.now, sorted(map(sorted, model.forbidden))),
        sorted(
            (
                n.name,
                n.origin,
                n.destination,
                rounded(n.lot),
                n.fill,
                sorted(n.closed),
                past.lots(n.name, model.now),
            )
            for n in model.lines
        ),
        sorted(
            (
                tuple(t.key),
                rounded(t.initial, t.minimum, t.capacity, t.final_low, t.final_high, *t.net),
                [rounded(*measurement) for measurement in t.measured],
            )
            for t in model.tanks
        ),
        sorted((lock.pipeline, lock.period, lock.product or "") for lock in locks),
    )
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:24]
