import threading
from dataclasses import replace
from datetime import time
from pathlib import Path

import pytest

from desktopapp import api
from desktopapp.domain.diagnosis.causes import troubles
from desktopapp.domain.plan import FlowKind, Movement
from desktopapp.domain.rules.held_stock import Hold
from desktopapp.domain.rules.no_start_hours import QuietHours
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.rules.shared_equipment import EquipmentUser
from desktopapp.domain.rules.tank_outages import TankOutage
from desktopapp.optimiser.process import SolverProcess
from desktopapp.optimiser.remedies import find_remedies
from desktopapp.presentation.language import say
from tests.domain.small_plan import PLAN, REAL, TWO_LINES, main_with, march, small_plan

SHIP = Movement("PORT", "OC", FlowKind.DEMAND, march(1, 10), march(1, 14), 5550, "Aurora")
RESTS = frozenset(api.Lock("MAIN", period, None) for period in range(6))


def impossible(locks=frozenset(), **changes):
    result = api.solve(api.Scenario(small_plan(**REAL, **changes), locks=locks))
    assert result.status == "infeasible"
    return result.scenario


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (
            {"movements": [SHIP]},
            [
                "Load Aurora at PORT 3 h later, from Mon 1 Mar 13:00.",
                "Load Aurora at PORT with 600 m³ less: 4,950 m³ from Mon 1 Mar 10:00.",
            ],
        ),
        (
            {"outages": [Outage("MAIN", march(1, 6), march(2, 6))], "port_oc": {"demand": 4800}},
            [
                "End the outage of MAIN by Mon 1 Mar 18:00.",
                "Begin the outage of MAIN no sooner than Mon 1 Mar 14:00.",
                "Cut the demand for OC at PORT from 4,800 to 3,000 m³/day.",
            ],
        ),
        (
            {
                "tank_outages": [TankOutage("PORT", "OC", march(1, 6), march(2, 6), 8000)],
                "port_oc": {"demand": 2400},
            },
            [
                "Call off the tank outage of OC at PORT.",
                "Begin the tank outage of OC at PORT no sooner than Mon 1 Mar 18:00.",
            ],
        ),
        ({**main_with(longest_rest=8), "port_oc": {"capacity": 4000}}, ["Let MAIN stand still for 12 h."]),
        (
            {"locks": RESTS, "port_oc": {"final_minimum": 3150}},
            ["Let PORT end the plan with 2,950 m³ of OC.", "Unlock MAIN."],
        ),
        (
            {"replan_from": march(1, 18), "port_oc": {"demand": 12_000, "initial": 7000}},
            [
                "From Mon 1 Mar 18:00: Cut the demand for OC at PORT from 12,000 to 8,000 m³/day. "
                "A movement offsets the difference."
            ],
        ),
    ],
    ids=["ship", "outage", "tank outage", "longest rest", "locks", "replanned"],
)
def test_each_remedy_is_the_least_of_its_kind_and_makes_the_week_work(changes, expected):
    remedies = find_remedies(impossible(**changes))
    assert sorted(say(remedy.message) for remedy in remedies) == sorted(expected)
    assert {api.assess(remedy.scenario).status for remedy in remedies} == {"feasible"}


def test_two_separate_troubles_are_remedied_together():
    tanks = [*PLAN.tanks[:2], replace(PLAN.tanks[2], production=5000), *PLAN.tanks[3:]]
    (remedy,) = find_remedies(impossible(movements=[SHIP], tanks=tanks))
    assert "with 600 m³ less" in say(remedy.message) and "from 5,000 to 4,000 m³/day" in say(remedy.message)
    assert api.assess(remedy.scenario).status == "feasible"


def test_nothing_is_conceded_where_another_schedule_would_do():
    assert find_remedies(api.Scenario(small_plan(port_oc={"demand": 4800}), api.Schedule())) == ()


def test_remedies_come_one_by_one_from_the_optimisers_process():
    process, heard = SolverProcess(), []
    try:
        assert list(process.remedies(impossible(movements=[SHIP]), on_remedy=heard.append)) == heard
    finally:
        process.close()
    assert len(heard) == 2


@pytest.mark.parametrize(("case", "table"), [("impossible-1", "movements"), ("impossible-2", "outages")])
def test_the_first_cause_of_an_impossible_week(case, table):
    week = api.solve(api.load(Path(__file__).parents[1] / "cases" / f"{case}.xlsx"), api.Options(2)).scenario
    assert troubles(api.assess(week))[0].cause.place.table == table


def loading(product, start, end, volume):
    return Movement("PORT", product, FlowKind.DEMAND, start, end, volume)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (
            {
                **TWO_LINES,
                "horizon_days": 2,
                "shared_equipment": [EquipmentUser("the pump", "MAIN"), EquipmentUser("the pump", "SPUR")],
                "outages": [Outage("SPUR", march(1, 6), march(2, 6))],
                "tanks": [replace(PLAN.tanks[0], capacity=30_000, initial=30_000), *PLAN.tanks[1:]],
                "movements": [loading("OC", march(1, 6), march(3, 6), 15_600)],
            },
            "Do not share the pump from Tue 2 Mar 02:00 to Wed 3 Mar 02:00.",
        ),
        ({**main_with(carries="LCO"), "port_oc": {"demand": 6000}}, "Let MAIN carry OC too."),
        ({"stop_at_peak": True, "port_oc": {"demand": 8700}}, "Pump through the peak."),
        ({"port_oc": {"demand": 6000, "settling": 24}}, "Let OC settle for only 12 h at PORT."),
        (
            {
                "port_oc": {"demand": 4000},
                "held_stock": [Hold("WORKS", "OC", 6000, march(2, 6))],
                **main_with(carries="OC"),
            },
            "Release the 6,000 m³ of OC held at WORKS by Mon 1 Mar 22:00.",
        ),
        (
            {
                "port_oc": {"demand": 4000},
                "no_start_hours": [QuietHours("", time(5), time(4))],
                **main_with(resting_since=march(1)),
            },
            "Let pipelines start between 05:00 and 04:00.",
        ),
        (
            {
                "port_oc": {"capacity": 3500, "demand": 3600},
                **main_with(minimum_run=24, resting_since=march(1), longest_rest=8),
            },
            "Lower the minimum run of MAIN to 4 h.",
        ),
    ],
    ids=[
        "shared equipment",
        "carries",
        "stop at peak",
        "settling",
        "held stock",
        "no-start hours",
        "minimum run",
    ],
)
def test_an_operating_rule_is_found_to_be_the_cause_and_is_eased(changes, expected):
    found = threading.Event()
    find_remedies(
        impossible(**changes),
        on_remedy=lambda remedy: say(remedy.message) == expected and found.set(),
        stop=found,
    )
    assert found.is_set()
