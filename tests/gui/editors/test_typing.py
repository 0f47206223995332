"""Typing, moving and drop-downs. The Tanks columns are tank, site, product, capacity, minimum, stock..."""

from dataclasses import replace
from datetime import date, datetime

import pytest
from PySide6.QtCore import QDate, QPoint, Qt
from PySide6.QtGui import QAction, QColor, QInputMethodEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCalendarWidget, QColorDialog

from desktopapp.domain.assessment import Status, assess
from desktopapp.domain.morning import issued
from desktopapp.domain.plan import SiteKind, Tank
from desktopapp.domain.plan.cells import Unread, cell
from desktopapp.domain.problems import Place
from desktopapp.domain.proof import Proof, fingerprint
from desktopapp.domain.rules.outages import OUTAGES
from desktopapp.domain.rules.tariff import PEAK_DAYS, Holiday, PeakDays
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.domain.tables import TABLES, TANKS, Kind
from desktopapp.gui.editors.cell_text import read_text, shown_text, typed_text
from tests.gui.small_network import PLAN, SCHEDULE, SCHEDULED
from tests.plans import changed


def test_every_table_has_an_editor(user):
    assert user.editors.keys() == TABLES.keys()


def test_typing_replaces_a_cell_and_enter_moves_down(user):
    user.open("tanks", 0, 5)
    user.type("3500\n1500\n")
    assert [tank.initial for tank in user.plan.tanks[:2]] == [3500, 1500]
    assert (user.at, user.steps) == ((2, 5), 2)
    user.undo()
    user.undo()
    assert user.document.scenario == SCHEDULED
    user.document.undo_stack.redo()
    assert user.shown(0, 5) == "3,500"


def test_enter_returns_to_the_column_where_tabbing_began(user):
    user.open("tanks", 0, 3)
    user.type("6000\t600\t4100\n")
    assert user.plan.tanks[0] == Tank("WORKS", "OC", 6000, 600, 4100)
    assert user.at == (1, 3)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (["Return"], (2, 3)),
        (["Shift+Return"], (0, 3)),
        (["Tab", "Tab"], (2, 0)),  # past the calculated columns
        (["Shift+Backtab"], (1, 2)),
        (["Ctrl+Down"], (2, 3)),
        (["Ctrl+Up", "Ctrl+Left"], (0, 0)),
        (["Ctrl+Right", "Shift+Backtab"], (1, 4)),
        (["Ctrl+Home", "Shift+Backtab"], (0, 0)),
    ],
)
def test_keys_move_the_cursor(user, keys, expected):
    user.open("pipelines", 1, 3)
    user.press(*keys)
    assert user.at == expected


def test_control_shift_arrows_select_to_the_edge(user):
    user.open("tanks", 1, 8)
    user.press("Ctrl+Shift+Down", "Ctrl+Shift+Right")
    assert user.view.selected_lines() == ([1, 2, 3, 4], [8, 9])


def test_arrows_leave_a_cell_being_typed_in_but_move_the_caret_after_f2(user):
    user.open("tanks", 0, 3)
    user.type("7000")
    user.press("Right")
    assert (user.plan.tanks[0].capacity, user.at) == (7000, (0, 4))
    user.press("F2", "Left", "Left")
    user.type("1\n")
    assert user.plan.tanks[0].minimum == 5100


def test_a_cell_can_begin_with_a_dead_keys_accent(user):
    user.open("products", 0, 1)
    letter = QInputMethodEvent()
    letter.setCommitString("Ó")
    for event in (QInputMethodEvent("´", []), letter):
        QApplication.sendEvent(user.tabs.focusWidget(), event)
    user.type("leo\n")
    assert user.plan.products[0].name == "Óleo"


def test_escape_keeps_the_old_value(user):
    user.open("tanks", 0, 3)
    user.type("1")
    user.press("Esc")
    assert (user.steps, user.view.cell_editor) == (0, None)


def test_opening_a_cell_and_leaving_it_does_not_round_it(scheduler):
    user = scheduler(Scenario(replace(PLAN, tanks=(Tank("WORKS", "OC", 1e4 / 3),))))
    user.open("tanks")
    user.double_click(0, 3)
    assert user.view.cell_editor
    user.press("Return")
    assert user.steps == 0


def test_clicking_elsewhere_or_saving_enters_what_was_typed(user):
    user.open("tanks", 0, 5)
    user.type("3100")
    user.click(1, 5)
    user.type("1100")
    user.document.settle()
    assert [tank.initial for tank in user.plan.tanks[:2]] == [3100, 1100]
    assert user.steps == 2


def test_delete_clears_the_selection_even_if_the_window_has_that_shortcut(user):
    rival, fired = QAction(user.tabs), []
    rival.setShortcut("Del")
    rival.triggered.connect(fired.append)
    user.tabs.addAction(rival)
    user.open("tanks", 0, 4)
    user.extend_to(3, 4)
    user.press("Del")
    assert (user.column(4), user.steps, fired) == (["", "", "", "", "200"], 1, [])


def test_calculated_cells_show_the_model_and_cannot_be_changed(user):
    user.open("pipelines", 0, 5)
    assert [user.shown(0, column) for column in range(4, 8)] == ["1,500", "400", "4", "1,600"]
    user.type("2")
    user.press("Del", "F2")
    assert (user.steps, user.view.cell_editor, user.at) == (0, None, (0, 5))
    user.click(0, 3)
    user.type("125\n")
    assert [user.shown(0, column) for column in range(5, 8)] == ["500", "3", "1,500"]


def test_unreadable_text_is_kept_marked_and_listed(user):
    user.open("tanks", 0, 3)
    user.click(2, 0)
    inside = user.cell_rect(0, 3).topLeft() + QPoint(6, 14)
    before = user.view.viewport().grab().toImage().pixelColor(inside)
    user.click(0, 3)
    user.type("<b>5k\n")
    after = user.view.viewport().grab().toImage().pixelColor(inside)
    assert cell(user.plan.tanks[0], TANKS.column("capacity")) == Unread("<b>5k")
    assert user.shown(0, 3) == "<b>5k"
    assert "“&lt;b&gt;5k”, which cannot be read as a number" in user.shown(0, 3, Qt.ToolTipRole)
    assert Place("tanks", 0, "capacity") in [problem.place for problem in user.document.problems]
    assert before.red() == before.green() and after.red() > after.green() + 10


def test_a_wrong_value_is_explained_before_it_is_entered(user, qtbot):
    user.open("tanks", 0, 5)
    user.type("5001")
    qtbot.waitUntil(lambda: "more than the capacity" in user.message)
    assert user.steps == 0
    user.press("Backspace")
    qtbot.waitUntil(lambda: "more than the capacity" not in user.message)


def test_an_edit_replays_the_schedule_and_withdraws_the_proof(scheduler):
    assessed = assess(SCHEDULED)
    proof = Proof(fingerprint(assessed.model, SCHEDULE, frozenset()), assessed.replay.cost)
    user = scheduler(replace(SCHEDULED, proof=proof))
    assert user.document.assessment.status is Status.OPTIMAL
    user.open("tanks", 0, 5)
    user.type("3000\n")
    assert user.document.assessment.status is Status.FEASIBLE
    assert user.document.assessment.replay.tanks["WORKS", "OC"].levels[-1] == 2200


def test_a_preview_leaves_the_open_cell_alone_and_an_undo_closes_it(user):
    user.open("tanks", 0, 5)
    user.type("3900\n12")
    user.document.preview(Schedule())
    user.document.edit(
        "optimised", replace(user.document.scenario, plan=replace(user.plan), schedule=Schedule())
    )
    user.type("34")
    assert (user.view.cell_editor.text(), user.at) == ("1234", (1, 5))
    user.undo()
    user.undo()
    assert (user.view.cell_editor, user.plan) == (None, PLAN)


def test_portuguese_numbers_dates_and_headers(portuguese, scheduler):
    user = scheduler()
    user.open("tanks", 0, 5)
    user.type("1.234,5\n")
    assert (user.plan.tanks[0].initial, user.shown(0, 5)) == (1234.5, "1.234,5")
    assert user.editor.model.headerData(6, Qt.Horizontal) == "Produção\n(m³/dia)"
    user.open("outages", 0, 2)
    user.type("2/3 5h30\n")
    assert OUTAGES.rows_in(user.plan)[0].end == datetime(2027, 3, 2, 5, 30)
    assert user.shown(0, 2) == "ter 02/03/2027 05:30"


@pytest.mark.parametrize("region", ["C", "pt_BR", "en_US", "en_GB", "de_DE", "sv_SE"])
@pytest.mark.parametrize("language", ["private_user", "portuguese"])
def test_whatever_a_cell_shows_can_be_typed_back(language, region, on_a_computer_in, request):
    request.getfixturevalue(language)
    on_a_computer_in(region)
    tank = Tank("PORT", "OC", 1e9, 1e-5, 1234.567, 12500, 1.234)
    plan = changed(PLAN, holidays=(Holiday(date(2027, 3, 4)),), tanks=(tank,))
    for table in TABLES.values():
        for row in table.rows_in(plan):
            for column in table.columns:
                value = cell(row, column)
                assert read_text(typed_text(value, column), column, plan) == value
                assert read_text(shown_text(value, column), column, plan) == value


@pytest.mark.parametrize(("typed", "product"), [("l", "LCO"), ("oc", "OC"), ("oce", "OCE"), ("lx", "lx")])
def test_a_name_is_completed_only_when_one_fits(user, typed, product):
    user.open("tanks", 4, 2)
    user.type(typed + "\n")
    assert user.plan.tanks[4].product == product


def test_a_name_needs_no_accents_and_its_completion_can_be_deleted(user):
    user.open("tanks", 0, 1)
    user.type("sao joao\nP")
    user.press("Backspace", "Return")
    assert [tank.site for tank in user.plan.tanks[:2]] == ["SÃO JOÃO", "P"]


def test_the_arrow_drops_a_list_of_names(user):
    user.open("tanks", 0, 1)
    arrow = user.cell_rect(0, 1).topRight() + QPoint(-8, 10)
    QTest.mouseClick(user.view.viewport(), Qt.LeftButton, pos=arrow)
    assert [action.text() for action in user.menu.actions()] == ["WORKS", "SÃO JOÃO", "PORT"]
    user.choose("PORT")
    assert user.plan.tanks[0].site == "PORT"


def test_choices_drop_down_by_keyboard_and_by_double_click(user):
    user.open("sites", 0, 1)
    user.press("Alt+Down")
    QTest.keyClick(user.menu, Qt.Key_Down)
    QTest.keyClick(user.menu, Qt.Key_Return)
    assert user.plan.sites[0].kind is SiteKind.TERMINAL
    user.open("settings")
    user.double_click(user.editor.model.grid.columns.index(PEAK_DAYS), 0)
    user.choose("every day")
    assert PEAK_DAYS.of(user.plan.settings) is PeakDays.EVERY_DAY


def test_the_calendar_changes_the_day_and_keeps_the_hour(user):
    user.open("outages", 0, 2)
    user.press("Alt+Down")
    calendar = user.menu.findChild(QCalendarWidget)
    assert calendar.selectedDate() == QDate(2027, 3, 1)
    days = calendar.focusProxy()
    QTest.keyClick(days, Qt.Key_Right)
    QTest.keyClick(days, Qt.Key_Return)
    assert OUTAGES.rows_in(user.plan)[0].end == datetime(2027, 3, 2, 18)


def test_a_colour_comes_from_the_palette_or_the_picker(user, qtbot):
    user.open("products")
    user.double_click(0, 2)
    user.choose("#009E73")
    assert user.plan.products[0].colour == "#009E73"
    user.double_click(0, 2)
    user.choose("More colours…")
    qtbot.waitUntil(lambda: user.view.findChild(QColorDialog) is not None)
    picker = user.view.findChild(QColorDialog)
    picker.setCurrentColor(QColor("#123456"))
    QTest.keyClick(picker, Qt.Key_Return)
    assert user.plan.products[0].colour == "#123456"


@pytest.mark.parametrize(("row", "text"), [(1, "2027-03-08 06:00"), (3, "2")])
def test_a_new_start_or_period_says_that_the_schedule_went_and_offers_it_back(user, row, text):
    user.open("settings", row, 0)
    user.type(text + "\n")
    assert user.document.scenario.schedule is None
    assert "schedule was cleared" in user.message
    QTest.mouseClick(user.editor.message.button, Qt.LeftButton)
    assert user.document.scenario == SCHEDULED
    assert "schedule was cleared" not in user.message


def test_an_emptied_setting_takes_its_default(user):
    user.open("settings", 2, 0)
    user.press("Del")
    assert (user.plan.settings.horizon_days, user.shown(2, 0)) == (7, "7")


@pytest.mark.parametrize("text", ["0", "1e299", "1e-299", "9999-12-31 23:00"])
def test_nonsense_in_any_cell_is_survived(user, text):
    for key, editor in user.editors.items():
        user.open(key)
        for column in editor.model.grid.hidden_columns:
            editor.model.show_column(column)
        grid = editor.model.grid
        figures = [i for i, column in enumerate(grid.columns) if column.kind not in (Kind.TEXT, Kind.CHOICE)]
        for row, column in ((i, 0) if grid.is_settings else (0, i) for i in [0, *figures]):
            editor.view.go_to(row, column)
            user.paste(text)
            if user.steps and user.document.undo_stack.canUndo():
                if key in ("settings", "pipelines", "line_fill"):
                    user.editors["line_fill"].strip.grab()
                user.undo()
    assert user.document.scenario == SCHEDULED


@pytest.mark.parametrize(("text", "stock"), [("=3000+500", 3500), ("=2*(1,000-250.5)", 1499)])
def test_a_sum_is_worked_out_as_in_excel(user, text, stock):
    user.open("tanks", 0, 5)
    user.type(text)
    editor = user.view.cell_editor
    assert editor.width() > editor.fontMetrics().horizontalAdvance(text)
    user.press("Return")
    assert user.plan.tanks[0].initial == stock


@pytest.mark.parametrize("text", ["qua 14h", "wed 14:00"])
def test_a_weekday_and_an_hour_are_a_moment_of_the_plan(user, text):
    user.open("outages", 0, 2)
    user.type(text + "\n")
    assert OUTAGES.rows_in(user.plan)[0].end == datetime(2027, 3, 3, 14)


def test_a_later_start_says_that_the_revisions_went_too(scheduler):
    scenario = issued(assess(SCHEDULED), PLAN.settings.start)
    user = scheduler(scenario)
    user.open("settings", 1, 0)
    user.type("2027-03-08 06:00\n")
    assert "issued revisions stay in their file" in user.message
    QTest.mouseClick(user.editor.message.button, Qt.LeftButton)
    assert user.document.scenario == scenario


@pytest.mark.parametrize(
    ("row", "typed", "start", "end"),
    [
        (0, "15:30\t19h30\n", datetime(2027, 3, 1, 15, 30), datetime(2027, 3, 1, 19, 30)),
        (0, "2h\t1h\n", datetime(2027, 3, 1, 2), datetime(2027, 3, 2, 1)),  # past midnight
        (0, "\t9:00\n", datetime(2027, 3, 1, 14), datetime(2027, 3, 2, 9)),  # never before its start
        (1, "tue 22:00\t23:00\n", datetime(2027, 3, 2, 22), datetime(2027, 3, 2, 23)),
        (1, "tue 22:00\t6:00\n", datetime(2027, 3, 2, 22), datetime(2027, 3, 3, 6)),
        (1, "7:30\n", None, None),  # with no day to go by, none is guessed
    ],
)
def test_an_hour_alone_keeps_the_cells_day_or_follows_the_rows_start(user, row, typed, start, end):
    user.open("outages", row, 1)
    user.type(typed)
    outage = OUTAGES.rows_in(user.plan)[row]
    assert (outage.start, outage.end) == (start, end)
