"""The pumping orders: each site's, to be handed out, and the next 24 hours of all sites together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

from desktopapp.presentation.language import day_name, number, say, tr, weekday_name
from desktopapp.presentation.marked_orders import earlier_revision
from desktopapp.reports.control_room.instruction import Instruction, Operation, end_clock
from desktopapp.reports.control_room.site_week import SiteWeek, replanned_from
from desktopapp.reports.drawing.canvas import Align
from desktopapp.reports.drawing.sheet import Page, Sheet
from desktopapp.reports.drawing.table import BODY, STRONG, Cell, Column, Density, Group, Row, Table
from desktopapp.reports.drawing.typeface import ALARM, GREY

# Room to write by hand comes second to keeping a site on one page.
ROOMY = Density(8.5, 4.2)
_DENSITIES = (ROOMY, Density(8, 3), Density(8, 2), Density(7.5, 1.4), Density(7, 0.9))
_SIZE_WITH_TANKS = 7.2
_NEXT_DAY = timedelta(hours=24)
_UNTIMED = (
    Operation.REPLANNED,
    Operation.BROKEN,
    Operation.OUTAGE,
    Operation.REDUCED_FLOW,
    Operation.PEAK_STOP,
    Operation.TANK_OUTAGE,
    Operation.NEW_SERVICE,
)
_WRITING_WIDTH = 27


def order_pages(sheet: Sheet, week: SiteWeek, densities: Sequence[Density] = _DENSITIES) -> list[Page]:
    with_tanks = _names_tanks([week])
    rows = list(_rows(sheet, week.instructions, with_tanks)) or [
        Row((Cell(tr("Nothing to pump or receive.")),))
    ]
    if week.afterwards:
        rows.append(
            Row((Cell(tr("After the plan: {remarks}", remarks=" ".join(week.afterwards))),), opens=True)
        )
    lead = [*_revision_note(sheet), *week.briefing]
    table = Table(_columns(with_tanks), [Group(rows)], lead, _note(sheet, week.instructions))
    return table.pages(sheet, tr("Pumping orders: {site}", site=week.site), _fitted(with_tanks, densities))


def next_day_pages(sheet: Sheet, weeks: Sequence[SiteWeek]) -> list[Page]:
    start = replanned_from(sheet.plan, sheet.model)
    end = min(start + _NEXT_DAY, sheet.end)
    groups, shown, with_tanks = [], [], _names_tanks(weeks)
    for week in weeks:
        due = [
            row
            for row in week.instructions
            if row.start < start + _NEXT_DAY
            and not row.is_over(start)
            and row.operation is not Operation.REPLANNED
        ]
        groups.append(
            Group(
                list(_rows(sheet, due, with_tanks)),
                week.site,
                "" if due else tr("Nothing to pump or receive."),
            )
        )
        shown += due
    lead = [tr("From {start} to {end}.", start=start, end=end), *_revision_note(sheet)]
    table = Table(_columns(with_tanks), groups, lead, _note(sheet, shown))
    return table.pages(sheet, tr("The next 24 hours"), _fitted(with_tanks, _DENSITIES))


def _names_tanks(weeks: Sequence[SiteWeek]) -> bool:
    return any(row.from_tank or row.into_tank for week in weeks for row in week.instructions)


def _fitted(with_tanks: bool, densities: Sequence[Density]) -> Sequence[Density]:
    """The two columns of tanks leave no width for the larger sizes."""
    if not with_tanks:
        return densities
    return [each._replace(size=min(each.size, _SIZE_WITH_TANKS)) for each in densities]


def _columns(with_tanks: bool) -> tuple[Column, ...]:
    tanks = Column(tr("From tank"), widest=60), Column(tr("Into tank"), widest=60)
    return (
        Column(tr("Day")),
        Column(tr("Starts"), Align.RIGHT),
        Column(tr("Stops"), Align.RIGHT, 42),
        Column(tr("Operation"), widest=60),
        Column(tr("No."), Align.RIGHT, 26),
        Column(tr("Pipeline or ship"), widest=70),
        Column(tr("Product"), widest=60),
        *(tanks if with_tanks else ()),
        Column("m³", Align.RIGHT),
        Column(tr("Real start"), Align.CENTRE, _WRITING_WIDTH, blank=True),
        Column(tr("Real stop"), Align.CENTRE, _WRITING_WIDTH, blank=True),
        Column(tr("Remarks")),
    )


def _revision_note(sheet: Sheet) -> list[str]:
    return [tr("Note: {note}", note=sheet.revision_note)] if sheet.revision_note else []


def _note(sheet: Sheet, rows: Sequence[Instruction]) -> str:
    notes = []
    if any(row.operation in (Operation.RECEIVE, Operation.SWITCH) for row in rows):
        notes.append(tr("A receipt has the number of the batch that pushes it."))
    if any(row.operation is Operation.SWITCH for row in rows):
        notes.append(tr("Confirm each interface before switching tanks."))
    if earlier := earlier_revision(sheet.assessment):
        now = replanned_from(sheet.plan, sheet.model)
        if any(row.changed and not row.is_over(now) for row in rows):
            notes.append(
                tr("Rows with a black bar have changed since revision {number}.", number=earlier.number)
            )
        elif not any(row.changed and not row.cancelled for row in rows):
            notes.append(tr("No order here has changed since revision {number}.", number=earlier.number))
    return " ".join(notes)


def _rows(sheet: Sheet, instructions: Sequence[Instruction], with_tanks: bool) -> Iterator[Row]:
    """A day is named at its first row, so one with nothing to do takes no room."""
    now, previous = replanned_from(sheet.plan, sheet.model), None
    for each in instructions:
        day, past = each.start.date(), each.is_over(now)
        name = f"{weekday_name(day)} {day.day}" if each.start >= sheet.model.start else day_name(day)
        cells = _cells(each, with_tanks)
        if past:
            cells = tuple(Cell(cell.text, replace(BODY, colour=GREY)) for cell in cells)
        yield Row(
            (Cell(name, STRONG), *cells),
            opens=day != previous,
            continues=day == previous,
            marked=each.changed and not past,
            struck=each.cancelled,
            blanks=not (past or each.cancelled or each.operation in _UNTIMED),
        )
        previous = day


def _cells(each: Instruction, with_tanks: bool) -> tuple[Cell, ...]:
    start, operation = Cell(say(each.start.time()), STRONG), say(each.operation.value)
    remarks = " ".join(filter(None, each.remarks))
    if each.operation in (Operation.BROKEN, Operation.REPLANNED):
        style = replace(STRONG, colour=ALARM) if each.operation is Operation.BROKEN else STRONG
        return start, Cell(), Cell(f"{operation}. {remarks}", style)
    return (
        start,
        Cell(end_clock(each.end, each.start) if each.end else ""),
        Cell(operation, BODY if each.operation is Operation.RECEIVE else STRONG),
        Cell(", ".join(map(str, each.batches))),
        Cell(each.subject),
        Cell(each.product, STRONG),
        *([Cell(each.from_tank, STRONG), Cell(each.into_tank, STRONG)] if with_tanks else []),
        Cell("" if each.volume is None else number(each.volume, 0)),
        *(Cell(), Cell()),
        Cell(remarks, STRONG if each.cancelled or each.operation is Operation.SWITCH else BODY),
    )
