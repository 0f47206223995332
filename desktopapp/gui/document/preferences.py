"""What is remembered between sessions, in an INI file that several windows may share."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QStandardPaths

from desktopapp.locations import user_folder

FOLLOW_SYSTEM = "system"
LONGEST_TIME_LIMIT = 7200
_MOST_RECENT_FILES = 8


class Preferences:
    def __init__(self) -> None:
        self._settings = QSettings(str(user_folder() / "settings.ini"), QSettings.Format.IniFormat)

    @property
    def language(self) -> str:
        return self._text("language") or FOLLOW_SYSTEM

    @language.setter
    def language(self, language: str) -> None:
        self._store("language", language)

    @property
    def theme(self) -> str:
        return self._text("theme") or FOLLOW_SYSTEM

    @theme.setter
    def theme(self, theme: str) -> None:
        self._store("theme", theme)

    @property
    def time_limit(self) -> int | None:
        """None leaves it to the optimiser to end the run."""
        text = self._text("time_limit")
        return int(text) if text.isdecimal() and 0 < int(text) <= LONGEST_TIME_LIMIT else None

    @time_limit.setter
    def time_limit(self, seconds: int | None) -> None:
        self._store("time_limit", str(seconds or ""))

    @property
    def folder(self) -> Path:
        """Where file dialogs start."""
        last = self._text("folder")
        if last and Path(last).is_dir():
            return Path(last)
        documents = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
        return documents if documents.is_dir() else Path.home()

    @folder.setter
    def folder(self, folder: Path) -> None:
        self._store("folder", str(folder))

    @property
    def recent_files(self) -> list[Path]:
        self._settings.sync()  # another window may have added one
        return [Path(line) for line in self._text("recent_files").split("\n") if line]

    @recent_files.setter
    def recent_files(self, paths: list[Path]) -> None:
        self._store("recent_files", "\n".join(map(str, paths[:_MOST_RECENT_FILES])))

    @property
    def is_new(self) -> bool:
        """The user has had no plan of their own, and has not declined to start one."""
        return not (self.recent_files or self._text("welcomed"))

    @is_new.setter
    def is_new(self, new: bool) -> None:
        self._store("welcomed", "" if new else "yes")

    def remember_file(self, path: Path) -> None:
        self.recent_files = [path, *(other for other in self.recent_files if other != path)]
        self.folder = path.parent

    def layout(self, part: str) -> QByteArray:
        state = self._settings.value(f"layout/{part}")
        return state if isinstance(state, QByteArray) else QByteArray()

    def remember_layout(self, states: dict[str, QByteArray]) -> None:
        for part, state in states.items():
            self._settings.setValue(f"layout/{part}", state)
        self._settings.sync()

    def _text(self, key: str) -> str:
        value = self._settings.value(key)
        return value if isinstance(value, str) else ""

    def _store(self, key: str, value: str) -> None:
        self._settings.setValue(key, value)
        self._settings.sync()
