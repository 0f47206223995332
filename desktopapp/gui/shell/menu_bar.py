"""The menus."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QMenuBar

from desktopapp.examples import EXAMPLES
from desktopapp.gui.document.preferences import FOLLOW_SYSTEM
from desktopapp.gui.shell.actions import Commands
from desktopapp.gui.shell.pages import Pages
from desktopapp.gui.shell.session import Session
from desktopapp.gui.widgets.labels import menu_text, tooltip_text
from desktopapp.gui.widgets.theme import DARK, LIGHT
from desktopapp.presentation.language import LANGUAGE_NAMES, say, tr

_NUMBERED_PAGES = 8  # 9 and 0 are the charts'


class MenuBar(QMenuBar):
    language_chosen = Signal(str)
    theme_chosen = Signal(str)

    def __init__(self, session: Session, commands: Commands, pages: Pages) -> None:
        super().__init__()
        self._session = session
        self._add_file_menu(commands)
        _fill(self.addMenu(tr("&Edit")), [commands.undo, commands.redo], commands.clipboard, commands.rows)
        self._add_schedule_menu(commands, pages)
        _fill(
            self.addMenu(tr("&Questions")),
            [commands.why, commands.when],
            [commands.open_trial, commands.keep_trial, commands.discard_trial],
            [commands.compare_peak, commands.review],
        )
        self._add_view_menu(commands, pages)
        _fill(self.addMenu(tr("&Help")), [commands.guide, commands.log], [commands.about])

    def _add_file_menu(self, commands: Commands) -> None:
        menu = self.addMenu(tr("&File"))
        self._recent = QMenu(tr("Recent plans"), menu, toolTipsVisible=True)
        menu.aboutToShow.connect(self._list_recent_files)
        examples = QMenu(tr("Examples (invented data)"), menu)
        for example in EXAMPLES:
            _add(examples, say(example.title), partial(self._session.opening.open, example.path))
        _fill(
            menu,
            [commands.new, commands.open, self._recent.menuAction(), examples.menuAction()],
            [commands.save, commands.save_as],
            [commands.import_, commands.export, commands.template],
            [commands.print, commands.print_preview, commands.pdf],
            [commands.quit],
        )

    def _add_schedule_menu(self, commands: Commands, pages: Pages) -> None:
        menu = self.addMenu(tr("&Schedule"))
        limit = QMenu(tr("Time limit"), menu)
        limit.addActions([commands.automatic_limit, commands.fixed_limit])
        steering = QMenu(tr("Batches and locks"), menu)
        steering.addActions(pages.schedule_view.steering_actions())
        _fill(
            menu,
            [commands.optimise, commands.stop, limit.menuAction()],
            [commands.actuals, commands.clear_replanning],
            [commands.issue, commands.revisions],
            [steering.menuAction()],
            [commands.final_cover, commands.next_week],
        )

    def _add_view_menu(self, commands: Commands, pages: Pages) -> None:
        menu, preferences = self.addMenu(tr("&View")), self._session.preferences
        for number, (key, title) in enumerate(pages.titles.items(), 1):
            action = _add(menu, title, partial(pages.turn_to, key))
            if number <= _NUMBERED_PAGES:
                action.setShortcut(f"Ctrl+{number}")
            menu.aboutToShow.connect(partial(_list_page, action, pages, key))
        menu.addSeparator()
        menu.addActions(pages.schedule_view.zoom_actions())
        menu.addSeparator()
        system = {FOLLOW_SYSTEM: tr("Same as the system")}
        # Named in both languages, so that it can be found by somebody who reads only the other.
        languages = menu.addMenu(tr("Language (Idioma)"))
        _add_choices(languages, system | LANGUAGE_NAMES, preferences.language, self.language_chosen.emit)
        themes = system | {LIGHT: tr("Light"), DARK: tr("Dark")}
        _add_choices(menu.addMenu(tr("Theme")), themes, preferences.theme, self.theme_chosen.emit)
        menu.addAction(commands.reset_layout)

    def _list_recent_files(self) -> None:
        self._recent.clear()
        for number, path in enumerate(self._session.preferences.recent_files, 1):
            text = f"&{number}  {menu_text(path.name)}"
            _add(self._recent, text, partial(self._session.opening.open, path)).setToolTip(
                tooltip_text(str(path))
            )
        self._recent.setEnabled(not self._recent.isEmpty())


def _fill(menu: QMenu, *sections: list[QAction]) -> None:
    for section in sections:
        menu.addSeparator()
        menu.addActions(section)


def _add(menu: QMenu, text: str, run: Callable[[], object]) -> QAction:
    action = menu.addAction(text)
    action.triggered.connect(lambda: run())  # without Qt's `checked`
    return action


def _add_choices(menu: QMenu, names: dict[str, str], chosen: str, choose: Callable[[str], None]) -> None:
    group = QActionGroup(menu)
    for choice, name in names.items():
        action = group.addAction(_add(menu, name, partial(choose, choice)))
        action.setCheckable(True)
        action.setChecked(choice == chosen)


def _list_page(action: QAction, pages: Pages, key: str) -> None:
    """A table that is out of sight is offered beside the tabs, and only there."""
    action.setVisible(pages.in_sight(key))
