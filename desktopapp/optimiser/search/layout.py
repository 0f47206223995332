"""A task written into the kernel's records."""

from collections.abc import Iterator

import numpy as np

from desktopapp.domain.model import TOLERANCE, Line, Storage, TankKey
from desktopapp.domain.orders.changes import SOON_WEIGHT
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.problem.ranking import STRAIN_SHARE, grain, trouble_price
from desktopapp.optimiser.problem.task import Task
from desktopapp.optimiser.search import records

_Knot = tuple[int, float, float, float, float]  # as records.KNOT


class Layout:
    def __init__(self, task: Task) -> None:
        self._task = task
        self.model = model = task.model
        self.products = {product: index for index, product in enumerate(model.products)}
        self.tank_indices = {tank.key: index for index, tank in enumerate(model.tanks)}
        self._states = np.zeros(1, records.STATE)
        self.state = state = self._states[0]
        self.lines = np.zeros(len(model.lines), records.LINE)
        self._tapes = np.zeros(3 * len(model.lines), records.TAPE)
        self.tanks = np.zeros(len(model.tanks), records.TANK)
        state["lines"], state["tanks"] = len(model.lines), len(model.tanks)
        state["periods"], state["horizon"] = model.periods, model.horizon
        state["interface_weight"], state["grain"] = model.interface_weight, grain(model)
        state["trouble_price"], state["strain_share"] = trouble_price(model), STRAIN_SHARE
        state["soon"], state["soon_weight"] = task.standing.soon if task.standing else 0, SOON_WEIGHT
        state["thresholds"] = -np.log((np.arange(records.DRAWS) + 0.5) / records.DRAWS)
        duties: list[tuple[int, int, bool]] = []
        for index, line in enumerate(model.lines):
            self._lay_out_line(index, line, duties)
        self._duties = np.array(duties, records.DUTY)
        knots: list[_Knot] = []
        limits = np.array([self._lay_out_tank(index, tank, knots) for index, tank in enumerate(model.tanks)])
        self._limits = dict(zip(_LIMITS, limits.swapaxes(0, 1), strict=True))
        self._knots = np.array(knots, records.KNOT)

    @property
    def addresses(self) -> list[int]:
        arrays = self._states, self.lines, self._tapes, self.tanks, self._knots, self._duties
        return [array.ctypes.data for array in arrays]

    def take_steps(self, width: int) -> None:
        """Beyond the horizon, check the tanks only once in so many periods."""
        model, state = self.model, self.state
        edges = np.array([*range(model.horizon), *range(model.horizon, model.periods, width), model.periods])
        state["steps"] = steps = len(edges) - 1
        state["edge"][: steps + 1] = edges
        state["step_of"][: model.periods] = np.repeat(np.arange(steps), np.diff(edges))
        state["exact_until"] = model.real * (model.periods if width == 1 else model.horizon)
        for name, by_period in self._limits.items():
            self.tanks[name][:, :steps] = by_period[:, edges[1:] - 1]

    def write(self, schedule: Schedule) -> None:
        """Make it the current schedule. It must keep the task's locks, of which some may move nothing."""
        for index, line in enumerate(self.model.lines):
            record, asked = self.lines[index], schedule.lots(line.name, self.model.periods)
            lots = [product if product in line.products else None for product in asked]
            tape, pumps = self._tapes[record["tape"]], np.array([product is not None for product in lots])
            batches = [[self.products[line.at_pump], 0]]
            for product in (self.products[product] for product in lots if product):
                if product != batches[-1][0]:
                    batches.append([product, 0])
                batches[-1][1] += 1
            tape["parcels"] = end = len(line.fill) + len(batches)
            tape["product"][len(line.fill) : end], tape["size"][len(line.fill) : end] = np.array(batches).T
            tape["before"][1 : len(lots) + 1] = np.cumsum(pumps)
            tape["pumping_cost"] = record["lot_cost"][: len(lots)][pumps].sum()

    def current(self) -> Schedule:
        return self._read(self._tapes[index] for index in self.lines["tape"])

    def best(self) -> Schedule:
        return self._read(iter(self._tapes[2 * len(self.lines) :]))

    def _read(self, tapes: Iterator[np.void]) -> Schedule:
        model, rows = self.model, {}
        for line, tape in zip(model.lines, tapes, strict=True):
            batches = slice(len(line.fill), tape["parcels"])
            products = iter(np.repeat(tape["product"][batches], tape["size"][batches]).tolist())
            pumps = np.diff(tape["before"][: model.periods + 1]).tolist()
            rows[line.name] = [model.products[next(products)] if pumping else None for pumping in pumps]
        return Schedule.of(rows)

    def _lay_out_line(self, index: int, line: Line, duties: list[tuple[int, int, bool]]) -> None:
        record, model, products = self.lines[index], self.model, self.products
        record["tape"], record["fill"] = 2 * index, len(line.fill)
        record["lot"], record["volume"] = line.lot, line.volume
        record["uneven"] = any(lot != line.lot for lot in line.lots)
        for tape in self._tapes[2 * index : 2 * index + 2]:
            _put(tape["volume"], np.arange(model.periods + 1) * line.lot)
            _put(tape["product"], [products[product] for product, _ in reversed(line.fill)])
            _put(tape["end"], np.cumsum([volume for _, volume in reversed(line.fill)]))
        record["product_count"] = _put(record["products"], [products[product] for product in line.products])
        for product, at in products.items():
            carried = product in line.products
            record["source"][at] = self.tank_indices[TankKey(line.origin, product)] if carried else -1
            record["target"][at] = self.tank_indices.get(TankKey(line.destination, product), -1)
        upstream = [at for at, other in enumerate(model.lines) if other.destination == line.origin]
        downstream = [at for at, other in enumerate(model.lines) if other.origin == line.destination]
        for way, neighbours in enumerate((upstream, downstream)):
            record["neighbour_count"][way] = _put(record["neighbours"][way], neighbours)
        self._restrict(record, line, duties)
        if standing := self._task.standing:
            orders = [
                (start, end, products.get(p, records.REST), 0) for p, start, end in standing.orders_of(line)
            ]
            record["issued_count"] = _put(record["issued"], np.array(orders, records.RUN))
            record["ordered"] = records.REST
            for start, end, at, _ in orders:
                record["ordered"][max(0, start) : end] = at
            if running := standing.running_in(line):
                record["running"], record["running_since"] = (
                    products.get(running[0], records.REST),
                    running[1],
                )

    def _restrict(self, record: np.void, line: Line, duties: list[tuple[int, int, bool]]) -> None:
        task, periods, products = self._task, range(self.model.periods), self.products
        _put(record["lots"], line.lots)
        _put(record["lot_cost"], [self.model.lot_cost(line, period) for period in periods])
        _put(record["lock"], [records.FREE if task.may_pump(line, k) else records.CLOSED for k in periods])
        locked = task.locked_lots(line)
        record["locked_lots"] = _put(record["locked_periods"], list(locked))
        for period, product in locked.items():
            record["lock"][period] = products[product]
        for product, behind in line.barred:
            record["barred"][products[product], products[behind]] = True
        record["least_batch"], record["most_batch"] = line.least_batch, line.most_batch
        record["opening_least"], record["opening_most"] = line.opening_batch
        record["first_duty"], record["duties"] = len(duties), len(line.duties)
        for duty in sorted(line.duties, key=lambda duty: duty.last):
            duties.append((min(duty.periods.start, duty.last), duty.last, duty.while_mixed))

    def _lay_out_tank(self, index: int, tank: Storage, knots: list[_Knot]) -> list[np.ndarray]:
        """Returns its `_LIMITS`, as each period ends."""
        record, model = self.tanks[index], self.model
        site, product = tank.key
        record["product"] = self.products[product]
        feeders = [at for at, line in enumerate(model.lines) if line.destination == site]
        drawers = [at for at, line in enumerate(model.lines) if line.origin == site]
        record["feeder_count"] = _put(record["feeders"], feeders)
        record["drawer_count"] = _put(record["drawers"], drawers)
        inside = [(k, f) for k, fractions in tank.bends.items() if k < model.periods for f in fractions]
        moments = sorted([*inside, *((k, f) for k in range(model.periods) for f in (0, 1))])
        period, fraction = (np.array(column) for column in zip(*moments, strict=True))
        own = np.interp(period + fraction, tank.untouched.times, tank.untouched.values)
        margin = np.zeros(len(moments))
        if tank.margin:
            margin = np.interp(period + fraction, tank.margin.width.times, tank.margin.width.values)
        hard = margin * bool(tank.margin and tank.margin.hard)
        margin -= hard
        low, high = np.array(tank.low)[period] + hard - own, np.array(tank.high)[period] - hard - own
        opens, ends = np.flatnonzero(fraction == 0), np.flatnonzero(fraction == 1)
        _put(record["first_knot"], len(knots) + opens)
        table = list(zip(*(column.tolist() for column in (period, fraction, low, high, margin)), strict=True))
        knots += table
        bends = [knot for knot in table if 0 < knot[1] < 1]
        if low[0] + margin[0] > TOLERANCE or high[0] - margin[0] < -TOLERANCE:
            bends.append(table[0])
        if model.horizon < model.periods and any(n.periods.start == model.horizon for n in tank.limits):
            bends.append(table[opens[model.horizon]])
        record["first_bend"], record["bends"] = len(knots), len(bends)
        knots += bends
        # A limit holds from the instant at which its period starts, though the horizon knows none beyond it.
        following = np.append(opens[1:], ends[-1]) if model.real else ends.copy()
        following[model.horizon - 1] = ends[model.horizon - 1]
        low, high = np.maximum(low[ends], low[following]), np.minimum(high[ends], high[following])
        closing_low = np.maximum(low, tank.closing_low - own[ends])
        closing_high = np.minimum(high, tank.closing_high - own[ends])
        wished = np.maximum(closing_low, low + margin[ends]), np.minimum(closing_high, high - margin[ends])
        return [closing_low, closing_high, *wished, -own[ends]]


_LIMITS = "low", "high", "wished_low", "wished_high", "empty"


def _put(field: np.ndarray, values: "np.ndarray | list[float] | list[int] | tuple[float, ...]") -> int:
    """Returns how many there were."""
    field[: len(values)] = values
    return len(values)
