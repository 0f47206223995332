"""How a table is declared: once, for the reader, the writer, the editors and validation."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from enum import Enum, auto
from typing import Any, Generic, TypeVar

from desktopapp.domain.plan.rows import Plan, Row
from desktopapp.domain.problems import Label, Message

AnyRow = TypeVar("AnyRow", bound=Row)
LARGEST_NUMBER = 1e9


class Kind(Enum):
    TEXT = auto()
    NUMBER = auto()
    INTEGER = auto()
    DATE = auto()
    TIME = auto()
    MOMENT = auto()  # date and time
    CHOICE = auto()
    COLOUR = auto()


class UnitOfMeasure(Enum):
    VOLUME = Label("m³", "m³")
    PER_HOUR = Label("m³/h", "m³/h")
    PER_DAY = Label("m³/day", "m³/dia")
    HOURS = Label("h", "h")
    DAYS = Label("days", "dias")
    PERCENT = Label("%", "%")
    POWER = Label("kW", "kW")
    ENERGY_PRICE = Label("R$/MWh", "R$/MWh")


@dataclass(frozen=True)
class Unread:
    """A cell's text that is not a value of its column's kind."""

    text: str


@dataclass(frozen=True)
class Column:
    key: str  # the row's field, a key in its `extra`, or an ISO date in the daily forecast
    label: Label
    kind: Kind = Kind.TEXT
    unit: UnitOfMeasure | None = None
    required: bool = True
    minimum: float = 0
    maximum: float = LARGEST_NUMBER
    positive: bool = False  # zero is refused too
    choices: tuple[tuple[object, Label], ...] = ()
    refers_to: str | None = None  # the table whose names it holds
    or_blend: bool = False  # where it refers to pipelines, a blend will do too
    lists: str | None = None  # the table of whose names it holds several, with commas between them
    of_pipe: bool = False  # both directions of a pipe share it, and the first row gives it
    is_cost: bool = False  # in points or in R$, as the plan's Cost says
    day: date | None = None  # set on the daily forecast's date columns
    default: Any = None  # of a column that a rule adds to another's table
    weekly: bool = False  # it belongs to one week, so a template leaves it blank
    seldom: bool = False  # out of sight until it is used
    help: Message | None = field(default=None, compare=False)

    @property
    def header(self) -> Label:
        if self.unit is None:
            return self.label
        return Label(*(f"{name} ({unit})" for name, unit in zip(self.label, self.unit.value, strict=True)))

    def names_in(self, plan: Plan) -> tuple[str, ...]:
        """Those that it may hold, if it refers to a table."""
        return plan.routes if self.or_blend else plan.names(self.refers_to) if self.refers_to else ()

    def of(self, row: Row) -> Any:
        """The value to work with: the default where the cell is empty or was not understood."""
        if self.key in row.__dataclass_fields__:
            return getattr(row, self.key)
        return next((value for key, value in row.extra if key == self.key), self.default)


@dataclass(frozen=True)
class Table(Generic[AnyRow]):
    key: str  # the plan's field, or a key in its `extra`
    label: Label
    row_type: type[AnyRow]
    columns: tuple[Column, ...]
    help: Message | None = None
    required: bool = False
    name_column: str | None = None  # the column that defines the names others refer to
    weekly: bool = False  # its rows belong to one week, and not to the network
    seldom: bool = False  # out of sight until it is used

    def column(self, key: str) -> Column:
        found = next((column for column in self.columns if column.key == key), None)
        return found or day_column(date.fromisoformat(key))

    def has(self, *keys: str) -> bool:
        return {column.key for column in self.columns}.issuperset(keys)

    def columns_in(self, plan: Plan) -> tuple[Column, ...]:
        """The fixed columns and, for the daily forecast, one for each of the plan's dates."""
        return self.columns + tuple(map(day_column, plan.forecast_days if self.key == "forecast" else ()))

    def rows_in(self, plan: Plan) -> tuple[AnyRow, ...]:
        rows: Any = getattr(plan, self.key, None) or dict(plan.extra).get(self.key, ())
        return rows if isinstance(rows, tuple) else (rows,)

    def row_from(self, values: Mapping[str, Any]) -> AnyRow:
        """A row from its cells by column key, each a value, an Unread or None."""
        fields: dict[str, Any] = {}
        unread, extra, volumes = [], [], []
        for key, value in sorted(values.items()):
            if isinstance(value, Unread):
                unread.append((key, value.text))
            elif value is None:
                continue
            elif key in self.row_type.__dataclass_fields__:
                fields[key] = value
            elif (column := self.column(key)).day:
                volumes.append((column.day, value))
            elif value != column.default:
                extra.append((key, value))
        if volumes:
            fields["volumes"] = tuple(volumes)
        return self.row_type(**fields, unread=tuple(unread), extra=tuple(extra))


def day_column(day: date) -> Column:
    label = Label(day.isoformat(), f"{day:%d/%m/%Y}")
    return Column(day.isoformat(), label, Kind.NUMBER, UnitOfMeasure.VOLUME, required=False, day=day)


def optional(key: str, label: Label, kind: Kind, unit: UnitOfMeasure | None = None, **traits: Any) -> Column:
    return Column(key, label, kind, unit, required=False, **traits)


def choice(
    key: str, label: Label, choices: Mapping[Any, Label], required: bool = False, **traits: Any
) -> Column:
    return Column(key, label, Kind.CHOICE, choices=tuple(choices.items()), required=required, **traits)


def listed(text: str) -> list[str]:
    """The names in a cell that lists several."""
    return [name for part in re.split("[,;]", text) if (name := part.strip())]


def switch(key: str, label: Label, help: Message, **traits: Any) -> Column:
    """A setting that is off unless the plan says yes."""
    answers = {True: Label("yes", "sim"), False: Label("no", "não")}
    return choice(key, label, answers, default=False, help=help, **traits)


SITE = Column("site", Label("Site", "Local"), refers_to="sites")
PRODUCT = Column("product", Label("Product", "Produto"), refers_to="products")
PIPELINE = Column("pipeline", Label("Pipeline", "Duto"), refers_to="pipelines")
LINE_OR_BLEND = replace(PIPELINE, or_blend=True)
TANK = Column("tank", Label("Tank", "Tanque"))
START = Column("start", Label("Start", "Início"), Kind.MOMENT)
END = Column("end", Label("End", "Fim"), Kind.MOMENT)
NAME = Column("name", Label("Name", "Nome"), required=False)
VOLUME = Column("volume", Label("Volume", "Volume"), Kind.NUMBER, UnitOfMeasure.VOLUME)
