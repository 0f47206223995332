"""Each correction on a sheet that is not read without it, and then on the next week's."""

from datetime import datetime, timedelta

import pytest

from desktopapp.domain.plan import Parcel
from desktopapp.domain.problems import has_errors
from desktopapp.presentation.language import say as words
from desktopapp.spreadsheets.formats.files import read_sheets
from desktopapp.spreadsheets.importing.layout import Sign, Spot
from desktopapp.spreadsheets.reading import read_workbook
from desktopapp.spreadsheets.teaching import choices
from desktopapp.spreadsheets.teaching import corrections as say
from desktopapp.spreadsheets.teaching.marks import Marks, Role
from tests.spreadsheets.importing.grids import grids
from tests.spreadsheets.importing.ordinary_week import (
    DAILY,
    DAYS,
    LEVELS,
    NEXT,
    RATES,
    SHIP_HEADER,
    SHIP_ROWS,
    SHIPS,
    daily,
    forecast_rows,
    levels,
    rates,
    stock_rows,
    thousands,
    with_ships,
)
from tests.spreadsheets.operator_books import NETWORK, TESTS, write
from tests.spreadsheets.teaching.lessons import Lesson

HEAD, *STOCKS = stock_rows()
TOP, *FLOWS = forecast_rows()


def lesson(sheets, **layout):
    return Lesson(grids(sheets, **layout), NETWORK)


def learnt(taught, sheets):
    """The plan, which the kept layout must give too when the tables have moved."""
    taught.keep()
    moved = {name: [[], [], *([None, *row] for row in rows)] for name, rows in sheets.items()}
    plan = lesson(moved).plan
    assert plan == taught.shown.reading.scenario.plan
    return plan


def test_which_table_it_is_and_what_its_columns_mean():
    sheets = {"x": [["Onde", "O quê", "Quanto"], *STOCKS]}
    taught = lesson(sheets).table("x!A1", "tanks").column("x!C1", "initial")
    assert levels(learnt(taught, sheets)) == LEVELS


def test_a_meaning_moves_from_one_column_to_another():
    sheets = {"x": [[*HEAD, "Conferido"], *([*row[:2], 7, row[2]] for row in STOCKS)]}
    assert levels(learnt(lesson(sheets).column("x!D1", "initial"), sheets)) == LEVELS


def test_a_table_with_no_header():
    taught = lesson({"x": STOCKS}).table("x!A1", "tanks").correct(say.set_bounds, "x!A1", first=1)
    taught.column("x!C1", "initial").keep()
    assert levels(taught.plan) == levels(lesson({"x": STOCKS}).plan) == LEVELS


def test_where_a_table_ends():
    def sheets(rows):
        return {"x": [HEAD, *rows, ["Meta RECAP", "OC", 9], ["Meta RECAP", "LCO", 9]]}

    taught = lesson(sheets(STOCKS[:3])).correct(say.set_bounds, "x!A1", last=4)
    taught.keep()
    following = lesson(sheets(STOCKS))
    assert levels(following.plan) == LEVELS
    assert [cell for cell, _ in following.shown.reading.left_out] == ["x!A6", "x!A7"]
    marks = Marks(following.shown)
    assert [marks.at("x", row, 3).role for row in (5, 6)] == [Role.FIGURE, Role.LEFT_OUT]


@pytest.mark.parametrize("gap", [[], [[]]])
def test_ships_that_were_cut_off_one_week_take_none_of_the_next_weeks(gap):
    other = ["RECAP", "OC", "Produção", *SHIP_ROWS[0][3:]]
    lesson(with_ships(SHIP_HEADER, other, *gap, *SHIP_ROWS)).correct(
        say.set_bounds, "Navios!A1", last=2
    ).keep()
    assert lesson(with_ships(SHIP_HEADER, other, *SHIP_ROWS)).plan.movements[1:] == SHIPS


def test_a_table_that_was_not_seen_at_all():
    sheets = {"x": [["Cheio de"], ["LCO"]]}
    taught = lesson(sheets).say(say.add_table, "x", 1, 1, 2, 1, "line_fill").column("x!A1", "product")
    taught.correct(say.give, "x!A1", "pipeline", text="A-B")
    assert learnt(taught, sheets).line_fill == (Parcel("A-B", 1, "LCO", 2400),)


def test_values_that_run_across_take_in_one_more_heading():
    def sheets(count):
        rows = [["Quadro", "OC", "LCO"], ["RECAP", *LEVELS[:2]], ["SÃO CAETANO", *LEVELS[2:]]]
        return {"x": [row[: count + 1] for row in rows]}

    lesson(sheets(1)).table("x!A1", "tanks").across("x!B1", 1, "initial", "product").keep()
    assert levels(lesson(sheets(2)).plan) == LEVELS


def test_two_rows_of_headings_with_several_quantities():
    rows = [
        [None, "RECAP", None, "SÃO CAETANO"],
        ["Óleo", "Tem", "Faz", "Tem", "Vende"],
        ["OC", LEVELS[0], RATES[0], LEVELS[2], RATES[2]],
        ["LCO", LEVELS[1], RATES[1], LEVELS[3], RATES[3]],
    ]
    taught = lesson({"x": rows}).say(say.add_table, "x", 2, 1, 4, 5, "tanks")
    for column, key in enumerate(("initial", "production", "initial", "demand"), 2):
        taught.correct(say.set_across, "x!A2", [column], key, 1, "site")
    plan = learnt(taught, {"x": rows})
    assert (levels(plan), rates(plan)) == (LEVELS, RATES)


def test_dates_over_production_and_demand():
    rows = [
        [None, None, *(cell for day in DAYS for cell in (day, None))],
        ["Onde", "O quê", *["Faz", "Vende"] * 7],
    ]
    for flow in FLOWS:
        pairs = ([figure, None][:: 1 if flow[2] == "Produção" else -1] for figure in flow[3:])
        rows.append([*flow[:2], *(cell for pair in pairs for cell in pair)])
    taught = lesson({"x": rows}).say(say.add_table, "x", 2, 1, 6, 16, "forecast")
    taught.correct(say.set_across, "x!A2", range(3, 17, 2), "production", 1, "day")
    taught.correct(say.set_across, "x!A2", range(4, 17, 2), "demand", 1, "day")
    assert {key: days for key, days in daily(learnt(taught, {"x": rows})).items() if days} == DAILY


def test_a_value_in_a_title_is_read_anew_each_week():
    def sheets(first):
        blocks = [
            [[f"Pátio {row[0][0]}."], HEAD[1:], row[0][1:], row[1][1:], []]
            for row in (STOCKS[:2], STOCKS[2:])
        ]
        return {"x": [line for block in blocks[::first] for line in block]}

    taught = lesson(sheets(1))
    for row in (2, 7):
        taught.table(f"x!A{row}", "tanks").correct(say.give, f"x!A{row}", "site", Spot("x", row - 1, 1))
    assert levels(taught.plan) == LEVELS
    taught.keep()
    assert levels(lesson(sheets(-1)).plan) == LEVELS


def test_lines_that_name_the_rows_under_them_and_what_a_name_stands_for():
    rows = [
        ["Capuava"],
        HEAD[1:],
        *(row[1:] for row in STOCKS[:2]),
        ["SCS"],
        HEAD[1:],
        *(row[1:] for row in STOCKS[2:]),
    ]
    taught = (
        lesson({"x": rows})
        .say(say.add_table, "x", 2, 1, 8, 2, "tanks")
        .correct(say.set_groups, "x!A2", "site")
    )
    site = choices.column(taught.block("x!A2"), "site")
    taught.say(say.set_name, site, "Capuava", "RECAP").say(say.set_name, site, "SCS", "SÃO CAETANO")
    assert levels(learnt(taught, {"x": rows})) == LEVELS


def test_the_start_from_a_title():
    def sheets(day):
        return {
            "x": [[f"Folha de {day}/03/2027, 06h - escuros"], *stock_rows()],
            "y": [["Duto", "Conteúdo"], ["A-B", "OC"]],
        }

    lesson(sheets("09")).say(say.give_setting, "start", Spot("x", 1, 1)).keep()
    assert lesson(sheets("15")).plan.settings.start == NEXT + timedelta(weeks=1)


def test_a_title_that_looks_like_a_header_still_gives_its_unit():
    left = [
        ["Estoque inicial", None, None],
        ["Local", "OC", "LCO"],
        ["RECAP", *LEVELS[:2]],
        ["SÃO CAETANO", *LEVELS[2:]],
    ]
    right = [["Produção (m³/h)"], ["Local", "OC", "LCO"], ["RECAP", 45, 22.5], []]
    sheets = {"x": [[*a, None, *b] for a, b in zip(left, right, strict=True)]}
    assert learnt(lesson(sheets), sheets).tanks[0].production == 1080


def test_a_sheet_with_a_column_for_each_ship(tmp_path):
    rows = [[*SHIP_HEADER, "Situação"], *([*row, "firme"] for row in SHIP_ROWS), [*SHIP_ROWS[0], "cancelado"]]
    sheets = with_ships(*zip(*rows, strict=True))
    assert learnt(lesson(sheets).say(say.turn_sheet, "Navios"), sheets).movements == SHIPS
    reading = read_workbook(write(tmp_path / "week.xlsx", sheets), NETWORK)
    assert [cell for cell, _ in reading.left_out] == ["Navios!D1"]


def test_tables_that_are_alike_are_taught_once():
    sheets = {rows[0][0]: [["Óleo", "Tem"], *(row[1:] for row in rows)] for rows in (STOCKS[:2], STOCKS[2:])}
    taught = lesson(sheets).table("RECAP!A1", "tanks").column("RECAP!B1", "initial")
    assert levels(learnt(taught.correct(say.repeat, "RECAP!A1"), sheets)) == LEVELS


def test_columns_that_are_chosen_together_add_up():
    sheets = {"x": [[*HEAD[:2], "Livre", "Preso"], *([*row[:2], row[2] - 100, 100] for row in STOCKS)]}
    taught = lesson(sheets).table("x!A1", "tanks").correct(say.set_meaning, "x!A1", [3, 4], "initial")
    assert levels(learnt(taught, sheets)) == LEVELS


def test_a_ships_site_and_product_in_one_cell():
    sheets = with_ships(["De onde", *SHIP_HEADER[2:]], *([f"{r[0]} / {r[1]}", *r[2:]] for r in SHIP_ROWS))
    taught = lesson(sheets).table("Navios!A1", "movements").column("Navios!A1", "names")
    assert learnt(taught, sheets).movements == SHIPS


def test_the_unit():
    sheets = {"x": stock_rows(thousands)}
    taught = lesson(sheets)
    assert has_errors(taught.shown.reading.problems)
    assert "thousand m³" in choices.units(taught.block("x!A1"), 3)
    assert levels(learnt(taught.correct(say.set_unit, "x!A1", [3], "thousand m³"), sheets)) == LEVELS


def test_an_answer_about_a_header_holds_next_week():
    sheets = {"x": stock_rows(thousands)}
    assert levels(learnt(lesson(sheets).answer("x!C1", "1000"), sheets)) == LEVELS


@pytest.mark.parametrize(("sign", "demand"), [(Sign.MINUS_IS_DEMAND, -1), (Sign.MINUS_IS_PRODUCTION, 1)])
def test_the_sign_gives_the_type(sign, demand):
    rows = ([*row[:2], *(v * demand * (1 if row[2] == "Demanda" else -1) for v in row[3:])] for row in FLOWS)
    sheets = {"Previsão": [[*TOP[:2], *DAYS], *rows]}
    assert daily(learnt(lesson(sheets).correct(say.set_sign, "Previsão!A1", None, sign), sheets)) == DAILY


def test_saps_trailing_minus_without_its_sign():
    sheets = with_ships(SHIP_HEADER, *([*row[:5], f"{row[5]},000-"] for row in SHIP_ROWS))
    assert (
        learnt(lesson(sheets).correct(say.set_sign, "Navios!A1", [6], Sign.IGNORED), sheets).movements
        == SHIPS
    )


def test_the_date_order():
    sheets = with_ships(
        SHIP_HEADER, *([*r[:3], *(f"{m:%m/%d/%Y %H:%M}" for m in r[3:5]), r[5]] for r in SHIP_ROWS)
    )
    taught = lesson(sheets)
    assert "changed round" in taught.told[0][1] and has_errors(taught.shown.reading.problems)
    assert learnt(taught.correct(say.set_dates, "Navios!A1", "month"), sheets).movements == SHIPS


def test_a_date_in_a_later_month_is_not_taken_for_one_changed_round():
    late = [*SHIP_ROWS[0][:3], datetime(2027, 4, 3, 8), datetime(2027, 4, 3, 20), 900]
    assert "changed round" not in str(lesson(with_ships(SHIP_HEADER, *SHIP_ROWS, late)).told)


def test_one_row_is_left_out_of_this_file_and_some_out_of_every_file():
    sheets = with_ships(
        [*SHIP_HEADER, "Malha"], *([*row, "escuros"] for row in SHIP_ROWS), [*SHIP_ROWS[0], "claros"]
    )
    taught = (
        lesson(sheets)
        .correct(say.set_unwanted, "Navios!A1", 7, "Claros")
        .correct(say.set_row, "Navios!A1", 2, False)
    )
    assert taught.plan.movements == SHIPS[1:]
    assert [cell for cell, _ in taught.shown.reading.left_out] == ["Navios!A2", "Navios!A4"]
    taught.keep()
    assert lesson(sheets).plan.movements == SHIPS


def test_a_cancelled_row_may_be_told_to_count():
    sheets = with_ships([*SHIP_HEADER, "Obs."], SHIP_ROWS[0], [*SHIP_ROWS[1], "cancelado"])
    assert lesson(sheets).correct(say.set_row, "Navios!A1", 3, True).plan.movements == SHIPS


def test_what_each_cell_was_taken_to_be():
    rows = [
        ["Em mil m³"],
        [*TOP, "Obs."],
        *([*row[:3], *map(thousands, row[3:]), "ok"] for row in FLOWS),
        ["Total", None, None, 9],
    ]
    marks = Marks(lesson({"x": rows}).shown)
    seen = {
        cell: marks.at(*Spot.at(f"x!{cell}")[:3]) for cell in ("A1", "A2", "D2", "A3", "D3", "K3", "A7", "A9")
    }
    assert {cell: mark and (mark.role, words(mark.what)) for cell, mark in seen.items()} == {
        "A1": (Role.GIVEN, "Volume: converted from mil m³."),
        "A2": (Role.HEADER, "Site"),
        "D2": (Role.HEADING, "Date"),
        "A3": (Role.NAME, "Site"),
        "D3": (Role.FIGURE, "Volume (mil m³)"),
        "K3": (Role.UNREAD, "Not read"),
        "A7": (Role.LEFT_OUT, "Total row"),
        "A9": None,
    }


def test_a_network_of_ones_own_takes_a_few_corrections():
    sheets = read_sheets(TESTS / "operator_files" / "own-network.xlsx")
    taught = Lesson(sheets).table("Oleodutos!A4", "pipelines")
    for cell, key in (
        ("Oleodutos!A4", "name"),
        ("Oleodutos!F4", "volume"),
        ("Oleodutos!G4", "flow"),
        ("Tancagem!D4", "capacity"),
    ):
        taught.column(cell, key)
    order = [sheet.name for sheet in sheets]
    cells = [Spot.at(question.cell) for question in taught.shown.findings.questions.values()]
    assert cells == sorted(cells, key=lambda spot: (order.index(spot.sheet), spot.row, spot.column))
    assert not has_errors(taught.shown.reading.problems), taught.told
    taught.keep()
    again = Lesson(sheets)
    assert [cell for cell, _ in again.told] == ["Navios!H6"]  # next week's ship
    plan = again.shown.reading.scenario.plan
    assert (len(plan.pipelines), len(plan.tanks), len(plan.forecast), len(plan.movements)) == (6, 19, 11, 2)
    assert plan.settings.start == datetime(2026, 12, 28, 7)
