"""Installs, upgrades and uninstalls, and checks the files, shortcuts and registry at each step.

On Windows it takes the installer in dist/ and really installs it: use a machine without Bombeio. On Linux it
compiles the same script round a stand-in for the program, and runs that in a Wine of its own.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from check_bundle import check_bundle, expect
from environment import DIST
from installers import build_windows_installer
from wine import private_wine

from desktopapp import __version__

ON_WINDOWS = sys.platform == "win32"
WINE = [] if ON_WINDOWS else ["wine"]
UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Bombeio"
OPEN_WITH_KEY = r"HKCU\Software\Classes\.xlsx\OpenWithProgids"
COMMAND_KEY = r"HKCU\Software\Classes\Bombeio.Plan\shell\open\command"


def run(*command: str | Path) -> int:
    return subprocess.run([*WINE, *command], timeout=600).returncode


def registry(key: str) -> str:
    return subprocess.run([*WINE, "reg", "query", key], capture_output=True).stdout.decode(errors="replace")


def eventually(condition: Callable[[], bool]) -> bool:
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.2)
    return condition()


def check_life_cycle(older: Path, newer: Path, profile: Path) -> None:
    folder = profile / "AppData/Local/Programs/Bombeio"
    start_menu = profile / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs"
    shortcuts = [start_menu / "Bombeio.lnk", profile / "Desktop/Bombeio.lnk"]
    expect(not folder.exists(), "Bombeio is not installed to begin with")
    expect(run(older, "/S") == 0 and (folder / "bombeio-window.exe").exists(), "it installs for this user")
    expect(all(link.exists() for link in shortcuts), "it has Start-menu and desktop shortcuts")
    expect("Bombeio.Plan" in registry(OPEN_WITH_KEY), "“Open with” offers it")
    expect('bombeio-window.exe" "%1"' in registry(COMMAND_KEY), "“Open with” starts the window on the file")

    users_files = [folder / "programação da semana.xlsx", profile / "AppData/Local/Bombeio/kept.txt"]
    stale = folder / "_internal/stale.dll"
    for file in (*users_files, stale):
        file.parent.mkdir(exist_ok=True)
        file.touch()
    check_refusal_while_running(newer, folder, stale)
    expect(run(newer, "/S") == 0 and not stale.exists(), "an upgrade leaves nothing of the old version")
    listed = re.search(r"DisplayVersion\s+REG_SZ\s+(\S+)", registry(UNINSTALL_KEY))
    expect(listed is not None and listed[1] == __version__, "Windows lists the new version")
    if ON_WINDOWS:
        check_bundle(folder)

    # The uninstaller returns at once: a copy of it does the work.
    run(folder / "uninstall.exe", "/S")
    expect(eventually(lambda: "DisplayName" not in registry(UNINSTALL_KEY)), "it uninstalls")
    expect(list(folder.iterdir()) == users_files[:1], "nothing of the program is left")
    expect(not any(link.exists() for link in shortcuts), "the shortcuts are gone")
    expect("Bombeio" not in registry(OPEN_WITH_KEY) + registry(COMMAND_KEY), "“Open with” forgets it")
    expect(all(file.exists() for file in users_files), "the user's files are still there")
    for file in users_files:
        file.unlink()
    folder.rmdir()


def check_refusal_while_running(installer: Path, folder: Path, old_file: Path) -> None:
    # The real program stays open on its window, and the stand-in on its prompt.
    with subprocess.Popen(
        [*WINE, folder / "bombeio-window.exe"], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL
    ) as program:
        try:
            time.sleep(5)
            expect(program.poll() is None, "the installed program stays open")
            expect(run(installer, "/S") == 2 and old_file.exists(), "an upgrade leaves an open program alone")
        finally:
            program.kill()
    # Its optimiser's process follows it out.
    time.sleep(3)


def check_under_wine(scratch: Path) -> None:
    drive = scratch / "wine" / "drive_c"
    with private_wine(scratch) as variables:
        os.environ.update(variables)
        stand_in = scratch / "bombeio"
        for name in ("bombeio.exe", "bombeio-window.exe", "_internal/library.dll", "licences/README.txt"):
            (stand_in / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(drive / "windows/system32/cmd.exe", stand_in / name)
        older, newer = (build_windows_installer(stand_in, scratch, v) for v in ("0.0.1", __version__))
        check_life_cycle(older, newer, next(p for p in (drive / "users").iterdir() if p.name != "Public"))


if __name__ == "__main__":
    if ON_WINDOWS:
        built = DIST / f"bombeio-{__version__}-setup.exe"
        check_life_cycle(built, built, Path.home())
    else:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
            check_under_wine(Path(temporary))
