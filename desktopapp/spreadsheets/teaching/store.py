"""A layout as a file, to keep or to give to a colleague. Each function raises UserError if it fails."""

import hashlib
import json
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from enum import Enum
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from desktopapp.domain.names import fold
from desktopapp.domain.problems import Message, UserError
from desktopapp.locations import user_folder
from desktopapp.safe_write import write_atomically
from desktopapp.spreadsheets.formats.grid import LAST_COLUMN, LAST_ROW
from desktopapp.spreadsheets.importing.layout import Block, Layout
from desktopapp.spreadsheets.teaching import choices
from desktopapp.spreadsheets.teaching.corrections import accepted

EXTENSION = ".bombeio-layout"
_MARK, _VERSION = "bombeio_layout", 1
_MOST_BYTES = 5_000_000
_MOST_HEADINGS = 50  # rows


def keep(layout: Layout, name: str) -> Layout:
    """In place of any that has that name."""
    named = replace(accepted(layout), name=name.strip())
    with suppress(OSError):  # writing then says why
        _folder().mkdir(parents=True, exist_ok=True)
    write(named, _path_of(name))
    return named


def kept() -> list[Layout]:
    """The latest first. One that is damaged is left out: `damaged` tells of it."""
    return [each for each in _all() if isinstance(each, Layout)]


def damaged() -> list[Message]:
    return [each for each in _all() if isinstance(each, Message)]


def forget(name: str) -> None:
    try:
        _path_of(name).unlink(missing_ok=True)
    except OSError as failure:
        message = Message(
            "{folder} cannot be written to ({reason}).", folder=str(_folder()), reason=failure.strerror
        )
        raise UserError(message) from failure


def find(name: str | Path) -> Layout:
    """A layout file, or else a kept layout by its name."""
    with suppress(OSError, ValueError):
        if not Path(name).is_file() and _path_of(str(name)).is_file():
            return read(_path_of(str(name)))
    return read(Path(name))


def write(layout: Layout, path: Path) -> None:
    whole = accepted(layout)
    whole = replace(
        whole, name=whole.name or path.stem, blocks=tuple(replace(b, rows=()) for b in whole.blocks)
    )
    text = json.dumps({_MARK: _VERSION, **_plain(whole)}, indent=1)
    write_atomically(path, text.encode())


def read(path: Path) -> Layout:
    try:
        with path.open("rb") as file:
            data = json.loads(file.read(_MOST_BYTES))
        version = data.pop(_MARK)
        if version > _VERSION:
            raise UserError(Message("The layout {name} is from a newer version of Bombeio.", name=path.name))
        layout: Layout = _typed(data, Layout)
        if not all(map(_is_sound, layout.blocks)) or layout.changes or not layout.blocks:
            raise ValueError
        if any(given.key not in choices.settings() for given in layout.settings):
            raise ValueError
    except OSError as failure:
        message = Message(
            "The layout {name} cannot be read ({reason}).", name=path.name, reason=failure.strerror
        )
        raise UserError(message) from failure
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as failure:
        message = Message(
            "{name} is not a layout file, or is damaged. Teach the layout again.", name=path.name
        )
        raise UserError(message) from failure
    return accepted(layout)


def _is_sound(block: Block) -> bool:
    rows = 1 <= block.top <= block.first <= min(block.last + 1, block.top + _MOST_HEADINGS) <= LAST_ROW
    keys = (
        (choices.tables(), [block.table]),
        (choices.meanings(block), [meaning.key for meaning in block.meanings]),
        (choices.headings(block), [key for _, key in block.headings]),
        (choices.givens(block), [block.groups, *(given.key for given in block.given)]),
    )
    return (
        rows
        and 1 <= block.left <= block.right <= LAST_COLUMN
        and [meaning.column for meaning in block.meanings] == list(block.columns)
        and all(len(meaning.header) == block.first - block.top for meaning in block.meanings)
        and all(key in known for known, used in keys for key in filter(None, used))
    )


def _all() -> list[Layout | Message]:
    layouts: list[Layout | Message] = []
    with suppress(OSError):
        for path in sorted(_folder().glob(f"*{EXTENSION}"), key=lambda path: -path.stat().st_mtime_ns):
            try:
                layouts.append(read(path))
            except UserError as failure:
                layouts.append(failure.message)
    return layouts


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {f.name: _plain(v) for f in fields(value) if (v := getattr(value, f.name)) != f.default}
    if hasattr(value, "_asdict"):
        return {name: _plain(each) for name, each in value._asdict().items()}
    return [_plain(each) for each in value] if isinstance(value, tuple) else value


def _typed(value: Any, kind: Any) -> Any:
    """The value as the type that is declared for it. Raises ValueError, KeyError or TypeError."""
    parts = get_args(kind)
    if isinstance(kind, UnionType) or NoneType in parts:
        return None if value is None else _typed(value, parts[0])
    if get_origin(kind) is tuple and isinstance(value, list):
        kinds = [parts[0]] * len(value) if parts[-1] is Ellipsis else parts
        return tuple(_typed(*pair) for pair in zip(value, kinds, strict=True))
    if isinstance(value, dict) and (hints := get_type_hints(kind)):
        return kind(**{name: _typed(each, hints[name]) for name, each in value.items()})
    if issubclass(kind, Enum):
        return kind(value)
    if type(value) is not kind:
        raise TypeError
    return value


def _folder() -> Path:
    return user_folder() / "import-layouts"


def _path_of(name: str) -> Path:
    """A name may hold anything, so the file's is made from it."""
    folded = fold(name.strip())
    readable = "".join(letter for letter in folded if letter.isascii() and letter.isalnum())[:40]
    return _folder() / f"{readable}-{hashlib.sha256(ascii(folded).encode()).hexdigest()[:8]}{EXTENSION}"
