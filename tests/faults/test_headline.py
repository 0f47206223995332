"""The headline is true, the warnings are ranked, and a breach is blamed on what caused it."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from desktopapp import api
from desktopapp.domain.assessment import assess
from desktopapp.domain.diagnosis import causes
from desktopapp.domain.diagnosis.cautions import Topic
from desktopapp.domain.plan import Actual, FlowKind, Movement
from desktopapp.domain.rules.no_start_hours import QuietHours
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.rules.tank_outages import TankOutage
from desktopapp.domain.schedule import Schedule
from desktopapp.presentation.language import say
from desktopapp.presentation.verdicts import summary
from desktopapp.reports.control_room.site_week import site_week
from tests.domain.small_plan import PLAN as SMALL
from tests.domain.small_plan import REAL, assessed, main_with, march, pumping, small_plan
from tests.faults.files import loaded
from tests.gui.window.small_week import HOUR, ISSUED, PLAN, SCHEDULE, START
from tests.plans import changed


def solved(name, **settings):
    week = loaded(name)
    week = week.with_plan(changed(week.plan, **settings))
    return assess(api.solve(week, api.Options(effort=0.5)).scenario)


def test_a_tank_that_starts_empty_is_named_and_led_back():
    week = solved("calm-example", look_ahead_days=14)
    assert summary(week).startswith("Past a limit now: CUBATÃO OC.")
    assert "It is back within its limits from" in say(week.problems[0].message)
    assert week.outlook.tanks["CUBATÃO", "OC"].outside[-1].end < week.model.periods


def test_a_tank_that_has_recovered_has_its_real_limit_again():
    week = solved("calm-negative", forecast_error=0.0, look_ahead_days=14)
    (episode,) = week.outlook.tanks["B", "P"].outside
    assert summary(week).startswith("Past a limit now: B P.") and episode.end < week.model.periods


def main_cause(assessment):
    return say(causes.troubles(assessment)[0].cause.message)


@pytest.mark.parametrize(
    ("lots", "initial", "headline", "told"),
    [
        ("", 500, "Past a limit now: PORT OC.", "has not brought it back by Tue 2 Mar 06:00"),
        ("OC", 500, "Past a limit now: PORT OC.", "back within its limits from Mon 1 Mar 08:00"),
        ("", 1000, "0 interfaces", ""),
    ],
)
def test_a_tank_below_its_minimum_is_in_the_headline_even_with_no_look_ahead(lots, initial, headline, told):
    week = assessed(lots, port_oc={"minimum": 1000, "initial": initial}, **REAL)
    assert summary(week).startswith(headline)
    assert told in " ".join(say(each.message) for each in week.cautions)


def test_a_tank_that_opened_low_and_has_recovered_is_named_if_it_falls_back():
    tank = {"minimum": 1000, "initial": 100, "demand": 1200}
    week = assessed("OC OC", port_oc=tank, replan_from=march(1, 14), **REAL)
    assert summary(week).startswith("Past a limit from Tue 2 Mar: PORT OC.")
    assert "Past a limit" not in summary(assessed("OC OC OC", port_oc=tank, replan_from=march(1, 14), **REAL))


def test_a_limit_in_the_outlook_comes_before_an_earlier_margin_and_one_cause_gives_one_warning():
    works, port, port_lco = SMALL.tanks[0], SMALL.tanks[3], SMALL.tanks[4]
    tanks = [
        replace(works, demand=2000),
        *SMALL.tanks[1:3],
        replace(port, demand=1500),
        replace(port_lco, initial=2100),
    ]
    ship = Movement("PORT", "LCO", FlowKind.DEMAND, march(1, 8), march(1, 12), 2050)
    plan = small_plan(tanks=tanks, movements=[ship], look_ahead_days=5, forecast_error=5.0, **REAL)
    week = assess(api.Scenario(plan, Schedule(), outlook=Schedule()))
    assert "Past a limit later, from Wed 3 Mar: PORT OC, WORKS OC." in summary(week)
    assert [each.topic for each in week.problems] == [Topic.LATER, Topic.MARGIN]
    assert "Likewise WORKS from Thu 4 Mar. 3,500 m³/day more OC is taken" in say(week.problems[0].message)


def test_the_rate_that_is_supposed_after_a_stoppage_is_told():
    told = [
        say(c.message) for c in assess(loaded("own-network-worked")).cautions if c.topic is Topic.SUPPOSITION
    ]
    assert len(told) == 1 and "MF380 at RPBC" in told[0] and "3,600 m³/day" in told[0]


@pytest.mark.parametrize(("lots", "hours"), [("OC - - - - OC", [16]), ("OC - - OC - OC", [])])
def test_the_whole_time_standing_is_told_when_an_outage_excuses_it(lots, hours):
    week = assessed(lots, outages=[Outage("MAIN", march(1, 14), march(1, 18))], **main_with(longest_rest=8))
    assert not week.replay.violations
    assert [dict(c.message.values)["stood"] for c in week.cautions if c.topic is Topic.LONG_STAND] == hours


@pytest.mark.parametrize("week", [ISSUED, api.Scenario(PLAN, SCHEDULE)], ids=["issued", "draft"])
@pytest.mark.parametrize("period", [10, 14])
def test_a_batch_added_by_hand_is_blamed_for_the_overflow_that_it_makes(week, period):
    lots = list(SCHEDULE.lots("MAIN", 28))
    lots[period] = "OC"
    added = assess(replace(week, schedule=Schedule.of({"MAIN": lots})))
    assert " itself: " in main_cause(added)


def test_a_batch_added_by_hand_is_blamed_before_a_movement_at_another_site():
    week = loaded("own-network-worked")
    week = week.with_plan(
        changed(week.plan, replan_from=datetime(2026, 12, 31, 6, 30), actuals=[], measured=[])
    )
    before = assess(week)
    lots = week.schedule.lots("ORC-14", 168)
    edited = lots[:72] + tuple(lot or "MF380" for lot in lots[72:])
    after = assess(replace(week, schedule=week.schedule.with_lots("ORC-14", edited)))
    new = next(each for each in after.replay.violations if each.tank and each not in before.replay.violations)
    assert causes.causes(after, new)[0].pumping[0] == "ORC-14"


def test_a_ship_that_slips_is_blamed_and_not_the_batches_that_were_ordered():
    ship = PLAN.movements[0]
    late = replace(ship, start=ship.start + timedelta(days=2), end=ship.end + timedelta(days=2))
    assert "begins only on" in main_cause(assess(ISSUED.with_plan(changed(PLAN, movements=[late]))))


def test_pumping_short_of_the_order_is_blamed_for_the_shortage_that_follows():
    short = Actual("MAIN", "OC", START, START + 12 * HOUR, 1000, 1)
    week = assess(ISSUED.with_plan(changed(PLAN, actuals=[short], replan_from=START + 24 * HOUR)))
    assert main_cause(week) == "MAIN pumped 1,000 m³ of OC up to Tue 2 Mar 06:00, where 3,600 m³ was ordered."


def test_past_a_few_hundred_violations_no_more_causes_are_sought_and_none_is_left_out(monkeypatch):
    monkeypatch.setattr(causes, "MOST_EXAMINED", 1)
    week = assess(api.Scenario(PLAN, Schedule()))
    first, rest = causes.troubles(week)
    assert first.cause and not rest.examined
    assert first.violations + rest.violations == week.replay.violations


@pytest.mark.parametrize(
    ("changes", "remark"),
    [
        ({}, "If late, start by 22:00."),
        ({"port_oc": {"demand": 6000, "initial": 2000}}, "If late, start by 18:00."),
        ({"port_oc": {"demand": 6000, "initial": 1000}}, "It must not start late."),
        (
            {"no_start_hours": [QuietHours("", march(1, 19).time(), march(1, 20).time())]},
            "If late, start by 18:59.",
        ),
    ],
)
def test_the_time_for_a_late_start_breaks_no_limit_or_rule(changes, remark):
    plan = small_plan(**main_with(longest_rest=12), **REAL, **changes)
    week = assess(api.Scenario(plan, pumping("OC - OC - - OC" if "port_oc" in changes else "OC - OC")))
    orders = [row for row in site_week(week, "WORKS").instructions if row.start == march(1, 14)]
    assert remark in orders[0].remarks


@pytest.mark.parametrize(
    ("initial", "out_from", "named"),
    [(0, None, True), (500, None, False), (0, march(1), False), (3000, march(1, 10), True)],
    ids=["empty", "at its minimum", "empty and out of service", "too full to go out of service"],
)
def test_a_named_tank_in_trouble_is_in_the_headline_though_its_stock_is_safe(initial, out_from, named):
    first = replace(SMALL.tanks[3], name="TQ-1", minimum=500, initial=initial)
    tanks = [*SMALL.tanks[:3], first, replace(first, name="TQ-2", initial=3000), SMALL.tanks[4]]
    outages = [TankOutage("PORT", "OC", out_from, march(3), tank="TQ-1")] if out_from else []
    week = assessed(tanks=tanks, tank_outages=outages, **REAL)
    assert summary(week).startswith("Tanks that need attention: PORT TQ-1.") == named


def test_a_tank_past_its_limit_is_named_also_when_another_breaks_a_rule():
    tanks = [*SMALL.tanks[:3], replace(SMALL.tanks[3], minimum=4000), replace(SMALL.tanks[4], demand=9000)]
    headline = summary(assessed(tanks=tanks, **REAL))
    assert headline.startswith("Past a limit now: PORT OC.") and headline.endswith("breaks limits.")
