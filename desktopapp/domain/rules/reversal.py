"""A pipe that pumps either way has a row for each direction, and pays for turning round."""

from collections.abc import Iterator
from typing import ClassVar

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import ReversalCost
from desktopapp.domain.plan import Pipeline, Plan
from desktopapp.domain.plan.basic_tables import LINE_FILL, PIPELINES, SETTINGS
from desktopapp.domain.plan.columns import Kind, optional
from desktopapp.domain.problems import Label, Message, Place, Problem, error
from desktopapp.domain.rules.rule import Rule, first_given

REVERSE_OF = PIPELINES.column("reverse_of")
REVERSAL_WEIGHT = optional(
    "reversal_weight",
    Label("Reversal weight", "Peso da reversão"),
    Kind.NUMBER,
    is_cost=True,
    seldom=True,
    help=Message("The cost of each change of direction. If it is empty, the Interface weight counts."),
)


class Reversal(Rule):
    name = Message("reversal")
    columns: ClassVar = {SETTINGS.key: (REVERSAL_WEIGHT,)}

    def needs_real_volumes(self, plan: Plan) -> Place | None:
        return first_given(plan, PIPELINES, REVERSE_OF)

    def problems(self, plan: Plan) -> Iterator[Problem]:
        for index, row in enumerate(plan.pipelines):
            first = next((other for other in plan.pipelines if other.name == row.reverse_of), None)
            if not (row.reverse_of and first):
                continue
            if fault := _fault(plan, index, first):
                yield error(fault, Place(PIPELINES.key, index, REVERSE_OF.key))
            elif plan.parcels_in(first.name) and (parcels := plan.parcels_in(row.name)):
                message = Message(
                    "{first} and {second} are one pipe. "
                    "List its line fill once, under the direction that ran last.",
                    first=first.name,
                    second=row.name,
                )
                yield error(message, Place(LINE_FILL.key, plan.line_fill.index(parcels[0]), "pipeline"))

    def restrictions(self, plan: Plan, model: Model) -> Iterator[ReversalCost]:
        weight = REVERSAL_WEIGHT.of(plan.settings)
        for pipe in (pipe for pipe in model.pipes if pipe.reversible):
            yield ReversalCost(
                pipe.name, model.interface_weight if weight is None else weight, source=self.source()
            )


def _fault(plan: Plan, index: int, first: Pipeline) -> Message | None:
    row = plan.pipelines[index]
    if first.reverse_of:
        return Message(
            "{pipeline} is itself a reverse. Fill in Reverse of on only one row of a pipe.",
            pipeline=first.name,
        )
    if (row.origin, row.destination) != (first.destination, first.origin):
        return Message(
            "The reverse of {pipeline} must run from {origin} to {destination}.",
            pipeline=first.name,
            origin=first.destination,
            destination=first.origin,
        )
    earlier = (other.name for other in plan.pipelines[:index] if other.reverse_of == first.name)
    return next(
        (
            Message("{pipeline} already has a reverse, {other}.", pipeline=first.name, other=n)
            for n in earlier
        ),
        None,
    )
