"""Why this batch? Each answer comes from replaying the schedule without the batch, or with it delayed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from desktopapp.domain.assessment import COST_TOLERANCE, Assessment
from desktopapp.domain.diagnosis.wording import episode_values, violation_words
from desktopapp.domain.model import Model
from desktopapp.domain.problems import Message
from desktopapp.domain.replay import Breach, Replay, Violation, replay
from desktopapp.domain.replay.violation import first_of_each, new_or_worse
from desktopapp.domain.rules.tariff import in_reais
from desktopapp.domain.schedule import Schedule

_LONGEST_DELAY_HOURS = 24


class Purpose(Enum):
    LIMIT = auto()  # of a tank or a line, within the plan
    MARGIN = auto()
    NEXT_WEEK = auto()
    PUSH = auto()  # it drives another product out of the line
    SAVING = auto()  # of an interface or a start
    NONE = auto()


class Reason(NamedTuple):
    purpose: Purpose
    message: Message
    violation: Violation | None = None


@dataclass(frozen=True)
class Why:
    without: tuple[Reason, ...]  # what would go wrong, the first to happen first; or that nothing would
    push: Reason | None
    slack: int  # the periods by which it may be delayed, as far as they were tried
    later: tuple[Reason, ...]  # what one period more would break; empty if no delay tried breaks anything


def why(assessment: Assessment, pipeline: str, periods: range) -> Why | None:
    """About the part of a batch that is still to be pumped. None if there is none."""
    played = assessment.replay
    if played is None or not (ahead := range(max(periods.start, played.model.now), periods.stop)):
        return None
    slack, later = _delays(played, pipeline, ahead.start)
    return Why(_without(assessment, played, pipeline, ahead), _push(played, pipeline, ahead), slack, later)


def _removed(schedule: Schedule, model: Model, pipeline: str, periods: range) -> Schedule:
    lots = schedule.lots(pipeline, model.periods)
    return schedule.with_lots(pipeline, (None if k in periods else p for k, p in enumerate(lots)))


def _delayed(schedule: Schedule, model: Model, pipeline: str, first: int, by: int) -> Schedule:
    """The lots from `first` on, in either direction, keep their order and wait no longer than they must."""
    routes = model.unit_of(pipeline).routes
    asked = {route.name: schedule.lots(route.name, model.periods) for route in routes}
    rows = {name: [*lots[:first], *[None] * (model.periods - first)] for name, lots in asked.items()}
    free_from = first + by
    for own in range(first, model.periods):
        for route in (route for route in routes if asked[route.name][own]):
            period = max(own, free_from)
            while period != own and (period in route.closed or period in route.paused):
                period += 1
            if period < model.periods:
                rows[route.name][period] = asked[route.name][own]
            free_from = period + 1
    return Schedule.of(dict(schedule.rows) | rows)


def _without(assessment: Assessment, played: Replay, pipeline: str, periods: range) -> tuple[Reason, ...]:
    week = replay(played.model, _removed(played.schedule, played.model, pipeline, periods), like=played)
    found = tuple(_broken(played, week)) or tuple(_strained(played, week, Purpose.MARGIN))
    if not found and (outlook := assessment.outlook):
        whole = replay(outlook.model, _removed(outlook.schedule, outlook.model, pipeline, periods), outlook)
        found = tuple(_broken_later(outlook, whole)) or tuple(_strained(outlook, whole, Purpose.NEXT_WEEK))
    if found:
        return found
    difference = abs(week.cost - played.cost)
    amount = Message("{amount:.0f} points", amount=difference)
    if in_reais(assessment.scenario.plan):
        amount = Message("R$ {amount:.0f}", amount=difference)
    if week.cost > played.cost + COST_TOLERANCE:
        message = Message(
            "No limit would be broken, but the schedule would cost {amount} more.", amount=amount
        )
        return (Reason(Purpose.SAVING, message),)
    message = Message("Nothing would go wrong, and the schedule would cost {amount} less.", amount=amount)
    return (Reason(Purpose.NONE, message),)


def _delays(played: Replay, pipeline: str, first: int) -> tuple[int, tuple[Reason, ...]]:
    model, schedule = played.model, played.schedule
    most = min(_LONGEST_DELAY_HOURS // model.period_hours, model.periods - first - 1)
    for by in range(1, most + 1):
        late = replay(model, _delayed(schedule, model, pipeline, first, by), like=played)
        if found := tuple(_broken(played, late)):
            return by - 1, found
    return most, ()


def _push(played: Replay, pipeline: str, periods: range) -> Reason | None:
    if (line := played.real.lines.get(pipeline)) is None:
        return None
    own, volumes = line.asked[periods.start], dict[str, float]()
    for each in line.outflows:
        overlap = min(each.end, periods.stop) - max(each.start, periods.start)
        if each.product != own and overlap > 0:
            pushed = each.volume * overlap / (each.end - each.start)
            volumes[each.product] = volumes.get(each.product, 0.0) + pushed
    parcels = tuple(
        Message("{volume:.0f} m³ of {product}", volume=volume, product=product)
        for product, volume in volumes.items()
        if volume >= 1
    )
    message = Message(
        "It pushes {parcels} out of the line, into {site}.", parcels=parcels, site=line.line.destination
    )
    return Reason(Purpose.PUSH, message) if parcels else None


def _broken(before: Replay, after: Replay) -> Iterator[Reason]:
    for each in _new(before.violations, after.violations):
        yield Reason(Purpose.LIMIT, violation_words(after, each), each)


def _broken_later(before: Replay, after: Replay) -> Iterator[Reason]:
    for each in _new(before.violations, after.violations):
        message = Message("After this plan: {violation}", violation=violation_words(after, each))
        yield Reason(Purpose.NEXT_WEEK, message, each)


def _strained(before: Replay, after: Replay, purpose: Purpose) -> Iterator[Reason]:
    for each in _new(before.strains, after.strains):
        values = episode_values(after, each)
        if each.kind == Breach.SHORTAGE:
            message = Message(
                "{site} is up to {amount} m³ short of its margin of {product} {when}.", **values
            )
        else:
            message = Message(
                "{site} is up to {amount} m³ short of its margin of room for {product} {when}.", **values
            )
        yield Reason(purpose, message, each)


def _new(before: Sequence[Violation], after: Iterable[Violation]) -> Iterable[Violation]:
    """For each tank or line and rule, the first episode that is new, longer or worse."""
    return first_of_each(new_or_worse(before, after))
