"""How soon Stop is obeyed."""

import threading
import time

from desktopapp.api import solve
from tests.benchmark.large_plans import eighty_lines, seventy_days
from tests.optimiser.cases import case

MOMENTS = (0.1, 1.0, 4.0)  # seconds into the run


def delay(scenario, moment):
    stop = threading.Event()
    asked = time.monotonic() + moment
    threading.Timer(moment, stop.set).start()
    solve(scenario, stop=stop)
    return time.monotonic() - asked


def measure():
    plans = {"a hard week": case("second-week-1"), "70 days": seventy_days(), "80 lines": eighty_lines()}
    return {
        f"Stop, {name}, worst of {len(MOMENTS)}": f"{max(delay(plan, moment) for moment in MOMENTS):.2f} s"
        for name, plan in plans.items()
    }
