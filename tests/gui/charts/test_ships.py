"""Ships on the Gantt: seen, dragged and moved by the keys."""

from dataclasses import replace
from datetime import timedelta

from PySide6.QtCore import QPoint

from desktopapp.domain.plan import FlowKind, Movement
from tests.gui.charts.small_network import PLAN, START, scenario

HOUR = timedelta(hours=1)
# PORT has the 500 m³ for it only once DOWN has delivered, which is from 8 h on.
SHIP = Movement("PORT", "OC", FlowKind.DEMAND, START + 16 * HOUR, START + 24 * HOUR, 900, "NT <b>Aurora</b>")
OTHER = Movement("PORT", "LCO", FlowKind.PRODUCTION, START + 20 * HOUR, START + 30 * HOUR, 700)


def with_ships(*ships, **settings):
    return scenario(down="..AAA.......", plan=replace(PLAN, movements=ships), **settings)


def on_ship(desk, time, ship=0):
    row = desk.gantt.ship_rows[2]
    return QPoint(round(row.axis.x(time)), round(row.hulls[ship].box.center().y()))


def test_a_plan_without_ships_has_no_row_for_them(desk):
    assert (desk.gantt.row_count(), desk.gantt.ship_rows) == (2, {})


def test_ships_in_port_together_have_a_lane_each_and_say_what_they_do(open_desk):
    desk = open_desk(with_ships(SHIP, OTHER))
    first, second = desk.gantt.ship_rows[2].hulls
    assert [(hull.start, hull.end) for hull in (first, second)] == [(4, 6), (5, 7.5)]
    assert not first.box.intersects(second.box)
    assert desk.tip(on_ship(desk, 4.5))[:3] == [
        "NT <b>Aurora</b>: Loads OC – Fuel oil at PORT",
        "Mon 1 Mar 22:00 to Tue 2 Mar 06:00 (8 h)",
        "900 m³",
    ]


def test_dragging_a_ship_shows_the_harm_at_once_and_is_one_step(open_desk):
    desk = open_desk(with_ships(SHIP))
    assert not desk.document.assessment.replay.violations
    desk.hold(on_ship(desk, 5), on_ship(desk, 3), on_ship(desk, 1.25))
    assert desk.document.plan.movements == (SHIP,)
    assert any("PORT is out of OC" in text for text, _ in desk.gantt.feedback())
    desk.release(on_ship(desk, 1.25))
    assert desk.document.plan.movements == (replace(SHIP, start=START + HOUR, end=START + 9 * HOUR),)
    assert desk.steps() == ["Move ship"]


def test_escape_puts_a_dragged_ship_back(open_desk):
    desk = open_desk(with_ships(SHIP))
    desk.hold(on_ship(desk, 5), on_ship(desk, 8))
    desk.keys("Escape")
    assert (desk.gantt.ship_rows[2].hulls[0].start, desk.steps()) == (4, [])


def test_a_ship_cannot_go_into_the_past_nor_leave_it(open_desk):
    desk = open_desk(with_ships(SHIP, OTHER, replan_from=START + 18 * HOUR))
    desk.drag(on_ship(desk, 5), on_ship(desk, 9))
    assert (desk.steps(), desk.view.steering.refusal) == ([], "The past is fixed and cannot be changed.")
    desk.drag(on_ship(desk, 6, ship=1), on_ship(desk, 1, ship=1))
    assert desk.document.plan.movements[1].start == START + 18 * HOUR


def test_the_keys_reach_a_ship_and_move_it_by_a_period(open_desk):
    desk = open_desk(with_ships(SHIP, OTHER))
    desk.click(desk.at(2.5, "DOWN"))
    desk.keys("Down", "Right", "Ctrl+Right")
    assert [ship.start for ship in desk.document.plan.movements] == [SHIP.start, OTHER.start + 4 * HOUR]
    desk.keys("Up")
    assert (desk.view.steering.ship, desk.view.steering.block.pipeline) == (None, "DOWN")
