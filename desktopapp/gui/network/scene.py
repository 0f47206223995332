"""The shapes of the diagram: a card for each site, with its tanks and blends, and the pipes between them."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFont, QFontMetricsF

from desktopapp.domain.plan import Pipeline, Plan, SiteKind
from desktopapp.gui.document.focus import Selection
from desktopapp.gui.network.arrangement import Point

NAME_FLAGS = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
PIPE_WIDTH = 9.0
_PIPE_SPACING = 18.0
_PADDING = 5.0
_SYMBOL = 16.0
_GAUGE = QSizeF(9.0, 20.0)
_GAUGE_GAP = 3.0
_FUNNEL = 13.0
_NARROWEST_CARD = 72.0
_WIDEST_NAME = 120.0
_ROOM_FOR_PIPES = (26.0, 44.0)


@dataclass(frozen=True)
class Fonts:
    site: QFont
    pipeline: QFont

    @classmethod
    def like(cls, font: QFont) -> "Fonts":
        """Sized in the diagram's own pixels and unhinted, so that text keeps its width at any zoom."""
        site, pipeline = QFont(font), QFont(font)
        for each, size in ((site, 11), (pipeline, 10)):
            each.setPixelSize(size)
            each.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        site.setBold(True)
        return cls(site, pipeline)


@dataclass(frozen=True)
class Card:
    """A site. Its parts are measured from its centre."""

    name: str
    kind: SiteKind | None
    outline: QRectF
    heading: QRectF
    symbol: QRectF
    gauges: Mapping[str, QRectF]  # by product
    blends: Mapping[str, QRectF]  # by name
    centre: QPointF

    @property
    def rect(self) -> QRectF:
        return self.outline.translated(self.centre)


@dataclass(frozen=True)
class DrawnPipe:
    name: str
    axis: QLineF  # from the edge of one card to the edge of the other
    width: float
    label: QRectF | None = None  # None where the name would cover something
    back: "DrawnPipe | None" = None  # its other direction, in the same lane

    @property
    def names(self) -> tuple[str, ...]:
        return (self.name, self.back.name) if self.back else (self.name,)

    def title(self, name: str) -> str:
        return f"{name} ↔" if self.back else name

    def turned(self) -> "DrawnPipe":
        return replace(self.back, label=self.label, back=replace(self, back=None)) if self.back else self

    def distance_to(self, point: QPointF) -> float:
        run, offset = self.axis.p2() - self.axis.p1(), point - self.axis.p1()
        along = QPointF.dotProduct(offset, run) / (QPointF.dotProduct(run, run) or 1)
        return QLineF(self.axis.pointAt(min(1.0, max(0.0, along))), point).length()


@dataclass(frozen=True)
class Scene:
    cards: Mapping[str, Card]
    pipes: tuple[DrawnPipe, ...]

    def turned_from(self, directions: Collection[str]) -> "Scene":
        """Each pipe that is drawn in one of these directions is turned round."""
        return replace(self, pipes=tuple(p.turned() if p.name in directions else p for p in self.pipes))

    def subject_at(self, point: QPointF) -> Selection:
        for card in reversed(list(self.cards.values())):
            if card.rect.contains(point):
                within = point - card.centre
                if blend := next((name for name, at in card.blends.items() if at.contains(within)), None):
                    return Selection(pipeline=blend)
                gauges = (
                    p for p, rect in card.gauges.items() if rect.adjusted(-1, -1, 1, 1).contains(within)
                )
                return Selection(site=card.name, product=next(gauges, None))
        nearest = min(self.pipes, key=lambda pipe: pipe.distance_to(point), default=None)
        if nearest and nearest.distance_to(point) <= PIPE_WIDTH:
            return Selection(pipeline=nearest.name)
        return Selection(
            pipeline=next((p.name for p in self.pipes if p.label and p.label.contains(point)), None)
        )


def blank_cards(plan: Plan, fonts: Fonts) -> dict[str, Card]:
    """Each site's card, not yet in its place."""
    kinds, stored = {site.name: site.kind for site in plan.sites}, plan.tanks_by_key()
    products = plan.names("products")
    blends = {row.blend: row.site for row in reversed(plan.blends) if row.blend}
    return {
        name: _card(
            name,
            kinds.get(name),
            [product for product in products if (name, product) in stored],
            [blend for blend in plan.names("blends") if blends[blend] == name],
            fonts.site,
        )
        for name in plan.names("sites")
    }


def step_for(cards: Mapping[str, Card]) -> Point:
    """The room that any of the cards needs, with its pipes."""
    width = max((card.outline.width() for card in cards.values()), default=_NARROWEST_CARD)
    height = max((card.outline.height() for card in cards.values()), default=0)
    return max(width + _ROOM_FOR_PIPES[0], width * 1.2), max(height + _ROOM_FOR_PIPES[1], height * 1.6)


def build_scene(
    plan: Plan, blank: Mapping[str, Card], centres: Mapping[str, QPointF], fonts: Fonts, page: QRectF
) -> Scene:
    """Pipelines' names are kept within `page`."""
    cards = {name: replace(card, centre=centres[name]) for name, card in blank.items()}
    bundles: dict[frozenset[str], dict[str, list[Pipeline]]] = {}
    for line in plan.pipelines:
        if line.origin != line.destination and line.origin in cards and line.destination in cards:
            bundle = bundles.setdefault(frozenset((line.origin, line.destination)), {})
            ways = _both_ways(plan, line) or [line]
            bundle[ways[0].name] = ways
    pipes = [pipe for bundle in bundles.values() for pipe in _side_by_side(bundle, cards)]
    return Scene(cards, tuple(_labelled(pipes, cards, fonts.pipeline, page)))


def _both_ways(plan: Plan, line: Pipeline) -> list[Pipeline]:
    """Empty where Reverse of is wrong, so that each row is drawn apart and the mistake shows."""
    ways = plan.directions(line.name)
    ends = {(way.origin, way.destination) for way in ways}
    opposite = ends == {(line.origin, line.destination), (line.destination, line.origin)}
    return ways if opposite and len(ways) == 2 else []


def _card(name: str, kind: SiteKind | None, products: list[str], blends: list[str], font: QFont) -> Card:
    text = QFontMetricsF(font).boundingRect(QRectF(0, 0, _WIDEST_NAME, 0), NAME_FLAGS, name)
    symbol_room = _SYMBOL + _PADDING if kind else 0
    before_blends = symbol_room + len(products) * (_GAUGE.width() + _GAUGE_GAP)
    row = before_blends + len(blends) * (_FUNNEL + _GAUGE_GAP) - _GAUGE_GAP
    width = max(_NARROWEST_CARD, math.ceil(max(text.width() + 2, row)) + 2 * _PADDING)
    heading = math.ceil(text.height()) + 4
    height = heading + _GAUGE.height() + 8
    outline = QRectF(-width / 2, -height / 2, width, height)
    top = outline.top() + heading + 3.5
    gauges = {
        product: QRectF(QPointF(symbol_room - row / 2 + index * (_GAUGE.width() + _GAUGE_GAP), top), _GAUGE)
        for index, product in enumerate(products)
    }
    funnels = {
        blend: QRectF(before_blends - row / 2 + index * (_FUNNEL + _GAUGE_GAP), top, _FUNNEL, _GAUGE.height())
        for index, blend in enumerate(blends)
    }
    symbol = QRectF(-row / 2, top + _GAUGE.height() - _SYMBOL, _SYMBOL, _SYMBOL)
    return Card(
        name,
        kind,
        outline,
        QRectF(outline.topLeft(), QSizeF(width, heading)),
        symbol,
        gauges,
        funnels,
        QPointF(),
    )


def _side_by_side(bundle: Mapping[str, list[Pipeline]], cards: Mapping[str, Card]) -> Iterator[DrawnPipe]:
    """The pipes between two sites, whichever way they flow, each in its own lane."""
    line = next(iter(bundle.values()))[0]
    first, second = (cards[name] for name in sorted((line.origin, line.destination)))
    run = second.centre - first.centre
    length = math.hypot(run.x(), run.y())
    if not length:
        return
    normal = QPointF(-run.y(), run.x()) / length
    spread = min(
        abs(normal.x()) * card.outline.width() + abs(normal.y()) * card.outline.height()
        for card in (first, second)
    )
    spacing = min(_PIPE_SPACING, 0.85 * spread / len(bundle))
    for lane, name in enumerate(sorted(bundle)):
        shift, width = normal * (lane - (len(bundle) - 1) / 2) * spacing, PIPE_WIDTH * spacing / _PIPE_SPACING
        axes = [(way.name, _axis(cards[way.origin], cards[way.destination], shift)) for way in bundle[name]]
        if ways := [DrawnPipe(way, axis, width) for way, axis in axes if axis]:
            yield replace(ways[0], back=ways[1] if ways[1:] else None)


def _axis(origin: Card, destination: Card, shift: QPointF) -> QLineF | None:
    middle = QLineF(origin.centre + shift, destination.centre + shift)
    start = _inside(middle, origin.rect.adjusted(1, 1, -1, -1))[1]
    end = _inside(middle, destination.rect.adjusted(-2, -2, 2, 2))[0]
    return QLineF(middle.pointAt(start), middle.pointAt(end)) if start < end else None


def _inside(line: QLineF, rect: QRectF) -> tuple[float, float]:
    """The fractions of the line at which it enters and leaves the rectangle, reversed if it misses."""
    enters, leaves = 0.0, 1.0
    for start, run, low, high in (
        (line.x1(), line.dx(), rect.left(), rect.right()),
        (line.y1(), line.dy(), rect.top(), rect.bottom()),
    ):
        if abs(run) > 1e-9:
            near, far = sorted(((low - start) / run, (high - start) / run))
            enters, leaves = max(enters, near), min(leaves, far)
        elif not low <= start <= high:
            return 1.0, 0.0
    return enters, leaves


def _labelled(
    pipes: list[DrawnPipe], cards: Mapping[str, Card], font: QFont, page: QRectF
) -> Iterator[DrawnPipe]:
    metrics = QFontMetricsF(font)
    taken = [card.rect.adjusted(-2, -2, 2, 2) for card in cards.values()]
    extents = [QRectF(p.axis.p1(), p.axis.p2()).normalized().adjusted(-9, -9, 9, 9) for p in pipes]

    def is_free(spot: QRectF) -> bool:
        if not page.contains(spot) or any(map(spot.intersects, taken)):
            return False
        for pipe, extent in zip(pipes, extents, strict=True):
            if spot.intersects(extent):
                margin = pipe.width / 2
                enters, leaves = _inside(pipe.axis, spot.adjusted(-margin, -margin, margin, margin))
                if enters < leaves:
                    return False
        return True

    for pipe in pipes:
        widest = max(metrics.horizontalAdvance(pipe.title(name)) for name in pipe.names)
        size = QSizeF(widest + 2, metrics.height() - 1)
        spot = next(filter(is_free, _spots_beside(pipe, size, page.center().x())), None)
        if spot:
            taken.append(spot.adjusted(-3, 0, 3, 0))
        yield replace(pipe, label=spot)


def _spots_beside(pipe: DrawnPipe, size: QSizeF, middle: float) -> Iterator[QRectF]:
    """Beside the middle of the pipe first, on the side that faces away from the crowd."""
    unit = pipe.axis.normalVector().unitVector()
    normal = QPointF(unit.dx(), unit.dy())
    if normal.x() * (pipe.axis.center().x() - middle) < 0:
        normal = -normal
    for along in (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8):
        for side in (normal, -normal):
            # A slanting pipe is met by the name's corner, and an upright or level one by its edge.
            lean_x, lean_y = (max(-1.0, min(1.0, 4 * part)) for part in (side.x(), side.y()))
            lean = QPointF(lean_x * size.width() / 2, lean_y * size.height() / 2)
            reach = (abs(side.x()) * size.width() + abs(side.y()) * size.height()) / 2
            gap = pipe.width / 2 + 3.5 + reach - QPointF.dotProduct(lean, side)
            spot = QRectF(QPointF(), size)
            spot.moveCenter(pipe.axis.pointAt(along) + lean + side * gap)
            yield spot
