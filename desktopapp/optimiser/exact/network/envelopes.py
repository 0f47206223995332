"""The least and the most of each product that a line can have sent, or delivered, as time goes by.

Straight bounds on these hold whenever a batch begins, so they time a line's batches with no checkpoint.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from desktopapp.domain.model import TankKey
from desktopapp.domain.model.restrictions import Side
from desktopapp.optimiser.exact.network.cuts import held_in
from desktopapp.optimiser.exact.network.part_model import needs_of_part
from desktopapp.optimiser.exact.network.whole import Network
from desktopapp.optimiser.tuning import exact as tuning

_SLACK = 1e-6  # lots; rows that only tighten need not come nearer to the solver's tolerance


class Edge(NamedTuple):
    start: float  # lots
    slope: float  # lots a period; never negative


class Envelope(NamedTuple):
    lower: list[Edge]
    upper: list[Edge]
    most: float  # by the end


Envelopes = dict[tuple[str, bool], Envelope]  # by product and end (True is the far one)


def envelopes_of(network: Network, index: int) -> Envelopes:
    track, needs, found = network.tracks[index], needs_of_part(network, {index}), {}
    line, possible = track.line, np.array(track.most_volume)
    for product in line.products:
        origin, destination = needs[TankKey(line.origin, product)], needs[TankKey(line.destination, product)]
        held, rest = held_in(line, product), line.volume - held_in(line, product)
        sent = (
            np.maximum(origin[Side.HIGH], destination[Side.LOW] - held),
            np.minimum(-origin[Side.LOW], rest - destination[Side.HIGH]),
        )
        delivered = (
            np.maximum(destination[Side.LOW], sent[0] - rest),
            np.minimum(-destination[Side.HIGH], sent[1] + held),
        )
        for far, (least, most) in ((False, sent), (True, delivered)):
            least = np.maximum.accumulate(np.maximum(0, least / line.lot)) - _SLACK
            most = np.minimum.accumulate(np.minimum(possible, most / line.lot)[::-1])[::-1] + _SLACK
            lower = [edge for edge in _edges_under(least) if edge.slope]
            upper = [Edge(-edge.start, -edge.slope) for edge in _edges_under(-most) if -1 < edge.slope < 0]
            found[product, far] = Envelope(
                lower[: tuning.MOST_EDGES], upper[: tuning.MOST_EDGES], float(most[-1])
            )
    return found


def _edges_under(values: np.ndarray) -> list[Edge]:
    """Of their convex hull, the longest first."""
    corners: list[tuple[int, float]] = []
    for time, value in enumerate(values.tolist()):
        while len(corners) > 1:
            (first, low), (second, middle) = corners[-2:]
            if (middle - low) * (time - first) < (value - low) * (second - first) - 1e-9:
                break
            corners.pop()
        corners.append((time, value))
    sides = sorted(pairwise(corners), key=lambda side: side[0][0] - side[1][0])
    slopes = (round((high - low) / (end - start), 6) for (start, low), (end, high) in sides)
    return [Edge(float(np.min(values - slope * np.arange(len(values)))), slope) for slope in slopes]
