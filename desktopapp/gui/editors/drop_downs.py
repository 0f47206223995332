"""The list, calendar or palette that drops from a cell."""

from datetime import date, datetime, time

from PySide6.QtCore import QDate, Qt, Signal
from PySide6.QtGui import QAction, QColor, QIcon, QKeyEvent, QPixmap
from PySide6.QtWidgets import (
    QCalendarWidget,
    QCheckBox,
    QMenu,
    QPushButton,
    QVBoxLayout,
    QWidget,
    QWidgetAction,
)

from desktopapp.domain.names import known_spelling
from desktopapp.domain.plan.columns import listed
from desktopapp.domain.tables import TABLES, Kind
from desktopapp.gui.editors.cell_range import Address
from desktopapp.gui.editors.cell_text import options, typed_text
from desktopapp.gui.editors.table_model import Index, TableModel
from desktopapp.gui.widgets.labels import menu_text
from desktopapp.presentation.colours import PALETTE, UNKNOWN_PRODUCT
from desktopapp.presentation.language import tr


class DropDown(QMenu):
    chosen = Signal(str)  # as if it had been typed
    colour_wanted = Signal(QColor)  # one that is not in the palette, starting from this

    def __init__(self, model: TableModel, index: Index, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        address = model.address(index)
        assert address
        self._column, self._value = address.column, model.grid.value(address)
        self.ticks: dict[str, QCheckBox] = {}
        if self._column.kind is Kind.COLOUR:
            self._colour = QColor(model.swatch(index) or PALETTE[0])
            self._add_colours()
        elif self._column.kind in (Kind.DATE, Kind.MOMENT):
            self._add_calendar(model, address)
        elif self._column.lists:
            self._add_ticks(model, self._column.lists)
        else:
            self._add_options(model)
        self.triggered.connect(self._choose)

    def _add_options(self, model: TableModel) -> None:
        column = self._column
        for option in options(column, model.grid.plan):
            self._add(option, option, model.colours.get(option) if column.refers_to == "products" else None)
        if self.isEmpty() and column.refers_to:
            self.addAction(tr("{table} is empty so far.", table=TABLES[column.refers_to].label)).setEnabled(
                False
            )

    def _add_ticks(self, model: TableModel, table: str) -> None:
        """As in Excel's filter: tick any number, and then press OK."""
        names, given = model.grid.plan.names(table), listed(typed_text(self._value, self._column))
        ticked = [known_spelling(name, names) or name for name in given]
        panel = QWidget(self)
        column = QVBoxLayout(panel)
        self.ticks = {name: QCheckBox(menu_text(name)) for name in (*names, *ticked)}
        for name, box in self.ticks.items():
            box.setChecked(name in ticked)
            box.setIcon(_swatch(model.colours.get(name, UNKNOWN_PRODUCT)))
            column.addWidget(box)
        confirm = QPushButton(tr("OK"))
        confirm.clicked.connect(self._choose_ticked)
        column.addWidget(confirm)
        panel.setFocusProxy(next(iter(self.ticks.values()), confirm))
        self._embed(panel)
        panel.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.ticks and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._choose_ticked()
        else:
            super().keyPressEvent(event)

    def focusNextPrevChild(self, forwards: bool) -> bool:
        """A menu would take the arrows and Tab for its own entries."""
        boxes, focused = list(self.ticks.values()), self.focusWidget()
        if not (boxes and isinstance(focused, QCheckBox)):
            return super().focusNextPrevChild(forwards)
        boxes[(boxes.index(focused) + (1 if forwards else -1)) % len(boxes)].setFocus(
            Qt.FocusReason.TabFocusReason
        )
        return True

    def _choose_ticked(self) -> None:
        self.close()
        self.chosen.emit(", ".join(name for name, box in self.ticks.items() if box.isChecked()))

    def _embed(self, widget: QWidget) -> None:
        self.setContentsMargins(2, 2, 2, 2)  # or the widget hides the menu's frame
        action = QWidgetAction(self)
        action.setDefaultWidget(widget)
        self.addAction(action)
        self.setActiveAction(action)

    def _add_colours(self) -> None:
        self._add(tr("automatic"), "", None)
        for colour in PALETTE:
            self._add(colour, colour, colour)
        self.addSeparator()
        self.addAction(tr("More colours…"))

    def _add(self, title: str, text: str, colour: str | None) -> None:
        action = self.addAction(menu_text(title))
        action.setData(text)
        if colour:
            action.setIcon(_swatch(colour))
        if text == typed_text(self._value, self._column):
            self.setDefaultAction(action)
            self.setActiveAction(action)

    def _add_calendar(self, model: TableModel, address: Address) -> None:
        """It opens on the cell's date, or else the row's start, or else the plan's, and keeps that hour."""
        rows = model.grid.rows
        row_start = getattr(rows[address.row], "start", None) if address.row < len(rows) else None
        known = (self._value, row_start, model.grid.plan.settings.start, date.today())
        near = next(value for value in known if isinstance(value, date))
        self._time = near.time() if isinstance(near, datetime) else time()
        calendar = QCalendarWidget(self)
        calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        calendar.setSelectedDate(QDate(near.year, near.month, near.day))
        calendar.clicked.connect(self._choose_day)
        calendar.activated.connect(self._choose_day)
        self._embed(calendar)
        calendar.setFocus()

    def _choose_day(self, chosen: QDate) -> None:
        day = date(chosen.year(), chosen.month(), chosen.day())
        value = datetime.combine(day, self._time) if self._column.kind is Kind.MOMENT else day
        self.close()
        self.chosen.emit(typed_text(value, self._column))

    def _choose(self, action: QAction) -> None:
        if action.data() is not None:
            self.chosen.emit(action.data())
        elif self._column.kind is Kind.COLOUR:
            self.colour_wanted.emit(self._colour)


def _swatch(colour: str) -> QIcon:
    pixmap = QPixmap(12, 12)
    pixmap.fill(QColor(colour))
    return QIcon(pixmap)
