"""The optimiser in a process of its own, so that a window never waits for its Python or its garbage."""

import contextlib
import math
import multiprocessing
import queue
import signal
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from multiprocessing.process import BaseProcess
from typing import Any

from desktopapp.domain.assessment import assess
from desktopapp.domain.diagnosis.remedies import REMEDY_SECONDS, Remedy
from desktopapp.domain.problems import InvalidPlan, Message, UserError, warning
from desktopapp.domain.questions.slots import SURVEY_SECONDS, Placing, Survey
from desktopapp.domain.scenario import Scenario
from desktopapp.optimiser.result import Options, Result
from desktopapp.optimiser.solvers.child_process import give_way

_POLL = 0.02
_STOP_GRACE = 0.9  # seconds to answer a stop before the process is killed
_TIME_GRACE = 1.8
_STOP = "stop"
_Job = Options | Placing | None  # for a schedule, for the best start, or for remedies


class SolverProcess:
    """Solves one scenario at a time. The process is kept between runs, and ends when this one does."""

    def __init__(self) -> None:
        self._process: BaseProcess | None = None
        self._pipe: Any = None
        self._lock = threading.Lock()

    def warm_up(self) -> None:
        with self._lock:
            if self._process is None or not self._process.is_alive():
                context = multiprocessing.get_context("spawn")
                self._pipe, far_end = context.Pipe()
                self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
                self._process.start()
                far_end.close()

    def solve(
        self,
        scenario: Scenario,
        options: Options = Options(),
        *,
        on_progress: Callable[[Result], None] | None = None,
        stop: threading.Event | None = None,
    ) -> Result:
        """As optimiser.solve.solve. If the process dies or hangs, its best schedule so far is kept."""
        so_far: list[Result] = []

        def note(result: Result) -> None:
            so_far[:] = [result]
            if on_progress:
                on_progress(result)

        if isinstance(answer := self._ask(scenario, options, note, stop), Result):
            return answer
        latest = so_far[0] if so_far else _unsolved(scenario)
        if stop and stop.is_set():
            return latest
        message = Message("The optimiser stopped unexpectedly. The best schedule found until then is kept.")
        return replace(latest, problems=(*latest.problems, warning(message)))

    def remedies(
        self,
        scenario: Scenario,
        *,
        on_remedy: Callable[[Remedy], None] | None = None,
        stop: threading.Event | None = None,
    ) -> tuple[Remedy, ...]:
        """As optimiser.remedies.find_remedies."""
        found: list[Remedy] = []

        def note(remedy: Remedy) -> None:
            found.append(remedy)
            if on_remedy:
                on_remedy(remedy)

        self._ask(scenario, None, note, stop)
        return tuple(found)

    def survey(
        self,
        scenario: Scenario,
        placing: Placing,
        *,
        on_progress: Callable[[Survey], None],
        stop: threading.Event | None = None,
    ) -> Survey:
        """As optimiser.slots.survey_slots. Raises UserError if the process dies or hangs."""
        if isinstance(answer := self._ask(scenario, placing, on_progress, stop), Survey):
            return answer
        raise UserError(Message("The optimiser stopped before every start had been tried."))

    def _ask(
        self,
        scenario: Scenario,
        job: _Job,
        tell: Callable[[Any], None],
        stop: threading.Event | None,
    ) -> object:
        """None if the process died or hung."""
        self.warm_up()
        pipe, answer, final, stop_sent = self._pipe, None, False, False
        give_up_at = time.monotonic() + _longest(job) + _TIME_GRACE
        with contextlib.suppress(EOFError, OSError):
            pipe.send((scenario, job, time.time()))
            while not final and time.monotonic() < give_up_at:
                if stop and stop.is_set() and not stop_sent:
                    pipe.send(_STOP)
                    give_up_at, stop_sent = min(give_up_at, time.monotonic() + _STOP_GRACE), True
                if pipe.poll(_POLL):
                    answer, final = pipe.recv()
                    if not final:
                        tell(answer)
        if not final:
            self.close(wait=0)
            return None
        if isinstance(answer, Exception):
            raise answer
        return answer

    def close(self, wait: float = _STOP_GRACE) -> None:
        with self._lock:
            if self._process is not None:
                self._pipe.close()
                self._process.join(wait)
                self._process.kill()
                self._process.join()
                self._process = None


def _longest(job: _Job) -> float:
    """A run that counts its work takes as long as the machine needs. Stop still ends it."""
    if isinstance(job, Options):
        return job.time_limit if job.has_time_limit else math.inf
    return SURVEY_SECONDS if job else REMEDY_SECONDS


def _unsolved(scenario: Scenario) -> Result:
    assessed = assess(scenario)
    return Result(scenario, assessed.status, assessed.replay.cost if assessed.replay else 0.0, 0.0, 0.0, None)


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    give_way()  # before any thread starts: on Linux each has a priority of its own
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, requests), daemon=True).start()
    from desktopapp.optimiser.remedies import find_remedies
    from desktopapp.optimiser.slots import survey_slots
    from desktopapp.optimiser.solve import prepare, solve

    prepare()
    with contextlib.suppress(OSError):
        while request := requests.get():
            scenario, job, asked_at, stop = request
            tell = partial(_tell, pipe)
            try:
                if job is None:
                    answer: object = len(find_remedies(scenario, on_remedy=tell, stop=stop))
                elif isinstance(job, Placing):
                    answer = survey_slots(scenario, job, on_progress=tell, stop=stop)
                else:
                    left = job.after(max(0.0, time.time() - asked_at))
                    answer = solve(scenario, left, on_progress=tell, stop=stop)
            except (UserError, InvalidPlan) as refusal:
                answer = refusal
            except Exception:
                answer = RuntimeError(traceback.format_exc())
            pipe.send((answer, True))


def _tell(pipe: Any, progress: Result | Remedy | Survey) -> None:
    with contextlib.suppress(OSError):  # the listener has seen the parent go, and stops the run
        pipe.send((progress, False))


def _listen(pipe: Any, requests: queue.SimpleQueue[Any]) -> None:
    """The pipe also closes when the parent is killed, and then the run stops and tidies up."""
    stop = threading.Event()
    with contextlib.suppress(EOFError, OSError):
        while True:
            request = pipe.recv()
            if request == _STOP:
                stop.set()
            else:
                stop = threading.Event()
                requests.put((*request, stop))
    stop.set()
    requests.put(None)
