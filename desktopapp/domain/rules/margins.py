"""Room for a wrong forecast: each tank would rather keep clear of its limits by the error so far."""

from collections.abc import Iterator
from typing import ClassVar

from desktopapp.domain.model import Curve, Model
from desktopapp.domain.model.restrictions import (
    Margin,
)
from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.basic_tables import SETTINGS
from desktopapp.domain.plan.columns import (
    Kind,
    UnitOfMeasure,
    optional,
)
from desktopapp.domain.problems import Label, Message, Place
from desktopapp.domain.rules.rule import Rule

FORECAST_ERROR = optional(
    "forecast_error",
    Label("Forecast error", "Erro da previsão"),
    Kind.NUMBER,
    UnitOfMeasure.PERCENT,
    maximum=50,
    default=0.0,
    help=Message("Tanks keep this share of their forecast production and demand away from each limit."),
)


class Margins(Rule):
    name = Message("forecast error")
    columns: ClassVar = {SETTINGS.key: (FORECAST_ERROR,)}

    def restrictions(self, plan: Plan, model: Model) -> Iterator[Margin]:
        share = FORECAST_ERROR.of(plan.settings) / 100
        if not share:
            return
        for tank in model.tanks:
            known = tank.measured[-1][0] if tank.measured else 0  # a measurement ends the doubt so far
            doubts = [(max(flow.start, known), flow.end, share * abs(flow.rate)) for flow in tank.flows]
            forgotten = [(start + model.horizon, end + model.horizon, -rate) for start, end, rate in doubts]
            if doubts:
                width = Curve.summing(doubts + forgotten, model.periods)
                yield Margin(tank.key, width, source=self.source(Place(SETTINGS.key, 0, FORECAST_ERROR.key)))
