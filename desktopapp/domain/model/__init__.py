"""A plan with no errors, as the engines see it.

Time is counted in periods from the start, so 2.5 is the middle of period 2.
Boundary k is the start of period k.
"""

from desktopapp.domain.model.curve import INSTANT, TOLERANCE, Curve
from desktopapp.domain.model.line import Line, Parcels, Underway
from desktopapp.domain.model.network import Model
from desktopapp.domain.model.route import Pumping, Route
from desktopapp.domain.model.storage import Flow, Storage
from desktopapp.domain.model.units import Blend, Move, Pipe, Unit
from desktopapp.domain.plan import TankKey

__all__ = [
    "INSTANT",
    "TOLERANCE",
    "Blend",
    "Curve",
    "Flow",
    "Line",
    "Model",
    "Move",
    "Parcels",
    "Pipe",
    "Pumping",
    "Route",
    "Storage",
    "TankKey",
    "Underway",
    "Unit",
]
