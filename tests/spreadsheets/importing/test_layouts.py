"""Tables are found wherever they stand, and whatever else is on the sheet is accounted for."""

from dataclasses import replace
from datetime import date, datetime
from itertools import zip_longest

import pytest

from desktopapp.domain.rules.forbidden_interfaces import FORBIDDEN, ForbiddenInterface
from desktopapp.domain.rules.outages import OUTAGES, Outage
from desktopapp.domain.rules.tariff import HOLIDAYS, Holiday
from tests.spreadsheets.importing.grids import read
from tests.spreadsheets.operator_books import (
    NETWORK,
    PLAN,
    START,
    STOCK_HEADER,
    STOCKS,
    clean_plan,
    error_cells,
    errors,
    said,
    stocks,
    week,
)

MATRIX = [["Local", "OC", "LCO"], ["RECAP", 5400, 3700], ["SÃO CAETANO", 4000, 2500]]
LISTS = {
    "Locais": [["Local", "Tipo"], ["RECAP", "refinaria"], ["SÃO CAETANO", "terminal"]],
    "Produtos": [["Produto"], ["OC"], ["LCO"]],
    "Feriados": [["Feriado"], [date(2027, 3, 2)], [date(2027, 3, 3)]],
    "Paradas": [["Duto", "Início", "Fim", "Motivo"], ["A-B", START, datetime(2027, 3, 2), "pig"]],
    "Interfaces proibidas": [["Produto A", "Produto B"], ["OC", "LCO"]],
}


def stacked(tables, gap, titles):
    return [row for name, rows in tables.items() for row in [*[[name]] * titles, *rows, *[[]] * gap]]


def side_by_side(tables, step):
    blocks = []
    for index, rows in enumerate(tables.values()):
        width = len(rows[0]) + 1
        blocks.append(
            [
                [*row, None]
                for row in [[None] * (width - 1)] * (10 + index * step) + rows + [[None] * (width - 1)] * 30
            ]
        )
    return [[value for row in rows for value in row] for rows in zip(*blocks, strict=False)]


@pytest.mark.parametrize(
    "arrange",
    [
        lambda tables: {f"Planilha{i}": rows for i, rows in enumerate(tables.values())},
        lambda tables: {"Tudo": stacked(tables, 1, 1)},
        lambda tables: {"Tudo": stacked(tables, 2, 0)},
        lambda tables: {"Plano": stacked(dict(reversed(tables.items())), 1, 1)},
        lambda tables: {"Tudo": stacked(tables, 0, 1)},
        lambda tables: {"Tudo": side_by_side(tables, 0)},
        lambda tables: {"Tudo": side_by_side(tables, 1)},
        lambda tables: {"Tudo": side_by_side(tables, -1)},
        lambda tables: {name: [row[::-1] for row in rows] for name, rows in tables.items()},
        lambda tables: {name: [[], *([None, None, *row] for row in rows)] for name, rows in tables.items()},
        lambda tables: {name: [[row[0], None, *row[1:]] for row in rows] for name, rows in tables.items()},
        lambda tables: {name: [line for row in rows for line in (row, [])] for name, rows in tables.items()},
        lambda tables: {name: [*rows, [], ["Fonte: sala de controle"]] for name, rows in tables.items()},
        lambda tables: {name: [["Data:", START], ["Revisão", 3], [], *rows] for name, rows in tables.items()},
        lambda tables: {
            name: [[i or "Nº", *row] for i, row in enumerate(rows)] for name, rows in tables.items()
        },
    ],
    ids=[
        *(
            "any-names",
            "stacked",
            "untitled",
            "reversed",
            "tight",
            "beside",
            "staggered",
            "rising",
            "columns-reversed",
        ),
        *("offset", "spacer", "double-spaced", "footnote", "title-block", "numbered"),
    ],
)
def test_arrangements(arrange):
    expected = clean_plan(read(week() | LISTS))
    assert (len(expected.sites), len(expected.products), expected.tanks) == (2, 2, PLAN.tanks)
    assert HOLIDAYS.rows_in(expected) == (Holiday(date(2027, 3, 2)), Holiday(date(2027, 3, 3)))
    assert OUTAGES.rows_in(expected) == (Outage("A-B", START, datetime(2027, 3, 2)),)
    assert FORBIDDEN.rows_in(expected) == (ForbiddenInterface("OC", "LCO"),)
    assert clean_plan(read(arrange(week() | LISTS))) == expected


@pytest.mark.parametrize(
    "rows",
    [
        [["TOTAL", None, 110]],
        [["RECAP", "Subtotal", 33], ["Total geral", None, 110]],
        [["Total RECAP", None, 33], ["Total", "OC", 44]],
        [[None, None, 110]],
        [[None, "Soma", "=SUM(C2:C5)"]],
        [["-", "-", "-"]],
        [[], ["Elaborado por:", "Sala de controle"], ["Atualizado em:", START]],
        [["* medido às 6h"]],
    ],
)
def test_totals_and_notes_are_passed_over(rows):
    assert stocks(read({"x": [STOCK_HEADER, *STOCKS, *rows]}, NETWORK)) == [11, 22, 33, 44]


def test_a_block_for_each_site():
    rows = [["RECAP"], STOCK_HEADER, *STOCKS[:2], [], ["SÃO CAETANO"], STOCK_HEADER, *STOCKS[2:]]
    assert stocks(read({"x": rows}, NETWORK)) == [11, 22, 33, 44]


def test_a_site_may_be_called_total():
    sheets = {
        n: [["Total" if v == "RECAP" else v for v in row] for row in rows] for n, rows in week().items()
    }
    assert [tank.site for tank in clean_plan(read(sheets)).tanks[:2]] == ["Total", "Total"]


@pytest.mark.parametrize(
    ("row", "cell"),
    [([None, "LCO", 22], "x!A3"), (["RECAP", "LCO", "n/d"], "x!C3")],
)
def test_a_half_filled_row_is_an_error_and_not_a_note(row, cell):
    assert cell in error_cells(read({"x": [STOCK_HEADER, STOCKS[0], row, *STOCKS[2:]]}, NETWORK))


def test_a_merged_cell_holds_for_its_rows_and_is_named_once():
    sheets, merges = {"x": [STOCK_HEADER, *STOCKS]}, ["x!A2:A3", "x!A4:A5"]
    assert stocks(read(sheets, NETWORK, merges=merges)) == [11, 22, 33, 44]
    sheets = week()
    sheets["Tanques"][1][0] = "RECAPP"
    reading = read(sheets | LISTS, merges=["Tanques!A2:A3"])
    assert error_cells(reading) == ["Tanques!A2"]


def test_a_figure_merged_across_columns_is_asked_about():
    assert error_cells(read({"Estoques": MATRIX}, NETWORK, merges=["Estoques!B2:C2"]))[0] == "Estoques!B2"


def test_a_header_in_two_rows():
    rows = [
        ["Local", "Produto", "Estoque", None],
        [None, None, "inicial", "mínimo"],
        *([*r[:2], r[2] * 100, 100] for r in STOCKS),
    ]
    plan = clean_plan(read({"x": rows}, NETWORK, merges=["x!A1:A2", "x!B1:B2", "x!C1:D1"]))
    assert [(tank.initial, tank.minimum) for tank in plan.tanks] == [(r[2] * 100, 100) for r in STOCKS]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Estoque inicial": MATRIX},
        {"ESTOQUES": [[None, "oc", "Lco"], *MATRIX[1:]]},
        {"x": [["Rede de escuros - Estoque inicial (m3)"], ["Revisão 3"], [], *MATRIX]},
        {"x": [["Initial stock", "OC", "LCO"], *MATRIX[1:]]},
        {
            "Estoques": [
                ["Local \\ Produto", "OC", "LCO", "Total", "Obs."],
                *([*r, 1, "ok"] for r in MATRIX[1:]),
                ["Total", 1, 1],
            ]
        },
        {"Estoques": [list(row) for row in zip(["Produto", "OC", "LCO"], *MATRIX[1:], strict=True)]},
        {"Estoques": [[None, "Produto"], *MATRIX]},
        {"Estoque (mil m³)": [MATRIX[0], ["RECAP", 5.4, 3.7], ["SÃO CAETANO", "4,0", "2,5"]]},
    ],
)
def test_matrices(sheets):
    empty = replace(PLAN, tanks=tuple(replace(tank, initial=0) for tank in PLAN.tanks))
    assert clean_plan(read(sheets, replace(NETWORK, plan=empty))) == PLAN


@pytest.mark.parametrize("beside", [False, True])
@pytest.mark.parametrize("corner", ["Local", None])
def test_several_matrices_on_a_sheet(beside, corner):
    figures = {
        "Capacidade": [12000, 8000, 9000, 6000],
        "Estoque mínimo": [500, 0, 0, 0],
        "Estoque inicial": [5400, 3700, 4000, 2500],
        "Produção (m³/h)": [45, 22.5, "-", "-"],
        "Demanda": [None, None, 960, 480],
    }
    blocks = [
        [[title, None, None], [corner, "OC", "LCO"], ["RECAP", *v[:2]], ["SÃO CAETANO", *v[2:]]]
        for title, v in figures.items()
    ]
    rows = [row for block in blocks for row in (*block, [])]
    if beside:
        rows = [[value for row in line for value in (*row, None)] for line in zip_longest(*blocks)]
    assert clean_plan(read(week() | {"Tanques": rows})) == PLAN


@pytest.mark.parametrize(
    "rows",
    [
        [["Duto", "Produto", "Início", "Fim", "Volume"], ["A-B", "OC", START, datetime(2027, 3, 2), 900]],
        [["Data", "Revisão", "Autor"], [START, 3, "Sala"], [START, 4, "Sala"]],
        [["Produto", "Capacidade", "Estoque"], ["OC", 21000, 9400]],
        [["Estoque final"], *MATRIX],
        [["Terminal", "Prod.", "Meta"], *STOCKS],
    ],
    ids=["batches", "revisions", "summary", "closing-stocks", "unknown"],
)
def test_other_tables_are_not_taken_for_ours_and_the_user_is_told(rows):
    reading = read(week() | {"Outra": rows})
    [(cell, text)] = said(reading)
    assert (reading.scenario.plan, cell[:7], errors(reading)) == (PLAN, "Outra!A", [])
    assert "not read" in text


def test_a_hidden_copy_gives_way_and_a_visible_one_is_an_error():
    sheets = week() | {"Outra": week()["Tanques"]}
    assert clean_plan(read(sheets, hidden=["Outra"])) == PLAN
    assert "Outra!B2" in error_cells(read(sheets))


@pytest.mark.parametrize("header", ["Demnada (m³/dia)", "Demanda firme", "Deman."])
def test_a_column_that_resembles_a_missing_one_is_never_dropped(header):
    sheets = week()
    sheets["Tanques"][0][6] = header
    [(cell, text)] = errors(read(sheets))
    assert cell == "Tanques!G1"
    assert "Did you mean Demand?" in text


@pytest.mark.parametrize("header", ["Saída", None])
def test_any_other_column_of_figures_is_warned_of(header):
    sheets = week()
    sheets["Tanques"][0][6] = header
    assert [cell for cell, _ in said(read(sheets))] == ["Tanques!G1"]


def test_a_missing_or_repeated_column_is_one_error():
    sheets = week()
    assert error_cells(read(sheets | {"Tanques": [r[:4] for r in sheets["Tanques"]]})) == ["Tanques!A1"]
    assert error_cells(read(sheets | {"Dutos": [r[:4] for r in sheets["Dutos"]]})) == ["Dutos!A1"]
    sheets["Tanques"][0][3] = "Capacity"
    assert error_cells(read(sheets)) == ["Tanques!D1"]


def test_settings_without_their_header():
    assert clean_plan(read(week() | {"Plano": week()["Plano"][1:]})) == PLAN


def test_a_remark_at_the_end_of_a_row_does_not_end_the_table():
    rows = [
        [*STOCK_HEADER, "Turno", "Obs."],
        [*STOCKS[0], None, "conferir"],
        *([*r, "B"] for r in STOCKS[1:]),
    ]
    assert stocks(read({"Estoques": rows}, NETWORK)) == [11, 22, 33, 44]


def test_a_title_that_contradicts_the_sheets_name_is_asked_about():
    reading = read({"Estoques": [["Boletim da Produção"], *MATRIX]}, NETWORK)
    assert error_cells(reading) == ["Estoques!A2"]


def test_a_date_on_a_cover_is_no_holiday():
    assert clean_plan(read(week() | {"Capa": [["Boletim"], [], ["Data"], [START]]})) == PLAN


def test_a_weekly_file_without_its_network_says_what_is_missing():
    assert sorted(text.split(".")[0] for _, text in errors(read({"x": [STOCK_HEADER, *STOCKS]}))) == [
        "Tanks has no column Capacity",
        "The table Line fill is missing or empty",
        "The table Pipelines is missing or empty",
        "The table Plan is missing or empty",
    ]
