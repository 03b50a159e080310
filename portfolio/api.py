"""`portfolio.solve`: a race as one call."""

import difflib
import inspect
import numbers
import os
import time
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from portfolio.errors import InputError
from portfolio.formats import read_instance
from portfolio.formats.initial import best_fitted, read_initial
from portfolio.formats.initial.names import are_names, named_tours
from portfolio.formats.options import ReadOptions
from portfolio.formats.overrides import with_times
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Tours, check_plan
from portfolio.race.coordinator import Observer, run_race
from portfolio.race.launcher import Launcher
from portfolio.race.result import Result
from portfolio.race.settings import Settings
from portfolio.roads.tiles import building_on

File = str | os.PathLike[str]
Routes = Sequence[Sequence[int]] | Sequence[Sequence[str]] | Mapping[str, Sequence[str]]


class UnknownKeyword(InputError, TypeError):
    """Bad usage, of the kind for which Python itself raises `TypeError`."""


def solve(
    instance: Instance | File | Any,
    time_limit: float = 300,
    approaches: str | Sequence[str] | None = None,
    cores: int | None = None,
    seed: int = 0,
    memory_limit: int | None = None,
    initial: Result | Routes | File | None = None,
    observer: Observer | None = None,
    then: str = "balance",
    certify: bool = False,
    no_greedy: bool = False,
    **reading: Any,
) -> Result:
    """Race the workers on an instance, or on what `read_instance` makes of a file or a table.

    `approaches` is a list of specs, or one string with commas, and `memory_limit` is in MB.
    `initial` is an earlier result, its file or sheet, or routes of item numbers from 1 or of names.
    `observer` is shown the race so far about ten times a second. Interrupting the call returns the
    best plan so far. With `no_greedy` there is no starting plan.
    After the longest tour, `then` minimises the next longest in turn ("balance"), the "total",
    or the "travel" alone.
    With `certify`, the result has a `certificate`, which `verify` checks.
    Further keywords, such as `couriers` and `fleet`, go to `read_instance`.
    """
    if isinstance(approaches, str):
        approaches = [text.strip() for text in approaches.split(",")]
    specs = tuple(approaches or ())
    settings = Settings(time_limit, specs, cores, seed, memory_limit, then, certify, not no_greedy)
    _check_keywords(reading)
    if isinstance(instance, Instance) and reading:
        instance = _with_options(instance, reading)
    with Launcher() as launcher:
        started = time.monotonic()
        if not isinstance(instance, Instance):
            with building_on(cores):
                instance = read_instance(instance, **reading)
        return run_race(
            instance,
            settings,
            initial=_initial_tours(initial, instance),
            observer=observer,
            started=started,
            launcher=launcher,
        )


def _with_options(instance: Instance, reading: Mapping[str, Any]) -> Instance:
    if others := reading.keys() - {"max_length", "leave_at"}:
        raise InputError(f"{min(others)}= says how to read a file, and cannot change an Instance")
    changed = with_times(instance, ReadOptions(**reading))
    changed.check_range()
    return changed


def _check_keywords(reading: Mapping[str, Any]) -> None:
    known = [*inspect.signature(solve).parameters, *inspect.signature(read_instance).parameters]
    known = [name for name in known if name not in ("path", "reading")]
    for keyword in reading:
        if keyword not in known:
            meant = "".join(difflib.get_close_matches(keyword.lower(), known, n=1))
            advice = f"did you mean {meant}?" if meant else f"it has {', '.join(known)}"
            raise UnknownKeyword(f"solve has no keyword {keyword!r:.40}; {advice}")


def _initial_tours(initial: Result | Routes | File | None, instance: Instance) -> Tours | None:
    if isinstance(initial, str | os.PathLike):
        return read_initial(initial, instance, warnings.warn)
    routes: Any = initial.routes if isinstance(initial, Result) else initial
    if routes is None:
        return None
    try:
        if are_names(routes, instance):
            return best_fitted([named_tours(routes, instance)], instance, warnings.warn)
        return check_plan(instance, [list(map(_item, route)) for route in routes]).tours
    except (ValueError, TypeError) as error:
        raise InputError(f"the initial plan does not fit: {error}") from None


def _item(number: Any) -> Any:
    """What is no number is left for `check_plan` to name."""
    if isinstance(number, str) and number.isdecimal():
        return int(number) - 1
    return number - 1 if isinstance(number, numbers.Real) else number
