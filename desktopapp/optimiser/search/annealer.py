"""The calls that steer the kernel."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from desktopapp.domain.model import TOLERANCE
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.problem.ranking import Rank
from desktopapp.optimiser.problem.task import Task
from desktopapp.optimiser.search import records
from desktopapp.optimiser.search.compiled import Kernel
from desktopapp.optimiser.search.layout import Layout
from desktopapp.optimiser.search.record_types import columns, put
from desktopapp.optimiser.search.records import (
    EXCESS,
    HIGH,
    LATER_EXCESS,
    LATER_STRAIN,
    LOW,
    NO_GAUGE,
    STRAIN,
    Move,
)
from desktopapp.optimiser.tuning import search as tuning

_LEAST_SECONDS = 1e-3


@dataclass(frozen=True)
class Moves:
    """Which moves are tried, and how large. See records.State."""

    shares: Mapping[str, float]  # by the name of the Move
    stride: int = 1
    focus_share: int = 0
    chain_share: int = tuning.CHAIN_SHARE
    carry_share: int = tuning.CARRY_SHARE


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
    run_weight: float = 0.0
    haste: float = 0.0
    weight_spread: float = 0.0
    change_weight: float = 0.0
    allowed_disturbance: int = 0
    excess_weight: float = 0.0
    seconds: float = math.inf  # it cools faster, and makes fewer moves, if it must to end by then


@dataclass(frozen=True)
class Region:
    """The units and periods that a run works on."""

    units: tuple[int, ...]
    periods: range

    @property
    def cells(self) -> int:
        return len(self.units) * len(self.periods)


class Trouble(NamedTuple):
    """How a schedule stands, by gauge. The fields are those of records.Gauge."""

    worst: np.ndarray
    daily_strain: np.ndarray
    back_at: np.ndarray


class Annealer:
    def __init__(self, task: Task, kernel: Kernel, seed: int) -> None:
        self._kernel, self._model = kernel, task.model
        self._layout = layout = Layout(task)
        self._state, self._gauges = layout.state, columns(layout.memory.gauges)[NO_GAUGE + 1 :]
        self._units = columns(layout.memory.units)
        self._state.random = seed % 2**63
        self._move_work = tuning.FIRST_MOVE_WORK  # as last measured
        self.best, self.current = layout.best, layout.current

    @property
    def best_score(self) -> tuple[float, ...]:
        """As a Rank, but by the kernel's own reckoning. Infinite until there is a best."""
        return tuple(self._state.best[:].tolist())

    @property
    def best_cost(self) -> float:
        return self.best_score[Rank._fields.index("cost")]

    @property
    def has_best(self) -> bool:
        return self.best_score[0] < math.inf

    @property
    def misses_an_aim(self) -> bool:
        return bool(self._state.breaches or self._state.faults)

    def trouble_of(self, schedule: Schedule) -> Trouble:
        """This spoils the current schedule and the best."""
        self.start_from(schedule, 1.0, seek_closest=True)
        self._state.moves, self._state.review_interval = 0, 1
        self._kernel(*self._layout.addresses)
        days = self._gauges["daily_strain"][:, :, : self._model.horizon]
        return Trouble(
            self._gauges["worst"].copy(), days.copy(), columns(self._layout.memory.gauges)["back_at"].copy()
        )

    def start_from(
        self,
        schedule: Schedule,
        weight: float,
        seek_closest: bool,
        step: int = 1,
        trouble: Trouble | None = None,
    ) -> None:
        """Make this the current schedule, aim at every limit and margin, and forget the best.

        A tank that is being led back has its real limit from the time at which it is back in `trouble`.
        """
        layout, state, gauges = self._layout, self._state, self._gauges
        layout.write(schedule)
        layout.set_limits(step, trouble.back_at if trouble else None)
        state.seek_closest, state.best[:], state.limit_factor = seek_closest, np.inf, 0
        gauges["weight"][:, : state.steps] = weight
        self._units["fault_weight"] = weight * self._units["lot"]
        couplings = columns(layout.memory.couplings)
        couplings["weight"] = weight * couplings["lot"]
        gauges["excess_allowed"] = gauges["later_price"] = gauges["strain_allowed"][:, :, : state.steps] = 0
        self._aim()

    def put_up_with(self, trouble: Trouble, share: float = 1.0, later_too: bool = True) -> None:
        """Let the gauges off this share of the trouble. A product that fails later pays a price instead."""
        gauges, state, worst = self._gauges, self._state, share * trouble.worst
        allowed, later = gauges["strain_allowed"], slice(state.horizon, state.steps)
        gauges["excess_allowed"] = worst[:, EXCESS]
        allowed[:, :, : state.horizon] = worst[:, STRAIN, :, None]
        for gauge, side in np.argwhere(gauges["urgency"]):
            grace = gauges["grace"][gauge, side]
            by_period = np.repeat(trouble.daily_strain[gauge, side], state.day)[: state.horizon - grace]
            allowed[gauge, side, grace : state.horizon] = share * np.maximum(0, by_period)
        if later_too:
            allowed[:, :, later] = worst[:, LATER_STRAIN, :, None]
            failing = gauges["product"][trouble.worst[:, LATER_EXCESS].max(axis=1) > TOLERANCE]
            priced = np.isin(gauges["product"], failing)
            allowed[priced, :, later] = 0
            gauges["later_price"][priced] = tuning.STRAIN_SHARE * state.trouble_price
            state.limit_factor = priced.any() * (1 / tuning.STRAIN_SHARE - 1)
        self._aim()

    def ignore_margins(self) -> None:
        self._gauges["strain_allowed"][:, :, : self._model.horizon] = np.inf
        self._aim()

    def run(self, cooling: Cooling, moves: Moves, region: Region, deadline: Deadline) -> Iterator[bool]:
        """Anneal, pausing every few milliseconds to say whether there is a new best."""
        state = self._state
        self._confine_to(region)
        interval = max(tuning.LEAST_REVIEW_INTERVAL, int(region.cells / tuning.REVIEWS_PER_CELL))
        reviews = max(1, cooling.moves // interval)
        state.review_interval, state.cooling = interval, (cooling.cold / cooling.hot) ** (1 / reviews)
        for settings in (cooling, moves):
            for field in fields(settings):
                if field.name in records.State.__annotations__:
                    setattr(state, field.name, getattr(settings, field.name))
        reached = np.cumsum(list(moves.shares.values()))
        draws = (np.arange(records.DRAWS) + 0.5) * reached[-1] / records.DRAWS
        put(state.kinds, np.array([Move[name] for name in moves.shares])[np.searchsorted(reached, draws)])
        allowed = deadline.sooner(cooling.seconds)
        seconds = max(allowed.remaining, _LEAST_SECONDS)
        done = 0
        while done < reviews:
            progress = done / reviews
            if seconds < math.inf:
                progress = max(progress, 1 - allowed.remaining / seconds)
            if done and (progress >= 1 or deadline.over):
                return
            state.temperature = cooling.hot * (cooling.cold / cooling.hot) ** min(1, progress)
            count = max(1, min(reviews - done, int(tuning.CALL_SECONDS / self._move_work / interval)))
            self._move_work, done = self._call(count * interval, deadline), done + count
            yield bool(state.improved)

    def _call(self, moves: int, deadline: Deadline) -> float:
        """Returns the work that each move took. The least that they can take is spent beforehand."""
        state = self._state
        state.moves, state.improved, state.tally[:] = moves, 0, 0
        least = min(moves * self._move_work * tuning.SURE_WORK, tuning.CALL_SECONDS)
        with deadline.spending(least):
            self._kernel(*self._layout.addresses)
        work = math.fsum(state.tally[:] * tuning.WORK)
        deadline.spend(max(0.0, work - least))
        return work / moves

    def _aim(self) -> None:
        gauges, steps, horizon = self._gauges, self._state.steps, self._model.horizon
        for gauge, side in np.argwhere(gauges["urgency"]):
            gauges["strain_allowed"][gauge, side, : gauges["grace"][gauge, side]] = np.inf
        strain = gauges["strain_allowed"][:, :, :steps].copy()
        if self._model.real and horizon:  # the end of a period is also the start of the next
            strain[:, :, : horizon - 1] = np.minimum(strain[:, :, : horizon - 1], strain[:, :, 1:horizon])
        excess = gauges["excess_allowed"][:, :, None] * (np.arange(steps) < horizon)
        low, wished_low, high, wished_high = (
            gauges[name][:, :steps] for name in ("low", "wished_low", "high", "wished_high")
        )
        gauges["aim_low"][:, :steps] = np.maximum(low - excess[:, LOW], wished_low - strain[:, LOW])
        gauges["aim_high"][:, :steps] = np.minimum(high + excess[:, HIGH], wished_high + strain[:, HIGH])

    def _confine_to(self, region: Region) -> None:
        state, units = self._state, self._model.units
        state.region_size = put(state.region_units, region.units)
        state.region_start, state.region_periods = region.periods.start, len(region.periods)
        self._units["in_region"] = [index in region.units for index in range(len(units))]
        routes = (units[index].routes[0] for index in region.units)
        sites = {site for route in routes for site in (route.origin, route.destination)}
        self._gauges["in_region"] = [key.site in sites for key in self._layout.tank_keys]
