"""Keeps a copy of unsaved work, and finds the copies that a crash left behind.

Each window has a file of its own and holds a lock beside it, which dies with its process.
"""

import json
import logging
import uuid
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from desktopapp.domain.problems import UserError
from desktopapp.domain.scenario import Scenario
from desktopapp.gui.document import scenario_json as snapshot
from desktopapp.gui.document.open_document import Document, SavedFile
from desktopapp.locations import user_folder
from desktopapp.presentation.language import tr
from desktopapp.safe_write import write_atomically

DELAY_MS = 1000

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Unsaved:
    scenario: Scenario
    file: SavedFile | None
    invented: bool
    moment: datetime
    copy: Path


class Autosave(QObject):
    announced = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._file = user_folder() / "autosave" / f"{uuid.uuid4().hex}.json"
        self._lock = _lock_for(self._file)
        self._disk = ThreadPoolExecutor(max_workers=1)  # one at a time, so that the last write wins
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self._save)
        document.changed.connect(self._schedule)
        document.history_changed.connect(self._schedule)

    def left_behind(self) -> Iterator[Unsaved]:
        """Newest first. Each is locked while the caller considers it, so no other window offers it too."""
        found = []
        for file in self._file.parent.glob("*.json"):
            with suppress(OSError):
                found.append((file.stat().st_mtime, file))
        for modified, file in sorted(found, reverse=True):
            lock = _lock_for(file)
            if _take_over(lock):
                try:
                    if unsaved := _read(file, datetime.fromtimestamp(modified)):
                        yield unsaved
                finally:
                    lock.unlock()

    def adopt(self, unsaved: Unsaved) -> None:
        """Make recovered work this window's own, with no moment at which it has no copy."""
        with suppress(OSError):
            if self._claim():
                unsaved.copy.replace(self._file)

    def discard(self, unsaved: Unsaved) -> None:
        _remove(unsaved.copy)

    def close(self) -> None:
        """The user has saved the work or chosen to lose it."""
        self._document.changed.disconnect(self._schedule)
        self._document.history_changed.disconnect(self._schedule)
        self._timer.stop()
        self._disk.shutdown()
        self._forget()

    def _schedule(self) -> None:
        if not self._timer.isActive():  # not restarted, or steady editing would put it off for ever
            self._timer.start()

    def _save(self) -> None:
        document = self._document
        if not document.modified and not document.previewing:
            self._disk.submit(self._forget)
            return
        # The assessment has the optimiser's best so far. A recovered trial would pass for the real plan.
        kept = document.real or document.assessment
        self._disk.submit(self._write, kept.scenario, document.file, document.invented)

    def _forget(self) -> None:
        _remove(self._file)
        self._lock.unlock()

    def _claim(self) -> bool:
        self._file.parent.mkdir(parents=True, exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def _write(self, scenario: Scenario, file: SavedFile | None, invented: bool) -> None:
        try:
            record = snapshot.encode((scenario, file, invented))
            self._claim()
            write_atomically(self._file, json.dumps(record).encode())
        except (OSError, UserError, TypeError) as error:
            log.warning("Autosave to %s failed: %r", self._file, error)
            self.announced.emit(tr("Autosave failed. Save your work."))


def _lock_for(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only when its process has gone, however old it is
    return lock


def _take_over(lock: QLockFile) -> bool:
    """False only while another window holds it.

    Qt never calls a lock stale if a power cut left it empty, or if it names another computer. Removing one
    is safe, since the system refuses while its owner runs.
    """
    if lock.tryLock(0) or (lock.removeStaleLockFile() and lock.tryLock(0)):
        return True
    return lock.error() != QLockFile.LockError.LockFailedError  # a full or read-only disk


def _read(file: Path, moment: datetime) -> Unsaved | None:
    try:
        scenario, saved_file, invented = snapshot.decode(json.loads(file.read_bytes()))
        return Unsaved(scenario, saved_file, invented, moment, file)
    except (OSError, KeyError, TypeError, ValueError) as error:
        log.warning("The autosave %s cannot be read: %r", file, error)
        with suppress(OSError):
            file.replace(file.with_suffix(".damaged"))
        return None


def _remove(file: Path) -> None:
    with suppress(OSError):
        file.unlink()
