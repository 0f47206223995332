import importlib
import shutil
import sys
from pathlib import Path

import pytest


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
    modules = ("PySide6.QtCore", "numpy.linalg", "pulp", "json", "desktopapp.cli")
    script("notices").write_notices([(name, "", "PYMODULE") for name in modules], tmp_path)
    texts = {
        folder.name.lower(): "".join(file.read_text(encoding="utf-8") for file in folder.iterdir())
        for folder in tmp_path.iterdir()
        if folder.is_dir()
    }
    assert texts.keys() == {
        *("numpy", "pulp", "pyside6_essentials"),
        *("cbc", "liberation-sans", "numba", "pyinstaller", "python"),
    }
    assert "Eclipse Public License - v 1.0" in texts["cbc"]
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in texts["pyside6_essentials"]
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
