"""Teaching as a user does it: by pointing at cells of the preview."""

from desktopapp.presentation.language import say
from desktopapp.spreadsheets.importing.layout import Spot
from desktopapp.spreadsheets.reading import preview
from desktopapp.spreadsheets.teaching import choices, corrections, fitting, store


class Lesson:
    def __init__(self, sheets, network=None):
        self.sheets, self.network = list(sheets), network
        self._show(fitting.recognise(self.sheets, store.kept()))

    def _show(self, layout):
        self.shown = preview(self.sheets, "semana", self.network, {}, layout)
        return self

    def block(self, cell):
        return self.shown.layout.block_at(*Spot.at(cell)[:3])

    def correct(self, correction, cell, *arguments, **named):
        """Of the table that holds the cell."""
        return self._show(correction(self.shown.layout, self.block(cell), *arguments, **named))

    def say(self, correction, *arguments, **named):
        return self._show(correction(self.shown.layout, *arguments, **named))

    def table(self, cell, key):
        return self.correct(corrections.set_table, cell, key)

    def column(self, cell, key):
        assert not key or key in choices.meanings(self.block(cell))
        return self.correct(corrections.set_meaning, cell, [Spot.at(cell).column], key)

    def across(self, cell, count, key, heading):
        _, row, column, _ = Spot.at(cell)
        assert key in choices.figures(self.block(cell)) and heading in choices.headings(self.block(cell))
        return self.correct(corrections.set_across, cell, range(column, column + count), key, row, heading)

    def answer(self, cell, means):
        assert cell in [question.cell for question in self.shown.findings.questions.values()], self.told
        [topic] = [
            topic for topic, question in self.shown.findings.questions.items() if question.cell == cell
        ]
        return self.say(corrections.answer, topic, means)

    def keep(self, name="Semanal"):
        return store.keep(self.shown.layout, name)

    @property
    def told(self):
        return [(problem.cell, say(problem.message)) for problem in self.shown.reading.problems]

    @property
    def plan(self):
        """Of a file that is read with no question."""
        assert self.told == [], self.told
        return self.shown.reading.scenario.plan
