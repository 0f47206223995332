"""One of the plan's tables laid out in rows and columns, as the editor shows it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from desktopapp.domain.model.line import segment_count
from desktopapp.domain.plan import Pipeline, Plan, Product, Row, Site
from desktopapp.domain.plan.cells import cell
from desktopapp.domain.problems import Label, Message, Place
from desktopapp.domain.tables import (
    FORECAST,
    PIPELINES,
    PRODUCTS,
    SETTINGS,
    SITES,
    Column,
    Kind,
    Table,
    UnitOfMeasure,
)
from desktopapp.domain.tables import day_column as column_of_day
from desktopapp.spreadsheets.saved.plan_sheets import is_used, plan_days

LOT = Column(
    "lot",
    Label("Lot", "Lote"),
    Kind.NUMBER,
    UnitOfMeasure.VOLUME,
    help=Message("What the pipeline pumps in one period: flow × period."),
)
SEGMENTS = Column(
    "segments",
    Label("Segments", "Segmentos"),
    Kind.INTEGER,
    help=Message("How many whole lots the pipeline is taken to hold."),
)
MODELLED_VOLUME = Column(
    "modelled",
    Label("Modelled volume", "Volume modelado"),
    Kind.NUMBER,
    UnitOfMeasure.VOLUME,
    help=Message("Lot × segments. A shorter period brings it closer to the real volume."),
)
CALCULATED = (LOT, SEGMENTS, MODELLED_VOLUME)


class Address(NamedTuple):
    """A cell by its row in the plan's table and its column there. The row may be one still to come."""

    row: int
    column: Column


@dataclass(frozen=True)
class Grid:
    """A table with a blank row to type into. The settings stand one to a row, as in the workbook."""

    table: Table
    plan: Plan
    rows: tuple[Row, ...]
    columns: tuple[Column, ...]

    @classmethod
    def of(cls, plan: Plan, table: Table, in_sight: Collection[Column] = ()) -> "Grid":
        """A column that is seldom used is left out, unless it is used or already `in_sight`."""
        rows = shown_rows(plan, table)
        columns = tuple(c for c in table.columns if not c.seldom or c in in_sight or is_used(c, rows))
        if table is PIPELINES and not plan.settings.real:
            columns += CALCULATED
        elif table is FORECAST:
            columns += tuple(map(column_of_day, sorted({*plan.forecast_days, *plan_days(plan)})))
        return cls(table, plan, rows, columns)

    @property
    def hidden_columns(self) -> tuple[Column, ...]:
        return tuple(column for column in self.table.columns if column not in self.columns)

    @property
    def is_settings(self) -> bool:
        return self.table is SETTINGS

    @property
    def height(self) -> int:
        return len(self.columns) if self.is_settings else len(self.rows) + 1

    @property
    def editable_width(self) -> int:
        return 1 if self.is_settings else sum(column not in CALCULATED for column in self.columns)

    @property
    def width(self) -> int:
        """The settings have a column of explanations beside their values."""
        return 2 if self.is_settings else len(self.columns)

    def address(self, row: int, column: int) -> Address | None:
        if self.is_settings:
            return Address(0, self.columns[row]) if column == 0 and row < self.height else None
        return Address(row, self.columns[column]) if column < self.width else None

    def editable_address(self, row: int, column: int) -> Address | None:
        return self.address(row, column) if column < self.editable_width else None

    def position(self, place: Place) -> tuple[int, int]:
        """The row and column that show a place, or the nearest there are."""
        column = next((i for i, each in enumerate(self.columns) if each.key == place.column), 0)
        return (column, 0) if self.is_settings else (min(place.row or 0, self.height - 1), column)

    def value(self, address: Address) -> Any:
        if address.row >= len(self.rows):
            return None
        row = self.rows[address.row]
        if isinstance(row, Pipeline) and address.column in CALCULATED:
            return lot_figures(row, self.plan.settings.period_hours).get(address.column)
        return cell(row, address.column)

    def existing(self, rows: Iterable[int]) -> list[int]:
        """Those of the rows that are in the plan, in order."""
        return [] if self.is_settings else sorted({row for row in rows if 0 <= row < len(self.rows)})


def shown_rows(plan: Plan, table: Table) -> tuple[Row, ...]:
    """The table's rows. An empty Sites or Products table shows the names that the other tables use."""
    if table is SITES and not plan.sites:
        return tuple(Site(name) for name in plan.names("sites"))
    if table is PRODUCTS and not plan.products:
        return tuple(Product(code) for code in plan.names("products"))
    return table.rows_in(plan)


def lot_figures(pipeline: Pipeline, period_hours: int) -> dict[Column, float]:
    """As much as can be said of how the line is modelled, even while the plan has errors."""
    lot, volume = (pipeline.flow or 0) * period_hours, pipeline.volume or 0
    if not 0 < lot < float("inf"):
        return {}
    if not 0 < volume / lot < float("inf"):
        return {LOT: lot}
    segments = segment_count(volume, lot)
    return {LOT: lot, SEGMENTS: segments, MODELLED_VOLUME: segments * lot}
