"""Orders that have gone out should change no more than the new answer needs."""

from itertools import chain, combinations
from statistics import fmean

from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.problem.ranking import Candidate
from desktopapp.optimiser.run.methods import Methods
from desktopapp.optimiser.tuning import search as tuning

STEADY_SECONDS = tuning.TIDY_SECONDS + tuning.RESTORE_SECONDS


def worth_changing(given: Candidate, found: Candidate) -> bool:
    """Another run nearly always finds a slightly cheaper way, which is no reason for new orders."""
    pairs = zip(given.week.routes.values(), found.week.routes.values(), strict=True)
    changed = [
        old != new for before, after in pairs for old, new in zip(before.asked, after.asked, strict=True)
    ]
    if not any(changed):
        return True
    least, most = tuning.WORTHWHILE
    share = least + (most - least) * min(1, fmean(changed) / tuning.RESHUFFLED)
    return found.rank < given.rank._replace(cost=given.rank.cost * (1 - share))


def steady(incumbent: Incumbent, methods: Methods, given: Candidate) -> None:
    """The last touches, which cost nothing: fewer starts of the pumps, and fewer units changed."""
    if incumbent.best is not given and (search := methods.search(incumbent, 0)):
        with methods.searching():
            search.tidy(Deadline(tuning.TIDY_SECONDS))
    restore_given_units(incumbent, given.schedule, Deadline(tuning.RESTORE_SECONDS))


def restore_given_units(incumbent: Incumbent, given: Schedule, deadline: Deadline) -> None:
    """Give pipes and blends their rows of the given schedule back, wherever the result is as good."""
    rows = dict(given.rows)
    if not any(any(lots) for lots in rows.values()):
        return
    units = [[route.name for route in unit.routes] for unit in incumbent.task.model.units]
    for count in range(1, tuning.MOST_RESTORED_AT_ONCE + 1):
        found = dict(incumbent.best.schedule.rows)
        changed = [names for names in units if any(found[name] != rows[name] for name in names)]
        for chosen in combinations(changed, count):
            if deadline.over:
                return
            restored = dict(incumbent.best.schedule.rows) | {name: rows[name] for name in chain(*chosen)}
            if (schedule := Schedule.of(restored)) != incumbent.best.schedule:
                incumbent.offer(schedule, or_equal=True)
