from dataclasses import replace

from desktopapp.domain.replay import remainder, replay
from desktopapp.domain.rules.shared_equipment import EquipmentUser
from desktopapp.domain.validation import validate
from tests.domain.small_plan import (
    TWO_LINES,
    broken,
    march,
    places_of_errors,
    played,
    pumping,
    small_plan,
    told,
)

USERS = [EquipmentUser("Pump 1", "MAIN"), EquipmentUser("pump 1", "SPUR")]
CLASH = {"MAIN": "OC OC OC", "SPUR": "- OC OC OC"}


def test_only_so_many_may_run_at_once():
    assert broken(CLASH, shared_equipment=USERS, **TWO_LINES) == [("shared equipment", 1, 2)]
    assert broken(CLASH, shared_equipment=[replace(n, at_once=2) for n in USERS], **TWO_LINES) == []
    assert told(CLASH, shared_equipment=USERS, **TWO_LINES) == (
        "MAIN, SPUR run together from Mon 1 Mar 10:00 to Mon 1 Mar 18:00, "
        "but share equipment that serves 1 at a time."
    )


def test_it_is_not_shared_while_a_spare_is_lined_up():
    spared = [replace(USERS[0], spare_from=march(1, 10), spare_until=march(1, 15)), USERS[1]]
    assert broken(CLASH, shared_equipment=spared, **TWO_LINES) == [("shared equipment", 2, 2)]


def test_it_holds_after_replanning_and_forgives_the_past():
    week = played(CLASH, shared_equipment=USERS, replan_from=march(1, 14), **TWO_LINES)
    rest = replay(remainder(week, 2), pumping({"MAIN": "OC", "SPUR": "OC"}))
    assert [(each.first, each.last) for each in (*week.violations, *rest.violations)] == [(2, 2), (0, 0)]


def test_nonsense_names_its_cell():
    def wrong(*rows):
        return places_of_errors(shared_equipment=rows, **TWO_LINES)

    assert wrong(USERS[0], replace(USERS[1], pipeline="SPURR")) == [("shared_equipment", 1, "pipeline")]
    assert wrong(replace(USERS[0], at_once=1), replace(USERS[1], at_once=2)) == [
        ("shared_equipment", 1, "at_once")
    ]
    mistyped = [USERS[0], replace(USERS[1], equipment="Pump l")]
    assert [n.place.column for n in validate(small_plan(shared_equipment=mistyped, **TWO_LINES))] == [
        "equipment"
    ] * 2
