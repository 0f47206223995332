import math

import pytest

from desktopapp.api import Options, Schedule, Status, assess, load, next_week, solve
from desktopapp.examples import EXAMPLES
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.problem.incumbent import Incumbent, judge
from desktopapp.optimiser.problem.task import remaining_task
from desktopapp.optimiser.search.compiled import kernel
from desktopapp.optimiser.search.rounds import Search
from desktopapp.presentation.sentences import explanation
from tests.optimiser.cases import EXPECTED, NETWORK, NETWORK_SMALL, REAL, SMALL, case, solve_until

WEEKS = {name: known for name, known in EXPECTED.items() if known["week"]}


@pytest.mark.parametrize("name", [name for name in WEEKS if WEEKS[name]["status"] == "optimal"])
def test_a_week_reaches_its_proven_optimum(name):
    result = solve(case(name))
    played = assess(result.scenario).replay
    assert (result.status, result.problems, played.violations) == (Status.OPTIMAL, (), ())
    assert (played.cost, result.bound) == pytest.approx((WEEKS[name]["objective"],) * 2, abs=0.01)
    assert played.interfaces == WEEKS[name]["interfaces"]


@pytest.mark.parametrize("name", REAL)
def test_a_week_on_the_real_lines_reaches_its_proven_optimum(name):
    result = solve(case(name))
    played = assess(result.scenario).replay
    assert (result.status, result.problems, played.violations) == (Status.OPTIMAL, (), ())
    assert played.cost == pytest.approx(REAL[name]["objective"], abs=0.01)


@pytest.mark.parametrize("name", SMALL)
def test_a_small_plan_gets_the_answer_of_an_exhaustive_search(name, without_search, without_enumeration):
    result, known = solve(case(name)), SMALL[name]
    assert result.status == known["status"]
    assert result.bound == pytest.approx(known.get("objective"), abs=1e-3)


@pytest.mark.parametrize("name", NETWORK_SMALL)
def test_a_small_plan_as_operated_gets_the_answer_of_an_exhaustive_search(name, without_search):
    result, known = solve(case(name)), NETWORK_SMALL[name]
    assert result.status == known["status"]
    assert result.bound == pytest.approx(known.get("objective"), abs=1e-3)


@pytest.mark.parametrize("name", ["network/settling-1", "network/shared-equipment-1"])
def test_a_week_with_a_rule_of_the_control_room_is_proven(name):
    result = solve(case(name))
    assert (result.status, result.problems) == (Status.OPTIMAL, ())
    assert result.cost <= NETWORK[name]["best_known"]


@pytest.mark.parametrize("name", ["moving-1", "outage-1", "rules-1", "tight-3"])
def test_the_exact_method_needs_no_search(name, without_search):
    result = solve(case(name))
    assert (result.status, result.cost) == (Status.OPTIMAL, WEEKS[name]["objective"])


@pytest.mark.parametrize("name", [name for name in WEEKS if WEEKS[name]["status"] == "infeasible"])
def test_an_impossible_week_is_proven_explained_and_physically_possible(name):
    result = solve(case(name))
    assessment = assess(result.scenario)
    assert (result.status, assessment.status, result.bound) == (Status.INFEASIBLE, Status.INFEASIBLE, None)
    sentences = [explanation(assessment, violation) for violation in assessment.replay.violations]
    for site, product in WEEKS[name]["must_name"]:
        assert any(s.startswith(site) and product in s.split() and "Main cause" in s for s in sentences)
    task = remaining_task(assessment.model, result.scenario.schedule, frozenset())
    rank = judge(task, result.scenario.schedule).rank
    assert (rank.unit_faults, rank.overdrawn) == (0, 0)


@pytest.mark.parametrize("name", ["second-week-1", "month-2", "two-hour-2"])
def test_a_hard_plan_gets_a_good_schedule_and_a_true_bound(name):
    best_known = EXPECTED[name]["best_known"]
    result = solve_until(case(name), lambda so_far: so_far.cost <= 1.1 * best_known)
    assert not assess(result.scenario).replay.violations
    assert result.bound <= best_known
    assert result.cost <= 1.1 * best_known


def test_the_first_example_can_be_scheduled_three_weeks_in_a_row():
    week = load(EXAMPLES[0].path)
    for _ in range(3):
        assessment = assess(week)
        assert assessment.problems == ()
        assert {(move.site, move.kind) for move in week.plan.movements} == {("SANTOS", "demand")}
        for product in assessment.model.products:
            flows = [sum(tank.net) for tank in assessment.model.tanks if tank.key.product == product]
            assert sum(flows) == pytest.approx(0, abs=1e-6)
        result = solve(week, Options(time_limit=10))
        assert result.status in (Status.OPTIMAL, Status.FEASIBLE)
        week = next_week(result.scenario)


def test_tidying_spends_equal_cost_on_fewer_pump_starts():
    task = remaining_task(assess(case("steady-1")).model, Schedule(), frozenset())
    incumbent = Incumbent(task, Schedule(), lambda _: None)
    search = Search(incumbent, kernel(), seed=1)
    search.round(Deadline(600))
    scattered = incumbent.best.played
    search.tidy(Deadline(600))
    tidy = incumbent.best.played
    assert not tidy.violations
    assert tidy.cost <= scattered.cost
    assert len(tidy.batches) < 0.6 * len(scattered.batches)


def test_a_bound_that_a_schedule_beats_is_withdrawn():
    solved = assess(solve(case("steady-4")).scenario)
    incumbent = Incumbent(remaining_task(solved.model, Schedule(), frozenset()), Schedule(), lambda _: None)
    incumbent.raise_bound(math.inf)
    assert incumbent.impossible
    incumbent.offer(solved.scenario.schedule)
    assert (incumbent.refuted, incumbent.bound, incumbent.proven_best.is_set()) == (True, 0, False)
