from dataclasses import replace
from datetime import timedelta

import pytest

from desktopapp import api
from desktopapp.domain.assessment import assess
from desktopapp.domain.model.kinds import kinds_in
from desktopapp.domain.morning import actuals_as_ordered, issued
from desktopapp.domain.next_week import lacks_recommended_settings
from desktopapp.domain.rules.energy import POWER
from desktopapp.domain.rules.longest_rest import LongestRest
from desktopapp.domain.rules.minimum_batch import MinimumBatch
from desktopapp.domain.rules.national_holidays import NationalHolidays
from desktopapp.domain.rules.reduced_flow import ReducedFlow
from desktopapp.domain.rules.site_tariffs import SiteTariffs
from desktopapp.domain.rules.tank_outages import TankOutages
from desktopapp.domain.rules.tariff import in_reais
from desktopapp.examples import EXAMPLES
from desktopapp.locations import resource
from desktopapp.spreadsheets.reading import read_workbook
from tests.plans import changed


@pytest.mark.parametrize("path", [example.path for example in EXAMPLES], ids=lambda path: path.stem)
def test_an_example_says_that_it_is_invented_and_opens_with_no_warning(path):
    reading = read_workbook(path)
    plan = reading.scenario.plan
    assert reading.problems == assess(reading.scenario).problems == ()
    assert plan.settings.name.startswith("Invented example")
    assert not lacks_recommended_settings(plan)
    assert all(ship.name for ship in plan.movements)


def test_one_example_uses_every_rule_of_a_heavy_oil_network():
    scenario = read_workbook(resource("examples", "operating-rules.xlsx")).scenario
    used = {each.source.rule for each in assess(scenario).model.restrictions()}
    rules = (MinimumBatch, LongestRest, TankOutages, ReducedFlow, SiteTariffs, NationalHolidays)
    assert used >= {rule().key for rule in rules}
    assert all(POWER.of(line) for line in scenario.plan.pipelines)


def test_the_first_example_is_in_reais():
    assert in_reais(read_workbook(EXAMPLES[0].path).scenario.plan)


def test_the_example_as_operated_uses_every_feature_with_tanks_of_a_believable_size():
    assessment = assess(read_workbook(resource("examples", "as-operated.xlsx")).scenario)
    kinds = {kind.__name__ for kind in kinds_in(assessment.model)}
    assert kinds >= {"Blend", "ReversalCost", "ProductLot", "Pause", "Coupling", "Carried", "RunLength"}
    assert kinds >= {"StartCost", "NoStart", "Settling", "Held", "Margin", "InterfaceCost", "RunningCost"}
    santos = sum(tank.capacity for tank in assessment.scenario.plan.tanks if tank.site == "SANTOS")
    assert santos == pytest.approx(114_000, rel=0.1)


def test_in_the_example_as_operated_a_morning_that_pumped_5_percent_short_breaks_no_limit():
    week = api.load(resource("examples", "as-operated.xlsx"))
    week = week.with_plan(changed(week.plan, look_ahead_days=0))
    ordered = assess(api.solve(week, api.Options(effort=0.5)).scenario)
    now = ordered.model.start + timedelta(days=2)
    short = [replace(row, volume=0.95 * row.volume) for row in actuals_as_ordered(ordered, now)]
    morning = issued(ordered, now).with_plan(changed(week.plan, actuals=short, replan_from=now))
    assert short and not assess(morning).replay.violations
