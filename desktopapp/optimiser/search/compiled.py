"""The kernel as machine code: compiled once by Numba, kept as an object file and loaded by llvmlite.

Loading takes a tenth of the time that importing Numba and its own cache would.

`python -m desktopapp.optimiser.search.compiled [FOLDER [NAME]]` compiles it ahead of time, into the user's
cache or into FOLDER. A bundle ships FOLDER's one file, `kernel.o`, as
desktopapp/optimiser/search/kernel.o. It then needs llvmlite but neither Numba nor the kernel package.
The code suits any processor of its architecture.
"""

import atexit
import contextlib
import ctypes
import hashlib
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from desktopapp.locations import cache_folder
from desktopapp.optimiser.search import records
from desktopapp.optimiser.solvers.child_process import NO_WINDOW
from desktopapp.optimiser.tuning import kernel as tuning

Kernel = Callable[..., None]  # takes the address of each array of a records.Memory

_HERE = Path(__file__).resolve().parent
_BUNDLED = "kernel.o"
_ENTRY = "bombeio_anneal"
_ARRAYS = len(records.DTYPES)
_lock = threading.Lock()
_compiler: subprocess.Popen[bytes] | None = None
_spare_folder: Path | None = None
_engines: list[Any] = []  # each owns the memory that its code is in


class KernelUnavailable(Exception):
    pass


def kernel() -> Kernel | None:
    """The kernel, or None while another process compiles it, which happens once after installing."""
    with _lock:
        try:
            return _load(_HERE / _BUNDLED) if getattr(sys, "frozen", False) else _cached()
        except (OSError, ImportError) as failure:  # llvmlite raises either if its library cannot be loaded
            raise KernelUnavailable(str(failure)) from failure


def _cached() -> Kernel | None:
    """A cache that cannot be used gives way to a temporary folder, which lasts as long as this process."""
    global _compiler, _spare_folder
    ended = _compiler is not None and _compiler.poll() is not None
    path = (_spare_folder or cache_folder()) / _file_name()
    with contextlib.suppress(OSError, KernelUnavailable):
        return _load(path)
    if ended and _spare_folder:
        raise KernelUnavailable(f"{path} could not be made")
    if ended or not (_compiler or _can_write(path)):
        _compiler, _spare_folder = None, Path(tempfile.mkdtemp(prefix="bombeio-kernel-"))
        atexit.register(shutil.rmtree, _spare_folder, ignore_errors=True)
        path = _spare_folder / path.name
    # It outlives a short run on purpose: otherwise a series of short runs would never finish it.
    _compiler = _compiler or subprocess.Popen(
        [sys.executable, "-m", __name__, str(path.parent.absolute()), path.name],
        cwd=_HERE.parents[2],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=NO_WINDOW,
    )
    return None


def _can_write(path: Path) -> bool:
    """Makes the folder for `path`, and removes whatever unusable file is there."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
    except OSError:
        return False
    return os.access(path.parent, os.W_OK)


@cache
def _file_name() -> str:
    """It changes with the kernel's source, and with every value that the kernel may import."""
    import llvmlite

    digest = hashlib.sha256(f"{llvmlite.__version__} {sys.platform} {platform.machine()}".encode())
    constants = [item for module in (records, tuning) for item in vars(module).items() if item[0].isupper()]
    digest.update(str((constants, list(records.Move), records.Memory._fields)).encode())
    for source in sorted(_HERE.glob("kernel/*.py")):
        digest.update(source.read_bytes())
    return f"kernel-{digest.hexdigest()[:16]}.o"


def _target_machine() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(opt=3, reloc=relocation, codemodel="jitdefault", jit=True)


@cache
def _load(path: Path) -> Kernel:
    import llvmlite.binding as llvm

    content = path.read_bytes()
    checksum, code = content[:32], content[32:]
    if hashlib.sha256(code).digest() != checksum:  # LLVM would abort the process on damaged code
        raise KernelUnavailable(f"{path} is damaged")
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * _ARRAYS)(engine.get_function_address(_ENTRY))


def _machine_code() -> bytes:
    os.environ["NUMBA_CPU_NAME"] = "generic"
    os.environ.pop("NUMBA_DISABLE_JIT", None)
    import llvmlite.binding as llvm
    import numba

    from desktopapp.optimiser.search.kernel.loop import anneal

    function = numba.cfunc(numba.void(*[numba.types.voidptr] * _ARRAYS), _nrt=True, error_model="numpy")(
        anneal
    )
    module = llvm.parse_assembly(function.inspect_llvm())
    module.get_function(function.native_name).name = _ENTRY
    for each in module.functions:
        if not each.is_declaration and each.name != _ENTRY:
            each.linkage = "internal"
    machine = _target_machine()
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    passes.getModulePassManager().run(module, passes)
    if needed := [f.name for f in module.functions if f.is_declaration and not f.name.startswith("llvm.")]:
        raise KernelUnavailable(f"The kernel must stand alone, but calls {needed}")
    return machine.emit_object(module)


def compile_to(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    code = _machine_code()
    draft = path.with_suffix(f".{os.getpid()}")
    try:
        draft.write_bytes(hashlib.sha256(code).digest() + code)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


if __name__ == "__main__":
    if sys.argv[1:]:
        compile_to(Path(sys.argv[1], *(sys.argv[2:] or [_BUNDLED])))
    elif not (cache_folder() / _file_name()).exists():
        compile_to(cache_folder() / _file_name())
