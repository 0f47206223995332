"""A task laid out for the kernel, and the calls that steer it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from desktopapp.domain.model import Line, TankKey
from desktopapp.domain.replay import replay
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.search import records
from desktopapp.optimiser.search.compiled import Kernel
from desktopapp.optimiser.task import Task

_WORK_PER_CALL = 1_500_000  # moves × periods: about 10 ms, so that a stop is noticed at once


@dataclass(frozen=True)
class Cooling:
    """One run of the annealer. Temperatures are costs, and weights are costs per m³ past a limit."""

    moves: int
    hot: float
    cold: float
    least_weight: float
    most_weight: float
    weight_rise: float = 1.0
    weight_fall: float = 1.0
    breach_step: float = 0.0
    start_weight: float = 0.0
    excess_weight: float = 0.0
    review: float = 0.5


class Annealer:
    def __init__(self, task: Task, kernel: Kernel, seed: int) -> None:
        model = task.model
        self._task, self._kernel = task, kernel
        self._products = {product: index for index, product in enumerate(model.products)}
        self._tank_indices = {tank.key: index for index, tank in enumerate(model.tanks)}
        self._states = np.zeros(1, records.STATE)
        self._state = state = self._states[0]
        self._lines = np.zeros(len(model.lines), records.LINE)
        self._tapes = np.zeros(2 * len(model.lines) + 2, records.TAPE)
        self._tanks = np.zeros(len(model.tanks), records.TANK)
        self._levels = np.zeros((len(model.tanks), model.periods), records.LEVEL)
        state["lines"], state["tanks"], state["periods"] = len(model.lines), len(model.tanks), model.periods
        state["interface_weight"] = model.interface_weight
        state["random"] = seed
        state["thresholds"] = -np.log((np.arange(records.DRAWS) + 0.5) / records.DRAWS)
        state["best"] = np.inf
        for first, row in self._products.items():
            for second, column in self._products.items():
                state["forbidden"][row, column] = not model.may_touch(first, second)
        for index, line in enumerate(model.lines):
            self._lay_out_line(self._lines[index], line)
        for index, tank in enumerate(model.tanks):
            self._levels["low"][index], self._levels["high"][index] = tank.minimum, tank.capacity
            self._levels["low"][index, -1], self._levels["high"][index, -1] = tank.final_low, tank.final_high

    def start_from(self, schedule: Schedule) -> None:
        """Make this the current schedule, and forget the best."""
        played = replay(self._task.model, self._task.with_locks_applied(schedule))
        self._levels["draws"] = 0
        for tape, line in zip(self._tapes, played.lines.values(), strict=False):
            times = [period for period, product in enumerate(line.pumped) if product]
            tape["count"] = len(times)
            tape["times"][: len(times)] = times
            tape["queue"][: len(line.queue)] = [self._products[product] for product in line.queue]
            for period, product in zip(times, line.queue[len(line.line.fill) :], strict=True):
                self._levels["draws"][self._tank_indices[TankKey(line.line.origin, product)], period] += 1
        self._levels["level"] = [curve.levels[1:] for curve in played.tanks.values()]
        self._state["best"] = np.inf

    def set_weights(self, weight: float) -> None:
        self._levels["weight"] = weight
        self._lines["fault_weight"] = weight * self._lines["lot"]

    def run(self, cooling: Cooling) -> Iterator[bool]:
        """Anneal, pausing every few milliseconds to say whether there is a new best."""
        state, model = self._state, self._task.model
        interval = max(20, int(cooling.review * len(model.lines) * model.periods))
        reviews = max(1, cooling.moves // interval)
        per_call = max(1, _WORK_PER_CALL // model.periods // interval)
        state["review_interval"], state["temperature"] = interval, cooling.hot
        state["cooling"] = (cooling.cold / cooling.hot) ** (1 / reviews)
        for name in ("least_weight", "most_weight", "weight_rise", "weight_fall"):
            state[name] = getattr(cooling, name)
        for name in ("breach_step", "start_weight", "excess_weight"):
            state[name] = getattr(cooling, name)
        arrays = self._states, self._lines, self._tapes, self._tanks, self._levels
        for done in range(0, reviews, per_call):
            state["moves"], state["improved"] = min(per_call, reviews - done) * interval, 0
            self._kernel(*(array.ctypes.data for array in arrays))
            yield bool(state["improved"])

    @property
    def best_score(self) -> tuple[float, ...]:
        return tuple(self._state["best"].tolist())

    def best(self) -> Schedule:
        return self._schedule(self._tapes[len(self._lines) :])

    def current(self) -> Schedule:
        return self._schedule(self._tapes)

    def _schedule(self, tapes: np.ndarray) -> Schedule:
        model, rows = self._task.model, {}
        for line, tape in zip(model.lines, tapes, strict=False):
            lots: list[str | None] = [None] * model.periods
            times, products = (
                tape["times"][: tape["count"]].tolist(),
                tape["queue"][len(line.fill) :].tolist(),
            )
            for period, product in zip(times, products, strict=False):
                lots[period] = model.products[product]
            rows[line.name] = lots
        return self._task.with_locks_applied(Schedule.of(rows))

    def _lay_out_line(self, record: np.void, line: Line) -> None:
        task, model = self._task, self._task.model
        periods = range(model.periods)
        record["lot"], record["segments"] = line.lot, len(line.fill)
        record["product_count"] = len(line.products)
        record["products"][: len(line.products)] = [self._products[product] for product in line.products]
        for product, index in self._products.items():
            carried = product in line.products
            record["source"][index] = self._tank_indices[TankKey(line.origin, product)] if carried else -1
            record["target"][index] = self._tank_indices.get(TankKey(line.destination, product), -1)
        neighbours = [
            index
            for index, other in enumerate(model.lines)
            if other is not line and (other.origin == line.destination or other.destination == line.origin)
        ][: records.MOST_NEIGHBOURS]
        record["neighbour_count"] = len(neighbours)
        record["neighbours"][: len(neighbours)] = neighbours
        record["lot_cost"][: model.periods] = [model.lot_cost(line, period) for period in periods]
        record["lock"][: model.periods] = [
            records.FREE if task.may_pump(line, k) else records.CLOSED for k in periods
        ]
        locked = task.locked_lots(line)
        record["locked_lots"] = len(locked)
        for period, product in locked.items():
            record["lock"][period] = self._products[product]
        must_move = (model.must_move_if_mixed(line, period) for period in periods)
        record["must_move"][: model.periods + 1] = list(accumulate(must_move, initial=0))
