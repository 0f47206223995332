"""How the tanks must stand when the horizon ends: their own final limits, and hours of cover."""

import math
from collections.abc import Iterator
from typing import ClassVar

from desktopapp.domain.model import TOLERANCE, Model, Storage
from desktopapp.domain.model.restrictions import (
    Limit,
    Side,
)
from desktopapp.domain.plan import Plan, Tank
from desktopapp.domain.plan.basic_tables import SETTINGS, TANKS
from desktopapp.domain.plan.cells import with_cell_at, with_setting
from desktopapp.domain.plan.columns import (
    Kind,
    UnitOfMeasure,
    optional,
)
from desktopapp.domain.plan.easing import VOLUME_STEP, Easing, lowered
from desktopapp.domain.problems import Label, Message, Place, Problem, error
from desktopapp.domain.replay import Replay
from desktopapp.domain.rules.rule import Rule

FINAL_MINIMUM = optional(
    "final_minimum",
    Label("Final minimum", "Mínimo final"),
    Kind.NUMBER,
    UnitOfMeasure.VOLUME,
    weekly=True,
    help=Message("The least that the tank may hold when the plan ends."),
)
FINAL_MAXIMUM = optional(
    "final_maximum",
    Label("Final maximum", "Máximo final"),
    Kind.NUMBER,
    UnitOfMeasure.VOLUME,
    weekly=True,
    help=Message("The most that the tank may hold when the plan ends."),
)
FINAL_COVER = optional(
    "final_cover_hours",
    Label("Final cover", "Cobertura final"),
    Kind.NUMBER,
    UnitOfMeasure.HOURS,
    default=0.0,
    help=Message("Hours of stock, or of room, that each tank keeps at the end."),
)
USUAL_COVER_HOURS = 24.0


class FinalLimits(Rule):
    name = Message("final limits")
    columns: ClassVar = {SETTINGS.key: (FINAL_COVER,), TANKS.key: (FINAL_MINIMUM, FINAL_MAXIMUM)}
    in_paper = True

    def problems(self, plan: Plan) -> Iterator[Problem]:
        for index, tank in enumerate(plan.tanks):
            if tank.capacity is not None and 0 <= tank.capacity < (FINAL_MINIMUM.of(tank) or 0):
                yield error(
                    above_capacity(tank, FINAL_MINIMUM.of(tank)), Place(TANKS.key, index, FINAL_MINIMUM.key)
                )

    def restrictions(self, plan: Plan, model: Model) -> Iterator[Limit]:
        last = range(model.horizon - 1, model.horizon)
        for key, rows in plan.tanks_by_key().items():
            tank = model.tank(*key)
            for side, level, place in (*_given(rows), *_cover(plan, model, tank)):
                if side * (level - (tank.minimum if side is Side.LOW else tank.capacity)) > 0:
                    yield Limit(key, last, side, level, closing=True, source=self.source(place))

    def conflicts(self, plan: Plan, model: Model) -> Iterator[Problem]:
        for key, rows in plan.tanks_by_key().items():
            tank = model.tank(*key)
            own = [limit for limit in tank.limits if limit.source.rule == self.key]
            low = max([tank.minimum, *(limit.level for limit in own if limit.side is Side.LOW)])
            high = min([tank.capacity, *(limit.level for limit in own if limit.side is Side.HIGH)])
            if low > high + TOLERANCE:
                message = Message(
                    "{site} {product} has no valid closing level: the final limits and the final cover "
                    "ask for at least {low:.0f} m³ and at most {high:.0f} m³.",
                    **key._asdict(),
                    low=low,
                    high=high,
                )
                given = (place for _, _, place in _given(rows))
                yield error(message, next(given, Place(TANKS.key, min(rows), "capacity")))

    def carried(self, following: Plan, played: Replay) -> Plan:
        """A week that is solved alone needs some cover, or it ruins the next."""
        needless = following.settings.looks_ahead or FINAL_COVER.of(following.settings)
        return following if needless else with_setting(following, FINAL_COVER, USUAL_COVER_HOURS)

    def cause(self, plan: Plan, place: Place) -> Message:
        if place.table == SETTINGS.key:
            return Message(
                "Each tank must end the plan with {hours} h of cover.", hours=FINAL_COVER.of(plan.settings)
            )
        tank = plan.tanks[place.row or 0]
        if place.column == FINAL_MINIMUM.key:
            return Message(
                "{site} must end the plan with at least {level:.0f} m³ of {product}.",
                site=tank.site,
                product=tank.product,
                level=FINAL_MINIMUM.of(tank),
            )
        return Message(
            "{site} must end the plan with at most {level:.0f} m³ of {product}.",
            site=tank.site,
            product=tank.product,
            level=FINAL_MAXIMUM.of(tank),
        )

    def eased(self, plan: Plan, place: Place) -> Iterator[Easing]:
        index = place.row or 0
        if place.table == SETTINGS.key:
            yield lowered(
                plan,
                SETTINGS,
                0,
                FINAL_COVER,
                1,
                lambda hours: Message("Lower the final cover to {hours} h.", hours=hours),
            )
            return
        tank = plan.tanks[index]

        def words(level: float) -> Message:
            return Message(
                "Let {site} end the plan with {level:.0f} m³ of {product}.",
                site=tank.site,
                product=tank.product,
                level=level,
            )

        def raised(steps: int) -> tuple[Plan, Message]:
            level = min(tank.capacity or 0, FINAL_MAXIMUM.of(tank) + steps * VOLUME_STEP)
            return with_cell_at(plan, TANKS, index, FINAL_MAXIMUM, level), words(level)

        if place.column == FINAL_MINIMUM.key:
            yield lowered(plan, TANKS, index, FINAL_MINIMUM, VOLUME_STEP, words)
        else:
            yield Easing(math.ceil((tank.capacity - FINAL_MAXIMUM.of(tank)) / VOLUME_STEP), raised)


def above_capacity(tank: Tank, value: float) -> Message:
    return Message(
        "{value} m³ is more than the capacity of {site} {product}, {capacity} m³.",
        value=value,
        site=tank.site,
        product=tank.product,
        capacity=tank.capacity,
    )


def _given(rows: dict[int, Tank]) -> Iterator[tuple[Side, float, Place]]:
    """Named tanks add up. One that has no final limit counts with its usual one."""
    for side, column, usual in ((Side.LOW, FINAL_MINIMUM, "minimum"), (Side.HIGH, FINAL_MAXIMUM, "capacity")):
        if given := [index for index, tank in rows.items() if column.of(tank) is not None]:
            levels = (
                column.of(tank) if i in given else getattr(tank, usual) or 0 for i, tank in rows.items()
            )
            yield side, sum(levels), Place(TANKS.key, given[0], column.key)


def _cover(plan: Plan, model: Model, tank: Storage) -> Iterator[tuple[Side, float, Place]]:
    hourly = (tank.untouched.at(model.horizon) - tank.initial) / (model.horizon * model.period_hours)
    cover, place = hourly * FINAL_COVER.of(plan.settings), Place(SETTINGS.key, 0, FINAL_COVER.key)
    yield (Side.LOW, tank.minimum - cover, place) if cover < 0 else (Side.HIGH, tank.capacity - cover, place)
