"""A violation in the scheduler's words."""

import math

from desktopapp.domain.model import TOLERANCE
from desktopapp.domain.model.restrictions import Limit, Side
from desktopapp.domain.problems import Message
from desktopapp.domain.replay import Breach, Replay, Violation
from desktopapp.domain.rules import rule_named
from desktopapp.domain.rules.rule import span_of


def violation_words(played: Replay, violation: Violation) -> Message:
    """What goes wrong and where, from when to when, and by how much."""
    if violation.tank:
        return _tank_words(played, violation)
    if violation.restriction:
        return rule_named(violation.restriction.source.rule).words(played, violation)
    if violation.kind == Breach.BOTH_WAYS:
        return Message(
            "{pipeline} is pumped both ways at once, from {start} to {end}.", **span_of(played, violation)
        )
    return Message(
        "{pipeline} is given a product that has no tank at one end, from {start} to {end}.",
        **span_of(played, violation),
    )


def episode_values(played: Replay, violation: Violation) -> dict[str, object]:
    assert violation.tank
    model, start = played.model, played.model.minute(violation.start)
    when = Message("from {start} to {end}", start=start, end=model.minute(violation.end))
    if violation.end >= model.periods:
        when = Message("from {start} to the end, {end}", start=start, end=model.minute(violation.end))
    amount = math.ceil(violation.amount - TOLERANCE)
    return {
        **violation.tank._asdict(),
        "when": when,
        "amount": amount,
        "worst": model.minute(violation.worst_time),
    }


def _tank_words(played: Replay, violation: Violation) -> Message:
    assert violation.tank
    values, short = episode_values(played, violation), violation.kind == Breach.SHORTAGE
    limit = violation.restriction
    if violation.kind == Breach.UNSETTLED:
        return Message(
            "{site} draws {product} that may not leave yet, {when}. "
            "At worst, on {worst}, that is {amount} m³.",
            **values,
        )
    if isinstance(limit, Limit) and limit.closing and violation.first == violation.last:
        if short:
            return Message(
                "{site} ends the plan on {worst} with {product} {amount} m³ below its closing limit.",
                **values,
            )
        return Message(
            "{site} ends the plan on {worst} with {product} {amount} m³ above its closing limit.", **values
        )
    if not short and isinstance(limit, Limit):
        return Message(
            "{site} has more {product} than the {level:.0f} m³ that it may hold {when}. "
            "At worst, on {worst}, it is {amount} m³ over.",
            level=limit.level,
            **values,
        )
    if not short:
        return Message(
            "{site} overflows with {product} {when}. At worst, on {worst}, it is {amount} m³ over.", **values
        )
    if played.tanks[violation.tank].limits(Side.LOW)[violation.worst] > 0:
        return Message(
            "{site} is below its minimum of {product} {when}. At worst, on {worst}, it is {amount} m³ short.",
            **values,
        )
    return Message(
        "{site} is out of {product} {when}. At worst, on {worst}, it is {amount} m³ short.", **values
    )
