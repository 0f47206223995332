from desktopapp.domain.next_week import next_scenario
from desktopapp.domain.plan import FlowKind, Movement
from desktopapp.domain.replay import remainder, replay
from desktopapp.domain.rules.held_stock import HELD_STOCK, Hold
from tests.domain.small_plan import REAL, assessed, broken, march, places_of_errors, played, pumping


def port(ship_at, **cells):
    """PORT has 500 m³ of OC, and loads 1,500 m³ in the period that begins then."""
    ship = Movement("PORT", "OC", FlowKind.DEMAND, march(1, ship_at), march(1, ship_at + 4), 1500)
    return {"port_oc": {"initial": 500, **cells}, "movements": [ship], **REAL}


def test_a_receipt_may_leave_only_once_it_has_settled():
    assert broken("OC", **port(10)) == broken("OC", **port(14, settling=4)) == []
    (violation,) = played("OC", **port(10, settling=7)).violations
    assert (violation.kind, violation.amount, violation.worst_time) == ("unsettled", 1000, 2)


def test_a_plain_shortage_is_not_also_told_as_unsettled():
    assert {kind for kind, _, _ in broken("", **port(10, settling=8))} == {"shortage"}


def test_replanning_remembers_what_is_still_settling():
    week = played("OC", replan_from=march(1, 10), **port(10, settling=8))
    rest = replay(remainder(week, 1), pumping(""))
    assert [each.amount for each in (*week.violations, *rest.violations)] == [1000, 1000]


def test_what_the_past_drew_too_soon_does_not_make_the_rest_impossible():
    assert broken("OC", replan_from=march(1, 14), **port(10, settling=16)) == []


def test_the_last_receipts_are_held_into_the_next_week():
    plan = next_scenario(assessed("OC - - - OC OC", port_oc={"settling": 8}, **REAL)).plan
    assert HELD_STOCK.rows_in(plan) == (
        Hold("PORT", "OC", 1000, march(2, 10)),
        Hold("PORT", "OC", 1000, march(2, 14)),
    )


def test_held_stock_may_not_leave_in_a_period_that_begins_before_its_time():
    def held_until(hour):
        return broken("", held_stock=[Hold("PORT", "OC", 2000, march(1, hour))], **port(10, initial=3000))

    assert (held_until(10), held_until(11)) == ([], [("unsettled", 1, 1)])


def test_nonsense_names_its_cell():
    too_much = [Hold("PORT", "OC", 2000, march(2))] * 2
    assert places_of_errors(held_stock=too_much) == [("held_stock", 1, "volume")]
    assert places_of_errors(held_stock=[Hold("PORT", "GOC", 1, march(2))]) == [("held_stock", 0, "product")]
    assert places_of_errors(port_oc={"settling": 8}) == [("tanks", 3, "settling")]


def test_a_low_margin_counts_only_what_has_settled():
    def strain(**cells):
        return max(
            (each.amount for each in played("OC OC", buffer=10, **port(14, initial=1000, **cells)).strains),
            default=0,
        )

    assert (strain(), strain(settling=8)) == (0, 500)
