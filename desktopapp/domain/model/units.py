"""A unit is a pipe or a blend. It makes one move in each period, and meets others in tanks and couplings."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from desktopapp.domain.model.line import Line
from desktopapp.domain.model.restrictions import Duty
from desktopapp.domain.model.route import Route
from desktopapp.domain.plan import TankKey

Move = tuple[str, str] | None  # the line or blend that runs and its product, or a rest


@dataclass(frozen=True)
class Pipe:
    routes: tuple[Line, ...]  # its one or two directions, first the one in which it last ran

    @property
    def name(self) -> str:
        return self.routes[0].pipe

    @property
    def reversible(self) -> bool:
        return len(self.routes) > 1

    def way(self, name: str) -> Line:
        return self.routes[0] if self.routes[0].name == name else self.routes[1]

    def moves(self, period: int) -> list[Move]:
        return _moves(self.routes, period)

    @cached_property
    def duties(self) -> Mapping[int, list[Duty]]:
        """By the period in which they fall due."""
        found = defaultdict(list)
        for duty in self.routes[0].duties:
            found[duty.last].append(duty)
        return dict(found)


@dataclass(frozen=True, kw_only=True)
class Blend(Route):
    """It makes its product from its site's own tanks, so that site is both its origin and its destination."""

    shares: tuple[tuple[str, float], ...]  # (ingredient, fraction)
    weight: float  # the cost of a m³

    @property
    def product(self) -> str:
        return self.stored[0]

    @property
    def routes(self) -> tuple["Blend"]:
        return (self,)

    def sources(self, product: str) -> tuple[tuple[TankKey, float], ...]:
        return tuple((TankKey(self.origin, ingredient), share) for ingredient, share in self.shares)

    def moves(self, period: int) -> list[Move]:
        return _moves(self.routes, period)


Unit = Pipe | Blend


def _moves(routes: tuple[Route, ...], period: int) -> list[Move]:
    """Those that keep to the period's outages, pauses and locks."""
    forced = {(route.name, route.forced[period]) for route in routes if period in route.forced}
    free = [(route.name, product) for route in routes if route.may_pump(period) for product in route.products]
    return [move for move in free if forced == {move}] if forced else [None, *free]
