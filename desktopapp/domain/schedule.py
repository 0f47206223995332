"""What each line pumps in each period, and the cells that the scheduler has locked."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple, TypeVar

Lots = tuple[str | None, ...]  # a product, or None for a rest, by period
_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Schedule:
    rows: tuple[tuple[str, Lots], ...] = ()  # sorted by pipeline, so that equal schedules compare equal

    @classmethod
    def of(cls, lots: Mapping[str, Iterable[str | None]]) -> "Schedule":
        return cls(tuple((name, tuple(lots[name])) for name in sorted(lots)))

    def lots(self, pipeline: str, periods: int) -> Lots:
        """A line's row, cut or padded with rests: the plan may have changed since it was scheduled."""
        row = next((lots for name, lots in self.rows if name == pipeline), ())
        return row[:periods] + (None,) * (periods - len(row))

    def with_lots(self, pipeline: str, lots: Iterable[str | None]) -> "Schedule":
        return Schedule.of({**dict(self.rows), pipeline: lots})


class Lock(NamedTuple):
    """This line pumps this product, or rests (None), in this period (counted from 0)."""

    pipeline: str
    period: int
    product: str | None


def stretches(by_period: Iterable[_Value]) -> Iterator[tuple[_Value, int, int]]:
    """Each unbroken stretch of one value, as (value, first boundary, last boundary)."""
    start = 0
    for value, group in groupby(by_period):
        end = start + len(list(group))
        yield value, start, end
        start = end
