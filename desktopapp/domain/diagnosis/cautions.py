"""A caution is a warning about a schedule. Unlike a violation, it leaves the schedule valid."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum, auto

from desktopapp.domain.model import TankKey
from desktopapp.domain.problems import Message, Place, Problem, Severity
from desktopapp.domain.replay import Breach, Replay, Violation


class Topic(Enum):
    """The most serious first."""

    ALREADY_PAST = auto()  # a limit, when planning starts
    RELAPSE = auto()  # it opened below its minimum, recovered, and is there again within the horizon
    REAL_LINES = auto()  # a schedule in whole lots fails on them
    LONG_STAND = auto()  # longer than the longest rest, but excused by an outage
    NUMBER = auto()  # an actual has another line's batch number
    MEASUREMENT = auto()
    ALLOCATION = auto()  # of named tanks
    LATER = auto()  # a limit or a rule is broken in the outlook
    MARGIN = auto()
    IMBALANCE = auto()
    LATER_MARGIN = auto()
    SUPPOSITION = auto()


@dataclass(frozen=True, kw_only=True)
class Caution(Problem):
    topic: Topic
    moment: datetime | None = None
    tank: TankKey | None = None
    pipeline: str | None = None
    kind: Breach | None = None  # of the limit that it is about
    named_tank: str = ""  # that passes its own limit, or would without a transfer
    others: tuple[TankKey, ...] = ()  # the tanks whose warnings were merged into it


def ranked(problems: Iterable[Problem]) -> tuple[Problem, ...]:
    """Errors, then what is wrong this week, then doubts about the plan's cells, then risks by their dates."""

    def rank(problem: Problem) -> tuple[float, datetime]:
        if isinstance(problem, Caution):
            return problem.topic.value, problem.moment or datetime.min
        return (0 if problem.severity is Severity.ERROR else Topic.MEASUREMENT.value + 0.5), datetime.min

    found = sorted(problems, key=rank)
    # The plan's own warning of a low opening stock says less than the schedule's.
    told = {each.place for each in found if isinstance(each, Caution) and each.topic is Topic.ALREADY_PAST}
    return tuple(
        each
        for each in found
        if isinstance(each, Caution) or each.severity is Severity.ERROR or each.place not in told
    )


def followed_by(caution: Caution, more: Message) -> Caution:
    return replace(caution, message=Message("{first} {second}", first=caution.message, second=more))


def caution_about(
    played: Replay, violation: Violation, topic: Topic, message: Message, place: Place | None = None
) -> Caution:
    moment = played.model.minute(violation.start)
    return Caution(
        Severity.WARNING,
        message,
        place,
        topic=topic,
        moment=moment,
        tank=violation.tank,
        pipeline=violation.pipeline,
        kind=violation.kind,
    )
