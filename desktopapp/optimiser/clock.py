"""The clock of a run: real time, or the work that it has done.

Counted in work, a run is the same on any machine, however busy. Each thread has a count of its own, and
only the one whose count is lowest runs Python. So the threads see each other's results in a fixed order.
The search's machine code and the solvers share nothing, and run side by side outside those turns.
"""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor


class _Turns:
    def __init__(self) -> None:
        self.work = {0: 0.0}  # by member
        self._holder: int | None = 0
        self._changed = threading.Condition()

    def take(self, member: int) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self._holder is None and self._next() == member)
            self._holder = member

    def give_up(self, member: int, seconds: float) -> None:
        with self._changed:
            self.work[member] += seconds
            self._holder = None
            self._changed.notify_all()

    def leave(self, member: int) -> float:
        with self._changed:
            if self._holder == member:
                self._holder = None
            self._changed.notify_all()
            return self.work.pop(member)

    def resume_alone(self, work: float) -> None:
        self.work, self._holder = {0: work}, 0

    def _next(self) -> int:
        return min(self.work, key=lambda member: (self.work[member], member))


class _Thread(threading.local):
    turns: _Turns | None = None
    member = 0


_thread = _Thread()


@contextlib.contextmanager
def counting_work() -> Iterator[None]:
    """Inside, this thread's clock starts at zero and moves only as work is done."""
    _thread.turns, _thread.member = _Turns(), 0
    try:
        yield
    finally:
        _thread.turns = None


def counts_work() -> bool:
    return _thread.turns is not None


def now() -> float:
    return _thread.turns.work[_thread.member] if _thread.turns else time.monotonic()


def charge(seconds: float) -> None:
    """Count work that was done in Python. The thread keeps its turn, so it may hold a lock."""
    if _thread.turns:
        _thread.turns.work[_thread.member] += seconds


@contextlib.contextmanager
def working(seconds: float) -> Iterator[None]:
    """Count work that touches nothing shared, and let the other thread run meanwhile. Hold no lock."""
    turns = _thread.turns
    if turns:
        turns.give_up(_thread.member, seconds)
    try:
        yield
    finally:
        if turns:
            turns.take(_thread.member)


def pass_turn() -> None:
    """Let the other thread catch up."""
    with working(0):
        pass


def sleep(seconds: float) -> None:
    with working(seconds):
        if not counts_work():
            time.sleep(seconds)


def on_both_cores(work: Callable[[int], None]) -> None:
    """As members 0 and 1."""
    turns, ends = _thread.turns, [now()]

    def as_member(member: int) -> None:
        _thread.turns, _thread.member = turns, member
        try:
            if turns and member:
                turns.take(member)
            work(member)
        finally:
            if turns:
                ends.append(turns.leave(member))

    if turns:
        turns.work[1] = now()
    try:
        with ThreadPoolExecutor(1) as pool:
            other = pool.submit(as_member, 1)
            as_member(0)
            other.result()
    finally:
        if turns:
            turns.resume_alone(max(ends))
