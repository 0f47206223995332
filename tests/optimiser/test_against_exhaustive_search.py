from functools import cache

import pytest

from desktopapp.api import Options, Status, assess, solve
from tests.optimiser.tiny_plans import every_replay, tiny_scenario

CRASH_CBC = (63, 95)  # as it writes that they are infeasible
FEASIBLE_WITH_A_FORBIDDEN_INTERFACE = (106, 123, 176, 196)
SEEDS = (*range(50), *CRASH_CBC, *FEASIBLE_WITH_A_FORBIDDEN_INTERFACE)


@cache
def truth(seed):
    """The least cost of a valid schedule, or None."""
    return min((each.cost for each in every_replay(tiny_scenario(seed)) if not each.violations), default=None)


def assert_agrees(seed, options):
    result = solve(tiny_scenario(seed), options)
    assert assess(result.scenario).status is result.status
    if truth(seed) is None:
        assert (result.status, result.bound) == (Status.INFEASIBLE, None)
    else:
        assert result.status is Status.OPTIMAL
        assert (result.cost, result.bound) == pytest.approx((truth(seed), truth(seed)), abs=1e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimiser_agrees(seed):
    assert_agrees(seed, Options())


@pytest.mark.parametrize("seed", SEEDS)
def test_the_exact_method_alone_agrees(seed, without_search):
    assert_agrees(seed, Options())


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_the_exact_method_agrees_with_highs(seed, without_search):
    pytest.importorskip("highspy")
    assert_agrees(seed, Options(solver="highs"))


def test_the_seeds_put_every_rule_in_play_on_both_sides_of_feasibility():
    rules = {
        "outages": lambda s: s.plan.outages,
        "forbidden": lambda s: s.plan.forbidden,
        "movements": lambda s: s.plan.movements,
        "keep moving": lambda s: s.plan.settings.keep_moving,
        "cover": lambda s: s.plan.settings.final_cover_hours,
        "final limits": lambda s: any(t.final_minimum or t.final_maximum for t in s.plan.tanks),
        "peak": lambda s: s.plan.settings.peak_surcharge,
        "replanning": lambda s: s.plan.settings.replan_from,
        "locks": lambda s: s.locks,
    }
    for name, applies in rules.items():
        assert {truth(seed) is None for seed in SEEDS if applies(tiny_scenario(seed))} == {True, False}, name
