"""`portfolio.solve`: a race as one call."""

import os
import time
import warnings
from collections.abc import Sequence
from typing import Any

from portfolio.errors import InputError
from portfolio.formats import read_instance
from portfolio.formats.initial import read_initial
from portfolio.problem.instance import Instance
from portfolio.problem.plan import PlanError, Tours, check_plan
from portfolio.race.coordinator import Observer, run_race
from portfolio.race.launcher import Launcher
from portfolio.race.result import Result
from portfolio.race.settings import Settings

File = str | os.PathLike[str]


def solve(
    instance: Instance | File | Any,
    time_limit: float = 300,
    approaches: str | Sequence[str] | None = None,
    cores: int | None = None,
    seed: int = 0,
    memory_limit: int | None = None,
    initial: Result | Sequence[Sequence[int]] | File | None = None,
    observer: Observer | None = None,
    then: str = "balance",
    certify: bool = False,
    **reading: Any,
) -> Result:
    """Race the workers on an instance, or on what `read_instance` makes of a file or a table.

    `approaches` is a list of specs, or one string with commas, and `memory_limit` is in MB.
    `initial` is an earlier result, its file, or routes of item numbers from 1. `observer` is shown
    the race so far about ten times a second. Interrupting the call returns the best plan so far.
    After the longest tour, `then` minimises the next longest in turn ("balance") or the "total".
    With `certify`, the result has a `certificate`, which `verify` checks.
    Further keywords, such as `couriers` and `fleet`, go to `read_instance`.
    """
    if isinstance(approaches, str):
        approaches = [text.strip() for text in approaches.split(",")]
    specs = tuple(approaches or ())
    settings = Settings(time_limit, specs, cores, seed, memory_limit, then, certify)
    if isinstance(instance, Instance) and reading:
        raise InputError(f"{min(reading)}= says how to read a file, and cannot change an Instance")
    with Launcher() as launcher:
        started = time.monotonic()
        if not isinstance(instance, Instance):
            instance = read_instance(instance, **reading)
        return run_race(
            instance,
            settings,
            initial=_initial_tours(initial, instance),
            observer=observer,
            started=started,
            launcher=launcher,
        )


def _initial_tours(
    initial: Result | Sequence[Sequence[int]] | File | None, instance: Instance
) -> Tours | None:
    if isinstance(initial, str | os.PathLike):
        return read_initial(initial, instance, warnings.warn)
    routes = initial.routes if isinstance(initial, Result) else initial
    if routes is None:
        return None
    try:
        return check_plan(instance, [[item - 1 for item in route] for route in routes]).tours
    except (PlanError, TypeError) as error:
        raise InputError(f"the initial plan does not fit: {error}") from None
