"""What a sequence model has learnt so far. It is built anew for each solve."""

import math
from collections.abc import Sequence

from desktopapp.domain.assessment import COST_TOLERANCE
from desktopapp.domain.model import Model
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.network.balances import Network
from desktopapp.optimiser.exact.network.conditions import Condition
from desktopapp.optimiser.exact.network.cuts import cuts
from desktopapp.optimiser.exact.network.envelopes import Envelopes
from desktopapp.optimiser.exact.network.floors import Floors
from desktopapp.optimiser.exact.network.track import common_unit
from desktopapp.optimiser.exact.sequence.batches import Shape
from desktopapp.optimiser.exact.sequence.model import SequenceModel
from desktopapp.optimiser.solvers.programme import Answer, Solver

_CUTOFF_STEPS = 0.9  # below the cost to beat; a whole step would leave the next cost to rounding
_BATCHES_FOR_AN_OPEN_ONE = 2
_BOUND_NOISE = 0.05  # of a step


class Relaxation:
    def __init__(self, model: Model, envelopes: Sequence[Envelopes] = ()) -> None:
        self.network = Network(model)
        self.bound = 0.0
        self.ordered_batches = [0] * len(model.lines)
        motions = (motion for track in self.network.tracks for motion in track.motions)
        self.conditions = frozenset[Condition](motion for motion in motions if not motion.while_mixed)
        self._cuts = cuts(self.network)
        self._envelopes = envelopes or [{}] * len(model.lines)
        prices = {price for track in self.network.tracks for price in track.prices}
        # Every schedule costs a whole multiple of this, so a better one is cheaper by at least as much.
        self._cost_step = max(COST_TOLERANCE, common_unit({model.interface_weight, *prices}) or 0)

    def build(self, floors: Floors, to_beat: float, deadline: Deadline) -> SequenceModel:
        """For the schedules that cost less than `to_beat`."""
        model, cutoff, shapes = self.network.model, self._cutoff(to_beat), []
        for index, line in enumerate(model.lines):
            fewest, most = floors.fewest({line.name}), floors.most(model, {line.name}, cutoff)
            self.ordered_batches[index] = ordered = max(self.ordered_batches[index], fewest)
            # An open batch is harder to solve than an ordered one or two.
            closed = most <= ordered + _BATCHES_FOR_AN_OPEN_ONE
            shapes.append(
                Shape(
                    floors.products(model, line, cutoff),
                    fewest,
                    int(most) if closed else ordered,
                    not closed,
                    self._envelopes[index],
                )
            )
        sequence = SequenceModel(self.network, shapes, self.conditions, deadline)
        for cut in self._cuts:
            sequence.add_cut(cut)
        sequence.keep_floors(floors)
        return sequence

    def solve(
        self, sequence: SequenceModel, solver: Solver, to_beat: float, left_out: float = math.inf
    ) -> Answer:
        """The bound rises, at most to `to_beat`, or to the least cost of what the model has left out."""
        answer, to_beat = solver(sequence.programme, self._cutoff(to_beat)), min(to_beat, left_out)
        if answer.finished and answer.values is None:
            self.bound = max(self.bound, to_beat)
        elif math.isfinite(answer.bound):
            self.bound = max(self.bound, min(to_beat, self._rounded_up(answer.bound)))
        return answer

    def order_more_batches(self, sequence: SequenceModel, answer: Answer) -> bool:
        """Wherever an open batch holds several products. False if none does: the lineups are known."""
        crowding = [max(0, line.batches.open_products(answer) - 1) for line in sequence.lines]
        self.ordered_batches = [sum(pair) for pair in zip(self.ordered_batches, crowding, strict=True)]
        return any(crowding)

    def _cutoff(self, to_beat: float) -> float:
        return to_beat - _CUTOFF_STEPS * self._cost_step

    def _rounded_up(self, bound: float) -> float:
        step = self._cost_step
        return math.ceil(bound / step - _BOUND_NOISE) * step if step > COST_TOLERANCE else bound
