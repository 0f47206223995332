import pytest

from desktopapp.domain.plan import Actual, Site
from desktopapp.domain.rules.energy import energy_cost, peak_saving
from desktopapp.domain.rules.interface_weights import PairWeight
from desktopapp.domain.rules.site_tariffs import surcharge_at, without_peak
from desktopapp.domain.rules.tariff import CostBasis, PeakCharging
from desktopapp.domain.validation import checked_model, validate
from desktopapp.presentation.language import say
from tests.domain.small_plan import REAL, assessed, main_with, march, places_of_errors, played, small_plan
from tests.plans import with_cells

REAIS = {"cost": CostBasis.REAIS, "energy_price": 400, "peak_price": 1200, **main_with(power=500)}


def test_pumping_costs_its_energy_and_the_split_adds_up():
    week = assessed("- - OC LCO", start_weight=70, interface_weight=9000, **REAIS)
    assert week.replay.split == (8 * 200, 3 * 400, 9000, 0, 70, 0)
    assert week.replay.cost == energy_cost(week.scenario.plan, week.replay) + 9070


def test_energy_is_charged_for_the_true_hours_at_peak():
    assert played("- - - OC", peak_charging=PeakCharging.WHOLE_PERIOD, **REAIS).cost == 4 * 200 + 3 * 400
    actuals = [Actual("MAIN", "OC", march(1, 21), march(1, 22), 250)]
    assert played("", actuals=actuals, replan_from=march(1, 22), **REAIS, **REAL).cost == 200


@pytest.mark.parametrize(
    ("own", "surcharge"),
    [
        ({}, 2),
        ({"peak_surcharge": 50}, 0.5),
        ({"peak_surcharge": 50, "peak_price": 800}, 1),
        ({"energy_price": 300}, 3),
    ],
)
def test_a_site_comes_before_the_plan_and_a_price_before_a_surcharge(own, surcharge):
    plan = small_plan(sites=[with_cells(Site("WORKS"), **own), Site("PORT")], **REAIS)
    assert (checked_model(plan).lines[0].surcharge, surcharge_at(without_peak(plan), "WORKS")) == (
        surcharge,
        0,
    )


def test_a_pair_of_products_has_its_own_weight_in_either_order():
    assert played("LCO OC", interface_weights=[PairWeight("OC", "LCO", 30)]).split.interfaces == 60


def test_reais_need_a_power_and_a_price():
    assert places_of_errors(cost=CostBasis.REAIS) == [
        ("pipelines", 0, "power"),
        ("settings", 0, "energy_price"),
    ]
    assert (
        places_of_errors(peak_price=900)
        == places_of_errors(peak_price=9, energy_price=400)
        == [("settings", 0, "peak_price")]
    )


def test_the_default_surcharge_is_pointed_out_once_it_is_money():
    (problem,) = validate(small_plan(**REAIS | {"peak_price": None}, interface_weight=9000))
    assert "48% to 329%" in say(problem.message)
    assert validate(small_plan(**REAIS, interface_weight=9000)) == ()


def test_the_default_interface_weight_is_pointed_out_once_it_is_money():
    (problem,) = validate(small_plan(**REAIS))
    assert say(problem.message).startswith("An interface costs R$ 100,000, the default")


def test_the_saving_is_against_the_same_hours_spread_round_the_clock():
    def saved(lots):
        week = assessed(lots, **REAIS)
        return peak_saving(week.scenario.plan, week.replay)

    assert (saved("OC OC"), saved("OC OC OC OC OC OC"), saved("- - - OC")) == (400, 0, -1000)
