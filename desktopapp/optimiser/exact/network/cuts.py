"""Groups of sites that cannot last the plan without a new batch on one of the lines across their edge.

The sequence model implies these, but its linear relaxation does not: there a tenth of an interface buys
a tenth of a week's pumping. They are what makes the proof quick.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from desktopapp.domain.model import TOLERANCE, Line
from desktopapp.domain.model.restrictions import Side
from desktopapp.optimiser.exact.network.balances import Network

_MOST_GROUPS = 600  # for each product


class Cut(NamedTuple):
    """One of these lines must deliver (inward) or send the product in a batch that costs an interface."""

    product: str
    inward: bool
    lines: frozenset[int]


def cuts(network: Network) -> list[Cut]:
    found = []
    for product in network.model.products:
        needs = set(_needs(network, product))
        for cut in sorted(needs, key=lambda cut: (cut.inward, sorted(cut.lines))):
            if not any(other.inward == cut.inward and other.lines < cut.lines for other in needs):
                found.append(cut)
    return found


def _needs(network: Network, product: str) -> Iterator[Cut]:
    model = network.model
    spare, room = {}, {}  # by site and boundary, if nothing is pumped
    for balance in network.balances:
        if balance.product == product:
            site = balance.tank.key.site
            spare[site], room[site] = (-np.array(balance.needs[side]) for side in (Side.LOW, Side.HIGH))
    lines = {index: line for index, line in enumerate(model.lines) if product in line.products}
    for group in connected_groups(list(spare), list(lines.values())):
        held = sum(held_in(n, product) for n in model.lines if n.destination in group)
        entering = {i: n for i, n in lines.items() if n.destination in group and n.origin not in group}
        short = np.min(sum(spare[site] for site in group)) + held < -len(group) * TOLERANCE
        if short and all(line.at_pump != product for line in entering.values()):
            yield Cut(product, True, frozenset(entering))
        if np.min(sum(room[site] for site in group)) < -len(group) * TOLERANCE:
            yield from _ways_out(product, group, lines, -np.min(sum(room[site] for site in group)))


def _ways_out(product: str, group: frozenset[str], lines: dict[int, Line], surplus: float) -> Iterator[Cut]:
    """A line inside the group can hold some of the surplus. If that may be enough, it is a way out too."""
    leaving = {i: n for i, n in lines.items() if n.origin in group and n.destination not in group}
    if any(line.at_pump == product for line in leaving.values()):
        return
    inside = {i: n for i, n in lines.items() if n.origin in group and n.destination in group}
    holds = {i: n.volume - held_in(n, product) for i, n in inside.items()}
    ways = set(leaving)
    for index in sorted(inside, key=lambda index: (inside[index].at_pump != product, holds[index])):
        if holds[index] < surplus - len(group) * TOLERANCE:
            surplus -= holds[index]
        elif inside[index].at_pump == product:
            return
        else:
            ways.add(index)
    yield Cut(product, False, frozenset(ways))


def held_in(line: Line, product: str) -> float:
    return sum(volume for parcel, volume in line.fill if parcel == product)


def connected_groups(sites: list[str], lines: list[Line]) -> list[frozenset[str]]:
    """The smallest first."""
    groups = [frozenset([site]) for site in sites]
    seen = set(groups)
    for group in groups:
        for line in lines:
            larger = group | {line.origin, line.destination}
            if len(larger) == len(group) + 1 and larger not in seen and len(groups) < _MOST_GROUPS:
                seen.add(larger)
                groups.append(larger)
    return groups
