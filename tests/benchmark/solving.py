"""The optimiser and its peers, each run as a whole program and timed from outside."""

import contextlib
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import psutil

from desktopapp.api import UserError, assess, load
from desktopapp.optimiser.paper import refuse_unmodelled_rules
from desktopapp.spreadsheets.exporting.writing import save_workbook
from tests.benchmark import large_plans
from tests.optimiser.cases import CASES, EXPECTED, NETWORK, REAL

ROOT = CASES.parents[1]
LARGE = {"70-days": large_plans.seventy_days, "80-lines": large_plans.eighty_lines}
USUAL = [name for name, known in EXPECTED.items() if known["week"] and known.get("objective")]
PLAIN_REAL = [name for name in REAL if name.removeprefix("real/") in USUAL]
ALL_CASES = (*REAL, *NETWORK, *sorted(EXPECTED, key=lambda name: name not in USUAL), *LARGE)
KNOWN = {
    name: known.get("objective") or known.get("best_known")
    for name, known in (EXPECTED | REAL | NETWORK).items()
}
KNOWN["80-lines"] = sum(KNOWN[name] for name in large_plans.TEN_WEEKS)
SOLVE = (sys.executable, "-m", "desktopapp", "solve", "--json")
COLUMNS = ("Case", "Status", "Cost", "Against known", "First schedule", "Proof", "Gap", "Memory")
PEER_COLUMNS = ("HiGHS", "Paper's model, CBC", "Paper's model, CP-SAT")


@dataclass(frozen=True)
class Run:
    answer: dict
    seconds: float
    megabytes: float

    @property
    def first(self):
        """The program's own clock misses Python's start, so all time outside that clock is added."""
        own = self.answer["first_schedule_seconds"]
        return None if own is None else own + self.seconds - self.answer["seconds"]

    @property
    def proven(self):
        return self.answer["status"] in ("optimal", "infeasible")

    @property
    def gap(self):
        return f"{1 - self.answer['bound'] / self.answer['objective']:.1%}" if self.first else "–"

    def against(self, known):
        return f"{self.answer['objective'] / known - 1:+.2%}" if self.first and known else "–"

    def brief(self, known):
        if self.proven:
            return f"proof {self.seconds:.1f} s"
        return f"first {self.first:.1f} s, {self.against(known)}, gap {self.gap}" if self.first else "nothing"


def run(*command, folder=ROOT):
    """Memory is the peak of the resident sizes of the program and its children together, sampled."""
    peak = 0
    with tempfile.TemporaryFile() as output:
        started = time.monotonic()
        with psutil.Popen(list(map(str, command)), stdout=output, cwd=folder) as program:
            while True:
                with contextlib.suppress(psutil.Error):
                    family = (program, *program.children(recursive=True))
                    peak = max(peak, sum(process.memory_info().rss for process in family))
                with contextlib.suppress(psutil.TimeoutExpired, subprocess.TimeoutExpired):
                    program.wait(0.05)
                    break
        seconds = time.monotonic() - started
        output.seek(0)
        return Run(json.load(output), seconds, peak / 1e6)


def peers(name, path, limit):
    """HiGHS on whatever has a known cost, and the paper's model on the usual weeks that it can express."""
    known, cells = KNOWN.get(name), ["–"] * len(PEER_COLUMNS)
    if known and find_spec("highspy"):
        cells[0] = run(*SOLVE, path, "--time-limit", limit, "--solver", "highs").brief(known)
    with contextlib.suppress(UserError):
        if name in USUAL:
            refuse_unmodelled_rules(assess(load(path)).model, frozenset())
            cells[1] = run(*SOLVE, path, "--model", "paper", "--time-limit", limit).brief(known)
            if find_spec("ortools"):
                cells[2] = run(sys.executable, "-m", "tests.benchmark.cp_sat", path, limit).brief(known)
    return cells


def print_table(names, time_limit, peer_limit):
    """Each plain week in real volumes is followed at once by the same file in whole lots."""
    columns, groups = COLUMNS + PEER_COLUMNS * bool(peer_limit), defaultdict(list)
    print("|", " | ".join(columns), "|\n" + "|---" * len(columns) + "|", flush=True)
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            path = (Path(folder) if name in LARGE else CASES) / f"{name}.xlsx"
            if name in LARGE:
                save_workbook(LARGE[name](), path)
            ours = run(*SOLVE, path, "--time-limit", time_limit)
            if name in PLAIN_REAL:
                groups["`real/` plain weeks, in real volumes"].append(ours)
                rounded = run(*SOLVE, path, "--time-limit", time_limit, "--line-volumes", "whole-lots")
                groups["The same files in whole lots"].append(rounded)
            elif name in USUAL:
                groups["Usual weeks in whole lots"].append(ours)
            cells = [
                f"`{name}`",
                ours.answer["status"],
                f"{ours.answer['objective']:,.0f}",
                ours.against(KNOWN.get(name)),
                f"{ours.first:.2f} s" if ours.first else "–",
                f"{ours.seconds:.1f} s" if ours.proven else f"none by {ours.seconds:.1f} s",
                ours.gap,
                f"{ours.megabytes:.0f} MB",
                *(peers(name, path, peer_limit) if peer_limit else ()),
            ]
        print("|", " | ".join(cells), "|", flush=True)
    print("\n| Weeks | Proven | First schedule: median, worst | Proof: median, worst |\n|---|---|---|---|")
    for title, weeks in groups.items():
        # Only a week that is proven impossible is excused from having a first schedule.
        firsts = [week.first or float("inf") for week in weeks if week.answer["status"] != "infeasible"]
        first = f"{statistics.median(firsts):.2f} s, {max(firsts):.2f} s" if firsts else "–"
        ends = [week.seconds for week in weeks]
        print(
            f"| {title} | {sum(week.proven for week in weeks)} of {len(weeks)} "
            f"| {first} | {statistics.median(ends):.1f} s, {max(ends):.1f} s |"
        )
