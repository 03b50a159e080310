"""The batch's loop, on a venue that needs no processes."""

import errno
import os
import threading
from dataclasses import replace

import pytest

from portfolio import InputError, Instance
from portfolio.batch.local import divide
from portfolio.batch.runner import Batch
from portfolio.batch.tasks import Ending, Task, input_files, refuse_clashes
from portfolio.batch.venue import VenueLost
from portfolio.race.settings import Settings
from portfolio.views.batch_table import print_closing_table, wins
from tests.cli.running import PATIENCE, write_instance
from tests.results.samples import LINE, result
from tests.views.races import Terminal


class Hall:
    """Both the venue and the audience. `outcome` makes each race's result from its order."""

    def __init__(self, outcome=lambda order: result(instance=order.instance), slots=lambda: 1):
        self.outcome, self.slots, self.warnings = outcome, slots, []
        self.warn = self.warnings.append
        self.running = self.ended = lambda *_: None

    def race(self, order, watch, stop):
        return self.outcome(order)

    def run(self, *tasks, resume=False):
        return Batch(self, self, threading.Event(), resume=resume).run(tasks)


@pytest.fixture
def task(tmp_path):
    return Task(write_instance(tmp_path / "inst07.dat", LINE), Settings(), tmp_path / "res")


def endings(outcomes):
    return [outcome.ending for outcome in outcomes]


def alone(task, *specs):
    return [replace(task, settings=Settings(approaches=(spec,))) for spec in specs]


@pytest.mark.parametrize(
    "change",
    [{"seed": 1}, {"time_limit": 10}, {"cores": 1}, {"memory_limit": 500}, {"then": "total"}],
)
def test_resume_skips_only_the_same_settings(task, change):
    Hall().run(task)
    other = replace(task, settings=Settings(**change))
    assert endings(Hall().run(task, other, resume=True)) == [Ending.RESUMED, Ending.SAVED]


def test_resume_goes_by_the_numbers_and_not_by_the_text(task):
    Hall().run(task)
    task.file.write_text(task.file.read_text() + "\n\n")
    assert endings(Hall().run(task, resume=True)) == [Ending.RESUMED]
    write_instance(task.file, Instance([6, 4], LINE.sizes, LINE.distances))
    assert endings(Hall().run(task, resume=True)) == [Ending.SAVED]


def test_resume_repeats_interrupted_and_spoilt_results(task):
    Hall(lambda _: result(interrupted=True)).run(task)
    assert endings(Hall().run(task, resume=True)) == [Ending.SAVED]
    for spoil in (lambda text: text.replace('"obj": 6', '"obj": 5'), lambda text: text[:50]):
        task.result_file.write_text(spoil(task.result_file.read_text()))
        assert endings(Hall().run(task, resume=True)) == [Ending.SAVED]


def test_races_run_side_by_side(task):
    both = threading.Barrier(2, timeout=PATIENCE)
    hall = Hall(lambda _: result(seconds=both.wait()), slots=lambda: 2)
    assert endings(hall.run(*alone(task, "cp", "sat"))) == [Ending.SAVED] * 2


def test_a_failing_race_spares_the_rest(task):
    hall = Hall(lambda order: result(seconds=1 / (order.settings.approaches != ("cp",))))
    failed, saved = hall.run(*alone(task, "cp", "sat"))
    assert (failed.ending, saved.ending) == (Ending.FAILED, Ending.SAVED)
    assert "ZeroDivisionError" in failed.error


def test_a_lost_venue_ends_the_batch(task):
    def slots():
        raise VenueLost("gone")

    hall = Hall(slots=slots)
    assert endings(hall.run(task)) == [Ending.NOT_RUN]
    assert hall.warnings == ["gone"]


def test_a_plan_that_the_disk_refuses_is_printed(task, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    outcomes, terminal = Hall().run(task), Terminal()
    print_closing_table(outcomes, 1, terminal)
    assert endings(outcomes) == [Ending.UNSAVED]
    assert '"routes": [[1, 2], [3]]' in terminal.plain()


def test_the_fastest_proof_wins_among_specs_alone(task):
    seconds = {"cp": 3, "sat": 1, "mip": 2}
    hall = Hall(lambda order: result(seconds=seconds[order.settings.approaches[0]]))
    assert wins(hall.run(*alone(task, *seconds))) == {"sat": 1}


def test_jobs_divide_cores_and_memory():
    assert divide(Settings(cores=8, memory_limit=900), 3) == Settings(cores=2, memory_limit=300)
    assert divide(Settings(cores=1), 2).cores == 1


@pytest.mark.parametrize("other", ["inst7.dzn", "7.dat", "more/inst07.dat"])
def test_two_files_for_one_result_are_refused(task, other):
    with pytest.raises(InputError, match="would share the result file"):
        refuse_clashes([task, replace(task, file=task.file.parent / other)])


def test_a_file_named_twice_runs_once(task):
    assert input_files([task.file, task.file.parent]) == [task.file]
