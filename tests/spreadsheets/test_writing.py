import random
import subprocess
import sys
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from desktopapp.domain.assessment import assess
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import UserError, has_errors
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import TABLES, with_settings
from desktopapp.presentation.language import ENGLISH, PORTUGUESE, say, set_language
from desktopapp.spreadsheets.exporting.export import export_workbook
from desktopapp.spreadsheets.exporting.writing import save_workbook
from desktopapp.spreadsheets.reading import read_workbook
from desktopapp.spreadsheets.saved.plan_sheets import is_used
from tests.spreadsheets.saved_examples import (
    CASES,
    ODD_TEXT,
    case,
    full_scenario,
    operated_scenario,
    small_scenario,
    spoilt_scenario,
)
from tests.spreadsheets.targets import may_overwrite

LANGUAGES = (ENGLISH, PORTUGUESE)


@pytest.fixture
def path(tmp_path):
    folder = tmp_path / "Programação de março"
    folder.mkdir()
    return folder / "semana nº 9.xlsx"


@pytest.mark.parametrize("written_in", LANGUAGES)
@pytest.mark.parametrize("write", [save_workbook, export_workbook])
def test_a_scenario_reopens_whole_in_the_other_language(path, write, written_in):
    set_language(written_in)
    write(operated_scenario(), path)
    set_language(next(language for language in LANGUAGES if language != written_in))
    reading = read_workbook(path)
    assert (reading.scenario, reading.ours) == (operated_scenario(), True)
    assert not has_errors(reading.problems)


@pytest.mark.parametrize("seed", range(16))
def test_a_plan_with_mistakes_reopens_as_it_was(path, seed):
    set_language(LANGUAGES[seed % 2])
    scenario = spoilt_scenario(random.Random(seed))
    (export_workbook if seed % 3 == 0 else save_workbook)(scenario, path)
    reading = read_workbook(path)
    assert reading.scenario == scenario
    assert {p.message for p in assess(scenario).problems} <= {p.message for p in reading.problems}
    assert may_overwrite(path)


def test_odd_names_in_a_valid_plan_stay_text_on_every_sheet(path):
    scenario = small_scenario()
    for table, old, new in [
        ("products", "OC", "=1+1"),
        ("pipelines", "IDA", "#N/A"),
        ("sites", "SÃO JOÃO", "=A1\ufffe"),
    ]:
        scenario = scenario.with_name_replaced(table, old, new)
    scenario = replace(scenario, plan=with_settings(scenario.plan, name="=" + "".join(ODD_TEXT)))
    export_workbook(scenario, path)
    book = openpyxl.load_workbook(path)
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} == {"s", "n", "d"}
    assert {"=1+1", "#N/A"} <= {cell.value for cell in book["Batches"][3]}
    assert read_workbook(path).scenario == scenario


def test_an_empty_plan_can_be_saved(path):
    save_workbook(Scenario(Plan()), path)
    assert read_workbook(path).scenario == Scenario(Plan())


@pytest.mark.parametrize("name", ["rules-1", "outage-1", "cover-1"])
def test_an_english_save_has_the_layout_of_a_clean_workbook(path, name):
    """Other people's scripts read that layout."""
    save_workbook(case(name), path)
    saved, clean = openpyxl.load_workbook(path), openpyxl.load_workbook(CASES / f"{name}.xlsx")
    assert set(saved.sheetnames) == {*clean.sheetnames, "About"}
    assert dict(clean["Plan"].values).items() <= dict(saved["Plan"].values).items()
    for sheet in clean.worksheets[1:]:
        assert [row[: sheet.max_column] for row in saved[sheet.title].values] == list(sheet.values)


@pytest.mark.parametrize("language", LANGUAGES)
def test_format_2_still_opens_with_both_its_proofs(language):
    scenario = read_workbook(Path(__file__).parent / "format_2" / f"{language}.xlsx").scenario
    assert scenario == full_scenario()
    assert (assess(scenario).bound, assess(scenario).outlook_bound) == (100_000.5, 100_000.25)


@pytest.mark.parametrize("language", LANGUAGES)
def test_format_3_still_opens_with_every_table_and_its_proof(language):
    scenario = read_workbook(Path(__file__).parent / "format_3" / f"{language}.xlsx").scenario
    assert scenario == operated_scenario()
    assert assess(scenario).bound == 40_000.5


def test_the_operated_scenario_leaves_nothing_empty():
    """Or else the round trips above would prove nothing of that part."""
    scenario = operated_scenario()
    assert all(value for key, value in vars(scenario).items() if key != "set_aside")
    for table in TABLES.values():
        rows = table.rows_in(scenario.plan)
        assert rows, table.key
        assert all(is_used(column, rows) for column in table.columns if column.seldom), table.key


def test_what_is_not_used_takes_no_sheet_and_no_column(path):
    save_workbook(small_scenario(), path)
    book = openpyxl.load_workbook(path)
    assert book.sheetnames[-4:] == ["Measured stocks", "Schedule", "Locks", "About"]
    assert not {"Tank outages", "Outlook", "Actuals"} & set(book.sheetnames)
    assert (book["Pipelines"].max_column, book["Sites"].max_column) == (5, 4)


def test_a_rule_that_nothing_names_is_saved_and_offered(path):
    """In a process of its own, because the tables are put together when they are first imported."""
    subprocess.run(
        [sys.executable, "-m", "tests.spreadsheets.saved_rule", path], check=True, cwd=CASES.parents[1]
    )
    book = openpyxl.load_workbook(path)
    assert list(book["Pig runs"].values) == [("Pipeline", "Start"), ("IDA", datetime(2027, 3, 2, 9))]
    assert [row[-1] for row in book["Pipelines"].values] == ["Pig speed", 2.5, None]
    template = openpyxl.load_workbook(path.with_name("template.xlsx"))
    assert [row[0] for row in template["Pig runs"].values][:3] == [
        "Optional. When pigs go in.",
        "Pipeline",
        None,
    ]


def test_saving_over_an_export_brings_its_reports_up_to_date(path):
    scenario = small_scenario()
    export_workbook(scenario, path)
    save_workbook(replace(scenario, schedule=scenario.schedule.with_lots("IDA", ["OC"] * 3)), path)
    [batch] = list(openpyxl.load_workbook(path)["Batches"].values)[2:]
    assert 2400 in batch


def test_text_too_long_for_a_cell_is_refused_rather_than_cut(path):
    with pytest.raises(UserError) as refusal:
        save_workbook(Scenario(with_settings(Plan(), name="x" * 40_000)), path)
    assert "Plan!B2" in say(refusal.value.message)
    assert not path.exists()


@pytest.mark.parametrize("name", ["week.xls", "week.csv", "week"])
def test_a_name_that_excel_would_misread_is_refused(tmp_path, name):
    with pytest.raises(UserError) as refusal:
        save_workbook(small_scenario(), tmp_path / name)
    assert say(refusal.value.message) == f"The name {name} must end in .xlsx."
