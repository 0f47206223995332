"""One part of the proof: solve its sequence model, time the answer, and add the detail that it lacked."""

import math
from dataclasses import replace

from desktopapp.domain.assessment import COST_TOLERANCE
from desktopapp.domain.model import Line, Model
from desktopapp.optimiser import clock
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.network.conditions import Condition
from desktopapp.optimiser.exact.network.floors import Floors, cheapest_interface
from desktopapp.optimiser.exact.network.track import Lineups
from desktopapp.optimiser.exact.refinement import refine
from desktopapp.optimiser.exact.sequence.model import Products, SequenceModel
from desktopapp.optimiser.exact.sequence.relaxation import Relaxation
from desktopapp.optimiser.exact.timing.lineups import FixedLineups
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.solvers.programme import Answer, Solver
from desktopapp.optimiser.tuning import exact as tuning


class Branch:
    """The trunk covers every schedule but those it has split off: ones that pump only certain products.

    A split-off branch is small enough to take many checkpoints, which spares the trunk from them.
    """

    def __init__(
        self, incumbent: Incumbent, solver: Solver, model: Model, trunk: "Branch | None" = None
    ) -> None:
        self._incumbent, self._solver, self._model = incumbent, solver, model
        self.is_trunk = trunk is None
        # What the splits find out about the last few lots is much the same, so they share it.
        self._shared: set[Condition] = trunk._shared if trunk else set()
        self.relaxation: Relaxation = Relaxation(model, like=trunk.relaxation.network if trunk else None)
        relaxation = self.relaxation
        if trunk:
            relaxation.bound, relaxation.conditions = trunk.bound, trunk.relaxation.conditions
            for track in relaxation.network.tracks:
                relaxation.ordered_batches[track.unit, track.leg] = max(0, len(track.line.products) - 1)
        self._thorough = False  # its next solve must go on to the optimum
        self.stalled = False  # nothing that it can add would rule out its cheapest solution
        # Floors count only the one-way lines' interfaces, and price them all as the cheapest.
        self._goes_by_interfaces = all(line.ran_last and not line.interface_costs for line in model.lines)
        self._spent: list[Lineups] = []
        self._slow: bool = trunk._slow if trunk else False
        self._fewest: int = trunk._fewest if trunk else 0  # interfaces, in a better schedule of its own
        self.splits: list[Branch] = []
        self._earlier: list[Branch] = list(trunk.splits) if trunk else []  # it leaves them their schedules

    @property
    def bound(self) -> float:
        return self.relaxation.bound

    @property
    def exhausted(self) -> bool:
        return self.bound >= self._incumbent.cost_to_beat - COST_TOLERANCE

    @property
    def nearly_exhausted(self) -> bool:
        """What is in doubt is some lots, and no longer an interface."""
        return self.exhausted or self._incumbent.cost_to_beat - self.bound < self._model.interface_weight / 2

    @property
    def products(self) -> Products:
        return {route.name: route.products for route in self._model.routes}

    def split(self, pumped: Products) -> None:
        """Hand over the schedules that pump only these, or what is at the pump already."""

        def narrowed(line: Line) -> Line:
            kept = {*pumped.get(line.name, ()), *[line.at_pump] * line.ran_last}
            return replace(line, stored=tuple(product for product in line.products if product in kept))

        lines = tuple(map(narrowed, self._model.lines))
        for covered in (split.products for split in self.splits):
            if all({*line.products} <= {*covered[line.name]} for line in lines):
                return
        self.splits.append(Branch(self._incumbent, self._solver, replace(self._model, lines=lines), self))

    def step(self, floors: Floors, deadline: Deadline) -> None:
        """Raise the bound, add detail or split."""
        relaxation, incumbent, excluded = self.relaxation, self._incumbent, list(self.splits)
        if shares := not self.is_trunk and self.nearly_exhausted:
            relaxation.conditions |= self._shared.copy()
            relaxation.counts_runs = True
        sequence, answer = self._solve(floors.at_least(self._model, self._fewest), excluded, deadline)
        for split in self.splits[len(excluded) :]:  # split off meanwhile, so this bound covers them too
            split.relaxation.bound = max(split.bound, self.bound)
        if answer.values is None or self.exhausted:
            return
        if self.is_trunk and self.nearly_exhausted:
            self.split(sequence.products(answer))
            if len(self.splits) <= tuning.FREE_SPLITS:
                return
        if relaxation.order_more_batches(sequence, answer) | relaxation.order_more_legs(sequence, answer):
            return
        if not any(answer.whole(unit.pooled) for unit in sequence.units):
            fixed, known = (
                FixedLineups(relaxation.network, lineups := sequence.lineups(answer)),
                relaxation.conditions,
            )
            refinement = refine(fixed, sequence, answer, known, incumbent, self._solver, deadline)
            relaxation.conditions = known.union(refinement.conditions)
            if shares:
                self._shared.update(relaxation.conditions)
            if refinement.spent:
                relaxation.counts_runs = True
                self._spent.append({unit: lineups[unit] for unit in refinement.spent})
            if any(refinement):
                return
        if incumbent.cost_to_beat > answer.value(sequence.programme.objective) + COST_TOLERANCE:
            self._stall(sequence, answer, len(excluded))

    def _stall(self, sequence: SequenceModel, answer: Answer, splits: int) -> None:
        """The solution is no schedule, and no condition tells why. These are the last resorts, in turn."""
        if not answer.finished:
            self._thorough = True
        elif self.is_trunk:
            self.split(sequence.products(answer))
            self.stalled = len(self.splits) == splits
        elif not self.relaxation.counts_runs:
            self.relaxation.counts_runs = True
        elif self.relaxation.fluid:
            self.relaxation.fluid = False
        else:
            self.stalled = True

    def _solve(
        self, floors: Floors, excluded: list["Branch"], deadline: Deadline
    ) -> tuple[SequenceModel, Answer]:
        """A slow branch takes any solution, and closes its gap an interface or a step at a time."""
        model, relaxation, to_beat = self._model, self.relaxation, self._incumbent.cost_to_beat
        relaxation.bound = max(self.bound, min(to_beat, floors.cost(model)))
        hurries, fewest = self._slow and to_beat < math.inf, floors.fewest({n.name for n in model.lines})
        with_one_more = floors.cost(model) + (weight := cheapest_interface(model))
        climbs = (
            bool(hurries and self._goes_by_interfaces and floors.parts and weight) and with_one_more < to_beat
        )
        if hurries and not self._goes_by_interfaces and to_beat - self.bound > tuning.WIDE_GAP * to_beat:
            to_beat, hurries = self.bound + tuning.GAP_STEP * (to_beat - self.bound), False
        ceiling = with_one_more if climbs else to_beat
        sequence = relaxation.build(floors, ceiling, deadline)
        sequence.programme.any_will_do, self._thorough = hurries and not self._thorough, False
        if climbs:
            sequence.limit_interfaces(fewest)
        for spent in self._spent:
            sequence.exclude_lineups(spent)
        for split in self._earlier + excluded:
            sequence.exclude_products(split.products)
        started = clock.now()
        try:
            answer = relaxation.solve(sequence, self._solver, to_beat, ceiling)
            if hurries and answer.values and not answer.finished:
                # Within its tolerance, a solver may give back the incumbent, which teaches nothing.
                sequence.programme.any_will_do = False
                if answer.value(sequence.programme.objective) + COST_TOLERANCE >= to_beat:
                    answer = relaxation.solve(sequence, self._solver, to_beat, ceiling)
        finally:
            self._slow |= clock.now() - started > tuning.SLOW
        if climbs and answer.finished and answer.values is None:
            self._fewest = fewest + 1
        return sequence, answer
