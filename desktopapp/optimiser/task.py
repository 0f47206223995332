"""The part of a plan that is still to be decided, and the way back to the whole plan."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from desktopapp.domain.model import Line, Model
from desktopapp.domain.replay import replay
from desktopapp.domain.schedule import Lock, Schedule


@dataclass(frozen=True)
class Task:
    """A model that starts now. What went wrong in the past cannot make it impossible."""

    model: Model
    locks: Mapping[str, Mapping[int, str | None]]  # by pipeline, then period

    @property
    def locks_break_a_rule(self) -> bool:
        """A lot is locked in an outage, or has no tank."""
        return any(
            product is not None and (period in line.closed or product not in line.products)
            for line in self.model.lines
            for period, product in self.locks[line.name].items()
        )

    def locked_lots(self, line: Line) -> dict[int, str]:
        """A locked lot with no tank moves nothing, so it is not among these."""
        return {k: p for k, p in self.locks[line.name].items() if p is not None and p in line.products}

    def may_pump(self, line: Line, period: int) -> bool:
        if period in self.locks[line.name]:
            return self.locks[line.name][period] in line.products
        return period not in line.closed and bool(line.products)

    def with_locks_applied(self, schedule: Schedule) -> Schedule:
        """The schedule with the locked cells set, and without other lots that cannot be pumped."""
        rows = {}
        for line in self.model.lines:
            lots = schedule.lots(line.name, self.model.periods)
            possible = [
                p if p in line.products and self.may_pump(line, k) else None for k, p in enumerate(lots)
            ]
            rows[line.name] = [self.locks[line.name].get(k, p) for k, p in enumerate(possible)]
        return Schedule.of(rows)


def remaining_task(model: Model, schedule: Schedule, locks: frozenset[Lock]) -> Task:
    now, played = model.now, replay(model, schedule)
    lines = tuple(
        replace(
            line,
            fill=played.lines[line.name].contents(now),
            closed=frozenset(period - now for period in line.closed if period >= now),
        )
        for line in model.lines
    )
    tanks = tuple(
        replace(curve.tank, initial=curve.levels[now], net=curve.tank.net[now:], measured=())
        for curve in played.tanks.values()
    )
    rest = replace(
        model,
        start=model.moment(now),
        periods=model.periods - now,
        lines=lines,
        tanks=tanks,
        peak_share=model.peak_share[now:],
        keep_moving_from=model.keep_moving_from - now,
        now=0,
    )
    by_line: dict[str, dict[int, str | None]] = {line.name: {} for line in lines}
    for lock in sorted(locks, key=str):
        by_line[lock.pipeline][lock.period - now] = lock.product
    return Task(rest, by_line)


def future_of(model: Model, schedule: Schedule) -> Schedule:
    return Schedule.of(
        {line.name: schedule.lots(line.name, model.periods)[model.now :] for line in model.lines}
    )


def joined(model: Model, past: Schedule, future: Schedule) -> Schedule:
    ahead = model.periods - model.now
    return Schedule.of(
        {n.name: past.lots(n.name, model.now) + future.lots(n.name, ahead) for n in model.lines}
    )
