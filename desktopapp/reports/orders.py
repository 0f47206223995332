"""What each site does on each calendar day, as plain data derived from the replay."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import pairwise

from desktopapp.domain.model import Line, Model
from desktopapp.domain.plan import Plan
from desktopapp.domain.replay import Batch, Delivery, LineReplay, Replay, Violation

DAY = timedelta(days=1)


@dataclass(frozen=True)
class Transfer:
    """One day's part of a batch that the site pumps, or of a delivery that it receives."""

    line: Line
    whole: Batch | Delivery
    start: datetime  # of the whole, which may be on another day
    end: datetime
    volume: float  # within the day


@dataclass(frozen=True)
class InterfaceArrival:
    """The last of `ahead` has left the line, and `behind` stands at its outlet."""

    line: Line
    ahead: str
    behind: str
    start: datetime
    flows: datetime | None  # when `behind` starts to leave the line: later, or never, if the line rests


@dataclass(frozen=True)
class InterfaceInLine:
    """An interface that has not arrived when the plan ends."""

    line: Line
    ahead: str
    behind: str
    volume_ahead: float


@dataclass(frozen=True)
class LineOutage:
    line: Line
    start: datetime
    end: datetime


@dataclass(frozen=True)
class BrokenLimit:
    violation: Violation
    start: datetime


@dataclass(frozen=True)
class Replanning:
    start: datetime


Order = Replanning | InterfaceArrival | LineOutage | Transfer | BrokenLimit
# At one moment, an interface is announced before the delivery that follows it.
_PRECEDENCE = (Replanning, InterfaceArrival, LineOutage, Transfer, BrokenLimit)


@dataclass(frozen=True)
class SiteOrders:
    site: str
    days: dict[date, tuple[Order, ...]]  # every day of the plan, each in order of time
    still_in_line: tuple[InterfaceInLine, ...]


def order_sites(plan: Plan) -> tuple[str, ...]:
    """The sites that have orders: those at the end of a pipeline."""
    ends = {site for line in plan.pipelines for site in (line.origin, line.destination)}
    return tuple(site for site in plan.names("sites") if site in ends)


def site_orders(plan: Plan, played: Replay, site: str) -> SiteOrders:
    model = played.model
    days: dict[date, list[Order]] = {day: [] for day, _ in hours_by_day(model.start, plan_end(model))}
    last_day = max(days)
    lines = [each for each in played.lines.values() if site in (each.line.origin, each.line.destination)]
    incoming = [each for each in lines if each.line.destination == site]
    for each in lines:
        for day, transfer in _transfers(model, each, site):
            days[day].append(transfer)
        for day, outage in _outages(plan, model, each.line):
            days[day].append(outage)
    moments: list[Order] = [arrival for each in incoming for arrival in interface_arrivals(model, each)]
    moments += _broken_limits(played, site, {each.line.name for each in lines})
    if 0 < model.now < model.periods:
        moments.append(Replanning(model.moment(model.now)))
    for order in moments:
        # A plan that ends at midnight has no next day to put that moment on.
        days[min(order.start.date(), last_day)].append(order)
    return SiteOrders(
        site,
        {day: tuple(sorted(orders, key=_sequence)) for day, orders in days.items()},
        tuple(interface for each in incoming for interface in _still_in_line(each)),
    )


def plan_end(model: Model) -> datetime:
    return model.moment(model.periods)


def hours_by_day(start: datetime, end: datetime) -> Iterator[tuple[date, float]]:
    while start < end:
        midnight = datetime.combine(start.date() + DAY, time())
        yield start.date(), (min(end, midnight) - start) / timedelta(hours=1)
        start = midnight


def interface_arrivals(model: Model, played: LineReplay) -> Iterator[InterfaceArrival]:
    """Every interface that reaches the destination, those of the initial line fill included."""
    for lots_ahead, ahead, behind in _interfaces(played):
        if lots_ahead <= played.sent[-1]:
            arrives = model.moment(played.sent.index(lots_ahead))
            flows = (
                model.moment(played.sent.index(lots_ahead + 1) - 1) if lots_ahead < played.sent[-1] else None
            )
            yield InterfaceArrival(played.line, ahead, behind, arrives, flows)


def _interfaces(played: LineReplay) -> Iterator[tuple[int, str, str]]:
    return ((lots, a, b) for lots, (a, b) in enumerate(pairwise(played.queue), 1) if a != b)


def _still_in_line(played: LineReplay) -> Iterator[InterfaceInLine]:
    for lots_ahead, ahead, behind in _interfaces(played):
        if lots_ahead > played.sent[-1]:
            yield InterfaceInLine(
                played.line, ahead, behind, (lots_ahead - played.sent[-1]) * played.line.lot
            )


def _transfers(model: Model, played: LineReplay, site: str) -> Iterator[tuple[date, Transfer]]:
    line = played.line
    for whole in played.batches if site == line.origin else played.deliveries:
        start, end = model.moment(whole.start), model.moment(whole.end)
        for day, hours in hours_by_day(start, end):
            yield day, Transfer(line, whole, start, end, line.lot * hours / model.period_hours)


def _outages(plan: Plan, model: Model, line: Line) -> Iterator[tuple[date, LineOutage]]:
    for outage in plan.outages:
        if outage.pipeline == line.name and outage.start and outage.end:
            for day, _ in hours_by_day(max(outage.start, model.start), min(outage.end, plan_end(model))):
                yield day, LineOutage(line, outage.start, outage.end)


def _broken_limits(played: Replay, site: str, pipelines: set[str]) -> Iterator[BrokenLimit]:
    for violation in played.violations:
        if violation.pipeline in pipelines:
            yield BrokenLimit(violation, played.model.moment(violation.first))
        elif violation.tank and violation.tank.site == site:
            yield BrokenLimit(violation, played.model.moment(violation.first + 1))


def _sequence(order: Order) -> tuple[datetime, int]:
    return order.start, _PRECEDENCE.index(type(order))
