import json
import time

import pytest

from desktopapp.domain.assessment import Status
from desktopapp.domain.plan import FlowKind, Movement
from desktopapp.domain.rules.site_tariffs import has_peak
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.validation import checked_model
from desktopapp.locations import user_folder
from desktopapp.optimiser import solve as optimiser
from desktopapp.optimiser.result import Result
from desktopapp.spreadsheets import reading
from desktopapp.spreadsheets.exporting import export
from desktopapp.spreadsheets.exporting.writing import save_workbook
from tests.domain.small_plan import march, small_plan
from tests.spreadsheets.saved_examples import CASES, full_scenario, small_scenario

EXPECTED = json.loads((CASES / "expected.json").read_text())


@pytest.fixture
def week(tmp_path):
    save_workbook(Scenario(small_scenario().plan), tmp_path / "week.xlsx")
    return tmp_path / "week.xlsx"


@pytest.fixture
def runs(monkeypatch):
    """Stands in for the optimiser, and records what it was asked."""
    asked = []

    def solve(scenario, options, **_):
        asked.append((scenario, options))
        return Result(small_scenario(), Status.OPTIMAL, 102435.0, 102435.0, 0.0, 0.0)

    monkeypatch.setattr(optimiser, "solve", solve)
    return asked


def test_a_week_is_solved_and_its_workbook_checks_the_same(bombeio, tmp_path):
    out = tmp_path / "saída da semana.xlsx"
    status, solved = bombeio("solve", CASES / "steady-4.xlsx", "--out", out, "--json")
    assert (status, solved["status"]) == (0, "optimal")
    assert solved["objective"] == solved["bound"] == EXPECTED["steady-4"]["objective"]
    assert 0 < solved["first_schedule_seconds"] <= solved["seconds"]
    assert {len(lots) for lots in solved["schedule"].values()} == {42}
    times = {"seconds": 0, "first_schedule_seconds": 0}
    assert bombeio("check", out, "--json")[1] | times == solved | times


def test_an_impossible_week_exits_1_with_the_closest_schedule(bombeio):
    status, result = bombeio("solve", CASES / "impossible-2.xlsx", "--json")
    assert (status, result["status"], result["bound"]) == (1, "infeasible", None)
    assert len(result["schedule"]) == 8
    assert EXPECTED["impossible-2"]["must_name"][0] in [
        [v["site"], v["product"]] for v in result["violations"]
    ]


def test_the_options_reach_the_optimiser(bombeio, week, runs):
    bombeio("solve", week)
    bombeio(
        "solve", week, "--no-peak", "--solver", "highs", "--model", "paper", "--repair", "--time-limit", "60"
    )
    assert [(has_peak(s.plan), o.solver, o.model, o.repair, o.ends_by_itself) for s, o in runs] == [
        (True, "cbc", "two-level", False, True),
        (False, "highs", "paper", True, False),
    ]


def test_a_repair_of_nothing_says_so(bombeio, week, runs):
    assert "--repair has nothing to keep" in bombeio("solve", week, "--repair")[1]
    save_workbook(full_scenario(), week)
    assert "--repair" not in bombeio("solve", week, "--repair")[1]


def test_no_peak_clears_the_sites_own_surcharges_too(bombeio, week, runs):
    save_workbook(full_scenario(), week)
    bombeio("solve", week, "--no-peak")
    assert [line.surcharge for line in checked_model(runs[0][0].plan).lines] == [0, 0]


def test_reading_counts_towards_the_limit_and_the_times(bombeio, week, runs, monkeypatch):
    read = reading.read_workbook
    monkeypatch.setattr(
        reading, "read_workbook", lambda *given, **named: time.sleep(0.3) or read(*given, **named)
    )
    result = bombeio("solve", week, "--time-limit", "100,5", "--json")[1]
    assert runs[0][1].time_limit == pytest.approx(100.5 - result["first_schedule_seconds"], abs=0.002)
    assert result["seconds"] >= result["first_schedule_seconds"] >= 0.29


@pytest.mark.parametrize(
    ("option", "name", "complaint"),
    [
        ("--out", "mine.xlsx", "not made by Bombeio"),
        ("--out", "gone/out.xlsx", "does not exist"),
        ("--out", "out.csv", "must end in .xlsx"),
        ("--pdf", "mine.xlsx", "must end in .pdf"),
        ("--pdf", "gone/out.pdf", "does not exist"),
    ],
)
def test_a_bad_target_is_refused_before_solving(bombeio, tmp_path, runs, option, name, complaint):
    mine, original = tmp_path / "mine.xlsx", (CASES / "steady-4.xlsx").read_bytes()
    mine.write_bytes(original)
    status, text = bombeio("solve", mine, option, tmp_path / name)
    assert (status, complaint in text, runs) == (2, True, [])
    assert (mine.read_bytes(), list(tmp_path.iterdir())) == (original, [mine])


def test_a_result_whose_folder_vanishes_during_the_run_is_printed_and_kept(bombeio, week, runs, monkeypatch):
    folder, solve = week.with_name("memory stick"), optimiser.solve
    folder.mkdir()
    monkeypatch.setattr(optimiser, "solve", lambda *a, **k: folder.rmdir() or solve(*a, **k))
    status, result = bombeio("solve", week, "--out", folder / "out.xlsx", "--json")
    assert (status, result["status"], result["objective"]) == (2, "optimal", 102435)
    [kept] = (user_folder() / "rescued").iterdir()
    assert str(kept) in result["problems"][-1]["message"]
    assert reading.read_workbook(kept).scenario == small_scenario()


def test_a_defect_while_writing_does_not_lose_the_result(bombeio, week, runs, monkeypatch):
    monkeypatch.setattr(export, "write_scenario", lambda *_: 1 / 0)
    status, result = bombeio("solve", week, "--out", week, "--json")
    assert (status, result["objective"]) == (2, 102435)
    assert result["problems"][0]["message"].startswith("week.xlsx was not saved: ZeroDivisionError")


def test_a_defect_is_not_mistaken_for_an_impossible_week(bombeio, week, monkeypatch):
    monkeypatch.setattr(optimiser, "solve", lambda *_, **__: 1 / 0)
    status, text = bombeio("solve", week)
    assert (status, "ZeroDivisionError" in text) == (3, True)


def test_remedies_are_solved_only_when_asked_for(bombeio, week):
    ship = Movement("PORT", "OC", FlowKind.DEMAND, march(1, 10), march(1, 14), 6000.0, "NT Aurora")
    save_workbook(Scenario(small_plan(movements=[ship])), week)
    assert bombeio("solve", week, "--json")[1]["cures"] == []
    status, result = bombeio("solve", week, "--remedies", "--out", week, "--json")
    remedy = result["cures"][0]
    assert (status, "NT Aurora" in remedy["message"], remedy["cause"]["cell"][:11]) == (
        1,
        True,
        "Movements!F",
    )
    assert f"* {remedy['message']}" in bombeio("check", week, "--remedies")[1]
