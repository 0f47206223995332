"""The orders that have been issued, seen from the part of the plan that is still to be decided."""

import math
from dataclasses import dataclass
from datetime import datetime
from itertools import takewhile

from desktopapp.domain.model import INSTANT, Model, Route
from desktopapp.domain.orders.changes import SOON, changes, disturbance
from desktopapp.domain.orders.numbering import numbered
from desktopapp.domain.orders.revision import Revision
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.problem.past import joined


@dataclass(frozen=True)
class Standing:
    """Its periods are counted from the model's `now`."""

    model: Model  # of the whole horizon
    past: Schedule
    future: Schedule  # as it was ordered
    revision: Revision
    now: datetime

    @property
    def soon(self) -> float:
        return self.model.time(self.now + SOON) - self.model.now

    def disturbance(self, future: Schedule) -> int:
        orders = numbered(self.model, joined(self.model, self.past, future), (self.revision,), ())
        return disturbance(changes(self.revision.orders, orders), self.now)

    def orders_of(self, route: Route) -> list[tuple[str, int, int, float]]:
        """(product, start, end, m³) of those that the future can still bear on, in order of their numbers."""
        model, running, found = self.model, self.running_in(route), []
        for order in sorted(self.revision.orders):
            start = math.floor(model.time(order.start) + INSTANT) - model.now
            end = math.ceil(model.time(order.end) - INSTANT) - model.now
            bears = end > 0 or (running and order.product == running[0] and end > running[1])
            if order.pipeline == route.name and bears:
                found.append((order.product, start, end, order.volume))
        return found

    def running_in(self, route: Route) -> tuple[str, int, int] | None:
        """The product, start and end of the order that the past ends with, if only in a pause."""
        now, paused = self.model.now, self.model.route(route.name).paused
        lots = [each for each in enumerate(self.past.lots(route.name, now)) if each[0] not in paused]
        if not (lots and (product := lots[-1][1])):
            return None
        periods = [period for period, _ in takewhile(lambda each: each[1] == product, reversed(lots))]
        return product, periods[-1] - now, periods[0] + 1 - now
