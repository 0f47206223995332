"""For the scheduler: the broken limits by cause, and the changes, warnings and costs."""

from collections.abc import Iterable, Iterator

from desktopapp.domain.diagnosis.causes import troubles
from desktopapp.domain.rules.energy import energy_by_line, energy_by_site, energy_cost
from desktopapp.presentation.costs import cost_parts, cost_text, energy_notes
from desktopapp.presentation.language import number, tr
from desktopapp.presentation.marked_orders import change_sentences, changes_title
from desktopapp.presentation.sentences import problem_sentence, reais, violation_sentence
from desktopapp.presentation.trouble_words import main_cause, other_causes
from desktopapp.presentation.verdicts import verdict
from desktopapp.reports.drawing.canvas import Align
from desktopapp.reports.drawing.sheet import Page, Sheet
from desktopapp.reports.drawing.table import BODY, STRONG, Cell, Column, Group, Row, Table
from desktopapp.reports.drawing.typeface import GREY, Style


def violation_pages(sheet: Sheet) -> list[Page]:
    groups = []
    for trouble in troubles(sheet.assessment):
        rows = _sentences(violation_sentence(sheet.replay, each) for each in trouble.violations)
        if others := other_causes(sheet.assessment, trouble):
            rows += _sentences([others], Style(colour=GREY))
        groups.append(Group(rows, main_cause(trouble)))
    table = Table([Column("")], groups, [verdict(sheet.assessment)])
    return table.pages(sheet, tr("Broken limits")) if groups else []


def note_pages(sheet: Sheet) -> list[Page]:
    assessment, groups = sheet.assessment, []
    if changes := change_sentences(assessment):
        groups.append(Group(_sentences(changes), changes_title(assessment)))
    warnings = [problem_sentence(p) for p in assessment.problems]
    groups.append(Group(_sentences(warnings or [tr("There are no warnings.")]), tr("Warnings")))
    week = sheet.plan, sheet.replay
    parts = (f"{title}: {cost_text(sheet.plan, amount)}" for title, amount in cost_parts(*week).items())
    groups.append(Group(_sentences(parts), tr("Cost"), cost_text(sheet.plan, sheet.replay.cost)))
    if (cost := energy_cost(*week)) is not None:
        groups.append(
            Group([*_energy_rows(sheet), *_sentences(energy_notes(*week))], tr("Energy"), reais(cost))
        )
    columns = (Column(""), Column(""), *[Column("", Align.RIGHT)] * 5, Column(""))
    return Table(columns, groups).pages(sheet, tr("Notes on the schedule"))


def _sentences(texts: Iterable[str], style: Style = BODY) -> list[Row]:
    return [Row((Cell(text, style),)) for text in texts]


def _energy_rows(sheet: Sheet) -> Iterator[Row]:
    titles = (tr("Site"), tr("Pipeline"), tr("Hours pumped"), tr("Hours at peak"), "MWh", tr("Cost"))
    yield Row((*(Cell(title, STRONG) for title in (*titles, tr("Site's total"))), Cell()))
    uses = energy_by_line(sheet.plan, sheet.replay)
    for site, cost in energy_by_site(sheet.plan, sheet.replay).items():
        for index, use in enumerate(use for use in uses if use.site == site):
            figures = (Cell(number(value, 1)) for value in (use.hours, use.peak_hours, use.energy))
            costs = Cell(reais(use.cost)), Cell("" if index else reais(cost), STRONG)
            yield Row((Cell(site, STRONG), Cell(use.pipeline), *figures, *costs, Cell()), continues=index > 0)
