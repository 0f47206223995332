"""When to give up: the time limit, the user's Stop, or an answer found elsewhere."""

import threading
import time


class Interrupted(Exception):
    pass


class Deadline:
    def __init__(self, seconds: float, *stops: threading.Event) -> None:
        self._ends = time.monotonic() + seconds
        self._stops = stops
        self.is_time_limit = True  # and not just the time allowed for one step

    @property
    def remaining(self) -> float:
        return self._ends - time.monotonic()

    @property
    def stopped(self) -> bool:
        return any(stop.is_set() for stop in self._stops)

    @property
    def over(self) -> bool:
        return self.stopped or self.remaining <= 0

    def check(self) -> None:
        if self.over:
            raise Interrupted

    def sooner(self, seconds: float, *stops: threading.Event) -> "Deadline":
        earlier = Deadline(min(seconds, self.remaining), *self._stops, *stops)
        earlier.is_time_limit = self.is_time_limit and seconds >= self.remaining
        return earlier
