"""The page of a site's named tanks, and choosing a tank there or on the Gantt."""

from dataclasses import replace

from PySide6.QtCore import QPoint
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication

from desktopapp.domain.diagnosis.cautions import Topic
from tests.domain.allocation.named_plan import named_scenario, receipts
from tests.domain.small_plan import pumping

TAB = 5


def at(chart, row, time):
    return QPoint(round(chart.axis.x(time)), round(chart.row_box(row).center().y()))


def choose(menu, *path):
    for text in path:
        action = next(action for action in menu.actions() if text in action.text())
        menu = action.menu()
    QApplication.activePopupWidget().close()
    action.trigger()


def test_the_page_is_offered_only_with_named_tanks(open_desk):
    assert not open_desk().view.tabs.isTabVisible(TAB)
    assert open_desk(named_scenario()).view.tabs.isTabVisible(TAB)


def test_each_tank_shows_its_level_and_what_it_is_doing(open_desk):
    desk = open_desk(named_scenario(settling=8), tab=TAB)
    chart = desk.view.site_tanks
    assert [tank.name for _, _, tank in chart.rows] == ["T1", "T2", "T3", "T4"]
    states = [desk.tip(at(chart, *place), chart)[2] for place in ((0, 1), (1, 1), (1, 3), (3, 1))]
    assert states == ["Sending", "Receiving", "Settling", "Ready"]
    assert desk.tip(at(chart, 1, 3), chart)[1].endswith("2,200 m³")


def test_a_flow_is_given_another_tank_and_undo_takes_it_back(open_desk):
    desk = open_desk(named_scenario(), tab=TAB)
    chart, before = desk.view.site_tanks, receipts(desk.document.assessment)
    point = at(chart, 1, 1)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, chart.mapToGlobal(point))
    QApplication.sendEvent(chart.viewport(), event)
    choose(chart.menu, "MAIN, OC at PORT: into T2", "T3")
    assert (desk.steps(), receipts(desk.document.assessment)[0]) == (["Use T3"], ("T3", 6, 2000))
    desk.document.undo_stack.undo()
    assert receipts(desk.document.assessment) == before


def test_a_batch_is_sent_to_a_tank_from_the_gantt(open_desk):
    desk = open_desk(named_scenario("OC - OC OC"))
    desk.right_click(desk.at(0.5, "MAIN"))
    choose(desk.gantt.commands.context_menu, "Choose the tank", "PORT", "T1")
    assert receipts(desk.document.assessment)[-1] == ("T1", 18, 1000)


def test_a_drag_keeps_the_allocation_until_it_is_dropped(open_desk):
    document = open_desk(named_scenario()).document
    before = document.assessment.allocation
    document.preview(pumping("- OC"))
    assert document.assessment.allocation is before
    document.edit("", document.assessment.scenario)
    assert [hour for _, hour, _ in receipts(document.assessment)] == [10]


def test_a_warning_about_a_tank_opens_its_site(open_desk):
    desk = open_desk(named_scenario("OC OC OC OC OC OC", settling=24))
    desk.view.reveal_caution(
        next(c for c in desk.document.assessment.cautions if c.topic is Topic.ALLOCATION)
    )
    assert desk.view.site_tanks.isVisible()
    assert desk.view.site_page.site_choice.currentText() == "PORT"


def test_the_tab_comes_into_sight_with_the_first_schedule(open_desk):
    desk = open_desk(replace(named_scenario(), schedule=None))
    QApplication.processEvents()
    desk.document.edit("", named_scenario())
    QApplication.processEvents()
    assert desk.view.tabs.rect().contains(desk.view.tabs.tabRect(TAB))
