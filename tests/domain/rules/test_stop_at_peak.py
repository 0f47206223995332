from datetime import time

import pytest

from desktopapp.domain.morning import actuals_as_ordered
from desktopapp.domain.orders.numbering import schedule_of
from desktopapp.domain.plan import Site
from desktopapp.domain.validation import checked_model
from tests.domain.small_plan import (
    REAL,
    assessed,
    broken,
    main_with,
    march,
    places_of_errors,
    played,
    pumping,
    small_plan,
)
from tests.plans import with_cells

STOPS = {"stop_at_peak": True, "peak_start": time(17, 30), "peak_end": time(20, 30), **REAL}
ALL_DAY = "OC OC OC OC OC OC"


@pytest.mark.parametrize("hours", [1, 2, 3, 4, 6])
def test_a_three_hour_stop_loses_three_hours_in_one_order(hours):
    paused = checked_model(small_plan(period_hours=hours, **STOPS)).lines[0].paused
    lots = " ".join("-" if k in paused else "OC" for k in range(24 // hours))
    week = assessed(lots, period_hours=hours, **STOPS, **main_with(resting_since=march(1), minimum_run=20))
    assert (week.replay.volume, week.replay.peak_volume) == (250 * 21, 0)
    assert (week.replay.starts, week.replay.violations, len(week.replay.batches)) == (1, (), 1)
    assert [(n.start, n.end, n.volume) for n in week.orders] == [(march(1, 6), march(2, 6), 5250)]
    assert schedule_of(week.model, week.orders) == pumping(lots)


def test_an_order_that_begins_in_the_peak_starts_when_that_is_over():
    (order,) = assessed("- - - OC", **STOPS).orders
    assert (order.start, order.volume) == (march(1, 20, 30), 375)


def test_a_period_wholly_in_the_peak_cannot_be_pumped():
    assert broken("- " * 12 + "OC", period_hours=1, **STOPS) == [("peak stop", 12, 12)]


def test_the_morning_is_prefilled_with_a_row_on_each_side_of_the_peak():
    actuals = actuals_as_ordered(assessed(ALL_DAY, **STOPS), march(1, 22))
    assert [(n.start, n.end, n.batch) for n in actuals] == [
        (march(1, 6), march(1, 17, 30), 1),
        (march(1, 20, 30), march(1, 22), 1),
    ]
    week = played(ALL_DAY, actuals=actuals, replan_from=march(1, 22), **STOPS)
    assert (week.volume, week.starts) == (5250, 0)


def test_a_site_may_overrule_the_plan_and_whole_lots_cannot_stop():
    sites = [with_cells(Site("WORKS"), stop_at_peak=False), Site("PORT")]
    assert played(ALL_DAY, sites=sites, **STOPS).volume == 6000
    assert places_of_errors(stop_at_peak=True) == [("settings", 0, "stop_at_peak")]
