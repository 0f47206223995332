"""How did the week go? One page that sets the week as it ran against its first issue."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from desktopapp.domain.orders.changes import ChangeKind, changes
from desktopapp.domain.questions.review import Pumped, Review, review
from desktopapp.domain.rules.tariff import in_reais
from desktopapp.presentation.language import number, tr, tr_count
from desktopapp.presentation.order_words import change_sentence
from desktopapp.reports.drawing.canvas import Align
from desktopapp.reports.drawing.sheet import Page, Sheet
from desktopapp.reports.drawing.table import BODY, STRONG, USUAL, Cell, Column, Density, Group, Row, Table

_DENSITIES = (USUAL, Density(8, 1.6), Density(7.5, 1.0), Density(7, 0.6))
_ROWS_ON_A_PAGE = 62  # at the last density


def review_pages(sheet: Sheet) -> list[Page]:
    week = review(sheet.assessment)
    issued, ran = week.issued, week.ran
    products = [p for p in sheet.model.products if p in issued.by_product or p in ran.by_product]
    groups = [
        Group(list(_totals(sheet, week)), tr("Whole network")),
        Group([_row(name, *_volumes(week, name)) for name in ran.by_line], tr("Volume by pipeline (m³)")),
        Group(
            [_row(p, issued.by_product.get(p, 0), ran.by_product.get(p, 0)) for p in products],
            tr("Volume by product (m³)"),
        ),
    ]
    room = _ROWS_ON_A_PAGE - sum(len(group.rows) + 1 for group in groups)
    groups.append(Group(_order_rows(sheet, week, room), tr("Orders changed since the first issue")))
    figures = (tr("First issue"), tr("As it ran"), tr("Difference"))
    columns = (Column(" ", widest=170), *(Column(text, Align.RIGHT) for text in figures), Column(""))
    table = Table(columns, groups, list(_lead(sheet, week)))
    return table.pages(sheet, tr("How did the week go?"), _DENSITIES)


def _lead(sheet: Sheet, week: Review) -> Iterator[str]:
    yield tr(
        "The first issue is revision {number}, of {moment}. Both are priced at the plan's present tariffs.",
        number=week.first.number,
        moment=week.first.issued_at,
    )
    if week.actuals_until is None:
        yield tr("No actuals have been recorded, so “As it ran” is the present schedule.")
    elif week.actuals_until < sheet.end:
        yield tr(
            "Actuals go up to {moment}. From then on, “As it ran” is the schedule.", moment=week.actuals_until
        )


def _totals(sheet: Sheet, week: Review) -> Iterator[Row]:
    before, after = week.issued.total, week.ran.total
    yield _row(tr("Volume (m³)"), before.volume, after.volume, strong=True)
    yield _row(tr("Interfaces"), before.interfaces, after.interfaces, strong=True)
    yield _row(tr("Pumping at peak (h)"), before.peak_hours, after.peak_hours, decimals=1, strong=True)
    yield _row(
        tr("Cost (R$)") if in_reais(sheet.plan) else tr("Cost (points)"),
        week.issued.cost,
        week.ran.cost,
        strong=True,
    )
    if week.issued.energy is not None and week.ran.energy is not None:
        yield _row(tr("Energy (R$)"), week.issued.energy, week.ran.energy, strong=True)


def _volumes(week: Review, line: str) -> tuple[float, float, str]:
    """With whatever else differs on the line."""
    before, after, remarks = week.issued.by_line.get(line, Pumped(0, 0, 0)), week.ran.by_line[line], []
    if before.interfaces != after.interfaces:
        remarks.append(tr("Interfaces: {old} → {new}.", old=before.interfaces, new=after.interfaces))
    if round(before.peak_hours, 1) != round(after.peak_hours, 1):
        remarks.append(tr("At peak: {old:.1f} → {new:.1f} h.", old=before.peak_hours, new=after.peak_hours))
    return before.volume, after.volume, " ".join(remarks)


def _row(name: str, old: float, new: float, remark: str = "", decimals: int = 0, strong: bool = False) -> Row:
    change = round(new, decimals) - round(old, decimals)
    difference = f"{'+' if change > 0 else '−'}{number(abs(change), decimals)}" if change else "–"
    texts = (name, number(old, decimals), number(new, decimals), difference)
    return Row((*(Cell(text, STRONG if strong else BODY) for text in texts), Cell(remark)))


def _order_rows(sheet: Sheet, week: Review, room: int) -> list[Row]:
    """As many changes are spelt out as the page has room for."""
    kinds, revisions = Counter(change.kind for change in week.changes), sheet.assessment.scenario.revisions
    tally = tr(
        "First issued: {orders}. Moved: {moved}. Resized: {resized}. Cancelled: {cancelled}. Added: {added}.",
        orders=len(week.first.orders),
        **{kind.value: kinds[kind] for kind in ChangeKind},
    )
    # Straight after their tally: below the revisions they would read as the last one's.
    lines = [change_sentence(change) for change in week.changes]
    issues = [
        tr("Revision {number}, issued {moment}", number=new.number, moment=new.issued_at)
        + ": "
        + tr_count("{count} change", "{count} changes", len(changes(old.orders, new.orders)))
        + f". {new.note}"
        for old, new in pairwise(revisions)
    ]
    if (more := len(lines) - max(1, room - 3 - len(issues))) > 1:
        lines[-more:] = [tr("And {count} more.", count=more)]
    return [Row((Cell(tally, STRONG),)), *(Row((Cell(line),)) for line in (*lines, *issues))]
