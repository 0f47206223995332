"""What the schedule's cost is made of, and what its energy costs at each site and on each pipeline."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from desktopapp.domain.plan import Plan
from desktopapp.domain.replay import Replay
from desktopapp.domain.rules.energy import EnergyUse, energy_by_line
from desktopapp.gui.widgets.figure_table import FigureTable
from desktopapp.gui.widgets.labels import plain_label
from desktopapp.presentation.costs import cost_parts, cost_text, energy_notes
from desktopapp.presentation.language import number, tr


class CostDialog(QDialog):
    def __init__(self, plan: Plan, played: Replay, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Cost of the schedule"))
        self.resize(QSize(680, 560).boundedTo(parent.screen().availableSize() * 0.9))
        self.split = _split_table(plan, played)
        self.notes = plain_label("\n".join(energy_notes(plan, played)), wrap=True)
        self.table = FigureTable(
            [tr("Site and pipeline")], [tr("Pumping (h)"), tr("At peak (h)"), "MWh", tr("Energy (R$)")]
        )
        uses = energy_by_line(plan, played)
        self._add(tr("Whole network"), list(uses), bold=True)
        for site in dict.fromkeys(use.site for use in uses):
            own = [use for use in uses if use.site == site]
            self._add(site, own, bold=True)
            for use in own:
                self._add(f"    {use.pipeline}", [use], bold=False)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.split)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.notes)
        layout.addWidget(buttons)

    def _add(self, name: str, uses: list[EnergyUse], bold: bool) -> None:
        figures = (
            number(sum(use.hours for use in uses), 1),
            number(sum(use.peak_hours for use in uses), 1),
            number(sum(use.energy for use in uses), 1),
            number(sum(use.cost for use in uses), 0),
        )
        self.table.add_row((name, *figures), bold)


def _split_table(plan: Plan, played: Replay) -> FigureTable:
    table = FigureTable([tr("Part of the cost")], [tr("How many"), tr("Share"), tr("Cost")])
    counts = {
        tr("Interfaces"): played.interfaces,
        tr("Reversals"): played.reversals,
        tr("Pump starts"): played.starts,
    }
    for title, amount in cost_parts(plan, played).items():
        share = f"{number(100 * amount / (played.cost or 1), 0)}%"
        table.add_row((title, str(counts.get(title, "")), share, cost_text(plan, amount)))
    table.add_row((tr("Total"), "", "", cost_text(plan, played.cost)), bold=True)
    rows = sum(map(table.sizeHintForRow, range(table.topLevelItemCount())))
    table.setFixedHeight(table.header().sizeHint().height() + rows + 2 * table.frameWidth() + 2)
    return table
