"""The issued revisions: what each changed, and its orders."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QWidget

from desktopapp.domain.notices import differences
from desktopapp.domain.orders.changes import changes
from desktopapp.domain.orders.revision import Revision
from desktopapp.domain.orders.tank_moves import sites_that_differ
from desktopapp.domain.tables import ACTUALS
from desktopapp.gui.morning.issue_dialog import change_entries, changes_heading
from desktopapp.gui.widgets.figure_table import FigureTable
from desktopapp.gui.widgets.labels import embolden, plain_label
from desktopapp.gui.widgets.sentence_list import Entry, SentenceList
from desktopapp.presentation.language import number, say, tr
from desktopapp.presentation.order_words import issue_words


class RevisionsDialog(QDialog):
    def __init__(self, revisions: tuple[Revision, ...], parent: QWidget) -> None:
        super().__init__(parent)
        self._revisions = revisions
        self.setWindowTitle(tr("Issued revisions"))
        self.resize(1060, 560)
        self.list = SentenceList(self.windowTitle(), (Entry("issue", _title(each)) for each in revisions))
        self.heading, self.changes = plain_label(), SentenceList(tr("Changes"))
        embolden(self.heading)
        keys = ("batch", "pipeline", "product", "start", "end", "volume")
        headers = [say(ACTUALS.column(key).header) for key in keys]
        self.orders = FigureTable(headers[:-1], headers[-1:])
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        grid = QGridLayout(self)
        grid.addWidget(self.list, 0, 0, 3, 1)
        for row, (widget, stretch) in enumerate(((self.heading, 0), (self.changes, 1), (self.orders, 3))):
            grid.addWidget(widget, row, 1)
            grid.setRowStretch(row, stretch)
        grid.addWidget(buttons, 3, 0, 1, 2)
        grid.setColumnStretch(0, 2)
        grid.setColumnStretch(1, 5)
        self.list.currentRowChanged.connect(self._show)
        self.list.setCurrentRow(len(revisions) - 1)

    def _show(self, row: int) -> None:
        revision, before = self._revisions[row], self._revisions[row - 1] if row else None
        made = []
        if before:
            made = change_entries(
                changes(before.orders, revision.orders), differences(before.notices, revision.notices)
            )
            if sites := sites_that_differ(before.tank_moves, revision.tank_moves):
                made.append(Entry("information", tr("Tanks or their times changed at {sites}.", sites=sites)))
        self.heading.setText(changes_heading(len(made), before.number) if before else tr("The first issue."))
        self.changes.show_entries(made)
        self.changes.setVisible(bool(made))
        self.orders.clear()
        for order in revision.orders:
            words = str(order.number), order.pipeline, order.product, say(order.start), say(order.end)
            self.orders.add_row((*words, number(order.volume, 0)))


def _title(revision: Revision) -> str:
    return f"{say(issue_words(revision))}\n{revision.note}".strip()
