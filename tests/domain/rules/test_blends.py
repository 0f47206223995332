from dataclasses import replace

import pytest

from desktopapp.domain.assessment import assess
from desktopapp.domain.morning import actuals_as_ordered
from desktopapp.domain.plan import Actual, Ingredient
from desktopapp.domain.rules.outages import Outage
from tests.domain.small_plan import (
    PLAN,
    REAL,
    assessed,
    broken,
    march,
    places_of_errors,
    played,
)

RECIPE = [
    Ingredient("MIX", "WORKS", "GOC", 100, "OC", 75, 2.0),
    Ingredient("MIX", "WORKS", "GOC", 100, "LCO", 25),
]
MIX = {"blends": RECIPE, **REAL}


def test_a_blend_draws_its_shares_and_is_no_part_of_the_volume():
    week = assessed({"MIX": "GOC GOC"}, **MIX)
    closing = [week.replay.tanks["WORKS", product].levels[-1] for product in ("OC", "LCO", "GOC")]
    assert closing == [5400, 5800, 6800]
    assert (week.replay.volume, week.replay.split.blends, week.replay.cost) == (0, 1600, 1600)
    assert [(order.pipeline, order.volume) for order in week.orders] == [("MIX", 800)]


def test_it_can_be_out_of_service_and_have_actuals():
    assert broken({"MIX": "GOC"}, outages=[Outage("MIX", march(1, 6), march(1, 7))], **MIX) == [
        ("outage", 0, 0)
    ]
    actuals = actuals_as_ordered(assessed({"MIX": "GOC"}, **MIX), march(1, 8))
    assert actuals == (Actual("MIX", "GOC", march(1, 6), march(1, 8), 200, 1),)
    week = played({"MIX": "GOC"}, actuals=actuals, replan_from=march(1, 8), **MIX)
    assert week.tanks["WORKS", "GOC"].levels[-1] == 6400


def test_renaming_it_keeps_its_row_and_its_outage():
    week = assessed({"MIX": "GOC"}, outages=[Outage("MIX", march(1, 6), march(1, 7))], **MIX).scenario
    (violation,) = assess(week.with_name_replaced("blends", "MIX", "M-1")).replay.violations
    assert (violation.kind, violation.pipeline) == ("outage", "M-1")


def test_a_product_that_a_blend_can_supply_is_not_said_to_run_out():
    made = {"OC": 750, "LCO": 250}
    tanks = [
        replace(t, production=made.get(t.product), demand=1000 * (t.product == "GOC")) for t in PLAN.tanks[:3]
    ]
    week = {"tanks": [*tanks, *PLAN.tanks[3:]], "look_ahead_days": 7, **REAL}
    assert [each.surplus for each in assessed(**week).balances] == [750, 250, -1000]
    assert [each.surplus for each in assessed(blends=RECIPE, **week).balances] == [0, 0, 0]


@pytest.mark.parametrize(
    ("second", "column"),
    [
        ({"share": 20}, "share"),
        ({"flow": 90}, "flow"),
        ({"ingredient": "OC"}, "ingredient"),
        ({"ingredient": "TAR"}, "ingredient"),
    ],
)
def test_a_bad_recipe_names_its_cell(second, column):
    assert places_of_errors(blends=[RECIPE[0], replace(RECIPE[1], **second)], **REAL) == [
        ("blends", 1, column)
    ]


def test_it_needs_its_tanks_real_volumes_and_a_name_of_its_own():
    downgrade = Ingredient("DOWN", "PORT", "OC", 100, "GOC", 100)
    assert places_of_errors(blends=[downgrade], **REAL) == [("blends", 0, "ingredient")]
    upgrade = replace(downgrade, product="GOC", ingredient="OC")
    assert places_of_errors(blends=[upgrade], **REAL) == [("blends", 0, "product")]
    assert places_of_errors(blends=RECIPE) == [("blends", 0, "blend")]
    assert places_of_errors(blends=[replace(n, blend="main") for n in RECIPE], **REAL) == [
        ("blends", 0, "blend")
    ]
