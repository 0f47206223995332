"""How a run is going, on standard error."""

import threading
import time

from desktopapp.cli.console import ProgressLine, complain
from desktopapp.domain.assessment import Status
from desktopapp.optimiser.result import Result
from desktopapp.presentation.language import tr

_TICK = 1.0  # seconds


class Progress:
    """One line that a terminal keeps up to date or, if `verbose`, a line for each piece of news."""

    def __init__(self, started: float, verbose: bool) -> None:
        self._started, self._verbose = started, verbose
        self._line, self._news = ProgressLine(), ""
        self._ended, self._lock = threading.Event(), threading.Lock()
        self._ticker = threading.Thread(target=self._tick, daemon=True)

    def __enter__(self) -> "Progress":
        self._ticker.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._ticker.join()
        self._line.clear()

    def note(self, best: Result) -> None:
        earlier, self._news = self._news, _news(best)
        if self._verbose and self._news != earlier:
            complain(f"{tr('{seconds} s', seconds=round(self._seconds, 1)):>8}  {self._news}")
        self._redraw()

    @property
    def _seconds(self) -> float:
        return time.monotonic() - self._started

    def _tick(self) -> None:
        while not self._ended.wait(_TICK):
            self._redraw()

    def _redraw(self) -> None:
        if self._news and not self._verbose:
            elapsed = tr("{seconds} s", seconds=int(self._seconds))
            with self._lock:
                self._line.update(f"{elapsed}  {self._news} {tr('Ctrl+C stops and keeps it.')}")


def _news(best: Result) -> str:
    if best.status is Status.INFEASIBLE:
        return tr("No schedule can keep every rule. Seeking the closest.")
    if best.status not in (Status.OPTIMAL, Status.FEASIBLE):
        return tr("No valid schedule found yet.")
    if best.bound:
        return tr(
            "Best so far: {cost:.0f}. None can cost less than {bound:.0f}.", cost=best.cost, bound=best.bound
        )
    return tr("Best so far: {cost:.0f}.", cost=best.cost)
