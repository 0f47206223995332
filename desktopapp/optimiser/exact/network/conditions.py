"""What depends on timing. The sequence model takes these conditions on as they prove to matter."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from desktopapp.domain.model.restrictions import Side


class Level(NamedTuple):
    """A balance keeps one of its limits, this fraction of a period after a boundary."""

    boundary: int
    fraction: float
    side: Side
    balance: int


class Motion(NamedTuple):
    """A one-way line pumps at least once between two boundaries."""

    start: int
    end: int
    while_mixed: bool
    track: int


@dataclass(frozen=True)
class Ties:
    """Every coupling of just these lines and blends is kept."""

    routes: tuple[str, ...]


Condition = Level | Motion | Ties
Timed = Level | Motion  # those that propagation can use


def timed(conditions: Iterable[Condition]) -> list[Timed]:
    """Earliest first."""
    return sorted(each for each in conditions if isinstance(each, Level | Motion))


def subject(condition: Timed) -> tuple[int, int]:
    """The same for all the conditions on one side of a balance, or on one line."""
    return (condition.side, condition.balance) if isinstance(condition, Level) else (0, condition.track)
