"""Remedies for a week that cannot work: each the least of its kind, and checked by solving the whole week."""

import contextlib
import math
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from desktopapp.domain.assessment import Assessment, Status, assess
from desktopapp.domain.diagnosis.cause import Cause
from desktopapp.domain.diagnosis.causes import causes, troubles
from desktopapp.domain.diagnosis.remedies import REMEDY_SECONDS, Remedy, easings
from desktopapp.domain.problems import Message
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.schedule import Schedule
from desktopapp.domain.validation import examine
from desktopapp.optimiser import clock
from desktopapp.optimiser.deadline import Deadline, Interrupted
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.problem.past import future_of, joined
from desktopapp.optimiser.problem.task import remaining_task
from desktopapp.optimiser.run.methods import Methods
from desktopapp.optimiser.solvers import cbc
from desktopapp.optimiser.tuning.run import IDLE

_MOST_REMEDIES = 4
_TRIAL_SECONDS = 2.0  # a trial that is not settled by then counts as failed
_GLANCE_SECONDS = 0.5  # a week that works nearly always shows it sooner, so halving waits no longer
# Going all the way may break something else, as when a ship is cancelled, so smaller steps are tried first.
_FIRST_TRIES = (0.25, 0.5, 1.0)
_MOST_TOGETHER = 3


@dataclass(frozen=True)
class _Way:
    """One of a cause's easings, or the removal of its locks."""

    cause: Cause
    index: int
    steps: int
    instead: int | None = None  # which of the easing's small changes, in place of its steps

    def taken(self, scenario: Scenario, steps: int) -> tuple[Scenario, Message]:
        if self.cause.pipeline:
            locks = frozenset(lock for lock in scenario.locks if lock.pipeline != self.cause.pipeline)
            return replace(scenario, locks=locks), Message("Unlock {pipeline}.", pipeline=self.cause.pipeline)
        easing = easings(scenario.plan, self.cause)[self.index]
        plan, words = easing.step(steps) if self.instead is None else easing.instead[self.instead]
        return replace(scenario, plan=plan), words


def find_remedies(
    scenario: Scenario,
    *,
    on_remedy: Callable[[Remedy], None] | None = None,
    stop: threading.Event | None = None,
    seconds: float = REMEDY_SECONDS,
) -> tuple[Remedy, ...]:
    """For a scenario whose schedule breaks rules. There are none if another schedule would simply do."""
    deadline, found = Deadline(seconds, *([stop] if stop else [])), []
    with contextlib.suppress(Interrupted):
        for remedy in _Trials(assess(scenario), deadline).remedies():
            found.append(remedy)
            if on_remedy:
                on_remedy(remedy)
            if len(found) == _MOST_REMEDIES:
                break
    return tuple(found)


class _Trials:
    def __init__(self, assessment: Assessment, deadline: Deadline) -> None:
        self._assessment, self._scenario, self._deadline = assessment, assessment.scenario, deadline
        self._start = self._scenario.schedule or Schedule()

    def remedies(self) -> Iterator[Remedy]:
        """Single changes, the weightiest cause first. Where none is enough, one change for each trouble."""
        assessment, told = self._assessment, set[Message]()
        found = sorted(troubles(assessment), key=lambda trouble: -trouble.worst.amount)
        if not found or (assessment.status is not Status.INFEASIBLE and self._schedule_for(self._scenario)):
            return
        ranked = [causes(assessment, each.worst) for each in found]
        leading = [trouble.cause for trouble in found if trouble.cause]
        others = [cause for rank in zip_longest(*ranked) for cause in rank if cause and cause not in leading]
        for group in (leading, list(dict.fromkeys(others))):
            for way in (way for cause in group for way in self._ways(cause)):
                if (remedy := self._small_change(way) or self._least([way])) and remedy.message not in told:
                    told.add(remedy.message)
                    yield remedy
            together = [
                ways[-1] if len(ways) > 1 and cause.rule is None else ways[0]
                for cause in leading
                if (ways := self._ways(cause))
            ]
            if (
                group is leading
                and not told
                and 1 < len(together) <= _MOST_TOGETHER
                and (remedy := self._least(together))
            ):
                yield remedy
                return

    def _ways(self, cause: Cause) -> list[_Way]:
        if cause.pipeline:
            return [_Way(cause, 0, 1)]
        return [
            _Way(cause, index, each.steps) for index, each in enumerate(easings(self._scenario.plan, cause))
        ]

    def _small_change(self, way: _Way) -> Remedy | None:
        """Such as one day, or one product: the first that is enough."""
        count = 0 if way.cause.pipeline else len(easings(self._scenario.plan, way.cause)[way.index].instead)
        tried = (self._remedy([replace(way, instead=each)], [1], _GLANCE_SECONDS) for each in range(count))
        return next(filter(None, tried), None)

    def _least(self, ways: Sequence[_Way]) -> Remedy | None:
        """Find amounts that are enough, then bring each in turn down to the least."""
        for share in _FIRST_TRIES:
            amounts = [math.ceil(share * way.steps) for way in ways]
            if best := self._remedy(ways, amounts, _TRIAL_SECONDS if share == 1 else _GLANCE_SECONDS):
                break
        else:
            return None
        for index in range(len(ways)):
            best = self._halve(ways, amounts, index, 0, _GLANCE_SECONDS) or best
            if closer := self._halve(ways, amounts, index, max(0, amounts[index] - 2), _TRIAL_SECONDS):
                best = self._halve(ways, amounts, index, 0, _TRIAL_SECONDS) or closer  # the glances misled
        return best

    def _halve(
        self, ways: Sequence[_Way], amounts: list[int], index: int, too_few: int, seconds: float
    ) -> Remedy | None:
        """Lowers one of the amounts in place. None if no smaller one is enough."""
        best = None
        while amounts[index] - too_few > 1:
            middle = (amounts[index] + too_few) // 2
            if remedy := self._remedy(ways, [*amounts[:index], middle, *amounts[index + 1 :]], seconds):
                best, amounts[index] = remedy, middle
            else:
                too_few = middle
        return best

    def _remedy(self, ways: Sequence[_Way], amounts: Sequence[int], seconds: float) -> Remedy | None:
        eased, words = self._scenario, {}
        # The last rows first, since one that is called off moves those after it.
        for way, steps in sorted(zip(ways, amounts, strict=True), key=lambda pair: -_row(pair[0].cause)):
            eased, words[way] = way.taken(eased, steps)
        if (schedule := self._schedule_for(eased, seconds)) is None:
            return None
        message = words[ways[0]]
        for way in ways[1:]:
            message = Message("{first} Also: {second}", first=message, second=words[way])
        return Remedy(
            message, ways[0].cause, replace(eased, schedule=schedule, proof=None, outlook_proof=None)
        )

    def _schedule_for(self, scenario: Scenario, seconds: float = _TRIAL_SECONDS) -> Schedule | None:
        """Any that keeps every rule of the horizon. One thread seeks it, the other a proof of none."""
        self._deadline.check()
        model, settled = examine(scenario.plan)[1], threading.Event()
        if model is None:
            return None
        task = remaining_task(model.without_margins(), self._start, scenario.locks)
        if task.choices_conflict:
            return None

        def on_change(incumbent: Incumbent) -> None:
            if incumbent.valid or incumbent.impossible:
                settled.set()

        incumbent, methods = Incumbent(task, future_of(model, self._start), on_change), Methods(cbc.solve)
        deadline = self._deadline.sooner(seconds, settled)

        def work(member: int) -> None:
            while not deadline.over:
                if member == 0 and methods.prove(incumbent, deadline):
                    continue
                if search := methods.search(incumbent, member):
                    methods.round(search, deadline)
                else:
                    clock.sleep(IDLE)

        clock.on_both_cores(work)
        if incumbent.valid:
            self._start = joined(model, self._start, incumbent.best.schedule)
            return self._start
        if not incumbent.impossible:
            self._deadline.check()
        return None


def _row(cause: Cause) -> int:
    return cause.place.row or 0 if cause.place else 0
