import contextlib
import math
from functools import cache

import pytest

from desktopapp.api import Schedule, Status, assess, solve
from desktopapp.domain.model import Blend
from desktopapp.domain.model import restrictions as kinds
from desktopapp.domain.model.kinds import kinds_in
from desktopapp.domain.validation import checked_model
from desktopapp.optimiser import clock
from desktopapp.optimiser.deadline import Deadline, Interrupted
from desktopapp.optimiser.exact.prover import Prover
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.problem.task import Task, remaining_task
from desktopapp.optimiser.solvers import cbc
from desktopapp.optimiser.tuning import exact as tuning
from tests.optimiser.operated_plans import operated_scenario, with_rare_couplings
from tests.optimiser.tiny_plans import least_cost, with_rare_restrictions

SEEDS = range(40)
EFFORT = 0.5  # a bound must be true whenever the proof is stopped


@cache
def drawn(seed):
    """Every other plan also has restrictions that no rule makes yet."""
    scenario = operated_scenario(seed)
    model = remaining_task(
        checked_model(scenario.plan), scenario.schedule or Schedule(), scenario.locks
    ).model
    model = with_rare_couplings(with_rare_restrictions(model, seed), seed) if seed % 2 else model
    return Task(model), least_cost(model)


def proven(task, effort=EFFORT):
    """By the exact method alone, with every bound that it told."""
    bounds = []
    incumbent = Incumbent(task, Schedule(), lambda each: bounds.append(each.bound))
    prover = Prover(incumbent, cbc.solve)
    with clock.counting_work(), contextlib.suppress(Interrupted):
        deadline = Deadline(effort)
        while prover.step(deadline, trunk_too=True):
            deadline.check()
    return incumbent, bounds


@pytest.mark.parametrize("seed", SEEDS[:24:2])
def test_the_optimiser_agrees(seed):
    scenario = operated_scenario(seed)
    result = solve(scenario)
    least = least_cost(checked_model(scenario.plan).without_margins(), scenario.schedule, scenario.locks)
    assert (assess(result.scenario).status, result.problems) == (result.status, ())
    if least == math.inf:
        assert (result.status, result.bound) == (Status.INFEASIBLE, None)
    else:
        assert result.bound == pytest.approx(least, abs=1e-3)
        assert result.status is Status.OPTIMAL or assess(result.scenario).model.has_wishes


@pytest.mark.parametrize("seed", SEEDS)
def test_a_tiny_plan_is_settled_without_the_search(seed):
    task, least = drawn(seed)
    incumbent, _ = proven(task, effort=30)
    assert (incumbent.cost_to_beat, incumbent.bound) == pytest.approx((least, least), abs=1e-3)


@pytest.mark.parametrize("hard", [False, True], ids=["usual", "by the means for hard weeks"])
def test_the_method_for_weeks_tells_no_false_bound_and_settles_most(hard, monkeypatch, without_enumeration):
    monkeypatch.setattr(tuning, "HEAD_START", 0 if hard else math.inf)
    monkeypatch.setattr(tuning, "SLOW", 0 if hard else math.inf)
    settled, seeds = 0, SEEDS[:20] if hard else SEEDS[20:]
    for seed in seeds:
        task, least = drawn(seed)
        incumbent, bounds = proven(task)
        assert max(bounds) <= least + 1e-3 <= incumbent.cost_to_beat + 2e-3, seed
        assert not incumbent.refuted, seed
        settled += incumbent.impossible or incumbent.proven_best.is_set()
    assert settled >= 0.75 * len(seeds)


def test_the_seeds_put_every_feature_in_play_in_plans_that_can_work():
    wanted = {
        *(Blend, kinds.ProductLot, kinds.Pause, kinds.Carried, kinds.Coupling, kinds.Settling, kinds.Held),
        *(kinds.RunLength, kinds.NoStart, kinds.StartCost, kinds.ReversalCost, kinds.InterfaceCost),
        kinds.RunningCost,
    }
    possible = [task.model for task, least in map(drawn, SEEDS) if least < math.inf]
    assert wanted - set().union(*map(kinds_in, possible)) == set()
    assert len(SEEDS) / 3 < len(possible) < len(SEEDS) - 5
