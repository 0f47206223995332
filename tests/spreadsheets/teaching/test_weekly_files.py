"""Thirty invented weekly files: untaught, after one teaching, and with the next week's dates and numbers."""

import json
import re
from collections import Counter
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

import pytest

from desktopapp.domain.plan import FlowKind
from desktopapp.domain.problems import has_errors
from desktopapp.domain.rules.outages import OUTAGES
from desktopapp.spreadsheets.cells.dates import swapped
from desktopapp.spreadsheets.formats.files import read_sheets
from desktopapp.spreadsheets.formats.grid import Cell
from desktopapp.spreadsheets.importing.layout import Spot
from desktopapp.spreadsheets.reading import preview
from desktopapp.spreadsheets.teaching import corrections as say
from tests.spreadsheets.teaching.lessons import Lesson

FOLDER = Path(__file__).parent / "weekly_files"
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
WEEK, LESS = timedelta(weeks=1), 0.75
NOT_READ_UNTAUGHT = {
    "sap-stock-list.txt",
    "refining-and-market.xlsx",
    "site-over-product.xlsx",
    "port-list.xlsx",
}


def sap(lesson):
    lesson.column("sap-stock-list.txt!C3", "site").column("sap-stock-list.txt!E3", "product")
    lesson.say(say.give_setting, "start").answer("sap-stock-list.txt!A1", "opening")


def by_site_and_product(lesson):
    for top, right in ((2, 17), (14, 13)):
        corner = f"Previsão!A{top + 1}"
        lesson.correct(say.set_heading, corner, top, "site")
        lesson.across(f"Previsão!C{top + 1}", right - 2, "amount", "product")
        lesson.correct(say.give, corner, "kind", Spot("Previsão", top - 1, 1))


def port(lesson):
    lesson.column("Navios!E2", "start").column("Navios!F2", "end").column("Navios!C2", "kind")
    lesson.answer("Navios!C3", "demand").answer("Navios!C6", "production")


LESSONS = {
    "sap-stock-list.txt": sap,
    "dates-turned-round.xlsx": lambda lesson: lesson.correct(say.set_dates, "Navios!A1", "swapped"),
    "refining-and-market.xlsx": lambda lesson: lesson.table("Mercado!A3", "tanks").column(
        "Mercado!C3", "demand"
    ),
    "site-over-product.xlsx": by_site_and_product,
    "port-list.xlsx": port,
    "by-customer.xlsx": lambda lesson: lesson.answer("Demanda!D14", "add"),
    "trading-line-up.xlsx": lambda lesson: lesson.correct(say.give, "Liftings!A3", "kind", text="demand"),
    "two-row-line-up.xlsx": lambda lesson: lesson.correct(say.give, "Navios!A3", "kind", text="demand"),
    "maintenance-plan.xlsx": lambda lesson: lesson.answer("Manutenção!F6", "leave"),
    "department-workbook.xlsx": lambda lesson: lesson.correct(
        say.give, "4-Mercado local!A3", "kind", text="demand"
    ),
    "sheet-per-week.xlsx": lambda lesson: lesson.say(say.pass_over_sheet, "Sem 08"),
}


@cache
def sheets_of(name):
    return read_sheets(FOLDER / name)


@cache
def whole(name):
    return preview(sheets_of(name), "", None, {}).reading.scenario


def network_for(name):
    return whole("network.xlsx") if CASES[name]["network"] else None


def facts(plan, later=timedelta(), scale=1):
    """What makes the week what it is, whichever tables give it."""
    start = plan.settings.start + later
    days = [start.date() + timedelta(days=k) for k in range(7)]
    figures = Counter()
    for tank in plan.tanks:
        figures[tank.site, tank.product] += tank.initial
        for kind in FlowKind:
            figures.update(
                {(tank.site, tank.product, kind, day): getattr(tank, kind.value) or 0 for day in days}
            )
    for row in plan.forecast:
        figures.update(
            {(row.site, row.product, row.kind, day + later): volume for day, volume in row.volumes}
        )
    for ship in plan.movements:
        figures[ship.site, ship.product, ship.kind, ship.start + later, ship.end + later] += ship.volume
    outages = {(row.pipeline, row.start + later, row.end + later) for row in OUTAGES.rows_in(plan)}
    return start, {key: round(v * scale) for key, v in figures.items() if v}, outages, set(plan.line_fill)


def later_text(text):
    def by_number(found):
        day = (
            datetime(int(found[4] or (2026 if found[3] == "12" else 2027)), int(found[3]), int(found[1]))
            + WEEK
        )
        return f"{day:%d}{found[2]}{day:%m}" + (f"{found[2]}{day.year}" if found[4] else "")

    text = re.sub(r"\b(\d\d)([/.])(\d\d)(?:\2(\d{4}))?\b", by_number, text)
    return re.sub(r"(?i)\b\d\d?(?=[ /]mar\b)", lambda found: str(int(found[0]) + 7), text)


def later_cell(cell, scaled, turned):
    value = cell.value
    if isinstance(value, datetime):
        value = swapped(swapped(value) + WEEK) if turned else value + WEEK
        value = f"{value:%d/%m/%Y %H:%M}" if turned and value.day > 12 else value
    elif scaled and isinstance(value, int | float):
        value *= LESS
    elif scaled and re.fullmatch(r"[\d.]+,\d+ *", value):
        value = str(float(value.replace(".", "").replace(",", ".")) * LESS).replace(".", ",")
    elif isinstance(value, str):
        value = later_text(value)
    return cell._replace(value=value, merged_from=cell.merged_from and cell.merged_from + 2)


def next_weeks(name, layout):
    """With its dates a week on, its stocks and flows smaller, and its tables two rows down."""

    def is_scaled(sheet, row, at):
        block = layout.block_at(sheet.name, row, at) or layout.block_at(sheet.name, row - 1, at)
        flows = (
            "initial",
            "amount",
            "production",
            "demand",
            *["volume"] * bool(block and block.table == "movements"),
        )
        return block and row >= block.first and block.meaning(at).key in flows

    for sheet in sheets_of(name):
        turned = name == "dates-turned-round.xlsx" and sheet.name == "Navios"
        rows = {
            row + 2: {at: later_cell(cell, is_scaled(sheet, row, at), turned) for at, cell in cells.items()}
            for row, cells in sheet.rows.items()
        }
        if sheet.name.startswith("Sem 0"):
            yield sheet
        if sheet.name != "Sem 08":
            yield replace(sheet, name=sheet.name.replace("Sem 09", "Sem 10"), rows=rows)


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case["right"]])
def test_a_file_is_right_or_asked_about_and_once_taught_is_read_every_week(name):
    case, network = CASES[name], network_for(name)
    right, lesson = whole(case["right"]).plan, Lesson(sheets_of(name), network)
    untaught = lesson.shown.reading
    if name in NOT_READ_UNTAUGHT:
        assert has_errors(untaught.problems)
    elif not {Spot.at(cell)[:2] for cell in case["or_names"]} & {
        Spot.at(c or "")[:2] for c, _ in lesson.told
    }:
        assert facts(untaught.scenario.plan) == facts(right)
    assert case["kind"] != "innocent" or (lesson.told, lesson.shown.findings.questions) == ([], {})
    LESSONS.get(name, lambda _: None)(lesson)
    lesson.keep()
    again = Lesson(sheets_of(name), network)
    assert facts(again.plan) == facts(right)
    if right.settings.start == whole("network.xlsx").plan.settings.start:  # stocks alone
        plan = Lesson(next_weeks(name, again.shown.layout), network).plan
        assert [tank.initial for tank in plan.tanks] == [tank.initial * LESS for tank in right.tanks]
        return
    following = Lesson(next_weeks(name, again.shown.layout), network and again.shown.reading.scenario)
    assert following.shown.layout.name == "Semanal"
    assert facts(following.plan) == facts(right, WEEK, LESS)


def test_a_failed_reading_is_an_error_even_in_a_taught_layout():
    name = "historian-gap.xlsx"
    Lesson(sheets_of(name), network_for(name)).keep()
    assert [cell for cell, _ in Lesson(sheets_of(name), network_for(name)).told] == ["Estoques!E14"]
    sheets = [replace(sheet, rows=dict(sheet.rows)) for sheet in sheets_of(name)]
    sheets[1].rows[14] = sheets[1].rows[14] | {5: Cell(4000)}
    assert Lesson(sheets, network_for(name)).plan.tanks[12].initial == 4000
