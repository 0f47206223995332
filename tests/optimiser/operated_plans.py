"""Tiny random plans of a network as it is operated, with its features and rules mixed at random."""

import random
from dataclasses import replace
from datetime import time
from itertools import combinations

from desktopapp.domain.model.restrictions import Coupling, Source
from desktopapp.domain.plan import LineVolumes, Pipeline
from desktopapp.domain.plan.rows import Ingredient
from desktopapp.domain.replay.steps import opening, step
from desktopapp.domain.rules.held_stock import Hold
from desktopapp.domain.rules.interface_weights import PairWeight
from desktopapp.domain.rules.no_start_hours import QuietHours
from desktopapp.domain.rules.product_flows import ProductFlow
from desktopapp.domain.rules.shared_equipment import EquipmentUser
from desktopapp.domain.rules.tariff import CostBasis
from desktopapp.domain.validation import examine
from tests.optimiser.tiny_plans import FLOWS, Draw
from tests.plans import changed, with_cells


def operated_scenario(seed, shapes=None):
    pick = random.Random(seed)
    while True:
        scenario = _OperatedDraw(pick, shapes).scenario()
        if scenario and examine(scenario.plan)[1]:
            return scenario


def with_rare_couplings(model, seed):
    """Of any lines, periods and signs, as a rule that is yet to be written might make them."""
    pick, cells = random.Random(seed), [(n.name, k) for n in model.routes for k in range(model.periods)]
    couplings = []
    while len(cells) > 2 and pick.random() < 0.3:
        terms = tuple((*cell, pick.choice((1, 1, 2.5, -1))) for cell in pick.sample(cells, 3))
        couplings.append(Coupling(terms, pick.choice((0, 1, 2)), source=Source("rare")))
    return model.restricted(couplings)


class _OperatedDraw(Draw):
    shapes = ((["AB"], "XYZ", 6), (["AB"], "XY", 4), (["AB", "BC"], "XY", 8), (["AC", "BC"], "XY", 8))
    slacks = (-5, -0.00001, *[0, 0.37, 1, 7.5, 20, 60, 60] * 20)

    def __init__(self, pick, shapes):
        self.shapes = shapes or self.shapes
        super().__init__(pick, False, {"line_volumes": LineVolumes.REAL})
        self.real = True

    def plant(self, model):
        """Each unit keeps its own restrictions, where it can."""
        self.planted = {route.name: [None] * self.periods for route in model.routes}
        for unit in model.units:
            state, move = opening(unit), None
            for period in range(self.periods):
                steps = {each: step(model, unit, state, period, each) for each in unit.moves(period)}
                moves = [each for each, done in steps.items() if not done.faults] or [None]
                move = move if move in moves and self.sometimes(0.3) else self.pick.choice(moves)
                state = steps[move].state
                if move:
                    self.planted[move[0]][period] = move[1]

    def network(self):
        pick, plan = self.pick, super().network()
        pipelines = [self.with_runs(line) for line in plan.pipelines]
        if self.sometimes(0.4):
            first = pipelines[0]
            pipelines.append(
                Pipeline("back", first.destination, first.origin, pick.choice(FLOWS), None, first.name)
            )
        pipelines = [
            with_cells(line, power=pick.choice((40, 125)), carries="X, Y" if self.sometimes(0.1) else None)
            for line in pipelines
        ]
        blends = self.blend() if self.sometimes(0.25) else []
        routes = [line.name for line in pipelines] + ["mix"] * bool(blends)
        shares = len(routes) > 1 and self.sometimes(0.3)
        pairs = combinations(self.products, 2) if self.sometimes(0.35) else ()
        slowed = [(line, product) for line in pipelines for product in self.products] * self.sometimes(0.3)
        return changed(
            plan,
            pipelines=pipelines,
            blends=blends,
            tanks=[
                with_cells(n, settling=pick.choice((3, 9)) * self.sometimes(0.15) or None) for n in plan.tanks
            ],
            product_flows=[
                ProductFlow(line.name, product, line.flow * pick.choice((0.5, 0.73)))
                for line, product in slowed
                if self.sometimes(0.4)
            ],
            shared_equipment=[EquipmentUser("pump", name) for name in pick.sample(routes, 2 * shares)],
            interface_weights=[PairWeight(*pair, pick.choice((0, 20, 9000, 250_000))) for pair in pairs],
            no_start_hours=[QuietHours("", time(pick.choice((5, 11, 13))), time(15))] * self.sometimes(0.2),
            stop_at_peak=self.sometimes(0.3),
            start_weight=pick.choice((0, 0, 0, 7, 1500)),
            reversal_weight=pick.choice((None, 0, 25, 40_000)),
            cost=CostBasis.REAIS if self.sometimes(0.25) else CostBasis.SCORE,
            energy_price=300.0,
        )

    def with_runs(self, line):
        line = (
            with_cells(line, minimum_run=self.hours * self.pick.choice((2, 3)))
            if self.sometimes(0.3)
            else line
        )
        if self.sometimes(0.3):
            return with_cells(line, resting_since=self.moment(-0.5))
        return with_cells(line, pumping_since=self.moment(-1)) if self.sometimes(0.2) else line

    def blend(self):
        pick = self.pick
        made, *others = pick.sample(self.products, len(self.products))
        row = Ingredient("mix", pick.choice(self.sites), made, pick.choice(FLOWS), "", 0, pick.choice((0, 3)))
        shares = (100,) if len(others) == 1 else (70, 30)
        return [replace(row, ingredient=p, share=share) for p, share in zip(others, shares, strict=True)]

    def with_tanks_fitted(self, plan, played):
        plan = super().with_tanks_fitted(plan, played)
        held = (tank for tank in plan.tanks if tank.initial > tank.minimum + 1 and self.sometimes(0.15))
        until = self.moment(self.pick.choice((0.5, 2)))
        return changed(
            plan, held_stock=[Hold(n.site, n.product, (n.initial - n.minimum) / 2, until) for n in held]
        )
