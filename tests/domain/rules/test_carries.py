from desktopapp.domain.scenario import Scenario
from desktopapp.domain.validation import checked_model
from tests.domain.small_plan import broken, errors, main_with, small_plan, told


def test_a_line_is_given_only_what_it_carries():
    assert broken("OC LCO", **main_with(carries="oc")) == [("not carried", 1, 1)]
    assert broken("OC LCO", **main_with(carries="OC; LCO")) == []
    assert "MAIN is given LCO" in told("LCO", **main_with(carries="OC"))


def test_an_unknown_product_names_its_cell():
    assert errors(**main_with(carries="OC, LCOO")) == [
        ("pipelines", 0, "carries", "“LCOO” is not in Products. Did you mean LCO?")
    ]


def test_a_renamed_product_is_renamed_in_the_list():
    week = Scenario(small_plan(**main_with(carries="OC,LCO"))).with_name_replaced("products", "OC", "FUEL")
    assert checked_model(week.plan).lines[0].products == ("FUEL", "LCO")
