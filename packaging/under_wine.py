"""Builds, checks, installs and opens Bombeio for Windows, under Wine. It needs root, for chroot."""

import argparse
import fcntl
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

from environment import DIST, ROOT
from wine import LOCALES, PYTHON, Wine

_UNSHARED = "BOMBEIO_OWN_MOUNTS"
_VENV_PYTHON = r".venv\Scripts\python.exe"
_BUILD_VARIABLES = {
    "WINEPATH": r"C:\Python\Library\bin",
    "PIP_NO_INDEX": "1",
    "PIP_FIND_LINKS": r"C:\wheels",
    "PYTHONIOENCODING": "utf-8",
    "QT_QPA_PLATFORM": "offscreen",
}
_DOTS_PER_INCH = 96  # at 100%
_STARTED = time.monotonic()


def build(wine: Wine, arguments: argparse.Namespace) -> None:
    source = _prepare_source(wine)
    _step("Building the bundle")
    _python(wine, _VENV_PYTHON, "packaging/build.py")

    _step("Building the installer")
    sys.path.insert(0, str(ROOT))
    from installers import makensis_arguments, windows_installer_in

    installer = windows_installer_in(source / "dist")
    places = map(wine.inside, (source, source / "dist" / "bombeio", installer))
    compression = ["-DQUICK"] if arguments.quick else []
    wine.run("makensis", *compression, *makensis_arguments(*places))

    shutil.rmtree(_installed(wine), ignore_errors=True)
    if not arguments.quick:
        _step("Checking the installer and the installed program")
        _python(wine, _VENV_PYTHON, "packaging/check_windows_installer.py")
        DIST.mkdir(exist_ok=True)
        print(f"Built {shutil.copy(installer, DIST)} ({installer.stat().st_size / 1e6:.0f} MB)")
    _step("Installing")
    wine.run("wine", installer, "/S")
    _step("Done")


def test(wine: Wine, arguments: argparse.Namespace) -> None:
    _prepare_source(wine)
    _python(wine, _VENV_PYTHON, "-m", "pytest", *arguments.for_pytest)


def open_window(wine: Wine, arguments: argparse.Namespace) -> None:
    documents = wine.profile / "Documents"
    files = [wine.on_windows(Path(shutil.copyfile(file, documents / file.name))) for file in arguments.files]
    print(f"Windows' Documents folder is {documents}", flush=True)

    # Wine reads the scaling and the language only as it starts.
    wine.set_registry(r"HKCU\Control Panel\Desktop", "LogPixels", _DOTS_PER_INCH * arguments.scaling // 100)
    wine.shut_down()
    wine.variables |= {"DISPLAY": arguments.display, "LC_ALL": LOCALES[arguments.language]}
    authority = Path(os.environ.get("XAUTHORITY", Path.home() / ".Xauthority"))
    if authority.exists():
        shutil.copyfile(authority, wine.root / "root" / ".Xauthority")
    wine.start_up()
    # Given a colour profile, Qt calls WcsCreateIccProfile, which Wine lacks.
    for profile in wine.drive.glob("windows/system32/spool/drivers/color/*.icm"):
        profile.unlink()
    wine.run("wine", _installed(wine) / "bombeio-window.exe", *files[:1], folder=documents)


def _prepare_source(wine: Wine) -> Path:
    """Copies this checkout, as it is on disk, to drive C. The copy keeps its .venv and its build cache."""
    wine.start_up()
    _step("Copying the source, and setting up its environment")
    source = _source(wine)
    source.mkdir(exist_ok=True)
    for old in source.iterdir():
        if old.is_file():
            old.unlink()
        elif old.name not in (".venv", "build"):
            shutil.rmtree(old)
    listing = ["git", "-c", f"safe.directory={ROOT}", "ls-files", "-z", "--cached", "--others"]
    for name in subprocess.check_output([*listing, "--exclude-standard"], cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file():
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(ROOT / name, source / name)
    _python(wine, PYTHON, "packaging/environment.py", "test", "build")
    return source


def _python(wine: Wine, python: str, *arguments: str) -> None:
    wine.run("wine", python, *arguments, folder=_source(wine), variables=_BUILD_VARIABLES)


def _source(wine: Wine) -> Path:
    return wine.drive / "bombeio"


def _installed(wine: Wine) -> Path:
    return wine.profile / "AppData/Local/Programs/Bombeio"


def _step(title: str) -> None:
    print(f"\n== {title} (at {time.monotonic() - _STARTED:.0f} s)", flush=True)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=ROOT / "build/wine", help="where Wine is kept")
    parser.add_argument("--mirror", help="the mirror of Debian to set up from; by default apt's own")
    commands = parser.add_subparsers(required=True)

    building = commands.add_parser("build", help="build the installer into dist/, check it and install it")
    building.add_argument("--quick", action="store_true", help="compress lightly, and only install")
    building.set_defaults(action=build)

    opening = commands.add_parser("open", help="open the installed program, and wait until it is closed")
    opening.add_argument("files", nargs="*", type=Path, help="copied to Documents; the first is opened")
    opening.add_argument("--display", default=os.environ.get("DISPLAY", ":0"), help="a local X display")
    opening.add_argument("--scaling", type=int, default=100, choices=range(100, 301, 25), help="per cent")
    opening.add_argument("--language", default="pt_BR", choices=LOCALES, help="Windows' language")
    opening.set_defaults(action=open_window)

    testing = commands.add_parser("test", help="run pytest with Python for Windows")
    testing.add_argument("for_pytest", nargs=argparse.REMAINDER, help="the tests' paths, then any options")
    testing.set_defaults(action=test)
    return parser


def main() -> None:
    arguments = _parser().parse_args()
    if sys.platform != "linux" or os.geteuid():
        sys.exit("Run this on Linux, as root: Wine is entered by chroot.")
    if not os.environ.pop(_UNSHARED, None):
        os.execvpe(
            "unshare", ["unshare", "--mount", sys.executable, *sys.argv], os.environ | {_UNSHARED: "1"}
        )
    wine = Wine(arguments.folder.resolve())
    if arguments.action is open_window and not _installed(wine).exists():
        sys.exit(f"Bombeio is not installed in {wine.folder}. Run `build` first.")
    wine.folder.mkdir(parents=True, exist_ok=True)
    with (wine.folder / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            sys.exit(f"Another run is using {wine.folder}. Close its window, or wait for it to end.")
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that Wine is shut down then too
        with wine.entered(arguments.mirror):
            wine.set_up()
            arguments.action(wine, arguments)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("Stopped.")
