"""Layouts that nobody has met, taught on the sheet with the mouse."""

from datetime import datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from desktopapp.gui.importing import keeping
from desktopapp.gui.importing.dialog import ImportDialog
from desktopapp.gui.importing.sheet_grid import role_colour
from desktopapp.gui.importing.teaching import Teaching
from desktopapp.presentation.language import say
from desktopapp.spreadsheets.formats.files import read_sheets
from desktopapp.spreadsheets.reading import read_workbook
from desktopapp.spreadsheets.teaching import store
from desktopapp.spreadsheets.teaching.marks import Role
from tests.gui.importing.mouse import Mouse
from tests.spreadsheets.importing.ordinary_week import DAILY, DAYS, LEVELS, PLACES, RATES, daily, levels
from tests.spreadsheets.operator_books import NETWORK, clean_plan, write

ROWS = [[*place, level] for place, level in zip(PLACES, LEVELS, strict=True)]
BALANCES = {"Saldos": [["Boletim"], [], ["Onde", "Item", "Medida"], *ROWS]}


@pytest.fixture
def show(qtbot, tmp_path):
    def open_preview(sheets, name="semana 09.xlsx"):
        path = write(tmp_path / name, sheets)
        qtbot.addWidget(dialog := ImportDialog(Teaching(read_sheets(path), path, NETWORK, as_log=False)))
        dialog.reject = lambda: dialog.done(0)  # closing at a test's end asks nothing
        dialog.show()
        dialog.resize(1297, 700)
        QApplication.processEvents()
        return Mouse(dialog)

    return open_preview


def taught(show):
    return (
        show(BALANCES).table("Tanks").column("A", "Site").column("B", "Product").column("C", "Initial stock")
    )


def colour_at(mouse, row, column):
    area = mouse.grid.visualRect(mouse.grid.cells.index(row - 1, column - 1))
    return mouse.grid.viewport().grab().toImage().pixelColor(area.right() - 3, area.bottom() - 3).name()


def test_each_correction_shows_at_once_and_can_be_undone(show):
    mouse = show(BALANCES)
    dialog = mouse.dialog
    assert not dialog.import_button.isEnabled()
    assert colour_at(mouse, 5, 3) == role_colour(Role.UNREAD).name()
    mouse.table("Tanks").column("C", "Initial stock")
    assert levels(clean_plan(mouse.reading)) == LEVELS
    assert colour_at(mouse, 5, 3) == role_colour(Role.FIGURE).name()
    assert colour_at(mouse, 3, 2) == role_colour(Role.HEADER).name()
    shown = dialog.plan.view.model()
    green = [shown.index(0, at).data() for at in range(7) if shown.index(0, at).data(Qt.BackgroundRole)]
    assert green == ["5,100"]
    mouse.click(dialog.undo_button).click(dialog.undo_button)
    assert (mouse.reading.scenario, dialog.undo_button.isEnabled()) == (None, False)
    mouse.click(dialog.redo_button).click(dialog.redo_button)
    assert levels(clean_plan(mouse.reading)) == LEVELS


def test_bounds_units_signs_and_rows(show):
    rows = [[*place, -level / 1000, "ok"] for *place, level in ROWS]
    rows += [["RECAP", "OC", -9, "simulação"], ["RECAP", "LCO", -1, "ok"], ["RECAP", "OC", -2, "ok"]]
    mouse = show({"x": [["a", "b", "c", "d"], ["Onde", "Item", "Medida", "Fonte"], *rows]})
    mouse.drag("A2", "D9").table("Tanks").column("C", "Initial stock")
    mouse.column("C", "Its figures are in", "thousand m³").column("C", "Sign", "With the opposite sign")
    mouse.cell("D7", "Always leave out rows with “simulação”").row(8, "The table ends here")
    mouse.row(8, "Leave out, in this file")
    assert levels(mouse.reading.scenario.plan) == LEVELS
    assert [cell for cell, _ in mouse.reading.left_out] == ["x!A7", "x!A8", "x!A9"]
    assert colour_at(mouse, 7, 1) == role_colour(Role.LEFT_OUT).name()


def test_values_across_a_title_and_a_name(show):
    rows = [["Quadro 3"], ["Usina de Mauá"], ["Quando", "Escuro", "LCO"]]
    rows += [[day, RATES[0] + k, RATES[1] + k] for k, day in enumerate(DAYS)]
    mouse = show({"x": rows}).drag("A3", "C10").table("Daily forecast")
    mouse.column("A", "Date").column("B", "Values that run across", "Volume", "One column for each: Product")
    mouse.cell("B3", "“Escuro” stands for (Product)", "OC").table(
        "The same in every row", "Type", "production"
    )
    mouse.cell("A2", "For all of Daily forecast", "Site").cell(
        "A2", "“Usina de Mauá” stands for (Site)", "RECAP"
    )
    assert daily(clean_plan(mouse.reading)) == dict(list(DAILY.items())[:2])


def test_two_rows_of_headings_and_the_start_in_a_title(show):
    rows = [
        ["Folha nº 7, 08/03/2027 06:00"],
        [],
        [None, "RECAP", None, "SÃO CAETANO"],
        ["Linha", *["OC", "LCO"] * 2],
    ]
    mouse = show({"x": [*rows, ["Medida", *LEVELS]]}).drag("A4", "E5").table("Tanks")
    mouse.column("B", "Values that run across", "Initial stock", "One column for each: Product")
    mouse.row(3, "This row of headings gives", "Site").cell("A1", "For the whole plan", "Start")
    plan = mouse.reading.scenario.plan
    assert (levels(plan), plan.settings.start) == (LEVELS, datetime(2027, 3, 8, 6))


def test_subheadings_and_the_order_of_dates(show):
    rows = [["O quê", "De", "Até", "Quanto"], ["RECAP"], ["OC", "03/02/2027 08:00", "03/02/2027 20:00", 900]]
    mouse = show({"x": rows}).drag("A1", "D3").table("Movements")
    for letter, meaning in zip("ABCD", ("Product", "Start", "End", "Volume"), strict=True):
        mouse.column(letter, meaning)
    mouse.table("Subheadings", "Site").table("The same in every row", "Type", "demand")
    for order, month in (("Day first", 2), ("Month first", 3)):
        [ship] = mouse.table("Dates", order).reading.scenario.plan.movements
        assert (ship.site, ship.start.month, ship.volume) == ("RECAP", month, 900)


def test_a_sheet_is_turned_and_its_like_are_read_in_the_same_way(show):
    turned = [list(row) for row in zip(*BALANCES["Saldos"][2:], strict=True)]
    mouse = show({"x": turned}).table("Turn the sheet").table("Tanks").column("C", "Initial stock")
    assert levels(clean_plan(mouse.reading)) == LEVELS
    mouse = show({site: [["Item", "Medida"], *(r[1:] for r in ROWS if r[0] == site)] for site, _ in PLACES})
    mouse.table("Tanks").column("B", "Initial stock").table(
        "The same in every row", "Site", "The sheet's name"
    )
    assert levels(clean_plan(mouse.table("Read 1 similar table").reading)) == LEVELS


def test_a_bulletins_gauges_are_shown_as_measured_stocks(show):
    mouse = show({"x": [["Medição de tanques 02/03/2027 07:00"], ["Local", "Produto", "Estoque"], *ROWS]})
    assert say(mouse.grid.caption(3).what) == "Measured stock (m³)"
    assert mouse.dialog.plan.choice.currentText() == "Measured stocks"


def test_a_problem_leads_to_its_cell(show):
    mouse = show({"a": [["Local", "Produto", "Estoque"], *ROWS[:3], [*PLACES[3], "n/d"]], "b": [["Nota"]]})
    problems = mouse.sheet("b").dialog.problems
    mouse.click(problems.viewport(), problems.visualItemRect(problems.topLevelItem(0)).center())
    assert mouse.grid.pointed.spot.address == "a!C5"


def test_a_kept_layout_reads_next_weeks_file(show, tmp_path):
    mouse = taught(show)
    assert (mouse.dialog.keeping.wanted.isChecked(), mouse.dialog.keeping.name.text()) == (True, "semana")
    mouse.dialog.keeping.keep()
    later = {"Saldos": [[], *BALANCES["Saldos"][:3], *([*place, 3000] for place in reversed(PLACES))]}
    again = show(later, "semana 10.xlsx")
    assert again.dialog.title.text() == "semana 10.xlsx, read with the layout “semana”"
    assert (levels(clean_plan(again.reading)), again.dialog.questions.shown) == ([3000] * 4, [])
    assert again.layouts("Read it automatically").reading.scenario is None
    assert read_workbook(tmp_path / "semana 10.xlsx", NETWORK).layout == "semana"


def test_a_layout_is_exported_loaded_and_forgotten(show, tmp_path, monkeypatch):
    path, told = tmp_path / f"saldos{store.EXTENSION}", []
    for chooser in ("choose_file", "choose_new_name"):
        monkeypatch.setattr(keeping, chooser, lambda *_: path)
    monkeypatch.setattr(keeping, "tell", lambda _, text: told.append(text))
    monkeypatch.setattr(keeping, "ask", lambda *_: 0)
    taught(show).layouts("Export this layout")
    colleague = show(BALANCES).layouts("Load a layout file")
    assert levels(clean_plan(colleague.reading)) == LEVELS
    colleague.dialog.keeping.keep()
    assert colleague.layouts("Forget", "semana").reading.scenario is None
    assert store.kept() == []
    other = show({"y": [["Duto", "Vazão"], ["A-B", 320]]}).layouts("Load a layout file")
    path.write_bytes(path.read_bytes()[:-40])
    other.layouts("Load a layout file")
    assert ["does not fit" in told[0], "is damaged" in told[1], other.dialog.teaching.steps] == [
        True,
        True,
        0,
    ]
