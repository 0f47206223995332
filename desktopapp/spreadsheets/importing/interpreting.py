"""From the tables as they stand on their sheets to parts of a plan."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import time

from desktopapp.domain.plan import Plan
from desktopapp.domain.tables import ACTUALS, FORECAST, PIPELINES, TANKS
from desktopapp.spreadsheets.cells.values import as_text
from desktopapp.spreadsheets.importing.entries import Part
from desktopapp.spreadsheets.importing.figures import starts
from desktopapp.spreadsheets.importing.figures.cell_reader import CellReader
from desktopapp.spreadsheets.importing.figures.densities import weigh
from desktopapp.spreadsheets.importing.figures.evidence import date_order, evidence
from desktopapp.spreadsheets.importing.figures.scales import Scales
from desktopapp.spreadsheets.importing.figures.table_reader import TableReader
from desktopapp.spreadsheets.importing.figures.usual import Expectations
from desktopapp.spreadsheets.importing.figures.witness import question_figures
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.layout import Layout
from desktopapp.spreadsheets.importing.shaping import bulletins
from desktopapp.spreadsheets.importing.shaping.completing import (
    complete,
    drop_helpers,
    number_parcels,
)
from desktopapp.spreadsheets.importing.shaping.logs import fit_actuals
from desktopapp.spreadsheets.importing.shaping.rearranging import rearranged
from desktopapp.spreadsheets.importing.shaping.reduced_flows import ask_reduced_flows, mark_reduced_flows
from desktopapp.spreadsheets.importing.shaping.spans import settle_moments, work_out_ends
from desktopapp.spreadsheets.importing.surveying.accounting import Page
from desktopapp.spreadsheets.importing.surveying.fields import fields_in_tables, loose_fields, with_taught
from desktopapp.spreadsheets.importing.surveying.found import Found, Said
from desktopapp.spreadsheets.importing.words.captions import is_signature
from desktopapp.spreadsheets.importing.words.known_names import KnownNames
from desktopapp.spreadsheets.importing.words.vocabulary import DENSITIES, SETTING_PAIRS


def read_tables(
    pages: Sequence[Page],
    name: str,
    layout: Layout,
    names: KnownNames,
    base: Plan,
    ours: bool,
    saved: bool,
    issued: bool,
    findings: Findings,
) -> list[tuple[Found | None, Part]]:
    """Each part, with the table that it came from. The settings go first, since dates hang on the start."""
    tables = [found for page in pages for found in page.read]
    fields = fields_in_tables(tables, findings)
    stated = {found: _stated(found, page, base) for page in pages for found in page.read}
    brings_week = bulletins.brings_a_week(
        {found.table.key for found in tables if found.table},
        {key for found in tables if found.table is TANKS for key in found.keys},
    )
    # The date over a control room's log, or over its gauges, is not the start of a week.
    usual = base.settings.start.time() if base.settings.start else time()
    bulletin = bulletins.as_log(findings) or (
        not brings_week and any(bulletins.is_within(said.at(usual), base) for said in stated.values())
    )
    weekly = any(found.table in (TANKS, FORECAST, SETTING_PAIRS) for found in tables)
    weekly = weekly and not (ours or bulletin)
    taught = [given for given in layout.settings if given.taught and not bulletin]
    fields = with_taught(
        [*fields, *(loose_fields(pages, findings) if weekly else ())], taught, pages, findings
    )
    cells = CellReader(evidence(tables, fields, base.settings.start, findings), findings, ours)
    listed = [found for found in tables if found.table is SETTING_PAIRS]
    settings = starts.settings_parts(fields, listed, cells, findings)
    stocked = weekly and any("initial" in found.keys or found.table is FORECAST for found in tables)
    told = any(given.key == "start" for given in taught)
    start = starts.settle_start(settings, pages if stocked else (), told, base, cells.convention, findings)
    cells.convention = replace(cells.convention, near=start)
    same_week = bulletins.as_log(findings) or (start == base.settings.start and not ours)
    same_week = same_week and (bulletin or all(found.table is not PIPELINES for found in tables))
    read: list[tuple[Found | None, Part]] = list(
        zip([*listed, *[None] * len(settings)], settings, strict=False)
    )
    covers = [said for page in pages if page.is_cover and not ours for _, _, said in page.notes()]
    placed = [(page, found) for page in pages for found in page.read if found not in listed]
    placed.sort(key=lambda each: each[1].table is not ACTUALS)  # undated gauges go by the log's end
    for page, found in placed:
        scales = Scales(found, page, [*covers, Said(name, found.address)], bool(base.tanks), findings)
        order = date_order(found, cells.convention, base.settings.horizon_days, findings)
        reader = TableReader(found, cells.in_order(order), scales, names, findings)
        part = reader.part()
        if not saved:
            mark_reduced_flows(found, reader.rows, findings)
        number_parcels(found, part, findings)
        settle_moments(part, findings)
        bulletins.end_running(part, stated[found], findings)
        if same_week:
            others = [said for other, said in stated.items() if other.table in (ACTUALS, TANKS)]
            log = [each for _, each in read if each.table is ACTUALS]
            bulletins.date_gauges(part, stated[found], others, log, brings_week, issued, base, findings)
        if part.table is TANKS and "moment" not in part.headers and part.entries:
            starts.doubt_stock_hours([found], start, findings)
        read += ((found, each) for each in rearranged(part, start, findings))
    return read


def _stated(found: Found, page: Page, base: Plan) -> bulletins.Stated:
    """By the header of its stocks, the lines over it, or its sheet's name."""
    if found.table not in (TANKS, ACTUALS):
        return bulletins.Stated()
    texts = [
        Said(" ".join(as_text(cell.value) for cell in cells.values()), page.sheet.address(row, min(cells)))
        for row, cells in reversed(page.lines.items())
        if row < found.row
    ]
    if at := found.at("initial"):
        texts.insert(0, Said(as_text(found.headers[at].value), page.sheet.address(found.row, at)))
    texts = [said for said in texts if not is_signature(said.text)]
    return bulletins.stated_in([*texts, Said(page.sheet.name, found.address)], base.settings.start)


def finish(parts: list[Part], base: Plan, saved: bool, findings: Findings) -> list[Part]:
    """Once names have their one spelling. A plan that we saved has been seen, so it is not second-guessed."""
    weigh(parts, findings)
    parts = [part for part in parts if part.table is not DENSITIES]
    read, expected = [part for part in parts if not part.exact], Expectations(base)
    for part in read:
        ask_reduced_flows(part, parts, base, findings)
    if not saved:
        question_figures(read, expected, findings)
    for part in read:
        work_out_ends(part, findings)
        complete(part, parts, base, expected, findings)
    parts = bulletins.with_measured(parts, base, findings)
    for part in parts:
        if not part.exact:
            drop_helpers(part)
    if not saved:
        parts = bulletins.only_the_log(parts, findings)
        starts.doubt_unchanged_start(parts, base, findings)
        fit_actuals(parts, base, findings)
    return parts
