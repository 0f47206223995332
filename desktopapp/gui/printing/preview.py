"""The report's pages on screen. Only those in view are painted, so a month opens as quickly as a week."""

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QPalette, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QWidget

from desktopapp.reports.report import Report

_GAP = 14  # pixels around each page
_ZOOMS = (0.5, 0.75, 1.0, 1.5, 2.0, 3.0)  # 1 fits a page that lies on its side


class PagesView(QAbstractScrollArea):
    moved = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.report: Report | None = None
        self.zoom = 1.0
        self._areas: list[QRectF] = []  # of the pages, one below another
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().valueChanged.connect(self.moved)

    @property
    def page_count(self) -> int:
        return len(self.report.pages) if self.report else 0

    @property
    def page_number(self) -> int:
        """The first page of which at least half is still to come."""
        passed = sum(area.center().y() < self.verticalScrollBar().value() for area in self._areas)
        return min(self.page_count, passed + 1)

    def show_report(self, report: Report | None) -> None:
        self.report = report
        self.verticalScrollBar().setValue(0)
        self._arrange()

    def next_page(self) -> None:
        self._turn_to(self.page_number + 1)

    def previous_page(self) -> None:
        self._turn_to(self.page_number - 1)

    def zoom_in(self) -> None:
        self.zoom = next((zoom for zoom in _ZOOMS if zoom > self.zoom), self.zoom)
        self._arrange()

    def zoom_out(self) -> None:
        self.zoom = next((zoom for zoom in reversed(_ZOOMS) if zoom < self.zoom), self.zoom)
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        elif event.angleDelta().y() > 0:
            self.zoom_in()
        elif event.angleDelta().y() < 0:
            self.zoom_out()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        bar = self.verticalScrollBar()
        if event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End):
            bar.setValue(0 if event.key() == Qt.Key.Key_Home else bar.maximum())
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), self.palette().color(QPalette.ColorRole.Dark))
            for number, area in enumerate(self._areas, 1):
                left = max(_GAP, (self.viewport().width() - area.width()) // 2)
                page = area.translated(
                    left - self.horizontalScrollBar().value(), -self.verticalScrollBar().value()
                )
                if self.report and page.intersects(QRectF(event.rect())):
                    painter.fillRect(page, Qt.GlobalColor.white)
                    painter.translate(page.topLeft())
                    self.report.paint_page(painter, number, page.size())
                    painter.translate(-page.topLeft())

    def _turn_to(self, number: int) -> None:
        if self._areas:
            area = self._areas[max(1, min(number, self.page_count)) - 1]
            self.verticalScrollBar().setValue(round(area.top()) - _GAP)

    def _stacked(self) -> list[QRectF]:
        """All at one scale, whichever way they lie."""
        if self.report is None:
            return []
        # Ignore the horizontal scroll bar, or it would change the size of page that made it appear.
        room, top, areas = self.maximumViewportSize(), _GAP, []
        for size, _ in self.report.pages:
            short, long = sorted((size.width(), size.height()))
            scale = self.zoom * min((room.width() - 2 * _GAP) / long, (room.height() - 2 * _GAP) / short)
            areas.append(QRectF(QPointF(0, top), size * scale))
            top += round(areas[-1].height()) + _GAP
        return areas

    def _arrange(self) -> None:
        down, across, view = self.verticalScrollBar(), self.horizontalScrollBar(), self.viewport()
        position = down.value() / self._areas[-1].bottom() if self._areas else 0
        self._areas = self._stacked()
        last = self._areas[-1] if self._areas else QRectF()
        down.setRange(0, round(max(0, last.top() - _GAP, last.bottom() + _GAP - view.height())))
        down.setPageStep(view.height() - _GAP)
        down.setValue(round(position * last.bottom()))
        widest = max((area.width() for area in self._areas), default=0)
        across.setRange(0, max(0, int(widest) + 2 * _GAP - view.width()))
        across.setPageStep(view.width())
        for bar in (down, across):
            bar.setSingleStep(30)
        view.update()
        self.moved.emit()
