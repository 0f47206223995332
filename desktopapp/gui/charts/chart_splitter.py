"""The divider between the Gantt and the charts below it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QWidget

from desktopapp.gui.charts.gantt.editable_gantt import Gantt


class ChartSplitter(QSplitter):
    def __init__(self, gantt: Gantt, lower: QWidget) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._gantt = gantt
        self.gantt_share: float | None = None  # of the height, once the user has chosen it
        self.addWidget(gantt)
        self.addWidget(lower)
        self.setCollapsible(0, False)
        self.splitterMoved.connect(self._remember_share)
        gantt.setMinimumHeight(gantt.ruler_height + 2 * gantt.least_row_height())
        lower.setMinimumHeight(3 * gantt.theme.unit)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.share_height()
        super().resizeEvent(event)

    def share_height(self) -> None:
        """Until the user moves the divider, the Gantt gets room for every line, within reason."""
        gantt, total = self._gantt, self.height() - self.handleWidth()
        if self.gantt_share is None:
            least, rows = gantt.least_row_height(), max(1, gantt.row_count())
            row = min(max(least, int(total * 0.56 - gantt.ruler_height) // rows), int(1.6 * least))
            room = max(total - 6 * gantt.theme.unit, total // 2) - gantt.ruler_height
            if rows * row > room:
                rows = max(2, int(total * 0.68 - gantt.ruler_height) // row)
            height = gantt.ruler_height + rows * row
        else:
            height = round(total * self.gantt_share)
        if self.sizes() != [height, total - height]:
            self.setSizes([height, total - height])

    def _remember_share(self) -> None:
        sizes = self.sizes()
        self.gantt_share = sizes[0] / sum(sizes)
