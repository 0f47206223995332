"""The bundle against the source: time to the window and to a first schedule, and the installer's size."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from desktopapp import __version__

ROOT = Path(__file__).resolve().parents[2]
DIST = ROOT / "dist"
PROGRAMS = {"bundle": [DIST / "bombeio" / "bombeio"], "source": [sys.executable, "-m", "desktopapp"]}
CASE = ROOT / "tests" / "cases" / "peak-1.xlsx"
REPEATS = 5


def current_installer():
    """Built again unless it is newer than all that goes into it."""
    pattern = f"bombeio?{__version__}*." + ("exe" if sys.platform == "win32" else "deb")
    sources = [
        file for part in ("desktopapp", "resources", "packaging") for file in (ROOT / part).rglob("*.*")
    ]
    changed = max(file.stat().st_mtime for file in sources if file.suffix != ".pyc")
    if not any(file.stat().st_mtime > changed for file in DIST.glob(pattern)):
        build = [sys.executable, ROOT / "packaging" / "build.py", "--installer"]
        subprocess.run(build, check=True, stdout=sys.stderr)
    return next(DIST.glob(pattern))


@contextmanager
def running(command, **options):
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def seconds_to_window(program):
    """For a new user, until the window has been painted: Xvfb keeps its screen's pixels in a file."""
    with tempfile.TemporaryDirectory() as folder:
        server = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-noreset", "-fbdir", folder]
        with running(server, stdout=subprocess.PIPE, text=True) as screen:
            display = f":{screen.stdout.readline().strip()}"
            user = os.environ | {"DISPLAY": display, "QT_QPA_PLATFORM": "xcb", "BOMBEIO_HOME": folder}
            started = time.monotonic()
            with running(program, env=user) as window:
                while not is_painted(Path(folder, "Xvfb_screen0")):
                    if window.poll() is not None or time.monotonic() > started + 60:
                        raise RuntimeError(f"{program} showed no window")
                    time.sleep(0.02)
                return time.monotonic() - started


def is_painted(screen):
    header = 4096
    return len(set(screen.read_bytes()[header::101])) > 50


def seconds_to_first_schedule(program):
    """From outside, since the program's own clock misses the time that Python takes to start."""
    started = time.monotonic()
    with running([*program, "solve", CASE, "--json"], stdout=subprocess.PIPE) as process:
        opening = process.stdout.read(1)
        answered = time.monotonic() - started
        answer = json.loads(opening + process.stdout.read())
    return answered - answer["seconds"] + answer["first_schedule_seconds"]


def measure() -> dict[str, str]:
    figures = {"Installer": f"{current_installer().stat().st_size / 1e6:.0f} MB"}
    timers = {f"First schedule of {CASE.stem}": seconds_to_first_schedule}
    if shutil.which("Xvfb"):
        timers["Window on screen"] = seconds_to_window
    for what, timer in timers.items():
        # In turn, so that a change in the machine's load falls on both.
        rounds = [{name: timer(program) for name, program in PROGRAMS.items()} for _ in range(REPEATS)]
        for name in PROGRAMS:
            median = statistics.median(times[name] for times in rounds)
            figures[f"{what}, {name}, median of {REPEATS}"] = f"{median:.2f} s"
    return figures
