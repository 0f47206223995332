"""The week turns over whole, and the outlook supposes the usual rates."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from desktopapp import api
from desktopapp.domain.assessment import assess
from desktopapp.domain.diagnosis.cautions import Topic
from desktopapp.domain.outlook.suppositions import Basis, suppositions
from desktopapp.domain.plan import FlowKind, Forecast, OutlookRate
from desktopapp.domain.rules.final_limits import FINAL_COVER
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.schedule import Schedule
from tests.domain.small_plan import assessed, main_with, march, pumping
from tests.faults.files import loaded
from tests.gui.window.small_week import PLAN, SCHEDULE, START
from tests.plans import changed

WEEK = timedelta(days=7)


def test_a_blend_repeats_whole_with_its_names_but_not_a_regrade_or_a_ship_that_has_its_like():
    names = [move.name for move in api.next_week(loaded("own-network-worked")).plan.movements]
    assert names == ["NT Mar Calmo", "Mistura", "Mistura", "Mistura certificada"]


def test_the_caller_chooses_what_repeats():
    following = api.next_week(loaded("own-network-worked"), repeat=lambda move: move.name.startswith("NT"))
    ship, coming = loaded("own-network-worked").plan.movements[:2]
    assert following.plan.movements == (coming, replace(ship, start=ship.start + WEEK, end=ship.end + WEEK))


@pytest.mark.parametrize(("name", "hours"), [("next-week-invalid", 12), ("plain", 24)])
def test_the_added_cover_is_one_that_every_tank_can_hold(name, hours):
    following = api.next_week(replace(loaded(name), schedule=Schedule.of({"L": ["P", "P", None] * 9})))
    assert assess(following).model and FINAL_COVER.of(following.plan.settings) == hours


def test_an_undated_outlook_row_gives_way_to_one_whose_date_has_come():
    rates = [OutlookRate("PORT", "OC", FlowKind.DEMAND, since, 700) for since in (None, START + 2 * WEEK)]
    following = api.next_week(api.Scenario(changed(PLAN, look_ahead_days=28, outlook=rates), SCHEDULE))
    assert assess(following).model and following.plan.outlook == (rates[1],)


def test_a_trip_is_neither_the_rate_of_the_outlook_nor_repeated_next_week():
    week = loaded("own-network-worked")
    supposed = [span for span in suppositions(week.plan) if span.tank.product == "MF380"]
    assert {(span.tank.site, span.rate, span.basis) for span in supposed} == {
        ("RPBC", 3600, Basis.USUAL_RATE),
        ("Santos", 3600, Basis.FORECAST_MEAN),
    }
    assert [volume for _, volume in api.next_week(week).plan.forecast[5].volumes] == [3600] * 7


@pytest.mark.parametrize(
    ("kind", "volumes", "rate"),
    [
        (FlowKind.PRODUCTION, [700, 700, 0, 0, 0, 0, 0], 700),
        (FlowKind.PRODUCTION, [700, 100, 100, 700, 700, 700, 700], 700),
        (FlowKind.DEMAND, [700, 0, 0, 700, 700, 0, 0], 500),
        (FlowKind.DEMAND, [700, 700, 700, 700, 700, 0, 0], 500),  # every weekend
        (FlowKind.PRODUCTION, [700, 0, 0, 700, 0, 0, 0], 200),  # twice a week
        (FlowKind.PRODUCTION, [0, 0, 7000, 0, 0, 0, 0], 1000),  # one delivery
    ],
)
def test_a_stoppage_is_told_from_a_weekly_rhythm(kind, volumes, rate):
    days = [date(2027, 3, day) for day in range(1, 8)]
    row = Forecast("PORT", "OC", kind, tuple(zip(days, volumes, strict=True)))
    plan = changed(PLAN, look_ahead_days=14, forecast=[row], forecast_days=days)
    assert [span.rate for span in suppositions(plan) if span.place.table == "forecast"] == [rate]


@pytest.mark.parametrize("reopens", [22, 30])
@pytest.mark.parametrize(("lots", "told"), [("OC OC OC", [16]), ("OC OC OC - - OC", [])])
def test_the_time_standing_around_an_outage_goes_on_into_the_next_plan(reopens, lots, told):
    outage = Outage("MAIN", march(1, 18), march(1) + timedelta(hours=reopens))
    week = assessed(lots, outages=[outage], **main_with(longest_rest=12))
    following = assess(replace(api.next_week(week.scenario), schedule=pumping("- OC - OC - OC")))
    stood = [dict(c.message.values)["stood"] for c in following.cautions if c.topic is Topic.LONG_STAND]
    assert stood == told
