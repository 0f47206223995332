"""How soon the scheduler's questions are answered."""

import tempfile
import threading
import time
from pathlib import Path

from desktopapp import api
from desktopapp.domain.questions.slots import outage_placing
from desktopapp.domain.questions.why import why
from desktopapp.domain.replay import runs
from desktopapp.domain.rules.outages import Outage
from desktopapp.examples import EXAMPLES
from desktopapp.optimiser.slots import survey_slots
from tests.benchmark.window import SURVEYED_LINE, probe
from tests.optimiser.cases import case

WEEKS = ("steady-1", "tight-1", "peak-1")
HOURS = 12


def slowest_reason(scenario):
    assessment, seconds = api.assess(scenario), []
    for name, lots in scenario.schedule.rows:
        for _, first, end in runs(lots):
            started = time.perf_counter()
            why(assessment, name, range(first, end))
            seconds.append(time.perf_counter() - started)
    return f"{1000 * max(seconds):.0f} ms, the slowest of {len(seconds)}"


def surveyed(scenario):
    """Until every start has an answer. The second look at those that are not proven is left out."""

    def note(survey):
        if survey.best:
            times.setdefault("first", time.monotonic() - started)
        if survey.is_complete:
            times.setdefault("all", time.monotonic() - started)
            stop.set()

    times, stop, started = {}, threading.Event(), time.monotonic()
    placing = outage_placing(scenario.plan, Outage(SURVEYED_LINE), HOURS)
    slots = survey_slots(scenario, placing, on_progress=note, stop=stop).slots
    proven = sum(slot.proven for slot in slots)
    return f"first after {times['first']:.1f} s, all {len(slots)} after {times['all']:.0f} s, {proven} proven"


def longest_stall(scenario):
    with tempfile.TemporaryDirectory() as folder:
        api.save(scenario, path := Path(folder) / "week.xlsx")
        return f"{probe('survey', str(path)):.0f} ms"


def measure():
    weeks = {f"`{name}`": api.solve(case(name)).scenario for name in WEEKS}
    ahead = weeks["a 49-day outlook"] = api.solve(api.load(EXAMPLES[0].path)).scenario
    return {
        "Why this batch, with a 49-day outlook": slowest_reason(ahead),
        **{f"When is best, for {name}": surveyed(scenario) for name, scenario in weeks.items()},
        "Longest stall of the window meanwhile, for `tight-1`": longest_stall(weeks["`tight-1`"]),
    }
