import math
import random
from functools import cache

import pytest

from desktopapp.api import Options, Schedule, Status, assess, solve
from desktopapp.domain.model.restrictions import BatchSize, Margin
from desktopapp.domain.validation import checked_model
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact import prover
from desktopapp.optimiser.exact.long_bound import bound_long_horizon
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.problem.task import Task, remaining_task
from desktopapp.optimiser.solvers import cbc
from desktopapp.optimiser.tuning import exact as tuning
from tests.optimiser.tiny_plans import every_replay, least_cost, tiny_scenario, with_rare_restrictions

SEEDS = range(50)


@cache
def truth(seed):
    scenario = tiny_scenario(seed)
    return least_cost(checked_model(scenario.plan), scenario.schedule, scenario.locks)


@cache
def rare_task(seed):
    scenario = tiny_scenario(seed)
    task = remaining_task(checked_model(scenario.plan), scenario.schedule or Schedule(), scenario.locks)
    model = with_rare_restrictions(task.model, seed)
    return Task(model), least_cost(model)


def assert_agrees(seed, options):
    result = solve(tiny_scenario(seed), options)
    assert assess(result.scenario).status is result.status
    if truth(seed) == math.inf:
        assert (result.status, result.bound) == (Status.INFEASIBLE, None)
    else:
        assert result.status is Status.OPTIMAL
        assert (result.cost, result.bound) == pytest.approx((truth(seed), truth(seed)), abs=1e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimiser_agrees(seed):
    assert_agrees(seed, Options())


@pytest.mark.parametrize("seed", SEEDS)
def test_the_exact_method_alone_agrees(seed, without_search, without_enumeration):
    assert_agrees(seed, Options())


@pytest.mark.parametrize("seed", SEEDS[:15])
def test_the_exact_method_agrees_with_highs(seed, without_search, without_enumeration):
    pytest.importorskip("highspy")
    assert_agrees(seed, Options(solver="highs"))


def assert_proven(seed, split_off=()):
    """By the prover alone, once these sets of products are split off. Returns how many splits it had."""
    task, least = rare_task(seed)
    incumbent = Incumbent(task, Schedule(), lambda _: None)
    proof = prover.Prover(incumbent, cbc.solve)
    for products in split_off:
        proof._trunk.split(products)
    while proof.step(Deadline(60), trunk_too=True):
        pass
    assert (incumbent.cost_to_beat, incumbent.bound) == pytest.approx((least, least), abs=1e-3)
    return len(proof._trunk.splits)


@pytest.mark.parametrize("seed", [*SEEDS, 5207])  # in the last, CBC's first solution is the incumbent
def test_it_agrees_on_rare_restrictions_and_by_the_means_for_hard_weeks(
    seed, monkeypatch, without_enumeration
):
    monkeypatch.setattr(tuning, "HEAD_START", 0)
    monkeypatch.setattr(tuning, "SLOW", 0)
    assert_proven(seed)


def test_splits_that_overlap_lose_no_schedule_between_them(without_enumeration):
    """Tiny plans seldom split by themselves."""
    several = 0
    for seed in SEEDS[:25]:
        (task, least), pick = rare_task(seed), random.Random(seed)
        overlapping = [
            {line.name: [p for p in line.products if pick.random() < share] for line in task.model.lines}
            for share in (0.3, 0.5, 0.5, 0.7)
        ]
        several += assert_proven(seed, overlapping) > 1 and least < math.inf
    assert several >= 5


def test_the_long_bound_is_true_and_often_all_but_the_cost():
    close = 0
    for task, least in map(rare_task, SEEDS[:25]):
        bounds = [0.0]
        bound_long_horizon(task, cbc.solve, Deadline(60), lambda: math.inf, bounds.append)
        assert bounds == sorted(set(bounds))
        assert bounds[-1] <= least + 1e-3
        close += 0 < 0.99 * least < bounds[-1]
    assert close >= 5


@pytest.mark.parametrize("seed", [6])
def test_the_search_that_skips_broken_beginnings_misses_nothing(seed):
    valid = [each.cost for each in every_replay(tiny_scenario(seed)) if not each.violations]
    assert truth(seed) == min(valid)


def traits(seed):
    scenario, model = tiny_scenario(seed), rare_task(seed)[0].model
    plan, restrictions = scenario.plan, list(model.restrictions())
    others = {
        "real volumes": model.real,
        "whole lots": not model.real,
        "fractional flows": any(line.lot % 1 for line in model.lines),
        "movements": plan.movements,
        "replanning": plan.settings.replan_from,
        "actuals": plan.actuals,
        "a most batch": any(isinstance(r, BatchSize) and r.most < math.inf for r in restrictions),
        "hard margins": any(isinstance(r, Margin) for r in restrictions),
    }
    return {each.source.rule for each in restrictions} | {name for name, has in others.items() if has}


def test_the_seeds_put_every_rule_in_play_on_both_sides_of_feasibility():
    wanted = {
        *("real volumes", "whole lots", "fractional flows", "movements", "replanning", "actuals", "locks"),
        *("outages", "reduced flow", "tank outages", "forbidden interfaces", "minimum batch", "longest rest"),
        *("keep interfaces moving", "a tariff for each site", "a most batch", "hard margins"),
    }
    for impossible in (True, False):
        seeds = (seed for seed in SEEDS if (rare_task(seed)[1] == math.inf) == impossible)
        assert wanted - set().union(*map(traits, seeds)) == set()
