"""A schedule as orders give it: in true times and volumes, and whatever the actuals say of the past."""

import math
from collections.abc import Callable, Iterable, Iterator

from desktopapp.domain.model import Line, Model, Pumping, Route
from desktopapp.domain.replay.unit_replay import joined
from desktopapp.domain.replay.whole import play_unit
from desktopapp.domain.schedule import Schedule


def ordered_pumpings(model: Model, schedule: Schedule) -> Iterator[tuple[Route, tuple[Pumping, ...]]]:
    """For each route, in stretches of one product and one rate, to the end of the horizon."""
    planned = model.without_actuals
    for route in planned.routes:
        pumpings = play_unit(planned, planned.unit_of(route.name), schedule)[route.name].pumpings
        if model.actuals_until and isinstance(route, Line) and route.product_lots:
            # From now on its pace depends on what the line really holds.
            true = play_unit(model, model.unit_of(route.name), schedule)[route.name].pumpings
            parts = (*(n.part(0, model.now) for n in pumpings), *(n.part(model.now, math.inf) for n in true))
            pumpings = tuple(filter(None, parts))
        yield route, tuple(filter(None, (each.part(0, model.horizon) for each in pumpings)))


def unbroken(runs_on: Callable[[float, float], bool], pumpings: Iterable[Pumping]) -> tuple[Pumping, ...]:
    """Stretches of one product as one, wherever it `runs_on` from the end of one to the start of the next."""
    return joined(pumpings, lambda last, each: runs_on(last.end, each.start))
