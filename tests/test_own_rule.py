import json
import os
import subprocess
import sys
from pathlib import Path


def test_a_rule_of_one_module_is_read_saved_replayed_obeyed_and_proven(tmp_path):
    command = [sys.executable, "-m", "tests.shift_change", tmp_path]
    environment = os.environ | {"BOMBEIO_LANGUAGE": "en"}
    run = subprocess.run(
        command, cwd=Path(__file__).parents[1], env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    seen = json.loads(run.stdout)
    assert (seen["read"], seen["saved"]) == (["14:00:00", 3000], "optimal")
    assert seen["replayed"] == [["long batch", 1], ["shift change", 2]]
    assert "MAIN breaks the rule “no pumping at the shift change”, from Mon 1 Mar 14:00" in seen["words"]
    without_the_rules, cost, bound, exhaustive = seen["costs"]
    assert seen["schedule"][2] is None
    assert without_the_rules < cost == bound == exhaustive
    assert "no pumping at the shift change" in seen["refused"] and "largest batch" in seen["refused"]


def test_a_rule_over_two_lines_that_the_engines_have_never_seen_gets_the_exhaustive_optimum():
    command = [sys.executable, "-m", "tests.manifold_flush"]
    run = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    seen = json.loads(run.stdout)
    assert seen["replayed"] == ["unflushed"]
    assert seen["without the rule"] < seen["exhaustive"]
    assert seen["answers"] == [["optimal", seen["exhaustive"], seen["exhaustive"]]] * 2
