"""A tank's limits, written into the kernel's records as those of one gauge or two."""

from collections.abc import Iterable

import numpy as np

from desktopapp.domain.model import TOLERANCE, Curve, Model, Storage
from desktopapp.domain.model.restrictions import Side
from desktopapp.domain.model.storage import fractions_by_period
from desktopapp.optimiser.problem.leading import leads
from desktopapp.optimiser.search import records
from desktopapp.optimiser.search.record_types import put
from desktopapp.optimiser.search.records import HIGH, LOW, UNLIMITED

_SIDES = {Side.LOW: LOW, Side.HIGH: HIGH}


class GaugeLayout:
    """Of a tank's level or, if `ready`, of its settled stock, which then takes over the low limits."""

    def __init__(self, model: Model, tank: Storage, ready: bool, pause_edges: Iterable[float]) -> None:
        self._model, self._tank, self._ready = model, tank, ready
        self._has = {LOW: ready or not tank.settling, HIGH: not ready}
        bends = {k + fraction for k, fractions in tank.bends.items() for fraction in fractions}
        by_period = fractions_by_period({*bends, *pause_edges})
        inside = [(k, f) for k, fractions in by_period.items() if 0 <= k < model.periods for f in fractions]
        moments = sorted([*inside, *((k, f) for k in range(model.periods) for f in (0, 1))])
        self._period, self._fraction = (np.array(column) for column in zip(*moments, strict=True))
        self._opens, self._ends = np.flatnonzero(self._fraction == 0), np.flatnonzero(self._fraction == 1)
        self._own = self._along(tank.untouched)
        self._limits, self._wishes = self._bounds(wished=False), self._bounds(wished=True)
        self._bends = self._moments_to_check()
        self.knot_count = len(moments) + len(self._bends)
        self._written: object = None

    def place(self, record: records.Gauge, knots: np.ndarray, first_knot: int) -> None:
        """Give it its record, and its stretch of the knots."""
        self._record, self._knots = record, knots[first_knot : first_knot + self.knot_count]
        record.product = self._model.products.index(self._tank.key.product)
        put(record.first_knot, first_knot + self._opens)
        record.first_bend, record.bends = first_knot + len(self._period), len(self._bends)
        for lead in leads(self._model, self._tank):
            if self._has[side := _SIDES[lead.side]]:
                record.grace[side], record.urgency[side] = lead.grace, lead.urgency
        for each, recovery in self._tank.recoveries.items():
            record.recovers[_SIDES[each]] = recovery.binding and not self._ready
            record.real_limit[_SIDES[each]] = recovery.level

    def write(self, edges: np.ndarray, back_at: tuple[int, ...]) -> None:
        """For steps with these edges, and with any real limit in force from its side's boundary on."""
        if self._written == (len(edges), back_at):
            return
        self._written, record = (len(edges), back_at), self._record
        low, high = self._limits
        if record.recovers[LOW]:
            low = np.where(
                self._period < back_at[LOW], low, np.maximum(low, record.real_limit[LOW] - self._own)
            )
        if record.recovers[HIGH]:
            real = np.minimum(high, record.real_limit[HIGH] - self._own)
            high = np.where(self._period < back_at[HIGH], high, real)
        wished_low, wished_high = np.maximum(low, self._wishes[LOW]), np.minimum(high, self._wishes[HIGH])
        rows = np.concatenate([np.arange(len(low)), self._bends])
        columns = self._period, self._fraction, low, high, wished_low - low, high - wished_high
        for name, column in zip(self._knots.dtype.names or (), columns, strict=True):
            self._knots[name] = column[rows]
        periods = edges[1:] - 1
        ends, following = self._ends[periods], self._following[periods]
        own, tank = self._own[ends], self._tank
        closing_low = (
            -UNLIMITED if self._ready else self._closing(tank.closing_low, tank.low, -UNLIMITED)[periods]
        )
        closing_high = (
            UNLIMITED if self._ready else self._closing(tank.closing_high, tank.high, UNLIMITED)[periods]
        )
        for field, limit in (record.low, low), (record.wished_low, wished_low):
            put(field, np.maximum(np.maximum(limit[ends], limit[following]), closing_low - own))
        for field, limit in (record.high, high), (record.wished_high, wished_high):
            put(field, np.minimum(np.minimum(limit[ends], limit[following]), closing_high - own))
        put(record.empty, -own - UNLIMITED * self._ready)

    @property
    def _following(self) -> np.ndarray:
        """A limit holds from the instant at which its period starts, but the horizon knows none beyond it."""
        model, ends = self._model, self._ends
        following = np.append(self._opens[1:], ends[-1]) if model.real else ends.copy()
        following[model.horizon - 1] = ends[model.horizon - 1]
        return following

    @staticmethod
    def _closing(closing: tuple[float, ...], usual: tuple[float, ...], otherwise: float) -> np.ndarray:
        """The limits that hold only as periods end."""
        return np.where(np.equal(closing, usual), otherwise, closing)

    def _along(self, curve: Curve) -> np.ndarray:
        return np.interp(self._period + self._fraction, curve.times, curve.values)

    def _bounds(self, wished: bool) -> tuple[np.ndarray, np.ndarray]:
        """At each moment, on what the units have moved."""
        tank, period = self._tank, self._period
        low, high = (tank.real_limits[side] for side in Side) if wished else (tank.low, tank.high)
        margin = self._along(tank.margin.width) if tank.margin and (wished or tank.margin.hard) else 0.0
        withheld = np.array(tank.held)[period] + self._along(tank.unsettled(()))
        unlimited = np.full(len(period), UNLIMITED)
        return (
            np.array(low)[period] + withheld + margin - self._own if self._has[LOW] else -unlimited,
            np.array(high)[period] - margin - self._own if self._has[HIGH] else unlimited,
        )

    def _moments_to_check(self) -> np.ndarray:
        """Those that no step's end stands for."""
        model, moments = self._model, np.flatnonzero(self._fraction % 1).tolist()
        if self._wishes[LOW][0] > TOLERANCE or self._wishes[HIGH][0] < -TOLERANCE:
            moments.append(0)
        if model.horizon < model.periods and any(n.periods.start == model.horizon for n in self._tank.limits):
            moments.append(self._opens[model.horizon])
        return np.array(moments, int)
