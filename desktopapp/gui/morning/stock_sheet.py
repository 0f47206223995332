"""Every tank, with its calculated stock and room for the measured one. It edits the Measured stocks table."""

from itertools import chain

from PySide6.QtCore import QEvent, QItemSelectionModel, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QStyledItemDelegate, QTableWidget, QTableWidgetItem

from desktopapp.domain.diagnosis.cautions import Topic
from desktopapp.domain.model import Curve, Model, TankKey
from desktopapp.domain.names import fold
from desktopapp.domain.plan import MeasuredStock
from desktopapp.domain.plan.cells import cell
from desktopapp.domain.problems import Problem
from desktopapp.domain.tables import MEASURED, TANKS
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.editors.cell_text import read_text, shown_text
from desktopapp.gui.morning.recording import STOCK, Gauge, current_readings, with_readings
from desktopapp.gui.widgets.icons import icon
from desktopapp.gui.widgets.labels import tooltip_text
from desktopapp.presentation.language import number, say, tr, tr_count

CALCULATED, READING = 2, 3  # columns
OF_READINGS = (Topic.MEASUREMENT, Topic.ALREADY_PAST)
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class _StockDelegate(QStyledItemDelegate):
    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        """Enter is left to the table, whose move commits the cell. Qt would queue a second commit."""
        if isinstance(event, QKeyEvent) and event.key() in _ENTER:
            return False
        return super().eventFilter(editor, event)


class StockSheet(QTableWidget):
    """Takes cells pasted from Excel, and Enter moves down as it does there."""

    fell_short = Signal(str)

    def __init__(self, draft: Document, model: Model, recorded: tuple[MeasuredStock, ...]) -> None:
        groups = draft.plan.tanks_by_key()
        stocks = sorted(tank.key for tank in model.tanks)
        several = [key for key in stocks if len(groups.get(key, ())) > 1]
        gauges: list[Gauge] = []
        for key in stocks:
            gauges += [(*key, tank.name) for tank in groups.get(key, {}).values() if tank.name] or [key]
        super().__init__(len(gauges) + len(several), READING + 1)
        self._draft, self._recorded = draft, recorded
        # The totals come last, so that a column of gauges can be typed or pasted straight down.
        self.tanks: list[Gauge] = [*gauges, *several]
        self.setAccessibleName(say(MEASURED.label))
        self.setItemDelegate(_StockDelegate(self))
        headers = [say(TANKS.column(key).header) for key in ("site", "product")]
        self.setHorizontalHeaderLabels([*headers, tr("Calculated\n(m³)"), tr("Measured\n(m³)")])
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        if several:
            self.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        for row, tank in enumerate(self.tanks):
            subject = tr("{product}, total", product=tank[1]) if tank in several else "  ".join(tank[1:])
            for column, text in enumerate((tank[0], subject, "", "")):
                item = QTableWidgetItem(text)
                if column >= CALCULATED:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                if column != READING:
                    item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
                self.setItem(row, column, item)
        self.setCurrentCell(0, READING, QItemSelectionModel.SelectionFlag.NoUpdate)
        self._showing = False
        self.itemChanged.connect(self._take_typing)
        draft.changed.connect(self._show)
        draft.settling.connect(self._commit_typing)
        self._show()

    def cell(self, row: int, column: int) -> QTableWidgetItem:
        item = self.item(row, column)
        assert item is not None
        return item

    def reveal(self, tank: Gauge) -> None:
        """A stock is shown by its total, or else by its only tank."""
        if rows := [row for row, gauge in enumerate(self.tanks) if tank in (gauge, gauge[:2])]:
            self.setCurrentCell(rows[-1], READING)
            self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        row = max(0, self.currentRow())
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste(row, [line.split("\t") for line in QApplication.clipboard().text().splitlines()])
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._write(
                {self.tanks[index.row()]: "" for index in (*self.selectedIndexes(), self.currentIndex())}
            )
        elif event.key() in _ENTER:
            self._commit_typing()
            self.setCurrentCell(min(row + 1, self.rowCount() - 1), READING)
        else:
            if event.text().isdigit() or event.text() == "=":
                self.setCurrentCell(row, READING)
            super().keyPressEvent(event)

    def _paste(self, row: int, lines: list[list[str]]) -> None:
        """Rows that name their tank, or site and product, go there, in whatever order they come."""
        texts = dict(zip(self.tanks[row:], (line[-1] for line in lines), strict=False))
        named = [self._named_in(line[:-1]) for line in lines]
        if any(named) or any(len(line) > len(TankKey._fields) for line in lines):
            texts = {tank: line[-1] for tank, line in zip(named, lines, strict=True) if tank}
        self._write(texts)
        if left_out := len(lines) - len(texts):
            self.fell_short.emit(
                tr_count(
                    "{count} pasted row was left out: it is of no tank, or repeats one.",
                    "{count} pasted rows were left out: they are of no tank, or repeat one.",
                    left_out,
                )
            )

    def _named_in(self, cells: list[str]) -> Gauge | None:
        """A tank's name is enough if no other has it. A row that names an unknown tank is not a total."""
        words = set(map(fold, cells))
        by_name = [tank for tank in self.tanks if tank[2:] and fold(tank[2]) in words]
        if len(by_name) == 1:
            return by_name[0]
        found = [tank for tank in by_name or self.tanks if set(map(fold, tank[:2])) <= words]
        if len(found) > 1 and len(words - {""}) > len(TankKey._fields):
            return None
        return found[-1] if found else None

    def _commit_typing(self) -> None:
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, QStyledItemDelegate.EndEditHint.NoHint)

    def _take_typing(self, item: QTableWidgetItem) -> None:
        if not self._showing:
            self._write({self.tanks[item.row()]: item.text()})

    def _write(self, texts: dict[Gauge, str]) -> None:
        plan = self._draft.plan
        readings = {tank: read_text(text.strip(), STOCK, plan) for tank, text in texts.items()}
        self._draft.edit_plan(say(MEASURED.label), with_readings(plan, self._recorded, readings))

    def _show(self) -> None:
        plan, played = self._draft.plan, self._draft.assessment.replay
        rows = current_readings(plan, self._recorded)
        self._showing = True
        for row, tank in enumerate(self.tanks):
            reading, index = self.cell(row, READING), rows.get(tank)
            moment = plan.settings.replan_from if index is None else plan.measured[index].moment
            if played and moment and (curve := self._curve(tank)):  # else the last figure stays
                time = played.model.time(moment) if played.model.real else played.model.now
                self.cell(row, CALCULATED).setText(number(curve.before(time), 0))
            reading.setText("" if index is None else shown_text(cell(plan.measured[index], STOCK), STOCK))
            problem = None if index is None else self._problem(tank, index)
            reading.setData(Qt.ItemDataRole.DecorationRole, problem and icon(problem.severity.value))
            reading.setToolTip(tooltip_text(say(problem.message)) if problem else "")
        self._showing = False

    def _curve(self, gauge: Gauge) -> Curve | None:
        assessment, key = self._draft.assessment, TankKey(*gauge[:2])
        if not (assessment.replay and key in assessment.replay.tanks):
            return None
        if not (gauge[2:] and assessment.allocation):
            return assessment.replay.tanks[key].curve
        stock = assessment.allocation.stocks[key]
        heel = next(tank.heel for tank in stock.farm.tanks if tank.name == gauge[2])
        curve = stock.levels[gauge[2]]
        return Curve(curve.times, tuple(level + heel for level in curve.values))

    def _problem(self, tank: Gauge, index: int) -> Problem | None:
        assessment = self._draft.assessment
        wrong = (
            p
            for p in assessment.problems
            if p.place and (p.place.table, p.place.row) == (MEASURED.key, index)
        )
        return next(
            chain(wrong, (c for c in assessment.cautions if c.tank == tank[:2] and c.topic in OF_READINGS)),
            None,
        )
