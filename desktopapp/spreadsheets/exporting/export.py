"""A workbook for people to use as it is. It holds the plan too, so it reopens whole."""

from pathlib import Path

from desktopapp.domain.scenario import Scenario
from desktopapp.spreadsheets.exporting.writing import check_target, write_scenario
from desktopapp.spreadsheets.saved.about import Contents
from desktopapp.spreadsheets.saved.colleagues import turn_to_save


def export_workbook(scenario: Scenario, path: Path) -> None:
    with turn_to_save(path):
        check_target(path, scenario.revisions)
        write_scenario(scenario, path, Contents.EXPORT)
