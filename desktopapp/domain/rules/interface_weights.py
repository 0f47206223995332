"""Some pairs of products cost more to mix than others."""

from collections.abc import Iterator
from dataclasses import dataclass

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import InterfaceCost
from desktopapp.domain.plan import Plan, Row
from desktopapp.domain.plan.columns import Column, Kind, Table
from desktopapp.domain.problems import Label, Message, Place, Problem, error
from desktopapp.domain.rules.forbidden_interfaces import FORBIDDEN
from desktopapp.domain.rules.rule import Rule


@dataclass(frozen=True)
class PairWeight(Row):
    first: str = ""
    second: str = ""
    weight: float | None = None


INTERFACE_WEIGHTS = Table(
    "interface_weights",
    Label("Interface weights", "Pesos das interfaces"),
    PairWeight,
    (*FORBIDDEN.columns, Column("weight", Label("Weight", "Peso"), Kind.NUMBER, is_cost=True)),
    Message(
        "The cost of an interface between two products, in either order, in place of the Interface weight."
    ),
    seldom=True,
)


class InterfaceWeights(Rule):
    name = Message("interface weights")
    tables = (INTERFACE_WEIGHTS,)

    def problems(self, plan: Plan) -> Iterator[Problem]:
        weights: dict[frozenset[str], float | None] = {}
        for index, row in enumerate(INTERFACE_WEIGHTS.rows_in(plan)):
            if row.first == row.second:
                message = Message("An interface needs two different products.")
                yield error(message, Place(INTERFACE_WEIGHTS.key, index, "second"))
            elif weights.setdefault(frozenset((row.first, row.second)), row.weight) != row.weight:
                message = Message(
                    "{first} and {second} already have another weight, which holds in either order.",
                    first=row.first,
                    second=row.second,
                )
                yield error(message, Place(INTERFACE_WEIGHTS.key, index, "weight"))

    def restrictions(self, plan: Plan, model: Model) -> Iterator[InterfaceCost]:
        for row in INTERFACE_WEIGHTS.rows_in(plan):
            first, second = sorted((row.first, row.second))
            for line in model.lines:
                yield InterfaceCost(line.name, first, second, row.weight or 0.0, source=self.source())
