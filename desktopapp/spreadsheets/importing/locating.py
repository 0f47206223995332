"""The problems of a plan that has been read, each told once, at the cell that causes it."""

from dataclasses import replace

from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Message, Place, Problem, Severity
from desktopapp.domain.tables import FORECAST, LINE_FILL, MOVEMENTS, SETTINGS, TABLES, TANKS
from desktopapp.domain.validation import validate
from desktopapp.spreadsheets.importing.entries import Draft, Entry, Part, address_of
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.surveying.found import Found
from desktopapp.spreadsheets.importing.words import looks
from desktopapp.spreadsheets.importing.words.known_names import KnownNames
from desktopapp.spreadsheets.importing.words.vocabulary import RATES

_START = Place(SETTINGS.key, 0, "start")


def check_columns(found: Found, part: Part, rows: list[Entry], findings: Findings) -> None:
    """A missing column is told once, at the header, unless the open plan has supplied it."""
    merged = set(rows)
    needed = [TANKS.column(key) for key in ("capacity", "initial") if part.table is TANKS]
    for column in dict.fromkeys([*(c for c in found.missing if part.table.has(c.key)), *needed]):
        entries = part.entries if column in found.missing else filter(merged.__contains__, part.entries)
        lacking = [entry for entry in entries if column.key not in entry.values | entry.cells]
        if lacking or (column in found.missing and not part.entries and (found.body or found.named)):
            message = Message(
                "{table} has no column {column}. Add it, or say which it is when importing.",
                table=part.table.label,
                column=column.label,
            )
            findings.error(message, part.address)
            for entry in lacking:
                entry.cells[column.key] = part.address


def check_parts(parts: list[Part], base: Plan, findings: Findings) -> None:
    for table in TABLES.values():
        own = [part for part in parts if part.table is table]
        empty = own and own[0].headers and not any(part.entries for part in own)
        if empty and table.required and table is not SETTINGS and base.pipelines:
            findings.warn(
                Message("Nothing is read from this table, so the open plan's is kept."), own[0].address
            )


def gravity(found: Found, parts: list[Part], base: Plan, names: KnownNames, changed: bool) -> Severity | None:
    """Of not reading a table. `changed` says that the file's shape is not the one that was taught."""
    rows = [[cell.value for cell in found.sheet.rows[row].values()] for row in found.body]
    named = {names.key_of(value) for values in rows for value in values if isinstance(value, str)}
    if not any(looks.is_figure(value) for values in rows for value in values):
        return None if "site" in named and found.table is None else Severity.WARNING  # contacts, or a list
    dated = any(sum(map(looks.is_date, values)) > 1 for values in rows)
    return Severity.ERROR if changed or _is_missed(named, dated, parts, base) else Severity.WARNING


def _is_missed(named: set[str | None], dated: bool, parts: list[Part], base: Plan) -> bool:
    """True if a table with these kinds of names could be something that the week lacks."""
    given = {part.table.key for part in parts} | {
        str(value) if key == "kind" else key
        for part in parts
        if part.table in (SETTINGS, TANKS, FORECAST)
        for entry in part.entries
        for key, value in entry.values.items()
        if value is not None and (key != "start" or value != base.settings.start)
    }
    if dated:
        return (
            bool(named & {"pipeline", "product"})
            and ("outages" if "pipeline" in named else MOVEMENTS.key) not in given
        )
    if "pipeline" in named:
        return "start" in given and LINE_FILL.key not in given
    wanted = {"initial", *RATES} if "start" in given else {*RATES} if given & {*RATES} else set()
    return bool(named & {"site", "product"} and wanted - given)


def located_problems(plan: Plan, draft: Draft, parts: list[Part], findings: Findings) -> list[Problem]:
    """The reading's problems and the plan's. A cell with an error gets no second one that follows from it."""
    faulty = {
        problem.cell
        for problem in findings.problems + findings.consequences
        if problem.severity is Severity.ERROR
    }
    asked = {question.cell for question in findings.questions.values() if question.message}
    exact = {entry for part in parts if part.exact for entry in part.entries}
    places: dict[str | None, Place] = {}
    located = []
    for problem in validate(plan):
        place = problem.place
        if place == _START and not any(part.table is SETTINGS for part in parts) and not plan.settings.start:
            problem = replace(
                problem, message=Message("The table {table} is missing or empty.", table=SETTINGS.label)
            )
        cell = address_of(place, draft, parts) if place else None
        if place and cell:
            places.setdefault(cell, place)
        follows = (
            cell is not None and cell in faulty and (problem.severity is Severity.ERROR or cell in asked)
        )
        if not follows or (place and place.row is not None and draft[place.table][place.row] in exact):
            located.append(replace(problem, cell=cell))
        if problem.severity is Severity.ERROR and place and place.row is not None:
            faulty.add(cell)
    own = [replace(problem, place=places.get(problem.cell)) for problem in findings.problems]
    return sorted(
        dict.fromkeys([*own, *located, *findings.consequences]),
        key=lambda problem: problem.severity is not Severity.ERROR,
    )
