import pytest

from desktopapp.domain.assessment import assess
from desktopapp.domain.diagnosis.offsets import OffsetKind, offsets
from desktopapp.domain.plan import FlowKind, Movement
from desktopapp.domain.scenario import Scenario
from tests.domain.small_plan import assessed, march, pumping


def offered(lots, **changes):
    assessment = assessed(lots, **changes)
    return offsets(assessment.scenario.plan, assessment.replay, assessment.replay.violations[0])


@pytest.mark.parametrize(
    ("lots", "changes", "amount", "expected"),
    [
        ("", {"port_oc": {"demand": 3600}}, 600, [OffsetKind.LESS_DEMAND, OffsetKind.MORE_STOCK]),
        ("", {"port_oc": {"demand": 3000.3}}, 1, [OffsetKind.LESS_DEMAND, OffsetKind.MORE_STOCK]),
        ("", {"port_oc": {"demand": 3600, "capacity": 3500}}, 600, [OffsetKind.LESS_DEMAND]),
        ("", {"port_oc": {"demand": 3600}, "replan_from": march(1, 10)}, 600, [OffsetKind.LESS_DEMAND]),
        ("OC " * 7, {"horizon_days": 2}, 1000, [OffsetKind.MORE_SUPPLY, OffsetKind.MORE_STOCK]),
        (
            "",
            {"port_oc": {"production": 9000}},
            2000,
            [OffsetKind.LESS_PRODUCTION, OffsetKind.LESS_STOCK, OffsetKind.MORE_CAPACITY],
        ),
        (
            "OC",
            {"port_oc": {"capacity": 3500}},
            500,
            [OffsetKind.MORE_OFFTAKE, OffsetKind.LESS_STOCK, OffsetKind.MORE_CAPACITY],
        ),
        (
            "",
            {"port_oc": {"demand": 2400}, "final_cover_hours": 12},
            600,
            [OffsetKind.LESS_DEMAND, OffsetKind.MORE_STOCK, OffsetKind.LOOSER_FINAL_LIMIT],
        ),
    ],
    ids=["demand", "rounded up", "no room", "replanned", "pumped dry", "production", "delivery", "cover"],
)
def test_the_offsets_offered_do_mend_the_schedule(lots, changes, amount, expected):
    found = offered(lots, **changes)
    assert [(offset.kind, offset.amount) for offset in found] == [(change, amount) for change in expected]
    for offset in found:
        assert assess(Scenario(offset.plan, pumping(lots))).replay.violations == ()


def test_an_offset_that_would_overflow_the_tank_later_is_not_offered():
    moves = [
        Movement("PORT", "OC", FlowKind.DEMAND, march(1, 6), march(1, 10), 3500),
        Movement("PORT", "OC", FlowKind.PRODUCTION, march(1, 14), march(1, 18), 10_400),
    ]
    assert offered("", movements=moves) == ()


def test_a_lines_violation_has_no_offset_in_the_plan():
    assert offered("GOC") == ()
