from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from desktopapp.domain.schedule import Lock
from tests.gui.small_network import PLAN, SCHEDULE, SCHEDULED

UNLISTED = replace(SCHEDULED, plan=replace(PLAN, sites=(), products=()))


def test_a_site_is_renamed_everywhere_in_one_step(user):
    user.open("sites", 2, 0)
    user.type("HARBOUR\n")
    assert (user.plan.pipelines[1].destination, user.plan.tanks[4].site) == ("HARBOUR", "HARBOUR")
    assert (user.document.problems, user.steps) == ((), 1)


@pytest.mark.parametrize(
    ("table", "row", "lock"),
    [("products", 1, Lock("MAIN", 0, "NEW")), ("pipelines", 0, Lock("NEW", 0, "OC"))],
)
def test_the_schedule_and_its_locks_follow_a_new_name(user, table, row, lock):
    cost = user.document.assessment.replay.cost
    user.open(table, row, 0)
    user.type("NEW\n")
    assert (user.document.assessment.replay.cost, user.document.scenario.locks) == (cost, {lock})


def test_a_change_of_case_carries_through(user):
    user.open("sites", 2, 0)
    user.type("Port\n")
    assert user.plan.tanks[4].site == "Port"


@pytest.mark.parametrize("slip", ["WORKS\n", "works\n", None])
def test_a_taken_or_emptied_name_merges_nothing_and_the_next_name_carries_through(user, slip):
    user.open("sites", 2, 0)
    user.type(slip) if slip else user.press("Del")
    assert user.plan.tanks == PLAN.tanks
    assert user.shown(2, 0, Qt.ToolTipRole)
    user.click(2, 0)
    user.type("HARBOUR\n")
    assert [tank.site for tank in user.plan.tanks] == ["WORKS", "WORKS", "SÃO JOÃO", "SÃO JOÃO", "HARBOUR"]


def test_renaming_a_duplicate_leaves_the_original_its_tanks(user):
    user.open("sites", 3, 0)
    user.type("PORT\n")
    user.click(3, 0)
    user.type("QUAY\n")
    assert user.plan.tanks == PLAN.tanks


def test_names_pasted_in_another_order_rename_nothing(user):
    user.open("products")
    user.paste("LCO\nOCE\nOC\n")
    assert (user.plan.tanks, user.document.scenario.schedule) == (PLAN.tanks, SCHEDULE)


def test_a_renamed_pipeline_does_not_inherit_an_old_row_of_the_schedule(scheduler):
    user = scheduler(replace(SCHEDULED, schedule=SCHEDULE.with_lots("ZED", ["LCO"] * 6)))
    user.open("pipelines")
    user.type("ZED\n")
    assert user.document.scenario.schedule.lots("ZED", 6) == SCHEDULE.lots("MAIN", 6)


@pytest.mark.parametrize(
    ("table", "names"), [("sites", ["WORKS", "SÃO JOÃO", "PORT"]), ("products", ["OC", "LCO"])]
)
def test_an_empty_list_shows_the_names_in_use_and_keeps_them_when_one_is_added(scheduler, table, names):
    user = scheduler(UNLISTED)
    user.open(table, len(names), 0)
    assert user.column(0) == names
    user.type("NEW\n")
    assert (user.plan.names(table), user.document.problems) == ((*names, "NEW"), ())


def test_a_name_that_is_only_in_use_can_be_renamed(scheduler):
    user = scheduler(UNLISTED)
    user.open("sites")
    user.type("PLANT\n")
    assert (user.plan.tanks[0].site, user.document.problems) == ("PLANT", ())


def test_without_a_list_a_new_name_is_not_completed_to_an_old_one(scheduler):
    user = scheduler(UNLISTED)
    user.open("tanks", 0, 2)
    user.type("LC\n")
    assert user.plan.tanks[0].product == "LC"


def test_an_unknown_name_can_be_added_to_its_list_with_a_click(user):
    user.open("tanks", 1, 1)
    user.type("R&D\n")
    user.click(1, 1)
    assert user.editor.message.button.text() == "Add “R&&D” to Sites"
    QTest.mouseClick(user.editor.message.button, Qt.LeftButton)
    assert user.plan.names("sites")[-1] == "R&D"
    assert user.shown(1, 1, Qt.ToolTipRole) is None
