"""The timing model: with the lineups fixed, when each lot is pumped."""

from collections.abc import Iterable

from pulp import LpAffineExpression, lpSum

from desktopapp.domain.model.restrictions import Coupling, Side
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.network.conditions import Condition, Level, Motion, Timed
from desktopapp.optimiser.exact.timing.lineups import Counts, FixedLineups
from desktopapp.optimiser.exact.timing.windows import Windows
from desktopapp.optimiser.solvers.programme import Answer, Expression, Programme


class TimingModel:
    """It minimises what pumping and starts cost or, if `elastic`, one slack that all the conditions share."""

    def __init__(
        self,
        fixed: FixedLineups,
        conditions: Iterable[Timed],
        windows: Windows,
        deadline: Deadline,
        integer: bool = True,
        elastic: bool = False,
    ) -> None:
        self.programme = programme = Programme(deadline)
        self._fixed, self._windows = fixed, windows
        self._conditions_by_row: dict[str | None, Condition] = {}
        self._variables = [
            {
                (lot, k): programme.number(1, integer=integer)
                for k in range(len(least))
                for lot in range(least[k] + 1, most[k] + 1)
            }
            for least, most in zip(windows.least, windows.most, strict=True)
        ]
        self._slack = programme.number(None) if elastic else 0
        programme.charge(self._slack)
        for index, track in enumerate(fixed.tracks):
            self._pump_in_order(index)
            starts = self._keep_runs(index) if track.line.minds_starts and not track.pooled else 0
            if not elastic:
                self._charge_for_lots(index)
                programme.charge(track.line.start_cost * starts)
        for earlier, later in fixed.successions:
            self._turn_round(earlier, later)
        self._keep_choices()
        for ties, couplings in fixed.network.couplings.items():
            for coupling in couplings:
                self._conditions_by_row[programme.require(self._keep_coupling(coupling))] = ties
        for each in conditions:
            for row in self._keep_moving(each) if isinstance(each, Motion) else self._keep_limit(each):
                self._conditions_by_row[programme.require(row)] = each

    def counts(self, answer: Answer) -> Counts:
        return [
            [answer.whole(self._count(track, k)) for k in range(len(least))]
            for track, least in enumerate(self._windows.least)
        ]

    def binding_conditions(self, answer: Answer) -> set[Condition]:
        """Those that hold a linear optimum where it is."""
        rows = self._conditions_by_row.items()
        return {condition for row, condition in rows if row and abs(answer.duals.get(row, 0)) > 1e-7}

    def do_better(self, level: Level, counts: Counts) -> None:
        """These counts miss the limit by less than a solver can see. So one of its tracks must do more."""
        changes = []
        for track, k, inward, moved in self._fixed.terms(level):
            now = moved[counts[track][k]]
            if inward == (level.side is Side.LOW):
                changes.append(self._pumped(track, sum(volume <= now for volume in moved), k))
            else:
                changes.append(1 - self._pumped(track, moved.index(now), k))
        self.programme.require(lpSum(changes) >= 1)

    def begin_otherwise(self, counts: Counts, until: int) -> None:
        """Rule out every timing that is like this one up to a boundary."""
        changes = (
            1 - self._pumped(track, lots, k) + self._pumped(track, lots + 1, k)
            for track, row in enumerate(counts)
            for k, lots in enumerate(row[: until + 1])
        )
        self.programme.require(lpSum(changes) >= 1)

    def _pumped(self, track: int, lot: int, boundary: int) -> Expression:
        """1 if the track has pumped this lot, counted from 1, by this boundary."""
        return self._variables[track].get((lot, boundary), int(lot <= self._windows.least[track][boundary]))

    def _pumps(self, track: int, lot: int, period: int) -> Expression:
        return self._pumped(track, lot, period + 1) - self._pumped(track, lot, period)

    def _undecided(self, track: int, boundary: int) -> range:
        return range(self._windows.least[track][boundary] + 1, self._windows.most[track][boundary] + 1)

    def _count(self, track: int, boundary: int) -> Expression:
        lots = (self._variables[track][lot, boundary] for lot in self._undecided(track, boundary))
        return lpSum(lots) + self._windows.least[track][boundary]

    def _runs(self, track: int, period: int) -> Expression:
        return self._count(track, period + 1) - self._count(track, period)

    def _pump_in_order(self, track: int) -> None:
        """A pumped lot stays pumped, follows the one before it, and needs an open period."""
        variables = self._variables[track]
        for (lot, k), pumped in variables.items():
            if (lot, k + 1) in variables:
                self.programme.require(pumped <= variables[lot, k + 1])
            needed = (lot - self._fixed.room[track][k - 1], k - 1)
            if needed in variables:
                self.programme.require(pumped <= variables[needed])

    def _turn_round(self, earlier: int, later: int) -> None:
        last = len(self._fixed.lines[earlier].lots)
        for k in range(self._fixed.network.model.periods):
            self.programme.require(self._pumped(later, 1, k + 1) <= self._pumped(earlier, last, k))

    def _keep_choices(self) -> None:
        network = self._fixed.network
        for route in network.model.routes:
            for period, product in route.forced.items():
                fitting = (
                    self._pumps(track, lot, period)
                    for track in network.legs_of[route.name]
                    for lot, each in enumerate(self._fixed.lines[track].lots, 1)
                    if each == product
                )
                self.programme.require(lpSum(fitting) == 1)

    def _keep_runs(self, index: int) -> Expression:
        """Returns its starts. A lot makes one unless the lot before it was pumped just before."""
        programme, track, windows = self.programme, self._fixed.tracks[index], self._windows
        line, starts = track.line, list[Expression]()
        live = [period for period in range(track.periods) if period not in line.paused]  # a pause ends no run
        for place, period in enumerate(live):
            firsts = []
            for lot in range(windows.least[index][period] + 1, windows.most[index][period + 1] + 1):
                follows = self._pumps(index, lot - 1, live[place - 1]) if place else int(track.starts_running)
                firsts.append(programme.number(int(period not in line.no_start)))
                programme.require(firsts[-1] >= self._pumps(index, lot, period) - follows)
            starts.append(lpSum(firsts))
            owed = int(not track.leg and place < line.run_owed)
            if line.least_run > 1:
                programme.require(lpSum(starts[-line.least_run :]) + owed <= self._runs(index, period))
        return lpSum(starts)

    def _charge_for_lots(self, track: int) -> None:
        prices = [*self._fixed.tracks[track].prices, 0.0]
        for k in range(1, len(prices)):
            if prices[k - 1] != prices[k]:
                self.programme.charge((prices[k - 1] - prices[k]) * self._count(track, k))

    def _keep_coupling(self, coupling: Coupling) -> Expression:
        legs = self._fixed.network.legs_of
        terms = (
            weight * self._runs(n, period) for route, period, weight in coupling.terms for n in legs[route]
        )
        return lpSum(terms) <= coupling.most + self._slack

    def _keep_moving(self, motion: Motion) -> Iterable[Expression]:
        start, end, _, track = motion
        for lots in range(self._windows.least[track][start], self._windows.most[track][start] + 1):
            if self._fixed.binds(motion, lots) and lots >= self._windows.least[track][end]:
                yield self._pumped(track, lots + 1, end) + self._slack >= self._pumped(track, lots, start)

    def _keep_limit(self, level: Level) -> Iterable[Expression]:
        scale, need = self._fixed.balances[level.balance].scale, self._fixed.need(level)
        factors: dict[Expression, float] = {}  # a pipe may both fill and draw on one tank
        for track, k, inward, moved in self._fixed.terms(level):
            sign = level.side if inward else -level.side
            need -= sign * moved[self._windows.least[track][k]]
            for lot in self._undecided(track, k):
                if (gain := moved[lot] - moved[lot - 1]) > 1e-8:
                    variable = self._variables[track][lot, k]
                    factors[variable] = factors.get(variable, 0) + sign * gain / scale
        if sum(min(0, factor) for factor in factors.values()) < need / scale:
            yield LpAffineExpression(factors) + self._slack >= need / scale
