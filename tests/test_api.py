import re
import shutil
from pathlib import Path

import pytest

from desktopapp import api
from desktopapp.examples import EXAMPLES

TESTS = Path(__file__).parent
MANUAL = (TESTS.parent / "docs" / "python-api.md").read_text(encoding="utf-8")


def test_the_manuals_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(TESTS / "cases" / "steady-4.xlsx", "week.xlsx")
    exec(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1], {})
    assert capsys.readouterr().out == "5 interfaces, 35,720 m³, none at peak. Proven best.\n"
    scheduled = api.load("scheduled.xlsx")
    assert scheduled.locks == {api.Lock("RECAP-SCS", 0, None)}
    assert api.assess(scheduled).status == "optimal"
    assert api.load("next.xlsx").plan.settings.start.day == 8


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
