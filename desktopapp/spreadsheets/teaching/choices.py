"""What a user may choose from in correcting a layout: each choice's key, and how it is shown."""

from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Label, Message
from desktopapp.domain.tables import FORECAST, SETTINGS, TABLES, Column, Kind, UnitOfMeasure
from desktopapp.spreadsheets.cells.units import factor, measure
from desktopapp.spreadsheets.importing.layout import NAMES, UNITS, Block, DateOrder, Sign
from desktopapp.spreadsheets.importing.words.trade_words import AMOUNT
from desktopapp.spreadsheets.importing.words.vocabulary import (
    CLOCK,
    QUANTITIES,
    RATES,
    SHEET_TABLES,
    meanings_of,
)

Choices = dict[str, Label | Message | str]

SIGNS: Choices = {
    Sign.AS_WRITTEN: Message("As written"),
    Sign.OPPOSITE: Message("With the opposite sign"),
    Sign.IGNORED: Message("Without their sign"),
    Sign.MINUS_IS_DEMAND: Message("Negative is demand, positive is production"),
    Sign.MINUS_IS_PRODUCTION: Message("Negative is production, positive is demand"),
}
DATE_ORDERS: Choices = {
    DateOrder.AS_THE_FILE: Message("As in the rest of the file"),
    DateOrder.DAY_FIRST: Message("Day first: 31/12"),
    DateOrder.MONTH_FIRST: Message("Month first: 12/31"),
    DateOrder.SWAPPED: Message("Day and month were changed round"),
}
_AMOUNTS = (
    *(Label("m³", "m³"), Label("thousand m³", "mil m³"), Label("litres", "litros"), Label("bbl", "bbl")),
    *(Label("t", "t"), Label("kt", "kt"), Label("kg", "kg")),
)
_TIMES = (Label("h", "h"), Label("day", "dia"), Label("week", "semana"))
_RATES = tuple(Label(*map("/".join, zip(a, t, strict=True))) for t in _TIMES for a in _AMOUNTS[:5])
_OTHERS = (
    *(Label("min", "min"), UnitOfMeasure.HOURS.value, UnitOfMeasure.DAYS.value),
    *(Label(name, name) for name in ("kW", "MW", "cv", "hp", "R$/MWh", "R$/kWh")),
)


def tables() -> Choices:
    return {key: SHEET_TABLES[key].label for key in (*TABLES, *(SHEET_TABLES.keys() - TABLES.keys()))}


def _columns(block: Block) -> dict[str, Column]:
    if block.table not in SHEET_TABLES:
        return {}
    rates = {key: QUANTITIES[key] for key in RATES if block.table == FORECAST.key}
    return meanings_of(SHEET_TABLES[block.table]) | rates


def column(block: Block, key: str) -> Column | None:
    return _columns(block).get(key)


def _shown(of: Column) -> Label | Message:
    return Message("{column}: time of day", column=of.label) if of.key.endswith(CLOCK) else of.label


def meanings(block: Block) -> Choices:
    shown: Choices = {key: _shown(each) for key, each in _columns(block).items()}
    return shown | ({UNITS: Message("Unit of measure")} if figures(block) else {})


def figures(block: Block) -> Choices:
    """What may run across, under a row of headings."""
    return {key: each.label for key, each in _columns(block).items() if each.kind is Kind.NUMBER}


def givens(block: Block) -> Choices:
    """What a title may give, for all of the table's rows."""
    own = {key: each for key, each in _columns(block).items() if key not in (NAMES, AMOUNT.key, "dates")}
    return {} if block.table == SETTINGS.key else {key: _shown(each) for key, each in own.items()}


def headings(block: Block) -> Choices:
    """What a row of headings may hold."""
    columns = _columns(block)
    shown: Choices = {
        key: label for key, label in givens(block).items() if columns[key].kind is not Kind.NUMBER
    }
    if NAMES in columns:
        shown[NAMES] = columns[NAMES].label
    return shown | ({UNITS: Message("Unit of measure")} if figures(block) else {})


def settings() -> Choices:
    return {each.key: each.label for each in SETTINGS.columns}


def units(block: Block, at: int) -> Choices:
    """Those that a column of the sheet can be in."""
    of = column(block, block.meaning(at).key)
    if of is None:
        return {}
    return {
        unit.english: unit for unit in (*_AMOUNTS, *_RATES, *_OTHERS) if factor(measure(unit.english), of)
    }


def defined_by(of: Column) -> str:
    """The key of the table whose names this column defines, if any."""
    return next((key for key, t in TABLES.items() if t.name_column and t.column(t.name_column) is of), "")


def names(of: Column, plan: Plan) -> Choices:
    """What a text in that column may stand for."""
    if of.choices:
        return {label.english: label for _, label in of.choices}
    table = of.refers_to or defined_by(of)
    return {name: name for name in plan.names(table)} if table else {}
