from dataclasses import replace

import pytest
from pytest import approx

from desktopapp.domain.assessment import Status, assess
from desktopapp.domain.diagnosis.cautions import Topic
from desktopapp.domain.morning import actuals_as_ordered, issued
from desktopapp.domain.plan import (
    Actual,
    MeasuredStock,
)
from tests.domain.small_plan import (
    REAL,
    assessed,
    errors,
    main_with,
    march,
    played,
    pumping,
    small_plan,
)

LATE = Actual("MAIN", "LCO", march(1, 7, 30), march(1, 13, 30), 1400)
MORNING = {"replan_from": march(1, 14), **REAL}


def test_actuals_are_the_whole_past_and_no_edit_of_a_flow_changes_them():
    for flow in (250, 400):
        week = played("OC OC", actuals=[LATE], **MORNING, **main_with(flow=flow))
        assert week.lines["MAIN"].contents(2) == (("LCO", 1400), ("OC", 600))
        assert (week.tanks["WORKS", "OC"].levels[2], week.tanks["PORT", "OC"].levels[2]) == approx(
            (6000, 4400)
        )
        assert (week.interfaces, week.volume) == (1, 1400)


def test_the_order_under_way_runs_on_from_replan_from_to_the_next_boundary():
    week = played("OC OC LCO", actuals=[LATE], replan_from=march(1, 15), **REAL)
    assert [(batch.volume, batch.actual) for batch in week.batches] == [(1400, True), (750, False)]


@pytest.mark.parametrize(
    ("numbers", "volumes"), [((4, 4), [1900]), ((4, 5), [900, 1000]), ((None, None), [900, 1000])]
)
def test_a_batch_recorded_on_two_mornings_is_one_batch(numbers, volumes):
    first = Actual("MAIN", "OC", march(1, 6), march(1, 10), 900, numbers[0])
    second = Actual("MAIN", "OC", march(1, 10), march(1, 14), 1000, numbers[1])
    assert [batch.volume for batch in played("", actuals=[first, second], **MORNING).batches] == volumes


def test_a_measured_stock_counts_from_its_true_time_and_may_be_above_the_capacity():
    measured = [MeasuredStock("PORT", "OC", march(1, 12), 10_100)]
    week = assessed(actuals=[LATE], measured=measured, **MORNING)
    assert week.replay.tanks["PORT", "OC"].levels[2] == approx(10_450)
    assert (week.status, [each.topic for each in week.cautions]) == (
        Status.FEASIBLE,
        [Topic.ALREADY_PAST],
    )


def test_a_reading_near_the_calculated_stock_is_not_questioned():
    assert (
        assessed(
            actuals=[LATE], measured=[MeasuredStock("PORT", "OC", march(1, 14), 4300)], **MORNING
        ).problems
        == ()
    )


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ([LATE, replace(LATE, start=march(1, 13), volume=10)], (1, "start")),
        ([LATE, LATE], (1, "start")),
        ([replace(LATE, end=march(1, 14, 1))], (0, "end")),
        ([replace(LATE, start=march(1, 15), end=march(1, 23))], (0, "start")),
        ([replace(LATE, start=march(1, 5))], (0, "start")),
        ([replace(LATE, volume=1700)], (0, "volume")),
        ([replace(LATE, product="GOC")], (0, "product")),
    ],
    ids=["overlap", "twice", "ends in the future", "in the future", "before Start", "too much", "no tank"],
)
def test_a_row_that_cannot_be_names_its_cell(rows, place):
    assert [error[:3] for error in errors(actuals=rows, **MORNING)] == [("actuals", *place)]


def test_actuals_need_real_volumes_and_replan_from():
    assert [error[2] for error in errors(actuals=[LATE])] == ["line_volumes", "replan_from"]


def test_the_standing_orders_are_offered_as_the_actuals_from_where_those_end():
    monday = issued(assessed("LCO LCO LCO - OC", **REAL), march(1, 5))
    draft = replace(monday, schedule=pumping("OC"))
    assert actuals_as_ordered(assess(draft), march(1, 12)) == (
        Actual("MAIN", "LCO", march(1, 6), march(1, 12), 1500, 1),
    )
    later = monday.with_plan(small_plan(actuals=[LATE], **MORNING))
    assert actuals_as_ordered(assess(later), march(2, 6)) == (
        LATE,
        Actual("MAIN", "LCO", march(1, 14), march(1, 18), 1000, 1),
        Actual("MAIN", "OC", march(1, 22), march(2, 2), 1000, 2),
    )
