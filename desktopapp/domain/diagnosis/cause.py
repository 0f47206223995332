"""One row of the plan, lock or batch that a violation may be put down to, in words."""

from dataclasses import dataclass, field

from desktopapp.domain.model.restrictions import (
    Restriction,
)
from desktopapp.domain.plan import FlowKind, Plan
from desktopapp.domain.problems import Message, Place
from desktopapp.domain.rules import rule_named


@dataclass(frozen=True)
class Cause:
    message: Message
    place: Place | None  # None for locks
    pipeline: str | None = None  # whose locks
    rule: str | None = field(default=None, compare=False)  # that the place belongs to
    pumping: tuple[str, int] | None = None  # the line and period, where the schedule itself is at fault


def restriction_causes(plan: Plan, restriction: Restriction) -> list[Cause]:
    rule = rule_named(restriction.source.rule)
    return [Cause(rule.cause(plan, place), place, rule=rule.key) for place in restriction.source.places]


def lock_cause(pipeline: str) -> Cause:
    return Cause(Message("Part of the schedule of {pipeline} is locked.", pipeline=pipeline), None, pipeline)


def flow_cause(plan: Plan, place: Place) -> Cause:
    row = getattr(plan, place.table)[place.row]
    values = {"site": row.site, "product": row.product}
    if place.table == "movements":
        values |= {
            "volume": row.volume,
            "start": row.start,
            "end": row.end,
            "name": f" ({row.name})" if row.name else "",
        }
        if place.column == "start":
            return Cause(
                Message(
                    "The movement of {volume:.0f} m³ of {product} at {site}{name} begins only on {start}.",
                    **values,
                ),
                place,
            )
        if row.kind is FlowKind.DEMAND:
            return Cause(
                Message(
                    "{volume:.0f} m³ of {product} is loaded at {site}{name} from {start} to {end}.", **values
                ),
                place,
            )
        return Cause(
            Message(
                "{volume:.0f} m³ of {product} is received at {site}{name} from {start} to {end}.", **values
            ),
            place,
        )
    if place.table == "forecast":
        return Cause(
            Message("The daily forecast of {product} at {site}.", **values),
            Place(place.table, place.row, "product"),
        )
    if place.column == "demand":
        return Cause(Message("{site} uses {rate:.0f} m³/day of {product}.", rate=row.demand, **values), place)
    return Cause(
        Message("{site} makes {rate:.0f} m³/day of {product}.", rate=row.production, **values), place
    )
