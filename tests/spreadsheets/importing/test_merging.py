"""A file replaces the parts that it has, and the rest of the open plan is kept."""

from dataclasses import replace
from datetime import date, datetime, timedelta

from desktopapp.domain.plan import FlowKind, MeasuredStock, Movement, Product, Site, Tank
from desktopapp.domain.rules.outages import OUTAGES, Outage
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Lock, Schedule
from desktopapp.domain.tables import with_settings
from desktopapp.domain.validation import validate
from tests.plans import changed
from tests.spreadsheets.importing.grids import look, read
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
    with_tanks,
)

END = START + timedelta(days=1)
STOCK_SHEET = {"x": [STOCK_HEADER, *STOCKS]}
NAMED = with_tanks(
    Tank("RECAP", "OC", 9000, initial=1, name="TQ-1"),
    Tank("RECAP", "OC", 3000, initial=1, name="TQ-2"),
    *PLAN.tanks[1:],
)
FORECAST = [["Local", "Produto", "Tipo", START.date()], ["RECAP", "OC", "produção", 7]]


def test_stocks_change_nothing_else_and_keep_the_schedule():
    network = Scenario(PLAN, Schedule.of({"A-B": ["OC"]}), frozenset({Lock("A-B", 0, "OC")}))
    tanks = tuple(replace(tank, initial=row[2]) for tank, row in zip(PLAN.tanks, STOCKS, strict=True))
    assert read(STOCK_SHEET, network).scenario == replace(network, plan=replace(PLAN, tanks=tanks))


def test_a_new_start_drops_what_belonged_to_the_old_week():
    plan = with_settings(PLAN, replan_from=END, horizon_days=5)
    plan = replace(plan, measured=(MeasuredStock("RECAP", "OC", END, 5),))
    network = Scenario(plan, Schedule.of({"A-B": ["OC"]}), frozenset({Lock("A-B", 0, "OC")}))
    reading = read({"x": [["Parâmetro", "Valor"], ["Início", datetime(2027, 3, 8)]]}, network)
    assert reading.scenario == Scenario(with_settings(PLAN, start=datetime(2027, 3, 8), horizon_days=5))
    assert [(cell, "not in the file" in text) for cell, text in said(reading)] == [("x!B2", True)] * 2


def test_a_blank_start_is_not_left_at_last_weeks():
    assert error_cells(read({"x": [["Parâmetro", "Valor"], ["Início"]]}, NETWORK)) == ["x!B2"]


def test_in_a_new_week_production_and_demand_are_one_part():
    plan = replace(PLAN, movements=(Movement("RECAP", "OC", FlowKind.DEMAND, START, END, 5),))
    network = Scenario(with_settings(plan, start=START - timedelta(weeks=1)))
    reading = read({"x": FORECAST, "y": [["Parâmetro", "Valor"], ["Início", START]]}, network)
    plan = reading.scenario.plan
    assert (plan.movements, plan.forecast_days) == ((), (date(2027, 3, 1),))
    assert {(tank.production, tank.demand) for tank in plan.tanks} == {(None, None)}
    assert any("has no demand" in text for _, text in said(reading))
    assert read(week(), reading.scenario).scenario.plan == PLAN


def test_a_forecast_on_two_sheets_is_not_added_up_quietly():
    assert error_cells(read({"x": FORECAST, "x (2)": FORECAST}, NETWORK)) == ["x (2)!D2"]


def test_a_total_is_shared_among_named_tanks_by_capacity():
    assert stocks(read(STOCK_SHEET, NAMED)) == [8.25, 2.75, 22, 33, 44]


def test_stocks_by_tank_name():
    rows = [["Tanque", *STOCK_HEADER], ["tq-2", "RECAP", "OC", 2], ["TQ-1", "RECAP", "OC", 9]]
    rows += [[None, *row] for row in STOCKS[1:]]
    assert stocks(read({"x": rows}, NAMED)) == [9, 2, 22, 33, 44]
    assert stocks(read({"x": rows}, NETWORK)) == [11, 22, 33, 44]
    alone = {"x": [["Tanque", "Estoque"], ["TQ-1", 9], ["TQ-2", 2]], "y": [STOCK_HEADER, *STOCKS[1:]]}
    assert stocks(read(alone, NAMED)) == [9, 2, 22, 33, 44]
    rows[1][0] = "TQ-3"
    assert error_cells(read({"x": rows}, NAMED)) == ["x!A2"]


def test_in_a_new_week_a_tank_with_no_stock_is_flagged_and_stays_so():
    start = [["Parâmetro", "Valor"], ["Início", START + timedelta(weeks=1)]]
    reading = read({"x": [STOCK_HEADER, *STOCKS[:3]], "y": start}, NETWORK)
    assert errors(reading) == [("x!C1", "The file gives no stock for SÃO CAETANO LCO.")]
    assert reading.scenario.plan.tanks[3].initial is None


def test_a_stock_given_twice_is_an_error_that_outlives_the_import():
    reading = read({"x": [STOCK_HEADER, *STOCKS, ["RECAP", "OC", 600]]}, NETWORK)
    assert error_cells(reading) == ["x!C6"]
    assert [problem.place.column for problem in validate(reading.scenario.plan)] == ["initial"]


def test_a_stock_with_no_tank_is_an_error_unless_it_is_nothing():
    network = with_tanks(PLAN.tanks[0], *PLAN.tanks[2:])
    assert errors(read(STOCK_SHEET, network)) == [("x!C3", "RECAP has no tank for LCO.")]
    rows = [STOCK_HEADER, STOCKS[0], ["RECAP", "LCO", 0], *STOCKS[2:]]
    assert stocks(read({"x": rows}, network)) == [11, 33, 44]


def test_capacities_keep_the_other_figures_and_remove_no_tank_unasked():
    rows = [["Local", "Produto", "Capacidade"], *([*row[:2], 20000] for row in STOCKS if row[2] != 22)]
    [question] = look({"x": rows}, NETWORK).findings.questions.values()
    assert PLAN.tanks[1] in read({"x": rows}, NETWORK).scenario.plan.tanks
    reading = read({"x": rows}, NETWORK, answers={question.topic: "remove"})
    kept = tuple(replace(tank, capacity=20000) for tank in (PLAN.tanks[0], *PLAN.tanks[2:]))
    assert reading.scenario.plan.tanks == kept


def test_columns_that_the_file_lacks_are_kept_by_name():
    network = Scenario(replace(PLAN, sites=(Site("RECAP", x=1, y=2), Site("SÃO CAETANO"))))
    sheets = {"Locais": [["Local"], ["Recap"], ["Sao Caetano"]], "Dutos": [["Duto", "Vazão"], ["a-b", 600]]}
    plan = read(sheets, network).scenario.plan
    assert (plan.sites, plan.pipelines) == (network.plan.sites, (replace(PLAN.pipelines[0], flow=600),))


def test_an_empty_table_of_outages_clears_them():
    network = Scenario(changed(PLAN, outages=(Outage("A-B", START, END),)))
    assert OUTAGES.rows_in(read(STOCK_SHEET, network).scenario.plan) == (Outage("A-B", START, END),)
    assert clean_plan(read({"x": [["Duto", "Início", "Fim"]]}, network)) == PLAN


def test_another_network_does_not_inherit_this_ones_tables():
    other = replace(PLAN, pipelines=(replace(PLAN.pipelines[0], name="Z"),), sites=(Site("ELSEWHERE"),))
    reading = read(week(), Scenario(other))
    assert (reading.scenario.plan, errors(reading), len(reading.problems)) == (PLAN, [], 1)


def test_a_product_may_be_called_by_its_name():
    network = Scenario(replace(PLAN, products=(Product("OC", "Óleo combustível"), Product("LCO"))))
    rows = [STOCK_HEADER, ["recap", "OLEO COMBUSTIVEL", 11], *STOCKS[1:]]
    assert stocks(read({"x": rows}, network)) == [11, 22, 33, 44]
