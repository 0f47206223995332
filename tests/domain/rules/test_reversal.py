from dataclasses import replace

import pytest

from desktopapp.domain.next_week import next_scenario
from desktopapp.domain.plan import Actual, Parcel
from desktopapp.domain.replay import replay
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.steering import Block, Obstacle, Obstructed, with_block, with_block_moved
from desktopapp.domain.validation import checked_model, validate
from tests.domain.small_plan import (
    BACK,
    PLAN,
    REAL,
    assessed,
    broken,
    march,
    places_of_errors,
    played,
    pumping,
    small_plan,
)
from tests.plans import with_cells

MAIN = PLAN.pipelines[0]
BOTH = {"pipelines": [MAIN, BACK], "peak_surcharge": 0, **REAL}
THERE_AND_BACK = {"MAIN": "LCO", "BACK": "- OC OC OC"}


def test_what_was_pumped_last_comes_back_first():
    week = played(THERE_AND_BACK, reversal_weight=7, **BOTH)
    assert [(n.product, n.start, n.end, n.volume) for n in week.lines["BACK"].deliveries] == [
        ("LCO", 1, 3, 1000),
        ("OC", 3, 4, 500),
    ]
    assert [(n.pipeline, n.product, n.time) for n in week.arrivals] == [("BACK", "OC", 3)]
    assert (week.interfaces, week.reversals, week.starts, week.cost) == (1, 1, 1, 100_000 + 2500 + 7)
    assert week.lines["MAIN"].contents(2) == (("LCO", 500), ("OC", 1500))
    assert week.lines["BACK"].contents(2) == (("OC", 1500), ("LCO", 500))


def test_a_reversal_costs_an_interface_unless_it_has_its_own_weight():
    assert played({"BACK": "OC"}, **BOTH).split.reversals == 100_000


def test_one_pipe_cannot_run_both_ways_and_an_outage_closes_both():
    assert broken({"MAIN": "OC", "BACK": "OC"}, **BOTH) == [("both ways", 0, 0)]
    outages = [Outage("MAIN", march(1, 6), march(1, 7))]
    assert broken({"BACK": "OC"}, outages=outages, **BOTH) == [("outage", 0, 0)]


def test_pumping_either_way_ends_a_rest():
    rested = BOTH | {"pipelines": [with_cells(MAIN, longest_rest=12), BACK]}
    assert broken({"BACK": "- - OC"}, **rested) == []
    assert broken("", **rested) == [("long rest", 3, 5)]


def test_the_next_week_lists_the_fill_under_the_direction_that_ran_last():
    plan = next_scenario(assessed({"MAIN": "LCO", "BACK": "- OC"}, **BOTH)).plan
    assert plan.line_fill == (Parcel("BACK", 1, "OC", 1500), Parcel("BACK", 2, "LCO", 500))
    assert replay(checked_model(plan), pumping({"BACK": "OC"})).reversals == 0


def test_actuals_turn_the_pipe_and_cannot_overlap_in_it():
    back = Actual("BACK", "LCO", march(1, 6), march(1, 9), 375)
    week = played({"MAIN": "- OC"}, actuals=[back], replan_from=march(1, 10), **BOTH)
    assert (week.reversals, week.lines["MAIN"].deliveries[0].product) == (2, "LCO")
    both = [back, Actual("MAIN", "OC", march(1, 8), march(1, 9), 250)]
    assert places_of_errors(actuals=both, replan_from=march(1, 10), **BOTH) == [("actuals", 1, "start")]


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"pipelines": [MAIN, replace(BACK, reverse_of="MAN")]}, ("pipelines", 1, "reverse_of")),
        ({"pipelines": [MAIN, replace(BACK, reverse_of="BACK")]}, ("pipelines", 1, "reverse_of")),
        (
            {"pipelines": [MAIN, replace(BACK, origin="WORKS", destination="PORT")]},
            ("pipelines", 1, "reverse_of"),
        ),
        ({"pipelines": [MAIN, BACK, replace(BACK, name="AGAIN")]}, ("pipelines", 2, "reverse_of")),
        ({"line_fill": [*PLAN.line_fill, Parcel("BACK", 1, "OC", 2000)]}, ("line_fill", 1, "pipeline")),
        ({"line_fill": [Parcel("BACK", 1, "GOC", 2000)]}, ("line_fill", 0, "product")),
        ({"line_volumes": None}, ("pipelines", 1, "reverse_of")),
    ],
    ids=[
        "no such line",
        "itself",
        "other sites",
        "two reverses",
        "two fills",
        "a tank at one end",
        "whole lots",
    ],
)
def test_nonsense_names_its_cell(changes, place):
    assert places_of_errors(**BOTH | changes) == [place]


def test_a_cell_that_the_first_row_overrules_is_not_dropped_in_silence():
    (problem,) = validate(small_plan(**BOTH | {"pipelines": [MAIN, with_cells(BACK, minimum_batch=900)]}))
    assert (problem.severity, problem.place.row, problem.place.column) == ("warning", 1, "minimum_batch")


def test_a_hand_edit_cannot_run_the_pipe_both_ways():
    week = assessed({"MAIN": "OC - LCO", "BACK": "- - - OC"}, **BOTH)
    with pytest.raises(Obstructed) as refusal:
        with_block(week.scenario, week.model, Block("MAIN", 3, 4, "OC"))
    assert refusal.value.obstacle is Obstacle.OTHER_WAY
    pushed = with_block_moved(week.scenario, week.model, Block("MAIN", 0, 1, "OC"), 0, 3)
    assert pushed.schedule.lots("MAIN", 6) == ("OC", "OC", "OC", None, "LCO", None)
