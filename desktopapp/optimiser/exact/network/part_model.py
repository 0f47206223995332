"""A few of a network's lines on their own. The other lines cost nothing, and do whatever suits these few."""

from collections.abc import Set
from dataclasses import replace

import numpy as np

from desktopapp.domain.model import Blend, Line, Model, Storage, TankKey
from desktopapp.domain.model.restrictions import (
    InterfaceCost,
    Limit,
    NoStart,
    RunLength,
    RunningCost,
    Side,
    Source,
    StartCost,
)
from desktopapp.optimiser import clock
from desktopapp.optimiser.exact.network.balances import Balance
from desktopapp.optimiser.exact.network.cuts import connected_groups, held_in
from desktopapp.optimiser.exact.network.whole import Network
from desktopapp.optimiser.tuning.run import GROUP_WORK

Needs = dict[Side, np.ndarray]  # as a balance's

_NOT_OF_A_PART = (InterfaceCost, RunningCost, StartCost, RunLength, NoStart)
_UNLIMITED = 1e12  # m³
_SOURCE = Source("the rest of the network")


def part_model(network: Network, lines: Set[int]) -> Model:
    """Any valid schedule is valid for this too, once its other rows are left out. It costs its interfaces."""
    model, needs = network.model, needs_of_part(network, lines)
    tanks = (
        each.tank
        if all(link.track in lines for link in each.links)
        else _stand_in(each.tank, needs[each.tank.key])
        for each in network.stocks
        if each.tank.key in needs
    )
    own = (_without(network.tracks[n].line, _NOT_OF_A_PART) for n in sorted(lines))
    return replace(
        model,
        lines=tuple(own),
        tanks=tuple(tanks),
        blends=(),
        couplings=(),
        volume_weight=0,
        interface_weight=1,
    )


def with_free_interfaces(model: Model) -> Model:
    lines = tuple(_without(line, (InterfaceCost,)) for line in model.lines)
    return replace(model, lines=lines, interface_weight=0)


def _without(line: Line, kinds: tuple[type, ...]) -> Line:
    return replace(line, restrictions=tuple(n for n in line.restrictions if not isinstance(n, kinds)))


def needs_of_part(network: Network, lines: Set[int]) -> dict[TankKey, Needs]:
    """What each tank of these lines needs of them: the most that any group of sites around it does."""
    model, found = network.model, {}
    for product in model.products:
        balances = {each.tank.key.site: each for each in network.stocks if each.product == product}
        own = {site for site, each in balances.items() if any(link.track in lines for link in each.links)}
        others = [n for n in model.lines if network.unit_of[n.name] not in lines and product in n.products]
        for site in own:
            around = [n for n in others if {n.origin, n.destination} & own <= {site}]
            groups = [[balances[s] for s in sorted(group)] for group in connected_groups([site], around)]
            clock.charge(GROUP_WORK * len(groups))
            found[TankKey(site, product)] = {
                side: np.max([_need(network, lines, group, side) for group in groups], axis=0)
                for side in Side
            }
    return found


def _need(network: Network, lines: Set[int], group: list[Balance], side: Side) -> np.ndarray:
    """By boundary, what the group needs of the part's lines when the others have done all that they can."""
    need, product = sum(balance.need_array[side] for balance in group), group[0].product
    sites = {balance.tank.key.site for balance in group}
    links = (link for balance in group for link in balance.links if link.track not in lines)
    helping = {network.tracks[n.track].route.name: n for n in links if n.helps(side)}  # once for all its legs
    for link in helping.values():
        track = network.tracks[link.track]
        line, most = track.line, np.inf
        carried = any(product in way.products for way in network.model.units[track.unit].routes)
        if not isinstance(track.route, Blend) and (not carried or {line.origin, line.destination} <= sites):
            most = held_in(line, product) if link.inward else line.volume - held_in(line, product)
        need -= np.minimum(most, link.share * line.lot * np.array(track.most_volume))
    return np.asarray(need)


def _stand_in(tank: Storage, needs: Needs) -> Storage:
    """A tank whose level is what the part's lines have moved."""
    limits = (
        Limit(tank.key, range(period, period + 1), side, side * need, closing=True, source=_SOURCE)
        for side in Side
        for period, need in enumerate(needs[side][1:].tolist())
    )
    return Storage(tank.key, tank.periods, 0.0, -_UNLIMITED, _UNLIMITED, restrictions=tuple(limits))
