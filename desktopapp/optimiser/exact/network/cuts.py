"""Groups of sites that cannot last the plan without a new batch on one of the lines across their edge.

The sequence model implies these, but its linear relaxation does not: there a tenth of an interface buys
a tenth of a week's pumping. They are what makes the proof quick.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from desktopapp.domain.model import TOLERANCE, Blend, Line
from desktopapp.domain.model.restrictions import Side
from desktopapp.optimiser.exact.network.whole import Network
from desktopapp.optimiser.tuning import exact as tuning


class Cut(NamedTuple):
    """One of these lines must deliver (inward) or send the product in a batch that costs an interface."""

    product: str
    inward: bool
    lines: frozenset[int]
    reversible: frozenset[int] = frozenset()  # or else one of these pipes must turn round with it


def cuts(network: Network) -> list[Cut]:
    found = []
    for product in network.model.products:
        needs = set(_needs(network, product))
        for cut in sorted(needs, key=lambda cut: (cut.inward, sorted(cut.lines), sorted(cut.reversible))):
            if not any(other != cut and _implies(other, cut) for other in needs):
                found.append(cut)
    return found


def _implies(one: Cut, other: Cut) -> bool:
    return one.inward == other.inward and one.lines <= other.lines and one.reversible <= other.reversible


def _needs(network: Network, product: str) -> Iterator[Cut]:
    """Pipes are taken in the direction in which they last ran, and blends do all that they can."""
    spare, room = {}, {}  # by site and boundary, if no line pumps
    for balance in (each for each in network.stocks if each.product == product):
        site = balance.tank.key.site
        spare[site], room[site] = (-np.array(balance.needs[side]) for side in (Side.LOW, Side.HIGH))
        for link in balance.links:
            if isinstance((track := network.tracks[link.track]).route, Blend):
                eased = spare if link.inward else room
                eased[site] += link.share * track.line.lot * np.array(track.most_volume)
    pipes = {index: pipe.routes[0] for index, pipe in enumerate(network.model.pipes)}
    lines = {index: line for index, line in pipes.items() if product in line.products}
    turning = {
        index: {n.origin, n.destination} for index, n in pipes.items() if network.tracks[index].reversible
    }
    for group in connected_groups(list(spare), list(lines.values())):
        held = sum(held_in(line, product) for line in pipes.values() if line.destination in group)
        entering = {i: n for i, n in lines.items() if n.destination in group and n.origin not in group}
        short = np.min(sum(spare[site] for site in group)) + held < -len(group) * TOLERANCE
        if short and all(line.at_pump != product for line in entering.values()):
            across = (index for index, ends in turning.items() if len(ends & group) == 1)
            yield Cut(product, True, frozenset(entering), frozenset(across))
        if (surplus := -np.min(sum(room[site] for site in group))) > len(group) * TOLERANCE:
            touching = frozenset(index for index, ends in turning.items() if ends & group)
            yield from (
                cut._replace(reversible=touching) for cut in _ways_out(product, group, lines, surplus)
            )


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
            if len(larger) == len(group) + 1 and larger not in seen and len(groups) < tuning.MOST_GROUPS:
                seen.add(larger)
                groups.append(larger)
    return groups
