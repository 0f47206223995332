"""A pipe or a blend, written into the kernel's records."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from desktopapp.domain.model import Blend, Line, Model, Pipe, Route, Unit
from desktopapp.optimiser.problem.standing import Standing
from desktopapp.optimiser.search import records
from desktopapp.optimiser.search.record_types import put
from desktopapp.optimiser.search.records import CLOSED, FREE, PRODUCT_BITS, REST


class Choices:
    """The numbers by which the kernel knows what a unit may pump."""

    def __init__(self, model: Model, unit: Unit) -> None:
        self._products = {product: index for index, product in enumerate(model.products)}
        self._routes: tuple[Route, ...] = unit.routes
        self.allowed = {
            self.of(way, product): (route, product)
            for way, route in enumerate(self._routes)
            for product in route.products
        }

    def of(self, way: int, product: str) -> int:
        return way << PRODUCT_BITS | self._products[product] if product in self._products else REST

    def all(self) -> Iterator[tuple[int, Route, str]]:
        for way, route in enumerate(self._routes):
            for product in self._products:
                yield self.of(way, product), route, product


def lay_out_unit(model: Model, unit: Unit, choices: Choices, record: records.Unit) -> None:
    record.lot = unit.routes[0].lot
    record.choice_count = put(record.choices, list(choices.allowed))
    for choice in choices.allowed:
        record.allowed[choice] = True
    record.product_rate[:], record.most_batch = math.inf, math.inf
    for way, route in enumerate(unit.routes):
        _lay_out_slots(model, route, record.slots[way, : model.periods + 1])
    _lay_out_locks(model, unit, choices, record)
    if isinstance(unit, Blend):
        record.fill_parcels, record.fill_choice[0] = 1, choices.of(0, unit.product)
    else:
        _lay_out_pipe(model, unit, choices, record)
    first = unit.routes[0]
    record.even = len(unit.routes) == 1 and not record.slowed and all(lot == first.lot for lot in first.lots)
    minds_starts = isinstance(first, Line) and first.minds_starts
    record.minds_periods = not record.even or minds_starts or record.coupled
    put(record.lot_cost, [model.lot_cost(first, period) for period in range(model.periods)])


def lay_out_orders(standing: Standing, unit: Unit, choices: Choices, record: records.Unit) -> None:
    orders: list[tuple[int, int, int, float, int]] = []  # as records.Order
    record.ordered[:] = REST
    for way, route in enumerate(unit.routes):
        for product, start, end, volume in standing.orders_of(route):
            # The kernel knows nothing of the past, so an order that began in it is told by its times alone.
            orders.append((start, end, choices.of(way, product), volume if start >= 0 else math.nan, 0))
            record.ordered[max(0, start) : max(0, end)] = choices.of(way, product)
        if running := standing.running_in(route):
            record.order_choice = choices.of(way, running[0])
            _, record.order_since, record.order_until = running
    record.issued_count = put(record.issued, np.array(orders, records.Order.dtype))


def _lay_out_slots(model: Model, route: Route, slots: np.ndarray) -> None:
    periods, used = range(model.periods), slots[:-1]
    used["rate"], used["duration"] = route.rates, [running or 1.0 for running in route.running]
    used["time_cost"] = [model.lot_cost(route, period, 0.0) for period in periods]
    used["rate_cost"] = [model.lot_cost(route, period, 1.0) for period in periods] - used["time_cost"]
    used["shut"] = [not (route.may_pump(period) or period in route.forced) for period in periods]
    used["no_start"][list(route.no_start) if isinstance(route, Line) else []] = True
    resumes = np.array([model.periods if k in route.paused else k for k in range(model.periods + 1)])
    slots["resumes"] = np.minimum.accumulate(resumes[::-1])[::-1]
    for period, spans in enumerate(route.spans):
        if spans and route.running[period] < 1:
            slot, (opens, pause_start) = slots[period], spans[0]
            slot["opens"], slot["pause_start"] = opens - period, pause_start - period
            slot["pause"] = spans[-1][1] - opens - route.running[period]


def _lay_out_locks(model: Model, unit: Unit, choices: Choices, record: records.Unit) -> None:
    """A locked lot that cannot be pumped moves nothing, so it is laid out as a rest."""
    routes: tuple[Route, ...] = unit.routes
    locks = [FREE if any(route.may_pump(k) for route in routes) else CLOSED for k in range(model.periods)]
    for way, route in reversed(list(enumerate(routes))):
        for period, product in route.forced.items():
            moves = product in route.products and period not in route.paused
            locks[period] = choices.of(way, product) if moves else CLOSED
    put(record.lock, locks)
    record.locked_lots = put(
        record.locked_periods, [period for period, lock in enumerate(locks) if lock >= 0]
    )


def _lay_out_pipe(model: Model, pipe: Pipe, choices: Choices, record: records.Unit) -> None:
    line = pipe.routes[0]
    record.volume, record.reversal_cost, record.least_run = line.volume, line.reversal_cost, line.least_run
    record.least_batch, record.most_batch = line.least_batch, line.most_batch
    record.opening_batch, record.opening_long_enough = line.underway
    record.opening_run = int(min(line.run, line.least_run))
    record.fill_parcels = put(
        record.fill_choice, [choices.of(0, product) for product, _ in reversed(line.fill)]
    )
    put(record.fill_end, np.cumsum([volume for _, volume in reversed(line.fill)]))
    put(record.start_cost, [each.start_cost for each in pipe.routes])
    record.slowed = any(each.product_lots for each in pipe.routes)
    record.calm = line.least_run > 1 or any(each.start_cost for each in pipe.routes)
    lines: Mapping[str, Line] = {each.name: each for each in pipe.routes}
    for choice, route, product in choices.all():
        way, row = lines[route.name], (choice, slice(len(model.products)))
        record.product_rate[choice] = way.product_lots.get(product, math.inf)
        record.barred[row] = [not way.may_follow(product, behind) for behind in model.products]
        record.interface_cost[row] = [model.interface_cost(way, product, behind) for behind in model.products]
