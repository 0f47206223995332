"""People who share a workbook: who has it open, and taking turns to save it.

Both use hidden files beside the workbook, since a shared folder is all that their computers have in common.
"""

import ctypes
import getpass
import hashlib
import json
import os
import platform
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from desktopapp.domain.problems import Message
from desktopapp.safe_write import FileInUse

RENEWAL_SECONDS = 60
_LAPSE_SECONDS = 600  # a crash leaves its mark behind; this also allows for clocks that disagree a little
_LONGEST_SAVE_SECONDS = 120
_PATIENCE_SECONDS = 15
_WINDOWS_HIDDEN, _WINDOWS_QUERY_PROCESS, _WINDOWS_NO_SUCH_PROCESS = 2, 0x1000, 87


def user_name() -> str:
    """The login name, unless BOMBEIO_USER gives another."""
    with suppress(OSError, KeyError, ImportError):
        return os.environ.get("BOMBEIO_USER") or getpass.getuser()
    return ""


class OpenMark:
    """Tells colleagues that a workbook is open here. In a folder that cannot be written it does nothing."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._mark = _beside(path, f"{os.urandom(6).hex()}.open")
        self._record = {**_this_program(), "since": datetime.now().isoformat()}
        self.renew()

    def renew(self) -> None:
        with suppress(OSError):
            if not self._mark.exists():
                self._mark.write_text(json.dumps(self._record), encoding="utf-8")
                if sys.platform == "win32":
                    ctypes.windll.kernel32.SetFileAttributesW(str(self._mark), _WINDOWS_HIDDEN)
            self._mark.touch()

    def remove(self) -> None:
        with suppress(OSError):
            self._mark.unlink()


def open_elsewhere(path: Path) -> list[Message]:
    """A sentence for each person who has the workbook open in another running Bombeio."""
    found, pattern = {}, _beside(path, "*.open")
    with suppress(OSError):
        for mark in sorted(pattern.parent.glob(pattern.name)):
            with suppress(OSError, ValueError, KeyError, TypeError):
                record = json.loads(mark.read_text(encoding="utf-8"))
                crashed = record["computer"] == platform.node() and not _is_running(int(record["process"]))
                if crashed or _age(mark) > _LAPSE_SECONDS:
                    mark.unlink()
                elif not _this_program().items() <= record.items():
                    found[record["user"], record["computer"]] = Message(
                        "{user} has had {file} open on {computer} since {moment}.",
                        user=record["user"],
                        file=path.name,
                        computer=record["computer"],
                        moment=datetime.fromisoformat(record["since"]),
                    )
    return list(found.values())


@contextmanager
def turn_to_save(path: Path) -> Iterator[None]:
    """Nobody else saves between our look at what the file holds and our replacing it."""
    lock, deadline = _beside(path, "saving"), time.monotonic() + _PATIENCE_SECONDS
    while not _take(lock):
        if time.monotonic() > deadline:
            raise FileInUse(Message("Someone else is saving {file}. Try again in a moment.", file=path.name))
        time.sleep(0.1)
    try:
        yield
    finally:
        with suppress(OSError):
            lock.unlink()


def _take(lock: Path) -> bool:
    with suppress(OSError):
        if _age(lock) > _LONGEST_SAVE_SECONDS:
            lock.unlink()
    try:
        lock.touch(exist_ok=False)
    except FileExistsError:
        return False
    except OSError:
        pass  # the save will fail too, and say why
    return True


def _age(file: Path) -> float:
    return time.time() - file.stat().st_mtime


def _beside(path: Path, ending: str) -> Path:
    real = Path(os.path.realpath(path))
    return real.parent / f".~bombeio-{_token(real.name.casefold())}-{ending}"


def _this_program() -> dict[str, object]:
    return {"user": user_name(), "computer": platform.node(), "process": os.getpid()}


def _is_running(process: int) -> bool:
    """Another user's process may be closed to us, and that shows that it exists."""
    if sys.platform == "win32":  # where os.kill would end it
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        if handle := kernel.OpenProcess(_WINDOWS_QUERY_PROCESS, False, process):
            kernel.CloseHandle(handle)
        return bool(handle) or ctypes.get_last_error() != _WINDOWS_NO_SUCH_PROCESS
    try:
        os.kill(process, 0)
    except (OSError, OverflowError) as failure:
        return isinstance(failure, PermissionError)
    return True


def _token(text: str) -> str:
    return hashlib.sha256(os.fsencode(text)).hexdigest()[:12]
