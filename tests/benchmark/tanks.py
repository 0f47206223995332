"""How long 90 named tanks take to allocate, and to follow a drag."""

import os
import sys
import tempfile
import time
from dataclasses import replace
from unittest.mock import patch

from PySide6.QtWidgets import QApplication

from desktopapp.domain.allocation.steady import allocated
from desktopapp.domain.allocation.whole import allocate
from desktopapp.domain.assessment import assess
from desktopapp.domain.plan import LineVolumes
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import with_settings
from desktopapp.optimiser.solve import solve
from tests.benchmark.charts import _drag, _timed, read_case
from tests.plans import with_cells

TANKS = 90


def in_named_tanks(plan):
    """Each stock cut into equal tanks, which its opening stock fills in turn. Receipts settle for 8 h."""
    stocks, tanks = [tank for tank in plan.tanks if tank.capacity], []
    for index, stock in enumerate(stocks):
        count = TANKS // len(stocks) + (index < TANKS % len(stocks))
        low, high = (stock.minimum or 0) / count, stock.capacity / count
        left = stock.initial - low * count
        for part in range(count):
            held = min(left, high - low)
            row = (
                with_cells(stock, settling=8.0) if not part else replace(stock, production=None, demand=None)
            )
            name = f"TQ-{len(tanks) + 1}"
            tanks.append(replace(row, capacity=high, minimum=low, initial=min(high, low + held), name=name))
            left -= held
    return with_settings(replace(plan, tanks=tuple(tanks)), line_volumes=LineVolumes.REAL)


def measure():
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    _application = QApplication.instance() or QApplication([])
    scenario = solve(Scenario(in_named_tanks(read_case("steady-1")))).scenario
    played = assess(scenario).replay
    allocated.cache_clear()
    began = time.perf_counter()
    stocks = allocate(scenario.plan, played).stocks.values()
    unready = sum(episode.volume for stock in stocks for episode in stock.unready)
    seconds, switches = time.perf_counter() - began, sum(stock.switches for stock in stocks)
    figures = f"{seconds:.2f} s; {switches} switches, {unready:,.0f} m³ unready"
    with tempfile.TemporaryDirectory() as home, patch.dict(os.environ, BOMBEIO_HOME=home):
        return {
            f"Allocating {TANKS} named tanks": figures,
            "Dragging a batch in that week": _timed(scenario, _drag),
        }
