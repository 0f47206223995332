"""The kernel's cache. A copy of the finished kernel stands in for the compiler, which takes many seconds."""

import ast
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from desktopapp.locations import cache_folder
from desktopapp.optimiser.search import compiled, records
from desktopapp.optimiser.tuning import kernel as tuning


@pytest.fixture
def cached(tmp_path, monkeypatch):
    """Where the kernel belongs in a new user's cache."""
    finished = cache_folder() / compiled._file_name()

    def compiler(command, **_):
        shutil.copy(finished, Path(*command[-2:]))
        return SimpleNamespace(poll=lambda: 0)

    monkeypatch.setenv("BOMBEIO_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(compiled.subprocess, "Popen", compiler)
    monkeypatch.setattr(compiled, "_compiler", None)
    monkeypatch.setattr(compiled, "_spare_folder", None)
    return cache_folder() / finished.name


def test_damaged_machine_code_is_never_run_but_made_again(cached, monkeypatch):
    assert compiled.kernel() is None
    sound = cached.read_bytes()
    cached.write_bytes(sound[:-100])
    monkeypatch.setattr(compiled, "_compiler", None)
    assert compiled.kernel() is None
    assert callable(compiled.kernel())
    assert cached.read_bytes() == sound


@pytest.mark.parametrize(
    "spoil",
    [lambda path: path.parent.write_text("a file"), lambda path: path.mkdir(parents=True)],
    ids=["a file for its folder", "a folder for its file"],
)
def test_a_cache_that_cannot_be_used_still_gives_a_kernel(cached, spoil):
    spoil(cached)
    assert compiled.kernel() is None
    assert callable(compiled.kernel())


def test_a_compiler_that_fails_is_tried_once_more_elsewhere(cached, monkeypatch):
    monkeypatch.setattr(compiled.subprocess, "Popen", lambda *_, **__: SimpleNamespace(poll=lambda: 1))
    assert [compiled.kernel(), compiled.kernel()] == [None, None]
    with pytest.raises(compiled.KernelUnavailable, match="could not be made"):
        compiled.kernel()


def test_a_compiler_that_cannot_start_only_leaves_the_search_out(cached, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError("blocked by policy")

    monkeypatch.setattr(compiled.subprocess, "Popen", refuse)
    with pytest.raises(compiled.KernelUnavailable, match="blocked by policy"):
        compiled.kernel()


@pytest.mark.parametrize(("module", "name"), [(records, "TOLERANCE"), (tuning, "LONGEST_RUN")])
def test_another_value_of_a_constant_makes_another_file(monkeypatch, module, name):
    before = compiled._file_name()
    monkeypatch.setattr(module, name, 2 * getattr(module, name))
    assert compiled._file_name.__wrapped__() != before


def test_the_kernel_imports_only_what_its_file_name_covers():
    sources = Path(compiled.__file__).parent.glob("kernel/*.py")
    nodes = [node for source in sources for node in ast.walk(ast.parse(source.read_text("utf-8")))]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    outside = {name for name in modules if name.startswith("desktopapp") and ".search.kernel." not in name}
    assert outside == {records.__name__, tuning.__name__}
