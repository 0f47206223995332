"""Tables and columns that few plans need, and the editor inside a dialog."""

from dataclasses import replace
from datetime import date, timedelta

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QVBoxLayout

from desktopapp.domain.plan import FlowKind, LineVolumes, OutlookRate, Parcel
from desktopapp.domain.problems import Place
from desktopapp.domain.rules.energy import POWER
from desktopapp.domain.rules.minimum_batch import MINIMUM_BATCH
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import TABLES, TANKS
from desktopapp.gui.document.focus import Focus
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.editors.plan_editors import PlanEditor
from desktopapp.gui.shell.pages import Pages
from tests.gui.small_network import PLAN, SCHEDULED
from tests.plans import changed

REAL = Scenario(changed(PLAN, line_volumes=LineVolumes.REAL))
BASIC = ["name", "origin", "destination", "flow", "volume"]


def keys(user):
    return [column.key for column in user.editor.model.grid.columns]


def tabs_in_sight(tabs):
    return [tabs.tabText(index) for index in range(tabs.count()) if tabs.isTabVisible(index)]


@pytest.fixture
def pages(qtbot):
    pages = Pages(Document(SCHEDULED), Focus())
    qtbot.addWidget(pages)
    pages.show()
    return pages


def test_lots_and_segments_show_only_in_whole_lots(scheduler):
    user = scheduler(REAL)
    user.open("pipelines")
    assert keys(user) == BASIC
    user.document.edit_plan("whole lots", PLAN)
    assert keys(user) == [*BASIC, "lot", "segments", "modelled"]


def test_a_column_is_added_from_its_button_and_stays_until_another_plan_is_opened(scheduler):
    user = scheduler(REAL)
    user.open("pipelines", 1, 0)
    user.click_button("Add column ▾")
    user.choose("Minimum batch (m³)")
    assert "between two interfaces" in user.message
    user.type("900\n")
    assert MINIMUM_BATCH.of(user.plan.pipelines[1]) == 900
    used = user.document.scenario
    user.undo()
    assert keys(user) == [*BASIC, "minimum_batch"]
    user.document.open(REAL)
    assert keys(user) == BASIC
    user.document.open(used)
    assert user.column(5) == ["", "900", ""]


def test_a_pasted_header_or_a_problem_brings_its_column_into_sight(scheduler):
    user = scheduler(REAL)
    user.open("pipelines")
    user.paste("Duto\tPotência (kW)\nMAIN\t750\n")
    assert (POWER.of(user.plan.pipelines[0]), user.shown(0, 5)) == (750, "750")
    user.editor.reveal(Place("pipelines", 2, "longest_rest"))
    assert (keys(user)[5:], user.at) == (["longest_rest", "power"], (2, 5))


def test_a_table_comes_into_sight_when_it_is_asked_for_or_has_rows(pages):
    document = pages._document
    assert pages.titles.keys() == {"schedule", *TABLES}
    assert "Others" not in tabs_in_sight(pages)
    document.edit_plan("a row", changed(PLAN, outlook=[OutlookRate("PORT", "OC", FlowKind.DEMAND, None, 5)]))
    pages.setCurrentIndex(pages.count() - 1)
    assert (tabs_in_sight(pages)[-1], pages.current) == ("Others", "outlook")
    offers = {action.text(): action for action in pages.add_table.offers.actions()}
    assert offers.keys() == {pages.titles[key] for key in TABLES if not pages.in_sight(key)}
    assert offers.keys() >= {"Blends", "Shared equipment", "Forbidden interfaces", "Holidays", "Actuals"}
    assert "Outlook" not in offers
    offers["Tank outages"].trigger()
    assert (pages.current, tabs_in_sight(pages.currentWidget())) == (
        "tank_outages",
        ["Tank outages", "Outlook"],
    )
    document.open(SCHEDULED)
    assert "Others" not in tabs_in_sight(pages)
    assert pages.current != "tank_outages"


def test_every_tab_fits_beside_the_diagram_on_a_small_screen(portuguese, pages):
    pages.turn_to("actuals")
    assert tabs_in_sight(pages)[-1] == "Outras"
    assert pages.tabBar().sizeHint().width() + pages.add_table.sizeHint().width() <= 960


def test_forecast_days_that_are_looked_at_are_not_outside_the_plan(scheduler):
    days = [date(2027, 3, 1) + timedelta(days=offset) for offset in (-1, 0, 9, 10)]
    user = scheduler(Scenario(changed(PLAN, look_ahead_days=10, forecast_days=days)))
    user.open("forecast")
    user.click_button("Delete days outside the plan")
    assert list(user.plan.forecast_days) == days[1:3]


def test_the_strip_shows_even_a_tiny_parcel_and_scales_them_to_the_line(scheduler):
    fill = (Parcel("MAIN", 1, "OC", 1), Parcel("MAIN", 2, "LCO", 1249), *PLAN.line_fill[2:])
    user = scheduler(Scenario(replace(REAL.plan, line_fill=fill)))
    user.open("line_fill", 3, 0)
    strip = user.editor.strip
    tiny = strip.mark_row(0)
    assert "OC: 1.2 m³" in strip._tooltip(tiny.center())
    QTest.mouseClick(strip, Qt.LeftButton, pos=tiny.center().toPoint())
    assert user.at == (0, 2)


def test_in_a_dialog_enter_and_escape_stay_in_the_cell_and_undo_works(qtbot):
    draft, dialog = Document(SCHEDULED), QDialog()
    editor, layout = PlanEditor(draft, Focus(), TANKS, compact=True), QVBoxLayout(dialog)
    layout.addWidget(editor)
    layout.addWidget(QDialogButtonBox(QDialogButtonBox.Ok, accepted=dialog.accept))
    qtbot.addWidget(dialog)
    with qtbot.waitActive(dialog):
        dialog.show()
        dialog.activateWindow()
    editor.reveal(Place("tanks", 0, "initial"))
    for key in (Qt.Key_7, Qt.Key_Return, Qt.Key_8, Qt.Key_Escape, Qt.Key_Return):
        QTest.keyClick(dialog.focusWidget(), key)
    assert (dialog.isVisible(), [tank.initial for tank in draft.plan.tanks[:2]]) == (True, [7, 2000])
    QTest.keyClick(editor.view, Qt.Key_Z, Qt.ControlModifier)
    assert draft.scenario == SCHEDULED


def test_a_row_keeps_its_name_in_sight_when_the_table_is_scrolled_sideways(user):
    user.tabs.setFixedWidth(400)
    user.open("pipelines")
    model, last = user.editor.model, user.editor.model.columnCount() - 1
    user.view.go_to(0, last)
    QApplication.processEvents()
    assert model.headerData(0, Qt.Vertical) == f"1  {PLAN.pipelines[0].name}"
    assert user.view.viewport().rect().contains(user.view.visualRect(model.index(0, last)))
    user.view.go_to(0, 0)
    QApplication.processEvents()
    assert model.headerData(0, Qt.Vertical) == "1"
