"""How soon the window appears, and the longest that it freezes while a week is optimised.

Each figure comes from the whole program in a process of its own. Without a screen it paints off screen.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WEEKS = ("steady-1", "tight-1", "peak-1", "second-week-1")
STARTS = 5
TIME_LIMIT = 15
SURVEYED_LINE = "CUB-SANTOS"


def measure() -> dict[str, str]:
    starts = [probe("start") for _ in range(STARTS)]
    stalls = [probe("stall", str(ROOT / "tests" / "cases" / f"{week}.xlsx")) for week in WEEKS]
    ahead = probe("stall")  # the first example, which looks 49 days ahead
    return {
        f"From start to the window on screen, median of {STARTS}": f"{statistics.median(starts):.2f} s",
        f"Longest stall of the window while optimising, worst of {len(WEEKS)} weeks": f"{max(stalls):.0f} ms",
        "Longest stall of the window while a 49-day outlook is optimised": f"{ahead:.0f} ms",
    }


def probe(*arguments: str) -> float:
    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {"BOMBEIO_HOME": home}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program is not compiled at each start
        if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
            environment["QT_QPA_PLATFORM"] = "offscreen"
        command = [sys.executable, "-m", "tests.benchmark.window", str(time.time()), *arguments]
        return float(subprocess.check_output(command, env=environment, cwd=ROOT, timeout=20 * TIME_LIMIT))


def _run_program(launched: float, figure: str, path: Path | None) -> None:
    from desktopapp.gui import app
    from desktopapp.gui.shell import main_window

    def on_first_paint(window, _event):
        from PySide6.QtCore import QTimer

        if not painted:
            painted.append(True)
            if figure == "start":
                QTimer.singleShot(0, lambda: _finish(window, time.time() - launched))
            elif figure == "survey":
                QTimer.singleShot(1000, lambda: _watch_a_survey(window))
            else:
                QTimer.singleShot(1000, lambda: _watch_a_run(window))

    painted = []
    main_window.MainWindow.paintEvent = on_first_paint
    app.run(path)


def _watch_a_run(window) -> None:
    """From the click until the result has been painted, explained and autosaved."""
    from PySide6.QtCore import QTimer

    report = _heartbeat(window)
    window.session.preferences.time_limit = TIME_LIMIT
    window.commands.optimise.trigger()
    window.session.runner.running_changed.connect(lambda: QTimer.singleShot(1500, report))


def _watch_a_survey(window) -> None:
    """From the click on Search until every start of an outage has been tried."""

    def follow():
        if search.survey.is_complete:
            search.changed.disconnect(follow)
            report()

    window.commands.when.trigger()
    dialog, search = window.workspace.slot_dialog, window.session.slot_search
    dialog.subject.setCurrentIndex(dialog.subject.findText(f"A new outage of {SURVEYED_LINE}"))
    dialog.repaint()
    report = _heartbeat(window)
    dialog.search_button.click()
    search.changed.connect(follow)


def _heartbeat(window):
    """Returns what prints the longest gap between beats, and ends the program."""
    from PySide6.QtCore import Qt, QTimer

    def beat():
        beats.append(time.perf_counter())

    def report():
        _finish(window, 1000 * max(later - earlier for earlier, later in pairwise(beats)))

    beats = [time.perf_counter()]
    heart = QTimer(window, interval=1, timerType=Qt.TimerType.PreciseTimer)
    heart.timeout.connect(beat)
    heart.start()
    return report


def _finish(window, figure: float) -> None:
    print(figure)
    window.session.document.undo_stack.setClean()
    window.close()


if __name__ == "__main__":
    if len(sys.argv) > 1:
        _run_program(float(sys.argv[1]), sys.argv[2], Path(sys.argv[3]) if len(sys.argv) > 3 else None)
    else:
        print(*(f"{what}: {figure}" for what, figure in measure().items()), sep="\n")
