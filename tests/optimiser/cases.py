"""The workbooks in tests/cases, and their known answers."""

import contextlib
import json
import threading
from pathlib import Path

import psutil

from desktopapp.api import Options, Status, load, solve

CASES = Path(__file__).parents[1] / "cases"


def _answers(folder):
    known = json.loads((CASES / folder / "expected.json").read_text(encoding="utf-8"))
    return {folder + name: answer for name, answer in known.items()}


EXPECTED = _answers("")  # in whole lots
REAL = _answers("real/")  # the same network in real volumes, with and without the rules of a heavy-oil line
SMALL = _answers("small/")  # two lines and a few periods; the answers are those of an exhaustive search
NETWORK = _answers("network/")  # the eight sites as they are operated, with the best costs known
NETWORK_SMALL = _answers("network-small/")  # as SMALL, with reversal, blends and the rules of a control room


def case(name):
    return load(CASES / f"{name}.xlsx")


def solve_until(scenario, good_enough):
    """Stop at the first valid schedule that will do, so that a test waits for no clock."""
    stop = threading.Event()

    def watch(result):
        if result.status is Status.FEASIBLE and good_enough(result):
            stop.set()

    return solve(scenario, Options(time_limit=120), on_progress=watch, stop=stop)


def running_cbcs(parent=None):
    found = []
    for child in (parent or psutil.Process()).children(recursive=True):
        with contextlib.suppress(psutil.Error, OSError):  # it has just ended
            found += [child] * ("model.mps" in child.cmdline())
    return found
