"""What a named tank receives and sends, as it is issued."""

from collections.abc import Iterable
from dataclasses import dataclass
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
