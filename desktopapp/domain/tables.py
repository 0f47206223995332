"""Each table's columns, declared once for the reader, the writer, the editors and validation."""

from dataclasses import dataclass
from datetime import date
from enum import Enum, auto

from desktopapp.domain import plan as rows
from desktopapp.domain.plan import FlowKind, PeakCharging, PeakDays, Plan, Row, SiteKind
from desktopapp.domain.problems import Label


class Kind(Enum):
    TEXT = auto()
    NUMBER = auto()
    INTEGER = auto()
    DATE = auto()
    TIME = auto()
    MOMENT = auto()  # date and time
    CHOICE = auto()
    COLOUR = auto()


class Unit(Enum):
    VOLUME = Label("m³", "m³")
    PER_HOUR = Label("m³/h", "m³/h")
    PER_DAY = Label("m³/day", "m³/dia")
    HOURS = Label("h", "h")
    DAYS = Label("days", "dias")
    PERCENT = Label("%", "%")


LARGEST_NUMBER = 1e9


@dataclass(frozen=True)
class Column:
    key: str  # the row's field, or an ISO date in the daily forecast
    label: Label
    kind: Kind = Kind.TEXT
    unit: Unit | None = None
    required: bool = True
    minimum: float = 0
    maximum: float = LARGEST_NUMBER
    positive: bool = False  # zero is refused too
    choices: tuple[tuple[object, Label], ...] = ()
    refers_to: str | None = None  # the table whose names it holds
    day: date | None = None  # set on the daily forecast's date columns

    @property
    def header(self) -> Label:
        if self.unit is None:
            return self.label
        return Label(*(f"{name} ({unit})" for name, unit in zip(self.label, self.unit.value, strict=True)))


@dataclass(frozen=True)
class Table:
    key: str  # the plan's field
    label: Label
    row_type: type[Row]
    columns: tuple[Column, ...]
    required: bool = False
    name_column: str | None = None  # the column that defines the names others refer to

    def column(self, key: str) -> Column:
        found = next((column for column in self.columns if column.key == key), None)
        return found or day_column(date.fromisoformat(key))

    def columns_in(self, plan: Plan) -> tuple[Column, ...]:
        """The fixed columns and, for the daily forecast, one for each of the plan's dates."""
        return self.columns + tuple(map(day_column, plan.forecast_days if self.key == "forecast" else ()))

    def rows_in(self, plan: Plan) -> tuple[Row, ...]:
        return (plan.settings,) if self.key == "settings" else getattr(plan, self.key)


def day_column(day: date) -> Column:
    label = Label(day.isoformat(), f"{day:%d/%m/%Y}")
    return Column(day.isoformat(), label, Kind.NUMBER, Unit.VOLUME, required=False, day=day)


def _number(key: str, english: str, portuguese: str, unit: Unit | None = Unit.VOLUME) -> Column:
    return Column(key, Label(english, portuguese), Kind.NUMBER, unit, required=False)


def _choice(key: str, label: Label, choices: dict[object, Label], required: bool = False) -> Column:
    return Column(key, label, Kind.CHOICE, required=required, choices=tuple(choices.items()))


def _coordinate(key: str) -> Column:
    return Column(key, Label(key.upper(), key.upper()), Kind.NUMBER, required=False, minimum=-LARGEST_NUMBER)


_SITE = Column("site", Label("Site", "Local"), refers_to="sites")
_PRODUCT = Column("product", Label("Product", "Produto"), refers_to="products")
_PIPELINE = Column("pipeline", Label("Pipeline", "Duto"), refers_to="pipelines")
_START = Column("start", Label("Start", "Início"), Kind.MOMENT)
_END = Column("end", Label("End", "Fim"), Kind.MOMENT)
_NAME = Column("name", Label("Name", "Nome"), required=False)
_VOLUME = Column("volume", Label("Volume", "Volume"), Kind.NUMBER, Unit.VOLUME)
_POSITIVE_VOLUME = Column("volume", _VOLUME.label, Kind.NUMBER, Unit.VOLUME, positive=True)
_FLOW_KIND = _choice(
    "kind",
    Label("Type", "Tipo"),
    {FlowKind.PRODUCTION: Label("production", "produção"), FlowKind.DEMAND: Label("demand", "demanda")},
    required=True,
)

# In a workbook the settings stand one to a row, under these two headers.
SETTING_HEADERS = (Label("Setting", "Parâmetro"), Label("Value", "Valor"))

SETTINGS = Table(
    "settings",
    Label("Plan", "Plano"),
    rows.Settings,
    (
        _NAME,
        _START,
        Column("horizon_days", Label("Horizon", "Horizonte"), Kind.INTEGER, Unit.DAYS, False, 1, 366),
        Column("period_hours", Label("Period", "Período"), Kind.INTEGER, Unit.HOURS, False, 1, 24),
        _number("volume_weight", "Volume weight", "Peso do volume", None),
        _number("interface_weight", "Interface weight", "Peso da interface", None),
        Column("peak_start", Label("Peak start", "Início da ponta"), Kind.TIME, required=False),
        Column("peak_end", Label("Peak end", "Fim da ponta"), Kind.TIME, required=False),
        _choice(
            "peak_days",
            Label("Peak days", "Dias de ponta"),
            {
                PeakDays.WEEKDAYS: Label("weekdays", "dias úteis"),
                PeakDays.EVERY_DAY: Label("every day", "todos os dias"),
            },
        ),
        _number("peak_surcharge", "Peak surcharge", "Acréscimo de ponta", Unit.PERCENT),
        _choice(
            "peak_charging",
            Label("Peak charging", "Cobrança da ponta"),
            {
                PeakCharging.PRORATED: Label("prorated", "proporcional"),
                PeakCharging.WHOLE_PERIOD: Label("whole period", "período inteiro"),
            },
        ),
        _choice(
            "keep_moving",
            Label("Keep interfaces moving", "Não parar com interface"),
            {True: Label("yes", "sim"), False: Label("no", "não")},
        ),
        _number("final_cover_hours", "Final cover", "Cobertura final", Unit.HOURS),
        Column("replan_from", Label("Replan from", "Reprogramar a partir de"), Kind.MOMENT, required=False),
    ),
    required=True,
)
SITES = Table(
    "sites",
    Label("Sites", "Locais"),
    rows.Site,
    (
        Column("name", _SITE.label),
        _choice(
            "kind",
            Label("Kind", "Tipo"),
            {
                SiteKind.REFINERY: Label("refinery", "refinaria"),
                SiteKind.TERMINAL: Label("terminal", "terminal"),
            },
        ),
        _coordinate("x"),
        _coordinate("y"),
    ),
    name_column="name",
)
PRODUCTS = Table(
    "products",
    Label("Products", "Produtos"),
    rows.Product,
    (
        Column("code", _PRODUCT.label),
        _NAME,
        Column("colour", Label("Colour", "Cor"), Kind.COLOUR, required=False),
    ),
    name_column="code",
)
PIPELINES = Table(
    "pipelines",
    Label("Pipelines", "Dutos"),
    rows.Pipeline,
    (
        Column("name", _PIPELINE.label),
        Column("origin", Label("From", "Origem"), refers_to="sites"),
        Column("destination", Label("To", "Destino"), refers_to="sites"),
        Column("flow", Label("Flow", "Vazão"), Kind.NUMBER, Unit.PER_HOUR, positive=True),
        _POSITIVE_VOLUME,
    ),
    required=True,
    name_column="name",
)
TANKS = Table(
    "tanks",
    Label("Tanks", "Tanques"),
    rows.Tank,
    (
        Column("name", Label("Tank", "Tanque"), required=False),
        _SITE,
        _PRODUCT,
        Column("capacity", Label("Capacity", "Capacidade"), Kind.NUMBER, Unit.VOLUME),
        _number("minimum", "Minimum", "Mínimo"),
        Column("initial", Label("Initial stock", "Estoque inicial"), Kind.NUMBER, Unit.VOLUME),
        _number("production", "Production", "Produção", Unit.PER_DAY),
        _number("demand", "Demand", "Demanda", Unit.PER_DAY),
        _number("final_minimum", "Final minimum", "Mínimo final"),
        _number("final_maximum", "Final maximum", "Máximo final"),
    ),
    required=True,
)
LINE_FILL = Table(
    "line_fill",
    Label("Line fill", "Conteúdo dos dutos"),
    rows.Parcel,
    (_PIPELINE, Column("position", Label("Position", "Posição"), Kind.INTEGER, minimum=1), _PRODUCT, _VOLUME),
    required=True,
)
MOVEMENTS = Table(
    "movements",
    Label("Movements", "Movimentações"),
    rows.Movement,
    (_SITE, _PRODUCT, _FLOW_KIND, _START, _END, _VOLUME),
)
FORECAST = Table(
    "forecast", Label("Daily forecast", "Previsão diária"), rows.Forecast, (_SITE, _PRODUCT, _FLOW_KIND)
)
OUTAGES = Table("outages", Label("Outages", "Paradas"), rows.Outage, (_PIPELINE, _START, _END))
FORBIDDEN = Table(
    "forbidden",
    Label("Forbidden interfaces", "Interfaces proibidas"),
    rows.ForbiddenInterface,
    (
        Column("first", Label("Product A", "Produto A"), refers_to="products"),
        Column("second", Label("Product B", "Produto B"), refers_to="products"),
    ),
)
HOLIDAYS = Table(
    "holidays",
    Label("Holidays", "Feriados"),
    rows.Holiday,
    (Column("day", Label("Date", "Data"), Kind.DATE),),
)
MEASURED = Table(
    "measured",
    Label("Measured stocks", "Estoques medidos"),
    rows.MeasuredStock,
    (
        _SITE,
        _PRODUCT,
        Column("moment", Label("Measured at", "Medido em"), Kind.MOMENT),
        Column("volume", Label("Measured stock", "Estoque medido"), Kind.NUMBER, Unit.VOLUME),
    ),
)

TABLES: dict[str, Table] = {
    table.key: table
    for table in (
        SETTINGS,
        SITES,
        PRODUCTS,
        PIPELINES,
        TANKS,
        LINE_FILL,
        MOVEMENTS,
        FORECAST,
        OUTAGES,
        FORBIDDEN,
        HOLIDAYS,
        MEASURED,
    )
}
