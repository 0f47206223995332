"""Why the tapes of a sequence solution cannot be timed, or not as cheaply as it supposed."""

from collections.abc import Callable, Iterator

from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.windows import Conflict, Rule, Tapes, Windows

_MOST_CONFLICTS = 4
_LARGEST_TO_SHRINK = 60


def quick_conflicts(
    fixed: Tapes, is_known: Callable[[Rule], bool], deadline: Deadline
) -> Iterator[set[Rule]]:
    """Small sets of rules that no timing can keep together, each about different tanks."""
    rules = fixed.rules()
    for _ in range(_MOST_CONFLICTS):
        conflict = _conflict(fixed, rules)
        if conflict is None:
            return
        # Rules that the sequence model already has cost nothing, so the others are tried for removal first.
        for rule in sorted(conflict, key=lambda rule: (is_known(rule), rule))[:_LARGEST_TO_SHRINK]:
            deadline.check()
            if rule in conflict and (smaller := _conflict(fixed, sorted(conflict - {rule}))) is not None:
                conflict = smaller
        yield conflict
        involved = {(rule.index, rule.keep_moving) for rule in conflict}
        rules = [rule for rule in rules if (rule.index, rule.keep_moving) not in involved]


def _conflict(fixed: Tapes, rules: list[Rule]) -> set[Rule] | None:
    try:
        Windows(fixed, rules)
    except Conflict as conflict:
        return conflict.rules
    return None
