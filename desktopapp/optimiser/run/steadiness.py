"""Orders that have gone out should change no more than the new answer needs."""

from itertools import combinations
from statistics import fmean

from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.problem.ranking import Candidate
from desktopapp.optimiser.run.methods import Methods

_MOST_LINES_AT_ONCE = 3  # lines that feed one another can often go back only together
_WORTHWHILE = 0.003, 0.05  # the share of the cost that pays for the least change, and for a reshuffle
_RESHUFFLED = 0.15  # the share of the horizon's cells
_TIDY_SECONDS = 0.3
_RESTORE_SECONDS = 0.15
STEADY_SECONDS = _TIDY_SECONDS + _RESTORE_SECONDS


def worth_changing(given: Candidate, found: Candidate) -> bool:
    """Another run nearly always finds a slightly cheaper way, which is no reason for new orders."""
    pairs = zip(given.week.lines.values(), found.week.lines.values(), strict=True)
    changed = [
        old != new for before, after in pairs for old, new in zip(before.asked, after.asked, strict=True)
    ]
    if not any(changed):
        return True
    least, most = _WORTHWHILE
    share = least + (most - least) * min(1, fmean(changed) / _RESHUFFLED)
    return found.rank < given.rank._replace(cost=given.rank.cost * (1 - share))


def steady(incumbent: Incumbent, methods: Methods, given: Candidate) -> None:
    """The last touches, which cost nothing: fewer starts of the pumps, and fewer lines changed."""
    if incumbent.best is not given and (search := methods.search(incumbent, 0)):
        with methods.searching():
            search.tidy(Deadline(_TIDY_SECONDS))
    restore_given_lines(incumbent, given.schedule, Deadline(_RESTORE_SECONDS))


def restore_given_lines(incumbent: Incumbent, given: Schedule, deadline: Deadline) -> None:
    """Give lines their rows of the given schedule back, wherever the result is as good."""
    rows = dict(given.rows)
    if not any(any(lots) for lots in rows.values()):
        return
    for count in range(1, _MOST_LINES_AT_ONCE + 1):
        changed = [name for name, lots in incumbent.best.schedule.rows if lots != rows[name]]
        for names in combinations(changed, count):
            if deadline.over:
                return
            restored = dict(incumbent.best.schedule.rows) | {name: rows[name] for name in names}
            if (schedule := Schedule.of(restored)) != incumbent.best.schedule:
                incumbent.offer(schedule, or_equal=True)
