"""Each start of a line's pumps has a cost, which makes for few, long orders."""

from collections.abc import Iterator
from typing import ClassVar

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import StartCost
from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.basic_tables import SETTINGS
from desktopapp.domain.plan.columns import Kind, optional
from desktopapp.domain.problems import Label, Message
from desktopapp.domain.rules.rule import Rule

START_WEIGHT = optional(
    "start_weight",
    Label("Start weight", "Peso da partida"),
    Kind.NUMBER,
    default=0.0,
    is_cost=True,
    help=Message("The cost of starting a pipeline's pumps. More gives fewer, longer orders."),
)


class StartWeight(Rule):
    name = Message("start weight")
    columns: ClassVar = {SETTINGS.key: (START_WEIGHT,)}

    def restrictions(self, plan: Plan, model: Model) -> Iterator[StartCost]:
        if weight := START_WEIGHT.of(plan.settings):
            yield from (StartCost(line.name, weight, source=self.source()) for line in model.lines)
