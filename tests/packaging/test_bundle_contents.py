import importlib
import re
import shutil
import sys
import tomllib
from itertools import chain
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "packaging")
    return importlib.import_module


@pytest.mark.parametrize(
    ("name", "needed"),
    [
        ("PySide6/plugins/platforms/qwindows.dll", True),
        ("PySide6/plugins/platforms/qoffscreen.dll", True),
        ("PySide6/plugins/styles/qmodernwindowsstyle.dll", True),
        ("PySide6/plugins/tls/qschannelbackend.dll", False),
        ("PySide6/translations/qtbase_pt_BR.qm", True),
        ("PySide6/Qt6PrintSupport.dll", True),
        ("PySide6/Qt6Quick.dll", False),
        ("PySide6/opengl32sw.dll", False),
        ("PySide6/MSVCP140.dll", True),
        ("PySide6/Qt/plugins/platforminputcontexts/libcomposeplatforminputcontextplugin.so", True),
        ("PySide6/Qt/plugins/platforms/libqvnc.so", False),
        ("PySide6/Qt/translations/qtbase_de.qm", False),
        ("PySide6/Qt/lib/libQt6Network.so.6", False),
        ("desktopapp/resources/translations/pt_BR/sentences.toml", True),
    ],
)
def test_trimming_keeps_what_each_system_needs(script, name, needed):
    assert script("contents").is_needed((name, f"site-packages/{name}", "BINARY")) is needed


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has system libraries to leave out")
@pytest.mark.parametrize(
    ("name", "needed"),
    [("libffi.so.8", True), ("libxcb-cursor.so.0", True), ("libstdc++.so.6", False), ("libxcb.so.1", False)],
)
def test_libraries_that_must_match_the_machine_are_left_to_it(script, name, needed):
    assert script("contents").is_needed((name, f"/usr/lib/x86_64-linux-gnu/{name}", "BINARY")) is needed


def test_each_bundled_part_brings_its_licence(script, tmp_path):
    pytest.importorskip("PyInstaller")
    modules = (
        "PySide6.QtCore",
        "numpy.linalg",
        "pulp",
        "holidays.countries.brazil",
        "json",
        "desktopapp.cli",
    )
    script("notices").write_notices([(name, "", "PYMODULE") for name in modules], tmp_path)
    texts = {
        folder.name.lower(): "".join(file.read_text(encoding="utf-8") for file in folder.iterdir())
        for folder in tmp_path.iterdir()
        if folder.is_dir()
    }
    assert texts.keys() == {
        *("holidays", "numpy", "pulp", "pyside6_essentials"),
        *("cbc", "liberation-sans", "numba", "pyinstaller", "python"),
    }
    assert "Eclipse Public License - v 1.0" in texts["cbc"]
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in texts["pyside6_essentials"]
    assert "AMPL Optimization" in texts["cbc"]
    assert all(
        name in texts["pyside6_essentials"]
        for name in ("University of Cambridge", "The FreeType Project LICENSE")
    )
    assert re.search(r"^CBC 2\.\d+", (tmp_path / "README.txt").read_text(encoding="utf-8"), re.MULTILINE)
    assert "NumPy Developers" in texts["numpy"]


def test_a_part_without_a_licence_stops_the_build(script, tmp_path, monkeypatch):
    notices = script("notices")
    monkeypatch.setattr(notices, "_python", lambda: notices.Part("Python", "3", ()))
    with pytest.raises(SystemExit, match="No licence text was found for: Python"):
        notices.write_notices([], tmp_path)


@pytest.mark.skipif(not shutil.which("makensis"), reason="needs NSIS")
def test_the_windows_installer_compiles_without_warnings(script, tmp_path):
    bundle = tmp_path / "pasta de instalação"
    bundle.mkdir()
    (bundle / "bombeio-window.exe").write_bytes(b"stand-in")
    installer = script("installers").build_windows_installer(bundle, tmp_path).read_bytes()
    assert installer.startswith(b"MZ")
    assert b'level="asInvoker"' in installer


def test_all_that_the_project_asks_for_is_pinned_to_a_version_that_it_allows(script):
    environment = script("environment")
    project = tomllib.loads((environment.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pins = environment.pinned_versions()
    for wanted in map(
        Requirement, chain(project["dependencies"], *project["optional-dependencies"].values())
    ):
        versions = pins[canonicalize_name(wanted.name)]
        assert all(version in wanted.specifier for version in versions), wanted
    assert {"pefile", "pywin32-ctypes"} <= pins.keys()  # which PyInstaller needs only on Windows
    assert "://" not in environment.PINS.read_text(encoding="utf-8")


def test_no_installer_is_built_from_other_versions(script, tmp_path, monkeypatch):
    environment = script("environment")
    monkeypatch.setattr(environment, "PINS", tmp_path / "pins.txt")
    environment.PINS.write_text(f"pytest=={pytest.__version__}\nnot-installed==1 ; sys_platform == 'win32'\n")
    environment.insist_on_pins()
    environment.PINS.write_text("pyside6-essentials==5.0\n")
    with pytest.raises(SystemExit, match="pyside6-essentials 6"):
        environment.insist_on_pins()


def test_qts_notices_are_those_of_the_version_that_is_shipped(script):
    environment = script("environment")
    [version] = environment.pinned_versions()["pyside6-essentials"]
    notices = (environment.ROOT / "packaging/licences/Qt-third-parties.txt").read_text(encoding="utf-8")
    assert notices.splitlines()[0].endswith(f"Qt {version.rpartition('.')[0]}"), "see docs/releasing.md"
