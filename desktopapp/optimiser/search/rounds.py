"""How the annealer is used: rounds of growing length, for a valid schedule or else the closest."""

import time
from statistics import fmean

from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.incumbent import Incumbent
from desktopapp.optimiser.search.annealer import Annealer, Cooling
from desktopapp.optimiser.search.compiled import Kernel


class Search:
    def __init__(self, incumbent: Incumbent, kernel: Kernel, seed: int) -> None:
        model = incumbent.task.model
        self._incumbent = incumbent
        self._annealer = Annealer(incumbent.task, kernel, seed)
        self._cells = len(model.lines) * model.periods
        self._lot = fmean(line.lot for line in model.lines)
        self._lot_cost = self._lot * model.volume_weight or model.interface_weight / 40 or self._lot
        self._hot = max(0.1 * model.interface_weight, 2 * self._lot_cost)
        self.rounds = 0

    def round(self, deadline: Deadline) -> None:
        incumbent, price = self._incumbent, self._lot_cost / self._lot
        moves = int(self._cells * 500 * 1.3 ** min(self.rounds, 12))
        closest = incumbent.impossible or (not incumbent.valid and self.rounds % 2 == 1)
        self._annealer.start_from(incumbent.best.schedule if self.rounds % 2 == 0 else Schedule())
        self._annealer.set_weights(2 * price)
        if closest:
            cooling = Cooling(
                moves, 10 * self._hot, self._lot_cost, 2 * price, 2 * price, excess_weight=300 * price
            )
        else:
            cooling = Cooling(
                moves, self._hot, self._lot_cost / 10, price / 2, 1e4 * price, 1.1, 0.995, self._lot / 5
            )
        self._anneal(cooling, deadline)
        self.rounds += 1

    def _anneal(self, cooling: Cooling, deadline: Deadline) -> None:
        unoffered, offered_at = False, 0.0
        for improved in self._annealer.run(cooling):
            unoffered |= improved
            if unoffered and time.monotonic() - offered_at > 0.1:
                self._incumbent.offer(self._annealer.best())
                unoffered, offered_at = False, time.monotonic()
            if deadline.over:
                break
        if unoffered:
            self._incumbent.offer(self._annealer.best())
