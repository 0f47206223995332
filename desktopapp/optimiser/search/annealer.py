"""The calls that steer the kernel."""

import math
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields

import numpy as np

from desktopapp.domain.model.restrictions import Breach
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.problem.ranking import STRAIN_SHARE, Candidate, trouble_price
from desktopapp.optimiser.problem.task import Task
from desktopapp.optimiser.search import records
from desktopapp.optimiser.search.compiled import Kernel
from desktopapp.optimiser.search.layout import Layout
from desktopapp.optimiser.search.records import EXCESS, HIGH, LATER_EXCESS, LATER_STRAIN, LOW, STRAIN, Move

_MOVES_PER_CALL = 10_000  # about 10 ms, so that a stop is noticed at once
_LEAST_SECONDS = 1e-3
_LEAST_REVIEW_INTERVAL = 20  # moves


@dataclass(frozen=True)
class Moves:
    """Which moves are tried, and how large. See records.STATE."""

    shares: Mapping[Move, float]
    stride: int = 1
    route_share: int = 20
    carry_share: int = 60
    focus_share: int = 0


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
    haste: float = 0.0
    weight_spread: float = 0.0
    change_weight: float = 0.0
    allowed_disturbance: int = 0
    excess_weight: float = 0.0
    seconds: float = math.inf  # it cools faster, and makes fewer moves, if it must to end by then
    reviews_per_cell: float = 2.0  # of the weights, in as many moves as the region has cells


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
        self._kernel, self._model = kernel, task.model
        self._layout = layout = Layout(task)
        self._state, self._tanks = layout.state, layout.tanks
        self._state["random"] = seed
        self.best, self.current = layout.best, layout.current

    @property
    def best_score(self) -> tuple[float, ...]:
        """As a Rank, but by the kernel's own reckoning. Infinite until there is a best."""
        return tuple(self._state["best"].tolist())

    @property
    def has_best(self) -> bool:
        return self.best_score[0] < math.inf

    @property
    def misses_an_aim(self) -> bool:
        return bool(self._state["breaches"] or self._state["faults"])

    def start_from(self, schedule: Schedule, weight: float, seek_closest: bool, step: int = 1) -> None:
        """Make this the current schedule, aim at every limit and margin, and forget the best."""
        layout, state = self._layout, self._state
        layout.write(schedule)
        layout.take_steps(step)
        state["seek_closest"], state["best"], state["limit_factor"] = seek_closest, np.inf, 0
        self._tanks["weight"][:, : state["steps"]] = weight
        layout.lines["fault_weight"] = weight * layout.lines["lot"]
        self._tanks["allowed"] = self._tanks["later_price"] = 0
        self._aim()

    def put_up_with(self, candidate: Candidate, share: float = 1.0, later_too: bool = True) -> None:
        """Let the tanks off this share of its trouble. A product that fails later pays a price instead."""
        allowed, horizon, indices = self._tanks["allowed"], self._model.horizon, self._layout.tank_indices
        week, whole = candidate.week, candidate.played if later_too else candidate.week
        later = [each for each in whole.strains if each.last >= horizon]
        strains = (*week.violations, *week.strains)
        for kind, troubles in ((EXCESS, week.violations), (STRAIN, strains), (LATER_STRAIN, later)):
            for each in troubles:
                if each.tank:
                    at = indices[each.tank], kind, LOW if each.kind is Breach.SHORTAGE else HIGH
                    allowed[at] = max(allowed[at], share * each.amount)
        if failing := {each.tank.product for each in whole.violations if each.tank and each.last >= horizon}:
            priced = [tank.key.product in failing for tank in self._model.tanks]
            allowed[priced, LATER_STRAIN] = 0
            self._tanks["later_price"][priced] = STRAIN_SHARE * trouble_price(self._model)
            self._state["limit_factor"] = 1 / STRAIN_SHARE - 1
        self._aim()

    def ignore_margins(self) -> None:
        self._tanks["allowed"][:, STRAIN] = np.inf
        self._aim()

    def run(self, cooling: Cooling, moves: Moves, region: Region) -> Iterator[bool]:
        """Anneal, pausing every few milliseconds to say whether there is a new best."""
        state, addresses = self._state, self._layout.addresses
        self._confine_to(region)
        interval = max(_LEAST_REVIEW_INTERVAL, int(region.cells / cooling.reviews_per_cell))
        reviews, per_call = max(1, cooling.moves // interval), max(1, _MOVES_PER_CALL // interval)
        state["review_interval"], state["cooling"] = interval, (cooling.cold / cooling.hot) ** (1 / reviews)
        for settings in (cooling, moves):
            for name in {field.name for field in fields(settings)} & set(records.STATE.names or ()):
                state[name] = getattr(settings, name)
        reached = np.cumsum(list(moves.shares.values()))
        draws = (np.arange(records.DRAWS) + 0.5) * reached[-1] / records.DRAWS
        state["kinds"] = np.array(list(moves.shares))[np.searchsorted(reached, draws)]
        started = time.monotonic()
        for done in range(0, reviews, per_call):
            progress = max(
                done / reviews, (time.monotonic() - started) / max(cooling.seconds, _LEAST_SECONDS)
            )
            if done and progress >= 1:
                return
            state["temperature"] = cooling.hot * (cooling.cold / cooling.hot) ** min(1, progress)
            state["moves"], state["improved"] = min(per_call, reviews - done) * interval, 0
            self._kernel(*addresses)
            yield bool(state["improved"])

    def _aim(self) -> None:
        tanks, horizon = self._tanks, self._model.horizon
        for steps, kind in ((slice(horizon), EXCESS), (slice(horizon, self._state["steps"]), LATER_EXCESS)):
            excess, strain = tanks["allowed"][:, kind, :, None], tanks["allowed"][:, kind + STRAIN, :, None]
            low, wished_low, high, wished_high = (
                tanks[name][:, steps] for name in ("low", "wished_low", "high", "wished_high")
            )
            tanks["floor"][:, steps] = np.maximum(low - excess[:, LOW], wished_low - strain[:, LOW])
            tanks["ceiling"][:, steps] = np.minimum(high + excess[:, HIGH], wished_high + strain[:, HIGH])

    def _confine_to(self, region: Region) -> None:
        state, model = self._state, self._model
        state["region_size"], state["region_lines"][: len(region.lines)] = len(region.lines), region.lines
        state["region_start"], state["region_periods"] = region.periods.start, len(region.periods)
        self._layout.lines["in_region"] = [index in region.lines for index in range(len(model.lines))]
        sites = {site for i in region.lines for site in (model.lines[i].origin, model.lines[i].destination)}
        self._tanks["in_region"] = [tank.key.site in sites for tank in model.tanks]
