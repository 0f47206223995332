"""One line's or blend's row of the Gantt: its lanes, its bars and the marks on them."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from desktopapp.domain.model import INSTANT
from desktopapp.domain.model.route import periods_touched
from desktopapp.domain.orders.revision import Order
from desktopapp.domain.replay import LineReplay, RouteReplay, runs
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.steering import Block, across_pauses, blocks, lots_of
from desktopapp.gui.charts.canvas import symbols
from desktopapp.gui.charts.canvas.chart_style import RIGHT, faded
from desktopapp.gui.charts.canvas.layer import Layer
from desktopapp.gui.charts.canvas.time_axis import TimeAxis
from desktopapp.gui.charts.gantt.bar_labels import Bar, ink_on, paint_label
from desktopapp.gui.charts.snapshot import Snapshot
from desktopapp.presentation.language import tr

_OVERHANG = 3  # pixels by which a mark may stand out of its row
REVERSE_INDENT = 0.9  # of a reverse's name, in lines of text


def lane_captions(snapshot: Snapshot) -> tuple[str, str, str]:
    return tr("pumps"), snapshot.baseline_title.lower(), tr("delivers")


class GanttRow:
    def __init__(self, axis: TimeAxis, scenario: Scenario, played: RouteReplay, box: QRectF) -> None:
        self.axis, self.played, self.box = axis, played, box
        self.name = played.route.name
        self.is_line = isinstance(played, LineReplay)
        self._scenario = scenario
        self._heading, self._peaks, self._marks = Layer(), Layer(), Layer()
        comparing = axis.snapshot.baseline is not None
        pad = max(2, round(box.height() / 12))
        inner = box.height() - 2 * pad - 1
        minor = round(inner * (0.29 if comparing else 0.4))
        lanes_below = comparing + self.is_line  # a blend delivers just what it makes, as it makes it
        self.pumped = QRectF(box.left(), box.top() + pad, box.width(), inner - (minor + 1) * lanes_below + 1)
        below = QRectF(box.left(), self.pumped.bottom() + 1, box.width(), minor)
        self.baseline = below if comparing else None
        self.delivered = below.translated(0, (minor + 1) * comparing) if self.is_line else None

    @cached_property
    def whole(self) -> RouteReplay:
        """On into the outlook, when that is in view. `played` is the horizon alone."""
        snapshot = self.axis.snapshot
        return snapshot.shown.routes[self.name] if self.axis.end > snapshot.model.horizon else self.played

    @cached_property
    def orders(self) -> list[Order]:
        return [order for order in self.axis.snapshot.assessment.orders if order.pipeline == self.name]

    @cached_property
    def looks(self) -> tuple[object, ...]:
        """All that the row's picture depends on. A line that the replay has kept compares at once."""
        axis, snapshot = self.axis, self.axis.snapshot
        return (
            (self.box, axis.start, axis.end, axis.theme),
            (snapshot.plan, snapshot.baseline, snapshot.baseline_name, self._scenario.locks),
            (self.played, self.whole, lots_of(self._scenario, snapshot.model, self.name)),
            (self.orders, snapshot.changes(self.name)),
            [(flag.violation, flag.is_error) for flag in snapshot.flags_on(self.name)],
        )

    @cached_property
    def bars(self) -> list[Bar]:
        """The visible bars, lane by lane and in order of time."""
        snapshot, theme = self.axis.snapshot, self.axis.theme
        found = list(self._pumping_bars())
        for lane, spans in (
            (self.baseline, snapshot.baseline_batches(self.name)),
            (self.delivered, ((each.product, each.start, each.end) for each in self.whole.deliveries)),
        ):
            if lane:
                found += [Bar(p, a, b, lane, theme.tint(snapshot.colour(p))) for p, a, b in spans]
        return [bar for bar in found if self.axis.shows(bar.start, bar.end)]

    @cached_property
    def as_ordered(self) -> list[tuple[Order, float, float]]:
        """The orders that actuals have taken the place of, and those that have changed since their issue."""
        snapshot, until = self.axis.snapshot, self.axis.snapshot.model.actuals_until
        issued = [change.old for change in snapshot.changes(self.name) if change.old]
        found = [(order, snapshot.time_of(order.start), snapshot.time_of(order.end)) for order in issued]
        if not until:
            return found
        for order in self.orders:
            start, end = snapshot.time_of(order.start), snapshot.time_of(order.end)
            if start < until and all(order.number != old.number for old in issued):
                found.append((order, start, min(end, until)))
        return found

    @cached_property
    def locked(self) -> list[Block]:
        found = blocks(self._scenario, self.axis.snapshot.model, self.name) if self._scenario.locks else []
        return [block for block in found if block.locked and self.axis.shows(block.start, block.end)]

    @cached_property
    def interfaces(self) -> list[tuple[float, QRectF]]:
        """The times at which an interface enters the line or starts to leave it, each with its lane."""
        if not (isinstance(self.whole, LineReplay) and self.delivered):
            return []
        entering = [(batch.start, self.pumped) for batch in self.whole.batches if batch.makes_interface]
        return entering + [(a.time, self.delivered) for a in self.whole.arrivals if a.time is not None]

    @cached_property
    def reversals(self) -> list[float]:
        """The times at which the pipe turns to this row's direction."""
        return [batch.start for batch in self.whole.batches if batch.reverses]

    def volume(self, start: float, end: float) -> float:
        """What is really pumped then. A batch that cannot be pumped is given the route's own flow."""
        sent, lots = self.whole.sent, self.whole.route.lots
        nominal = sum(lots[k] * (min(end, k + 1) - max(start, k)) for k in periods_touched(start, end))
        return round(sent.at(end) - sent.at(start), 6) or nominal

    def paint_heading(self, painter: QPainter, box: QRectF, selected: bool) -> None:
        area = box.adjusted(0, 0, 4, 0)
        self._heading.show(painter, area, selected, lambda own: self._paint_heading(own, box, selected))

    def paint_peaks(self, painter: QPainter) -> None:
        axis = self.axis
        self._peaks.show(painter, self.box, (), lambda own: axis.paint_peaks(own, self.name, self.box))

    def paint_marks(self, painter: QPainter) -> None:
        """All that lies over the bars."""
        self._marks.show(painter, self.box.adjusted(0, -_OVERHANG, 0, _OVERHANG), (), self._paint_marks)

    def _paint_heading(self, painter: QPainter, box: QRectF, selected: bool) -> None:
        theme = self.axis.theme
        pumps, *others = lane_captions(self.axis.snapshot)
        texts = pumps if self.is_line else tr("makes"), *others
        lanes = zip((self.pumped, self.baseline, self.delivered), texts, strict=True)
        captions = [(lane, text) for lane, text in lanes if lane]
        for lane, text in captions:
            theme.tiny.write(
                painter,
                QRectF(box.left(), lane.top(), box.width() + 3, lane.height()),
                text,
                theme.muted,
                RIGHT,
            )
        room = box.adjusted(0, 0, -max(theme.tiny.width(text) for _, text in captions), 0)
        if isinstance(self.played, LineReplay) and self.played.line.pipe != self.name:
            symbols.reversal(
                painter, QPointF(room.left() + 0.35 * theme.unit, room.center().y()), 0.6 * theme.unit, theme
            )
            room.setLeft(room.left() + REVERSE_INDENT * theme.unit)
        broken = any(flag.is_error for flag in self.axis.snapshot.flags_on(self.name))
        colour = theme.danger if broken else theme.ink
        (theme.small_bold if selected or broken else theme.small).write(painter, room, self.name, colour)

    def _pumping_bars(self) -> Iterator[Bar]:
        snapshot, line, lane = self.axis.snapshot, self.whole.route, self.pumped
        model, tint, orders = snapshot.model, self.axis.theme.tint, snapshot.assessment.orders
        for batch in (batch for batch in self.played.batches if batch.actual):
            colour, number = snapshot.colour(batch.product), orders.number_of(model, batch)
            yield Bar(batch.product, batch.start, batch.end, lane, colour, batch.volume, number)
        numbers = {int(snapshot.time_of(order.start) + INSTANT): order.number for order in self.orders}
        # From the schedule, not the replay, so that a batch with no tank can be seen and mended.
        ahead = (None,) * model.horizon + self.whole.asked[model.horizon :]
        for lots in (lots_of(self._scenario, model, self.name), ahead):
            for product, first, stop in runs(across_pauses(line, lots)):
                # A peak stop may hold back its start, or bring its end forward.
                spans = [span for k in range(first, stop) for span in line.spans[k]] or [(first, stop)]
                start, end = max(spans[0][0], model.actuals_until), spans[-1][1]
                if start < end:
                    colour = snapshot.colour(product)
                    shade = colour if product in line.products else tint(colour)
                    yield Bar(product, start, end, lane, shade, self.volume(start, end), numbers.get(first))

    def _paint_marks(self, painter: QPainter) -> None:
        axis, theme, snapshot = self.axis, self.axis.theme, self.axis.snapshot
        axis.paint_stoppages(painter, self.name, self.box)
        for start, end in (each for each in self.whole.pauses if axis.shows(*each)):
            for lane in filter(None, (self.pumped, self.delivered)):
                paint = symbols.pause if lane is self.pumped else symbols.gap
                paint(painter, axis.box(start, end, lane), theme)
        for order, start, end in self.as_ordered:
            if axis.shows(start, end):
                colour = QColor(snapshot.colour(order.product))
                symbols.ordered(painter, axis.box(start, end, self.pumped), colour, theme)
        if self.baseline:
            for start, end in snapshot.differences(self.name):
                if axis.shows(start, end):
                    symbols.difference(
                        painter, axis.box(start, end, self.pumped.united(self.baseline)), theme
                    )
        for bar, room in self._bars_with_room():
            if (room - bar.start) * axis.period_width >= theme.unit:
                locked = any(bar.start < block.end <= bar.end for block in self.locked)
                part = self._longest_unpaused(bar)
                room, locked = (room, locked) if part.end == bar.end else (part.end, False)
                paint_label(painter, axis, part, room, padlocked=locked and bar.lane is self.pumped)
        for block in self.locked:
            self._paint_lock(painter, block)
        # On the row's outer edges, where they leave the labels clear.
        edges = [(self.pumped, self.pumped.top() + 2.5, 0.36)]
        edges += [(self.delivered, self.delivered.bottom() - 1.5, 0.27)] if self.delivered else []
        for lane, y, size in edges:
            times = [k for k, where in self.interfaces if where is lane and axis.start <= k <= axis.end]
            radius = size * min(theme.unit, 7 + axis.period_width / 2)
            symbols.diamonds(painter, [QPointF(round(axis.x(k)), y) for k in times], radius, theme)
        for time in (time for time in self.reversals if axis.start <= time < axis.end):
            size = min(0.7 * theme.unit, 7 + axis.period_width / 2)
            x = max(axis.x(time) - 0.7 * size, axis.plot.left() + size / 2)
            symbols.reversal(painter, QPointF(x, self.pumped.bottom()), size, theme)
        for change in snapshot.changes(self.name):
            if change.new and axis.start < (end := snapshot.time_of(change.new.end)) <= axis.end:
                size = min(theme.unit / 2, 3 + axis.period_width / 2)
                symbols.dog_ear(painter, QPointF(round(axis.x(end)) - 1, self.pumped.top()), size, theme)
        for flag in filter(axis.shows_flag, snapshot.flags_on(self.name)):
            box, colour = axis.box(*flag.span, self.box.adjusted(0, 1, 0, -1)), theme.alarm(flag.is_error)
            symbols.outline(painter, box, QPen(colour, 2), faded(colour, 0.12))
            symbols.alarm(
                painter, QPointF(box.right(), box.bottom() - theme.unit * 0.42), theme, flag.is_error
            )

    def _bars_with_room(self) -> Iterator[tuple[Bar, float]]:
        """Each bar, and the time up to which its lane is then empty."""
        outages = self.axis.snapshot.outages(self.name)
        for bar, following in pairwise([*self.bars, None]):
            assert bar is not None
            limits = [self.axis.end]
            if following and following.lane is bar.lane:
                limits.append(following.start)
            limits += [start for start, _ in outages if start >= bar.end]
            if bar.lane is self.pumped:
                mark = self.axis.theme.unit / self.axis.period_width
                limits += [max(bar.end, time - mark) for time in self.reversals if time >= bar.end]
                limits += [block.start for block in self.locked if block.start >= bar.end]
                limits += [max(start, bar.end) for _, start, end in self.as_ordered if end > bar.end]
            yield bar, min(limits)

    def _longest_unpaused(self, bar: Bar) -> Bar:
        """Where its label goes."""
        pauses = () if bar.lane is self.baseline else self.whole.pauses
        inside = (time for pause in pauses if bar.start < pause[0] < bar.end for time in pause)
        edges, axis = [bar.start, *inside, bar.end], self.axis
        parts = zip(edges[::2], edges[1::2], strict=True)
        start, end = max(parts, key=lambda part: min(part[1], axis.end) - max(part[0], axis.start))
        return bar._replace(start=start, end=end)

    def _paint_lock(self, painter: QPainter, block: Block) -> None:
        theme, box = self.axis.theme, self.axis.box(block.start, block.end, self.pumped)
        size = theme.unit * 0.62
        if block.product:
            symbols.outline(painter, box.adjusted(0.5, 0.5, -0.5, -0.5), QPen(theme.ink, 1.2), radius=1)
            colour = ink_on(self.axis.snapshot.colour(block.product))
            x = max(box.center().x(), box.right() - size * 0.5 - 3)
        else:
            pen = QPen(theme.muted, 1, Qt.PenStyle.DashLine)
            symbols.outline(
                painter, box.adjusted(0.5, 0.5, -0.5, -0.5), pen, faded(theme.ink, 0.07), radius=1
            )
            colour, x = theme.muted, box.center().x()
        if box.width() >= size:
            symbols.padlock(painter, QPointF(x, box.center().y()), size, colour)
