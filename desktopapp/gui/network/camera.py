"""How the sites' places are fitted to the widget, zoomed and panned."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QTransform

from desktopapp.gui.network.arrangement import Point
from desktopapp.gui.network.places import Places

_LARGEST_FIT = 1.9
_MOST_STRETCH = 1.7
_CLOSEST = 4.0
_MARGIN = (1.0, 0.72)  # in steps: the outermost cards and a little air


@dataclass(frozen=True)
class Camera:
    """Room to spare lengthens the pipes (`stretch`) without distorting the cards."""

    size: QSizeF
    page: QRectF  # what is in view when the whole network is, in the scene's pixels
    stretch: Point
    fitted_scale: float
    scale: float
    centre: QPointF

    @classmethod
    def fitting(cls, places: Places, size: QSizeF) -> "Camera":
        axes = list(zip(*places.points.values(), strict=True)) or [(0.0,), (0.0,)]
        spans = [max(axis) - min(axis) for axis in axes]
        margins = [step * margin for step, margin in zip(places.step, _MARGIN, strict=True)]
        rooms = max(1.0, size.width()), max(1.0, size.height())
        full = min(room / (span + margin) for room, span, margin in zip(rooms, spans, margins, strict=True))
        # Past their natural size, cards grow more slowly than the distances between them.
        scale = full if full < 1 else min(_LARGEST_FIT, full**0.7, max(1.0, min(rooms) / 380))
        across, down = (
            min(_MOST_STRETCH, (room / scale - margin) / span) if span else 1.0
            for room, span, margin in zip(rooms, spans, margins, strict=True)
        )
        middle = [(max(axis) + min(axis)) / 2 for axis in axes]
        page = QRectF(0, 0, rooms[0] / scale, rooms[1] / scale)
        page.moveCenter(QPointF(middle[0] * across, middle[1] * down))
        return cls(size, page, (across, down), scale, scale, page.center())

    @property
    def is_zoomed(self) -> bool:
        return self.scale > self.fitted_scale

    @property
    def transform(self) -> QTransform:
        """From the scene to the widget."""
        shift = QPointF(self.size.width(), self.size.height()) / 2 - self.centre * self.scale
        return QTransform(self.scale, 0, 0, self.scale, shift.x(), shift.y())

    @property
    def visible(self) -> QRectF:
        return self.transform.inverted()[0].mapRect(QRectF(QPointF(), self.size))

    def in_scene(self, widget_point: QPointF) -> QPointF:
        return self.transform.inverted()[0].map(widget_point)

    def stretched(self, place: Point) -> QPointF:
        return QPointF(place[0] * self.stretch[0], place[1] * self.stretch[1])

    def place_of(self, scene_point: QPointF) -> Point:
        return scene_point.x() / self.stretch[0], scene_point.y() / self.stretch[1]

    def zoomed(self, factor: float, about: QPointF) -> "Camera":
        """The scene stays still under `about`, a point of the widget."""
        scale = max(self.fitted_scale, min(_CLOSEST, self.scale * factor))
        scale = self.fitted_scale if scale < self.fitted_scale * 1.001 else scale
        anchor = self.in_scene(about)
        return replace(self, scale=scale).centred_on(anchor + (self.centre - anchor) * (self.scale / scale))

    def centred_on(self, point: QPointF) -> "Camera":
        """As nearly as it can be without looking past the page."""
        slack = self.page.size() * (1 - self.fitted_scale / self.scale) / 2
        offset = point - self.page.center()
        x = max(-slack.width(), min(slack.width(), offset.x()))
        y = max(-slack.height(), min(slack.height(), offset.y()))
        return replace(self, centre=self.page.center() + QPointF(x, y))
