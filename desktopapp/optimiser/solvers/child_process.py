"""Starting a solver so that it shows no console and cannot outlive this process, even a killed one."""

import ctypes
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import IO

NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)


def start(arguments: list[str], folder: Path, output: IO[bytes]) -> subprocess.Popen[bytes]:
    """On Linux the child dies with the thread that started it, so that thread must wait for it."""
    before_start = None
    if sys.platform == "linux":
        before_start = _death_pact()
    with ExitStack() as stack:
        if sys.platform == "win32":
            stack.enter_context(_children_join_job())
        return subprocess.Popen(
            arguments,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            creationflags=NO_WINDOW,
            # Ctrl+C in a terminal is for us to handle: CBC would take it as a time-out.
            process_group=None if sys.platform == "win32" else 0,
            preexec_fn=before_start,
        )


def give_way() -> None:
    """Lower this process's priority, and so its solvers', so that a window stays quick while they work."""
    if sys.platform == "win32":
        _kernel32.SetPriorityClass(_THIS_PROCESS, _BELOW_NORMAL)
    else:
        os.nice(10)


if sys.platform == "linux":
    _PR_SET_PDEATHSIG = 1

    def _death_pact() -> Callable[[], None]:
        # Looked up here: between fork and exec nothing may take a lock.
        prctl, parent = ctypes.CDLL(None).prctl, os.getpid()

        def die_with_parent() -> None:
            prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
            if os.getppid() != parent:
                os._exit(1)

        return die_with_parent


if sys.platform == "win32":
    from ctypes import wintypes

    _EXTENDED_LIMIT_INFORMATION = 9
    _THIS_PROCESS = wintypes.HANDLE(-1)
    _BELOW_NORMAL = 0x4000
    _KILL_ON_JOB_CLOSE = 0x2000
    _SILENT_BREAKAWAY = 0x1000
    _starting = threading.Lock()
    _kernel32 = ctypes.WinDLL("kernel32")
    _kernel32.CreateJobObjectW.restype = wintypes.HANDLE

    class _JobLimits(ctypes.Structure):
        """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, of which only the flags are set."""

        _fields_ = (
            ("times", ctypes.c_int64 * 2),
            ("flags", wintypes.DWORD),
            ("working_set", ctypes.c_size_t * 2),
            ("processes", wintypes.DWORD),
            ("affinity", ctypes.c_size_t),
            ("classes", wintypes.DWORD * 2),
            ("io_counters", ctypes.c_uint64 * 6),
            ("memory", ctypes.c_size_t * 4),
        )

    @cache
    def _job() -> wintypes.HANDLE:
        """Windows ends the job's processes when its last handle closes, which is when we end."""
        job = wintypes.HANDLE(_kernel32.CreateJobObjectW(None, None))
        _kernel32.AssignProcessToJobObject(job, _THIS_PROCESS)
        return job

    @contextmanager
    def _children_join_job() -> Iterator[None]:
        """A child is in our job from its start: one added later would outlive a kill in between.

        At other times children leave the job, so that a program that the user opens outlives us.
        """
        with _starting:
            _set_job_flags(_KILL_ON_JOB_CLOSE)
            try:
                yield
            finally:
                _set_job_flags(_KILL_ON_JOB_CLOSE | _SILENT_BREAKAWAY)

    def _set_job_flags(flags: int) -> None:
        limits = _JobLimits(flags=flags)
        _kernel32.SetInformationJobObject(
            _job(), _EXTENDED_LIMIT_INFORMATION, ctypes.byref(limits), ctypes.sizeof(limits)
        )
