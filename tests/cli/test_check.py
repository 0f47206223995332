import sys
from dataclasses import replace
from types import SimpleNamespace

import pytest

from desktopapp import __version__
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.spreadsheets.exporting.writing import save_workbook
from tests.domain.small_plan import march, pumping, small_plan
from tests.spreadsheets.saved_examples import CASES, by_hand, small_scenario

OPERATOR_FILES = CASES.parent / "operator_files"
FIGURES = ("objective", "bound", "interfaces", "volume", "peak_volume", "first_schedule_seconds", "schedule")
NULLS = ("outlook", "energy_cost", "energy_cost_by_line", "energy_cost_by_site", "revision", "layout")
LISTS = (
    "violations",
    "problems",
    "imported",
    "left_out",
    "tank_moves",
    "tank_transfers",
    "arrivals",
    "orders",
    "changes",
    "cures",
)
COUNTS = ("reversals", "starts", "cost")
KEYS = {"status", "seconds", *FIGURES, *COUNTS, *NULLS, *LISTS}


def saved(folder, **changes):
    save_workbook(replace(small_scenario(), **changes), folder / "week.xlsx")
    return folder / "week.xlsx"


def test_a_valid_plan_with_no_schedule_passes(bombeio):
    status, result = bombeio("check", CASES / "steady-1.xlsx", "--json")
    assert (status, result.keys(), result["status"]) == (0, KEYS, "unknown")
    assert [result[key] for key in FIGURES] == [None] * len(FIGURES)
    assert "The plan is valid" in bombeio("check", CASES / "steady-1.xlsx")[1]


def test_a_saved_schedule_is_replayed_with_its_proof(bombeio, tmp_path):
    status, result = bombeio("check", saved(tmp_path), "--json")
    assert status == 0
    assert result | {"seconds": 0, "orders": [], "tank_moves": []} == {
        "status": "optimal",
        "objective": 102435,
        "bound": 102435,
        "interfaces": 1,
        "reversals": 0,
        "starts": 1,
        "cost": {
            "unit": "score",
            "split": {
                "pumping": 2400,
                "peak": 35,
                "interfaces": 100_000,
                "reversals": 0,
                "starts": 0,
                "blends": 0,
            },
            "peak_saving": None,
        },
        "volume": 2400,
        "peak_volume": 350,
        "seconds": 0,
        "first_schedule_seconds": None,
        "schedule": {"IDA": ["OC", "OC", None, "007", None, None], "VOLTA": [None] * 6},
        **dict.fromkeys(NULLS),
        **{key: [] for key in LISTS},
    }


def test_a_schedule_that_breaks_rules_fails_with_each_episode_counted_from_period_1(bombeio, tmp_path):
    path = saved(tmp_path, schedule=Schedule.of({"IDA": ["OC"], "VOLTA": [None, None, None, "007"]}))
    status, result = bombeio("check", path, "--json")
    outage, shortage = result["violations"]
    assert (status, result["status"], outage.keys()) == (1, "unknown", shortage.keys())
    assert [outage[key] for key in ("kind", "pipeline", "site", "period")] == ["outage", "VOLTA", None, 4]
    found = [shortage[key] for key in ("kind", "site", "product", "period", "amount")]
    assert found == ["shortage", "SÃO JOÃO", "OC", 6, 250]
    assert {"change": "less demand", "amount": 250} in shortage["remedies"]
    assert shortage["message"].split(" Main cause")[0] in bombeio("check", path)[1]


def test_the_readable_result_is_a_table_and_a_verdict_in_the_language_asked_for(bombeio, tmp_path):
    lines = [
        " ".join(line.split())
        for line in bombeio("--language", "pt", "check", saved(tmp_path))[1].splitlines()
    ]
    assert "1 IDA OC seg 1 mar 06:00 seg 1 mar 22:00 1.600 seg 1 mar 21:00" in lines
    assert lines[-2].startswith("1 interface, 2.400 m³, 350 m³ na ponta. Programação ótima")


@pytest.mark.parametrize("command", ["check", "solve"])
def test_bad_input_lists_every_problem_with_its_cell(bombeio, command):
    cells = {"Tanques!E5", "Tanques!A10", "Tanques!C13", "Dutos!D4", "Conteúdo dos dutos!C2"}
    status, result = bombeio(command, OPERATOR_FILES / "five-mistakes.xlsx", "--json")
    assert (status, result.keys(), result["status"], result["schedule"]) == (2, KEYS, "invalid", None)
    assert {problem["cell"] for problem in result["problems"] if problem["severity"] == "error"} == cells
    text = bombeio(command, OPERATOR_FILES / "five-mistakes.xlsx")[1]
    assert all(f"{cell}: error: " in text for cell in cells)


def test_a_weekly_file_is_completed_by_the_network(bombeio):
    week = OPERATOR_FILES / "week-only.xlsx"
    assert bombeio("check", week)[0] == 2
    assert bombeio("check", week, "--network", CASES / "second-week-1.xlsx")[0] == 0


def test_a_mistake_in_the_network_is_named_in_that_file(bombeio, tmp_path):
    network = tmp_path / "network.xlsx"
    network.write_bytes((CASES / "second-week-1.xlsx").read_bytes())
    with by_hand(network) as book:
        book["Pipelines"]["D3"] = "fast"
    status, result = bombeio("check", OPERATOR_FILES / "week-only.xlsx", "--network", network, "--json")
    cells = [problem["cell"] for problem in result["problems"] if problem["severity"] == "error"]
    assert (status, cells) == (2, ["[network.xlsx]Pipelines!D3"])


def test_a_network_that_cannot_be_read_is_named(bombeio, tmp_path):
    (tmp_path / "network.xlsx").touch()
    status, text = bombeio("check", CASES / "steady-1.xlsx", "--network", tmp_path / "network.xlsx")
    assert (status, "network.xlsx" in text) == (2, True)


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        *[
            (f"solve a --time-limit {limit}", "above zero")
            for limit in ("0", "-1", "nan", "inf", "soon", "1,000")
        ],
        *[(f"check a --look-ahead {days}", "whole number of days") for days in ("-1", "1.5", "367", "nan")],
        *[(f"solve a --forecast-error {error}", "from 0 to 50") for error in ("-1", "51", "some")],
        ("check a --line-volumes true", "--line-volumes must be one of: real, whole-lots."),
        ("check a --pdf a.pdf --sections orders,gant", "is not a list of: overview,"),
        ("check a --sections orders", "--sections needs --pdf."),
        ("solve a --issue", "--issue needs --out."),
        ("solve a --solver gurobi", "--solver must be one of: cbc, highs."),
        ("solve a --language fr", "--language must be one of"),
        ("solve a --out", "--out needs a value."),
        ("check a --no-peak", "Not understood: --no-peak"),
        ("check", "FILE is missing."),
        ("check --language pt", "Falta informar ARQUIVO."),
        ("solv a", "Not understood: a"),
        ("check nowhere.xlsx", "There is no file nowhere.xlsx"),
    ],
)
def test_a_bad_command_exits_2_and_says_why_to_people_and_to_scripts(bombeio, words, complaint):
    status, text = bombeio(*words.split())
    assert (status, complaint in text) == (2, True)
    status, result = bombeio(*words.split(), "--json")
    assert (status, result.keys(), result["status"]) == (2, KEYS, "invalid")


def test_version_and_help(bombeio):
    assert bombeio("--version") == (0, f"Bombeio {__version__}\n")
    assert "bombeio solve FILE" in bombeio("--help")[1]
    status, text = bombeio("solve", "--help", "--language", "pt")
    assert (status, text.startswith("uso: bombeio solve"), "--time-limit SEGUNDOS" in text) == (0, True, True)


def test_without_a_command_the_window_opens(bombeio, monkeypatch, tmp_path):
    opened = []
    monkeypatch.setitem(
        sys.modules, "desktopapp.gui.app", SimpleNamespace(run=lambda path: opened.append(path) or 7)
    )
    assert [bombeio()[0], bombeio(tmp_path / "solve")[0]] == [7, 7]
    assert opened == [None, tmp_path / "solve"]


def test_a_tank_already_past_a_limit_when_replanned_is_a_warning(bombeio, tmp_path):
    plan = small_plan(port_oc={"capacity": 3500}, replan_from=march(1, 10))
    save_workbook(Scenario(plan, pumping("OC")), tmp_path / "week.xlsx")
    status, result = bombeio("check", tmp_path / "week.xlsx", "--json")
    assert (status, result["violations"]) == (0, [])
    assert ["already above its capacity" in problem["message"] for problem in result["problems"]] == [True]
