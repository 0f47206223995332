"""A tank in maintenance lowers its site's capacity in every period that the outage overlaps."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime

from desktopapp.domain.model import TOLERANCE, Model, TankKey
from desktopapp.domain.model.restrictions import (
    Limit,
    Side,
)
from desktopapp.domain.names import fold, known_spelling
from desktopapp.domain.plan import Plan, Row, Tank
from desktopapp.domain.plan.columns import (
    END,
    PRODUCT,
    SITE,
    START,
    Column,
    Kind,
    Table,
    UnitOfMeasure,
    optional,
)
from desktopapp.domain.plan.easing import Easing, shortened
from desktopapp.domain.problems import Label, Message, Place, Problem, error
from desktopapp.domain.rules.rule import Rule
from desktopapp.domain.schedule import stretches


@dataclass(frozen=True)
class TankOutage(Row):
    site: str = ""
    product: str = ""
    start: datetime | None = None
    end: datetime | None = None
    lost: float | None = None
    tank: str = ""


LOST = optional(
    "lost",
    Label("Capacity lost", "Capacidade perdida"),
    Kind.NUMBER,
    UnitOfMeasure.VOLUME,
    positive=True,
    help=Message("Give either this or the name of a tank."),
)
TANK = optional(
    "tank",
    Label("Tank", "Tanque"),
    Kind.TEXT,
    help=Message("A tank named in Tanks. All its capacity is lost."),
)
TANK_OUTAGES = Table(
    "tank_outages",
    Label("Tank outages", "Tanques em manutenção"),
    TankOutage,
    (SITE, PRODUCT, START, END, LOST, TANK),
    Message("Capacity that cannot be used for a time. Outages that overlap add up."),
    weekly=True,
    seldom=True,
)


class TankOutages(Rule):
    name = Message("tank outages")
    tables = (TANK_OUTAGES,)

    def problems(self, plan: Plan) -> Iterator[Problem]:
        rows, groups = TANK_OUTAGES.rows_in(plan), plan.tanks_by_key()
        for index, row in enumerate(rows):
            tanks = list(groups.get(TankKey(row.site, row.product), {}).values())
            if tanks and (fault := _fault(row, rows, tanks)):
                yield error(fault[1], Place(TANK_OUTAGES.key, index, fault[0].key))

    def restrictions(self, plan: Plan, model: Model) -> Iterator[Limit]:
        rows = TANK_OUTAGES.rows_in(plan)
        if not rows:
            return
        for key, tanks in plan.tanks_by_key().items():
            spans = {
                i: model.overlapped(r.start, r.end)
                for i, r in enumerate(rows)
                if (r.site, r.product) == key and r.start and r.end
            }
            out_by_period = [[index for index in spans if k in spans[index]] for k in range(model.periods)]
            for out, start, end in stretches(out_by_period):
                if out:
                    left = model.tank(*key).capacity - _lost([rows[i] for i in out], list(tanks.values()))
                    source = self.source(*(Place(TANK_OUTAGES.key, index, END.key) for index in out))
                    yield Limit(key, range(start, end), Side.HIGH, left, source=source)

    def cause(self, plan: Plan, place: Place) -> Message:
        row = TANK_OUTAGES.rows_in(plan)[place.row or 0]
        lost = _lost([row], list(plan.tanks_by_key()[TankKey(row.site, row.product)].values()))
        return Message(
            "{site} has {lost:.0f} m³ less room for {product} from {start} to {end}, for tank maintenance.",
            site=row.site,
            product=row.product,
            lost=lost,
            start=row.start,
            end=row.end,
        )

    def eased(self, plan: Plan, place: Place) -> Iterator[Easing]:
        row = TANK_OUTAGES.rows_in(plan)[place.row or 0]
        subject = Message("the tank outage of {product} at {site}", site=row.site, product=row.product)
        return shortened(plan, TANK_OUTAGES, place.row or 0, subject)


def unknown_tank(key: TankKey, name: str, tanks: Iterable[Tank]) -> Message | None:
    names = [tank.name for tank in tanks]
    if not name or known_spelling(name, names):
        return None
    return Message("{site} has no tank of {product} named “{name}”.", **key._asdict(), name=name)


def _lost(rows: list[TankOutage], tanks: list[Tank]) -> float:
    """A named tank is lost once, however many rows name it."""
    named = {fold(row.tank) for row in rows if row.tank}
    whole = sum(tank.capacity or 0 for tank in tanks if fold(tank.name) in named)
    return whole + sum(row.lost or 0 for row in rows if not row.tank)


def _fault(row: TankOutage, rows: tuple[TankOutage, ...], tanks: list[Tank]) -> tuple[Column, Message] | None:
    if not row.tank and row.lost is None:
        return LOST, Message("Give the capacity lost, or name the tank.")
    if message := unknown_tank(TankKey(row.site, row.product), row.tank, tanks):
        return TANK, message
    if row.tank and row.lost is not None and abs(row.lost - _lost([row], tanks)) > TOLERANCE:
        return LOST, Message(
            "{name} holds {capacity} m³. Give either the capacity lost or the tank, not both.",
            name=row.tank,
            capacity=_lost([row], tanks),
        )
    together = [
        r
        for r in rows
        if r is row
        or (
            (r.site, r.product) == (row.site, row.product)
            and r.start
            and r.end
            and row.start
            and r.start <= row.start < r.end
        )
    ]
    lost, capacity = _lost(together, tanks), sum(tank.capacity or 0 for tank in tanks)
    if lost > capacity + TOLERANCE:
        message = Message(
            "{lost} m³ would be out at once, but {site} has only {capacity} m³ for {product}.",
            lost=lost,
            site=row.site,
            capacity=capacity,
            product=row.product,
        )
        return TANK if row.tank else LOST, message
    return None
