"""A line's restrictions, where they bear on an order."""

from collections.abc import Iterable, Iterator

from desktopapp.domain.model import INSTANT, Line, Model
from desktopapp.domain.model.restrictions import (
    Carried,
    Choice,
    LotSize,
    ProductLot,
    Restriction,
    Settling,
    Source,
)
from desktopapp.domain.plan import Plan
from desktopapp.domain.replay import LineReplay, RouteReplay
from desktopapp.domain.rules import rule_named
from desktopapp.presentation.language import say, tr, weekday_name
from desktopapp.reports.control_room.instruction import Instruction, Operation, clock

_WEEK = 7
_TOLD_IN_THE_ORDERS = (Choice, LotSize, ProductLot, Carried)


def site_briefing(plan: Plan, model: Model, site: str) -> list[str]:
    """Where each of the site's lines leads, and what holds all week for those that it pumps."""
    own, told = [route for route in model.routes if route.origin == site], set[Source]()
    outgoing = [" ".join(_standing_rules(plan, model, line, told)) for line in own if isinstance(line, Line)]
    names = {route.name for route in own}
    shared = (each for each in model.couplings if any(name in names for name, _, _ in each.terms))
    waits = (
        each
        for n in model.tanks
        if n.key.site == site
        for each in n.restrictions
        if isinstance(each, Settling)
    )
    others = " ".join(_in_words(plan, (*shared, *waits), told))
    incoming = [
        tr(
            "{pipeline} comes from {site} at {flow} m³/h.",
            pipeline=n.name,
            site=n.origin,
            flow=_flow(model, n.lot),
        )
        for n in model.lines
        if n.destination == site
    ]
    return [*outgoing, *filter(None, [others]), " ".join(incoming)]


def flow_remarks(model: Model, played: RouteReplay, start: float, end: float) -> Iterator[str]:
    """Nothing while it runs at its own flow."""
    flow = _flow(model, played.route.lot)
    inside = (n for n in played.pumpings if not n.actual and min(n.end, end) - max(n.start, start) > INSTANT)
    for index, each in enumerate(inside):
        if flow == (flow := _flow(model, each.rate)):
            continue
        if index:
            moment = clock(model.minute(each.start), model.minute(start))
            yield tr("{flow} m³/h from {moment}.", flow=flow, moment=moment)
        else:
            yield tr("At {flow} m³/h.", flow=flow)


def peak_stops(model: Model, lines: Iterable[RouteReplay]) -> Iterator[Instruction]:
    """One row for each peak still to come, naming the lines that stand for it."""
    standing: dict[tuple[float, float], list[str]] = {}
    for played in lines:
        for start, end in played.pauses:
            if end >= model.actuals_until:
                standing.setdefault((start, end), []).append(played.route.name)
    for (start, end), names in standing.items():
        remarks = (tr("Pumping then goes on."),)
        yield Instruction(
            Operation.PEAK_STOP, model.minute(start), model.minute(end), ", ".join(names), remarks=remarks
        )


def rest_deadline(played: LineReplay, time: float) -> float | None:
    """By when a line that is resting at this time must pump. It may lie beyond the plan."""
    duties = [duty for duty in played.line.duties if not duty.while_mixed]
    stopped = played.last_pumping(time)
    if not duties or stopped > time - INSTANT:
        return None
    if due := [duty.last for duty in duties if duty.since > stopped + INSTANT and duty.last >= time - 1]:
        return min(due)
    # The model has no duties beyond its end, but the rest that they allow goes on.
    excused = max([stopped, *(period + 1 for period in played.line.closed)])
    return excused + duties[-1].last + 1 - duties[-1].since


def _flow(model: Model, lot: float) -> float:
    return round(lot / model.period_hours, 1)


def _standing_rules(plan: Plan, model: Model, line: Line, told: set[Source]) -> Iterator[str]:
    values = {"pipeline": line.name, "site": line.destination, "flow": _flow(model, line.lot)}
    yield tr("{pipeline} goes to {site} at {flow} m³/h.", **values)
    if line.price and (line.surcharge or line.pauses) and line.price.windows:
        start, end = (model.minute(time).time() for time in line.price.windows[0])
        days = [model.minute(opens) for opens, _ in line.price.windows]
        if plan.settings.horizon_days > _WEEK:
            yield tr("Peak hours {start}–{end}.", start=start, end=end)
        else:
            names = tuple(dict.fromkeys(map(weekday_name, days)))
            yield tr("Peak hours {start}–{end} ({days}).", start=start, end=end, days=names)
    standing = (each for each in line.restrictions if not isinstance(each, _TOLD_IN_THE_ORDERS))
    yield from _in_words(plan, standing, told)


def _in_words(plan: Plan, restrictions: Iterable[Restriction], told: set[Source]) -> Iterator[str]:
    """A rule that holds for several of the site's lines is told once."""
    for source in dict.fromkeys(each.source for each in restrictions if each.source not in told):
        told.add(source)
        yield from (say(rule_named(source.rule).cause(plan, place)) for place in source.places)
