"""The stretch of the plan that a chart shows, and its days, peak hours and replanning moment."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from PySide6.QtCore import QRectF

from desktopapp.domain.model import Model, Route
from desktopapp.reports.drawing.canvas import Canvas
from desktopapp.reports.drawing.typeface import BLACK, SHADE


@dataclass(frozen=True)
class TimeScale:
    """Boundaries from `first` to `first + span` lie between `left` and `right`. The plan may end sooner."""

    model: Model
    first: int
    span: int
    left: float
    right: float

    @property
    def last(self) -> int:
        return min(self.first + self.span, self.model.periods)

    def x(self, boundary: float) -> float:
        return self.left + (boundary - self.first) / self.span * (self.right - self.left)

    def between(self, start: float, end: float, top: float, height: float) -> QRectF | None:
        """The part of a stretch of time that is on this chart, if any is."""
        start, end = max(start, self.first), min(end, self.last)
        return QRectF(self.x(start), top, self.x(end) - self.x(start), height) if start < end else None

    def days(self) -> Iterator[tuple[date, float, float]]:
        """Each calendar day with its left and right edges."""
        start, end = self.model.moment(self.first), self.model.moment(self.last)
        while start < end:
            midnight = datetime.combine(start.date() + timedelta(days=1), time())
            yield start.date(), self.x(self.model.time(start)), self.x(self.model.time(min(end, midnight)))
            start = midnight


def paint_peak_hours(canvas: Canvas, route: Route, axis: TimeScale, top: float, height: float) -> None:
    for start, end in route.peak_windows:
        if area := axis.between(start, end, top, height):
            canvas.box(area, SHADE)


def paint_replanning(canvas: Canvas, axis: TimeScale, top: float, bottom: float) -> None:
    if axis.model.now and axis.first <= axis.model.now <= axis.last:
        paint_replanning_line(canvas, axis.x(axis.model.now), top, bottom)


def paint_replanning_line(canvas: Canvas, x: float, top: float, bottom: float) -> None:
    canvas.line((x, top), (x, bottom), BLACK, 1.4, dashed=True)
