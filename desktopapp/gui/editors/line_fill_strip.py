"""A strip for each pipe: its parcels at their true sizes and, in whole lots, the segments under them."""

from dataclasses import dataclass

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QToolTip, QWidget

from desktopapp.domain.model.line import parcel_at_each_segment
from desktopapp.domain.model.sizes import MOST_SEGMENTS
from desktopapp.domain.plan import Parcel, Pipeline, Plan
from desktopapp.domain.plan.columns import VOLUME
from desktopapp.gui.editors.cell_range import SEGMENTS, lot_figures
from desktopapp.gui.editors.cell_text import shown_text
from desktopapp.gui.editors.table_model import TableModel
from desktopapp.gui.widgets.labels import tooltip_text
from desktopapp.gui.widgets.tints import blend
from desktopapp.presentation.colours import UNKNOWN_PRODUCT, text_colour_on
from desktopapp.presentation.language import tr

_MARGIN = 12
_ARROW = 10
_THINNEST = 3
_SEGMENT_HEIGHT = 5
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True)
class _Piece:
    row: int  # in the Line fill table
    parcel: Parcel
    volume: float  # scaled, so that a line's parcels add up to it
    rect: QRectF


def _shows_fill(plan: Plan, line: Pipeline) -> bool:
    """A reversible pipe has one fill, which is listed under the direction that ran last."""
    ways = plan.directions(line.name)
    return line in ([way for way in ways if plan.parcels_in(way.name)] or ways[:1])


class LineFillStrip(QWidget):
    parcel_clicked = Signal(int)  # its row

    def __init__(self, model: TableModel, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._model = model
        self._current_row = -1
        self.setAccessibleName(tr("Contents of each pipeline"))
        self.setMinimumWidth(220)
        model.plan_changed.connect(self._follow_plan)
        self._follow_plan()

    def mark_row(self, row: int) -> QRectF | None:
        """Outline a row's parcel, and say where it is."""
        self._current_row = row
        self.update()
        return next((piece.rect for piece in self._all_pieces() if piece.row == row), None)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), self._tooltip(QPointF(event.pos())), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if piece := self._piece_at(event.position()):
            self.parcel_clicked.emit(piece.row)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), self.palette().base())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(self.palette().placeholderText().color())
            caption = tr("The pump is on the left.")
            if not self._plan.settings.real:
                caption += " " + tr("The thin bar is the line rounded to whole lots.")
            painter.drawText(
                QRectF(
                    _MARGIN,
                    self._bar(len(self._pipes)).top() - self._line,
                    self._bar(0).width(),
                    999,
                ),
                Qt.TextFlag.TextWordWrap,
                caption if self._pipes else tr("Add pipelines first, and their contents show here."),
            )
            for index, pipeline in enumerate(self._pipes):
                if (
                    self._bar(index)
                    .adjusted(0, -self._pitch, 0, self._pitch)
                    .intersects(QRectF(event.rect()))
                ):
                    self._paint_pipeline(painter, index, pipeline)

    @property
    def _plan(self) -> Plan:
        return self._model.grid.plan

    @property
    def _line(self) -> int:
        return self.fontMetrics().height() + 2

    @property
    def _pitch(self) -> int:
        return 2 * self._line + _SEGMENT_HEIGHT + 12

    def _follow_plan(self) -> None:
        self._pipes = [line for line in self._plan.pipelines if _shows_fill(self._plan, line)]
        self.setMinimumHeight(len(self._pipes) * self._pitch + 2 * self._line + _MARGIN)
        self.update()

    def _bar(self, index: int) -> QRectF:
        top = _MARGIN / 2 + index * self._pitch + self._line
        return QRectF(_MARGIN, top, self.width() - 2 * _MARGIN - _ARROW, self._line)

    def _pieces(self, index: int) -> list[_Piece]:
        line, bar = self._pipes[index], self._bar(index)
        rows = [
            (i, p)
            for i, p in enumerate(self._plan.line_fill)
            if p.pipeline == line.name and (p.volume or 0) > 0
        ]
        total, left, pieces = sum(parcel.volume or 0 for _, parcel in rows), bar.left(), []
        thinnest = min(_THINNEST, bar.width() / max(1, len(rows)))
        for row, parcel in sorted(rows, key=lambda item: item[1].position or 0):
            share = (parcel.volume or 0) / total
            # However small, a parcel can be seen and clicked.
            width = thinnest + (bar.width() - thinnest * len(rows)) * share
            pieces.append(
                _Piece(
                    row,
                    parcel,
                    share * (self._plan.directions(line.name)[0].volume or total),
                    QRectF(left, bar.top(), width, bar.height()),
                )
            )
            left += width
        return pieces

    def _all_pieces(self) -> list[_Piece]:
        return [piece for index in range(len(self._pipes)) for piece in self._pieces(index)]

    def _piece_at(self, point: QPointF) -> _Piece | None:
        return next((piece for piece in self._all_pieces() if piece.rect.contains(point)), None)

    def _tooltip(self, point: QPointF) -> str:
        piece = self._piece_at(point)
        return tooltip_text(f"{piece.parcel.product}: {shown_text(piece.volume, VOLUME)} m³") if piece else ""

    def _paint_pipeline(self, painter: QPainter, index: int, pipeline: Pipeline) -> None:
        palette, metrics, bar, pieces = (
            self.palette(),
            self.fontMetrics(),
            self._bar(index),
            self._pieces(index),
        )
        muted, heading = palette.placeholderText().color(), bar.translated(0, -self._line)
        others = (way.name for way in self._plan.directions(pipeline.name) if way.name != pipeline.name)
        name = metrics.elidedText(
            " ↔ ".join((pipeline.name, *others)), Qt.TextElideMode.ElideRight, int(bar.width())
        )
        painter.setPen(palette.text().color())
        painter.drawText(heading, _LEFT, name)
        painter.setPen(muted)
        route = f"{pipeline.origin} → {pipeline.destination}"
        if metrics.horizontalAdvance(name + route) + _MARGIN < bar.width():
            painter.drawText(heading, _RIGHT, route)
        if not pieces:
            painter.fillRect(bar, blend(palette.base().color(), muted, 0.15))
            painter.drawText(bar, Qt.AlignmentFlag.AlignCenter, tr("no line fill"))
        for piece in pieces:
            self._paint_parcel(painter, piece)
        self._paint_segments(painter, bar, pipeline, [piece.parcel for piece in pieces])
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(muted)
        base = QPointF(bar.right() + 3, bar.center().y())
        painter.drawPolygon(
            QPolygonF([base + QPointF(0, -6), base + QPointF(_ARROW - 2, 0), base + QPointF(0, 6)])
        )
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(palette.text().color(), 2))
        painter.drawRects([piece.rect for piece in pieces if piece.row == self._current_row])

    def _paint_parcel(self, painter: QPainter, piece: _Piece) -> None:
        product = piece.parcel.product
        colour = self._model.colours.get(product, UNKNOWN_PRODUCT)
        painter.fillRect(piece.rect.adjusted(0, 0, -1 if piece.rect.width() > 2 else 0, 0), QColor(colour))
        painter.setPen(QColor(text_colour_on(colour)))
        for text in (f"{product}  {shown_text(round(piece.volume, 0), VOLUME)} m³", product):
            if self.fontMetrics().horizontalAdvance(text) + 6 < piece.rect.width():
                painter.drawText(piece.rect, Qt.AlignmentFlag.AlignCenter, text)
                break

    def _paint_segments(
        self, painter: QPainter, bar: QRectF, pipeline: Pipeline, parcels: list[Parcel]
    ) -> None:
        count = int(lot_figures(pipeline, self._plan.settings.period_hours).get(SEGMENTS, 0))
        if self._plan.settings.real or not 0 < count <= MOST_SEGMENTS:
            return
        width = bar.width() / count
        gap = 2 if width > 6 else 0
        for index, at in enumerate(parcel_at_each_segment([p.volume or 0 for p in parcels], count)):
            segment = QRectF(bar.left() + index * width, bar.bottom() + 2, width - gap, _SEGMENT_HEIGHT)
            painter.fillRect(segment, QColor(self._model.colours.get(parcels[at].product, UNKNOWN_PRODUCT)))
