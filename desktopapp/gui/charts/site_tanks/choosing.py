"""Menus that overrule the allocation. Each choice is one undo step, and a row of Tank choices."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QMenu

from desktopapp.domain.allocation.farm import Stream
from desktopapp.domain.assessment import Assessment
from desktopapp.domain.model import TankKey
from desktopapp.domain.rules.tank_choices import TANK_CHOICES, TankChoice, with_choice
from desktopapp.domain.steering import Block
from desktopapp.gui.charts.gantt.selection import Steering
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.widgets.labels import menu_text
from desktopapp.presentation.language import tr
from desktopapp.presentation.tank_words import stream_name, tank_phrase


class Stretch(NamedTuple):
    """Part of a flow, for which a tank can be chosen."""

    stock: TankKey
    stream: Stream
    start: float
    end: float


class BatchTanks(QMenu):
    """The entry of the Gantt's context menu that chooses the selected batch's tanks."""

    def __init__(self, parent: QMenu, steering: Steering, document: Document) -> None:
        super().__init__(tr("Choose the tank"), parent)
        self._steering, self._document = steering, document
        parent.addMenu(self)
        parent.aboutToShow.connect(self._fill)
        self.menuAction().setVisible(False)

    def _fill(self) -> None:
        empty(self)
        if self._steering.can_edit and self._steering.block:
            for stretch in _stretches(self._document.assessment, self._steering.block):
                add_choices(self, self._document, stretch)
        self.menuAction().setVisible(not self.isEmpty())


def empty(menu: QMenu) -> None:
    """Qt's own `clear` leaves the submenus behind."""
    menu.clear()
    for submenu in menu.findChildren(QMenu):
        submenu.deleteLater()


def _stretches(assessment: Assessment, block: Block) -> Iterator[Stretch]:
    """Where a batch is drawn, and where it comes out before the plan ends."""
    if not (assessment.replay and block.product):
        return
    real = assessment.replay.real
    route = real.model.route(block.pipeline)
    for key, _ in route.sources(block.product):
        yield Stretch(key, Stream(False, route.name), block.start, block.end)
    target, stream = TankKey(route.destination, block.product), Stream(True, route.name)
    if route.name not in real.lines:
        yield Stretch(target, stream, block.start, block.end)
        return
    for batch in real.lines[route.name].batches:
        if batch.start < block.end and batch.end > block.start and batch.arrival is not None:
            yield Stretch(target, stream, batch.arrival, batch.delivered or real.model.periods)


def add_choices(menu: QMenu, document: Document, whole: Stretch) -> None:
    """A submenu of the stock's tanks, unless there is nothing to choose. The past is left as it was."""
    allocation = document.assessment.allocation
    if allocation is None or whole.stock not in allocation.shared:
        return
    model, farm = allocation.model, allocation.stocks[whole.stock].farm
    stretch = whole._replace(start=max(whole.start, farm.now))
    stream, used = stretch.stream, allocation.tanks_used(*stretch)
    start, end = model.minute(stretch.start), model.minute(stretch.end)
    if not used or start >= end:
        return
    row = TankChoice(*stretch.stock, "", stream.inward, start, end, stream.partner, stream.ship)
    chosen = {each.tank for each in TANK_CHOICES.rows_in(document.plan) if each.overlaps(row)}
    title = tr(
        "{flow}, {product} at {site}: {tanks}",
        **stretch.stock._asdict(),
        flow=stream_name(stream),
        tanks=tank_phrase(stream, ", ".join(dict.fromkeys(used))),
    )
    tanks = menu.addMenu(menu_text(title))

    def choose(name: str, _checked: bool = False) -> None:
        label = tr("Use {tank}", tank=name) if name else tr("Let Bombeio choose the tank")
        document.edit_plan(label, with_choice(document.plan, replace(row, tank=name)))

    for name in (*(tank.name for tank in farm.tanks), ""):
        if not name:
            tanks.addSeparator()
        action = tanks.addAction(menu_text(name) or tr("Let Bombeio choose the tank"))
        action.setCheckable(True)
        action.setChecked(name in (chosen or {""}))
        action.triggered.connect(partial(choose, name))
