"""What the scheduler says of named tanks beyond their limits. Only the allocation reads it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import ClassVar

from desktopapp.domain.model import TankKey
from desktopapp.domain.names import fold
from desktopapp.domain.plan import Plan, Row
from desktopapp.domain.plan.cells import with_rows
from desktopapp.domain.plan.columns import (
    END,
    LINE_OR_BLEND,
    PRODUCT,
    SITE,
    START,
    TANK,
    Kind,
    Table,
    choice,
    optional,
)
from desktopapp.domain.problems import Label, Message, Place, Problem, error, warning
from desktopapp.domain.rules.rule import Rule
from desktopapp.domain.rules.tank_outages import unknown_tank


@dataclass(frozen=True)
class TankChoice(Row):
    site: str = ""
    product: str = ""
    tank: str = ""
    inward: bool | None = None
    start: datetime | None = None
    end: datetime | None = None
    pipeline: str = ""
    ship: str = ""

    @property
    def flow(self) -> tuple[object, ...]:
        return self.site, self.product, self.inward, self.pipeline, self.ship

    def overlaps(self, other: "TankChoice") -> bool:
        if not (self.start and self.end and other.start and other.end):
            return False
        return self.flow == other.flow and self.start < other.end and other.start < self.end


SETTLING_UNTIL = optional(
    "settling_until",
    Label("Settling until", "Em repouso até"),
    Kind.MOMENT,
    weekly=True,
    seldom=True,
    help=Message("A named tank is not ready before this. Start next week fills it in."),
)
TANK_CHOICES = Table(
    "tank_choices",
    Label("Tank choices", "Escolhas de tanque"),
    TankChoice,
    (
        SITE,
        PRODUCT,
        TANK,
        choice(
            "inward",
            Label("Direction", "Sentido"),
            {True: Label("receives", "recebe"), False: Label("sends", "envia")},
            required=True,
        ),
        START,
        END,
        replace(
            LINE_OR_BLEND, required=False, help=Message("Or a blend. Empty for production, demand and ships.")
        ),
        optional("ship", Label("Ship", "Navio"), Kind.TEXT, help=Message("The name of a movement.")),
    ),
    Message("The tank that a flow must use for a time. The other flows are allocated round it."),
    weekly=True,
    seldom=True,
)


class TankChoices(Rule):
    name = Message("tank choices")
    columns: ClassVar = {"tanks": (SETTLING_UNTIL,)}
    tables = (TANK_CHOICES,)
    in_paper = True

    def problems(self, plan: Plan) -> Iterator[Problem]:
        yield from _repeated_names(plan)
        rows, groups = TANK_CHOICES.rows_in(plan), plan.tanks_by_key()
        for index, row in enumerate(rows):
            key = TankKey(row.site, row.product)
            if key in groups and (message := unknown_tank(key, row.tank, groups[key].values())):
                yield error(message, Place(TANK_CHOICES.key, index, TANK.key))
            elif row.pipeline and row.ship:
                message = Message("Give either a pipeline or a ship, not both.")
                yield error(message, Place(TANK_CHOICES.key, index, "ship"))
            elif other := next(
                (n for n in rows[:index] if n.overlaps(row) and fold(n.tank) != fold(row.tank)), None
            ):
                message = Message(
                    "A flow uses one tank at a time, and {tank} is already chosen from {start} to {end}.",
                    tank=other.tank,
                    start=other.start,
                    end=other.end,
                )
                yield error(message, Place(TANK_CHOICES.key, index, START.key))


def with_choice(plan: Plan, new: TankChoice) -> Plan:
    """Earlier choices for that flow are cut back to make way. A choice of no tank only clears its time."""
    rows = []
    for row in TANK_CHOICES.rows_in(plan):
        parts = (replace(row, end=new.start), replace(row, start=new.end)) if row.overlaps(new) else (row,)
        rows += [part for part in parts if part is row or (part.start and part.end and part.start < part.end)]
    return with_rows(plan, TANK_CHOICES, [*rows, new] if new.tank else rows)


def _repeated_names(plan: Plan) -> Iterator[Problem]:
    """Warns of one name for tanks of two products. Within one product, validation calls it an error."""
    products: dict[tuple[str, str], str] = {}
    for index, tank in enumerate(plan.tanks):
        if tank.name and tank.capacity:
            first = products.setdefault((tank.site, fold(tank.name)), tank.product)
            if first != tank.product:
                message = Message(
                    "{site} also has a tank named {tank} for {product}. The orders will not tell them apart.",
                    site=tank.site,
                    tank=tank.name,
                    product=first,
                )
                yield warning(message, Place("tanks", index, "name"))
