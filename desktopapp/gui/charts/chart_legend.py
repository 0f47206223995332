"""The key to the charts' colours and marks. It lists only the marks that can appear."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from PySide6.QtCore import QEvent, QRectF, QSize
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from desktopapp.domain.allocation.allocated import TankActivity
from desktopapp.gui.charts.canvas import symbols
from desktopapp.gui.charts.canvas.chart_style import Theme
from desktopapp.gui.charts.site_tanks.states import paint_state
from desktopapp.gui.charts.snapshot import Snapshot
from desktopapp.gui.charts.tanks.nearness import NEAR, PAST, VERY_NEAR
from desktopapp.gui.widgets.labels import unwrapped_tooltip
from desktopapp.presentation.language import say, tr
from desktopapp.presentation.tank_words import STATE_WORDS

_GAP = 10


class _Mark(Enum):
    INTERFACE = auto()
    REVERSAL = auto()
    PEAK = auto()
    PAUSE = auto()
    OUTAGE = auto()
    SLOWED = auto()
    MARGIN = auto()
    UNREADY = auto()
    CLOSING_LIMIT = auto()
    ORDERED = auto()
    CHANGED = auto()
    DIFFERENCE = auto()


class Entry(NamedTuple):
    text: str
    tip: str
    symbol: (
        _Mark | TankActivity | str | int
    )  # a mark, a product's colour, or the sign of the grades of nearness


def chart_entries(snapshot: Snapshot) -> Iterator[Entry]:
    lines, tanks = snapshot.shown.model.lines, snapshot.shown.model.tanks
    limits = [limit for tank in tanks for limit in tank.limits]
    yield from (
        Entry(code, snapshot.product_title(code), colour) for code, colour in snapshot.colours.items()
    )
    yield Entry(tr("Interface"), tr("Where one product follows another"), _Mark.INTERFACE)
    if any(pipe.reversible for pipe in snapshot.model.pipes):
        yield Entry(
            tr("Reversal"), tr("The pipe turns round, to pump in this row's direction"), _Mark.REVERSAL
        )
    if any(line.price and line.price.windows for line in lines):
        yield Entry(tr("Peak"), tr("Peak hours"), _Mark.PEAK)
    if any(line.pauses for line in lines):
        yield Entry(tr("Peak stop"), tr("The pumps stand for the peak, and then go on"), _Mark.PAUSE)
    if any(route.closed for route in snapshot.shown.model.routes):
        yield Entry(tr("Outage"), tr("The pipeline cannot pump"), _Mark.OUTAGE)
    if any(min(route.rates) < route.lot for route in snapshot.shown.model.routes):
        yield Entry(tr("Reduced flow"), tr("The pipeline pumps less in each period"), _Mark.SLOWED)
    if any(not limit.closing for limit in limits):
        yield Entry(tr("Tank outage"), tr("Capacity that cannot be used"), _Mark.OUTAGE)
    if any(tank.margin for tank in tanks):
        tip = tr("Room that a tank keeps: its buffer, and a margin in case the forecast is wrong")
        yield Entry(tr("Margin"), tip, _Mark.MARGIN)
    if any(tank.waits for tank in tanks):
        yield Entry(
            tr("Settling"), tr("Stock that is settling or held, and may not leave yet"), _Mark.UNREADY
        )
    if any((t.closing_low, t.closing_high) != (t.low, t.high) for t in tanks if t.limits):
        yield Entry(
            tr("Closing limit"), tr("A tank must end the plan outside the grey bar"), _Mark.CLOSING_LIMIT
        )
    # Both stay once orders are issued, or the first drag would make the legend grow and move the chart.
    issued = bool(snapshot.assessment.scenario.revisions)
    if issued or snapshot.model.actuals_until:
        tip = tr("As it was ordered. The solid bar is what was pumped, or what is now scheduled.")
        yield Entry(tr("Ordered"), tip, _Mark.ORDERED)
    if issued:
        yield Entry(tr("Changed"), tr("Not as in the last revision that was issued"), _Mark.CHANGED)
    if snapshot.baseline:
        yield Entry(tr("Difference"), tr("Differs from the other schedule"), _Mark.DIFFERENCE)


def nearness_entries() -> list[Entry]:
    tip = tr(
        "Pale within {near:.0f}% of a limit, strong within {very_near:.0f}% or inside the margin, "
        "striped past it",
        near=100 * NEAR,
        very_near=100 * VERY_NEAR,
    )
    return [Entry(tr("Low"), tip, -1), Entry(tr("High"), tip, 1)]


def state_entries() -> list[Entry]:
    usual = (TankActivity.RECEIVING, TankActivity.SETTLING, TankActivity.READY, TankActivity.SENDING)
    unready = Entry(
        tr("Not ready"), say(STATE_WORDS[TankActivity.SENDING_UNREADY]), TankActivity.SENDING_UNREADY
    )
    return [*(Entry(say(STATE_WORDS[state]), "", state) for state in usual), unready]


class Legend(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.entries: list[Entry] = []
        self._theme = Theme(self.palette(), self.font())
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def show_entries(self, entries: list[Entry]) -> None:
        if entries != self.entries:
            self.entries = entries
            self.updateGeometry()
            self.update()

    def heightForWidth(self, width: int) -> int:
        theme = self._theme
        return len(self._lines(theme, width)) * round(theme.small.height)

    def minimumSizeHint(self) -> QSize:
        return QSize(10 * self.fontMetrics().height(), 0)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self._theme = Theme(self.palette(), self.font())
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            placed = self._placed(self._theme)
            tip = next((entry.tip for entry, box in placed if box.contains(event.pos())), "")
            QToolTip.showText(event.globalPos(), unwrapped_tooltip(tip), self)
            return True
        return super().event(event)

    def paintEvent(self, _event: QPaintEvent) -> None:
        theme = self._theme
        side = round(theme.unit * 0.7)
        with QPainter(self) as painter:
            for entry, box in self._placed(theme):
                _paint_symbol(
                    painter,
                    entry.symbol,
                    QRectF(box.left(), round(box.center().y() - side / 2), side, side),
                    theme,
                )
                theme.small.write(
                    painter, box.adjusted(_symbol_width(entry, theme), 0, 0, 0), entry.text, theme.ink
                )

    def _lines(self, theme: Theme, width: int) -> list[list[tuple[Entry, int]]]:
        lines: list[list[tuple[Entry, int]]] = [[]]
        for entry in self.entries:
            size = round(_symbol_width(entry, theme) + theme.small.width(entry.text) + _GAP)
            if lines[-1] and sum(used for _, used in lines[-1]) + size > width:
                lines.append([])
            lines[-1].append((entry, size))
        return lines

    def _placed(self, theme: Theme) -> Iterator[tuple[Entry, QRectF]]:
        lines, step = self._lines(theme, self.width()), round(theme.small.height)
        for index, line in enumerate(lines):
            x = max(0, self.width() - sum(size for _, size in line))
            for entry, size in line:
                yield entry, QRectF(x, (self.height() - len(lines) * step) // 2 + index * step, size, step)
                x += size


def _symbol_width(entry: Entry, theme: Theme) -> float:
    return theme.unit * (0.3 + 0.7 * (PAST if isinstance(entry.symbol, int) else 1))


def _paint_symbol(
    painter: QPainter, symbol: _Mark | TankActivity | str | int, box: QRectF, theme: Theme
) -> None:
    if isinstance(symbol, str):
        symbols.pill(painter, box, QColor(symbol), 2)
    elif isinstance(symbol, int):
        for grade in range(1, PAST + 1):
            painter.fillRect(box.translated((grade - 1) * box.width(), 0), theme.nearness(symbol * grade))
        symbols.stripes(painter, box.translated((PAST - 1) * box.width(), 0), theme.paper)
    elif isinstance(symbol, TankActivity):
        paint_state(painter, box, symbol, theme)
    elif symbol is _Mark.ORDERED:
        symbols.ordered(painter, box, theme.muted, theme)
    elif symbol is _Mark.CHANGED:
        symbols.dog_ear(painter, box.topRight(), box.width(), theme)
    elif symbol is _Mark.INTERFACE:
        symbols.diamonds(painter, [box.center()], box.width() / 2 + 0.5, theme)
    elif symbol is _Mark.REVERSAL:
        symbols.reversal(painter, box.center(), box.height(), theme)
    elif symbol is _Mark.PAUSE:
        painter.fillRect(box, theme.muted)
        symbols.pause(painter, box, theme)
    elif symbol is _Mark.UNREADY:
        painter.fillRect(box, symbols.unready(theme))
    elif symbol is _Mark.CLOSING_LIMIT:
        symbols.closing_limit(painter, box.right(), box.top() + 2, box.bottom(), theme)
    elif symbol is _Mark.DIFFERENCE:
        symbols.difference(painter, box, theme)
    else:
        painter.fillRect(box, theme.paper)
        if symbol in (_Mark.PEAK, _Mark.MARGIN):
            painter.fillRect(box, theme.peak if symbol is _Mark.PEAK else theme.margin)
        else:
            (symbols.hatch if symbol is _Mark.OUTAGE else symbols.dots)(painter, box, theme)
        symbols.outline(painter, box, QPen(theme.rule, 1), radius=0)
