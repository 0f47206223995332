"""A task laid out for the kernel, and the calls that steer it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from desktopapp.domain.model import Line, TankKey
from desktopapp.domain.replay import Breach, Replay
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.search import records
from desktopapp.optimiser.search.compiled import Kernel
from desktopapp.optimiser.task import Task

_WORK_PER_CALL = 1_500_000  # moves × periods: about 10 ms, so that a stop is noticed at once


@dataclass(frozen=True)
class Cooling:
    """One run of the kernel. Temperatures are costs, and weights are costs per m³ past a limit."""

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


@dataclass(frozen=True)
class Region:
    """The lines and periods that a run works on."""

    lines: tuple[int, ...]
    periods: range

    @property
    def cells(self) -> int:
        return len(self.lines) * len(self.periods)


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

    def start_from(self, played: Replay, weight: float, seek_closest: bool, allowance: float = 0.0) -> None:
        """Make this the current schedule and forget the best. Limits give way by a share of its excess."""
        self._widen_limits(played, allowance)
        self._state["seek_closest"] = seek_closest
        self._levels["weight"], self._lines["fault_weight"] = weight, weight * self._lines["lot"]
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

    def run(self, cooling: Cooling, region: Region) -> Iterator[bool]:
        """Anneal, pausing every few milliseconds to say whether there is a new best."""
        state, model = self._state, self._task.model
        self._confine_to(region)
        interval = max(20, region.cells // 2)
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

    def best(self) -> Schedule:
        model, rows = self._task.model, {}
        for line, tape in zip(model.lines, self._tapes[len(model.lines) :], strict=False):
            lots: list[str | None] = [None] * model.periods
            times, products = (
                tape["times"][: tape["count"]].tolist(),
                tape["queue"][len(line.fill) :].tolist(),
            )
            for period, product in zip(times, products, strict=False):
                lots[period] = model.products[product]
            rows[line.name] = lots
        return Schedule.of(rows)

    def _widen_limits(self, played: Replay, share: float) -> None:
        self._tanks["allowed_shortage"] = self._tanks["allowed_overflow"] = 0
        for violation in played.violations:
            if violation.tank:
                tank = self._tanks[self._tank_indices[violation.tank]]
                side = "allowed_shortage" if violation.kind is Breach.SHORTAGE else "allowed_overflow"
                tank[side] = max(tank[side], share * violation.amount)
        low, high = self._levels["low"], self._levels["high"]
        for index, tank in enumerate(self._task.model.tanks):
            low[index], high[index] = tank.minimum, tank.capacity
            low[index, -1], high[index, -1] = tank.final_low, tank.final_high
        low -= self._tanks["allowed_shortage"][:, None]
        high += self._tanks["allowed_overflow"][:, None]

    def _confine_to(self, region: Region) -> None:
        state, model = self._state, self._task.model
        state["region_size"], state["region_lines"][: len(region.lines)] = len(region.lines), region.lines
        state["region_start"], state["region_periods"] = region.periods.start, len(region.periods)
        self._lines["in_region"] = [index in region.lines for index in range(len(model.lines))]
        sites = {site for i in region.lines for site in (model.lines[i].origin, model.lines[i].destination)}
        self._tanks["in_region"] = [tank.key.site in sites for tank in model.tanks]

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
