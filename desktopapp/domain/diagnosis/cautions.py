"""Warnings about a schedule, as against the horizon's own violations."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto

from desktopapp.domain.diagnosis.wording import episode_values, violation_words
from desktopapp.domain.model import TOLERANCE, TankKey
from desktopapp.domain.outlook.balance import ProductBalance
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Message, Place, Problem, Severity
from desktopapp.domain.replay import Breach, Replay, Violation

FAR_OFF = 0.05  # of the capacity, between a measured stock and the calculated one


class Topic(Enum):
    ALREADY_PAST = auto()  # a limit, when planning starts
    MEASUREMENT = auto()
    REAL_LINES = auto()  # a schedule in whole lots fails on them
    MARGIN = auto()
    LATER = auto()  # trouble in the outlook
    IMBALANCE = auto()


@dataclass(frozen=True, kw_only=True)
class Caution(Problem):
    topic: Topic
    moment: datetime | None = None
    tank: TankKey | None = None
    pipeline: str | None = None


def cautions(played: Replay, outlook: Replay | None) -> tuple[Caution, ...]:
    found = (
        *_already_past(played),
        *_measurements(played),
        *_on_real_lines(played),
        *_margins(played, 0),
    )
    return (*found, *_later(outlook), *_margins(outlook, outlook.model.horizon)) if outlook else found


def imbalances(plan: Plan, balances: Iterable[ProductBalance]) -> Iterator[Caution]:
    for each in (each for each in balances if each.surplus and each.limit_reached):
        values = {**each.tank._asdict(), "rate": abs(each.surplus), "day": each.limit_reached}
        if each.surplus > 0 and each.fills:
            message = Message(
                "{rate:.0f} m³/day more {product} is made than is taken, most of it at {site}. "
                "The network's tanks would be full on {day:year}.",
                **values,
            )
        elif each.surplus < 0 and not each.fills:
            message = Message(
                "{rate:.0f} m³/day more {product} is taken than is made, most of it at {site}. "
                "The network's tanks would be empty on {day:year}.",
                **values,
            )
        else:
            message = Message(
                "{product} is out of balance by {rate:.0f} m³/day, and the network's tanks would reach a "
                "limit on {day:year}.",
                **values,
            )
        place = Place("tanks", min(plan.tanks_by_key()[each.tank]), "product")
        yield Caution(
            Severity.WARNING, message, place, topic=Topic.IMBALANCE, moment=each.limit_reached, tank=each.tank
        )


def _about(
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
    )


def _first_of_each(violations: Iterable[Violation]) -> Iterable[Violation]:
    firsts: dict[object, Violation] = {}
    for each in violations:
        firsts.setdefault((each.kind, each.tank, each.pipeline), each)
    return firsts.values()


def _already_past(played: Replay) -> Iterator[Caution]:
    """Replanning lets such a tank stay where it is, so no violation would tell of it."""
    model = played.model
    for tank, curve in zip(model.tanks, played.tanks.values(), strict=True):
        if curve.tank is tank:
            continue
        moment = model.moment(model.now)
        values = {**tank.key._asdict(), "moment": moment, "level": curve.curve.at(model.now)}
        if curve.tank.minimum < tank.minimum:
            message = Message(
                "{site} {product} is already below its minimum on {moment}, at {level:.0f} m³. "
                "The schedule only keeps it from falling further.",
                **values,
            )
        else:
            message = Message(
                "{site} {product} is already above its capacity on {moment}, at {level:.0f} m³. "
                "The schedule only keeps it from rising further.",
                **values,
            )
        yield Caution(
            Severity.WARNING,
            message,
            Place("settings", 0, "replan_from"),
            topic=Topic.ALREADY_PAST,
            moment=moment,
            tank=tank.key,
        )


def _measurements(played: Replay) -> Iterator[Caution]:
    """Only a tank's latest reading, since an earlier one has been seen already."""
    for key, curve in played.real.tanks.items():
        for time, level in curve.tank.measured[-1:]:
            calculated = curve.curve.values[curve.curve.times.index(time)]
            if abs(level - calculated) > FAR_OFF * played.model.tank(*key).capacity + TOLERANCE:
                moment = played.model.minute(time)
                message = Message(
                    "{site} {product} was measured at {level:.0f} m³ on {moment}, where {calculated:.0f} "
                    "m³ was calculated. Check the reading and what was pumped.",
                    **key._asdict(),
                    level=level,
                    moment=moment,
                    calculated=calculated,
                )
                yield Caution(
                    Severity.WARNING,
                    message,
                    Place("measured"),
                    topic=Topic.MEASUREMENT,
                    moment=moment,
                    tank=key,
                )


def _on_real_lines(played: Replay) -> Iterator[Caution]:
    known = {(each.kind, each.tank, each.pipeline) for each in played.violations}
    for each in _first_of_each(played.real.violations):
        if (each.kind, each.tank, each.pipeline) not in known:
            message = Message(
                "On the real lines: {violation} Schedule in real volumes to prevent that.",
                violation=violation_words(played.real, each),
            )
            yield _about(played, each, Topic.REAL_LINES, message, Place("settings", 0, "line_volumes"))


def _margins(whole: Replay, since: int) -> Iterator[Caution]:
    """Where the limit itself is passed, that is told instead."""
    passed = {
        (each.kind, each.tank, k) for each in whole.violations for k in range(each.first, each.last + 1)
    }
    strains = (
        s for s in whole.strains if not any((s.kind, s.tank, k) in passed for k in range(s.first, s.last + 1))
    )
    for each in _first_of_each(n for n in strains if n.first >= since and not _is_led_out(whole, n)):
        values = episode_values(whole, each)
        if each.kind == Breach.SHORTAGE:
            message = Message(
                "{site} could run short of {product} {when} if the forecast is wrong: "
                "it is up to {amount} m³ inside its margin.",
                **values,
            )
        else:
            message = Message(
                "{site} could run out of room for {product} {when} if the forecast is wrong: "
                "it is up to {amount} m³ inside its margin.",
                **values,
            )
        yield _about(whole, each, Topic.MARGIN, message)


def _is_led_out(played: Replay, strain: Violation) -> bool:
    """It starts inside its margin and gets no deeper, or starts past a limit, which is told instead."""
    assert strain.tank
    from_the_start = strain.first == played.model.now
    recovers = any(side.breach == strain.kind for side in played.tanks[strain.tank].tank.recoveries)
    return from_the_start and (recovers or strain.worst_time == played.model.now)


def _later(outlook: Replay) -> Iterator[Caution]:
    for each in _first_of_each(each for each in outlook.violations if each.first >= outlook.model.horizon):
        yield _about(
            outlook,
            each,
            Topic.LATER,
            Message("After this plan: {violation}", violation=violation_words(outlook, each)),
        )
