"""The network at the time cursor. A click selects, a drag moves a site or pans, and the wheel zooms."""

from dataclasses import dataclass

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, QSizeF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from desktopapp.domain.plan import Plan
from desktopapp.gui.document.focus import Focus, Selection
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.network.camera import Camera
from desktopapp.gui.network.descriptions import as_tooltip, description
from desktopapp.gui.network.painting import Inks, ScenePainter
from desktopapp.gui.network.places import Places, links, without_places
from desktopapp.gui.network.scene import Fonts, Scene, blank_cards, build_scene, step_for
from desktopapp.gui.network.state import NetworkState, state_at
from desktopapp.presentation.colours import product_colours
from desktopapp.presentation.language import tr

_ZOOM_STEP = 1.3
_SNAP = 5.0  # a dragged site lines up with another this close to its row or column


@dataclass
class _Drag:
    pressed_at: QPointF
    site: str | None  # None pans
    start: QPointF  # the site's centre, or the camera's
    places: Places  # to go back to
    begun: bool = False


class Diagram(QWidget):
    zoom_changed = Signal()

    def __init__(self, document: Document, focus: Focus, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._focus = document, focus
        self._drag: _Drag | None = None
        self._painted: NetworkState | None = None
        self._network: object = None  # what the camera was fitted to
        self.setAccessibleName(tr("Network diagram"))
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(220, 200)
        self._read_plan(document.plan)
        document.changed.connect(self._follow_document)
        document.replaced.connect(self._start_afresh)
        focus.cursor_moved.connect(self._repaint)
        focus.selected.connect(self._follow_selection)

    def sizeHint(self) -> QSize:
        return QSize(380, 420)

    def zoom_in(self) -> None:
        self._look(self.camera.zoomed(_ZOOM_STEP, QRectF(self.rect()).center()))

    def zoom_out(self) -> None:
        self._look(self.camera.zoomed(1 / _ZOOM_STEP, QRectF(self.rect()).center()))

    def fit(self) -> None:
        self.camera = Camera.fitting(self._places, QSizeF(self.size()))
        self._build()
        self.zoom_changed.emit()

    def arrange_automatically(self) -> None:
        self._document.edit_plan(tr("Arrange sites automatically"), without_places(self._document.plan))
        self.fit()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            assessment, subject = self._document.assessment, self._subject_at(QPointF(event.pos()))
            lines = description(subject, assessment, state_at(assessment, self._focus.cursor))
            QToolTip.showText(event.globalPos(), as_tooltip(lines), self)
            return True
        if event.type() == QEvent.Type.ShortcutOverride and self._drag:
            event.accept()  # Esc cancels the drag, and nothing may change the plan under it
            return True
        return super().event(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self._read_plan(self._document.plan)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self._inks.ground)
            if not self.scene.cards:
                painter.setPen(self._inks.muted)
                text = tr("Add sites and pipelines in their tables, and the network appears here.")
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(30, 0, -30, 0), flags, text)
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setTransform(self.camera.transform)
            self._painted = state = state_at(self._document.assessment, self._focus.cursor)
            artist = ScenePainter(painter, self._inks, self._fonts, state, self._focus.selection)
            artist.paint(self.scene.turned_from(state.turned_away), self.camera.visible)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self._drag is None:
            self._look(self.camera.zoomed(_ZOOM_STEP ** (event.angleDelta().y() / 120), event.position()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self._drag:
            self._places, self._drag = self._drag.places, None
            self._build()
        elif event.key() in (Qt.Key.Key_Plus, Qt.Key.Key_Equal):
            self.zoom_in()
        elif event.key() == Qt.Key.Key_Minus:
            self.zoom_out()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            site = self._subject_at(event.position()).site
            start = self.scene.cards[site].centre if site else self.camera.centre
            self._drag = _Drag(event.position(), site, start, self._places)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        drag = self._drag
        if drag is None:
            self._point_at(event.position())
            return
        moved = event.position() - drag.pressed_at
        drag.begun |= moved.manhattanLength() >= QApplication.startDragDistance()
        if drag.begun:
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            if drag.site:
                self._move_site(drag.site, drag.start + moved / self.camera.scale)
            else:
                self._look(self.camera.centred_on(drag.start - moved / self.camera.scale))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or self._drag is None:
            return
        drag, self._drag = self._drag, None
        if not drag.begun:
            self._focus.select(self._subject_at(drag.pressed_at))
        elif drag.site:
            plan = self._places.dropped(drag.site).saved_in(self._document.plan, drag.site)
            self._document.edit_plan(tr("Move {site}", site=drag.site), plan)
            self._read_plan(self._document.plan)
        self._point_at(event.position())

    def _subject_at(self, point: QPointF) -> Selection:
        turned_away = self._painted.turned_away if self._painted else ()
        return self.scene.turned_from(turned_away).subject_at(self.camera.in_scene(point))

    def _point_at(self, point: QPointF) -> None:
        if self._subject_at(point) != Selection():
            self.setCursor(Qt.CursorShape.PointingHandCursor)
        else:
            self.setCursor(
                Qt.CursorShape.OpenHandCursor if self.camera.is_zoomed else Qt.CursorShape.ArrowCursor
            )

    def _move_site(self, site: str, centre: QPointF) -> None:
        others = [card.centre for card in self.scene.cards.values() if card.name != site]
        x = next((other.x() for other in others if abs(other.x() - centre.x()) < _SNAP), centre.x())
        y = next((other.y() for other in others if abs(other.y() - centre.y()) < _SNAP), centre.y())
        outline = self._blank[site].outline
        room = self.camera.visible.adjusted(
            outline.right() + 2, outline.bottom() + 2, outline.left() - 2, outline.top() - 2
        )
        inside = QPointF(min(max(x, room.left()), room.right()), min(max(y, room.top()), room.bottom()))
        self._places = self._places.moved(site, self.camera.place_of(inside))
        self._build()

    def _start_afresh(self) -> None:
        self._network = None
        self._read_plan(self._document.plan)

    def _follow_document(self) -> None:
        if self._document.plan != self._plan:
            self._read_plan(self._document.plan)
            self.update()
        elif state_at(self._document.assessment, self._focus.cursor) != self._painted:
            self.update()

    def _follow_selection(self, selection: Selection) -> None:
        middles = [pipe.axis.center() for pipe in self.scene.pipes if selection.pipeline in pipe.names]
        cards = self.scene.cards.values()
        middles += [n.centre for n in cards if n.name == selection.site or selection.pipeline in n.blends]
        if middles and not self.camera.visible.contains(middles[0]):
            self._look(self.camera.centred_on(middles[0]))
        self.update()

    def _repaint(self) -> None:
        self.update()

    def _read_plan(self, plan: Plan) -> None:
        self._plan, self._drag = plan, None
        self._fonts = Fonts.like(self.font())
        self._inks = Inks(self.palette(), product_colours(plan))
        self._blank = blank_cards(plan, self._fonts)
        self._places = Places.of(plan, step_for(self._blank))
        # The view holds still while sites only move about within it, or a dropped site would jump.
        network = (frozenset(self._blank), links(plan), self._places.step, self._places.unit)
        if network == self._network and self._all_on_page():
            self._build()
        else:
            self._network = network
            self.fit()

    def _all_on_page(self) -> bool:
        return all(
            self.camera.page.contains(self._blank[name].outline.translated(self.camera.stretched(place)))
            for name, place in self._places.points.items()
        )

    def _build(self) -> None:
        centres = {name: self.camera.stretched(place) for name, place in self._places.points.items()}
        self.scene: Scene = build_scene(self._plan, self._blank, centres, self._fonts, self.camera.page)
        self.update()

    def _look(self, camera: Camera) -> None:
        self.camera = camera
        self.zoom_changed.emit()
        self.update()
