from dataclasses import replace

import pytest

from desktopapp.domain.assessment import assess
from desktopapp.domain.discretise import discretise
from desktopapp.domain.next_week import thin_cover
from desktopapp.domain.plan import LineVolumes
from desktopapp.domain.problems import Message, Place, error
from desktopapp.domain.proof import Proof, fingerprint
from desktopapp.domain.rules.forbidden_interfaces import ForbiddenInterface
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Lock
from desktopapp.presentation.sentences import (
    explanation,
    problem_place,
    thin_cover_sentence,
    violation_sentence,
)
from desktopapp.presentation.verdicts import figures, summary, verdict
from tests.domain.small_plan import PLAN, assessed, march, played, proven, pumping, small_plan

LOCK = frozenset({Lock("MAIN", 0, "OC")})


def explained(assessment):
    return explanation(assessment, assessment.replay.violations[0])


def test_figures():
    assert figures(played("OC")) == "0 interfaces, 1,000 m³, none at peak."
    assert figures(played("- - LCO LCO")) == "1 interface, 2,000 m³, 750 m³ at peak."


@pytest.mark.parametrize(
    ("scenario", "expected"),
    [
        (Scenario(small_plan(start=None)), "The plan has errors to mend first."),
        (Scenario(PLAN), "No schedule yet."),
        (assessed("OC").scenario, "Keeps every rule. Not proven best."),
        (assessed("GOC").scenario, "This schedule breaks limits."),
        (proven("OC", 0), "Keeps every rule. Not proven best."),
        (proven("OC", 1000), "Proven best."),
        (proven("OC", 1000, LOCK), "Proven best, given what is locked or past."),
        (proven("OC", 996), "Within 0.4% of the best."),
        (proven("OC", 995.9), "Within 0.5% of the best."),
        (proven("OC", 999.99), "Within 0.1% of the best."),
        (proven("OC", 900, LOCK), "Within 10% of the best, given what is locked or past."),
        (proven("GOC", None), "No schedule can keep every rule. This one breaks limits."),
        (
            proven("OC GOC", None, LOCK),
            "Given what is locked or past, no schedule can keep every rule. This one breaks limits.",
        ),
    ],
)
def test_the_verdict_claims_what_is_proven_and_no_more(scenario, expected):
    assert verdict(assess(scenario)) == expected


@pytest.mark.parametrize(
    ("lots", "changes", "expected"),
    [
        (
            "",
            {"port_oc": {"demand": 4800}},
            "PORT is out of OC from Mon 1 Mar 22:00 to the end, Tue 2 Mar 06:00. "
            "At worst, on Tue 2 Mar 06:00, it is 1,800 m³ short.",
        ),
        (
            "- - OC OC OC OC",
            {"port_oc": {"demand": 3000, "minimum": 2250}, "line_volumes": LineVolumes.REAL},
            "PORT is below its minimum of OC from Mon 1 Mar 12:00 to Mon 1 Mar 16:00. "
            "At worst, on Mon 1 Mar 14:00, it is 250 m³ short.",
        ),
        (
            "OC",
            {"port_oc": {"capacity": 3500}},
            "PORT overflows with OC from Mon 1 Mar 10:00 to the end, Tue 2 Mar 06:00. "
            "At worst, on Mon 1 Mar 10:00, it is 500 m³ over.",
        ),
        (
            "",
            {"port_oc": {"final_minimum": 3200}},
            "PORT ends the plan on Tue 2 Mar 06:00 with OC 200 m³ below its closing limit.",
        ),
        (
            "",
            {"port_oc": {"final_maximum": 2700}},
            "PORT ends the plan on Tue 2 Mar 06:00 with OC 300 m³ above its closing limit.",
        ),
        (
            "OC OC",
            {"outages": [Outage("MAIN", march(1, 10), march(1, 20))]},
            "MAIN pumps during its outage, from Mon 1 Mar 10:00 to Mon 1 Mar 14:00.",
        ),
        (
            "LCO - - LCO",
            {"keep_moving": True},
            "MAIN stands still with an interface inside, from Mon 1 Mar 10:00 to Mon 1 Mar 18:00.",
        ),
        (
            "- LCO",
            {"forbidden": [ForbiddenInterface("LCO", "OC")]},
            "MAIN pumps LCO behind OC on Mon 1 Mar 10:00, a forbidden interface.",
        ),
        (
            "GOC",
            {},
            "MAIN is given a product that has no tank at one end, from Mon 1 Mar 06:00 to Mon 1 Mar 10:00.",
        ),
    ],
)
def test_a_violation_names_its_place_time_and_amount(lots, changes, expected):
    replay = played(lots, **changes)
    assert violation_sentence(replay, replay.violations[0]) == expected


def test_an_explanation_adds_the_main_cause():
    assert explained(assessed(port_oc={"demand": 4800})).endswith(
        "short. Main cause: PORT uses 4,800 m³/day of OC."
    )
    assert explained(assess(proven("OC", None, LOCK, port_oc={"capacity": 3500}))).endswith(
        "Main cause: Part of the schedule of MAIN is locked."
    )
    assert "Main cause: Batch 1 itself" in explained(assess(proven("OC", None, port_oc={"capacity": 3500})))


def test_in_portuguese(portuguese):
    assert (
        summary(assess(proven("OC", 996)))
        == "0 interfaces, 1.000 m³, nada na ponta. Daria para economizar no máximo 0,4%."
    )
    assert explained(assessed(port_oc={"demand": 4800})) == (
        "Falta OC em PORT de seg 1 mar 22:00 até o fim, ter 2 mar 06:00. No pior momento, ter 2 mar 06:00, "
        "faltam 1.800 m³. Causa principal: PORT consome 4.800 m³/dia de OC."
    )


def looking_ahead(demand, outlook, bound=None, **changes):
    plan = small_plan(port_oc={"demand": demand}, look_ahead_days=2, **changes)
    proof = Proof(fingerprint(discretise(plan, ahead=True), None, frozenset()), bound)
    week = proven("OC", 0.01, port_oc={"demand": demand}, **changes)
    return assess(replace(week, plan=plan, outlook=pumping(outlook), outlook_proof=proof))


@pytest.mark.parametrize(
    ("assessment", "first", "last"),
    [
        (
            looking_ahead(1000, "OC", 1000),
            "No tank is in danger in this plan, or up to Wed 3 Mar.",
            "Over 2 days: 0 interfaces, proven best.",
        ),
        (
            looking_ahead(2400, "OC - - - - - OC", 1900),
            "No tank is in danger in this plan, or up to Wed 3 Mar.",
            "Over 2 days: 0 interfaces, within 5% of the best.",
        ),
        (
            looking_ahead(2400, "OC - - - - - OC", 1000),
            "No tank is in danger in this plan, or up to Wed 3 Mar.",
            "Over 2 days: 0 interfaces.",
        ),
        (
            looking_ahead(2400, "OC", 1900),
            "Every tank keeps its limits in this plan. Past a limit later, from Wed 3 Mar: PORT OC.",
            "Over 2 days: 0 interfaces.",
        ),
        (
            looking_ahead(3900, "OC", forecast_error=5),
            "Every tank keeps its limits in this plan. Past a limit later, from Tue 2 Mar: PORT OC.",
            "Over 2 days: 0 interfaces.",
        ),
    ],
)
def test_with_look_ahead_the_tanks_come_first_and_no_gap_is_given_for_the_week(assessment, first, last):
    assert summary(assessment) == f"{first} 0 interfaces, 1,000 m³, none at peak. {last}"


@pytest.mark.parametrize(
    ("tank", "expected"),
    [
        ({"demand": 2400, "minimum": 310}, "PORT ends the plan with OC for only 2 h."),
        ({"production": 4800}, "PORT ends the plan with room for only 11 h of OC."),
    ],
)
def test_thin_cover_is_never_overstated(tank, expected):
    assert [thin_cover_sentence(cover) for cover in thin_cover(played(port_oc=tank))] == [expected]


@pytest.mark.parametrize(
    ("place", "cell", "expected"),
    [
        (Place("tanks", 3, "initial"), "Tanques!E5", "Tanques!E5"),
        (Place("tanks", 3, "initial"), None, "Tanks, row 4"),
        (Place("settings", 0, "period_hours"), None, "Plan, Period"),
        (Place("line_fill"), None, "Line fill"),
        (None, None, ""),
    ],
)
def test_a_problems_place_is_its_cell_if_it_has_one(place, cell, expected):
    assert problem_place(error(Message("Wrong."), place, cell)) == expected
