"""The plan: the scheduler's tables as entered, mistakes included. Volumes are m³, times are local."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from enum import StrEnum


class SiteKind(StrEnum):
    REFINERY = "refinery"
    TERMINAL = "terminal"


class FlowKind(StrEnum):
    PRODUCTION = "production"
    DEMAND = "demand"


class PeakDays(StrEnum):
    WEEKDAYS = "weekdays"
    EVERY_DAY = "every day"


class PeakCharging(StrEnum):
    PRORATED = "prorated"
    WHOLE_PERIOD = "whole period"


@dataclass(frozen=True)
class Row:
    # (column key, text) for cells that could not be understood, so that saving loses nothing.
    unread: tuple[tuple[str, str], ...] = field(default=(), kw_only=True)


@dataclass(frozen=True)
class Settings(Row):
    name: str = ""
    start: datetime | None = None
    horizon_days: int = 7
    period_hours: int = 4
    volume_weight: float = 1.0
    interface_weight: float = 100_000.0
    peak_start: time = time(18)
    peak_end: time = time(21)
    peak_days: PeakDays = PeakDays.WEEKDAYS
    peak_surcharge: float = 10.0  # per cent
    peak_charging: PeakCharging = PeakCharging.PRORATED
    keep_moving: bool = False
    final_cover_hours: float = 0.0
    replan_from: datetime | None = None  # nothing before this moment changes

    @property
    def end(self) -> datetime | None:
        return None if self.start is None else self.start + timedelta(days=self.horizon_days)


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


@dataclass(frozen=True)
class Tank(Row):
    site: str = ""
    product: str = ""
    capacity: float | None = None
    minimum: float | None = None
    initial: float | None = None
    production: float | None = None  # m³/day
    demand: float | None = None  # m³/day
    final_minimum: float | None = None
    final_maximum: float | None = None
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


@dataclass(frozen=True)
class Forecast(Row):
    site: str = ""
    product: str = ""
    kind: FlowKind | None = None
    volumes: tuple[tuple[date, float], ...] = ()  # by date, in order


@dataclass(frozen=True)
class Outage(Row):
    pipeline: str = ""
    start: datetime | None = None
    end: datetime | None = None


@dataclass(frozen=True)
class ForbiddenInterface(Row):
    first: str = ""
    second: str = ""


@dataclass(frozen=True)
class Holiday(Row):
    day: date | None = None


@dataclass(frozen=True)
class MeasuredStock(Row):
    """A site's total stock of a product, which replaces the replayed level at that moment."""

    site: str = ""
    product: str = ""
    moment: datetime | None = None
    volume: float | None = None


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
    outages: tuple[Outage, ...] = ()
    forbidden: tuple[ForbiddenInterface, ...] = ()
    holidays: tuple[Holiday, ...] = ()
    measured: tuple[MeasuredStock, ...] = ()

    def names(self, table: str) -> tuple[str, ...]:
        """The names that "sites", "products" or "pipelines" defines. The first two tables are optional."""
        if table == "pipelines":
            found = [pipeline.name for pipeline in self.pipelines]
        elif table == "products":
            found = [product.code for product in self.products] or [tank.product for tank in self.tanks]
        else:
            ends = [site for line in self.pipelines for site in (line.origin, line.destination)]
            found = [site.name for site in self.sites] or ends + [tank.site for tank in self.tanks]
        return tuple(name for name in dict.fromkeys(found) if name)
