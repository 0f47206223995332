"""A batch must not be so small that it is all interface. An unfinished one carries over in the line fill."""

from collections.abc import Iterator
from typing import ClassVar

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import (
    BatchSize,
    Breach,
)
from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.basic_tables import PIPELINES
from desktopapp.domain.plan.columns import (
    Kind,
    UnitOfMeasure,
    optional,
)
from desktopapp.domain.plan.easing import VOLUME_STEP, Easing, lowered
from desktopapp.domain.problems import Label, Message, Place
from desktopapp.domain.replay import Replay, Violation
from desktopapp.domain.rules.rule import Rule, span_of

MINIMUM_BATCH = optional(
    "minimum_batch",
    Label("Minimum batch", "Batelada mínima"),
    Kind.NUMBER,
    UnitOfMeasure.VOLUME,
    seldom=True,
    of_pipe=True,
    help=Message(
        "The least of one product between two interfaces, even with stops in between. "
        "To keep the pumps running for a time, whatever the product, use Minimum run."
    ),
)


class MinimumBatch(Rule):
    name = Message("minimum batch")
    breach = Breach("short batch")
    columns: ClassVar = {PIPELINES.key: (MINIMUM_BATCH,)}

    def restrictions(self, plan: Plan, model: Model) -> Iterator[BatchSize]:
        for index, pipeline in plan.pipes().items():
            if least := MINIMUM_BATCH.of(pipeline):
                yield BatchSize(
                    pipeline.name, least, source=self.source(Place(PIPELINES.key, index, MINIMUM_BATCH.key))
                )

    def words(self, played: Replay, violation: Violation) -> Message:
        line = played.lines[violation.pipeline or ""]
        return Message(
            "{pipeline} ends a batch of {product} on {start} after only {volume:.0f} m³. "
            "The minimum is {least:.0f} m³.",
            product=line.contents(violation.first)[0][0],
            volume=line.underway(violation.first).volume,
            least=line.line.least_batch,
            **span_of(played, violation),
        )

    def cause(self, plan: Plan, place: Place) -> Message:
        line = plan.pipelines[place.row or 0]
        return Message(
            "A batch in {pipeline} must be at least {least:.0f} m³.",
            pipeline=line.name,
            least=MINIMUM_BATCH.of(line),
        )

    def eased(self, plan: Plan, place: Place) -> Iterator[Easing]:
        def words(least: float) -> Message:
            name = plan.pipelines[place.row or 0].name
            return Message(
                "Lower the minimum batch of {pipeline} to {least:.0f} m³.", pipeline=name, least=least
            )

        yield lowered(plan, PIPELINES, place.row or 0, MINIMUM_BATCH, VOLUME_STEP, words)
