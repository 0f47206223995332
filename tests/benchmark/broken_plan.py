"""A huge plan that breaks hundreds of limits: how long the window and the command line keep one waiting."""

import gc
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PLAN = ROOT / "tests" / "faults" / "large-broken.xlsx"
TIME_LIMIT = 5


def measure() -> dict[str, str]:
    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {"BOMBEIO_HOME": home, "QT_QPA_PLATFORM": "offscreen"}
        probe = [sys.executable, "-m", "tests.benchmark.broken_plan"]
        opening, editing = map(float, subprocess.check_output(probe, env=environment, cwd=ROOT).split())
        late = []
        for flags in ([], ["--json"]):
            command = [
                sys.executable,
                "-m",
                "desktopapp",
                "solve",
                PLAN,
                "--time-limit",
                str(TIME_LIMIT),
                *flags,
            ]
            started = time.monotonic()
            done = subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, check=False)
            assert done.returncode == 1, done.stderr
            late.append(time.monotonic() - started - TIME_LIMIT)
    return {
        "The window opens a broken plan of 120 lines and 125 days": f"{opening:.1f} s",
        "It takes a new name for that plan": f"{editing:.1f} s",
        f"`solve` on it overruns a {TIME_LIMIT} s limit, as text or as JSON": f"{max(late):.1f} s",
    }


def _in_the_window() -> None:
    from PySide6.QtWidgets import QApplication

    from desktopapp.domain.tables import with_settings
    from desktopapp.gui.document.preferences import Preferences
    from desktopapp.gui.shell.main_window import MainWindow
    from desktopapp.optimiser.process import SolverProcess

    def until_painted(action: Callable[[], object]) -> float:
        started = time.monotonic()
        action()
        QApplication.processEvents()
        window.repaint()
        return time.monotonic() - started

    gc.disable()  # as in the program, which collects on a timer
    _application, solver = QApplication([]), SolverProcess()
    window = MainWindow(Preferences(), solver)
    until_painted(window.show)
    document = window.session.document
    opening = until_painted(lambda: window.session.opening.open(PLAN))
    editing = until_painted(lambda: document.edit_plan("", with_settings(document.plan, name="Renamed")))
    assert document.assessment.replay.violations
    print(opening, editing)
    document.undo_stack.setClean()
    window.close()
    solver.close()


if __name__ == "__main__":
    _in_the_window()
