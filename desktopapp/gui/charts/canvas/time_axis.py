"""Days and hours along the charts: the plan's own clock, in the user's language, with no time zone."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cached_property

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from desktopapp.domain.model import TankKey
from desktopapp.gui.charts.canvas import symbols
from desktopapp.gui.charts.canvas.chart_style import CENTRE, Theme, faded
from desktopapp.gui.charts.flags import Flag
from desktopapp.gui.charts.snapshot import Snapshot
from desktopapp.presentation.colours import text_colour_on
from desktopapp.presentation.language import day_name, say, tr, weekday_name

_DAY = timedelta(days=1)
_HOUR_STEPS = (1, 2, 3, 4, 6, 8, 12)


@dataclass(frozen=True)
class TimeAxis:
    """Maps the periods from `start` to `end` onto the pixels of `plot`."""

    snapshot: Snapshot
    theme: Theme
    plot: QRectF
    start: float
    end: float

    @cached_property
    def period_width(self) -> float:
        return self.plot.width() / (self.end - self.start)

    @property
    def looks(self) -> tuple[object, ...]:
        """All that its days, hours and tags depend on."""
        model = self.snapshot.model
        return (
            self.theme,
            self.plot,
            self.start,
            self.end,
            model.start,
            model.period_hours,
            model.now,
            model.horizon,
        )

    @property
    def day_width(self) -> float:
        return self.period_width * 24 / self.snapshot.model.period_hours

    def x(self, periods: float) -> float:
        return self.plot.left() + (periods - self.start) * self.period_width

    def time_at(self, x: float) -> float:
        return self.start + (x - self.plot.left()) / self.period_width

    def hour_at(self, x: float) -> float:
        """The nearest whole hour."""
        hours = self.snapshot.model.period_hours
        return min(max(round(self.time_at(x) * hours) / hours, 0.0), float(self.snapshot.shown.model.periods))

    def shows(self, start: float, end: float) -> bool:
        return start < self.end and end > self.start

    def shows_flag(self, flag: Flag) -> bool:
        """One may last only an instant, as at a closing limit."""
        start, end = flag.span
        return self.shows(start, end) or self.start <= start == end <= self.end

    def name_colour(self, tank: TankKey) -> QColor:
        """An error always shows in a tank's name, and a warning while it is in view."""
        flags = [flag for flag in self.snapshot.flags_on(tank) if flag.is_error or self.shows_flag(flag)]
        return self.theme.alarm(flags[-1].is_error) if flags else self.theme.ink

    def box(self, start: float, end: float, lane: QRectF, least: int = 0) -> QRectF:
        """The visible part of a span of time, as tall as `lane` and at least `least` pixels wide."""
        left = round(self.x(min(max(start, self.start), self.end)))
        right = round(self.x(min(max(end, self.start), self.end)))
        left = min(left, round(self.plot.right()) - least)
        return QRectF(left, lane.top(), max(right - left, least), lane.height())

    def days(self) -> Iterator[tuple[datetime, float, float]]:
        """Each visible day's midnight, and when the day starts and ends."""
        midnight = datetime.combine(self.snapshot.model.moment(self.start).date(), time())
        while (start := self.snapshot.time_of(midnight)) < self.end:
            yield midnight, start, self.snapshot.time_of(midnight + _DAY)
            midnight += _DAY

    def day_labels(self) -> list[tuple[QRectF, str]]:
        """The fullest names that fit; if none does, the Mondays'."""
        lettering, days = self.theme.small_bold, list(self.days())
        room = self.day_width - 6
        row = QRectF(0, 2, 0, self.theme.unit)
        for name in (day_name, lambda day: f"{weekday_name(day)} {day.day}"):
            if all(lettering.width(name(day)) <= room for day, _, _ in days):
                labels = [(self.box(start, end, row), name(day)) for day, start, end in days]
                break
        else:
            mondays = [(day, start, end - start) for day, start, end in days if day.weekday() == 0]
            labels = [
                (self.box(start, start + 7 * length, row), day_name(day)) for day, start, length in mondays
            ]
            labels = [
                (QRectF(b.left() + 3, b.top(), min(b.width() - 4, lettering.width(t) + 1), b.height()), t)
                for b, t in labels
            ]
        return [(box, text) for box, text in labels if lettering.width(text) <= box.width()]

    def ticks(self) -> list[tuple[float, str]]:
        """Hours, on period boundaries where that is possible; or days of the month when hours do not fit."""
        model, lettering = self.snapshot.model, self.theme.tiny
        hour_width = self.period_width / model.period_hours
        if hour_width * 24 < self.theme.small_bold.width("Wed 28") + 14:
            if hour_width * 24 < lettering.width("28") + 3:
                return []
            return [((start + end) / 2, str(day.day)) for day, start, end in self.days()]
        steps = [step for step in _HOUR_STEPS if step % model.period_hours == 0] or [24]
        step = next((step for step in steps if step * hour_width >= lettering.width("00") + 5), 24)
        with_minutes = model.start.minute or step * hour_width >= lettering.width("00:00") + 12
        if model.start.minute:
            step = next((step for step in steps if step * hour_width >= lettering.width("00:00") + 5), 24)
        stride = step // model.period_hours
        boundaries = range(int(self.start) // stride * stride, int(self.end) + 1, stride)
        return [
            (k, f"{model.moment(k):%H:%M}" if with_minutes else f"{model.moment(k):%H}") for k in boundaries
        ]

    def paint_peaks(self, painter: QPainter, pipeline: str | None, lane: QRectF) -> None:
        for start, end in self.snapshot.peaks(pipeline):
            if self.shows(start, end):
                painter.fillRect(self.box(start, end, lane), self.theme.peak)

    def paint_stoppages(self, painter: QPainter, pipeline: str, lane: QRectF) -> None:
        """When a line must rest, and when it is slowed."""
        snapshot = self.snapshot
        for paint, spans in (
            (symbols.hatch, snapshot.outages(pipeline)),
            (symbols.dots, snapshot.slowdowns(pipeline)),
        ):
            for start, end in spans:
                if self.shows(start, end):
                    paint(painter, self.box(start, end, lane), self.theme)

    def paint_grid(self, painter: QPainter) -> None:
        if self.period_width >= self.theme.unit * 0.8:
            for boundary in range(int(self.start) + 1, int(self.end) + 1):
                painter.fillRect(self._upright(boundary, self.plot), faded(self.theme.ink, 0.045))
        self.paint_days(painter)

    def paint_days(self, painter: QPainter) -> None:
        crowded = self.day_width < 2.5 * self.theme.unit
        for day, start, _ in self.days():
            if start > self.start:
                colour = self.theme.faint_rule if crowded and day.weekday() else self.theme.rule
                painter.fillRect(self._upright(start, self.plot), colour)

    def paint_veils(self, painter: QPainter) -> None:
        """Over the past, which is fixed, and over the outlook, which is tentative."""
        now, horizon = self.snapshot.model.now, self.snapshot.model.horizon
        if horizon < self.end:
            painter.fillRect(self.box(horizon, self.end, self.plot), faded(self.theme.paper, 0.35))
            painter.fillRect(self.box(horizon, self.end, self.plot), faded(self.theme.accent, 0.05))
            if horizon >= self.start:
                edge = self._upright(horizon, self.plot)
                painter.setPen(QPen(self.theme.muted, 2, Qt.PenStyle.DashLine))
                painter.drawLine(edge.topLeft(), edge.bottomLeft())
        if now > self.start:
            # The veil is lighter over actuals, which must stay easy to read.
            opacity = 0.2 if self.snapshot.model.actuals_until else 0.55
            painter.fillRect(self.box(0, now, self.plot), faded(self.theme.band, opacity))
            painter.fillRect(self.box(0, now, self.plot), faded(self.theme.ink, 0.06))
            if now <= self.end:
                painter.fillRect(self._upright(now, self.plot).adjusted(-1, 0, 0, 0), self.theme.muted)

    def paint_ruler(self, painter: QPainter, cursor: float) -> None:
        theme, plot = self.theme, self.plot
        hours = QRectF(plot.left(), theme.unit + 2, plot.width(), plot.top() - theme.unit - 5)
        labels = self.day_labels()
        for box, text in labels:
            theme.small_bold.write(painter, box, text, theme.ink, CENTRE)
        for _, start, _ in self.days():
            line = self._upright(start, QRectF(0, 3, 0, theme.unit - 2))
            if start > self.start and not any(
                box.adjusted(2, 0, -2, 0).intersects(line) for box, _ in labels
            ):
                painter.fillRect(line, theme.rule)
        tags = [(cursor, say(self.snapshot.model.minute(cursor)), theme.accent)]
        if now := self.snapshot.model.now:
            tags.insert(0, (now, tr("Fixed up to here"), theme.muted))
        shown = [
            (self._tag_box(t, text, hours), text, c) for t, text, c in tags if self.start <= t <= self.end
        ]
        if (horizon := self.snapshot.model.horizon) < self.end:
            text = tr("Outlook (tentative)")
            tag = self._tag_box(horizon, text, hours)
            tag.moveLeft(max(self.x(horizon), plot.left()))
            shown.insert(0, (tag.translated(min(0, plot.right() - tag.right()), 0), text, theme.muted))
        for periods, text in self.ticks():
            width = theme.tiny.width(text)
            box = QRectF(self.x(periods) - width / 2, hours.top(), width, hours.height())
            within = self.start <= periods <= self.end and box.right() <= plot.right() + theme.unit / 2
            if within and not any(tag.intersects(box) for tag, _, _ in shown):
                theme.tiny.write(painter, box, text, theme.muted, CENTRE)
        for box, text, colour in shown:
            symbols.pill(painter, box, colour)
            theme.tiny.write(painter, box, text, QColor(text_colour_on(colour.name())), CENTRE)

    def paint_flags(self, painter: QPainter) -> None:
        """Along the foot of the ruler."""
        for flag in filter(self.shows_flag, self.snapshot.flags):
            strip = self.box(*flag.span, QRectF(0, self.plot.top() - 3, 0, 3), least=3)
            painter.fillRect(strip, self.theme.alarm(flag.is_error))

    def _tag_box(self, periods: float, text: str, row: QRectF) -> QRectF:
        box = QRectF(0, 0, self.theme.tiny.width(text) + 10, row.height())
        half = box.width() / 2
        box.moveCenter(
            QPointF(min(max(self.x(periods), row.left() + half), row.right() - half), row.center().y())
        )
        return box

    def _upright(self, periods: float, lane: QRectF) -> QRectF:
        return QRectF(round(self.x(periods)), lane.top(), 1, lane.height())
