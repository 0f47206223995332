"""Our own sheets after somebody has edited them in Excel."""

from dataclasses import replace
from datetime import datetime

import pytest

from desktopapp.domain.assessment import Status, assess
from desktopapp.domain.schedule import Lock
from desktopapp.presentation.language import say
from desktopapp.spreadsheets.exporting.writing import save_workbook
from desktopapp.spreadsheets.reading import read_workbook
from desktopapp.spreadsheets.saved.extras import FORMAT_VERSION, format_version
from tests.spreadsheets.saved_examples import by_hand, full_scenario, small_scenario
from tests.spreadsheets.targets import may_overwrite


@pytest.fixture
def path(tmp_path):
    save_workbook(small_scenario(), tmp_path / "week.xlsx")
    return tmp_path / "week.xlsx"


@pytest.fixture
def full(tmp_path):
    save_workbook(full_scenario(), tmp_path / "full.xlsx")
    return tmp_path / "full.xlsx"


def after_typing(path, *edits):
    with by_hand(path) as book:
        for cell, value in edits:
            sheet, address = cell.split("!")
            book[sheet][address] = value
    return read_workbook(path)


def new_problems(reading):
    usual = {problem.message for problem in assess(reading.scenario).problems}
    return [(p.severity, p.cell, say(p.message)) for p in reading.problems if p.message not in usual]


def test_an_edited_schedule_is_read_and_is_no_longer_called_the_best(path):
    reading = after_typing(path, ("Schedule!C5", " oc "), ("Schedule!C4", None), ("Schedule!C7", "OC"))
    assert reading.scenario.schedule.lots("IDA", 6) == ("OC", None, "OC", "007", "OC", None)
    assert new_problems(reading) == []
    assert assess(reading.scenario).status is Status.FEASIBLE


def test_a_schedule_sorted_in_excel_is_read_by_its_period_numbers(path):
    with by_hand(path) as book:
        rows = list(book["Schedule"].values)[2:]
        book["Schedule"].delete_rows(3, len(rows))
        for row in reversed(rows):
            book["Schedule"].append(row)
    assert read_workbook(path).scenario == small_scenario()


def test_a_lock_can_be_added_by_hand(path):
    reading = after_typing(path, ("Locks!A5", "ida"), ("Locks!B5", "6"), ("Locks!D5", "-"))
    assert reading.scenario.locks == small_scenario().locks | {Lock("IDA", 5, None)}


def test_editing_one_cell_of_a_table_changes_nothing_else(path):
    reading = after_typing(path, ("Tanks!F2", 4100), ("Pipelines!D3", 70), ("Plan!B9", 2))
    plan, saved = reading.scenario.plan, small_scenario().plan
    assert (plan.tanks[0].initial, plan.pipelines[1].flow, plan.settings.volume_weight) == (4100, 70, 2)
    assert (plan.tanks[1:], plan.measured, plan.settings.replan_from) == (
        saved.tanks[1:],
        saved.measured,
        saved.settings.replan_from,
    )
    assert reading.scenario.schedule == small_scenario().schedule
    assert assess(reading.scenario).bound is None


@pytest.mark.parametrize(
    ("cell", "value", "severity", "words"),
    [
        ("Schedule!C5", "OCC", "warning", "“OCC” is not in Products. Did you mean OC?"),
        ("Schedule!D2", "VOLTTA", "warning", "“VOLTTA” is not in Pipelines. Did you mean VOLTA?"),
        ("Schedule!D2", "IDA", "error", "IDA is listed twice."),
        ("Schedule!A8", 5, "error", "Period 5 is listed twice."),
        ("Schedule!A8", "last", "error", "A period is a whole number"),
        ("Schedule!A8", 10**9, "error", "A period is a whole number"),
        ("Locks!B3", 0, "error", "A period is a whole number"),
        ("Locks!C3", 2.5, "error", "A period is a whole number"),
        ("Locks!C3", 1, "error", "The last period comes before the first."),
        ("Locks!A3", None, "error", "Pipeline is empty."),
        ("About!B8", "cheap", "warning", "proof cannot be read"),
        ("About!B2", "one", "error", "Set it back to 3."),
    ],
)
def test_a_bad_cell_is_named(path, cell, value, severity, words):
    [(found_severity, found_cell, message)] = new_problems(after_typing(path, (cell, value)))
    assert (found_severity, found_cell) == (severity, cell)
    assert words in message


def test_locks_that_disagree_are_refused(path):
    reading = after_typing(path, ("Locks!A5", "VOLTA"), ("Locks!B5", 3), ("Locks!D5", "OC"))
    assert [problem[:2] for problem in new_problems(reading)] == [("error", "Locks!D5")]
    assert reading.scenario.locks == small_scenario().locks


def test_a_deleted_period_header_or_sheet_is_reported(path):
    with by_hand(path) as book:
        book["Schedule"].delete_rows(5)
        book["Locks"].delete_rows(2)
    assert [message for _, _, message in new_problems(read_workbook(path))] == [
        "These periods have no row, so every line rests: 3.",
        "This sheet needs a row of headers that begins: Pipeline, First period, Last period, Product.",
    ]
    with by_hand(path) as book:
        del book["Schedule"]
    assert ("warning", None, "The sheet Schedule has been deleted or renamed.") in new_problems(
        read_workbook(path)
    )


@pytest.mark.parametrize("edit", [("Plan!B3", datetime(2027, 3, 1, 7)), ("Plan!B5", 4)])
def test_a_new_start_or_period_drops_the_schedule_and_says_so(path, edit):
    reading = after_typing(path, edit)
    assert (reading.scenario.schedule, reading.scenario.locks) == (None, frozenset())
    assert any("saved schedule and locks are left out" in say(p.message) for p in reading.problems)


def test_a_changed_count_of_rows_drops_none_of_them(path):
    counts = [(f"About!B{row}", 1) for row in range(11, 20)]
    assert after_typing(path, *counts).scenario == small_scenario()


def test_a_newer_format_is_neither_read_nor_overwritten(path):
    reading = after_typing(path, ("About!B2", FORMAT_VERSION + 1))
    assert reading.scenario is None
    assert [(p.cell, "from a newer Bombeio" in say(p.message)) for p in reading.problems] == [
        ("About!B2", True)
    ]
    assert not may_overwrite(path)


def test_a_sheet_named_after_pumping_or_like_ours_does_not_make_a_workbook_ours():
    assert format_version({"Bombeio": [["Versão", 1]], "Sobre": [["Versão do formato", 1]]}) is None
    assert format_version({"renamed": [[], ["Versão do formato do Bombeio", 3]]}) == 3


def test_sorted_orders_and_a_mended_note_are_read_back(full):
    with by_hand(full) as book:
        rows = list(book["Issued orders"].values)[2:]
        book["Issued orders"].delete_rows(3, len(rows))
        for row in reversed(rows):
            book["Issued orders"].append(row)
    reading = after_typing(full, ("Revisions!C3", "First issue"))
    first, second = full_scenario().revisions
    assert reading.scenario.revisions == (replace(first, note="First issue"), second)
    assert [problem[:2] for problem in new_problems(reading)] == [
        ("warning", "Revisions!A1"),
        ("warning", "Issued orders!A1"),
    ]
    assert may_overwrite(full)


@pytest.mark.parametrize(
    ("cell", "value", "words"),
    [
        ("Issued orders!E3", "Monday", "“Monday” cannot be read as Start."),
        ("Issued orders!G4", datetime(2027, 3, 1), "cannot be read as Volume."),
        ("Issued orders!B3", 7.5, "“7.5” cannot be read as Batch."),
        ("Issued orders!C5", None, "Pipeline is empty."),
        ("Issued orders!A3", 9, "“9” is not in Revisions."),
        ("Revisions!A4", 1, "1 is listed twice."),
        ("Earlier orders!F3", "much", "cannot be read as Volume."),
        ("Schedule ahead!A5", 1, "Period 1 is listed twice."),
    ],
)
def test_a_bad_cell_of_a_revision_is_named_and_never_saved_over(full, cell, value, words):
    problems = new_problems(after_typing(full, (cell, value)))
    assert [words in text for severity, at, text in problems if (severity, at) == ("error", cell)] == [True]
    assert not may_overwrite(full)


def test_a_sheet_of_revisions_that_we_did_not_write_is_the_users_own(path):
    with by_hand(path) as book:
        book.create_sheet("Revisions").append(["Revision", "Issued at", "Note"])
        book["Revisions"].append([1, datetime(2027, 2, 1), "by the planning office"])
    assert read_workbook(path).scenario == small_scenario()
    assert not may_overwrite(path)


def test_a_later_start_typed_in_excel_keeps_the_outlook_and_the_numbers(full):
    reading = after_typing(full, ("Plan!B3", datetime(2027, 3, 3, 6)))
    scenario = reading.scenario
    assert (scenario.schedule, scenario.revisions) == (None, ())
    assert scenario.outlook.lots("IDA", 3) == (None, "007", None)
    assert [order.number for order in scenario.carried] == [6, 8]
    assert any("revisions are left out" in say(p.message) for p in reading.problems)
