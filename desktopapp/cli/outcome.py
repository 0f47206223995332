"""What `solve` or `check` found, before it is put as JSON or as text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from desktopapp.domain.assessment import Assessment, Status
from desktopapp.domain.diagnosis.cause import Cause
from desktopapp.domain.diagnosis.causes import causes
from desktopapp.domain.diagnosis.offsets import Offset, offsets
from desktopapp.domain.problems import Message, Place, Problem
from desktopapp.domain.replay import Violation
from desktopapp.presentation.sentences import explanation, violation_sentence

if TYPE_CHECKING:
    from desktopapp.optimiser.remedies import Remedy

# Each offset is checked by a replay, and the time limit has to hold for a huge plan that breaks everything.
_MOST_REPLAYED_CELLS = 250_000
_MOST_WITH_CAUSES = 500


@dataclass(frozen=True)
class Outcome:
    assessment: Assessment | None  # None for bad input
    problems: tuple[Problem, ...]
    seconds: float = 0.0
    first_schedule_seconds: float | None = None
    written: tuple[Path, ...] = ()
    unwritten: bool = False  # a file that was asked for could not be written
    remedies: "tuple[Remedy, ...] | None" = None  # None unless they were asked for
    cell_of: Callable[[Place | None], str | None] = lambda _: None  # in the file that was read
    imported: Sequence[dict[str, str]] = ()  # what the file changes in the plan given as --network
    left_out: tuple[tuple[str, Message], ...] = ()  # the cell of each row that does not count, and why
    layout: str = ""  # the name of the taught layout that the file was read with

    @property
    def status(self) -> Status:
        return Status.INVALID if self.assessment is None else self.assessment.status

    @property
    def exit_status(self) -> int:
        if self.assessment is None or self.unwritten:
            return 2
        return 1 if self.assessment.replay and self.assessment.replay.violations else 0


@dataclass(frozen=True)
class Explained:
    violation: Violation
    message: str
    causes: tuple[Cause, ...] = ()
    offsets: tuple[Offset, ...] = ()


def explain(assessment: Assessment) -> list[Explained]:
    """Every violation in words. The earliest have offsets too, as many as the plan's size allows."""
    played = assessment.replay
    if played is None:
        return []
    model = played.model
    affordable = max(1, _MOST_REPLAYED_CELLS // (model.periods * (len(model.lines) + len(model.tanks))))
    return [
        Explained(
            each,
            explanation(assessment, each),
            causes(assessment, each),
            offsets(assessment.scenario.plan, played, each) if index < affordable else (),
        )
        if index < _MOST_WITH_CAUSES
        else Explained(each, violation_sentence(played, each))
        for index, each in enumerate(played.violations)
    ]
