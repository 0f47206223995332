"""The operating rules' tables and a control room's log, over an open scenario."""

from dataclasses import replace
from datetime import time, timedelta

import pytest

from desktopapp.domain.assessment import assess
from desktopapp.domain.morning import issued
from desktopapp.domain.plan import Actual, FlowKind, LineVolumes, MeasuredStock, OutlookRate, Site, Tank
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Lock, Schedule
from desktopapp.domain.tables import PIPELINES, SETTINGS, SITES, TABLES
from tests.plans import changed, with_cells
from tests.spreadsheets.importing.grids import read
from tests.spreadsheets.importing.ordinary_week import NEXT, TIMES, rate_rows, stock_rows
from tests.spreadsheets.operator_books import PLAN, START, clean_plan, said

BACK = replace(PLAN.pipelines[0], name="B-A", origin="SÃO CAETANO", destination="RECAP")
REAL = changed(
    PLAN,
    line_volumes=LineVolumes.REAL,
    look_ahead_days=21,
    sites=[Site("RECAP"), Site("SÃO CAETANO")],
    pipelines=[*PLAN.pipelines, BACK],
    line_fill=[*PLAN.line_fill, replace(PLAN.line_fill[0], pipeline="B-A", volume=2400)],
    tanks=[
        Tank("RECAP", "OC", 6000, 0, 2700, 1080, name="TQ-1"),
        Tank("RECAP", "OC", 6000, 0, 2700, name="TQ-2"),
        *PLAN.tanks[1:],
    ],
)
LOG = ["Duto", "Produto", "Início", "Fim", "Volume bombeado"]


def at(hours):
    return START + timedelta(hours=hours)


def cells(row, table, *keys):
    return [table.column(key).of(row) for key in keys]


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Duto", "Lote mínimo (mil m³)", "Tempo máximo parado (dias)", "Parado desde", "Potência (MW)"],
            ["A-B", 2.4, 2, "28/02 22h", 0.8],
        ],
        [
            ["Pipeline", "Minimum batch", "Max rest (h)", "Idle since", "Pump power (kW)"],
            ["a-b", 2400, 48, "sun 22:00", 800],
        ],
    ],
)
def test_some_lines_rules_leave_the_other_lines_alone(rows):
    line, other = clean_plan(read({"x": rows}, Scenario(REAL))).pipelines
    assert cells(line, PIPELINES, "minimum_batch", "longest_rest", "resting_since", "power", "flow") == [
        2400,
        48,
        at(-8),
        800,
        300,
    ]
    assert other == BACK


def test_a_sites_tariff_and_the_new_settings():
    sheets = {
        "Tarifas": [
            ["Local", "Início da ponta", "Fim da ponta", "Adicional de ponta (%)", "Tarifa (R$/kWh)"],
            ["RECAP", "17h30", "20h30", 40, 0.38],
        ],
        "x": [
            ["Parâmetro", "Valor"],
            ["Erro de previsão", "5%"],
            ["Visão à frente", 49],
            ["Feriados nacionais", "Sim"],
            ["Preço da energia (R$/MWh)", 350],
        ],
    }
    plan = clean_plan(read(sheets, Scenario(REAL)))
    assert cells(plan.sites[0], SITES, "peak_start", "peak_end", "peak_surcharge", "energy_price") == [
        time(17, 30),
        time(20, 30),
        40,
        380,
    ]
    assert plan.sites[1] == REAL.sites[1]
    assert cells(
        plan.settings, SETTINGS, "forecast_error", "look_ahead_days", "national_holidays", "energy_price"
    ) == [5, 49, True, 350]


@pytest.mark.parametrize(
    ("sheets", "lost", "tank"),
    [
        (
            {
                "x": [
                    ["Local", "Produto", "Início", "Fim", "Capacidade indisponível (mil m³)"],
                    ["RECAP", "OC", *TIMES[0], 2],
                ]
            },
            2000,
            "",
        ),
        (
            {
                "Tank maintenance": [
                    ["Site", "Product", "From", "To", "Volume"],
                    ["RECAP", "OC", *TIMES[0], 2000],
                ]
            },
            2000,
            "",
        ),
        ({"Manutenção": [["Tanque", "Início", "Retorno"], ["TQ-2", *TIMES[0]]]}, None, "TQ-2"),
    ],
)
def test_tank_outages(sheets, lost, tank):
    table, plan = TABLES["tank_outages"], clean_plan(read(sheets, Scenario(REAL)))
    assert [
        cells(row, table, "site", "product", "start", "end", "lost", "tank") for row in table.rows_in(plan)
    ] == [["RECAP", "OC", *TIMES[0], lost, tank]]
    assert plan.tanks == REAL.tanks


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "x": [
                ["Local", "Produto", "Tipo", "A partir de", "Taxa (m³/dia)"],
                ["RECAP", "OC", "Produção", NEXT, 900],
            ]
        },
        {
            "Weeks ahead": [
                ["Site", "Product", "Type", "Date", "Volume (m³/week)"],
                ["RECAP", "OC", "production", NEXT, 6300],
            ]
        },
    ],
)
def test_the_outlook(sheets):
    assert clean_plan(read(sheets, Scenario(REAL))) == changed(
        REAL, outlook=[OutlookRate("RECAP", "OC", FlowKind.PRODUCTION, NEXT, 900)]
    )


@pytest.fixture(scope="module")
def tuesday():
    plan = changed(
        REAL,
        replan_from=at(24),
        pipelines=[with_cells(PLAN.pipelines[0], resting_since=at(-8), longest_rest=300), BACK],
        actuals=[Actual("A-B", "OC", at(0), at(4), 1200)],
        measured=[MeasuredStock("RECAP", "OC", at(4), 5000)],
    )
    schedule = Schedule.of({"A-B": ["OC"] + [None] * 20 + ["OC"]})
    return issued(
        assess(Scenario(plan, schedule, frozenset({Lock("A-B", 21, "OC")}), outlook=schedule)), at(24), ""
    )


def test_a_log_joins_the_earlier_days_and_keeps_all_else(tuesday):
    sheets = {
        "x": [["Período: 01/03 a 02/03"], ["Início:", at(10)], LOG, ["A-B", "LCO", at(10), at(12.5), 700]]
    }
    actuals = [*tuesday.plan.actuals, Actual("A-B", "LCO", at(10), at(12.5), 700)]
    reading = read(sheets, tuesday)
    assert (said(reading), reading.scenario) == (
        [],
        replace(tuesday, plan=changed(tuesday.plan, actuals=actuals)),
    )


def test_a_log_that_outruns_replan_from_moves_it(tuesday):
    sheets = {"Realizado": [LOG, ["A-B", "OC", at(30), at(33), 900]]}
    assert read(sheets, tuesday).scenario.plan.settings.replan_from == at(36)


def test_what_was_pumped_before_the_start_is_left_out(tuesday):
    reading = read(
        {"x": [LOG, ["A-B", "OC", at(-9), at(-5), 1200], ["A-B", "OC", at(-1), at(3), 1200]]}, tuesday
    )
    assert [cell for cell, _ in said(reading)] == ["x!C3"]
    assert reading.scenario.plan.actuals == (Actual("A-B", "OC", at(0), at(3), 900),)


def test_measured_stocks_in_the_control_rooms_words(tuesday):
    sheets = {
        "Medições": [
            ["Órgão", "Produto", "Data", "Hora", "Estoque"],
            ["RECAP", "LCO", at(24).date(), time(6), 4100],
        ]
    }
    measured = [*tuesday.plan.measured, MeasuredStock("RECAP", "LCO", at(24), 4100)]
    assert clean_plan(read(sheets, tuesday)) == changed(tuesday.plan, measured=measured)


def test_new_rates_in_the_same_week_keep_the_schedule_and_revisions(tuesday):
    after = read({"x": rate_rows()}, tuesday).scenario
    assert tuesday.revisions
    assert replace(after, plan=tuesday.plan) == tuesday
    assert (after.plan.actuals, after.plan.settings) == (tuesday.plan.actuals, tuesday.plan.settings)


def test_last_weeks_past_does_not_leak_into_a_new_week(tuesday):
    after = read({"Plano": [["Parâmetro", "Valor"], ["Início", NEXT]], "x": stock_rows()}, tuesday).scenario
    plan = after.plan
    assert (plan.actuals, plan.measured, plan.settings.replan_from) == ((), (), None)
    assert cells(plan.pipelines[0], PIPELINES, "resting_since", "longest_rest") == [None, 300]
    assert (after.schedule, after.locks, after.revisions) == (None, frozenset(), ())
