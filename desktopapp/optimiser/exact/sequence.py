"""The sequence model: which batches, looking at the tanks only at checkpoints. Its optimum is a bound."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass

from pulp import lpSum

from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.balances import Balance
from desktopapp.optimiser.exact.line_sequence import LineSequence
from desktopapp.optimiser.programme import Programme
from desktopapp.optimiser.task import Task


@dataclass
class Detail:
    """How closely the model looks at each line. More detail can only raise the bound."""

    ordered_batches: list[int]
    checkpoints: list[set[int]]


class SequenceModel:
    def __init__(self, task: Task, balances: list[Balance], detail: Detail, deadline: Deadline) -> None:
        self.programme = Programme(deadline)
        self.lines = [
            LineSequence(self.programme, task, line, batches, checkpoints)
            for line, batches, checkpoints in zip(
                task.model.lines, detail.ordered_batches, detail.checkpoints, strict=True
            )
        ]
        for balance in balances:
            self._keep_limit(balance, 1)
            self._keep_limit(balance, -1)

    def _keep_limit(self, balance: Balance, sign: int) -> None:
        """The low limit (sign 1) or the high one (-1) holds at every boundary.

        A line with no checkpoint there counts at its next or its last one, whichever is kinder to the limit.
        """
        needs: dict[tuple[int, ...], float] = {}
        for boundary in range(1, len(balance.low)):
            seen_at = []
            for flow in balance.flows:
                points = self.lines[flow.line].checkpoints
                if flow.inward == (sign > 0):
                    seen_at.append(points[bisect_left(points, boundary)])
                else:
                    passed = bisect_right(points, boundary)
                    seen_at.append(points[passed - 1] if passed else 0)
            need = balance.low[boundary] if sign > 0 else -balance.high[boundary]
            needs[tuple(seen_at)] = max(need, needs.get(tuple(seen_at), need))
        for points_seen, need in needs.items():
            terms, can_harm = [], False
            for flow, point in zip(balance.flows, points_seen, strict=True):
                line = self.lines[flow.line]
                lots = (
                    line.delivered(balance.product, point)
                    if flow.inward
                    else line.sent(balance.product, point)
                )
                helps = flow.inward == (sign > 0)
                terms.append(lots * (flow.size if helps else -flow.size))
                can_harm |= not helps and point > 0
            if can_harm or need > 0:
                self.programme.require(lpSum(terms) >= need)
