"""The sheets of the schedule, its outlook and the locks. People may edit them, so each cell is checked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.model import Model
from desktopapp.domain.names import known_spelling, suggestion
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Label, Message, Problem, error, warning
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Lock, Schedule
from desktopapp.domain.tables import TABLES
from desktopapp.presentation.colours import product_colours
from desktopapp.presentation.language import say, tr
from desktopapp.spreadsheets.layout.sheet_design import (
    BODY,
    TEXT,
    WEEKDAY_AND_TIME,
    Cell,
    Look,
    Sheet,
    body_cell,
    headers,
    note,
    product_look,
)
from desktopapp.spreadsheets.saved.exact_values import (
    DASHES,
    Rows,
    as_text,
    as_whole_number,
    at,
    escaped,
    is_label,
    reference,
    unescaped,
)

SCHEDULE = Label("Schedule", "Programação")
SCHEDULE_AHEAD = Label("Schedule ahead", "Programação à frente")
LOCKS = Label("Locks", "Fixações")
SCHEDULE_HEADERS = (Label("Period", "Período"), Label("Starts", "Começa"))
LOCK_HEADERS = (
    Label("Pipeline", "Duto"),
    Label("First period", "Primeiro período"),
    Label("Last period", "Último período"),
    Label("Product", "Produto"),
)
REST = "–"
MOST_PERIODS = 366 * 24
TAB_COLOUR = "#009E73"

_PEAK_FILL = "#FFE9B3"
_RESTING = Look(TEXT, colour="#808080", align="center", border="cell")


def schedule_sheets(assessment: Assessment) -> Iterator[Sheet]:
    scenario, model = assessment.scenario, assessment.model
    if scenario.schedule:
        legend = tr(
            "What each pipeline pumps in each period; a dash is a rest. "
            "Yellow times touch peak hours, grey cells are outages and boxed cells are locked."
        )
        yield _grid_sheet(SCHEDULE, legend, scenario, scenario.schedule, model)
    if scenario.locks:
        yield _locks_sheet(scenario)


def outlook_sheets(assessment: Assessment) -> Iterator[Sheet]:
    if outlook := assessment.scenario.outlook:
        legend = tr(
            "Tentative: a way through the weeks ahead, from which the next optimisation starts. "
            "These are not orders. Within the plan's own days, only the sheet {sheet} counts.",
            sheet=SCHEDULE,
        )
        scenario = replace(assessment.scenario, locks=frozenset())
        yield _grid_sheet(SCHEDULE_AHEAD, legend, scenario, outlook, assessment.ahead or assessment.model)


def _grid_sheet(
    label: Label, legend: str, scenario: Scenario, schedule: Schedule, model: Model | None
) -> Sheet:
    """The periods run down and the lines across, so that a week fits one page."""
    lots, colours = dict(schedule.rows), product_colours(scenario.plan)
    lines = [name for name in dict.fromkeys([*scenario.plan.routes, *lots]) if name in lots]
    locked = {(lock.pipeline, lock.period) for lock in scenario.locks}
    closed = {(line.name, period) for line in model.routes for period in line.closed} if model else set()
    rows = [note(legend), headers([*SCHEDULE_HEADERS, *map(escaped, lines)])]
    for period in range(max(map(len, lots.values()), default=0)):
        row = _period_cells(model, period)
        for name in lines:
            value, look = (
                _lot_cell(lots[name][period], colours)[:2] if period < len(lots[name]) else Cell()[:2]
            )
            look = look._replace(border=row[0].look.border, hatched=(name, period) in closed)
            row.append(
                Cell(value, look._replace(border="box", bold=True) if (name, period) in locked else look)
            )
        rows.append(row)
    return Sheet(say(label), rows, header_rows=2, header_columns=2, tab_colour=TAB_COLOUR, widths={0: 8})


def _period_cells(model: Model | None, period: int) -> list[Cell]:
    look = BODY._replace(align="center")
    if model is None or period >= model.periods:
        return [Cell(period + 1, look), Cell(None, look)]
    moment = model.moment(period)
    if moment.hour < model.period_hours:
        look = look._replace(border="day")
    fill = _PEAK_FILL if any(line.peak_share[period] for line in model.lines) else None
    clock = look._replace(number_format=say(WEEKDAY_AND_TIME), fill=fill)
    return [Cell(period + 1, look), Cell(moment.replace(microsecond=0), clock)]


def _lot_cell(product: str | None, colours: dict[str, str]) -> Cell:
    return Cell(REST, _RESTING) if product is None else Cell(escaped(product), product_look(colours, product))


def _locks_sheet(scenario: Scenario) -> Sheet:
    colours = product_colours(scenario.plan)
    advice = tr("The optimiser keeps these periods as they are. A dash locks the pipeline at rest.")
    rows = [note(advice), headers(LOCK_HEADERS)]
    locks = sorted(scenario.locks, key=lambda lock: (lock.pipeline, lock.period, lock.product or ""))
    for (pipeline, product, _), run in groupby(
        enumerate(locks), key=lambda item: (item[1].pipeline, item[1].product, item[1].period - item[0])
    ):
        periods = [lock.period + 1 for _, lock in run]
        rows.append(
            [*map(body_cell, (escaped(pipeline), periods[0], periods[-1])), _lot_cell(product, colours)]
        )
    return Sheet(say(LOCKS), rows, header_rows=2, tab_colour=TAB_COLOUR)


@dataclass
class SheetReader:
    """Reads one of our own sheets, and gathers its problems."""

    name: str
    rows: Rows
    plan: Plan
    edited: bool  # by hand, so that names may be spelt loosely
    problems: list[Problem] = field(default_factory=list)
    _names: dict[tuple[str, str], str] = field(default_factory=dict)

    def schedule(self) -> Schedule | None:
        header = self.header_row(SCHEDULE_HEADERS)
        if header is None:
            return None
        columns = self._line_columns(header)
        lots: dict[str, dict[int, str | None]] = {name: {} for name in columns.values()}
        seen: set[int] = set()
        for row in self.body(header):
            period = self._period(row, 0)
            if period in seen:
                self.fail(Message("Period {period} is listed twice.", period=str(period + 1)), row, 0)
            elif period is not None:
                seen.add(period)
                for column, name in columns.items():
                    if at(self.rows[row], column) is not None:
                        lots[name][period] = self._product(row, column)
        if missing := sorted(set(range(max(seen, default=0))) - seen):
            numbers = tuple(str(period + 1) for period in missing)
            message = Message("These periods have no row, so every line rests: {periods}.", periods=numbers)
            self.problems.append(warning(message, cell=reference(self.name, header, 0)))
        return Schedule.of({n: map(row.get, range(max(row, default=-1) + 1)) for n, row in lots.items()})

    def locks(self) -> frozenset[Lock]:
        header = self.header_row(LOCK_HEADERS)
        if header is None:
            return frozenset()
        locked: dict[tuple[str, int], str | None] = {}
        for row in self.body(header):
            found = list(self._locks_in(row))
            if any(locked.get((name, period), product) != product for name, period, product in found):
                self.fail(Message("An earlier row locks some of these periods differently."), row, 3)
            else:
                locked |= {(name, period): product for name, period, product in found}
        return frozenset(Lock(*key, product) for key, product in locked.items())

    def header_row(self, labels: Sequence[Label]) -> int | None:
        for index, row in enumerate(self.rows):
            if all(is_label(at(row, column), label) for column, label in enumerate(labels)):
                return index
        self.fail(Message("This sheet needs a row of headers that begins: {headers}.", headers=labels), 0, 0)
        return None

    def body(self, header: int) -> Iterator[int]:
        for index in range(header + 1, len(self.rows)):
            if any(at(self.rows[index], column) is not None for column in range(len(self.rows[index]))):
                yield index

    def _line_columns(self, header: int) -> dict[int, str]:
        columns: dict[int, str] = {}
        for column in range(len(SCHEDULE_HEADERS), len(self.rows[header])):
            if at(self.rows[header], column) is not None:
                name = self._name("pipelines", header, column)
                if name in columns.values():
                    self.fail(Message("{name} is listed twice.", name=name), header, column)
                else:
                    columns[column] = name
        return columns

    def _locks_in(self, row: int) -> Iterator[Lock]:
        if at(self.rows[row], 0) is None:
            self.fail(Message("{column} is empty.", column=LOCK_HEADERS[0]), row, 0)
            return
        first = self._period(row, 1)
        last = first if at(self.rows[row], 2) is None else self._period(row, 2)
        pipeline, product = self._name("pipelines", row, 0), self._product(row, 3)
        if first is not None and last is not None:
            if last < first:
                self.fail(Message("The last period comes before the first."), row, 2)
            yield from (Lock(pipeline, period, product) for period in range(first, last + 1))

    def _period(self, row: int, column: int) -> int | None:
        number = as_whole_number(at(self.rows[row], column))
        if number is not None and 1 <= number <= MOST_PERIODS:
            return number - 1
        message = Message("A period is a whole number from 1 to {last}.", last=str(MOST_PERIODS))
        self.fail(message, row, column)
        return None

    def _product(self, row: int, column: int) -> str | None:
        value = at(self.rows[row], column)
        return None if value is None or as_text(value) in DASHES else self._name("products", row, column)

    def _name(self, table: str, row: int, column: int) -> str:
        """A name that the plan lacks is kept, since the plan may be at fault, and is reported once."""
        text = unescaped(as_text(self.rows[row][column]))
        if (table, text) not in self._names:
            known = self.plan.routes if table == "pipelines" else self.plan.names(table)
            name = (self.edited and text not in known and known_spelling(text, known)) or text
            self._names[table, text] = name
            if name not in known:
                message = _unknown(name, TABLES[table].label, suggestion(name, known))
                self.problems.append(warning(message, cell=reference(self.name, row, column)))
        return self._names[table, text]

    def fail(self, message: Message, row: int, column: int) -> None:
        self.problems.append(error(message, cell=reference(self.name, row, column)))


def _unknown(name: str, table: Label, close: str | None) -> Message:
    if close:
        return Message(
            "“{name}” is not in {table}. Did you mean {close}?", name=name, table=table, close=close
        )
    return Message("“{name}” is not in {table}.", name=name, table=table)
