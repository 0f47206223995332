"""The schedule and the plan's tables as tabs. Those that seldom change share a tab, so that all fit."""

from functools import partial

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QTabWidget, QWidget

from desktopapp.domain.problems import Message, Severity
from desktopapp.domain.tables import PIPELINES, SETTINGS, TABLES, TANKS
from desktopapp.gui.charts.schedule_view import ScheduleView
from desktopapp.gui.document.focus import Focus
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.editors.offer_button import OfferButton
from desktopapp.gui.editors.plan_editors import PlanEditor, plan_editors
from desktopapp.gui.widgets.icons import icon
from desktopapp.presentation.language import say, tr

SCHEDULE = "schedule"
_NETWORK, _OTHERS = Message("Network"), Message("Others")
_WEEKLY = [table for table in TABLES.values() if table is TANKS or (table.weekly and not table.seldom)]
# A network begins with its pipelines, since it need not list its sites and products.
_NAMING = sorted((t for t in TABLES.values() if t.name_column), key=lambda table: table is not PIPELINES)
_OPTIONAL = [table for table in TABLES.values() if table not in (*_WEEKLY, *_NAMING, SETTINGS)]


class Pages(QTabWidget):
    turned = Signal()

    def __init__(self, document: Document, focus: Focus) -> None:
        super().__init__()
        self._document = document
        self.schedule_view = ScheduleView(document, focus)
        self.editors = plan_editors(document, focus)
        self.titles: dict[str, str] = {}
        self._homes: dict[str, tuple[QTabWidget, QWidget]] = {}
        self._marked: set[str] = set()
        self._hidden: set[str] = set()
        self._add(self, SCHEDULE, self.schedule_view, tr("Schedule"))
        for title, tables in ((None, _WEEKLY), (_NETWORK, _NAMING), (None, [SETTINGS]), (_OTHERS, _OPTIONAL)):
            tabs = QTabWidget(documentMode=True) if title else self
            for table in tables:
                self._add(tabs, table.key, self.editors[table.key], say(table.label))
            if title:
                self.addTab(tabs, say(title))
                tabs.currentChanged.connect(self.turned)
        self.currentChanged.connect(self.turned)
        self.add_table = OfferButton(tr("Add table"), brief=tr("+ Table"))
        self.setCornerWidget(self.add_table, Qt.Corner.TopRightCorner)
        document.replaced.connect(self._hide_unused)
        document.changed.connect(self._follow_document)
        self._hide_unused()
        self._follow_document()

    @property
    def current(self) -> str:
        return next(
            key
            for key, (tabs, page) in self._homes.items()
            if tabs.currentWidget() is page and (tabs is self or self.currentWidget() is tabs)
        )

    @property
    def editor(self) -> PlanEditor | None:
        return self.editors.get(self.current)

    def in_sight(self, key: str) -> bool:
        return key not in self._hidden

    def turn_to(self, key: str) -> None:
        """A table that was out of sight then stays in sight, until another plan is opened."""
        self._hide(self._hidden - {key})
        tabs, page = self._homes[key]
        tabs.setCurrentWidget(page)
        if tabs is not self:
            self.setCurrentWidget(tabs)
        page.setFocus()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._draw_marks()
        super().changeEvent(event)

    def _add(self, tabs: QTabWidget, key: str, page: QWidget, title: str) -> None:
        tabs.addTab(page, title)
        self._homes[key], self.titles[key] = (tabs, page), title

    def _unused(self) -> set[str]:
        return {table.key for table in _OPTIONAL if not table.rows_in(self._document.plan)}

    def _hide_unused(self) -> None:
        self._hide(self._unused())

    def _hide(self, keys: set[str]) -> None:
        if keys == self._hidden:
            return
        self._hidden = keys
        # Those that stay come first, so that the group always has a tab to turn to.
        for table in sorted(_OPTIONAL, key=lambda table: table.key in keys):
            tabs, page = self._homes[table.key]
            tabs.setTabVisible(tabs.indexOf(page), table.key not in keys)
        if tabs.currentIndex() < 0 or not tabs.isTabVisible(tabs.currentIndex()):
            tabs.setCurrentIndex(next((i for i in range(tabs.count()) if tabs.isTabVisible(i)), 0))
        self.setTabVisible(self.indexOf(tabs), len(keys) < len(_OPTIONAL))
        unused = (table for table in _OPTIONAL if table.key in keys)
        self.add_table.offer((t.label, t.help, partial(self.turn_to, t.key)) for t in unused)

    def _follow_document(self) -> None:
        self._hide(self._hidden & self._unused())
        problems = self._document.assessment.problems
        faulty = {p.place.table for p in problems if p.place and p.severity is Severity.ERROR}
        if faulty != self._marked:
            self._marked = faulty
            self._draw_marks()

    def _draw_marks(self) -> None:
        for index in range(self.count()):
            self.setTabIcon(index, QIcon())
        for key, (tabs, page) in self._homes.items():
            tabs.setTabIcon(tabs.indexOf(page), icon("error") if key in self._marked else QIcon())
            if key in self._marked and tabs is not self:
                self.setTabIcon(self.indexOf(tabs), icon("error"))
