"""A sequence model as far as it has been refined. It is built anew for each solve."""

import math
from collections import Counter
from collections.abc import Sequence

from desktopapp.domain.assessment import COST_TOLERANCE
from desktopapp.domain.model import Model
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.network.conditions import Condition
from desktopapp.optimiser.exact.network.cuts import cuts
from desktopapp.optimiser.exact.network.envelopes import Envelopes
from desktopapp.optimiser.exact.network.floors import Floors
from desktopapp.optimiser.exact.network.track import Track, common_unit
from desktopapp.optimiser.exact.network.whole import Network
from desktopapp.optimiser.exact.sequence.batches import Shape
from desktopapp.optimiser.exact.sequence.model import SequenceModel
from desktopapp.optimiser.solvers.programme import Answer, Solver
from desktopapp.optimiser.tuning import exact as tuning

_CUTOFF_STEPS = 0.9  # below the cost to beat; a whole step would leave the next cost to rounding
_BOUND_NOISE = 0.05  # of a step


class Relaxation:
    def __init__(
        self, model: Model, envelopes: Sequence[Envelopes] = (), like: Network | None = None
    ) -> None:
        self.network = network = Network(model, like)
        self.bound = 0.0
        self.ordered_batches = Counter[tuple[int, int]]()  # by unit and leg
        self.fluid = not all(track.regular for track in network.tracks)  # see Shape
        self.counts_runs = False
        duties = (motion for track in network.tracks for motion in track.motions if not motion.while_mixed)
        ties = (ties for ties, each in network.couplings.items() if any(n.most < 0 for n in each))
        self.conditions = frozenset[Condition]((*duties, *ties))  # at first, those that idleness breaks
        self._cuts = cuts(network)
        self._envelopes = dict(enumerate(envelopes))
        prices = {lot.price for track in network.tracks for lots in track.lots for lot in lots}
        for line in model.lines:
            prices |= {line.start_cost, line.reversal_cost, *line.interface_costs.values()}
        # Every schedule costs a whole multiple of this, so a better one is cheaper by at least as much.
        self._cost_step = max(COST_TOLERANCE, common_unit({model.interface_weight, *prices}) or 0)

    def build(self, floors: Floors, to_beat: float, deadline: Deadline) -> SequenceModel:
        """For the schedules that cost less than `to_beat`."""
        shapes = [self._shape(track, floors, self._cutoff(to_beat)) for track in self.network.tracks]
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
        """Wherever an open batch holds several products. False if none does."""
        crowding = {
            (line.track.unit, line.track.leg): max(0, line.batches.open_products(answer) - 1)
            for line in sequence.lines.values()
        }
        self.ordered_batches.update(crowding)
        return any(crowding.values())

    def order_more_legs(self, sequence: SequenceModel, answer: Answer) -> bool:
        """Wherever a pipe's pool is used. False if none is, or if no more can be afforded."""
        before, pooled = self.network.legs, (answer.whole(unit.pooled) for unit in sequence.units)
        legs = [min(tuning.MOST_LEGS, sum(pair)) for pair in zip(before, pooled, strict=True)]
        if legs != before:
            self.network = Network(self.network.model, self.network, legs)
        return legs != before

    def _shape(self, track: Track, floors: Floors, cutoff: float) -> Shape:
        model, line, place = self.network.model, track.line, (track.unit, track.leg)
        fluid, runs = self.fluid and not track.regular, self.counts_runs and line.minds_starts
        if track.unit not in self.network.one_way:
            return Shape(line.products, 0, self.ordered_batches[place], True, {}, fluid, runs)
        fewest, most = floors.fewest({line.name}), floors.most(model, {line.name}, cutoff)
        self.ordered_batches[place] = ordered = max(self.ordered_batches[place], fewest)
        closed = most <= ordered + tuning.BATCHES_FOR_AN_OPEN_ONE
        products, envelopes = floors.products(model, line, cutoff), self._envelopes.get(track.unit, {})
        return Shape(products, fewest, int(most) if closed else ordered, not closed, envelopes, fluid, runs)

    def _cutoff(self, to_beat: float) -> float:
        return to_beat - _CUTOFF_STEPS * self._cost_step

    def _rounded_up(self, bound: float) -> float:
        step = self._cost_step
        return math.ceil(bound / step - _BOUND_NOISE) * step if step > COST_TOLERANCE else bound
