"""Warnings about a schedule, as against the horizon's own violations. Those with one cause are merged."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum, auto

from desktopapp.domain.diagnosis.wording import episode_values, violation_words
from desktopapp.domain.model import INSTANT, TOLERANCE, TankKey
from desktopapp.domain.model.restrictions import Side
from desktopapp.domain.outlook.balance import ProductBalance
from desktopapp.domain.outlook.stoppages import stoppage
from desktopapp.domain.outlook.suppositions import Basis, DatedFlow, days_forecast
from desktopapp.domain.plan import FlowKind, Plan
from desktopapp.domain.problems import Message, Place, Problem, Severity
from desktopapp.domain.replay import Breach, Replay, Violation
from desktopapp.domain.rules.longest_rest import LAST_PUMPED, LONGEST_REST, RESTING_SINCE

FAR_OFF = 0.05  # of the capacity, between a measured stock and the calculated one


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


def cautions(
    plan: Plan,
    played: Replay,
    outlook: Replay | None,
    standing: Sequence[Caution],
    supposed: Sequence[DatedFlow],
) -> tuple[Caution, ...]:
    """`standing` are those that follow from the plan alone. They are among those returned, or merged in."""
    past, measured = (
        list(_already_past(plan, played, outlook)),
        {each.tank: each for each in _measurements(played)},
    )
    past = [_followed_by(c, measured.pop(c.tank).message) if c.tank in measured else c for c in past]
    relapses = _relapses(outlook or played, {(each.tank, each.kind) for each in past})
    found = [
        *past,
        *relapses,
        *measured.values(),
        *_on_real_lines(played),
        *_long_stands(plan, played, outlook),
    ]
    told = {(each.tank, each.kind) for each in found}
    found += [each for each in _margins(played, 0, Topic.MARGIN) if (each.tank, each.kind) not in told]
    if outlook is None:
        return (*found, *standing)
    later = list(_later(played, outlook))
    told = {(each.tank, each.kind) for each in (*found, *later)}
    margins = _margins(outlook, outlook.model.horizon, Topic.LATER_MARGIN)
    later += [each for each in margins if (each.tank, each.kind) not in told]
    return (*found, *_by_product(later, standing, supposed))


def stoppages_passed_over(plan: Plan, supposed: Iterable[DatedFlow]) -> Iterator[Caution]:
    for span in supposed:
        if span.basis is Basis.USUAL_RATE:
            row = plan.forecast[span.place.row or 0]
            days = stoppage(plan, row, days_forecast(plan, row))
            message = Message(
                "The forecast of {product} at {site} is low from {first} to {last}. That is taken for a "
                "stoppage, so the outlook supposes {rate:.0f} m³/day. A row of Outlook gives another rate.",
                **span.tank._asdict(),
                first=days[0],
                last=days[-1],
                rate=span.rate,
            )
            yield Caution(Severity.WARNING, message, span.place, topic=Topic.SUPPOSITION, tank=span.tank)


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
            Severity.WARNING,
            message,
            place,
            topic=Topic.IMBALANCE,
            moment=each.limit_reached,
            tank=each.tank,
            kind=Breach.OVERFLOW if each.surplus > 0 else Breach.SHORTAGE,
        )


def _by_product(
    later: list[Caution], standing: Sequence[Caution], supposed: Sequence[DatedFlow]
) -> list[Caution]:
    """Too much or too little of a product sooner or later troubles all its tanks, and is told once."""
    groups: dict[object, list[Caution]] = {}
    for each in later:
        groups.setdefault((each.tank.product, each.kind) if each.tank else each, []).append(each)
    found, apart = [], list(standing)
    for first, *rest in groups.values():
        for topic in (Topic.LATER, Topic.LATER_MARGIN):
            if alike := [(c.tank, c.moment) for c in rest if c.topic is topic and c.tank and c.moment]:
                sites = tuple(Message("{site} from {day}", site=n.site, day=at.date()) for n, at in alike)
                more = Message("Likewise {sites}.", sites=sites)
                if topic is not first.topic:
                    more = Message("There is little margin at {sites}.", sites=sites)
                first = _followed_by(first, more)
        first = replace(first, others=tuple(c.tank for c in rest if c.tank and c.topic is first.topic))
        for cause in [c for c in apart if _same_trouble(c, first)]:
            apart.remove(cause)
            first = _followed_by(first, cause.message)
        found.append(_with_ships_supposed(first, supposed))
    return [*found, *apart]


def _same_trouble(one: Caution, other: Caution) -> bool:
    return bool(one.tank and other.tank and (one.tank.product, one.kind) == (other.tank.product, other.kind))


def _with_ships_supposed(caution: Caution, supposed: Sequence[DatedFlow]) -> Caution:
    """Ships that nobody has named may be all that fills or drains the tank."""
    harmful = FlowKind.PRODUCTION if caution.kind == Breach.OVERFLOW else FlowKind.DEMAND
    for span in supposed:
        begun = caution.moment and span.start <= caution.moment
        if begun and (span.tank, span.kind, span.basis) == (caution.tank, harmful, Basis.BALANCE):
            message = Message(
                "This supposes {rate:.0f} m³/day there for ships not yet named, from {day}.",
                rate=span.rate,
                day=span.start.date(),
            )
            return _followed_by(caution, message)
    return caution


def _followed_by(caution: Caution, more: Message) -> Caution:
    return replace(caution, message=Message("{first} {second}", first=caution.message, second=more))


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
        kind=violation.kind,
    )


def _first_of_each(violations: Iterable[Violation]) -> Iterable[Violation]:
    firsts: dict[object, Violation] = {}
    for each in violations:
        firsts.setdefault((each.kind, each.tank, each.pipeline), each)
    return firsts.values()


def _already_past(plan: Plan, played: Replay, outlook: Replay | None) -> Iterator[Caution]:
    """A tank that is past a limit when planning starts breaks no rule, so no violation would tell of it."""
    model, whole = played.model, outlook or played
    moment = model.moment(model.now)
    for tank in model.tanks:
        level = played.tanks[tank.key].curve.at(model.now)
        values = {**tank.key._asdict(), "moment": moment, "level": level}
        if level < max(tank.minimum, tank.stated_minimum) - TOLERANCE:
            side, state = (
                Side.LOW,
                Message(
                    "{site} {product} is already below its minimum on {moment}, at {level:.0f} m³.", **values
                ),
            )
        elif level > tank.capacity + TOLERANCE:
            side, state = (
                Side.HIGH,
                Message(
                    "{site} {product} is already above its capacity on {moment}, at {level:.0f} m³.", **values
                ),
            )
        else:
            continue
        place = Place("settings", 0, "replan_from")
        if tank.minimum < tank.stated_minimum:
            rows = plan.tanks_by_key()[tank.key]
            place = Place(
                "tanks", min(rows, key=lambda i: (rows[i].initial or 0) - (rows[i].minimum or 0)), "initial"
            )
        caution = Caution(
            Severity.WARNING,
            state,
            place,
            topic=Topic.ALREADY_PAST,
            moment=moment,
            tank=tank.key,
            kind=side.breach,
        )
        yield (
            _followed_by(caution, _way_back(whole, tank.key, side))
            if model.now < whole.model.periods
            else caution
        )


def _relapses(whole: Replay, told: set[tuple[TankKey | None, Breach | None]]) -> Iterator[Caution]:
    """A tank that opened below its minimum may go back there without breaking a rule."""
    opened_low = (tank for tank in whole.model.tanks if tank.minimum < tank.stated_minimum)
    for tank in opened_low:
        curve = whole.tanks[tank.key]
        first = next((each for each in curve.outside if each.kind == Breach.SHORTAGE), None)
        if first and (tank.key, first.kind) not in told:
            broken = any(each.kind == first.kind and each.first <= first.last for each in curve.violations)
            if not broken:
                message = Message(
                    "{site} is below its minimum of {product} again {when}, by up to {amount} m³.",
                    **episode_values(whole, first),
                )
                topic = Topic.RELAPSE if first.first < whole.model.horizon else Topic.LATER
                yield _about(whole, first, topic, message)


def _way_back(whole: Replay, key: TankKey, side: Side) -> Message:
    """From its last episode, since it is not back for as long as it will pass the limit again."""
    model, curve = whole.model, whole.tanks[key]
    told = {(each.kind, each.first) for each in curve.violations if each.first > model.now}
    ends = [
        each.end for each in curve.outside if each.kind == side.breach and (each.kind, each.first) not in told
    ]
    back = max(ends, default=model.now + 1)
    if back >= model.periods and ends:
        return Message("This schedule has not brought it back by {moment}.", moment=model.minute(back))
    return Message("It is back within its limits from {moment}.", moment=model.minute(back))


def _long_stands(plan: Plan, played: Replay, outlook: Replay | None) -> Iterator[Caution]:
    """An outage restarts the clock of the longest rest, but the oil goes on cooling."""
    whole, horizon = outlook or played, played.model.periods
    model = whole.model
    for index, pipe in plan.pipes().items():
        if not (hours := LONGEST_REST.of(pipe)):
            continue
        line = whole.lines[pipe.name]
        pumped = sorted((each.start, each.end) for leg in line.unit.legs for each in leg.pumpings)
        earlier = LAST_PUMPED.of(pipe)
        stops = [model.time(earlier or RESTING_SINCE.of(pipe) or model.start), *(end for _, end in pumped)]
        starts = [*(start for start, _ in pumped), model.periods]
        for stop, start in zip(stops, starts, strict=True):
            stood = (start - stop) * model.period_hours
            excused = (earlier and stop < 0) or any(stop - 1 < period < start for period in line.line.closed)
            if stop < horizon and stood > hours + INSTANT and excused:
                message = Message(
                    "{pipeline} stands still for {stood:.0f} h in all, from {start} to {end}, counting its "
                    "outage. Its longest rest is {hours} h.",
                    pipeline=pipe.name,
                    stood=stood,
                    start=model.minute(stop),
                    end=model.minute(start),
                    hours=hours,
                )
                place, moment = Place("pipelines", index, LONGEST_REST.key), model.minute(max(0, stop))
                yield Caution(
                    Severity.WARNING,
                    message,
                    place,
                    topic=Topic.LONG_STAND,
                    moment=moment,
                    pipeline=pipe.name,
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


def _margins(whole: Replay, since: int, topic: Topic) -> Iterator[Caution]:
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
        yield _about(whole, each, topic, message)


def _is_led_out(played: Replay, strain: Violation) -> bool:
    """It starts inside its margin and gets no deeper, or starts past a limit, which is told instead."""
    assert strain.tank
    from_the_start = strain.first == played.model.now
    recovers = any(side.breach == strain.kind for side in played.tanks[strain.tank].tank.recoveries)
    return from_the_start and (recovers or strain.worst_time == played.model.now)


def _later(played: Replay, outlook: Replay) -> Iterator[Caution]:
    """Without those that only go on from a violation of the horizon."""
    horizon = outlook.model.horizon
    going_on = {
        (each.kind, each.tank, each.pipeline) for each in played.violations if each.last == horizon - 1
    }
    beyond = (
        each
        for each in outlook.violations
        if each.first >= horizon
        or (each.last >= horizon and (each.kind, each.tank, each.pipeline) not in going_on)
    )
    for each in _first_of_each(beyond):
        message = Message("After this plan: {violation}", violation=violation_words(outlook, each))
        yield _about(outlook, each, Topic.LATER, message)
