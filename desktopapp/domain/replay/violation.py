"""What a schedule breaks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby

from desktopapp.domain.model import TankKey
from desktopapp.domain.model.restrictions import Breach, Coupling, Restriction
from desktopapp.domain.replay.steps import Fault


@dataclass(frozen=True)
class Violation:
    """One episode: consecutive periods in which one tank, line or blend breaks one rule."""

    kind: Breach
    first: int
    last: int
    worst: int  # the period in which the amount is reached
    amount: float = 0.0
    tank: TankKey | None = None
    pipeline: str | None = None
    # Its true times. One that lasts to the end of the model ends there.
    start: float = field(default=0.0, compare=False)
    end: float = field(default=0.0, compare=False)
    worst_time: float = field(default=0.0, compare=False)
    restriction: Restriction | None = field(default=None, compare=False)  # None for a tank's own limits


def violations_of(faults: Iterable[Fault], now: int) -> Iterator[Violation]:
    """What was broken before `now` is past mending."""
    broken: dict[tuple[object, ...], dict[int, Fault]] = defaultdict(dict)
    for fault in (fault for fault in faults if fault.period >= now):
        coupled = fault.restriction.source if isinstance(fault.restriction, Coupling) else None
        broken[fault.route, fault.kind, coupled].setdefault(fault.period, fault)
    for by_period in broken.values():
        for periods in episodes(by_period):
            (route, first, kind, restriction), last = by_period[periods[0]], periods[-1]
            yield Violation(kind, first, last, first, 0.0, None, route, first, last + 1, first, restriction)


def episodes(periods: Iterable[int]) -> Iterator[list[int]]:
    for _, group in groupby(enumerate(sorted(periods)), key=lambda item: item[1] - item[0]):
        yield [period for _, period in group]
