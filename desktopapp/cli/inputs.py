"""The scenario that a command works on: its file, laid over the network, with the settings of its flags."""

from argparse import Namespace
from dataclasses import replace
from functools import partial
from pathlib import Path

from desktopapp.domain.plan import LineVolumes, Plan
from desktopapp.domain.problems import Place, Problem, Severity, has_errors
from desktopapp.domain.rules.site_tariffs import without_peak
from desktopapp.domain.tables import SETTINGS, TABLES, with_settings
from desktopapp.domain.validation import validate
from desktopapp.spreadsheets import reading as workbooks
from desktopapp.spreadsheets.importing.differences import plain_changes
from desktopapp.spreadsheets.reading import Reading


def read_input(request: Namespace) -> Reading:
    reading = _read(request.file, request.network, request.layout)
    if reading.scenario is None:
        return reading
    plan = _with_flags(reading.scenario.plan, request)
    if plan == reading.scenario.plan:
        return reading
    # A flag can remove an error (real volumes allow a reduced flow), or cause one.
    before, after = validate(reading.scenario.plan), validate(plan)
    mended = [(problem.message, problem.place) for problem in before if problem not in after]
    kept = (problem for problem in reading.problems if (problem.message, problem.place) not in mended)
    new = (located(problem, reading) for problem in after if problem not in before)
    return replace(reading, scenario=reading.scenario.with_plan(plan), problems=(*kept, *new))


def cell_of(place: Place | None, reading: Reading) -> str | None:
    """None for a setting that the file leaves out, which the reader would put at the table's header."""
    if place is None:
        return None
    cell = reading.cell_of(place)
    return None if place.table == SETTINGS.key and cell == reading.cell_of(Place(SETTINGS.key)) else cell


def imported(reading: Reading) -> list[dict[str, str]]:
    if reading.laid_over is None or reading.scenario is None:
        return []
    return plain_changes(reading.laid_over, reading.scenario.plan)


def located(problem: Problem, reading: Reading) -> Problem:
    return replace(problem, cell=problem.cell or cell_of(problem.place, reading))


def _with_flags(plan: Plan, request: Namespace) -> Plan:
    settings = {
        "line_volumes": request.line_volumes and LineVolumes(request.line_volumes.replace("-", " ")),
        "look_ahead_days": request.look_ahead,
        "forecast_error": request.forecast_error,
    }
    plan = with_settings(plan, **{key: value for key, value in settings.items() if value is not None})
    return without_peak(plan) if request.no_peak else plan


def _read(path: Path, network_path: Path | None, layout: str | None) -> Reading:
    if network_path is None:
        return workbooks.read_workbook(path, layout=layout)
    network = workbooks.read_workbook(network_path)
    faults = [
        replace(problem, cell=f"[{network_path.name}]{problem.cell or ''}")
        for problem in network.problems
        if problem.severity is Severity.ERROR
    ]
    if network.scenario is None:
        return replace(network, problems=tuple(faults))
    reading = workbooks.read_workbook(path, network.scenario, layout)
    # The weekly file may replace the network's faulty cells. Those that it keeps are named where they stand.
    kept = {problem.place for problem in reading.problems if problem.cell is None and has_errors([problem])}
    faults = [fault for fault in faults if fault.place is None or fault.place in kept]
    named = {fault.place for fault in faults if fault.place}
    others = (problem for problem in reading.problems if problem.cell or problem.place not in named)
    cells = partial(_cell_in_either, reading, network, network_path.name)
    left_out = (row._replace(cell=f"[{network_path.name}]{row.cell}") for row in network.left_out)
    reading = replace(reading, laid_over=network.scenario.plan)
    return replace(
        reading, problems=(*faults, *others), cell_of=cells, left_out=(*left_out, *reading.left_out)
    )


def _cell_in_either(reading: Reading, network: Reading, name: str, place: Place) -> str | None:
    """A table that the weekly file leaves as it was has its cells in the network's."""
    if (cell := reading.cell_of(place)) or not (reading.scenario and network.scenario):
        return cell
    table = TABLES[place.table]
    kept = table.rows_in(reading.scenario.plan) == table.rows_in(network.scenario.plan)
    cell = network.cell_of(place) if kept else None
    return cell and f"[{name}]{cell}"
