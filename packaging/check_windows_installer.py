"""Installs, upgrades and uninstalls, and checks the files, shortcuts and registry at each step.

It takes the installer in dist/ and really installs it: use a Windows without Bombeio, or under_wine.py.
"""

import re
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from check_bundle import check_bundle, expect
from environment import DIST
from installers import windows_installer_in

from desktopapp import __version__

UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Bombeio"
OPEN_WITH_KEY = r"HKCU\Software\Classes\.xlsx\OpenWithProgids"
COMMAND_KEY = r"HKCU\Software\Classes\Bombeio.Plan\shell\open\command"


def run(*command: str | Path) -> int:
    return subprocess.run(command, timeout=600).returncode


def registry(key: str) -> str:
    return subprocess.run(["reg", "query", key], capture_output=True).stdout.decode(errors="replace")


def eventually(condition: Callable[[], bool]) -> bool:
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.2)
    return condition()


def check_life_cycle(installer: Path, profile: Path) -> None:
    folder = profile / "AppData/Local/Programs/Bombeio"
    start_menu = profile / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs"
    shortcuts = [start_menu / "Bombeio.lnk", profile / "Desktop/Bombeio.lnk"]
    expect(not folder.exists(), "Bombeio is not installed to begin with")
    expect(
        run(installer, "/S") == 0 and (folder / "bombeio-window.exe").exists(), "it installs for this user"
    )
    expect(all(link.exists() for link in shortcuts), "it has Start-menu and desktop shortcuts")
    expect("Bombeio.Plan" in registry(OPEN_WITH_KEY), "“Open with” offers it")
    expect('bombeio-window.exe" "%1"' in registry(COMMAND_KEY), "“Open with” starts the window on the file")

    users_files = [folder / "programação da semana.xlsx", profile / "AppData/Local/Bombeio/kept.txt"]
    stale = folder / "_internal/stale.dll"
    for file in (*users_files, stale):
        file.parent.mkdir(exist_ok=True)
        file.touch()
    check_refusal_while_running(installer, folder, stale)
    expect(run(installer, "/S") == 0 and not stale.exists(), "an upgrade leaves nothing of the old version")
    listed = re.search(r"DisplayVersion\s+REG_SZ\s+(\S+)", registry(UNINSTALL_KEY))
    expect(listed is not None and listed[1] == __version__, "Windows lists the new version")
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
    with subprocess.Popen(
        [folder / "bombeio-window.exe"], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL
    ) as program:
        try:
            time.sleep(5)
            expect(program.poll() is None, "the installed program stays open")
            expect(run(installer, "/S") == 2 and old_file.exists(), "an upgrade leaves an open program alone")
        finally:
            program.kill()
    # Its optimiser's process follows it out.
    time.sleep(3)


if __name__ == "__main__":
    check_life_cycle(windows_installer_in(DIST), Path.home())
