"""What a line or a blend delivers must settle, and be certified, before it may leave its tank."""

import math
from collections.abc import Iterator
from typing import ClassVar

from desktopapp.domain.model import Model, TankKey
from desktopapp.domain.model.restrictions import Settling
from desktopapp.domain.plan import Plan
from desktopapp.domain.plan.basic_tables import TANKS
from desktopapp.domain.plan.cells import with_cell_at
from desktopapp.domain.plan.columns import Kind, UnitOfMeasure, optional
from desktopapp.domain.plan.easing import Easing
from desktopapp.domain.problems import Label, Message, Place, Problem
from desktopapp.domain.rules.rule import Rule, differing, first_given

SETTLING = optional(
    "settling",
    Label("Settling", "Repouso"),
    Kind.NUMBER,
    UnitOfMeasure.HOURS,
    maximum=24 * 366,
    seldom=True,
    help=Message("What a pipeline or a blend delivers may leave the tank only so many hours later."),
)


class SettlingTime(Rule):
    name = Message("settling")
    columns: ClassVar = {TANKS.key: (SETTLING,)}

    def needs_real_volumes(self, plan: Plan) -> Place | None:
        return first_given(plan, TANKS, SETTLING)

    def problems(self, plan: Plan) -> Iterator[Problem]:
        for key, rows in plan.tanks_by_key().items():
            yield from differing(TANKS, rows, SETTLING, " ".join(key))

    def restrictions(self, plan: Plan, model: Model) -> Iterator[Settling]:
        for key, rows in plan.tanks_by_key().items():
            for index in [index for index, row in rows.items() if SETTLING.of(row)][:1]:
                wait = math.ceil(SETTLING.of(rows[index]) / model.period_hours)
                yield Settling(key, wait, source=self.source(Place(TANKS.key, index, SETTLING.key)))

    def cause(self, plan: Plan, place: Place) -> Message:
        tank = plan.tanks[place.row or 0]
        return Message(
            "{product} must settle for {hours} h at {site}.",
            product=tank.product,
            site=tank.site,
            hours=SETTLING.of(tank),
        )

    def eased(self, plan: Plan, place: Place) -> Iterator[Easing]:
        tank, period = plan.tanks[place.row or 0], plan.settings.period_hours
        key, wait = TankKey(tank.site, tank.product), math.ceil(SETTLING.of(tank) / period)

        def shorter(steps: int) -> tuple[Plan, Message]:
            eased, hours = plan, float((wait - steps) * period)
            for index in plan.tanks_by_key()[key]:
                eased = with_cell_at(eased, TANKS, index, SETTLING, hours or None)
            return eased, Message(
                "Let {product} settle for only {hours} h at {site}.", **key._asdict(), hours=hours
            )

        yield Easing(wait, shorter)
