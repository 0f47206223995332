"""Batch numbers in the actuals that already belong to another batch."""

from collections.abc import Iterator

from desktopapp.domain.diagnosis.cautions import Caution, Topic
from desktopapp.domain.problems import Message, Place, Severity
from desktopapp.domain.scenario import Scenario


def numbers_used_twice(scenario: Scenario) -> Iterator[Caution]:
    """Another product on the same line is no such case: that is the order, carried out otherwise."""
    orders = (*scenario.carried, *(order for revision in scenario.revisions for order in revision.orders))
    owners = {order.number: order.pipeline for order in orders}
    for index, row in enumerate(scenario.plan.actuals):
        if row.batch and (owner := owners.setdefault(row.batch, row.pipeline)) != row.pipeline:
            message = Message(
                "Batch {number} is already a batch of {pipeline}. Correct this number, or clear it.",
                number=str(row.batch),
                pipeline=owner,
            )
            yield Caution(Severity.WARNING, message, Place("actuals", index, "batch"), topic=Topic.NUMBER)
