"""A reversible pipe after its last ordered leg. It may turn any number of times, and keeps no order."""

from collections.abc import Sequence
from itertools import compress, pairwise

from pulp import lpSum

from desktopapp.domain.model import Model
from desktopapp.optimiser.exact.network.track import Track
from desktopapp.optimiser.exact.sequence.batches import Part
from desktopapp.optimiser.exact.sequence.prefix import ByProduct
from desktopapp.optimiser.solvers.programme import Expression, Programme

_Ends = tuple[ByProduct, ByProduct]  # sent, and delivered


class Pool:
    """Its volumes are in m³ over the first of its tracks' lot. It begins in that track's direction."""

    def __init__(self, programme: Programme, model: Model, tracks: Sequence[Track], fill: list[Part]) -> None:
        self._programme, self._tracks, self._fill = programme, tracks, fill
        self._scale, self._end = tracks[0].line.lot, model.periods
        self.opened = programme.binary()
        self._uses = [{product: programme.binary() for product in each.line.products} for each in tracks]
        programme.branch_first.append(self.opened)
        self._moved: dict[float, list[_Ends]] = {}
        for track, uses, (sent, _) in zip(tracks, self._uses, self._by(self._end), strict=True):
            most = track.most_volume[-1] * track.line.lot / self._scale
            for product, used in uses.items():
                programme.require(used <= self.opened)
                programme.require(sent[product] <= most * used)
            prices = (lot.price / lot.size for lots in compress(track.lots, track.open) for lot in lots)
            programme.charge(min(prices, default=0) * self._scale / track.line.lot * lpSum(sent.values()))
        self._pay_for_products(model)
        self._fill_before_crossing()

    def moved(self, way: int, product: str, time: float, delivered: bool) -> Expression:
        """In that direction's own lots."""
        if time <= 0:
            return 0
        return self._by(time)[way][delivered].get(product, 0) * (self._scale / self._tracks[way].line.lot)

    def products(self) -> list[tuple[str, str, Expression]]:
        """(route, product, 1 if it may be pumped)."""
        ways = zip(self._tracks, self._uses, strict=True)
        return [(track.route.name, *each) for track, uses in ways for each in uses.items()]

    def finish(self) -> None:
        """What has moved only grows, and no faster than the pumps allow."""
        nothing: list[_Ends] = [({}, {})] * len(self._tracks)
        for (start, earlier), (end, later) in pairwise([(0, nothing), *sorted(self._moved.items())]):
            busy = []
            for track, before, after in zip(self._tracks, earlier, later, strict=True):
                for old, new in zip(before, after, strict=True):
                    for product, amount in old.items():
                        self._programme.require(amount <= new[product])
                pumped = lpSum(after[0].values()) - lpSum(before[0].values())
                busy.append(pumped * (self._scale / track.line.lot))
            self._programme.require(lpSum(busy) <= end - start)

    def _by(self, time: float) -> list[_Ends]:
        if time not in self._moved:
            programme = self._programme
            self._moved[time] = ways = [
                (
                    {product: programme.number(None) for product in track.line.products},
                    {product: programme.number(None) for product in track.contents},
                )
                for track in self._tracks
            ]
            for sent, delivered in ways:
                programme.require(lpSum(sent.values()) == lpSum(delivered.values()))
            for product in self._tracks[0].contents:
                programme.require(
                    self._held(product) + lpSum(s.get(product, 0) - d[product] for s, d in ways) >= 0
                )
        return self._moved[time]

    def _held(self, product: str) -> Expression:
        return lpSum(part.volumes.get(product, 0) for part in self._fill)

    def _fill_before_crossing(self) -> None:
        """What goes in at one end comes out at the other only after a whole pipe's volume."""
        programme, ways = self._programme, self._by(self._end)
        for track, (sent, delivered), (sent_back, _) in zip(self._tracks, ways, ways[::-1], strict=True):
            crosses, crossed = programme.binary(), {product: programme.number(None) for product in delivered}
            for product, volume in delivered.items():
                programme.require(
                    crossed[product] >= volume - self._held(product) - sent_back.get(product, 0)
                )
            lot, through = track.line.lot / self._scale, lpSum(crossed.values())
            programme.require(through <= track.most_volume[-1] * lot * crosses)
            programme.require(through <= lpSum(sent.values()) - track.length * lot * crosses)

    def _pay_for_products(self, model: Model) -> None:
        """A product's first lot in each direction makes an interface, unless a turn put it at the pump."""
        programme = self._programme
        turns = [programme.number(None) for _ in self._tracks]
        paid = [{product: programme.number(1) for product in uses} for uses in self._uses]
        programme.require(turns[0] >= self.opened)
        programme.require(turns[0] >= turns[1])
        for way, (track, uses) in enumerate(zip(self._tracks, self._uses, strict=True)):
            programme.charge((track.line.reversal_cost + track.line.start_cost) * turns[way])
            programme.require(lpSum(uses.values()) - lpSum(paid[way].values()) <= turns[way])
            for product, used in uses.items():
                others = (other for other in track.contents if other != product)
                cheapest = min((model.interface_cost(track.line, product, n) for n in others), default=0)
                programme.charge(cheapest * paid[way][product])
                held = lpSum(part.holds.get(product, 0) for part in self._fill)
                programme.require(used <= turns[way])
                programme.require(used <= held + lpSum(each.get(product, 0) for each in paid))
