"""The page of one site's named tanks: the choice of site and the key, above their chart."""

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from desktopapp.gui.charts.chart_legend import Legend, state_entries
from desktopapp.gui.charts.site_tanks.site_chart import SiteChart
from desktopapp.gui.document.focus import Selection
from desktopapp.presentation.language import tr


class SitePage(QWidget):
    def __init__(self, chart: SiteChart) -> None:
        super().__init__()
        self._chart = chart
        self.setAccessibleName(chart.accessibleName())
        self.site_choice = QComboBox()
        self.site_choice.setAccessibleName(tr("Site"))
        self.site_choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.site_choice.setMaximumWidth(16 * chart.theme.unit)
        key = Legend(self)
        key.show_entries(state_entries())
        top = QHBoxLayout()
        top.setContentsMargins(2, 2, 0, 2)
        top.addWidget(self.site_choice)
        top.addWidget(key, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(top)
        column.addWidget(chart, 1)
        self.site_choice.textActivated.connect(self._select)
        chart.site_changed.connect(self._list_sites)

    def _select(self, site: str) -> None:
        self._chart.focus.select(Selection(site))

    def _list_sites(self) -> None:
        choice, chart = self.site_choice, self._chart
        if chart.sites != [choice.itemText(index) for index in range(choice.count())]:
            choice.clear()
            choice.addItems(chart.sites)
        choice.setCurrentText(chart.site)
