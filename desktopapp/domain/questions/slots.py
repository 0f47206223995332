"""When is best? The starts that an outage or a ship could have, and what each would mean."""

import math
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import StrEnum

from desktopapp.domain.model import INSTANT
from desktopapp.domain.names import known_spelling
from desktopapp.domain.orders.changes import Change
from desktopapp.domain.plan import Movement, Plan, TankKey
from desktopapp.domain.plan.cells import with_row_at
from desktopapp.domain.plan.easing import HOUR
from desktopapp.domain.plan.ships import has_begun, ship_name
from desktopapp.domain.problems import Message, UserError, has_errors
from desktopapp.domain.rules.outages import OUTAGES, Outage
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import MOVEMENTS
from desktopapp.domain.validation import checked_model, validate

SURVEY_SECONDS = 180.0  # for which starts are tried, at most


@dataclass(frozen=True)
class Placing:
    """An outage or a ship, and the starts that are to be tried for it."""

    subject: Outage | Movement
    row: int | None  # that it has in its table; None for one that is not yet in the plan
    length: timedelta
    starts: tuple[datetime, ...]

    def plan_with(self, plan: Plan, start: datetime) -> Plan:
        table = OUTAGES if isinstance(self.subject, Outage) else MOVEMENTS
        row = len(table.rows_in(plan)) if self.row is None else self.row
        return with_row_at(plan, table, row, replace(self.subject, start=start, end=start + self.length))


class Verdict(StrEnum):
    WORKS = "works"
    IMPOSSIBLE = "impossible"  # which is proven
    NOT_FOUND = "not found"


@dataclass(frozen=True)
class Slot:
    """One start, with the best schedule that was found for it."""

    start: datetime
    end: datetime
    scenario: Scenario
    verdict: Verdict
    proven: bool  # no schedule does better with this start
    cost: float
    changes: tuple[Change, ...] = ()
    disturbance: int = 0
    dangers: tuple[TankKey, ...] = ()  # the tanks that it puts in danger
    reason: Message | None = None  # what the closest schedule breaks


@dataclass(frozen=True)
class Survey:
    """The answer so far."""

    placing: Placing
    by_repair: bool = False  # each start has the least repair, and not the cheapest schedule
    days: int = 0  # over which costs are counted
    cost: float | None = None  # of the plan as it stands; None if that cannot work
    slots: tuple[Slot, ...] = ()  # in order of time

    def with_slot(self, slot: Slot) -> "Survey":
        """A second answer for a start takes the first one's place, unless it is worse."""
        slots = {each.start: each for each in self.slots}
        earlier = slots.get(slot.start)
        if earlier is None or slot.proven or self.rank(slot) <= self.rank(earlier):
            slots[slot.start] = slot
        return replace(self, slots=tuple(slots[start] for start in sorted(slots)))

    @property
    def workable(self) -> list[Slot]:
        return [slot for slot in self.slots if slot.verdict is Verdict.WORKS]

    @property
    def best(self) -> Slot | None:
        """The workable start of the lowest rank. Of several that tie, the earliest."""
        return min(self.workable, key=self.rank, default=None)

    def rank(self, slot: Slot) -> tuple[float, ...]:
        """Lower is better. A repair is first safe, then small, and only then cheap."""
        repair = (len(slot.dangers), slot.disturbance) if self.by_repair else ()
        works = slot.verdict is Verdict.WORKS
        return (not works, *repair, round(slot.cost, 3) if works else 0, not slot.proven, slot.disturbance)

    @property
    def is_complete(self) -> bool:
        return len(self.slots) == len(self.placing.starts)

    @property
    def is_proven(self) -> bool:
        return self.is_complete and all(slot.proven for slot in self.slots)

    def extra_cost(self, slot: Slot) -> float:
        """Over the plan as it stands or, if that cannot work, over the cheapest start that does."""
        return slot.cost - (min(each.cost for each in self.workable) if self.cost is None else self.cost)


def outage_placing(
    plan: Plan,
    outage: Outage,
    hours: float,
    since: datetime | None = None,
    until: datetime | None = None,
    row: int | None = None,
) -> Placing:
    """All of it falls between the two moments. With a row, that outage is moved. Raises UserError."""
    names = plan.routes
    if (name := known_spelling(outage.pipeline, names)) is None:
        raise UserError(
            Message("The plan has no pipeline “{name}”. It has: {names}.", name=outage.pipeline, names=names)
        )
    if not 0 < hours <= 24 * plan.settings.horizon_days:
        raise UserError(Message("An outage must last more than 0 h, and no longer than the plan."))
    length = hours * HOUR
    return _placing(plan, replace(outage, pipeline=name), row, length, since, until and until - length)


def ship_placing(
    plan: Plan, row: int, since: datetime | None = None, until: datetime | None = None
) -> Placing:
    """The two moments are its laycan: it begins between them. Raises UserError."""
    ship = plan.movements[row]
    if has_begun(plan, ship):
        raise UserError(Message("{name} has already begun, so it cannot be moved.", name=ship_name(ship)))
    assert ship.start and ship.end
    return _placing(plan, ship, row, ship.end - ship.start, since, until)


def _placing(
    plan: Plan,
    subject: Outage | Movement,
    row: int | None,
    length: timedelta,
    first: datetime | None,
    last: datetime | None,
) -> Placing:
    """A start that ran on past the plan's end would only seem cheap, so it is not tried."""
    model = checked_model(plan)
    now, end = model.moment(model.now), model.moment(model.periods)
    first, last = max(first or now, now), min(last or end, end - length)
    if first > last:
        raise UserError(
            Message(
                "{hours} h do not fit in that range. The plan can be changed from {start} to {end}.",
                hours=length / HOUR,
                start=now,
                end=end,
            )
        )
    boundaries = range(math.ceil(model.time(first) - INSTANT), math.floor(model.time(last) + INSTANT) + 1)
    placing = Placing(subject, row, length, tuple(map(model.moment, boundaries)) or (first,))
    for problem in validate(placing.plan_with(plan, placing.starts[0])):
        if has_errors([problem]):
            raise UserError(problem.message)
    return placing
