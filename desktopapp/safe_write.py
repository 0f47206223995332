"""Replace a file all at once, so that a crash or a full disk leaves the old one whole."""

import errno
import os
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from desktopapp.domain.problems import Message, UserError

_UNFINISHED = ".~bombeio-{}.tmp"
_ABANDONED_AFTER = 3600  # seconds; a younger one may be another window's save in progress
# A virus scanner or a sync client holds a file only for a moment, so a save keeps trying for two seconds.
_PAUSES = (0.05, 0.1, 0.15, 0.2, 0.5, 0.5, 0.5)
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class FileInUse(UserError):
    """Another program has the file open. It is worth trying again once the user has closed it."""


class WouldOverwrite(UserError):
    """The file holds somebody's work that writing it would lose. It needs another name."""


def write_atomically(path: Path, data: bytes) -> None:
    with _explaining_failure(path):
        target = _usable_target(path)
        _remove_abandoned(target.parent)
        with _sibling_of(target) as (sibling, stream):
            with stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(OSError):
                sibling.chmod(stat.S_IMODE(target.stat().st_mode))
            _replace_when_free(sibling, target)
        _flush_folder(target.parent)


def check_writable(path: Path) -> None:
    """Raise now what `write_atomically` would, as far as that can be foreseen."""
    with _explaining_failure(path):
        target = _usable_target(path)
        with _sibling_of(target) as (_, stream):
            stream.close()
        if target.exists():
            try:
                target.open("r+b").close()
            except PermissionError:
                raise file_in_use(target) from None


def file_in_use(path: Path) -> FileInUse:
    return FileInUse(
        Message("{file} is open in Excel or another program. Close it there and try again.", file=path.name)
    )


def failed_save(path: Path, reason: str) -> Message:
    return Message(
        "{file} was not saved: {reason}. Try another name or folder.", file=path.name, reason=reason
    )


def _usable_target(path: Path) -> Path:
    target = Path(os.path.realpath(path))  # so that a link stays a link
    if not target.parent.is_dir():
        raise UserError(Message("The folder {folder} does not exist.", folder=str(target.parent)))
    if target.exists():
        if not target.is_file():
            raise UserError(Message("{file} is not a file. Choose another name.", file=str(path)))
        if not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            raise UserError(Message("{file} is read-only. Choose another name.", file=target.name))
        # Windows refuses the rename by itself, and there a crashed Excel leaves its owner file for good.
        owner_files = (f"~${target.name}", f".~lock.{target.name}#")
        if sys.platform != "win32" and any(os.path.lexists(target.parent / name) for name in owner_files):
            raise file_in_use(target)
    return target


@contextmanager
def _sibling_of(target: Path) -> Iterator[tuple[Path, BinaryIO]]:
    sibling = target.with_name(_UNFINISHED.format(os.urandom(6).hex()))
    stream = sibling.open("xb")
    try:
        yield sibling, stream
    finally:
        with suppress(OSError):
            sibling.unlink()


def _replace_when_free(sibling: Path, target: Path) -> None:
    for pause in (0, *_PAUSES):
        time.sleep(pause)
        with suppress(PermissionError):
            _replace(sibling, target)
            return
    raise file_in_use(target)


def _replace(sibling: Path, target: Path) -> None:
    if sys.platform == "win32" and target.exists() and _replace_keeping_permissions(sibling, target):
        return
    sibling.replace(target)


if sys.platform == "win32":
    import ctypes

    _IGNORE_MERGE_AND_ACL_ERRORS = 0x2 | 0x4
    # ERROR_SHARING_VIOLATION, ERROR_LOCK_VIOLATION, and ReplaceFile's three for a file that would not move.
    _HELD = (32, 33, 1175, 1176, 1177)
    _kernel32 = ctypes.WinDLL("kernel32", use_last_error=True)

    def _replace_keeping_permissions(sibling: Path, target: Path) -> bool:
        """A plain rename gives the file its folder's permissions. False where ReplaceFile cannot be used."""
        # ReplaceFile takes two steps. With no name for a backup, it loses the old file if the second fails.
        backup = target.with_name(f"{target.name}.{os.urandom(3).hex()}.bak")
        names = str(target), str(sibling), str(backup)
        if _kernel32.ReplaceFileW(*names, _IGNORE_MERGE_AND_ACL_ERRORS, None, None):
            with suppress(OSError):
                backup.unlink()
            return True
        error = ctypes.get_last_error()
        if backup.exists() and not target.exists():
            backup.rename(target)
        if error in _HELD:
            raise PermissionError(errno.EACCES, ctypes.FormatError(error))
        return False


def _flush_folder(folder: Path) -> None:
    """Makes the rename outlast a power cut, on the systems that can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _remove_abandoned(folder: Path) -> None:
    with suppress(OSError):
        for leftover in folder.glob(_UNFINISHED.format("*")):
            if time.time() - leftover.stat().st_mtime > _ABANDONED_AFTER:
                leftover.unlink()


@contextmanager
def _explaining_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as failure:
        raise UserError(_explanation(failure, path)) from failure


def _explanation(failure: OSError, path: Path) -> Message:
    if failure.errno in _NO_ROOM:
        return Message(
            "The disk is full, so {file} was not saved. Free some space, or save on another disk.",
            file=path.name,
        )
    if isinstance(failure, PermissionError) or failure.errno == errno.EROFS:
        return Message(
            "The folder {folder} is read-only, so {file} was not saved. Choose another folder.",
            folder=str(path.absolute().parent),
            file=path.name,
        )
    return failed_save(path, failure.strerror or str(failure))
