"""This week's movements, each with a tick if it is to recur next week."""

from datetime import datetime

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTreeWidgetItem

from desktopapp.domain.next_week import repeatable
from desktopapp.domain.plan import Plan
from desktopapp.domain.tables import MOVEMENTS
from desktopapp.gui.widgets.figure_table import FigureTable
from desktopapp.presentation.language import number, say, tr

_MOST_ROWS = 9  # before it scrolls


class RepeatsList(FigureTable):
    def __init__(self, plan: Plan) -> None:
        headers = [say(MOVEMENTS.column(key).header) for key in ("name", "site", "product", "kind")]
        super().__init__([tr("Next week"), *headers], [say(MOVEMENTS.column("volume").header)])
        self.setAccessibleName(tr("Movements that repeat"))
        self.setStyleSheet("QTreeView::item { padding: 2px 6px; }")
        self.header().setMinimumSectionSize(-1)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self._items: dict[int, QTreeWidgetItem] = {}
        settings, kinds = plan.settings, dict(MOVEMENTS.column("kind").choices)
        assert settings.start and settings.end
        usual = repeatable(plan)
        for index in sorted(usual, key=lambda index: plan.movements[index].start or datetime.min):
            move = plan.movements[index]
            assert move.start and move.kind
            moment = say(move.start + (settings.end - settings.start))
            self.add_row(
                (
                    moment,
                    move.name,
                    move.site,
                    move.product,
                    say(kinds[move.kind]),
                    number(move.volume or 0, 0),
                )
            )
            item = self.topLevelItem(len(self._items))
            assert item
            self._items[index] = item
            item.setCheckState(0, _state(usual[index]))
        rows = min(_MOST_ROWS, len(usual)) * self.sizeHintForRow(0)
        self.setFixedHeight(rows + self.header().sizeHint().height() + 2 * self.frameWidth() + 2)

    def ticked(self) -> list[int]:
        """Their rows in the plan."""
        return [index for index, item in self._items.items() if item.checkState(0) is Qt.CheckState.Checked]

    def tick_all(self, ticked: bool) -> None:
        for item in self._items.values():
            item.setCheckState(0, _state(ticked))


def _state(ticked: bool) -> Qt.CheckState:
    return Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
