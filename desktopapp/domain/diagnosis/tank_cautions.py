"""Warnings about the allocation: what is drawn unready, what must be transferred, and choices that fail."""

from collections.abc import Iterator
from typing import NamedTuple

from desktopapp.domain.allocation.allocated import NOTICEABLE, Allocated, Episode
from desktopapp.domain.allocation.farm import LineUp
from desktopapp.domain.allocation.whole import Allocation
from desktopapp.domain.diagnosis.cautions import Caution, Topic
from desktopapp.domain.model import Model, TankKey
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Message, Place, Severity
from desktopapp.domain.replay import Replay
from desktopapp.domain.rules.tank_choices import TANK_CHOICES


class _Finding(NamedTuple):
    time: float
    message: Message
    place: Place | None = None
    named_tank: str = ""


def tank_cautions(plan: Plan, played: Replay, allocation: Allocation) -> Iterator[Caution]:
    """Of what is still to come. Where the whole stock passes a limit, that is told instead of its tank."""
    model, choices = allocation.model, TANK_CHOICES.rows_in(plan)
    broken = {violation.tank for violation in played.real.violations}
    for key, stock in allocation.stocks.items():
        found: list[_Finding] = []
        rows = (index for index, row in enumerate(choices) if (row.site, row.product) == key)
        for index, choice in zip(rows, stock.farm.chosen, strict=True):
            if choice.end > stock.farm.now and (message := _unmet(model, key, stock, choice)):
                found.append(_Finding(choice.start, message, Place(TANK_CHOICES.key, index, "tank")))
        if key in allocation.shared:
            found += _findings(model, key, stock, key in broken)
        for time, message, place, name in found:
            yield Caution(
                Severity.WARNING,
                message,
                place,
                topic=Topic.ALLOCATION,
                moment=model.minute(time),
                tank=key,
                named_tank=name,
            )


def _already_past(stock: Allocated) -> Iterator[Episode]:
    """Tanks in service that are outside their own limits as planning starts, though their stock is not."""
    now, tanks = stock.farm.now, stock.farm.tanks
    levels = [stock.levels[tank.name].at(now) for tank in tanks]
    if sum(tank.minimum for tank in tanks) <= sum(levels) <= sum(tank.capacity for tank in tanks):
        for tank, level in zip(tanks, levels, strict=True):
            volume = level - min(max(level, tank.minimum), tank.capacity)
            if tank.is_open(now) and abs(volume) > NOTICEABLE:
                yield Episode(tank.name, now, now, volume)


def _findings(model: Model, key: TankKey, stock: Allocated, broken: bool) -> Iterator[_Finding]:
    now = stock.farm.now
    later = (each for each in stock.past_limits if each.start > now and not broken)
    for each in (*_already_past(stock), *later):
        yield _Finding(
            each.start,
            Message(
                "{tank} at {site} is {volume:.0f} m³ past its own limit on {start}.",
                **_values(model, key, each),
            ),
            named_tank=each.tank,
        )
    for transfer in stock.transfers:
        if transfer.time >= now:
            yield _Finding(
                transfer.time,
                Message(
                    "{tank} at {site} cannot be drawn down to its minimum by {moment}. "
                    "Transfer {volume:.0f} m³ of {product} to {other} before then.",
                    **key._asdict(),
                    tank=transfer.source,
                    moment=model.minute(transfer.time),
                    volume=transfer.volume,
                    other=transfer.tank,
                ),
                named_tank=transfer.source,
            )
    for each in stock.unready:
        if each.end > now:
            yield _Finding(
                each.start,
                Message(
                    "{volume:.0f} m³ of {product} must leave {tank} at {site} while it is receiving or "
                    "settling, from {start} to {end}.",
                    **_values(model, key, each),
                ),
            )


def _values(model: Model, key: TankKey, episode: Episode) -> dict[str, object]:
    times = {"start": model.minute(episode.start), "end": model.minute(episode.end)}
    return {**key._asdict(), **times, "tank": episode.tank, "volume": abs(episode.volume)}


def _unmet(model: Model, key: TankKey, stock: Allocated, choice: LineUp) -> Message | None:
    whole = stock.volume(choice.stream, choice.start, choice.end)
    if whole <= NOTICEABLE and choice.start < model.periods:
        return Message(
            "{tank} was chosen for a flow of {product} at {site} from {start} to {end}, "
            "but the schedule has no such flow then.",
            **_values(model, key, Episode(choice.tank, choice.start, choice.end, 0)),
        )
    if not (elsewhere := stock.elsewhere(choice)):
        return None
    tank, time = next(n for n in stock.farm.tanks if n.name == choice.tank), elsewhere[0].start
    if not tank.is_open(time):
        why = Message("it is out of service or holds another product")
    elif any(start > time for start, _ in tank.closed) and choice.stream.inward:
        why = Message("it is full, or could not be emptied before it leaves service")
    else:
        why = Message("it is full") if choice.stream.inward else Message("it is down to its minimum")
    return Message(
        "{tank} at {site} cannot be used as chosen from {moment}: {why}. "
        "{volume:.0f} of the {whole:.0f} m³ go through {others}.",
        tank=choice.tank,
        site=key.site,
        moment=model.minute(time),
        why=why,
        volume=sum(each.volume for each in elsewhere),
        whole=whole,
        others=tuple(dict.fromkeys(each.tank for each in elsewhere)),
    )
