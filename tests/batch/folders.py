"""Folders of instances for batches, and what a batch leaves on the disk and among the processes."""

import json
import time

import psutil

from portfolio.problem.generator import generate
from tests.cli.running import PATIENCE, write_instance
from tests.support import brute_force, random_instance


def add_easy(folder, *numbers):
    """Write tiny instances, and return the optimum by result file name."""
    folder.mkdir(exist_ok=True)
    optima = {}
    for number in numbers:
        instance = random_instance(number, "symmetric", items=6, couriers=2)
        write_instance(folder / f"inst{number:02}.dat", instance)
        optima[f"{number}.json"] = brute_force(instance)
    return optima


def add_endless(folder, *numbers):
    """Write instances whose simple bound is far too low, so that `lns` alone runs out its time."""
    folder.mkdir(exist_ok=True)
    for number in numbers:
        write_instance(folder / f"inst{number:02}.dat", generate(2, 40, number))


def saved(folder, field):
    """One field of each result file's only entry."""
    files = {path.name: json.loads(path.read_text()) for path in folder.iterdir()}
    return {name: next(iter(entries.values())).get(field) for name, entries in files.items()}


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE / 2
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return outcome


def racing_family(pid, races=1):
    """All the descendants of `pid`, once that many of its launchers have a worker."""

    def launchers_at_work():
        try:
            return sum(bool(child.children()) for child in psutil.Process(pid).children())
        except psutil.NoSuchProcess:
            return 0

    wait_until(lambda: launchers_at_work() >= races)
    return psutil.Process(pid).children(recursive=True)


def all_gone(processes):
    try:
        living = [each for each in processes if each.is_running()]
        return all(each.status() == psutil.STATUS_ZOMBIE for each in living)
    except psutil.NoSuchProcess:
        return False
