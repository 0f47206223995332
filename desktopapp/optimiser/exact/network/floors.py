"""A floor is the fewest interfaces that some one-way lines can have in a valid schedule."""

import math
from collections.abc import Mapping, Set
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from desktopapp.domain.model import Line, Model

Products = Mapping[str, frozenset[str]]  # by line


class Floor(NamedTuple):
    """Of some lines together."""

    interfaces: int
    products: Products | None = None  # with no more interfaces than that, they pump only these


@dataclass(frozen=True)
class Floors:
    parts: Mapping[frozenset[str], Floor] = field(default_factory=dict)
    pumping: float = 0.0  # its cost, on the whole network

    def among(self, lines: Set[str]) -> "Floors":
        return Floors({names: floor for names, floor in self.parts.items() if names <= lines})

    def fewest(self, lines: Set[str]) -> int:
        """The interfaces of these lines. Two parts are apart, or else one holds the other."""
        largest: dict[frozenset[str], int] = {}
        for names in sorted((names for names in self.parts if names <= lines), key=len):
            inside = [other for other in largest if other < names] if len(names) > 1 else []
            largest[names] = max(self.parts[names].interfaces, sum(map(largest.pop, inside)))
        return sum(largest.values())

    def cost(self, model: Model) -> float:
        return self.pumping + cheapest_interface(model) * self.fewest({line.name for line in model.lines})

    def at_least(self, model: Model, interfaces: int) -> "Floors":
        """With this floor under all the one-way lines."""
        lines = frozenset(line.name for line in model.lines)
        if interfaces <= self.fewest(lines):
            return self
        return replace(self, parts={**self.parts, lines: Floor(interfaces)})

    def most(self, model: Model, lines: Set[str], cutoff: float) -> float:
        """The interfaces that these lines can have in a schedule that costs no more than the cutoff."""
        if math.isinf(cutoff) or not (weight := cheapest_interface(model)):
            return math.inf
        others = self.fewest({each.name for each in model.lines} - lines)
        return max(0, math.floor((cutoff - self.pumping) / weight + 1e-9) - others)

    def products(self, model: Model, line: Line, cutoff: float) -> tuple[str, ...]:
        """Those that a line can pump in such a schedule."""
        known = [
            floor.products[line.name]
            for names, floor in self.parts.items()
            if floor.products and line.name in names and self.most(model, names, cutoff) <= floor.interfaces
        ]
        return tuple(product for product in line.products if all(product in each for each in known))


def cheapest_interface(model: Model) -> float:
    return min([model.interface_weight, *(n for line in model.lines for n in line.interface_costs.values())])
