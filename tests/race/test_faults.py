"""Each fault happens in a real process, and the race goes on."""

import os
import subprocess
import sys
import threading
import time

import psutil
import pytest

from portfolio import Status
from portfolio.approaches.registry import resolve
from portfolio.problem.start.greedy import greedy_plan
from portfolio.race.coordinator import run_race
from portfolio.race.launcher import Launcher
from portfolio.race.settings import Settings
from tests.race.workers import spec
from tests.support import ROOT, brute_force, improvable_instance

INSTANCE = improvable_instance()
FAULTS = {
    "crashes": "crashed: ZeroDivisionError: no luck",
    "segfaults": "was killed by signal 11",
    "is_killed": "was killed by signal 9",
    "exits": "exited with status 7",
    "dies_in_mid_message": "was killed by signal 9",
    "floods_with_bytes": "flooded its pipe",
    "floods_with_messages": "flooded its pipe",
    "babbles": "something other than a message",
    "offers_a_bad_plan": "offered a bad plan: item 1 is delivered twice",
    "claims_a_false_bound": "its bounds are withdrawn",
    "claims_infeasible": "claimed no plan exists",
}


@pytest.fixture(scope="module")
def launcher():
    with Launcher() as launcher:
        yield launcher


def race_past(name, launcher, tmp_path, **settings):
    """Race a faulty worker and a prover that starts only once the other is out."""
    cue = tmp_path / "cue"

    def observer(race):
        if race.workers[0].state not in ("waiting", "running"):
            cue.touch()

    specs = [spec(name), spec("proves_on_cue", cue=str(cue))]
    result = run_race(
        INSTANCE, Settings(60, **settings), specs=specs, launcher=launcher, observer=observer
    )
    assert (result.status, result.objective) == (Status.OPTIMAL, brute_force(INSTANCE))
    assert result.proved_by == "proves_on_cue"
    return result


@pytest.mark.parametrize("name", FAULTS)
def test_the_race_goes_on_and_says_what_happened(name, launcher, tmp_path):
    result = race_past(name, launcher, tmp_path)
    assert result.workers[0].state == "failed"
    assert FAULTS[name] in result.workers[0].note
    assert result.warnings == (f"{name}: {result.workers[0].note}",)
    assert all(event.worker != name for event in result.events)


def test_a_worker_that_declines_is_no_fault(launcher, tmp_path):
    result = race_past("declines", launcher, tmp_path)
    assert (result.workers[0].state, result.warnings) == ("skipped", ())
    assert result.workers[0].note == "the model would not fit"


def refuse(process):
    raise psutil.AccessDenied(process.pid)


@pytest.mark.parametrize("shared_pages", ["told", "kept secret, as on macOS"])
def test_past_the_memory_limit_the_largest_worker_is_stopped(
    shared_pages, launcher, tmp_path, monkeypatch
):
    if shared_pages != "told":
        monkeypatch.setattr(psutil.Process, "memory_full_info", refuse)
    result = race_past("hoards", launcher, tmp_path, memory_limit=400)
    assert result.workers[0].state == "out of memory"
    assert "400 MB" in result.warnings[0]


def test_a_hung_worker_keeps_nobody_from_the_only_core(launcher):
    specs = [spec("hangs"), *resolve(["bnb"])]
    result = run_race(INSTANCE, Settings(60, cores=1), specs=specs, launcher=launcher)
    assert (result.status, result.workers[0].state) == (Status.OPTIMAL, "stopped")


def test_the_time_limit_ends_a_race_of_hung_workers(launcher):
    result = run_race(INSTANCE, Settings(0.5), specs=[spec("hangs")], launcher=launcher)
    assert (result.status, result.found_by) == (Status.FEASIBLE, "greedy")


@pytest.mark.parametrize("last", ["is_killed", "kills_the_launcher"])
def test_with_every_worker_dead_the_best_plan_is_returned(last, launcher):
    specs = [spec("crashes"), spec(last)]
    result = run_race(INSTANCE, Settings(600), specs=specs, launcher=launcher)
    assert (result.status, result.objective) == (Status.FEASIBLE, greedy_plan(INSTANCE).objective)
    assert [worker.state for worker in result.workers] == ["failed", "failed"]
    again = run_race(INSTANCE, Settings(60, ("bnb",)), launcher=launcher)
    assert again.status is Status.OPTIMAL


def still_alive(processes, seconds=20):
    def alive(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + seconds
    while any(map(alive, processes)) and time.monotonic() < deadline:
        time.sleep(0.02)
    return list(filter(alive, processes))


def test_an_ordinary_end_leaves_no_process_and_no_file(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    me, stop, started = psutil.Process(), threading.Event(), []
    before = set(me.children(recursive=True))

    def observer(race):
        if race.workers[0].activity == "made a mess":
            assert list(tmp_path.glob("*/*"))
            started.extend(set(me.children(recursive=True)) - before)
            stop.set()

    result = run_race(
        INSTANCE, Settings(60), specs=[spec("leaves_a_mess")], observer=observer, stop=stop
    )
    assert result.interrupted
    assert len(started) == 3  # the launcher, the worker and its child
    assert still_alive(started, seconds=0) == []
    assert list(tmp_path.iterdir()) == []


DOOMED = """
from portfolio import generate
from portfolio.approaches.registry import resolve
from portfolio.race.coordinator import run_race
from portfolio.race.settings import Settings
from tests.race.workers import spec
specs = [spec("leaves_a_mess"), spec("hangs"), *resolve(["cp:engine=gecode:mode=whole"])]
run_race(generate(3, 40), Settings(120, cores=1), specs=specs)
"""


def test_nothing_outlives_a_killed_coordinator(tmp_path, needs_minizinc):
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", DOOMED], cwd=ROOT, env=environment) as coordinator:
        family, names, states = [], [], []
        while "fzn-gecode" not in names or psutil.STATUS_STOPPED not in states:
            assert coordinator.poll() is None
            time.sleep(0.05)
            family = psutil.Process(coordinator.pid).children(recursive=True)
            try:
                names, states = [p.name() for p in family], [p.status() for p in family]
            except psutil.NoSuchProcess:
                continue
        coordinator.kill()
    assert still_alive(family) == []
    assert list(tmp_path.iterdir()) == []
