"""Play a schedule against a model. This defines what is valid, and every figure shown comes from here."""

from desktopapp.domain.model.restrictions import Breach
from desktopapp.domain.replay.leg import Arrival, Leg
from desktopapp.domain.replay.line_replay import Batch, Delivery, LineReplay, RouteReplay
from desktopapp.domain.replay.remainder import remainder
from desktopapp.domain.replay.steps import Cost, RouteFlow
from desktopapp.domain.replay.tank_replay import TankReplay
from desktopapp.domain.replay.unit_replay import runs
from desktopapp.domain.replay.violation import Violation
from desktopapp.domain.replay.whole import Replay, play_unit, replay, worsened

__all__ = [
    "Arrival",
    "Batch",
    "Breach",
    "Cost",
    "Delivery",
    "Leg",
    "LineReplay",
    "Replay",
    "RouteFlow",
    "RouteReplay",
    "TankReplay",
    "Violation",
    "play_unit",
    "remainder",
    "replay",
    "runs",
    "worsened",
]
