"""The parts of a window that have no words of their own, and so outlive a change of language."""

from PySide6.QtWidgets import QWidget

from desktopapp.gui.document.autosave import Autosave
from desktopapp.gui.document.focus import Focus
from desktopapp.gui.document.open_document import Document
from desktopapp.gui.document.preferences import Preferences
from desktopapp.gui.document.remedy_search import RemedySearch
from desktopapp.gui.document.runner import Runner
from desktopapp.gui.files.opening import Opening, new_scenario
from desktopapp.gui.files.presence import Presence
from desktopapp.gui.files.saving import Saving
from desktopapp.gui.morning.routine import Morning
from desktopapp.gui.questions.slot_search import SlotSearch
from desktopapp.gui.scheduling.scheduler import Scheduling
from desktopapp.optimiser.process import SolverProcess


class Session:
    def __init__(self, preferences: Preferences, solver: SolverProcess, window: QWidget) -> None:
        self.preferences = preferences
        self.document = document = Document(new_scenario(), window)
        self.focus = Focus(window)
        self.runner = runner = Runner(document, solver, window)
        self.remedy_search = RemedySearch(document, runner, solver, window)
        self.slot_search = SlotSearch(document, runner, solver, window)
        self.autosave = Autosave(document, window)
        self.presence = Presence(document, window)
        self.saving = Saving(document, runner, preferences, window)
        self.opening = Opening(document, runner, self.saving, preferences, window)
        self.scheduling = Scheduling(document, runner, self.saving, preferences, window)
        self.morning = Morning(document, self.scheduling, self.opening, self.saving, window)
