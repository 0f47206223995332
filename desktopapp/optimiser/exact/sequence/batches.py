"""One track's batches in the sequence model: their products, their sizes, and what is delivered."""

import math
from collections import Counter
from itertools import groupby, pairwise, zip_longest
from typing import NamedTuple

from pulp import lpSum

from desktopapp.domain.model import Model
from desktopapp.optimiser.exact.network.envelopes import Envelopes
from desktopapp.optimiser.exact.network.floors import cheapest_interface
from desktopapp.optimiser.exact.network.track import Lineup, Track
from desktopapp.optimiser.exact.sequence.prefix import ByProduct, room, total
from desktopapp.optimiser.solvers.programme import Answer, Expression, Programme
from desktopapp.optimiser.tuning import exact as tuning

_LEAST_DIVISOR = 0.01  # lots; a row divided by less would be at the mercy of the solver's tolerance


class Shape(NamedTuple):
    products: tuple[str, ...]  # that the batches after batch 0 may have
    fewest: int  # of those batches
    ordered: int
    open: bool  # otherwise the open batch stays empty
    envelopes: Envelopes  # none, where their rows would cost more than they save
    fluid: bool  # a batch may be of any volume, and not only of whole lots
    runs: bool  # its starts are counted


class Part(NamedTuple):
    """Of what a line holds."""

    volumes: ByProduct
    holds: ByProduct  # 1 for each product that it may have


class Opening(NamedTuple):
    """How a track finds the line. After a reversal, that is for the solver to decide."""

    fill: list[Part]  # in order of delivery
    at_pump: ByProduct  # 1 for one product, or for none if the leg is never begun

    @classmethod
    def of(cls, track: Track) -> "Opening":
        return cls([Part({p: size}, {p: 1}) for p, size in track.fill], {track.line.at_pump: 1})


class Batches:
    """Batch 0 continues the product at the pump. The last batch is open: any products, in no order."""

    def __init__(self, programme: Programme, track: Track, shape: Shape, opening: Opening) -> None:
        self._programme, self._track, self._line = programme, track, track.line
        self._shape, self._opening = shape, opening
        self._chosen: list[ByProduct] = [
            {p: z for p, z in opening.at_pump.items() if p in track.line.products}
        ]
        self.used: list[Expression] = [lpSum(opening.at_pump.values()) if track.leg else 1]
        self._choose(shape)
        # With a second product in the open batch, the first may return any number of times.
        self._may_return = total(self._chosen[-1:]) - self.used[-1]
        self._returns = programme.number(track.periods if len(self._chosen[-1]) > 1 else 0)
        programme.require(self._returns <= track.periods * self._may_return)
        self.interfaces = total(self._chosen[1:]) + self._returns
        self.lot_sizes, most = zip(*self._kinds_of_lot(), strict=True)
        self._lots = [  # by kind and batch
            [{p: programme.number(count, integer=not shape.fluid) for p in chosen} for chosen in self._chosen]
            for count in most
        ]
        self.sent = self.sent_in(len(self._lots))
        self._keep_sizes()
        # In the first leg, batch 0 joins the fill's last parcel, and every parcel's place is known.
        places = [0.0] * len(opening.fill) + [track.length] if track.leg else track.fronts
        self.first_new = len(places)  # the delivered part that is batch 1
        self.ahead = places + [track.length] * (len(self.sent) - 1)  # of each delivered part, at least
        self._train = self._parts_in_order()
        self.delivered, self.arrived = self._deliver_in_order()
        self.sends, self.delivers = self._summarise()

    def lots_of(self, kind: int) -> Expression:
        return total(self._lots[kind])

    def sent_in(self, kinds: int) -> list[ByProduct]:
        """The volume of each batch in the first so many kinds of lot."""
        kept = list(zip(self.lot_sizes, self._lots, strict=True))[:kinds]
        return [
            {p: lpSum(size * lots[batch][p] for size, lots in kept) for p in chosen}
            for batch, chosen in enumerate(self._chosen)
        ]

    def interface_cost(self, model: Model) -> Expression:
        """Each product of the open batch pays for its cheapest way in: from the batch before, or another."""
        programme, line = self._programme, self._line
        if not line.interface_costs:
            return model.interface_weight * self.interfaces
        costs = [cheapest_interface(model) * self._returns]
        for (before, chosen), used in zip(
            pairwise([self._opening.at_pump, *self._chosen[1:]]), self.used[1:], strict=True
        ):
            first = self._ways_in(before, chosen)
            later = self._ways_in(chosen, chosen) if chosen is self._chosen[-1] else {}
            for behind, choice in before.items():
                programme.require(lpSum(way for (_, q), way in first.items() if q == behind) <= choice)
            for (product, behind), way in later.items():
                programme.require(way + later.get((behind, product), 0) <= chosen[behind])
            ways = [*first.items(), *later.items()]
            for product, choice in chosen.items():
                programme.require(lpSum(way for (p, _), way in ways if p == product) == choice)
            programme.require(lpSum(first.values()) == used)
            costs += [model.interface_cost(line, *pair) * way for pair, way in ways]
        return lpSum(costs)

    def left_inside(self, lot: float) -> list[Part]:
        """At the end, from this pump onwards, in lots of so many m³."""
        parts = zip(self._train, self.delivered, strict=True)
        return [
            Part(
                {p: (size - gone[p]) * (self._line.lot / lot) for p, size in part.volumes.items()}, part.holds
            )
            for part, gone in parts
            if gone
        ][::-1]

    def after_turning(self, track: Track) -> Opening:
        """For the next leg, whose pump has the product that is coming out as this one ends."""
        programme = self._programme
        at_pump = {product: programme.binary() for product in track.contents}
        programme.branch_first += at_pump.values()
        programme.require(lpSum(at_pump.values()) <= self.used[0])
        for product, choice in at_pump.items():
            programme.require(choice <= lpSum(part.holds.get(product, 0) for part in self._train))
            for part, (arrived, passed) in zip(self._train, pairwise([*self.arrived, 0]), strict=True):
                programme.require(choice <= part.holds.get(product, 0) + 1 - arrived + passed)
        return Opening(self.left_inside(track.line.lot), at_pump)

    def lineup(self, answer: Answer) -> Lineup:
        """The open batch's products come in no particular order. Lots that differ are given as slices."""
        track, lot = self._track, self._line.lot
        at_pump = next((p for p, choice in self._opening.at_pump.items() if answer.whole(choice)), None)
        if track.regular:
            sizes = [track.lots[start][0].rate for start, _ in track.stretches]
            stretches = [
                [
                    (p, size)
                    for batch in stretch
                    for p, lots in batch.items()
                    for _ in range(answer.whole(lots))
                ]
                for size, stretch in zip(sizes, self._lots, strict=False)
            ]
            return Lineup(at_pump, tuple(map(tuple, stretches)))
        slices = []
        for product, size in (each for batch in self.sent for each in batch.items()):
            count = round(answer.value(size) * tuning.SLICES, 4)
            slices += [(product, min(1, count - n) * lot / tuning.SLICES) for n in range(math.ceil(count))]
        return Lineup(at_pump, (tuple(slices),))

    def open_products(self, answer: Answer) -> int:
        return answer.whole(total(self._chosen[-1:]))

    def differs_from(self, lineup: Lineup) -> Expression:
        """It can be 1 or more only for another lineup. The track is regular."""
        programme, most = self._programme, self._track.most_lots[-1]
        lots = [(p, stretch) for stretch, each in enumerate(lineup.stretches) for p, _ in each]
        runs = [list(run) for _, run in groupby([(lineup.at_pump, -1), *lots], key=lambda lot: lot[0])]
        places = zip_longest(runs[1:], self._chosen[1:], fillvalue=())
        if any(run and run[0][0] not in chosen for run, chosen in places):  # the floors have ruled it out
            return 1
        signs = [longer := programme.binary()]
        programme.require(lpSum(map(total, self._lots)) >= (len(lots) + 1) * longer)
        for batch, run in enumerate(runs):
            for (product, stretch), count in Counter(lot for lot in run if lot[1] >= 0).items():
                signs.append(fewer := programme.binary())
                has = self._lots[stretch][batch][product or ""]
                programme.require(has <= most - (most - count + 1) * fewer)
        return lpSum(signs)

    def _kinds_of_lot(self) -> list[tuple[float, float]]:
        """Each one's size, and the most that there can be. A regular track has one for each stretch."""
        track, most = self._track, self._track.most_lots
        if self._shape.fluid or not track.periods:
            return [(1.0, track.most_volume[-1])]
        if track.regular:
            return [(track.sizes[start], most[end] - most[start]) for start, end in track.stretches]
        return [(size, most[-1]) for size in track.all_sizes]

    def _ways_in(self, before: ByProduct, chosen: ByProduct) -> dict[tuple[str, str], Expression]:
        """By (product, behind)."""
        pairs = ((p, q) for p in chosen for q in before if p != q and self._line.may_follow(p, q))
        return {pair: self._programme.number(1) for pair in pairs}

    def _choose(self, shape: Shape) -> None:
        """Batches are used in order, each product costs an interface, and neighbours differ and may touch."""
        programme, line = self._programme, self._line
        previous = self._opening.at_pump
        for batch in range(1, shape.ordered + 2):
            is_open = batch > shape.ordered
            products = [p for p in shape.products if any(p != q and line.may_follow(p, q) for q in previous)]
            if is_open and products:
                products = list(shape.products) if shape.open else []
            chosen = {product: programme.binary() for product in products}
            programme.branch_first += chosen.values()  # with the products settled, the rest is easy
            used = count = lpSum(chosen.values())
            if is_open and len(chosen) > 1:
                used = programme.binary()
                programme.require(used <= count)
                for choice in chosen.values():
                    programme.require(choice <= used)
            programme.require(used == 1 if batch <= shape.fewest else used <= self.used[-1])
            for product, choice in chosen.items():
                barred = [z for q, z in previous.items() if q == product or not line.may_follow(product, q)]
                if barred:
                    # With a second product in the open batch, that one may come in between.
                    programme.require(choice + lpSum(barred) <= self.used[-1] + (count - used))
            self._chosen.append(previous := chosen)
            self.used.append(used)

    def _keep_sizes(self) -> None:
        """A chosen product sends a lot or more, and one not chosen sends none. The last may be unfinished."""
        programme, track, line = self._programme, self._track, self._line
        one_lot, everything = track.all_sizes[0], track.most_volume[-1]
        owed, allowed = (0.0, line.most_batch) if track.leg else line.opening_batch
        programme.require(total(self.sent[:1]) >= track.at_least(owed) * self.used[1])
        if track.at_most(allowed) < everything:
            programme.require(total(self.sent[:1]) <= track.at_most(allowed))
        if track.leg:
            programme.require(total(self.sent) >= one_lot * self.used[0])
            for product, choice in self._chosen[0].items():
                programme.require(self.sent[0][product] <= everything * choice)
        least, most = track.at_least(line.least_batch), track.at_most(line.most_batch)
        for batch, chosen in enumerate(self._chosen[1:], 1):
            last = {p: programme.number(1 if least > one_lot else 0) for p in chosen}
            programme.require(total([last]) <= self.used[batch] - lpSum(self.used[batch + 1 : batch + 2]))
            returns = self._may_return if chosen is self._chosen[-1] else 0
            for product, choice in chosen.items():
                size = self.sent[batch][product]
                programme.require(size <= self._most_sent(product) * choice)
                programme.require(size >= one_lot * choice)
                if least > one_lot:
                    programme.require(size >= least * choice - (least - one_lot) * last[product])
                if most < everything - 1e-6:
                    programme.require(size <= most * choice + everything * returns)

    def _most_sent(self, product: str) -> float:
        envelope = self._shape.envelopes.get((product, False))
        return max(0.0, envelope.most) if envelope else self._track.most_volume[-1]

    def _parts_in_order(self) -> list[Part]:
        """Of delivery: the fill, and then the batches."""
        fill, batches = self._opening.fill, list(map(Part, self.sent, self._chosen))
        if self._track.leg:
            return fill + batches
        volumes = {product: size + total(self.sent[:1]) for product, size in fill[-1].volumes.items()}
        return [*fill[:-1], Part(volumes, fill[-1].holds), *batches[1:]]

    def _deliver_in_order(self) -> tuple[list[ByProduct], list[Expression]]:
        """Nothing leaves the line before all that is ahead of it."""
        programme, track, volume = self._programme, self._track, total(self.sent)
        available = [part.volumes for part in self._train]
        rooms = [room(track.most_volume[-1], ahead) for ahead in self.ahead]
        parts = [
            {p: programme.number(most) for p in part} for part, most in zip(available, rooms, strict=True)
        ]
        programme.require(total(parts) == volume)
        for part, sizes in zip(parts, available, strict=True):
            for product in part:
                programme.require(part[product] <= sizes[product])
        arrived: list[Expression] = [1]
        for index in range(1, len(parts)):
            batch, behind = index - self.first_new + 1, total(parts[index:])
            at_once = batch > 0 and (track.length <= track.all_sizes[0] or not parts[index])
            arrived.append(self.used[batch] if at_once else programme.binary())
            if batch > 0:
                programme.require(behind <= total(self.sent[batch:]) - track.length * arrived[index])
            elif track.leg:
                waiting = total(available[:index]) - total(parts[:index])
                programme.require(waiting <= track.length * (1 - arrived[index]))
            else:
                programme.require(behind <= volume - self.ahead[index] * arrived[index])
            programme.require(behind <= rooms[index] * arrived[index])
            programme.require(arrived[index] <= arrived[index - 1])
        return parts, arrived

    def _summarise(self) -> tuple[ByProduct, ByProduct]:
        """Whether a batch after batch 0 sends each product, and whether one can deliver it."""
        programme, track, first_new = self._programme, self._track, self.first_new
        least = track.at_least(self._line.volume + 1e-5) - track.length  # that a new batch can deliver
        sends, delivers = {}, {}
        for product in self._line.products:
            sends[product] = lpSum(batch.get(product, 0) for batch in self._chosen[1:])
            delivers[product] = programme.number(1)
            programme.require(delivers[product] <= sends[product])
            programme.require(delivers[product] <= self.arrived[first_new])
            if least > _LEAST_DIVISOR:
                delivered = lpSum(part.get(product, 0) for part in self.delivered[first_new:])
                programme.require(least * delivers[product] <= delivered)
        return sends, delivers

    @property
    def uses(self) -> ByProduct:
        """1 or more for each product that it pumps, but for the one at the pump as the model starts."""
        return {
            p: sends + self._chosen[0].get(p, 0) * bool(self._track.leg) for p, sends in self.sends.items()
        }
