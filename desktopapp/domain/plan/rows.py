"""The plan: the scheduler's tables as entered, mistakes included. Volumes are m³, times are local."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from enum import StrEnum
from typing import Any, NamedTuple

from desktopapp.domain.names import fold


class TankKey(NamedTuple):
    site: str
    product: str


class SiteKind(StrEnum):
    REFINERY = "refinery"
    TERMINAL = "terminal"


class FlowKind(StrEnum):
    PRODUCTION = "production"
    DEMAND = "demand"

    @property
    def sign(self) -> int:
        return 1 if self is FlowKind.PRODUCTION else -1


class LineVolumes(StrEnum):
    REAL = "real"
    WHOLE_LOTS = "whole lots"


@dataclass(frozen=True)
class Row:
    # (column key, text) for cells that could not be understood, so that saving loses nothing.
    unread: tuple[tuple[str, str], ...] = field(default=(), kw_only=True)
    # (column key, value) for the columns that operating rules add. `cell` reads them.
    extra: tuple[tuple[str, Any], ...] = field(default=(), kw_only=True)


@dataclass(frozen=True)
class Settings(Row):
    name: str = ""
    start: datetime | None = None
    horizon_days: int = 7
    period_hours: int = 4
    volume_weight: float = 1.0
    interface_weight: float = 100_000.0
    line_volumes: LineVolumes = LineVolumes.WHOLE_LOTS
    look_ahead_days: int = 0
    replan_from: datetime | None = None  # nothing before this moment changes

    @property
    def end(self) -> datetime | None:
        return None if self.start is None else self.start + timedelta(days=self.horizon_days)

    @property
    def real(self) -> bool:
        return self.line_volumes is LineVolumes.REAL

    @property
    def looks_ahead(self) -> bool:
        return self.look_ahead_days > self.horizon_days


@dataclass(frozen=True)
class Site(Row):
    name: str = ""
    kind: SiteKind | None = None
    x: float | None = None
    y: float | None = None


@dataclass(frozen=True)
class Product(Row):
    code: str = ""
    name: str = ""
    colour: str = ""  # "#rrggbb"


@dataclass(frozen=True)
class Pipeline(Row):
    name: str = ""
    origin: str = ""
    destination: str = ""
    flow: float | None = None  # m³/h
    volume: float | None = None
    reverse_of: str = ""  # the row that gives the same pipe in the other direction

    @property
    def pipe(self) -> str:
        return self.reverse_of or self.name


@dataclass(frozen=True)
class Ingredient(Row):
    """One row of a blend's recipe. All but the ingredient and its share repeat on each."""

    blend: str = ""
    site: str = ""
    product: str = ""
    flow: float | None = None  # m³/h
    ingredient: str = ""
    share: float | None = None  # %
    cost: float | None = None  # of a m³


@dataclass(frozen=True)
class Tank(Row):
    site: str = ""
    product: str = ""
    capacity: float | None = None
    minimum: float | None = None
    initial: float | None = None
    production: float | None = None  # m³/day
    demand: float | None = None  # m³/day
    name: str = ""


@dataclass(frozen=True)
class Parcel(Row):
    pipeline: str = ""
    position: int | None = None  # 1 is at the pump
    product: str = ""
    volume: float | None = None


@dataclass(frozen=True)
class Movement(Row):
    site: str = ""
    product: str = ""
    kind: FlowKind | None = None
    start: datetime | None = None
    end: datetime | None = None
    volume: float | None = None
    name: str = ""  # a ship's, say


@dataclass(frozen=True)
class Forecast(Row):
    site: str = ""
    product: str = ""
    kind: FlowKind | None = None
    volumes: tuple[tuple[date, float], ...] = ()  # by date, in order


@dataclass(frozen=True)
class OutlookRate(Row):
    """A tank's production or demand beyond the horizon, in place of what would be supposed."""

    site: str = ""
    product: str = ""
    kind: FlowKind | None = None
    since: datetime | None = None
    rate: float | None = None  # m³/day


@dataclass(frozen=True)
class Actual(Row):
    """Pumping that took place, at an even rate."""

    pipeline: str = ""
    product: str = ""
    start: datetime | None = None
    end: datetime | None = None
    volume: float | None = None
    batch: int | None = None


@dataclass(frozen=True)
class MeasuredStock(Row):
    """A site's total stock of a product, or one tank's, which replaces the replayed level at that moment."""

    site: str = ""
    product: str = ""
    moment: datetime | None = None
    volume: float | None = None
    tank: str = ""


@dataclass(frozen=True)
class TankChange(Row):
    """A named tank holds this product from then on."""

    site: str = ""
    tank: str = ""
    product: str = ""
    since: datetime | None = None


@dataclass(frozen=True)
class Plan:
    settings: Settings = Settings()
    sites: tuple[Site, ...] = ()
    products: tuple[Product, ...] = ()
    pipelines: tuple[Pipeline, ...] = ()
    tanks: tuple[Tank, ...] = ()
    line_fill: tuple[Parcel, ...] = ()
    movements: tuple[Movement, ...] = ()
    forecast: tuple[Forecast, ...] = ()
    forecast_days: tuple[date, ...] = ()  # the forecast's date columns, in order
    outlook: tuple[OutlookRate, ...] = ()
    actuals: tuple[Actual, ...] = ()
    measured: tuple[MeasuredStock, ...] = ()
    blends: tuple[Ingredient, ...] = field(default=(), kw_only=True)
    tank_changes: tuple[TankChange, ...] = field(default=(), kw_only=True)
    # (table key, rows) for the tables that operating rules add. `Table.rows_in` reads them.
    extra: tuple[tuple[str, tuple[Row, ...]], ...] = ()

    def parcels_in(self, pipeline: str) -> list[Parcel]:
        """A line's initial parcels, pump end first."""
        return sorted((p for p in self.line_fill if p.pipeline == pipeline), key=lambda p: p.position or 0)

    def pipes(self) -> dict[int, Pipeline]:
        """Each pipe's first row, by its index. It gives what the two directions share."""
        return {index: row for index, row in enumerate(self.pipelines) if not row.reverse_of}

    def directions(self, name: str) -> list[Pipeline]:
        """The rows of the pipe that this line belongs to, the first row first. None for any other name."""
        pipe = next((row.pipe for row in self.pipelines if row.name == name), None)
        return sorted(
            (row for row in self.pipelines if row.pipe == pipe), key=lambda row: bool(row.reverse_of)
        )

    def recipes(self) -> dict[str, dict[int, Ingredient]]:
        """The rows of each blend, by their index."""
        groups: dict[str, dict[int, Ingredient]] = {}
        for index, row in enumerate(self.blends):
            groups.setdefault(row.blend, {})[index] = row
        return groups

    @property
    def routes(self) -> tuple[str, ...]:
        """The names of the schedule's rows: the lines, and then the blends."""
        return (*self.names("pipelines"), *self.names("blends"))

    def tanks_by_key(self) -> dict[TankKey, dict[int, Tank]]:
        """The rows behind each storage, by their index. A capacity of 0 means no tank.

        A tank that changes service also stands under its new product, as the empty room above its minimum.
        """
        groups: dict[TankKey, dict[int, Tank]] = {}
        for index, tank in enumerate(self.tanks):
            if tank.capacity:
                groups.setdefault(TankKey(tank.site, tank.product), {})[index] = tank
        for index, tank in enumerate(self.tanks):
            for change in self.changes_of(index).values():
                if (room := (tank.capacity or 0) - (tank.minimum or 0)) > 0:
                    joining = Tank(tank.site, change.product, room, 0.0, 0.0, name=tank.name)
                    groups.setdefault(TankKey(tank.site, change.product), {}).setdefault(index, joining)
        return groups

    def changes_of(self, index: int) -> dict[int, TankChange]:
        """The changes of service of that row of Tanks, by their index, earliest first."""
        tank = self.tanks[index]
        rows = (
            (row.since, number, row)
            for number, row in enumerate(self.tank_changes)
            if row.since and row.product and row.tank and tank.capacity
            if (row.site, fold(row.tank)) == (tank.site, fold(tank.name))
        )
        return {number: row for _, number, row in sorted(rows)}

    def names(self, table: str) -> tuple[str, ...]:
        """The names in "sites", "products", "pipelines" or "blends". The first two may be implied."""
        if table == "pipelines":
            found = [pipeline.name for pipeline in self.pipelines]
        elif table == "blends":
            found = [row.blend for row in self.blends]
        elif table == "products":
            found = [product.code for product in self.products] or [tank.product for tank in self.tanks]
        else:
            ends = [site for line in self.pipelines for site in (line.origin, line.destination)]
            found = [site.name for site in self.sites] or ends + [tank.site for tank in self.tanks]
        return tuple(name for name in dict.fromkeys(found) if name)
