"""Runs the CBC that PuLP ships. PuLP's own runner cannot be stopped, and fails on a path with a space."""

import contextlib
import math
import os
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from pulp.apis import coin_api

from desktopapp.domain.problems import Message
from desktopapp.optimiser import clock
from desktopapp.optimiser.deadline import Alarm, Deadline, Interrupted
from desktopapp.optimiser.solvers import child_process
from desktopapp.optimiser.solvers.programme import NONSENSE, Answer, Programme, SolverFailure
from desktopapp.optimiser.tuning import run as tuning

_FOLDER_PREFIX = "bombeio-cbc-"
_ABANDONED_AFTER = 24 * 3600  # seconds
_GRACE = 1.0  # seconds past the time limit before CBC counts as hung
_LAST_MOMENT = 0.02  # seconds by which its clock and ours may differ
_POLL = 0.003
_REMOVAL_PAUSES = (0, 0.01, 0.04, 0.15)  # seconds; Windows holds the folder for a moment after CBC ends
# Preprocessing can report a false optimum or a false infeasibility, and here infeasibility is the proof.
_FULL = ("-preprocess", "off")
# Cuts and heuristics cost the small models several times what they save, but for one pass of probing.
_PROBING = ("-probing", "on", "-passCuts", "1", "-passTreeCuts", "1")
_LEAN = (*_FULL, "-cuts", "off", "-heuristics", "off", *_PROBING, "-trust", "3")
_WRITE_ANSWER = ("-printingOptions", "all", "-solution", "answer.txt")
_LOG_NODES = ("-log", "3", "-slog", "0")
_NODE = re.compile(rb"^Cbc0015I Node (\d+) ", re.MULTILINE)
_ITERATIONS = re.compile(rb"^Total iterations: +(\d+)", re.MULTILINE)
_PROVED_BY_BOUNDS = re.compile(r"^Problem is infeasible", re.MULTILINE)
_HUNG = Message("The solver (CBC) did not answer within the time limit and was stopped.")


def executable() -> Path:
    """BOMBEIO_CBC names another CBC to use."""
    if chosen := os.environ.get("BOMBEIO_CBC"):
        return Path(chosen)
    shipped = Path(coin_api.COIN_CMD.executableExtension(coin_api.pulp_cbc_path))
    # PuLP looks for an ARM build on Windows and macOS too, but has none. Both can run the x86-64 one.
    if shipped.parent.name == "arm64" and not shipped.is_file():
        return shipped.parents[1] / "i64" / shipped.name
    return shipped


def solve(programme: Programme, cutoff: float = math.inf) -> Answer:
    if trivial := programme.answer_without_solver(cutoff):
        return trivial
    options: tuple[str, ...] = _FULL if programme.loose else _LEAN
    deadline, problem = programme.deadline, programme.finished_problem()
    try:
        with _private_folder() as folder:
            problem.writeMPS(str(folder / "model.mps"))
            if programme.branch_first or programme.branch_next:
                (folder / "first.csv").write_text(_priorities(programme), encoding="ascii")
                options += ("-priorityIn", "first.csv")
            if programme.any_will_do:
                options += ("-maxSolutions", "1")
            deadline.check()
            seconds = deadline.remaining
            if clock.counts_work():
                seconds, options = math.inf, (*options, *_LOG_NODES, "-maxNodes", str(programme.most_nodes))
            command = arguments(seconds, cutoff - programme.objective.constant, options)
            code, log = _run(command, folder, programme)
            if code:
                # CBC 2.10 crashes on writing the answer when tightening bounds has proved infeasibility.
                if _PROVED_BY_BOUNDS.search(_run(command[: -len(_WRITE_ANSWER)], folder, programme)[1]):
                    return Answer(True, cutoff)
                raise SolverFailure(Message("The solver (CBC) crashed with code {code}.", code=str(code)))
            solution = folder / "answer.txt"
            text = solution.read_text(encoding="ascii", errors="replace") if solution.exists() else ""
    except OSError as failure:
        reason = failure.strerror or str(failure)
        raise SolverFailure(
            Message("The solver (CBC) could not be run: {reason}.", reason=reason)
        ) from failure
    return _answer(programme, text, log, cutoff)


def arguments(seconds: float, cutoff: float, options: Sequence[str] = _LEAN) -> list[str]:
    """Relative ASCII names and one thread, which is what works on Windows."""
    limits = ["-timeMode", "elapsed", "-seconds", f"{min(1e6, max(0.05, seconds)):.2f}"]
    if math.isfinite(cutoff):
        limits += ["-cutoff", f"{cutoff:.6f}"]
    return ["model.mps", *limits, *options, "-solve", *_WRITE_ANSWER]


def _priorities(programme: Programme) -> str:
    """The lowest number comes first, and a variable that is not listed has 1000."""
    groups = enumerate((programme.branch_first, programme.branch_next), 1)
    return "name,priority\n" + "".join(f"{each.name},{rank}\n" for rank, group in groups for each in group)


def remove_abandoned_folders() -> None:
    """A killed program cannot tidy up after itself, so a later one does."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_FOLDER_PREFIX}*"):
        with contextlib.suppress(OSError):
            if time.time() - folder.stat().st_mtime > _ABANDONED_AFTER:
                shutil.rmtree(folder)


@contextlib.contextmanager
def _private_folder() -> Iterator[Path]:
    folder = Path(tempfile.mkdtemp(prefix=_FOLDER_PREFIX))
    try:
        yield folder
    finally:
        for pause in _REMOVAL_PAUSES:
            time.sleep(pause)
            shutil.rmtree(folder, ignore_errors=True)
            if not folder.exists():
                break


def _run(options: list[str], folder: Path, programme: Programme) -> tuple[int, str]:
    program = executable().absolute()
    if not program.is_file():
        raise SolverFailure(
            Message(
                "The solver (CBC) is missing from {path}. Install Bombeio again, and see whether an "
                "antivirus removed it. To use another CBC, set BOMBEIO_CBC to its path.",
                path=str(program),
            )
        )
    log = folder / "log.txt"
    with log.open("wb") as output:
        process = child_process.start([str(program), *options], folder, output)
    try:
        if clock.counts_work():
            _follow(process, log, programme)
        else:
            _wait_for(process, programme.deadline)
    finally:
        process.kill()
        process.wait()
    return process.returncode, log.read_text(encoding="ascii", errors="replace")


def _wait_for(process: subprocess.Popen[bytes], deadline: Deadline) -> None:
    while process.poll() is None:
        if deadline.stopped or (deadline.remaining < -_GRACE and not deadline.is_time_limit):
            raise Interrupted
        if deadline.remaining < -_GRACE:
            raise SolverFailure(_HUNG)
        time.sleep(_POLL)


def _follow(process: subprocess.Popen[bytes], log: Path, programme: Programme) -> None:
    """Count CBC's work a tick at a time, as its log shows it, so that the other thread need not wait.

    How many ticks there are depends only on the work in all, and not on when the log is written.
    """
    deadline, counted, ended = programme.deadline, 0.0, False
    allowed = deadline.remaining  # its limit on nodes keeps it near that
    shown = min(allowed, programme.work(0, 0))
    with log.open("rb") as lines:
        unread = b""
        while not ended or counted < shown:
            with clock.working(tuning.SOLVER_TICK):
                counted, silence = counted + tuning.SOLVER_TICK, Alarm(tuning.SILENT_SOLVER_SECONDS)
                while not (ended or shown > counted or deadline.stopped):
                    if silence.is_set():
                        raise SolverFailure(_HUNG)
                    time.sleep(_POLL)
                    ended = process.poll() is not None
                    text, _, unread = (unread + lines.read()).rpartition(b"\n")
                    nodes = max(map(int, _NODE.findall(text)), default=0)
                    iterations = max(map(int, _ITERATIONS.findall(text)), default=0)
                    shown = min(allowed, max(shown, programme.work(nodes, iterations)))
            if deadline.stopped:
                raise Interrupted


def _answer(programme: Programme, solution: str, log: str, cutoff: float) -> Answer:
    verdict, *lines = solution.splitlines() or [""]
    offset = programme.objective.constant
    # CBC takes a relaxation that the time limit cuts short for an infeasible one.
    in_time = clock.counts_work() or programme.deadline.remaining > _LAST_MOMENT
    if verdict.startswith(("Infeasible", "Integer infeasible")) and "infeasible" in log.lower():
        return Answer(True, cutoff) if in_time else Answer(False, -math.inf)
    if not verdict.startswith(("Optimal", "Stopped")):
        raise SolverFailure(NONSENSE)
    finished = verdict.startswith("Optimal") and in_time
    bound = min(cutoff, _logged_bound(log) + offset)
    if not finished and ("no integer solution" in verdict or "Objective value:" not in log):
        return Answer(False, bound)
    return programme.checked(Answer(finished, bound, *_values_and_duals(lines)))


def _logged_bound(log: str) -> float:
    found = re.search(r"^Lower bound:\s+(-?[\d.]+)\s*$", log, re.MULTILINE)
    return float(found[1]) - 0.001 if found else -math.inf


def _values_and_duals(lines: list[str]) -> tuple[dict[str, float], dict[str, float]]:
    values, duals = {}, {}
    try:
        for line in lines:
            name, value, dual = line.split()[-3:]
            if name.startswith("r"):
                duals[name] = float(dual)
            else:
                values[name] = float(value)
    except ValueError as failure:
        raise SolverFailure(NONSENSE) from failure
    return values, duals
