"""Each way in which a save can fail is caused for real, in a child process where need be."""

import ctypes
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest

from desktopapp import safe_write
from desktopapp.domain.problems import UserError
from desktopapp.presentation.language import say
from desktopapp.safe_write import FileInUse, check_writable, write_atomically
from desktopapp.spreadsheets.exporting.writing import save_workbook
from desktopapp.spreadsheets.reading import read_workbook
from tests.spreadsheets.saved_examples import small_scenario

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX limits, owners and signals")
windows_only = pytest.mark.skipif(sys.platform != "win32", reason="uses Windows' way to replace a file")

SAVE_IN_CHILD = """
import os, signal, sys
from dataclasses import replace
from pathlib import Path
from desktopapp.domain.problems import UserError
from desktopapp.presentation.language import say
from desktopapp.spreadsheets.reading import read_workbook
from desktopapp.spreadsheets.exporting.writing import save_workbook

path = Path(sys.argv[1])
scenario = read_workbook(path).scenario
save_workbook(scenario, path)  # so that everything is imported before the trouble starts
{trouble}
try:
    save_workbook(replace(scenario, schedule=None), path)
except UserError as failure:
    print(say(failure.message))
"""
ROOM_FOR_HALF = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (path.stat().st_size // 2,) * 2)"


@pytest.fixture
def path(tmp_path):
    save_workbook(small_scenario(), tmp_path / "week.xlsx")
    return tmp_path / "week.xlsx"


def save_in_child(path, trouble):
    command = [sys.executable, "-B", "-c", SAVE_IN_CHILD.format(trouble=trouble), str(path)]
    child = subprocess.run(command, capture_output=True, text=True, cwd=path.parent, timeout=120)
    assert read_workbook(path).scenario == small_scenario()
    return child


def beside(path):
    return [other for other in path.parent.iterdir() if other != path]


@posix_only
def test_a_disk_that_fills_half_way_leaves_the_old_file_whole(path):
    child = save_in_child(path, ROOM_FOR_HALF)
    assert child.stdout.startswith("The disk is full, so week.xlsx was not saved."), child.stderr
    assert beside(path) == []


@posix_only
def test_a_kill_half_way_through_the_bytes_leaves_the_old_file_whole(path):
    fatal = "resource.setrlimit(resource.RLIMIT_CORE, (0, 0)); signal.signal(signal.SIGXFSZ, signal.SIG_DFL)"
    assert save_in_child(path, f"{ROOM_FOR_HALF}; {fatal}").returncode == -signal.SIGXFSZ
    [leftover] = path.parent.glob("*.tmp")
    assert 0 < leftover.stat().st_size < path.stat().st_size


def test_a_kill_just_before_the_rename_leaves_a_file_that_a_later_save_clears(path):
    kill = "os.kill(os.getpid(), getattr(signal, 'SIGKILL', signal.SIGTERM))"
    child = save_in_child(path, f"sys.modules['desktopapp.safe_write']._replace = lambda *_: {kill}")
    assert child.returncode != 0
    [leftover], [turn] = path.parent.glob("*.tmp"), path.parent.glob("*-saving")
    os.utime(turn, (0, 0))  # the killed save's turn has lapsed
    save_workbook(small_scenario(), path)
    assert beside(path) == [leftover], "so young that it could be another window's save"
    os.utime(leftover, (0, 0))
    save_workbook(small_scenario(), path)
    assert beside(path) == []


@posix_only
def test_a_read_only_folder_is_explained():
    # Root may write anywhere, so the child gives that up. pytest's own folders would then be closed to it.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "week.xlsx"
        save_workbook(small_scenario(), path)
        trouble = "path.chmod(0o666); path.parent.chmod(0o555); os.geteuid() or os.setuid(65534)"
        child = save_in_child(path, trouble)
        path.parent.chmod(0o700)
    assert child.stdout.startswith(f"The folder {folder} is read-only"), child.stderr


def test_saving_needs_no_temporary_folder(path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(path.parent / "gone"))
    save_workbook(small_scenario(), path.with_name("other.xlsx"))
    assert read_workbook(path.with_name("other.xlsx")).scenario == small_scenario()


@pytest.mark.parametrize("attempt", [check_writable, lambda path: write_atomically(path, b"new")])
def test_targets_that_cannot_be_written_are_explained(path, attempt):
    path.chmod(0o444)
    for target, words in [
        (path, "week.xlsx is read-only"),
        (path.parent, "is not a file"),
        (path.parent / "gone" / "a.xlsx", "does not exist"),
    ]:
        with pytest.raises(UserError) as failure:
            attempt(target)
        assert words in say(failure.value.message)
    path.chmod(0o644)
    assert beside(path) == []


@pytest.mark.parametrize(
    "attempt", [pytest.param(check_writable, marks=posix_only), lambda path: write_atomically(path, b"new")]
)
def test_a_name_that_is_too_long_is_explained(path, attempt):
    with pytest.raises(UserError) as failure:
        attempt(path.parent / ("x" * 300))
    assert "was not saved" in say(failure.value.message)
    assert beside(path) == []


@posix_only
@pytest.mark.parametrize("owner_file", ["~$week.xlsx", ".~lock.week.xlsx#"])
def test_a_file_open_in_excel_or_libreoffice_is_written_once_it_is_closed(path, owner_file):
    path.with_name(owner_file).touch()
    with pytest.raises(FileInUse):
        write_atomically(path, b"new")
    path.with_name(owner_file).unlink()
    write_atomically(path, b"new")
    assert path.read_bytes() == b"new"


@windows_only
def test_a_file_held_open_on_windows_is_in_use(path):
    with path.open("rb"), pytest.raises(FileInUse):
        save_workbook(small_scenario(), path)
    assert beside(path) == []


@pytest.mark.parametrize(("held_for", "saved"), [(1.9, True), (2.1, False)])
def test_a_held_file_is_tried_for_two_seconds_and_then_reported_as_in_use(path, monkeypatch, held_for, saved):
    replace, pauses, old = safe_write._replace, [], path.read_bytes()

    def as_on_windows(source, target):
        if sum(pauses) < held_for:
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(safe_write, "_replace", as_on_windows)
    monkeypatch.setattr(safe_write, "time", SimpleNamespace(sleep=pauses.append, time=time.time))
    with nullcontext() if saved else pytest.raises(FileInUse):
        write_atomically(path, b"new")
    assert (path.read_bytes(), beside(path)) == (b"new" if saved else old, [])


@windows_only
def test_windows_replaces_a_file_by_the_call_that_keeps_its_permissions(path, monkeypatch):
    monkeypatch.setattr(Path, "replace", lambda *_: pytest.fail("a plain rename loses the permissions"))
    write_atomically(path, b"new")
    assert (path.read_bytes(), beside(path)) == (b"new", [])


@windows_only
@pytest.mark.parametrize(("error", "saved"), [(1177, False), (50, True)], ids=["stuck", "not supported"])
def test_windows_failing_half_way_through_a_replacement_loses_nothing(path, monkeypatch, error, saved):
    def half_way(target, sibling, backup, *_):
        Path(target).rename(backup)
        ctypes.set_last_error(error)

    old = path.read_bytes()
    monkeypatch.setattr(safe_write, "_kernel32", SimpleNamespace(ReplaceFileW=half_way))
    monkeypatch.setattr(safe_write, "_PAUSES", ())
    with nullcontext() if saved else pytest.raises(FileInUse):
        write_atomically(path, b"new")
    assert (path.read_bytes(), beside(path)) == (b"new" if saved else old, [])


@posix_only
def test_a_link_stays_a_link_and_the_file_keeps_its_permissions(path):
    path.chmod(0o640)
    link = path.with_name("link.xlsx")
    link.symlink_to(path)
    write_atomically(link, b"new")
    assert (link.is_symlink(), path.read_bytes(), path.stat().st_mode & 0o777) == (True, b"new", 0o640)
