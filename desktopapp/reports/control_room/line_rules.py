"""A line's restrictions, where they bear on an order."""

from collections.abc import Iterator
from itertools import groupby

from desktopapp.domain.model import INSTANT, Line, Model
from desktopapp.domain.model.restrictions import Choice, LotSize, Price
from desktopapp.domain.model.route import periods_touched
from desktopapp.domain.plan import Plan
from desktopapp.domain.replay import LineReplay
from desktopapp.domain.rules import rule_named
from desktopapp.presentation.language import say, tr, weekday_name
from desktopapp.reports.control_room.instruction import clock

_WEEK = 7


def site_briefing(plan: Plan, model: Model, site: str) -> list[str]:
    """Where each of the site's lines leads, and what holds all week for those that it pumps."""
    outgoing = [" ".join(_standing_rules(plan, model, line)) for line in model.lines if line.origin == site]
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
    return [*outgoing, " ".join(incoming)]


def flow_remarks(model: Model, line: Line, start: float, end: float) -> Iterator[str]:
    """Nothing while it runs at its own flow."""
    for index, (lot, periods) in enumerate(groupby(periods_touched(start, end), line.lots.__getitem__)):
        if index:
            moment = clock(model.minute(next(periods)), model.minute(start))
            yield tr("{flow} m³/h from {moment}.", flow=_flow(model, lot), moment=moment)
        elif lot != line.lot:
            yield tr("At {flow} m³/h.", flow=_flow(model, lot))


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


def _standing_rules(plan: Plan, model: Model, line: Line) -> Iterator[str]:
    values = {"pipeline": line.name, "site": line.destination, "flow": _flow(model, line.lot)}
    yield tr("{pipeline} goes to {site} at {flow} m³/h.", **values)
    if line.price and line.surcharge and line.price.windows:
        start, end = (model.minute(time).time() for time in line.price.windows[0])
        days = [model.minute(opens) for opens, _ in line.price.windows]
        if plan.settings.horizon_days > _WEEK:
            yield tr("Peak hours {start}–{end}.", start=start, end=end)
        else:
            names = tuple(dict.fromkeys(map(weekday_name, days)))
            yield tr("Peak hours {start}–{end} ({days}).", start=start, end=end, days=names)
    standing = (each for each in line.restrictions if not isinstance(each, Choice | LotSize | Price))
    for source in dict.fromkeys(each.source for each in standing):
        yield from (say(rule_named(source.rule).cause(plan, place)) for place in source.places)
