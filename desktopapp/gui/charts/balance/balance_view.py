"""Each product's balance over the days that are looked at, above all that was supposed to reach it."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPen, QPolygonF, QShowEvent
from PySide6.QtWidgets import (
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from desktopapp.domain.model import Model
from desktopapp.domain.outlook.balance import ProductBalance
from desktopapp.domain.outlook.suppositions import Basis, DatedFlow, suppositions
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Place
from desktopapp.domain.tables import OUTLOOK
from desktopapp.gui.charts.balance.adoption import adopted
from desktopapp.gui.charts.canvas.chart_style import Theme, faded
from desktopapp.gui.charts.canvas.symbols import swatch
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.widgets.figure_table import style_as_list
from desktopapp.gui.widgets.labels import OneLineLabel, embolden
from desktopapp.presentation.colours import product_colours
from desktopapp.presentation.language import number, say, tr
from desktopapp.presentation.sentences import BASES

_BLENDED, _SURPLUS, _LIMIT, _STOCK = 4, 5, 6, 7  # columns of the products
_RATE, _LINK = 5, 7  # and of the suppositions
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_GAP = "\N{EM SPACE}"  # between a figure and the words to its right
_MOST_PRODUCT_ROWS = 8  # in view at once


def _spaced(text: str) -> str:
    return "\n".join(line + _GAP for line in text.split("\n"))


class _Table(QTableWidget):
    """It can only be read. Enter does what a click on the row's last cell does."""

    def __init__(self, name: str, headers: Sequence[str], figures: Sequence[int]) -> None:
        super().__init__(0, len(headers))
        self._figures = figures
        self.setAccessibleName(name)
        self.setHorizontalHeaderLabels(
            [_spaced(text) if at in figures else text for at, text in enumerate(headers)]
        )
        for column in figures:
            self.model().setHeaderData(
                column, Qt.Orientation.Horizontal, _RIGHT, Qt.ItemDataRole.TextAlignmentRole
            )
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        style_as_list(self)

    def fill(self, rows: list[list[QTableWidgetItem]]) -> None:
        self.setRowCount(len(rows))
        for row, items in enumerate(rows):
            for column, item in enumerate(items):
                if column in self._figures:
                    item.setTextAlignment(_RIGHT)
                    item.setText(_spaced(item.text()))
                self.setItem(row, column, item)
        for column in range(self.columnCount() - 1):
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, self.columnWidth(column) + 10)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentRow() >= 0:
            self.cellClicked.emit(self.currentRow(), self.columnCount() - 1)
        else:
            super().keyPressEvent(event)


class _StockCurve(QStyledItemDelegate):
    """A product's stock in all its tanks, between their limits."""

    def __init__(self, view: "BalanceView") -> None:
        super().__init__(view)
        self.balances: tuple[ProductBalance, ...] = ()

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        each, theme = self.balances[index.row()], Theme(option.palette, option.font)
        box, stock = QRectF(option.rect).adjusted(4, 2, -6, -2), each.stock
        low, high = min(each.minimum, *stock.values), max(each.capacity, *stock.values)

        def y(level: float) -> float:
            return box.bottom() - (level - low) / ((high - low) or 1) * box.height()

        room = QRectF(QPointF(box.left(), y(each.capacity)), QPointF(box.right(), y(each.minimum)))
        across = (box.left() + time / stock.times[-1] * box.width() for time in stock.times)
        painter.save()
        painter.fillRect(room, faded(theme.ink, 0.08))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(theme.accent, 1.4))
        painter.drawPolyline(QPolygonF([QPointF(x, y(v)) for x, v in zip(across, stock.values, strict=True)]))
        painter.restore()


class BalanceView(QWidget):
    place_chosen = Signal(Place)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._plan: Plan | None = None  # that the tables were filled from
        self._flows: list[DatedFlow] = []
        self._curves = _StockCurve(self)
        self.setAccessibleName(tr("Balance"))
        self.title, self._subtitle = OneLineLabel(), OneLineLabel()
        self._subtitle.setText(tr("What is supposed after the plan ends"))
        headers = [tr("Product"), tr("Made (m³)"), tr("Taken (m³)"), tr("Of which unnamed ships (m³)")]
        headers += tr("Blends (m³)"), tr("Trend (m³/day)"), tr("The tanks would be"), tr("Stock")
        headers = [text.replace(" (", "\n(") for text in headers]  # so that all fit a small screen
        self.products = _Table(tr("Balance"), headers, range(1, _LIMIT))
        self.products.setItemDelegateForColumn(_STOCK, self._curves)
        headers = [tr("Product"), tr("Site"), tr("Type"), tr("From"), tr("Until"), tr("m³/day"), tr("Basis")]
        self.supposed = _Table(self._subtitle.text(), (*headers, ""), [_RATE])
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for label, table in ((self.title, self.products), (self._subtitle, self.supposed)):
            embolden(label)
            label.setContentsMargins(6, 6, 6, 4)
            column.addWidget(label)
            column.addWidget(table, 1)
        self.products.itemSelectionChanged.connect(self._show_suppositions)
        self.supposed.cellClicked.connect(self._follow_link)
        document.changed.connect(self._refresh)

    def show_product(self, product: str | None) -> None:
        self._refresh()
        for row, each in enumerate(self._curves.balances):
            if each.product == product:
                self.products.selectRow(row)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._plan = None
            self._refresh()

    def _refresh(self) -> None:
        assessment = self._document.assessment
        plan, ahead = assessment.scenario.plan, assessment.ahead
        if plan is self._plan or ahead is None or not self.isVisible():
            return
        self._plan, self._curves.balances = plan, assessment.balances
        theme, colours = Theme(self.palette(), self.font()), product_colours(plan)
        self._flows = sorted(
            suppositions(plan),
            key=lambda s: (
                ahead.products.index(s.tank.product),
                s.basis is not Basis.BALANCE,
                s.tank,
                s.start,
            ),
        )
        first, last = ahead.start.date(), ahead.moment(ahead.periods).date()
        self.title.setText(
            tr("Each product over the whole network, from {start} to {end}", start=first, end=last)
        )
        for table, rows in (
            (self.products, [_product_row(each, ahead, theme) for each in assessment.balances]),
            (self.supposed, [_supposition_row(flow, theme) for flow in self._flows]),
        ):
            for row in rows:
                row[0].setIcon(swatch(colours[row[0].text()]))
            table.fill(rows)
        self.products.setColumnHidden(_BLENDED, not plan.blends)
        rows_high = min(self.products.rowCount(), _MOST_PRODUCT_ROWS) * self.products.rowHeight(0)
        self.products.setMaximumHeight(self.products.horizontalHeader().sizeHint().height() + rows_high + 2)

    def _show_suppositions(self) -> None:
        chosen = {self._curves.balances[index.row()].product for index in self.products.selectedIndexes()}
        row = next((row for row, flow in enumerate(self._flows) if flow.tank.product in chosen), None)
        if row is not None:
            self.supposed.scrollTo(self.supposed.model().index(row, 0), QTableWidget.ScrollHint.PositionAtTop)

    def _follow_link(self, row: int, column: int) -> None:
        if column == _LINK:
            flow, plan = self._flows[row], self._document.plan
            place = flow.place
            if flow.basis is not Basis.OUTLOOK_ROW:
                place = Place(OUTLOOK.key, len(plan.outlook), "rate")
                self._document.edit_plan(tr("Add to Outlook"), adopted(plan, flow))
            self.place_chosen.emit(place)


def _product_row(each: ProductBalance, ahead: Model, theme: Theme) -> list[QTableWidgetItem]:
    ships = [tr("{volume:.0f} out", volume=each.supposed_taken)] * bool(each.supposed_taken)
    ships += [tr("{volume:.0f} in", volume=each.supposed_made)] * bool(each.supposed_made)
    if each.limit_reached is None:
        limit = tr("within their limits")
    elif each.fills:
        limit = tr("full on {day:year}", day=each.limit_reached)
    else:
        limit = tr("empty on {day:year}", day=each.limit_reached)
    blended, surplus = ("+" * (n > 0) + number(n, 0) for n in (each.blended, each.surplus))
    flows = number(each.made, 0), number(each.taken, 0), say(ships) or "–", blended if each.blended else "–"
    texts = each.product, *flows, surplus, limit, ""
    items = [QTableWidgetItem(text) for text in texts]
    if each.limit_reached:
        for item in items[_SURPLUS : _LIMIT + 1]:
            item.setForeground(theme.warning)
            if each.limit_reached <= ahead.moment(ahead.periods):
                item.setFont(theme.bold.font)
    return items


def _supposition_row(flow: DatedFlow, theme: Theme) -> list[QTableWidgetItem]:
    kind = dict(OUTLOOK.column("kind").choices)[flow.kind]
    link = tr("Go to its row") if flow.basis is Basis.OUTLOOK_ROW else tr("Change the rate")
    values = flow.tank.product, flow.tank.site, kind, flow.start, flow.end.date(), number(flow.rate, 0)
    items = [QTableWidgetItem(say(value)) for value in (*values, BASES[flow.basis], link)]
    font = items[_LINK].font()
    font.setUnderline(True)
    items[_LINK].setFont(font)
    items[_LINK].setForeground(theme.accent)
    return items
