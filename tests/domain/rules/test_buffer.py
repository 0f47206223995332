from tests.domain.small_plan import REAL, assessed, played


def test_it_is_a_wish_that_adds_to_the_forecast_margin():
    week = played("", buffer=10, forecast_error=10, port_oc={"demand": 2400}, **REAL)
    assert (week.violations, [round(each.amount) for each in week.strains]) == ((), [1000 + 240 - 600])


def test_starting_inside_it_is_no_warning_but_going_deeper_is():
    assert assessed("OC", buffer=10, port_oc={"initial": 500}, **REAL).cautions == ()
    assert len(assessed("", buffer=10, port_oc={"initial": 500, "demand": 100}, **REAL).cautions) == 1
