from dataclasses import replace
from datetime import timedelta

import pytest

from desktopapp.api import Lock, Schedule, Status, assess, describe, solve
from desktopapp.domain.plan import MeasuredStock
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.tables import with_settings
from desktopapp.domain.validation import checked_model
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.problem.task import remaining_task
from desktopapp.optimiser.run.steadiness import restore_given_units
from tests.domain.small_plan import PLAN, march, small_plan
from tests.optimiser.cases import EXPECTED, case
from tests.plans import changed

OPTIMUM = EXPECTED["steady-4"]["objective"]


@pytest.fixture(scope="module")
def solved():
    return solve(case("steady-4")).scenario


def replanned(scenario, hours, **tables):
    now = scenario.plan.settings.start + timedelta(hours=hours)
    return scenario.with_plan(with_settings(replace(scenario.plan, **tables), replan_from=now))


def test_a_schedule_that_is_already_best_is_left_as_it_is(solved):
    result = solve(replace(solved, proof=None))
    assert (result.status, result.scenario.schedule) == (Status.OPTIMAL, solved.schedule)


def test_locks_are_kept_and_the_proof_is_about_them(solved):
    locks = frozenset([Lock("CUB-RPBC", 4, "GOC"), Lock("CUB-RPBC", 5, "GOC"), Lock("RECAP-SCS", 0, None)])
    result = solve(replace(solved, locks=locks))
    assert all(result.scenario.schedule.lots(name, 42)[period] == product for name, period, product in locks)
    assert result.status is Status.OPTIMAL
    assert result.bound == result.cost > OPTIMUM
    assert assess(result.scenario).restricted
    assert assess(replace(result.scenario, locks=frozenset())).status is Status.FEASIBLE


def test_a_lot_locked_in_an_outage_is_kept_and_explained(solved):
    start = solved.plan.settings.start
    plan = changed(solved.plan, outages=[Outage("RECAP-SCS", start, start + timedelta(hours=4))])
    product = assess(solved).model.line("RECAP-SCS").at_pump
    result = solve(replace(solved, plan=plan, locks=frozenset([Lock("RECAP-SCS", 0, product)])))
    assert result.status is Status.INFEASIBLE
    assert describe(assess(result.scenario)).splitlines()[1:] == [
        "RECAP-SCS pumps during its outage, from Mon 1 Mar 06:00 to Mon 1 Mar 10:00. "
        "Main cause: Part of the schedule of RECAP-SCS is locked."
    ]


def test_locks_that_overflow_a_tank_are_explained_like_any_impossible_week(solved):
    locks = frozenset(Lock("RPBC-CUB", period, None) for period in range(42))
    result = solve(replace(solved, locks=locks))
    assert result.status is Status.INFEASIBLE
    assert "RPBC overflows with LCO" in describe(assess(result.scenario))


def test_replanning_keeps_the_past_and_starts_from_measured_stocks(solved):
    now = solved.plan.settings.start + timedelta(hours=48)
    result = solve(replanned(solved, 48, measured=(MeasuredStock("SANTOS", "BUNKER", now, 3000),)))
    assessment = assess(result.scenario)
    assert result.status is assessment.status is Status.OPTIMAL
    assert assessment.replay.tanks["SANTOS", "BUNKER"].levels[12] == 3000
    for line in assessment.model.lines:
        assert result.scenario.schedule.lots(line.name, 12) == solved.schedule.lots(line.name, 12)
    assert result.cost > OPTIMUM


def test_what_went_wrong_in_the_past_cannot_make_the_rest_impossible(solved):
    idle = replace(solved, schedule=Schedule())
    assert assess(idle).replay.violations[0].first < 18
    assert solve(replanned(idle, 72)).status is Status.OPTIMAL


def test_replanning_from_the_last_period_changes_nothing(solved):
    result = solve(replanned(solved, 167))
    assert (result.status, result.scenario.schedule) == (Status.OPTIMAL, solved.schedule)


def test_a_line_gets_its_old_orders_back_only_where_they_are_as_good():
    spare = replace(PLAN.pipelines[0], name="SPARE")
    plan = small_plan(
        port_oc={"demand": 5000},
        pipelines=[*PLAN.pipelines, spare],
        line_fill=[*PLAN.line_fill, replace(PLAN.line_fill[0], pipeline="SPARE")],
        outages=[Outage("MAIN", march(1, 6), march(1, 10))],
    )
    first, second, third = (tuple("OC" if k == at else None for k in range(6)) for at in range(3))
    task = remaining_task(checked_model(plan), Schedule(), frozenset())
    incumbent = Incumbent(task, Schedule.of({"MAIN": third, "SPARE": third}), lambda _: None)
    given = task.with_locks_applied(Schedule.of({"MAIN": first, "SPARE": second}))
    restore_given_units(incumbent, given, Deadline(600))
    assert incumbent.valid
    assert incumbent.best.schedule == Schedule.of({"MAIN": third, "SPARE": second})
