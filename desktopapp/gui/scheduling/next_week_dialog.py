"""Start next week: its name, what repeats, and a last warning about how this one ends."""

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.next_week import (
    RECOMMENDED,
    clamped_stocks,
    lacks_recommended_settings,
    next_scenario,
    repeatable,
)
from desktopapp.domain.rules.final_limits import FINAL_COVER, USUAL_COVER_HOURS
from desktopapp.domain.scenario import Scenario
from desktopapp.domain.tables import with_settings
from desktopapp.gui.scheduling.problem_entries import cover_entries
from desktopapp.gui.scheduling.repeats_list import RepeatsList
from desktopapp.gui.widgets.labels import embolden, plain_label
from desktopapp.gui.widgets.sentence_list import Entry, SentenceList
from desktopapp.presentation.language import day_name, tr
from desktopapp.presentation.sentences import clamp_sentence


class NextWeekDialog(QDialog):
    def __init__(self, assessment: Assessment, invented: bool, parent: QWidget) -> None:
        super().__init__(parent)
        assert assessment.replay
        self._assessment, self._played, plan = assessment, assessment.replay, assessment.scenario.plan
        self.wants_cover = False  # accepted in order to mend this week first
        self.setWindowTitle(tr("Start next week"))
        self.setMinimumWidth(620)
        start = self._played.model.moment(self._played.model.periods)
        _, _, day = day_name(start, year=True).partition(" ")  # without the weekday
        self.name = QLineEdit(
            tr("Invented week of {day}", day=day) if invented else tr("Week of {day}", day=day)
        )
        self.repeat = QCheckBox(tr("Repeat the daily forecast, without any stoppage"))
        self.repeat.setChecked(True)
        self.upgrade = QCheckBox(tr("Turn on the recommended settings"))
        self.upgrade.toggled.connect(self._warn)
        form = QFormLayout()
        form.addRow(tr("Name:"), self.name)
        self.movements = RepeatsList(plan)
        if self.movements.topLevelItemCount():
            self.setMinimumWidth(760)
            form.addRow(self._movements_heading())
            form.addRow(self.movements)
            if not all(repeatable(plan).values()):
                form.addRow(
                    plain_label(
                        tr("Regrades, and those of which next week already has its own, start unticked.")
                    )
                )
        if plan.forecast:
            form.addRow(self.repeat)
        if lacks_recommended_settings(plan):
            form.addRow(self.upgrade)
            form.addRow(plain_label(_recommendation(), wrap=True))
        self.heading, self.warnings = plain_label(wrap=True), SentenceList(tr("Warnings"))
        embolden(self.heading)
        self.warnings.setFixedHeight(8 * self.fontMetrics().height())
        self.cover_button = QPushButton(final_cover_offer(), autoDefault=False)
        self.cover_button.clicked.connect(self._ask_for_cover)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        proceed = buttons.addButton(tr("Start next week"), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.setSpacing(10)
        introduction = tr(
            "The new plan starts on {start}, with this schedule's closing stocks and line fill.", start=start
        )
        layout.addWidget(plain_label(introduction, wrap=True))
        layout.addLayout(form)
        for widget in (self.heading, self.warnings, self.cover_button):
            layout.addWidget(widget)
        layout.addStretch()
        layout.addWidget(buttons)
        self._warn()
        proceed.setDefault(True)
        self.name.setFocus()
        self.name.selectAll()

    def scenario(self) -> Scenario:
        following = next_scenario(
            self._assessment, self.repeat.isChecked(), self.upgrade.isChecked(), self.movements.ticked()
        )
        return following.with_plan(with_settings(following.plan, name=self.name.text().strip()))

    def _movements_heading(self) -> QHBoxLayout:
        row = QHBoxLayout()
        row.addWidget(plain_label(tr("Tick the movements that happen again, and untick the one-offs.")), 1)
        for title, ticked in ((tr("Tick all"), True), (tr("Untick all"), False)):
            row.addWidget(button := QPushButton(title, autoDefault=False))
            button.clicked.connect(lambda _=False, ticked=ticked: self.movements.tick_all(ticked))
        return row

    def _warn(self) -> None:
        upgraded = self.upgrade.isChecked()  # then the closing stocks are those of the real lines
        played = self._played.real if upgraded else self._played
        clamps = [Entry("error", clamp_sentence(*each)) for each in clamped_stocks(played).items()]
        thin = [] if upgraded else list(cover_entries(self._assessment))
        heading = ""
        if played.violations:
            heading = tr("This schedule breaks limits, so its closing stocks may not come true.")
        elif thin:
            heading = tr("Some tanks end within a day of a limit, which can make next week impossible.")
        self.heading.setText(heading)
        self.heading.setVisible(bool(heading))
        self.warnings.show_entries(clamps + thin)
        self.warnings.setVisible(bool(clamps or thin))
        has_cover = FINAL_COVER.of(self._assessment.scenario.plan.settings) >= USUAL_COVER_HOURS
        self.cover_button.setVisible(bool(thin) and not has_cover)

    def _ask_for_cover(self) -> None:
        self.wants_cover = True
        self.accept()


def final_cover_offer() -> str:
    return tr("Optimise with {hours} h of final cover", hours=USUAL_COVER_HOURS)


def _recommendation() -> str:
    return tr(
        "They are real volumes, {days} days of look-ahead, a margin for a forecast {percent}% off, "
        "and national holidays. Any that you have set stays as it is.",
        days=RECOMMENDED["look_ahead_days"],
        percent=RECOMMENDED["forecast_error"],
    )
