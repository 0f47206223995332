"""The schedule's page: the Gantt above, and below it the tanks, the distance-time chart or the batches."""

import json

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QStackedLayout,
    QStackedWidget,
    QTabBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from desktopapp.domain.diagnosis.cautions import Caution, Topic
from desktopapp.domain.model import TankKey
from desktopapp.domain.problems import Place, Severity
from desktopapp.domain.replay import Violation
from desktopapp.gui.charts.balance.balance_view import BalanceView
from desktopapp.gui.charts.batch_list import BatchList
from desktopapp.gui.charts.canvas import symbols
from desktopapp.gui.charts.canvas.chart_style import Theme
from desktopapp.gui.charts.canvas.time_chart import MARGIN
from desktopapp.gui.charts.canvas.time_window import TimeScrollBar, TimeWindow
from desktopapp.gui.charts.chart_legend import Legend, chart_entries, nearness_entries
from desktopapp.gui.charts.chart_splitter import ChartSplitter
from desktopapp.gui.charts.distance_chart import DistanceChart
from desktopapp.gui.charts.gantt.editable_gantt import Gantt
from desktopapp.gui.charts.gantt.gantt_rows import REVERSE_INDENT, lane_captions
from desktopapp.gui.charts.gantt.selection import Steering
from desktopapp.gui.charts.site_tanks.choosing import BatchTanks
from desktopapp.gui.charts.site_tanks.site_chart import SiteChart
from desktopapp.gui.charts.site_tanks.site_page import SitePage
from desktopapp.gui.charts.snapshot import Snapshot
from desktopapp.gui.charts.tanks.tank_chart import TankChart
from desktopapp.gui.charts.tanks.tank_overview import TankOverview
from desktopapp.gui.charts.zoom_actions import ZoomActions
from desktopapp.gui.document.focus import Focus, Selection
from desktopapp.gui.document.open_document import Document
from desktopapp.presentation.language import tr
from desktopapp.presentation.sentences import problem_sentence

_ERRORS_SHOWN = 4


class ScheduleView(QWidget):
    place_chosen = Signal(Place)  # a cell of the plan that the user has asked to go to

    def __init__(self, document: Document, focus: Focus, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._focus = document, focus
        self.time = TimeWindow(self)
        self.steering = Steering(document, focus, self)
        self.gantt = Gantt(self.time, focus, self.steering)
        self.batch_tanks = BatchTanks(self.gantt.commands.context_menu, self.steering, document)
        self.overview = TankOverview(self.time, focus)
        self.tanks = TankChart(self.time, focus, self.steering)
        self.distance = DistanceChart(self.time, focus)
        self.batches = BatchList(focus, self.steering)
        self.balance = BalanceView(document)
        self.site_tanks = SiteChart(self.time, focus, self.steering, document)
        self.site_page = SitePage(self.site_tanks)
        self.legend = Legend(self)
        self.zoom = ZoomActions(self.time, focus, self.steering, self)
        self.empty = QLabel(self, wordWrap=True, margin=24)
        self.empty.setTextFormat(Qt.TextFormat.PlainText)
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self._build_charts())
        self._pages.addWidget(self.empty)
        self.setFocusProxy(self.gantt)
        self._paint_icons()
        document.changed.connect(self._refresh)
        document.baseline_changed.connect(self._refresh)
        document.replaced.connect(self._start_afresh)
        focus.selected.connect(self._follow_selection)
        focus.cursor_moved.connect(self._follow_cursor)
        self.overview.opened.connect(self._open_curve)
        self.balance.place_chosen.connect(self.place_chosen)
        self.time.changed.connect(self._follow_zoom)
        self._refresh()
        self._follow_zoom()

    def reveal(self, violation: Violation) -> None:
        """Show a violation's tank or line, with the cursor on the moment at which it begins."""
        self.time.bring_into_view(violation.first, violation.last + 1)
        self._reveal_at(violation.start, violation.tank, violation.pipeline)

    def reveal_caution(self, caution: Caution) -> None:
        """The same for a warning, which may lie in the outlook. A product out of balance has its own page."""
        model = self._document.assessment.model
        if caution.topic is Topic.IMBALANCE:
            self.show_balance(caution.tank and caution.tank.product)
        elif model and caution.moment and caution.tank and caution.topic is Topic.ALLOCATION:
            self._show_tab(self._lower.indexOf(self.site_page))
            self._focus.select(Selection(*caution.tank))
            self.site_tanks.show_site(*caution.tank)
            self._focus.move_cursor(max(0.0, model.time(caution.moment)))
        elif model and caution.moment:
            time = min(max(model.time(caution.moment), 0.0), self.time.periods)
            if time > self.time.horizon:
                self.time.pan_to(time - self.time.length / 2)
            self._reveal_at(time, caution.tank, caution.pipeline)

    def reveal_batch(self, pipeline: str, time: float) -> None:
        """Select what a line does at that time."""
        self._reveal_at(time, None, pipeline)

    def show_balance(self, product: str | None = None) -> None:
        if self._document.assessment.ahead:
            self._show_tab(self._lower.indexOf(self.balance))
            self.balance.show_product(product)

    def set_editable(self, editable: bool) -> None:
        self.steering.set_editable(editable)

    def steering_actions(self) -> list[QAction]:
        return self.gantt.commands.for_menu()

    def zoom_actions(self) -> list[QAction]:
        return self.zoom.all

    def save_state(self) -> QByteArray:
        state = {
            "share": self.splitter.gantt_share,
            "tab": self.tabs.currentIndex(),
            "order": self.tank_order.currentIndex(),
        }
        return QByteArray(json.dumps(state).encode())

    def restore_state(self, state: QByteArray) -> None:
        try:
            saved = json.loads(bytes(state.data()))
            share, tab, order = saved["share"], int(saved["tab"]), int(saved["order"])
            self.splitter.gantt_share = None if share is None else min(max(float(share), 0.1), 1.0)
        except (ValueError, KeyError, TypeError):
            return  # from another version, or damaged: the usual layout will do
        if self.tabs.isTabVisible(tab):
            self.tabs.setCurrentIndex(tab)
        self.tank_order.setCurrentIndex(int(order == 1))
        self.splitter.share_height()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._paint_icons()
        elif event.type() == QEvent.Type.FontChange:
            self._refresh()

    def _build_charts(self) -> QWidget:
        commands = self.gantt.commands
        self._tools = QWidget()
        top = QHBoxLayout(self._tools)
        self.buttons: dict[QAction, QToolButton] = {}
        for action in (commands.add, commands.product, commands.delete, commands.lock):
            top.addWidget(self._button(action, Qt.ToolButtonStyle.ToolButtonTextBesideIcon))
        top.addSpacing(MARGIN)
        top.addWidget(self.legend, 1)
        top.addWidget(self._button(self.zoom.weeks_ahead, Qt.ToolButtonStyle.ToolButtonTextBesideIcon))
        self.buttons[self.zoom.weeks_ahead].setAutoRaise(False)
        # The zoom buttons use the empty corner beside the time axis.
        corner = QWidget(self.gantt)
        zooms = QHBoxLayout(corner)
        zooms.setContentsMargins(4, 4, 0, 0)
        zooms.setSpacing(0)
        zooms.setSizeConstraint(QHBoxLayout.SizeConstraint.SetFixedSize)
        for action in (self.zoom.closer, self.zoom.farther, self.zoom.fit):
            zooms.addWidget(self._button(action, Qt.ToolButtonStyle.ToolButtonIconOnly))
        self.time_bar = TimeScrollBar(self.time, self)
        self._lower = QStackedWidget()
        self.tabs = QTabBar(shape=QTabBar.Shape.RoundedSouth, drawBase=False, expanding=False)
        self.tabs.setUsesScrollButtons(False)
        for chart in (self.overview, self.tanks, self.distance, self.batches, self.balance, self.site_page):
            self._lower.addWidget(chart)
            self.tabs.addTab(chart.accessibleName())
        self.splitter = ChartSplitter(self.gantt, self._lower)

        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        top.setContentsMargins(2, 2, 0, 2)
        column.addWidget(self._tools)
        column.addWidget(self.splitter, 1)
        column.addLayout(self._build_foot())
        return page

    def _build_foot(self) -> QHBoxLayout:
        """Tabs on the left and the scroll bar on the right, as under a spreadsheet."""
        self.tank_order = QComboBox()
        self.tank_order.setAccessibleName(tr("Order of the tanks"))
        self.tank_order.addItems([tr("Tightest first"), tr("By site")])
        self.tank_order.currentIndexChanged.connect(self._order_tanks)
        self.tank_order.hide()
        self._nearness_key = Legend(self)
        self._nearness_key.show_entries(nearness_entries())
        self.line_choice = QComboBox()
        self.line_choice.setAccessibleName(tr("Pipeline"))
        self.line_choice.hide()
        self.line_choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.line_choice.setMaximumWidth(16 * self.gantt.theme.unit)
        self.line_choice.currentTextChanged.connect(self.distance.show_line)
        self.line_choice.textActivated.connect(self._select_line)
        self.tabs.currentChanged.connect(self._show_tab)
        self.tabs.tabBarClicked.connect(self._show_tab)
        foot = QHBoxLayout()
        foot.setSpacing(MARGIN)
        foot.addWidget(self.tabs, 0, Qt.AlignmentFlag.AlignTop)
        foot.addWidget(self._nearness_key)
        foot.addWidget(self.tank_order)
        foot.addWidget(self.line_choice)
        foot.addWidget(self.time_bar, 1)
        foot.addStretch()
        return foot

    def _button(self, action: QAction, style: Qt.ToolButtonStyle) -> QToolButton:
        button = QToolButton(autoRaise=True, toolButtonStyle=style)
        button.setIconSize(QSize(16, 16))
        button.setDefaultAction(action)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the keys stay with the Gantt
        self.buttons[action] = button
        return button

    def _paint_icons(self) -> None:
        commands = self.gantt.commands
        actions = commands.add, commands.product, commands.delete, commands.lock, *self.zoom_actions()
        names = "add", "product", "delete", "lock", "zoom in", "zoom out", "fit", "ahead"
        for action, name in zip(actions, names, strict=True):
            action.setIcon(symbols.icon(name, self.palette()))

    def _refresh(self) -> None:
        snapshot = Snapshot.of(
            self._document.assessment, self._document.baseline, self._document.baseline_name
        )
        if snapshot is None or not snapshot.model.lines:
            snapshot, gutter = None, 0
            self.empty.setText(self._why_empty())
        else:
            gutter = _gutter_width(snapshot, self.gantt.theme)
            self.legend.show_entries(list(chart_entries(snapshot)))
            self._offer(self.balance, snapshot.assessment.ahead is not None)
            self._offer(self.site_page, snapshot.assessment.allocation is not None)
        for chart in (self.gantt, self.overview, self.tanks, self.distance, self.site_tanks):
            chart.show_snapshot(snapshot, gutter)
        self.batches.show_snapshot(snapshot)
        self._pages.setCurrentIndex(int(snapshot is None))
        if snapshot:
            self.time.set_periods(snapshot.model.horizon, snapshot.shown.model.periods)
            self._list_lines([each.name for each in snapshot.routes if each.name in snapshot.played.lines])
            self.splitter.share_height()

    def _why_empty(self) -> str:
        if not self._document.plan.pipelines:
            return tr(
                "There are no pipelines yet. Enter the network in the other tabs, or import a workbook."
            )
        errors = [p for p in self._document.assessment.problems if p.severity is Severity.ERROR]
        lines = [problem_sentence(p) for p in errors[:_ERRORS_SHOWN]]
        heading = tr("The charts will be back once the plan's errors are mended.")
        return "\n".join([heading, "", *lines, *["…"] * (len(errors) > _ERRORS_SHOWN)])

    def _offer(self, page: QWidget, wanted: bool) -> None:
        index = self._lower.indexOf(page)
        if not wanted and self.tabs.currentIndex() == index:
            self._show_tab(0)
        if self.tabs.isTabVisible(index) != wanted:
            self.tabs.setTabVisible(index, wanted)
            self.tabs.updateGeometry()  # or Qt leaves the bar as wide as it was, and the tab out of sight

    def _list_lines(self, names: list[str]) -> None:
        choice = self.line_choice
        if names != [choice.itemText(index) for index in range(choice.count())]:
            chosen = self._focus.selection.pipeline or choice.currentText()
            choice.clear()
            choice.addItems(names)
            choice.setCurrentText(chosen)

    def _show_tab(self, index: int) -> None:
        self.tabs.setCurrentIndex(index)
        self._lower.setCurrentIndex(index)
        # The balance has no time axis, and a site has many tanks, so each needs the whole page.
        for widget in (self._tools, self.gantt):
            widget.setVisible(self._lower.currentWidget() not in (self.balance, self.site_page))
        self._nearness_key.setVisible(self._lower.currentWidget() is self.overview)
        self.tank_order.setVisible(self._lower.currentWidget() is self.tanks)
        self.line_choice.setVisible(self._lower.currentWidget() is self.distance)
        if self.splitter.gantt_share == 1:
            self.splitter.gantt_share = None
        self.splitter.share_height()
        self._follow_zoom()

    def _reveal_at(self, time: float, tank: TankKey | None, pipeline: str | None) -> None:
        if tank:
            self._open_curve(tank)
        elif pipeline and self.gantt.row_of(pipeline) is not None:
            if self.gantt.isHidden():
                self._show_tab(0)
            self._focus.select(Selection(pipeline=pipeline))
            if time < self.time.horizon:
                self.steering.select_at(pipeline, int(time))
                self.gantt.show_selection()
        self._focus.move_cursor(float(time))

    def _open_curve(self, tank: TankKey) -> None:
        self._show_tab(self._lower.indexOf(self.tanks))
        self._focus.select(Selection(*tank))
        self.tanks.show_tank(tank)

    def _order_tanks(self, index: int) -> None:
        self.tanks.set_by_site(index == 1)

    def _select_line(self, name: str) -> None:
        self._focus.select(Selection(pipeline=name))

    def _follow_selection(self, selection: Selection) -> None:
        if selection.pipeline:
            self.line_choice.setCurrentText(selection.pipeline)

    def _follow_cursor(self, periods: float) -> None:
        self.time.bring_into_view(periods, periods)

    def _follow_zoom(self) -> None:
        self.buttons[self.zoom.weeks_ahead].setVisible(self.time.has_outlook)
        self.time_bar.setVisible(self.time.zoomed and self._lower.currentWidget() is not self.balance)

    def _start_afresh(self) -> None:
        self.time.fit()
        self.gantt.scroll_bar.setValue(0)
        self.tanks.scroll_bar.setValue(0)
        self.overview.verticalScrollBar().setValue(0)


def _gutter_width(snapshot: Snapshot, theme: Theme) -> int:
    """One width for every chart, so that their time axes coincide."""
    model, name_width = snapshot.model, theme.small_bold.width
    captions = max(map(theme.tiny.width, lane_captions(snapshot)))
    reverses = {line.name for line in model.lines if line.name != line.pipe}
    indent = REVERSE_INDENT * theme.unit
    lines = max(name_width(each.name) + indent * (each.name in reverses) for each in model.routes) + captions
    sites = max((name_width(site) for site in {tank.key.site for tank in model.tanks}), default=0)
    widest = max(lines, sites + theme.tiny.width("000,000"))
    return round(min(max(widest + 2 * MARGIN + 4, 8 * theme.unit), 15 * theme.unit))
