"""The kernel against the replay, and each method when the other fails."""

import pytest

from desktopapp.api import Scenario, Schedule, Status
from desktopapp.domain.discretise import discretise
from desktopapp.domain.plan import LineVolumes
from desktopapp.optimiser.exact.prover import Prover
from desktopapp.optimiser.problem.ranking import judge
from desktopapp.optimiser.problem.task import remaining_task
from desktopapp.optimiser.search.annealer import Annealer, Cooling, Region
from desktopapp.optimiser.search.compiled import kernel
from desktopapp.optimiser.search.repair_rounds import RepairSearch
from desktopapp.optimiser.search.rounds import Search
from desktopapp.optimiser.solve import solve
from tests.domain.small_plan import small_plan
from tests.optimiser.tiny_plans import tiny_scenario, with_rare_restrictions
from tests.plans import changed


@pytest.mark.parametrize("seed", range(60))
def test_the_kernel_scores_a_schedule_as_the_replay_does(seed):
    scenario = tiny_scenario(seed)
    wishes = (
        {"line_volumes": LineVolumes.REAL, "look_ahead_days": 3, "forecast_error": 10} if seed % 2 else {}
    )
    model = discretise(changed(scenario.plan, **wishes), ahead=True)
    model = with_rare_restrictions(model, seed) if seed % 3 == 0 else model
    task = remaining_task(model, scenario.schedule or Schedule(), scenario.locks)
    annealer, whole = (
        Annealer(task, kernel(), seed),
        Region(tuple(range(len(model.lines))), range(task.model.periods)),
    )
    annealer.start_from(task.with_locks_applied(Schedule()), 1.0, seek_closest=True)
    for _ in annealer.run(Cooling(2000, 1e5, 10, 1, 1e4, 1.1, 0.99), RepairSearch._moves, whole):
        pass
    found = judge(task, annealer.best())
    assert found.schedule == annealer.best() or task.choices_conflict
    rank, score = found.rank, found.rank._make(annealer.best_score[:-1])
    assert score[1:4] == pytest.approx(rank[1:4], abs=1e-4)
    if not task.choices_conflict:
        assert bool(score.line_faults) == bool(rank.line_faults)
    if found.workable:
        assert (score.strain, bool(score.later_faults)) == (rank.strain, bool(rank.later_faults))
        assert score.failing_products == rank.failing_products
        assert score.strained_products == rank.strained_products or rank.strain  # it may run on by an instant
        # The kernel prices a later limit from the instant at which it starts, one period before the Rank.
        later_limits = any(
            n.periods.start > task.model.horizon for tank in task.model.tanks for n in tank.limits
        )
        assert score.cost == pytest.approx(rank.cost) or (later_limits and score.cost > rank.cost)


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
