"""What is said of a tank under the pointer, in plain text."""

from collections.abc import Iterator

from desktopapp.domain.model import TankKey
from desktopapp.domain.outlook.suppositions import Basis, suppositions
from desktopapp.domain.plan import FlowKind
from desktopapp.domain.rules.buffer import BUFFER
from desktopapp.gui.charts.canvas.time_axis import TimeAxis
from desktopapp.gui.charts.canvas.time_chart import GRIP
from desktopapp.gui.charts.snapshot import Snapshot
from desktopapp.presentation.language import tr


def tank_tip(axis: TimeAxis, key: TankKey, x: float | None, cursor: float) -> str:
    """At the pointer; or, over the tank's name, at the cursor and with all that goes wrong."""
    snapshot, reach = axis.snapshot, GRIP / axis.period_width
    model, curve = snapshot.shown.model, snapshot.shown.tanks[key].curve
    time = min(cursor, model.periods) if x is None else _telling_time(axis, key, x)
    tank, period, last = model.tank(*key), min(int(time), model.periods - 1), model.horizon - 1
    lines = [
        f"{key.site} · {snapshot.product_title(key.product)}",
        tr("{volume:.0f} m³ on {moment}", volume=curve.at(time), moment=model.minute(time)),
        tr("Limits: {low:.0f} to {high:.0f} m³", low=tank.low[period], high=tank.high[period]),
    ]
    if settling := round(snapshot.shown.tanks[key].settling.at(time)):
        lines.append(tr("Still settling: {volume:.0f} m³", volume=settling))
    if held := round(tank.held[period]):
        lines.append(tr("Held: {volume:.0f} m³", volume=held))
    if tank.margin and (width := round(tank.margin.width.at(time))):
        lines.append(tr("Margin: {volume:.0f} m³ from each limit", volume=width))
    if share := BUFFER.of(snapshot.plan.settings):
        lines.append(tr("Of which buffer: {volume:.0f} m³", volume=share / 100 * tank.capacity))
    low, high = tank.closing_low[last], tank.closing_high[last]
    if (low, high) != (tank.low[last], tank.high[last]):
        lines.append(tr("Closing limits: {low:.0f} to {high:.0f} m³", low=low, high=high))
    if time in dict(tank.measured):
        lines.append(tr("This stock was measured."))
    lines += snapshot.reasons(each for each in tank.limits if period in each.periods and not each.closing)
    lines += _movements(snapshot, key, time)
    lines += [flag.sentence for flag in snapshot.flags_on(key) if x is None or flag.covers(time, reach)]
    if time > model.horizon:
        lines.append(tr("Outlook: tentative, and not to be edited."))
    return "\n".join(lines)


def _telling_time(axis: TimeAxis, key: TankKey, x: float) -> float:
    """A corner of the curve if the pointer is on one, since an arrival makes it; or else the nearest hour."""
    time = axis.time_at(x)
    corner = min(axis.snapshot.shown.tanks[key].curve.times, key=lambda corner: abs(corner - time))
    return corner if abs(axis.x(corner) - x) <= GRIP else axis.hour_at(x)


def _movements(snapshot: Snapshot, key: TankKey, time: float) -> Iterator[str]:
    moment = snapshot.model.moment(time)
    for movement in snapshot.plan.movements:
        if (
            (movement.site, movement.product) == key
            and movement.start
            and movement.end
            and movement.start <= moment <= movement.end
        ):
            values = {"volume": movement.volume, "start": movement.start, "end": movement.end}
            if movement.kind is FlowKind.DEMAND:
                text = tr("{volume:.0f} m³ leave from {start} to {end}", **values)
            else:
                text = tr("{volume:.0f} m³ come in from {start} to {end}", **values)
            yield f"{movement.name}: {text}" if movement.name else text
    if time <= snapshot.model.horizon:
        return
    for flow in suppositions(snapshot.plan):
        if flow.tank == key and flow.basis is Basis.BALANCE and flow.start <= moment < flow.end:
            yield tr("Ships not yet named: {rate:.0f} m³/day", rate=flow.rate)
