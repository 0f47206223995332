from datetime import timedelta

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication

from desktopapp.domain.model import TankKey
from desktopapp.domain.replay import Breach
from desktopapp.domain.rules.forbidden_interfaces import ForbiddenInterface
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.domain.tables import with_settings
from tests.gui.charts.small_network import PLAN, START, scenario, written
from tests.plans import changed

BEFORE = "..AAA..BB..."


def feedback(desk):
    return [text for text, _ in desk.gantt.feedback()]


def test_a_drag_is_replayed_as_it_goes_and_is_one_undo_step(desk):
    desk.hold(desk.at(3.5), desk.at(4.5), desk.at(1.5))
    assert written(desk.document.assessment.scenario) == "AAA....BB..."
    assert feedback(desk) == ["OC · Mon 1 Mar 06:00 to Mon 1 Mar 18:00 (12 h) · 3,000 m³"]
    assert (desk.row(), desk.steps()) == (BEFORE, [])
    desk.release(desk.at(1.5))
    assert (desk.row(), desk.steps()) == ("AAA....BB...", ["Move batch"])
    desk.document.undo_stack.undo()
    assert desk.row() == BEFORE


@pytest.mark.parametrize(
    ("edge", "pixels", "to", "after"),
    [
        (5, -2, 6, "..AAAA.BB..."),
        (5, 2, 8, "..AAAAAABB.."),
        (2, 2, 0, "AAAAA..BB..."),
        (2, 2, 10, "....A..BB..."),
    ],
)
def test_dragging_an_end_stretches(desk, edge, pixels, to, after):
    desk.drag(desk.at(edge, pixels=pixels), desk.at(to))
    assert (desk.row(), desk.steps()) == (after, ["Resize batch"])


def test_a_drag_stops_at_the_end_of_the_plan(desk):
    desk.drag(desk.at(7.5), desk.at(15))
    assert desk.row() == "..AAA.....BB"


def test_a_click_or_a_drag_back_to_the_start_changes_nothing(desk):
    desk.click(desk.at(3.5))
    desk.drag(desk.at(3.5), desk.at(6.5), desk.at(3.5))
    assert desk.steps() == []
    assert desk.document.assessment.scenario is desk.document.scenario


@pytest.mark.parametrize(
    "interrupt",
    [
        lambda desk: desk.keys("Esc"),
        lambda desk: desk.view.set_editable(False),
        lambda desk: desk.tanks.setFocus(),
    ],
)
def test_an_interrupted_drag_leaves_no_trace(desk, interrupt):
    desk.hold(desk.at(3.5), desk.at(1.5))
    interrupt(desk)
    desk.move(desk.at(4.5))
    desk.release(desk.at(4.5))
    assert (written(desk.document.assessment.scenario), desk.steps()) == (BEFORE, [])


def test_undo_during_a_drag_ends_the_drag(desk):
    desk.drag(desk.at(7.5), desk.at(9.5))
    desk.hold(desk.at(3.5), desk.at(1.5))
    desk.document.undo_stack.undo()
    desk.move(desk.at(2.5))
    desk.release(desk.at(2.5))
    assert (desk.row(), desk.steps()) == (BEFORE, [])


def test_a_tank_that_suffers_is_named_and_brought_into_view(desk):
    desk.wheel(QPoint(300, 20), -10, chart=desk.tanks)
    port = TankKey("PORT", "OC")

    def in_view():
        return {row.key: row for row in desk.tanks.rows.values()}

    assert port not in in_view()
    desk.hold(desk.at(2.5, "DOWN"), desk.at(5.5, "DOWN"))
    assert feedback(desk)[1].startswith("PORT is out of OC from Tue 2 Mar 02:00")
    assert [flag.violation.kind for flag in in_view()[port].flags] == [Breach.SHORTAGE]
    desk.release(desk.at(5.5, "DOWN"))
    assert port in in_view()


def test_tanks_keep_their_places_during_a_drag_and_are_sorted_after_it(desk):
    before = list(desk.tanks.order)
    desk.hold(desk.at(9, pixels=-2), desk.at(12))
    assert desk.tanks.order == before
    desk.release(desk.at(12))
    assert desk.tanks.order != before


@pytest.mark.parametrize(
    ("keys", "after", "label"),
    [
        (["Ctrl+Left"], ".AAA...BB...", "Move batch"),
        (["Ctrl+Right"], "...AAA.BB...", "Move batch"),
        (["Shift+Right"], "..AAAA.BB...", "Resize batch"),
        (["Shift+Left"], "..AA...BB...", "Resize batch"),
        (["Ctrl+Shift+Left"], ".AAAA..BB...", "Resize batch"),
        (["Ctrl+Shift+Right"], "...AA..BB...", "Resize batch"),
        (["Del"], ".......BB...", "Delete batch"),
        (["F2", "Down", "Return"], "..BBB..BB...", "Change product"),
        (["L"], "..aaa..BB...", "Lock"),
        (["Shift+L"], "__aaa__bb___", "Lock the whole pipeline"),
        (["Ins", "Return"], "..AAAA.BB...", "Add batch"),
        (["End", "Shift+Left", "Ctrl+Shift+Left", "Return", "Return"], "..AAA..BB.BB", "Add batch"),
        (["Right", "Shift+Right", "Shift+Right", "L"], "..AAA__BB...", "Lock"),
    ],
)
def test_the_keyboard_alone_does_each_edit_in_one_step(desk, keys, after, label):
    desk.keys("Right", "Right", "Right", *keys)
    assert (desk.row(), desk.steps()) == (after, [label])


def test_up_and_down_go_from_line_to_line(desk):
    desk.keys("Down", "Right", "Right", "Down", "Del")
    assert (desk.row(), desk.row("DOWN"), desk.focus.selection.pipeline) == (BEFORE, "." * 12, "DOWN")


def test_a_batch_keeps_its_identity_when_it_touches_the_same_product(open_desk):
    desk = open_desk(scenario("AA.AA......."))
    desk.click(desk.at(3.5))
    desk.keys("Ctrl+Left", "Ctrl+Right", "Ctrl+Right")
    assert desk.row() == "AA..AA......"


def test_the_gantt_has_its_keys_even_when_the_window_uses_them_too(desk):
    rival = QAction(desk.view, shortcut="Del")
    rival.triggered.connect(lambda: pytest.fail("The window's action took the key"))
    desk.view.addAction(rival)
    desk.click(desk.at(3.5))
    desk.keys("Del")
    assert desk.row() == ".......BB..."


def test_the_buttons_add_change_lock_and_delete(desk):
    commands = desk.gantt.commands
    assert not commands.delete.isEnabled()
    desk.drag(desk.at(9.5), desk.at(11.5))
    desk.press(commands.add)
    desk.choose("OC")
    assert desk.row() == "..AAA..BBAAA"
    desk.press(commands.lock)
    desk.press(commands.product)
    desk.choose("LCO")
    assert (desk.row(), commands.lock.text()) == ("..AAA..BBbbb", "Unlock")
    desk.press(commands.delete)
    assert desk.document.scenario == scenario()
    assert desk.steps() == ["Add batch", "Lock", "Change product", "Delete batch"]


def test_the_context_menu_acts_on_what_is_under_the_pointer(open_desk):
    desk = open_desk(scenario("..aaa..bb.__"))
    desk.right_click(desk.at(7.5))
    desk.choose("Unlock")
    assert desk.row() == "..aaa..BB.__"
    desk.right_click(desk.at(0.5))
    desk.choose("Unlock everything")
    assert desk.row() == BEFORE


def test_the_first_batch_can_be_added_with_no_schedule(open_desk):
    desk = open_desk(Scenario(PLAN))
    assert "double-click" in desk.gantt.note()
    desk.double_click(desk.at(3.5, "DOWN"))
    desk.choose("OC")
    assert (desk.row("DOWN"), desk.document.assessment.replay.volume) == ("...A........", 1000)
    assert desk.gantt.note() == ""


def test_only_products_that_the_line_can_carry_are_offered(open_desk):
    desk = open_desk(scenario(plan=changed(PLAN, forbidden=(ForbiddenInterface("OC", "LCO"),))))
    desk.double_click(desk.at(3.5))
    assert [action.text() for action in QApplication.activePopupWidget().actions()] == [
        "OC – Fuel oil\tno interface",
        "LCO – Light <b>cycle</b> oil && co\tforbidden interface",
    ]
    desk.keys("Esc")


def test_a_full_line_says_that_nothing_can_be_added(open_desk):
    desk = open_desk(scenario("A" * 12))
    desk.keys("Ins")
    assert feedback(desk) == ["This pipeline has no free period left."]


def test_locks_travel_with_a_dragged_batch_or_rest(open_desk):
    desk = open_desk(scenario("..aaa....__."))
    desk.hold(desk.at(3.5), desk.at(4.5))
    assert [(block.start, block.end) for block in desk.gantt.rows[0].locked] == [(3, 6), (9, 11)]
    desk.release(desk.at(4.5))
    desk.drag(desk.at(9.5), desk.at(7.5))
    assert (desk.row(), desk.steps()) == ("...aaa.__...", ["Move batch", "Move rest"])


def test_a_drag_cannot_land_on_a_lock_but_can_pass_it(open_desk):
    desk = open_desk(scenario("AA..bb......"))
    desk.hold(desk.at(0.5), desk.at(1.5), desk.at(4.5))
    assert feedback(desk)[1] == "A locked batch or rest is in the way."
    assert written(desk.document.assessment.scenario) == ".AA.bb......"
    desk.move(desk.at(7.5))
    desk.release(desk.at(7.5))
    assert (desk.row(), feedback(desk)) == ("....bb.AA...", [])


def test_the_past_is_veiled_and_cannot_be_edited(open_desk):
    desk = open_desk(scenario(replan_from=START + timedelta(hours=16)))
    assert desk.colour(desk.at(2.1)) != desk.colour(desk.at(4.1)) == "#0072B2"
    desk.drag(desk.at(2.5), desk.at(9.5))
    assert feedback(desk) == ["The past is fixed and cannot be changed."]
    desk.keys("Del", "L", "F2", "Return", "Ctrl+Right", "Shift+Right")
    assert (desk.steps(), QApplication.activePopupWidget()) == ([], None)
    desk.drag(desk.at(7.5), desk.at(0.5))
    assert desk.row() == "..AABBA....."


def test_nothing_can_be_edited_while_the_optimiser_runs(desk):
    desk.view.set_editable(False)
    desk.drag(desk.at(3.5), desk.at(1.5))
    desk.double_click(desk.at(3.5))
    desk.keys("Del", "L", "Shift+L", "Ins", "Ctrl+Right")
    assert (desk.steps(), QApplication.activePopupWidget()) == ([], None)
    assert not any(action.isEnabled() for action in desk.view.steering_actions())
    desk.view.set_editable(True)
    desk.keys("Del")
    assert desk.steps() == ["Delete batch"]


def test_a_batch_with_no_tank_is_shown_and_can_be_deleted(open_desk):
    desk = open_desk(Scenario(PLAN, Schedule.of({"UP": [None, "GOC", "GOC"]})))
    assert [bar.product for bar in desk.gantt.rows[0].bars] == ["GOC"]
    desk.click(desk.at(1.5))
    desk.keys("Del")
    assert desk.row() == "." * 12


def test_the_selection_survives_a_shorter_plan(desk):
    desk.click(desk.at(7.5))
    desk.document.edit_plan("", with_settings(PLAN, horizon_days=1))
    desk.keys("Left", "Del")
    assert desk.document.scenario.schedule.lots("UP", 6) == (None,) * 6


def test_a_drag_past_the_edge_of_a_zoomed_chart_scrolls_it(desk):
    desk.wheel(desk.at(0), 4, Qt.KeyboardModifier.ControlModifier)
    desk.drag(desk.at(3.5), *(desk.at(desk.view.time.end, pixels=beyond) for beyond in range(5, 15)))
    assert desk.view.time.start > 0.5


def test_the_menu_cannot_edit_a_hidden_chart(desk):
    desk.click(desk.at(3.5))
    desk.view.hide()
    assert not any(action.isEnabled() for action in desk.view.steering_actions())
    desk.view.show()
    assert desk.gantt.commands.delete.isEnabled()


def test_rows_kept_between_edits_look_as_if_drawn_afresh(desk):
    desk.click(desk.at(2.5))
    for keys in ("Ctrl+Right", "L", "L", "Shift+Right", "Del"):
        desk.keys(keys)
        kept = desk.gantt.grab().toImage()
        desk.gantt.rows = {}
        desk.gantt.redraw()
        assert kept == desk.gantt.grab().toImage(), keys
