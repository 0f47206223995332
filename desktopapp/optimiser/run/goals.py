"""The problems that one run works on at once, each with its incumbent, and how they feed one another."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

from desktopapp.domain.assessment import COST_TOLERANCE
from desktopapp.domain.model import Model
from desktopapp.domain.schedule import Schedule
from desktopapp.optimiser import clock
from desktopapp.optimiser.problem.incumbent import Incumbent
from desktopapp.optimiser.problem.ranking import Candidate
from desktopapp.optimiser.problem.task import Task
from desktopapp.optimiser.tuning import run as tuning


class Goals:
    """Without wishes, `whole`, `week` and `alone` are one."""

    def __init__(self, task: Task, start: Schedule, on_change: Callable[[], None]) -> None:
        model, self._on_change = task.model, on_change
        self.workable = threading.Event()
        self.settled = threading.Event()  # nothing can be better than `whole.best`
        self.gained_at = clock.now()
        self.looked_ahead = False  # the days beyond the horizon have had a round of search
        self._lock = threading.RLock()
        self._passed_on: dict[Incumbent, Candidate] = {}
        self.whole = self._incumbent(task, start)  # all that is asked for
        self.week = self._incumbent(task.week, start) if model.horizon < model.periods else self.whole
        plain = not (model.has_wishes or task.standing)
        # The horizon without wishes, which is what a scenario's proof is about.
        self.alone = self.whole if plain else self._incumbent(Task(task.week.model.without_margins()), start)
        self._gain = self.whole.best.rank

    @cached_property
    def safe(self) -> Incumbent:
        """All the days, with the margins as limits."""
        return self._as_limits(self.whole.task.model.with_hard_margins())

    @cached_property
    def unsafe(self) -> Incumbent:
        """All the days, without margins."""
        model = self.whole.task.model
        return self._as_limits(model.without_margins()) if any(t.margin for t in model.tanks) else self.safe

    @property
    def outlook_bound(self) -> tuple[float, bool]:
        """The best that is known to hold for `whole.best`, and whether it takes the margins as limits."""
        safe, unsafe = (vars(self).get(name) for name in ("safe", "unsafe"))
        bounds = [(0.0, False)]
        if unsafe and not unsafe.impossible:
            bounds.append((unsafe.bound, False))
        if safe and not (safe.impossible or self.whole.best.played.strains):
            bounds.append((safe.bound, True))
        return max(bounds)

    @property
    def refuted(self) -> bool:
        return any(each.refuted for each in self._passed_on)

    def _as_limits(self, model: Model) -> Incumbent:
        with self._lock:
            return self._incumbent(Task(replace(model, horizon=model.periods)), self.whole.best.schedule)

    def _incumbent(self, task: Task, start: Schedule) -> Incumbent:
        incumbent = Incumbent(task, start, self._changed, self._lock)
        self._passed_on[incumbent] = incumbent.best
        if task.choices_conflict:
            incumbent.raise_bound(float("inf"))
        return incumbent

    def _changed(self, incumbent: Incumbent) -> None:
        """Each new schedule goes to `whole`, and from there to all the others."""
        if incumbent not in self._passed_on or not hasattr(self, "_gain"):
            return
        best, whole = incumbent.best, self.whole
        if self._passed_on[incumbent] is not best:
            self._passed_on[incumbent] = best
            for other in list(self._passed_on) if incumbent is whole else [whole]:
                schedule = _spliced(best.schedule, other.best.schedule)
                if schedule != other.best.schedule:
                    other.offer(schedule)
        rank = whole.best.rank
        if rank._replace(cost=rank.cost * (1 + tuning.GAIN)) < self._gain:
            self._gain, self.gained_at = rank, clock.now()
        if whole.best.workable:
            self.workable.set()
        proven = self.outlook_bound[0] >= rank.cost - COST_TOLERANCE and not whole.best.troubled
        (self.settled.set if proven and not whole.task.standing else self.settled.clear)()
        self._on_change()


def _spliced(head: Schedule, whole: Schedule) -> Schedule:
    """As long as `whole`, which fills what `head` does not reach."""
    rows = dict(head.rows)
    return Schedule.of(
        {name: (rows[name] + lots[len(rows[name]) :])[: len(lots)] for name, lots in whole.rows}
    )
