"""The tables that no operating rule owns. `domain/tables.py` adds the rules' tables and columns."""

from dataclasses import replace

from desktopapp.domain.plan import rows
from desktopapp.domain.plan.columns import (
    END,
    LARGEST_NUMBER,
    LINE_OR_BLEND,
    NAME,
    PIPELINE,
    PRODUCT,
    SITE,
    START,
    TANK,
    VOLUME,
    Column,
    Kind,
    Table,
    UnitOfMeasure,
    choice,
    optional,
)
from desktopapp.domain.plan.rows import FlowKind, LineVolumes, SiteKind
from desktopapp.domain.problems import Label, Message

_POSITIVE_VOLUME = replace(VOLUME, positive=True)
_FLOW_KIND = choice(
    "kind",
    Label("Type", "Tipo"),
    {FlowKind.PRODUCTION: Label("production", "produção"), FlowKind.DEMAND: Label("demand", "demanda")},
    required=True,
)


def _coordinate(key: str, help: Message) -> Column:
    return optional(key, Label(key.upper(), key.upper()), Kind.NUMBER, minimum=-LARGEST_NUMBER, help=help)


SETTINGS = Table(
    "settings",
    Label("Plan", "Plano"),
    rows.Settings,
    (
        replace(NAME, weekly=True, help=Message("Shown in the window and on printed pages.")),
        replace(START, help=Message("When the first period begins. Changing it clears the schedule.")),
        optional(
            "horizon_days",
            Label("Horizon", "Horizonte"),
            Kind.INTEGER,
            UnitOfMeasure.DAYS,
            minimum=1,
            maximum=366,
            help=Message("How many days are scheduled."),
        ),
        optional(
            "period_hours",
            Label("Period", "Período"),
            Kind.INTEGER,
            UnitOfMeasure.HOURS,
            minimum=1,
            maximum=24,
            help=Message("1, 2, 3, 4, 6, 8, 12 or 24. Changing it clears the schedule."),
        ),
        optional(
            "replan_from",
            Label("Replan from", "Reprogramar a partir de"),
            Kind.MOMENT,
            weekly=True,
            help=Message("Nothing before this moment is changed by optimising."),
        ),
        choice(
            "line_volumes",
            Label("Line volumes", "Volume dos dutos"),
            {
                LineVolumes.REAL: Label("real", "real"),
                LineVolumes.WHOLE_LOTS: Label("whole lots", "lotes inteiros"),
            },
            help=Message("Real volumes keep every limit at every instant. Whole lots round each pipeline."),
        ),
        optional(
            "look_ahead_days",
            Label("Look ahead", "Visão à frente"),
            Kind.INTEGER,
            UnitOfMeasure.DAYS,
            maximum=366,
            help=Message("Days from the start for which the schedule is chosen. 0 turns it off."),
        ),
        optional(
            "volume_weight",
            Label("Volume weight", "Peso do volume"),
            Kind.NUMBER,
            is_cost=True,
            help=Message(
                "The cost of pumping one m³. In reais, only blends with no cost of their own pay it."
            ),
        ),
        optional(
            "interface_weight",
            Label("Interface weight", "Peso da interface"),
            Kind.NUMBER,
            is_cost=True,
            help=Message("The cost of one interface, in points or in R$ as Cost says."),
        ),
    ),
    Message("When the plan runs, and what makes one schedule better than another."),
    required=True,
)
SITES = Table(
    "sites",
    Label("Sites", "Locais"),
    rows.Site,
    (
        Column("name", SITE.label),
        choice(
            "kind",
            Label("Kind", "Tipo"),
            {
                SiteKind.REFINERY: Label("refinery", "refinaria"),
                SiteKind.TERMINAL: Label("terminal", "terminal"),
            },
        ),
        _coordinate("x", Message("From left to right on the diagram. Dragging a site fills it in.")),
        _coordinate("y", Message("From bottom to top on the diagram. Dragging a site fills it in.")),
    ),
    Message("One row for each refinery or terminal."),
    name_column="name",
)
PRODUCTS = Table(
    "products",
    Label("Products", "Produtos"),
    rows.Product,
    (Column("code", PRODUCT.label), NAME, optional("colour", Label("Colour", "Cor"), Kind.COLOUR)),
    Message("One row for each product. The first column is the short code used in every other table."),
    name_column="code",
)
PIPELINES = Table(
    "pipelines",
    Label("Pipelines", "Dutos"),
    rows.Pipeline,
    (
        Column("name", PIPELINE.label),
        Column("origin", Label("From", "Origem"), refers_to="sites"),
        Column("destination", Label("To", "Destino"), refers_to="sites"),
        Column("flow", Label("Flow", "Vazão"), Kind.NUMBER, UnitOfMeasure.PER_HOUR, positive=True),
        replace(_POSITIVE_VOLUME, of_pipe=True),
        optional(
            "reverse_of",
            Label("Reverse of", "Reversão de"),
            Kind.TEXT,
            refers_to="pipelines",
            seldom=True,
            help=Message(
                "Makes this row the other direction of that pipeline: one pipe, with one line fill."
            ),
        ),
    ),
    Message("One row for each direction in which a pipe pumps."),
    required=True,
    name_column="name",
)
TANKS = Table(
    "tanks",
    Label("Tanks", "Tanques"),
    rows.Tank,
    (
        optional(
            "name",
            Label("Tank", "Tanque"),
            Kind.TEXT,
            help=Message("Needed only where a site has several tanks for one product."),
        ),
        SITE,
        PRODUCT,
        Column(
            "capacity",
            Label("Capacity", "Capacidade"),
            Kind.NUMBER,
            UnitOfMeasure.VOLUME,
            help=Message("A capacity of 0 means that there is no tank."),
        ),
        optional("minimum", Label("Minimum", "Mínimo"), Kind.NUMBER, UnitOfMeasure.VOLUME),
        Column(
            "initial",
            Label("Initial stock", "Estoque inicial"),
            Kind.NUMBER,
            UnitOfMeasure.VOLUME,
            weekly=True,
        ),
        optional(
            "production", Label("Production", "Produção"), Kind.NUMBER, UnitOfMeasure.PER_DAY, weekly=True
        ),
        optional("demand", Label("Demand", "Demanda"), Kind.NUMBER, UnitOfMeasure.PER_DAY, weekly=True),
    ),
    Message("One row for each product that a site stores, or one for each named tank."),
    required=True,
)
BLENDS = Table(
    "blends",
    Label("Blends", "Misturas"),
    rows.Ingredient,
    (
        Column("blend", Label("Blend", "Mistura")),
        SITE,
        replace(PRODUCT, help=Message("The product that the blend makes.")),
        Column("flow", Label("Flow", "Vazão"), Kind.NUMBER, UnitOfMeasure.PER_HOUR, positive=True),
        Column("ingredient", Label("Ingredient", "Componente"), refers_to="products"),
        Column(
            "share",
            Label("Share", "Proporção"),
            Kind.NUMBER,
            UnitOfMeasure.PERCENT,
            positive=True,
            maximum=100,
        ),
        optional(
            "cost",
            Label("Cost per m³", "Custo por m³"),
            Kind.NUMBER,
            is_cost=True,
            help=Message("If it is empty, the Volume weight counts."),
        ),
    ),
    Message("A site makes a product from its own tanks. One row for each ingredient; a downgrade has one."),
    seldom=True,
)
LINE_FILL = Table(
    "line_fill",
    Label("Line fill", "Conteúdo dos dutos"),
    rows.Parcel,
    (PIPELINE, Column("position", Label("Position", "Posição"), Kind.INTEGER, minimum=1), PRODUCT, VOLUME),
    Message("What each pipeline holds at the start. Position 1 is at the pump."),
    required=True,
    weekly=True,
)
MOVEMENTS = Table(
    "movements",
    Label("Movements", "Movimentações"),
    rows.Movement,
    (
        SITE,
        PRODUCT,
        _FLOW_KIND,
        START,
        END,
        VOLUME,
        replace(NAME, help=Message("The ship's name, for instance. It is printed on the orders.")),
    ),
    Message("Production or demand spread evenly between two moments, such as loading a ship."),
    weekly=True,
)
FORECAST = Table(
    "forecast",
    Label("Daily forecast", "Previsão diária"),
    rows.Forecast,
    (SITE, PRODUCT, _FLOW_KIND),
    Message("Production or demand day by day. It adds to the daily rates of the tanks."),
    weekly=True,
)
OUTLOOK = Table(
    "outlook",
    Label("Outlook", "Perspectiva"),
    rows.OutlookRate,
    (
        SITE,
        PRODUCT,
        _FLOW_KIND,
        optional(
            "since",
            Label("From", "A partir de"),
            Kind.MOMENT,
            help=Message("If it is empty, the rate holds from the end of the plan."),
        ),
        Column("rate", Label("Rate", "Taxa"), Kind.NUMBER, UnitOfMeasure.PER_DAY),
    ),
    Message("Production or demand after the plan ends, in place of what looking ahead would suppose."),
    seldom=True,
)
ACTUALS = Table(
    "actuals",
    Label("Actuals", "Realizado"),
    rows.Actual,
    (
        LINE_OR_BLEND,
        PRODUCT,
        START,
        END,
        _POSITIVE_VOLUME,
        optional("batch", Label("Batch", "Batelada"), Kind.INTEGER, minimum=1),
    ),
    Message("All that was really pumped before Replan from. It takes the place of the schedule there."),
    weekly=True,
    seldom=True,
)
MEASURED = Table(
    "measured",
    Label("Measured stocks", "Estoques medidos"),
    rows.MeasuredStock,
    (
        SITE,
        PRODUCT,
        Column("moment", Label("Measured at", "Medido em"), Kind.MOMENT),
        Column("volume", Label("Measured stock", "Estoque medido"), Kind.NUMBER, UnitOfMeasure.VOLUME),
        replace(
            TANK, required=False, help=Message("Empty for the total of all the site's tanks of that product.")
        ),
    ),
    Message("Stocks read in the field. Each replaces the calculated level at that moment."),
    weekly=True,
    seldom=True,
)
