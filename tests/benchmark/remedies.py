"""How soon the remedies of an impossible week arrive."""

import time

from desktopapp.api import solve
from desktopapp.optimiser.remedies import find_remedies
from tests.optimiser.cases import case


def timed(name):
    closest, arrivals = solve(case(name)).scenario, []
    started = time.monotonic()
    find_remedies(closest, on_remedy=lambda _: arrivals.append(time.monotonic() - started))
    return f"{len(arrivals)}, after {', '.join(f'{seconds:.1f}' for seconds in arrivals)} s"


def measure():
    return {f"Remedies for `{name}`": timed(name) for name in ("impossible-1", "impossible-2")}
