"""Named tanks on the control-room pages, worked by hand from the small plan."""

from datetime import time

from desktopapp.domain.plan import FlowKind, Movement, TankChange
from desktopapp.domain.rules.tank_choices import TankChoice
from desktopapp.reports.control_room.site_week import site_week
from tests.domain.allocation.named_plan import allocated_week
from tests.domain.small_plan import march
from tests.reports.printed import issue, revised


def into(tank, start, end):
    return TankChoice("PORT", "OC", tank, True, march(1, start), march(1, end), "MAIN")


def rows(assessment):
    return [
        f"{'*' * row.changed}{row.operation.name} {row.start:%H:%M} {row.subject} "
        f"{row.from_tank}>{row.into_tank} {row.volume or 0:.0f} {' '.join(row.remarks)}".strip()
        for row in site_week(assessment, "PORT").instructions
    ]


def test_each_order_names_its_tank_and_a_switch_has_a_row():
    ship = Movement("PORT", "OC", FlowKind.DEMAND, march(1, 20), march(1, 21), 300, "Maré")
    assert rows(allocated_week("OC OC OC", movements=[ship], tank_choices=[into("T3", 6, 18)])) == [
        "LINE_UP 06:00 Demand T1> 1200",
        "RECEIVE 06:00 MAIN >T3 3000 This tank until 15:12: 2,300 m³.",
        "SWITCH 15:12 MAIN >T2 700 T3 full.",
        "LOADING 20:00 Maré T3> 300",
    ]


def test_a_stock_of_one_named_tank_has_it_on_its_orders():
    assert "SWITCH 14:00 MAIN >T4 1000 OC → LCO." in rows(allocated_week("LCO LCO LCO"))


def test_another_tank_than_was_issued_is_marked():
    week = revised(issue(allocated_week("OC OC")), tank_choices=[into("T3", 6, 14)])
    assert rows(week) == ["LINE_UP 06:00 Demand T1> 1200", "*RECEIVE 06:00 MAIN >T3 2000 OTHER TANK: was T2."]


def test_a_change_of_service_and_its_transfer_are_orders():
    week = allocated_week("", tank_changes=[TankChange("PORT", "T1", "LCO", march(1, 14))])
    assert rows(week)[1:3] == [
        "TRANSFER 14:00  T1>T2 1400 To be finished by this time.",
        "NEW_SERVICE 14:00 T1 > 0 Down to its minimum by now.",
    ]


def test_a_peak_stop_is_no_change_of_tank():
    stop = {"stop_at_peak": True, "peak_start": time(17, 30), "peak_end": time(20, 30)}
    week = allocated_week("- - OC OC", tank_choices=[into("T2", 14, 22)], **stop)
    assert [row for row in rows(week) if "MAIN" in row] == [
        "RECEIVE 14:00 MAIN >T2 1250",
        "PEAK_STOP 17:30 MAIN > 0 Pumping then goes on.",
    ]
