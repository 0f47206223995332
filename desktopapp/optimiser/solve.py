"""The optimiser's entry point: the quick search on one core and the exact method on the other."""

import contextlib
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from desktopapp.domain.problems import Problem, warning
from desktopapp.domain.replay import replay
from desktopapp.domain.scenario import Proof, Scenario, active_locks, fingerprint, status_of
from desktopapp.domain.schedule import Schedule
from desktopapp.domain.validation import checked_model
from desktopapp.optimiser import cbc
from desktopapp.optimiser.deadline import Deadline, Interrupted
from desktopapp.optimiser.exact.refinement import Refinement
from desktopapp.optimiser.incumbent import Incumbent
from desktopapp.optimiser.programme import SolverFailure
from desktopapp.optimiser.result import Options, Result
from desktopapp.optimiser.search.compiled import kernel
from desktopapp.optimiser.search.rounds import Search
from desktopapp.optimiser.task import future_of, joined, remaining_task


def solve(
    scenario: Scenario,
    options: Options = Options(),
    *,
    on_progress: Callable[[Result], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    started = time.monotonic()
    model = checked_model(scenario.plan)
    current, locks = scenario.schedule or Schedule(), active_locks(model, scenario.locks)
    task = remaining_task(model, current, locks)
    past_cost = replay(model, joined(model, current, Schedule())).cost
    mark = fingerprint(model, current, locks)
    first: list[float] = []
    problems: list[Problem] = []

    def result(incumbent: Incumbent) -> Result:
        schedule = joined(model, current, incumbent.best.schedule)
        played, seconds = replay(model, schedule), time.monotonic() - started
        bound = None if incumbent.impossible else min(incumbent.bound, incumbent.cost_to_beat) + past_cost
        if not first and not played.violations:
            first.append(seconds)
        found = replace(scenario, schedule=schedule, proof=Proof(mark, bound))
        return Result(
            found,
            status_of(played, bound),
            played.cost,
            bound,
            seconds,
            min(first, default=None),
            tuple(problems),
        )

    def report(incumbent: Incumbent) -> None:
        latest = result(incumbent)
        if on_progress:
            on_progress(latest)

    incumbent = Incumbent(task, future_of(model, current), report)
    done, warmed = threading.Event(), threading.Event()
    deadline = Deadline(options.time_limit, incumbent.proven_best, done, *([stop] if stop else []))

    def search() -> None:
        while not (loaded := kernel()) and not deadline.over:
            warmed.set()
            time.sleep(0.1)
        if loaded:
            searcher, after = Search(incumbent, loaded, 1), 0
            while not deadline.over and after < 3:
                searcher.round(deadline)
                after += incumbent.impossible
                warmed.set()
        warmed.set()

    with ThreadPoolExecutor(1) as pool:
        searching = pool.submit(search)
        warmed.wait(0.5)
        try:
            with contextlib.suppress(Interrupted):
                Refinement(incumbent, cbc.solve, deadline).run()
        except SolverFailure as failure:
            problems.append(warning(failure.message))
        searching.result()
    return result(incumbent)


def prepare() -> None:
    kernel()
