"""The same things said in other words or in another place, each beside a look-alike that says nothing."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from desktopapp.domain.rules.outages import OUTAGES
from desktopapp.domain.rules.tariff import HOLIDAYS
from desktopapp.domain.scenario import Scenario
from desktopapp.spreadsheets.importing.words.titles import names_a_holiday
from tests.plans import changed
from tests.spreadsheets.importing.grids import as_cell, asked, look, read
from tests.spreadsheets.importing.ordinary_week import (
    DAILY,
    DAYS,
    KINDS,
    LEVELS,
    NEXT,
    PLACES,
    RATES,
    SHIP_HEADER,
    SHIP_ROWS,
    SHIPS,
    TIMES,
    daily,
    forecast_rows,
    levels,
    rate_rows,
    rates,
    stock_rows,
    with_ships,
)
from tests.spreadsheets.operator_books import NETWORK, PLAN, clean_plan, error_cells, said

EXTRA = ["SÃO CAETANO", "OC", "Demanda", *TIMES[1], 2400]
SPAN = [["Duto", "Início", "Fim"], ["A-B", *TIMES[0]]]


def cells(sheets, network=NETWORK):
    return [cell for cell, _ in said(read(sheets, network))]


def ships(header, last, *notes):
    rows = [[*SHIP_HEADER, header], *SHIP_ROWS, [*EXTRA, last], [], *([note] for note in notes)]
    return with_ships(*rows)


@pytest.mark.parametrize("remark", ["navio não vem mais", "Carga cancelada pelo cliente", "Desprogramado"])
def test_a_remark_that_may_cancel_its_own_ship_is_asked_about(remark):
    assert len(read(ships("Obs", remark), NETWORK).scenario.plan.movements) == 3
    assert asked(ships("Obs", remark), NETWORK)[1].movements == SHIPS


@pytest.mark.parametrize(
    "sheets",
    [
        ships("Confirmado?", "Não"),
        ships("Status", "Não confirmado"),
        ships("Status", "Reprovado"),
        ships("Obs", "moved to next week"),
        ships("Navio", "NT Delta", "Obs.: o Delta foi cancelado."),
        ships("Navio", "Delta (*)", "(*) cancelado"),
        ships("Pedido", as_cell("N-4")._replace(struck=True)),
        with_ships(SHIP_HEADER, *SHIP_ROWS, [*EXTRA, None, "talvez cancelado amanhã"]),
        with_ships(SHIP_HEADER, *SHIP_ROWS) | {"Navios em estudo": [SHIP_HEADER, EXTRA]},
    ],
)
def test_a_ship_in_doubt_is_questioned(sheets):
    assert asked(sheets, NETWORK)[1].movements == SHIPS


@pytest.mark.parametrize(
    "sheets",
    [
        ships("Confirmado?", "Sim"),
        ships("Status", "Em viagem"),
        ships("Obs", "Inspeção cancelada; navio mantido"),
        ships("Obs", "Carga para a próxima semana"),
        ships("Obs", as_cell("aguardando")._replace(struck=True)),
        ships("Navio", "Delta", "Obs.: o Gama foi cancelado; Delta entra no lugar."),
        ships("Navio", "Delta", "Legenda: riscado = cancelado"),
        ships("Prefixo", "MT"),
    ],
)
def test_a_firm_ship_is_not(sheets):
    assert len(clean_plan(read(sheets, NETWORK)).movements) == 3


def test_a_note_that_cancels_by_colour_is_told():
    assert cells(ships("Navio", "Delta", "Em vermelho: cargas canceladas")) == ["Navios!A6"]


def test_a_row_typed_as_a_sentence_is_not_lost_quietly():
    def sheets(text):
        return with_ships(SHIP_HEADER, SHIP_ROWS[0], [text], SHIP_ROWS[1])

    assert cells(sheets("NT Beta carrega 2.400 m³ de OC em São Caetano dia 4")) == ["Navios!A3"]
    assert cells(sheets("Obs.: São Caetano só recebe 5.000 m³ de OC")) == []


def test_two_revisions_of_one_ship_do_not_add_up_quietly():
    def sheets(second):
        return with_ships([*SHIP_HEADER, "Navio"], [*EXTRA, "Delta"], [*EXTRA[:5], 2000, second])

    assert (cells(sheets("Delta")), cells(sheets("Gama"))) == (["Navios!F3"], [])


def test_a_footnote_may_slow_or_cancel_an_outage():
    for note in ("Obs.: A-B opera com vazão reduzida", "Obs.: a parada do A-B foi cancelada"):
        assert cells({"Paradas": [*SPAN, [], [note]]}) == ["Paradas!A4"]
    assert cells({"Paradas": [*SPAN, [], ["Obs.: A-B para por inspeção"]]}) == []


def test_a_table_is_not_named_by_what_it_is_without():
    sheets = {"Janelas": [["Horas sem parada"], *SPAN], "x": stock_rows()}
    assert not OUTAGES.rows_in(read(sheets, NETWORK).scenario.plan)
    assert OUTAGES.rows_in(clean_plan(read({"Janelas": [["Horas de parada"], *SPAN]}, NETWORK)))


def test_a_log_that_mentions_a_holiday_is_no_list_of_them():
    def holidays(text):
        sheets = {"Controle": [["Data", "Descrição"], [date(2027, 3, 3), text]], "x": stock_rows()}
        return len(HOLIDAYS.rows_in(read(sheets, NETWORK).scenario.plan))

    assert (holidays("Incluído navio após feriado"), holidays("Dia da Consciência Negra")) == (0, 1)


def test_stocks_that_are_only_wished_for_are_not_the_opening_ones():
    for title in ("Estoque desejado", "End-of-period inventory", "Estoque de segurança"):
        reading = read({"Previsão": rate_rows(), "x": [[title], *stock_rows()]}, NETWORK)
        assert levels(reading.scenario.plan) == levels(PLAN)
    assert (
        levels(clean_plan(read({"x": [["Inclui estoque de segurança"], *stock_rows()]}, NETWORK))) == LEVELS
    )


@pytest.mark.parametrize("note", ["Volumes da semana - média diária", "Total da semana: 20.160 m³"])
def test_daily_rates_stay_daily(note):
    assert rates(clean_plan(read({"x": [[note], *rate_rows()]}, NETWORK))) == RATES


@pytest.mark.parametrize("note", ["Base: peso (TM)", "ESTOQUE_TON", "Unidade de medida: arrobas"])
def test_a_weight_or_an_unknown_unit_is_never_read_as_volume(note):
    assert error_cells(read({"x": [[note], *stock_rows()]}, NETWORK))


@pytest.mark.parametrize(
    "header", ["Qtd. em estoque", "Est.", "Estoque¹", "Estoque (1)", "Estoque (m³ amb.)"]
)
def test_headers_cut_short_or_marked(header):
    assert levels(clean_plan(read({"x": stock_rows(header=header)}, NETWORK))) == LEVELS


def test_stocks_without_the_heel_are_told():
    assert cells({"x": [["Estoque útil (acima do lastro)"], *stock_rows()]}) == ["x!A1"]
    assert cells({"x": [["Estoque com lastro"], *stock_rows()]}) == []


def test_a_site_and_product_in_one_cell():
    rows = [
        ["Tanque", "Estoque"],
        *([f"{site} / {product}", level] for site, product, level in stock_rows()[1:]),
    ]
    assert levels(clean_plan(read({"x": rows}, NETWORK))) == LEVELS


def test_weekdays_by_their_initials():
    assert daily(clean_plan(read({"x": forecast_rows(days="STQQSSD")}, NETWORK))) == DAILY
    assert cells({"x": forecast_rows(days="SSSSSSS")})


def test_a_column_of_dates_needs_no_known_header():
    rows = [
        [day, *place, kind, rate + k]
        for place, kind, rate in zip(PLACES, KINDS, RATES, strict=True)
        for k, day in enumerate(DAYS)
    ]
    sheets = {"Previsão": [["Dt. Movimento", "Centro", "Material", "Tp. Mov.", "Qtd."], *rows]}
    assert daily(clean_plan(read(sheets, NETWORK))) == DAILY


def test_a_balance_with_an_empty_corner():
    def balance(kind, first):
        figures = slice(first, first + 2)
        return [[None, "OC", "LCO"], ["Estoque inicial", *LEVELS[figures]], [kind, *RATES[figures]]]

    plan = clean_plan(read({"RECAP": balance("Produção", 0), "SÃO CAETANO": balance("Demanda", 2)}, NETWORK))
    assert (levels(plan), rates(plan)) == (LEVELS, RATES)


def test_loading_outranks_the_ships_call():
    header = [*SHIP_HEADER[:3], "Início da operação", "Fim da operação", "Volume", "ETA", "ETD"]
    rows = ([*row, row[3] - timedelta(hours=9), row[4] + timedelta(hours=9)] for row in SHIP_ROWS)
    assert clean_plan(read(with_ships(header, *rows), NETWORK)).movements == SHIPS


def test_a_zone_in_a_header_or_a_note():
    late = [[*row[:3], *(moment + timedelta(hours=3) for moment in row[3:5]), row[5]] for row in SHIP_ROWS]
    header = [*SHIP_HEADER[:3], "Início (UTC)", "Fim (UTC)", "Volume"]
    assert asked(with_ships(header, *late), NETWORK)[1].movements == SHIPS
    assert asked(with_ships(["All times are GMT"], SHIP_HEADER, *late), NETWORK)[1].movements == SHIPS
    for note in ("Horário de Brasília (GMT-03:00)", "Gerado às 09:12 UTC"):
        assert clean_plan(read(with_ships([note], SHIP_HEADER, *SHIP_ROWS), NETWORK)).movements == SHIPS


def test_ships_alone_do_not_clear_the_rates_quietly():
    both_ways = [SHIP_HEADER, SHIP_ROWS[0], ["RECAP", "OC", "Produção", *TIMES[0], 900]]
    cell, plan = asked({"Navios": both_ways}, NETWORK)
    assert (cell, rates(plan), len(plan.movements)) == ("Navios!A1", rates(PLAN), 2)
    every = ([*place, kind, *TIMES[0], 900] for place, kind in zip(PLACES, KINDS, strict=True))
    assert not any(rates(clean_plan(read({"Navios": [SHIP_HEADER, *every]}, NETWORK))))


def test_with_a_new_weeks_rates_alone_the_preview_offers_to_keep_the_coming_ships():
    earlier = changed(PLAN, movements=SHIPS, start=PLAN.settings.start.replace(month=2, day=22))
    sheets = {"x": rate_rows(), "Plano": [["Parâmetro", "Valor"], ["Início", PLAN.settings.start]]}
    [offer] = look(sheets, Scenario(earlier)).findings.questions.values()
    plan = read(sheets, Scenario(earlier), answers={offer.topic: "keep"}).scenario.plan
    assert (offer.cell, rates(plan), plan.movements) == ("x!A1", RATES, SHIPS)
    next_week = look(sheets | {"Plano": [["Parâmetro", "Valor"], ["Início", NEXT]]}, Scenario(earlier))
    assert "x!A1" not in [each.cell for each in next_week.findings.questions.values()]


def test_a_new_weeks_rates_for_a_few_tanks_do_not_clear_the_rest_quietly():
    network = Scenario(
        replace(PLAN, tanks=tuple(replace(t, production=500, demand=None) for t in PLAN.tanks))
    )
    rows = [["Local", "Produto", "Produção"], ["RECAP", "OC", 600]]
    reading = read({"x": rows, "Plano": [["Parâmetro", "Valor"], ["Início", NEXT]]}, network)
    assert any("left with no production" in text for _, text in said(reading))


@pytest.mark.parametrize(
    ("text", "holiday"),
    [("Nossa Senhora Aparecida", True), ("Dia de Natal", True), ("Maria Aparecida", False), ("Natal", False)],
)
def test_a_person_or_a_town_does_not_make_a_list_of_dates_the_holidays(text, holiday):
    assert names_a_holiday(text) is holiday
