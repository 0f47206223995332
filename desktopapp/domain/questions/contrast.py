"""One scenario set against another: the orders that would change, and the tanks that would be in danger."""

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.model import TankKey
from desktopapp.domain.orders.changes import Change, changes
from desktopapp.domain.orders.numbering import numbered
from desktopapp.domain.orders.revision import Revision


def as_revision(assessment: Assessment) -> Revision:
    """The schedule's orders as if they had been issued, so that another schedule can be held against them."""
    assert assessment.model
    return Revision(0, assessment.model.start, "", tuple(assessment.orders))


def order_changes(before: Assessment, after: Assessment) -> tuple[Change, ...]:
    """By the first one's batch numbers, whether or not it has been issued."""
    if not (before.replay and after.replay):
        return ()
    scenario = after.scenario
    revisions = (*scenario.revisions, as_revision(before))
    return changes(before.orders, numbered(after.model, scenario.schedule, revisions, scenario.carried))


def tanks_in_danger(assessment: Assessment) -> list[TankKey]:
    """Those that pass a limit, now or in the outlook, or that miss their margin within the plan."""
    played, outlook = assessment.replay, assessment.outlook
    if played is None:
        return []
    episodes = (*played.violations, *played.strains, *(outlook.violations if outlook else ()))
    return list(dict.fromkeys(each.tank for each in episodes if each.tank))
