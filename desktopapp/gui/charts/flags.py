"""What the charts mark as broken: the plan's own violations, and those that are only warnings."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from desktopapp.domain.model.restrictions import BatchSize
from desktopapp.domain.replay import Replay, Violation
from desktopapp.presentation.language import tr
from desktopapp.presentation.sentences import violation_sentence


@dataclass(frozen=True)
class Flag:
    violation: Violation
    played: Replay
    is_error: bool  # or else it shows only on the real lines, or in the outlook

    @cached_property
    def span(self) -> tuple[float, float]:
        """The time to mark. A short batch is found only as the next begins, so the mark goes back over it."""
        violation, size = self.violation, self.violation.restriction
        if isinstance(size, BatchSize):
            line = self.played.lines[violation.pipeline or size.pipeline]
            if line.underway(violation.first).volume < size.least:
                turned = line.leg_at(violation.first).start
                ended = [n for n in line.batches if turned <= n.start and n.end <= violation.first]
                begun = [batch for batch in ended if batch.makes_interface][-1:] or ended[:1]
                if begun:
                    return begun[0].start, max(ended[-1].end, violation.last)
        return violation.start, violation.end

    def covers(self, time: float, reach: float = 0.0) -> bool:
        start, end = self.span
        return start - reach <= time < end + reach

    @property
    def sentence(self) -> str:
        sentence = violation_sentence(self.played, self.violation)
        if self.is_error:
            return sentence
        if self.violation.first >= self.played.model.horizon:
            return tr("After this plan: {violation}", violation=sentence)
        return tr("On the real lines: {violation}", violation=sentence)


def flags_of(played: Replay, shown: Replay) -> Iterator[Flag]:
    """Warnings first, so that errors are painted over them."""
    for each in shown.violations:
        if not any(map(each.overlaps, played.violations)):
            yield Flag(each, shown, is_error=False)
    yield from (Flag(each, played, is_error=True) for each in played.violations)
