"""The model of Souza Filho, Bahiense and Ferreira Filho, with its equations' numbers, as a cross-check."""

import math
from itertools import permutations

from pulp import LpAffineExpression, lpSum

from desktopapp.domain.model import TOLERANCE, Line, Model
from desktopapp.domain.problems import Message, Problem, UserError, warning
from desktopapp.domain.rules import RULES
from desktopapp.domain.rules.blends import Blends
from desktopapp.domain.rules.locks import with_locks
from desktopapp.domain.schedule import Lock, Schedule
from desktopapp.optimiser.deadline import Deadline, Interrupted
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.solvers.programme import Answer, Expression, Programme, Solver, SolverFailure

ByProduct = dict[str, Expression]


def refuse_unmodelled_rules(model: Model, locks: frozenset[Lock], looks_ahead: bool = False) -> None:
    in_play = {each.source.rule for each in with_locks(model, locks).restrictions()}
    in_play |= {Blends().key} if model.blends else set()
    traits = (
        (model.real, Message("real volumes")),
        (looks_ahead or model.horizon < model.periods, Message("look-ahead")),
        *((rule.key in in_play and not rule.in_paper, rule.name) for rule in RULES),
        (model.now or any(tank.measured for tank in model.tanks), Message("replanning")),
    )
    if used := tuple(name for applies, name in traits if applies):
        raise UserError(
            Message("The paper's model has no rule for: {rules}. Use the default model.", rules=used)
        )


def solve_paper_model(incumbent: Incumbent, solver: Solver, deadline: Deadline) -> list[Problem]:
    try:
        paper = PaperModel(incumbent.task.model, deadline)
        answer = solver(paper.programme, math.inf)
    except Interrupted:
        return []
    except SolverFailure as failure:
        return [warning(failure.message)]
    if answer.values is not None:
        incumbent.offer(paper.schedule(answer))
    incumbent.raise_bound(answer.bound)
    return []


class PaperModel:
    def __init__(self, model: Model, deadline: Deadline) -> None:
        self.programme, self._model = Programme(deadline, loose=True), model
        self._sends: dict[str, list[ByProduct]] = {}  # envia, by line and period
        self._receives: dict[str, list[ByProduct]] = {}  # recebe
        for line in model.lines:
            self._add_line(line)
        self._keep_tank_limits()

    def schedule(self, answer: Answer) -> Schedule:
        return Schedule.of(
            {
                name: [
                    next((p for p, sent in choice.items() if answer.whole(sent)), None) for choice in periods
                ]
                for name, periods in self._sends.items()
            }
        )

    def _add_line(self, line: Line) -> None:
        programme, model = self.programme, self._model
        # The initial fill may hold a product that the origin has no tank for.
        fill = [product for product, volume in line.fill for _ in range(round(volume / line.lot))]
        held = [product for product in model.products if product in (*line.products, *fill)]
        moving = {duty.last for duty in line.duties}
        before = [{product: int(product == initial) for product in held} for initial in fill]  # LOTEZERO
        self._sends[line.name], self._receives[line.name] = [], []
        for period in range(model.periods):
            sends = {product: programme.binary() for product in line.products}
            receives = {product: programme.binary() for product in held}
            contents = [{product: programme.binary() for product in held} for _ in fill]  # prod_dt
            self._move_lots(sends, receives, before, contents)
            self._count_interfaces(sends, before[0], tighten=period > 0)
            if period in moving:
                self._keep_moving(before, contents)
            programme.charge(model.lot_cost(line, period) * lpSum(sends.values()))  # (1.1) and (1.22)
            self._sends[line.name].append(sends)
            self._receives[line.name].append(receives)
            before = contents

    def _move_lots(
        self, sends: ByProduct, receives: ByProduct, before: list[ByProduct], after: list[ByProduct]
    ) -> None:
        """A line that pumps shifts its lots one segment on, and a line that rests keeps them."""
        require, pumps = self.programme.require, lpSum(sends.values())
        require(pumps <= 1)  # (1.5)
        for product, sent in sends.items():
            require(after[0][product] >= sent)  # (1.6)
        for segment, contents in enumerate(after):
            require(lpSum(contents.values()) == 1)  # (1.7)
            for product, holds in contents.items():
                if segment:
                    require(holds - pumps >= before[segment - 1][product] - 1)  # (1.8) and (1.9)
                require(holds + pumps >= before[segment][product])  # (1.13) and (1.14)
        for product, received in receives.items():
            require(received - pumps >= before[-1][product] - 1)  # (1.10) and (1.11)
        require(lpSum(receives.values()) == pumps)  # (1.12)

    def _count_interfaces(self, sends: ByProduct, at_pump: ByProduct, tighten: bool) -> None:
        """contam is 1 when one product is sent behind another. The paper misprints its index as p1, p1."""
        programme = self.programme
        for first, second in permutations(at_pump, 2):
            if second in sends:
                contam = programme.binary()
                programme.require(contam - at_pump[first] - sends[second] >= -1)  # (1.15) and (1.16)
                if tighten:
                    programme.require(contam <= at_pump[first])  # (1.16a)
                    programme.require(contam <= sends[second])  # (1.16b)
                programme.charge(self._model.interface_weight * contam)

    def _keep_moving(self, before: list[ByProduct], after: list[ByProduct]) -> None:
        """(1.21): each segment holds what the one before it held, so a mixed line cannot rest."""
        for earlier, contents in zip(before, after[1:], strict=False):
            for product, holds in contents.items():
                self.programme.require(holds <= earlier[product])

    def _keep_tank_limits(self) -> None:
        """(1.4), with the stock variables of (1.2) and (1.3) substituted away."""
        for tank in self._model.tanks:
            (site, product), stock = tank.key, LpAffineExpression(constant=tank.initial)
            for period, net in enumerate(tank.net):
                stock = stock + net
                for line in self._model.lines:
                    if line.destination == site:
                        stock += line.lot * self._receives[line.name][period].get(product, 0)
                    if line.origin == site:
                        stock -= line.lot * self._sends[line.name][period].get(product, 0)
                low, high = tank.bounds(period)
                self.programme.require(stock >= low - TOLERANCE)
                self.programme.require(stock <= high + TOLERANCE)
