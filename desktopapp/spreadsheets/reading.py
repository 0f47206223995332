"""From a file to a scenario and its problems, each with its cell."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import openpyxl

from desktopapp.domain.cells import with_cell, with_rows
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Problem
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import TABLES
from desktopapp.domain.validation import validate
from desktopapp.spreadsheets.values import Convention, read_value


@dataclass(frozen=True)
class Reading:
    scenario: Scenario | None
    problems: tuple[Problem, ...]
    ours: bool = False


def read_workbook(path: Path, network: Scenario | None = None) -> Reading:
    book = openpyxl.load_workbook(path, data_only=True)
    plan = network.plan if network else Plan()
    for table in TABLES.values():
        for name in set(table.label) & set(book.sheetnames):
            lines: list[Any] = list(book[name].values)
            headers, *body = zip(*lines[1:], strict=True) if table.key == "settings" else lines
            columns = {header: column for column in table.columns for header in column.header}
            rows = []
            for line in body:
                row = table.row_type()
                for header, value in zip(headers, line, strict=True):
                    if header in columns and value is not None:
                        row = with_cell(
                            row, columns[header], read_value(value, columns[header], Convention())
                        )
                rows.append(row)
            plan = with_rows(plan, table, rows)
    return Reading(Scenario(plan), validate(plan))
