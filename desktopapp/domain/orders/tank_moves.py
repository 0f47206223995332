"""What a named tank receives and sends, as it is issued."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime


@dataclass(frozen=True, order=True)
class TankMove:
    """One flow at one rate, into or out of one tank. Times are to the second."""

    site: str
    product: str
    tank: str
    pipeline: str  # or blend; empty for production, demand and ships
    ship: str  # the name of a movement that has one
    start: datetime
    end: datetime
    volume: float  # negative when it leaves the tank


def in_order(moves: Iterable[TankMove]) -> tuple[TankMove, ...]:
    return tuple(sorted(moves, key=lambda move: (move.start, move)))


def sites_that_differ(old: Iterable[TankMove], new: Iterable[TankMove]) -> tuple[str, ...]:
    """Those where a flow has another tank or time. Empty if the older revision named no tanks."""
    before, after = ({replace(move, volume=0) for move in moves} for moves in (old, new))
    return tuple(sorted({move.site for move in before ^ after})) if before else ()
