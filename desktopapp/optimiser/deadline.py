"""When to give up: the limit on time or effort, the user's Stop, or an answer found elsewhere."""

import time
from typing import Protocol

from desktopapp.optimiser import clock


class Interrupted(Exception):
    pass


class Stop(Protocol):
    def is_set(self) -> bool: ...


class Alarm:
    """A stop that goes off after some real seconds, whatever the run's clock counts."""

    def __init__(self, seconds: float) -> None:
        self._ends = time.monotonic() + seconds

    def is_set(self) -> bool:
        return time.monotonic() >= self._ends


class Deadline:
    """Its seconds are those of the run's clock."""

    spend = staticmethod(clock.charge)
    spending = staticmethod(clock.working)

    def __init__(self, seconds: float, *stops: Stop) -> None:
        self._ends = clock.now() + seconds
        self._stops = stops
        self.is_time_limit = True  # and not just the time allowed for one step

    @property
    def remaining(self) -> float:
        return self._ends - clock.now()

    @property
    def stopped(self) -> bool:
        return any(stop.is_set() for stop in self._stops)

    @property
    def over(self) -> bool:
        return self.stopped or self.remaining <= 0

    def check(self) -> None:
        """Raises Interrupted once it is over. The other thread may take a turn first, so hold no lock."""
        clock.pass_turn()
        if self.over:
            raise Interrupted

    def sooner(self, seconds: float, *stops: Stop) -> "Deadline":
        earlier = Deadline(min(seconds, self.remaining), *self._stops, *stops)
        earlier.is_time_limit = self.is_time_limit and seconds >= self.remaining
        return earlier
