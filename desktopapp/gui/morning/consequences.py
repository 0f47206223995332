"""What the morning's entries mean for the standing orders, before anything is optimised."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.diagnosis.cautions import Caution
from desktopapp.domain.problems import Place
from desktopapp.domain.replay import Violation
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.morning.recording import current_readings
from desktopapp.gui.morning.stock_sheet import OF_READINGS
from desktopapp.gui.scheduling.problem_entries import error_entries, problem_entry
from desktopapp.gui.widgets.icons import icon
from desktopapp.gui.widgets.labels import embolden, plain_label
from desktopapp.gui.widgets.sentence_list import SentenceList
from desktopapp.presentation.language import tr, tr_count

_LINES = 6
_ICON_SIZE = 22


class Consequences(QWidget):
    place_chosen = Signal(Place)
    tank_chosen = Signal(object)

    def __init__(self, draft: Document, before: Assessment) -> None:
        super().__init__()
        self._draft, self._recorded = draft, before.scenario.plan.measured
        self._known = {(each.topic, each.tank, each.pipeline) for each in before.cautions}
        self._picture, self.verdict = QLabel(), plain_label()
        embolden(self.verdict, 1.12)
        self.list = SentenceList(tr("Problems"))
        self.list.setFixedHeight(_LINES * self.fontMetrics().height())
        self.list.chosen.connect(self._go_to)
        heading = QHBoxLayout()
        heading.addWidget(self._picture)
        heading.addWidget(self.verdict, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(heading)
        layout.addWidget(self.list)
        draft.changed.connect(self._refresh)
        self._refresh()

    @property
    def broken(self) -> bool:
        played = self._draft.assessment.replay
        return bool(played and played.violations)

    def _refresh(self) -> None:
        assessment = self._draft.assessment
        measured = {gauge[:2] for gauge in current_readings(self._draft.plan, self._recorded)}
        news = [
            c
            for c in assessment.cautions
            if (c.topic, c.tank, c.pipeline) not in self._known
            or (c.topic in OF_READINGS and c.tank in measured)
        ]
        doubts = [each for each in news if each.topic in OF_READINGS]
        risks = [each for each in news if each.topic not in OF_READINGS]
        errors = (entry for entry in error_entries(self._draft) if entry.picture != "cause")
        self.list.show_entries([*map(problem_entry, doubts), *errors, *map(problem_entry, risks)])
        picture = "error" if self.broken or not assessment.replay else "warning" if news else "good"
        self._picture.setPixmap(icon(picture).pixmap(_ICON_SIZE))
        self.verdict.setText(self._verdict(bool(doubts)))

    def _verdict(self, in_doubt: bool) -> str:
        played, issued = self._draft.assessment.replay, bool(self._draft.scenario.revisions)
        if played is None:
            return tr("Mend the entries below before recording.")
        if not played.violations and in_doubt:
            return tr("No further limit would be broken, but check these stocks.")
        if not played.violations and self._draft.assessment.realignments:
            return tr("The pumping still works, but some tanks change. Issue a new revision.")
        if not played.violations and issued:
            return tr("The standing orders still work. Nothing needs to change.")
        if not played.violations:
            return tr("The schedule still works. Nothing needs to change.")
        count = len(played.violations)
        if issued:
            return tr_count(
                "The standing orders would now break {count} limit.",
                "The standing orders would now break {count} limits.",
                count,
            )
        return tr_count(
            "The schedule would now break {count} limit.",
            "The schedule would now break {count} limits.",
            count,
        )

    def _go_to(self, target: object) -> None:
        if isinstance(target, Place):
            self.place_chosen.emit(target)
        elif isinstance(target, Violation | Caution) and target.tank:
            self.tank_chosen.emit(target.tank)
