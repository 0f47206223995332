"""Part of an opening stock may not leave yet. It is how settling goes on from one week into the next."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from desktopapp.domain.model import INSTANT, Model, TankKey
from desktopapp.domain.model.restrictions import Held
from desktopapp.domain.plan import Plan, Row
from desktopapp.domain.plan.cells import with_cell_at, with_rows
from desktopapp.domain.plan.columns import PRODUCT, SITE, VOLUME, Column, Kind, Table
from desktopapp.domain.plan.easing import HOUR, Easing
from desktopapp.domain.problems import Label, Message, Place, Problem, error
from desktopapp.domain.replay import Replay, TankReplay
from desktopapp.domain.rules.rule import Rule

_LEAST = 0.5  # m³; less is a matter of rounding


@dataclass(frozen=True)
class Hold(Row):
    site: str = ""
    product: str = ""
    volume: float | None = None
    until: datetime | None = None


UNTIL = Column("until", Label("Until", "Até"), Kind.MOMENT)
HELD_STOCK = Table(
    "held_stock",
    Label("Held stock", "Estoque retido"),
    Hold,
    (SITE, PRODUCT, VOLUME, UNTIL),
    Message("Part of an initial stock that may not leave yet, such as a receipt that is still settling."),
    weekly=True,
    seldom=True,
)


class HeldStock(Rule):
    name = Message("held stock")
    tables = (HELD_STOCK,)

    def problems(self, plan: Plan) -> Iterator[Problem]:
        start, totals = plan.settings.start, dict[TankKey, float]()
        stocks = {key: [row.initial for row in rows.values()] for key, rows in plan.tanks_by_key().items()}
        for index, row in enumerate(HELD_STOCK.rows_in(plan)):
            key = TankKey(row.site, row.product)
            if key in stocks and None not in stocks[key] and start and row.until and row.until > start:
                totals[key], stock = totals.get(key, 0) + (row.volume or 0), sum(filter(None, stocks[key]))
                if totals[key] > stock + _LEAST * (index + 1):
                    message = Message(
                        "{held} m³ would be held, but {site} starts with only {stock} m³ of {product}.",
                        held=totals[key],
                        stock=stock,
                        **key._asdict(),
                    )
                    yield error(message, Place(HELD_STOCK.key, index, VOLUME.key))

    def restrictions(self, plan: Plan, model: Model) -> Iterator[Held]:
        """What lies under the minimum cannot leave anyway, so no more is held than lies above it."""
        rows = [(row.until, index, row) for index, row in enumerate(HELD_STOCK.rows_in(plan)) if row.until]
        free = {tank.key: tank.initial - tank.minimum for tank in model.tanks}
        for until, index, row in sorted(rows, reverse=True):
            key, periods = TankKey(row.site, row.product), range(math.ceil(model.time(until) - INSTANT))
            if periods and (volume := min(free.get(key, 0), row.volume or 0)) > 0:
                free[key] -= volume
                yield Held(key, periods, volume, source=self.source(Place(HELD_STOCK.key, index, UNTIL.key)))

    def carried(self, following: Plan, played: Replay) -> Plan:
        model, rows = played.model, list[Hold]()
        for key, tank in played.tanks.items():
            own = (row for row in HELD_STOCK.rows_in(following) if (row.site, row.product) == key)
            lasting = [row for row in own if row.until and row.until > model.moment(model.periods)]
            left = max(0.0, min(tank.levels[-1], model.tank(*key).capacity))
            for row in (*lasting, *_last_receipts(model, tank)):
                if (volume := round(min(left, row.volume or 0), 3)) >= _LEAST:
                    rows.append(replace(row, volume=volume))
                    left -= volume
        return with_rows(following, HELD_STOCK, rows)

    def cause(self, plan: Plan, place: Place) -> Message:
        row = HELD_STOCK.rows_in(plan)[place.row or 0]
        return Message(
            "{volume:.0f} m³ of {product} is held at {site} until {until}.",
            volume=row.volume,
            product=row.product,
            site=row.site,
            until=row.until,
        )

    def eased(self, plan: Plan, place: Place) -> Iterator[Easing]:
        index, start, period = place.row or 0, plan.settings.start, plan.settings.period_hours * HOUR
        row = HELD_STOCK.rows_in(plan)[index]
        assert start and row.until
        last, now = (
            math.ceil((row.until - start) / period),
            ((plan.settings.replan_from or start) - start) // period,
        )

        def sooner(steps: int) -> tuple[Plan, Message]:
            moment = start + (last - steps) * period
            words = Message(
                "Release the {volume:.0f} m³ of {product} held at {site} by {moment}.",
                volume=row.volume,
                product=row.product,
                site=row.site,
                moment=moment,
            )
            return with_cell_at(plan, HELD_STOCK, index, UNTIL, moment), words

        yield Easing(last - now, sooner)


def _last_receipts(model: Model, played: TankReplay) -> Iterator[Hold]:
    """Each period's receipts are held until the last of them has settled."""
    wait, receipts = played.tank.settling, [each for each in played.route_flows if each.rate > 0]
    for k in range(max(0, model.periods - wait), model.periods):
        volume = sum(each.rate * max(0.0, min(each.end, k + 1) - max(each.start, k)) for each in receipts)
        yield Hold(*played.tank.key, volume, model.moment(k + 1 + wait))
