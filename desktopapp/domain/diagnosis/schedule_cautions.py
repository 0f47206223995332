"""Warnings about a schedule within its horizon, gathered with those about the weeks after it."""

from collections.abc import Iterator, Sequence

from desktopapp.domain.diagnosis.cautions import Caution, Topic, caution_about, followed_by
from desktopapp.domain.diagnosis.outlook_cautions import broken_later, merged_by_product
from desktopapp.domain.diagnosis.wording import episode_values, violation_words
from desktopapp.domain.model import INSTANT, TOLERANCE, TankKey
from desktopapp.domain.model.restrictions import Side
from desktopapp.domain.outlook.suppositions import DatedFlow
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Message, Place, Severity
from desktopapp.domain.replay import Breach, Replay, Violation
from desktopapp.domain.replay.violation import first_of_each
from desktopapp.domain.rules.longest_rest import LAST_PUMPED, LONGEST_REST, RESTING_SINCE

FAR_OFF = 0.05  # of the capacity, between a measured stock and the calculated one


def cautions(
    plan: Plan,
    played: Replay,
    outlook: Replay | None,
    standing: Sequence[Caution],
    supposed: Sequence[DatedFlow],
) -> tuple[Caution, ...]:
    """`standing` are the plan's own cautions. Each is returned, by itself or merged into another."""
    past, measured = (
        list(_already_past(plan, played, outlook)),
        {each.tank: each for each in _measurements(played)},
    )
    past = [followed_by(c, measured.pop(c.tank).message) if c.tank in measured else c for c in past]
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
    later = list(broken_later(played, outlook))
    told = {(each.tank, each.kind) for each in (*found, *later)}
    margins = _margins(outlook, outlook.model.horizon, Topic.LATER_MARGIN)
    later += [each for each in margins if (each.tank, each.kind) not in told]
    return (*found, *merged_by_product(later, standing, supposed))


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
            followed_by(caution, _way_back(whole, tank.key, side))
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
                yield caution_about(whole, first, topic, message)


def _way_back(whole: Replay, key: TankKey, side: Side) -> Message:
    """When the tank is back for good, which is the end of its last episode past that limit."""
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
            calculated = curve.curve.before(time)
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
    known = {each.subject for each in played.violations}
    for each in first_of_each(played.real.violations):
        if each.subject not in known:
            message = Message(
                "On the real lines: {violation} Schedule in real volumes to prevent that.",
                violation=violation_words(played.real, each),
            )
            yield caution_about(played, each, Topic.REAL_LINES, message, Place("settings", 0, "line_volumes"))


def _margins(whole: Replay, since: int, topic: Topic) -> Iterator[Caution]:
    """Where the limit itself is passed, that is told instead."""
    passed = {
        (each.kind, each.tank, k) for each in whole.violations for k in range(each.first, each.last + 1)
    }
    strains = (
        s for s in whole.strains if not any((s.kind, s.tank, k) in passed for k in range(s.first, s.last + 1))
    )
    for each in first_of_each(n for n in strains if n.first >= since and not _is_led_out(whole, n)):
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
        yield caution_about(whole, each, topic, message)


def _is_led_out(played: Replay, strain: Violation) -> bool:
    """It starts inside its margin and gets no deeper, or starts past a limit, which is told instead."""
    assert strain.tank
    from_the_start = strain.first == played.model.now
    recovers = any(side.breach == strain.kind for side in played.tanks[strain.tank].tank.recoveries)
    return from_the_start and (recovers or strain.worst_time == played.model.now)
