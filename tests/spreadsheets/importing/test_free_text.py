"""Free text never decides whether a row counts, and every row that is left out is reported."""

import json
import random
from dataclasses import replace

import openpyxl
import pytest
from openpyxl.styles import Font

from desktopapp import api
from desktopapp.cli import main
from desktopapp.domain.rules.outages import OUTAGES
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import TABLES
from desktopapp.spreadsheets.reading import read_workbook
from tests.spreadsheets.importing.grids import look, read
from tests.spreadsheets.importing.ordinary_week import (
    SHIP_HEADER,
    SHIP_ROWS,
    SHIPS,
    TIMES,
    rate_rows,
    with_ships,
)
from tests.spreadsheets.operator_books import NETWORK, PLAN, TESTS, clean_plan, error_cells, said, week, write

FILES = TESTS / "operator_files"
WORDS = [
    "cancelado",
    "cancelada",
    "cancelled",
    "cancelar",
    "removido",
    "removed",
    "valve",
    "desconsiderar",
    "não",
    "vem",
    "antes",
    "de",
    "quarta",
    "ETA",
    "anterior",
    "berço",
    "2",
    "para",
    "o",
    "substitui",
    "adiado",
    "void",
    "dropped",
    "total",
    "subtotal",
    "soma",
    "média",
    "resultado",
    "vazão",
    "reduzida",
    "parcial",
    "50%",
    "120",
    "m³/h",
    "mil",
    "t",
    "kg",
    "Local",
    "Produto",
    "Início",
    "Fim",
    "Volume",
    "Duto",
    "Tipo",
    "Estoque",
    "Demanda",
    "Carga",
    "RECAP",
    "OC",
    "A-B",
    "semana",
    "passada",
    "realizado",
    "obs:",
    "*",
    "-",
    "UTC",
    "01/03",
    "idem",
    "Elaborado",
    "por:",
    "sim",
    "riscado",
    "em",
    "estudo",
]


def ships_with(header, text):
    return with_ships([*SHIP_HEADER, header], SHIP_ROWS[0], [*SHIP_ROWS[1], text])


def unnamed(plan):
    return replace(plan, movements=tuple(replace(ship, name="") for ship in plan.movements))


@pytest.mark.parametrize("header", ["Obs.", "Navio"])
@pytest.mark.parametrize(
    "text", ["Não vem antes de quarta", "Desconsiderar ETA anterior", "Removido do berço 2 para o berço 3"]
)
def test_a_ship_with_such_a_remark_counts(header, text):
    assert unnamed(clean_plan(read(ships_with(header, text), NETWORK))).movements == SHIPS


@pytest.mark.parametrize("text", ["Cancelado", "CANCELADA", "cancelled", "Canceled."])
def test_a_ship_that_really_is_cancelled_is_left_out_and_reported(text):
    reading = read(ships_with("Obs.", text), NETWORK)
    assert clean_plan(reading).movements == SHIPS[:1]
    assert [cell for cell, _ in reading.left_out] == ["Navios!A3"]


@pytest.mark.parametrize("remark", ["Produto", "Local", "t"])
def test_a_remark_is_neither_a_header_nor_a_unit(remark):
    header, *rows = rate_rows()
    sheets = {"x": [[*header, "Obs."], [*rows[0], remark], *rows[1:]]}
    assert clean_plan(read(sheets, NETWORK)) == clean_plan(read({"x": rate_rows()}, NETWORK))


def test_a_question_mark_is_a_doubt():
    reading = read(ships_with("Obs.", "cancelado?"), NETWORK)
    assert (reading.scenario.plan.movements, [cell for cell, _ in said(reading)]) == (SHIPS, ["Navios!G3"])


@pytest.mark.parametrize(
    ("name", "cells"), [("Subtotal da carga", []), ("-", ["Equipamentos compartilhados!B2"])]
)
def test_a_row_of_equipment_is_neither_a_total_nor_a_note(name, cells):
    reading = read({"Equipamentos compartilhados": [["Duto", "Equipamento"], ["A-B", name]]}, NETWORK)
    assert (len(TABLES["shared_equipment"].rows_in(reading.scenario.plan)), error_cells(reading)) == (
        1,
        cells,
    )


def test_a_name_is_never_read_as_prose():
    assert len(clean_plan(read(ships_with("Navio", "Carga cancelada pelo cliente"), NETWORK)).movements) == 2
    reading = read(ships_with("Navio", "Cancelado"), NETWORK)
    assert (len(reading.scenario.plan.movements), [cell for cell, _ in said(reading)]) == (2, ["Navios!G3"])


def test_an_outage_named_valve_removed_outlives_an_edit_of_another_row():
    before, after = (read_workbook(FILES / f"outage-dropped-{when}.xlsx") for when in ("before", "after"))
    assert len(OUTAGES.rows_in(after.scenario.plan)) == len(OUTAGES.rows_in(before.scenario.plan)) == 2
    assert after.left_out == ()


@pytest.mark.parametrize("mark", ["struck", "remark", "hidden"])
def test_a_workbook_that_we_saved_is_read_as_it_stands(tmp_path, mark):
    path = tmp_path / "plan.xlsx"
    api.save(Scenario(replace(PLAN, movements=SHIPS)), path)
    book = openpyxl.load_workbook(path)
    sheet = book["Movements"]
    if mark == "struck":
        for cell in sheet[3]:
            cell.font = Font(strike=True)
    else:
        sheet["H1"], sheet["H3"] = "Remarks", "cancelled" if mark == "remark" else "ok"
        sheet.row_dimensions[3].hidden = mark == "hidden"
    book.save(path)
    reading = read_workbook(path)
    assert (reading.scenario.plan.movements, reading.left_out) == (SHIPS, ())
    assert len(reading.problems) == (mark != "hidden")


def test_a_row_that_is_left_out_is_told_on_the_command_line_and_by_the_api(tmp_path, capsys):
    ships = [[*SHIP_HEADER, "Situação"], SHIP_ROWS[0], [*SHIP_ROWS[1], "Cancelado"]]
    path = write(tmp_path / "week.xlsx", week() | {"Navios": ships})
    why = "A row that is cancelled: Cancelado"
    assert main(["check", str(path)]) == 0
    assert f"Navios!A3: left out: {why}" in capsys.readouterr().out
    main(["check", str(path), "--json"])
    assert json.loads(capsys.readouterr().out)["left_out"] == [{"cell": "Navios!A3", "message": why}]
    with pytest.warns(api.ReadingWarning, match=f"Navios!A3: {why}") as told:
        assert api.load(path).plan.movements == SHIPS[:1]
    assert told[0].message.problem.cell == "Navios!A3"


def test_random_remarks_and_names_change_nothing_or_raise_a_question():
    chance = random.Random(16)
    tables = {"Navios": [SHIP_HEADER, *SHIP_ROWS], "Paradas": [["Duto", "Início", "Fim"], ["A-B", *TIMES[0]]]}
    tables["Previsão"] = rate_rows()
    plain, asked = clean_plan(read(tables, NETWORK)), 0

    def text():
        phrase = " ".join(chance.choices(WORDS, k=chance.randint(1, 5)))
        return f"{phrase} ontem" if phrase.startswith("cancel") and " " not in phrase.strip("*- ") else phrase

    for _ in range(120):
        name = chance.choice(list(tables))
        header, *rows = tables[name]
        extra = [chance.choice(["Obs.", "Remarks", "Motivo"]), *["Nome"] * (name != "Previsão")]
        noisy = [(extra, header), *(([text() for _ in extra], row) for row in rows)]
        first = chance.random() < 0.3
        shown = look(tables | {name: [[*a, *b] if first else [*b, *a] for a, b in noisy]}, NETWORK)
        questioned = any(question.likely for question in shown.findings.questions.values())
        asked += questioned
        plan = unnamed(shown.reading.scenario.plan)
        spans = [(row.pipeline, row.start, row.end) for row in OUTAGES.rows_in(plan)]
        assert (shown.reading.left_out, spans) == ((), [("A-B", *TIMES[0])]), noisy
        assert (plan.movements, plan.tanks) == (plain.movements, plain.tanks), noisy
        assert questioned or not shown.reading.problems, noisy
    assert 0 < asked < 60
