from dataclasses import replace
from datetime import timedelta

import pytest

from desktopapp.api import Lock, Scenario, Schedule, Status, assess
from desktopapp.domain.plan import Tank
from desktopapp.domain.replay import replay
from desktopapp.optimiser.problem.ranking import judge
from desktopapp.optimiser.problem.task import Task
from desktopapp.optimiser.run.steadiness import worth_changing
from desktopapp.optimiser.solve import solve
from tests.domain.small_plan import PLAN, REAL, small_plan
from tests.optimiser.short_plans import START, every_schedule, short_plan, thirsty_plan
from tests.plans import changed

AHEAD = {"horizon_days": 1, "look_ahead_days": 2}


def priorities(week, whole):
    """What a schedule fails to keep, the weightiest first."""
    return tuple(map(bool, (week.violations, week.strains, whole.violations, whole.strains)))


@pytest.mark.parametrize("seed", range(10))
def test_the_priorities_hold_against_every_schedule(seed):
    plan = short_plan(seed, **AHEAD, forecast_error=(0, 20, 50)[seed % 3])
    found = assess(solve(Scenario(plan)).scenario)
    pairs = [(replay(found.model, each), replay(found.ahead, each)) for each in every_schedule()]
    best = min(priorities(*pair) for pair in pairs)
    assert (found.status is Status.INFEASIBLE) == best[0]
    if not best[0]:
        assert priorities(found.replay, found.outlook)[:2] == best[:2]
        assert found.bound <= min(week.cost for week, _ in pairs if not week.violations)
    if not any(best[:2]):
        assert priorities(found.replay, found.outlook) == best
    if not any(best):
        cheapest = min(whole.cost for week, whole in pairs if priorities(week, whole) == best)
        assert found.outlook.cost == pytest.approx(cheapest)
        assert found.outlook_gap == 0


def test_looking_ahead_sends_today_what_tomorrow_cannot_wait_for():
    plan = thirsty_plan(8000)
    assert solve(Scenario(plan)).cost == 0
    found = assess(solve(Scenario(changed(plan, look_ahead_days=2))).scenario)
    assert found.replay.volume >= 2000
    assert (found.outlook.volume, found.outlook.violations) == (8000, ())
    assert (found.status, found.bound, found.outlook_gap) == (Status.FEASIBLE, 0, 0)


def test_margins_alone_are_kept_and_proven():
    plan = small_plan(port_oc={"demand": 3000}, forecast_error=20, **REAL)
    found = assess(solve(Scenario(plan)).scenario)
    assert (found.replay.volume, found.replay.strains, found.outlook_gap) == (1000, (), 0)
    assert found.scenario.outlook is None


def test_a_product_out_of_balance_fails_as_late_as_it_can():
    tanks = [Tank("WORKS", "OC", 10_000, 0, 6000, 3000), *PLAN.tanks[1:]]
    found = assess(solve(Scenario(small_plan(tanks=tanks, look_ahead_days=6, **REAL))).scenario)
    assert found.status in (Status.OPTIMAL, Status.FEASIBLE)
    # The two tanks have room for 11,000 m³, which lasts 22 periods.
    assert [(each.tank.site, each.first) for each in found.outlook.violations] == [("WORKS", 22)]
    assert found.outlook.interfaces == 0


def test_locks_and_the_past_are_kept_and_the_bound_counts_the_past():
    plan = small_plan(
        port_oc={"demand": 3000}, look_ahead_days=2, replan_from=START + timedelta(hours=8), **REAL
    )
    given = Scenario(plan, Schedule.of({"MAIN": ["OC", None]}), frozenset([Lock("MAIN", 4, "OC")]))
    found = assess(solve(given).scenario)
    lots = found.scenario.outlook.lots("MAIN", 12)
    assert (lots[0], lots[1], lots[4]) == ("OC", None, "OC")
    assert found.outlook_bound == found.outlook.cost == 3000


def test_the_exact_method_alone_still_looks_ahead(without_search):
    plan = thirsty_plan(8000, look_ahead_days=2)
    found = assess(solve(Scenario(plan)).scenario)
    assert (found.outlook.volume, found.outlook.violations) == (8000, ())


def test_optimising_again_changes_nothing():
    first = solve(Scenario(small_plan(port_oc={"demand": 4000}, look_ahead_days=3, **REAL))).scenario
    assert solve(first).scenario == first


def test_only_a_worthwhile_gain_reshuffles_the_week():
    task = Task(assess(Scenario(small_plan(look_ahead_days=20))).ahead)
    given, other = (judge(task, Schedule.of({"MAIN": lots})) for lots in (["OC", None], [None, "OC"]))

    def cheaper(candidate, share):
        return candidate._replace(rank=candidate.rank._replace(cost=given.rank.cost * (1 - share)))

    assert not worth_changing(given, cheaper(other, 0.02))
    assert worth_changing(given, cheaper(other, 0.2))
    assert worth_changing(given, cheaper(given, 0.0001))
    assert worth_changing(given._replace(rank=given.rank._replace(strain=1)), other)


def test_a_carried_outlook_is_the_first_schedule():
    plan = small_plan(port_oc={"demand": 4000}, look_ahead_days=2, **REAL)
    carried, seen = Schedule.of({"MAIN": ["OC"] * 6 + [None] * 6}), []
    solve(replace(Scenario(plan), outlook=carried), on_progress=seen.append)
    assert seen[0].scenario.outlook == carried
