"""Where the user settles a doubt in one click, gives a density, or says what an unknown name means."""

from dataclasses import replace

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from desktopapp.domain.tables import LARGEST_NUMBER
from desktopapp.gui.importing.teaching import EVERYWHERE
from desktopapp.gui.widgets.labels import plain_label
from desktopapp.presentation.language import PORTUGUESE, current_language, number, say, tr
from desktopapp.spreadsheets.cells.values import number_readings
from desktopapp.spreadsheets.importing.figures.densities import HEAVIEST, LIGHTEST, density_of
from desktopapp.spreadsheets.importing.findings import Question
from desktopapp.spreadsheets.importing.mappings import Subject, Topic
from desktopapp.spreadsheets.reading import Preview

_MOST_QUESTIONS = 100
_CELL_WIDTH, _CHOICE_WIDTH, _FIGURE_WIDTH = 18, 32, 12  # characters


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the list must not change an answer


class _Figure(QLineEdit):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # it ends the figure, and must not import
            event.accept()
            self.focusNextChild()


class QuestionRow(QFrame):
    """The cell, the question and its answers. A button that is pressed again takes its answer back."""

    answered = Signal(Topic, object)
    cell_chosen = Signal(str)

    def __init__(self, question: Question) -> None:
        super().__init__()
        self.question = question
        self.answer: str | None = None
        self.buttons: dict[str, QPushButton] = {}
        self.choice: QComboBox | None = None
        self.figure: QLineEdit | None = None
        self._em = self.fontMetrics().averageCharWidth()
        self._fault = plain_label()
        self.text = plain_label(
            say(question.message) if question.message else _subject(question.topic), wrap=True
        )
        where = plain_label()
        width = _CELL_WIDTH * self._em
        where.setText(where.fontMetrics().elidedText(question.cell, Qt.TextElideMode.ElideMiddle, width))
        where.setFixedWidth(width)
        where.setForegroundRole(QPalette.ColorRole.Link)
        where.setCursor(Qt.CursorShape.PointingHandCursor)
        answers = QHBoxLayout()
        for meaning in question.options if question.message else filter(None, [question.likely]):
            answers.addWidget(self._button(meaning))
        if question.message is None:
            answers.addWidget(self._drop_down())
        if question.figure:
            for widget in (self._figure_box(), plain_label(say(question.figure)), self._fault):
                answers.addWidget(widget)
        # A doubt is a sentence, with its answers under it. The rest fit on one line.
        sentence = bool(question.message and question.options)
        body = QVBoxLayout() if sentence else QHBoxLayout()
        body.addWidget(self.text)
        body.addLayout(answers)
        answers.addStretch()
        if question.topic.subject in EVERYWHERE:
            self.setToolTip(tr("Remembered for the next files"))
        if not sentence:
            self.text.setFixedWidth(_CHOICE_WIDTH * self._em)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(where, 0, Qt.AlignmentFlag.AlignTop if sentence else Qt.AlignmentFlag.AlignVCenter)
        layout.addLayout(body, 1)
        self.show_answer(question.answer)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.cell_chosen.emit(self.question.cell)

    def _button(self, meaning: str) -> QPushButton:
        button = self.buttons[meaning] = QPushButton(say(self.question.options[meaning]).replace("&", "&&"))
        button.setCheckable(True)
        button.setAutoDefault(False)
        button.setAccessibleDescription(self.text.text())
        button.clicked.connect(lambda pressed: self._give(meaning if pressed else None))
        if meaning == self.question.likely:
            font = button.font()
            font.setBold(True)
            button.setFont(font)
            button.setToolTip(tr("The likely reading"))
        return button

    def _drop_down(self) -> QComboBox:
        choice = self.choice = _Choice()
        choice.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        choice.setMinimumWidth(_CHOICE_WIDTH * self._em)
        choice.setAccessibleName(self.text.text())
        choice.addItems([tr("Not chosen"), *map(say, self.question.options.values())])
        choice.activated.connect(lambda index: self._give([None, *self.question.options][index]))
        return choice

    def _figure_box(self) -> QLineEdit:
        box = self.figure = _Figure()
        box.setFixedWidth(_FIGURE_WIDTH * self._em)
        box.setAccessibleName(self.text.text())
        box.textEdited.connect(self._typed)
        return box

    def _typed(self, text: str) -> None:
        comma, point, unit = number_readings(text)
        readings = (comma, point) if current_language() == PORTUGUESE else (point, comma)
        figures = [
            figure for figure in readings if figure is not None and 0 < figure < LARGEST_NUMBER and not unit
        ]
        fault = tr("Type a number above zero.")
        if self.question.topic.subject is Subject.DENSITY:
            figures = [density for figure in figures if (density := density_of(figure))]
            fault = tr("A density is between {low} and {high} t/m³.", low=LIGHTEST, high=HEAVIEST)
        self._fault.setText(fault if text and not figures else "")
        answer = f"{figures[0]:f}" if figures else None
        if answer != self.answer:
            self.answer = answer  # so that what is being typed is left as it is
            self._give(answer)

    def _give(self, answer: str | None) -> None:
        self.cell_chosen.emit(self.question.cell)
        self.answered.emit(self.question.topic, answer)

    def show_answer(self, answer: str | None) -> None:
        typed, self.answer, listed = self.answer, answer, [None, *self.question.options]
        if self.figure and answer != typed:
            figure = None if answer is None or answer in listed else float(answer)
            self.figure.setText(number(figure, None if figure > 2 else 4) if figure else "")
        for meaning, button in self.buttons.items():
            button.setChecked(meaning == self.answer)
            button.setText("✓ " * (meaning == self.answer) + button.text().removeprefix("✓ "))
        if self.choice:
            self.choice.setCurrentIndex(listed.index(answer) if answer in listed else 0)


class QuestionList(QScrollArea):
    """An answered question stays in its place, even once it is needless, so that it can be taken back."""

    answered = Signal(Topic, object)
    cell_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.rows: dict[Topic, QuestionRow] = {}
        self.with_settled = False  # what a kept layout has answered is brought up only on request
        self._page = QWidget()
        self._list = QVBoxLayout(self._page)
        self._list.setSpacing(self.fontMetrics().height() * 2 // 3)
        self._list.addStretch()
        self.setWidget(self._page)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    @property
    def shown(self) -> list[QuestionRow]:
        return [row for row in self.rows.values() if not row.isHidden()]

    def sizeHint(self) -> QSize:
        return QSize(
            super().sizeHint().width(), max(0, self._list.totalHeightForWidth(self.viewport().width()))
        )

    def show_questions(self, shown: Preview) -> None:
        answers = {answer.topic: answer.means for answer in shown.layout.answers}
        troubled = {problem.cell for problem in shown.reading.problems}
        questions = {t: q for t, q in shown.findings.questions.items() if _is_worth_asking(q, troubled)}
        if shown.layout.name and not self.with_settled:
            questions = {t: q for t, q in questions.items() if q.answer is None or t in self.rows}
        waiting = sorted(questions.values(), key=lambda q: (q.answer is not None, q.message is None))
        for question in waiting:
            old, place = self.rows.get(question.topic), self._list.count() - 1
            # Another answer may have changed what is asked at this cell.
            if (
                old
                and old.answer is question.answer is None
                and replace(old.question, answer=None) != question
            ):
                place = self._list.indexOf(old)
                self.rows.pop(question.topic).deleteLater()
                old.hide()
            if question.topic not in self.rows and len(self.shown) < _MOST_QUESTIONS:
                row = self.rows[question.topic] = QuestionRow(question)
                row.answered.connect(self.answered)
                row.cell_chosen.connect(self.cell_chosen)
                self._list.insertWidget(place, row)
                row.show()
        for topic, row in self.rows.items():
            asked = questions.get(topic)
            row.show_answer(asked.answer if asked else answers.get(topic))
            in_use = bool(row.figure and row.figure.hasFocus())
            row.setVisible(topic in questions or row.answer is not None or in_use)
        self.updateGeometry()


def _is_worth_asking(question: Question, troubled: set[str | None]) -> bool:
    """An unknown table or column is taught on the sheet. It is asked only if one click mends a problem."""
    if question.message or question.answer is not None:
        return True
    on_the_sheet = question.topic.subject in (Subject.SHEET, Subject.COLUMN)
    return not on_the_sheet or (question.likely is not None and question.cell in troubled)


def _subject(topic: Topic) -> str:
    match topic.subject:
        case Subject.SHEET:
            return tr("Sheet “{text}”", text=topic.text)
        case Subject.COLUMN:
            return tr("Column “{text}”", text=topic.text)
        case Subject.SETTING:
            return tr("Setting “{text}”", text=topic.text)
    return tr("Name “{text}”", text=topic.text)
