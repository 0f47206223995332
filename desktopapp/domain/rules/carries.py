"""A line may be kept for some products."""

from collections.abc import Iterator
from typing import ClassVar

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import Breach, Carried
from desktopapp.domain.names import known_spelling
from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.basic_tables import PIPELINES
from desktopapp.domain.plan.cells import with_cell_at
from desktopapp.domain.plan.columns import Kind, listed, optional
from desktopapp.domain.plan.easing import Easing
from desktopapp.domain.problems import Label, Message, Place
from desktopapp.domain.replay import Replay, Violation
from desktopapp.domain.rules.rule import Rule, span_of

CARRIES = optional(
    "carries",
    Label("Carries", "Transporta"),
    Kind.TEXT,
    lists="products",
    seldom=True,
    help=Message("The only products that it may be given, with commas between them. If it is empty, any."),
)


class Carries(Rule):
    name = Message("products carried")
    breach = Breach("not carried")
    columns: ClassVar = {PIPELINES.key: (CARRIES,)}

    def restrictions(self, plan: Plan, model: Model) -> Iterator[Carried]:
        for index, line in enumerate(plan.pipelines):
            if products := _carried(plan, index):
                yield Carried(
                    line.name, products, source=self.source(Place(PIPELINES.key, index, CARRIES.key))
                )

    def words(self, played: Replay, violation: Violation) -> Message:
        return Message(
            "{pipeline} is given {product} from {start} to {end}, which it does not carry.",
            product=played.routes[violation.pipeline or ""].asked[violation.first],
            **span_of(played, violation),
        )

    def cause(self, plan: Plan, place: Place) -> Message:
        name, products = plan.pipelines[place.row or 0].name, _carried(plan, place.row or 0)
        return Message("{pipeline} carries only {products}.", pipeline=name, products=products)

    def eased(self, plan: Plan, place: Place) -> Iterator[Easing]:
        index, tanks = place.row or 0, plan.tanks_by_key()
        line, carried = plan.pipelines[index], _carried(plan, index)
        one_more = tuple(
            (
                with_cell_at(plan, PIPELINES, index, CARRIES, ", ".join((*carried, product))),
                Message("Let {pipeline} carry {product} too.", pipeline=line.name, product=product),
            )
            for product in plan.names("products")
            if product not in carried
            and {(line.origin, product), (line.destination, product)} <= tanks.keys()
        )
        words = Message("Let {pipeline} carry any product.", pipeline=line.name)
        if one_more:
            yield Easing(1, lambda _: (with_cell_at(plan, PIPELINES, index, CARRIES, None), words), one_more)


def _carried(plan: Plan, index: int) -> tuple[str, ...]:
    names = listed(CARRIES.of(plan.pipelines[index]) or "")
    return tuple(sorted({known_spelling(name, plan.names("products")) or name for name in names}))
