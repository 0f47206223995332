"""A schedule's results as lists of dictionaries of plain values, for scripts and pandas."""

from collections.abc import Callable, Iterator
from typing import Any

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.replay import Replay
from desktopapp.presentation.order_words import change_sentence
from desktopapp.presentation.sentences import violation_sentence

_Rows = Iterator[dict[str, Any]]


def _orders(assessment: Assessment, _played: Replay) -> _Rows:
    for order in assessment.orders:
        keys = ("pipeline", "product", "start", "end", "volume")
        yield {"batch": order.number, **{key: getattr(order, key) for key in keys}}


def _changes(assessment: Assessment, _played: Replay) -> _Rows:
    for change in assessment.changes:
        order, message = change.order, change_sentence(change)
        yield {
            "batch": order.number,
            "pipeline": order.pipeline,
            "kind": change.kind.value,
            "message": message,
        }


def _arrivals(_assessment: Assessment, played: Replay) -> _Rows:
    for each in played.real.arrivals:
        yield {
            "pipeline": each.pipeline,
            "product": each.product,
            "time": played.model.minute(each.time or 0),
        }


def _levels(_assessment: Assessment, played: Replay) -> _Rows:
    for key, tank in played.real.tanks.items():
        for boundary, level in enumerate(tank.levels):
            yield {**key._asdict(), "time": played.model.moment(boundary), "level": round(level, 3)}


def _violations(_assessment: Assessment, played: Replay) -> _Rows:
    for each in played.violations:
        yield {
            "kind": each.kind.value,
            "site": each.tank and each.tank.site,
            "product": each.tank and each.tank.product,
            "pipeline": each.pipeline,
            "start": played.model.minute(each.start),
            "end": played.model.minute(each.end),
            "amount": round(each.amount, 3),
            "message": violation_sentence(played, each),
        }


RESULTS: dict[str, Callable[[Assessment, Replay], _Rows]] = {
    "orders": _orders,
    "changes": _changes,
    "arrivals": _arrivals,
    "levels": _levels,
    "violations": _violations,
}
