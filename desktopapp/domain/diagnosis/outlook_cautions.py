"""Warnings about the weeks after the horizon. Those with one cause are merged."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from desktopapp.domain.diagnosis.cautions import Caution, Topic, caution_about, followed_by
from desktopapp.domain.diagnosis.wording import violation_words
from desktopapp.domain.outlook.balance import ProductBalance
from desktopapp.domain.outlook.stoppages import stoppage
from desktopapp.domain.outlook.suppositions import Basis, DatedFlow, days_forecast
from desktopapp.domain.plan import FlowKind, Plan
from desktopapp.domain.problems import Message, Place, Severity
from desktopapp.domain.replay import Breach, Replay
from desktopapp.domain.replay.violation import first_of_each


def stoppages_passed_over(plan: Plan, supposed: Iterable[DatedFlow]) -> Iterator[Caution]:
    for flow in supposed:
        if flow.basis is Basis.USUAL_RATE:
            row = plan.forecast[flow.place.row or 0]
            days = stoppage(plan, row, days_forecast(plan, row))
            message = Message(
                "The forecast of {product} at {site} is low from {first} to {last}. That is taken for a "
                "stoppage, so the outlook supposes {rate:.0f} m³/day. A row of Outlook gives another rate.",
                **flow.tank._asdict(),
                first=days[0],
                last=days[-1],
                rate=flow.rate,
            )
            yield Caution(Severity.WARNING, message, flow.place, topic=Topic.SUPPOSITION, tank=flow.tank)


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


def merged_by_product(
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
                first = followed_by(first, more)
        first = replace(first, others=tuple(c.tank for c in rest if c.tank and c.topic is first.topic))
        for cause in [c for c in apart if _same_trouble(c, first)]:
            apart.remove(cause)
            first = followed_by(first, cause.message)
        found.append(_with_ships_supposed(first, supposed))
    return [*found, *apart]


def _same_trouble(one: Caution, other: Caution) -> bool:
    return bool(one.tank and other.tank and (one.tank.product, one.kind) == (other.tank.product, other.kind))


def _with_ships_supposed(caution: Caution, supposed: Sequence[DatedFlow]) -> Caution:
    """Ships that nobody has named may be all that fills or drains the tank."""
    harmful = FlowKind.PRODUCTION if caution.kind == Breach.OVERFLOW else FlowKind.DEMAND
    for flow in supposed:
        begun = caution.moment and flow.start <= caution.moment
        if begun and (flow.tank, flow.kind, flow.basis) == (caution.tank, harmful, Basis.BALANCE):
            message = Message(
                "This supposes {rate:.0f} m³/day there for ships not yet named, from {day}.",
                rate=flow.rate,
                day=flow.start.date(),
            )
            return followed_by(caution, message)
    return caution


def broken_later(played: Replay, outlook: Replay) -> Iterator[Caution]:
    """The outlook's violations, except those that merely continue one from the horizon."""
    horizon = outlook.model.horizon
    going_on = {each.subject for each in played.violations if each.last == horizon - 1}
    beyond = (
        each
        for each in outlook.violations
        if each.first >= horizon or (each.last >= horizon and each.subject not in going_on)
    )
    for each in first_of_each(beyond):
        message = Message("After this plan: {violation}", violation=violation_words(outlook, each))
        yield caution_about(outlook, each, Topic.LATER, message)
