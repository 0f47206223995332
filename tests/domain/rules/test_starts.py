from dataclasses import replace
from datetime import time

import pytest

from desktopapp.domain.next_week import next_scenario
from desktopapp.domain.plan import Actual
from desktopapp.domain.replay import replay
from desktopapp.domain.rules.no_start_hours import QuietHours
from desktopapp.domain.rules.outages import Outage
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
)

RESTING = {"resting_since": march(1)}


@pytest.mark.parametrize(
    ("lots", "cells", "short"),
    [
        ("- OC OC -", {}, [3]),
        ("- OC LCO OC -", {}, []),
        ("- - - - - OC", {}, []),
        ("OC -", {}, []),
        ("OC -", RESTING, [1]),
        ("OC -", {"pumping_since": march(1, 2)}, [1]),
    ],
    ids=["short", "whatever the products", "unfinished", "under way", "from rest", "just started"],
)
def test_a_minimum_run_is_rounded_up_to_periods(lots, cells, short):
    assert broken(lots, **main_with(minimum_run=9, **cells)) == [("short run", k, k) for k in short]


def test_an_unfinished_run_goes_on_next_week_unless_an_outage_is_in_its_way():
    def next_week_at_rest(**changes):
        plan = next_scenario(assessed("- - - - - OC", **main_with(minimum_run=8), **changes)).plan
        return [each.kind for each in replay(checked_model(plan), pumping("")).violations]

    assert next_week_at_rest() == ["short run"]
    assert next_week_at_rest(outages=[Outage("MAIN", march(2, 7), march(2, 9))]) == []


def test_a_run_that_really_began_a_little_late_is_not_short():
    late = [Actual("MAIN", "OC", march(1, 10, 20), march(1, 18), 1900)]
    week = {"actuals": late, "replan_from": march(1, 18), **REAL}
    assert broken("- OC OC", **week, **main_with(minimum_run=8)) == []
    assert broken("- OC OC", **week, **main_with(minimum_run=12)) == [("short run", 3, 3)]


def test_the_first_period_is_a_start_only_after_a_known_rest():
    assert played("OC - OC", start_weight=5).split.starts == 5
    assert played("OC - OC", start_weight=5, **main_with(**RESTING)).split.starts == 10


@pytest.mark.parametrize(("lots", "starts"), [("OC", 1), ("- - - - - OC", 0)])
def test_the_next_week_knows_whether_the_pumps_were_running(lots, starts):
    plan = next_scenario(assessed(lots, start_weight=5)).plan
    assert replay(checked_model(plan), pumping("OC")).starts == starts


def test_no_start_hours_bar_a_start_but_not_running_on():
    night = [QuietHours("PORT", time(22), time(2))]
    assert broken("- - - - OC", no_start_hours=night) == [("barred start", 4, 4)]
    assert broken("- - - OC OC", no_start_hours=night) == broken("- - - - - OC", no_start_hours=night) == []
    assert places_of_errors(no_start_hours=[replace(night[0], site="PORTO")]) == [
        ("no_start_hours", 0, "site")
    ]
