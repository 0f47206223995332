"""Rows and tables that look like the plan's but are not, each beside a look-alike that is."""

from dataclasses import replace
from datetime import date

import pytest

from desktopapp.domain.plan import LineVolumes, Product, Site
from desktopapp.domain.plan.cells import Unread, cell
from desktopapp.domain.rules.outages import OUTAGES
from desktopapp.domain.rules.tariff import HOLIDAYS
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import with_settings
from desktopapp.spreadsheets.formats.grid import Hiding
from tests.spreadsheets.importing.grids import as_cell, asked, look, passed_over, read
from tests.spreadsheets.importing.ordinary_week import (
    LEVELS,
    NEXT,
    OUTAGE,
    RATES,
    SHIP_HEADER,
    SHIP_ROWS,
    SHIPS,
    TIMES,
    levels,
    rate_rows,
    rates,
    stock_rows,
    with_ships,
)
from tests.spreadsheets.operator_books import NETWORK, PLAN, Formatted, clean_plan, error_cells, said

EXTRA = ["SÃO CAETANO", "OC", "Demanda", *TIMES[1], 2400]
REAL = Scenario(with_settings(PLAN, line_volumes=LineVolumes.REAL))
SPAN = [["Duto", "Início", "Fim"], ["A-B", *TIMES[0]]]


def marked(header, mark, others=None):
    return with_ships([*SHIP_HEADER, header], *([*row, others] for row in SHIP_ROWS), [*EXTRA, mark])


def struck(values):
    return [as_cell(value)._replace(struck=True) for value in values]


@pytest.mark.parametrize(
    "sheets",
    [
        marked("Situação", "CANCELADA", "Confirmado"),
        marked("Cancelado?", "Sim", "Não"),
        marked(None, "cancelado"),
        with_ships(SHIP_HEADER, *SHIP_ROWS, struck(EXTRA)),
        with_ships(SHIP_HEADER, SHIP_ROWS[0], ["Cancelled"], EXTRA, ["Confirmed"], SHIP_ROWS[1]),
        with_ships(SHIP_HEADER, *SHIP_ROWS) | {"Cancelados": [SHIP_HEADER, EXTRA]},
        with_ships(SHIP_HEADER, *SHIP_ROWS) | {"Semana anterior": [SHIP_HEADER, EXTRA]},
    ],
)
def test_a_cancelled_row_is_passed_over(sheets):
    assert clean_plan(read(sheets, NETWORK)).movements == SHIPS
    assert any(
        word in " ".join(passed_over(sheets, NETWORK).values())
        for word in ("cancelled", "struck", "not read")
    )


@pytest.mark.parametrize(
    "sheets",
    [
        marked("Situação", "Previsto", "Confirmado"),
        marked("Obs.", "substitui o navio cancelado"),
        marked("Remarks", "replaces the cancelled cargo"),
        marked("Status", "not cancelled"),
        marked("Cancelado?", "Não"),
        with_ships(SHIP_HEADER, *SHIP_ROWS, ["A confirmar"], EXTRA),
        with_ships(SHIP_HEADER, *SHIP_ROWS, EXTRA, [], ["Obs.: o NT Alfa foi cancelado"]),
        with_ships(["Obs.: dois navios cancelados nesta semana"], SHIP_HEADER, *SHIP_ROWS, EXTRA),
    ],
)
def test_a_row_that_only_speaks_of_cancelling_counts(sheets):
    assert len(clean_plan(read(sheets, NETWORK)).movements) == 3


@pytest.mark.parametrize(
    ("sheets", "evidence", "where"),
    [
        (marked("Status", "Cancelled by charterer", "Firm"), {}, "Navios!G4"),
        (marked("Obs.", "navio cancelado"), {}, "Navios!G4"),
        (marked("Obs.", "não considerar"), {}, "Navios!G4"),
        (marked("Ativo", "não", "sim"), {}, "Navios!G4"),
        (with_ships(SHIP_HEADER, *SHIP_ROWS, ["Navios cancelados:"], EXTRA), {}, "Navios!A4"),
        (with_ships(SHIP_HEADER, *SHIP_ROWS, [], ["Cargas canceladas"], SHIP_HEADER, EXTRA), {}, "Navios!A5"),
        (marked("Situação", "Adiado"), {}, "Navios!G4"),
        (marked("Situação", "Ficou para abril", "Confirmado"), {}, "Navios!G4"),
        (marked("Obs.", "cliente avisou que foi cancelado ontem"), {}, "Navios!G4"),
        (with_ships(SHIP_HEADER, *SHIP_ROWS, [*EXTRA[:5], *struck(EXTRA[5:])]), {}, "Navios!F4"),
        (marked("Revisão", "A", "B"), {"hidden_rows": {4: Hiding.FILTERED}}, "Navios!A4"),
    ],
)
def test_a_row_that_may_be_withdrawn_is_asked_about(sheets, evidence, where):
    sheets["Previsão"] = [[], [], [], [], *sheets["Previsão"]]
    cell, plan = asked(sheets, NETWORK, **evidence)
    assert (cell, plan.movements) == (where, SHIPS)


@pytest.mark.parametrize("hiding", list(Hiding))
def test_stocks_that_are_only_out_of_sight_count(hiding):
    assert (
        levels(clean_plan(read({"x": stock_rows()}, NETWORK, hidden_rows={2: hiding, 3: hiding}))) == LEVELS
    )


@pytest.mark.parametrize(
    "sheets",
    [
        {"Revisões": [["Data", "Descrição"], [date(2027, 3, 2), "Emissão inicial"]]},
        {"Notes": [["Revision history"], ["Date", "Comments"], [date(2027, 3, 2), "First issue"]]},
        {"Realizado": [["Bombeios da semana anterior"], *SPAN]},
        {"Report": [["Last week's batches"], *SPAN]},
        {"Bombeios realizados": SPAN},
        {"Realizado": [["Semana passada"], [*SPAN[0], "Produto", "Volume"], [*SPAN[1], "OC", 3000]]},
    ],
)
def test_a_report_of_the_past_changes_nothing(sheets):
    assert (
        clean_plan(read(sheets | {"x": stock_rows()}, NETWORK))
        == read({"x": stock_rows()}, NETWORK).scenario.plan
    )


@pytest.mark.parametrize(
    "sheets",
    [
        {"Eventos": [["Data", "Descrição"], [date(2027, 3, 2), "Reunião"]]},
        {"Transferências": SPAN},
        {"Relatório": SPAN},
        {"y": [[*SPAN[0], "Produto"], [*SPAN[1], "OC"]]},
        {"Programação": [[*SPAN[0], "Produto", "Volume"], [*SPAN[1], "OC", 3000]]},
        {"Estoque final": stock_rows()},
        {"y": [["Expected closing stocks"], *stock_rows(header="Stock")]},
        {"Estoques": [["Posição projetada para domingo"], *stock_rows()]},
        {"Estoques": [["Fechamento"], ["Local", "OC"], ["RECAP", 10]]},
    ],
)
def test_a_table_that_says_it_is_something_else_is_left_out_with_a_question(sheets):
    reading = read(sheets | {"x": rate_rows()}, NETWORK)
    [(where, _)] = said(reading)
    assert where.startswith(f"{next(iter(sheets))}!A")
    assert reading.scenario == read({"x": rate_rows()}, NETWORK).scenario


def test_closing_stocks_beside_the_opening_ones_and_the_rates():
    plan = clean_plan(read({"Abertura": stock_rows(), "Fechamento": stock_rows(lambda v: v + 1)}, NETWORK))
    assert levels(plan) == LEVELS
    rows = [[*row, 77 if index else "Estoque"] for index, row in enumerate(rate_rows())]
    _, plan = asked({"x": [["Estoque final previsto"], *rows]}, NETWORK)
    assert (levels(plan), rates(plan)) == (levels(PLAN), RATES)
    assert levels(clean_plan(read({"x": [["Programação - versão final"], *stock_rows()]}, NETWORK))) == LEVELS


@pytest.mark.parametrize(
    "name", ["Paradas", "Manutenção", "Indisponibilidades", "Planned maintenance", "Paradas de bombeio"]
)
def test_outages_by_their_name(name):
    for sheets in ({name: SPAN}, {"x": [["Plano semanal de bombeio"], [name], *SPAN]}):
        assert OUTAGES.rows_in(clean_plan(read(sheets, NETWORK))) == (OUTAGE,)


def test_nameless_outages_and_holidays():
    where, plan = asked({"x": SPAN}, NETWORK)
    assert (where, OUTAGES.rows_in(plan)) == ("x!A1", (OUTAGE,))
    sheets = {"x": [["Data", "Descrição"], [date(2027, 3, 26), "Sexta-feira Santa"]]}
    assert [row.day for row in HOLIDAYS.rows_in(clean_plan(read(sheets, NETWORK)))] == [date(2027, 3, 26)]


def outage(header, value):
    return {"Paradas": [[*SPAN[0], header], [*SPAN[1], value]]}


def flow_of(plan):
    return cell(OUTAGES.rows_in(plan)[0], OUTAGES.column("flow"))


@pytest.mark.parametrize(
    ("sheets", "flow"),
    [
        (outage("Vazão (m³/h)", 120), 120),
        (outage("Vazão máxima", 120), 120),
        (outage("Reduced flow (m³/day)", 2880), 120),
        (outage("Nome", "Restrição de vazão"), None),
        (outage("Obs.", "Troca de válvula"), None),
        (outage("Obs.", "Parada total para trocar a válvula redutora"), None),
        (outage("Obs.", "Troca de uma bomba"), None),
        (outage("Vazão", 0), 0),
        ({"Paradas e restrições": SPAN}, None),
    ],
)
def test_an_outage_with_or_without_a_flow(sheets, flow):
    assert flow_of(clean_plan(read(sheets, REAL))) == flow


@pytest.mark.parametrize(
    "sheets",
    [
        outage("Obs.", "Vazão reduzida"),
        outage("Tipo", "Parada parcial"),
        outage("Tipo", "Parcial"),
        outage("Remarks", "running on one pump"),
        outage("Obs.", "Redução de 100 m³/h"),
        outage("Vazão", "reduzida"),
        outage("Redução?", "Sim"),
        {"Paradas": [SPAN[0], ["Reduced flow"], SPAN[1]]},
        {"Restrições de vazão": SPAN},
    ],
)
def test_a_reduced_flow_with_no_figure_is_never_a_stop(sheets):
    first = look(sheets, REAL)
    assert len(error_cells(first.reading)) == 1
    assert isinstance(flow_of(first.reading.scenario.plan), Unread)
    [topic] = [topic for topic, question in first.findings.questions.items() if question.figure]
    assert flow_of(read(sheets, REAL, answers={topic: "120"}).scenario.plan) == 120


@pytest.mark.parametrize(
    ("sheets", "flow"),
    [
        (outage("Obs.", "opera a 40%"), 120),
        (outage("Obs.", "Vazão reduzida para 120 m³/h"), 120),
        (outage("Motivo", "uma bomba só: 120 m3/h"), 120),
        (outage("Vazão", Formatted(0.4, "0%")), 120),
        (outage("Capacidade (%)", 40), 120),
    ],
)
def test_a_flow_in_a_remark_is_only_offered(sheets, flow):
    assert flow_of(asked(sheets, REAL)[1]) == flow


def test_a_remark_that_only_might_mean_a_reduced_flow_leaves_a_stop():
    cell, plan = asked(outage("Obs.", "Equipe reduzida"), REAL)
    assert (cell, flow_of(plan)) == ("Paradas!D2", None)


def test_last_weeks_final_batches_are_not_the_new_weeks_actuals():
    log = [
        ["Duto", "Produto", "Início", "Fim", "Volume"],
        ["A-B", "OC", NEXT.replace(hour=2), NEXT.replace(hour=9), 2100],
    ]
    plan = read({"Plano": [["Início", NEXT]], "x": stock_rows(), "Realizado": log}, NETWORK).scenario.plan
    assert (plan.settings.start, plan.settings.replan_from, plan.actuals) == (NEXT, None, ())


@pytest.mark.parametrize(
    "sheets",
    [
        {"Legenda": [["Produto", "Nome"], ["OC", "Óleo combustível"]]},
        {"Recados": [["Local", "Observação"], ["RECAP", "Ligar para a sala"]]},
        {
            "Listas": [
                ["Local", "Produto", "Tipo"],
                ["RECAP", "OC", "Produção"],
                ["SÃO CAETANO", "LCO", "Demanda"],
            ]
        },
        {"Preços": [["Produto", "Valor"], ["OC", 3100], ["LCO", 3500]]},
    ],
)
def test_a_helping_list_takes_nothing_from_the_network(sheets):
    plan = replace(
        PLAN,
        sites=(Site("RECAP"), Site("SÃO CAETANO")),
        products=(Product("OC", "Óleo combustível"), Product("LCO")),
    )
    reading = read(sheets | {"x": rate_rows()}, Scenario(plan))
    assert (error_cells(reading), replace(reading.scenario.plan, tanks=plan.tanks)) == ([], plan)


def test_every_cell_is_read_or_passed_over():
    rows = [
        ["Boletim", None, None, None, "Emitido por", "Sala 2"],
        *([*row, "ok"] for row in stock_rows()),
        ["Total", None, 15000],
        [],
        ["Conferir"],
    ]
    rows[1][3], rows[3] = "Obs.", [*rows[3], None, None, 42]
    assert passed_over({"Capa": [["Escuros"]], "x": rows}, NETWORK, comments={(3, 3): "medido"}) == {
        "Capa!A1": "Title or note: Escuros",
        "Capa!C3": "Comment: medido",
        "x!A1": "Title or note: Boletim · Emitido por · Sala 2",
        "x!D2": "Column “Obs.”, which is not one of the table's",
        "x!C3": "Comment: medido",
        "x!G4": "Title or note: 42",
        "x!A7": "Total row",
        "x!A9": "Title or note: Conferir",
    }
