from datetime import timedelta

import openpyxl
from PySide6.QtWidgets import QLineEdit

from desktopapp.domain.next_week import lacks_recommended_settings
from desktopapp.domain.tables import with_settings
from desktopapp.examples import EXAMPLES
from desktopapp.gui.document.preferences import Preferences
from desktopapp.gui.importing.dialog import ImportDialog
from desktopapp.presentation.language import say
from desktopapp.safe_write import file_in_use
from desktopapp.spreadsheets.exporting import writing
from desktopapp.spreadsheets.reading import read_workbook
from tests.gui.window.user import CASES, OPERATOR_FILES, naming, pressing


def name_in(path):
    return read_workbook(path).scenario.plan.settings.name


def named(path, name):
    scenario = read_workbook(path).scenario
    return scenario.with_plan(with_settings(scenario.plan, name=name))


def test_a_new_user_sees_an_invented_example_that_save_never_touches(launch, tmp_path):
    user, example = launch(), EXAMPLES[0].path
    before = example.read_bytes()
    assert user.document.scenario == named(example, "A balanced week, with a ship at Santos (invented data)")
    assert user.window.tool_bar.badge.isVisible()
    user.expect(naming(example), pressing("Yes"), pressing("Cancel", saying="is an example"))
    user.press("Ctrl+S")
    assert example.read_bytes() == before
    user.choose("File", "Examples (invented data)", say(EXAMPLES[1].title))
    assert user.document.scenario == named(EXAMPLES[1].path, f"{say(EXAMPLES[1].title)} (invented data)")
    assert user.document.file is None and Preferences().recent_files == []


def test_the_marker_and_the_prompt_guard_unsaved_work(launch, workbook):
    user = launch(workbook)
    assert not user.window.isWindowModified() and not user.window.tool_bar.badge.isVisible()
    user.type_in("settings", 0, "name", "Still typing", enter=False)
    user.expect(pressing("Cancel", saying="week.xlsx"))
    assert not user.window.close()
    assert user.window.isWindowModified()
    user.expect(pressing("Save"))
    user.press("Ctrl+N")
    assert name_in(workbook) == "Still typing"
    assert user.document.plan.pipelines == () and not lacks_recommended_settings(user.document.plan)
    assert (user.summary.headline.text(), user.pages.current) == ("The plan is empty.", "pipelines")
    assert not user.window.isWindowModified()


def test_the_last_plan_is_reopened_and_recent_ones_are_listed(launch, workbook, tmp_path):
    other = tmp_path / "P&G [x].xlsx"
    other.write_bytes(workbook.read_bytes())
    launch(other).window.close()
    launch(workbook).window.close()
    user = launch()
    assert user.document.file.path == workbook
    user.choose("File", "Recent plans", "2  P&G [x].xlsx")
    assert user.document.file.path == other
    workbook.unlink()
    user.expect(pressing("OK", saying="week.xlsx could not be opened"))
    user.choose("File", "Recent plans", "2  week.xlsx")
    assert Preferences().recent_files == [other]


def test_a_bad_file_at_start_is_explained_over_the_example(launch, dialogs, tmp_path):
    (junk := tmp_path / "junk.xlsx").write_bytes(b"\x00\x01 no workbook")
    dialogs.answers.append(pressing("OK", saying="junk.xlsx could not be opened"))
    user = launch(junk)
    user.wait_for_answers()
    assert user.document.invented


def test_a_dropped_workbook_of_ours_opens_and_an_operators_is_previewed(launch, workbook):
    def import_it(dialog):
        assert isinstance(dialog, ImportDialog)
        pressing("Import")(dialog)

    user = launch()
    user.drop(workbook)
    user.wait_until(lambda: user.document.file)
    before = user.document.scenario
    user.expect(import_it)
    user.drop(OPERATOR_FILES / "matrices.xlsx")
    user.wait_for_answers()
    assert user.document.plan != before.plan and user.document.file.path == workbook
    user.press("Ctrl+Z")
    assert user.document.scenario == before


def test_opening_part_of_a_plan_goes_to_the_import_preview(launch):
    user = launch(CASES / "second-week-1.xlsx")
    pipelines = user.document.plan.pipelines
    user.expect(naming(OPERATOR_FILES / "week-only.xlsx"), lambda dialog: dialog.accept())
    user.press("Ctrl+O")
    assert user.document.modified and user.document.plan.pipelines == pipelines


def test_an_operators_workbook_is_never_overwritten(launch, tmp_path):
    (theirs := tmp_path / "theirs.xlsx").write_bytes((CASES / "steady-4.xlsx").read_bytes())
    user = launch(theirs)
    another = pressing("Save under another name…", saying="theirs.xlsx")
    user.expect(naming(theirs), pressing("Yes"), another, naming(tmp_path / "Semana 01.03"))
    user.press("Ctrl+S")
    assert theirs.read_bytes() == (CASES / "steady-4.xlsx").read_bytes()
    assert user.document.file.path == tmp_path / "Semana 01.03.xlsx"
    assert user.window.windowTitle().startswith("Semana 01.03.xlsx")


def test_a_file_held_by_excel_can_be_retried(launch, workbook, monkeypatch):
    def held_once(scenario, path):
        monkeypatch.setattr(writing, "save_workbook", save)
        if not attempts:
            attempts.append(path)
            raise file_in_use(path)
        save(scenario, path)

    save, attempts, user = writing.save_workbook, [], launch(workbook)
    monkeypatch.setattr(writing, "save_workbook", held_once)
    user.type_in("settings", 0, "name", "Second try")
    user.expect(pressing("Retry", saying="open in Excel"))
    user.press("Ctrl+S")
    assert name_in(workbook) == "Second try" and not user.document.modified


def test_a_failed_save_leaves_the_work_unsaved_and_the_window_open(launch, workbook):
    user = launch(workbook)
    user.type_in("settings", 0, "name", "Precious")
    workbook.chmod(0o444)
    user.expect(pressing("Save"), pressing("Cancel", saying="read-only"))
    assert not user.window.close()
    assert user.document.modified


def test_two_windows_on_one_workbook_do_not_overwrite_each_other(launch, workbook, tmp_path):
    first, second = launch(workbook), launch(workbook)
    first.type_in("settings", 0, "name", "First")
    first.press("Ctrl+S")
    second.type_in("settings", 0, "name", "Second")
    second.expect(pressing("Keep what is here", saying="Reload it?"))
    second.window.activateWindow()
    second.wait_for_answers()
    second.expect(pressing("Save under another name…", saying="another window"), naming(tmp_path / "b.xlsx"))
    second.press("Ctrl+S")
    assert (name_in(workbook), name_in(tmp_path / "b.xlsx")) == ("First", "Second")
    assert first.window.session.preferences.recent_files == [tmp_path / "b.xlsx", workbook]


def test_a_workbook_changed_in_excel_is_offered_on_coming_back(launch, workbook):
    user, elsewhere = launch(workbook), launch(CASES / "steady-4.xlsx")
    elsewhere.press("Ctrl+1")
    book = openpyxl.load_workbook(workbook)
    next(value for name, value, *_ in book["Plan"].rows if name.value == "Name").value = "From Excel"
    book.save(workbook)
    user.expect(pressing("Reload"))
    user.window.activateWindow()
    user.wait_until(lambda: user.document.plan.settings.name == "From Excel")
    assert not user.document.modified


def test_a_file_can_be_dropped_on_any_part_of_the_window(launch, workbook):
    user = launch(workbook)
    workspace, view = user.window.workspace, user.pages.schedule_view
    for target in (
        workspace.network,
        view.gantt,
        view.tanks,
        workspace.problems,
        user.pages.editors["tanks"],
    ):
        user.pages.turn_to("tanks" if target is user.pages.editors["tanks"] else "schedule")
        before = user.document.scenario
        user.drop(workbook, target)
        user.wait_until(lambda before=before: user.document.scenario is not before)


def test_a_new_week_does_not_quietly_replace_last_weeks_file(launch, workbook):
    def suggests_the_plans_name(dialog):
        assert dialog.findChild(QLineEdit, "fileNameEdit").text() == "Week 10 11.xlsx"
        dialog.reject()

    user, before = launch(workbook), workbook.read_bytes()
    start = user.document.plan.settings.start + timedelta(days=7)
    user.document.edit_plan("", with_settings(user.document.plan, start=start, name="Week: 10/11"))
    user.expect(
        pressing("Save under another name…", saying="starts at another time"), suggests_the_plans_name
    )
    user.press("Ctrl+S")
    assert workbook.read_bytes() == before
    user.expect(pressing("Replace it"))
    user.press("Ctrl+S")
    assert read_workbook(workbook).scenario.plan.settings.start == start


def test_a_plan_with_mistakes_is_saved_and_reopened_as_it_was(launch, workbook):
    user = launch(workbook)
    user.type_in("tanks", 2, "capacity", "about 9000")
    user.press("Ctrl+S")
    again = launch(workbook)
    assert again.document.scenario == user.document.scenario
    assert again.problems[0].startswith("Tanks!") and "about 9000" in again.problems[0]


def test_export_template_and_pdf_leave_the_open_plan_alone(launch, workbook, tmp_path):
    user = launch(workbook)
    user.expect(naming(tmp_path / "out.xlsx"))
    user.click_tool(user.window.commands.export)
    assert "Batches" in openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames
    before, refusal = workbook.read_bytes(), pressing("Save under another name…", saying="the open plan")
    user.expect(naming(workbook), pressing("Yes"), refusal, naming(tmp_path / "blank.xlsx"))
    user.choose("File", "Save a blank template…")
    user.expect(lambda options: options.accept(), naming(tmp_path / "orders.pdf"))
    user.choose("File", "Save as PDF…")
    assert user.window.tool_bar.caption.text() == "Saved orders.pdf."
    assert (tmp_path / "blank.xlsx").exists() and (tmp_path / "orders.pdf").read_bytes().startswith(b"%PDF")
    assert user.document.file.path == workbook and workbook.read_bytes() == before
