"""A solver ends with the program that started it. Nothing else that the program starts does."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil

KILLED_AS_THE_SOLVER_STARTS = """
import os, subprocess, sys
from pathlib import Path
from desktopapp.optimiser.solvers import child_process

sleeper = [sys._base_executable, "-c", "import time; time.sleep(120)"]
nowhere = open(os.devnull, "wb")
child_process.start(sleeper, Path.cwd(), nowhere)
opened_by_user = subprocess.Popen(sleeper, stdout=nowhere, stderr=nowhere)

def start_and_die(*arguments, start=subprocess.Popen, **options):
    print(start(*arguments, **options).pid, opened_by_user.pid, flush=True)
    os._exit(1)

subprocess.Popen = start_and_die
child_process.start(sleeper, Path.cwd(), nowhere)
"""


def ends_within(pid, seconds):
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(pid)
        for _ in range(seconds * 10):
            if process.status() == psutil.STATUS_ZOMBIE or psutil.wait_procs([process], timeout=0.1)[0]:
                return True
        process.kill()
        return False
    return True


def test_a_kill_just_as_the_solver_starts_ends_it_and_spares_a_program_that_the_user_opened():
    command = [sys.executable, "-c", KILLED_AS_THE_SOLVER_STARTS]
    program = subprocess.run(command, cwd=Path(__file__).parents[2], stdout=subprocess.PIPE, timeout=100)
    solver, opened_by_user = map(int, program.stdout.split())
    assert (ends_within(solver, 20), ends_within(opened_by_user, 1)) == (True, False)
