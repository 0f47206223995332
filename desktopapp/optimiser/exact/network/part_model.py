"""A few of a network's lines on their own. The other lines cost nothing, and do whatever suits these few."""

from collections.abc import Set
from dataclasses import replace

import numpy as np

from desktopapp.domain.model import Model, Storage, TankKey
from desktopapp.domain.model.restrictions import Limit, Side, Source
from desktopapp.optimiser.exact.network.balances import Balance, Network
from desktopapp.optimiser.exact.network.cuts import connected_groups, held_in

Needs = dict[Side, np.ndarray]  # as a balance's

_UNLIMITED = 1e12  # m³
_SOURCE = Source("the rest of the network")


def part_model(network: Network, lines: Set[int]) -> Model:
    """Any schedule that is valid for the network is valid for this, once its other lines are left out."""
    model, needs = network.model, needs_of_part(network, lines)
    tanks = (
        each.tank
        if all(link.line in lines for link in each.links)
        else _stand_in(each.tank, needs[each.tank.key])
        for each in network.balances
        if each.tank.key in needs
    )
    return replace(model, lines=tuple(model.lines[index] for index in sorted(lines)), tanks=tuple(tanks))


def needs_of_part(network: Network, lines: Set[int]) -> dict[TankKey, Needs]:
    """What each tank of these lines needs of them: the most that any group of sites around it does."""
    model, found = network.model, {}
    for product in model.products:
        balances = {each.tank.key.site: each for each in network.balances if each.product == product}
        own = {site for site, each in balances.items() if any(link.line in lines for link in each.links)}
        others = [n for index, n in enumerate(model.lines) if index not in lines and product in n.products]
        for site in own:
            around = [n for n in others if {n.origin, n.destination} & own <= {site}]
            groups = [[balances[s] for s in sorted(group)] for group in connected_groups([site], around)]
            found[TankKey(site, product)] = {
                side: np.max([_need(network, lines, group, side) for group in groups], axis=0)
                for side in Side
            }
    return found


def _need(network: Network, lines: Set[int], group: list[Balance], side: Side) -> np.ndarray:
    """By boundary, what the group needs of the part's lines when the others have done all that they can."""
    need, product = sum(balance.need_array[side] for balance in group), group[0].product
    links = {link for balance in group for link in balance.links if link.line not in lines}
    for link in sorted(link for link in links if link.helps(side)):
        track = network.tracks[link.line]
        line, most = track.line, np.inf
        if product not in line.products or (link.line, not link.inward) in links:
            most = held_in(line, product) if link.inward else line.volume - held_in(line, product)
        need -= np.minimum(most, np.array(track.most_volume) * line.lot)
    return np.asarray(need)


def _stand_in(tank: Storage, needs: Needs) -> Storage:
    """A tank whose level is what the part's lines have moved."""
    limits = (
        Limit(tank.key, range(period, period + 1), side, side * need, closing=True, source=_SOURCE)
        for side in Side
        for period, need in enumerate(needs[side][1:].tolist())
    )
    return Storage(tank.key, tank.periods, 0.0, -_UNLIMITED, _UNLIMITED, restrictions=tuple(limits))
