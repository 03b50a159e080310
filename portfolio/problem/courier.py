"""A courier as a user describes it from Python."""

from __future__ import annotations

import datetime
import math
import numbers
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from portfolio.errors import InputError
from portfolio.problem.arrays import cell_namer, numeric_array, whole_numbers
from portfolio.problem.fleet import UNLIMITED, Kind, as_speed

SLOWEST, FASTEST = 0.001, 10_000

Place = int | str
"""A row of the user's matrix, from 0, or its label."""
Time = float | str | datetime.time | datetime.datetime | None
Duration = float | str | datetime.timedelta | None


@dataclass(frozen=True)
class Courier:
    """Stands in an `Instance` where a capacity would. What is left out sets no limit.

    `capacity` is a number, or one for each unit of the sizes. The tour leaves from `start`, by
    default the depot, and goes to `end`, by default its start; if `open`, it ends at its last
    item. Its travel is divided by `speed`. With `reload`, the courier may come back to its start
    any number of times, and leave full again after `reload_time`.

    It leaves from `shift_start` to `leave_by`, and ends by `shift_end`, within `max_length` of
    leaving. It rests for `break_length`, starting within `break_window`. Times and durations are
    as in `Instance`: numbers in the unit of length, or texts such as "8:30" and "45 min".
    """

    capacity: float | Sequence[float] | None = None
    _: KW_ONLY
    speed: float | Fraction = 1
    start: Place | None = None
    end: Place | None = None
    open: bool = False
    skills: str | Iterable[str] = ()
    max_stops: int | None = None
    reload: bool = False
    name: str | None = None
    shift_start: Time = None
    leave_by: Time = None
    shift_end: Time = None
    max_length: Duration = None
    break_length: Duration = None
    break_window: tuple[Time, Time] | str | None = None
    reload_time: Duration = None


def as_kind(
    courier: Courier, what: str, units: int, node_of: Callable[[Place | None], int]
) -> Kind:
    """`what` names the courier in errors. `node_of` gives a place's node, or the depot's."""
    speed, most = courier.speed, courier.max_stops
    if not (isinstance(speed, numbers.Real) and SLOWEST <= speed <= FASTEST):
        raise InputError(f"{what} has the speed {speed!r:.40}, not one from {SLOWEST} to {FASTEST}")
    if most is not None and not (isinstance(most, int | np.integer) and most >= 0):
        raise InputError(f"{what} has max_stops {most!r:.40}, not a whole number from 0")
    for option in ("open", "reload"):
        if (value := getattr(courier, option)) not in (True, False):
            raise InputError(f"{what} has {option}={value!r:.40}, not True or False")
    if courier.open and courier.end is not None:
        raise InputError(f"{what} has an end, and so cannot be open")
    start = node_of(courier.start)
    return Kind(
        capacity=_capacity(courier.capacity, f"{what}.capacity", units),
        start=start,
        end=None if courier.open else start if courier.end is None else node_of(courier.end),
        speed=as_speed(speed if isinstance(speed, Fraction) else float(speed)),
        skills=as_skills(courier.skills, f"{what}.skills"),
        max_stops=None if most is None else int(most),
        reload=bool(courier.reload),
    )


def as_skills(value: Any, what: str) -> frozenset[str]:
    """Names, or one text with spaces between them. None and pandas' empty cell are no skill."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return frozenset()
    if isinstance(value, str):
        return frozenset(value.split())
    names = list(value) if isinstance(value, Iterable) else [value]
    if all(isinstance(name, str) for name in names):
        return frozenset(names)
    raise InputError(f"{what} is {value!r:.40}, not the names of skills")


def _capacity(given: Any, what: str, units: int) -> tuple[int, ...]:
    if given is None:
        return (UNLIMITED,) * units
    cell = cell_namer(what)
    amounts = numeric_array(given if np.ndim(given) else [given], what, 1, cell)
    if len(amounts) != units:
        raise InputError(f"{what} has {len(amounts)} numbers, and each size has {units}")
    unlimited = np.equal(amounts, np.inf) | np.equal(amounts, np.float64(UNLIMITED))
    limits = whole_numbers(np.where(unlimited, 0, amounts), cell)
    return tuple(np.where(unlimited, UNLIMITED, limits).tolist())
