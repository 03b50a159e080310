"""Snapshots of races, built by hand so that the views can be shown any state."""

import io
import re
from dataclasses import replace

import numpy as np

from portfolio import Instance
from portfolio.problem.plan import check_plan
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


def race(instance=None, moves=10, **fields):
    """A race at 12 of 60 s. `lns` has lowered the plan and `bnb` raised the bound `moves` times."""
    instance = instance or town()
    couriers, items = instance.couriers, instance.items
    plan = check_plan(instance, [range(first, items, couriers) for first in range(couriers)])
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
