"""Named tanks in the saved workbook and in the export."""

import openpyxl

from desktopapp.domain.assessment import assess
from desktopapp.spreadsheets.exporting.export import export_workbook
from desktopapp.spreadsheets.reading import read_workbook
from tests.domain.allocation.named_plan import allocated_week
from tests.domain.small_plan import march
from tests.reports.printed import issue


def test_the_export_lists_the_movements_and_reopens_with_the_issued_tanks(tmp_path):
    week = issue(allocated_week("OC OC"))
    export_workbook(week.scenario, path := tmp_path / "week.xlsx")
    assert list(openpyxl.load_workbook(path)["Tank movements"].values)[2:] == [
        ("PORT", "OC", "T2", "MAIN", march(1, 6), march(1, 14), 2000, None, 2200),
        ("PORT", "OC", "T1", "Demand", march(1, 6), march(2, 6), None, 1200, 800),
    ]
    reopened = read_workbook(path).scenario
    assert reopened == week.scenario
    assert assess(reopened).is_issued
