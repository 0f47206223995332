"""An issued revision is a record."""

import errno
import os
import subprocess
import sys
import time
from dataclasses import replace
from datetime import timedelta

import pytest

from desktopapp import api
from desktopapp.domain.assessment import assess
from desktopapp.domain.diagnosis.cautions import Topic
from desktopapp.domain.morning import issued
from desktopapp.domain.next_week import next_scenario
from desktopapp.domain.plan import Actual
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.schedule import Schedule
from desktopapp.domain.tables import with_settings
from desktopapp.presentation.marked_orders import change_sentences
from desktopapp.reports.control_room.site_week import site_week
from desktopapp.spreadsheets.exporting import writing
from desktopapp.spreadsheets.exporting.template import write_template
from desktopapp.spreadsheets.saved import colleagues
from tests.cli.conftest import bombeio  # noqa: F401
from tests.faults.files import FAULTS, loaded
from tests.gui.window.small_week import HOUR, ISSUED, PLAN, SCHEDULE, START
from tests.plans import changed
from tests.reports.printed import page_texts

DAY = timedelta(days=1)


def starting(scenario, *starts):
    for start in starts:
        scenario = scenario.with_plan(with_settings(scenario.plan, start=start))
    return scenario


def test_out_never_replaces_a_revision_but_takes_the_next_from_the_same_file(bombeio, tmp_path, monkeypatch):  # noqa: F811
    monkeypatch.setenv("BOMBEIO_USER", "Ana")
    out = tmp_path / "orders.xlsx"
    assert bombeio("solve", FAULTS / "plain.xlsx", "--issue", "--out", out)[0] == 0
    first = out.read_bytes()
    for flags in (["--issue"], []):
        status, text = bombeio("solve", FAULTS / "plain-ship.xlsx", *flags, "--out", out)
        assert status == 2 and "Revision 1, issued" in text and "by Ana" in text
    with pytest.raises(api.UserError):
        api.save(loaded("plain"), out)
    with pytest.raises(api.UserError):
        write_template(loaded("plain").plan, out)
    assert out.read_bytes() == first
    words = ("solve", FAULTS / "plain-ship.xlsx", "--network", out, "--issue", "--out", out, "--json")
    status, result = bombeio(*words)
    assert (status, result["revision"]["number"], result["revision"]["issued_by"]) == (0, 2, "Ana")
    assert [notice["new"]["amount"] for notice in result["revision"]["notices"]] == [4000]
    assert [each.number for each in api.load(out).revisions] == [1, 2]


@pytest.mark.parametrize(
    "between", [[START + HOUR], [START - HOUR], [START + 7 * DAY], [None, START + 30 * DAY]]
)
def test_a_start_that_is_typed_back_loses_nothing(between):
    back = starting(ISSUED, *between, START)
    assert (back.revisions, back.schedule) == (ISSUED.revisions, SCHEDULE) and assess(back).is_issued


def test_the_revisions_go_on_within_the_week_and_begin_again_in_another():
    later = replace(
        starting(ISSUED, START + DAY), schedule=Schedule.of({"MAIN": SCHEDULE.lots("MAIN", 28)[4:]})
    )
    assert assess(later).changes == ()  # Monday's order is over, not cancelled
    assert issued(assess(later), START).revisions[-1].number == 2
    following = replace(starting(ISSUED, START + 7 * DAY), schedule=SCHEDULE)
    assert following.revisions == () and assess(following).orders[0].number == 8


def test_a_start_made_earlier_in_excel_is_called_earlier_and_keeps_the_revision(bombeio):  # noqa: F811
    _, result = bombeio("check", FAULTS / "start-earlier.xlsx", "--json")
    assert "starts earlier than it did" in result["problems"][0]["message"]
    assert result["revision"]["number"] == 1


@pytest.mark.parametrize("full", [True, False])
def test_nothing_is_printed_as_issued_unless_it_was_saved(bombeio, qapp, tmp_path, monkeypatch, full):  # noqa: F811
    source, out, pdf = tmp_path / "week.xlsx", tmp_path / "out.xlsx", tmp_path / "orders.pdf"
    api.save(api.Scenario(PLAN, SCHEDULE), source)
    if full:
        fsync, failures = os.fsync, [OSError(errno.ENOSPC, "full")]

        def full_once(descriptor):
            if failures:
                raise failures.pop()
            fsync(descriptor)

        monkeypatch.setattr(os, "fsync", full_once)
    status, result = bombeio("check", source, "--issue", "--out", out, "--pdf", pdf, "--json")
    assert (status, result["revision"] is None, out.exists()) == (2 if full else 0, full, not full)
    assert ("Draft, not issued" if full else "Revision 1, issued") in page_texts(pdf)[0]


def test_a_new_order_never_takes_the_number_of_an_actual():
    repaired = assess(api.solve(loaded("batch-number-reused"), api.Options(repair=True)).scenario)
    assert [order.number for order in repaired.orders][:2] == [1, 3]


def test_actuals_of_a_draft_keep_its_numbers_and_a_logged_number_is_not_used_next_week():
    first = Actual("MAIN", "OC", START, START + 12 * HOUR, 3600, 1)
    draft = api.Scenario(changed(PLAN, actuals=[first], replan_from=START + DAY), SCHEDULE)
    assert [order.number for order in assess(draft).orders] == [1, 2, 3, 4, 5, 6, 7]
    unordered = Actual("MAIN", "OC", START + 14 * HOUR, START + 15 * HOUR, 300, 40)
    week = ISSUED.with_plan(changed(PLAN, actuals=[first, unordered], replan_from=START + DAY))
    assert assess(replace(next_scenario(assess(week)), schedule=SCHEDULE)).orders[0].number == 41


def test_an_actual_with_the_number_of_another_lines_order_is_pointed_out():
    week = loaded("own-network-worked")
    first, second, *others = week.plan.actuals
    mistyped = week.with_plan(
        changed(week.plan, actuals=[replace(first, batch=second.batch), second, *others])
    )
    rows = [
        [c.place.row for c in assess(each).cautions if c.topic is Topic.NUMBER] for each in (week, mistyped)
    ]
    assert rows == [[], [0]]


def test_a_ship_that_has_moved_is_marked_with_what_it_was(tmp_path):
    week = loaded("own-network-worked")
    ship, later, *others = week.plan.movements

    def with_ships(*ships):
        return assess(week.with_plan(replace(week.plan, movements=(*ships, *others))))

    assert with_ships(replace(ship, name="NT Outro"), replace(later, start=later.start + HOUR)).is_issued
    draft = with_ships(replace(ship, start=ship.start + 3 * HOUR), later)
    assert draft.orders_stand and not draft.is_issued
    writing.save_workbook(issued(draft, START), tmp_path / "week.xlsx")
    reopened = assess(api.load(tmp_path / "week.xlsx"))
    rows = [row for row in site_week(reopened, "Santos").instructions if row.subject == ship.name]
    assert [(row.remarks[:1], row.changed, row.cancelled) for row in rows[:2]] == [
        (("MOVED to 23:00.",), True, True),
        (("MOVED: was 20:00–Sat 18:30.",), True, False),
    ]


def test_an_outage_that_is_added_or_withdrawn_is_told_but_a_new_name_for_its_line_is_not():
    stopped = ISSUED.with_plan(changed(PLAN, outages=[Outage("MAIN", START + 13 * HOUR, START + 15 * HOUR)]))
    assert change_sentences(assess(stopped)) == [
        "Outage of MAIN: new, from Mon 1 Mar 19:00 to Mon 1 Mar 21:00."
    ]
    second = issued(assess(stopped), START)
    assert "cancelled" in change_sentences(assess(second.with_plan(PLAN)))[0]
    assert assess(second.with_name_replaced("pipelines", "MAIN", "TRUNK")).is_issued


def test_a_colleague_who_has_the_plan_open_is_named_until_they_close_it_or_fall_silent(tmp_path, monkeypatch):
    path = tmp_path / "week [1].xlsx"
    monkeypatch.setenv("BOMBEIO_USER", "Ana")
    mark = colleagues.OpenMark(path)
    assert colleagues.open_elsewhere(path) == []
    monkeypatch.setenv("BOMBEIO_USER", "Rui")
    assert [dict(each.values)["user"] for each in colleagues.open_elsewhere(path)] == ["Ana"]
    assert colleagues.open_elsewhere(tmp_path / "other.xlsx") == []
    os.utime(next(tmp_path.iterdir()), (time.time() - 3600,) * 2)
    assert colleagues.open_elsewhere(path) == []
    mark.renew()
    assert colleagues.open_elsewhere(path)
    mark.remove()
    assert list(tmp_path.iterdir()) == []


def test_the_mark_of_a_program_that_has_crashed_on_this_computer_is_removed(tmp_path):
    leave = "import sys, pathlib; from desktopapp.spreadsheets.saved.colleagues import OpenMark; "
    subprocess.run(
        [sys.executable, "-c", leave + "OpenMark(pathlib.Path(sys.argv[1]))", tmp_path / "a.xlsx"], check=True
    )
    assert list(tmp_path.iterdir())
    assert colleagues.open_elsewhere(tmp_path / "a.xlsx") == list(tmp_path.iterdir()) == []


def test_two_saves_of_one_file_take_turns(tmp_path, monkeypatch):
    monkeypatch.setattr(colleagues, "_PATIENCE_SECONDS", 0)
    with colleagues.turn_to_save(tmp_path / "week.xlsx"), pytest.raises(api.UserError):
        writing.save_workbook(ISSUED, tmp_path / "week.xlsx")
    writing.save_workbook(ISSUED, tmp_path / "week.xlsx")
    assert [file.name for file in tmp_path.iterdir()] == ["week.xlsx"]


def test_a_script_that_would_save_over_an_issue_is_told_so_in_words(tmp_path):
    api.save(ISSUED, tmp_path / "week.xlsx")
    with pytest.raises(
        api.UserError, match=r"^week.xlsx holds issued orders that this plan lacks: Revision 1"
    ):
        api.save(api.next_week(ISSUED), tmp_path / "week.xlsx")
