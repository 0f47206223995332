"""The open plan as a second witness: figures far from what it leads one to expect are questioned."""

import math
from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple

from desktopapp.domain.plan.cells import Unread
from desktopapp.domain.problems import Message
from desktopapp.domain.tables import FORECAST, LINE_FILL, MOVEMENTS, PIPELINES, Column
from desktopapp.spreadsheets.cells.units import THOUSAND, VOLUMES, WEEK
from desktopapp.spreadsheets.importing.entries import Entry, Part
from desktopapp.spreadsheets.importing.figures.usual import Expectations, Usual
from desktopapp.spreadsheets.importing.findings import Findings
from desktopapp.spreadsheets.importing.words.trade_words import AMOUNT
from desktopapp.spreadsheets.importing.words.vocabulary import RATES, columns_of

_A_PATTERN = 3  # figures that are odd in one way are a fault of their table, and not slips
_MANY_TANKS = 5  # too many to have emptied in one week
_CLOSE = 1.4  # a ratio within this factor of 7 is taken for a week's total
_FAR_ABOVE, _FAR_BELOW = 3, 5  # times the usual figures, for a whole table
_PERIODS = {
    1 / WEEK: Message("They are totals for the week"),
    1 / 30: Message("They are totals for the month"),
    1 / 24: Message("Divide by {factor}", factor=24),
    24: Message("They are per hour"),
}
_MANY_CARGOES = 4  # usual ones make the most that a site could handle
_AS_WRITTEN = "1"


class Figure(NamedTuple):
    entry: Entry
    key: str
    value: float
    usual: Usual

    def fits(self, factor: float = 1) -> bool:
        return self.usual.low <= self.value * factor <= self.usual.high

    def is_cured_by(self, factor: float) -> bool:
        return not self.fits() and self.fits(factor)


def question_figures(parts: Sequence[Part], expected: Expectations, findings: Findings) -> None:
    """Lines and capacities go first, since the rest are held against them."""
    expected.learn(parts)
    for sizes in (True, False):
        for part in parts:
            for column, figures in _quantities(part, expected, sizes):
                _Witness(part, column, figures, findings).question()
        expected.learn(parts)


def _quantities(part: Part, expected: Expectations, sizes: bool) -> Iterator[tuple[Column, list[Figure]]]:
    groups = [(c, [c.key]) for c in columns_of(part.table) if c.unit in VOLUMES and c.key != "room"]
    if part.table is FORECAST:
        groups = [(AMOUNT, [key for key in part.headers if key[0].isdigit()])]
    for column, keys in groups:
        if (column.key == "capacity" or part.table is PIPELINES) is sizes:
            given = ((e, key, e.values.get(key)) for e in part.entries for key in keys)
            figures = [
                Figure(entry, key, value, usual)
                for entry, key, value in given
                if isinstance(value, float) and value > 0 and (usual := expected.of(part, entry, key))
            ]
            if figures:
                yield column, figures


class _Witness:
    """For one quantity of one table."""

    def __init__(self, part: Part, column: Column, figures: list[Figure], findings: Findings) -> None:
        self._part, self._column, self._figures, self._findings = part, column, figures, findings
        self._header = part.headers.get(figures[0].key, part.address)
        self._is_rate = column is AMOUNT or column.key in (*RATES, "rate")

    def question(self) -> None:
        if not (self._thousandfold() or (self._other_period() if self._is_rate else self._all_but_empty())):
            self._slips()

    def _thousandfold(self) -> bool:
        part, figures = self._part, self._figures
        for factor, note in ((THOUSAND, part.hinted), (1 / THOUSAND, part.assumed)):
            cured = [figure for figure in figures if figure.is_cured_by(factor)]
            if 2 * len(cured) <= len(figures) or (len(cured) < _A_PATTERN and not note):
                continue
            if note and factor > 1:
                self._findings.apply(
                    Message(
                        "{column}: converted from {unit}.",
                        column=self._column.label,
                        unit=Message("thousands of m³"),
                    ),
                    note,
                )
                self._scale(figures, factor)
            elif note:
                message = Message(
                    "{cell} says that the figures are thousands, "
                    "but {column} only fits the plan as plain m³, and is read so.",
                    cell=note,
                    column=self._column.label,
                )
                options = {
                    repr(factor): Message("They are m³"),
                    _AS_WRITTEN: Message("They are {unit}", unit=Message("thousands of m³")),
                }
                self._scale(
                    figures,
                    float(
                        self._findings.doubt(f"factor {self._column.key}", self._header, message, options)
                        or factor
                    ),
                )
            else:
                self._ask_of_many(
                    [f for f in figures if f.fits(factor) or (factor < 1 and not f.fits())],
                    factor,
                    grave=True,
                )
            return True
        return False

    def _ask_of_many(self, figures: list[Figure], factor: float, grave: bool) -> None:
        values = {
            "column": self._column.label,
            "value": figures[0].value,
            "cell": _cell(figures[0]),
            "likely": figures[0].value * factor,
        }
        if factor > 1:
            message = Message(
                "{column} has figures far too small for the plan, such as {value} at {cell}. "
                "They may be thousands, or have a thousands mark that was taken for a decimal one.",
                **values,
            )
        else:
            message = Message(
                "{column} has figures far too large for the plan, such as {value} at {cell}.", **values
            )
        change = (
            Message("Multiply by {factor}", factor=factor)
            if factor > 1
            else Message("Divide by {factor}", factor=round(1 / factor))
        )
        self._ask(self._header, message, figures, {factor: change}, grave)

    def _all_but_empty(self) -> bool:
        """As are stocks in per cent, or in metres of level."""
        ratios = [f.value / f.usual.last for f in self._figures if f.usual.last and f.key == "initial"]
        if len(ratios) < _MANY_TANKS or median(ratios) > 1 / _FAR_BELOW**2:
            return False
        message = Message("Nearly every tank would be all but empty. Are these stocks in m³?")
        self._ask(self._header, message, self._figures, {})
        return True

    def _other_period(self) -> bool:
        ratios = [f.value / f.usual.last for f in self._figures if f.usual.last]
        if len({f.entry for f in self._figures if f.usual.last}) < 2:
            return False
        ratio = median(ratios)
        if self._part.table is FORECAST:  # a ship on one day and none on the next is no higher rate
            ratio = median(
                _mean_ratio(self._part, row) for row in _by_row(self._figures) if row[0].usual.last
            )
        close = sorted((abs(math.log(ratio * factor)), factor) for factor in _PERIODS)
        readings = {factor: _PERIODS[factor] for distance, factor in close if distance < math.log(_CLOSE)}
        if not readings and 1 / _FAR_BELOW < ratio < _FAR_ABOVE:
            return False
        message = Message(
            "{column} is about {ratio} times what the open plan has. Are these figures for one day?",
            column=self._column.label,
            ratio=round(ratio, 0 if ratio > 1 else 2),
        )
        self._ask(self._header, message, self._figures, readings)
        return True

    def _slips(self) -> None:
        odd = [(row, factor) for row in _by_row(self._figures) for row, factor in self._odd_in(row)]
        for factor in dict.fromkeys(factor for _, factor in odd):
            rows = [row for row, each in odd if each == factor]
            if len(rows) > _A_PATTERN and factor != 1:
                self._ask_of_many(
                    [figure for row in rows for figure in row],
                    factor,
                    grave=factor in (THOUSAND, 1 / THOUSAND),
                )
                continue
            for row in rows:
                self._ask_of_one(row, factor)

    def _odd_in(self, row: list[Figure]) -> Iterator[tuple[list[Figure], float]]:
        """A row's odd figures, with the factor that would mend them, or 1."""
        if small := [f for f in row if f.is_cured_by(THOUSAND) and self._seems_cut_short(f)]:
            yield small, THOUSAND
        if self._column.key not in ("volume", "capacity", "flow", "pace") and not self._is_rate:
            return  # validation tells of a stock above its tank
        large = [f for f in row if f.value > f.usual.high]
        if (
            self._part.table is FORECAST
            and row[0].usual.last
            and len(row) > 1
            and _mean_ratio(self._part, row) > WEEK / _CLOSE
        ):
            large = [f for f in row if f.value > row[0].usual.last * WEEK / _CLOSE]
        if large and (
            (self._part.table.key != "outages" and self._part.table is not LINE_FILL)
            or large[0].fits(1 / THOUSAND)
        ):
            first = large[0]
            factors = [
                each for each in (1 / 10, 1 / THOUSAND, *[1 / WEEK] * self._is_rate) if first.fits(each)
            ]
            target = first.usual.last or first.usual.high / _MANY_CARGOES
            yield large, min(factors, key=lambda each: abs(math.log(first.value * each / target)), default=1)

    def _seems_cut_short(self, figure: Figure) -> bool:
        """A tank may be nearly empty, but not to three decimals, nor at a thousandth of last week's."""
        last = figure.usual.last
        if self._part.table is LINE_FILL and last:
            line = figure.entry.values.get("pipeline")
            return (
                sum(f.value for f in self._figures if f.entry.values.get("pipeline") == line)
                < last - figure.value * THOUSAND / 2
            )
        return (
            last is None
            or bool(figure.value % 1)
            or 1 / _CLOSE < figure.value * THOUSAND / (last or math.inf) < _CLOSE
        )

    def _ask_of_one(self, figures: list[Figure], factor: float) -> None:
        first = figures[0]
        if self._part.table is MOVEMENTS and factor <= 1 and first.key == "volume":
            message = Message(
                "{value} m³ is more than the tanks and lines here could handle. Is it right?",
                value=first.value,
            )
        elif factor > 1:
            message = Message("{value} is far less than is usual here. Is it right?", value=first.value)
        else:
            message = Message("{value} is far more than is usual here. Is it right?", value=first.value)
        readings = {factor: Message("It is {value}", value=first.value * factor)} if factor != 1 else {}
        self._ask(_cell(first), message, figures, readings)

    def _ask(
        self,
        cell: str,
        message: Message,
        figures: list[Figure],
        readings: dict[float, Message],
        grave: bool = False,
    ) -> None:
        options = {repr(factor): text for factor, text in readings.items()} | {
            _AS_WRITTEN: Message("Keep as written")
        }
        answer = self._findings.doubt(
            f"factor {self._column.key} {list(readings)}", cell, message, options, grave
        )
        self._scale(figures, float(answer or 1))
        if (
            answer is None and grave
        ):  # they stay marked if the file is imported as it is, and are told only once
            for figure in figures:
                figure.entry.put(figure.key, Unread(f"{figure.value:g} ?"), cell)

    @staticmethod
    def _scale(figures: list[Figure], factor: float) -> None:
        if factor == 1:
            return
        for figure in figures:
            figure.entry.values[figure.key] = round(figure.value * factor, 6)


def _cell(figure: Figure) -> str:
    return figure.entry.cells[figure.key]


def _by_row(figures: list[Figure]) -> list[list[Figure]]:
    rows: dict[Entry, list[Figure]] = {}
    for figure in figures:
        rows.setdefault(figure.entry, []).append(figure)
    return list(rows.values())


def _mean_ratio(part: Part, row: list[Figure]) -> float:
    days = sum(key[0].isdigit() for key in part.headers)
    return sum(figure.value for figure in row) / days / (row[0].usual.last or 1)
