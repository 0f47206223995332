"""Measured stocks that name a tank. The stock's total is known once all its tanks are read at one moment."""

from collections.abc import Iterator
from datetime import datetime

from desktopapp.domain.model import TOLERANCE, TankKey
from desktopapp.domain.names import fold
from desktopapp.domain.plan import MeasuredStock, Plan, Tank
from desktopapp.domain.problems import Message, Place, Problem, error, warning
from desktopapp.domain.rules.rule import Rule
from desktopapp.domain.rules.tank_changes import closures, heel, product_at
from desktopapp.domain.rules.tank_outages import unknown_tank

_AGREE = 1.0  # m³, between a total and the sum of its gauges
_Rows = dict[int, MeasuredStock]


def measured_totals(plan: Plan, key: TankKey) -> Iterator[tuple[datetime, float]]:
    """Earliest first."""
    for moment, rows in sorted(_rounds(plan).get(key, {}).items()):
        totals = [row.volume or 0.0 for row in rows.values() if not row.tank]
        total = totals[-1] if totals else _sum(plan, plan.tanks_by_key()[key], moment, rows)[0]
        if total is not None:
            yield moment, total


class TankGauges(Rule):
    name = Message("tank gauges")
    in_paper = True

    def problems(self, plan: Plan) -> Iterator[Problem]:
        groups = plan.tanks_by_key()
        for key, rounds in _rounds(plan).items():
            for moment, rows in rounds.items():
                if key in groups and any(row.tank for row in rows.values()):
                    faults = list(_faults(plan, key, groups[key], moment, rows))
                    yield from faults or _against_total(plan, key, groups[key], moment, rows)


def _rounds(plan: Plan) -> dict[TankKey, dict[datetime, _Rows]]:
    found: dict[TankKey, dict[datetime, _Rows]] = {}
    for index, row in enumerate(plan.measured):
        if row.moment:
            found.setdefault(TankKey(row.site, row.product), {}).setdefault(row.moment, {})[index] = row
    return found


def _sum(plan: Plan, tanks: dict[int, Tank], moment: datetime, rows: _Rows) -> tuple[float | None, list[str]]:
    """The total, or None if any is unread, and the unread names. A closed tank counts at its minimum."""
    read, total, unread = {fold(row.tank): row.volume or 0.0 for row in rows.values() if row.tank}, 0.0, []
    for index, tank in tanks.items():
        if fold(tank.name) in read:
            total += read[fold(tank.name)] - heel(plan, index, tank.product)
        elif any(start <= moment < end for start, end in closures(plan, index, tank.product)):
            total += min(tank.minimum or 0.0, tank.initial or 0.0)
        else:
            unread.append(tank.name)
    return None if unread else total, unread


def _faults(
    plan: Plan, key: TankKey, tanks: dict[int, Tank], moment: datetime, rows: _Rows
) -> Iterator[Problem]:
    by_name, seen = {fold(tank.name): index for index, tank in tanks.items()}, set()
    for number, row in rows.items():
        if not row.tank:
            continue
        place, index = Place("measured", number, "tank"), by_name.get(fold(row.tank))
        if message := unknown_tank(key, row.tank, tanks.values()):
            yield error(message, place)
        elif index in seen:
            yield error(Message("{tank} is gauged twice at this moment.", tank=row.tank), place)
        elif index is not None and (held := product_at(plan, index, moment)) != key.product:
            yield error(Message("{tank} holds {product} at this moment.", tank=row.tank, product=held), place)
        elif (
            index is not None
            and (row.volume or 0) > (capacity := plan.tanks[index].capacity or 0) + TOLERANCE
        ):
            message = Message(
                "{volume} m³ is more than {tank} can hold, {capacity:.0f} m³.",
                volume=row.volume,
                tank=row.tank,
                capacity=capacity,
            )
            yield error(message, Place("measured", number, "volume"))
        seen.add(index)


def _against_total(
    plan: Plan, key: TankKey, tanks: dict[int, Tank], moment: datetime, rows: _Rows
) -> Iterator[Problem]:
    total, unread = _sum(plan, tanks, moment, rows)
    given = [number for number, row in rows.items() if not row.tank]
    if total is None and not given:
        message = Message(
            "The total of {site} {product} stays as calculated until {tanks} are gauged at {moment} too.",
            **key._asdict(),
            tanks=tuple(unread),
            moment=moment,
        )
        yield warning(message, Place("measured", min(rows), "tank"))
    elif total is not None and given and abs((rows[given[-1]].volume or 0) - total) > _AGREE:
        message = Message(
            "The gauges of {site} {product} add up to {total:.0f} m³.", **key._asdict(), total=total
        )
        yield error(message, Place("measured", given[-1], "volume"))
