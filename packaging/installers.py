"""Wraps the bundle in a .deb or a Windows installer."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path, PurePath

from environment import ROOT

from desktopapp import __version__

HERE = ROOT / "packaging"
ICONS = ROOT / "resources" / "icons"
# Qt uses it only on a desktop that has GTK, so it must not make the package depend on GTK.
_OPTIONAL_PLUGIN = "libqgtk3.so"


def build_windows_installer(bundle: Path, folder: Path) -> Path:
    installer = windows_installer_in(folder)
    usual_place = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    makensis = shutil.which("makensis") or shutil.which("makensis", path=usual_place)
    if not makensis:
        sys.exit("The Windows installer is compiled by NSIS 3. Install it, and put makensis on the path.")
    subprocess.run([makensis, *makensis_arguments(ROOT, bundle, installer)], check=True)
    return installer


def windows_installer_in(folder: Path) -> Path:
    return folder / f"bombeio-{__version__}-setup.exe"


def makensis_arguments(source: PurePath, bundle: PurePath, installer: PurePath) -> list[str]:
    icon = source / "resources/icons/bombeio.ico"
    values = {"VERSION": __version__, "BUNDLE": bundle, "ICON": icon, "INSTALLER": installer}
    defines = [f"-D{name}={value}" for name, value in values.items()]
    return ["-V2", "-WX", "-INPUTCHARSET", "UTF8", *defines, str(source / "packaging/windows/installer.nsi")]


def build_deb(bundle: Path, folder: Path) -> Path:
    if not shutil.which("dpkg-shlibdeps"):
        sys.exit("The .deb is built with Debian's tools:  sudo apt-get install dpkg-dev")
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    deb = folder / f"bombeio_{__version__}_{architecture}.deb"
    with tempfile.TemporaryDirectory() as scratch:
        tree = Path(scratch, "debian", "bombeio")
        _lay_out(bundle, tree)
        files = [path for path in tree.rglob("*") if path.is_file() and not path.is_symlink()]
        control = (HERE / "linux" / "control.in").read_text(encoding="utf-8")
        control = control.format(
            version=__version__,
            architecture=architecture,
            maintainer=os.environ.get("BOMBEIO_MAINTAINER", "Bombeio"),
            kilobytes=sum(file.stat().st_size for file in files) // 1024,
            libraries=_library_packages(files, tree),
        )
        (tree / "DEBIAN" / "control").write_text(control, encoding="utf-8")
        # Whatever the builder's umask, every user must be able to run it.
        subprocess.run(["chmod", "-R", "u=rwX,go=rX", tree], check=True)
        subprocess.run(["dpkg-deb", "--root-owner-group", "-Zxz", "-z1", "--build", tree, deb], check=True)
    return deb


def _lay_out(bundle: Path, tree: Path) -> None:
    shutil.copytree(bundle, tree / "opt/bombeio", symlinks=True)
    copies = {
        "usr/share/applications/bombeio.desktop": HERE / "linux" / "bombeio.desktop",
        "usr/share/icons/hicolor/256x256/apps/bombeio.png": ICONS / "bombeio.png",
        "usr/share/icons/hicolor/scalable/apps/bombeio.svg": ICONS / "bombeio.svg",
    }
    links = {
        "usr/bin/bombeio": "/opt/bombeio/bombeio",
        "usr/share/doc/bombeio/licences": "/opt/bombeio/licences",
    }
    for name in (*copies, *links, "DEBIAN/control"):
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
    for name, source in copies.items():
        shutil.copyfile(source, tree / name)
    for name, target in links.items():
        (tree / name).symlink_to(target)


def _library_packages(files: list[Path], tree: Path) -> str:
    """The system packages that the programs and libraries really link to, with their least versions."""
    programs = [file for file in files if _is_elf(file) and file.name != _OPTIONAL_PLUGIN]
    (tree.parent / "control").write_text("Source: bombeio\n\nPackage: bombeio\nArchitecture: any\n", "utf-8")
    private = [f"-l{folder}" for folder in {program.parent for program in programs}]
    command = ["dpkg-shlibdeps", "-O", "--warnings=0", *private, *map(str, programs)]
    found = subprocess.run(command, cwd=tree.parent.parent, capture_output=True, text=True)
    if found.returncode:
        sys.exit(f"A library that the bundle needs is not installed on this machine:\n{found.stderr}")
    return found.stdout.strip().removeprefix("shlibs:Depends=")


def _is_elf(file: Path) -> bool:
    with file.open("rb") as stream:
        return stream.read(4) == b"\x7fELF"
