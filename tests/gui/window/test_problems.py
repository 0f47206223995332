from dataclasses import replace

import pytest
from PySide6.QtTest import QTest

from desktopapp.domain.assessment import Status
from desktopapp.domain.diagnosis.cautions import Topic
from desktopapp.domain.next_week import thin_cover
from desktopapp.domain.plan import FlowKind, LineVolumes, Movement
from desktopapp.domain.problems import Message
from desktopapp.domain.rules.final_limits import FINAL_COVER
from desktopapp.domain.rules.outages import OUTAGES, Outage
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.gui.document.focus import Selection
from desktopapp.gui.scheduling.summary_bar import BANNER
from desktopapp.optimiser.remedies import Remedy
from tests.gui.window.small_week import HOUR, ISSUED, PLAN, SCHEDULE, START
from tests.gui.window.user import HeldSolver, click
from tests.optimiser.cases import case
from tests.plans import changed

STOPPED = changed(PLAN, outages=[Outage("MAIN", START + 6 * HOUR, START + 168 * HOUR)])


def banner_is_up(user):
    image = user.summary.grab().toImage()
    return image.pixelColor(image.width() // 2, 1) == BANNER


def test_an_impossible_week_names_its_cause_and_a_remedy_is_one_undoable_click(launch):
    user = launch.showing(Scenario(STOPPED))
    panel = user.window.workspace.problems
    assert not banner_is_up(user) and not panel.isVisible()
    user.optimise()
    assert banner_is_up(user)
    assert user.summary.headline.text().startswith("No schedule can keep every rule.")
    cause = next(row for row, text in enumerate(user.problems) if "ain cause: MAIN" in text)
    user.click_problem(cause)
    assert user.pages.current == "outages"
    user.click_problem(
        next(row for row, text in enumerate(user.problems) if text.startswith("PORT is out of"))
    )
    assert user.pages.current == "schedule" and user.window.session.focus.selection == Selection("PORT", "OC")
    user.wait_until(lambda: panel.remedies.buttons and panel.remedies.buttons[0].isVisible())
    impossible = user.document.scenario
    click(panel.remedies.buttons[0])
    assert not user.document.assessment.replay.violations and not panel.remedies.isVisible()
    assert user.document.plan != impossible.plan and "outage" in user.window.commands.undo.text()
    user.press("Ctrl+Z")
    assert user.document.scenario is impossible and panel.remedies.isVisible()


@pytest.mark.parametrize("interruption", ["edit", "run"])
def test_nothing_waits_for_remedies_and_an_edit_or_a_run_cancels_them(launch, interruption):
    held = HeldSolver(Scenario(STOPPED, Schedule.of({"MAIN": ["OC"]})))
    held.offered = (Remedy(Message("<b>Give way</b>."), None, ISSUED),)
    held.release.set()
    user = launch.showing(Scenario(STOPPED), held)
    pane = user.window.workspace.problems.remedies
    user.optimise()
    user.wait_until(lambda: pane.buttons)
    assert pane.heading.text().endswith("Seeking more…")
    held.release.clear()
    if interruption == "edit":
        user.type_in("movements", 0, "volume", "11000")
    else:
        user.press("F5")
        user.wait_until(lambda: len(held.asked) == 2)
    assert held.sought[0].is_set() and not pane.buttons and not pane.isVisible()


def test_violations_with_one_cause_are_told_together_and_warnings_stand_apart(launch):
    past = Outage("MAIN", START - 48 * HOUR, START - 24 * HOUR)
    plan = changed(STOPPED, outages=[*OUTAGES.rows_in(STOPPED), past])
    user = launch.showing(Scenario(plan, Schedule.of({"MAIN": ["OC"]})))
    assert user.problems[0].startswith("2 limits are broken for one main cause: MAIN")
    assert [text.split()[0] for text in user.problems[1:3]] == ["PORT", "WORKS"]
    assert user.problems[-2] == "Warnings" and "another week" in user.problems[-1]
    assert not user.window.workspace.problems.remedies.isVisible()  # nobody has tried to optimise it


def test_a_drag_raises_the_banner_without_moving_the_gantt_and_problems_unfolds_after_it(launch):
    user = launch.showing(Scenario(changed(PLAN, look_ahead_days=8), SCHEDULE))
    gantt, panel = user.pages.schedule_view.gantt, user.window.workspace.problems
    place = gantt.mapToGlobal(gantt.rect().bottomRight())
    user.document.preview(Schedule())
    user.choose()
    assert banner_is_up(user) and not panel.isVisible()
    assert gantt.mapToGlobal(gantt.rect().bottomRight()) == place
    user.document.edit("", replace(user.document.scenario, schedule=Schedule()))
    assert panel.isVisible() and any("ain cause" in text for text in user.problems)


def test_a_margin_is_a_low_warning_that_leads_to_its_tank_and_moment(launch):
    user = launch.showing(Scenario(changed(PLAN, look_ahead_days=8, forecast_error=5.0), SCHEDULE))
    (caution,) = user.document.assessment.cautions
    QTest.qWait(10)
    assert 0 < user.window.workspace.problems.height() < 50
    user.click_problem(0)
    focus = user.window.session.focus
    assert focus.selection == Selection(*caution.tank)
    assert abs(focus.cursor - user.document.assessment.model.time(caution.moment)) <= 1


def test_a_whole_lot_schedule_that_fails_on_the_real_lines_offers_real_volumes(launch):
    # The ship takes its cargo in one hour, before the period's lot has come.
    ship = Movement("PORT", "OC", FlowKind.DEMAND, START, START + HOUR, 1500)
    plan = changed(PLAN, movements=[ship], line_volumes=LineVolumes.WHOLE_LOTS)
    held = HeldSolver(Scenario(plan, Schedule.of({"MAIN": ["OC"] * 4})))
    held.release.set()
    user = launch.showing(held.answer_to(None, None), held)
    assert user.problems[0].startswith("On the real lines: PORT")
    click(user.window.workspace.problems.real_button)
    user.wait_for_run()
    assert held.asked[0][0].plan.settings.real and not user.window.workspace.problems.real_button.isVisible()


def test_a_wrong_cell_is_listed_marks_its_tab_and_is_a_click_away(launch, workbook):
    user = launch(workbook)
    user.type_in("pipelines", 3, "flow", "-5")
    assert user.problems == ["Pipelines, row 4: Flow is -5, but must be more than zero."]
    assert user.summary.headline.text() == "The plan has errors to mend first."
    marked = [user.pages.tabText(i) for i in range(user.pages.count()) if not user.pages.tabIcon(i).isNull()]
    assert marked == ["Network"]
    user.pages.editor.view.go_to(0, 0)
    user.press("Ctrl+1")
    assert user.pages.current == "schedule"
    click(user.summary.show_button)
    cell = user.pages.editor.view.currentIndex()
    assert (user.pages.current, cell.row(), cell.column()) == ("pipelines", 3, 3)


def test_editing_the_plan_withdraws_the_claim_to_be_best(launch, workbook):
    user = launch(workbook)
    user.type_in("tanks", 0, "capacity", "98765")
    assert user.summary.headline.text().endswith("Keeps every rule. Not proven best.")
    user.click_tool(user.window.commands.undo)
    assert user.summary.headline.text().endswith("Proven best.")


def test_thin_cover_is_listed_and_mended_with_one_click(launch, workbook):
    user = launch(workbook)
    panel, thin = user.window.workspace.problems, thin_cover(user.document.assessment.replay)
    assert thin and len([text for text in user.problems if "ends the plan" in text]) == len(thin)
    user.click_problem(len(user.problems) - len(thin))
    assert user.window.session.focus.selection == Selection(*thin[0].tank)
    click(panel.cover_button)
    user.wait_for_run()
    assert FINAL_COVER.of(user.document.plan.settings) == 24
    assert user.document.assessment.status is Status.OPTIMAL
    assert not panel.cover_button.isVisible() and not any("for only" in text for text in user.problems)


def test_the_distant_weeks_warnings_wait_behind_one_click_and_are_all_counted(launch):
    week = case("real/steady-1")
    week = replace(week, plan=changed(week.plan, look_ahead_days=49), schedule=Schedule(), outlook=Schedule())
    user = launch.showing(week)
    panel, cautions = user.window.workspace.problems, user.document.assessment.cautions

    def later():
        return [text for text in user.problems if text.startswith("After this plan")]

    everything, soonest = sum(caution.topic is Topic.LATER for caution in cautions), later()
    assert len(soonest) == 3 < everything
    assert user.problems[-1] == f"Show {everything - 3} more for the weeks ahead"
    tally = panel.counts.text()
    user.click_problem(len(user.problems) - 1)
    assert len(later()) == everything and later()[:3] == soonest
    assert panel.counts.text() == tally and not user.problems[-1].startswith("Show")
