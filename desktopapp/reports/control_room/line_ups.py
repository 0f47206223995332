"""The tank of each order, and a row for each moment at which a flow is lined up to another."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from desktopapp.domain.allocation.allocated import NOTICEABLE, Allocated
from desktopapp.domain.allocation.farm import LineUp, Stream
from desktopapp.domain.allocation.whole import Allocation, Realignment
from desktopapp.domain.assessment import Assessment
from desktopapp.domain.model import Model, TankKey
from desktopapp.domain.plan import Plan
from desktopapp.presentation.language import tr
from desktopapp.presentation.marked_orders import earlier_revision
from desktopapp.presentation.tank_words import stream_name
from desktopapp.reports.control_room.instruction import Instruction, Operation, clock, span

_OF_MOVEMENTS = (Operation.LOADING, Operation.UNLOADING)
_MINUTE = timedelta(minutes=1)


def with_tanks(assessment: Assessment, site: str, rows: Sequence[Instruction]) -> list[Instruction]:
    allocation, earlier, found = assessment.allocation, earlier_revision(assessment), list(rows)
    if allocation is None:
        return found
    changes = allocation.realignments(earlier.tank_moves) if earlier else ()
    for key, stock in allocation.stocks.items():
        if key.site == site:
            changed = [change for change in changes if change.stock == key]
            found = _with_stock(allocation, key, found, changed)
            found += _transfers(allocation.model, key, stock)
    return [*found, *_changes_of_service(assessment.scenario.plan, allocation.model, site)]


def _with_stock(
    allocation: Allocation, key: TankKey, rows: list[Instruction], changes: list[Realignment]
) -> list[Instruction]:
    """A line-up that begins with an order is told in that order's row."""
    model, stock, found = allocation.model, allocation.stocks[key], list(rows)
    for line_up in _through_stops(model, key, stock, rows):
        start, end = model.minute(line_up.start), model.minute(line_up.end)
        change = next((n for n in changes if _ends_within(model, n.new, line_up)), None)
        orders = [
            i for i, row in enumerate(rows) if _is_of(row, key, line_up.stream) and start <= row.start < end
        ]
        if key in allocation.shared and start < end and all(rows[i].start != start for i in orders):
            found.append(_own_row(model, key, stock, line_up))
            orders.append(len(found) - 1)
        for index in orders:
            row = found[index]
            until = min(end, row.end or end)
            remarks = [*_was(model, change, row.start), *row.remarks]
            remarks += _unready(model, stock, line_up, row, until)
            if until < (row.end or end):
                part = stock.volume(line_up.stream, max(line_up.start, model.time(row.start)), line_up.end)
                moment = clock(until, row.start)
                if row.operation in _OF_MOVEMENTS and not row.subject:  # the stream has the daily rates too
                    part = (row.volume or 0) * ((until - row.start) / ((row.end or end) - row.start))
                remarks.append(tr("This tank until {moment}: {volume:.0f} m³.", moment=moment, volume=part))
            row = replace(row, remarks=tuple(remarks), changed=row.changed or change is not None)
            inward, tank = line_up.stream.inward, line_up.tank
            found[index] = replace(row, into_tank=tank) if inward else replace(row, from_tank=tank)
    return found


def _through_stops(model: Model, key: TankKey, stock: Allocated, rows: list[Instruction]) -> list[LineUp]:
    """An order that stops for the peak and goes on in the same tank is lined up once."""
    found: list[LineUp] = []
    latest: dict[Stream, int] = {}
    for line_up in stock.line_ups:
        index = latest.get(line_up.stream)
        if index is not None and found[index].tank == line_up.tank:
            stop, restart = model.minute(found[index].end), model.minute(line_up.start)
            orders = (row for row in rows if _is_of(row, key, line_up.stream))
            if any(row.end and row.start < stop and restart < row.end for row in orders):
                found[index] = found[index]._replace(end=line_up.end)
                continue
        latest[line_up.stream] = len(found)
        found.append(line_up)
    return found


def _ends_within(model: Model, part: LineUp, whole: LineUp) -> bool:
    """The part has its times rounded to seconds."""
    start, end = model.moment(whole.start), model.moment(whole.end)
    same = (part.stream, part.tank) == (whole.stream, whole.tank)
    return same and start < model.moment(part.end) < end + _MINUTE


def _is_of(row: Instruction, key: TankKey, stream: Stream) -> bool:
    return row.stream == stream and row.product == key.product and not row.cancelled


def _own_row(model: Model, key: TankKey, stock: Allocated, line_up: LineUp) -> Instruction:
    before = stock.before(line_up)
    return Instruction(
        Operation.SWITCH if before else Operation.LINE_UP,
        model.minute(line_up.start),
        model.minute(line_up.end),
        stream_name(line_up.stream),
        key.product,
        stock.volume(line_up.stream, line_up.start, line_up.end),
        remarks=(_why_left(stock, before),) if before else (),
    )


def _why_left(stock: Allocated, before: LineUp) -> str:
    """A tank that has not reached its limit is left at a level, which the operator can watch for."""
    tank = next(each for each in stock.farm.tanks if each.name == before.tank)
    level = stock.levels[tank.name].at(before.end - 1e-6)
    if before.stream.inward and level > tank.capacity - NOTICEABLE:
        return tr("{tank} full.", tank=tank.name)
    if not before.stream.inward and level < tank.minimum + NOTICEABLE:
        return tr("{tank} at minimum.", tank=tank.name)
    return tr("Leave {tank} at {volume:.0f} m³.", tank=tank.name, volume=level + tank.heel)


def _was(model: Model, change: Realignment | None, seen_from: datetime) -> Iterator[str]:
    if change and change.old and change.old.tank != change.new.tank:
        yield tr("OTHER TANK: was {tank}.", tank=change.old.tank)
    elif change and change.old:
        times = span(model.minute(change.old.start), model.minute(change.old.end), seen_from)
        yield tr("TANK TIMES: were {span}.", span=times)


def _unready(
    model: Model, stock: Allocated, line_up: LineUp, row: Instruction, until: datetime
) -> Iterator[str]:
    first, last = max(line_up.start, model.time(row.start)), min(line_up.end, model.time(until))
    episodes = (each for each in stock.unready if each.tank == line_up.tank and not line_up.stream.inward)
    volume = sum(stock.volume(line_up.stream, max(first, n.start), min(last, n.end)) for n in episodes)
    if volume > NOTICEABLE and len(stock.farm.tanks) > 1:
        yield tr("{volume:.0f} m³ leave it NOT READY.", volume=volume)


def _transfers(model: Model, key: TankKey, stock: Allocated) -> Iterator[Instruction]:
    for transfer in stock.transfers:
        yield Instruction(
            Operation.TRANSFER,
            model.minute(transfer.time),
            None,
            "",
            key.product,
            transfer.volume,
            remarks=(tr("To be finished by this time."),),
            from_tank=transfer.source,
            into_tank=transfer.tank,
        )


def _changes_of_service(plan: Plan, model: Model, site: str) -> Iterator[Instruction]:
    for row in plan.tank_changes:
        if row.site == site and row.since and 0 <= model.time(row.since) < model.periods:
            remarks = (tr("Down to its minimum by now."),)
            yield Instruction(Operation.NEW_SERVICE, row.since, None, row.tank, row.product, remarks=remarks)
