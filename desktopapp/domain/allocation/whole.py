"""The allocation of a whole schedule."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from desktopapp.domain.allocation.allocated import Allocated
from desktopapp.domain.allocation.farm import LineUp, Stream
from desktopapp.domain.allocation.farms import farms, line_ups_of
from desktopapp.domain.allocation.steady import allocated
from desktopapp.domain.model import Model, TankKey
from desktopapp.domain.orders.tank_moves import TankMove, in_order
from desktopapp.domain.plan import Plan
from desktopapp.domain.replay import Replay


class Realignment(NamedTuple):
    """A line-up that is still to come, and is not as it was issued."""

    stock: TankKey
    new: LineUp
    old: LineUp | None  # the one that it most overlaps


@dataclass(frozen=True)
class Allocation:
    model: Model  # in real volumes
    stocks: Mapping[TankKey, Allocated]  # those whose tanks are named, even if there is only one

    @cached_property
    def shared(self) -> dict[TankKey, Allocated]:
        """The stocks of several tanks."""
        return {key: stock for key, stock in self.stocks.items() if len(stock.farm.tanks) > 1}

    @cached_property
    def tank_moves(self) -> tuple[TankMove, ...]:
        """Earliest first."""
        found = []
        for key, stock in self.shared.items():
            for move in stock.flows:
                start, end = self.model.moment(move.start), self.model.moment(move.end)
                volume = round(move.volume(move.start, move.end), 6)
                if start < end and volume:
                    found.append(
                        TankMove(*key, move.tank, move.stream.partner, move.stream.ship, start, end, volume)
                    )
        return in_order(found)

    def tanks_used(self, key: TankKey, stream: Stream, start: float, end: float) -> tuple[str, ...]:
        """In order of time. An overlap of under a minute is only the rounding of printed times."""
        minute = 1 / (60 * self.model.period_hours)
        line_ups = self.stocks[key].line_ups if key in self.stocks else ()
        overlaps = {n: min(n.end, end) - max(n.start, start) for n in line_ups if n.stream == stream}
        least = min(minute, max(overlaps.values(), default=0.0))
        return tuple(n.tank for n, overlap in overlaps.items() if overlap >= least and overlap > 0)

    def realignments(self, issued: Iterable[TankMove]) -> tuple[Realignment, ...]:
        """Earliest first. A revision that named no tanks has none."""
        earlier, current = line_ups_of(self.model, issued), line_ups_of(self.model, self.tank_moves)
        found = (
            each for key in current if earlier for each in self._new(key, current[key], earlier.get(key, ()))
        )
        return tuple(sorted(found, key=lambda each: each.new.start))

    def _new(
        self, key: TankKey, current: Iterable[LineUp], earlier: Iterable[LineUp]
    ) -> Iterator[Realignment]:
        now, minute = self.stocks[key].farm.now, self.model.minute

        def as_printed(each: LineUp) -> object:
            return each.stream, each.tank, minute(max(each.start, now)), minute(each.end)

        known = set(map(as_printed, earlier))
        for new in current:
            if minute(new.end) > minute(max(new.start, now)) and as_printed(new) not in known:
                overlaps = {
                    n: min(n.end, new.end) - max(n.start, new.start)
                    for n in earlier
                    if n.stream == new.stream
                }
                old = max(overlaps, key=overlaps.__getitem__, default=None)
                yield Realignment(key, new, old if old and overlaps[old] > 0 else None)


def allocate(plan: Plan, played: Replay, issued: Iterable[TankMove] = ()) -> Allocation | None:
    """None for a plan without named tanks. `issued` is the last revision's, of which little is changed."""
    if not any(tank.name for tank in plan.tanks):
        return None
    stocks = {key: allocated(farm) for key, farm in farms(plan, played.real, issued)}
    return Allocation(played.real.model, stocks) if stocks else None
