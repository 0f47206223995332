"""Each reason for a batch is true: the schedule is changed by hand, assessed afresh, and shows it."""

from dataclasses import replace

import pytest

from desktopapp.domain.assessment import assess
from desktopapp.domain.questions.why import Purpose, why
from desktopapp.domain.replay import runs
from desktopapp.domain.schedule import Schedule
from desktopapp.domain.tables import with_settings
from desktopapp.presentation.language import say
from tests.gui.charts.small_network import PLAN, START, scenario
from tests.optimiser.tiny_plans import tiny_scenario
from tests.plans import with_cells


def reasons(shown, pipeline, first, end):
    return why(assess(shown), pipeline, range(first, end))


def test_it_names_the_tank_the_time_and_the_amount():
    # PORT has 1,000 m³ and uses 250 a period, so it is empty after four of the twelve.
    answer = reasons(scenario(), "DOWN", 2, 4)
    assert [say(each.message) for each in answer.without] == [
        "PORT is out of OC from Tue 2 Mar 02:00 to the end, Wed 3 Mar 06:00. "
        "At worst, on Wed 3 Mar 06:00, it is 2,000 m³ short."
    ]
    (late,) = answer.later
    assert (answer.slack, late.violation.first, late.violation.amount) == (2, 4, 250)


def test_a_batch_that_nothing_needs_is_called_so_and_says_what_it_pushes():
    answer = reasons(scenario(up="..AAA..BB.AA"), "UP", 10, 12)
    assert (
        say(answer.without[0].message)
        == "Nothing would go wrong, and the schedule would cost 102,000 points less."
    )
    assert say(answer.push.message) == "It pushes 2,000 m³ of LCO out of the line, into HUB."
    assert reasons(scenario(), "UP", 2, 5).push is None


def test_a_batch_may_be_there_for_the_longest_rest():
    plan = replace(PLAN, pipelines=(with_cells(PLAN.pipelines[0], longest_rest=24), PLAN.pipelines[1]))
    (reason,) = reasons(scenario(up=".....A......", plan=plan), "UP", 5, 6).without
    assert (reason.purpose, reason.violation.kind, reason.violation.first) == (Purpose.LIMIT, "long rest", 6)


def test_a_batch_may_be_there_for_the_margin():
    shown = scenario(down=".AA.....A...", forecast_error=10)
    assert not assess(shown).replay.strains
    (reason,) = reasons(shown, "DOWN", 8, 9).without
    assert (reason.purpose, reason.violation.tank) == (Purpose.MARGIN, ("PORT", "OC"))
    assert reason.violation.amount == pytest.approx(300)  # a tenth of two days' demand, with the tank empty


def test_a_batch_may_be_there_for_next_week():
    shown = scenario(down="..AA......AA", look_ahead_days=3)
    (reason,) = reasons(replace(shown, outlook=Schedule.of({"UP": []})), "DOWN", 10, 12).without
    assert (reason.purpose, reason.violation.first, reason.violation.amount) == (Purpose.NEXT_WEEK, 12, 1500)


def test_the_past_has_no_reason_and_a_running_batch_answers_for_what_is_left():
    shown = scenario(replan_from=START.replace(hour=18))
    assert (
        reasons(replace(shown, plan=with_settings(PLAN, replan_from=START.replace(day=2))), "DOWN", 2, 4)
        is None
    )
    assert reasons(shown, "DOWN", 2, 4).without[0].violation.amount == 1000


def test_on_random_plans_each_reason_is_true_and_none_is_missed():
    purposes, delays = set(), 0
    for seed in range(60):
        given = tiny_scenario(seed)
        model = assess(given).model
        rows = {
            line.name: [
                line.products[0] if line.products and (k + seed) % 3 else None for k in range(model.periods)
            ]
            for line in model.lines
        }
        shown = replace(given, schedule=given.schedule or Schedule.of(rows))
        before = assess(shown).replay
        for name, lots in shown.schedule.rows:
            for _, first, end in (run for run in runs(lots) if run[1] >= model.now):
                answer = reasons(shown, name, first, end)
                blank = shown.schedule.with_lots(name, (*lots[:first], *[None] * (end - first), *lots[end:]))
                after = assess(replace(shown, schedule=blank)).replay
                told = [each.violation for each in answer.without if each.purpose is Purpose.LIMIT]
                assert all(each in after.violations and each not in before.violations for each in told)
                harmed = {(n.kind, n.tank, n.pipeline) for n in after.violations}
                harmed -= {(n.kind, n.tank, n.pipeline) for n in before.violations}
                assert harmed <= {(n.kind, n.tank, n.pipeline) for n in told}
                purposes.add(answer.without[0].purpose)
                if answer.later and not (any(lots[end:]) or model.line(name).closed):
                    moved = (*lots[:first], *[None] * (answer.slack + 1), *lots[first:])
                    late = assess(replace(shown, schedule=shown.schedule.with_lots(name, moved))).replay
                    assert all(each.violation in late.violations for each in answer.later)
                    delays += 1
    assert {Purpose.LIMIT, Purpose.NONE} <= purposes and delays > 5
