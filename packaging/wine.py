"""A Windows 10 under Wine, with Python, kept in one folder and set up on first use.

Qt needs Wine 10, so the folder holds a small Debian 13 that has it, entered by chroot. Packages come from the
sources that this machine's apt, micromamba and pip are set to use.
"""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any
from zipfile import ZipFile

from environment import pinned_versions

_DEBIAN = "trixie"
_DEBIAN_PACKAGES = (
    *("wine", "wine64", "fonts-wine", "fonts-liberation", "locales", "nsis", "binutils-mingw-w64-x86-64"),
    *("libxrandr2", "libxrender1", "libxcursor1", "libxi6", "libxfixes3", "libxcomposite1", "libxinerama1"),
)
_SWITCHED_OFF = ("mscoree", "mshtml", "winemenubuilder.exe", "winedbg.exe", "winewayland.drv")
_PYTHON = "3.11"
_ICU = "78"
_FONT = "Liberation Sans"
_BUILD_BACKEND = ("hatchling", "editables", "setuptools")
LOCALES = {"pt_BR": "pt_BR.UTF-8", "en": "en_US.UTF-8"}
PYTHON = r"C:\Python\python.exe"


class Wine:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.root = folder / "debian"
        self.drive = self.root / "windows" / "drive_c"
        self.profile = self.drive / "users" / "root"
        self.variables = {
            "PATH": "/usr/sbin:/usr/bin",
            "HOME": "/root",
            "LC_ALL": "C.UTF-8",
            "WINEPREFIX": "/windows",
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": f"{','.join(_SWITCHED_OFF)}=;ucrtbase=native,builtin",
        }

    @contextmanager
    def entered(self, mirror: str | None = None) -> Iterator[None]:
        """Call it in a mount namespace of this process's own, so that no mount outlasts the process."""
        self._once("debian", _DEBIAN, lambda: self._bootstrap(mirror or _debian_mirror()))
        for shared in ("proc", "sys", "dev", "tmp/.X11-unix"):
            if Path("/", shared).exists():
                (self.root / shared).mkdir(exist_ok=True)
                subprocess.run(["mount", "--rbind", f"/{shared}", self.root / shared], check=True)
        self._once("wine", " ".join((*_DEBIAN_PACKAGES, *LOCALES.values())), self._install_wine)
        try:
            yield
        finally:
            self.shut_down()

    def set_up(self) -> None:
        self._once("windows", "win10", self._create_windows)
        self._once("fonts", _FONT, self._replace_tahoma)
        self._once("python", _PYTHON, self._install_python)
        pins = [f"{name}=={max(versions)}" for name, versions in pinned_versions().items()]
        self._once("wheels", " ".join(pins), lambda: self._download_wheels(pins))
        self._once("icu", " ".join((_ICU, *(pin for pin in pins if "pyside" in pin))), self._install_icu)

    def start_up(self) -> None:
        """Or else Wine would shut down after each program, and take seconds to start the next."""
        # These leave processes behind, which would keep a pipe open for good.
        self._run_silently("wineserver", "--persistent")
        self._run_silently("wine", "wineboot")

    def shut_down(self) -> None:
        for request in ("--kill", "--wait"):
            subprocess.run(self._command("wineserver", request), env=self.variables)

    def run(
        self, *command: str | Path, folder: Path | None = None, variables: dict[str, str] | None = None
    ) -> None:
        """Runs a command of the Debian inside. A `Path` is given as it is seen from outside."""
        # Python for Windows cannot start under Wine if its streams are files.
        with subprocess.Popen(
            self._command(*command, folder=folder),
            env=self.variables | (variables or {}),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        ) as process:
            assert process.stdin and process.stdout
            process.stdin.close()
            try:
                for line in process.stdout:
                    print(line.decode(errors="replace").rstrip(), flush=True)
            except KeyboardInterrupt:
                process.kill()
                raise
        if process.returncode:
            sys.exit(f"FAILED with status {process.returncode}: {' '.join(map(str, command))}")

    def set_registry(self, key: str, name: str, value: str | int) -> None:
        kind = "REG_DWORD" if isinstance(value, int) else "REG_SZ"
        self._run_silently("wine", "reg", "add", key, "/v", name, "/t", kind, "/d", str(value), "/f")

    def inside(self, path: Path) -> PurePosixPath:
        return PurePosixPath("/", path.relative_to(self.root))

    def on_windows(self, path: Path) -> str:
        return "\\".join(("C:", *path.relative_to(self.drive).parts))

    def _run_silently(self, *command: str) -> None:
        streams: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        subprocess.run(self._command(*command), env=self.variables, check=True, **streams)

    def _command(self, *command: str | Path, folder: Path | None = None) -> list[str]:
        words = [str(self.inside(word)) if isinstance(word, Path) else word for word in command]
        return ["chroot", str(self.root), "env", f"--chdir={self.inside(folder or self.root)}", *words]

    def _once(self, step: str, wishes: str, action: Callable[[], None]) -> None:
        record = self.folder / "done" / step
        if not record.exists() or record.read_text(encoding="utf-8") != wishes:
            print(f"== Setting up: {step}", flush=True)
            action()
            record.parent.mkdir(exist_ok=True)
            record.write_text(wishes, encoding="utf-8")

    def _bootstrap(self, mirror: str) -> None:
        command = [_tool("debootstrap"), "--variant=minbase", _DEBIAN, str(self.root), mirror]
        subprocess.run(command, env=os.environ | _apt_proxy(), check=True)

    def _install_wine(self) -> None:
        for name in ("resolv.conf", "hosts"):
            shutil.copyfile(Path("/etc", name), self.root / "etc" / name)
        variables = {"DEBIAN_FRONTEND": "noninteractive", **_apt_proxy()}
        for request in (("update",), ("install", "--yes", "--no-install-recommends", *_DEBIAN_PACKAGES)):
            self.run("apt-get", "-qq", *request, variables=variables)
        for locale in LOCALES.values():
            self.run("localedef", "-i", locale.partition(".")[0], "-f", "UTF-8", locale)

    def _create_windows(self) -> None:
        self.drive.parent.mkdir(exist_ok=True)
        self.start_up()
        self.run("wine", "winecfg", "-v", "win10")
        self.shut_down()

    def _replace_tahoma(self) -> None:
        """Wine's own Tahoma, the font of its windows, cuts the accents off."""
        for font in self.root.glob("usr/share/**/tahoma*.ttf"):
            font.unlink()
        self.start_up()
        self.set_registry(r"HKCU\Software\Wine\Fonts\Replacements", "Tahoma", _FONT)
        self.shut_down()

    def _install_python(self) -> None:
        python = self.drive / "Python"
        self._from_conda(python, f"python={_PYTHON}")
        # micromamba puts pip where Linux has it, and Wine would take that `lib` for `Lib`.
        shutil.rmtree(python / "lib", ignore_errors=True)
        # The name that python.org's Python gives it, and that notices.py looks for.
        shutil.copyfile(python / "LICENSE_PYTHON.txt", python / "LICENSE.txt")
        # NumPy calls crealf, which Wine's own C library lacks.
        shutil.copyfile(python / "ucrtbase.dll", self.drive / "windows/system32/ucrtbase.dll")

    def _download_wheels(self, pins: list[str]) -> None:
        wheels = self.drive / "wheels"
        shutil.rmtree(wheels, ignore_errors=True)
        download = [sys.executable, "-m", "pip", "download", "--quiet", "--dest", str(wheels)]
        download += ["--platform", "win_amd64", "--python-version", _PYTHON, "--only-binary=:all:"]
        subprocess.run([*download, "--no-deps", *pins], check=True)
        subprocess.run([*download, *_BUILD_BACKEND], check=True)

    def _install_icu(self) -> None:
        """Windows has an icuuc.dll, which Qt needs and Wine lacks. Ours forwards to ICU's own build."""
        icu, system = self.drive / "icu", self.drive / "windows/system32"
        self._from_conda(icu, "--no-deps", f"icu={_ICU}")
        for name in (f"icuuc{_ICU}.dll", f"icudt{_ICU}.dll"):
            shutil.copyfile(icu / "Library/bin" / name, system / name)
        with ZipFile(next(self.drive.glob("wheels/[Pp]y[Ss]ide6_[Ee]ssentials-*.whl"))) as wheel:
            qt = wheel.read("PySide6/Qt6Core.dll")
        needed = {name.decode() for name in re.findall(rb"(?<=\0)(?:ucnv|UCNV)_\w+(?=\0)", qt)}
        lines = [f"{name} = icuuc{_ICU}.{name}_{_ICU}" for name in sorted(needed)]
        (icu / "icuuc.def").write_text("\n".join(["LIBRARY icuuc.dll", "EXPORTS", *lines, ""]), "ascii")
        self.run(
            "x86_64-w64-mingw32-ld", "--shared", "-e", "0", "-o", system / "icuuc.dll", icu / "icuuc.def"
        )

    def _from_conda(self, prefix: Path, *wishes: str) -> None:
        shutil.rmtree(prefix, ignore_errors=True)
        command = [
            _tool("micromamba"),
            "create",
            "--yes",
            "--quiet",
            "--always-copy",
            "--prefix",
            str(prefix),
        ]
        subprocess.run([*command, "--platform", "win-64", "--channel", "conda-forge", *wishes], check=True)


def _tool(name: str) -> str:
    return shutil.which(name) or sys.exit(
        f"Setting up Wine needs {name}. Install it, and put it on the path."
    )


def _debian_mirror() -> str:
    command = [_tool("apt-get"), "indextargets", "--format", "$(REPO_URI)", "Label: Debian"]
    if mirrors := subprocess.check_output(command, text=True).split():
        return mirrors[0]
    sys.exit("apt knows no mirror of Debian. Run apt-get update, or name one with --mirror.")


def _apt_proxy() -> dict[str, str]:
    command = [_tool("apt-config"), "dump", "--no-empty", "--format", "%v%n", "Acquire::http::Proxy"]
    proxies = [*subprocess.check_output(command, text=True).split(), os.environ.get("http_proxy")]
    return {"http_proxy": proxies[0]} if proxies[0] else {}
