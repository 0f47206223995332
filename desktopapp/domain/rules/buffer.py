"""Each tank would rather keep a share of its capacity from both limits, on top of any other margin."""

from collections.abc import Iterator
from typing import ClassVar

from desktopapp.domain.model import Curve, Model
from desktopapp.domain.model.restrictions import Margin
from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.basic_tables import SETTINGS
from desktopapp.domain.plan.columns import Kind, UnitOfMeasure, optional
from desktopapp.domain.problems import Label, Message, Place
from desktopapp.domain.rules.rule import Rule

BUFFER = optional(
    "buffer",
    Label("Buffer", "Folga"),
    Kind.NUMBER,
    UnitOfMeasure.PERCENT,
    maximum=50,
    default=0.0,
    help=Message("Tanks keep this share of their capacity away from each limit, in case pumping runs late."),
)


class Buffer(Rule):
    name = Message("buffer")
    columns: ClassVar = {SETTINGS.key: (BUFFER,)}

    def restrictions(self, plan: Plan, model: Model) -> Iterator[Margin]:
        if share := BUFFER.of(plan.settings) / 100:
            source = self.source(Place(SETTINGS.key, 0, BUFFER.key))
            for tank in model.tanks:
                width = Curve.summing((), model.periods, share * tank.capacity)
                yield Margin(tank.key, tank.margin.width.plus(width) if tank.margin else width, source=source)
