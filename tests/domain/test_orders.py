from dataclasses import replace
from datetime import datetime

import pytest

from desktopapp.domain.assessment import assess
from desktopapp.domain.morning import issued, with_standing_orders
from desktopapp.domain.next_week import next_scenario
from desktopapp.domain.orders.changes import disturbance
from desktopapp.presentation.order_words import change_sentence, revision_title
from tests.domain.small_plan import (
    assessed,
    march,
    pumping,
)

FIRST = issued(assessed("OC OC - LCO - OC"), march(1, 5, 30), "First issue")


def edited(lots, scenario=FIRST):
    return assess(replace(scenario, schedule=pumping(lots)))


def numbers(assessment):
    return [order.number for order in assessment.orders]


def test_a_schedule_is_a_draft_until_it_is_issued_and_again_once_it_changes():
    assert revision_title(assessed("OC")) == "Draft, not issued"
    assert revision_title(assess(FIRST)) == "Revision 1, issued Mon 1 Mar 05:30"
    assert revision_title(edited("OC")) == "Draft of revision 2, not issued"
    assert with_standing_orders(edited("OC")) == FIRST


@pytest.mark.parametrize(
    ("lots", "expected", "words"),
    [
        (
            "OC OC LCO - - OC",
            [1, 2, 3],
            "Batch 2 (LCO in MAIN) is moved from Mon 1 Mar 18:00 to Mon 1 Mar 14:00.",
        ),
        (
            "OC - - LCO - OC",
            [1, 2, 3],
            "Batch 1 (OC in MAIN) is resized from 2,000 to 1,000 m³, and ends on Mon 1 Mar 10:00.",
        ),
        ("- - - LCO - OC", [2, 3], "Batch 1 is cancelled: 2,000 m³ of OC in MAIN, from Mon 1 Mar 06:00."),
        ("OC OC - LCO - OC", [1, 2, 3], None),
    ],
)
def test_a_batch_keeps_its_number_and_each_change_is_put_in_words(lots, expected, words):
    assert numbers(edited(lots)) == expected
    assert [change_sentence(change) for change in edited(lots).changes] == ([words] if words else [])


def test_a_number_is_never_used_again():
    second = issued(edited("OC OC - LCO"), march(1, 5, 45))
    again = edited("OC OC - LCO - OC", second)
    assert (numbers(again), [change.kind for change in again.changes]) == ([1, 2, 4], ["added"])
    assert [revision.number for revision in second.revisions] == [1, 2]


def test_a_change_in_the_next_day_weighs_more():
    made = edited("OC - - LCO").changes
    assert [disturbance(made, now) for now in (march(1, 6), march(1, 0), datetime(2027, 2, 27))] == [6, 4, 2]


def test_numbers_go_on_into_the_next_week_and_a_batch_that_runs_on_keeps_its_own():
    following = next_scenario(assess(FIRST))
    assert following.revisions == ()
    assert numbers(edited("OC - LCO", following)) == [3, 4]
    assert numbers(edited("- OC LCO", following)) == [4, 5]


def test_renaming_reaches_the_revisions_so_that_nothing_seems_changed():
    assert assess(
        FIRST.with_name_replaced("pipelines", "MAIN", "L1").with_name_replaced("products", "OC", "F")
    ).is_issued
