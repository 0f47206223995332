"""One row of a site's orders."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from enum import Enum

from desktopapp.domain.allocation.farm import Stream
from desktopapp.domain.problems import Message
from desktopapp.presentation.language import say, weekday_name

_NEAR_DAYS = 3  # within these, a weekday names a day beyond doubt


class Operation(Enum):
    """At one moment they are listed in this order."""

    REPLANNED = Message("Replanned")
    OUTAGE = Message("Outage")
    REDUCED_FLOW = Message("Reduced flow")
    PEAK_STOP = Message("Peak stop")
    TANK_OUTAGE = Message("Tank outage")
    TRANSFER = Message("Transfer")
    NEW_SERVICE = Message("Change of service")
    INTERFACE = Message("Interface")
    SWITCH = Message("Switch tank")
    LINE_UP = Message("Line up")
    RECEIVE = Message("Receive")
    PUMP = Message("Pump")
    REVERSE = Message("Reverse and pump")
    BLEND = Message("Blend")
    GO_ON = Message("Keep pumping")
    PUMPED = Message("Pumped")
    LOADING = Message("Loading")
    UNLOADING = Message("Unloading")
    BROKEN = Message("LIMIT BROKEN")


@dataclass(frozen=True)
class Instruction:
    operation: Operation
    start: datetime
    end: datetime | None = None
    subject: str = ""  # a pipeline, a ship or a tank
    product: str = ""
    volume: float | None = None
    batches: tuple[int, ...] = ()  # for a receipt, those that push it
    remarks: tuple[str, ...] = ()
    changed: bool = False  # since the orders that the control room holds
    cancelled: bool = False
    stream: Stream | None = None  # what it lines up to a tank
    from_tank: str = ""
    into_tank: str = ""

    def is_over(self, moment: datetime) -> bool:
        return self.end <= moment if self.end else self.start < moment


def clock(moment: datetime, seen_from: datetime) -> str:
    """As short as it can be said: the time alone on the same day, so that another day stands out."""
    days = abs((moment.date() - seen_from.date()).days)
    if days > _NEAR_DAYS:
        return say(moment)
    return f"{weekday_name(moment)} {moment:%H:%M}" if days else say(moment.time())


def end_clock(end: datetime, start: datetime) -> str:
    midnight = datetime.combine(start.date() + timedelta(days=1), time())
    return "24:00" if end == midnight else clock(end, start)


def span(start: datetime, end: datetime, seen_from: datetime) -> str:
    return f"{clock(start, seen_from)}–{end_clock(end, start)}"
