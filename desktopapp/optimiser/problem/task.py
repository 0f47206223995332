"""The part of a plan that is still to be decided, and the way back to the whole plan."""

from dataclasses import dataclass, replace
from functools import cached_property

from desktopapp.domain.model import Line, Model
from desktopapp.domain.replay import remainder, replay
from desktopapp.domain.rules.locks import with_locks
from desktopapp.domain.schedule import Lock, Schedule
from desktopapp.optimiser.problem.standing import Standing


@dataclass(frozen=True)
class Task:
    """A model that starts now. What went wrong in the past cannot make it impossible."""

    model: Model  # the locks are among its choices
    standing: Standing | None = None  # the orders that a repair must disturb least

    @cached_property
    def week(self) -> "Task":
        """The horizon alone."""
        return replace(self, model=self.model.until(self.model.horizon))

    @property
    def choices_conflict(self) -> bool:
        """A lot is locked in an outage, or has no tank."""
        return any(
            not line.may_pump(period) or product not in line.products
            for line in self.model.routes
            for period, product in line.forced.items()
        )

    def locked_lots(self, line: Line) -> dict[int, str]:
        """A locked lot with no tank moves nothing, so it is not among these."""
        return {period: product for period, product in line.forced.items() if product in line.products}

    def may_pump(self, line: Line, period: int) -> bool:
        if period in line.forced:
            return line.forced[period] in line.products
        return line.may_pump(period) and bool(line.products)

    def with_locks_applied(self, schedule: Schedule) -> Schedule:
        """The schedule with the locked cells set, and without other lots that cannot be pumped."""
        rows = {}
        for line in self.model.routes:
            lots = enumerate(schedule.lots(line.name, self.model.periods))
            rows[line.name] = [
                line.forced.get(k, p if p in line.products and line.may_pump(k) else None) for k, p in lots
            ]
        return Schedule.of(rows)


def remaining_task(model: Model, schedule: Schedule, locks: frozenset[Lock]) -> Task:
    return Task(remainder(replay(with_locks(model, locks), schedule), model.now))
