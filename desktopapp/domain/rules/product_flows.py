"""A line slows for a viscous product: while it pumps it, and for as long as any of it is inside."""

from collections.abc import Iterator
from dataclasses import dataclass

from desktopapp.domain.model import Model
from desktopapp.domain.model.restrictions import ProductLot
from desktopapp.domain.plan import Plan, Row
from desktopapp.domain.plan.columns import PIPELINE, PRODUCT, Column, Kind, Table, UnitOfMeasure
from desktopapp.domain.problems import Label, Message, Place, Problem, error, warning
from desktopapp.domain.rules.rule import Rule, first_given


@dataclass(frozen=True)
class ProductFlow(Row):
    pipeline: str = ""
    product: str = ""
    flow: float | None = None  # m³/h


FLOW = Column("flow", Label("Flow", "Vazão"), Kind.NUMBER, UnitOfMeasure.PER_HOUR, positive=True)
PRODUCT_FLOWS = Table(
    "product_flows",
    Label("Product flows", "Vazões por produto"),
    ProductFlow,
    (PIPELINE, PRODUCT, FLOW),
    Message("A pipeline runs at the lowest flow of the product that it pumps and of those that it holds."),
    seldom=True,
)


class ProductFlows(Rule):
    name = Message("flows by product")
    tables = (PRODUCT_FLOWS,)

    def needs_real_volumes(self, plan: Plan) -> Place | None:
        return first_given(plan, PRODUCT_FLOWS, FLOW)

    def problems(self, plan: Plan) -> Iterator[Problem]:
        own, seen = {line.name: line.flow for line in plan.pipelines}, set()
        for index, row in enumerate(PRODUCT_FLOWS.rows_in(plan)):
            if (row.pipeline, row.product) in seen:
                message = Message("{name} is listed twice.", name=f"{row.pipeline} {row.product}")
                yield error(message, Place(PRODUCT_FLOWS.key, index, PRODUCT.key))
            elif row.flow and (usual := own.get(row.pipeline)) and row.flow > usual:
                message = Message(
                    "This has no effect: {pipeline} never runs above its own flow, {usual} m³/h.",
                    pipeline=row.pipeline,
                    usual=usual,
                )
                yield warning(message, Place(PRODUCT_FLOWS.key, index, FLOW.key))
            seen.add((row.pipeline, row.product))

    def restrictions(self, plan: Plan, model: Model) -> Iterator[ProductLot]:
        for index, row in enumerate(PRODUCT_FLOWS.rows_in(plan)):
            source = self.source(Place(PRODUCT_FLOWS.key, index, FLOW.key))
            yield ProductLot(row.pipeline, row.product, FLOW.of(row) * model.period_hours, source=source)

    def cause(self, plan: Plan, place: Place) -> Message:
        row = PRODUCT_FLOWS.rows_in(plan)[place.row or 0]
        return Message(
            "{product} slows {pipeline} to {flow} m³/h.",
            product=row.product,
            pipeline=row.pipeline,
            flow=row.flow,
        )
