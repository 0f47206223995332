"""The plan's peak tariff: pumping costs more in the peak hours, on weekdays or on every day."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from enum import StrEnum
from typing import ClassVar

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import (
    Price,
)
from desktopapp.domain.plan import Plan, Row
from desktopapp.domain.plan.basic_tables import SETTINGS
from desktopapp.domain.plan.columns import (
    Column,
    Kind,
    Table,
    UnitOfMeasure,
    choice,
    optional,
)
from desktopapp.domain.problems import Label, Message, Place, Problem, warning
from desktopapp.domain.rules.rule import Rule

DAY = timedelta(days=1)


class PeakDays(StrEnum):
    WEEKDAYS = "weekdays"
    EVERY_DAY = "every day"


class PeakCharging(StrEnum):
    PRORATED = "prorated"
    WHOLE_PERIOD = "whole period"


class CostBasis(StrEnum):
    SCORE = "score"
    REAIS = "reais"


@dataclass(frozen=True)
class Holiday(Row):
    day: date | None = None


PEAK_START = optional(
    "peak_start",
    Label("Peak start", "Início da ponta"),
    Kind.TIME,
    default=time(18),
    help=Message("When electricity becomes dearer."),
)
PEAK_END = optional(
    "peak_end",
    Label("Peak end", "Fim da ponta"),
    Kind.TIME,
    default=time(21),
    help=Message("When it stops being dearer. It may be after midnight."),
)
PEAK_DAYS = choice(
    "peak_days",
    Label("Peak days", "Dias de ponta"),
    {
        PeakDays.WEEKDAYS: Label("weekdays", "dias úteis"),
        PeakDays.EVERY_DAY: Label("every day", "todos os dias"),
    },
    default=PeakDays.WEEKDAYS,
    help=Message("Weekdays are Monday to Friday, less the holidays."),
)
PEAK_SURCHARGE = optional(
    "peak_surcharge",
    Label("Peak surcharge", "Acréscimo de ponta"),
    Kind.NUMBER,
    UnitOfMeasure.PERCENT,
    default=10.0,
    help=Message(
        "Added to the cost of what is pumped at peak. 0 turns it off. "
        "Real tariffs add 48% to 329%, far above the default of 10%: better to give the Peak price."
    ),
)
ENERGY_PRICE = optional(
    "energy_price",
    Label("Energy price", "Preço da energia"),
    Kind.NUMBER,
    UnitOfMeasure.ENERGY_PRICE,
    help=Message("Off peak. With the pipelines' power, it gives the cost of energy."),
)
PEAK_PRICE = optional(
    "peak_price",
    Label("Peak price", "Preço na ponta"),
    Kind.NUMBER,
    UnitOfMeasure.ENERGY_PRICE,
    help=Message(
        "It takes the place of the Peak surcharge. Only consumption is counted, not demand charges."
    ),
)
COST = choice(
    "cost",
    Label("Cost", "Custo"),
    {CostBasis.SCORE: Label("score", "pontos"), CostBasis.REAIS: Label("reais", "reais")},
    default=CostBasis.SCORE,
    help=Message("In reais, pumping costs its energy, and every weight is in R$. A score weighs its volume."),
)
PEAK_CHARGING = choice(
    "peak_charging",
    Label("Peak charging", "Cobrança da ponta"),
    {
        PeakCharging.PRORATED: Label("prorated", "proporcional"),
        PeakCharging.WHOLE_PERIOD: Label("whole period", "período inteiro"),
    },
    default=PeakCharging.PRORATED,
    help=Message("How a period that is only partly at peak is charged."),
)
HOLIDAYS = Table(
    "holidays",
    Label("Holidays", "Feriados"),
    Holiday,
    (Column("day", Label("Date", "Data"), Kind.DATE),),
    Message("Days with no peak hours, when the peak applies to weekdays only."),
)
NO_PEAK = Message("The peak starts and ends at the same time, so there is none.")


class Tariff(Rule):
    name = Message("the peak tariff")
    columns: ClassVar = {SETTINGS.key: (PEAK_START, PEAK_END, PEAK_DAYS, PEAK_SURCHARGE, PEAK_CHARGING)}
    tables = (HOLIDAYS,)
    in_paper = True

    def problems(self, plan: Plan) -> Iterator[Problem]:
        settings = plan.settings
        if PEAK_START.of(settings) == PEAK_END.of(settings) and PEAK_SURCHARGE.of(settings):
            yield warning(NO_PEAK, Place(SETTINGS.key, 0, PEAK_END.key))

    def restrictions(self, plan: Plan, model: Model) -> Iterator[Price]:
        settings = plan.settings
        windows = peak_windows(plan, model, PEAK_START.of(settings), PEAK_END.of(settings))
        whole = PEAK_CHARGING.of(settings) is PeakCharging.WHOLE_PERIOD and not in_reais(plan)
        for line in model.lines:
            yield Price(line.name, PEAK_SURCHARGE.of(settings) / 100, windows, whole, source=self.source())


def in_reais(plan: Plan) -> bool:
    return COST.of(plan.settings) is CostBasis.REAIS


def peak_windows(plan: Plan, model: Model, start: time, end: time) -> tuple[tuple[float, float], ...]:
    """Those that overlap the model. A window belongs to the day that it opens on."""
    days = [
        model.start.date() + offset * DAY
        for offset in range(-1, model.periods * model.period_hours // 24 + 1)
    ]
    if PEAK_DAYS.of(plan.settings) is PeakDays.WEEKDAYS:
        holidays = {holiday.day for holiday in HOLIDAYS.rows_in(plan)}
        days = [day for day in days if day.weekday() < 5 and day not in holidays]
    overnight = DAY * (end < start)
    spans = (
        (model.time(datetime.combine(day, start)), model.time(datetime.combine(day + overnight, end)))
        for day in days
    )
    return tuple((opens, closes) for opens, closes in spans if max(opens, 0) < min(closes, model.periods))
