import math
from datetime import datetime

import pytest

from desktopapp.api import Schedule
from desktopapp.domain.plan import LineVolumes, Parcel, Pipeline, Plan, Settings, Tank
from desktopapp.domain.validation import checked_model
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.long_bound import bound_long_horizon
from desktopapp.optimiser.exact.prover import Prover
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.problem.task import Task
from desktopapp.optimiser.solvers import cbc
from tests.optimiser.tiny_plans import least_cost

pytestmark = pytest.mark.usefixtures("without_enumeration")


def task_of(days, hours, pipelines, tanks):
    settings = Settings("invented", datetime(2027, 3, 6), days, hours, line_volumes=LineVolumes.REAL)
    fill = tuple(Parcel(line.name, 1, "X", line.volume) for line in pipelines)
    return Task(checked_model(Plan(settings, pipelines=tuple(pipelines), tanks=tuple(tanks), line_fill=fill)))


def proven(task):
    incumbent = Incumbent(task, Schedule(), lambda _: None)
    prover = Prover(incumbent, cbc.solve)
    while prover.step(Deadline(60), trunk_too=True):
        pass
    return incumbent


def test_the_long_bound_counts_how_often_small_tanks_make_a_product_return():
    tanks = [Tank("A", p, 90_000, 0, 90_000) for p in "XY"]
    tanks += [Tank("B", p, 6000, 0, 3000, demand=1500) for p in "XY"]
    task, bounds = task_of(14, 8, [Pipeline("AB", "A", "B", 250, 700)], tanks), []
    bound_long_horizon(task, cbc.solve, Deadline(60), lambda: math.inf, bounds.append)
    best = proven(task).best.played
    assert best.interfaces > 3
    assert best.interfaces * task.model.interface_weight < bounds[-1] <= best.cost


@pytest.mark.parametrize("flow", [166.666665, 166.666667])
def test_lots_that_miss_a_limit_by_less_than_the_solver_sees_are_not_enough(flow):
    lines = [Pipeline("AC", "A", "C", flow, 900), Pipeline("BC", "B", "C", 197.1234567, 900)]
    demand = 3 * 1000 + 6 * 197.1234567
    tanks = [Tank(site, "X", 9000, 0, 9000) for site in "AB"] + [Tank("C", "X", 9000, 0, 0, demand=demand)]
    task = task_of(1, 6, lines, tanks)
    incumbent = proven(task)
    assert (incumbent.cost_to_beat, incumbent.bound) == pytest.approx((least_cost(task.model),) * 2, abs=1e-3)
    assert (incumbent.best.played.lines["AC"].volume > 2500) == (flow * 6 > 1000)
