"""Save a scenario as a workbook that reopens exactly as it was."""

from pathlib import Path

from desktopapp.domain.assessment import assess
from desktopapp.domain.orders.revision import Revision
from desktopapp.domain.problems import Message, UserError
from desktopapp.domain.scenario import Scenario
from desktopapp.presentation.language import tr
from desktopapp.safe_write import check_writable, write_atomically
from desktopapp.spreadsheets.exporting.overwriting import replaceable_contents
from desktopapp.spreadsheets.exporting.report_sheets import detail_sheets
from desktopapp.spreadsheets.exporting.summary_sheet import summary_sheet
from desktopapp.spreadsheets.layout.sheet_design import Sheet
from desktopapp.spreadsheets.layout.xlsx_writing import workbook_bytes
from desktopapp.spreadsheets.saved.about import Contents, about_sheet
from desktopapp.spreadsheets.saved.colleagues import turn_to_save
from desktopapp.spreadsheets.saved.plan_sheets import plan_sheets
from desktopapp.spreadsheets.saved.revision_sheets import revision_sheets
from desktopapp.spreadsheets.saved.schedule_sheets import outlook_sheets, schedule_sheets


def save_workbook(scenario: Scenario, path: Path) -> None:
    """A file that was an export stays one, with its reports brought up to date."""
    with turn_to_save(path):
        was_export = check_target(path, scenario.revisions) is Contents.EXPORT
        write_scenario(scenario, path, Contents.EXPORT if was_export else Contents.PLAN)


def check_target(path: Path, revisions: tuple[Revision, ...] | None = None) -> Contents | None:
    """Raise UserError if a workbook should not or cannot be written there. Returns what is there now."""
    contents = replaceable_contents(path, revisions)
    if path.suffix.lower() != ".xlsx":
        raise UserError(Message("The name {file} must end in {ending}.", file=path.name, ending=".xlsx"))
    check_writable(path)
    return contents


def write_scenario(scenario: Scenario, path: Path, contents: Contents) -> None:
    assessment = assess(scenario)
    plan, steering = plan_sheets(scenario.plan), schedule_sheets(assessment)
    records = (*revision_sheets(scenario), *outlook_sheets(assessment))
    if contents is Contents.EXPORT:
        sheets = [summary_sheet(assessment), *steering, *detail_sheets(assessment), *plan, *records]
    else:
        sheets = [*plan, *steering, *records]
    broken = assessment.replay is not None and assessment.replay.violations
    write_sheets(sheets, scenario, path, contents, tr("This schedule breaks limits.") if broken else "")


def write_sheets(
    sheets: list[Sheet], scenario: Scenario, path: Path, contents: Contents, alert: str = ""
) -> None:
    about = about_sheet(scenario, contents, sheets)
    write_atomically(path, workbook_bytes([*sheets, about], scenario.plan.settings.name, alert))
