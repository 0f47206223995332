"""Stopping, time limits and a CBC that misbehaves: the best schedule is kept, and nothing is left behind."""

import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import psutil
import pytest

from desktopapp.api import InvalidPlan, Options, Scenario, Status, assess, describe, solve
from desktopapp.domain.plan import Plan
from desktopapp.optimiser.deadline import Interrupted
from desktopapp.optimiser.exact.branch import Branch
from desktopapp.optimiser.process import SolverProcess
from desktopapp.optimiser.solvers import cbc
from desktopapp.optimiser.solvers.programme import Answer
from desktopapp.optimiser.tuning import run as tuning
from tests.optimiser.cases import CASES, EXPECTED, case, running_cbcs, solve_until

needs_shell = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for CBC is a shell script")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    folder = tmp_path / "pasta temporária de ação"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    for variable in ("TMPDIR", "TEMP", "TMP"):
        monkeypatch.setenv(variable, str(folder))
    return folder


@pytest.fixture
def solver_process():
    process = SolverProcess()
    yield process
    process.close()


def wait_for(condition):
    give_up = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < give_up
        time.sleep(0.02)
    return found


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_it_works_in_a_temporary_folder_with_spaces_and_accents(scratch):
    result = solve(case("steady-4"))
    assert (result.status, result.problems) == (Status.OPTIMAL, ())
    assert list(scratch.iterdir()) == []


def test_a_folder_that_is_held_for_a_moment_is_still_removed(scratch, monkeypatch):
    remove, refused = shutil.rmtree, set()

    def refuse_once(folder, **options):
        if folder in refused:
            remove(folder, **options)
        refused.add(folder)

    monkeypatch.setattr(shutil, "rmtree", refuse_once)
    solve(case("steady-4"))
    assert refused and list(scratch.iterdir()) == []


def test_stopping_keeps_the_best_so_far_and_leaves_nothing(scratch):
    result = solve_until(case("second-week-1"), lambda _: running_cbcs())
    assert result.status is assess(result.scenario).status is Status.FEASIBLE
    assert running_cbcs() == []
    assert list(scratch.iterdir()) == []


def test_progress_only_improves_and_its_bound_is_never_above_the_optimum():
    reports = []
    solve(case("peak-1"), on_progress=reports.append)
    costs = [report.cost for report in reports if report.status in (Status.FEASIBLE, Status.OPTIMAL)]
    assert costs == sorted(costs, reverse=True)
    assert max(report.bound for report in reports) == pytest.approx(EXPECTED["peak-1"]["objective"])


def test_a_bound_that_the_solver_gives_as_time_runs_out_is_kept(monkeypatch):
    def answer_at_the_limit(programme, _cutoff):
        deadline = programme.deadline
        wait_for(lambda: deadline.stopped or deadline.remaining < -0.1)
        if deadline.stopped:
            raise Interrupted
        return Answer(False, 400_000)

    monkeypatch.setattr(cbc, "solve", answer_at_the_limit)
    monkeypatch.setattr(tuning, "LAST_BOUND_SECONDS", 60)
    monkeypatch.setattr(Branch, "split", lambda *_: None)
    assert solve(case("steady-4"), Options(time_limit=2)).bound == 400_000


def test_when_time_runs_out_the_closest_schedule_is_returned():
    result = solve(case("second-week-2"), Options(time_limit=1))
    assert (result.status, result.first_schedule_seconds) == (Status.UNKNOWN, None)
    assert assess(result.scenario).replay.batches


@pytest.mark.parametrize(
    ("script", "complaint"),
    [
        (None, "is missing from"),
        pytest.param("kill -SEGV $$", "crashed with code -11", marks=needs_shell),
        pytest.param("exec sleep 600", "did not answer within the time limit", marks=needs_shell),
        pytest.param("exit 0", "makes no sense", marks=needs_shell),
        pytest.param("printf 'Optimal\\n\\377 banana' > answer.txt", "makes no sense", marks=needs_shell),
        pytest.param("printf 'Optimal\\n0 x0 nan 0' > answer.txt", "makes no sense", marks=needs_shell),
        pytest.param("echo 'Optimal - objective value 0' > answer.txt", "makes no sense", marks=needs_shell),
    ],
)
def test_a_failing_cbc_is_reported_and_the_schedule_is_kept(
    script, complaint, tmp_path, monkeypatch, scratch
):
    stand_in = tmp_path / "cbc"
    if script:
        stand_in.write_text(f"#!/bin/sh\n{script}\n")
        stand_in.chmod(0o755)
    monkeypatch.setenv("BOMBEIO_CBC", str(stand_in))
    monkeypatch.setattr("desktopapp.optimiser.tuning.exact.LEAST_TURN", 60)  # so the time limit ends it
    result = solve(
        case("steady-4"), Options(time_limit=2) if "time limit" in complaint else Options(effort=0.5)
    )
    assert result.status is Status.FEASIBLE
    assert [complaint in describe(problem) for problem in result.problems] == [True]
    assert list(scratch.iterdir()) == []


@needs_shell
def test_a_cbc_that_denies_a_known_schedule_proves_nothing(tmp_path, monkeypatch):
    stand_in = tmp_path / "cbc"
    stand_in.write_text("#!/bin/sh\necho 'Infeasible - objective value 0' > answer.txt\n")
    stand_in.chmod(0o755)
    monkeypatch.setenv("BOMBEIO_CBC", str(stand_in))
    result = solve(case("steady-4"), Options(effort=0.5))
    assert (result.status, result.bound) == (Status.FEASIBLE, 0)
    assert ["makes no sense" in describe(problem) for problem in result.problems] == [True]


def test_cbc_dies_with_a_killed_program():
    command = [sys.executable, "-m", "desktopapp", "solve", str(CASES / "steady-1.xlsx"), "--model", "paper"]
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], stdout=subprocess.DEVNULL) as program:
        solvers = wait_for(lambda: running_cbcs(psutil.Process(program.pid)))
        program.kill()
    assert wait_for(lambda: all(map(is_gone, solvers)))


def test_folders_abandoned_by_a_killed_program_are_removed_later(scratch):
    for name in ("bombeio-cbc-old", "bombeio-cbc-in-use", "someone-elses"):
        (scratch / name).mkdir()
        if "use" not in name:
            os.utime(scratch / name, (0, 0))
    cbc.remove_abandoned_folders()
    assert {folder.name for folder in scratch.iterdir()} == {"bombeio-cbc-in-use", "someone-elses"}


def test_the_solver_process_passes_on_refusals_and_then_solves(solver_process):
    with pytest.raises(InvalidPlan):
        solver_process.solve(Scenario(Plan()))
    assert solver_process.solve(case("steady-4")).cost == EXPECTED["steady-4"]["objective"]


def test_the_solver_process_gives_way_to_the_window(solver_process):
    solver_process.solve(case("steady-4"))
    lowered = psutil.BELOW_NORMAL_PRIORITY_CLASS if sys.platform == "win32" else min(19, os.nice(0) + 10)
    assert psutil.Process(solver_process._process.pid).nice() == lowered


def test_the_solver_process_can_be_stopped(solver_process, scratch):
    stop = threading.Event()

    def stop_once_valid(result):
        if result.status is Status.FEASIBLE:
            stop.set()

    result = solver_process.solve(case("second-week-1"), on_progress=stop_once_valid, stop=stop)
    assert (result.status, result.problems) == (Status.FEASIBLE, ())
    assert running_cbcs() == []


def test_a_killed_solver_process_leaves_its_best_schedule_and_is_replaced(solver_process):
    def kill_once_valid(result):
        if result.status is Status.FEASIBLE:
            solver_process._process.kill()

    result = solver_process.solve(case("second-week-1"), on_progress=kill_once_valid)
    assert result.status is Status.FEASIBLE
    assert ["stopped unexpectedly" in describe(problem) for problem in result.problems] == [True]
    assert solver_process.solve(case("steady-4")).status is Status.OPTIMAL
