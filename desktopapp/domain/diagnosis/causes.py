"""The likeliest causes of each violation. They are only ranked here: a remedy is what proves one."""

from dataclasses import dataclass, replace

from desktopapp.domain.assessment import Assessment, remembered
from desktopapp.domain.diagnosis.cause import Cause, lock_cause, restriction_causes
from desktopapp.domain.diagnosis.suspects import suspects
from desktopapp.domain.model import TOLERANCE
from desktopapp.domain.replay import Violation
from desktopapp.domain.rules.locks import active_locks

MOST_CAUSES = 5
MOST_EXAMINED = 100  # violations whose causes are sought, so that a huge plan that breaks everything opens


@dataclass(frozen=True)
class Trouble:
    """Violations that have the same weightiest cause."""

    cause: Cause | None
    violations: tuple[Violation, ...]
    examined: bool = True  # or else no cause was sought

    @property
    def worst(self) -> Violation:
        return max(self.violations, key=lambda violation: violation.amount)


@remembered
def causes(assessment: Assessment, violation: Violation) -> tuple[Cause, ...]:
    """The weightiest first."""
    played, plan = assessment.replay, assessment.scenario.plan
    assert played is not None
    if violation.tank is None:
        own = restriction_causes(plan, violation.restriction) if violation.restriction else []
        locked = any(
            name == violation.pipeline and k <= violation.last
            for name, k, _ in active_locks(played.model, assessment.scenario.locks)
        )
        return (*own, *([lock_cause(violation.pipeline or "")] if locked else []))
    totals: dict[Cause, tuple[float, float]] = {}
    for cause, rarity, volume in suspects(assessment, played, violation, violation.tank):
        totals[cause] = rarity, volume + totals.get(cause, (0, 0))[1]
    weights = {
        c: (rarity * min(1, volume / violation.amount), volume)
        for c, (rarity, volume) in totals.items()
        if volume > TOLERANCE
    }
    return tuple(sorted(weights, key=weights.__getitem__, reverse=True)[:MOST_CAUSES])


def troubles(assessment: Assessment) -> tuple[Trouble, ...]:
    """In the order of their first violations."""
    groups: dict[object, list[tuple[Violation, Cause | None]]] = {}
    violations = assessment.replay.violations if assessment.replay else ()
    for violation in violations[:MOST_EXAMINED]:
        cause = next(iter(causes(assessment, violation)), None)
        # One ship may come too late for one tank and take too much of another.
        ship = (
            cause and cause.place and cause.place.table == "movements" and replace(cause.place, column=None)
        )
        groups.setdefault(ship or cause or violation, []).append((violation, cause))
    found = tuple(
        Trouble(max(group, key=lambda each: each[0].amount)[1], tuple(violation for violation, _ in group))
        for group in groups.values()
    )
    rest = violations[MOST_EXAMINED:]
    return (*found, Trouble(None, rest, examined=False)) if rest else found
