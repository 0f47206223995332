"""The kernel against the replay, and each method when the other fails."""

import math
from datetime import timedelta

import pytest

from desktopapp.api import Scenario, Schedule, Status, assess
from desktopapp.domain.discretise import discretise
from desktopapp.domain.morning import issued
from desktopapp.domain.plan import LineVolumes
from desktopapp.optimiser import clock
from desktopapp.optimiser.deadline import Deadline
from desktopapp.optimiser.exact.prover import Prover
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.problem.ranking import Rank, judge
from desktopapp.optimiser.problem.task import remaining_task
from desktopapp.optimiser.run.answers import Answers
from desktopapp.optimiser.search.annealer import Annealer, Cooling, Moves, Region
from desktopapp.optimiser.search.compiled import kernel
from desktopapp.optimiser.search.rounds import Search
from desktopapp.optimiser.solve import solve
from desktopapp.optimiser.tuning import search as tuning
from tests.domain.small_plan import small_plan
from tests.optimiser.operated_plans import operated_scenario, with_rare_couplings
from tests.optimiser.tiny_plans import tiny_scenario, with_rare_restrictions
from tests.plans import changed
from tests.spreadsheets.saved_examples import case


def met_by_the_kernel(task, seed):
    """Some schedules that a run meets as it cools, each with the score that the kernel has kept for it."""
    annealer, model = Annealer(task, kernel(), seed), task.model
    whole = Region(tuple(range(len(model.units))), range(model.periods))
    moves = Moves(tuning.LOT_MOVES | tuning.RUN_MOVES | tuning.REPAIR_MOVES)
    for count, seek_closest in (60, True), (3000, True), (3000, False):
        annealer.start_from(Schedule(), 1.0, seek_closest)
        cooling = Cooling(count, 1e5, 10, 1, 1e4, 1.1, 0.99, change_weight=float(bool(task.standing)))
        for _ in annealer.run(cooling, moves, whole, Deadline(math.inf)):
            pass
        if annealer.has_best:
            yield annealer.best(), Rank(*annealer.best_score[:-1])


def assert_scored_as_replayed(task, seed):
    model = task.model
    for schedule, score in met_by_the_kernel(task, seed):
        found = judge(task, schedule)
        rank = found.rank
        assert score.overdrawn == pytest.approx(rank.overdrawn, abs=1e-4)
        assert score.disturbance == rank.disturbance
        assert bool(score.unit_faults) == bool(rank.unit_faults)
        # The kernel adds up a tank's two gauges, and looks for a relapse only as periods end.
        if not any(tank.recoveries for tank in model.tanks):
            twice = 2 if any(tank.settling for tank in model.tanks) else 1
            assert rank.excess - 1e-4 <= score.excess <= twice * rank.excess + 1e-4
        if found.workable:
            assert (score.excess, score.strain) == (pytest.approx(0, abs=1e-4), rank.strain)
            assert bool(score.later_faults) == bool(rank.later_faults)
            assert score.failing_products == rank.failing_products
            assert score.strained_products == rank.strained_products or rank.strain  # by an instant
        if not (rank.failing_products or rank.strained_products):
            assert score.cost == pytest.approx(rank.cost)


@pytest.mark.parametrize("seed", range(80))
def test_the_kernel_scores_a_schedule_as_the_replay_does(seed):
    scenario = operated_scenario(seed) if seed % 4 > 1 else tiny_scenario(seed)
    wishes = {
        "line_volumes": LineVolumes.REAL,
        "look_ahead_days": 3,
        "forecast_error": 10,
        "buffer": seed % 4,
    }
    model = discretise(changed(scenario.plan, **wishes if seed % 2 else {}), ahead=True)
    model = with_rare_restrictions(model, seed) if seed % 3 == 0 else with_rare_couplings(model, seed)
    task = remaining_task(model, scenario.schedule or Schedule(), scenario.locks)
    if not task.choices_conflict:
        assert_scored_as_replayed(task, seed)


@pytest.mark.parametrize("seed", range(20))
def test_the_kernel_counts_the_changes_to_issued_orders_as_the_domain_does(seed):
    plan = changed(operated_scenario(seed).plan, replan_from=None, actuals=[], measured=[])
    orders, _ = next(met_by_the_kernel(remaining_task(discretise(plan), Schedule(), frozenset()), seed))
    scenario = issued(assess(Scenario(plan, orders)), plan.settings.start)
    now = plan.settings.start + timedelta(hours=plan.settings.period_hours * (seed % 3))
    repair = Answers(scenario.with_plan(changed(plan, replan_from=now)), True, None)
    assert_scored_as_replayed(repair.goals.whole.task, seed + 1)


def test_the_same_seed_and_work_give_the_same_schedules_in_turn():
    task = remaining_task(discretise(case("tight-1").plan), Schedule(), frozenset())

    def found(seed):
        seen = []
        with clock.counting_work():
            incumbent = Incumbent(
                task, Schedule(), lambda each: seen.append((clock.now(), each.best.schedule))
            )
            Search(incumbent, kernel(), seed).round(Deadline(0.1))
        return seen

    assert found(1) == found(1) != found(2)


@pytest.mark.parametrize("look_ahead_days", [0, 2])
@pytest.mark.parametrize(
    ("method", "step", "words"), [(Search, "round", "search"), (Prover, "step", "exact")]
)
def test_a_method_that_fails_leaves_the_other_at_work(monkeypatch, method, step, words, look_ahead_days):
    def fail(*_):
        raise ZeroDivisionError

    monkeypatch.setattr(method, step, fail)
    result = solve(Scenario(small_plan(port_oc={"demand": 4000}, look_ahead_days=look_ahead_days)))
    assert result.status in (Status.OPTIMAL, Status.FEASIBLE)
    assert [words in str(problem.message).split(",")[0] for problem in result.problems] == [True]
