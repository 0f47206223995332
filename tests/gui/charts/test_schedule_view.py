from dataclasses import replace
from datetime import timedelta

import pytest
from PySide6.QtCore import QByteArray, QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from desktopapp.domain.assessment import assess
from desktopapp.domain.model import TankKey
from desktopapp.domain.plan import Plan, Settings
from desktopapp.domain.problems import Message
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.rules.tariff import PeakCharging
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.domain.tables import with_settings
from desktopapp.gui.charts.gantt.bar_labels import abbreviations
from desktopapp.gui.document.focus import Selection
from tests.benchmark.charts import enlarged, random_schedule, read_case
from tests.gui.charts.small_network import PLAN, START, scenario
from tests.plans import changed

CONTROL = Qt.KeyboardModifier.ControlModifier
OC, LCO = "#0072B2", "#E69F00"
WITH_OUTAGE = changed(PLAN, outages=(Outage("UP", START + timedelta(hours=33), START + timedelta(hours=38)),))


def test_lots_are_merged_into_bars_of_what_is_pumped_and_delivered(open_desk):
    desk = open_desk(scenario("..AAA..BBB.."))
    assert desk.bars("pumped") == [("OC", 2, 5), ("LCO", 7, 10)]
    assert desk.bars("delivered") == [("OC", 2, 5), ("OC", 7, 9), ("LCO", 9, 10)]
    row = desk.gantt.rows[0]
    assert row.interfaces == [(7, row.pumped), (9, row.delivered)]
    assert [desk.colour(desk.at(time)) for time in (2.2, 7.3, 5.5)] == [OC, LCO, "#FFFFFF"]


def test_a_code_is_never_shortened_to_another_products():
    codes = ("OC", "OCE", "BUNKER", "BIO")
    assert list(abbreviations("OCE", codes)) == []
    assert list(abbreviations("BUNKER", codes)) == ["BUNKE", "BUNK", "BUN", "BU"]


@pytest.mark.parametrize(
    ("charging", "shaded"), [(PeakCharging.PRORATED, False), (PeakCharging.WHOLE_PERIOD, True)]
)
def test_the_hours_charged_as_peak_are_shaded(open_desk, charging, shaded):
    desk = open_desk(Scenario(with_settings(PLAN, peak_charging=charging)))
    paper = desk.colour(desk.at(2.5))
    assert desk.colour(desk.at(3.4)) != paper  # 19:36
    assert (desk.colour(desk.at(3.9)) != paper) == shaded  # 21:36


def test_outages_are_hatched_and_explained(open_desk):
    desk = open_desk(scenario("..AAA.......", plan=WITH_OUTAGE))
    assert len({desk.colour(desk.at(8.3, pixels=x)) for x in range(6)}) > 1
    assert len({desk.colour(desk.at(7.3, pixels=x)) for x in range(6)}) == 1
    assert "UP is out of service from Tue 2 Mar 15:00 to Tue 2 Mar 20:00." in desk.tip(desk.at(8.3))
    assert "Outage" in [entry.text for entry in desk.view.legend.entries]


def test_tooltips_give_product_times_and_volume_as_plain_text(open_desk):
    desk = open_desk(scenario("..AAA..bb..."))
    assert desk.tip(desk.at(7.5)) == [
        "Batch 3: UP pumps LCO – Light <b>cycle</b> oil & co",
        "Tue 2 Mar 10:00 to Tue 2 Mar 18:00 (8 h)",
        "2,000 m³",
        "Interface behind OC",
        "Reaches HUB on Tue 2 Mar 18:00",
        "Locked: the optimiser keeps this as it is.",
    ]
    assert desk.tip(desk.at(7.5, lane="delivered"))[0] == "HUB receives OC – Fuel oil"


def test_the_charts_speak_portuguese(portuguese, open_desk):
    desk = open_desk()
    assert [text for _, text in desk.gantt.axis.day_labels()] == ["seg 1 mar", "ter 2 mar", "qua 3 mar"]
    assert desk.gantt.axis.ticks()[:2] == [(0, "06:00"), (1, "10:00")]
    assert desk.tip(desk.at(2.5))[1:3] == ["seg 1 mar 14:00 a ter 2 mar 02:00 (12 h)", "3.000 m³"]


def test_zooming_keeps_the_time_under_the_pointer_and_the_charts_aligned(desk):
    point = desk.at(8)
    desk.wheel(point, 3, CONTROL)
    assert desk.view.time.length < 7
    assert abs(desk.at(8).x() - point.x()) <= 1
    for chart in (desk.gantt, desk.tanks):
        for time in (6, 9):
            x = chart.box.mapViewToScene(QPointF(time, 0)).x()
            assert chart.mapTo(desk.view, QPointF(x, 0)).x() == pytest.approx(desk.gantt.axis.x(time))


def test_buttons_keys_and_dragging_zoom_and_pan(desk):
    time = desk.view.time
    assert not desk.view.time_bar.isVisible()
    desk.press(desk.view.zoom.closer)
    assert (time.start, time.length, desk.view.time_bar.isVisible()) == (0, 8, True)
    x = desk.at(6).x(), desk.at(4).x()
    desk.drag(QPoint(x[0], 30), QPoint(x[1], 30), chart=desk.tanks)
    assert time.start == pytest.approx(2, abs=0.05)
    QTest.keyClick(desk.view.time_bar, Qt.Key.Key_End)
    assert time.end == 12
    desk.keys("Ctrl+0")
    assert (time.start, time.length) == (0, 12)
    assert desk.steps() == []


def test_the_cursor_is_shared_both_ways(desk):
    desk.drag(QPoint(desk.at(1).x(), 10), QPoint(desk.at(6.5).x(), 10))
    assert desk.focus.cursor == desk.tanks.cursor_line.value() == 6.5
    desk.keys("Right", chart=desk.tanks)
    assert desk.focus.cursor == 7
    desk.view.time.zoom(3, 0)
    desk.focus.move_cursor(11.0)
    assert desk.gantt.cursor_line.value() == 11
    assert desk.view.time.start < 11 < desk.view.time.end


def test_the_selection_is_shared_both_ways(desk):
    desk.click(desk.at(2.5, "DOWN"))
    assert (desk.focus.selection, desk.view.line_choice.currentText()) == (Selection(pipeline="DOWN"), "DOWN")
    desk.click(QPoint(20, 20), desk.tanks)
    assert (desk.focus.selection, desk.view.steering.block) == (Selection("PORT", "OC"), None)
    plain = desk.colour(QPoint(2, desk.at(0).y()))
    desk.focus.select(Selection(site="MILL"))
    assert [key.site for key in desk.tanks.order[:3]] == ["MILL"] * 3
    assert desk.colour(QPoint(2, desk.at(0).y())) != plain


def test_tanks_come_tightest_first_and_show_the_replays_levels(desk):
    assert desk.tanks.order[0] == TankKey("PORT", "OC")
    assert TankKey("MILL", "GOC") in desk.tanks.order[-3:]  # empty, but nothing happens to it
    row, (curve, _) = desk.tanks.rows[0], desk.tanks.curve_items[0]
    assert list(curve.xData) == [0, 2, 4, 12]
    assert list(curve.yData) == pytest.approx([row.y(level) for level in (1000, 500, 2000, 0)])
    assert desk.tip(QPoint(desk.at(4).x(), 20), desk.tanks) == [
        "PORT · OC – Fuel oil",
        "2,000 m³ on Mon 1 Mar 22:00",
        "Limits: 0 to 4,000 m³",
    ]


def test_final_limits_are_marked(open_desk):
    desk = open_desk(scenario(down="..AAAA......", final_cover_hours=24))
    point = QPoint(desk.at(12, pixels=-8).x(), round(desk.tanks.rows[0].y(1500)))
    assert desk.colour(point, desk.tanks) == desk.tanks.theme.ink.name().upper()
    assert "Closing limits: 1,500 to 4,000 m³" in desk.tip(point, desk.tanks)


def test_every_tank_can_be_reached_by_wheel_and_by_key(desk):
    last = len(desk.tanks.order) - 1
    assert last not in desk.tanks.rows
    desk.wheel(QPoint(300, 20), -10, chart=desk.tanks)
    assert last in desk.tanks.rows
    desk.keys(*["Up"] * 8, chart=desk.tanks)
    assert (0 in desk.tanks.rows, desk.focus.selection) == (True, Selection("PORT", "OC"))


def test_reveal_shows_a_tank_or_a_line_at_its_moment(open_desk):
    desk = open_desk(scenario(down="......AA....", plan=WITH_OUTAGE))
    shortage, outage = desk.document.assessment.replay.violations
    desk.tab(3)
    desk.view.tank_order.setCurrentIndex(1)
    desk.view.reveal(shortage)
    assert (desk.tanks.isVisible(), desk.focus.selection, desk.focus.cursor) == (
        True,
        Selection("PORT", "OC"),
        5,
    )
    assert shortage.tank in [row.key for row in desk.tanks.rows.values()]
    desk.view.time.zoom(3, 0)
    desk.view.reveal(outage)
    assert (desk.focus.selection, desk.focus.cursor) == (Selection(pipeline="UP"), 8)
    assert desk.gantt.axis.shows(8, 9)
    assert "UP pumps during its outage, from Tue 2 Mar 14:00 to Tue 2 Mar 18:00." in desk.tip(desk.at(8.5))


def test_the_distance_chart_follows_a_batch_through_the_line(open_desk):
    desk = open_desk(scenario("..B..AA....."))
    desk.tab(2)
    chart = desk.view.distance
    assert [(p.product, p.times, p.front, p.tail) for p in chart.passages][1] == (
        "LCO",
        (2, 3, 5, 6, 7),
        (0, 1000, 1000, 2000, 2000),
        (0, 0, 0, 1000, 2000),
    )
    upper, lower = (QPoint(desk.at(4.7).x(), round(chart.height() * share)) for share in (0.2, 0.9))
    tints = [chart.theme.tint(colour).upper() for colour in (LCO, OC)]
    assert [desk.colour(point, chart) for point in (upper, lower)] == tints
    assert desk.tip(upper, chart)[0].startswith("LCO")
    desk.keys("Down", chart=desk.view.line_choice)
    assert (chart.played.line.name, desk.focus.selection.pipeline) == ("DOWN", "DOWN")


def test_the_batch_list_sorts_selects_and_copies(open_desk):
    desk = open_desk(scenario("..AAA..bb..."))
    desk.tab(3)
    view, table = desk.view.batches, desk.view.batches.table
    assert [table.index(2, column).data() for column in range(10)] == [
        *("3", "UP", "LCO", "Tue 2 Mar 10:00", "Tue 2 Mar 18:00", "2,000", "OC", "Tue 2 Mar 18:00"),
        *("0", "locked"),
    ]
    header = view.horizontalHeader()
    QTest.mouseClick(
        header.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(header.sectionPosition(2) + 20, 8)
    )
    desk.click(view.visualRect(table.index(0, 0)).center(), view)
    assert (desk.view.steering.block.product, desk.focus.cursor) == ("LCO", 7)
    desk.keys("Ctrl+C", chart=view)
    assert QApplication.clipboard().text().splitlines()[1:] == [
        "3\tUP\tLCO\t2027-03-02 10:00\t2027-03-02 18:00\t2000\tOC\t2027-03-02 18:00\t0\tlocked"
    ]
    desk.click(desk.at(2.5, "DOWN"))
    assert view.currentIndex().siblingAtColumn(1).data() == "DOWN"
    desk.keys("Del")
    assert table.rowCount() == 2


def test_a_baseline_is_drawn_beside_the_schedule_with_its_differences(desk):
    desk.document.set_baseline(desk.document.assessment, Message("Real plan"))
    assert desk.gantt.snapshot.differences("UP") == []
    plain = desk.colour(desk.at(2.5))
    desk.drag(desk.at(3.5), desk.at(1.5))
    assert desk.bars("baseline") == [("OC", 2, 5), ("LCO", 7, 9)]
    assert desk.gantt.snapshot.differences("UP") == [(0, 2), (3, 5)]
    assert desk.colour(desk.at(0.2)) not in (OC, plain)
    assert desk.tip(desk.at(4.5, lane="baseline"))[::3] == [
        "Real plan: OC – Fuel oil",
        "Differs from the other schedule",
    ]
    assert desk.tanks.curve_items[0][1].isVisible()
    desk.document.set_baseline(None)
    assert (desk.gantt.rows[0].baseline, desk.tanks.curve_items[0][1].isVisible()) == (None, False)


def test_a_baseline_of_another_plan_is_matched_by_the_clock(desk):
    plan = with_settings(PLAN, start=START + timedelta(hours=12), period_hours=2)
    plan = replace(plan, pipelines=plan.pipelines[:1], line_fill=plan.line_fill[:1])
    desk.document.set_baseline(assess(Scenario(plan, Schedule.of({"UP": ["OC"] * 5}))))
    assert desk.bars("baseline") == [("OC", 3, 5.5)]
    assert desk.gantt.snapshot.differences("UP") == [(5, 5.5), (7, 9)]
    assert desk.gantt.snapshot.differences("DOWN") == [(3, 4)]
    desk.document.set_baseline(assess(scenario(start=START - timedelta(days=7))))
    assert (desk.gantt.note(), desk.gantt.snapshot.differences("UP")) == (
        "The other schedule covers other dates.",
        [],
    )


def test_a_plan_with_errors_says_so_until_they_are_mended(desk):
    desk.click(desk.at(2.5))
    desk.document.edit_plan(
        "", replace(PLAN, pipelines=(replace(PLAN.pipelines[0], flow=None), PLAN.pipelines[1]))
    )
    assert not desk.gantt.isVisible()
    assert "Pipelines, row 1" in desk.view.empty.text()
    assert not any(action.isEnabled() for action in desk.view.steering_actions())
    desk.document.undo_stack.undo()
    assert desk.colour(desk.at(2.2)) == OC


def test_a_new_plan_says_where_to_begin(open_desk):
    desk = open_desk(Scenario(Plan(Settings(start=START))))
    assert desk.view.empty.isVisible()
    assert desk.view.empty.text().startswith("There are no pipelines yet.")


def test_the_layout_is_remembered_and_a_damaged_one_ignored(open_desk):
    first = open_desk()
    handle = first.view.splitter.handle(1)
    QTest.mousePress(handle, Qt.MouseButton.LeftButton, pos=QPoint(50, 1))
    QTest.mouseMove(handle, QPoint(50, 91))
    QTest.mouseRelease(handle, Qt.MouseButton.LeftButton, pos=QPoint(50, 1))
    first.tab(2)
    second = open_desk()
    for damaged in (b"", b"\xff", b"[]", b'{"share": "x", "tab": 1, "order": 0}'):
        second.view.restore_state(QByteArray(damaged))
    assert second.gantt.height() == first.gantt.height() - 90
    second.view.restore_state(first.view.save_state())
    assert (second.gantt.height(), second.view.distance.isVisible()) == (first.gantt.height(), True)


def test_the_charts_follow_the_palette(desk):
    dark = QPalette(QColor("#303030"))
    dark.setColor(QPalette.ColorRole.Base, QColor("#101010"))
    desk.view.setPalette(dark)
    assert desk.colour(desk.at(5.5)) == "#101010"


def test_eight_lines_and_three_tanks_fit_a_small_screen(open_desk):
    plan = read_case("steady-1")
    desk = open_desk(Scenario(plan, random_schedule(plan, 1)))
    assert not desk.gantt.scroll_bar.isVisible()
    assert (len(desk.gantt.rows), len(desk.tanks.rows) >= 3) == (8, True)


def test_a_large_plan_draws_only_what_is_visible_and_scrolls_to_the_rest(open_desk):
    plan = enlarged(read_case("steady-1"), copies=10, days=28)
    desk = open_desk(Scenario(plan, random_schedule(plan, 1)))
    assert len(desk.gantt.rows) < 12
    assert len(desk.tanks.curve_items) < 8
    assert [text for _, text in desk.gantt.axis.day_labels()][:2] == ["Mon 1 Mar", "Mon 8 Mar"]
    desk.focus.select(Selection(pipeline=plan.pipelines[-1].name))
    assert 79 in desk.gantt.rows
    desk.wheel(QPoint(400, 100), 3)
    assert 79 not in desk.gantt.rows
