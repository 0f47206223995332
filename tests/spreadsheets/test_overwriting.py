import shutil

import pytest
from openpyxl.chart import BarChart
from openpyxl.comments import Comment

from desktopapp.presentation.language import say
from desktopapp.safe_write import WouldOverwrite
from desktopapp.spreadsheets.exporting.export import export_workbook
from desktopapp.spreadsheets.exporting.template import write_template
from desktopapp.spreadsheets.exporting.writing import save_workbook
from desktopapp.spreadsheets.reading import read_workbook
from tests.spreadsheets.saved_examples import CASES, by_hand, full_scenario, small_scenario
from tests.spreadsheets.targets import may_overwrite

WRITERS = (save_workbook, export_workbook, lambda scenario, path: write_template(scenario.plan, path))


@pytest.fixture
def path(tmp_path):
    export_workbook(full_scenario(), tmp_path / "week.xlsx")
    return tmp_path / "week.xlsx"


def refusal_of(path, write=save_workbook):
    before = path.read_bytes()
    assert not may_overwrite(path)
    with pytest.raises(WouldOverwrite) as refusal:
        write(small_scenario(), path)
    assert path.read_bytes() == before
    return say(refusal.value.message)


@pytest.mark.parametrize("write", WRITERS)
def test_an_operators_own_workbook_is_left_alone(tmp_path, write):
    shutil.copyfile(CASES / "steady-1.xlsx", tmp_path / "mine.xlsx")
    assert "not made by Bombeio" in refusal_of(tmp_path / "mine.xlsx", write)


@pytest.mark.parametrize("content", [b"Site;Product\n", b"PK\x03\x04 cut short", b"\xd0\xcf\x11\xe0 locked"])
def test_a_file_that_cannot_be_read_is_left_alone(tmp_path, content):
    (tmp_path / "mine.xlsx").write_bytes(content)
    assert "not made by Bombeio" in refusal_of(tmp_path / "mine.xlsx")


def test_a_new_name_an_empty_file_and_our_own_file_may_be_written(path):
    path.with_name("empty.xlsx").touch()
    assert all(may_overwrite(path.with_name(name)) for name in ("new.xlsx", "empty.xlsx", path.name))


@pytest.mark.parametrize(
    ("cell", "value", "named"),
    [
        ("Tanks!F2", "=2000*2", "the formula in Tanks!F2"),
        ("Tanks!K1", "Remarks", "the text in Tanks!K1"),
        ("Tanks!M4", "ask the lab", "the text in Tanks!M4"),
        ("Pipelines!A160", "checked on Friday", "the text in Pipelines!A160"),
        ("Plan!C3", "as agreed", "the text in Plan!C3"),
        ("Plan!A30", "Author", "the text in Plan!A30"),
        ("Schedule!F4", "ring Santos", "the text in Schedule!F4"),
        ("Schedule!A12", "ring Santos", "the text in Schedule!A12"),
        ("Locks!E3", "the field asked", "the text in Locks!E3"),
        ("Issued orders!H3", "done", "the text in Issued orders!H3"),
        ("About!C2", "mine", "the text in About!C2"),
        ("Batches!J3", "done", "the changes on Batches"),
    ],
)
def test_what_was_typed_beside_our_tables_is_never_lost(path, cell, value, named):
    sheet, address = cell.split("!")
    with by_hand(path) as book:
        book[sheet][address] = value
    assert named in refusal_of(path)


def test_an_added_sheet_is_never_lost_even_with_a_name_like_ours(tmp_path):
    save_workbook(small_scenario(), tmp_path / "week.xlsx")
    with by_hand(tmp_path / "week.xlsx") as book:
        book.create_sheet("Summary")["A1"] = "my own"
    assert "the sheet Summary" in refusal_of(tmp_path / "week.xlsx", export_workbook)


def test_a_comment_is_never_lost(path):
    with by_hand(path) as book:
        book["Tanks"]["F2"].comment = Comment("gauge is stuck", "")
    assert "comments" in refusal_of(path)


def test_a_link_is_never_lost(path):
    with by_hand(path) as book:
        book["Tanks"]["A2"].hyperlink = "drawing-of-TQ-1.pdf"
    assert "links" in refusal_of(path)


def test_a_chart_is_never_lost(path):
    with by_hand(path) as book:
        book["Tanks"].add_chart(BarChart(), "L2")
    assert "charts or pictures" in refusal_of(path)


def test_values_changed_or_added_by_hand_are_read_back_so_the_file_may_be_saved_again(path):
    with by_hand(path) as book:
        book["Tanks"]["F2"] = 4100
        book["Tanks"].append([None, "SÃO JOÃO", "LCO", 500, None, "unknown"])
        book["Schedule"]["C5"] = "OC"
        del book["Batches"]
    scenario = read_workbook(path).scenario
    assert len(scenario.plan.tanks) == len(small_scenario().plan.tanks) + 1
    save_workbook(scenario, path)
    assert read_workbook(path).scenario == scenario


def test_a_template_becomes_the_operators_own_once_it_is_filled_in(path):
    path.unlink()
    write_template(small_scenario().plan, path)
    assert may_overwrite(path)
    with by_hand(path) as book:
        book["Tanks"]["F3"] = 4100
    assert "what was filled in on Tanks" in refusal_of(path)
