"""Named tanks through a plan: choices, changes of service, outages, gauges, revisions and next week."""

import json
from dataclasses import replace

import pytest

from desktopapp.cli.as_json import json_text
from desktopapp.cli.outcome import Outcome
from desktopapp.domain.assessment import assess
from desktopapp.domain.diagnosis.cautions import Topic
from desktopapp.domain.next_week import next_scenario
from desktopapp.domain.orders.tank_moves import sites_that_differ
from desktopapp.domain.plan import FlowKind, LineVolumes, MeasuredStock, Movement, Tank, TankChange
from desktopapp.domain.problems import has_errors
from desktopapp.domain.proof import digest
from desktopapp.domain.rules.settling import SETTLING
from desktopapp.domain.rules.tank_choices import SETTLING_UNTIL, TANK_CHOICES, TankChoice, with_choice
from desktopapp.domain.rules.tank_outages import TankOutage
from desktopapp.domain.validation import validate
from desktopapp.presentation.language import say
from desktopapp.presentation.marked_orders import change_sentences
from tests.domain.allocation.named_plan import T1, T2, T3, T4, allocated_week, named, receipts
from tests.domain.small_plan import PLAN, assessed, errors, march, small_plan
from tests.reports.printed import issue, revised

OC, LCO = ("PORT", "OC"), ("PORT", "LCO")
NOON = march(1, 14)


def choice(tank, start=6, end=14):
    return TankChoice(*OC, tank, True, march(1, start), march(1, end), "MAIN")


def gauges(**levels):
    return {"replan_from": NOON, "measured": [MeasuredStock(*OC, NOON, v, n) for n, v in levels.items()]}


def warnings(assessment):
    return [say(each.message) for each in assessment.cautions if each.topic is Topic.ALLOCATION]


def levels(assessment, time, key=OC):
    return {name: round(curve.at(time)) for name, curve in assessment.allocation.stocks[key].levels.items()}


def test_a_plan_without_names_has_no_allocation():
    assert assessed("OC OC").allocation is None


def test_the_json_names_the_tank_of_every_flow_of_a_stock_of_several():
    ship = Movement(*OC, FlowKind.DEMAND, march(1, 15), march(1, 17), 500, "Maré")
    moves = json.loads(json_text(Outcome(allocated_week(movements=[ship]), ())))["tank_moves"]
    assert {"site": "PORT", "product": "OC", "tank": "T2", "with": "MAIN", "ship": None} | {
        "start": "2027-03-01T06:00:00",
        "end": "2027-03-01T14:00:00",
        "volume": 2000,
    } in moves
    assert [move["volume"] for move in moves if move["ship"] == "Maré"] == [-500]
    assert sum(move["volume"] for move in moves) == pytest.approx(3000 - 1200 - 500)


def test_drawing_from_a_tank_that_is_not_ready_is_a_warning():
    port = (replace(T1, initial=200, demand=None), T2)
    ship = Movement(*OC, FlowKind.DEMAND, march(1, 8), march(1, 9), 100)
    week = allocated_week("OC", port=port, movements=[ship], tank_choices=[choice("T1", 6, 10)])
    assert warnings(week) == [
        "100 m³ of OC must leave T1 at PORT while it is receiving or settling, "
        "from Mon 1 Mar 08:00 to Mon 1 Mar 09:00."
    ]


def test_a_choice_is_followed_and_leaves_the_optimisers_problem_alone():
    free, chosen = allocated_week(), allocated_week(tank_choices=[choice("t3")])
    assert (receipts(free)[0], receipts(chosen)[0]) == (("T2", 6, 2000), ("T3", 6, 2000))
    assert digest(free.model) == digest(chosen.model)
    assert not warnings(chosen)


def test_a_choice_goes_with_a_batch_that_slides():
    assert receipts(allocated_week("- OC OC", tank_choices=[choice("T3")])) == [("T3", 10, 2000)]


def test_a_choice_that_cannot_work_is_explained_at_its_row():
    week = allocated_week("OC OC OC", tank_choices=[choice("T3", 6, 18)])
    assert warnings(week) == [
        "T3 at PORT cannot be used as chosen from Mon 1 Mar 15:12: it is full. "
        "700 of the 3,000 m³ go through T2."
    ]
    assert week.cautions[-1].place.table == TANK_CHOICES.key


def test_a_choice_for_a_flow_that_is_gone_is_explained():
    assert "no such flow" in warnings(allocated_week("- - - OC", tank_choices=[choice("T3")]))[0]


def test_a_new_choice_takes_its_time_from_an_earlier_one():
    plan = with_choice(small_plan(**named(tank_choices=[choice("T2", 6, 18)])), choice("T3", 10, 14))
    assert TANK_CHOICES.rows_in(plan) == (choice("T2", 6, 10), choice("T2", 14, 18), choice("T3", 10, 14))
    assert not TANK_CHOICES.rows_in(with_choice(plan, choice("", 6, 18)))


def test_an_issued_allocation_stands_until_the_user_overrules_it():
    week = issue(allocated_week())
    assert week.is_issued
    assert week.scenario.revisions[0].tank_moves == week.allocation.tank_moves
    draft = revised(week, tank_choices=[choice("T3")])
    assert not draft.is_issued
    assert change_sentences(draft) == [
        "PORT OC, MAIN: T3 from Mon 1 Mar 06:00 to Mon 1 Mar 14:00. It was T2.",
        "PORT OC, MAIN: T2 from Mon 1 Mar 22:00 to Tue 2 Mar 02:00. It was T3.",
    ]
    assert issue(draft).is_issued
    first, second = (revision.tank_moves for revision in issue(draft).scenario.revisions)
    assert (sites_that_differ(first, second), sites_that_differ(first, first)) == (("PORT",), ())


def test_a_repair_keeps_the_tanks_that_were_issued():
    week = issue(allocated_week(tank_choices=[choice("T3")]))
    repaired = revised(week, "- OC OC - OC -", tank_choices=[])
    assert [tank for tank, _, _ in receipts(repaired)] == [tank for tank, _, _ in receipts(week)]


def test_many_flows_that_only_change_their_times_are_counted():
    ships = [Movement(*OC, FlowKind.DEMAND, march(1, 15), march(1, 17), 50, name) for name in "ABCD"]
    week = revised(
        issue(allocated_week(movements=ships)), movements=[replace(n, end=march(1, 18)) for n in ships]
    )
    assert change_sentences(week)[len(ships) :] == [
        "4 flows keep their tanks, but at other times, at PORT. The orders mark each one."
    ]


def test_a_revision_that_named_no_tanks_is_still_current():
    scenario = issue(allocated_week()).scenario
    assert assess(replace(scenario, revisions=(replace(scenario.revisions[0], tank_moves=()),))).is_issued


def test_renaming_a_line_keeps_the_issued_tanks():
    assert assess(issue(allocated_week()).scenario.with_name_replaced("pipelines", "MAIN", "X")).is_issued


def test_a_tank_out_of_service_takes_nothing_and_what_it_holds_is_transferred():
    week = allocated_week(
        tank_outages=[TankOutage(*OC, NOON, march(2, 2), tank="T1")], tank_choices=[choice("T2")]
    )
    assert levels(week, 2)["T1"] == levels(week, 5)["T1"] == 200
    assert sum(levels(week, 2).values()) == 2400 + 2000 - 400
    assert warnings(week) == [
        "T1 at PORT cannot be drawn down to its minimum by Mon 1 Mar 14:00. "
        "Transfer 1,400 m³ of OC to T3 before then."
    ]


def test_a_change_of_service_moves_the_room_above_the_minimum():
    week = allocated_week(tank_changes=[TankChange("PORT", "T3", "LCO", march(1, 15))])
    assert week.model.tank(*OC).high == (8500, 8500, 6200, 6200, 6200, 6200)
    assert week.model.tank(*LCO).high == (4000, 4000, 4000, 6300, 6300, 6300)


def test_the_new_product_uses_the_tank_only_after_the_change():
    week = allocated_week("LCO LCO LCO LCO", tank_changes=[TankChange("PORT", "T3", "LCO", march(1, 18))])
    assert not week.replay.violations
    assert levels(week, 3, LCO) == {"T4": 4000, "T3": 0}
    assert levels(week, 4, LCO) == {"T4": 4000, "T3": 1000}


def test_a_change_may_bring_a_product_that_the_site_did_not_store():
    week = allocated_week("GOC GOC GOC", tank_changes=[TankChange("PORT", "T3", "GOC", NOON)])
    assert not week.replay.violations
    assert levels(week, 3, ("PORT", "GOC")) == {"T3": 1000}


def test_an_outage_and_a_change_of_one_tank_lose_its_room_once():
    week = allocated_week(
        tank_outages=[TankOutage(*OC, NOON, march(1, 22), tank="T3")],
        tank_changes=[TankChange("PORT", "T3", "LCO", march(1, 18))],
    )
    assert week.model.tank(*OC).high == (8500, 8500, 6000, 6000, 6200, 6200)
    assert week.model.tank(*LCO).high == (4000, 4000, 4000, 4000, 6300, 6300)


def test_a_refinery_must_pump_enough_to_empty_a_tank_that_changes():
    works = (Tank("WORKS", "OC", 5000, 0, 2000, name="W1"), Tank("WORKS", "OC", 5000, 0, 500, name="W2"))
    changes = {
        "tanks": (*works, Tank("WORKS", "LCO", 5000, 0, 0, name="W3"), *PLAN.tanks[3:]),
        "tank_changes": [TankChange("WORKS", "W1", "LCO", march(1, 18))],
    }
    assert allocated_week("OC - - OC", **changes).replay.violations
    week = allocated_week("OC - OC", **changes)
    assert not week.replay.violations
    assert not warnings(week)


def test_gauges_of_every_tank_give_the_stock():
    week = allocated_week(**gauges(T1=1500, T2=900, t3=1700))
    assert week.replay.tanks[OC].curve.at(2) == 4100
    assert levels(week, 2) == {"T1": 1500, "T2": 900, "T3": 1700}


def test_one_gauge_corrects_its_tank_and_the_plan_says_that_the_total_stands():
    week = allocated_week(**gauges(T1=1500))
    assert (levels(week, 2)["T1"], sum(levels(week, 2).values())) == (1500, 4000)
    assert "until T2, T3 are gauged" in say(week.problems[0].message)


@pytest.mark.parametrize(
    ("changes", "place", "words"),
    [
        (gauges(T9=10), ("measured", 0, "tank"), "no tank of OC named “T9”"),
        (gauges(T1=3001), ("measured", 0, "volume"), "more than T1 can hold"),
        (gauges(T1=10, t1=20), ("measured", 1, "tank"), "gauged twice"),
        (gauges(T1=10, T2=20, T3=30, **{"": 99}), ("measured", 3, "volume"), "add up to 60"),
        (
            gauges(T3=10) | {"tank_changes": [TankChange("PORT", "T3", "LCO", march(1, 10))]},
            ("measured", 0, "tank"),
            "holds LCO",
        ),
        ({"tank_changes": [TankChange("PORT", "T9", "LCO", NOON)]}, ("tank_changes", 0, "tank"), "no tank"),
        (
            {"tank_changes": [TankChange("PORT", "T4", "OC", NOON)]},
            ("tank_changes", 0, "tank"),
            "no room for LCO",
        ),
        ({"tank_changes": [TankChange("PORT", "T1", "OC", NOON)]}, ("tank_changes", 0, "product"), "already"),
        ({"tank_changes": [TankChange("PORT", "T1", "LCO", NOON)] * 2}, ("tank_changes", 1, "tank"), "twice"),
        ({"tank_choices": [choice("T4")]}, ("tank_choices", 0, "tank"), "no tank of OC"),
        (
            {"tank_choices": [choice("T2"), choice("T3", 10)]},
            ("tank_choices", 1, "start"),
            "one tank at a time",
        ),
        ({"port": (T1, T2, replace(T3, name="t2"), T4)}, ("tanks", 5, "product"), "listed twice"),
    ],
)
def test_bad_input_is_an_error_at_its_cell(changes, place, words):
    ((*found, message),) = errors(**named(**changes))
    assert tuple(found) == place
    assert words in message


def test_next_week_opens_with_each_tanks_own_stock_product_and_settling():
    week = allocated_week(
        "OC OC - - - OC",
        port=(replace(T1, initial=500), replace(T2, initial=2000), T3, T4),
        settling=8,
        tank_changes=[
            TankChange("PORT", "T1", "LCO", march(1, 22)),
            TankChange("PORT", "T1", "OC", march(2, 9)),
        ],
    )
    plan, closing = next_scenario(week).plan, levels(week, 6)
    t1, t2, t3, _ = plan.tanks[3:]
    assert (t1.product, t1.initial, t1.demand, SETTLING.of(t1)) == ("LCO", 200, None, None)
    assert (t2.initial, t3.initial, t2.demand, SETTLING.of(t2)) == (closing["T2"], closing["T3"], 1200, 8)
    last = receipts(week)[-1][0]
    assert {tank.name: SETTLING_UNTIL.of(tank) for tank in plan.tanks if SETTLING_UNTIL.of(tank)} == {
        last: march(2, 14)
    }
    assert [change.product for change in plan.tank_changes] == ["OC"]
    assert not has_errors(validate(plan))


def test_in_whole_lots_the_tanks_still_add_up_to_the_closing_stock():
    week = allocated_week(
        "LCO OC OC", line_volumes=LineVolumes.WHOLE_LOTS, pipelines=[replace(PLAN.pipelines[0], volume=1600)]
    )
    opening = sum(tank.initial for tank in next_scenario(week).plan.tanks[3:6])
    assert opening == pytest.approx(week.replay.tanks[OC].levels[-1])
