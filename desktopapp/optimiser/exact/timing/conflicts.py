"""Why the lineups of a sequence solution cannot be timed, or not as cheaply as it supposed."""

import math
from collections.abc import Iterator

from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.network.conditions import Condition, Timed, subject
from desktopapp.optimiser.exact.timing.lineups import Counts, FixedLineups
from desktopapp.optimiser.exact.timing.windows import Conflict, Windows
from desktopapp.optimiser.tuning import exact as tuning


def windows_and_conditions(
    fixed: FixedLineups, widest: Windows, apart_from: frozenset[tuple[int, int]] = frozenset()
) -> tuple[Windows, list[Timed]]:
    """Boundaries come first: their conditions cost the sequence model less, and make most others needless."""
    conditions = [each for each in fixed.conditions() if subject(each) not in apart_from]
    windows = widest.keeping(conditions)
    inside = fixed.conditions_inside_periods(windows.least, windows.most)
    inside = [each for each in inside if subject(each) not in apart_from]
    return windows.keeping(inside), conditions + inside


def conflicts(
    fixed: FixedLineups, room: Counts, known: frozenset[Condition], deadline: Deadline
) -> Iterator[set[Timed]]:
    """A few small sets of conditions that no timing can keep, each set about different tanks."""
    involved, widest = frozenset[tuple[int, int]](), Windows(fixed, room)
    for _ in range(tuning.MOST_CONFLICTS):
        try:
            windows_and_conditions(fixed, widest, involved)
            return
        except Conflict as conflict:
            found = conflict.conditions
        # Those that the sequence model already has cost nothing, so the others are tried for removal first.
        for condition in sorted(found, key=lambda each: (each in known, each))[: tuning.MOST_REMOVALS]:
            deadline.check()
            try:
                if condition in found:
                    widest.keeping(sorted(found - {condition}))
            except Conflict as conflict:
                found = conflict.conditions
        new = sorted(found - known)
        yield set(new[:: math.ceil(len(new) / tuning.MOST_NEW)]) if new else found
        involved |= {subject(condition) for condition in found}
