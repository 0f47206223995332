"""How a tank's state is drawn. Each has its own pattern as well as its colour."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from desktopapp.domain.allocation.allocated import TankActivity
from desktopapp.gui.charts.canvas import symbols
from desktopapp.gui.charts.canvas.chart_style import Theme, blend

_COLOURS = {
    TankActivity.RECEIVING: ("#0072B2", 0.0),
    TankActivity.SETTLING: ("#0072B2", 0.7),
    TankActivity.READY: ("#009E73", 0.7),
    TankActivity.SENDING: ("#007A58", 0.0),
    TankActivity.SENDING_UNREADY: ("#B84A00", 0.0),
}


def paint_state(painter: QPainter, box: QRectF, state: TankActivity, theme: Theme) -> None:
    if state is TankActivity.CLOSED:
        symbols.hatch(painter, box, theme)
    elif state in _COLOURS:
        colour, paleness = _COLOURS[state]
        painter.fillRect(box, blend(QColor(colour), theme.paper, paleness))
        if state is TankActivity.SETTLING:
            symbols.dots(painter, box, theme)
        elif state is TankActivity.SENDING_UNREADY:
            symbols.stripes(painter, box, theme.paper)
