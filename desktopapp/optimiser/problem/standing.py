"""The orders that have been issued, seen from the part of the plan that is still to be decided."""

from dataclasses import dataclass
from datetime import datetime

from desktopapp.domain.model import Line, Model
from desktopapp.domain.orders.changes import SOON, changes, disturbance
from desktopapp.domain.orders.numbering import numbered
from desktopapp.domain.orders.revision import Revision
from desktopapp.domain.replay import runs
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

    def orders_of(self, line: Line) -> list[tuple[str, int, int]]:
        """(product, start, end) of those that the future can still bear on, in order of their numbers."""
        model, running, found = self.model, self.running_in(line), []
        for order in sorted(self.revision.orders):
            start, end = (round(model.time(moment)) - model.now for moment in (order.start, order.end))
            bears = end > 0 or (running and order.product == running[0] and end > running[1])
            if order.pipeline == line.name and bears:
                found.append((order.product, start, end))
        return found

    def running_in(self, line: Line) -> tuple[str, int] | None:
        """The product and start of the order that the past ends with."""
        now = self.model.now
        return next(
            ((p, start - now) for p, start, end in runs(self.past.lots(line.name, now)) if end == now), None
        )
