from dataclasses import replace
from datetime import date

import pytest

from desktopapp.domain.assessment import assess
from desktopapp.domain.model import TankKey
from desktopapp.domain.next_week import (
    RECOMMENDED,
    ThinCover,
    clamped_stocks,
    closing_line_fill,
    empty_plan,
    lacks_recommended_settings,
    next_scenario,
    next_week,
    thin_cover,
)
from desktopapp.domain.plan import FlowKind, Forecast, LineVolumes, MeasuredStock, Movement, Parcel, Tank
from desktopapp.domain.replay import Breach
from desktopapp.domain.rules.final_limits import FINAL_COVER
from desktopapp.domain.rules.outages import OUTAGES, Outage
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import SETTINGS
from desktopapp.domain.validation import checked_model, validate
from tests.domain.small_plan import PLAN, assessed, march, played, pumping, small_plan


def following(lots="", repeat_flows=True, **changes):
    assessment = assessed(lots, **changes)
    return next_week(assessment.scenario.plan, assessment.replay, repeat_flows)


def ship(start, end, volume=600):
    return Movement("PORT", "OC", FlowKind.DEMAND, start, end, volume)


def test_the_next_plan_opens_as_this_one_closes():
    plan = following("LCO LCO LCO OC")
    assert plan.settings.start == march(2, 6)
    assert [tank.initial for tank in plan.tanks] == [5000, 3000, 6000, 5000, 5000]
    assert checked_model(plan).line("MAIN").fill == (("OC", 1000), ("LCO", 1000))
    assert validate(plan) == ()


def test_closing_line_fill_adds_up_to_the_real_volume():
    assessment = assessed("LCO", pipelines=[replace(PLAN.pipelines[0], volume=2700)], fill=[("OC", 2700)])
    parcels = closing_line_fill(assessment.scenario.plan, assessment.replay)
    assert parcels == (Parcel("MAIN", 1, "LCO", 900), Parcel("MAIN", 2, "OC", 1800))


def test_named_tanks_each_keep_their_own_closing_stock():
    named = [
        Tank("PORT", "OC", 2000, initial=0, name="T1"),
        Tank("PORT", "OC", 6000, initial=3000, name="T2"),
    ]
    assert [tank.initial for tank in following("OC", tanks=[*PLAN.tanks[:3], *named]).tanks[3:]] == [0, 4000]


@pytest.mark.parametrize(("rates", "stock"), [({"demand": 5000}, 0), ({"production": 9000}, 10_000)])
def test_no_tank_opens_below_empty_or_above_full(rates, stock):
    assert following(port_oc=rates).tanks[3].initial == stock


def recommended(plan):
    return [SETTINGS.column(key).of(plan.settings) for key in RECOMMENDED]


def test_new_plans_have_the_recommended_settings_and_no_cover():
    assert recommended(empty_plan(march(1))) == ["real", 49, 5, True]
    assert FINAL_COVER.of(empty_plan(march(1)).settings) == 0


@pytest.mark.parametrize(
    ("changes", "hours"), [({}, 24), ({"final_cover_hours": 6}, 6), ({"look_ahead_days": 3}, 0)]
)
def test_a_day_of_cover_is_added_only_to_a_plan_that_has_none_and_does_not_look_ahead(changes, hours):
    assert FINAL_COVER.of(following(**changes).settings) == hours


def test_an_older_plan_is_upgraded_from_the_real_lines_and_keeps_what_was_chosen():
    older = {"pipelines": [replace(PLAN.pipelines[0], volume=2400)], "fill": [("OC", 2400)]}
    assessment = assessed("LCO LCO", final_cover_hours=24, forecast_error=2, **older)
    plan = next_scenario(assessment, upgrade=True).plan
    assert (recommended(plan), FINAL_COVER.of(plan.settings)) == (["real", 49, 2, True], 0)
    assert plan.line_fill == (Parcel("MAIN", 1, "LCO", 2000), Parcel("MAIN", 2, "OC", 400))
    assert lacks_recommended_settings(assessment.scenario.plan) and not lacks_recommended_settings(plan)


def test_a_parcel_however_small_goes_on_into_the_next_week():
    plan = following("OC", line_volumes=LineVolumes.REAL, fill=[("LCO", 0.5), ("OC", 1999.5)])
    assert [(parcel.product, parcel.volume) for parcel in plan.line_fill] == [
        ("OC", 1000),
        ("LCO", 0.5),
        ("OC", 999.5),
    ]


def test_oil_that_would_vanish_or_appear_is_named():
    assert clamped_stocks(played(port_oc={"production": 9000})) == {("PORT", "OC"): pytest.approx(2000)}
    assert clamped_stocks(played(port_oc={"demand": 5000})) == {("PORT", "OC"): pytest.approx(-2000)}
    assert clamped_stocks(played(port_oc={"demand": 3000})) == {}


def test_the_outlook_gives_the_next_week_its_start():
    scenario = Scenario(
        small_plan(look_ahead_days=2), pumping("OC"), outlook=pumping("LCO - - - - - - OC LCO")
    )
    later = next_scenario(assess(scenario))
    assert (later.schedule, later.outlook) == (None, pumping("- OC LCO"))


def test_what_is_over_is_left_behind():
    over, running = Outage("MAIN", march(1, 6), march(2, 6)), Outage("MAIN", march(2, 2), march(2, 9))
    measured = [MeasuredStock("PORT", "OC", march(1, 10), 1234)]
    plan = following(outages=[over, running], replan_from=march(1, 10), measured=measured)
    assert (OUTAGES.rows_in(plan), plan.measured, plan.settings.replan_from) == ((running,), (), None)
    assert plan.tanks[3].initial == 1234


def test_movements_recur_unless_declined_or_already_planned():
    monday, tuesday = ship(march(1, 8), march(1, 12)), ship(march(2, 20), march(2, 22))
    assert following(movements=[monday]).movements == (ship(march(2, 8), march(2, 12)),)
    assert following(movements=[monday], repeat_flows=False).movements == ()
    assert following(movements=[monday, tuesday]).movements == (tuesday,)


def test_a_movement_over_the_end_is_counted_once_across_the_two_plans():
    plan = following(movements=[ship(march(2, 2), march(2, 14))], repeat_flows=False)
    assert plan.tanks[3].initial == 3000 - 200
    assert sum(checked_model(plan).tank("PORT", "OC").net) == pytest.approx(-400)


def test_the_forecast_recurs_only_on_days_that_have_none():
    days = [date(2027, 3, day) for day in (1, 2, 3, 4)]
    row = Forecast("PORT", "OC", FlowKind.DEMAND, ((days[0], 10), (days[1], 20), (days[2], 30)))
    changes = {"horizon_days": 2, "forecast": [row], "forecast_days": days[:3]}
    assert following(**changes).forecast[0].volumes == ((days[2], 30), (days[3], 20))
    assert following(**changes).forecast_days == (days[2], days[3])
    assert following(**changes, repeat_flows=False).forecast[0].volumes == ((days[2], 30),)


def test_tanks_within_a_day_of_a_limit_are_found_tightest_first():
    tanks = [
        Tank("WORKS", "OC", 10_000, initial=6400, production=2400),  # room for 1,200 m³ at 100 m³/h
        Tank("WORKS", "LCO", 10_000, initial=4800, demand=2400),  # exactly a day
        Tank("WORKS", "GOC", 10_000, initial=0),  # empty, but nothing is drawn
        Tank("PORT", "OC", 10_000, minimum=400, initial=3000, demand=2400),
    ]
    assert thin_cover(played(tanks=tanks)) == (
        ThinCover(TankKey("PORT", "OC"), Breach.SHORTAGE, 2),
        ThinCover(TankKey("WORKS", "OC"), Breach.OVERFLOW, 12),
    )
