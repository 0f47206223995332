"""Tiny random plans with every rule in play, and the exhaustive search that knows their answers."""

import heapq
import math
import random
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import count, product

from desktopapp.domain.model import Curve
from desktopapp.domain.model.restrictions import Barred, BatchSize, Duty, Limit, Margin, Side, Source
from desktopapp.domain.plan import (
    Actual,
    FlowKind,
    LineVolumes,
    MeasuredStock,
    Movement,
    Parcel,
    Pipeline,
    Plan,
    Settings,
    Site,
    Tank,
)
from desktopapp.domain.replay import replay
from desktopapp.domain.rules.forbidden_interfaces import ForbiddenInterface
from desktopapp.domain.rules.locks import active_locks
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.rules.tank_outages import TankOutage
from desktopapp.domain.rules.tariff import Holiday, PeakCharging, PeakDays
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Lock, Schedule
from desktopapp.domain.validation import examine
from tests.plans import changed, with_cells

START = datetime(2027, 3, 1, 6)
# m³ by which a tank is roomier than the planted schedule needs. The smallest are below a solver's tolerance.
SLACKS = (-5, -0.00001, -0.00001, *[0, 0.37, 1, 7.5, 20, 60, 60] * 8)
FLOWS = (10, 15, 12.5, 10 / 3, 3.3333, 6.6667, 11.37)
SHAPES = (  # lines, products, hours in a period
    (["AB"], "XYZ", 4),
    (["AB"], "XY", 3),
    (["AB", "BC"], "XY", 6),
    (["AB", "BA"], "XY", 6),
    (["AC", "BC"], "XY", 6),
    (["AB", "BC"], "XYZ", 8),
)
VAST = 10_000


def tiny_scenario(seed, paper_rules_only=False, **settings):
    pick = random.Random(seed)
    while True:
        scenario = Draw(pick, paper_rules_only, settings).scenario()
        if scenario and examine(scenario.plan)[1]:
            return scenario


class Draw:
    """A schedule is planted and the tanks roughly fit it, so the plan is neither idle nor hopeless."""

    shapes, slacks = SHAPES, SLACKS

    def __init__(self, pick, paper_rules_only, settings):
        self.pick, self.paper_rules_only, self.settings = pick, paper_rules_only, settings
        self.names, self.products, self.hours = pick.choice(self.shapes)
        self.periods, self.sites = 24 // self.hours, sorted({*"".join(self.names)})
        self.real = self.sometimes(0.65)
        self.planted = {name: self.row() for name in self.names}

    def sometimes(self, chance):
        return not self.paper_rules_only and self.pick.random() < chance

    def moment(self, time):
        return START + timedelta(hours=time * self.hours)

    def row(self):
        lots = [self.pick.choice([*self.products, None])]
        while len(lots) < self.periods:
            lots.append(self.pick.choice([*self.products, None, lots[-1]]))
        return lots

    def scenario(self):
        pick, plan = self.pick, self.network()
        if not (model := examine(plan)[1]):
            return None
        self.plant(model)
        plan = self.with_rates(plan, replay(model, Schedule.of(self.planted)))
        plan = self.with_tanks_fitted(plan, replay(examine(plan)[1], Schedule.of(self.planted)))
        cells = {
            (pick.choice(self.names), pick.randrange(self.periods)) for _ in "123" if self.sometimes(0.15)
        }
        locks = frozenset(Lock(name, k, self.planted[name][k]) for name, k in sorted(cells))
        if self.sometimes(0.25):
            return Scenario(self.replanned(plan), Schedule.of(self.planted), locks)
        return Scenario(plan, None, locks)

    def plant(self, model):
        for line in model.lines:
            for period in line.closed:
                self.planted[line.name][period] = None

    def network(self):
        pick, hours = self.pick, self.hours
        pipelines, fill, outages = [], [], []
        for name in self.names:
            flow = pick.choice(FLOWS)
            lot, parcels = flow * hours, pick.randint(1, 3)
            sizes = [
                pick.choice((1, 0.01, 0.5, pick.uniform(0.1, 1.3))) if self.real else 1
                for _ in range(parcels)
            ]
            fill += [
                Parcel(name, n, pick.choice(self.products), lot * size) for n, size in enumerate(sizes, 1)
            ]
            rest = hours * pick.choice((1, 1.5, 2, 3)) if self.sometimes(0.2) else None
            pipelines.append(
                with_cells(
                    Pipeline(name, name[0], name[1], flow, lot * sum(sizes)),
                    minimum_batch=lot * pick.choice((0.6, 1.5, 2, 2.0000001))
                    if self.sometimes(0.2)
                    else None,
                    longest_rest=rest,
                    resting_since=self.moment(-0.5) if rest and self.sometimes(0.5) else None,
                )
            )
            first = pick.randrange(self.periods)
            if self.sometimes(0.2):
                outages.append(
                    Outage(name, self.moment(first + 0.5), self.moment(first + pick.choice((1, 1.5))))
                )
            if self.real and self.sometimes(0.3):
                first, slow = pick.randrange(self.periods), flow * pick.choice((0.5, 0.37, 2**-0.5))
                outages.append(
                    Outage(name, self.moment(first), self.moment(first + pick.randint(1, 3)), slow)
                )
        own_tariff = {"peak_start": time(7), "peak_end": time(13), "peak_surcharge": 45}
        drawn = {
            "line_volumes": LineVolumes.REAL if self.real else LineVolumes.WHOLE_LOTS,
            "volume_weight": pick.choice((1, 1, 1, 0, 0.5)),
            "interface_weight": pick.choice((100_000, 100_000, 30, 0)),
            "peak_start": time(pick.choice((9, 18, 22))),
            "peak_end": time(pick.choice((2, 15, 21))),
            "peak_days": pick.choice(list(PeakDays)),
            "peak_surcharge": pick.choice((0, 10, 200)),
            "peak_charging": pick.choice(list(PeakCharging)),
            "keep_moving": pick.random() < 0.2,
        }
        return changed(
            Plan(Settings("tiny", START, 1, hours)),
            sites=[
                with_cells(Site(site), **own_tariff) if self.sometimes(0.15) else Site(site)
                for site in self.sites
            ],
            pipelines=pipelines,
            tanks=[Tank(site, p, 2 * VAST, 0, VAST) for site in self.sites for p in self.products],
            line_fill=fill,
            outages=outages,
            forbidden=[ForbiddenInterface("X", "Y")]
            * self.sometimes(0.3 if len(self.products) > 2 else 0.05),
            holidays=[Holiday(date(2027, 3, 1))] * (pick.random() < 0.1),
            **drawn | self.settings,
        )

    def with_rates(self, plan, played):
        pick, tanks, movements = self.pick, [], []
        for tank in plan.tanks:
            levels = played.tanks[tank.site, tank.product].levels
            daily = round(levels[0] - levels[-1], pick.choice((0, 4)))
            if daily and pick.random() < 0.25:
                kind = FlowKind.PRODUCTION if daily > 0 else FlowKind.DEMAND
                span = self.moment(pick.choice((0, 0.25, 1))), self.moment(self.periods - 0.5)
                movements.append(Movement(tank.site, tank.product, kind, *span, abs(daily)))
                daily = 0
            tanks.append(replace(tank, production=max(daily, 0), demand=max(-daily, 0)))
        return changed(plan, tanks=tanks, movements=movements)

    def with_tanks_fitted(self, plan, played):
        pick, tanks, repairs = self.pick, [], []
        for tank in plan.tanks:
            moved = played.tanks[tank.site, tank.product]
            if not moved.route_flows and pick.random() < 0.4:
                continue
            levels = [level - VAST for level in (moved.curve.values if self.real else moved.levels)]
            minimum = pick.choice((0, 0, 10.5))
            lowest = min(moved.ready.values) - VAST if self.real else min(levels)
            initial = max(0, minimum - lowest + pick.choice(self.slacks))
            capacity = max(initial, 20, initial + max(levels) + pick.choice(self.slacks))
            if self.sometimes(0.1):
                first, capacity = pick.randrange(self.periods), capacity + 15
                span = self.moment(first + 0.5), self.moment(first + 2)
                repairs.append(TankOutage(tank.site, tank.product, *span, pick.choice((15, 18.5, 30))))
            tanks.append(
                with_cells(
                    replace(tank, capacity=capacity, minimum=minimum, initial=initial),
                    final_minimum=initial - 5 if pick.random() < 0.1 else None,
                    final_maximum=initial + 5 if pick.random() < 0.1 else None,
                )
            )
        cover = {"final_cover_hours": pick.choice((0, 0, 0, 0, 0, 0.25))}
        return changed(plan, tanks=tanks, tank_outages=repairs, **cover | self.settings)

    def replanned(self, plan):
        """The past is the planted schedule, or actuals that fell a little short of it."""
        pick = self.pick
        now, tank = pick.choice((1, 2, 0.5, 1.5)), pick.choice(plan.tanks)
        actuals = [
            Actual(
                n.name,
                p,
                self.moment(k),
                self.moment(end),
                n.flow * self.hours * (end - k) * pick.choice((1, 0.93)),
            )
            for n in (plan.pipelines if self.real and self.sometimes(0.6) else ())
            for k, p in enumerate(self.planted[n.name])
            if p and (end := min(k + 1, now)) > k
        ]
        measured = [MeasuredStock(tank.site, tank.product, self.moment(now), tank.initial)] * self.sometimes(
            0.4
        )
        return changed(plan, replan_from=self.moment(now), actuals=actuals, measured=measured)


def with_rare_restrictions(model, seed):
    """Those that the vocabulary has, but that no plan can ask for as it stands."""
    pick, source, added = random.Random(seed), Source("rare"), []
    for line in model.lines:
        last, behind = pick.randrange(model.periods), pick.sample(model.products * 2, 2)
        added += [
            BatchSize(line.name, most=line.lot * pick.choice((1, 2, 2.5, 4)), source=source),
            Barred(line.name, *behind, source=source),
            Duty(line.name, last - pick.choice((0, 0.5, 1)), last, while_mixed=True, source=source),
        ]
    for tank in pick.sample(model.tanks, 2):
        first = pick.randrange(model.periods)
        width = Curve((0, pick.uniform(0.1, model.periods)), (0, pick.choice((0.3, 2, 6))))
        added += [
            Margin(tank.key, width, hard=True, source=source),
            Limit(
                tank.key,
                range(first, first + 1),
                Side.LOW,
                tank.minimum + 5,
                pick.random() < 0.5,
                source=source,
            ),
        ]
    return model.restricted(each for each in added if pick.random() < 0.2)


def every_replay(scenario):
    """Of each schedule that keeps the locks and the past, and pumps only what has tanks."""
    model = examine(scenario.plan)[1]
    cells = _choices(model, scenario.schedule, scenario.locks)
    return [replay(model, _schedule(model, periods)) for periods in product(*cells)]


def least_cost(model, past=None, locks=frozenset()):
    """Of a valid schedule, or infinity. Every beginning that breaks nothing goes on, the cheapest first."""
    cells, order = _choices(model, past, locks), count()
    beginnings = [(0.0, 0, next(order), ())]
    while beginnings:
        cost, _, _, begun = heapq.heappop(beginnings)
        if len(begun) == model.periods:
            return cost
        for periods in ((*begun, choice) for choice in cells[len(begun)]):
            played = replay(model, _schedule(model, periods))
            if len(periods) <= model.now or all(each.first >= len(periods) for each in played.violations):
                heapq.heappush(beginnings, (played.cost, -len(periods), next(order), periods))
    return math.inf


def _choices(model, past, locks):
    """For each period, all that the units can do together."""
    fixed = {
        (n.name, k): p
        for n in model.routes
        for k, p in enumerate((past or Schedule()).lots(n.name, model.now))
    }
    fixed |= {(lock.pipeline, lock.period): lock.product for lock in active_locks(model, locks)}

    def lots(unit, k):
        each = ([fixed[n.name, k]] if (n.name, k) in fixed else [None, *n.products] for n in unit.routes)
        return [ways for ways in product(*each) if len(ways) == 1 or not all(ways) or k < model.now]

    return [list(product(*(lots(unit, k) for unit in model.units))) for k in range(model.periods)]


def _schedule(model, periods):
    return Schedule.of(
        {
            route.name: [each[index][way] for each in periods]
            for index, unit in enumerate(model.units)
            for way, route in enumerate(unit.routes)
        }
    )
