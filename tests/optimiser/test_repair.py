import random
from dataclasses import replace
from datetime import timedelta
from itertools import product

import pytest

from desktopapp.api import Options, Scenario, Schedule, Status, assess
from desktopapp.domain.morning import issued
from desktopapp.domain.orders.changes import disturbance
from desktopapp.domain.rules.outages import Outage
from desktopapp.optimiser.problem.ranking import judge
from desktopapp.optimiser.run.answers import Answers
from desktopapp.optimiser.solve import solve
from tests.domain.small_plan import REAL, pumping, small_plan
from tests.optimiser.operated_plans import operated_scenario
from tests.optimiser.short_plans import HOURS, START, every_schedule, short_plan, thirsty_plan
from tests.plans import changed

REPAIR = Options(repair=True)


def upset(seed):
    """Some valid orders were issued, and then the line stopped in the middle of them."""
    pick, nothing = random.Random(seed), assess(Scenario(short_plan(seed)))
    tried = (
        assess(replace(nothing.scenario, schedule=each), nothing)
        for each in pick.sample(every_schedule(), 300)
    )
    orders = next(each for each in tried if not each.replay.violations and len(each.orders) > 1)
    stop, now = orders.orders[-1].start, START + timedelta(hours=HOURS * (seed % 2))
    outage = Outage("AB", stop, stop + timedelta(hours=HOURS * pick.randint(1, 2)))
    scenario = issued(orders, START)
    return scenario.with_plan(changed(scenario.plan, outages=[outage], replan_from=now)), now


@pytest.mark.parametrize("seed", [2, 3, 4, 5, 7, 9])
def test_the_repair_disturbs_least_and_then_costs_least(seed):
    scenario, now = upset(seed)
    given = assess(scenario)
    past = scenario.schedule.lots("AB", given.model.now)
    tried = (
        assess(replace(scenario, schedule=s), given)
        for s in every_schedule()
        if s.lots("AB", len(past)) == past
    )
    least = min(
        (disturbance(each.changes, now), each.replay.cost) for each in tried if not each.replay.violations
    )
    found = assess(solve(scenario, REPAIR).scenario)
    assert not found.replay.violations
    assert (disturbance(found.changes, now), found.replay.cost) == least
    assert least[0] > 0


def operated_schedules(model):
    periods = range(model.periods)
    cells = [(unit, period) for unit in model.units for period in periods]
    for moves in product(*(unit.moves(period) for unit, period in cells)):
        lots = {(move[0], period): move[1] for (_, period), move in zip(cells, moves, strict=True) if move}
        yield Schedule.of({n.name: [lots.get((n.name, k)) for k in periods] for n in model.routes})


def operated_repair(seed):
    """Orders were issued that break something, on a line as it is operated."""
    plan = operated_scenario(seed, shapes=[(["AB"], "XY", 8)]).plan
    plan = changed(plan, replan_from=None, actuals=[], measured=[])
    schedules = list(operated_schedules(assess(Scenario(plan)).model))
    orders = assess(Scenario(plan, random.Random(seed).choice(schedules)))
    return issued(orders, plan.settings.start), schedules


@pytest.mark.parametrize("seed", [4, 7, 10, 34, 41])
def test_the_repair_is_the_least_with_every_feature(seed):
    scenario, schedules = operated_repair(seed)
    task = Answers(scenario, True, None).goals.whole.task
    least = min(judge(task, schedule).rank for schedule in schedules)
    found = judge(task, solve(scenario, Options(repair=True, effort=0.3)).scenario.schedule)
    assert (found.rank, found.workable) == (least, True)
    assert least.disturbance > 0


def test_orders_that_still_work_stand_though_they_are_dear_and_a_draft_differs():
    orders = pumping("OC - LCO - OC -")
    scenario = issued(assess(Scenario(small_plan(look_ahead_days=3, **REAL), orders)), START)
    assert solve(replace(scenario, schedule=pumping("- - -")), REPAIR).scenario.schedule == orders


def test_the_days_ahead_buy_no_further_change():
    plan = thirsty_plan(6000, look_ahead_days=2)
    scenario = issued(assess(Scenario(plan, pumping("OC - OC - - -"))), START)
    stopped = changed(plan, outages=[Outage("MAIN", START + timedelta(hours=8), START + timedelta(hours=12))])
    found = assess(solve(scenario.with_plan(stopped), REPAIR).scenario)
    assert (len(found.changes), found.replay.violations, found.outlook.violations) == (1, (), ())


def test_a_week_beyond_repair_is_proven_impossible():
    scenario = issued(assess(Scenario(small_plan(), pumping("OC"))), START)
    result = solve(scenario.with_plan(small_plan(port_oc={"demand": 12_000})), REPAIR)
    assert result.status is Status.INFEASIBLE
