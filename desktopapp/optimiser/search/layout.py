"""A task written into the kernel's records, and schedules written into them and read back."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from desktopapp.domain.model import Blend, Pipe, Route, TankKey, restrictions
from desktopapp.domain.model.kinds import Support
from desktopapp.domain.orders.changes import SAME_VOLUME, SOON_WEIGHT
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.problem.leading import periods_a_day
from desktopapp.optimiser.problem.ranking import grain, trouble_price
from desktopapp.optimiser.problem.task import Task
from desktopapp.optimiser.search import records
from desktopapp.optimiser.search.gauge_layout import GaugeLayout
from desktopapp.optimiser.search.record_types import columns, put, zeros
from desktopapp.optimiser.search.records import DELIVERED, DOWNSTREAM, NO_GAUGE, PUMPED, REST, UPSTREAM, WAYS
from desktopapp.optimiser.search.unit_layout import Choices, lay_out_orders, lay_out_unit
from desktopapp.optimiser.tuning.search import STRAIN_SHARE

SUPPORT = Support(
    handled=(
        # By unit_layout.py.
        Pipe,
        Blend,
        restrictions.Choice,
        restrictions.LotSize,
        restrictions.ProductLot,
        restrictions.Pause,
        restrictions.Carried,
        restrictions.Barred,
        restrictions.BatchSize,
        restrictions.RunLength,
        restrictions.NoStart,
        restrictions.Price,
        restrictions.RunningCost,
        restrictions.InterfaceCost,
        restrictions.StartCost,
        restrictions.ReversalCost,
        # By gauge_layout.py.
        restrictions.Limit,
        restrictions.Margin,
        restrictions.Settling,
        restrictions.Held,
        restrictions.Recovery,
        # Here.
        restrictions.Duty,
        restrictions.Coupling,
    )
)

_LEAST_SWING = 0.25  # of a lot: the most by which arriving interfaces bend a period's deliveries


class _Link(NamedTuple):
    """As records.Link, without the gauges."""

    unit: int
    stream: int
    share: float
    delay: int
    part: tuple[int, bool]  # which of the unit's tanks, and whether the gauge is that of its settled stock


class Layout:
    def __init__(self, task: Task) -> None:
        self.model = model = task.model
        self._choices = [Choices(model, unit) for unit in model.units]
        gauges = [
            (tank, ready) for tank in model.tanks for ready in (False, True) if tank.settling or not ready
        ]
        self._gauge_of = {
            (tank.key, ready): index for index, (tank, ready) in enumerate(gauges, NO_GAUGE + 1)
        }
        self.tank_keys = [tank.key for tank, _ in gauges]  # of the gauges that follow NO_GAUGE
        links, pause_edges = self._links(), defaultdict[int, set[float]](set)
        for link, by_choice in links.items():
            routes: tuple[Route, ...] = model.units[link.unit].routes
            edges = {edge + link.delay for route in routes for pause in route.pauses for edge in pause}
            for gauge in by_choice.values():
                pause_edges[gauge] |= edges
        self._gauge_layouts = [
            GaugeLayout(model, tank, ready, pause_edges[self._gauge_of[tank.key, ready]])
            for tank, ready in gauges
        ]
        self.memory = records.Memory(
            zeros(records.State, 1),
            zeros(records.Unit, len(model.units)),
            zeros(records.Row, 3 * len(model.units)),
            zeros(records.Link, len(links)),
            zeros(records.Gauge, len(gauges) + 1),
            zeros(records.Knot, sum(each.knot_count for each in self._gauge_layouts)),
            zeros(records.Duty, sum(len(pipe.routes[0].duties) for pipe in model.pipes)),
            zeros(records.Coupling, len(model.couplings)),
            zeros(records.Term, sum(len(each.terms) for each in model.couplings)),
        )
        self.state = self.memory.states[0]
        self.addresses = [columns(each).ctypes.data for each in self.memory]
        self._lay_out_state(task)
        self._lay_out_couplings()
        self._lay_out_units(task)
        self._lay_out_duties()
        self._lay_out_links(links)
        first_knot = 0
        for index, gauge_layout in enumerate(self._gauge_layouts, NO_GAUGE + 1):
            gauge_layout.place(self.memory.gauges[index], columns(self.memory.knots), first_knot)
            first_knot += gauge_layout.knot_count

    def set_limits(self, width: int, back_at: np.ndarray | None = None) -> None:
        """Beyond the horizon a step is so many periods. `back_at` is, by gauge and side, as in its record."""
        model, state = self.model, self.state
        edges = np.array([*range(model.horizon), *range(model.horizon, model.periods, width), model.periods])
        state.steps = steps = len(edges) - 1
        put(state.edge, edges)
        put(state.step_of, np.append(np.repeat(np.arange(steps), np.diff(edges)), steps))
        state.exact_until = model.real * (model.periods if width == 1 else model.horizon)
        back = np.full((state.gauges, 2), model.periods)
        if back_at is not None:
            back = np.where(columns(self.memory.gauges)["recovers"], back_at, back)
        for gauge_layout, boundaries in zip(self._gauge_layouts, back[NO_GAUGE + 1 :].tolist(), strict=True):
            gauge_layout.write(edges, tuple(boundaries))

    def write(self, schedule: Schedule) -> None:
        """Make it the current schedule, with the locks kept and without lots that cannot be pumped."""
        periods = self.model.periods
        for record, choices in zip(self.memory.units, self._choices, strict=True):
            asked = np.full(periods, REST)
            for choice, (route, product) in reversed(choices.allowed.items()):
                asked[[lot == product for lot in schedule.lots(route.name, periods)]] = choice
            locks = record.lock[:periods]
            chosen = np.where(locks == records.FREE, asked, locks)
            row, pumps = self.memory.rows[record.row], chosen >= 0
            at_pump = record.fill_choice[record.fill_parcels - 1]
            batches = np.array(
                [(choice, len(list(lots))) for choice, lots in groupby([at_pump, *chosen[pumps]])]
            )
            batches[0, 1] -= 1
            row.count[PUMPED] = put(row.lots, batches[:, 1])
            row.choice[PUMPED, : len(batches)] = batches[:, 0]
            row.before[1 : periods + 1] = np.cumsum(pumps)
            row.pumping_cost = record.lot_cost[:periods][pumps].sum()

    def current(self) -> Schedule:
        return self._read(self.memory.rows[unit.row] for unit in self.memory.units)

    def best(self) -> Schedule:
        return self._read(self.memory.rows[2 * len(self.memory.units) :])

    def _read(self, rows: Iterable[records.Row]) -> Schedule:
        model = self.model
        lots: dict[str, list[str | None]] = {route.name: [None] * model.periods for route in model.routes}
        for row, choices in zip(rows, self._choices, strict=True):
            batches = slice(row.count[PUMPED])
            chosen = np.repeat(row.choice[PUMPED, batches], row.lots[batches]).tolist()
            periods = np.flatnonzero(np.diff(row.before[: model.periods + 1])).tolist()
            for period, choice in zip(periods, chosen, strict=True):
                route, product = choices.allowed[choice]
                lots[route.name][period] = product
        return Schedule.of(lots)

    def _lay_out_state(self, task: Task) -> None:
        model, state = self.model, self.state
        state.units, state.gauges, state.couplings = (
            len(model.units),
            len(self.memory.gauges),
            len(model.couplings),
        )
        state.periods, state.horizon, state.day = model.periods, model.horizon, periods_a_day(model)
        state.grain, state.trouble_price, state.strain_share = (
            grain(model),
            trouble_price(model),
            STRAIN_SHARE,
        )
        state.soon = task.standing.soon if task.standing else 0
        state.soon_weight, state.same_volume = SOON_WEIGHT, SAME_VOLUME
        put(state.thresholds, -np.log((np.arange(records.DRAWS) + 0.5) / records.DRAWS))

    def _lay_out_units(self, task: Task) -> None:
        model = self.model
        ways = {
            WAYS * index + way: route
            for index, unit in enumerate(model.units)
            for way, route in enumerate(unit.routes)
        }
        for index, (unit, choices) in enumerate(zip(model.units, self._choices, strict=True)):
            record = self.memory.units[index]
            record.row = 2 * index
            lay_out_unit(model, unit, choices, record)
            if task.standing:
                lay_out_orders(task.standing, unit, choices, record)
            for row in self.memory.rows[record.row : record.row + 2]:
                put(row.volume, np.arange(model.periods + 1) * record.lot)
            for choice, (route, product) in choices.allowed.items():
                tank = model.tank(*route.sources(product)[0][0])
                record.source[choice] = self._gauge_of[tank.key, bool(tank.settling)]
            others = {at: other for at, other in ways.items() if at // WAYS != index}
            for way, route in enumerate(unit.routes):
                upstream = [at for at, other in others.items() if other.destination == route.origin]
                downstream = [at for at, other in others.items() if other.origin == route.destination]
                for side, found in (2 * way + UPSTREAM, upstream), (2 * way + DOWNSTREAM, downstream):
                    record.neighbour_count[side], record.neighbours[side, : len(found)] = len(found), found

    def _lay_out_duties(self) -> None:
        duties: list[tuple[int, int, bool]] = []
        for record, pipe in zip(self.memory.units, self.model.pipes, strict=False):
            record.first_duty, record.duties = len(duties), len(pipe.routes[0].duties)
            for duty in sorted(pipe.routes[0].duties, key=lambda duty: duty.last):
                duties.append((min(duty.periods.start, duty.last), duty.last, duty.while_mixed))
        columns(self.memory.duties)[:] = np.array(duties, records.Duty.dtype)

    def _lay_out_couplings(self) -> None:
        """Each is scaled so that its largest weight is 1."""
        model, couplings = self.model, []
        ways = {
            r.name: (index, way)
            for index, unit in enumerate(model.units)
            for way, r in enumerate(unit.routes)
        }
        terms: dict[tuple[int, int], list[tuple[int, int, float]]] = defaultdict(list)  # by unit and period
        for index, coupling in enumerate(model.couplings):
            scale = max(abs(weight) for _, _, weight in coupling.terms) or 1.0
            couplings.append(
                (coupling.most / scale, coupling.last, 0, model.route(coupling.terms[0][0]).lot, 0)
            )
            for name, period, weight in coupling.terms:
                terms[ways[name][0], period].append((index, 1 << ways[name][1], weight / scale))
        listed: list[tuple[int, int, float]] = []
        for index in sorted({unit for unit, _ in terms}):
            record = self.memory.units[index]
            record.coupled, first_terms = True, []
            for period in range(model.periods + 1):
                first_terms.append(len(listed))
                listed += terms[index, period]
            put(record.first_term, first_terms)
        columns(self.memory.couplings)[:] = np.array(couplings, records.Coupling.dtype)
        columns(self.memory.terms)[:] = np.array(listed, records.Term.dtype)

    def _links(self) -> dict[_Link, dict[int, int]]:
        """Each with its gauges by choice, and in the order of the units."""
        links: dict[_Link, dict[int, int]] = defaultdict(dict)
        for unit, choices in enumerate(self._choices):
            for choice, route, product in choices.all():
                for part, (stream, key, share) in enumerate(_flows(route, product)):
                    for ready in (False, True):
                        if gauge := self._gauge_of.get((key, ready)):
                            delay = self.model.tank(*key).settling if ready and share > 0 else 0
                            links[_Link(unit, stream, share, delay, (part, ready))][choice] = gauge
        return links

    def _lay_out_links(self, links: dict[_Link, dict[int, int]]) -> None:
        for index, (link, by_choice) in enumerate(links.items()):
            record, unit = self.memory.links[index], self.memory.units[link.unit]
            record.unit, record.stream, record.share, record.delay, _ = link
            unit.first_link, unit.links = index - unit.links, unit.links + 1
            for choice, gauge in by_choice.items():
                record.gauge[choice] = gauge
            routes: tuple[Route, ...] = self.model.units[link.unit].routes
            bent = 1.0 if any(route.pauses for route in routes) else _LEAST_SWING * (link.stream == DELIVERED)
            for each in (self.memory.gauges[gauge] for gauge in sorted(set(by_choice.values()))):
                each.links[each.link_count], each.link_count = index, each.link_count + 1
                each.swing += bent * abs(link.share) * max(route.lot for route in routes)
            gauges = {*unit.gauges[: unit.gauge_count].tolist(), *by_choice.values()}
            unit.links_meet |= len(gauges) < unit.gauge_count + len(set(by_choice.values()))
            unit.gauge_count = put(unit.gauges, sorted(gauges))


def _flows(route: Route, product: str) -> Iterator[tuple[int, TankKey, float]]:
    """The stream that moves each tank, and the m³ into the tank for each that is pumped."""
    if isinstance(route, Blend) and product != route.product:
        return
    for key, share in route.sources(product):
        yield PUMPED, key, -share
    yield PUMPED if isinstance(route, Blend) else DELIVERED, TankKey(route.destination, product), 1.0
