"""The figures of the schedule on show, beside the real plan's during a trial, or another tariff's."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QApplication, QFrame, QGridLayout, QLabel, QToolButton

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.plan import Plan
from desktopapp.domain.problems import Message
from desktopapp.domain.questions.contrast import tanks_in_danger
from desktopapp.domain.replay import Replay
from desktopapp.domain.rules.energy import energy_by_line, energy_cost
from desktopapp.domain.rules.tariff import in_reais
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.widgets.icons import icon
from desktopapp.gui.widgets.labels import embolden, plain_label
from desktopapp.gui.widgets.theme import Tone
from desktopapp.presentation.language import number, say, tr
from desktopapp.presentation.sentences import reais
from desktopapp.presentation.slot_words import signed
from desktopapp.presentation.verdicts import outlook_days, tank_names

NO_PEAK_TARIFF = Message("No peak tariff")
_COST, _COST_IN_REAIS = Message("Cost (points)"), Message("Cost (R$)")
_ROWS = (
    Message("Interfaces"),
    Message("Volume (m³)"),
    Message("At peak (m³)"),
    _COST,
    Message("Limits broken"),
    Message("Tanks in danger"),
    Message("Energy (R$)"),
    Message("Peak surcharge (R$)"),
    Message("Cost with the outlook"),
    Message("Reversals"),
)
_NOTHING = "–"
_ROUNDING = 2  # R$


def _figures(assessment: Assessment, whole: bool, in_money: bool) -> list[int | None]:
    """Of the horizon or, if `whole`, of all the days that are looked at. None for one that the plan lacks."""
    played, outlook = (assessment.outlook, None) if whole else (assessment.replay, assessment.outlook)
    if played is None:
        return [None] * len(_ROWS)
    plan = assessment.scenario.plan
    energy = energy_cost(plan, played)
    comparable = in_reais(plan) == in_money  # points and reais are not
    figures = (
        *(played.interfaces, played.volume, played.peak_volume),
        played.cost if comparable else None,
        len(played.violations),
        len(tanks_in_danger(assessment)),
        energy,
        None if energy is None else _surcharge(plan, played),
        outlook.cost if outlook and comparable else None,
        played.reversals if any(pipe.reversible for pipe in played.model.pipes) else None,
    )
    return [None if figure is None else round(figure) for figure in figures]


def _surcharge(plan: Plan, played: Replay) -> float:
    """The part of the energy's cost that is owed to the peak alone."""
    extra = (
        (use, played.lines[use.pipeline].line.surcharge * use.peak_hours)
        for use in energy_by_line(plan, played)
    )
    return sum(use.cost * hours / (use.hours + hours) for use, hours in extra if hours)


def _peak_saving(heedless: Assessment, own: Assessment, whole: bool) -> str:
    plan = own.scenario.plan
    first, second = (each.outlook if whole else each.replay for each in (heedless, own))
    if not (first and second) or heedless.scenario.plan != plan or energy_cost(plan, second) is None:
        return ""
    saved = round(energy_cost(plan, first) or 0) - round(energy_cost(plan, second) or 0)
    values = {"days": outlook_days(second), "amount": reais(abs(saved))}
    avoided = round(_surcharge(plan, first)) - round(_surcharge(plan, second))
    if whole and avoided > 0:
        # Neither outlook is proven best, and chance differences in their volumes can swamp the surcharge.
        values["amount"] = reais(avoided)
        answer = tr("Minding the peak saves about {amount} of surcharge in {days} days.", **values)
        if abs(saved - avoided) > _ROUNDING:
            answer += " " + tr("The rest of the difference in energy comes from the volumes pumped.")
        return answer
    if saved < 0:
        return tr("This schedule spends {amount} more on energy in {days} days.", **values)
    return "" if whole else tr("Minding the peak saves {amount} of energy in {days} days.", **values)


def _new_dangers(real: Assessment, trial: Assessment) -> str:
    known = tanks_in_danger(real)
    tanks = [tank for tank in tanks_in_danger(trial) if tank not in known]
    return tr("Newly in danger: {tanks}.", tanks=tank_names(tanks)) if tanks else ""


class ComparisonPanel(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(8, 4, 8, 6)
        self._grid.setHorizontalSpacing(8)
        self._grid.setVerticalSpacing(2)
        self.close_button = QToolButton(autoRaise=True)
        self.close_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.close_button.setToolTip(tr("Stop comparing"))
        self.close_button.clicked.connect(self._stop_comparing)
        self._grid.addWidget(self.close_button, 0, 0, Qt.AlignmentFlag.AlignLeft)
        self.headings = [self._cell(0, column) for column in (1, 2, 3)]
        for heading, text in zip(self.headings, ("", "", tr("Difference")), strict=True):
            heading.setText(text)
            heading.setWordWrap(True)
            embolden(heading)
        self._names, self.cells = [plain_label(say(name)) for name in _ROWS], []
        for row, name in enumerate(self._names, 1):
            self._grid.addWidget(name, row, 0)
            self.cells.append([self._cell(row, column) for column in (1, 2, 3)])
        self.answer = plain_label(wrap=True)
        embolden(self.answer)
        self._grid.addWidget(self.answer, len(_ROWS) + 1, 0, 1, -1)
        document.changed.connect(self._refresh)
        document.baseline_changed.connect(self._refresh)
        self.hide()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.ParentChange):
            self._refresh()
        super().changeEvent(event)

    def _cell(self, row: int, column: int) -> QLabel:
        label = plain_label()
        label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._grid.addWidget(label, row, column)
        return label

    def _stop_comparing(self) -> None:
        self._document.set_baseline(None)

    def _refresh(self) -> None:
        baseline, assessment = self._document.baseline, self._document.assessment
        if baseline is None or baseline.replay is None or self.parent() is None:
            self.hide()
            return
        self.close_button.setIcon(icon("close"))
        in_trial = self._document.real is not None
        self.close_button.setVisible(not in_trial)
        self.headings[0].setText(say(self._document.baseline_name or ""))
        self.headings[1].setText(tr("Trial") if in_trial else tr("This schedule"))
        about_peak = self._document.baseline_name == NO_PEAK_TARIFF
        # With look-ahead a week may only put its pumping off, so two tariffs are compared over all the days.
        outlook = assessment.outlook if about_peak and baseline.outlook else None
        whole = outlook is not None
        self.close_button.setText(tr("In {days} days", days=outlook_days(outlook)) if outlook else "")
        in_money = in_reais(assessment.scenario.plan)
        self._names[_ROWS.index(_COST)].setText(say(_COST_IN_REAIS if in_money else _COST))
        sides = (_figures(each, whole, in_money) for each in (baseline, assessment))
        for name, cells, before, after in zip(self._names, self.cells, *sides, strict=True):
            for label in (name, *cells):
                label.setVisible(before is not None)
            old, new, difference = cells
            old.setText(_NOTHING if before is None else number(before))
            new.setText(_NOTHING if after is None else number(after))
            _show_change(difference, 0 if before is None or after is None else after - before)
        self.answer.setText(
            _peak_saving(baseline, assessment, whole) if about_peak else _new_dangers(baseline, assessment)
        )
        self.answer.setVisible(bool(self.answer.text()))
        self.show()


def _show_change(label: QLabel, change: int) -> None:
    """Less is better for every figure."""
    label.setText(signed(change) if change else _NOTHING)
    tone = Tone.BAD if change > 0 else Tone.GOOD
    palette = label.palette()
    colour = tone.colour() if change else QApplication.palette().windowText().color()
    palette.setColor(QPalette.ColorRole.WindowText, colour)
    label.setPalette(palette)
