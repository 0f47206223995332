import contextlib
import json
import os
import pickle
import random
import subprocess
import sys
import threading
import time
from dataclasses import replace

import pytest

from desktopapp.api import Options, solve
from desktopapp.optimiser import clock
from desktopapp.optimiser.deadline import Deadline
from tests.optimiser.cases import CASES, case


def test_threads_that_count_work_meet_in_one_order_whichever_is_slow():
    def order(slow):
        met = []

        def work(member):
            for _ in range(4):
                with clock.working((0.3, 0.5)[member]):
                    time.sleep(0.01 * (member == slow))
                met.append(member)

        with clock.counting_work():
            clock.on_both_cores(work)
            return met, clock.now()

    assert order(0) == order(1) == ([0, 1, 0, 0, 1, 0, 1, 1], 2.0)


def test_a_thread_that_fails_does_not_leave_the_other_waiting():
    def work(member):
        clock.sleep(1)
        if member == 0:
            raise KeyError
        clock.sleep(1)

    with clock.counting_work(), pytest.raises(KeyError):
        clock.on_both_cores(work)


def test_a_busy_machine_changes_nothing_but_another_seed_does(monkeypatch):
    def answer(seed):
        result = solve(case("later-week-3"), Options(effort=0.5, seed=seed))
        return result.scenario.schedule, result.bound, result.effort

    @contextlib.contextmanager
    def held_up(seconds):
        with clock.working(seconds):
            time.sleep(random.choice((0, 0, 0.01)))
            yield

    first, other = answer(0), answer(1)
    monkeypatch.setattr(Deadline, "spending", staticmethod(held_up))
    assert answer(0) == first
    assert other[0] != first[0]


def test_two_programs_give_the_same_orders():
    """Each process orders a set of names in its own way."""
    command = [sys.executable, "-m", "desktopapp", "solve", CASES / "network/everything-2.xlsx", "--json"]
    programs = [
        subprocess.Popen(
            [*command, "--effort", "0.6", "--seed", "3", "--verbose", "--language", "en"],
            cwd=CASES.parents[1],
            env=os.environ | {"PYTHONHASHSEED": hashing},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
        for hashing in "12"
    ]
    (one, news), (other, _) = (program.communicate() for program in programs)
    one, other = json.loads(one), json.loads(other)
    assert (one["status"], one["schedule"], one["bound"]) == ("feasible", other["schedule"], other["bound"])
    assert f"Best so far: {one['objective']:,.0f}" in news.decode().splitlines()[-1]


def test_a_time_limit_and_a_stop_end_a_run_that_has_effort_left():
    stop = threading.Event()
    stop.set()
    assert solve(case("later-week-3"), Options(time_limit=0.2, effort=1000)).effort < 10
    assert solve(case("later-week-3"), Options(effort=1000), stop=stop).effort < 10


def test_options_are_equal_only_if_they_behave_alike():
    usual, chosen = Options(), Options(time_limit=60)
    assert (usual.time_limit, usual.ends_by_itself, chosen.ends_by_itself) == (60, True, False)
    assert usual != chosen == replace(usual, time_limit=60.0)
    assert {usual, pickle.loads(pickle.dumps(usual)), replace(usual), usual.after(5)} == {usual}


@pytest.mark.parametrize("wrong", [{"seed": -1}, {"seed": 1.5}, {"effort": 0}, {"effort": float("nan")}])
def test_a_seed_or_an_effort_that_means_nothing_is_refused(wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        solve(case("small/real-1"), Options(**wrong))
