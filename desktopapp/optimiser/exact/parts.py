"""The network in parts. Their floors add up, where solving them as one would multiply the effort."""

import math
from dataclasses import replace
from itertools import combinations

from desktopapp.domain.replay import Replay
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.network.envelopes import envelopes_of
from desktopapp.optimiser.exact.network.floors import Floors, cheapest_interface
from desktopapp.optimiser.exact.network.part_model import with_free_interfaces
from desktopapp.optimiser.exact.network.whole import Network
from desktopapp.optimiser.exact.part import Part
from desktopapp.optimiser.exact.sequence.relaxation import Relaxation
from desktopapp.optimiser.solvers.programme import Solver
from desktopapp.optimiser.tuning import exact as tuning

_PRINTED = 1e-7  # the share by which fractions may be off, as a solver prints them


class Parts:
    """Each line is a part at first. When all are tired, the two that depend most on each other are joined."""

    def __init__(self, network: Network, solver: Solver) -> None:
        self._network, self._model, self._solver = network, network.model, solver
        self._unbegun = list(network.one_way)
        self._parts: list[Part] = []
        self._inner: list[Part] = []  # those that have been joined
        self._pumping_known = False
        self.floors = Floors()

    @property
    def bound(self) -> float:
        return self.floors.cost(self._model)

    @property
    def progress(self) -> tuple[float, int]:
        return self.bound, sum(part.surveyed for part in self._parts)

    def step(self, best: Replay | None, deadline: Deadline) -> bool:
        """False if there is nothing to do. The best valid schedule shows where no floor can rise."""
        if math.isinf(self.bound):
            return False
        if not self._pumping_known:
            self._find_least_pumping(deadline)
            return True
        if best and not self._unbegun and best.cost < self.bound + cheapest_interface(self._model):
            part = self._survey(best, deadline)  # no better schedule has an interface to spare
        else:
            part = self._climb(best, deadline)
        if part and part.impossible:
            self.floors = Floors(pumping=math.inf)
        elif part:
            self.floors = replace(self.floors, parts={**self.floors.parts, part.names: part.floor})
        return part is not None

    def _find_least_pumping(self, deadline: Deadline) -> None:
        free = Relaxation(with_free_interfaces(self._model))
        sequence = free.build(Floors(), math.inf, deadline)
        sequence.programme.allow_fractions()
        self._pumping_known = free.solve(sequence, self._solver, math.inf).finished
        self.floors = Floors(pumping=free.bound * (1 - _PRINTED))

    def _survey(self, best: Replay, deadline: Deadline) -> Part | None:
        part = next((part for part in self._parts if not part.surveyed), None)
        if part:
            usual = {name: frozenset(filter(None, line.pumped)) for name, line in best.lines.items()}
            part.survey(self.floors, usual, deadline)
        return part

    def _climb(self, best: Replay | None, deadline: Deadline) -> Part | None:
        if self._unbegun:
            line = self._unbegun.pop(0)
            self._parts.append(Part(self._network, {line: envelopes_of(self._network, line)}, self._solver))
        elif all(part.tired for part in self._rising(self._parts, best)) and (pair := self._best_pair(best)):
            joined = Part(self._network, {**pair[0].envelopes, **pair[1].envelopes}, self._solver)
            joined.moved = pair[0].moved + pair[1].moved
            self._parts = [joined, *(part for part in self._parts if part not in pair)]
            self._inner += pair
        # Once nothing is fresh the inner parts get time too: a rise costs far less to prove in a small one.
        rising = self._rising([*self._parts, *self._inner], best)
        part = min(
            rising, key=lambda n: (n.tired or n in self._inner, n.seconds * len(n.names)), default=None
        )
        if part:
            alone = len(rising) == 1 and not (self._unbegun or self._best_pair(best))
            part.climb(
                self.floors, deadline.sooner(math.inf if alone else tuning.PART_STEP_SECONDS + part.seconds)
            )
        return part

    def _rising(self, parts: list[Part], best: Replay | None) -> list[Part]:
        """And those with no solution yet, which must show what tanks they use."""
        return [n for n in parts if not n.settled and (self._may_gain(n.names, best) or not n.moved)]

    def _may_gain(self, names: frozenset[str], best: Replay | None) -> bool:
        return not best or sum(best.lines[name].interfaces for name in names) > self.floors.fewest(names)

    def _best_pair(self, best: Replay | None) -> tuple[Part, Part] | None:
        promises = {
            (one, other): self._promise(one, other)
            for one, other in combinations(self._parts, 2)
            if one.moved & other.moved and self._may_gain(one.names | other.names, best)
        }
        return max(promises, key=promises.__getitem__, default=None)

    def _promise(self, one: Part, other: Part) -> float:
        """How often the two fill or empty the tanks that both use, against the effort of joining them."""
        shared, names = (self._model.tank(*key) for key in one.moved & other.moved), one.names | other.names
        turnover = sum((one.moved[tank.key] + other.moved[tank.key]) / tank.capacity for tank in shared)
        return turnover / (len(names) + self.floors.fewest(names)) ** 2
