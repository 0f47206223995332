"""The tables and columns of how a network is operated, in a file that Bombeio did not write."""

from dataclasses import replace

import pytest

from desktopapp.domain.plan import MeasuredStock
from desktopapp.domain.plan.cells import cell, with_rows
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import SETTING_HEADERS, SETTINGS, TABLES
from desktopapp.spreadsheets.formats.grid import Cell
from tests.spreadsheets.importing.grids import look, read
from tests.spreadsheets.importing.test_rules_and_logs import REAL, at
from tests.spreadsheets.operator_books import NETWORK, error_cells, said, week
from tests.spreadsheets.saved_examples import operated_scenario

PLAN = operated_scenario().plan
PLAN = replace(PLAN, products=tuple(replace(product, name=product.name.strip()) for product in PLAN.products))


def written(row, column, language):
    value = cell(row, column)
    return Cell(dict(column.choices)[value][language] if column.choices and value is not None else value)


def sheet(table, language):
    rows, columns = table.rows_in(PLAN), table.columns_in(PLAN)
    if table is SETTINGS:
        header = [label[language] for label in SETTING_HEADERS]
        return [header, *([c.header[language], written(rows[0], c, language)] for c in columns)]
    columns = [c for c in columns if c.required or any(cell(row, c) not in (None, "") for row in rows)]
    return [
        [c.day or c.header[language] for c in columns],
        *([written(r, c, language) for c in columns] for r in rows),
    ]


@pytest.mark.parametrize("language", [0, 1], ids=["English", "Portuguese"])
@pytest.mark.parametrize("stacked", [False, True], ids=["a sheet each", "on one sheet"])
def test_every_table_is_imported(language, stacked):
    sheets = {t.label[language]: sheet(t, language) for t in TABLES.values() if t.rows_in(PLAN)}
    if stacked:
        sheets = {"x": [row for name, rows in sheets.items() for row in ([name], *rows, [])]}
    reading = read(sheets)
    assert reading.doubts == (), [(p.cell, p.message) for p in reading.doubts]
    for table in TABLES.values():
        assert table.rows_in(reading.scenario.plan) == table.rows_in(PLAN)


@pytest.mark.parametrize("language", [0, 1], ids=["English", "Portuguese"])
@pytest.mark.parametrize(
    "table", [table for table in TABLES.values() if table.seldom and table.rows_in(PLAN)], ids=lambda t: t.key
)
def test_one_table_comes_alone(table, language):
    without = with_rows(PLAN, table, ())
    reading = read({table.label[language]: sheet(table, language)}, Scenario(without))
    assert error_cells(reading) == [], said(reading)
    assert reading.scenario.plan == PLAN


def test_a_blend_keeps_the_cost_that_a_file_does_not_give():
    rows = [row[:-1] for row in sheet(TABLES["blends"], 1)]
    assert read({"Misturas": rows}, Scenario(PLAN)).scenario.plan.blends == PLAN.blends
    assert PLAN.blends[0].cost


def test_another_pump_of_a_line_does_not_take_the_place_of_its_first():
    rows = [["Equipamento", "Duto"], ["B-2", "IDA"]]
    plan = read({"Equipamentos compartilhados": rows}, Scenario(PLAN)).scenario.plan
    assert TABLES["shared_equipment"].rows_in(plan)[:-1] == TABLES["shared_equipment"].rows_in(PLAN)


def test_an_outage_names_a_blend_in_any_case():
    rows = [["Duto", "Início", "Fim"], ["mix", PLAN.settings.start, PLAN.settings.end]]
    shown = look({"Paradas": rows}, Scenario(with_rows(PLAN, TABLES["outages"], ())))
    assert [row.pipeline for row in TABLES["outages"].rows_in(shown.reading.scenario.plan)] == ["MIX"]
    assert shown.findings.questions == {}


def test_a_line_is_not_the_total_of_its_other_direction():
    sheets = week()
    header, line = sheets["Dutos"]
    sheets["Dutos"] = [[*header, "Reversão de"], line, ["B-A", line[2], line[1], *line[3:], "A-B"]]
    reading = read(sheets)
    assert ([line.name for line in reading.scenario.plan.pipelines], reading.left_out) == (["A-B", "B-A"], ())


def test_an_empty_site_means_every_site_and_is_not_filled_from_above():
    rows = [["Local", "Início", "Fim"], ["RECAP", "22:00", "05:00"], [None, "12:00", "13:00"]]
    plan = read({"Horários sem partida": rows}, NETWORK).scenario.plan
    assert [row.site for row in TABLES["no_start_hours"].rows_in(plan)] == ["RECAP", ""]


GAUGES = [["RECAP", "TQ-1", "OC", 1500], ["RECAP", "TQ-2", "OC", 2500]]
BULLETINS = [
    {"x": [["Medição de 02/03/2027 06:00"], ["Local", "Tanque", "Produto", "Estoque"], *GAUGES]},
    {
        "x": [
            ["Site", "Tank", "Product", "Measured stock", "Measured at"],
            *([*row, at(24)] for row in GAUGES),
        ]
    },
]


@pytest.mark.parametrize(
    "sheets",
    [*BULLETINS, {"x": [BULLETINS[0]["x"][0], ["Tanque", "Estoque"], ["tq-1", 1500], ["TQ-2", 2500]]}],
)
def test_measured_stocks_tank_by_tank(sheets):
    measured = read(sheets, Scenario(REAL)).scenario.plan.measured
    assert measured == tuple(
        MeasuredStock("RECAP", "OC", at(24), volume, tank) for _, tank, _, volume in GAUGES
    )


@pytest.mark.parametrize("sheets", BULLETINS)
def test_gauges_add_up_where_the_plan_has_one_unnamed_tank(sheets):
    assert read(sheets, NETWORK).scenario.plan.measured == (MeasuredStock("RECAP", "OC", at(24), 4000),)


@pytest.mark.parametrize("told", [False, True], ids=["no Reverse of", "Reverse of is blank"])
def test_a_register_of_pipes_keeps_their_other_directions_unless_it_tells_of_them(told):
    pipes = [line for line in PLAN.pipelines if not line.reverse_of]
    register = [
        ["Duto", "Origem", "Destino", "Vazão (m³/h)", "Volume (m³)", *["Reversão de"] * told],
        *([line.name, line.origin, line.destination, line.flow, line.volume] for line in pipes),
    ]
    plan = read({"Dutos": register, "Tanques": sheet(TABLES["tanks"], 1)}, Scenario(PLAN)).scenario.plan
    assert len(pipes) < len(PLAN.pipelines)
    assert {line.name for line in plan.pipelines} == {
        line.name for line in (pipes if told else PLAN.pipelines)
    }
