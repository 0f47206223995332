from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from desktopapp.domain.plan import Actual, LineVolumes, MeasuredStock
from desktopapp.domain.problems import Place
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.gui.morning.stock_sheet import CALCULATED, READING
from desktopapp.spreadsheets.reading import read_workbook
from tests.domain.allocation.named_plan import allocated_week
from tests.gui.window.small_week import HOUR, ISSUED, PLAN, SCHEDULE, START
from tests.gui.window.user import HeldSolver, click, click_row, naming, pressing, rows_of, type_at
from tests.plans import changed
from tests.reports.printed import issue

TUESDAY, WEDNESDAY = START + 25 * HOUR, START + 49 * HOUR  # at 07:00
PORT, WORKS = 0, 1  # rows of the stocks


def pumped(start, end, volume, batch):
    return Actual("MAIN", "OC", START + start * HOUR, START + end * HOUR, volume, batch)


def type_stock(dialog, row, text):
    dialog.stocks.setCurrentCell(row, READING)
    QTest.keyClicks(dialog.stocks, text[0])
    QTest.keyClicks(dialog.stocks.focusWidget(), text[1:])
    QTest.keyClick(dialog.stocks.focusWidget(), Qt.Key.Key_Return)


def paste_stocks(dialog, text):
    QApplication.clipboard().setText(text)
    QTest.keyClick(dialog.stocks, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)


@pytest.fixture
def morning(launch, clock):
    """Opens the morning's dialog at a moment, and lets a function work in it."""

    def at(moment, work, *answers, scenario=ISSUED):
        if not users:
            users.append(launch.showing(scenario, held))
        clock(moment)
        users[0].expect(work, *answers)
        users[0].click_tool(users[0].window.commands.actuals)
        users[0].wait_for_answers()
        users[0].wait_for_run()
        return users[0]

    users, at.solver = [], (held := HeldSolver(ISSUED))
    held.release.set()
    return at


def test_the_orders_are_offered_as_the_actuals_and_if_they_still_work_nothing_changes(morning):
    def agree(dialog):
        assert (
            dialog.consequences.verdict.text() == "The standing orders still work. Nothing needs to change."
        )
        assert dialog.stocks.cell(WORKS, CALCULATED).text() == "4,400"  # 5,800 + 2,500 - 3,900
        pressing("Record")(dialog)

    user = morning(TUESDAY, agree)
    assert user.document.plan.actuals == (pumped(0, 12, 3600, 1), pumped(24, 25, 300, 2))
    assert user.document.assessment.is_issued and morning.solver.asked == []
    assert user.summary.detail.text().endswith("As of Tue 2 Mar 07:00, the orders stand.")
    morning(WEDNESDAY, pressing("Record"))
    assert user.document.plan.actuals[2:] == (pumped(25, 36, 3300, 2), pumped(48, 49, 300, 3))
    user.choose("Schedule", "Cancel the replanning")
    assert user.document.scenario == ISSUED


def test_a_mistake_is_named_at_its_cell_and_a_short_batch_at_what_it_breaks(morning):
    def correct(dialog):
        type_at(dialog.actuals, Place("actuals", 0, "volume"), "36000")
        assert not dialog.proceed.isEnabled()
        assert rows_of(dialog.consequences.list)[0].startswith("Actuals, row 1: MAIN cannot have pumped")
        click_row(dialog.consequences.list, 0)
        assert dialog.actuals.view.currentIndex().data() == "36,000"
        type_at(dialog.actuals, Place("actuals", 0, "volume"), "=3600-1500")
        assert dialog.consequences.verdict.text().startswith("The standing orders would now break")
        assert any("PORT is out of OC" in text for text in rows_of(dialog.consequences.list))
        assert morning.solver.asked == []
        pressing("Record and repair")(dialog)

    morning(TUESDAY, correct)
    scenario, options = morning.solver.asked[0]
    assert options.repair and scenario.plan.actuals[0].volume == 2100


def test_corrections_and_readings_follow_a_change_of_the_moment(morning):
    def correct(dialog):
        type_at(dialog.actuals, Place("actuals", 0, "start"), "mon 06:30")
        type_at(dialog.actuals, Place("actuals", 1, "volume"), "290")
        type_stock(dialog, PORT, "3500")
        dialog.time.setFocus()
        QTest.keyClick(dialog.time, Qt.Key.Key_Up)
        pressing("Record")(dialog)

    plan = morning(TUESDAY, correct).document.plan
    assert plan.actuals == (pumped(0.5, 12, 3600, 1), pumped(24, 25, 290, 2), pumped(25, 26, 300, 2))
    assert plan.measured == (MeasuredStock("PORT", "OC", TUESDAY + HOUR, 3500),)


@pytest.mark.parametrize("typed", ["8h30", "08:30", "830"])
def test_the_time_is_typed_over_after_a_click_and_nonsense_is_not_recorded(morning, typed):
    def retype(dialog):
        click(dialog.time)
        QApplication.processEvents()
        QTest.keyClicks(dialog.time, "soon")
        dialog.accept()
        assert dialog.isVisible() and dialog.remark.text() == "Type the time as 07:30 or 7h30."
        dialog.time.selectAll()
        QTest.keyClicks(dialog.time, typed + "\r")
        assert (dialog.time.text(), dialog.remark.text()) == ("08:30", "")
        pressing("Record")(dialog)

    assert morning(TUESDAY, retype).document.plan.settings.replan_from == TUESDAY + 1.5 * HOUR


@pytest.mark.qt_log_level_fail("WARNING")
@pytest.mark.qt_log_ignore("This plugin does not support")
def test_a_far_reading_is_pointed_out_and_one_above_the_capacity_is_allowed(morning):
    def measure(dialog):
        type_stock(dialog, WORKS, "full")
        assert not dialog.proceed.isEnabled() and "full" in dialog.stocks.cell(WORKS, READING).toolTip()
        type_stock(dialog, WORKS, "4450")
        assert dialog.stocks.cell(WORKS, READING).toolTip() == ""
        type_stock(dialog, WORKS, "20100")
        assert any("where 4,400 m³ was calculated" in text for text in rows_of(dialog.consequences.list))
        assert not dialog.stocks.cell(WORKS, READING).icon().isNull()
        assert dialog.stocks.cell(WORKS, CALCULATED).text() == "4,400"
        pressing("Only record")(dialog)

    user = morning(TUESDAY, measure)
    assert user.document.plan.measured == (MeasuredStock("WORKS", "OC", TUESDAY, 20_100),)
    assert user.summary.headline.text() == "The standing orders now break limits."


def test_stocks_typed_faster_than_the_window_responds_keep_their_rows(morning):
    def measure(dialog):
        for digit in (Qt.Key.Key_1, Qt.Key.Key_2):
            for key, text in ((digit, chr(digit)), (Qt.Key.Key_Return, "")):
                event = QKeyEvent(QKeyEvent.Type.KeyPress, key, Qt.KeyboardModifier.NoModifier, text)
                QApplication.sendEvent(
                    dialog.stocks.indexWidget(dialog.stocks.currentIndex()) or dialog.stocks, event
                )
        QApplication.processEvents()
        assert [dialog.stocks.cell(row, READING).text() for row in range(2)] == ["1", "2"]
        QTest.keyClick(dialog, Qt.Key.Key_Escape)
        assert dialog.isVisible()
        dialog.reject()

    assert not morning(TUESDAY, measure, pressing("Go back"), pressing("Discard it")).document.modified


def test_pasted_stocks_find_their_tanks_and_later_ones_are_dropped_with_a_warning(morning):
    def at(moment, pasted, remark=""):
        def answer(dialog):
            paste_stocks(dialog, pasted)
            assert dialog.remark.text().startswith(remark)
            dialog.accept()

        return [(stock.site, stock.volume) for stock in morning(moment, answer).document.plan.measured]

    morning(
        TUESDAY, lambda dialog: dialog.reject(), scenario=Scenario(changed(PLAN, line_volumes=None), SCHEDULE)
    )
    assert at(TUESDAY, "\r\n4,400.5\r\n") == [("WORKS", 4400.5)]
    named = "works\toc\t3000\nELSEWHERE\tOC\t1\nPORT\tOC\t6000"
    assert at(WEDNESDAY, named, "1 pasted row") == [("WORKS", 4400.5), ("WORKS", 3000), ("PORT", 6000)]
    assert at(TUESDAY + 12 * HOUR, "", "2 stocks measured after") == [("WORKS", 4400.5)]


def test_gauges_are_typed_or_pasted_tank_by_tank(morning):
    port = replace(PLAN.tanks[1], capacity=6250, name="T1")
    plan = changed(PLAN, tanks=(PLAN.tanks[0], port, replace(port, initial=0, demand=None, name="T2")))

    def answer(dialog):
        assert [dialog.stocks.cell(row, 1).text() for row in range(4)] == [
            "OC  T1",
            "OC  T2",
            "OC",
            "OC, total",
        ]
        paste_stocks(dialog, "t2\t5000\nPORT\tOC\tT9\t1")
        assert dialog.remark.text().startswith("1 pasted row")
        type_stock(dialog, 0, "100")
        dialog.accept()

    document = morning(TUESDAY, answer, scenario=Scenario(plan, SCHEDULE)).document
    assert [(row.tank, row.volume) for row in document.plan.measured] == [("T2", 5000), ("T1", 100)]
    assert [level for _, level in document.assessment.model.tank("PORT", "OC").measured] == [5100]


def test_gauges_that_move_a_tank_switch_ask_for_a_new_revision(morning):
    def answer(dialog):
        paste_stocks(dialog, "T1\t250\nT2\t2700\nT3\t1000")
        dialog.accept()

    week = issue(allocated_week()).scenario
    user = morning(week.plan.settings.start + 8 * HOUR, answer, scenario=week)
    assert user.window.tool_bar.caption.text() == "Recorded. Some tanks change: issue again."


def test_a_pasted_or_imported_log_replaces_what_was_offered_but_not_the_earlier_days(morning, tmp_path):
    def paste(dialog):
        QApplication.clipboard().setText("MAIN\tOC\ttue 07:00\ttue 19:00\t3400\n")
        click(dialog.paste_button)
        dialog.accept()

    def import_it(dialog):
        click(dialog.import_button)
        dialog.accept()

    monday = morning(TUESDAY, pressing("Record")).document.plan.actuals
    user = morning(WEDNESDAY, paste)
    assert user.document.plan.actuals == (*monday, pumped(25, 37, 3400, None))
    user.press("Ctrl+Z")
    (log := tmp_path / "Actuals.csv").write_text(
        "Pipeline,Product,Start,End,Volume (m³),Batch\nMAIN,OC,2027-03-02 07:00,2027-03-02 19:00,3350,2\n",
        "utf-8",
    )
    morning(WEDNESDAY, import_it, naming(log), pressing("Import"))
    assert user.document.plan.actuals == (*monday, pumped(25, 37, 3350, 2))
    assert user.document.plan.settings.replan_from == WEDNESDAY


def test_a_file_opened_as_the_log_gives_measured_stocks_and_changes_nothing_else(morning, tmp_path):
    def import_it(dialog):
        click(dialog.import_button)
        dialog.accept()

    (log := tmp_path / "gauges.csv").write_text(
        "Site,Product,Stock (m³),Production (m³/day)\nWORKS,OC,4300,2000\n", "utf-8"
    )
    plan = morning(TUESDAY, import_it, naming(log), pressing("Import")).document.plan
    assert plan.measured == (MeasuredStock("WORKS", "OC", TUESDAY, 4300),)
    assert (plan.tanks, plan.actuals) == (PLAN.tanks, (pumped(0, 12, 3600, 1), pumped(24, 25, 300, 2)))


def test_an_earlier_bulletin_takes_the_moment_back_to_its_gauges(morning, tmp_path):
    def import_it(dialog):
        click(dialog.import_button)
        assert dialog.remark.text() == "The day and time are now those at which the log ends."
        dialog.accept()

    (log := tmp_path / "bulletin.csv").write_text(
        "Pipeline,Product,Start,End,Volume (m³)\nMAIN,OC,2027-03-01 06:00,2027-03-01 18:00,3500\n\n\n"
        "Site,Product,Measured at,Measured stock (m³)\nWORKS,OC,2027-03-02 07:00,4300\n",
        "utf-8",
    )
    plan = morning(WEDNESDAY, import_it, naming(log), pressing("Import")).document.plan
    assert (plan.settings.replan_from, plan.actuals) == (TUESDAY, (pumped(0, 12, 3500, None),))


def test_with_every_row_deleted_nothing_was_pumped(morning):
    def delete_all(dialog):
        dialog.actuals.view.selectAll()
        dialog.actuals.delete_rows()
        assert dialog.consequences.broken
        pressing("Only record")(dialog)

    played = morning(START + 24 * HOUR, delete_all).document.assessment.replay
    assert played.lines["MAIN"].pumped[:5] == (None, None, None, None, "OC")


def test_a_plan_in_whole_lots_replans_without_actuals_or_takes_real_volumes(morning):
    def use_real_volumes(dialog):
        assert not dialog.actuals.isVisible()
        click(dialog.real_button)
        assert dialog.actuals.isVisible()
        dialog.accept()

    whole = replace(ISSUED, plan=changed(PLAN, line_volumes=LineVolumes.WHOLE_LOTS))
    user = morning(TUESDAY, pressing("Record"), scenario=whole)
    assert user.document.scenario == replace(whole, plan=changed(whole.plan, replan_from=START + 30 * HOUR))
    morning(TUESDAY, use_real_volumes)
    assert user.document.plan.settings.real and user.document.plan.actuals[0] == pumped(0, 12, 3600, 1)


def test_the_least_repair_is_taken_and_the_cheapest_is_a_click_away(launch):
    def pumping(*periods):
        return Scenario(plan, Schedule.of({"MAIN": ["OC" if k in periods else None for k in range(28)]}))

    plan = changed(PLAN, outages=[Outage("MAIN", START + 48 * HOUR, START + 54 * HOUR)])
    repair, cheapest = pumping(0, 1, 4, 5, 9, 12, 13, 16, 18, 21), pumping(0, 1, 4, 5, 9, 12, 13, 16, 18)
    held = HeldSolver(None)
    held.answer_to = lambda _, options: repair if options.repair else cheapest
    held.release.set()
    user = launch.showing(replace(ISSUED, plan=plan), held)
    user.optimise()
    choices = user.orders.choices
    assert [choice.text() for choice in choices] == [
        "Least repair: 1 change",
        "Cheapest: 2 changes\nCosts 1,800 points (10.0%) less in 7 days",
    ]
    assert user.orders.title.text() == "Draft of revision 2, not issued"
    assert rows_of(user.orders.changes) == [
        "Outage of MAIN: new, from Wed 3 Mar 06:00 to Wed 3 Mar 12:00.",
        "Batch 3 (OC in MAIN) is moved from Wed 3 Mar 06:00 to Wed 3 Mar 12:00.",
    ]
    click(choices[1])
    assert (
        user.document.scenario.schedule == cheapest.schedule
        and "cancelled" in rows_of(user.orders.changes)[2]
    )
    click(choices[0])
    assert user.document.scenario.schedule == repair.schedule
    user.type_in("movements", 0, "volume", "11000")
    assert not choices[1].isVisible()


def test_orders_are_issued_only_if_they_are_saved_and_then_for_good(launch, tmp_path):
    user = launch()
    user.document.open(Scenario(PLAN, SCHEDULE))
    user.type_in("movements", 0, "volume", "11000")
    user.expect(pressing("Only issue"), lambda dialog: dialog.reject())
    user.click_tool(user.window.commands.issue)
    assert user.orders.title.text() == "Draft, not issued" and user.document.scenario.revisions == ()
    assert user.window.commands.undo.isEnabled() and not user.window.commands.redo.isEnabled()
    user.expect(pressing("Only issue"), naming(tmp_path / "issued.xlsx"))
    user.click_tool(user.window.commands.issue)
    assert (
        user.orders.title.text().startswith("Revision 1, issued")
        and "Revision 1" in user.window.windowTitle()
    )
    assert read_workbook(tmp_path / "issued.xlsx").scenario.revisions == user.document.scenario.revisions
    assert not user.window.commands.undo.isEnabled() and not user.document.modified
