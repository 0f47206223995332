"""The steering commands, for the Gantt's toolbar, its keys, its context menu and the Schedule menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from desktopapp.domain.model import Line
from desktopapp.domain.steering import product_at_pump
from desktopapp.gui.charts.canvas import symbols
from desktopapp.gui.charts.gantt.selection import Steering
from desktopapp.gui.charts.snapshot import Snapshot
from desktopapp.gui.widgets.labels import menu_text
from desktopapp.presentation.language import tr


class SteeringActions(QObject):
    product_wanted = Signal()  # the Gantt knows where the menu belongs

    def __init__(self, steering: Steering, owner: QWidget) -> None:
        super().__init__(owner)
        self._steering = steering
        self._on_screen = False
        self.add = self._action(tr("Add batch…"), self._add, "Ins")
        self.product = self._action(tr("Change product…"), self._change_product, "F2")
        self.delete = self._action(tr("Delete batch"), steering.delete, "Del")
        self.lock = self._action(tr("Lock"), steering.toggle_lock, "L")
        self.lock_line = self._action(tr("Lock the whole pipeline"), steering.toggle_line_lock, "Shift+L")
        self.unlock_all = self._action(tr("Unlock everything"), steering.unlock_all)
        self.moves = [
            self._nudge(tr("Move earlier"), "Ctrl+Left", -1, -1),
            self._nudge(tr("Move later"), "Ctrl+Right", 1, 1),
        ]
        self.stretches = [
            self._nudge(tr("Start earlier"), "Ctrl+Shift+Left", -1, 0),
            self._nudge(tr("Start later"), "Ctrl+Shift+Right", 1, 0),
            self._nudge(tr("End earlier"), "Shift+Left", 0, -1),
            self._nudge(tr("End later"), "Shift+Right", 0, 1),
        ]
        self.add.setIconText(tr("Add"))
        self.product.setIconText(tr("Product"))
        self.delete.setIconText(tr("Delete"))
        self._timing_menu = QMenu(tr("Move or resize"), owner)
        self._timing_menu.addActions(self.moves + self.stretches)
        self.context_menu = QMenu(owner)
        self.context_menu.addActions(self.for_menu())
        self.context_menu.insertSeparator(self.lock)
        self.ship_menu = QMenu(owner)
        self.ship_menu.addActions(self.moves)
        self.product_menu = QMenu(owner)
        self.product_menu.triggered.connect(self._choose_product)
        steering.changed.connect(self._enable)
        self._enable()

    def set_on_screen(self, on_screen: bool) -> None:
        """The Schedule menu must not edit batches that another tab hides."""
        self._on_screen = on_screen
        self._enable()

    def for_menu(self) -> list[QAction]:
        timing = self._timing_menu.menuAction()
        return [self.add, self.product, timing, self.delete, self.lock, self.lock_line, self.unlock_all]

    def for_key(self, event: QKeyEvent) -> QAction | None:
        modifiers = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        pressed = QKeySequence(modifiers.value | event.key())
        keyed = self.add, self.product, self.delete, self.lock, self.lock_line, *self.moves, *self.stretches
        return next((action for action in keyed if action.shortcut() == pressed), None)

    def offer_products(self, snapshot: Snapshot, position: QPoint) -> None:
        """The products that the selected line can carry, starting on the one that makes no interface."""
        block, menu, model = self._steering.block, self.product_menu, snapshot.model
        if block is None:
            return
        at_pump = product_at_pump(self._steering.scenario, model, block.pipeline, block.start)
        menu.clear()
        route = model.route(block.pipeline)
        for product in route.products:
            title = menu_text(snapshot.product_title(product))
            if isinstance(route, Line) and product == at_pump:
                title += "\t" + tr("no interface")
            elif isinstance(route, Line) and not route.may_follow(product, at_pump):
                title += "\t" + tr("forbidden interface")
            action = menu.addAction(symbols.swatch(snapshot.colour(product)), title)
            action.setData(product)
        if menu.isEmpty():
            menu.addAction(tr("No product has a tank at both ends")).setEnabled(False)
        menu.popup(position)
        usual = [action for action in menu.actions() if action.data() == (block.product or at_pump)]
        menu.setActiveAction((usual or menu.actions())[0])

    def _action(self, text: str, handler: Callable[[], None], keys: str = "") -> QAction:
        action = QAction(text, self)
        # The Gantt matches the keys itself; this context keeps them from acting in the tables.
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.setShortcut(QKeySequence(keys))
        action.setShortcutVisibleInContextMenu(True)
        action.triggered.connect(handler)
        return action

    def _nudge(self, text: str, keys: str, start_by: int, end_by: int) -> QAction:
        return self._action(text, partial(self._steering.nudge, start_by, end_by), keys)

    def _add(self) -> None:
        if self._steering.select_free_period():
            self.product_wanted.emit()

    def _change_product(self) -> None:
        self.product_wanted.emit()

    def _choose_product(self, action: QAction) -> None:
        self._steering.set_product(action.data())

    def _enable(self) -> None:
        steering, block = self._steering, self._steering.block
        # A drag leaves the buttons as they are, or they would flicker.
        editable = self._on_screen and steering.editable and steering.model is not None
        chosen = editable and block is not None and not steering.is_past(block)
        solid = chosen and block is not None and not block.is_free
        self.add.setEnabled(editable)
        self.product.setEnabled(solid and block is not None and block.product is not None)
        self.delete.setEnabled(solid)
        self.lock.setEnabled(chosen)
        self.lock_line.setEnabled(editable and block is not None)
        self.unlock_all.setEnabled(editable and bool(steering.scenario.locks))
        ship = editable and steering.ship is not None and steering.can_move_ship(steering.ship)
        self._timing_menu.menuAction().setEnabled(chosen or ship)
        for action in self.moves:
            action.setEnabled(solid or ship)
        for action in self.stretches:
            action.setEnabled(chosen)
        self.lock.setText(tr("Unlock") if block and block.locked else tr("Lock"))
        self.lock_line.setText(steering.line_lock_title())
        for action in (self.add, self.product, self.delete, self.lock):
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setToolTip(f"{action.text().rstrip('…')} ({keys})")
