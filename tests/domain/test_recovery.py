from desktopapp.domain.plan import MeasuredStock
from desktopapp.domain.replay import remainder, replay
from tests.domain.small_plan import REAL, march, played, pumping


def measured_at(level, lots):
    """PORT's minimum of OC is 2,000 m³, and it uses 500 m³ a period."""
    gauge = MeasuredStock("PORT", "OC", march(1, 10), level)
    return played(
        lots, port_oc={"minimum": 2000, "demand": 3000}, measured=[gauge], replan_from=march(1, 10), **REAL
    )


def test_a_tank_that_starts_past_a_limit_may_stay_there_but_is_wished_back():
    week = measured_at(1000, "- OC - OC - OC")
    assert week.violations == ()
    assert [(each.first, each.last) for each in week.tanks["PORT", "OC"].outside] == [(1, 5)]
    assert remainder(week, 1).tank("PORT", "OC").bounds(0, wished=True)[0] == 2000


def test_once_back_it_has_its_real_limit_again():
    (relapse,) = measured_at(1000, "- OC OC - OC OC").violations
    assert (relapse.kind, relapse.first, relapse.amount) == ("shortage", 3, 500)
    assert measured_at(1000, "- OC OC OC - OC").violations == ()


def test_the_optimiser_is_held_to_that_too():
    rest = remainder(measured_at(1000, ""), 1)
    assert [each.amount for each in replay(rest, pumping("OC OC - OC OC")).violations] == [500]


def test_an_opening_stock_below_the_minimum_stays_the_limit_but_is_wished_back_when_looking_ahead():
    low = {"port_oc": {"minimum": 4000}, **REAL}
    assert (played("", **low).strains, len(played("", **low).tanks["PORT", "OC"].outside)) == ((), 1)
    assert [each.amount for each in played("", look_ahead_days=2, **low).strains] == [1000]
