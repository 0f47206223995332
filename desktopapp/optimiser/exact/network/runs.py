"""The rows on a track's starts, which the sequence model and the timing model share."""

from collections.abc import Sequence

from pulp import lpSum

from desktopapp.optimiser.exact.network.track import Track
from desktopapp.optimiser.solvers.programme import Expression, Programme


def keep_runs(programme: Programme, track: Track, pumps: Sequence[Expression]) -> dict[int, Expression]:
    """`pumps` is 1 for each period in which it pumps. Returns its starts by period, not yet charged for."""
    line, starts = track.line, dict[int, Expression]()
    live = [period for period in range(track.periods) if period not in line.paused]  # a pause ends no run
    before: Expression = int(is_running(track))
    for place, period in enumerate(live):
        starts[period] = programme.number(int(track.open[period] and period not in line.no_start))
        programme.require(starts[period] >= pumps[period] - before)
        recent = live[max(0, place + 1 - line.least_run) : place + 1]
        owed = int(not track.leg and place < line.run_owed)
        programme.require(lpSum(starts[k] for k in recent) + owed <= pumps[period])
        before = pumps[period]
    return starts


def is_running(track: Track) -> bool:
    """As the model starts."""
    return not track.leg and track.line.run > 0
