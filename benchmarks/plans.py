"""Our best plan for each case, as a file in the format of benchmarks/records."""

import json
import math
from collections.abc import Iterable
from pathlib import Path

from benchmarks.runs import Run
from benchmarks.solvers import is_ours
from portfolio.errors import InputError
from portfolio.files import write_whole


def keep_plans(runs: Iterable[Run], folder: Path) -> None:
    """A file that is already there gives way only to a shorter plan."""
    for run in runs:
        if is_ours(run.solver) and (length := run.final_length) is not None:
            file = folder / f"{run.case.replace(':', '-')}.json"
            if length < _kept_length(file):
                write_whole(file, _record(run).encode())


def _kept_length(file: Path) -> float:
    if not file.exists():
        return math.inf
    try:
        return float(json.loads(file.read_text())["longest_tour"])
    except (KeyError, TypeError, ValueError):
        raise InputError(f"{file} is in the way: it is not a kept plan") from None


def _record(run: Run) -> str:
    """JSON with a line for each route."""
    routes = run.routes or []
    facts = {
        "instance": run.case.partition(":")[0],
        "couriers": len(routes),
        "longest_tour": run.final_length,
        "previous_record": run.known,
    }
    head = "".join(f'  "{key}": {json.dumps(value)},\n' for key, value in facts.items())
    body = ",\n".join(f"    {json.dumps(route)}" for route in routes)
    return f'{{\n{head}  "routes": [\n{body}\n  ]\n}}\n'
