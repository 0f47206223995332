"""What depends on timing. The sequence model takes these conditions on as they prove to matter."""

from typing import NamedTuple

from desktopapp.domain.model.restrictions import Side


class Level(NamedTuple):
    """A tank keeps one of its limits, this fraction of a period after a boundary."""

    boundary: int
    fraction: float
    side: Side
    tank: int


class Motion(NamedTuple):
    """A line pumps at least once between two boundaries."""

    start: int
    end: int
    while_mixed: bool
    line: int


Condition = Level | Motion


def subject(condition: Condition) -> tuple[int, int]:
    """The same for all the conditions on one side of a tank, or on one line."""
    return (condition.side, condition.tank) if isinstance(condition, Level) else (0, condition.line)
