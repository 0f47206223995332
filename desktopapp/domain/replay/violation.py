"""What a schedule breaks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from desktopapp.domain.model import TOLERANCE, TankKey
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

    @property
    def subject(self) -> tuple[Breach, TankKey | None, str | None]:
        """What is broken and where, which all episodes of one trouble share."""
        return self.kind, self.tank, self.pipeline

    def is_within(self, other: "Violation") -> bool:
        """The other has the same subject, and is at least as long and as large."""
        during = other.first <= self.first and self.last <= other.last
        return self.subject == other.subject and during and self.amount <= other.amount + TOLERANCE

    def overlaps(self, other: "Violation") -> bool:
        return self.subject == other.subject and self.first <= other.last and other.first <= self.last


def new_or_worse(before: Sequence[Violation], after: Iterable[Violation]) -> tuple[Violation, ...]:
    return tuple(each for each in after if not any(map(each.is_within, before)))


def first_of_each(violations: Iterable[Violation]) -> Iterable[Violation]:
    """The first episode of each subject."""
    firsts: dict[object, Violation] = {}
    for each in violations:
        firsts.setdefault(each.subject, each)
    return firsts.values()


def violations_of(faults: Iterable[Fault], now: int) -> Iterator[Violation]:
    """Consecutive faults become one episode. Those before `now` cannot be mended, and are left out."""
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
