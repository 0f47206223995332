"""A schedule's batches as orders, each with the number of the issued order that it stands for."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from desktopapp.domain.model import Model
from desktopapp.domain.orders.revision import Order, Revision
from desktopapp.domain.plan import Actual
from desktopapp.domain.replay import Batch
from desktopapp.domain.replay.ordered import ordered_pumpings, unbroken
from desktopapp.domain.schedule import Schedule


class Orders(tuple[Order, ...]):
    """Earliest first."""

    def at(self, pipeline: str, product: str, start: datetime, end: datetime) -> Order | None:
        """The order that most overlaps this pumping, if any does."""
        same = (
            o
            for o in self
            if (o.pipeline, o.product) == (pipeline, product) and o.start < end and start < o.end
        )
        return max(same, key=lambda order: min(end, order.end) - max(start, order.start), default=None)

    def number_of(self, model: Model, batch: Batch) -> int | None:
        """None for a batch of the outlook, or an actual that nobody ordered."""
        order = self.at(batch.pipeline, batch.product, model.moment(batch.start), model.moment(batch.end))
        return batch.number or (order.number if order else None)


def numbered(
    model: Model | None,
    schedule: Schedule | None,
    revisions: Sequence[Revision],
    carried: Sequence[Order],
    actuals: Sequence[Actual] = (),
) -> Orders:
    """A batch that stands for no issued order takes a number that has never been used."""
    if model is None or schedule is None:
        return Orders()
    orders = sorted(_unnumbered(model, schedule), key=lambda order: order.start)
    running_on = [order for order in carried if any(_runs_on(order, new) for new in orders)]
    numbers = _matched(orders, revisions[-1].orders if revisions else running_on, model.moment(model.now))
    logged = _logged(actuals)
    # Pumping that was never issued has the number that the log gave it.
    taken = {*numbers.values(), *(order.number for revision in revisions for order in revision.orders)}
    for done in logged:
        order = Orders(orders).at(done.pipeline, done.product, done.start, done.end)
        if order and order not in numbers and done.number not in taken:
            numbers[order] = done.number
            taken.add(done.number)
    highest = max({*taken, *(order.number for order in (*carried, *logged))}, default=0)
    fresh = iter(range(highest + 1, highest + 1 + len(orders)))
    return Orders(replace(order, number=numbers.get(order) or next(fresh)) for order in orders)


def handed_on(
    standing: Sequence[Order],
    revisions: Sequence[Revision],
    carried: Sequence[Order],
    actuals: Sequence[Actual],
) -> tuple[Order, ...]:
    """What the next plan must know: each line's last order, and the one with the highest number."""
    standing = standing or (revisions[-1].orders if revisions else ())
    last = {order.pipeline: order for order in (*sorted(carried, key=lambda order: order.end), *standing)}
    used = (*last.values(), *carried, *(o for each in revisions for o in each.orders), *_logged(actuals))
    highest = [max(used, key=lambda order: order.number)] if used else []
    return tuple(sorted({*last.values(), *highest}))


def _logged(actuals: Iterable[Actual]) -> list[Order]:
    return [
        Order(row.batch, row.pipeline, row.product, row.start, row.end, row.volume or 0.0)
        for row in actuals
        if row.batch and row.start and row.end
    ]


def schedule_of(model: Model, orders: Iterable[Order]) -> Schedule:
    rows: dict[str, list[str | None]] = {route.name: [None] * model.horizon for route in model.routes}
    for order in (order for order in orders if order.pipeline in rows):
        for period in model.overlapped(order.start, order.end):
            if period < model.horizon and period not in model.route(order.pipeline).paused:
                rows[order.pipeline][period] = order.product
    return Schedule.of(rows)


def _unnumbered(model: Model, schedule: Schedule) -> Iterator[Order]:
    for route, pumpings in ordered_pumpings(model, schedule):
        for product, start, end, volume, *_ in unbroken(route.stands, pumpings):
            yield Order(0, route.name, product, model.moment(start), model.moment(end), round(volume, 3))


def _runs_on(old: Order, new: Order) -> bool:
    return (old.pipeline, old.product, old.end) == (new.pipeline, new.product, new.start)


def _matched(orders: list[Order], issued: Sequence[Order], now: datetime) -> dict[Order, int]:
    """Pairs of the same line and product: those that overlap most first, then those that lie nearest."""
    pairs = []
    for new in orders:
        for old in issued:
            if (old.pipeline, old.product) == (new.pipeline, new.product):
                overlap = min(old.end, new.end) - max(old.start, new.start)
                # An order that has been carried out cannot be the one that is now given for later.
                if overlap > timedelta() or min(old.end, new.end) > now or _runs_on(old, new):
                    pairs.append((old.start != new.start, -overlap, old.number, new))
    numbers: dict[Order, int] = {}
    for _, _, number, new in sorted(pairs):
        if new not in numbers and number not in numbers.values():
            numbers[new] = number
    return numbers
