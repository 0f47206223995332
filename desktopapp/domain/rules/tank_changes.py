"""A named tank changes to another product, and its room goes with it.

Its minimum stays in it as a heel. That is counted with its first product until the week ends, so the new
product gains the room above the minimum and neither stock jumps.
"""

import math
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import pairwise

from desktopapp.domain.model import INSTANT, TOLERANCE, Model, TankKey
from desktopapp.domain.model.restrictions import Limit, Side
from desktopapp.domain.names import fold, suggestion
from desktopapp.domain.plan import Plan, Tank, TankChange
from desktopapp.domain.plan.columns import PRODUCT, SITE, TANK, Column, Kind, Table
from desktopapp.domain.problems import Label, Message, Place, Problem, error, warning
from desktopapp.domain.rules.rule import Rule
from desktopapp.domain.rules.tank_outages import TANK_OUTAGES
from desktopapp.domain.schedule import stretches

SINCE = Column("since", Label("From", "A partir de"), Kind.MOMENT)
TANK_CHANGES = Table(
    "tank_changes",
    Label("Tank changes", "Trocas de serviço"),
    TankChange,
    (SITE, TANK, PRODUCT, SINCE),
    Message("A named tank holds another product from this moment. It is down to its minimum by then."),
    weekly=True,
    seldom=True,
)
_Span = tuple[datetime, datetime]


def product_at(plan: Plan, index: int, moment: datetime) -> str:
    """What that row of Tanks holds."""
    done = [row.product for row in plan.changes_of(index).values() if row.since and row.since <= moment]
    return done[-1] if done else plan.tanks[index].product


def heel(plan: Plan, index: int, product: str) -> float:
    """The m³ of its first product that lie under this one."""
    tank = plan.tanks[index]
    return 0.0 if tank.product == product else tank.minimum or 0.0


def closures(plan: Plan, index: int, product: str) -> list[_Span]:
    """When that tank is no use to this product: it holds another, or is out of service."""
    tank, changes = plan.tanks[index], plan.changes_of(index).values()
    services = [
        (datetime.min, tank.product),
        *((n.since, n.product) for n in changes if n.since),
        (datetime.max, ""),
    ]
    away = [(start, end) for (start, held), (end, _) in pairwise(services) if held != product]
    products = {held for _, held in services}
    outages = (n for n in TANK_OUTAGES.rows_in(plan) if n.site == tank.site and n.product in products)
    return away + [(n.start, n.end) for n in outages if n.start and n.end and fold(n.tank) == fold(tank.name)]


class TankChanges(Rule):
    name = Message("tank changes")
    tables = (TANK_CHANGES,)

    def problems(self, plan: Plan) -> Iterator[Problem]:
        for index, row in enumerate(plan.tank_changes):
            if row.site and row.tank and row.product and (fault := _fault(plan, index, row)):
                yield error(fault[1], Place(TANK_CHANGES.key, index, fault[0].key))
            elif row.since and plan.settings.start and row.since < plan.settings.start:
                message = Message("This is before the plan's start, {start}.", start=plan.settings.start)
                yield warning(message, Place(TANK_CHANGES.key, index, SINCE.key))

    def restrictions(self, plan: Plan, model: Model) -> Iterator[Limit]:
        if not plan.tank_changes:
            return
        for key, tanks in plan.tanks_by_key().items():
            if changing := {index: tank for index, tank in tanks.items() if plan.changes_of(index)}:
                yield from self._room(plan, model, key, changing)
                yield from self._drawn_down(plan, model, key, changing)

    def cause(self, plan: Plan, place: Place) -> Message:
        row = plan.tank_changes[place.row or 0]
        return Message(
            "{tank} at {site} changes to {product} on {moment}, and must be down to its minimum by then.",
            tank=row.tank,
            site=row.site,
            product=row.product,
            moment=row.since,
        )

    def _room(self, plan: Plan, model: Model, key: TankKey, changing: dict[int, Tank]) -> Iterator[Limit]:
        """Lowers the capacity left by outages, in each period in which a tank holds another product."""
        away = {}
        for index, tank in changing.items():
            counted = (
                (row.start, row.end)
                for row in TANK_OUTAGES.rows_in(plan)
                if (row.site, row.product) == key
                and fold(row.tank) == fold(tank.name)
                and row.start
                and row.end
            )
            away[index] = _periods(model, closures(plan, index, key.product)) - _periods(model, counted)
        high = model.tank(*key).high
        gone_by_period = [[index for index in away if k in away[index]] for k in range(model.periods)]
        for (gone, left), start, end in stretches(zip(gone_by_period, high, strict=True)):
            if gone:
                room = sum((changing[n].capacity or 0) - (changing[n].minimum or 0) for n in gone)
                source = self.source(*(_place(row) for index in gone for row in plan.changes_of(index)))
                yield Limit(key, range(start, end), Side.HIGH, left - room, source=source)

    def _drawn_down(
        self, plan: Plan, model: Model, key: TankKey, changing: dict[int, Tank]
    ) -> Iterator[Limit]:
        """Enough must leave the stock to empty the tanks that go.

        That can be stated as a limit on the level only where nothing but production comes in. Elsewhere, or
        once the stock has been measured, the allocation orders a transfer of what it cannot draw down.
        """
        stock = model.tank(*key)
        delivers = any(r.destination == key.site and key.product in r.products for r in model.routes)
        draws = any(key in dict(r.sources(product)) for r in model.routes for product in r.products)
        if delivers or not draws or stock.measured or model.now:
            return
        firsts = [(next(iter(plan.changes_of(index).items())), tank) for index, tank in changing.items()]
        owed = 0.0
        for (row, change), tank in sorted(firsts, key=lambda each: each[0][1].since or datetime.max):
            assert change.since
            owed += max(0.0, (tank.initial or 0) - (tank.minimum or 0))
            boundary = math.floor(model.time(change.since) + INSTANT)
            if owed > TOLERANCE and 0 < boundary <= model.periods:
                made = sum(flow.volume(0, boundary) for flow in stock.flows if flow.rate > 0)
                periods, source = range(boundary - 1, boundary), self.source(_place(row))
                if (level := stock.initial + made - owed) < stock.high[boundary - 1]:
                    yield Limit(key, periods, Side.HIGH, level, closing=True, source=source)


def _place(row: int) -> Place:
    return Place(TANK_CHANGES.key, row, SINCE.key)


def _periods(model: Model, spans: Iterable[_Span]) -> set[int]:
    first, last = model.start, model.moment(model.periods)
    inside = ((max(start, first), min(end, last)) for start, end in spans)
    return {k for start, end in inside if start < end for k in model.overlapped(start, end)}


def _fault(plan: Plan, number: int, row: TankChange) -> tuple[Column, Message] | None:
    here = {index: tank for index, tank in enumerate(plan.tanks) if tank.site == row.site and tank.capacity}
    named = [index for index, tank in here.items() if fold(tank.name) == fold(row.tank)]
    values = {"site": row.site, "tank": row.tank}
    if not named and (close := suggestion(row.tank, (tank.name for tank in here.values()))):
        return TANK, Message(
            "{site} has no tank named “{tank}”. Did you mean {close}?", close=close, **values
        )
    if not named:
        return TANK, Message("{site} has no tank named “{tank}”.", **values)
    if len(named) > 1:
        return TANK, Message("{site} has several tanks named {tank}. Give each its own name.", **values)
    if row.since is None:
        return None
    earlier = [
        n for i, n in plan.changes_of(named[0]).items() if n.since and (n.since, i) < (row.since, number)
    ]
    former = earlier[-1].product if earlier else here[named[0]].product
    if earlier and earlier[-1].since == row.since:
        return TANK, Message("{tank} changes service twice at this moment.", **values)
    if former == row.product:
        return PRODUCT, Message("{tank} already holds {product} then.", product=former, **values)
    if any(tank.product == row.product and not tank.name for tank in here.values()):
        return PRODUCT, Message(
            "Name the tank of {product} at {site} in Tanks, so that the orders can tell it from {tank}.",
            product=row.product,
            **values,
        )
    if all(product_at(plan, index, row.since) != former for index in here):
        return TANK, Message(
            "This leaves {site} with no room for {product}: {tank} is its last tank.",
            product=former,
            **values,
        )
    return None
