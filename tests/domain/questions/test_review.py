"""The week as it ran, against its first issue."""

from dataclasses import replace

import pytest

from desktopapp.domain.assessment import assess
from desktopapp.domain.morning import issued
from desktopapp.domain.plan import Actual
from desktopapp.domain.problems import UserError
from desktopapp.domain.questions.review import review
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.scenario import Scenario
from tests.gui.window.small_week import HOUR, ISSUED, PLAN, SCHEDULE, START
from tests.plans import changed


def as_it_ran():
    """The first order ran into the peak and fell short, the third was slowed, and the last was dropped."""
    plan = changed(
        PLAN,
        actuals=[Actual("MAIN", "OC", START + 3 * HOUR, START + 14 * HOUR, 3300, 1)],
        replan_from=START + 24 * HOUR,
        outages=[Outage("MAIN", START + 48 * HOUR, START + 54 * HOUR, 150)],
    )
    lots = [None if k == 21 else p for k, p in enumerate(SCHEDULE.lots("MAIN", 28))]
    return issued(
        assess(replace(ISSUED, plan=plan, schedule=SCHEDULE.with_lots("MAIN", lots))), START + 25 * HOUR
    )


def test_the_first_issue_keeps_its_figures_whatever_was_learnt_later():
    week, then = review(assess(as_it_ran())), assess(ISSUED).replay
    assert (week.issued.total, week.issued.cost) == ((18_000, 0, 3), then.cost)
    assert week.ran.total == pytest.approx((18_000 - 300 - 900 - 1800, 0, 5))
    assert [(change.kind, change.order.number) for change in week.changes] == [
        ("resized", 3),
        ("cancelled", 7),
    ]


def test_a_reduced_flow_that_was_known_counts_in_the_first_issue():
    plan = changed(PLAN, outages=[Outage("MAIN", START, START + 6 * HOUR, 150)])
    week = review(assess(issued(assess(Scenario(plan, SCHEDULE)), START)))
    assert week.issued == week.ran and week.issued.total.volume == 17_100


def test_there_is_no_review_before_the_first_issue():
    with pytest.raises(UserError):
        review(assess(Scenario(PLAN, SCHEDULE)))
