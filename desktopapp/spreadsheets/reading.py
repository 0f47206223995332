"""From a file to a scenario and its problems, each with its cell.

file → sheets of cells → a layout, taught or guessed → typed rows → merged over the open plan → validated
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Message, Place, Problem, Severity, UserError, error, warning
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import SETTINGS, TABLES
from desktopapp.spreadsheets.formats.files import read_sheets
from desktopapp.spreadsheets.formats.grid import Sheet
from desktopapp.spreadsheets.importing.describing import described
from desktopapp.spreadsheets.importing.entries import Part, address_of, plan_of
from desktopapp.spreadsheets.importing.findings import Findings, Remark
from desktopapp.spreadsheets.importing.interpreting import finish, read_tables
from desktopapp.spreadsheets.importing.layout import Layout, Spot
from desktopapp.spreadsheets.importing.locating import check_columns, check_parts, gravity, located_problems
from desktopapp.spreadsheets.importing.mappings import Mappings, remembered
from desktopapp.spreadsheets.importing.saved import is_ours, names_in, plain_values, untouched_parts
from desktopapp.spreadsheets.importing.shaping.merging import merge, usable_network
from desktopapp.spreadsheets.importing.shaping.spelling import respell
from desktopapp.spreadsheets.importing.surveying.accounting import Page, account_for
from desktopapp.spreadsheets.importing.surveying.column_sifting import sift_columns
from desktopapp.spreadsheets.importing.surveying.sifting import sift_rows
from desktopapp.spreadsheets.importing.surveying.survey import survey
from desktopapp.spreadsheets.importing.surveying.tidying import tidied
from desktopapp.spreadsheets.importing.surveying.withdrawn import drop_withdrawn
from desktopapp.spreadsheets.importing.words.known_names import KnownNames
from desktopapp.spreadsheets.saved.about import Contents, find_about
from desktopapp.spreadsheets.saved.extras import FORMAT_VERSION, own_sheet_names, restore
from desktopapp.spreadsheets.teaching import fitting, store
from desktopapp.spreadsheets.teaching.turning import in_the_file, turned


@dataclass(frozen=True)
class Reading:
    scenario: Scenario | None  # None when nothing could be read
    problems: tuple[Problem, ...]
    ours: bool = False  # written by Bombeio
    cell_of: Callable[[Place], str | None] = field(default=lambda _: None, compare=False)  # in the file
    left_out: tuple[Remark, ...] = ()  # the rows of its tables that do not count
    doubts: tuple[Problem, ...] = ()  # those of its problems that are of the file, and not of the plan
    layout: str = ""  # the name of the taught layout that it was read with
    laid_over: Plan | None = None  # the plan that --network gave, for the command line to compare


@dataclass(frozen=True)
class Preview:
    """A reading, and how it came about."""

    reading: Reading
    parts: Sequence[Part]
    findings: Findings
    layout: Layout  # whole: what was taught, and what was guessed
    sheets: Sequence[Sheet] = ()
    pages: Sequence[Page] = ()


def read_workbook(path: Path, network: Scenario | None = None, layout: str | Path | None = None) -> Reading:
    """The file's tables laid over `network`, with what the user has taught. A bad file does not raise.

    `layout` is a layout file, or a kept layout's name. Without it, any kept one that fits is used.
    """
    try:
        sheets = read_sheets(path)
        fitted = (
            fitting.fit(store.find(layout), sheets) if layout else fitting.recognise(sheets, store.kept())
        )
    except UserError as refusal:
        return Reading(None, (error(refusal.message),))
    reading = preview(sheets, path.stem, network, remembered(), fitted).reading
    if fitted:
        return _as_in_the_file(reading, fitted.turned_sheets)
    if reading.ours:
        return reading
    return replace(reading, problems=(*reading.problems, *map(warning, store.damaged())))


def _as_in_the_file(reading: Reading, turned_sheets: tuple[str, ...]) -> Reading:
    def back(cell: str | None) -> str | None:
        return cell and in_the_file(cell, turned_sheets)

    return replace(
        reading,
        problems=tuple(replace(problem, cell=back(problem.cell)) for problem in reading.problems),
        doubts=tuple(replace(problem, cell=back(problem.cell)) for problem in reading.doubts),
        left_out=tuple(Remark(in_the_file(cell, turned_sheets), why) for cell, why in reading.left_out),
        cell_of=lambda place: back(reading.cell_of(place)),
    )


def preview(
    sheets: Sequence[Sheet],
    name: str,
    network: Scenario | None,
    mappings: Mappings,
    layout: Layout | None = None,
) -> Preview:
    """`name` is for a plan that has none. `mappings` are remembered answers. `layout` is of these sheets."""
    layout = layout or Layout()
    findings = Findings({**mappings, **{answer.topic: answer.means for answer in layout.answers}})
    for cell, change in layout.changes:
        findings.warn(
            Message("Since the layout “{name}” was taught: {change}", name=layout.name, change=change),
            cell or None,
        )
    ours = is_ours(sheets)
    values = plain_values(sheets) if ours else {}
    about = find_about(values)
    if about and (about.version or 0) > FORMAT_VERSION:
        return Preview(Reading(None, tuple(restore(Plan(), values)[1]), ours), (), findings, layout)
    saved = about is not None and about.contents is not Contents.TEMPLATE
    exact = untouched_parts(about, values) if about and saved else {}
    for sheet in (sheet for sheet in sheets if sheet.name in exact):  # a line through a row changes no value
        if any(cell.struck for cells in sheet.rows.values() for cell in cells.values()):
            del exact[sheet.name]
    skipped = own_sheet_names(values) | exact.keys()
    taken = {part.table.key for part in exact.values()}
    names = KnownNames(network.plan if network and not saved else Plan())
    names.add(names_in(exact.values()))
    clean = [
        tidied(turned(sheet) if sheet.name in layout.turned_sheets else sheet, findings)
        for sheet in sheets
        if sheet.name not in skipped
    ]
    pages = survey(clean, layout, names, findings, taken if saved else None)
    taken |= {found.table.key for page in pages for found in page.read if found.table}
    if not taken:
        for page in pages:
            account_for(page, lambda _: Severity.WARNING, findings)
        reading = Reading(None, (_no_tables(), *findings.problems), ours)
        return _preview(reading, (), layout, pages, names, findings)
    if saved and all(key in taken for key, table in TABLES.items() if table.required):
        network = None  # it is a whole plan: a table that it lacks is empty
    base = network.plan if network else Plan()
    for found in (found for page in pages for found in page.read):
        sift_rows(found, names, saved, findings)
        sift_columns(found, names, bool(layout.changes), findings)
        drop_withdrawn(found, saved, findings)
    read = read_tables(
        pages, name, layout, names, base, ours, saved, bool(network and network.revisions), findings
    )
    parts = [*exact.values(), *(part for _, part in read)]
    unread = partial(gravity, parts=parts, base=base, names=names, changed=bool(layout.changes))
    for page in pages:
        account_for(page, (lambda _: Severity.WARNING) if saved else unread, findings)
    base = usable_network(parts, base, findings)
    respell(parts, base, findings)
    parts = finish(parts, base, saved, findings)
    draft, days = merge(parts, base, findings)
    for source, part in read:
        if source and part in parts:
            check_columns(source, part, draft[part.table.key], findings)
    check_parts(parts, base, findings)
    settings = draft[SETTINGS.key][0].values
    if not saved and not settings["name"]:
        settings["name"] = name
    plan = plan_of(draft, days)
    scenario, lost = (network.with_plan(plan), []) if network else restore(plan, values)
    problems = (*located_problems(plan, draft, parts, findings), *lost)
    cell_of = partial(address_of, draft=draft, parts=parts)
    return _preview(Reading(scenario, problems, ours, cell_of), parts, layout, pages, names, findings)


def _no_tables() -> Problem:
    message = Message(
        "No table of a plan was found in this file. A table is known by its headers, "
        "such as Site, Product and Initial stock."
    )
    return error(message)


def _preview(
    reading: Reading,
    parts: Sequence[Part],
    taught: Layout,
    pages: Sequence[Page],
    names: KnownNames,
    findings: Findings,
) -> Preview:
    """Questions stand in the order of their cells, so that an answer moves none of the others."""
    order = {page.sheet.name: index for index, page in enumerate(pages)}

    def place(cell: str) -> tuple[int, int, int]:
        spot = Spot.at(cell)
        return order.get(spot.sheet, -1), spot.row, spot.column

    findings.questions = dict(sorted(findings.questions.items(), key=lambda item: place(item[1].cell)))
    left_out = tuple(sorted(findings.left_out, key=lambda remark: place(remark.cell)))
    layout = described(taught, pages, names, findings.start)
    reading = replace(reading, left_out=left_out, doubts=tuple(findings.problems), layout=layout.name)
    return Preview(reading, parts, findings, layout, [page.sheet for page in pages], pages)
