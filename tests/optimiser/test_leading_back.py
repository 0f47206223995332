"""A tank that starts past a limit, or inside its buffer, is led out although that costs something."""

from dataclasses import replace

import pytest

from desktopapp.api import Options, Scenario, assess
from desktopapp.domain.plan import MeasuredStock
from desktopapp.optimiser.solve import solve
from tests.domain.small_plan import REAL, march, small_plan
from tests.plans import changed

DAY = 6  # periods


def solved(plan):
    played = assess(solve(Scenario(plan), Options(effort=0.6)).scenario).replay
    assert not played.violations
    return played


def test_a_tank_below_its_minimum_is_back_within_a_day_and_stays():
    played = solved(
        small_plan({"initial": 200, "minimum": 1500, "demand": 600}, horizon_days=3, buffer=1, **REAL)
    )
    assert min(played.tanks["PORT", "OC"].levels[DAY:]) >= 1500
    assert played.volume == 4000  # the 1,300 that it lacks and the 1,800 taken, in lots


@pytest.mark.parametrize(("site", "measured"), [("WORKS", 10_400), ("PORT", 300)])
def test_a_tank_measured_past_a_limit_has_its_real_limit_again(site, measured):
    now = march(1, 10)
    stock = MeasuredStock(site, "OC", now, measured)
    plan = small_plan({"minimum": 1000}, horizon_days=3, replan_from=now, measured=[stock], **REAL)
    played = solved(plan)
    assert all(1000 <= level <= 10_000 for level in played.tanks[site, "OC"].levels[1 + DAY :])
    assert played.volume == 1000


def test_a_tank_inside_its_buffer_is_led_out_and_only_settled_stock_counts():
    played = solved(small_plan({"initial": 500, "settling": 24}, horizon_days=5, buffer=20, **REAL))
    assert played.tanks["PORT", "OC"].ready.at(3 * DAY) >= 2000
    assert played.volume == 2000


def test_a_tank_that_cannot_be_back_in_time_is_still_led_as_soon_as_it_can_be():
    plan = small_plan({"initial": 0, "minimum": 5500, "demand": 3000}, horizon_days=3, buffer=1, **REAL)
    plan = changed(plan, tanks=[replace(plan.tanks[0], capacity=50_000, initial=50_000), *plan.tanks[1:]])
    assert min(solved(plan).tanks["PORT", "OC"].levels[2 * DAY :]) >= 5500
