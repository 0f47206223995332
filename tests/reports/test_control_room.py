"""Worked by hand from the small plan: MAIN pumps 250 m³/h from WORKS to PORT, and holds 2,000 m³."""

from collections import Counter
from dataclasses import replace

import pytest

from desktopapp.domain.plan import Actual, FlowKind, LineVolumes, Movement, Site
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.rules.tank_outages import TankOutage
from desktopapp.reports.choices import order_sites
from desktopapp.reports.control_room.instruction import Operation
from desktopapp.reports.control_room.site_week import site_week
from tests.domain.small_plan import PLAN, assessed, march, small_plan
from tests.plans import with_cells
from tests.reports.printed import busy, case_plan, issue, revised

REAL = {"line_volumes": LineVolumes.REAL, "peak_surcharge": 0.0}


def rows(assessment, site):
    """Such as "PUMP 06:00 OC 1000 NEW.", with * for a change and ~ for striking through."""
    return [
        " ".join(
            filter(
                None,
                (
                    "~" if row.cancelled else "*" * row.changed,
                    row.operation.name,
                    f"{row.start:%H:%M}",
                    row.product,
                    row.volume and f"{row.volume:.0f}",
                    *row.remarks,
                ),
            )
        )
        for row in site_week(assessment, site).instructions
        if row.operation is not Operation.REPLANNED
    ]


def test_the_destination_receives_what_the_line_held_and_switches_when_the_interface_comes():
    week = assessed("- LCO LCO", fill=[("LCO", 300), ("OC", 1700)], **REAL)
    assert rows(week, "WORKS") == ["PUMP 10:00 LCO 2000"]
    assert rows(week, "PORT") == ["RECEIVE 10:00 OC 1700", "SWITCH 16:48 LCO 300 OC → LCO."]


def test_an_interface_may_wait_at_the_outlet_or_never_arrive():
    fill = [("LCO", 1000), ("OC", 1000)]
    assert rows(assessed("LCO - - LCO", fill=fill), "PORT")[1:] == [
        "INTERFACE 10:00 LCO OC → LCO. The line stops. Switch tanks by 18:00.",
        "SWITCH 18:00 LCO 1000 OC → LCO.",
    ]
    assert rows(assessed("LCO", fill=fill), "PORT")[1].endswith("with the interface at its outlet.")
    assert site_week(assessed("LCO"), "PORT").afterwards == ["MAIN: OC → LCO after 1,000 m³ more."]


@pytest.mark.parametrize(
    ("lots", "pumped", "received"),
    [
        (
            "OC - OC OC",
            "* PUMP 14:00 OC 2000 RESIZED: was 14:00–18:00, 1,000 m³.",
            "* RECEIVE 14:00 OC 2000 RESIZED",
        ),
        ("OC", "~ PUMP 14:00 OC 1000 CANCELLED.", "~ RECEIVE 14:00 OC 1000 CANCELLED."),
        ("OC - OC - OC", "* PUMP 22:00 OC 1000 NEW.", "* RECEIVE 22:00 OC 1000 NEW."),
    ],
)
def test_both_ends_see_a_change_in_the_draft_and_in_the_revision_that_issues_it(lots, pumped, received):
    draft = revised(issue(assessed("OC - OC", **REAL)), lots)
    for week in (draft, issue(draft)):
        assert [row for row in rows(week, "WORKS") if row[0] in "*~"] == [pumped]
        assert [row[: len(received)] for row in rows(week, "PORT") if row[0] in "*~"] == [received]


def test_a_batch_that_is_put_off_is_struck_out_at_the_time_it_was_due():
    first = issue(assessed("OC - OC", **REAL))
    for site, operation in (("WORKS", "PUMP"), ("PORT", "RECEIVE")):
        assert rows(revised(first, "OC - - - OC"), site)[1:] == [
            f"~ {operation} 14:00 OC 1000 PUT OFF until 22:00.",
            f"* {operation} 22:00 OC 1000 MOVED: was 14:00–18:00.",
        ]


def test_a_new_volume_does_not_hide_a_new_start():
    week = revised(issue(assessed("OC OC OC", **REAL)), "- OC OC")
    assert rows(week, "WORKS") == [
        "~ PUMP 06:00 OC 3000 PUT OFF until 10:00.",
        "* PUMP 10:00 OC 2000 MOVED AND RESIZED: was 06:00–18:00, 3,000 m³.",
    ]


def test_a_first_issue_marks_nothing_even_with_an_uneven_flow():
    slow = [Outage("MAIN", march(1, 10), march(1, 14), 100.0)]
    first = issue(assessed("LCO LCO LCO - - OC", outages=slow, **REAL))
    assert not any(row.changed for row in site_week(first, "PORT").instructions)
    assert [row for row in rows(revised(first, "LCO LCO LCO"), "PORT") if row[0] in "*~"] == [
        "~ RECEIVE 02:00 LCO 1000 CANCELLED."
    ]


def test_the_past_is_set_against_its_orders_and_a_switch_that_it_has_moved_is_marked():
    first = issue(assessed("LCO - LCO LCO", **REAL))
    short = Actual("MAIN", "LCO", march(1, 6, 30), march(1, 10), 800.0, 1)
    week = revised(first, actuals=[short], replan_from=march(1, 14))
    assert rows(week, "WORKS") == [
        "PUMPED 06:30 LCO 800 Ordered: 06:00–10:00, 1,000 m³.",
        "PUMP 14:00 LCO 2000",
    ]
    assert rows(week, "PORT")[-1] == "* SWITCH 18:48 LCO 800 CHANGED: was 18:00–22:00, 1,000 m³. OC → LCO."
    other = Actual("MAIN", "OC", march(1, 11), march(1, 12), 200.0)
    assert rows(revised(week, actuals=[other]), "WORKS")[:2] == [
        "~ PUMP 06:00 LCO 1000 Not pumped.",
        "PUMPED 11:00 OC 200 Not ordered.",
    ]


def test_an_order_that_should_have_begun_is_marked():
    other = Actual("MAIN", "OC", march(1, 6), march(1, 7), 250.0)
    week = revised(issue(assessed("- LCO LCO", **REAL)), actuals=[other], replan_from=march(1, 14))
    assert rows(week, "WORKS")[1].startswith("* PUMP 14:00 LCO 1000 NOT STARTED: was due at 10:00.")


def test_a_batch_that_is_running_when_replanned_goes_on():
    done = Actual("MAIN", "OC", march(1, 6), march(1, 10), 1000.0, 1)
    week = revised(issue(assessed("OC OC", **REAL)), actuals=[done], replan_from=march(1, 10))
    assert rows(week, "WORKS") == ["PUMPED 06:00 OC 1000 As ordered.", "GO_ON 10:00 OC 1000"]


def test_a_reduced_flow_is_on_the_orders_that_it_slows():
    week = assessed("OC OC OC", outages=[Outage("MAIN", march(1, 11), march(1, 13), 100.0)], **REAL)
    assert rows(week, "WORKS") == [
        "PUMP 06:00 OC 2400 100 m³/h from 10:00. 250 m³/h from 14:00.",
        "REDUCED_FLOW 11:00 At 100 m³/h.",
    ]


def test_a_line_that_may_not_rest_long_says_by_when_it_must_pump():
    line = with_cells(PLAN.pipelines[0], longest_rest=12.0, minimum_batch=1500.0)
    week = assessed("OC - - OC", pipelines=[line], **REAL)
    assert rows(week, "WORKS")[1] == "PUMP 18:00 OC 1000 If late, start by 22:00."
    assert rows(revised(week, "OC - - - OC"), "WORKS")[1] == "PUMP 22:00 OC 1000 It must not start late."
    works = site_week(week, "WORKS")
    assert works.afterwards == ["MAIN must pump again by Tue 2 Mar 10:00."]
    assert "at least 1,500 m³" in works.briefing[0] and "more than 12 h" in works.briefing[0]


def test_a_line_has_the_peak_hours_of_its_origin():
    own = with_cells(Site("WORKS"), peak_start=march(1, 17, 30).time(), peak_end=march(1, 20, 30).time())
    week = assessed("- - OC", sites=[own, Site("PORT")])
    assert "Peak hours 17:30–20:30 (Mon)." in site_week(week, "WORKS").briefing[0]
    assert rows(week, "WORKS") == ["PUMP 14:00 OC 1000 125 m³ at peak."]


def test_a_site_is_told_of_its_ships_its_tanks_in_maintenance_and_its_lines_outages():
    ship = Movement("PORT", "OC", FlowKind.DEMAND, march(1, 9), march(1, 20), 500.0, "NT Aurora")
    week = assessed(
        movements=[ship, replace(ship, start=march(3), end=march(4))],
        tank_outages=[TankOutage("PORT", "OC", march(1, 12), march(1, 16), 4000.0)],
        outages=[Outage("MAIN", march(1, 23), march(9)), Outage("MAIN", march(1, 1), march(1, 2))],
    )
    outage = "OUTAGE 23:00 Out of service."
    assert rows(week, "PORT") == [
        "LOADING 09:00 OC 500",
        "TANK_OUTAGE 12:00 OC Capacity down to 6,000 m³.",
        outage,
    ]
    assert site_week(week, "PORT").instructions[0].subject == "NT Aurora"
    assert rows(week, "WORKS") == [outage]


def test_a_site_is_told_of_its_own_broken_limits_at_their_true_time():
    week = assessed(port_oc={"demand": 4800}, **REAL)
    assert [row[:29] for row in rows(week, "PORT")] == ["BROKEN 21:00 PORT is out of O"]
    assert rows(week, "WORKS") == []


def test_a_site_without_a_pipeline_has_no_orders():
    assert order_sites(small_plan(sites=[Site("PORT"), Site("DEPOT"), Site("WORKS")])) == ("PORT", "WORKS")


def test_following_the_orders_gives_the_replays_closing_stocks():
    assessment, moved = busy(case_plan("outage-1")), Counter()
    signs = {Operation.PUMP: -1, Operation.RECEIVE: 1, Operation.SWITCH: 1}
    for site in order_sites(assessment.scenario.plan):
        for row in site_week(assessment, site).instructions:
            moved[site, row.product] += signs.get(row.operation, 0) * (row.volume or 0)
    for key, curve in assessment.replay.real.tanks.items():
        assert curve.levels[0] + sum(curve.tank.net) + moved[key] == pytest.approx(curve.levels[-1])
