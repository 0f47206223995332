"""Every possible start along the week: a bar for its extra cost, or a cross where it cannot work."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from desktopapp.domain.model import Model
from desktopapp.domain.questions.slots import Slot, Survey, Verdict
from desktopapp.gui.charts.canvas import symbols
from desktopapp.gui.charts.canvas.chart_style import CENTRE, RIGHT, Theme, faded
from desktopapp.gui.widgets.labels import unwrapped_tooltip
from desktopapp.gui.widgets.theme import Tone
from desktopapp.presentation.language import day_name, tr
from desktopapp.presentation.slot_words import signed, slot_sentence, slot_span

_STUB = 7  # pixels of bar for a start that costs nothing extra
_DAY = timedelta(days=1)


class SlotChart(QWidget):
    chosen = Signal(object)  # a start

    def __init__(self) -> None:
        super().__init__()
        self._model: Model | None = None
        self._survey: Survey | None = None
        self._chosen: Slot | None = None
        self._theme = Theme(self.palette(), self.font())
        self.setAccessibleName(tr("The possible starts"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def show_survey(self, model: Model | None, survey: Survey | None, chosen: Slot | None) -> None:
        self._model, self._survey, self._chosen = model, survey, chosen
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(40 * self._theme.unit, 13 * self._theme.unit)

    def column(self, start: datetime) -> QRectF:
        assert self._model
        plot = self._plot
        return QRectF(self._x(start), plot.top(), plot.width() / self._model.periods, plot.height())

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self._theme = Theme(self.palette(), self.font())
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            slot, survey = self._slot_at(event.x()), self._survey
            text = f"{slot_span(slot)}\n{slot_sentence(survey, slot)}" if slot and survey else ""
            QToolTip.showText(event.globalPos(), unwrapped_tooltip(text.replace(". ", ".\n")), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if slot := self._slot_at(event.position().x()):
            self.chosen.emit(slot.start)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key()))
        if step and self._survey and self._survey.slots:
            starts = [slot.start for slot in self._survey.slots]
            place = starts.index(self._chosen.start) + step if self._chosen else 0
            self.chosen.emit(starts[min(max(place, 0), len(starts) - 1)])
        else:
            super().keyPressEvent(event)

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            symbols.outline(painter, QRectF(self.rect()), QPen(self._theme.rule), self._theme.paper)
            if self._model:
                self._paint_days(painter, self._model)
                if self._survey:
                    self._paint_slots(painter, self._survey)
                    self._paint_key(painter)

    @property
    def _plot(self) -> QRectF:
        unit, gutter = self._theme.unit, self._theme.tiny.width(tr("Orders changed")) + 14
        return QRectF(self.rect()).adjusted(gutter, 1.6 * unit, -0.6 * unit, -3.2 * unit)

    def _x(self, moment: datetime) -> float:
        assert self._model
        return self._plot.left() + self._plot.width() * self._model.time(moment) / self._model.periods

    def _slot_at(self, x: float) -> Slot | None:
        slots = self._survey.slots if self._survey and self._model else ()
        return next(
            (n for n in slots if self.column(n.start).left() <= x < self.column(n.start).right()), None
        )

    def _days(self, model: Model) -> Iterator[tuple[datetime, QRectF]]:
        day, end = datetime.combine(model.start.date(), time()), model.moment(model.periods)
        while day < end:
            left, right = self._x(max(day, model.start)), self._x(min(day + _DAY, end))
            yield day, QRectF(left, 3, right - left, self._theme.unit)
            day += _DAY

    def _paint_days(self, painter: QPainter, model: Model) -> None:
        theme, plot = self._theme, self._plot
        for day, box in self._days(model):
            painter.fillRect(QRectF(round(box.left()), 4, 1, plot.bottom() - 4), theme.rule)
            names = day_name(day), str(day.day), ""
            name = next(name for name in names if theme.small_bold.width(name) <= max(0, box.width() - 2))
            theme.small_bold.write(painter, box, name, theme.ink, CENTRE)

    def _paint_slots(self, painter: QPainter, survey: Survey) -> None:
        theme, plot, best = self._theme, self._plot, survey.best
        extras = {slot.start: survey.extra_cost(slot) for slot in survey.workable}
        lowest, highest = min([0.0, *extras.values()]), max([0.0, *extras.values()])
        scale = (plot.height() - theme.unit - _STUB) / (highest - lowest or 1)

        def y(extra: float) -> float:
            return plot.bottom() - _STUB - (extra - lowest) * scale

        self._caption(painter, theme.unit * 0.7, tr("Extra cost"), bold=True)
        self._caption(painter, plot.bottom() + theme.unit * 0.7, tr("Orders changed"), bold=True)
        for extra in (0.0, *(n for n in (lowest, highest) if abs(y(n) - y(0)) >= theme.unit * 0.8)):
            painter.fillRect(QRectF(plot.left(), round(y(extra)), plot.width(), 1), theme.faint_rule)
            self._caption(painter, y(extra), signed(extra))
        if chosen := self._chosen:
            span = QRectF(
                QPointF(self._x(chosen.start), plot.top()), QPointF(self._x(chosen.end), plot.bottom())
            )
            painter.fillRect(span, faded(theme.accent, 0.1))
            column = self.column(chosen.start).adjusted(0, 0, 0, 1.3 * theme.unit)
            symbols.outline(painter, column, QPen(theme.ink if self.hasFocus() else theme.muted, 1.5))
        slots = {slot.start: slot for slot in survey.slots}
        for start in survey.placing.starts:
            column, slot = self.column(start), slots.get(start)
            inset = min(2.5, column.width() / 6)
            bar = column.adjusted(inset, 0, -inset, 0)
            bar.setTop(y(extras.get(start, lowest)))
            if slot is None:
                painter.fillRect(bar.adjusted(0, bar.height() - 2, 0, 0), theme.rule)
            elif slot.verdict is not Verdict.WORKS:
                self._paint_cross(painter, bar.center() - QPointF(0, 4), bar.width(), slot.proven)
            else:
                colour = (
                    theme.warning if slot.dangers else Tone.GOOD.colour() if slot is best else theme.accent
                )
                self._paint_bar(painter, bar, colour, slot.proven)
                below = QRectF(column.left(), plot.bottom() + 3, column.width(), theme.unit)
                if theme.tiny.width(count := str(len(slot.changes))) <= column.width() + 1:
                    theme.tiny.write(painter, below, count, theme.ink, CENTRE)
        if best:
            star = QRectF(0, y(extras[best.start]) - theme.unit, 2 * theme.unit, theme.unit)
            star.moveLeft(self.column(best.start).center().x() - theme.unit)
            theme.bold.write(painter, star, "★", Tone.GOOD.colour(), CENTRE)

    def _caption(self, painter: QPainter, middle: float, text: str, bold: bool = False) -> None:
        theme = self._theme
        box = QRectF(2, middle - theme.unit / 2, self._plot.left() - 7, theme.unit)
        theme.tiny.write(painter, box, text, theme.ink if bold else theme.muted, RIGHT)

    def _paint_bar(self, painter: QPainter, bar: QRectF, colour: QColor, proven: bool) -> None:
        symbols.outline(painter, bar, QPen(colour, 1.2), colour if proven else faded(colour, 0.18), radius=1)

    def _paint_cross(self, painter: QPainter, centre: QPointF, width: float, proven: bool) -> None:
        theme, arm = self._theme, min(width, self._theme.unit * 0.6) / 2
        if not proven:
            box = QRectF(
                centre - QPointF(theme.unit, theme.unit / 2), centre + QPointF(theme.unit, theme.unit / 2)
            )
            theme.bold.write(painter, box, "?", theme.danger, CENTRE)
            return
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(theme.danger, 2))
        painter.drawLines(
            [QLineF(centre - tip, centre + tip) for tip in (QPointF(arm, arm), QPointF(arm, -arm))]
        )
        painter.restore()

    def _paint_key(self, painter: QPainter) -> None:
        theme, side = self._theme, self._theme.unit * 0.6
        x, middle = self._plot.left(), self.height() - theme.unit * 0.85
        for text, colour, proven in (
            (tr("Proven"), theme.accent, True),
            (tr("Only found"), theme.accent, False),
            (tr("A tank in danger"), theme.warning, False),
            (tr("Cannot work"), None, True),
            (tr("None found"), None, False),
        ):
            box = QRectF(x, middle - side / 2, side, side)
            if colour:
                self._paint_bar(painter, box, colour, proven)
            else:
                self._paint_cross(painter, box.center(), side, proven)
            label = QRectF(box.right() + 4, middle - theme.unit / 2, theme.tiny.width(text), theme.unit)
            theme.tiny.write(painter, label, text, theme.muted)
            x = label.right() + theme.unit
