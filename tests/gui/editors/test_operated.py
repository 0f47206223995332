"""Editing blends, reversible pipes, Carries and costs in reais."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from desktopapp.domain.plan import Parcel
from desktopapp.domain.problems import Place
from desktopapp.domain.rules.carries import CARRIES
from desktopapp.domain.rules.shared_equipment import SHARED_EQUIPMENT
from desktopapp.domain.rules.tariff import CostBasis
from desktopapp.domain.schedule import Lock
from tests.gui.operated_days import PLAN, scenario, written
from tests.plans import changed

LOCKED = replace(scenario(), locks=frozenset({Lock("MIX", 0, "BUNKER")}))


@pytest.fixture
def user(scheduler):
    return scheduler(LOCKED)


def test_renaming_one_row_of_a_recipe_renames_the_blend_everywhere(user):
    user.open("blends", 1, 0)
    user.type("MB-1\n")
    assert user.column(0) == ["MB-1", "MB-1"] and user.steps == 1
    assert SHARED_EQUIPMENT.rows_in(user.plan)[0].pipeline == "MB-1"
    assert written(user.document.scenario, "MB-1") == "MM"
    assert user.document.scenario.locks == {Lock("MB-1", 0, "BUNKER")}


def test_a_copied_row_is_renamed_alone_to_begin_another_blend(scheduler):
    user = scheduler(scenario(plan=changed(PLAN, blends=[*PLAN.blends, PLAN.blends[0]])))
    user.open("blends", 2, 0)
    user.type("NEW\n")
    assert user.column(0) == ["MIX", "MIX", "NEW"] and written(user.document.scenario, "MIX") == "MM"


def test_a_blend_loses_its_batches_and_locks_with_its_last_row(user):
    user.open("blends")
    user.click_button("Delete rows")
    assert written(user.document.scenario, "MIX") == "MM"
    user.click_button("Delete rows")
    assert (written(user.document.scenario, "MIX"), user.document.scenario.locks) == ("", frozenset())


def test_a_reverse_follows_the_new_name_of_its_pipe(user):
    user.open("pipelines")
    user.type("MAIN\n")
    assert user.plan.pipelines[2].reverse_of == "MAIN" and user.document.assessment.replay.reversals == 1


def test_the_products_that_a_line_carries_are_ticked_or_typed(user):
    user.open("pipelines")
    user.editor.reveal(Place("pipelines", 0, "carries"))
    user.type("lco;oc\n")
    assert CARRIES.of(user.plan.pipelines[0]) == "LCO, OC"
    user.press("Up", "Alt+Down")
    menu = user.menu
    assert {name: box.isChecked() for name, box in menu.ticks.items()} == {
        "OC": True,
        "LCO": True,
        "BUNKER": False,
    }
    for key in (Qt.Key_Down, Qt.Key_Space, Qt.Key_Down, Qt.Key_Space, Qt.Key_Return):
        QTest.keyClick(menu.focusWidget(), key)
    assert (CARRIES.of(user.plan.pipelines[0]), user.steps) == ("OC, BUNKER", 2)


def test_the_strip_has_one_bar_for_a_pipe_under_the_direction_that_holds_its_fill(scheduler):
    fill = [PLAN.line_fill[1], Parcel("BACK", 1, "LCO", 1000)]
    user = scheduler(scenario(plan=changed(PLAN, line_fill=fill)))
    user.open("line_fill")
    strip = user.editor.strip
    assert [line.name for line in strip._pipes] == ["FEED", "BACK"]
    assert "LCO: 2,000 m³" in strip._tooltip(strip.mark_row(1).center())


def test_weights_say_reais_only_while_the_cost_is_in_reais(user):
    def in_reais():
        settings, blends = (user.editors[key].model for key in ("settings", "blends"))
        titles = [settings.headerData(row, Qt.Vertical) for row in range(settings.rowCount())]
        return [title for title in (*titles, blends.headerData(6, Qt.Horizontal)) if title.endswith("(R$)")]

    weights = [f"{name} weight (R$)" for name in ("Volume", "Interface", "Reversal", "Start")]
    assert in_reais() == [*weights, "Cost per m³\n(R$)"]
    user.document.edit_plan("", changed(PLAN, cost=CostBasis.SCORE))
    assert in_reais() == []
