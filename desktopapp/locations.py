"""Where the program's own files and each user's files live."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent


def resource(*parts: str) -> Path:
    """A file under resources/, which is inside the package once installed and beside it in a checkout."""
    installed = _PACKAGE / "resources"
    return (installed if installed.is_dir() else _PACKAGE.parent / "resources").joinpath(*parts)


def user_folder() -> Path:
    """Settings, import mappings, autosaves and logs. BOMBEIO_HOME moves it. It may not exist yet."""
    return Path(os.environ.get("BOMBEIO_HOME") or platformdirs.user_data_dir("Bombeio", appauthor=False))


def cache_folder() -> Path:
    """Files that can be made again. BOMBEIO_CACHE moves it. It may not exist yet."""
    return Path(os.environ.get("BOMBEIO_CACHE") or platformdirs.user_cache_dir("Bombeio", appauthor=False))
