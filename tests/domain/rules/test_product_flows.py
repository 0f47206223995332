from dataclasses import replace

from desktopapp.domain.plan import Actual
from desktopapp.domain.rules.product_flows import ProductFlow
from tests.domain.small_plan import (
    REAL,
    assessed,
    march,
    places_of_errors,
    played,
)

SLOW_OC = {"product_flows": [ProductFlow("MAIN", "OC", 200)], **REAL}


def test_a_line_is_slow_for_as_long_as_it_begins_a_period_with_the_product_inside():
    (order,) = (week := assessed("LCO LCO LCO LCO", **SLOW_OC)).orders
    assert [(n.start, n.end, n.volume) for n in week.replay.lines["MAIN"].pumpings] == [
        (0, 3, 2400),
        (3, 4, 1000),
    ]
    assert order.volume == 3400


def test_it_is_slow_for_what_it_pumps_too():
    assert played("OC", fill=[("LCO", 2000)], **SLOW_OC).volume == 800


def test_after_actuals_an_order_has_the_pace_of_what_the_line_really_holds():
    short = [Actual("MAIN", "LCO", march(1, 6), march(1, 18), 1900)]
    (order,) = assessed("LCO LCO LCO LCO", actuals=short, replan_from=march(1, 18), **SLOW_OC).orders
    assert order.volume == 2400 + 800


def test_nonsense_names_its_cell():
    row = ProductFlow("MAIN", "OC", 200)
    assert places_of_errors(product_flows=[row]) == [("product_flows", 0, "flow")]
    assert places_of_errors(product_flows=[row, row], **REAL) == [("product_flows", 1, "product")]
    assert places_of_errors(product_flows=[replace(row, pipeline="X")], **REAL) == [
        ("product_flows", 0, "pipeline")
    ]
