"""A bulletin is not a week, and a partial file blanks nothing."""

import json
from dataclasses import replace
from datetime import timedelta

import pytest

from desktopapp import api
from desktopapp.cli import main
from desktopapp.domain.assessment import assess
from desktopapp.domain.morning import issued
from desktopapp.domain.plan import Actual, FlowKind, MeasuredStock, Movement
from desktopapp.domain.rules.outages import OUTAGES, Outage
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.spreadsheets.importing.shaping.bulletins import AS_LOG
from tests.plans import changed
from tests.spreadsheets.importing.grids import asked, look, read
from tests.spreadsheets.importing.ordinary_week import (
    DAYS,
    LEVELS,
    NEXT,
    PLACES,
    SHIP_HEADER,
    daily,
    levels,
    rate_rows,
    rates,
    stock_rows,
)
from tests.spreadsheets.importing.test_rules_and_logs import LOG, REAL, at
from tests.spreadsheets.operator_books import NETWORK, PLAN, clean_plan, error_cells, said, write

WEEK = Scenario(REAL)
PUMPED = ["A-B", "OC", at(2), at(6), 1200]


def gauged(plan):
    totals = {}
    for row in plan.measured:
        totals[row.site, row.product, row.moment] = (
            totals.get((row.site, row.product, row.moment), 0) + row.volume
        )
    return totals


def all_at(moment):
    return {(*place, moment): level for place, level in zip(PLACES, LEVELS, strict=True)}


@pytest.mark.parametrize(
    "sheets",
    [
        {"Medição": [["Medição de tanques 02/03/2027 07:00"], [], *stock_rows()]},
        {"x": [["Posição de estoque em 2 de março às 7h"], *stock_rows()]},
        {"x": [["Data:", at(25)], [], *stock_rows()]},
        {"x": [["Boletim de 02/03"], *stock_rows(header="Estoque 07h (m³)")]},
        {"x": [["Daily report, March 2, 2027 07:00"], *stock_rows()]},
        {"x": [[*row, size] for row, size in zip(stock_rows(), ["Capacidade", *[9999] * 4], strict=True)]}
        | {"Bombeios": [["Boletim 02/03/2027 07:00"], LOG]},
    ],
)
def test_dated_stocks_are_measured_ones_and_leave_the_opening_stocks(sheets):
    plan = clean_plan(read(sheets, WEEK))
    assert gauged(plan) == all_at(at(25))
    assert replace(plan, measured=()) == changed(REAL, replan_from=at(25))


@pytest.mark.parametrize(
    ("title", "start"),
    [("Estoque em 01/03/2027 06:30", PLAN.settings.start), ("Estoque em 08/03 06:00", NEXT)],
)
def test_stocks_at_this_weeks_start_or_the_next_are_opening_ones(title, start):
    plan = read({"x": [[title], *stock_rows()]}, NETWORK).scenario.plan
    assert (levels(plan), plan.measured, plan.settings.start) == (LEVELS, (), start)


def test_a_plan_that_starts_in_midweek_is_no_bulletin():
    sheets = {"Plano": [["Parâmetro", "Valor"], ["Início", at(48)]], "x": [["03/03 06:00"], *stock_rows()]}
    plan = read(sheets, NETWORK).scenario.plan
    assert (levels(plan), plan.measured, plan.settings.start) == (LEVELS, (), at(48))


def test_another_weeks_bulletin_is_not_taken_for_this_weeks_stocks():
    reading = read({"x": [["Medição de tanques 26/02/2027 07:00"], *stock_rows()]}, WEEK)
    assert (error_cells(reading), reading.scenario) == (["x!A1"], WEEK)


def test_undated_stocks_are_asked_about_once_the_week_is_under_way():
    under_way = Scenario(changed(REAL, replan_from=at(24)))
    assert error_cells(read({"x": stock_rows()}, under_way)) == ["x!C1"]
    assert gauged(asked({"x": stock_rows()}, under_way)[1]) == all_at(at(24))
    assert levels(clean_plan(read({"x": stock_rows()}, NETWORK))) == LEVELS


def test_undated_stocks_are_asked_about_once_orders_are_issued():
    week = issued(assess(replace(NETWORK, schedule=Schedule.of({"A-B": ["OC"]}))), at(0), "")
    reading = read({"x": [["Boletim de terça-feira"], *stock_rows()]}, week)
    assert (error_cells(reading), levels(reading.scenario.plan)) == (["x!C2"], levels(PLAN))


def test_undated_stocks_beside_a_log_are_asked_about():
    cell, plan = asked({"x": stock_rows(), "Bombeios": [LOG, PUMPED]}, WEEK)
    assert (cell, gauged(plan), plan.tanks) == ("x!C1", all_at(at(6)), REAL.tanks)


def test_a_file_opened_as_the_log_changes_nothing_else():
    sheets = {
        "x": stock_rows(),
        "y": rate_rows(2),
        "Paradas": [["Duto", "Início", "Fim"], PUMPED[:1] + PUMPED[2:4]],
    }
    plan = clean_plan(read(sheets, WEEK, answers={AS_LOG: at(24).isoformat()}))
    assert gauged(plan) == all_at(at(24))
    assert replace(plan, measured=()) == changed(REAL, replan_from=at(24))


def test_a_log_leaves_other_lines_later_days_and_other_gauges():
    recorded = [Actual("B-A", "OC", at(3), at(5), 600), Actual("A-B", "OC", at(30), at(32), 600)]
    gauge = MeasuredStock("RECAP", "LCO", at(40), 3000)
    plan = changed(REAL, replan_from=at(48), measured=[gauge])
    plan = changed(plan, actuals=[*recorded, Actual("A-B", "OC", at(1), at(5), 1200)])
    sheets = {"Bombeios": [LOG, PUMPED], "x": [["Medição 02/03 07:00"], *stock_rows()]}
    after = clean_plan(read(sheets, Scenario(plan)))
    assert after.actuals == (*recorded, Actual(*PUMPED))
    assert (gauge in after.measured, after.settings) == (True, plan.settings)


BULLETIN = {
    "Bombeios": [["Boletim diário - 02/03/2027 07:00"], [], LOG, PUMPED, ["A-B", "OC", at(22), None, 900]],
    "Medição": [["Medição de tanques 02/03/2027 07:00"], [], *stock_rows()[:3]],
}


def test_a_partial_bulletin_through_the_api_and_the_command_line(tmp_path, capsys):
    api.save(WEEK, network := tmp_path / "week.xlsx")
    plan = api.load(path := write(tmp_path / "bulletin.xlsx", BULLETIN), api.load(network)).plan
    assert plan.actuals == (Actual(*PUMPED), Actual("A-B", "OC", at(22), at(25), 900))
    assert gauged(plan) == {("RECAP", "OC", at(25)): 5100, ("RECAP", "LCO", at(25)): 3300}
    assert (plan.tanks, plan.settings.replan_from) == (REAL.tanks, at(25))
    main(["check", str(path), "--network", str(network), "--json"])
    result = json.loads(capsys.readouterr().out)
    assert [p for p in result["problems"] if p["severity"] == "error"] == []
    assert {change["table"] for change in result["imported"]} == {"settings", "actuals", "measured"}
    assert result["imported"] == api.differences(WEEK, Scenario(plan))
    main(["check", str(path), "--network", str(network)])
    assert "* Plan: Replan from: – → Tue 2 Mar 2027 07:00\n" in capsys.readouterr().out


def test_some_opening_stocks_leave_the_others():
    reading = read({"x": [*stock_rows()[:3], PLACES[2]]}, NETWORK)
    assert levels(reading.scenario.plan) == [5100, 3300, 4000, 2500]
    assert said(reading) == [
        (
            "x!C4",
            "The file gives no stock for these, so they keep the open plan's: "
            "SÃO CAETANO OC, SÃO CAETANO LCO.",
        )
    ]


def test_some_rates_leave_the_others_and_the_ships():
    plan = replace(PLAN, movements=(Movement("RECAP", "OC", FlowKind.DEMAND, at(5), at(9), 700),))
    after = clean_plan(read({"x": [["Local", "Produto", "Produção"], ["RECAP", "OC", 1000]]}, Scenario(plan)))
    assert (rates(after), after.movements) == ([1000, 540, 960, 480], plan.movements)


def test_a_forecast_of_some_days_leaves_the_other_days():
    after = clean_plan(
        read({"x": [["Local", "Produto", "Tipo", DAYS[2]], [*PLACES[0], "Produção", 900]]}, NETWORK)
    )
    assert rates(after) == [None, 540, 960, 480]
    assert daily(after) == {
        (*PLACES[0], FlowKind.PRODUCTION): [(day, 900 if day == DAYS[2] else 1080) for day in DAYS]
    }


def test_a_list_of_ships_replaces_only_its_own_sites_coming_ones_and_says_so():
    def ship(site, hour, name):
        return Movement(site, "OC", FlowKind.DEMAND, at(hour), at(hour + 4), 700, name)

    sailed, moved, gone = (ship("RECAP", hour, name) for hour, name in ((2, "Sol"), (30, "Lua"), (60, "Mar")))
    elsewhere = ship("SÃO CAETANO", 30, "Rio")
    network = Scenario(changed(PLAN, movements=[sailed, moved, gone, elsewhere], replan_from=at(24)))
    sheets = {"Navios": [[*SHIP_HEADER, "Nome"], ["RECAP", "OC", "Demanda", at(40), at(44), 700, "Lua"]]}
    shown = look(sheets, network)
    assert shown.reading.scenario.plan.movements == (sailed, elsewhere, ship("RECAP", 40, "Lua"))
    assert [text for _, text in said(shown.reading)] == [
        "The file no longer lists these, so they are removed: Mar.",
        "The file does not list these, so they are kept: Rio.",
    ]
    keep_all = dict.fromkeys(shown.findings.questions, "keep")
    after = clean_plan(read(sheets, network, answers=keep_all))
    assert (gone in after.movements, after.tanks) == (True, PLAN.tanks)


def test_one_lines_fill_outage_or_row_leaves_the_other_lines():
    outage = Outage("B-A", at(5), at(9))
    sheets = {
        "Conteúdo": [["Duto", "Posição", "Produto", "Volume"], ["A-B", 1, "LCO", 2400]],
        "Paradas": [["Duto", "Início", "Fim"], ["A-B", at(1), at(1) + timedelta(hours=2)]],
        "Dutos": [["Duto", "Origem", "Destino", "Vazão"], ["A-B", "RECAP", "SÃO CAETANO", 320]],
    }
    plan = read(sheets, Scenario(changed(REAL, outages=[outage]))).scenario.plan
    assert [(parcel.pipeline, parcel.product) for parcel in plan.line_fill] == [("B-A", "OC"), ("A-B", "LCO")]
    assert OUTAGES.rows_in(plan) == (outage, Outage("A-B", at(1), at(3)))
    assert [(line.name, line.flow) for line in plan.pipelines] == [("A-B", 320), ("B-A", 300)]
