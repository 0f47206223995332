"""Where each batch is in one line as time passes: the origin at the top, the destination at the bottom."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPolygonF

from desktopapp.domain.model import TOLERANCE, Line
from desktopapp.domain.replay import LineReplay
from desktopapp.domain.replay.leg import Leg
from desktopapp.gui.charts.canvas import symbols
from desktopapp.gui.charts.canvas.chart_style import CENTRE, RIGHT
from desktopapp.gui.charts.canvas.time_axis import TimeAxis
from desktopapp.gui.charts.canvas.time_chart import TimeChart
from desktopapp.gui.charts.canvas.time_window import TimeWindow
from desktopapp.gui.document.focus import Focus
from desktopapp.presentation.colours import text_colour_on
from desktopapp.presentation.language import number, tr

_LABEL_SPOTS = 31  # tried along each band


@dataclass(frozen=True)
class Passage:
    """One product's unbroken run one way. Places are in m³ from that way's pump, at each of the times."""

    line: Line
    product: str
    volume: float
    times: tuple[float, ...]
    front: tuple[float, ...]
    tail: tuple[float, ...]


def passages(played: LineReplay) -> list[Passage]:
    """Of the whole pipe, whichever way it runs."""
    legs = played.unit.legs
    ends = (*(leg.start for leg in legs[1:]), played.line.periods)
    return [each for leg, end in zip(legs, ends, strict=True) if leg.start < end for each in _along(leg, end)]


def _along(leg: Leg, end: float) -> Iterator[Passage]:
    length, ahead = leg.line.volume, 0.0
    # An edge bends where the pump starts or stops, and where an interface leaves the line.
    arrivals = (arrival.time for arrival in leg.arrivals() if arrival.time is not None)
    times = np.array(sorted({*leg.sent.times, *arrivals, end}), dtype=float)
    sent = np.array([leg.sent.at(time) for time in times])
    for product, volume in leg.train:
        front, tail = (np.clip(length + sent - gone, 0, length) for gone in (ahead, ahead + volume))
        enters = max(0, int(np.searchsorted(front, TOLERANCE)) - 1)
        inside = slice(enters, int(np.searchsorted(tail, length - TOLERANCE)) + 1)
        yield Passage(leg.line, product, volume, *(tuple(n[inside].tolist()) for n in (times, front, tail)))
        ahead += volume


class DistanceChart(TimeChart):
    def __init__(self, time: TimeWindow, focus: Focus) -> None:
        super().__init__(time, focus)
        self._pipeline = ""
        self.passages: list[Passage] = []  # the visible ones
        self.interface_item = pg.PlotCurveItem(antialias=True)
        self.box.addItem(self.interface_item, ignoreBounds=True)
        self.setAccessibleName(tr("Distance–time"))

    @property
    def played(self) -> LineReplay:
        lines = self.axis.snapshot.shown.lines
        return lines.get(self._pipeline) or next(iter(lines.values()))

    @property
    def pipe(self) -> QRectF:
        margin = self.theme.unit * 0.75
        return self.plot.adjusted(0, margin, 0, -margin)

    def show_line(self, pipeline: str) -> None:
        self._pipeline = pipeline
        self.redraw()

    def update_items(self, axis: TimeAxis) -> None:
        self.passages = [p for p in passages(self.played) if axis.shows(p.times[0], p.times[-1])]
        length = self.played.line.volume
        points: list[tuple[float, float]] = []
        for passage in self.passages:
            for (start, here), (end, then) in pairwise(zip(passage.times, passage.front, strict=True)):
                if here < length - TOLERANCE and then > TOLERANCE:
                    points += [(start, self._y(passage, here)), (end, self._y(passage, then))]
        x, y = np.array(points, dtype=float).reshape(-1, 2).T
        pen = pg.mkPen(self.theme.ink, width=1.5 * self.devicePixelRatioF())
        self.interface_item.setData(x, y, connect="pairs", pen=pen)

    def paint_under(self, painter: QPainter, axis: TimeAxis) -> None:
        painter.setClipRect(axis.plot)
        painter.setPen(pg.mkPen(None))
        for passage in self.passages:
            front, tail = (
                [
                    QPointF(axis.x(k), self._y(passage, place))
                    for k, place in zip(passage.times, edge, strict=True)
                ]
                for edge in (passage.front, passage.tail)
            )
            painter.setBrush(QColor(self.theme.tint(axis.snapshot.colour(passage.product))))
            painter.drawPolygon(QPolygonF(front + tail[::-1]))
        axis.paint_peaks(painter, self.played.line.name, axis.plot)
        self.paint_grid(painter, axis)

    def paint_heading(self, painter: QPainter, _row: int, box: QRectF) -> None:
        theme, line, pipe = self.theme, self.played.line, self.pipe
        arrow = "↕" if self.axis.snapshot.model.unit_of(line.name).routes[1:] else "↓"
        for share in (0, 0.5, 1):
            label = QRectF(
                box.left(), pipe.top() + share * pipe.height() - theme.unit / 2, box.width() + 3, theme.unit
            )
            volume = share * line.volume
            text = tr("{volume:.0f} m³", volume=volume) if share == 0.5 else number(volume, 0)
            theme.tiny.write(painter, label, text, theme.muted, RIGHT)
            name = arrow if share == 0.5 else line.destination if share else line.origin
            theme.small_bold.write(
                painter, label.adjusted(0, 0, -theme.tiny.width(text) - 4, 0), name, theme.ink
            )

    def paint_over(self, painter: QPainter, axis: TimeAxis) -> None:
        axis.paint_stoppages(painter, self.played.line.name, self.pipe)
        for passage in self.passages:
            self._paint_label(painter, axis, passage)
        for leg in self.played.unit.legs[1:]:
            if axis.start <= leg.start < axis.end:
                x, size = axis.x(leg.start), 0.6 * self.theme.unit
                painter.fillRect(QRectF(round(x), self.pipe.top(), 1, self.pipe.height()), self.theme.rule)
                symbols.reversal(painter, QPointF(x, self.pipe.top() - 0.65 * size), size, self.theme)
        axis.paint_veils(painter)

    def tip_at(self, position: QPointF) -> str:
        if not self.pipe.contains(position):
            return ""
        axis, time = self.axis, self.axis.time_at(position.x())
        for passage in (each for each in self.passages if each.times[0] <= time <= each.times[-1]):
            front, tail = (np.interp(time, passage.times, edge) for edge in (passage.front, passage.tail))
            top, bottom = sorted(self._y(passage, float(place)) for place in (front, tail))
            if top <= position.y() < bottom:
                moment = axis.snapshot.model.minute(time)
                return "\n".join(
                    [
                        tr(
                            "{product} · {volume:.0f} m³",
                            product=axis.snapshot.product_title(passage.product),
                            volume=passage.volume,
                        ),
                        tr(
                            "{volume:.0f} m³ of it in the pipeline on {moment}",
                            volume=float(front - tail),
                            moment=moment,
                        ),
                        *self._arrival(passage),
                    ]
                )
        return ""

    def _arrival(self, passage: Passage) -> list[str]:
        line = passage.line
        for time, front in zip(passage.times, passage.front, strict=True):
            if front > line.volume - TOLERANCE > passage.front[0]:
                moment = self.axis.snapshot.model.minute(time)
                return [tr("Reaches {site} on {moment}", site=line.destination, moment=moment)]
        return []

    def clicked(self, position: QPointF) -> None:
        if position.x() >= self.gutter:
            self.move_cursor_to(position)

    def _y(self, passage: Passage, place: float) -> float:
        share = place / passage.line.volume
        down = share if passage.line.name == self.played.line.name else 1 - share
        return self.pipe.top() + down * self.pipe.height()

    def _paint_label(self, painter: QPainter, axis: TimeAxis, passage: Passage) -> None:
        """In the middle of where the band is thickest."""
        if passage.times[0] > axis.start and passage.front[0] > TOLERANCE:
            return  # it goes on from before a reversal, where it is named
        lettering = self.theme.small_bold
        half = lettering.width(passage.product) / 2 + 4
        steps = np.linspace(max(passage.times[0], axis.start), min(passage.times[-1], axis.end), _LABEL_SPOTS)
        edges = (np.interp(steps, passage.times, edge) for edge in (passage.tail, passage.front))
        places = [
            (axis.x(time), *sorted((self._y(passage, tail), self._y(passage, front))))
            for time, tail, front in zip(steps, *edges, strict=True)
            if axis.plot.left() + half <= axis.x(time) <= axis.plot.right() - half
        ]
        thickest = max((bottom - top for _, top, bottom in places), default=0)
        if thickest > 1:
            best = [place for place in places if place[2] - place[1] > thickest - 1]
            x, top, bottom = best[len(best) // 2]
            box = QRectF(x - half, (top + bottom - lettering.height) / 2, 2 * half, lettering.height)
            colour = axis.snapshot.colour(passage.product)
            symbols.pill(painter, box, QColor(colour))
            lettering.write(painter, box, passage.product, QColor(text_colour_on(colour)), CENTRE)
