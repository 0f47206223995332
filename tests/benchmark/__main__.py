"""`python -m tests.benchmark` prints the tables of docs/benchmark.md. Run it on an idle machine."""

import argparse
import compileall
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import desktopapp
from tests.benchmark.solving import ALL_CASES, print_table

PARTS = (
    "release",
    "outlook",
    "season",
    "remedies",
    "questions",
    "stopping",
    "importing",
    "preview",
    "writing",
    "charts",
    "tanks",
    "window",
    "broken_plan",
    "bundle",
)

parser = argparse.ArgumentParser(prog="python -m tests.benchmark", description=__doc__)
parser.add_argument("names", nargs="*", help=f"cases, or any of: {', '.join(PARTS)} (default: everything)")
parser.add_argument("--time-limit", type=float, default=30)
parser.add_argument("--peer-limit", type=float, default=0, help="adds HiGHS and the paper's model")
request = parser.parse_args()
names = request.names or (*ALL_CASES, *PARTS)
if unknown := set(names) - {*ALL_CASES, *PARTS}:
    parser.error(f"unknown: {', '.join(sorted(unknown))}")

# As after installing: nothing is compiled at start-up.
compileall.compile_dir(Path(desktopapp.__file__).parent, quiet=1)
subprocess.run([sys.executable, "-m", "desktopapp.optimiser.search.compiled"], check=True)

if cases := [name for name in names if name in ALL_CASES]:
    print_table(cases, request.time_limit, request.peer_limit)
if parts := [name for name in names if name in PARTS]:
    print("\n| What | Measured |\n|---|---|")
    for part in parts:
        for what, figure in import_module(f"tests.benchmark.{part}").measure().items():
            print(f"| {what} | {figure} |", flush=True)
