from dataclasses import replace
from datetime import date, datetime, time

import pytest

from desktopapp.domain.plan import (
    FlowKind,
    Forecast,
    MeasuredStock,
    Movement,
    Parcel,
    Plan,
    Product,
    Site,
    Tank,
)
from desktopapp.domain.plan.cells import Unread, with_cell
from desktopapp.domain.problems import InvalidPlan, Place, Severity
from desktopapp.domain.rules.forbidden_interfaces import ForbiddenInterface
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.tables import TANKS
from desktopapp.domain.validation import checked_model, examine, validate
from desktopapp.presentation.language import say
from tests.domain.small_plan import PLAN, march, small_plan

SITES = [Site("WORKS"), Site("PORT")]
PRODUCTS = [Product("OC"), Product("LCO"), Product("GOC")]


def main(**changes):
    return {"pipelines": [replace(PLAN.pipelines[0], **changes)]}


def extra_tanks(*tanks):
    return {"tanks": [*PLAN.tanks, *tanks]}


def port_oc_as(*tanks):
    return {"tanks": [*PLAN.tanks[:3], *tanks]}


def ship(start, end, product="OC"):
    return {"movements": [Movement("PORT", product, FlowKind.DEMAND, start, end, 100)]}


def forecast(*days):
    dates = tuple(date(2027, 3, day) for day in days)
    row = Forecast("PORT", "OC", FlowKind.DEMAND, tuple((day, 10) for day in dates))
    return {"forecast": [row], "forecast_days": dates}


def only_problem(changes):
    (problem,) = validate(small_plan(**changes))
    return problem


ERRORS = [
    ({"start": None}, ("settings", 0, "start"), "Start is empty."),
    ({"start": datetime(1900, 1, 1)}, ("settings", 0, "start"), "year 1900"),
    ({"period_hours": 5}, ("settings", 0, "period_hours"), "must divide the day"),
    ({"period_hours": 0}, ("settings", 0, "period_hours"), "at least 1"),
    ({"horizon_days": 300}, ("settings", 0, "horizon_days"), "1,800 periods, and the limit is 1,100"),
    ({"replan_from": march(2, 6, 1)}, ("settings", 0, "replan_from"), "outside the plan"),
    (main(flow=0), ("pipelines", 0, "flow"), "more than zero"),
    (main(flow=float("nan")), ("pipelines", 0, "flow"), "more than zero"),
    (main(volume=float("inf")), ("pipelines", 0, "volume"), "at most"),
    (main(flow=0.25), ("pipelines", 0, "flow"), "Check its flow and volume"),
    ({"sites": SITES, **main(origin="PORT")}, ("pipelines", 0, "destination"), "two different sites"),
    ({"sites": [*SITES, Site(" pórt")]}, ("sites", 2, "name"), "listed twice"),
    ({"sites": SITES, "port_oc": {"site": "PROT"}}, ("tanks", 3, "site"), "Did you mean PORT?"),
    ({"products": [Product("OC", colour="red"), *PRODUCTS[1:]]}, ("products", 0, "colour"), "a colour"),
    ({"port_oc": {"initial": 10_001}}, ("tanks", 3, "initial"), "more than the capacity"),
    ({"port_oc": {"initial": None}}, ("tanks", 3, "initial"), "Initial stock is empty."),
    ({"port_oc": {"capacity": -5}}, ("tanks", 3, "capacity"), "at least 0"),
    (extra_tanks(PLAN.tanks[3]), ("tanks", 5, "product"), "give each its own name"),
    (extra_tanks(Tank("PORT", "GOC", 0, demand=5)), ("tanks", 5, "demand"), "PORT has no tank for GOC."),
    ({"fill": [("GOC", 2000)]}, ("line_fill", 0, "product"), "PORT has no tank to receive it"),
    ({"fill": [("OC", 0)]}, ("pipelines", 0, "name"), "no line fill"),
    ({"line_fill": [Parcel("MAIN", 1, "OC", 1000)] * 2}, ("line_fill", 1, "position"), "two parcels"),
    (ship(march(1, 8), march(1, 8)), ("movements", 0, "end"), "after the start"),
    (ship(march(1, 8), march(1, 9), "GOC"), ("movements", 0, "product"), "no tank for GOC"),
    ({"outages": [Outage("MIAN", march(1, 8), march(1, 9))]}, ("outages", 0, "pipeline"), "mean MAIN?"),
    ({"forbidden": [ForbiddenInterface("OC", "OC")]}, ("forbidden", 0, "second"), "two different products"),
    ({"measured": [MeasuredStock("PORT", "OC", march(1, 9), 5)]}, ("measured", 0, "moment"), "replanned"),
    (
        {"port_oc": {"demand": 2400, "final_maximum": 2000}, "final_cover_hours": 24},
        ("tanks", 3, "final_maximum"),
        "PORT OC has no valid closing level: the final limits and the final cover ask for "
        "at least 2,400 m³ and at most 2,000 m³.",
    ),
]
WARNINGS = [
    ({"port_oc": {"minimum": 3500}}, ("tanks", 3, "initial"), "below its minimum of 3,500 m³"),
    (
        port_oc_as(
            Tank("PORT", "OC", 900, 200, 250, name="T1"), Tank("PORT", "OC", 900, 300, 100, name="T2")
        ),
        ("tanks", 4, "initial"),
        "below its minimum of 500 m³",
    ),
    ({"fill": [("OC", 2041)]}, ("line_fill", 0, "volume"), "adds up to 2,041 m³"),
    ({"fill": [("OC", 1900), ("LCO", 100)]}, ("line_fill", 1, "volume"), "100 m³ of LCO"),
    (extra_tanks(Tank("PROT", "GOC", 10, initial=0)), ("tanks", 5, "site"), "Did you mean PORT?"),
    ({"peak_end": time(18)}, ("settings", 0, "peak_end"), "there is none"),
    (ship(march(2, 6), march(2, 9)), ("movements", 0, "start"), "another week"),
    (ship(march(2, 5), march(2, 9)), ("movements", 0, "end"), "Only the part inside"),
    (forecast(1, 2), ("forecast", None, "2027-03-02"), "outside the plan: Tue 2 Mar"),
    ({**forecast(1), "horizon_days": 2}, ("forecast", None, None), "does not cover Tue 2 Mar"),
]


@pytest.mark.parametrize(("changes", "place", "words"), ERRORS, ids=[case[2][:40] for case in ERRORS])
def test_a_mistake_gives_one_error_at_its_cell_and_no_model(changes, place, words):
    problem = only_problem(changes)
    assert (problem.severity, problem.place) == (Severity.ERROR, Place(*place))
    assert words in say(problem.message)
    assert examine(small_plan(**changes))[1] is None


@pytest.mark.parametrize(("changes", "place", "words"), WARNINGS, ids=[case[2] for case in WARNINGS])
def test_a_doubt_gives_one_warning_and_still_a_model(changes, place, words):
    problem = only_problem(changes)
    assert (problem.severity, problem.place) == (Severity.WARNING, Place(*place))
    assert words in say(problem.message)
    assert examine(small_plan(**changes))[1] is not None


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"sites": SITES, "products": PRODUCTS},
        {"fill": [("OC", 2040)]},
        {"port_oc": {"initial": 10_000}},
        extra_tanks(Tank("PORT", "GOC", 0)),
    ],
)
def test_a_sound_plan_has_no_problems(changes):
    assert validate(small_plan(**changes)) == ()


def test_a_named_tank_below_its_minimum_is_no_warning_while_the_others_make_up_for_it():
    # The tanks add up, so the lower limit stays at 500 m³: a warning that it is lowered would be false.
    tanks = port_oc_as(
        Tank("PORT", "OC", 900, 200, 800, name="T1"), Tank("PORT", "OC", 900, 300, 0, name="T2")
    )
    problems, model = examine(small_plan(**tanks))
    assert (problems, model.tank("PORT", "OC").minimum) == ((), 500)


def test_text_that_is_no_number_is_quoted():
    tank = with_cell(PLAN.tanks[3], TANKS.column("capacity"), Unread("full"))
    message = only_problem(port_oc_as(tank)).message
    assert say(message) == "Capacity is “full”, which cannot be read as a number."


def test_every_mistake_is_reported_at_once():
    plan = small_plan(period_hours=5, port_oc={"initial": 20_000}, **main(volume=-1))
    with pytest.raises(InvalidPlan) as refusal:
        checked_model(plan)
    assert {problem.place.column for problem in refusal.value.problems} == {
        "period_hours",
        "initial",
        "volume",
    }


def test_an_empty_plan_names_what_it_lacks():
    assert {problem.place for problem in validate(Plan())} == {
        Place("settings", 0, "start"),
        *map(Place, ("pipelines", "tanks", "line_fill")),
    }
