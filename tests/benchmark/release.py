"""Plain weeks and the look-ahead, side by side with the last release, which git supplies."""

import compileall
import io
import statistics
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from tests.benchmark.solving import PLAIN_REAL, ROOT, SOLVE, run
from tests.optimiser.cases import CASES

RELEASE = "0eb84a2"
ROUNDS = 3


def side_by_side(released, runs):
    """Each is run by the release and at once by this version, so that both meet the same machine."""
    pairs = [[run(*SOLVE, *each, folder=folder).seconds for folder in (released, ROOT)] for each in runs]
    before, now = map(statistics.fmean, zip(*pairs, strict=True))
    return f"{now:.2f} s against {before:.2f} s: {now / before:.2f} times as long"


def measure():
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(released := Path(folder))
        compileall.compile_dir(released / "desktopapp", quiet=1)
        subprocess.run(
            [sys.executable, "-m", "desktopapp.optimiser.search.compiled"], cwd=released, check=True
        )
        weeks = [CASES / f"{name}.xlsx" for name in PLAIN_REAL] * ROUNDS
        outlook = released / "resources" / "examples" / "balanced-week.xlsx"
        return {
            "A plain week against the release": side_by_side(released, [[week] for week in weeks]),
            "The same with a time limit": side_by_side(released, [[n, "--time-limit", 30] for n in weeks]),
            "The 49-day look-ahead against the release": side_by_side(released, [[outlook]] * ROUNDS),
        }
