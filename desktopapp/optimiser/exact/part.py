"""The fewest interfaces that a few lines can have together."""

import math
from collections import Counter
from collections.abc import Mapping
from itertools import chain

from desktopapp.domain.model import TankKey
from desktopapp.optimiser import clock
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.network.envelopes import Envelopes
from desktopapp.optimiser.exact.network.floors import Floor, Floors, Products
from desktopapp.optimiser.exact.network.part_model import part_model
from desktopapp.optimiser.exact.network.whole import Network
from desktopapp.optimiser.exact.sequence.model import SequenceModel
from desktopapp.optimiser.exact.sequence.relaxation import Relaxation
from desktopapp.optimiser.exact.timing.conflicts import conflicts
from desktopapp.optimiser.exact.timing.lineups import FixedLineups
from desktopapp.optimiser.solvers.programme import Answer, Solver
from desktopapp.optimiser.tuning import exact as tuning


class Part:
    def __init__(self, network: Network, envelopes: Mapping[int, Envelopes], solver: Solver) -> None:
        """It has the lines whose envelopes are given."""
        self.envelopes, self._solver = envelopes, solver
        model = part_model(network, envelopes.keys())
        self.names = frozenset(line.name for line in model.lines)
        self._relaxation = Relaxation(model, [envelopes[line] for line in sorted(envelopes)])
        self._products = {line.name: frozenset([line.at_pump]) for line in model.lines}
        self._rises = 0
        self.settled = False  # its floor can rise no more
        self.surveyed = False  # and all the products that it can pump on that floor are known
        self.seconds = self._useful_seconds = 0.0
        self.moved: Counter[TankKey] = Counter()  # m³, in its last solution

    @property
    def impossible(self) -> bool:
        return math.isinf(self._relaxation.bound)

    @property
    def floor(self) -> Floor:
        return Floor(round(self._relaxation.bound), self._products if self.surveyed else None)

    @property
    def tired(self) -> bool:
        return (
            self.settled
            or self.seconds > tuning.PART_PATIENCE * self._useful_seconds + tuning.PART_LEAST_SECONDS
        )

    def climb(self, floors: Floors, deadline: Deadline) -> None:
        """Look for lineups with no more interfaces than its floor. If there are none, the floor rises."""
        relaxation, floors, started = self._relaxation, floors.among(self.names), clock.now()
        relaxation.bound = floor = max(relaxation.bound, floors.fewest(self.names))
        to_beat = floor + 1 if self.moved and self._rises < tuning.RISES_IN_A_ROW else math.inf
        try:
            sequence = relaxation.build(floors, to_beat, deadline)
            answer = relaxation.solve(sequence, self._solver, to_beat)
            self._rises = 0 if answer.values else self._rises + answer.finished
            self.settled = bool(self._timeable(sequence, answer, deadline)) and answer.finished
        finally:
            self.seconds += clock.now() - started
            self._useful_seconds = self.seconds if relaxation.bound > floor else self._useful_seconds

    def survey(self, floors: Floors, usual: Products, deadline: Deadline) -> None:
        """Look for lineups on its floor that pump some other product, until there are none."""
        relaxation, floors = self._relaxation, floors.among(self.names)
        relaxation.bound = floor = max(relaxation.bound, floors.fewest(self.names))
        self._products = {name: products | usual[name] for name, products in self._products.items()}
        sequence = relaxation.build(floors, floor + 1, deadline)
        sequence.exclude_products(self._products)
        answer = self._solver(sequence.programme, floor + 0.5)
        self.settled, self.surveyed = True, answer.finished and answer.values is None
        if fixed := self._timeable(sequence, answer, deadline):
            pumped = zip(self._products.items(), fixed.lines, strict=True)
            self._products = {name: products | {*line.lots} for (name, products), line in pumped}

    def _timeable(self, sequence: SequenceModel, answer: Answer, deadline: Deadline) -> FixedLineups | None:
        """The solution's lineups, unless there is something to learn from them."""
        relaxation, known = self._relaxation, self._relaxation.conditions
        if answer.values is None or relaxation.order_more_batches(sequence, answer):
            return None
        fixed = FixedLineups(relaxation.network, sequence.lineups(answer))
        self.moved = Counter(
            {
                balance.tank.key: round(sum(term.moved[-1] for term in fixed.tables(tank)))
                for tank, balance in enumerate(fixed.network.stocks)
            }
        )
        relaxation.conditions = known.union(chain(*conflicts(fixed, fixed.room, known, deadline)))
        return fixed if relaxation.conditions == known else None
