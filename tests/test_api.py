import re
from dataclasses import replace
from datetime import date, datetime, time
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

from desktopapp import api
from desktopapp.domain.tables import TABLES
from desktopapp.examples import EXAMPLES
from tests.gui.window.small_week import ISSUED
from tests.spreadsheets.saved_examples import operated_scenario

TESTS = Path(__file__).parent
MANUAL = (TESTS.parent / "docs" / "python-api.md").read_text(encoding="utf-8")


def test_the_manuals_example_runs(tmp_path, monkeypatch, capsys, qapp):
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1], names := {})
    # PORT lacks 600 × 7 + 8,000 − 3,000 m³, which is eight lots of 1,200.
    assert capsys.readouterr().out == "0 interfaces, 9,600 m³, none at peak. Proven best.\n"
    assert sum(order["volume"] for order in names["orders"]) == 9600
    saved = api.load("week.xlsx")
    assert (saved.plan, saved.revisions[0].note) == (names["week"].plan, "First issue")
    assert "Revision 1, issued" in " ".join(PdfReader("orders.pdf").pages[0].extract_text().split())
    assert api.load("next.xlsx").plan.settings.start.day == 8


def test_a_lock_steers_the_optimiser():
    locked = replace(ISSUED, locks=frozenset([api.Lock("MAIN", 1, None)]))
    result = api.solve(locked)
    assert (result.status, result.scenario.schedule.lots("MAIN", 2)) == ("optimal", ("OC", None))


def test_every_table_comes_out_as_plain_rows_and_goes_back_in():
    for given in (operated_scenario(), api.load(EXAMPLES[0].path)):
        tables = {key: api.rows(given, key) for key in TABLES}
        assert api.build(**tables).plan == given.plan
        kinds = {type(value) for rows in tables.values() for row in rows for value in row.values()}
        assert kinds <= {str, int, float, bool, datetime, date, time, type(None)}


def test_numpy_and_the_empty_cells_of_pandas_are_understood():
    outage = {"pipeline": "MAIN", "start": np.datetime64("2027-03-02T06:00"), "end": date(2027, 3, 3)}
    settings = {"horizon_days": np.float64(6), "keep_moving": np.True_}
    edited = api.edit(ISSUED, outages=[outage | {"flow": np.nan, "name": np.nan}], settings=settings)
    assert api.rows(edited, "outages") == [
        {
            "pipeline": "MAIN",
            "start": datetime(2027, 3, 2, 6),
            "end": datetime(2027, 3, 3),
            "flow": None,
            "name": None,
        }
    ]
    (settings,) = api.rows(edited, "settings")
    assert (settings["horizon_days"], settings["keep_moving"], settings["period_hours"]) == (6, True, 6)


SHIP = api.rows(ISSUED, "movements")[0]


@pytest.mark.parametrize(
    ("tables", "complaint"),
    [
        ({"ships": []}, "There is no table “ships”. There are: settings, "),
        (
            {"movements": [SHIP | {"volumes": 1}]},
            "Movements, row 1: There is no column “volumes”. There are: site, ",
        ),
        ({"movements": [SHIP | {"volume": "1.500"}]}, "“volume” must be a number, not '1.500'."),
        ({"movements": [SHIP | {"volume": True}]}, "“volume” must be a number, not True."),
        ({"movements": [SHIP | {"volume": -5}]}, "Movements, row 1: "),
        ({"movements": [SHIP | {"start": "05/03/2027"}]}, "“start” must be a date and time"),
        ({"movements": [SHIP | {"start": "2027-03-05T06:00-03:00"}]}, "without a time zone"),
        ({"movements": [SHIP | {"kind": "loading"}]}, "“kind” must be one of: production, demand"),
        ({"movements": [SHIP | {"site": "PROT"}]}, "PROT"),
        ({"movements": "none"}, "Give a list with a dictionary for each row"),
        ({"settings": {"horizon_days": 6.5}}, "“horizon_days” must be a whole number"),
        ({"forecast": [{"site": "PORT", "monday": 5}]}, "There is no column “monday”"),
    ],
)
def test_a_wrong_name_or_value_is_refused_in_words(tables, complaint):
    with pytest.raises(api.InvalidPlan) as raised:
        api.edit(ISSUED, **tables)
    assert complaint in str(raised.value)


def test_results_are_plain_rows():
    early = api.edit(ISSUED, movements=[SHIP | {"start": "2027-03-01 06:00", "end": "2027-03-01 18:00"}])
    assert api.results(early, "violations")[0].items() >= {"kind": "shortage", "site": "PORT"}.items()
    assert api.results(ISSUED, "levels")[1] == {
        "site": "WORKS",
        "product": "OC",
        "time": datetime(2027, 3, 1, 12),
        "level": 5800 + 600 - 1800,
    }
    idle = replace(ISSUED, schedule=api.Schedule())
    assert [(row["batch"], row["kind"]) for row in api.results(idle, "changes")][:1] == [(1, "cancelled")]
    with pytest.raises(api.UserError, match="There are: orders, "):
        api.results(ISSUED, "order")


def test_issuing_never_replaces_a_revision_nor_issues_what_it_should_not(tmp_path):
    path = tmp_path / "week.xlsx"
    ours, theirs = (api.edit(ISSUED, movements=[SHIP | {"volume": volume}]) for volume in (11_400, 11_450))
    api.issue(theirs, path, by="Night shift")
    for scenario, complaint in (
        (ours, "Night shift"),
        (ISSUED, "No order has changed"),
        (replace(ISSUED, schedule=api.Schedule()), "breaks limits"),
    ):
        with pytest.raises(api.UserError, match=complaint):
            api.issue(scenario, path)
    assert [each.issued_by for each in api.load(path).revisions] == ["", "Night shift"]


@pytest.mark.parametrize(
    ("name", "options", "complaint"),
    [
        ("week.xlsx", {}, "must end in .pdf"),
        ("a.pdf", {"site": "PROT"}, "site must be one of: WORKS, PORT."),
        ("a.pdf", {"sections": ["gantt"]}, "sections must be one of: overview"),
    ],
)
def test_a_wrong_printout_is_refused(tmp_path, name, options, complaint):
    with pytest.raises(api.UserError, match=complaint):
        api.write_pdf(ISSUED, tmp_path / name, **options)
    assert not (tmp_path / name).exists()


def test_the_manual_lists_the_keys_of_every_table():
    rows = (f"| `{key}` | " + ", ".join(f"`{c.key}`" for c in table.columns) for key, table in TABLES.items())
    assert [row for row in rows if f"{row} |" not in MANUAL] == []


def test_the_manual_names_all_that_is_public():
    assert [name for name in api.__all__ if f"`{name}" not in MANUAL] == []


def test_a_file_with_mistakes_raises_them_all():
    with pytest.raises(api.InvalidPlan) as raised:
        api.load(TESTS / "operator_files" / "five-mistakes.xlsx")
    described = [api.describe(problem) for problem in raised.value.problems if problem.severity == "error"]
    assert len(described) == 5
    assert any(line.startswith("Tanques!A10: ") and "BARUERI" in line for line in described)


def test_next_week_needs_a_schedule():
    with pytest.raises(api.UserError) as raised:
        api.next_week(api.load(EXAMPLES[0].path))
    assert api.describe(raised.value) == "No schedule yet."
