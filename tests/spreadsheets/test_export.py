"""The expected figures are worked by hand from the small scenario: lots of 800 m³, a line of two segments."""

import re
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from desktopapp.domain.orders.revision import Order
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.domain.tables import with_settings
from desktopapp.spreadsheets.exporting import stock_sheets
from desktopapp.spreadsheets.exporting.export import export_workbook
from tests.domain.small_plan import march
from tests.spreadsheets.saved_examples import full_scenario, small_scenario


@pytest.fixture
def exported(tmp_path):
    def export(scenario):
        export_workbook(scenario, tmp_path / "export.xlsx")
        return openpyxl.load_workbook(tmp_path / "export.xlsx")

    return export


def by_first_cell(sheet):
    return {row[0]: tuple(value for value in row[1:] if value is not None) for row in sheet.values}


def test_the_summary_has_the_verdict_the_figures_and_the_modelled_volumes(exported):
    summary = by_first_cell(exported(small_scenario())["Summary"])
    assert "1 interface, 2,400 m³, 350 m³ at peak. Proven best, given what is locked or past." in summary
    assert summary["Cost"] == (102435,)
    assert summary["Pipeline"][:2] == ("Real volume (m³)", "In whole lots (m³)")
    assert summary["IDA"] == (1500, 1600, 800, 1, 2400)


def rows_of(sheet):
    return list(sheet.values)[2:]


def test_batches_switches_and_deliveries_are_those_of_the_real_line(exported):
    """It holds 1,500 m³, though whole lots make that 1,600."""
    book = exported(replace(small_scenario(), schedule=Schedule.of({"IDA": ["OC", "007", "007", "007"]})))
    assert [row[:7] + row[9:] for row in rows_of(book["Batches"])] == [
        (1, "IDA", "OC", march(1, 6), march(1, 14), 800, march(1, 21), None),
        (2, "IDA", "007", march(1, 14), march(2, 14), 2400, march(2, 5), "OC"),
    ]
    assert [row[:5] for row in rows_of(book["Tank switches"])] == [
        (march(2, 5), "SÃO JOÃO", "IDA", "OC", "007")
    ]
    assert [row[2:6] for row in rows_of(book["Deliveries"])] == [
        ("OC", march(1, 6), march(2, 5), 2300),
        ("007", march(2, 5), march(2, 14), 900),
    ]


def test_only_a_plan_that_uses_a_feature_gets_its_sheet(exported):
    optional = {"Changes", "Actual and ordered", "Energy", "Product balance", "Suppositions"}
    assert not optional & set(exported(small_scenario()).sheetnames)
    assert optional <= set(exported(full_scenario()).sheetnames)


def test_actuals_stand_beside_their_orders_and_changes_are_against_the_revision_before(exported):
    book = exported(full_scenario())
    actual = rows_of(book["Actual and ordered"])[0]
    assert actual[:6] == (7, "IDA", "OC", march(1, 6, 15), march(1, 13, 45), 742.5)
    assert actual[6:] == (march(1, 6), march(1, 22), 1600)
    assert rows_of(book["Changes"]) == [
        (8, "new batch", "IDA", "007", march(2, 6), march(2, 14), 800, None, None, None)
    ]


def test_an_order_that_was_not_carried_out_stands_beside_no_actual(exported):
    scenario = full_scenario()
    missed = Order(9, "VOLTA", "007", march(1, 6), march(1, 14), 500.0)
    last = replace(scenario.revisions[-1], orders=(*scenario.revisions[-1].orders, missed))
    rows = rows_of(exported(replace(scenario, revisions=(last,)))["Actual and ordered"])
    assert rows[1:] == [(9, "VOLTA", "007", None, None, 0, march(1, 6), march(1, 14), 500)]


def test_energy_is_in_reais_by_line_and_site(exported):
    """IDA pumps 23.5 h, 3 of them at its origin's peak: 0.9 MW at R$ 380, and 25% more at peak."""
    book, cost = exported(full_scenario()), 0.9 * 380 * (23.5 + 0.25 * 3)
    assert rows_of(book["Energy"])[0] == ("REFINARIA", "IDA", 23.5, 3, 21.15, cost, cost)
    assert by_first_cell(book["Summary"])["Energy cost (R$)"] == (cost,)


def test_the_outlook_gives_each_balance_and_what_was_supposed(exported):
    book = exported(full_scenario())
    assert by_first_cell(book["Product balance"])["OC"][:4] == (1800, 0, 2400, 0)
    assert ("SÃO JOÃO", "OC", "demand", march(3, 6), march(4, 6), 600, "Given in Outlook") in rows_of(
        book["Suppositions"]
    )


def test_the_grid_shows_products_peak_outages_and_locks(exported):
    grid = exported(small_scenario())["Schedule"]
    assert [cell.value for cell in grid["C"][1:]] == ["IDA", "OC", "OC", "–", "007", "–", "–"]
    assert grid["C3"].fill.fgColor.rgb.endswith("0072B2")
    assert [cell.row for cell in grid["B"][2:] if cell.fill.patternType] == [4]
    assert [cell.row for cell in grid["D"][2:] if cell.fill.patternType] == [6]
    assert [cell.row for cell in grid["C"][2:] if cell.border.left.style == "medium"] == [6]


def test_closing_stocks_and_line_fill(exported):
    book = exported(small_scenario())
    assert ("SÃO JOÃO", "OC", 1000, 1550, 200, 6000) in book["Closing stocks"].values
    assert [row[:4] for row in book["Closing line fill"].values][2:] == [
        ("IDA", 1, "007", 800),
        ("IDA", 2, "OC", 700),
        ("VOLTA", 1, "007", 500),
    ]


def test_a_broken_limit_is_explained_marked_and_printed_on_every_page(exported):
    book = exported(replace(small_scenario(), schedule=Schedule.of({"IDA": ["OC"]})))
    levels = book["Tank levels"]
    assert [cell.value for cell in levels["F"]] == [
        "SÃO JOÃO",
        "OC",
        6000,
        100,
        1000,
        1450,
        1150,
        850,
        550,
        250,
        -50,
    ]
    assert [cell.coordinate for row in levels.rows for cell in row if "▼" in cell.number_format] == ["F11"]
    summary = " ".join(str(row[0]) for row in book["Summary"].values)
    assert re.search(r"Broken limits and rules Main cause: .* SÃO JOÃO is below its minimum of OC", summary)
    assert all("breaks limits" in sheet.oddFooter.left.text for sheet in book)


def test_tables_have_frozen_and_repeated_headers_and_room_for_their_dates(exported):
    book = exported(small_scenario())
    for sheet in book.worksheets[1:-1]:
        assert sheet.freeze_panes and sheet.print_title_rows and sheet.sheet_properties.pageSetUpPr.fitToPage
        moments = {
            cell.column_letter
            for row in sheet.rows
            for cell in row
            if isinstance(cell.value, datetime) and cell.value.hour
        }
        assert all(sheet.column_dimensions[letter].width >= 17 for letter in moments)


def test_too_many_levels_to_reopen_are_thinned_and_the_closing_ones_kept(exported, monkeypatch):
    monkeypatch.setattr(stock_sheets, "MOST_LEVELS", 10)
    assert [cell.value for cell in exported(small_scenario())["Tank levels"]["A"][4:]] == ["Opening", 4, 6]


def test_it_is_in_the_users_language(exported, portuguese):
    book = exported(small_scenario())
    assert book.sheetnames[:5] == ["Resumo", "Programação", "Fixações", "Bateladas", "Trocas de tanque"]
    assert book["Plano"]["B3"].number_format == "dd/mm/yyyy hh:mm"
    assert book["Movimentações"]["C2"].value == "demanda"


def test_a_plan_with_errors_is_exported_with_them_listed(exported):
    book = exported(Scenario(with_settings(small_scenario().plan, start=None)))
    assert "Plan, Start: Start is empty." in by_first_cell(book["Summary"])
    assert "Batches" not in book
