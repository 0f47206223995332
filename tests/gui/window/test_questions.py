"""The scheduler's questions, asked in the real window."""

import json
import threading
from dataclasses import replace

from pypdf import PdfReader
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from desktopapp import api
from desktopapp.domain.questions.slots import Survey
from desktopapp.domain.rules.outages import OUTAGES
from desktopapp.gui.document import scenario_json
from desktopapp.gui.printing.options import remembered_options
from desktopapp.locations import user_folder
from desktopapp.reports.choices import PrintOptions
from tests.domain.questions.test_review import as_it_ran
from tests.gui.window.small_week import HOUR, ISSUED, START
from tests.gui.window.user import LEFT, click, naming, pressing, rows_of

PLAIN = Qt.KeyboardModifier.NoModifier


def drag_ship(user, periods):
    gantt = user.pages.schedule_view.gantt
    first = gantt.ship_rows[1].hulls[0].box.center().toPoint()
    last = first + QPoint(round(periods * gantt.axis.period_width), 0)
    QTest.mousePress(gantt.viewport(), LEFT, PLAIN, first)
    QTest.mouseMove(gantt.viewport(), last)
    QTest.mouseRelease(gantt.viewport(), LEFT, PLAIN, last)


def ask_when(user, subject, since, until):
    user.choose("Questions", "When is best?…")
    dialog = user.window.workspace.slot_dialog
    for box, text in ((dialog.subject, subject), (dialog.since, since), (dialog.until, until)):
        box.setCurrentIndex(box.findText(text, Qt.MatchFlag.MatchStartsWith))
    click(dialog.search_button)
    return dialog


def test_why_then_a_late_ship_then_the_best_window_for_an_outage_then_issue(launch):
    user = launch.showing(ISSUED)
    document, workspace, commands = user.document, user.window.workspace, user.window.commands
    issued, path = document.scenario, document.file.path
    on_disk, gantt = path.read_bytes(), user.pages.schedule_view.gantt

    row = gantt.row(0)
    QTest.mouseClick(
        gantt.viewport(), LEFT, PLAIN, QPoint(round(row.axis.x(1)), round(row.pumped.center().y()))
    )
    user.wait_until(workspace.why.isVisible)
    assert workspace.why.title.text() == "Why batch 1, OC in MAIN?"
    heading, first, *_ = rows_of(workspace.why.reasons)
    assert heading == "Without it:" and first.startswith("PORT is out of OC from Mon 1 Mar 14:00")
    document.preview_answer(issued)  # as while optimising
    user.wait_until(lambda: rows_of(workspace.why.reasons)[0].startswith("The answer comes once"))
    document.end_preview()
    user.wait_until(lambda: rows_of(workspace.why.reasons)[0] == heading)

    user.press("Ctrl+T")
    drag_ship(user, 8)
    assert document.plan.movements[0].start == START + 144 * HOUR
    assert workspace.trial_bar.isVisible() and "TRIAL" in user.window.windowTitle()
    assert workspace.comparison.answer.text() == "Newly in danger: PORT OC."
    assert not any(
        each.isEnabled() for each in (commands.issue, commands.print, commands.pdf, commands.export)
    )
    user.optimise()
    assert not document.assessment.replay.violations and workspace.comparison.answer.text() == ""
    assert "would change:" in user.orders.heading.text() and rows_of(user.orders.changes)
    click(workspace.trial_bar.discard_button)
    assert document.scenario is issued and not document.modified
    assert not (workspace.trial_bar.isVisible() or workspace.comparison.isVisible())

    dialog = ask_when(user, "A new outage of MAIN", "Tue 2 Mar 06:00", "Wed 3 Mar 12:00")
    user.wait_until(lambda: not user.window.session.slot_search.seeking)
    assert dialog.headline.text() == "Best found: Tue 2 Mar 18:00 to Wed 3 Mar 06:00."
    QTest.mouseClick(dialog.chart, LEFT, PLAIN, dialog.chart.column(START + 24 * HOUR).center().toPoint())
    assert "2 orders change. " in rows_of(dialog.details)[0] and dialog.details.count() == 3
    QTest.keyClick(dialog.chart, Qt.Key.Key_Right)
    QTest.keyClick(dialog.chart, Qt.Key.Key_Right)
    assert document.scenario is issued and path.read_bytes() == on_disk
    click(dialog.apply_button)

    user.expect(pressing("Only issue"))
    user.click_tool(commands.issue)
    saved = api.load(path)
    assert [(n.start, n.end) for n in OUTAGES.rows_in(saved.plan)] == [(START + 36 * HOUR, START + 48 * HOUR)]
    assert saved.plan.movements == ISSUED.plan.movements
    assert [each.orders for each in saved.revisions] == [ISSUED.revisions[0].orders] * 2


def test_a_trial_is_saved_only_once_it_is_kept_and_undo_leads_back_through_it(launch):
    user = launch.showing(ISSUED)
    document, path = user.document, user.document.file.path
    user.choose("Questions", "What if? Open a trial")
    drag_ship(user, 1)
    user.window.session.morning.issue()  # no dialog comes
    copies = user_folder() / "autosave"
    user.wait_until(lambda: list(copies.glob("*.json")))
    assert scenario_json.decode(json.loads(next(copies.glob("*.json")).read_bytes()))[0].plan == ISSUED.plan
    user.expect(pressing("Cancel", saying="A trial is open"))
    user.click_tool(user.window.commands.save)
    assert document.real and api.load(path).plan == ISSUED.plan
    user.expect(pressing("Keep the trial"))
    user.click_tool(user.window.commands.save)
    assert document.real is None and api.load(path).plan.movements[0].start == START + 102 * HOUR
    document.undo_stack.undo()
    assert document.real.scenario.plan == ISSUED.plan and user.window.workspace.trial_bar.isVisible()
    user.expect(pressing("Throw the trial away"), pressing("Don't save"))
    user.choose("File", "New plan")
    assert document.real is None and document.baseline is None


def test_a_range_with_no_workable_start_says_so_and_changes_nothing(launch):
    user = launch.showing(ISSUED)
    dialog = ask_when(user, "OC at PORT", "Mon 1 Mar 06:00", "Mon 1 Mar 12:00")
    user.wait_until(lambda: not user.window.session.slot_search.seeking)
    assert dialog.headline.text().startswith("No start in this range can work")
    assert "PORT is out of OC" in rows_of(dialog.details)[0] and not dialog.apply_button.isEnabled()
    ask_when(user, "A new outage", "Tue 2 Mar 06:00", "Tue 2 Mar 12:00")
    assert dialog.headline.text().startswith("12 h do not fit in that range.")
    assert not user.document.modified


def test_the_search_can_be_stopped_and_lapses_when_the_plan_changes(launch):
    class Endless:
        asked = threading.Event()

        def survey(self, scenario, placing, *, on_progress, stop):
            self.stop = stop
            self.asked.set()
            stop.wait()
            return Survey(placing)

    user = launch.showing(ISSUED, solver := Endless())
    dialog = ask_when(user, "A new outage", "Mon 1 Mar 06:00", "Mon 8 Mar 06:00")
    user.wait_until(solver.asked.is_set)
    assert (dialog.headline.text(), dialog.search_button.text()) == ("0 of 27 starts tried…", "Stop")
    click(dialog.search_button)
    assert solver.stop.is_set() and dialog.headline.text().endswith("0 of 27 were tried.")
    click(dialog.search_button)
    user.document.edit_plan("", replace(ISSUED.plan, movements=()))
    assert (dialog.headline.text(), dialog.subject.count()) == ("The plan has changed. Search again.", 1)


def test_how_the_week_went_is_one_page_and_is_not_remembered_for_printing(launch, tmp_path):
    user = launch.showing(as_it_ran())
    user.expect(pressing("Save PDF…"), naming(tmp_path / "week.pdf"))
    user.choose("Questions", "How did the week go?…")
    page, _broken_limits = PdfReader(tmp_path / "week.pdf").pages
    text = " ".join(page.extract_text().split())
    for part in (
        "Volume (m³) 18,000 15,000 −3,000",
        "Pumping at peak (h) 3.0 5.0 +2.0",
        "Batch 7 is cancelled",
    ):
        assert part in text
    assert remembered_options() == PrintOptions()
