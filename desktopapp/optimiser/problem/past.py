"""A schedule cut at Replan from, and joined again."""

from desktopapp.domain.model import Model
from desktopapp.domain.schedule import Schedule


def future_of(model: Model, schedule: Schedule) -> Schedule:
    return Schedule.of(
        {line.name: schedule.lots(line.name, model.periods)[model.now :] for line in model.routes}
    )


def joined(model: Model, past: Schedule, future: Schedule) -> Schedule:
    ahead = model.periods - model.now
    return Schedule.of(
        {n.name: past.lots(n.name, model.now) + future.lots(n.name, ahead) for n in model.routes}
    )
