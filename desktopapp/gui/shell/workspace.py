"""The window's body: orders and network at the left, the summary and tabs at the right, Problems below."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from desktopapp.domain.diagnosis.cautions import Caution
from desktopapp.domain.orders.changes import Change
from desktopapp.domain.problems import Place
from desktopapp.domain.replay import Violation
from desktopapp.gui.morning.orders_panel import OrdersPanel
from desktopapp.gui.network.panel import NetworkPanel
from desktopapp.gui.questions.slot_dialog import SlotDialog
from desktopapp.gui.questions.trial_bar import TrialBar
from desktopapp.gui.questions.why_panel import WhyPanel
from desktopapp.gui.scheduling.comparison_panel import ComparisonPanel
from desktopapp.gui.scheduling.cost_dialog import CostDialog
from desktopapp.gui.scheduling.problem_entries import LineAt
from desktopapp.gui.scheduling.problems_panel import ProblemsPanel
from desktopapp.gui.scheduling.summary_bar import SummaryBar
from desktopapp.gui.shell.pages import SCHEDULE, Pages
from desktopapp.gui.shell.session import Session
from desktopapp.gui.shell.welcome import WelcomeBar
from desktopapp.gui.widgets.prompts import run_dialog
from desktopapp.presentation.language import tr

_WIDTHS = [390, 960]


class Workspace(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        document, self._runner = session.document, session.runner
        self._document, self._session = document, session
        self.trial_bar = TrialBar(document)
        self.slot_dialog: SlotDialog | None = None  # once it has been asked for
        self.welcome = WelcomeBar(session)
        self.orders = OrdersPanel(document, session.scheduling)
        self.network = NetworkPanel(document, session.focus)
        self.comparison = ComparisonPanel(document)
        self.summary = SummaryBar(document, session.runner)
        self.pages = Pages(document, session.focus)
        self.why = WhyPanel(document, self.pages.schedule_view.steering)
        self.problems = ProblemsPanel(document, session.remedy_search)
        self._across = QSplitter(Qt.Orientation.Horizontal)
        self._across.addWidget(
            _column(self.orders, self.network, self.why, self.comparison, growing=self.network)
        )
        self._across.addWidget(_column(self.summary, self.pages, growing=self.pages))
        self._across.setCollapsible(1, False)
        self._down = QSplitter(Qt.Orientation.Vertical)
        self._down.addWidget(self._across)
        self._down.addWidget(self.problems)
        self._down.setChildrenCollapsible(False)
        self._down.setStretchFactor(0, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 4, 6, 6)
        layout.addWidget(self.welcome)
        layout.addWidget(self.trial_bar)
        layout.addWidget(self._down, 1)
        self.trial_bar.keep_button.clicked.connect(session.scheduling.keep_trial)
        self.trial_bar.discard_button.clicked.connect(session.scheduling.discard_trial)
        self.problems.wants_height.connect(self._fit_problems)
        self.problems.chosen.connect(self._reveal)
        self.problems.remedies.chosen.connect(session.scheduling.apply_remedy)
        self.problems.cover_button.clicked.connect(session.scheduling.add_final_cover)
        self.problems.real_button.clicked.connect(session.scheduling.use_real_volumes)
        self.pages.schedule_view.place_chosen.connect(self._reveal)
        self.orders.changes.chosen.connect(self._reveal)
        self.orders.revisions_requested.connect(session.morning.show_revisions)
        self.summary.problem_requested.connect(self.problems.show_first)
        self.summary.costs_requested.connect(self._show_costs)
        session.scheduling.blocked.connect(self.problems.show_first)
        session.scheduling.started.connect(self._show_schedule)
        session.runner.running_changed.connect(self._allow_steering)
        document.replaced.connect(self._show_new_plan)
        document.baseline_changed.connect(self._make_room_for_comparison)
        self.why.toggled.connect(self._make_room_for_comparison)
        self.reset_layout()
        self._allow_steering()

    def layout_states(self) -> dict[str, QByteArray]:
        charts = self.pages.schedule_view.save_state()
        return {"across": self._across.saveState(), "charts": charts}

    def restore_layout(self, states: dict[str, QByteArray]) -> None:
        self._across.restoreState(states["across"])
        if not states["charts"].isEmpty():
            self.pages.schedule_view.restore_state(states["charts"])

    def reset_layout(self) -> None:
        self._across.setSizes(_WIDTHS)
        self._problems_height: int | None = None
        self.problems.fit()

    def ask_why(self) -> None:
        """The panel answers by itself, so this only brings it and the Gantt into sight."""
        self._show_schedule()
        self._open_left_column()
        block = self.pages.schedule_view.steering.block
        if not (block and block.product):
            advice = tr("Select a batch on the Gantt, and its reasons appear at the left.")
            self._session.scheduling.announced.emit(advice)

    def ask_when(self) -> None:
        session = self._session
        self._document.settle()
        if self.slot_dialog is None:
            self.slot_dialog = SlotDialog(self._document, self._runner, session.slot_search, self)
        self.slot_dialog.ask_about(session.focus.selection.pipeline, self.pages.schedule_view.steering.ship)

    def _fit_problems(self, height: int) -> None:
        """Only when its needs change, so that a height that the user has dragged it to stays until then."""
        if height != self._problems_height:
            self._problems_height = height
            self.problems.setVisible(height > 0)
            self._down.setSizes([max(self._down.height() - height, 1), height])

    def _allow_steering(self) -> None:
        self.pages.schedule_view.set_editable(not self._runner.running)

    def _show_schedule(self) -> None:
        self.pages.turn_to(SCHEDULE)

    def _show_new_plan(self) -> None:
        self.pages.turn_to(SCHEDULE if self._document.plan.pipelines else "pipelines")

    def _make_room_for_comparison(self) -> None:
        """The column has no room for the diagram, a batch's reasons and a comparison all at once."""
        self.network.setHidden(self._document.baseline is not None and not self.why.isHidden())
        if self._document.baseline:
            self._open_left_column()

    def _open_left_column(self) -> None:
        if not self._across.sizes()[0]:
            self._across.setSizes(_WIDTHS)

    def _show_costs(self) -> None:
        if played := self._document.assessment.replay:
            run_dialog(CostDialog(self._document.plan, played, self))

    def _reveal(self, target: Place | Violation | Caution | LineAt | Change) -> None:
        model, charts = self._document.assessment.model, self.pages.schedule_view
        if isinstance(target, Place):
            self.pages.turn_to(target.table)
            self.pages.editors[target.table].reveal(target)
            return
        self._show_schedule()
        if isinstance(target, Caution):
            charts.reveal_caution(target)
        elif isinstance(target, Violation):
            charts.reveal(target)
        elif isinstance(target, LineAt):
            charts.reveal_batch(*target)
        elif model:
            charts.reveal_batch(target.order.pipeline, max(0.0, model.time(target.order.start)))


def _column(*widgets: QWidget, growing: QWidget) -> QWidget:
    column = QWidget()
    layout = QVBoxLayout(column)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget, int(widget is growing))
    return column
