"""The timing model: with the lineups fixed, when each lot is pumped."""

from collections.abc import Iterable

from pulp import LpAffineExpression, lpSum

from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.network.balances import Link
from desktopapp.optimiser.exact.network.conditions import Condition, Level, Motion
from desktopapp.optimiser.exact.timing.lineups import Counts, FixedLineups
from desktopapp.optimiser.exact.timing.windows import Windows
from desktopapp.optimiser.solvers.programme import Answer, Expression, Programme


class TimingModel:
    """It minimises the cost or, if `elastic`, one slack that all the conditions share."""

    def __init__(
        self,
        fixed: FixedLineups,
        conditions: Iterable[Condition],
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
        for line in range(len(fixed.lines)):
            self._pump_in_order(line)
            self._keep_choices(line)
            if not elastic:
                self._charge_for_lots(line)
        for each in conditions:
            for row in self._keep_moving(each) if isinstance(each, Motion) else self._keep_limit(each):
                self._conditions_by_row[programme.require(row)] = each

    def counts(self, answer: Answer) -> Counts:
        return [
            [answer.whole(self._count(line, k)) for k in range(len(least))]
            for line, least in enumerate(self._windows.least)
        ]

    def binding_conditions(self, answer: Answer) -> set[Condition]:
        """Those that hold a linear optimum where it is."""
        rows = self._conditions_by_row.items()
        return {condition for row, condition in rows if row and abs(answer.duals.get(row, 0)) > 1e-7}

    def do_better(self, level: Level, counts: Counts) -> None:
        """These counts miss the limit by less than a solver can see. So one of its lines must do more."""
        changes = []
        for line, later, inward, moved in self._fixed.terms(level.tank, level.fraction):
            k = level.boundary + later
            now = moved[counts[line][k]]
            if Link(line, inward).helps(level.side):
                changes.append(self._pumped(line, sum(volume <= now for volume in moved), k))
            else:
                changes.append(1 - self._pumped(line, moved.index(now), k))
        self.programme.require(lpSum(changes) >= 1)

    def _pumped(self, line: int, lot: int, boundary: int) -> Expression:
        """1 if the line has pumped this lot, counted from 1, by this boundary."""
        return self._variables[line].get((lot, boundary), int(lot <= self._windows.least[line][boundary]))

    def _undecided(self, line: int, boundary: int) -> range:
        return range(self._windows.least[line][boundary] + 1, self._windows.most[line][boundary] + 1)

    def _count(self, line: int, boundary: int) -> Expression:
        lots = (self._variables[line][lot, boundary] for lot in self._undecided(line, boundary))
        return lpSum(lots) + self._windows.least[line][boundary]

    def _pump_in_order(self, line: int) -> None:
        """A pumped lot stays pumped, follows the one before it, and needs an open period."""
        variables = self._variables[line]
        for (lot, k), pumped in variables.items():
            if (lot, k + 1) in variables:
                self.programme.require(pumped <= variables[lot, k + 1])
            needed = (lot - self._fixed.open[line][k - 1], k - 1)
            if needed in variables:
                self.programme.require(pumped <= variables[needed])

    def _keep_choices(self, line: int) -> None:
        for k, product in self._fixed.tracks[line].line.forced.items():
            lots = [lot for lot, each in enumerate(self._fixed.lines[line].lots, 1) if each == product]
            self.programme.require(
                lpSum(self._pumped(line, n, k + 1) - self._pumped(line, n, k) for n in lots) == 1
            )

    def _charge_for_lots(self, line: int) -> None:
        prices = [*self._fixed.tracks[line].prices, 0.0]
        for k in range(1, len(prices)):
            if prices[k - 1] != prices[k]:
                self.programme.charge((prices[k - 1] - prices[k]) * self._count(line, k))

    def _keep_moving(self, motion: Motion) -> Iterable[Expression]:
        start, end, _, line = motion
        for lots in range(self._windows.least[line][start], self._windows.most[line][start] + 1):
            if self._fixed.binds(motion, lots) and lots >= self._windows.least[line][end]:
                yield self._pumped(line, lots + 1, end) + self._slack >= self._pumped(line, lots, start)

    def _keep_limit(self, level: Level) -> Iterable[Expression]:
        scale, need, factors = self._fixed.balances[level.tank].scale, self._fixed.need(level), []
        for line, later, inward, moved in self._fixed.terms(level.tank, level.fraction):
            k, sign = level.boundary + later, level.side if inward else -level.side
            need -= sign * moved[self._windows.least[line][k]]
            factors += [
                (self._variables[line][lot, k], sign * (moved[lot] - moved[lot - 1]) / scale)
                for lot in self._undecided(line, k)
                if moved[lot] - moved[lot - 1] > 1e-8
            ]
        if sum(min(0, factor) for _, factor in factors) < need / scale:
            yield LpAffineExpression(factors) + self._slack >= need / scale
