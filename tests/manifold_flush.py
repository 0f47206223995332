"""A rule over two lines that the engines have never seen, registered as a new module would be.

Rules are registered before the tables are composed, so test_own_rule.py runs this in a process of its own.
"""

import json
from datetime import datetime
from itertools import permutations
from typing import ClassVar

from desktopapp.domain.model.restrictions import Breach, Coupling
from desktopapp.domain.plan.columns import Kind, optional
from desktopapp.domain.problems import Label, Message
from desktopapp.domain.rules import RULES
from desktopapp.domain.rules.rule import Rule

FLUSH = optional("flush", Label("Flush after (periods)", "Lavagem (períodos)"), Kind.NUMBER, seldom=True)


class ManifoldFlush(Rule):
    """While a line delivers, and for some periods after, no other line may deliver to that site."""

    name = Message("flushing the manifold")
    breach = Breach("unflushed")
    columns: ClassVar = {"pipelines": (FLUSH,)}

    def restrictions(self, plan, model):
        for one, other in permutations(plan.pipelines, 2):
            if one.destination == other.destination and FLUSH.of(one):
                for period in range(model.periods):
                    for later in range(period, period + int(FLUSH.of(one)) + 1):
                        yield Coupling(
                            ((one.name, period, 1), (other.name, later, 1)), 1, source=self.source()
                        )


def main():
    RULES.insert(0, ManifoldFlush())

    from desktopapp import api
    from desktopapp.domain.plan import LineVolumes, Parcel, Pipeline, Plan, Settings, Tank
    from desktopapp.optimiser.tuning import exact as tuning
    from tests.optimiser.tiny_plans import least_cost
    from tests.plans import changed, with_cells

    def scenario(flush):
        lines = [with_cells(Pipeline(n, n[0], "C", 100, 400), flush=flush) for n in ("AC", "BC")]
        tanks = [Tank("A", "X", 9000, 0, 9000), Tank("B", "Y", 9000, 0, 9000)]
        tanks += [Tank("C", "X", 2000, 0, 200, demand=900), Tank("C", "Y", 2000, 0, 700, demand=1200)]
        fill = Parcel("AC", 1, "X", 400), Parcel("BC", 1, "Y", 400)
        plan = Plan(Settings("flush", datetime(2027, 3, 1, 6), 1, 4), line_fill=fill)
        return api.Scenario(changed(plan, pipelines=lines, tanks=tanks, line_volumes=LineVolumes.REAL))

    plain, week = api.solve(scenario(None)), scenario(1)
    careless = api.assess(api.Scenario(week.plan, plain.scenario.schedule))
    results = [api.solve(week)]
    tuning.TINY_CELLS = -1  # so that it is proven as a week would be
    results.append(api.solve(week))
    seen = {
        "without the rule": plain.cost,
        "replayed": sorted({each.kind for each in careless.replay.violations}),
        "answers": [[each.status, each.cost, each.bound] for each in results],
        "exhaustive": least_cost(careless.model),
    }
    print(json.dumps(seen))


if __name__ == "__main__":
    main()
