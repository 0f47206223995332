"""The flags that overrule the plan, and what comes out beside the schedule. All of it works with `check`."""

from dataclasses import replace

import openpyxl
import pytest

from desktopapp.domain.plan import FlowKind, Movement
from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.scenario import Scenario
from desktopapp.spreadsheets.exporting.writing import save_workbook
from desktopapp.spreadsheets.reading import read_workbook
from tests.domain.small_plan import PLAN, march, pumping, small_plan
from tests.plans import with_cells
from tests.reports.printed import page_texts
from tests.spreadsheets.saved_examples import full_scenario

LONG_LINE = {"pipelines": [replace(PLAN.pipelines[0], volume=2400)], "fill": [("OC", 2400)]}


@pytest.fixture
def week(tmp_path):
    def save(lots="", **changes):
        save_workbook(Scenario(small_plan(**changes), pumping(lots)), tmp_path / "week.xlsx")
        return tmp_path / "week.xlsx"

    return save


def value_at(path, cell):
    sheet, address = cell.split("!")
    return openpyxl.load_workbook(path)[sheet][address].value


@pytest.mark.parametrize("mode", ["real", "whole-lots"])
def test_arrivals_are_the_real_lines_in_both_modes(bombeio, week, mode):
    path = week("LCO LCO LCO", **LONG_LINE)
    arrivals = bombeio("check", path, "--line-volumes", mode, "--json")[1]["arrivals"]
    assert arrivals == [{"pipeline": "MAIN", "product": "LCO", "time": "2027-03-01T15:36:00"}]
    assert "Mon 1 Mar 15:36 PORT MAIN OC LCO" in " ".join(bombeio("check", path)[1].split())


def test_a_limit_broken_only_on_the_real_line_is_a_warning_until_real_volumes_are_asked_for(bombeio, week):
    path = week("LCO LCO LCO", port_oc={"capacity": 5200}, **LONG_LINE)
    status, result = bombeio("check", path, "--json")
    [warning] = result["problems"]
    assert (status, result["status"], warning["severity"]) == (0, "feasible", "warning")
    status, result = bombeio("check", path, "--line-volumes", "real", "--json")
    [overflow] = result["violations"]
    assert (status, result["problems"], overflow["amount"]) == (1, [], 200)
    times = [overflow[key] for key in ("start", "worst", "end")]
    assert times == ["2027-03-01T14:48:00", "2027-03-01T15:36:00", "2027-03-02T06:00:00"]


def test_a_flag_is_applied_before_the_plan_is_judged(bombeio, week, tmp_path):
    path = week("OC", outages=[Outage("MAIN", march(1, 6), march(1, 10), 100.0)])
    assert bombeio("check", path)[0] == 2
    status, result = bombeio(
        "check", path, "--line-volumes", "real", "--out", tmp_path / "real.xlsx", "--json"
    )
    assert (status, result["volume"], result["problems"]) == (0, 400, [])
    status, result = bombeio("check", tmp_path / "real.xlsx", "--line-volumes", "whole-lots", "--json")
    assert (status, value_at(tmp_path / "real.xlsx", result["problems"][0]["cell"])) == (2, 100)


def test_a_margin_that_is_not_kept_changes_neither_status_nor_exit_status(bombeio, week):
    path = week(port_oc={"demand": 2900})
    assert bombeio("check", path, "--json")[1]["problems"] == []
    status, result = bombeio("check", path, "--forecast-error", "7,5%", "--json")
    assert (status, result["status"]) == (0, "feasible")
    assert ["118 m³ inside its margin" in problem["message"] for problem in result["problems"]] == [True]


def test_the_outlook_covers_all_its_days_and_can_be_turned_off(bombeio, tmp_path):
    path = tmp_path / "full.xlsx"
    save_workbook(full_scenario(), path)
    result = bombeio("check", path, "--json")[1]
    outlook = result["outlook"]
    one_more_lot = 800 + 0.25 * 300  # three of its eight hours are at peak
    assert (outlook["days"], outlook["interfaces"], outlook["cost"]) == (
        3,
        1,
        result["objective"] + one_more_lot,
    )
    assert [(each["made"], each["taken"]) for each in outlook["balances"] if each["product"] == "OC"] == [
        (1800, 2400)
    ]
    [given] = [each for each in outlook["suppositions"] if each["basis"] == "outlook row"]
    assert (given["start"], given["rate"], value_at(path, given["cell"])) == ("2027-03-03T06:00:00", 600, 600)
    assert bombeio("check", path, "--look-ahead", "0", "--json")[1]["outlook"] is None
    assert bombeio("check", path, "--look-ahead", "9", "--json")[1]["outlook"]["days"] == 9


def test_energy_is_split_by_line_and_by_site(bombeio, week):
    path = week("OC OC", pipelines=[with_cells(PLAN.pipelines[0], power=500.0)], energy_price=400.0)
    result = bombeio("check", path, "--json")[1]
    costs = [result[key] for key in ("energy_cost", "energy_cost_by_line", "energy_cost_by_site")]
    assert costs == [1600, {"MAIN": 1600}, {"WORKS": 1600}]
    assert "WORKS: R$ 1,600 (MAIN R$ 1,600)" in bombeio("check", path)[1]


def test_a_cause_names_its_cell_in_the_file_that_holds_it(bombeio, week, tmp_path):
    ship = Movement("PORT", "OC", FlowKind.DEMAND, march(1, 10), march(1, 14), 6000.0, "NT Aurora")
    path = week(movements=[ship])
    cause = bombeio("check", path, "--json")[1]["violations"][0]["causes"][0]
    assert ("NT Aurora" in cause["message"], value_at(path, cause["cell"])) == (True, 6000)
    assert f"Main cause: {cause['message']} ({cause['cell']})\n* PORT is out" in bombeio("check", path)[1]
    stocks = "".join(f"{tank.site},{tank.product},{tank.initial - 100}\n" for tank in PLAN.tanks)
    (tmp_path / "stocks.csv").write_text(f"Site,Product,Initial stock\n{stocks}")
    result = bombeio("check", tmp_path / "stocks.csv", "--network", path, "--json")[1]
    assert result["violations"][0]["causes"][0]["cell"] == f"[week.xlsx]{cause['cell']}"


def test_issuing_keeps_a_revision_and_later_changes_are_told_against_it(bombeio, week):
    path = week("OC - OC")
    result = bombeio("check", path, "--out", path, "--issue", "First", "--json")[1]
    assert result["revision"].items() >= {"number": 1, "note": "First", "current": True}.items()
    assert ([order["batch"] for order in result["orders"]], result["changes"]) == ([1, 2], [])
    assert "no new revision" in bombeio("check", path, "--out", path, "--issue")[1]
    save_workbook(replace(read_workbook(path).scenario, schedule=pumping("OC - - - OC")), path)
    draft = bombeio("check", path, "--json")[1]
    [moved] = draft["changes"]
    assert (draft["revision"]["current"], moved["kind"], moved["batch"]) == (False, "moved", 2)
    assert (moved["old"]["start"], moved["new"]["start"]) == ("2027-03-01T14:00:00", "2027-03-01T22:00:00")
    text = bombeio("check", path, "--out", path, "--issue")[1]
    assert f"Changes since revision 1:\n* {moved['message']}" in text and "Revision 2, issued" in text


def test_a_schedule_that_breaks_limits_is_not_issued(bombeio, week):
    path = week(port_oc={"demand": 4800})
    status, result = bombeio("check", path, "--out", path, "--issue", "--json")
    assert (status, result["revision"], read_workbook(path).scenario.revisions) == (1, None, ())


def test_a_saved_schedule_prints_without_optimising(bombeio, week, tmp_path, qapp):
    path, pdf = week("OC"), tmp_path / "week.pdf"
    words = ("--sections", "next-24h,orders", "--site", "port", "--paper", "letter")
    assert bombeio("check", path, "--pdf", pdf, *words)[0] == 0
    assert [page.split(" Draft")[0] for page in page_texts(pdf)] == [
        "The next 24 hours",
        "Pumping orders: PORT",
    ]
    status, text = bombeio("check", path, "--pdf", pdf, "--site", "DEPOT")
    assert (status, "--site must be one of: WORKS, PORT." in text) == (2, True)


def test_a_plan_with_no_schedule_is_neither_printed_nor_issued(bombeio, tmp_path, qapp):
    save_workbook(Scenario(PLAN), path := tmp_path / "plan.xlsx")
    for words in (("--pdf", tmp_path / "a.pdf"), ("--issue", "--out", tmp_path / "a.xlsx")):
        status, text = bombeio("check", path, *words)
        assert (status, "no schedule to" in text, "were kept" in text) == (2, True, False)
    assert not list(tmp_path.glob("a.*"))
