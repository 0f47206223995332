"""Arrivals, delivered volumes and the operating rules, as the charts show them."""

from dataclasses import replace
from datetime import time, timedelta

import pytest
from PySide6.QtCore import QPoint

from desktopapp.domain.plan import FlowKind, LineVolumes, Movement, Parcel, Site
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.rules.tank_outages import TankOutage
from tests.gui.charts.small_network import PLAN, START, scenario
from tests.plans import changed, with_cells

HOUR = timedelta(hours=1)
UP, DOWN = PLAN.pipelines
REAL = changed(PLAN, line_volumes=LineVolumes.REAL)
# UP holds 1,612.5 m³, which whole lots round to two. At 250 m³/h that is 6 h 27 min.
SHORTER = changed(
    PLAN,
    pipelines=[replace(UP, volume=1612.5), DOWN],
    line_fill=[Parcel("UP", 1, "OC", 1612.5), PLAN.line_fill[1]],
)


@pytest.mark.parametrize("volumes", LineVolumes)
def test_every_chart_gives_the_real_lines_arrival_to_the_minute(open_desk, volumes):
    desk = open_desk(scenario("BBB.........", plan=SHORTER, line_volumes=volumes))
    arrival, reaches = pytest.approx(1.6125), "Reaches HUB on Mon 1 Mar 12:27"
    assert desk.bars("delivered") == [("OC", 0, arrival), ("LCO", arrival, 3)]
    assert reaches in desk.tip(desk.at(0.5))
    assert desk.tip(desk.at(1.8, lane="delivered"))[1:] == [
        "Mon 1 Mar 12:27 to Mon 1 Mar 18:00 (5 h 33 min)",
        "1,388 m³",
    ]
    desk.tanks.show_tank(("HUB", "LCO"))
    row = next(row for row in desk.tanks.rows.values() if row.key == ("HUB", "LCO"))
    point = QPoint(desk.at(1.6125).x(), round(row.box.center().y()))
    assert desk.tip(point, desk.tanks)[1] == "20,000 m³ on Mon 1 Mar 12:27"
    desk.tab(2)
    assert desk.tip(QPoint(desk.at(2).x(), 30), desk.view.distance)[-1] == reaches
    desk.tab(3)
    cells = [desk.view.batches.table.index(0, column).data() for column in (7, 8)]
    assert cells == ["Mon 1 Mar 12:27", "1,388"]


def test_a_limit_that_breaks_only_on_the_real_lines_is_marked_as_a_warning(open_desk):
    tanks = [replace(t, capacity=21_200) if (t.site, t.product) == ("HUB", "LCO") else t for t in PLAN.tanks]
    desk = open_desk(scenario("BBB.........", plan=changed(SHORTER, tanks=tanks)))
    assert [(flag.violation.tank, flag.is_error) for flag in desk.gantt.snapshot.flags] == [
        (("HUB", "LCO"), False)
    ]
    assert desk.tip(desk.on_curve(8, 10_000), desk.tanks)[-1].startswith("On the real lines: HUB overflows")


def test_a_plan_without_rules_lists_none_in_the_legend(desk):
    assert desk.legend() == ["Interface", "Peak"]


def test_a_reduced_flow_is_drawn_named_and_counted_in_a_drag(open_desk):
    slowed = Outage("UP", START + 20 * HOUR, START + 28 * HOUR, 100, "Pump <B>")
    desk = open_desk(scenario("..AAA.......", plan=changed(REAL, outages=[slowed])))
    assert (desk.legend()[2:], desk.gantt.snapshot.slowdowns("UP")) == (["Reduced flow"], [(5, 7)])
    assert desk.colour(desk.at(6.5)) != desk.colour(desk.at(7.5))
    assert desk.tip(desk.at(6.5))[-1].startswith("UP (Pump <B>) is slowed to 100 m³/h")
    desk.hold(desk.at(3.5), desk.at(5.5))
    assert desk.gantt.feedback()[0][0].endswith("1,800 m³")
    desk.release(desk.at(5.5))
    assert desk.gantt.rows[0].bars[0].volume == 1800


def test_a_tank_outage_lowers_the_limit_and_a_ship_is_named(open_desk):
    outage = TankOutage("PORT", "OC", START + 12 * HOUR, START + 24 * HOUR, 2_500)
    ship = Movement("PORT", "OC", FlowKind.PRODUCTION, START + 32 * HOUR, START + 40 * HOUR, 500, "MT Aurora")
    desk = open_desk(scenario(plan=changed(REAL, tank_outages=[outage], movements=[ship])))
    assert "Tank outage" in desk.legend()
    hatched, plain = (
        {desk.colour(desk.on_curve(t, 3_000) + QPoint(x, 0), desk.tanks) for x in range(6)}
        for t in (5.3, 7.3)
    )
    assert len(hatched) > len(plain) == 1
    limits, cause, overflow = desk.tip(desk.on_curve(4.5, 3_000), desk.tanks)[2:]
    assert (limits, cause[:36]) == ("Limits: 0 to 1,500 m³", "PORT has 2,500 m³ less room for OC f")
    assert "than the 1,500 m³ that it may hold" in overflow
    ship_line = "MT Aurora: 500 m³ come in from Tue 2 Mar 14:00 to Tue 2 Mar 22:00"
    assert ship_line in desk.tip(desk.on_curve(9, 3_000), desk.tanks)


def test_each_line_is_shaded_in_its_own_sites_peak_hours(open_desk):
    hub = with_cells(Site("HUB"), peak_start=time(10), peak_end=time(12))
    desk = open_desk(scenario("", "", plan=changed(PLAN, sites=[Site("MILL"), hub, Site("PORT")])))
    shaded = {
        (name, moment): desk.colour(desk.at(moment, name)) != desk.colour(desk.at(0.5, name))
        for name in ("UP", "DOWN")
        for moment in (1.2, 3.4)  # 10:48 and 19:36
    }
    assert [where for where, is_shaded in shaded.items() if is_shaded] == [("UP", 3.4), ("DOWN", 1.2)]


def test_a_batch_that_a_drag_makes_too_short_is_marked_at_once(open_desk):
    plan = changed(REAL, pipelines=[with_cells(UP, minimum_batch=2_000), DOWN])
    desk = open_desk(scenario("..BB...AA...", plan=plan))
    assert desk.gantt.snapshot.flags == []
    desk.hold(desk.at(4, pixels=-2), desk.at(3, pixels=-2))
    assert [flag.span for flag in desk.gantt.snapshot.flags] == [(2, 7)]
    desk.release(desk.at(3, pixels=-2))
    assert "after only 1,000 m³" in desk.tip(desk.at(2.5))[-1]
    assert desk.tip(QPoint(20, desk.at(0).y()))[-1] == "A batch in UP must be at least 2,000 m³."


def test_a_rest_that_an_edit_makes_too_long_is_marked(open_desk):
    plan = changed(REAL, pipelines=[with_cells(UP, longest_rest=16), DOWN])
    desk = open_desk(scenario("..AAA..BB...", plan=plan))
    plain = desk.colour(desk.at(10.5))
    desk.click(desk.at(7.5))
    desk.keys("Del", "Esc")
    assert [flag.span for flag in desk.gantt.snapshot.flags] == [(9, 12)]
    assert "stands still for more than 16 h" in desk.tip(desk.at(10.5))[-1]
    assert desk.colour(desk.at(10.5)) != plain
