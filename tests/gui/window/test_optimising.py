from dataclasses import replace

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QSpinBox

from desktopapp.domain.assessment import Status
from desktopapp.domain.problems import Message, UserError
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.process import SolverProcess
from desktopapp.presentation.colours import product_colours
from desktopapp.spreadsheets.reading import read_workbook
from tests.gui.window.small_week import PLAN, SCHEDULE
from tests.gui.window.user import CASES, HeldSolver, naming, pressing
from tests.optimiser.cases import running_cbcs
from tests.plans import changed

WEEK = CASES / "steady-4.xlsx"
SLOW_WEEK = CASES / "second-week-1.xlsx"


def painted_share(user):
    """How much of the Gantt is in the colours of products."""
    image = user.pages.schedule_view.gantt.grab().toImage()
    colours = set(product_colours(user.document.plan).values())
    points = [(x, y) for x in range(0, image.width(), 7) for y in range(0, image.height(), 5)]
    return sum(image.pixelColor(*point).name().upper() in colours for point in points) / len(points)


@pytest.fixture
def own_solver():
    """For tests that change the environment of the optimiser's process."""
    process = SolverProcess()
    yield process
    process.close()


@pytest.fixture
def mid_run(launch, held):
    user = launch(WEEK, held)
    user.press("F5")
    user.wait_until(lambda: user.document.previewing)
    return user


def test_the_main_job_in_folders_with_spaces_and_accents(launch, own_solver, tmp_path, monkeypatch):
    folder, temporary = tmp_path / "Programação de março", tmp_path / "pasta temporária"
    folder.mkdir()
    temporary.mkdir()
    for variable in ("TMPDIR", "TEMP", "TMP"):
        monkeypatch.setenv(variable, str(temporary))
    (source := folder / "semana nº 1.xlsx").write_bytes(WEEK.read_bytes())
    user = launch(solver=own_solver)
    user.expect(naming(source))
    user.click_tool(user.window.commands.open)
    empty, beats = painted_share(user), []
    heart = QTimer(user.window, interval=10)
    heart.timeout.connect(lambda: beats.append(user.runner.running))
    heart.start()

    user.optimise()

    assert sum(beats) > 5
    assert user.summary.headline.text() == "5 interfaces, 35,720 m³, none at peak. Proven best."
    assert painted_share(user) > empty + 0.005
    assert user.document.undo_stack.count() == 1
    assert list(temporary.iterdir()) == []
    user.expect(naming(folder / "programação"))
    user.press("Ctrl+S")
    again = launch(folder / "programação.xlsx")
    assert again.document.scenario == user.document.scenario
    assert again.document.assessment.status is Status.OPTIMAL
    assert source.read_bytes() == WEEK.read_bytes()


def test_stop_keeps_the_best_so_far_and_leaves_no_cbc(launch):
    user = launch(SLOW_WEEK)
    user.click_tool(user.window.commands.optimise)
    user.wait_until(lambda: user.document.previewing and running_cbcs())
    user.click_tool(user.window.commands.stop)
    user.wait_for_run()
    assert user.document.scenario.schedule is not None
    assert user.document.assessment.status is not Status.OPTIMAL
    assert not user.document.previewing
    assert running_cbcs() == []


def test_closing_during_a_run_offers_to_save_its_best(launch, tmp_path):
    user = launch(SLOW_WEEK)
    user.press("F5")
    user.wait_until(lambda: user.document.previewing and running_cbcs())
    user.expect(pressing("Save", saying="Save the changes"), naming(tmp_path / "kept.xlsx"))
    assert user.window.close()
    assert read_workbook(tmp_path / "kept.xlsx").scenario.schedule is not None
    assert running_cbcs() == []


def test_a_missing_solver_is_explained_and_the_schedule_kept(launch, own_solver, tmp_path, monkeypatch):
    monkeypatch.setenv("BOMBEIO_CBC", str(tmp_path / "no-cbc"))
    user = launch(WEEK, own_solver)
    user.expect(pressing("OK", saying="is missing"))
    user.press("F5")
    user.wait_until(lambda: not user.runner.running or (user.runner.best and user.runner.best.problems))
    user.runner.stop()
    user.wait_for_answers()
    assert user.document.scenario.schedule is not None


def test_a_run_shows_its_progress_and_is_one_undo_step(mid_run, held, solved):
    user, commands = mid_run, mid_run.window.commands
    user.wait_until(lambda: "535,720" in user.summary.detail.text())
    assert user.summary.detail.text() == "Best cost so far: 535,720 points. Within 10% of the best."
    assert user.summary.progress.isVisible() and commands.stop.isEnabled()
    assert not commands.optimise.isEnabled() and not user.pages.schedule_view.steering.editable
    assert not user.document.modified
    held.release.set()
    user.wait_for_run()
    assert user.document.scenario == solved and user.pages.schedule_view.steering.editable
    assert commands.undo.text() == "Undo: Optimise"
    user.press("Ctrl+Z")
    assert user.document.scenario.schedule is None and not user.document.modified


def test_an_edit_during_a_run_starts_it_again_on_the_edited_plan(mid_run, held):
    user = mid_run
    user.type_in("tanks", 0, "capacity", "98765")
    user.wait_until(lambda: len(held.asked) == 2)
    assert held.asked[1][0].plan.tanks[0].capacity == 98765
    assert "started again" in user.window.tool_bar.caption.text()
    user.press("Ctrl+Z")
    user.wait_until(lambda: len(held.asked) == 3)
    assert held.asked[2][0] == held.asked[0][0]
    user.press("Ctrl+Y")
    held.release.set()
    user.wait_for_run()
    assert user.document.plan.tanks[0].capacity == 98765
    assert user.document.undo_stack.count() == 2


def test_an_edit_that_the_optimiser_ignores_leaves_the_run_alone(mid_run, held):
    user = mid_run
    user.type_in("settings", 0, "name", "Mine")
    held.release.set()
    user.wait_for_run()
    assert len(held.asked) == 1
    assert user.document.plan.settings.name == "Mine"
    assert user.document.assessment.status is Status.OPTIMAL


def test_a_preview_does_not_disturb_a_cell_being_typed(launch, held):
    user = launch(WEEK, held)
    user.press("F5")
    user.type_in("settings", 0, "name", "Half", enter=False)
    held.release.set()
    user.wait_for_run()
    QTest.keyClicks(user.pages.editor.view.cell_editor, " typed")
    user.document.settle()
    assert user.document.plan.settings.name == "Half typed"
    assert user.document.scenario.schedule is not None


def test_a_run_goes_on_through_a_change_of_language(mid_run, held):
    mid_run.choose("View", "Language (Idioma)", "Português (Brasil)")
    assert mid_run.summary.headline.text().startswith("Otimizando…")
    mid_run.wait_until(mid_run.window.tool_bar.isVisible)
    mid_run.click_tool(mid_run.window.commands.stop)
    mid_run.wait_for_run()
    assert len(held.asked) == 1 and mid_run.window.commands.undo.text() == "Desfazer: Otimizar"


def test_a_mistake_typed_during_a_run_ends_it(mid_run):
    mid_run.type_in("tanks", 0, "capacity", "lots")
    assert not mid_run.runner.running
    assert mid_run.document.scenario.schedule is None
    assert "stopped" in mid_run.window.tool_bar.caption.text()


def test_a_file_opened_during_a_run_does_not_get_its_schedule(mid_run, held):
    user, other = mid_run, CASES / "steady-1.xlsx"
    user.expect(naming(other), pressing("Don't save"))
    user.press("Ctrl+O")
    user.runner.close()
    QTest.qWait(20)
    assert user.document.assessment.scenario == read_workbook(other).scenario
    assert not user.document.modified and not user.runner.running


def test_stopping_a_second_run_early_does_not_lose_the_proof(launch, workbook, solved):
    user = launch(workbook, HeldSolver(replace(solved, proof=replace(solved.proof, bound=1.0))))
    user.press("F5")
    user.press("Shift+F5")
    user.wait_for_run()
    assert user.document.assessment.status is Status.OPTIMAL and not user.document.modified


def test_a_refusal_is_shown_and_the_best_so_far_kept(mid_run, held, solved):
    held.error = UserError(Message("No schedule yet."))
    mid_run.expect(pressing("OK", saying="No schedule yet."))
    held.release.set()
    mid_run.wait_for_answers()
    assert mid_run.document.scenario.schedule == solved.schedule


def test_a_run_ends_by_itself_unless_a_time_limit_is_set_which_is_remembered(launch, held):
    def seven_seconds(dialog):
        QTest.keyClicks(dialog.findChild(QSpinBox), "7")
        pressing("OK")(dialog)

    user = launch(WEEK, held)
    held.release.set()
    user.optimise()
    user.expect(seven_seconds)
    user.choose("Schedule", "Time limit", "Fixed…")
    user = launch(WEEK, held)
    user.optimise()
    assert user.window.commands.fixed_limit.text() == "Fixed, 7 s…"
    user.choose("Schedule", "Time limit", "Automatic")
    user.optimise()
    assert [options.ends_by_itself for _, options in held.asked] == [True, False, True]
    assert held.asked[1][1].time_limit == 7


def test_with_look_ahead_safety_comes_first_and_no_gap_is_against_the_week_alone(launch):
    outlook = Schedule.of({"MAIN": SCHEDULE.lots("MAIN", 28) + (None, "OC", None, None) * 7})
    ahead = Scenario(changed(PLAN, look_ahead_days=8), SCHEDULE, outlook=outlook)
    user = launch.showing(Scenario(ahead.plan), held := HeldSolver(ahead))
    user.press("F5")
    user.wait_until(lambda: "Over 8 days" in user.summary.detail.text())
    assert user.summary.detail.text().startswith("No tank is in danger this week")
    assert "%" not in user.summary.detail.text() and " of 60" not in user.summary.progress.text()
    user.type_in("settings", 0, "look_ahead_days", "9")
    user.wait_until(lambda: len(held.asked) == 2)
    held.release.set()
    user.wait_for_run()
    assert user.document.scenario.outlook == outlook
    assert user.summary.headline.text().startswith("No tank is in danger this week")
    assert "Over 9 days" in user.summary.detail.text()
    assert not user.window.commands.final_cover.isVisible()
    assert not any("ends the plan" in text for text in user.problems)


def test_optimising_a_faulty_plan_goes_to_its_first_error(launch, held):
    user = launch(WEEK, held)
    tanks = user.document.plan.tanks
    user.document.edit_plan(
        "", replace(user.document.plan, tanks=(*tanks[:-1], replace(tanks[-1], initial=-1)))
    )
    user.press("F5")
    assert held.asked == []
    assert user.pages.current == "tanks"
    assert user.pages.editor.view.currentIndex().row() == len(tanks) - 1
