"""Snapshots of races, built by hand so that the views can be shown any state."""

import io
import math
import re
from dataclasses import replace

import numpy as np

from portfolio import Courier, Instance
from portfolio.problem.plan import RELOAD, check_plan
from portfolio.race.result import Event, EventKind, Result, Status, WorkerReport, WorkerState

MARKUP = "[red]<b>$x^$ :smile:"
ENGINES = {
    "cp": "cpsat",
    "sat": "z3",
    "smt": "z3",
    "mip": "highs",
    "lns": "numba",
    "bnb": "numba",
    "cp:engine=gecode": "gecode",
}


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def plain(self):
        """What was written, without the styles."""
        return re.sub(r"\x1b\[[0-9;]*m", "", self.getvalue())


def town(couriers=3, items=12, unit=1, **details):
    """Random points in a square of 100 units, with Euclidean distances."""
    points = np.random.default_rng(items).uniform(0, 100 * unit, (items + 1, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2).round()
    sizes = [1 + item % 5 for item in range(items)]
    capacity = 5 * (items // couriers + 1) if unit == 1 else 10**12
    return Instance([capacity] * couriers, sizes, distances, **{"name": "town"} | details)


def worker(name, **fields):
    usual = {"state": WorkerState.RUNNING, "cpu_seconds": 1.5, "activity": f"{name} at work"}
    usual |= {"memory_mb": 123, "peak_memory_mb": 145}
    return WorkerReport(name, name.split(":")[0], ENGINES.get(name, "z3"), **usual | fields)


def race(instance=None, moves=10, tours=None, **fields):
    """A race at 12 of 60 s. `lns` has lowered the plan and `bnb` raised the bound `moves` times."""
    instance = instance or town()
    couriers, items = instance.couriers, instance.items
    plan = check_plan(
        instance, tours or [range(first, items, couriers) for first in range(couriers)]
    )
    best, lower = plan.objective, plan.objective * 9 // 10
    events = []
    for left, seconds in zip(range(moves)[::-1], np.geomspace(0.3, 9, moves).tolist(), strict=True):
        slack = best * left**2 // moves**2
        events.append(Event(seconds, "lns", EventKind.PLAN, best + slack // 2))
        events.append(Event(seconds * 1.0001, "bnb", EventKind.BOUND, lower - slack // 4))
    given = {"lns": {"plans": moves}, "bnb": {"bounds": moves}}
    workers = tuple(worker(name, limit=best - 1, **given.get(name, {})) for name in ENGINES)
    result = Result(
        instance, Status.FEASIBLE, plan, lower, 12, 60, "lns", "lns", None, workers, tuple(events)
    )
    return replace(result, **fields)


def without_plan(**fields):
    empty = {"status": Status.UNKNOWN, "plan": None, "winner": None, "found_by": None}
    return race(**empty | {"events": (Event(0.2, "bound", EventKind.BOUND, 90),)} | fields)


NAMES = ("Café Aalto", "_[red]<b>$x^$", "東京タワー", "a\x1b[2J\nb", "long " * 60, "007")


def day():
    """A race on a dispatcher's sheet, with every feature and with awkward names."""
    degrees = np.array([24.9, 60.15]) + np.random.default_rng(1).uniform(0, 0.1, (8, 2))
    tenths = (np.linalg.norm(degrees[:, None] - degrees, axis=2) * 200_000).round()
    fleet = [
        Courier([300, math.inf], start=6, reload=True, skills="cold", name="Åsa"),
        Courier([900, 40], start=7, open=True, speed=2, max_stops=2, name=NAMES[1]),
        Courier(start=6, end=7, name="自転車" * 30),
    ]
    sizes, needs = [[125, 2]] * 6, ["cold", *[""] * 5]
    instance = Instance(
        fleet, sizes, tenths, depot=[6, 7], service=3000, needs=needs, coordinates=degrees
    ).derive(
        name="monday",
        names=(*NAMES, "North hub", "South hub"),
        geographic=True,
        unit="s",
        scale=10,
        size_units=(("kg", 10), ("m3", 1)),
    )
    return race(instance, tours=[[0, 1, RELOAD, 2], [3, 4], [5]])
