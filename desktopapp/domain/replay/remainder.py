"""The model of what is still to come, from where a schedule has brought the units and tanks."""

from dataclasses import replace
from typing import TypeVar

from desktopapp.domain.model import INSTANT, Line, Model, Route, Storage
from desktopapp.domain.model.restrictions import Duty
from desktopapp.domain.replay.line_replay import LineReplay
from desktopapp.domain.replay.steps import facing
from desktopapp.domain.replay.tank_replay import TankReplay, with_past_receipts
from desktopapp.domain.replay.whole import Replay

_AnyRoute = TypeVar("_AnyRoute", bound=Route)


def remainder(played: Replay, boundary: int) -> Model:
    model = played.model
    couplings = (
        each.given_past(boundary, lambda name, k: played.routes[name].ran[k]) for each in model.couplings
    )
    return replace(
        model,
        start=model.moment(boundary),
        periods=model.periods - boundary,
        horizon=max(0, model.horizon - boundary),
        lines=tuple(_line_after(line, boundary) for line in played.lines.values()),
        blends=tuple(_route_after(blend, boundary) for blend in model.blends),
        tanks=tuple(_tank_after(tank, boundary) for tank in played.tanks.values()),
        couplings=tuple(filter(None, couplings)),
        now=0,
        actuals_until=0.0,
    )


def _route_after(route: _AnyRoute, boundary: int) -> _AnyRoute:
    restrictions = tuple(rest for each in route.restrictions if (rest := each.after(boundary)))
    return replace(route, periods=route.periods - boundary, restrictions=restrictions, actuals=())


def _line_after(played: LineReplay, boundary: int) -> Line:
    line, state = played.line, played.unit.state_at(boundary)
    assert state
    due = (
        r for r in line.restrictions if not (isinstance(r, Duty) and r.since <= state.last_pumped + INSTANT)
    )
    own = facing(state, line)
    line = replace(
        line,
        fill=own.fill,
        real_fill=own.fill,
        restrictions=tuple(due),
        ran_last=state.way == line.name,
        run=state.run,
        known_batch=own.batch,
    )
    return _route_after(line, boundary)


def _tank_after(played: TankReplay, boundary: int) -> Storage:
    tank, level = played.tank, played.curve.at(boundary)
    if boundary > played.now:
        tank = with_past_receipts(tank, played.route_flows, range(played.now, boundary), level)
    flows = (flow for flow in tank.flows if flow.end > boundary)
    return replace(
        tank,
        periods=tank.periods - boundary,
        initial=level,
        flows=tuple(replace(f, start=max(0, f.start - boundary), end=f.end - boundary) for f in flows),
        measured=(),
        restrictions=tuple(rest for each in tank.restrictions if (rest := each.after(boundary))),
    )
