"""The control rooms' pages with reversals, blends, peak stops and flows by product."""

from dataclasses import replace
from datetime import time

import pytest

from desktopapp import api
from desktopapp.domain.morning import actuals_as_ordered, issued
from desktopapp.domain.plan import Ingredient
from desktopapp.domain.rules.product_flows import ProductFlow
from desktopapp.domain.rules.shared_equipment import EquipmentUser
from desktopapp.reports.control_room.site_week import site_week
from tests.domain.small_plan import BACK, PLAN, TWO_LINES, assessed, march
from tests.plans import changed
from tests.reports.test_control_room import REAL, rows


def test_a_reversal_is_told_and_what_comes_back_needs_no_switch():
    week = assessed({"MAIN": "LCO", "BACK": "- OC OC OC"}, pipelines=[PLAN.pipelines[0], BACK], **REAL)
    assert rows(week, "PORT") == ["RECEIVE 06:00 OC 1000", "REVERSE 10:00 OC 1500"]
    assert rows(week, "WORKS")[1:] == ["RECEIVE 10:00 LCO 1000", "SWITCH 18:00 OC 500 LCO → OC."]


def test_a_blend_is_an_order_with_its_ingredients():
    recipe = [
        Ingredient("MIX", "WORKS", "GOC", 100, product, share) for product, share in (("OC", 75), ("LCO", 25))
    ]
    assert rows(assessed({"MIX": "- GOC"}, blends=recipe, **REAL), "WORKS") == [
        "BLEND 10:00 GOC 400 Made from 300 m³ OC + 100 m³ LCO."
    ]


def test_both_ends_are_told_of_a_peak_stop_which_is_no_reduced_flow():
    week = assessed("- - OC OC", stop_at_peak=True, peak_start=time(17, 30), peak_end=time(20, 30), **REAL)
    stop = "PEAK_STOP 17:30 Pumping then goes on."
    assert rows(week, "WORKS") == ["PUMP 14:00 OC 1250", stop]
    assert rows(week, "PORT") == ["RECEIVE 14:00 OC 1250", stop]


def test_an_order_gives_the_flows_that_its_products_allow():
    week = assessed(
        "OC OC", product_flows=[ProductFlow("MAIN", "LCO", 200)], fill=[("OC", 1500), ("LCO", 500)], **REAL
    )
    assert rows(week, "WORKS") == ["PUMP 06:00 OC 1800 At 200 m³/h. 250 m³/h from 10:00."]


def test_the_briefing_names_shared_equipment_once():
    users = [EquipmentUser("Pump 1", "MAIN"), EquipmentUser("Pump 1", "SPUR")]
    briefing = " ".join(site_week(assessed("OC", shared_equipment=users, **TWO_LINES), "WORKS").briefing)
    assert briefing.count("MAIN, SPUR share Pump 1.") == 1


PEAK_STOP = {"stop_at_peak": True, "peak_start": time(17, 30), "peak_end": time(20, 30)}
SLOW_LCO = {"product_flows": [ProductFlow("MAIN", "LCO", 200)], "fill": [("OC", 1500), ("LCO", 500)]}


@pytest.mark.parametrize("hour", [16, 19, 23])
@pytest.mark.parametrize("rules", [PEAK_STOP, SLOW_LCO], ids=["peak stop", "product flows"])
@pytest.mark.parametrize("share", [1, 0.95])
def test_an_order_under_way_is_judged_by_its_own_pace(rules, hour, share):
    lots, now = "- - OC OC OC OC", march(1, hour)
    due = actuals_as_ordered(assessed(lots, **rules, **REAL), now)
    actuals = [replace(row, volume=share * row.volume) for row in due]
    pumped = rows(assessed(lots, actuals=actuals, replan_from=now, **rules, **REAL), "WORKS")[0]
    assert pumped.startswith("PUMPED") and pumped.endswith("As ordered.") == (share == 1)


def test_a_new_recipe_makes_a_draft_and_is_marked_on_the_blends_orders(tmp_path):
    def recipe(share):
        parts = (("OC", share), ("LCO", 100 - share))
        return [Ingredient("MIX", "WORKS", "GOC", 100, *part) for part in parts]

    api.save(issued(assessed({"MIX": "- GOC"}, blends=recipe(75), **REAL), march(1)), tmp_path / "week.xlsx")
    week = api.load(tmp_path / "week.xlsx")
    assert api.assess(week).is_issued and api.assess(week.with_name_replaced("blends", "MIX", "M")).is_issued
    draft = api.assess(week.with_plan(changed(week.plan, blends=recipe(62.5))))
    (order,) = rows(draft, "WORKS")
    assert not draft.is_issued and order.startswith("* BLEND")
    assert "Share of OC in MIX: now 62.5%; it was 75%." in order
    api.save(draft.scenario, tmp_path / "week.xlsx")
