"""A scheduler's week from Monday to Thursday, by clicks and keys, with the real optimiser."""

from openpyxl import Workbook
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from desktopapp.domain.problems import Place
from desktopapp.domain.scenario import Scenario
from tests.gui.window.small_week import HOUR, PLAN, START
from tests.gui.window.user import click, click_row, naming, pressing, rows_of, type_at
from tests.plans import changed

THIS_WEEK = {
    "Tanks": [
        ("Site", "Product", "Initial stock (m³)", "Production (m³/day)", "Demand (m³/day)"),
        ("WORKS", "OC", 5800, 2400, None),
        ("PORT", "OC", 200, None, 600),
    ],
    "Movements": [
        ("Site", "Product", "Type", "Start", "End", "Volume (m³)", "Name"),
        ("PORT", "OC", "demand", START + 96 * HOUR, START + 108 * HOUR, 11_500, "NT Aurora"),
    ],
}


def write_this_week(path):
    book = Workbook(write_only=True)
    for name, rows in THIS_WEEK.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def issue(user, note, *answers):
    def with_note(dialog):
        QTest.keyClicks(dialog.note, note)
        if answers:
            QTest.keyClick(dialog.note, Qt.Key.Key_Return)
        else:
            pressing("Only issue")(dialog)

    user.expect(with_note, *answers)
    user.click_tool(user.window.commands.issue)
    user.wait_for_answers()
    assert user.document.assessment.is_issued and not user.document.modified


def record(user, answer=None):
    user.expect(answer or pressing("Record"))
    user.press("Ctrl+R")
    user.wait_for_answers()


def repair(user):
    assert user.summary.headline.text() == "The standing orders now break limits."
    user.optimise()
    assert not user.document.assessment.replay.violations and user.orders.title.text().startswith("Draft")
    return rows_of(user.orders.changes)


def test_a_week_of_orders(launch, clock, tmp_path):
    def first_batch_ran_late(dialog):
        late = dialog.draft.plan.actuals[0].start + HOUR / 2
        type_at(dialog.actuals, Place("actuals", 0, "start"), f"{late:%H:%M}")
        assert dialog.consequences.verdict.text().startswith("The standing orders still work")
        pressing("Record")(dialog)

    def save_pdf(dialog):
        assert dialog.selectedFiles()[0].endswith(" - revision 1.pdf")
        naming(tmp_path / "orders.pdf")(dialog)

    def look_back(dialog):
        assert [text.split("\n")[1] for text in rows_of(dialog.list)] == ["First", "Pump seal", "Ship late"]
        assert rows_of(dialog.changes) == thursday
        click_row(dialog.list, 1)
        assert rows_of(dialog.changes) == wednesday
        dialog.reject()

    # Monday: import, optimise, issue and print.
    clock(START - HOUR)
    user = launch.showing(Scenario(changed(PLAN, movements=[])))
    user.expect(pressing("Import"))
    user.drop(write_this_week(tmp_path / "this week.xlsx"))
    user.wait_for_answers()
    user.optimise()
    assert user.orders.title.text() == "Draft, not issued"
    issue(user, "First", pressing("Save PDF…"), save_pdf)
    assert user.orders.title.text().startswith("Revision 1, issued Mon 1 Mar 05:00 by ")
    pages = PdfReader(tmp_path / "orders.pdf").pages
    printed = " ".join(word for page in pages for word in page.extract_text().split())
    assert "Revision 1" in printed and "NT Aurora" in printed and "Draft" not in printed

    # Tuesday: a batch ran late, which breaks nothing.
    clock(START + 25 * HOUR)
    record(user, first_batch_ran_late)
    user.optimise()
    assert user.document.plan.actuals[0].start.minute == 30 and user.document.assessment.is_issued

    # Wednesday: the line is to stop just as its last order is due.
    clock(START + 49 * HOUR)
    record(user)
    due = user.document.assessment.orders[-1].end
    for column, text in (("pipeline", "MAIN"), ("start", f"{due - 6 * HOUR:%F %R}"), ("end", f"{due:%F %R}")):
        user.type_in("outages", 0, column, text)
    wednesday = repair(user)
    assert wednesday[0].startswith("Outage of MAIN: new") and 1 <= len(wednesday[1:]) <= 2
    issue(user, "Pump seal")

    # Thursday: the ship slips by two days.
    clock(START + 73 * HOUR)
    record(user)
    user.type_in("movements", 0, "end", "sun 18:00")
    user.type_in("movements", 0, "start", "sun 06:00")
    thursday = repair(user)
    issue(user, "Ship late")

    again = launch(user.document.file.path)
    assert again.document.scenario.revisions == user.document.scenario.revisions
    assert again.document.plan == user.document.plan
    assert again.orders.title.text().startswith("Revision 3, issued Thu 4 Mar 07:00 by ")
    again.expect(look_back)
    click(again.orders.revisions_button)
