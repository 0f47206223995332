"""Reversal, blends, peak stops, product flows and settling in the charts."""

from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QColor

from desktopapp.domain.assessment import assess
from desktopapp.domain.model import TankKey
from desktopapp.domain.morning import actuals_as_ordered
from desktopapp.domain.replay import Breach
from desktopapp.domain.rules.held_stock import Hold
from desktopapp.gui.charts.tanks.nearness import PAST, grades
from tests.gui.operated_days import PLAN, scenario, written
from tests.plans import changed

OUT, BACK, FEED, MIX = range(4)
PORT_OC = TankKey("PORT", "OC")


@pytest.fixture
def desk(open_desk):
    return open_desk(scenario(), size=(1100, 620))


def row(desk, name):
    return written(desk.document.scenario, name)


def pumped(desk, index):
    shown = desk.gantt.rows[index]
    return [(n.product, n.start, n.end, n.volume, n.number) for n in shown.bars if n.lane is shown.pumped]


def test_directions_stand_together_above_the_blends_with_true_times_and_volumes(desk):
    assert not desk.document.assessment.replay.violations
    assert [each.name for each in desk.gantt.rows.values()] == ["OUT", "BACK", "FEED", "MIX"]
    assert pumped(desk, OUT) == [("OC", 4, 9, 3500, 2), ("LCO", 10, 11, 500, 3)]
    assert pumped(desk, MIX) == [("BUNKER", 0, 2, 400, 1)]
    assert (desk.gantt.rows[OUT].reversals, desk.gantt.rows[BACK].reversals) == ([], [13])
    assert desk.colour(desk.at(5.85, "OUT")) != desk.colour(desk.at(4.1, "OUT"))
    assert {"Reversal", "Peak stop", "Settling"} <= set(desk.legend())
    assert "Reduced flow" not in desk.legend() and desk.gantt.snapshot.slowdowns("OUT") == []


def test_a_batch_that_waits_for_the_end_of_the_peak_starts_then_and_keeps_its_number(open_desk):
    assert pumped(open_desk(scenario(".......AA", "", "")), OUT) == [("OC", 7.25, 9, 1750, 1)]


def test_tips_tell_of_pauses_flows_reversals_and_recipes(desk):
    pause = "The pumps stop for the peak: Mon 1 Mar 17:30 to Mon 1 Mar 20:30 (3 h)"
    assert {"3,500 m³", "At 500 m³/h", pause} <= set(desk.tip(desk.at(6.5, "OUT")))
    slow = {"At 250 m³/h", "The pipe is reversed before it reaches PORT"}
    assert slow <= set(desk.tip(desk.at(10.5, "OUT")))
    assert desk.tip(desk.at(13.5, "OUT"))[0] == "The pipe is pumping the other way, as BACK"
    assert "Reverses the pipe" in desk.tip(desk.at(13.5, "BACK"))
    assert desk.tip(desk.at(1, "MIX"))[-2:] == ["Takes 320 m³ of OC", "Takes 80 m³ of LCO"]
    heading = desk.tip(QPoint(20, desk.at(1, "MIX").y()))
    assert heading[1] == "Makes BUNKER from 80% OC, 20% LCO." and "Pump 2" in heading[-1]


def test_a_batch_is_dragged_and_locked_whole_across_a_peak_stop(desk):
    desk.drag(desk.at(4.5, "OUT"), desk.at(3.5, "OUT"))
    assert row(desk, "OUT") == "...AAA.A..B"
    desk.keys("L")
    assert sorted(lock.period for lock in desk.document.scenario.locks) == [3, 4, 5, 6, 7]
    assert not desk.document.assessment.replay.violations


@pytest.mark.parametrize(("time", "reason"), [(13.5, "the other way"), (18.5, "stop for the peak")])
def test_a_batch_is_not_put_where_the_pumps_cannot_run(desk, time, reason):
    desk.double_click(desk.at(time, "OUT"))
    desk.choose("OC")
    assert reason in desk.view.steering.refusal and desk.steps() == []


def test_a_blend_is_reached_by_keys_and_edited_like_a_line(desk):
    desk.click(desk.at(13.5, "OUT"))
    desk.keys("Down", "Down", "Down", "Ins")
    desk.choose("BUNKER")
    assert row(desk, "MIX") == "MM...........M"
    assert [harm.kind for harm in desk.view.steering.harm] == ["shared equipment"]
    desk.keys("Ctrl+Left", "Shift+L")
    assert row(desk, "MIX") == "MM..........M" and desk.steps()[-1] == "Lock the whole blend"


def test_the_distance_chart_follows_a_parcel_back_after_a_reversal(desk):
    desk.tab(2)
    chart = desk.view.distance

    def product_at(time, share):
        point = QPoint(desk.at(time, "OUT").x(), round(chart.pipe.top() + share * chart.pipe.height()))
        return desk.tip(point, chart)[0].split()[0]

    # The LCO fills the quarter of the pipe at WORKS, and has left it there one period after the reversal.
    assert [product_at(time, 0.1) for time in (9.5, 12, 13.3, 14.5)] == ["OC", "LCO", "LCO", "OC"]
    chart.show_line("BACK")
    assert [product_at(12, share) for share in (0.1, 0.9)] == ["OC", "LCO"]


def test_the_batch_list_counts_only_what_comes_out_at_the_far_end(desk):
    desk.tab(3)
    assert [(row[1], row[5], row[8], row[9]) for _, row in desk.view.batches.table.rows] == [
        ("MIX", 400, 400, None),
        ("OUT", 3500, 2000, "stops at peak"),
        ("OUT", 500, 0, None),
        ("BACK", 1000, 0, "reverses"),
    ]


def test_a_tank_shows_what_is_settling_or_held_and_its_buffer(open_desk):
    desk = open_desk(scenario(plan=changed(PLAN, buffer=5.0)), size=(1100, 620))
    desk.tanks.show_tank(PORT_OC)
    index = desk.tanks.order.index(PORT_OC)
    shown = desk.tanks.rows[index]
    assert [round(shown.curve.at(time) - shown.free.at(time)) for time in (1, 3.5, 5, 20)] == [
        1000,
        0,
        1000,
        0,
    ]
    assert "Still settling: 1,000 m³" in desk.tip(
        QPoint(desk.at(5, "OUT").x(), round(shown.y(0))), desk.tanks
    )
    tip = desk.tip(QPoint(desk.at(1, "OUT").x(), round(shown.y(0))), desk.tanks)
    assert {"Held: 1,000 m³", "Of which buffer: 1,000 m³"} <= set(tip)


def test_drawing_unsettled_stock_is_marked_as_low_and_not_as_high(open_desk):
    desk = open_desk(
        scenario(plan=changed(PLAN, held_stock=[Hold(*PORT_OC, 4900, datetime(2027, 3, 1, 12))]))
    )
    played = desk.document.assessment.replay
    assert [each.kind for each in played.violations] == [Breach.UNSETTLED]
    assert grades(played.model.tank(*PORT_OC), played.tanks[PORT_OC], list(played.violations))[1] == -PAST


def test_the_balance_shows_what_blends_are_supposed_to_add(open_desk):
    tanks = [replace(tank, demand=1000) if tank.product == "BUNKER" else tank for tank in PLAN.tanks]
    desk = open_desk(scenario(plan=changed(PLAN, tanks=tanks, look_ahead_days=4)), tab=4)
    table = desk.view.balance.products
    blended = {table.item(row, 0).text(): table.item(row, 4).text().strip() for row in range(3)}
    assert not table.isColumnHidden(4)
    assert blended == {"OC": "-3,200", "LCO": "-800", "BUNKER": "+4,000"}


def test_a_recorded_peak_stop_still_shows_as_a_gap(open_desk):
    moment = datetime(2027, 3, 2, 6)
    plan = changed(PLAN, actuals=actuals_as_ordered(assess(scenario()), moment), replan_from=moment)
    desk = open_desk(scenario(plan=plan), size=(1100, 620))
    assert pumped(desk, OUT)[0] == ("OC", 4, 9, 3500, 2)
    paused, pumping = (QColor(desk.colour(desk.at(time, "OUT"))) for time in (5.9, 8.8))
    assert paused.lightness() > pumping.lightness() + 50
