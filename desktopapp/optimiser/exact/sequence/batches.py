"""One line's batches in the sequence model: their products, their sizes, and what is delivered."""

from collections import Counter
from itertools import groupby, zip_longest
from typing import NamedTuple

from pulp import lpSum

from desktopapp.optimiser.exact.network.envelopes import Envelopes
from desktopapp.optimiser.exact.network.track import Lineup, Track
from desktopapp.optimiser.exact.sequence.prefix import ByProduct, room, total
from desktopapp.optimiser.solvers.programme import Answer, Expression, Programme

_LEAST_DIVISOR = 0.01  # lots; a row divided by less would be at the mercy of the solver's tolerance


class Shape(NamedTuple):
    products: tuple[str, ...]  # that the batches after batch 0 may have
    fewest: int  # of those batches
    ordered: int
    open: bool  # otherwise the open batch stays empty
    envelopes: Envelopes  # none, where their rows would cost more than they save


class Batches:
    """Batch 0 continues the product at the pump. The last batch is open: any products, in no order."""

    def __init__(self, programme: Programme, track: Track, shape: Shape) -> None:
        self._programme, self._track, self._line = programme, track, track.line
        self._shape = shape
        self._chosen: list[ByProduct] = [{p: 1 for p in self._line.products if p == self._line.at_pump}]
        self.used: list[Expression] = [1]
        self._choose(shape)
        # With a second product in the open batch, the first may return any number of times.
        self._may_return = total(self._chosen[-1:]) - self.used[-1]
        returns = programme.number(track.periods if len(self._chosen[-1]) > 1 else 0)
        programme.require(returns <= track.periods * self._may_return)
        self.interfaces = total(self._chosen[1:]) + returns
        self._lots = [  # by stretch and batch
            [{p: programme.number(most, integer=True) for p in chosen} for chosen in self._chosen]
            for most in (track.most_lots[end] - track.most_lots[start] for start, end in track.stretches)
        ]
        self.sent = self.sent_in(len(track.stretches))
        self._keep_sizes()
        self.ahead = track.fronts + [track.length] * (len(self.sent) - 1)  # of each delivered part, at least
        self.delivered, self.arrived = self._deliver_in_order()
        self.sends, self.delivers = self._summarise()

    def lots_in(self, stretch: int) -> Expression:
        return total(self._lots[stretch])

    def sent_in(self, stretches: int) -> list[ByProduct]:
        """The volume of each batch in the first so many stretches."""
        sizes = [self._track.sizes[start] for start, _ in self._track.stretches[:stretches]]
        return [
            {
                p: lpSum(size * lots[batch][p] for size, lots in zip(sizes, self._lots, strict=False))
                for p in chosen
            }
            for batch, chosen in enumerate(self._chosen)
        ]

    def lineup(self, answer: Answer) -> Lineup:
        """The open batch's products come in no particular order."""
        return tuple(
            tuple(p for batch in stretch for p, lots in batch.items() for _ in range(answer.whole(lots)))
            for stretch in self._lots
        )

    def open_products(self, answer: Answer) -> int:
        return answer.whole(total(self._chosen[-1:]))

    def differs_from(self, lineup: Lineup) -> Expression:
        """It can be 1 or more only for another lineup."""
        programme, most = self._programme, self._track.most_lots[-1]
        lots = [(product, stretch) for stretch, products in enumerate(lineup) for product in products]
        runs = [list(run) for _, run in groupby([(self._line.at_pump, -1), *lots], key=lambda lot: lot[0])]
        places = zip_longest(runs[1:], self._chosen[1:], fillvalue=())
        if any(run and run[0][0] not in chosen for run, chosen in places):  # the floors have ruled it out
            return 1
        signs = [longer := programme.binary()]
        programme.require(lpSum(map(total, self._lots)) >= (len(lots) + 1) * longer)
        for batch, run in enumerate(runs):
            for (product, stretch), count in Counter(lot for lot in run if lot[1] >= 0).items():
                signs.append(fewer := programme.binary())
                programme.require(self._lots[stretch][batch][product] <= most - (most - count + 1) * fewer)
        return lpSum(signs)

    def _choose(self, shape: Shape) -> None:
        """Batches are used in order, each product costs an interface, and neighbours differ and may touch."""
        programme, line = self._programme, self._line
        previous: ByProduct = {line.at_pump: 1}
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
        owed, allowed = line.opening_batch
        programme.require(total(self.sent[:1]) >= track.at_least(owed) * self.used[1])
        if track.at_most(allowed) < track.most_volume[-1]:
            programme.require(total(self.sent[:1]) <= track.at_most(allowed))
        one_lot, everything = min(track.sizes, default=1), track.most_volume[-1]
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

    def _deliver_in_order(self) -> tuple[list[ByProduct], list[Expression]]:
        """Nothing leaves the line before all that is ahead of it. Batch 0 joins the fill's last parcel."""
        programme, track, volume = self._programme, self._track, total(self.sent)
        available: list[ByProduct] = [{product: size} for product, size in track.fill]
        available[-1][self._line.at_pump] += total(self.sent[:1])
        available += self.sent[1:]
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
            batch, behind = index - len(track.fill) + 1, total(parts[index:])
            at_once = batch > 0 and (track.length <= min(track.sizes, default=1) or not parts[index])
            arrived.append(self.used[batch] if at_once else programme.binary())
            if batch > 0:
                programme.require(behind <= total(self.sent[batch:]) - track.length * arrived[index])
            else:
                programme.require(behind <= volume - self.ahead[index] * arrived[index])
            programme.require(behind <= rooms[index] * arrived[index])
            programme.require(arrived[index] <= arrived[index - 1])
        return parts, arrived

    def _summarise(self) -> tuple[ByProduct, ByProduct]:
        """Whether a batch after batch 0 sends each product, and whether one can deliver it."""
        programme, track, first_new = self._programme, self._track, len(self._track.fill)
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
