"""When is best? Against trying every schedule for every start."""

import math
import random
import threading
from dataclasses import replace
from datetime import time

import pytest

from desktopapp.domain.assessment import assess
from desktopapp.domain.plan import FlowKind, LineVolumes, Movement, Parcel, Pipeline, Plan, Settings, Tank
from desktopapp.domain.problems import UserError
from desktopapp.domain.questions.slots import Verdict, outage_placing, ship_placing
from desktopapp.domain.rules.outages import OUTAGES, Outage
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.domain.tables import with_settings
from desktopapp.domain.validation import checked_model
from desktopapp.optimiser import slots
from desktopapp.optimiser.slots import survey_slots
from desktopapp.presentation.language import say
from desktopapp.presentation.slot_words import slot_sentence, survey_verdict
from tests.gui.window.small_week import HOUR, ISSUED, PLAN, START
from tests.optimiser.tiny_plans import least_cost
from tests.plans import changed


def tiny_question(seed):
    """A day of six periods on one line, with a dear peak, two products in demand and a ship."""
    pick = random.Random(seed)
    ship = Movement("B", "X", FlowKind.DEMAND, START + 20 * HOUR, START + 24 * HOUR, 100)
    plan = changed(
        Plan(Settings("Tiny", START, 1, 4, interface_weight=70, line_volumes=LineVolumes.REAL)),
        pipelines=[Pipeline("AB", "A", "B", 25, 100)],
        line_fill=[Parcel("AB", 1, pick.choice("XY"), 100)],
        tanks=[
            *(Tank("A", product, 1000, 0, 800) for product in "XY"),
            *(
                Tank("B", product, 260, 0, pick.randint(70, 130), demand=pick.randint(120, 170))
                for product in "XY"
            ),
        ],
        movements=[ship],
        peak_start=time(10),
        peak_end=time(pick.choice((14, 18, 22))),
        peak_surcharge=200,
    )
    return Scenario(plan), outage_placing(plan, Outage("AB"), 4) if seed % 2 else ship_placing(plan, 0)


def test_every_start_and_the_best_are_those_of_an_exhaustive_search():
    verdicts, choices = set(), 0
    for seed in range(6):
        scenario, placing = tiny_question(seed)
        survey = survey_slots(scenario, placing)
        costs = {
            start: least_cost(checked_model(placing.plan_with(scenario.plan, start)))
            for start in placing.starts
        }
        found = {
            slot.start: slot.cost if slot.verdict is Verdict.WORKS else math.inf for slot in survey.slots
        }
        assert survey.is_proven and found == pytest.approx(costs), seed
        assert (costs[survey.best.start] if survey.best else math.inf) == pytest.approx(min(costs.values()))
        verdicts |= {slot.verdict for slot in survey.slots}
        choices += len({round(cost, 3) for cost in costs.values()}) > 1
    assert verdicts == {Verdict.WORKS, Verdict.IMPOSSIBLE} and choices >= 3


def test_issued_orders_are_spared_and_the_revisions_stay():
    placing = outage_placing(PLAN, Outage("main"), 18, START + 24 * HOUR, START + 48 * HOUR)
    survey = survey_slots(ISSUED, placing)
    assert [(slot.start - START) / HOUR for slot in survey.slots] == [24, 30]
    assert all(slot.changes and not slot.proven for slot in survey.slots)
    best = assess(survey.best.scenario)
    assert best.scenario.revisions == ISSUED.revisions and not best.replay.violations
    assert len(best.changes) == len(survey.best.changes) == 2
    assert OUTAGES.rows_in(best.scenario.plan) == (Outage("MAIN", survey.best.start, survey.best.end),)


def test_an_outage_gets_no_credit_for_what_a_better_schedule_would_save_anyway(monkeypatch):
    monkeypatch.setattr(slots, "_BASE_SECONDS", 1e-9)  # so that the wasteful schedule stands
    scenario, placing = tiny_question(1)
    wasteful = replace(scenario, schedule=Schedule.of({"AB": ["Y", "X", "Y", None, None, "X"]}))
    survey = survey_slots(wasteful, placing)
    assert not assess(wasteful).replay.violations and assess(wasteful).replay.cost > survey.best.cost
    assert survey.extra_cost(survey.best) == 0


def test_a_plan_with_no_outlook_yet_is_compared_by_its_week():
    scenario = ISSUED.with_plan(with_settings(PLAN, look_ahead_days=9))
    survey = survey_slots(
        scenario, outage_placing(scenario.plan, Outage("MAIN"), 6, START + 48 * HOUR, START + 54 * HOUR)
    )
    assert (survey.days, survey.best.cost) == (7, assess(survey.best.scenario).replay.cost)


def test_a_range_in_which_nothing_works_says_so_and_why():
    survey = survey_slots(ISSUED, ship_placing(PLAN, 0, START, START + 6 * HOUR))
    assert survey_verdict(survey) == "No start in this range can work, which is proven. Try a wider range."
    assert "In the closest schedule: PORT is out of OC" in slot_sentence(survey, survey.slots[0])


def test_stopping_keeps_what_was_found_and_claims_no_more():
    stop = threading.Event()
    survey = survey_slots(
        ISSUED, outage_placing(PLAN, Outage("MAIN"), 6), on_progress=lambda _: stop.set(), stop=stop
    )
    assert (
        survey_verdict(survey) == "Best found: Mon 1 Mar 18:00 to Tue 2 Mar 00:00. 1 of 28 starts were tried."
    )


@pytest.mark.parametrize(
    ("ask", "answer"),
    [
        (lambda: outage_placing(PLAN, Outage("MIAN"), 6), "no pipeline “MIAN”. It has: MAIN."),
        (lambda: outage_placing(PLAN, Outage("MAIN"), math.nan), "more than 0 h"),
        (lambda: outage_placing(PLAN, Outage("MAIN"), 12, START, START + 6 * HOUR), "12 h do not fit"),
        (lambda: ship_placing(PLAN, 0, START + 160 * HOUR), "12 h do not fit"),
        (lambda: ship_placing(with_settings(PLAN, replan_from=START + 97 * HOUR), 0), "already begun"),
    ],
)
def test_a_question_that_makes_no_sense_is_refused(ask, answer):
    with pytest.raises(UserError) as raised:
        ask()
    assert answer in say(raised.value.message)
