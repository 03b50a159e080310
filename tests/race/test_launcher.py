"""Whatever the launcher's process does, a race keeps its time limit and heeds signals."""

import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager

import psutil
import pytest

from portfolio import Status
from portfolio.race.coordinator import run_race
from portfolio.race.launcher import Launcher
from portfolio.race.settings import Settings
from tests.race.test_faults import INSTANCE, still_alive
from tests.race.workers import spec
from tests.support import ROOT

FAULTS = ("never_gets_ready", "never_reads", "stops_in_mid_message")
HANG = 60


@contextmanager
def solving_with(fault, time_limit):
    """`portfolio solve` in a process of its own, with a launcher that has this fault."""
    code = "import sys, tests.race.launchers as it; it.solve_with(*sys.argv[1:])"
    options = ["--json", "--quiet", "--approaches", "lns,bnb", "--time-limit", str(time_limit)]
    command = [sys.executable, "-c", code, fault, "instances/inst107.dat", *options]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=ROOT, **pipes) as race:
        try:
            yield race
        finally:
            race.kill()


@pytest.mark.parametrize("fault", FAULTS)
def test_the_time_limit_holds_and_a_warning_blames_the_launcher(fault):
    with solving_with(fault, time_limit=3) as race:
        result = json.loads(race.communicate(timeout=HANG)[0])
    assert (race.returncode, result["status"], result["found_by"]) == (0, "feasible", "greedy")
    assert ["did not answer" in warning for warning in result["warnings"]] == [True, True]


@pytest.mark.parametrize(
    ("fault", "number"),
    [*((fault, signal.SIGTERM) for fault in FAULTS), ("never_reads", signal.SIGINT)],
)
def test_a_signal_ends_the_race_and_the_launcher(fault, number):
    with solving_with(fault, time_limit=600) as race:
        launcher = psutil.Process(int(race.stderr.readline().removeprefix("hanging")))
        race.send_signal(number)
        result = json.loads(race.communicate(timeout=HANG)[0])
    assert (race.returncode, result["interrupted"]) == (128 + number, True)
    assert still_alive([launcher]) == []


def test_a_launcher_suspended_in_mid_race_still_clears_up(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    me, stop, family = psutil.Process(), threading.Event(), []
    before = set(me.children(recursive=True))

    def observer(race):
        if race.workers[0].activity == "made a mess":
            family.extend(set(me.children(recursive=True)) - before)
            stop.set()

    specs = [spec("stops_the_launcher")]
    assert run_race(INSTANCE, Settings(HANG), specs=specs, observer=observer, stop=stop).interrupted
    assert len(family) == 3  # the launcher, the worker and its child
    assert still_alive(family) == []
    assert list(tmp_path.iterdir()) == []


def test_a_launcher_suspended_between_races_costs_one_race_and_no_descriptor():
    descriptors = psutil.Process().num_fds()
    with Launcher() as launcher:

        def race(seconds):
            return run_race(INSTANCE, Settings(seconds, ("bnb",)), launcher=launcher).status

        assert race(HANG) is Status.OPTIMAL
        os.kill(launcher._process.pid, signal.SIGSTOP)
        assert race(0.5) is Status.FEASIBLE
        assert race(HANG) is Status.OPTIMAL
    assert psutil.Process().num_fds() <= descriptors


def test_a_race_runs_where_multiprocess_awaits_an_answer_to_descriptors(tmp_path):
    as_on_macos = "from multiprocess import reduction; reduction.ACKNOWLEDGE = True"
    (tmp_path / "sitecustomize.py").write_text(as_on_macos)
    code = (
        "import portfolio, tests.support as support; "
        "result = portfolio.solve(support.improvable_instance(), approaches='lns,sat,bnb'); "
        "print(result.status, result.warnings)"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    output = subprocess.check_output(
        [sys.executable, "-c", code], cwd=ROOT, env=environment, text=True, timeout=HANG
    )
    assert output == "optimal ()\n"
