"""Paints a scene in a given state."""

from collections.abc import Mapping

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPalette, QPen, QPolygonF

from desktopapp.domain.model import TankKey
from desktopapp.domain.plan import SiteKind
from desktopapp.gui.document.focus import Selection
from desktopapp.gui.network.scene import NAME_FLAGS, Card, DrawnPipe, Fonts, Scene
from desktopapp.gui.network.signs import chevron, paint_alert, paint_funnel, paint_no_entry, paint_site_symbol
from desktopapp.gui.network.state import Alarm, LineState, NetworkState, TankState
from desktopapp.gui.widgets.theme import Tone
from desktopapp.gui.widgets.tints import blend
from desktopapp.presentation.colours import UNKNOWN_PRODUCT, text_colour_on

_CHEVRON_SPACING = 11.0
_RESTING_WIDTH = 0.62  # of a pumping line's


class Inks:
    def __init__(self, palette: QPalette, products: Mapping[str, str]) -> None:
        self.ground, self.text = palette.base().color(), palette.text().color()
        self.muted = blend(self.ground, self.text, 0.68)
        self.edge = blend(self.ground, self.text, 0.38)
        self.card = blend(self.ground, self.text, 0.045)
        self.refinery = blend(self.ground, self.text, 0.78)
        self.accent = palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Highlight)
        self.glow = blend(self.ground, self.accent, 0.55)
        self.alarm = Tone.BAD.colour()
        colours = {**products, "": UNKNOWN_PRODUCT}
        self._products = {code: QColor(colour) for code, colour in colours.items()}
        self._on_products = {code: QColor(text_colour_on(colour)) for code, colour in colours.items()}
        self._troughs = {code: blend(self.ground, colour, 0.2) for code, colour in self._products.items()}

    def product(self, code: str) -> QColor:
        return self._products.get(code, self._products[""])

    def on_product(self, code: str) -> QColor:
        return self._on_products.get(code, self._on_products[""])

    def trough(self, code: str) -> QColor:
        return self._troughs.get(code, self._troughs[""])


class ScenePainter:
    def __init__(
        self, painter: QPainter, inks: Inks, fonts: Fonts, state: NetworkState, selection: Selection
    ) -> None:
        self._painter, self._inks, self._fonts = painter, inks, fonts
        self._state, self._selection = state, selection

    def paint(self, scene: Scene, visible: QRectF) -> None:
        near = visible.adjusted(-20, -20, 20, 20)
        for pipe in scene.pipes:
            self._pipe(pipe, self._state.lines[pipe.name])
        self._painter.setFont(self._fonts.pipeline)
        for pipe in scene.pipes:
            if pipe.label and near.intersects(pipe.label):
                selected = self._selection.pipeline in pipe.names
                self._painter.setPen(self._inks.text if selected else self._inks.muted)
                self._painter.drawText(
                    pipe.label, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, pipe.title(pipe.name)
                )
        self._painter.setFont(self._fonts.site)
        for card in scene.cards.values():
            if near.intersects(card.rect):
                self._painter.translate(card.centre)
                self._card(card)
                self._painter.translate(-card.centre)

    def _pipe(self, pipe: DrawnPipe, line: LineState) -> None:
        painter, inks = self._painter, self._inks
        painter.save()
        painter.translate(pipe.axis.p1())
        painter.rotate(-pipe.axis.angle())
        tip = pipe.axis.length()
        length = max(0.0, tip - pipe.width * 1.05)
        half = pipe.width / 2 * (1 if line.pumping else _RESTING_WIDTH)
        if self._selection.pipeline in pipe.names:
            painter.fillRect(QRectF(-half, -pipe.width, tip + half, 2 * pipe.width), inks.glow)
        # It starts under its card, so that a slanting pipe shows no gap there.
        tuck = -pipe.width
        casing = inks.alarm if line.trouble is Alarm.NOW else inks.muted if line.pumping else inks.edge
        painter.fillRect(QRectF(tuck, -half - 0.8, length - tuck, 2 * half + 1.6), casing)
        if not line.slugs:
            painter.fillRect(QRectF(tuck, -half, length - tuck, 2 * half), inks.ground)
        for slug in line.slugs:
            start = slug.start * length if slug.start else tuck
            painter.fillRect(
                QRectF(start, -half, slug.end * length - start, 2 * half), inks.product(slug.product)
            )
            if slug.start:
                painter.fillRect(QRectF(start - 0.6, -half - 2, 1.2, 2 * half + 4), inks.text)
        if line.pumping:
            self._chevrons(line, length, half)
        if line.in_outage:
            painter.setPen(QPen(inks.ground, 2, c=Qt.PenCapStyle.FlatCap))
            painter.drawLines([QLineF(x, -half - 1, x, half + 1) for x in range(4, int(length), 6)])
        wing = pipe.width * (0.85 if line.pumping else 0.58)
        painter.setPen(QPen(casing, 0.9))
        painter.setBrush(inks.product(line.slugs[-1].product) if line.pumping else inks.edge)
        painter.drawPolygon(QPolygonF([QPointF(length, -wing), QPointF(tip, 0), QPointF(length, wing)]))
        painter.restore()
        self._pipe_signs(pipe, line)

    def _chevrons(self, line: LineState, length: float, half: float) -> None:
        phase = self._state.cursor % 1 * _CHEVRON_SPACING
        places = [phase + index * _CHEVRON_SPACING for index in range(int(length / _CHEVRON_SPACING) + 1)]
        for slug in line.slugs:
            inside = [x for x in places if slug.start * length + 2 < x < slug.end * length - 2]
            self._painter.setPen(QPen(self._inks.on_product(slug.product), 1.2, c=Qt.PenCapStyle.RoundCap))
            self._painter.drawLines([stroke for x in inside for stroke in chevron(x, half * 0.55)])

    def _pipe_signs(self, pipe: DrawnPipe, line: LineState) -> None:
        painter, inks = self._painter, self._inks
        if line.in_outage:
            paint_no_entry(painter, pipe.axis.pointAt(0.58 if line.trouble else 0.42), inks.text, inks.ground)
        if line.trouble:
            place = pipe.axis.pointAt(0.22 if line.in_outage else 0.42)
            paint_alert(painter, place, inks.alarm, inks.ground, solid=line.trouble is Alarm.NOW)

    def _card(self, card: Card) -> None:
        painter, inks = self._painter, self._inks
        refinery, selected = card.kind is SiteKind.REFINERY, card.name == self._selection.site
        trouble = self._state.site_trouble(card.name, card.gauges)
        radius = 1.5 if refinery else 8.0
        if selected:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(inks.glow)
            painter.drawRoundedRect(card.outline.adjusted(-4, -4, 4, 4), radius + 4, radius + 4)
        edge = (
            inks.alarm if trouble else inks.accent if selected else inks.refinery if refinery else inks.edge
        )
        painter.setPen(QPen(edge, 2 if trouble is Alarm.NOW else 1.1))
        painter.setBrush(blend(inks.ground, inks.alarm, 0.16) if trouble is Alarm.NOW else inks.card)
        painter.drawRoundedRect(card.outline, radius, radius)
        if refinery:
            painter.fillRect(card.heading.adjusted(0.4, 0.4, -0.4, 0), inks.refinery)
        painter.setPen(inks.ground if refinery else inks.text)
        painter.drawText(card.heading.adjusted(3, 1, -3, 0), NAME_FLAGS | Qt.TextFlag.TextDontClip, card.name)
        if card.kind:
            paint_site_symbol(painter, card.kind, card.symbol, inks.muted)
        for product, rect in card.gauges.items():
            chosen = selected and product == self._selection.product
            self._gauge(rect, product, self._state.tanks[TankKey(card.name, product)], chosen)
        for name, rect in card.blends.items():
            self._blend(rect, self._state.lines[name], name == self._selection.pipeline)
        if trouble:
            corner = card.outline.topRight() + QPointF(1, -1)
            paint_alert(painter, corner, inks.alarm, inks.ground, solid=trouble is Alarm.NOW)

    def _blend(self, rect: QRectF, state: LineState, chosen: bool) -> None:
        """It has its product's colour while it runs."""
        inks = self._inks
        if chosen:
            self._painter.fillRect(rect.adjusted(-1.5, -1, 1.5, 2), inks.glow)
        pen = QPen(inks.alarm, 1.8) if state.trouble else QPen(inks.muted, 0.9)
        paint_funnel(self._painter, rect, pen, inks.product(state.pumping) if state.pumping else inks.ground)

    def _gauge(self, rect: QRectF, product: str, tank: TankState, chosen: bool) -> None:
        painter, inks = self._painter, self._inks
        if tank.trouble or chosen:
            painter.fillRect(rect.adjusted(-1.5, -1.5, 1.5, 1.5), inks.alarm if tank.trouble else inks.text)
        painter.fillRect(rect, inks.trough(product))
        if tank.capacity > 0:
            full, least = (
                min(1.0, max(0.0, volume / tank.capacity)) for volume in (tank.level, tank.minimum)
            )
            painter.fillRect(rect.adjusted(0, rect.height() * (1 - full), 0, 0), inks.product(product))
            if least:
                mark = QRectF(rect.left(), rect.bottom() - rect.height() * least - 0.4, rect.width(), 0.8)
                painter.fillRect(mark, inks.card if full > least else inks.muted)
