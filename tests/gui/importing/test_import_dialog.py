from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox, QTreeWidgetItemIterator, QWidget

from desktopapp.domain.schedule import Schedule
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.importing.dialog import file_filter, import_into
from desktopapp.locations import user_folder
from desktopapp.spreadsheets.importing.mappings import remembered
from desktopapp.spreadsheets.reading import read_workbook
from tests.gui.importing.mouse import Mouse
from tests.spreadsheets.operator_books import NETWORK, STOCK_HEADER, STOCKS, week, write

SCHEDULED = replace(NETWORK, schedule=Schedule.of({"A-B": ["OC"]}))
ROWS = [[site, product, stock * 100] for site, product, stock in STOCKS]
ABBREVIATED = {"x": [STOCK_HEADER, *ROWS[:3], ["S. Caetano", "LCO", 4400]]}


class User:
    """Imports a file, and does one thing in each dialog that opens."""

    def __init__(self, qtbot, folder):
        self.qtbot, self.path = qtbot, folder / "semana.xlsx"
        self.document, self.window = Document(SCHEDULED), QWidget()
        qtbot.addWidget(self.window)

    def imports(self, sheets, *steps):
        if sheets:
            write(self.path, sheets)
        waiting, failures = list(steps), []

        def act():
            if dialog := QApplication.activeModalWidget():
                try:
                    waiting.pop(0)(dialog)
                except Exception as failure:
                    failures.append(failure)
                if dialog.isVisible():
                    self.qtbot.keyClick(dialog, Qt.Key.Key_Escape)

        timer = QTimer(interval=5, timeout=act)
        timer.start()
        done = import_into(self.document, self.path, self.window)
        timer.stop()
        if failures:
            raise failures[0]
        assert waiting == []
        return done

    def accepts(self, dialog):
        self.qtbot.mouseClick(dialog.import_button, Qt.MouseButton.LeftButton)

    def answers(self, dialog, asked, answer):
        choice = self.question(dialog, asked).choice
        self.qtbot.keyClick(choice, Qt.Key.Key_Home)
        for _ in range(choice.findText(answer)):
            self.qtbot.keyClick(choice, Qt.Key.Key_Down)
        assert choice.currentText() == answer

    def clicks(self, dialog, asked, answer):
        buttons = self.question(dialog, asked).buttons.values()
        self.qtbot.mouseClick(next(b for b in buttons if answer in b.text()), Qt.MouseButton.LeftButton)

    def question(self, dialog, asked):
        return next(row for row in dialog.questions.shown if asked in row.text.text())

    @property
    def stocks(self):
        return [tank.initial for tank in self.document.plan.tanks]


@pytest.fixture
def user(qtbot, tmp_path):
    return User(qtbot, tmp_path)


def rows(listing):
    items = [position.value() for position in QTreeWidgetItemIterator(listing)]
    return [tuple(item.text(column) for column in range(listing.columnCount())) for item in items]


def test_the_preview_tells_everything_before_anything_changes(user):
    sheets = {
        "Plano": [["Parâmetro", "Valor"], ["Início", datetime(2027, 3, 8, 6)]],
        "Estoques": [["Boletim"], STOCK_HEADER, *ROWS, ["Total", None, 11000]],
    }

    def look(dialog):
        changes = rows(dialog.changes)
        assert ("Start", "Mon 1 Mar 2027 06:00 → Mon 8 Mar 2027 06:00") in changes
        assert ("RECAP · OC", "Initial stock (m³): 5,400 → 1,100") in changes
        assert ("Tanks", "4 values change. Kept: Capacity; Minimum; Production; Demand.") in changes
        assert ("Plan", "1 value changes. Kept: Name = Semana 9.") in changes
        assert ("Pipelines", "Kept from the open plan") in changes
        assert dict(changes)["Schedule and locks"].startswith("Dropped")
        assert rows(dialog.passed_over) == [
            ("Estoques!A1", "Title or note: Boletim"),
            ("Estoques!A7", "Total row"),
        ]
        assert [cell for cell, _ in rows(dialog.problems)] == ["Plano!B2"]

    assert not user.imports(sheets, look)
    assert (user.document.scenario, user.document.undo_stack.count()) == (SCHEDULED, 0)
    assert user.imports(sheets, user.accepts)
    assert (user.stocks, user.document.scenario.schedule) == ([1100, 2200, 3300, 4400], None)
    user.document.undo_stack.undo()
    assert user.document.scenario == SCHEDULED


def test_enter_imports(user):
    assert user.imports(week(), lambda dialog: user.qtbot.keyClick(dialog.tabs, Qt.Key.Key_Return))


def test_a_name_is_mapped_once(user):
    def map_it(dialog):
        assert dialog.import_button.text() == "Import with errors"
        user.answers(dialog, "S. Caetano", "SÃO CAETANO")
        assert rows(dialog.problems) == []

    user.imports(ABBREVIATED, map_it)
    assert remembered() == {}
    user.imports(ABBREVIATED, lambda dialog: (map_it(dialog), user.accepts(dialog)))
    assert user.stocks == [1100, 2200, 3300, 4400]
    assert read_workbook(user.path, NETWORK).problems == ()

    def take_it_back(dialog):
        assert dialog.questions.shown == []
        Mouse(dialog).layouts("Show this layout's answers")
        user.answers(dialog, "S. Caetano", "Not chosen")
        user.accepts(dialog)

    user.imports(None, take_it_back)
    assert remembered() == {}


def test_an_ambiguous_date_is_asked_about_for_this_file_only(user):
    sheets = {"x": [["Setting", "Value"], ["Start", "09/03/2027 00:00"]]}
    user.imports(
        sheets, lambda dialog: (user.clicks(dialog, "dates", "Day first: 31/12"), user.accepts(dialog))
    )
    assert (user.document.plan.settings.start, remembered()) == (datetime(2027, 3, 9), {})


def test_the_likely_reading_takes_one_click_and_another_takes_it_back(user):
    sheets = {"x": [STOCK_HEADER, *([*row[:2], row[2] / 1000] for row in ROWS)]}

    def settle(dialog):
        [row] = dialog.questions.shown
        assert (row.question.cell, rows(dialog.problems)) == ("x!C1", [])
        for button in ("Import", "Import with errors", "Import"):
            user.clicks(dialog, "far too small", "Multiply by 1,000")
            assert dialog.import_button.text() == button
        user.accepts(dialog)

    assert user.imports(sheets, settle)
    assert (user.stocks, remembered()) == ([1100, 2200, 3300, 4400], {})


def test_a_mistyped_name_offers_the_one_it_resembles(user):
    user.imports(ABBREVIATED, lambda d: (user.clicks(d, "S. Caetano", "SÃO CAETANO"), user.accepts(d)))
    assert user.stocks == [1100, 2200, 3300, 4400]


def test_densities_are_asked_by_product_and_remembered(user):
    sheets = {"x": [["Local", "Produto", "Estoque (t)"], *([*row[:2], 720] for row in ROWS)]}

    def give(dialog):
        user.qtbot.keyClicks(user.question(dialog, "of OC").figure, "0,96\r")
        assert dialog.isVisible()
        assert "density of LCO." in rows(dialog.problems)[0][1]
        user.qtbot.keyClicks(user.question(dialog, "of LCO").figure, "900")
        assert ("x!C1", "LCO: converted from tonnes at 0.9 t/m³.") in rows(dialog.applied)
        user.accepts(dialog)

    assert user.imports(sheets, give)
    assert user.stocks == [750, 800, 750, 800]
    assert read_workbook(user.path, NETWORK).scenario.plan == user.document.plan


def test_a_file_with_mistakes_comes_in_to_be_mended(user):
    sheets = week()
    sheets["Tanques"][1][2] = "<b>ver</b>"
    user.imports(sheets, user.accepts)
    assert user.document.plan.tanks[0].unread == (("capacity", "<b>ver</b>"),)
    assert [problem.place.column for problem in user.document.assessment.problems] == ["capacity"]


def test_a_file_that_cannot_be_read_gets_a_sentence(user):
    user.path.write_bytes(b"%PDF")
    said = []
    assert not user.imports(None, lambda box: said.append(QMessageBox.text(box)))
    assert "not a workbook" in said[0]


def test_mappings_that_cannot_be_stored_do_not_lose_the_import(user):
    (user_folder() / "import-mappings").write_text("in the way")
    said = []

    def map_it(dialog):
        user.answers(dialog, "S. Caetano", "SÃO CAETANO")
        user.accepts(dialog)

    assert user.imports(ABBREVIATED, map_it, lambda box: said.append(box.text()))
    assert user.stocks == [1100, 2200, 3300, 4400]
    assert "could not be remembered" in said[0]


def test_the_file_filter(portuguese):
    assert file_filter().startswith("Planilhas (*.xlsx *.xlsm ")
