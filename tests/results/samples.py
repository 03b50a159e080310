"""A three-item instance, results on it, and result folders as other people write them."""

import json
from dataclasses import replace

from portfolio import Instance
from portfolio.problem.plan import check_plan
from portfolio.race.result import Event, EventKind, Result, Status

# Items lie at 1, 2 and -3 on a line through the depot. The round trip to -3 makes 6 optimal.
PLACES = (1, 2, -3, 0)
LINE = Instance([5, 4], [2, 2, 3], [[abs(a - b) for b in PLACES] for a in PLACES], name="inst07")
BEST = {"time": 1, "optimal": True, "obj": 6, "sol": [[1, 2], [3]]}
WORSE = {"time": 300, "optimal": False, "obj": 8, "sol": [[1, 3], [2]]}


def result(**changes):
    plan = check_plan(LINE, [[0, 1], [2]])
    events = (Event(0.1, "bound", EventKind.BOUND, 6), Event(1.5, "sat", EventKind.PLAN, 6))
    proved = Result(LINE, Status.OPTIMAL, plan, 6, 1.9, 300, "sat", "sat", "bound", (), events)
    return replace(proved, **changes)


def write_result(path, **entries):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(entries))
    return path


def everything_under(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))
