"""The unit of each figure, from the nearest thing that names one: its cell, row, header, title or cover."""

from collections.abc import Sequence
from typing import NamedTuple

from desktopapp.domain.problems import Message
from desktopapp.domain.tables import TANKS, Column, UnitOfMeasure
from desktopapp.spreadsheets.cells import units
from desktopapp.spreadsheets.formats.grid import Cell
from desktopapp.spreadsheets.importing.figures.statements import Statement, heard_by, statements_in, topic_of
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.surveying.accounting import Page
from desktopapp.spreadsheets.importing.surveying.found import Found, Said, text_of
from desktopapp.spreadsheets.importing.words import captions, titles, vocabulary
from desktopapp.spreadsheets.importing.words.trade_words import AMOUNT
from desktopapp.spreadsheets.importing.words.vocabulary import heading

_YES, _NO, _DAY, _WEEK = "yes", "no", "day", "week"


class Scale(NamedTuple):
    factor: float | None = 1  # None for a unit that cannot be used, which the user has been told
    mass: bool = False
    unit: str = ""
    cell: str = ""  # answers for all the figures in this unit, so that a fault is told only once


class Scales:
    """For one table. `witnessed` says that the open plan can tell thousands from units."""

    def __init__(
        self, found: Found, page: Page, covers: Sequence[Said], witnessed: bool, findings: Findings
    ) -> None:
        self._found, self._witnessed, self._findings = found, witnessed, findings
        heard = heard_by(found, page, covers)
        self._own = [statement for said in heard.own for statement in statements_in(said)]
        self._shared = [statement for said in heard.shared for statement in statements_in(said)]
        of_rates = (
            said for said in heard.shared if vocabulary.quantities_named_in(said.text) & {*vocabulary.RATES}
        )
        self._weekly = next(
            (said for said in (*heard.own, *of_rates) if titles.is_weeks_total(said.text)), None
        )
        self._matrix_unit = (
            next(filter(None, map(_unit_of_quantity, heard.own)), "") if found.quantity else ""
        )
        self._known: dict[tuple[int, str, str, int], Scale] = {}
        self.assumed: str | None = None  # the cell of a note of thousands that was followed
        self.hinted: str | None = None  # and of one that was too vague to follow

    def of(self, row: int, at: int, column: Column, cell: Cell, typed: str = "") -> Scale:
        """`typed` is the unit that the cell's text has after its number."""
        if column.unit is None:
            return Scale()
        shown = cell.shown if isinstance(cell.value, int | float) else Cell("").shown
        own = typed or (shown.words if column.unit in units.VOLUMES and units.is_amount(shown.words) else "")
        lesson = self._found.lesson(at)
        if lesson and lesson.unit and not typed:
            source: Said | None = Said(lesson.unit, self._found.sheet.address(self._found.row, at))
        else:
            source = Said(own, self._found.sheet.address(row, at)) if own else self._in_row(row, at, column)
        key = (at, column.key, source.text if source else "", shown.divisor)
        if key not in self._known:
            scale = self._scale(at, column, source)
            given = units.measure(scale.unit)
            if scale.factor and given and given.size >= shown.divisor > 1:
                scale = scale._replace(factor=scale.factor / shown.divisor)  # the unit is of what is shown
            elif scale.factor not in (None, 1) and not scale.mass and scale.unit:
                message = Message("{column}: converted from {unit}.", column=_label(column), unit=scale.unit)
                self._findings.apply(message, scale.cell)
            self._known[key] = scale
            self._found.read_in.setdefault(at, scale.unit)
        return self._known[key]

    def _in_header(self, at: int, column: Column) -> str:
        found, text = self._found, self._found.header(at)
        own = text if units.is_amount(text) else heading(text).unit
        # Brackets after a day, a product or a line's contents may hold anything.
        free = column.day or found.quantity or at in found.crossed or found.columns[at].unit is None
        if (free and not units.is_amount(own)) or captions.is_qualifier(own):
            own = ""
        return own or found.units.get(at, "")

    def _in_row(self, row: int, at: int, column: Column) -> Said | None:
        """From a column of units, or from a balance's "Produção (t)"."""
        found, texts = self._found, text_of(self._found.sheet.rows[row])
        if column.unit not in units.VOLUMES:
            return None
        where = min(found.unit_columns, key=lambda where: (where < at, abs(where - at)), default=0)
        if texts.get(where, "-") != "-" and (where == at + 1 or not self._in_header(at, column)):
            return Said(texts[where], found.sheet.address(row, where))
        where = found.at("kind") or 0
        unit = vocabulary.split_unit(texts.get(where, ""))[1]
        return Said(unit, found.sheet.address(row, where)) if units.is_amount(unit) else None

    def _scale(self, at: int, column: Column, source: Said | None) -> Scale:
        header = self._found.sheet.address(self._found.row, at)
        own = "" if source else self._in_header(at, column)
        if source is None and (own or self._matrix_unit):
            source = Said(own or self._matrix_unit, header)
        stated = self._stated(column) if source is None and column.unit in units.VOLUMES else None
        unit, cell = source or (stated[:2] if stated else ("", header))
        daily = column.unit is UnitOfMeasure.PER_DAY or (
            column is AMOUNT and "day" not in self._found.given_keys
        )
        given = (
            units.measure(unit)
            if unit
            else units.Measure(UnitOfMeasure.VOLUME if daily else column.unit or UnitOfMeasure.VOLUME)
        )
        factor = units.factor(given, column)
        if (
            given
            and given.unit is UnitOfMeasure.VOLUME
            and daily
            and (weekly := self._says_weekly(at, header))
        ):
            self._findings.apply(Message("These are totals for the week, so each is divided by 7."), weekly)
            factor = given.scale / units.WEEK
        elif given and factor is None and {column.unit, given.unit} <= {*units.VOLUMES}:
            # "Volumes em mil m³" over a table speaks for its rates too. Over one column it is unclear.
            if stated or (
                given.unit is UnitOfMeasure.VOLUME and (not own or "day" in self._found.given_keys)
            ):
                factor = given.size
            elif given.unit is UnitOfMeasure.VOLUME and daily:
                return self._day_or_week(given, Said(unit, cell), column)
        mass = bool(given and given.mass)
        cell = header if stated and (mass or factor is None) else cell
        if factor is None:
            self._findings.error(wrong_unit(unit, column), cell)
        if stated and given and given.size >= units.THOUSAND:
            self.assumed = stated.cell
        return Scale(factor, mass, unit, cell)

    def _says_weekly(self, at: int, header: str) -> str | None:
        """The cell that says that the column's figures are a week's."""
        return header if heading(self._found.header(at)).weekly else self._weekly and self._weekly.cell

    def _day_or_week(self, given: units.Measure, said: Said, column: Column) -> Scale:
        message = Message("{column} is in {unit}, but for how long?", column=column.label, unit=said.text)
        options = {_DAY: Message("Each day"), _WEEK: Message("The whole week")}
        answer = self._findings.doubt("rate", said.cell, message, options, grave=True)
        return Scale(
            given.scale / (1 if answer == _DAY else units.WEEK) if answer else None, given.mass, *said
        )

    def _stated(self, column: Column) -> Statement | None:
        """The nearest plain statement that is about this column, or else about its table, or about all."""
        topic = topic_of(self._found, column)
        topics = {topic_of(self._found, other) for other in self._found.columns.values() if other.unit}
        fitting = (
            *(s for s in self._own if topic in s.topics),
            *(s for s in self._own if not s.topics),
            *(s for s in self._shared if topic in s.topics),
            *(s for s in self._own if topics & s.topics),
            *(s for s in self._shared if not s.topics),
        )
        if plain := next((statement for statement in fitting if statement.plain), None):
            return plain
        for statement in (*fitting, *self._own, *self._shared):
            given = units.measure(statement.unit)
            if given and not given.mass and given.size == 1:
                continue
            if given and not given.mass and given.size == units.THOUSAND and self._witnessed:
                self.hinted = self.hinted or statement.cell
            elif statement in fitting and self._is_meant(statement):
                return statement
        return None

    def _is_meant(self, statement: Statement) -> bool:
        message = Message(
            "This note speaks of {unit}, but the figures are read as m³. Are they in {unit}?",
            unit=statement.unit,
        )
        options = {_NO: Message("They are m³"), _YES: Message("They are {unit}", unit=statement.unit)}
        return self._findings.doubt("unit", statement.cell, message, options) == _YES


def wrong_unit(unit: str, column: Column) -> Message:
    assert column.unit is not None
    return Message(
        "The unit “{unit}” is not one that {column} can be in. Convert the figures to {expected}.",
        unit=unit,
        column=_label(column),
        expected=column.unit.value,
    )


def _label(column: Column) -> object:
    return AMOUNT.label if column.day else column.label


def _unit_of_quantity(title: Said) -> str:
    """Of a matrix's title, such as "Produção (m³/h)"."""
    column, unit = vocabulary.column_named(TANKS, title.text), heading(title.text).unit
    return unit if column and column.unit and not unit.isdigit() and not captions.is_qualifier(unit) else ""
